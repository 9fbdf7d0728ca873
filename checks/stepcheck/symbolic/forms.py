"""Shapes of formula that can be checked with nothing but what they show."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

from stepcheck import notation
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

Joints = Counter[frozenset[str]]
"""A product of powers of joint densities, each by the names of its variables."""

_DENSITIES = (tree.Name("p"), tree.Name("f"))


def density_ratio(left: Node, right: Node) -> tuple[Joints, Joints] | None:
    """Two sides that only multiply and divide densities, some conditional. `p(a|b)` is p(a, b)/p(b)."""
    calls = [each for side in (left, right) for each in tree.by_kind(side).get(tree.Apply, ())]
    if len({each.head for each in calls}) != 1 or not any("|" in each.group.separators for each in calls):
        return None
    ours, theirs = _joints(left), _joints(right)
    return None if ours is None or theirs is None else (ours, theirs)


def _joints(node: Node) -> Joints | None:
    match trees.unwrapped(node):
        case tree.Apply(head, tree.Group("(", ")", items, separators)) if head in _DENSITIES:
            names = [notation.canonical(each) for each in items if trees.is_variable(each)]
            if (
                len(set(names)) != len(items)
                or not set(separators) <= {",", "|"}
                or separators.count("|") > 1
            ):
                return None
            found = Counter({frozenset(names): 1})
            if "|" in separators:
                found[frozenset(names[separators.index("|") + 1 :])] -= 1
            return found
        case tree.Fraction(above, below):
            parts = [("", above), ("/", below)]
        case tree.Product(factors, operators) if "/" not in operators[:-1]:
            parts = list(zip(("", *operators), factors, strict=True))
        case _:
            return None
    total: Joints = Counter()
    for operator, part in parts:
        if (own := _joints(part)) is None:
            return None
        (total.subtract if operator == "/" else total.update)(own)
    return total


def weight_of(left: Node, right: Node) -> Node | None:
    r"""For `E[g(X)] = \int g(x) w(x) dx`, the right side without its factor g(x)."""
    if not isinstance(left, tree.Apply) or notation.moment_of(left) != "E" or left.group.items[1:]:
        return None
    if not (isinstance(left.head, tree.Name) and left.group.items and trees.has_integral(right)):
        return None
    operand = tree.replace(left.group.items[0], _lowered)
    return _without(operand, right, frozenset())


def _lowered(node: Node) -> Node | None:
    return tree.Name(node.text.lower()) if isinstance(node, tree.Name) and node.text in "XYZTUVW" else None


def _without(operand: Node, node: Node, bound: frozenset[str]) -> Node | None:
    inside = bool(bound & trees.variables(operand))
    match node:
        case _ if inside and trees.unwrapped(node) == operand:
            return tree.Number("1")
        case tree.Integral(body, variable, lower, upper) if variable and lower and upper:
            rest = _without(operand, body, bound | trees.variables(variable))
            return rest and replace(node, body=rest)
        case tree.Product(factors, operators) if "/" not in operators:
            for at, factor in enumerate(factors):
                if (rest := _without(operand, factor, bound)) is not None:
                    others = (*factors[:at], rest, *factors[at + 1 :])
                    return tree.Product(others, ("*",) * len(operators))
    return None


@dataclass(frozen=True)
class LimitingCase:
    """A formula for all values of a parameter but one, and another formula for that one."""

    general: Node
    special: Node
    parameter: Node
    value: Node


def limiting_case(node: Node) -> LimitingCase | None:
    """Unless the special case is a mere number, as in the examples of a function with a gap."""
    if not isinstance(node, tree.Cases) or len(node.values) != 2:
        return None
    for (general, special), conditions in (
        (node.values, node.conditions),
        (node.values[::-1], node.conditions[::-1]),
    ):
        match conditions:
            case (tree.Chain((name, value), ("!=",)), tree.Chain(sides, ("=",))) if sides == (name, value):
                own = trees.variables(name) <= trees.variables(general) - trees.variables(special)
                if trees.is_variable(name) and trees.is_value(value) and own and not trees.is_value(special):
                    return LimitingCase(general, special, name, value)
    return None


def at_index(node: Node, index: Node, number: int) -> Node:
    """With a whole number for an index, and sums such as `i + 1` worked out."""

    def change(part: Node) -> Node | None:
        match part:
            case _ if part == index:
                return tree.Number(str(number))
            case tree.Add((first, tree.Number(step)), ("", "+" | "-" as sign)) if (
                first == index and step.isdigit()
            ):
                return tree.Number(str(number + int(sign + step))) if number + int(sign + step) >= 0 else None
        return None

    return tree.replace(node, change)
