"""Values with units: conversions, numbers put in from other sentences, and the dimension of a result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled, undecided
from stepcheck.documents.claims.stated.restating import Restated, noted, verbatim
from stepcheck.documents.context.model import Fact, Premise, Reach, Reliance, Where
from stepcheck.documents.link import Link, Position
from stepcheck.documents.structure.relations import APPROXIMATELY
from stepcheck.documents.variants import figures
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome
from stepcheck.symbolic import measures, trees, units
from stepcheck.symbolic.expressions import is_modest, is_scalar
from stepcheck.symbolic.figures import figure_of
from stepcheck.symbolic.measures import Measure, UnmeasurableError
from stepcheck.symbolic.units import Powers

_VARIOUS = frozenset(
    {
        "year",
        "month",
        "gallon",
        "pound",
        "ounce",
        "tonne",
        "calorie",
        "kilocalorie",
        "rpm",
        "radian",
        "degree",
    }
)
"""Units that have several sizes, or that texts convert in several ways."""
_CONVERSIONS = (
    1.094,
    1.356,
    1.467,
    1.609,
    1.667,
    1.8,
    2.205,
    2.237,
    2.54,
    3,
    3.281,
    3.6,
    3.785,
    4.184,
    4.448,
    6.283,
    7,
)
"""The small ratios between common units of one dimension, which working may apply unwritten."""
_OHM = tree.Name(r"\Omega")
_FAR_OFF = 2000
"""No slip in a conversion is larger than that of one prefix."""
_SMALL = 9
"""A larger number in working may be a factor of conversion."""


@dataclass(frozen=True)
class _Sides:
    left: Measure
    right: Measure
    unit: Powers | None
    """That which ends the right side, if the rest of it is a plain number."""
    facts: tuple[Fact, ...]


def recognises(link: Link) -> bool:
    return link.relation in ("=", APPROXIMATELY) and _may_have_units(link) and _sides(link) is not None


def _may_have_units(link: Link) -> bool:
    """A name is worked out only from a formula for it. Numbers without units may be put for names with."""
    if link.is_naming:
        facts = [each for each in link.facts if each.left == link.left.node]
        if any(each.near and trees.is_value(measures.unit_after(each.right)[0]) for each in facts[:1]):
            return False  # It was worked out before, so this is another case.
        formula = next((each for each in facts if not measures.has_unit(each.right)), None)
        by_formula = formula is not None and formula.near and not trees.is_value(formula.right)
        return (
            by_formula
            and not link.supposition
            and figure_of(measures.unit_after(link.right.node)[0]) is not None
            and measures.has_unit(link.right.node)
        )
    put_in = trees.is_value(link.right.node) and any(measures.has_unit(each.right) for each in link.facts)
    return put_in or measures.has_unit(link.right.node)


@lru_cache(maxsize=16)
def _sides(link: Link) -> _Sides | None:
    left, right = link.left.node, link.right.node
    used: list[Fact] = []
    if any(each.left == _OHM for each in link.facts) and _OHM in tree.walk(left):
        return None

    def lookup(name: Node, depth: int = 0) -> Measure:
        for fact in (each for each in link.facts if each.left == name and each.reach <= Reach.OWN):
            repeated = name == left and measures.has_unit(fact.right)
            if depth < thresholds.DEFINITION_DEPTH and fact.right not in (left, right) and not repeated:
                count = len(used)
                try:
                    used.append(fact)
                    return measures.measured(fact.right, lambda part: lookup(part, depth + 1))
                except UnmeasurableError:
                    del used[count:]
        raise UnmeasurableError

    try:
        first, second = (measures.measured(side, lookup) for side in (left, right))
    except UnmeasurableError:
        return None
    value, unit = measures.unit_after(right)
    plain = trees.is_value(value) and not measures.has_unit(value)
    # Without units on the left, a lone number may be in any unit.
    working = unit and plain and not used and figure_of(left) is None
    return (
        _Sides(first, second, unit if plain else None, tuple(dict.fromkeys(used)))
        if first.units or working
        else None
    )


def examine(check: Check) -> Iterator[Finding]:
    link, sides = check.link, _sides(check.link)
    assert sides is not None
    left, right = sides.left, sides.right
    sources = tuple(Premise((each.left, each.right), ("=",), each.text, each.origin) for each in sides.facts)
    lone = not sources and len(left.units) == 1 and measures.unit_after(link.left.node)[1] is not None
    lone = lone and figure_of(measures.unit_after(link.left.node)[0]) is not None
    whole = left.dimension == right.dimension
    size = _shifted(sides) if lone and whole else left.size
    converted = _posed(check, sides, size, right.size)
    struck = _posed(check, sides, left.numbers, right.numbers, convert=False)
    note = "Units were converted." if whole else "A unit is taken to be left out of the working."
    for each in _readings(sides, converted, struck, lone=lone):
        if (outcome := _holding(each, sources)) is not None:
            yield noted(outcome, note) if each is not struck else outcome
    if size is not left.size and _holding(_posed(check, sides, left.size, right.size), ()):
        yield undecided("it holds only for a difference of temperatures")
    unsure = any(fact.reliance > Reliance.SOLE for fact in sides.facts) or link.supposition
    names = {name for each in (*left.units, *right.units) for name, _ in each}
    if not (unsure and link.position is not Position.LATER) and not names & _VARIOUS:
        tie = "its units say what each number is" if not sources else ""
        if sources and all(fact.near and fact.reliance <= Reliance.SOLE for fact in sides.facts):
            tie = "the use of its name"
        if link.is_naming and not link.words.find((Cue.CONSEQUENCE, Cue.COPULA), Where.CLAUSE):
            tie = ""
        if not left.units:
            yield from _wrong_working(struck, sides)
        elif whole or left.loose or right.loose:
            yield from _wrong_number(converted, sides, sources, tie, lone=lone)
        elif (
            left.units[1:]
            and tie
            and all(power.denominator == 1 for _, power in left.dimension | right.dimension)
        ):
            yield _wrong_dimension(converted, sides, sources, tie)
    yield Unsettled(
        triage.stated(link)
        if link.is_naming or (lone and not whole)
        else undecided("with their units, the sides were not shown to be equal")
    )


def _posed(check: Check, sides: _Sides, left: Node, right: Node, *, convert: bool = True) -> Check:
    """The link between plain numbers, in the unit that ends it."""
    link = replace(check.link, facts=(), kinds=())
    if sides.unit is None:
        return Restated(check, link, left, lambda node: right if node == link.right.node else node)
    factor = units.unit_of(sides.unit).factor if convert else Fraction(1)
    return Restated(check, link, measures.scaled(left, 1 / factor), lambda node: measures.unit_after(node)[0])


def _readings(sides: _Sides, converted: Check, struck: Check, *, lone: bool) -> Iterator[Check]:
    left, right = sides.left, sides.right
    dropped = bool(left.loose or right.loose or not left.units) and not lone
    if left.dimension == right.dimension or (dropped and left.units):
        yield converted
    if dropped and (left.dimension != right.dimension or any(each > _SMALL for each in left.loose)):
        yield struck


def _shifted(sides: _Sides) -> Node:
    """A lone temperature, measured from the zero of the right side's scale."""
    scales = [units.unit_of(each) for each in (*sides.left.units, sides.unit) if each]
    shift = scales[0].offset - scales[-1].offset
    if not shift:
        return sides.left.size
    terms = sides.left.size, measures.scaled(tree.Number("1"), abs(shift))
    return tree.Add(terms, ("", "+" if shift > 0 else "-"))


