"""Definite integrals by the double-exponential rule, on Arb's numbers.

mpmath has the same rule, but returns a number for a divergent integral too. This one reports
divergence, and gives up unless successive refinements agree. Its error is an estimate, not a bound.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import pairwise

from flint import arb, ctx, fmpq

from stepcheck.engine.evaluation import horizon
from stepcheck.engine.evaluation.columns import are_real_balls
from stepcheck.engine.evaluation.values import (
    ZERO,
    Diverges,
    Failure,
    Infinity,
    NoValue,
    Unsure,
    Value,
    ball,
    finite,
    is_real,
    is_zero,
    log2,
    order,
    precision,
    sign,
    widened,
)

Integrand = Callable[[Value], Value]
Many = Callable[[list[Value]], list[Value]]
"""The integrand at many nodes at once, which is quicker. It fails if it has no value at one of them."""

END_BITS = 2200
"""The precision to which the ends must be known, since nodes come very close to them."""
_FIRST, _LAST = 2, 8
"""The rule's step is 2 to the minus these."""
_UNIT = 1 << _LAST
_ALWAYS, _FARTHEST = int(3.5 * _UNIT), int(6.75 * _UNIT)


def integrate(
    f: Integrand, a: Value, b: Value, cuts: list[Value], bits: int, many: Many | None = None
) -> Value:
    """The integral from a to b, in pieces between the `cuts`, to about `bits` bits."""
    direction = order(b, a)
    if direction <= 0:
        return ZERO if direction == 0 else -integrate(f, b, a, cuts, bits, many)
    ends = [a]
    for cut in sorted(cuts or [ZERO] * isinstance(a, Infinity), key=lambda cut: ball(cut).mid()):
        if _certainly_below(ends[-1], cut) and _certainly_below(cut, b):
            ends.append(cut)
    pieces = [_Piece(f, low, high, bits, many).value() for low, high in pairwise([*ends, b])]
    try:
        return sum(pieces, ZERO)
    except NoValue:
        raise Diverges from None


def _certainly_below(a: Value, b: Value) -> bool:
    try:
        return order(a, b) < 0
    except Unsure:
        return False


@cache
def _node(t: int, bounded: bool, fine: bool) -> tuple[Value, Value, int]:
    """The distance from an end, the weight, and the extra bits that this distance calls for."""
    with precision(800 if fine else 320):
        s = arb(fmpq(t, _UNIT))
        u, du = arb.pi() / 2 * s.sinh(), arb.pi() / 2 * s.cosh()
        if bounded:
            distance, weight = 1 / (1 + (2 * abs(u)).exp()), du / (2 * u.cosh() ** 2)
        else:
            distance, weight = u.exp(), du * u.exp()
        return distance.mid(), weight.mid(), int(abs(log2(distance)))


