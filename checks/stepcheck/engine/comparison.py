"""Whether a claim's relation holds at one point."""

from __future__ import annotations

import math
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto

import sympy as sp
from flint import fmpq

from stepcheck.claims import LOGICAL, Relation
from stepcheck.engine.evaluation import Evaluator, Point, Slot, evaluator, name_of
from stepcheck.engine.evaluation.conditions import SIGNS, entry_pairs, relates
from stepcheck.engine.evaluation.limits import approach
from stepcheck.engine.evaluation.matrix_values import Matrix, as_matrix
from stepcheck.engine.evaluation.values import (
    HALF,
    ONE,
    Diverges,
    Failure,
    Infinity,
    NoValue,
    Unsure,
    Value,
    ball,
    is_real,
    is_zero,
    log2,
    midpoint,
    precision,
)
from stepcheck.engine.problem import Problem

BITS = 512
DELICATE_BITS = 56
"""A number longer than this may matter to a claim by less than an ordinary estimate can see."""
_ENOUGH_DIGITS, _ENOUGH_ESTIMATED_DIGITS = 30, 10


class Status(Enum):
    AGREES = auto()
    CONSISTENT = auto()
    """Nothing is against the claim, but little is for it: few digits, or a premise that is false."""
    DIFFERS = auto()
    OUTSIDE = auto()
    """A side has no value, or no real one, so the claim says nothing here."""
    UNSURE = auto()


class Missing(Enum):
    NO_VALUE = "no value"
    DIVERGES = "does not converge"


@dataclass(frozen=True)
class Observation:
    status: Status
    point: Point
    lhs: Value = None
    rhs: Value = None
    digits: int | None = None
    """To how many digits the sides agree; None if the comparison was exact."""
    estimated: bool = False
    excess: Value = None
    """What shows a failure that the two values do not: a tiny gap, or the limit of a remainder."""

    def confirms(self, other: Observation) -> bool:
        return _may_equal(self.lhs, other.lhs) and _may_equal(self.rhs, other.rhs)