def _holding(check: Check, sources: tuple[Premise, ...]) -> Outcome | None:
    variant = check.plain
    if variant.opaque or not variant.closed:
        return None
    for claim in (check.claim(variant), figures.rounding_claim(check, variant)):
        if check.holds(claim):
            return check.decide(variant, claim, *sources)
    return None


def _wrong_number(
    check: Check, sides: _Sides, sources: tuple[Premise, ...], tie: str, *, lone: bool
) -> Iterator[Finding]:
    variant, figure = check.plain, figure_of(check.link.right.node)
    if sides.unit is None or variant.opaque or not variant.closed:
        return
    if not all(is_scalar(side) and is_modest(side) for side in variant.sides):
        return
    exact, stated = (side.doit() for side in variant.sides)
    written = [units.unit_of(each) for each in (*sides.left.units, sides.unit)]
    if not (exact.is_real and stated.is_real) or (not lone and any(each.offset for each in written)):
        return
    ratio = float(abs(stated / exact)) if exact else 0.0
    if lone and (sides.left.dimension != sides.right.dimension or _is_a_scale(sides.left, sides.unit, ratio)):
        return
    if any(each > _SMALL for each in sides.left.loose) and any(each.factor != 1 for each in written):
        return
    if sides.left.dimension != sides.right.dimension and any(each.factor != 1 for each in written):
        return
    # Constants and inputs are often rounded, as in 1 mile = 1.6 km.
    slack = (
        0
        if exact.is_Integer
        else max(figure.rough_unit if figure else 0, abs(exact) * thresholds.ROUNDED_CONSTANTS)
    )
    if abs(exact - stated) <= slack:
        return

    def build(result: Variant) -> Claim:
        return figures.rounding_claim(check, result) or check.claim(result)

    value = (
        exact if exact.is_Integer else verbatim(f"{float(exact):.{max(figure.digits if figure else 0, 3)}g}")
    )
    reason = "with their units, the sides differ"
    yield Failure(check, variant, Form.RESULT, None, build(variant), build, sources, reason, tie, value)


