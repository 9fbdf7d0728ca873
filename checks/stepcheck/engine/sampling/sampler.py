"""Finding admissible points: at random, on boundaries, and on both sides of each breakpoint."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from flint import ctx, fmpq

from stepcheck.engine.evaluation import Point, Slot, evaluator
from stepcheck.engine.evaluation.breakpoints import critical, line_grid, zeros
from stepcheck.engine.evaluation.columns import names_in
from stepcheck.engine.evaluation.values import ONE, ZERO, Failure, Value, log2, midpoint
from stepcheck.engine.sampling.equations import meet
from stepcheck.engine.sampling.models import COEFFICIENT
from stepcheck.engine.sampling.space import Space
from stepcheck.engine.sampling.styles import Style, draw
from stepcheck.nodes import Moment
from stepcheck.subexpressions import has_part

_NUDGE = fmpq(1, 10**9)
_Root = tuple[Value, Value]
"""A zero, and a fraction at or very near it if there is one."""


class Candidate(NamedTuple):
    """A value in range for each variable, which may still break the conditions that couple them."""

    values: tuple[tuple[str, Value], ...]
    turn: int
    """It chooses among the solutions of equations, and seeds entries and distributions."""


class Sampler:
    def __init__(self, space: Space, seed: int, literal_bits: int) -> None:
        self.space, self.seed, self.literal_bits = space, seed, literal_bits
        self._positions = {name: i for i, name in enumerate(space.symbols) if name not in space.random}
        self._turn = 0
        self._zeros: dict[object, list[_Root]] = {}

    def free(self, point: Point) -> list[Slot]:
        """The scalar variables that can be moved at will."""
        return [Slot(name) for name in self._positions if name not in point.definitions]

    def point(self, style: Style, values: dict[Slot, Value] | None = None) -> Point | None:
        """A new admissible point, if a few tries find one."""
        for attempt in range(3 * max(1, len(self.space.branches) // 2)):
            turn, self._turn = self._turn, self._turn + 1
            point = self._drawn(style, turn, values or {})
            if found := self.settled(point) or (None if values else self._mended(point, turn)):
                return found
            if attempt == 1 and style is not Style.EXTREME:
                style = Style.UNIT if turn % 2 else Style.SIGNED
        return None

    def near(self, candidate: Candidate) -> Point | None:
        """An admissible point that keeps what it can of the values. It depends on nothing else."""
        style = (Style.SIGNED, Style.POSITIVE, Style.PLAIN_SIGNED, Style.UNIT)[candidate.turn // 2 % 4]
        point = self._drawn(style, candidate.turn, {Slot(name): value for name, value in candidate.values})
        if not self.space.in_range(point):
            return None
        return self.settled(point) or self._mended(point, candidate.turn)

    def _drawn(self, style: Style, turn: int, values: dict[Slot, Value]) -> Point:
        branch = self.space.branches[turn % len(self.space.branches)]
        point = Point(self._source(style, turn), random=self.space.random, definitions=branch.definitions)
        point.literal_bits = self.literal_bits
        for slot in self.free(point):
            point.values[slot] = values[slot] if slot in values else point.draw(slot)
        return point

    def _source(self, style: Style, turn: int) -> Callable[[Slot], Value]:
        positions, domains, seed = self._positions, self.space.domains, self.seed
        drawn: dict[Slot, Value] = {}  # For all the points that are moved from one.

        def source(slot: Slot) -> Value:
            if (value := drawn.get(slot)) is None:
                position = None if slot.indices else positions.get(slot.name)
                mild = Style.SIGNED if style is Style.EXTREME and COEFFICIENT in slot.name else style
                value = drawn[slot] = draw(slot, domains[slot.name], mild, position, turn, seed)
            return value

        return source

    def settled(self, point: Point) -> Point | None:
        """The point, with entries adjusted to the unsolved equations, if it is then admissible."""
        branch = self.space.branch_of(point)
        if branch.gaps:
            with suppress(Failure):
                point = meet(point, branch.gaps, self.space.allows)
        return point if self.space.admits(point) else None

    def _mended(self, point: Point, turn: int) -> Point | None:
        """Move one variable at a time to wherever it meets the most conditions."""
        branch = self.space.branch_of(point)
        marks = [mark for condition in branch.conditions for mark in critical(condition)]
        slots = [slot for slot in self.free(point) if _moves(slot, marks, point)]

        def score(candidate: Point) -> int:
            met = 0
            for test in branch.tests:
                with suppress(Failure):
                    met += bool(test(candidate))
            return met

        for step in range(min(3 * len(slots), 12)):
            slot = slots[(turn + step) % len(slots)]
            cuts = self._cuts(point, slot, marks)
            options = [v for v in self._between(slot, cuts, point.values[slot]) if self.space.allows(slot, v)]
            options = options[turn % max(1, len(options)) :] + options
            point = max([*(point.moved({slot: value}) for value in options), point], key=score)
            if (found := self.settled(point)) is not None:
                return found
        return None

    def _cuts(self, point: Point, slot: Slot, marks: Sequence[sp.Expr]) -> list[Value]:
        """The values of one variable at which any mark is zero, exact or nearly so."""
        found = {
            (int(v.p), int(v.q)): v for _, v in self._roots(point, slot, marks, dips=True) if v is not None
        }
        return sorted(found.values())

    def _roots(self, point: Point, slot: Slot, marks: Sequence[sp.Expr], *, dips: bool) -> Iterator[_Root]:
        for mark in marks:
            if _moves(slot, [mark], point) and not _is_slow(mark, point):
                if (others := _other_values(mark, point, slot)) is not None:
                    yield from _roots_given(mark, slot, others, dips, ctx.prec)
                    continue
                if (key := (mark, slot, dips, point)) not in self._zeros:
                    self._zeros[key] = _roots_along(mark, point, slot, dips)
                yield from self._zeros[key]

    def _between(self, slot: Slot, cuts: list[Value], near: Value) -> list[Value]:
        """A value in each stretch between the cuts and the ends of the variable's range."""
        domain = self.space.domains[slot.name]
        ends = sorted({*cuts, *(end for end in (domain.low, domain.high) if end is not None)})
        if not ends:
            return []
        share = (1 + abs(near)) / (3 + 2 * abs(near) + fmpq(self._turn % 5))
        inner = [
            _simple_within(a + (b - a) * share * fmpq(2, 3), a + (b - a) * share * fmpq(4, 3))
            for a, b in pairwise(ends)
        ]
        reach = [(1 + abs(end) / 2) * share for end in (ends[0], ends[-1])]
        outer = [
            _simple_within(ends[0] - 3 * reach[0], ends[0] - reach[0]),
            _simple_within(ends[-1] + reach[1], ends[-1] + 3 * reach[1]),
        ]
        values = [outer[0], *inner, outer[1]]
        if domain.integer:
            values = [fmpq(end.floor() + shift) for end in ends for shift in (-1, 0, 1, 2)]
        return list(dict.fromkeys(values))

    def boundaries(self, base: Point) -> Iterator[Point]:
        """The point with one variable at an end of its range, at 0 or ±1, or equal to another."""
        slots = [slot for slot in self.free(base) if COEFFICIENT not in slot.name]
        domains = {slot: self.space.domains[slot.name] for slot in slots}
        ends = [(slot, end) for slot, d in domains.items() for end in (d.low, d.high) if end is not None]
        units = [(s, v) for v in (ZERO, ONE, -ONE) for s, d in domains.items() if v > 0 or not d.size]
        changes = [{slot: value} for slot, value in ends + units]
        changes += [{b: base.values[a]} for a, b in pairwise(slots)]
        yield from self.variants(base, changes)

    def around_breakpoints(self, base: Point, expr: sp.Basic, *, closely: bool) -> Iterator[Point]:
        """The point with one variable at a breakpoint, just beside one, or between two."""
        branch = self.space.branch_of(base)
        marks = [mark for each in (expr, *branch.conditions) for mark in critical(each)]
        moves = []
        for slot in self.free(base):
            domain = self.space.domains[slot.name]
            if COEFFICIENT in slot.name or not (cuts := self._cuts(base, slot, marks)):
                continue
            on = [cut for cut in cuts if closely or cut.height_bits() < 24]
            beside = [
                cut + side * _NUDGE * max(abs(cut), _NUDGE) for cut in cuts for side in (-1, 1) if closely
            ]
            values = self._between(slot, cuts, base.values[slot]) + ([] if domain.integer else on + beside)
            moves.append([{slot: v} for v in values if not (domain.size and not 0 < v < 5000)])
        # One from each variable in turn, so that a limit on their number slights none of them.
        longest = max(map(len, moves), default=0)
        yield from self.variants(base, [each[i] for i in range(longest) for each in moves if i < len(each)])

    def at_irrational_breakpoints(self, base: Point, expr: sp.Basic) -> Iterator[Point]:
        """The point with one variable on a breakpoint that only a ball can hold."""
        for slot in self.free(base):
            if self.space.domains[slot.name].integer:
                continue
            for root, _ in self._roots(base, slot, critical(expr), dips=False):
                if type(root) is not fmpq and (point := self.settled(base.moved({slot: root}))) is not None:
                    point.ties = _vanishes_within_rounding
                    yield point

    def along_each(self, base: Point, values: Sequence[Value]) -> Iterator[Point]:
        """The point with one variable at a time at each of the values."""
        domains = self.space.domains
        changes = [
            {s: v} for v in values for s in self.free(base) if not (domains[s.name].size and not 0 < v < 500)
        ]
        yield from self.variants(base, changes)

    def variants(self, base: Point, changes: list[dict[Slot, Value]]) -> Iterator[Point]:
        """The point with each of the changes that leaves it admissible."""
        seen = set()
        for change in changes:
            key = tuple(change.items())
            fresh = key not in seen and any(base.values[slot] != value for slot, value in change.items())
            seen.add(key)
            if fresh and all(self.space.allows(slot, value) for slot, value in change.items()):
                if (point := self.settled(base.moved(change))) is not None:
                    yield point