class Comparison:
    """Raises Unsupported if the evaluator does not know the claim's notation."""

    def __init__(self, problem: Problem, lhs: sp.Basic | None = None, rhs: sp.Basic | None = None) -> None:
        self.problem, self.relation = problem, problem.claim.relation
        self.lhs, self.rhs = problem.lhs if lhs is None else lhs, problem.rhs if rhs is None else rhs
        self.sides = evaluator(self.lhs), evaluator(self.rhs)
        if (remainder := problem.claim.remainder) is not None:
            evaluator(remainder.size)  # An unknown size gets no model, since nearly any would do as a bound.

    def at(self, point: Point, bits: int = BITS, *, confirm: bool = True, effort: int = 0) -> Observation:
        """Raise the precision until the balls decide. An estimate must fail twice, at two precisions."""
        bits += 2 * self.problem.literal_bits
        for factor in (1, 4, 16):
            seen = self._once(point, bits * factor, effort)
            if (
                seen.estimated
                or seen.status not in (Status.UNSURE, Status.CONSISTENT)
                or self.relation in LOGICAL
            ):
                break
        if seen.status is Status.DIFFERS and seen.estimated and confirm:
            again = self._once(point, 2 * bits, effort + 1)
            confirmed = again.status is Status.DIFFERS and again.confirms(seen)
            return again if confirmed else Observation(Status.UNSURE, point)
        return seen

    def _once(self, point: Point, bits: int, effort: int) -> Observation:
        point.effort, point.estimated = effort, False
        with precision(bits):
            try:
                seen = self._remainder(point) if self.relation is Relation.ORDER else self._values(point)
            except Failure as failure:
                seen = Observation(Status.UNSURE if isinstance(failure, Unsure) else Status.OUTSIDE, point)
        return replace(seen, estimated=True) if point.estimated else seen

    def _values(self, point: Point) -> Observation:
        left, right = (value_of(side, point) for side in self.sides)
        if point.estimated and self._is_delicate(point):
            if any(value is Missing.DIVERGES or isinstance(value, Infinity) for value in (left, right)):
                raise Unsure
        if (status := self._irregular(left, right)) is not None:
            return Observation(status, point, left, right)
        if self.relation in LOGICAL:
            fails = left != right if self.relation is Relation.IFF else left and not right
            status = Status.DIFFERS if fails else Status.AGREES if left else Status.CONSISTENT
            return Observation(status, point, left, right)
        if self.relation is Relation.EQ:
            return self._equality(point, left, right)
        holds = (
            self._rounds(point, left, right)
            if self.relation is Relation.ROUNDS_TO
            else self._order(point, left, right)
        )
        return Observation(Status.AGREES if holds else Status.DIFFERS, point, left, right)

    def _is_delicate(self, point: Point) -> bool:
        """With long numbers in it, a claim may converge by a margin that estimates cannot see."""
        lengths = [value.height_bits() for value in point.values.values() if type(value) is fmpq]
        return any(length > DELICATE_BITS for length in (self.problem.literal_bits, *lengths))

    def _irregular(self, left: Value, right: Value) -> Status | None:
        """The status where a side is missing, infinite or not real; None if the two can be compared."""
        problem, claim = self.problem, self.problem.claim
        missing = [value for value in (left, right) if isinstance(value, Missing)]
        computed = [
            value
            for value, side in ((left, self.lhs), (right, self.rhs))
            if value is Missing.DIVERGES
            or (isinstance(value, Infinity) and side.has(sp.Sum, sp.Product, sp.Integral))
        ]
        if computed and problem.models:
            # The model is at fault: the claim is about functions for which these converge.
            return Status.OUTSIDE
        said_to_diverge = len(computed) == 1 and isinstance(left, Infinity) and isinstance(right, Infinity)
        if computed and claim.convergent_only and not problem.is_closed and not said_to_diverge:
            return Status.OUTSIDE
        if missing:
            nowhere = problem.is_closed or self.lhs.has(sp.zoo, sp.nan) or self.rhs.has(sp.zoo, sp.nan)
            decisive = len(missing) == 1 and (nowhere or missing[0] is Missing.DIVERGES)
            return Status.DIFFERS if decisive and self.relation is Relation.EQ else Status.OUTSIDE
        real = [all(map(is_real, as_matrix(value).entries)) for value in (left, right)]
        if all(real) or (self.relation in (Relation.EQ, Relation.NE) and problem.is_complex):
            return None
        comparable = self.relation in (Relation.EQ, Relation.ROUNDS_TO) and not claim.real_only
        return None if comparable and (any(real) or problem.is_closed) else Status.OUTSIDE

    def _equality(self, point: Point, left: Value, right: Value) -> Observation:
        pairs = entry_pairs(left, right)
        lone = [value for value in (left, right) if not isinstance(value, Matrix)]
        if pairs is None or (len(pairs) > 1 and lone and not is_zero(lone[0])):
            return Observation(Status.DIFFERS, point, left, right)
        if not all(_may_equal(a, b) for a, b in pairs):
            return Observation(Status.DIFFERS, point, left, right)
        digits = min((d for a, b in pairs if (d := _digits(a, b)) is not None), default=None)
        if digits is not None and (gap := self._hidden_gap(point)) is not None:
            return Observation(Status.DIFFERS, point, left, right, excess=gap)
        if digits is not None and point.estimated:
            digits = min(digits, 2 * _ENOUGH_DIGITS * (1 + point.effort))
        enough = digits is None or digits >= (_ENOUGH_ESTIMATED_DIGITS if point.estimated else _ENOUGH_DIGITS)
        status = Status.AGREES if enough else Status.CONSISTENT if (digits or 0) > 0 else Status.UNSURE
        return Observation(status, point, left, right, digits)

    def _hidden_gap(self, point: Point) -> Value:
        """The gap once the terms that both sides share are gone, since they may drown it."""
        left, right = (Counter(sp.Add.make_args(side)) for side in (self.lhs, self.rhs))
        if left & right and left != right and not (self.lhs.is_Matrix or self.rhs.is_Matrix):
            with suppress(Failure):
                a, b = (
                    sum((evaluator(t)(point) for t in own.elements()), ONE - 1)
                    for own in (left - right, right - left)
                )
                if not _may_equal(a, b):
                    return a - b
        return None

    def _order(self, point: Point, left: Value, right: Value) -> bool:
        operator = self.relation.value
        try:
            return relates(left, operator, right)
        except Unsure:
            if (
                not isinstance(left, Matrix)
                and point.ties is not None
                and point.ties(self.lhs - self.rhs, point)
            ):
                return 0 in SIGNS[operator]
            pairs = entry_pairs(left, right) or []
            close = all(
                not _may_equal(a, b) or (_digits(a, b) or math.inf) >= _ENOUGH_ESTIMATED_DIGITS
                for a, b in pairs
            )
            if 0 in SIGNS[operator] and close and not self.problem.is_one_point:
                return True
            raise

    def _rounds(self, point: Point, left: Value, right: Value) -> bool:
        if entry_pairs(left, right) is None or isinstance(left, Matrix) != isinstance(right, Matrix):
            return False
        return relates(
            as_matrix(left - right).map(abs), "<=", evaluator(self.problem.claim.unit)(point) * HALF
        )

    def _remainder(self, point: Point) -> Observation:
        """Follow the gap over the stated size to the point of expansion, from each side allowed."""
        remainder = self.problem.claim.remainder
        assert remainder is not None
        name, size, target = (
            name_of(remainder.variable),
            evaluator(remainder.size),
            evaluator(remainder.point),
        )
        centre, domain = target(point), self.problem.sampler.space.domains[name]
        if not isinstance(centre, Infinity) and not is_real(centre):
            raise NoValue

        def ratio(there: Point) -> Value:
            gap = as_matrix(self.sides[0](there) - self.sides[1](there))
            if not all(map(is_real, gap.entries)) and not self.problem.is_complex:
                raise NoValue
            return sum(abs(entry) for entry in gap.entries) / abs(ball(size(there)))

        def damped(there: Point) -> Value:
            x = ball(there.scope[name])
            return ratio(there) * abs(1 / x if isinstance(centre, Infinity) else x - centre).root(4)

        status = Status.OUTSIDE
        for side in [1] if isinstance(centre, Infinity) else [1, -1]:
            near = (
                fmpq(100 * centre.sign)
                if isinstance(centre, Infinity)
                else midpoint(centre) + fmpq(side, 100)
            )
            if (
                near not in domain
                and not isinstance(centre, Infinity)
                and centre in (domain.low, domain.high)
            ):
                continue
            try:
                limit = approach(point, ratio, name, target, side, whole=domain.integer)
                fails = isinstance(limit, Infinity) or (remainder.little and not limit.contains(0))
            except Diverges:
                limit, fails = Missing.DIVERGES, remainder.little
                if not fails and not _may_equal(
                    approach(point, damped, name, target, side, whole=domain.integer), ONE - 1
                ):
                    raise Unsure from None
            except NoValue:
                continue
            if fails:
                shown = point.moved({Slot(name): near})
                left, right = (value_of(each, shown) for each in self.sides)
                return Observation(Status.DIFFERS, shown, left, right, excess=limit)
            vague = remainder.little and log2(limit) > -30
            status = Status.CONSISTENT if vague or status is Status.CONSISTENT else Status.AGREES
        return Observation(status, point)


def value_of(side: Evaluator, point: Point) -> Value:
    try:
        return side(point)
    except Diverges:
        return Missing.DIVERGES
    except NoValue:
        return Missing.NO_VALUE


def _may_equal(a: Value, b: Value) -> bool:
    if isinstance(a, Matrix) or isinstance(b, Matrix):
        pairs = entry_pairs(a, b)
        return pairs is not None and all(_may_equal(x, y) for x, y in pairs)
    if isinstance(a, Infinity) or isinstance(b, Infinity):
        return bool(getattr(a, "sign", 0) == getattr(b, "sign", 0))
    if isinstance(a, Missing | bool) or isinstance(b, Missing | bool):
        return a is b
    gap = a - b
    return bool(gap == 0 if type(gap) is fmpq else gap.contains(0))


def _digits(a: Value, b: Value) -> int | None:
    """To how many digits two overlapping values are known to agree; None if they are equal."""
    if isinstance(a, Infinity) or is_zero(a - b):
        return None
    sizes = [log2(value) for value in (a, b) if not ball(value).contains(0)]
    return int(max(-1.0, min((max(sizes, default=0.0) - log2(a - b)) * math.log10(2), 9999)))
