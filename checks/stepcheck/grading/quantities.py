"""The unit of a final answer against that of the expected one."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction

import sympy as sp

from stepcheck.grading.answers import Answer, Statement, mapped
from stepcheck.grading.marks import Fault
from stepcheck.grading.rules import Judgement, unsure, wrong
from stepcheck.grading.text.measures import Measure
from stepcheck.grading.text.steps import Spot
from stepcheck.symbolic.algebra import plus, times
from stepcheck.symbolic.units import Unit, dimension_text

_ANGLES = frozenset(("radian", "degree", "rpm"))
"""To Pint, a radian a second is a hertz."""


@dataclass(frozen=True)
class Footing:
    """How the two answers are to be compared, and what their units add to that."""

    expected: Answer
    in_base_units: bool = False
    scale: Fraction = Fraction(1)
    origin: Fraction = Fraction(0)
    """The key's figure, times the scale, plus this, is the value compared."""
    note: str | None = None
    if_right: Judgement | None = None
    """What becomes of an answer whose number is right."""
    whatever: Judgement | None = None
    """What becomes of any answer."""
    fault: Fault | None = None


def footing(expected: Spot, answer: Spot, *, required: bool) -> Footing:
    """With `required`, the form `units` is asked for."""
    theirs, yours = _distinct(expected), _distinct(answer)
    plain = Footing(expected.answer)
    if not yours:
        return _without_unit(plain, theirs, required) if theirs else plain
    if not theirs:
        if answer.is_mixed:
            return replace(plain, whatever=unsure("It mixes units, and the expected answer has none."))
        if yours[0].glued and yours[0].text in ("h", "p"):
            words = f"It is right if {yours[0].text} is a unit, and wrong if it is a variable."
            return replace(plain, if_right=unsure(words))
        return replace(plain, note=f"The unit {_text(yours)} is noted; only the number was marked.")
    if [each.powers for each in theirs] == [each.powers for each in yours] and len(theirs) == 1:
        return plain
    wanted, given = ({each.unit.dimension for each in units} for units in (theirs, yours))
    if wanted != given:
        mine, other = (" and ".join(sorted(map(dimension_text, each))) for each in (given, wanted))
        return replace(
            plain, whatever=wrong(f"The unit is wrong: {_text(yours)} measures {mine}, not {other}.")
        )
    named = [{name for each in units for name, _ in each.powers} for units in (theirs, yours)]
    if any("hertz" in one and not _ANGLES.isdisjoint(other) for one, other in (named, named[::-1])):
        return replace(plain, whatever=unsure("One answer counts turns, and the other measures an angle."))
    old, new = theirs[0].unit, yours[0].unit
    several = len(theirs) > 1 or len(yours) > 1
    new = Unit(Fraction(1), old.dimension) if several else new
    scale, origin = old.factor / new.factor, (old.offset - new.offset) / new.factor
    converted = (
        (expected.in_base_units or expected.answer)
        if len(theirs) > 1
        else _scaled(expected.answer, scale, origin)
    )
    note = f"The values were compared in {'SI base units' if several else yours[0].text}."
    result = Footing(converted, several, scale, origin, note if scale != 1 or origin else None)
    if required or result.note is None or {each.powers for each in theirs} == {each.powers for each in yours}:
        return result
    words = f"It is right, but in {_text(yours)} and not {_text(theirs)}; the form 'units' accepts that."
    return replace(result, if_right=unsure(words))


def _without_unit(plain: Footing, theirs: list[Measure], required: bool) -> Footing:
    if required:
        return replace(
            plain, if_right=wrong("The number is right, but its unit is missing."), fault=Fault.FORM
        )
    if theirs[0].letters and len(theirs[0].text) == 1:
        words = f"It is right if the expected {theirs[0].text} is a unit, and wrong if it is a variable."
        return replace(plain, if_right=unsure(words))
    return replace(plain, note=f"No unit is given; it was taken to be {_text(theirs)}.")


def _distinct(spot: Spot) -> list[Measure]:
    return list({each.powers: each for each in spot.units}.values())


def _text(units: list[Measure]) -> str:
    return " and ".join(each.text for each in units)


def _scaled(answer: Answer, scale: Fraction, origin: Fraction) -> Answer:
    named = isinstance(answer, Statement)

    def change(expr: sp.Basic) -> sp.Basic:
        if named and expr.is_Symbol:
            return expr
        scaled = times(sp.Rational(scale), expr)
        return plus(scaled, sp.Rational(origin)) if origin else scaled

    return mapped(answer, change) if scale != 1 or origin else answer