def _vanishes_within_rounding(gap: sp.Expr, point: Point) -> bool:
    """A zero that is known only as a ball cannot be shown exact, so what rests on it is an estimate."""
    point.estimated = True
    with suppress(Failure):
        return log2(evaluator(gap)(point)) < -250
    return False


def _behind(mark: sp.Expr, point: Point) -> list[sp.Basic]:
    """The mark, and the formulas of the defined variables that it depends on."""
    found, seen = [mark], set[str]()
    for each in found:
        names = names_in(each).intersection(point.definitions) - seen
        seen |= names
        found += (point.definitions[name][0] for name in names)
    return found


def _moves(slot: Slot, marks: Sequence[sp.Expr], point: Point) -> bool:
    return any(slot.name in names_in(each) for mark in marks for each in _behind(mark, point))


def _is_slow(mark: sp.Expr, point: Point) -> bool:
    """Whether a search for its zeros would take too long."""
    return any(has_part(each, sp.Integral, sp.Limit, sp.Sum, sp.Product) for each in _behind(mark, point))


def _other_values(mark: sp.Expr, point: Point, slot: Slot) -> tuple[tuple[str, int, int], ...] | None:
    """The fractions that a mark's zeros in one variable depend on, if they depend on nothing else."""
    values: list[tuple[str, Value]] = [
        (name, point.values.get(Slot(name))) for name in sorted(names_in(mark) - {slot.name})
    ]
    if any(type(value) is not fmpq for _, value in values) or mark.has(sp.Indexed, sp.MatrixSymbol, Moment):
        return None
    return tuple((name, int(value.p), int(value.q)) for name, value in values)


