"""Conditions on one variable.

A condition can change only where a comparison balances or a part stops being real. So those points, and
one between each two, are all that need be tried.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise
from math import floor

import sympy as sp

from stepcheck.engine.evaluation.values import Failure, Unsure
from stepcheck.solving.conditions import Condition, Truth, comparisons, domain, sides, truth
from stepcheck.solving.polynomials import complex_roots
from stepcheck.solving.problem import Finding, Problem, witness_of
from stepcheck.solving.zeros import Zero, ratio_of, zeros
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import minus, substituted, tidy

_MAX_POINTS = 600
_CONTINUOUS = (
    *(
        sp.Add,
        sp.Mul,
        sp.Pow,
        sp.Abs,
        sp.sign,
        sp.exp,
        sp.log,
        sp.sin,
        sp.cos,
        sp.tan,
        sp.cot,
        sp.sec,
        sp.csc,
    ),
    *(sp.asin, sp.acos, sp.atan, sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch),
    *(sp.asinh, sp.acosh, sp.atanh, sp.Symbol),
)
"""What has no jump, pole or end but those that `domain` and `zeros` know of."""
_SPARE = tuple(
    map(sp.Rational, (0, 1, -1, 2, -2, 3, -3, 4, 5, 6, 7, 10, -10, 100, -100, 0.5, -0.5, 1.5, 2.5))
)


@dataclass(frozen=True)
class Cuts:
    """Points in increasing order. Unless they are `complete`, a condition may change elsewhere too."""

    points: tuple[sp.Expr, ...]
    complete: bool
    periodic: bool = False
    """They go on for ever, and these reach two periods past the last that does not repeat."""

    def between(self) -> list[sp.Expr]:
        """One plain number before the first point, between each two, and after the last."""
        return [_plainest(a, b) for a, b in pairwise((None, *self.points, None))]

    def trials(self, x: sp.Symbol) -> list[sp.Expr]:
        if x.is_integer:
            floors = [sp.floor(probes.rational(point)) for point in self.points] or [sp.S.Zero]
            found = [floor + step for floor in floors for step in (-1, 0, 1, 2)]
        else:
            between = self.between()
            found = [*self.points, *(between[1:-1] if self.periodic else between)]
        return list(dict.fromkeys((*found, *(() if self.complete else _SPARE))))


def cuts(conditions: Iterable[Condition], x: sp.Symbol, fixed: probes.At) -> Cuts:
    """Where the conditions may change as x moves and the other variables stay fixed."""
    conditions = tuple(conditions)
    found: list[Zero] = []
    complete = all(is_tame(side, x, fixed) for side in sides(*conditions))
    for comparison in (*comparisons(*conditions), *domain(*conditions)):
        try:
            found += zeros(tidy(comparison.gap, fixed), x)
        except Failure:
            complete = False
    single = [zero.at for zero in found if zero.period == 0]
    repeating = [zero for zero in found if zero.period != 0]
    try:
        points = _increasing([*single, *_repeats(repeating, single)])
    except Failure:
        points, complete = [zero.at for zero in found], False
        with suppress(Failure):
            points = _increasing(points)
    return Cuts(tuple(points), complete and not (repeating and x.is_integer), bool(repeating))


def is_tame(expr: sp.Basic, x: sp.Symbol, fixed: probes.At) -> bool:
    if not expr.has(x):
        return True
    if expr.is_Pow and expr.exp.has(x) and not substituted(expr.base, fixed).is_positive:
        return False
    if isinstance(expr, sp.sign) and expr.args[0] != x:
        return False
    return isinstance(expr, _CONTINUOUS) and all(is_tame(arg, x, fixed) for arg in expr.args)


def _repeats(repeating: list[Zero], single: list[sp.Expr]) -> Iterator[sp.Expr]:
    if not repeating:
        return
    unit = repeating[0].period
    common = probes.rational(unit) * sp.ilcm(1, *(ratio_of(zero.period, unit).p for zero in repeating))
    ends = [probes.rational(point) for point in single] or [sp.S.Zero]
    low, high = min(ends) - 2 * common, max(ends) + 2 * common
    steps = [(probes.rational(zero.at), probes.rational(zero.period)) for zero in repeating]
    if sum((high - low) / period for _, period in steps) > _MAX_POINTS:
        raise Unsure
    for zero, (start, period) in zip(repeating, steps, strict=True):
        at = _as_angle(zero.at)
        first, last = sp.ceiling((low - start) / period), sp.floor((high - start) / period)
        yield from (at + k * zero.period for k in range(first, last + 1))


def _as_angle(number: sp.Expr) -> sp.Expr:
    """2*atan(2 - sqrt(3)) as pi/6."""
    if number.has(sp.atan, sp.asin, sp.acos):
        with suppress(Failure):
            return ratio_of(number, sp.pi) * sp.pi
    return number


def _increasing(points: list[sp.Expr]) -> list[sp.Expr]:
    """Sorted, with the shortest spelling of each number."""
    points = sorted(dict.fromkeys(points), key=lambda point: (probes.rational(point), sp.count_ops(point)))
    points.sort(key=cmp_to_key(lambda a, b: probes.sign(minus(a, b))))
    distinct: list[sp.Expr] = []
    for point in points:
        if not distinct or not probes.is_zero(minus(point, distinct[-1])):
            distinct.append(point)
        elif sp.count_ops(point) < sp.count_ops(distinct[-1]):
            distinct[-1] = point
    return distinct


def _plainest(low: sp.Expr | None, high: sp.Expr | None) -> sp.Expr:
    """A number between two others that is easy to check by hand."""
    ends = [
        Fraction(*map(int, probes.rational(end).as_numer_denom())) for end in (low, high) if end is not None
    ]
    for scale in (1, 2, 10, 100, 10**4, 10**8):
        near = {Fraction(floor(end * scale) + step, scale) for end in ends for step in (-1, 0, 1, 2)}
        for each in sorted({Fraction(0), *near}, key=lambda each: (abs(each), -each)):
            if (low is None or each > ends[0]) and (high is None or each < ends[-1]):
                if _is_between(number := sp.Rational(each.numerator, each.denominator), low, high):
                    return number
    if low is None:
        return -1 - 2 * abs(probes.rational(high))
    return 1 + 2 * abs(probes.rational(low)) if high is None else (low + high) / 2


def _is_between(number: sp.Expr, low: sp.Expr | None, high: sp.Expr | None) -> bool:
    gaps = (minus(b, a) for a, b in ((low, number), (number, high)) if a is not None and b is not None)
    return all(probes.sign(gap) > 0 for gap in gaps)


def along(problem: Problem, x: sp.Symbol, fixed: probes.At) -> Finding:
    """Compare the conditions as x moves and the other variables stay fixed."""
    conditions = (problem.first, problem.second, problem.given)
    if problem.real:
        line = cuts(conditions, x, fixed)
        trials, complete = line.trials(x), line.complete
    else:
        trials, complete = _complex_trials(conditions, x, fixed)
    witnesses, admitted, solved = [], False, False
    for number in sorted(trials, key=_size):
        at = {**fixed, x: number}
        try:
            truths = problem.examine(at)
        except Failure:
            complete = False
            continue
        admitted |= truths is not None
        solved |= truths is not None and Truth.TRUE in truths
        if witness := witness_of(at, truths):
            witnesses.append(witness)
    if witnesses or not (complete and admitted):
        return Finding(tuple(witnesses))
    return Finding(argument="they agree at and between all their roots", empty=not solved)


def _size(number: sp.Expr) -> tuple[sp.Rational, bool]:
    """Small numbers first, and of two the positive one."""
    with suppress(Failure):
        near = probes.rational(number).limit_denominator(10**9)
        return abs(near), bool(near < 0)
    return sp.oo, False


def _complex_trials(
    conditions: tuple[Condition, ...], z: sp.Symbol, fixed: probes.At
) -> tuple[list[sp.Expr], bool]:
    """Equations in rational functions are the same at all points but their zeros and poles."""
    trials = [sp.Rational(314159, 271828), sp.Rational(-1618, 1001) + sp.I * sp.Rational(577, 1414)]
    complete = not z.is_integer
    for comparison in (*comparisons(*conditions), *domain(*conditions, real=False)):
        try:
            gap = tidy(comparison.gap, fixed)
            complete &= comparison.operator in ("==", "!=") or not gap.has(z)
            trials += complex_roots(gap, z)
        except Failure:
            complete = False
    spare = () if complete else (*_SPARE, sp.I, -sp.I)
    return list(dict.fromkeys((*trials, *spare))), complete


@dataclass(frozen=True)
class Piece:
    """An interval of solutions, or a single one. None stands for no end."""

    low: sp.Expr | None
    high: sp.Expr | None
    has_low: bool
    has_high: bool


def pieces(condition: Condition, x: sp.Symbol) -> list[Piece]:
    """The solutions of a condition on one real variable, in increasing order. Raises Unsure."""
    line = cuts([condition], x, {})
    if not line.complete or line.periodic:
        raise Unsure
    ends = (None, *line.points, None)
    cells = []
    for (low, high), inside in zip(pairwise(ends), line.between(), strict=True):
        cells.append((Piece(low, high, False, False), inside))
        if high is not None:
            cells.append((Piece(high, high, True, True), high))
    found: list[Piece] = []
    joined = False
    for cell, trial in cells:
        holds = truth(condition, {x: trial}) is Truth.TRUE
        if holds and joined:
            found[-1] = Piece(found[-1].low, cell.high, found[-1].has_low, cell.has_high)
        elif holds:
            found.append(cell)
        joined = holds
    return found


def intervals(condition: Condition, x: sp.Symbol) -> list[Piece] | None:
    """As `pieces`, but None where they are not all known or go on for ever."""
    with suppress(Failure):
        return pieces(condition, x)
    return None
