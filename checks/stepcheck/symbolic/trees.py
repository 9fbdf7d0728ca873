"""What the shape of a syntax tree tells, before any mathematics is done."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from stepcheck import notation
from stepcheck.notation import tree
from stepcheck.notation.names import bound_names
from stepcheck.notation.terms import order_of
from stepcheck.notation.tree import Node

CONSTANTS = frozenset({r"\pi", r"\infty", "e"})
INDICES = frozenset("ijklmnt")
_LONGEST_ARGUMENT = 10
_CAPITAL = re.compile(r"(\\[a-z]+\{)*(\\[A-Z][a-z]+|[A-Z])\}*")
_RANDOM = frozenset("UVWXYZ")
_PROCESSES = _RANDOM | {"N", "S"}
KNOWN_FUNCTIONS = frozenset({r"\Gamma", r"\Phi"})
_NOTATION = CONSTANTS | KNOWN_FUNCTIONS | {*"dijoCIO", r"\phi", r"\varphi", r"\delta", r"\nabla", r"\partial"}


@tree.remembered
def size(node: Node) -> int:
    return sum(1 for _ in tree.walk(node))


def leaves(node: Node) -> Counter[Node]:
    return Counter(part for part in tree.walk(node) if not tree.children(part))


def unwrapped(node: Node) -> Node:
    """The node without brackets around the whole of it."""
    while isinstance(node, tree.Group) and len(node.items) == 1 and node.open + node.close in ("()", "[]"):
        node = node.items[0]
    return node


def application_in(node: Node) -> tree.Apply | None:
    """The `x(4 - x)` of itself, of `x(4 - x)^2` and of `x(4 - x)!`."""
    inner = tree.children(node)[0] if isinstance(node, tree.Power | tree.Postfix) else node
    return inner if isinstance(inner, tree.Apply) else None


def as_factors(node: Node, application: tree.Apply) -> tuple[Node, Node]:
    """Such a node as a product, in which a power is that of the bracket alone."""
    if node is application:
        return application.head, application.group
    return application.head, tree.map_children(
        node, lambda each: application.group if each is application else each
    )


def is_literal(node: Node) -> bool:
    """A number as it stands, with or without a sign."""
    if isinstance(node, tree.Add) and len(node.terms) == 1:
        return is_literal(node.terms[0])
    return isinstance(node, tree.Number)


def is_closed_interval(node: Node) -> bool:
    """Whether it is `[0, 3]`, with numbers for its ends."""
    square = isinstance(node, tree.Group) and node.open + node.close == "[]" and node.separators == (",",)
    return square and all(map(is_literal, tree.children(node)))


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
            if order_of(node):
                return False
            profit = stem(head) == r"\pi" and notation.is_name(head) and has_parameters(node)
            named = is_quantity(head) or _is_inverse(head) or profit
            return named and stem(head) not in KNOWN_FUNCTIONS and _are_arguments(group)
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


@tree.remembered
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
        case tree.Product((tree.Name("d"), tree.Name(text)), ("",)):
            return frozenset({text})
        case tree.Subscript(_, index) if notation.is_name(node):
            general = mentions(index) & INDICES
            return frozenset({f"{stem(node)}_" if general else notation.canonical(node)})
    return variables(node)


@tree.remembered
def variables(node: Node) -> frozenset[str]:
    return mentions(node) - CONSTANTS or mentions(node) & {"e"}


@tree.remembered
def free_stems(node: Node) -> frozenset[str]:
    """The letters of the free variables and unknown functions, but for those that may be notation."""
    if notation.is_name(node):
        letter = stem(node)
        return frozenset() if letter in _NOTATION or "{" in letter else frozenset({letter})
    below = [node.group] if isinstance(node, tree.Apply) and notation.moment_of(node) else tree.children(node)
    return frozenset[str]().union(*map(free_stems, below)) - set(map(stem, bound_names(node)))


@tree.remembered
def letters(node: Node) -> frozenset[str]:
    """Every letter in a tree. The x of a dotted or a barred x is among them."""
    return frozenset(
        each.text.rpartition("{")[2].rstrip("}") for each in tree.by_kind(node).get(tree.Name, ())
    )


@tree.remembered
def has_antiderivative(node: Node) -> bool:
    return any(isinstance(part, tree.Integral) and part.lower is None for part in tree.walk(node))


def has_integral(node: Node) -> bool:
    return tree.Integral in tree.by_kind(node)


def applications(node: Node) -> list[str]:
    """The unknown functions in a tree, each with its arguments."""
    parts = (
        part for part in tree.walk(node) if isinstance(part, tree.Apply) and not notation.moment_of(part)
    )
    return [notation.canonical(part) for part in parts if is_quantity(part)]


@tree.remembered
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


@tree.remembered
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


def is_capital(node: Node) -> bool:
    r"""`A`, `\mathbf{Q}_1` or `\Sigma`."""
    return _CAPITAL.fullmatch(stem(node)) is not None


def has_parameters(node: tree.Apply) -> bool:
    """Whether it is applied to plain letters, as in a definition."""
    return all(isinstance(item, tree.Name) and is_variable(item) for item in node.group.items)


def is_model(nodes: Sequence[Node], relations: Sequence[str]) -> bool:
    """Whether a formula is one that a text comes back to: a law, a matrix, a function or an equation
    of change.
    """
    if len(nodes) < 2 or relations[0] not in ("=", ":=", "~"):
        return False
    left = nodes[0]
    stepping = isinstance(left, tree.Subscript) and f"{stem(left)}_" in mentions(nodes[-1])
    defining = isinstance(left, tree.Apply) and has_parameters(left)
    return relations[0] == "~" or stepping or defining or isinstance(nodes[-1], tree.Matrix) or has_rate(left)


@tree.remembered
def has_rate(node: Node) -> bool:
    r"""Whether it has a derivative or a differential of a name: `dN/dt`, `y''`, `\dot x`."""
    return any(map(_is_rate, tree.walk(node)))


def _is_rate(node: Node) -> bool:
    match node:
        case (
            tree.Derivative(body) | tree.Postfix(body, "'" | "''" | "'''") | tree.Prefix(r"\mathrm{d}", body)
        ):
            return is_quantity(unwrapped(body))
        case tree.Product((tree.Name("d"), name, *_), ("", *_)):
            return is_quantity(name)
    return isinstance(node, tree.Name) and node.text.startswith((r"\dot{", r"\ddot{"))


@tree.remembered
def has_order(node: Node) -> bool:
    """Whether it has a big-O or little-o term."""
    return bool(order_of(node)) or any(map(has_order, tree.children(node)))


@tree.remembered
def differentiated(node: Node) -> frozenset[str]:
    r"""The letters that stand bare under a derivative or a nabla, or have a subscript that may be one."""
    match node:
        case tree.Subscript(tree.Name(text), index) if mentions(index) - (INDICES - {"t"}):
            return frozenset({text})
        case tree.Derivative(body) | tree.Prefix(r"\nabla", body) | tree.Postfix(body, "'" | "''"):
            return frozenset(part.text for part in tree.walk(body) if isinstance(part, tree.Name))
        case tree.Name(text) if dotted := re.fullmatch(r"\\d?dot\{(.*)\}", text):
            return frozenset({dotted[1]})
        case tree.Product(factors) if r"\nabla" in map(stem, factors):
            return mentions(node)
    return frozenset().union(*map(differentiated, tree.children(node)))


@tree.remembered
def differentials(node: Node) -> list[Node]:
    r"""The x of each `dx` or `\mathrm{d}x` that is no part of an integral or a derivative."""
    found = [
        part.operand
        for part in tree.walk(node)
        if isinstance(part, tree.Prefix) and part.operator == r"\mathrm{d}"
    ]
    for factors in (part.factors for part in tree.walk(node) if isinstance(part, tree.Product)):
        found += [name for d, name in pairwise(factors) if d == tree.Name("d") and is_quantity(name)]
    return found


def driven_state(left: Node, right: Node) -> str:
    """The X of `dX = ... + ... dW`, or else nothing."""
    states = differentials(left) if size(left) <= 6 else []
    noisy = len(states) == 1 and any(stem(each) in ("W", "B") for each in differentials(right))
    return stem(states[0]) if noisy and any(stem(each) == "t" for each in differentials(right)) else ""


def listed(node: Node) -> tuple[Node, ...]:
    """The items of `x, y`, or else the node itself."""
    return node.items if isinstance(node, tree.Group) and not node.open else (node,)


def is_differential(node: Node) -> bool:
    """`du`, and nothing more."""
    return len(differentials(node)) == 1 and len(tree.children(node)) <= 2 and not isinstance(node, tree.Add)


def has_own_role(name: str, node: Node) -> bool:
    """Whether a letter is applied, or is the variable of a derivative or an integral, so that the tree
    shows what it is.
    """
    parts = tree.walk(node)
    heads = (
        (part.head,)
        if isinstance(part, tree.Apply)
        else part.variables
        if isinstance(part, tree.Derivative)
        else (part.variable,)
        for part in parts
        if isinstance(part, tree.Apply | tree.Derivative | tree.Integral)
    )
    return any(tree.Name(name) in each for each in heads)


def differences(old: Node, new: Node) -> Iterator[tuple[Node, Node]]:
    """The smallest parts in which two trees of like build differ."""
    old, new = unwrapped(old), unwrapped(new)
    below = tree.children(old), tree.children(new)
    alike = type(old) is type(new) and len(below[0]) == len(below[1]) > 0 and not notation.is_name(old)
    if alike and getattr(old, "signs", ()) == getattr(new, "signs", ()):
        for pair in zip(*below, strict=True):
            yield from differences(*pair)
    elif old != new:
        yield old, new
