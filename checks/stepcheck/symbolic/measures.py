"""Trees with units in them, as plain numbers in SI units and a dimension."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from stepcheck import notation
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees, units
from stepcheck.symbolic.figures import figure_of
from stepcheck.symbolic.units import Powers

Dimension = frozenset[tuple[str, Fraction]]
NONE: Dimension = frozenset()
_UPRIGHT = (r"\mathrm", r"\Omega")


class UnmeasurableError(Exception):
    """Some part has no known size."""


@dataclass(frozen=True)
class Measure:
    size: Node
    """In SI units."""
    numbers: Node
    """With the units merely struck out."""
    dimension: Dimension = NONE
    units: tuple[Powers, ...] = ()
    """Each that is written in it."""
    loose: tuple[Fraction, ...] = ()
    """The numbers in it that may have lost their units."""


def unit_after(node: Node) -> tuple[Node, Powers | None]:
    """The rest of a side, and the unit that ends it."""
    value, text = notation.split_unit(node)
    powers = units.spelling(text) if text else None
    return (value, powers) if powers else (node, None)


@tree.remembered
def has_unit(node: Node) -> bool:
    products = (part for part in tree.walk(node) if isinstance(part, tree.Product))
    return any(
        unit_after(tree.Product(each.factors[:end], each.operators[: end - 1]))[1]
        for each in products
        for end in range(2, len(each.factors) + 1)
        if isinstance(last := _base(each.factors[end - 1]), tree.Text | tree.Fraction)
        or trees.stem(last).startswith(_UPRIGHT)
    )


def _base(node: Node) -> Node:
    return node.base if isinstance(node, tree.Power) else node


def dimension_of(powers: Powers) -> Dimension:
    return frozenset((name, Fraction(power)) for name, power in units.unit_of(powers).dimension)


def scaled(node: Node, factor: Fraction) -> Node:
    if factor == 1:
        return node
    ratio = tree.Fraction(tree.Number(str(factor.numerator)), tree.Number(str(factor.denominator)))
    return tree.Product((_bracketed(node), ratio), ("*",))


def measured(node: Node, lookup: Callable[[Node], Measure]) -> Measure:
    """`lookup` gives the measure of a name. Raises UnmeasurableError."""

    def of(part: Node) -> Measure:
        return measured(part, lookup)

    if (figure := figure_of(node)) is not None:
        return Measure(node, node, loose=(abs(figure.value),))
    match node:
        case tree.Name(r"\pi" | "e") | tree.Postfix(tree.Number(), "°"):
            return Measure(node, node)
        case tree.Fraction(tree.Number("1" | "2" | "3" | "4"), tree.Number("2" | "3" | "4" | "5" | "12")):
            return Measure(node, node)
        case tree.Product():
            return _product(node, of)
        case tree.Apply() | tree.Power() if call := trees.application_in(node):
            return _product(tree.Product(trees.as_factors(node, call), ("",)), of)
        case tree.Fraction(above, below):
            return _product(tree.Product((_bracketed(above), _bracketed(below)), ("/",)), of)
        case tree.Add(terms) | tree.Group("(" | "[" | "|", _, (_,) as terms):
            parts = list(map(of, terms))
            dimensions = {each.dimension for each in parts if each.units}
            if len(dimensions) > 1:
                raise UnmeasurableError
            return _joined(node, parts, next(iter(dimensions), NONE))
        case tree.Power(base, exponent) if not notation.is_name(node):
            inner = of(base)
            if inner.dimension:
                return _raised(node, inner, _exponent(exponent))
            return _joined(node, [inner, replace(of(exponent), loose=())], NONE)
        case tree.Function("sqrt", (argument,), None):
            inner = of(argument)
            return _joined(node, [inner], _times([(inner.dimension, Fraction(1, 2))]))
        case tree.Function(_, (argument,), None, None) if not (inner := of(argument)).dimension:
            return _joined(node, [replace(inner, loose=())], NONE)
    if notation.is_name(node):
        found = lookup(node)
        return replace(found, size=_bracketed(found.size), numbers=_bracketed(found.numbers))
    raise UnmeasurableError


def _product(node: tree.Product, of: Callable[[Node], Measure]) -> Measure:
    """Each unit belongs to the number before it, so `6 m / 2 s` is a speed."""
    factors, operators = list(node.factors), ["", *node.operators]
    parts: list[Measure] = []
    marks: list[str] = []
    at = 0
    while at < len(factors):
        part, end = _with_unit(factors, operators, at, of)
        parts.append(part)
        marks.append(operators[at])
        at = end
    signs, sign = [], 1
    for mark in marks:
        sign = -1 if mark == "/" else 1 if mark else sign
        signs.append(Fraction(sign))
    dimension = _times(zip((each.dimension for each in parts), signs, strict=True))
    whole = tree.Product(tuple(each.size for each in parts), tuple(marks[1:]))
    return _joined(whole, parts, dimension) if parts[1:] else parts[0]


def _with_unit(
    factors: list[Node], operators: list[str], at: int, of: Callable[[Node], Measure]
) -> tuple[Measure, int]:
    """The factor at a position, with the longest unit that follows it, and the position after that."""
    for end in range(len(factors), at + 1, -1):
        value, powers = unit_after(tree.Product(tuple(factors[at:end]), tuple(operators[at + 1 : end])))
        if powers and (value == factors[at] or isinstance(factors[at], tree.Postfix)):
            inner = of(value)
            size = _bracketed(scaled(inner.size, units.unit_of(powers).factor))
            dimension = _times([(inner.dimension, Fraction(1)), (dimension_of(powers), Fraction(1))])
            return Measure(size, _bracketed(inner.numbers), dimension, (*inner.units, powers)), end
    return of(factors[at]), at + 1


def _raised(node: Node, base: Measure, exponent: Fraction) -> Measure:
    assert isinstance(node, tree.Power)
    parts = [base, Measure(node.exponent, node.exponent)]
    return _joined(node, parts, _times([(base.dimension, exponent)]))


def _exponent(node: Node) -> Fraction:
    match trees.unwrapped(node):
        case tree.Fraction(above, below) | tree.Product((above, below), ("/",)) if divisor := _exponent(
            below
        ):
            return _exponent(above) / divisor
    if (figure := figure_of(node)) is None:
        raise UnmeasurableError
    return figure.value


def _joined(node: Node, parts: list[Measure], dimension: Dimension) -> Measure:
    """The node with the parts in place of its children."""
    sizes, numbers = iter([each.size for each in parts]), iter([each.numbers for each in parts])
    return Measure(
        tree.map_children(node, lambda _: next(sizes)),
        tree.map_children(node, lambda _: next(numbers)),
        dimension,
        tuple(unit for each in parts for unit in each.units),
        tuple(number for each in parts for number in each.loose),
    )


def _times(factors: Iterable[tuple[Dimension, Fraction]]) -> Dimension:
    total: dict[str, Fraction] = defaultdict(Fraction)
    for dimension, exponent in factors:
        for name, power in dimension:
            total[name] += power * exponent
    return frozenset(item for item in total.items() if item[1])


def _bracketed(node: Node) -> Node:
    return node if isinstance(node, tree.Group) else tree.Group("(", ")", (node,))
