"""A rough look at an equality at one point, which throws out most false versions and edits cheaply.

It never gives a verdict: whatever is reported has been decided by the engine.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb, fmpq

from stepcheck.claims import Claim, Relation
from stepcheck.documents.judge import terms
from stepcheck.documents.judge.terms import rebuilt
from stepcheck.engine.evaluation import Evaluator, Point, Slot, evaluator, name_of
from stepcheck.engine.evaluation.compiler import build
from stepcheck.engine.evaluation.matrix_values import as_matrix
from stepcheck.engine.evaluation.point import WEIGHT
from stepcheck.engine.evaluation.values import Failure, Infinity, Unsupported, Unsure, ball, precision, real
from stepcheck.engine.problem import Problem

_BITS = 128
_SCALES = (1, 3, fmpq(1, 3), 9, 2, -1, fmpq(1, 9), 27, -3, 1)
"""The sizes of the values at successive points, until one meets the conditions."""
REFUSALS = (Failure, Unsupported, *terms.REFUSALS)
_STEPS = [math.pi / 2 * math.sinh(k / 4) for k in range(-12, 13)]
_WIDTHS = [math.pi / 8 * math.cosh(k / 4) for k in range(-12, 13)]

Gaps = Callable[[dict[str, fmpq]], list[arb]]
"""The left side less the right, entry by entry, with some names held at given values."""


def agrees(claim: Claim) -> bool | None:
    """Whether the sides look equal at a point that meets the conditions; None if no such point was found."""
    found = gaps_of(claim)
    return None if found is None else all(gap.contains(0) for gap in found[1])


def gaps_of(claim: Claim, held: dict[str, fmpq] | None = None) -> tuple[Gaps, list[arb]] | None:
    """The gaps as a function at the first point where they have a value, and their values there."""
    if claim.relation not in (Relation.EQ, Relation.UP_TO_CONSTANT):
        return None
    try:
        problem = Problem(claim, 0)
        sides = [evaluator(_roughened(side)) for side in (problem.lhs, problem.rhs)]
        conditions = [evaluator(each) for each in problem.conditions]
        whole = _whole_names(problem.lhs) | _whole_names(problem.rhs)
    except REFUSALS:
        return None
    for number in range(1 if problem.is_closed else len(_SCALES)):
        gaps = _gaps_at(sides, conditions, whole, claim.random, number)
        with suppress(*REFUSALS):
            return gaps, gaps(held or {})
    return None


def _gaps_at(
    sides: list[Evaluator],
    conditions: list[Evaluator],
    whole: frozenset[str],
    varying: frozenset[str],
    number: int,
) -> Gaps:
    def gaps(held: dict[str, fmpq]) -> list[arb]:
        point = Point(
            lambda slot: held.get(slot.name) or _drawn(slot, slot.name in whole, number), random=varying
        )
        with precision(_BITS):
            if not all(condition(point) is True for condition in conditions):
                raise Unsure
            left, right = (as_matrix(side(point)).entries for side in sides)
            return [ball(real(a)) - ball(real(b)) for a, b in zip(left, right, strict=True)]

    return gaps


@lru_cache(maxsize=4096)
def _drawn(slot: Slot, whole: bool, number: int) -> fmpq:
    if slot.outcome is not None and slot.name != WEIGHT:
        # Outcomes share their values, or conditioning on a variable would leave nothing random.
        slot = slot._replace(outcome=random.Random(str(slot)).randrange(3))
    source = random.Random(f"{slot}{number}")
    if whole:
        return fmpq(source.randint(3, 5))
    scale = abs(_SCALES[number]) if slot.outcome is not None else _SCALES[number]
    return fmpq(source.randint(2001, 9000), 10007) * scale


@lru_cache(maxsize=1024)
def _whole_names(expr: sp.Basic) -> frozenset[str]:
    counts = [end for each in expr.atoms(sp.Sum, sp.Product) for limit in each.limits for end in limit[1:]]
    counts += [index for each in expr.atoms(sp.Indexed) for index in each.indices]
    counts += [power.exp for power in expr.atoms(sp.Pow) if power.base.could_extract_minus_sign()]
    counts += [each for each in expr.atoms(sp.Symbol) if each.is_integer]
    counts += [size for each in expr.atoms(sp.MatrixSymbol) for size in each.shape]
    counts += [*expr.atoms(sp.factorial, sp.binomial)]
    return frozenset(name_of(each) for each in sp.Tuple(*counts).atoms(sp.Symbol))


class _Rough(sp.Expr):  # type: ignore[misc]
    """A definite integral to a few digits, as `_Rough(body, variable, lower, upper)`."""

    is_commutative = True


@lru_cache(maxsize=1024)
def _roughened(expr: sp.Basic) -> sp.Basic:
    def change(part: Any) -> sp.Basic | None:
        if isinstance(part, sp.Derivative | sp.Limit):
            return part
        if isinstance(part, sp.Integral) and len(part.limits) == 1 and len(part.limits[0]) == 3:
            return _Rough(_roughened(part.function), *part.limits[0])
        return None

    return rebuilt(expr, change) if expr.has(sp.Integral) else expr


@build.register(_Rough)
def _rough(expr: Any) -> Evaluator:
    body, lower, upper = (evaluator(expr.args[i]) for i in (0, 2, 3))
    name = name_of(expr.args[1])

    def integral(point: Point) -> arb:
        nodes = _nodes(lower(point), upper(point))
        with point.binding(name) as at:
            parts = [weight * ball(real(at(body, x))) for x, weight in nodes]
        fine, coarse = sum(parts), 2 * sum(parts[::2])
        error = 4 * abs(fine - coarse) + 100 * (abs(parts[0]) + abs(parts[-1])) + abs(fine) / 10**9
        if not 20 * error < sum(map(abs, parts)):
            raise Unsure
        return fine + arb(0, error.abs_upper())

    return integral


def _nodes(a: Any, b: Any) -> list[tuple[arb, arb]]:
    """The points and weights of a double-exponential rule."""
    pairs = [(arb(step), width) for step, width in zip(_STEPS, _WIDTHS, strict=True)]
    if isinstance(a, Infinity) and isinstance(b, Infinity):
        return [(u.sinh(), u.cosh() * width * (b.sign - a.sign) / 2) for u, width in pairs]
    if isinstance(a, Infinity):
        return [(x, -weight) for x, weight in _nodes(b, a)]
    if isinstance(b, Infinity):
        return [(ball(a) + b.sign * u.exp(), b.sign * u.exp() * width) for u, width in pairs]
    middle, half = ball(real(a + b)) / 2, ball(real(b - a)) / 2
    return [(middle + half * u.tanh(), half * width / u.cosh() ** 2) for u, width in pairs]
