"""Which points a claim is tried at, and what they add up to."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import cycle, islice

import sympy as sp

from stepcheck.claims import LOGICAL, Relation
from stepcheck.engine import probes
from stepcheck.engine.comparison import BITS, DELICATE_BITS, Comparison, Missing, Observation, Status
from stepcheck.engine.evaluation import Point, Slot, name_of
from stepcheck.engine.evaluation.breakpoints import irrational_parts
from stepcheck.engine.evaluation.matrix_values import as_matrix
from stepcheck.engine.evaluation.point import BITS_PER_EFFORT
from stepcheck.engine.evaluation.values import Infinity, Unsupported, is_real, is_zero
from stepcheck.engine.problem import Problem
from stepcheck.engine.sampling.domains import number
from stepcheck.engine.sampling.sampler import Sampler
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
        self.examples = 0
        """How many points a search by Hypothesis has tried, besides those counted here."""
        self.too_coarse = False
        """Set if the claim's numbers are finer than the estimates that agree with it."""
        self.patience = 4
        """How often in a row the search for a point may fail, before any has been found in its region."""
        self._seen: set[object] = set()
        self._first: Point | None = None
        self._has_looked_far = False

    @property
    def is_test(self) -> bool:
        """Whether the agreement is broad enough to be called a test."""
        if self.too_coarse or self._agrees_only_at_zero:
            return False
        agreed = self.counts[Status.AGREES]
        if self.problem.claim.relation in LOGICAL and agreed:
            agreed += self.counts[Status.CONSISTENT]
        return agreed >= _ENOUGH or 0 < agreed == self.counts.total()

    @property
    def _agrees_only_at_zero(self) -> bool:
        """A side that is not real may still be so where a factor vanishes, which shows nothing."""
        constant = any(side.is_Number for side in (self.problem.lhs, self.problem.rhs))
        one_sided = any(lacks_value(seen.lhs) != lacks_value(seen.rhs) for seen in self.outside)
        return one_sided and not constant and all(is_zero(seen.lhs) for seen in self.agreements)

    def first_round(self, *, far: bool = True) -> None:
        """What every claim gets, proved or not. Without `far`, `far_points` is left for later."""
        slow = self.problem.is_slow
        self._try(self._drawn(self.sampler, _FIRST[1:6] if slow else _FIRST))
        if not self.is_test and not self.problem.is_closed:
            self._try(self._where(probes.realness(self.comparison), 8))
            self._try(self._drawn(self.sampler, [Style.UNIT, Style.POSITIVE] * 2 if slow else _MORE))
        self._try(self._special(self._base, 3 if slow else 40))
        if far or not self.is_test:
            self.far_points()

    def two_points(self) -> None:
        """In the place of both rounds, where each point is too dear for more."""
        self._try(self._drawn(self.sampler, (Style.POSITIVE, Style.PLAIN)))

    def far_points(self) -> None:
        if not (self.problem.is_slow or self._has_looked_far):
            self._has_looked_far = True
            self._try(self._drawn(self.problem.sampler, [Style.EXTREME] * 4 + [Style.SIGNED] * 3))

    def second_round(self, *, thorough: bool = True) -> None:
        """What a claim gets before it is left at `tested`. If `thorough`, breakpoints are sought thrice."""
        problem, slow = self.problem, self.problem.is_slow
        if problem.claim.relation in LOGICAL:
            for conditions in probes.regions(self.comparison.lhs, self.comparison.rhs):
                self._try(self._where(conditions, 6))
        self._try(
            self._drawn(problem.sampler, islice(cycle(_MORE[:5] if slow else _MORE), 6 if slow else 60))
        )
        for seen in self.agreements[1:2] if slow or not thorough else self.agreements[1:40:13]:
            self._try(self._special(seen.point, 6 if slow else 120))
        own = [seen for seen in self.agreements if problem.sampler.space.owns(seen.point)]
        base = own[0].point if own else self._first
        if base is not None and problem.sampler.space.owns(base):
            for probe in probes.PROBES:
                self._try(self._own(probe(self.comparison, base, own)))
        for conditions in probes.exact_borders(self.comparison) if self.failure is None else ():
            self._try(self._where(conditions, 2))
        for seen in self.agreements[:1] + self.agreements[3:4]:
            if seen.digits is not None and not seen.estimated and self.failure is None:
                self._note(self.comparison.at(seen.point.moved({}), 32 * BITS), count=False)

    def closer_look(self) -> None:
        """Where the claim has long numbers in it, make one estimate again with digits enough to see them."""
        length = self.problem.literal_bits
        estimates = [seen for seen in self.agreements if seen.estimated]
        if length <= DELICATE_BITS or not estimates or self.failure is not None or not self.problem.is_slow:
            return
        self.too_coarse = True
        self.sampler = self.problem.sampler
        seen = self.comparison.at(estimates[0].point.moved({}), effort=min(length, 440) // BITS_PER_EFFORT)
        self._note(seen, count=False)
        self.too_coarse = seen.status is not Status.AGREES or (seen.digits or math.inf) < length * math.log10(
            2
        )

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
        self.sampler, misses, found = sampler, 0, sampler is self.problem.sampler and self._first is not None
        for style in styles:
            if (point := sampler.point(style)) is not None:
                found = True
                yield point
                if not point.values and len(sampler.space.branches) == 1:
                    return
            elif (misses := misses + 1) > self.patience and not found:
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
            if not (self.problem.has_corners or self.problem.is_slow):
                sides = sp.Tuple(*irrational_parts(sides))  # An identity holds on both sides of a pole.
            yield from islice(sampler.boundaries(base), count)
            yield from islice(
                sampler.around_breakpoints(base, sides, closely=not self.problem.is_slow), count
            )

    def _own(self, points: Iterable[Point]) -> Iterator[Point]:
        self.sampler = self.problem.sampler
        yield from points

    def _try(self, points: Iterable[Point]) -> None:
        if self.failure is not None:
            return
        for point in points:
            self._first = self._first or point
            key = (
                None
                if self.problem.is_abstract
                else (id(point.definitions), *map(str, point.values.values()))
            )
            if key is None or key not in self._seen:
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


def lacks_value(value: object) -> bool:
    """Whether a side is missing or not real."""
    if isinstance(value, Missing | Infinity) or value is None:
        return True
    return not all(map(is_real, as_matrix(value).entries))
