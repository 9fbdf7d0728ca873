"""Limits, by evaluating ever closer to the point. The error is an estimate.

Ball arithmetic can go as close as 2^-800 and still know how many digits are right, so nothing needs
to be assumed about the form of the function.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations, pairwise

from flint import arb, fmpq

from stepcheck.engine.evaluation import horizon
from stepcheck.engine.evaluation.values import (
    ZERO,
    Diverges,
    Infinity,
    NoValue,
    Unsure,
    Value,
    ball,
    finite,
    is_real,
    log2,
    precision,
    sign,
    widened,
)

Approach = Callable[[Value], Value]
"""The function at a whole number that grows without bound as the point is approached."""

_SCALES = 5
_SCATTER = [(10**6, 1), (1_100_003, 2), (1_237_001, 3), (1_414_213, 4), (1_732_051, 5), (1_870_829, 6)]
"""Millionths by which to scale a point, and a remainder on division by 60 to give it."""


def limit(f: Approach, first_bits: int) -> Value:
    found, beyond = _estimated(f, first_bits), horizon.value(f)
    if beyond is None:
        return found
    if isinstance(found, Infinity):
        agrees = is_real(beyond) and beyond.real * found.sign > abs(_at(f, first_bits))
    else:
        agrees = (widened(found, max(abs(found), arb(1), key=log2) / 2**20) - beyond).contains(0)
    if not agrees:
        raise Unsure
    return found


def _estimated(f: Approach, first_bits: int) -> Value:
    scales = [first_bits << j for j in range(_SCALES)]
    values: list[Value] = []
    for bits in scales:
        if len(values) == 3 and _has_settled(values, first_bits):
            break
        try:
            values.append(_at(f, bits))
        except Unsure:
            if len(values) < 3:
                raise
            break
    last = scales[len(values) - 1]
    with precision(4 * last):
        steps = [b - a for a, b in pairwise(values)]
        nearby = [_at(f, last, each) for each in _SCATTER]
        if _escapes(values, steps, nearby):
            return Infinity(sign(values[-1]))
        spread = max((each - values[-1] for each in nearby), key=log2)
        error = max(steps[-1], spread, key=log2)
        noise = all(each.contains(0) for each in (steps[-1], spread))
        if noise or log2(error) < max(map(log2, steps[:-1])) - 12:
            return widened(values[-1], 2 * error)
        if log2(spread) > log2(values[-1]) - 4 and _wanders(nearby):
            if _amplitude(f, last) > _amplitude(f, scales[0]) - 0.2:
                raise Diverges
        return _slowly(values, steps, spread)


def _has_settled(values: list[Value], bits: int) -> bool:
    """Whether three values close in as a power of the distance does, so that going further is needless."""
    with precision(16 * bits):
        first, second = (log2(b - a) - max(log2(values[-1]), 0) for a, b in pairwise(values))
    return -3 * bits < first < -bits / 2 and second < 1.9 * first


def _at(f: Approach, bits: int, scatter: tuple[int, int] = (10**6, 0)) -> Value:
    n = fmpq((scatter[0] << bits) // (60 * 10**6) * 60 + scatter[1])
    for factor in (3, 10):
        with precision(factor * bits + 128):
            try:
                value = finite(ball(f(n)))
            except Diverges:
                raise Unsure from None
            except Unsure:
                continue
            if value.rel_accuracy_bits() > min(bits, 200) or (log2(value) < -bits and factor > 3):
                return value
    raise Unsure


def _escapes(values: list[Value], steps: list[Value], nearby: list[Value]) -> bool:
    """Whether the steps go one way and show no sign of slackening, as a bounded function's must."""
    if not all(map(is_real, values)) or any(each.contains(0) for each in steps + nearby):
        return False
    if len({sign(each) for each in [*steps, values[-1], *nearby]}) > 1:
        return False
    growth = [(b.real / a.real).log() for a, b in pairwise(steps)]
    if any(each < -1e-6 for each in growth) or min(map(log2, nearby)) < log2(values[-2]):
        return False
    # A lower-order term fades from the growth. A slackening, however slight, compounds.
    changes = [b - a for a, b in pairwise(growth)]
    if len(changes) < 2:
        return bool(growth[-1] > 10)
    return not changes[-1] < 0 or log2(changes[-1]) < log2(changes[-2]) - 3


def _amplitude(f: Approach, bits: int) -> float:
    values = [_at(f, bits, (10**6 + 41_011 * k, k)) for k in range(24)]
    return max(log2(a - b) for a, b in combinations(values, 2))


def _wanders(nearby: list[Value]) -> bool:
    """Whether the values go both up and down as the point is approached."""
    if not all(map(is_real, nearby)):
        return True
    return len({sign((b - a).mid()) for a, b in pairwise(nearby)} - {0}) > 1


def _slowly(values: list[Value], steps: list[Value], spread: Value) -> Value:
    """A function that settles like 1/log: its steps shrink geometrically, so their tail can be added."""
    if len(steps) < 3 or any(each.contains(0) for each in steps) or log2(spread) > log2(steps[-1]) - 3:
        raise Unsure
    ratios = [finite(b / a) for a, b in pairwise(steps)]
    if not all(is_real(ratio) and ratio.real > 0 and ratio.real < 0.75 for ratio in ratios):
        raise Unsure
    tail = steps[-1] * ratios[-1] / (1 - ratios[-1])
    return widened(values[-1] + tail, tail)


def extrapolated(f: Approach, bits: int) -> Value:
    """The limit of a sequence that can be computed for small n only, by Richardson's method."""
    with precision(8 * bits):
        try:
            ns = [2 * k + 6 + k % 2 for k in range(bits // 4)]
            values = [ball(f(fmpq(n))) for n in ns]
        except NoValue:
            raise Unsure from None
        best, *others = (_at_infinity(ns[cut:], values[cut:]) for cut in (0, 2, 5))
        error = max((best - other for other in others), key=log2)
        if log2(error) > max(map(log2, values)) - 30:
            raise Unsure
        return widened(best, 16 * error)


def _at_infinity(ns: list[int], values: list[Value]) -> Value:
    """The value at 0 of the polynomial in 1/n through the points."""
    total = ZERO
    for n, value in zip(ns, values, strict=True):
        weight = arb(1)
        for m in ns:
            weight *= fmpq(n, n - m) if m != n else 1
        total = total + weight * value
    return finite(total)