@lru_cache(maxsize=4096)
def _roots_given(
    mark: sp.Expr, slot: Slot, others: tuple[tuple[str, int, int], ...], dips: bool, bits: int
) -> list[_Root]:
    """Shared by all claims: most in a chapter have the same few denominators."""
    point = Point(lambda unread: ZERO, values={Slot(name): fmpq(p, q) for name, p, q in others})
    return _roots_along(mark, point, slot, dips)


def _roots_along(mark: sp.Expr, point: Point, slot: Slot, dips: bool) -> list[_Root]:
    value, found = evaluator(mark), []
    for root in zeros(lambda x: value(point.moved({slot: x})), line_grid, most=5, dips=dips):
        try:
            found.append((root, root if type(root) is fmpq else shortened(midpoint(root), 10**30)))
        except Failure:
            found.append((root, None))
    return found


def shortened(value: Value, precision: int) -> Value:
    """A short fraction within one part in `precision` of the value."""
    slack = abs(value) / precision
    return _simple_within(value - slack, value + slack)


def _simple_within(low: Value, high: Value) -> Value:
    """The fraction of smallest denominator in a closed interval, from their continued fractions."""
    if low <= 0 <= high:
        return ZERO
    if high < 0:
        return -_simple_within(-high, -low)
    a, b, c, d = int(low.p), int(low.q), int(high.p), int(high.q)
    quotients = []
    while (ceiling := -(-a // b)) * d > c:
        quotients.append(whole := a // b)
        a, b, c, d = d, c - whole * d, b, a - whole * b
    p, q = ceiling, 1
    for quotient in reversed(quotients):
        p, q = quotient * p + q, p
    return fmpq(p, q)
