"""Which points a claim is tried at, and what they add up to."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import cycle, islice, product

import sympy as sp
from flint import fmpq

from stepcheck.claims import INEQUALITIES, LOGICAL, Relation
from stepcheck.engine.algebra.derivatives import derivative
from stepcheck.engine.comparison import BITS, Comparison, Missing, Observation, Status
from stepcheck.engine.evaluation import Point, Slot, name_of
from stepcheck.engine.evaluation.matrix_values import as_matrix
from stepcheck.engine.evaluation.sizes import is_astronomical
from stepcheck.engine.evaluation.values import Failure, Infinity, Unsupported, is_real, log2
from stepcheck.engine.problem import Problem
from stepcheck.engine.sampling.domains import number
from stepcheck.engine.sampling.sampler import Sampler
from stepcheck.engine.sampling.space import scalars
from stepcheck.engine.sampling.styles import Style

_FIRST = (
    Style.PLAIN,
    Style.PLAIN,
    Style.PLAIN_SIGNED,
    Style.POSITIVE,
    Style.UNIT,
    Style.SIGNED,
    Style.NEGATIVE,
)
_MORE = (Style.POSITIVE, Style.SIGNED, Style.UNIT, Style.SIGNED, Style.PLAIN_SIGNED, Style.EXTREME)
_EXPONENTS = (fmpq(2), fmpq(1, 2), fmpq(-1), fmpq(3), fmpq(3, 2), fmpq(-2))
_ENOUGH = 4
"""Fewer agreeing points than this do not count as a test, unless there are no others."""


class SpotChecks:
    """Stops at the first failure. Every count here is fixed, so that time plays no part in the result."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.comparison = problem, Comparison(problem)
        self.counts: Counter[Status] = Counter()
        self.failure: Observation | None = None
        self.agreements: list[Observation] = []
        self.outside: list[Observation] = []
        self.sampler = problem.sampler
        """The one that drew the latest point."""
        self._seen: set[object] = set()
        self._first: Point | None = None

    @property
    def is_test(self) -> bool:
        """Whether the agreement is broad enough to be called a test."""
        agreed = self.counts[Status.AGREES]
        if self.problem.claim.relation in LOGICAL and agreed:
            agreed += self.counts[Status.CONSISTENT]
        return agreed >= _ENOUGH or 0 < agreed == self.counts.total()

    def first_round(self) -> None:
        """What every claim gets, proved or not."""
        slow = self.problem.is_slow
        self._try(self._drawn(self.sampler, _FIRST[1:6] if slow else _FIRST))
        if not self.is_test and not self.problem.is_closed:
            self._try(self._where(_realness(self.comparison), 8))
            self._try(self._drawn(self.sampler, [Style.UNIT, Style.POSITIVE] * 2 if slow else _MORE))
        self._try(self._special(self._base, 3 if slow else 40))
        if not slow:
            self._try(self._drawn(self.problem.sampler, [Style.EXTREME] * 4 + [Style.SIGNED] * 3))

    def second_round(self) -> None:
        """What a claim gets before it is left at `tested`."""
        problem, slow = self.problem, self.problem.is_slow
        if problem.claim.relation in LOGICAL:
            for conditions in _regions(self.comparison.lhs, self.comparison.rhs):
                self._try(self._where(conditions, 6))
        self._try(
            self._drawn(problem.sampler, islice(cycle(_MORE[:5] if slow else _MORE), 6 if slow else 60))
        )
        for seen in self.agreements[1:2] if slow else self.agreements[1:40:13]:
            self._try(self._special(seen.point, 6 if slow else 120))
        self._try(self._at_literals())
        if not slow:
            self._try(self._with_simple_exponents())
        if problem.claim.relation in INEQUALITIES and not slow and not problem.is_abstract:
            for _ in range(3):
                self._try(self._towards_least_margin())
        if problem.claim.relation in (*LOGICAL, Relation.NE, Relation.LT, Relation.GT) and not slow:
            self._try(self._at_crossings())
        for seen in self.agreements[:1] + self.agreements[3:4]:
            if seen.digits is not None and not seen.estimated and self.failure is None:
                self._note(self.comparison.at(seen.point.moved({}), 32 * BITS), count=False)

    def try_hint(self, values: dict[sp.Basic, sp.Rational]) -> None:
        """Try a point that a solver suggests."""
        self.sampler = self.problem.sampler
        slots = {Slot(symbol.name): number(value) for symbol, value in values.items()}
        if (point := self.sampler.point(Style.PLAIN, slots)) is not None:
            self._try([point])

    @property
    def _base(self) -> Point | None:
        return self.agreements[0].point if self.agreements else self._first

    def _drawn(self, sampler: Sampler, styles: Iterable[Style]) -> Iterator[Point]:
        self.sampler, misses = sampler, 0
        for style in styles:
            if (point := sampler.point(style)) is not None:
                yield point
                if not point.values and len(sampler.space.branches) == 1:
                    return
            elif (misses := misses + 1) > 4 and self._first is None:
                return

    def _where(self, conditions: list[sp.Basic], count: int) -> Iterator[Point]:
        if conditions:
            with suppress(Unsupported):
                yield from self._drawn(self.problem.sampler_given(conditions), islice(cycle(_FIRST), count))

    def _special(self, base: Point | None, count: int) -> Iterator[Point]:
        self.sampler = sampler = self.problem.sampler
        if base is not None and sampler.space.owns(base):
            sides = sp.Tuple(self.comparison.lhs, self.comparison.rhs)
            if self.problem.claim.relation not in (*LOGICAL, Relation.EQ) and not self.problem.is_slow:
                sides += (sp.Eq(*sides, evaluate=False),) if not self.comparison.lhs.is_Matrix else ()
            yield from islice(sampler.boundaries(base), count)
            yield from islice(
                sampler.around_breakpoints(base, sides, closely=not self.problem.is_slow), count
            )

    def _at_literals(self) -> Iterator[Point]:
        """A number in the claim hints at the scale on which something happens."""
        self.sampler, base = self.problem.sampler, self._base
        sizes = {sp.Integer(max(abs(n.p), n.q)) for n in self.problem.sides.atoms(sp.Rational)}
        literals = sorted((n for n in sizes if n > 6), reverse=True)
        if base is not None and self.sampler.space.owns(base) and not self.problem.is_slow:
            values = [
                number(n) * k + fmpq(shift)
                for n in literals[:3]
                for k, shift in ((1, 0), (1, 1), (-1, -1), (3, 0))
            ]
            yield from islice(self.sampler.along_each(base, values), 48)

    def _with_simple_exponents(self) -> Iterator[Point]:
        """A power of a negative number is real only for special exponents, which chance does not find."""
        self.sampler = sampler = self.problem.sampler
        powers = sp.Tuple(self.comparison.lhs, self.comparison.rhs).atoms(sp.Pow)
        exponents = sp.Tuple(
            *(each.exp for each in powers if not each.base.is_nonnegative and each.base is not sp.E)
        )
        slots = [Slot(name) for name in map(name_of, scalars(exponents)) if name in sampler.space.symbols][:3]
        for values in product(_EXPONENTS[: 7 - len(slots)], repeat=len(slots)) if slots else ():
            chosen = dict(zip(slots, values, strict=True))
            if all(sampler.space.allows(slot, value) for slot, value in chosen.items()):
                yield from filter(
                    None, (sampler.point(s, chosen) for s in (Style.NEGATIVE, Style.PLAIN_SIGNED))
                )

    def _towards_least_margin(self) -> Iterator[Point]:
        """Stationary points of the gap, from where an inequality comes closest to failing."""
        self.sampler = self.problem.sampler
        own = [seen for seen in self.agreements if self.sampler.space.owns(seen.point)]
        lhs, rhs = self.comparison.lhs, self.comparison.rhs
        if own and not (lhs.is_Matrix or rhs.is_Matrix or is_astronomical(sp.Tuple(lhs, rhs))):
            slopes = [derivative(lhs - rhs, x) for x in scalars(lhs - rhs)]
            level = sp.Tuple(*(sp.Eq(slope, 0, evaluate=False) for slope in slopes))
            with suppress(Unsupported):
                yield from islice(
                    self.sampler.around_breakpoints(min(own, key=_margin).point, level, closely=False), 60
                )

    def _at_crossings(self) -> Iterator[Point]:
        """Irrational points at which the two sides of a comparison meet."""
        self.sampler, base = self.problem.sampler, self._base
        sides = sp.Tuple(self.comparison.lhs, self.comparison.rhs)
        if base is not None and self.sampler.space.owns(base) and not sides.has(sp.MatrixExpr):
            whole = sides if self.problem.claim.relation in LOGICAL else sp.Eq(*sides, evaluate=False)
            yield from islice(self.sampler.at_irrational_breakpoints(base, whole), 40)

    def _try(self, points: Iterable[Point]) -> None:
        if self.failure is not None:
            return
        for point in points:
            self._first = self._first or point
            key = (id(point.definitions), str(point.values))
            if key not in self._seen or self.problem.is_abstract:
                self._seen.add(key)
                self._note(self.comparison.at(point))
            if self.failure is not None:
                return

    def _note(self, seen: Observation, *, count: bool = True) -> None:
        if not self.sampler.space.in_range(seen.point) and self.problem.claim.remainder is None:
            return
        self.counts[seen.status] += count
        if seen.status is Status.DIFFERS:
            self.failure = seen
        elif seen.status is Status.AGREES and count:
            self.agreements.append(seen)
        elif seen.status is Status.OUTSIDE:
            self.outside.append(seen)

    def sizes(self) -> dict[str, list[int]]:
        """The values that each size took where the claim agreed."""
        space = self.problem.sampler.space
        slots = [Slot(name_of(each)) for name, each in space.symbols.items() if space.domains[name].size]
        return {
            slot.name: sorted(
                {int(seen.point.values[slot]) for seen in self.agreements if slot in seen.point.values}
            )
            for slot in slots
        }


