"""What the shape of a syntax tree tells, before any mathematics is done."""

from __future__ import annotations

from stepcheck import notation
from stepcheck.notation import tree
from stepcheck.notation.tree import Node

CONSTANTS = frozenset({r"\pi", r"\infty", "e"})
INDICES = frozenset("ijklmnt")
_LONGEST_ARGUMENT = 10
_RANDOM = frozenset("UVWXYZ")
_PROCESSES = _RANDOM | {"N", "S"}
_KNOWN_FUNCTIONS = frozenset({r"\Gamma", r"\Phi"})


@tree.remembered
def size(node: Node) -> int:
    return sum(1 for _ in tree.walk(node))


def unwrapped(node: Node) -> Node:
    """The node without brackets around the whole of it."""
    while isinstance(node, tree.Group) and len(node.items) == 1 and node.open + node.close in ("()", "[]"):
        node = node.items[0]
    return node


def is_literal(node: Node) -> bool:
    """A number as it stands, with or without a sign."""
    if isinstance(node, tree.Add) and len(node.terms) == 1:
        return is_literal(node.terms[0])
    return isinstance(node, tree.Number)


def is_variable(node: Node) -> bool:
    """A name that the text is free to give a value."""
    return notation.is_name(node) and not (isinstance(node, tree.Name) and node.text in (r"\pi", r"\infty"))


@tree.remembered
def is_quantity(node: Node) -> bool:
    r"""Whether a side only names something: `\lambda`, `\sigma^2`, `s(n)`, `E[B]`, `dy/dx`, `\text{area}`."""
    match node:
        case tree.Text():
            return True
        case tree.Power(base, tree.Number("2")):
            return isinstance(base, tree.Subscript | tree.Name) and _is_squared_name(base)
        case tree.Apply(head, group):
            if notation.moment_of(node):
                return True
            named = is_quantity(head) or _is_inverse(head)
            return named and stem(head) not in _KNOWN_FUNCTIONS and _are_arguments(group)
        case tree.Derivative(body) | tree.Postfix(body, "'" | "''" | "'''"):
            return is_quantity(unwrapped(body))
    return is_variable(node)


def _is_inverse(head: Node) -> bool:
    minus_one = tree.Add((tree.Number("1"),), ("-",))
    return isinstance(head, tree.Power) and head.exponent == minus_one and stem(head) in tuple("fghFG")


def _is_squared_name(base: Node) -> bool:
    """Variances and their kin are named by their squares, whereas `x^2 = 4` is an equation."""
    return stem(base) in (r"\sigma", r"\hat{\sigma}", r"\tau", r"\chi", "s", "S", "R")


def _are_arguments(group: tree.Group) -> bool:
    """Whether a bracket looks like the arguments of a function rather than like a factor."""
    factor = (
        size(item) > _LONGEST_ARGUMENT or (isinstance(item, tree.Add) and item.terms[1:])
        for item in group.items
    )
    return len(group.items) > 1 or not any(factor)


def stem(node: Node) -> str:
    """The letter that a name or an application is built on: `x` for `x_i'(t)`."""
    while not isinstance(node, tree.Name):
        below = tree.children(node)
        if not below:
            return ""
        node = below[0]
    return node.text


@tree.remembered
def mentions(node: Node) -> frozenset[str]:
    """Every name in a tree, bound ones too. `x_i'` also mentions `x_i`, the family `x_` and `i`."""
    if isinstance(node, tree.Name):
        return frozenset({node.text})
    if isinstance(node, tree.Text):
        return frozenset({node.words})
    if isinstance(node, tree.Subscript) and notation.is_name(node):
        return mentions(node.index) | {notation.canonical(node), f"{stem(node)}_"}
    if isinstance(node, tree.Apply) and notation.moment_of(node):
        return mentions(node.group) | {f"{notation.moment_of(node)}[]"}
    own = {notation.canonical(node)} if notation.is_name(node) else set()
    return frozenset(own).union(*map(mentions, tree.children(node)))


@tree.remembered
def subject(node: Node) -> frozenset[str]:
    """The names that a formula must mention for a fact about this side to bear on it."""
    match node:
        case tree.Apply(head) if not notation.moment_of(node):
            return subject(head) if is_quantity(node) else variables(node)
        case tree.Derivative(body) | tree.Postfix(body, "'" | "''" | "'''") if is_quantity(node):
            return subject(unwrapped(body))
        case tree.Power(base) if is_quantity(node) and not notation.is_name(node):
            return subject(base)
        case tree.Subscript(_, index) if notation.is_name(node):
            general = mentions(index) & INDICES
            return frozenset({f"{stem(node)}_" if general else notation.canonical(node)})
    return variables(node)


def variables(node: Node) -> frozenset[str]:
    return mentions(node) - CONSTANTS or mentions(node) & {"e"}


def has_antiderivative(node: Node) -> bool:
    return any(isinstance(part, tree.Integral) and part.lower is None for part in tree.walk(node))


def applications(node: Node) -> list[str]:
    """The unknown functions in a tree, each with its arguments."""
    parts = (
        part for part in tree.walk(node) if isinstance(part, tree.Apply) and not notation.moment_of(part)
    )
    return [notation.canonical(part) for part in parts if is_quantity(part)]


def has_moment(node: Node) -> bool:
    return any(name.endswith("[]") for name in mentions(node))


def without_unit(node: Node) -> Node:
    r"""The 9.8 of `9.8 \text{ m/s}`."""
    match node:
        case tree.Product((*value, unit), operators) if isinstance(_base(unit), tree.Text):
            if not value[1:]:
                return value[0]
            return tree.Product(tuple(value), operators[:-1], start=node.start, end=value[-1].end)
    return node


def _base(node: Node) -> Node:
    return node.base if isinstance(node, tree.Power) else node


def is_value(node: Node) -> bool:
    return not variables(node)


def in_values(left: Node, right: Node) -> tuple[Node, Node] | None:
    """`Y = X^2` between random variables, or `Y_t = X_t^2` between processes, is `y = x^2` between values."""

    def lowered(node: Node) -> Node | None:
        match node:
            case tree.Subscript(tree.Name(text), tree.Name("t")) if text in _PROCESSES:
                return tree.Name(text.lower())
            case tree.Name(text) if text in _RANDOM:
                return tree.Name(text.lower())
        return node if notation.is_name(node) else None

    if not (notation.is_name(left) and stem(left) in _PROCESSES) or has_moment(right):
        return None
    values = tree.replace(left, lowered), tree.replace(right, lowered)
    return values if values[0] != left and values[1] != right else None