class _Piece:
    """An interval with at most one infinite end, inside which the integrand is smooth."""

    def __init__(self, f: Integrand, a: Value, b: Value, bits: int, many: Many | None) -> None:
        self.f, self.many, self.a, self.b, self.bits = f, many, a, b, bits
        self.drafts: dict[int, Value] = {}
        """Terms that were computed together, and may not be accurate enough."""
        self.bounded = not (isinstance(a, Infinity) or isinstance(b, Infinity))
        self.reachable = bits
        """Fewer bits, where the nodes run out before a slowly falling tail does."""
        self.largest = -math.inf
        """The binary logarithm of the largest term so far."""
        with precision(END_BITS):
            self.length = ball(b - a) if self.bounded else arb(1)

    def value(self) -> Value:
        self._draft(range(-_ALWAYS, _ALWAYS + 1, _UNIT >> _FIRST))
        terms = {0: self._term(0)}
        ends = [self._walk(terms, side) for side in (-1, 1)]
        if divergent := [end for end in ends if end is not None]:
            try:
                return sum(divergent, ZERO)
            except NoValue:
                raise Diverges from None
        first, last = self._reach(terms)
        previous, agreed, accuracy = None, 0, 0
        for level in range(_FIRST, _LAST + 1):
            wanted = range(first, last + 1, _UNIT >> level)
            self._draft(new := [t for t in wanted if t not in terms])
            terms.update(zip(new, map(self._term, new), strict=True))
            used = list(map(terms.__getitem__, wanted))
            total, size = finite(sum(used, arb(0)) / 2**level), sum(map(abs, used), arb(0)) / 2**level
            if previous is not None:
                change = log2((total - previous).mid())
                before, agreed = agreed, self.bits if size == 0 else int(min(log2(size) - change, self.bits))
                # Once the rule has taken hold, each level doubles the digits of the one before.
                accuracy = (
                    min(agreed * 3 // 2, self.bits) if before > 12 and agreed > 1.7 * before else agreed
                )
                # A function that is zero at every node may still have a bump between them.
                if accuracy >= self.reachable and level > _FIRST + (3 if size == 0 else 1):
                    break
            previous = total
        if accuracy < 40:
            raise Unsure
        return widened(total, size * arb(2) ** (4 - min(accuracy, self.reachable)))

    def _draft(self, ts: Sequence[int]) -> None:
        if self.many is None or not ts:
            return
        nodes = [_node(t, self.bounded, self.bits > 250) for t in ts]
        with precision(2 * self.bits + max(nodes[0][2], nodes[-1][2])), suppress(Failure):
            values = self.many([self._place(t, node[0]) for t, node in zip(ts, nodes, strict=True)])
            if are_real_balls(values):
                terms = (value * node[1] * self.length for value, node in zip(values, nodes, strict=True))
                self.drafts = dict(zip(ts, terms, strict=True))

    def _place(self, t: int, distance: Value) -> Value:
        if self.bounded:
            return self.a + self.length * distance if t < 0 else self.b - self.length * distance
        return self.a + distance if isinstance(self.b, Infinity) else self.b - distance

    def _suffices(self, term: Value) -> bool:
        """An inner integral falls a few bits short at any precision."""
        return bool(term.rel_accuracy_bits() > self.bits - 10 or log2(term) < self.largest - 2 * self.bits)

    def _term(self, t: int) -> Value:
        if (term := self.drafts.get(t)) is not None and self._suffices(term):
            return term
        distance, weight, extra = _node(t, self.bounded, self.bits > 250)
        before = ctx.prec
        try:
            for bits in (2 * self.bits + extra, 4 * (self.bits + extra)):
                ctx.prec = bits
                try:
                    term = finite(ball(self.f(self._place(t, distance)))) * weight * self.length
                except Failure:
                    term = None
                    continue
                if self._suffices(term):
                    break
        finally:
            ctx.prec = before
        if term is None:
            raise Unsure
        return term

    def _walk(self, terms: dict[int, Value], side: int) -> Infinity | None:
        """Go towards one end until the terms are negligible, or else say how the integral diverges."""
        if (outwards := self._outwards(side)) is not None and (direction := horizon.divergence(outwards)):
            return Infinity(direction)
        step, walked, negligible = _UNIT >> _FIRST, list[int](), 0
        self.largest = max(self.largest, log2(terms[0]))
        for t in range(side * step, side * (_FARTHEST + 1), side * step):
            try:
                terms[t] = self._term(t)
            except Unsure:
                if negligible and abs(t) > 2 * _UNIT:
                    return None
                break
            walked.append(t)
            size = log2(terms[t])
            self.largest = max(self.largest, size)
            small = size < self.largest - self.bits - 4 or size == -math.inf
            negligible = negligible + 1 if small or (terms[t].contains(0) and size < -2 * self.bits) else 0
            if abs(t) >= _ALWAYS and negligible >= 2:
                return None
        sizes = [log2(terms[t]) - self.largest for t in walked[-3:]]
        if len(sizes) == 3 and sizes[2] < -48 and sizes[2] < sizes[1] - 4 < sizes[0] - 8:
            self.reachable = min(self.reachable, int(-sizes[2]))
            return None
        if outwards is not None and horizon.fades(lambda x: x * outwards(x)):
            raise Unsure
        return self._divergence([(t, terms[t]) for t in walked[-8:]])

    def _outwards(self, side: int) -> Integrand | None:
        """The integrand in a variable that runs to infinity at this end, if the end is 0 or infinite."""
        at_a = (side < 0) != isinstance(self.a, Infinity)
        end = self.a if at_a else self.b
        if isinstance(end, Infinity):
            return lambda x: self.f(end.sign * x)
        return (lambda x: self.f((1 if at_a else -1) / x) / (x * x)) if is_zero(end) else None

    def _reach(self, terms: dict[int, Value]) -> tuple[int, int]:
        """The nodes beyond which the coarse rule found nothing that counts."""
        counting = [t for t, term in terms.items() if log2(term) > self.largest - self.bits - 4] or list(
            terms
        )
        step = _UNIT >> _FIRST
        return max(min(*counting, -_UNIT) - step, min(terms)), min(max(*counting, _UNIT) + step, max(terms))

    def _divergence(self, tail: list[tuple[int, Value]]) -> Infinity:
        """The integral diverges if distance times integrand keeps its sign and does not shrink."""
        if len(tail) < 8 or abs(tail[-1][0]) < 3 * _UNIT or not all(is_real(term) for _, term in tail):
            raise Unsure
        nodes = [_node(t, self.bounded, False) for t, _ in tail]
        sizes = [abs(term * node[0] / node[1]) for (_, term), node in zip(tail, nodes, strict=True)]
        signs, level = {sign(term) for _, term in tail}, 1 - arb(2) ** -64
        if len(signs) == 1 and all(later > earlier * level for earlier, later in pairwise(sizes)):
            return Infinity(signs.pop())
        raise Unsure