def _wrong_working(check: Check, sides: _Sides) -> Iterator[Finding]:
    """Bare numbers before a result with a unit, if no change of unit accounts for the difference."""
    for finding in _wrong_number(
        check,
        replace(sides, left=replace(sides.right, loose=(), units=())),
        (),
        "no change of unit accounts for it",
        lone=False,
    ):
        assert isinstance(finding, Failure)
        exact, stated = (float(side.doit()) for side in finding.variant.sides)
        if exact and stated:
            ratio = max(abs(exact / stated), abs(stated / exact))
            if ratio < _SMALL and all(
                abs(ratio / each - 1) > 2 * thresholds.ROUNDED_CONSTANTS for each in _CONVERSIONS
            ):
                yield finding


def _is_a_scale(left: Measure, other: Powers, ratio: float) -> bool:
    """`1 cm = 5 km` on a map, or `1 day = 8 h` at work. `ratio` is that of the figure to the conversion."""
    figure, (own, theirs) = figure_of(left.numbers), map(units.unit_of, (left.units[0], other))
    if figure is None or len(left.dimension) != 1 or own.offset != theirs.offset:
        return False
    if own.factor > theirs.factor:
        return figure.value == 1 and left.units[0][0][0] in ("day", "week")
    return figure.value <= _SMALL or own.factor == theirs.factor or ratio > _FAR_OFF


def _wrong_dimension(check: Check, sides: _Sides, sources: tuple[Premise, ...], tie: str) -> Failure:
    left, right = dict(sides.left.dimension), dict(sides.right.dimension)
    base = min(name for name in left | right if left.get(name) != right.get(name))
    claim = Claim(sp.Rational(left.get(base, 0)), Relation.EQ, sp.Rational(right.get(base, 0)))
    first, second = (
        units.dimension_text(tuple((name, int(power)) for name, power in sorted(each.items())))
        for each in (left, right)
    )
    reason = f"the left side is {first} and the right is {second}, so their powers of {base} differ"
    return Failure(check, check.plain, Form.RESULT, None, claim, lambda _: None, sources, reason, tie)
