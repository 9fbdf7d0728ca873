"""Definite integrals by the double-exponential rule, on Arb's numbers.

mpmath has the same rule, but returns a number for a divergent integral too. This one reports
divergence, and gives up unless successive refinements agree. Its error is an estimate, not a bound.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import pairwise

from flint import arb, fmpq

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
    log2,
    order,
    precision,
    sign,
    widened,
)

Integrand = Callable[[Value], Value]

END_BITS = 2200
"""The precision to which the ends must be known, since nodes come very close to them."""
_FIRST, _LAST = 2, 8
"""The rule's step is 2 to the minus these."""
_UNIT = 1 << _LAST
_ALWAYS, _FARTHEST = int(3.5 * _UNIT), int(6.75 * _UNIT)


def integrate(f: Integrand, a: Value, b: Value, cuts: list[Value], bits: int) -> Value:
    """The integral from a to b, in pieces between the `cuts`, to about `bits` bits."""
    direction = order(b, a)
    if direction <= 0:
        return ZERO if direction == 0 else -integrate(f, b, a, cuts, bits)
    ends = [a]
    for cut in sorted(cuts or [ZERO] * isinstance(a, Infinity), key=lambda cut: ball(cut).mid()):
        if _certainly_below(ends[-1], cut) and _certainly_below(cut, b):
            ends.append(cut)
    pieces = [_Piece(f, low, high, bits).value() for low, high in pairwise([*ends, b])]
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
def _node(t: int, bounded: bool) -> tuple[Value, Value, int]:
    """The distance from an end, the weight, and the extra bits that this distance calls for."""
    with precision(320):
        s = arb(fmpq(t, _UNIT))
        u, du = arb.pi() / 2 * s.sinh(), arb.pi() / 2 * s.cosh()
        if bounded:
            distance, weight = 1 / (1 + (2 * abs(u)).exp()), du / (2 * u.cosh() ** 2)
        else:
            distance, weight = u.exp(), du * u.exp()
        return distance.mid(), weight.mid(), int(abs(log2(distance)))


class _Piece:
    """An interval with at most one infinite end, inside which the integrand is smooth."""

    def __init__(self, f: Integrand, a: Value, b: Value, bits: int) -> None:
        self.f, self.a, self.b, self.bits = f, a, b, bits
        self.bounded = not (isinstance(a, Infinity) or isinstance(b, Infinity))
        with precision(END_BITS):
            self.length = ball(b - a) if self.bounded else arb(1)

    def value(self) -> Value:
        terms = {0: self._term(0)}
        reach = [self._walk(terms, side) for side in (-1, 1)]
        if any(isinstance(end, Infinity) for end in reach):
            try:
                return sum((end for end in reach if isinstance(end, Infinity)), ZERO)
            except NoValue:
                raise Diverges from None
        previous, agreed = None, 0
        for level in range(_FIRST, _LAST + 1):
            step = _UNIT >> level
            for t in range(reach[0], reach[1] + 1, step):
                if t not in terms:
                    terms[t] = self._term(t)
            total = finite(sum(terms.values(), arb(0)) / 2**level)
            size = sum(map(abs, terms.values()), arb(0)) / 2**level
            if previous is not None and level > _FIRST + 1:
                change = (total - previous).mid()
                agreed = self.bits if size.is_zero() else int(min(log2(size) - log2(change), self.bits))
                # A function that is zero at every node may still have a bump between them.
                if agreed >= self.bits and (level > _FIRST + 3 or not size.is_zero()):
                    break
            previous = total
        if agreed < 40:
            raise Unsure
        return widened(total, size * arb(2) ** (4 - agreed))

    def _term(self, t: int) -> Value:
        distance, weight, extra = _node(t, self.bounded)
        for bits in (2 * self.bits + extra, 4 * (self.bits + extra)):
            with precision(bits):
                if self.bounded:
                    x = self.a + self.length * distance if t < 0 else self.b - self.length * distance
                else:
                    x = self.a + distance if isinstance(self.b, Infinity) else self.b - distance
                try:
                    value = finite(ball(self.f(x)))
                except NoValue:
                    raise Unsure from None
                except Unsure:
                    continue
                if value.rel_accuracy_bits() > self.bits or log2(value * weight) < -self.bits:
                    break
        else:
            raise Unsure
        return value * weight * self.length

    def _walk(self, terms: dict[int, Value], side: int) -> Value:
        """Go towards one end until the terms are negligible: the last node, or how it diverges."""
        step, walked = _UNIT >> _FIRST, list[int]()
        for t in range(side * step, side * (_FARTHEST + 1), side * step):
            try:
                terms[t] = self._term(t)
            except Failure:
                if walked and abs(t) > 2 * _UNIT and self._negligible(terms[walked[-1]], terms):
                    return walked[-1]
                break
            walked.append(t)
            if abs(t) >= _ALWAYS and all(self._negligible(terms[each], terms) for each in walked[-2:]):
                return self._trimmed(terms, walked)
        return self._divergence([(t, terms[t]) for t in walked[-8:]])

    def _negligible(self, term: Value, terms: dict[int, Value]) -> bool:
        return log2(term) <= max(map(log2, terms.values())) - self.bits - 8

    def _trimmed(self, terms: dict[int, Value], walked: list[int]) -> int:
        """Drop far nodes that add nothing, unless the rule has found little else to go by."""
        floor = max(map(log2, terms.values())) - 2 * self.bits
        while abs(walked[-1]) > 3 * _UNIT and all(log2(terms[t]) < floor for t in walked[-2:]):
            del terms[walked.pop()]
        return walked[-1]

    def _divergence(self, tail: list[tuple[int, Value]]) -> Infinity:
        """The integral diverges if distance times integrand keeps its sign and does not shrink."""
        if len(tail) < 8 or abs(tail[-1][0]) < 3 * _UNIT or not all(is_real(term) for _, term in tail):
            raise Unsure
        nodes = [_node(t, self.bounded) for t, _ in tail]
        sizes = [log2(term * node[0] / node[1]) for (_, term), node in zip(tail, nodes, strict=True)]
        signs = {sign(term) for _, term in tail}
        if len(signs) == 1 and all(later >= earlier - 1e-7 for earlier, later in pairwise(sizes)):
            return Infinity(signs.pop())
        raise Unsure
