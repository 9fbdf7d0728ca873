"""The units of a syntax tree, from those that stood beside its numbers."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from stepcheck.grading.text.measures import Measure
from stepcheck.grading.text.page import Page
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic.figures import figure_of


def units_of(page: Page, node: Node) -> list[Measure]:
    """One for a product such as `120 km / 2 h`, and one for each term of a sum or item of a list."""
    own = page.units_of(node)
    if not own or _is_whole(node, own):
        return [_product([(each, 1) for each in own])] if own else []
    match node:
        case tree.Product(factors, operators):
            parts = [
                (each, -1 if sign == "/" else 1) for each, sign in zip(factors, ("", *operators), strict=True)
            ]
        case tree.Fraction(above, below):
            parts = [(above, 1), (below, -1)]
        case tree.Power(base, exponent) if (figure := figure_of(exponent)) and figure.value.denominator == 1:
            parts = [(base, int(figure.value))]
        case _:
            return [unit for child in tree.children(node) for unit in units_of(page, child)]
    found = [(units[0], power) for part, power in parts if (units := units_of(page, part))]
    combined = _product(found) if found else None
    return [combined] if combined and combined.powers else []


def in_base_units(page: Page, node: Node) -> Node:
    """The tree with each quantity as its number of SI base units."""
    own = page.units_of(node)
    if not (own and _is_whole(node, own)):
        return tree.map_children(node, lambda child: in_base_units(page, child)) if own else node
    unit = _product([(each, 1) for each in own]).unit
    scaled = tree.Product((tree.Group("(", ")", (node,)), _number(unit.factor)), ("*",))
    return tree.Group("(", ")", (tree.Add((scaled, _number(unit.offset)), ("", "+")),))


def _is_whole(node: Node, units: list[Measure]) -> bool:
    """Whether the units stand around all of one value, as in `1/2 m`."""
    several = isinstance(node, tree.Chain | tree.Operation) or (
        isinstance(node, tree.Group) and not node.open
    )
    return not several and not any(node.start <= each.start < node.end for each in units)


def _product(factors: list[tuple[Measure, int]]) -> Measure:
    first = factors[0][0]
    if factors == [(first, 1)]:
        return first
    powers: Counter[str] = Counter()
    for unit, times in factors:
        for name, power in unit.powers:
            powers[name] += power * times
    text = "·".join(unit.text if times == 1 else f"({unit.text})^{times}" for unit, times in factors)
    return replace(first, text=text, powers=tuple(sorted(item for item in powers.items() if item[1])))


def _number(value: Fraction) -> Node:
    return tree.Fraction(tree.Number(str(value.numerator)), tree.Number(str(value.denominator)))
