r"""The unknown of an equation in its many spellings: `y'`, `\dot y`, `u_{xx}`, `N_{t+1}`, `N^*`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from stepcheck import notation
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

PRIME = "'"
"""Stands for the variable of a derivative that does not name one."""
STEP = r"\Delta"
"""Stands for the variable of a difference."""
_DOTTED = re.compile(r"\\(d{1,3})ot\{(.*)\}")
_ACCENTED = re.compile(r"\\(?:hat|bar|tilde)\{(.*)\}")
_COORDINATES = frozenset({*"xyztr", r"\theta"})
_HIGHEST_ORDER = 6


@dataclass(frozen=True)
class Occurrence:
    """A state, or a derivative of it, perhaps at some place."""

    state: Node
    by: tuple[str, ...] = ()
    at: tuple[Node, ...] = ()
    indexed: bool = False
    """Its place is a subscript, which may also be a mere label."""


def shift_of(node: Node) -> tuple[str, int] | None:
    """The letter and the offset of an index such as `n`, `t + 1` or `k - 2`."""
    match node:
        case tree.Name(letter):
            return letter, 0
        case tree.Add((tree.Name(letter), tree.Number(digit)), ("", "+" | "-" as sign)) if digit.isdigit():
            return letter, int(sign + digit)
    return None


def occurrence(
    node: Node, states: Sequence[Node] | None = None, *, partial: bool = False
) -> Occurrence | None:
    """What a node is of one of the states, or of any name. With `partial`, subscripts are derivatives."""
    if states is not None and node in states:
        return Occurrence(node)
    inner: Node
    by: tuple[str, ...] = ()
    at: tuple[Node, ...] = ()
    match node:
        case tree.Name(text) if dotted := _DOTTED.fullmatch(text):
            inner, by = tree.Name(dotted[2]), (PRIME,) * len(dotted[1])
        case tree.Subscript(tree.Name(text), index) if dotted := _DOTTED.fullmatch(text):
            inner, by = tree.Subscript(tree.Name(dotted[2]), index), (PRIME,) * len(dotted[1])
        case tree.Postfix(inner, marks) if set(marks) == {PRIME}:
            by = tuple(marks)
        case tree.Power(inner, tree.Group("(", ")", (order,))) if _order(order):
            by = (PRIME,) * _order(order)
        case tree.Derivative(body, variables, orders) if all(map(_order, orders)):
            inner = trees.unwrapped(body)
            pairs = zip(map(notation.canonical, variables), map(_order, orders), strict=True)
            by = tuple(name for name, count in pairs for _ in range(count))
        case tree.Prefix(r"\Delta", inner):
            by = (STEP,)
        case tree.Apply(inner, group) if all(_is_place(each, inner) for each in group.items):
            at = group.items
        case tree.Subscript(inner, index) if partial and _coordinates(index):
            by = _coordinates(index)
        case tree.Subscript(inner, index) if _is_counter(index):
            at = (index,)
        case _:
            return Occurrence(node) if states is None and trees.is_variable(node) else None
    found = occurrence(inner, states, partial=partial)
    if found is None or (found.at and at):
        return None
    return replace(
        found,
        by=found.by + by,
        at=found.at or at,
        indexed=found.indexed or (bool(at) and isinstance(node, tree.Subscript)),
    )


def _order(node: Node) -> int:
    fits = isinstance(node, tree.Number) and node.text.isdigit() and len(node.text) == 1
    return (
        int(node.text) if fits and isinstance(node, tree.Number) and int(node.text) <= _HIGHEST_ORDER else 0
    )


def _is_counter(index: Node) -> bool:
    shift = shift_of(index)
    return shift is not None and shift[0] in trees.INDICES


def _is_place(argument: Node, head: Node) -> bool:
    """`N(t - 1)` and `y(0)` are values, whereas `N(1 - N/K)` is a product."""
    delayed = isinstance(argument, tree.Add) and _is_counter(argument.terms[0])
    term = isinstance(argument, tree.Subscript) and _is_counter(argument.index)
    plain = delayed or (notation.is_name(argument) and not term) or trees.is_value(argument)
    return plain and trees.stem(head) not in trees.mentions(argument)


def _coordinates(index: Node) -> tuple[str, ...]:
    letters = index.factors if isinstance(index, tree.Product) else (index,)
    texts = tuple(each.text if isinstance(each, tree.Name) else "" for each in letters)
    return texts if set(texts) <= _COORDINATES else ()


def occurrences(
    node: Node, states: Sequence[Node] | None = None, *, partial: bool = False
) -> Iterator[Occurrence]:
    """The outermost ones in a tree."""
    if (found := occurrence(node, states, partial=partial)) is not None:
        yield found
    elif not notation.is_name(node):
        for child in tree.children(node):
            yield from occurrences(child, states, partial=partial)


@tree.remembered
def changing(equation: Node) -> tuple[Node, ...]:
    """The names that an equation differentiates."""
    return tuple(dict.fromkeys(each.state for each in occurrences(equation) if each.by))


@tree.remembered
def stepping(equation: Node) -> tuple[Node, ...]:
    """The names that an equation has at a shifted index, as a recurrence has."""
    placed = [each for each in occurrences(equation) if len(each.at) == 1 and _is_counter(each.at[0])]
    shifted = (each for each in placed if not isinstance(each.at[0], tree.Name))
    return tuple(dict.fromkeys(each.state for each in shifted if len({other.at for other in placed}) > 1))


@tree.remembered
def spreading(equation: Node) -> tuple[Node, ...]:
    """The names whose subscripts are partial derivatives, as in `u_t = u_{xx}`."""
    parts = {
        part for part in tree.walk(equation) if isinstance(part, tree.Subscript) and _coordinates(part.index)
    }
    bases = sorted((part.base for part in parts), key=notation.canonical)
    return tuple(dict.fromkeys(each for each in bases if bases.count(each) > 1))


def with_occurrences(
    node: Node, states: Sequence[Node], change: Callable[[Occurrence], Node | None], *, partial: bool = False
) -> Node:
    """Replace each occurrence of the states. A bracket after one that is no argument is a factor."""

    def changed(part: Node) -> Node | None:
        if (found := occurrence(part, states, partial=partial)) is not None:
            return change(found) or part
        if notation.is_name(part):
            return part
        call = trees.application_in(part)
        if (
            call
            and occurrence(call.head, states, partial=partial)
            and not occurrence(call, states, partial=partial)
        ):
            return tree.Product(
                tuple(tree.replace(each, changed) for each in trees.as_factors(part, call)), ("*",)
            )
        return None

    return tree.replace(node, changed)


@tree.remembered
def bases(name: Node) -> tuple[Node, ...]:
    r"""A name, then what is left as its marks come off: `\hat{N}_1^*`, `\hat{N}_1`, `N_1`, ..., `N`."""
    barer: list[Node] = []
    match name:
        case tree.Postfix(operand, mark) if PRIME not in mark:
            barer = [operand]
        case tree.Power(base, exponent) if notation.is_name(name) and not isinstance(exponent, tree.Group):
            barer = [base]
        case tree.Subscript(base, index):
            barer = [*(tree.Subscript(each, index) for each in bases(base)[1:]), base]
        case tree.Name(text) if accented := _ACCENTED.fullmatch(text):
            barer = [tree.Name(accented[1])]
    return tuple(dict.fromkeys((name, *(each for node in barer for each in bases(node)))))


def is_marked(name: Node) -> bool:
    """Whether it has a star or an accent, as an equilibrium or an optimum has."""
    return any(
        (isinstance(part, tree.Postfix) and part.operator == "*")
        or (isinstance(part, tree.Name) and _ACCENTED.fullmatch(part.text) is not None)
        for part in tree.walk(name)
    )


@tree.remembered
def names_in(node: Node) -> frozenset[Node]:
    """The outermost names in a tree."""
    return (
        frozenset({node})
        if notation.is_name(node)
        else frozenset().union(*map(names_in, tree.children(node)))
    )


def named_by(side: Node) -> tuple[Node, ...]:
    r"""The unknowns that a left side gives values: `x`, `(x, y)`, or the σ of `\hat\sigma^2`."""
    if isinstance(side, tree.Group) and side.open + side.close == "()" and side.items[1:]:
        return side.items if all(map(trees.is_variable, side.items)) else ()
    if isinstance(side, tree.Power) and trees.is_quantity(side) and not notation.is_name(side):
        return (side.base,)
    return (side,) if trees.is_variable(side) else ()
