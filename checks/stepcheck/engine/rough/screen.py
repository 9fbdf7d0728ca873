"""A rough look at an equality at one point, which throws out most false versions and edits cheaply.

It never gives a verdict: whatever is reported has been decided by the engine.
"""

from __future__ import annotations

import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

import sympy as sp
from flint import arb, fmpq

from stepcheck.claims import Claim, Relation
from stepcheck.engine.evaluation import Evaluator, Point, Slot, evaluator
from stepcheck.engine.evaluation.conditions import plain_condition
from stepcheck.engine.evaluation.matrix_values import as_matrix
from stepcheck.engine.evaluation.point import WEIGHT
from stepcheck.engine.evaluation.values import Failure, Unsupported, Unsure, ball, precision, real
from stepcheck.engine.rough.sketches import Slope, sketched
from stepcheck.engine.rough.survey import survey
from stepcheck.errors import SYMPY_REFUSALS

_BITS = 128
_SCALES = (1, 3, fmpq(1, 3), 9, 2, -1, fmpq(1, 9), 27, -3, 1)
"""The sizes of the values at successive points, until one meets the conditions."""
_POINTS = (len(_SCALES), 4, 1)
"""How many points are tried, by the effort that one takes."""
REFUSALS = (Failure, Unsupported, *SYMPY_REFUSALS)

Gaps = Callable[[dict[str, fmpq]], list[arb]]
"""The left side less the right, entry by entry, with some names held at given values."""


def agrees(claim: Claim) -> bool | None:
    """Whether the sides look equal at a point that meets the conditions; None if no such point was found."""
    found = gaps_of(claim)
    return None if found is None else all(gap.contains(0) for gap in found[1])


def looks_zero(claim: Claim) -> bool:
    """Whether the left side looks like zero in every entry."""
    twice = sp.MatMul(2, claim.lhs) if claim.lhs.is_Matrix else sp.Mul(2, claim.lhs, evaluate=False)
    return bool(agrees(replace(claim, rhs=twice)))


def gaps_of(claim: Claim, held: dict[str, fmpq] | None = None) -> tuple[Gaps, list[arb]] | None:
    """The gaps as a function at the first point where they have a value, and their values there."""
    if claim.relation not in (Relation.EQ, Relation.UP_TO_CONSTANT):
        return None
    left, right = survey(claim.lhs), survey(claim.rhs)
    effort = max(left.effort, right.effort)
    if effort >= len(_POINTS):
        return None
    try:
        sides = [evaluator(side) for side in _sketched_sides(claim)]
        fixed = {
            each.lhs.name: fmpq(each.rhs.p, each.rhs.q) for each in claim.assumptions if _is_setting(each)
        }
        definite = {each: each.arguments[0].name for each in claim.assumptions if _is_definiteness(each)}
        conditions = [_condition(each) for each in claim.assumptions if each not in definite]
        whole = left.whole | right.whole
    except REFUSALS:
        return None
    for number in range(_POINTS[effort] if left.names or right.names else 1):
        gaps = _gaps_at(
            sides, conditions, partial(_value, fixed, whole, set(definite.values()), number), claim.random
        )
        with suppress(*REFUSALS):
            return gaps, gaps(held or {})
    return None


def _sketched_sides(claim: Claim) -> list[sp.Basic]:
    """Sides that are equal up to a constant have equal slopes."""
    sides = claim.lhs, claim.rhs
    variables = {each for side in sides for each in survey(side).antiderivatives}
    variables |= {claim.variable} - {None}
    if len(variables) > 1:
        raise Unsure
    return [Slope(sketched(side), *variables) if variables else sketched(side) for side in sides]


def _gaps_at(
    sides: list[Evaluator],
    conditions: list[Evaluator],
    value: Callable[[Slot], fmpq],
    varying: frozenset[str],
) -> Gaps:
    def gaps(held: dict[str, fmpq]) -> list[arb]:
        point = Point(lambda slot: held.get(slot.name) or value(slot), random=varying)
        with precision(_BITS):
            if not all(condition(point) is True for condition in conditions):
                raise Unsure
            left, right = (as_matrix(side(point)).entries for side in sides)
            return [ball(real(a)) - ball(real(b)) for a, b in zip(left, right, strict=True)]

    return gaps


def _is_setting(assumption: sp.Basic) -> bool:
    return isinstance(assumption, sp.Eq) and assumption.lhs.is_Symbol and assumption.rhs.is_Rational


def _is_definiteness(assumption: sp.Basic) -> bool:
    return isinstance(assumption, sp.AppliedPredicate) and assumption.function == sp.Q.positive_definite


def _value(
    fixed: dict[str, fmpq], whole: frozenset[str], definite: set[str], number: int, slot: Slot
) -> fmpq:
    if slot.name in fixed:
        return fixed[slot.name]
    if slot.name in definite and len(slot.indices) == 2:
        entry = _drawn(slot._replace(indices=tuple(sorted(slot.indices))), False, 0)
        return entry + 5 * (slot.indices[0] == slot.indices[1])
    return _drawn(slot, slot.name in whole, number)


@lru_cache(maxsize=4096)
def _drawn(slot: Slot, whole: bool, number: int) -> fmpq:
    if slot.outcome is not None and slot.name != WEIGHT:
        # Outcomes share their values, or conditioning on a variable would leave nothing random.
        slot = slot._replace(outcome=random.Random(str(slot)).randrange(3))
    source = random.Random(f"{slot}{number}")
    if whole:
        # A binomial coefficient with k above n would be 0, whatever else is wrong with it.
        return fmpq(source.randint(4, 5) if slot.name[:1] in "nN" else source.randint(2, 3) + number % 3)
    scale = abs(_SCALES[number]) if slot.outcome is not None else _SCALES[number]
    return fmpq(source.randint(2001, 9000), 10007) * scale


@lru_cache(maxsize=1024)
def _condition(assumption: sp.Basic) -> Evaluator:
    return evaluator(sketched(plain_condition(assumption)))