def _margin(seen: Observation) -> float:
    try:
        return log2(seen.lhs - seen.rhs)
    except Failure:
        return math.inf


def lacks_value(value: object) -> bool:
    """Whether a side is missing or not real."""
    if isinstance(value, Missing | Infinity) or value is None:
        return True
    return not all(map(is_real, as_matrix(value).entries))


def _realness(comparison: Comparison) -> list[sp.Basic]:
    """Conditions under which the roots and logarithms in the sides are real."""
    sides = sp.Tuple(comparison.lhs, comparison.rhs)
    roots = [each.base for each in sides.atoms(sp.Pow) if not each.exp.is_integer]
    arcs = [1 - each.args[0] ** 2 for each in sides.atoms(sp.asin, sp.acos, sp.atanh)]
    needed = {*roots, *arcs, *(each.args[0] for each in sides.atoms(sp.log))}
    free = [each for each in needed if each.free_symbols and each.free_symbols <= sides.free_symbols]
    return [sp.Gt(each, 0, evaluate=False) for each in sorted(free, key=str) if not each.is_Matrix]


def _regions(lhs: sp.Basic, rhs: sp.Basic) -> Iterator[list[sp.Basic]]:
    """Where either condition is true, and the border of each of their parts: chance finds neither."""
    for side in (lhs, rhs):
        if len(side.atoms(sp.Rel)) <= 10:
            for case in sorted(sp.Or.make_args(sp.to_dnf(side)), key=str)[:8]:
                yield [] if case in (sp.true, sp.false) else sorted(sp.And.make_args(case), key=str)
    for part in sorted(sp.Tuple(lhs, rhs).atoms(sp.Rel), key=str)[:8]:
        if not isinstance(part, sp.Eq):
            yield [sp.Eq(part.lhs, part.rhs, evaluate=False)]
