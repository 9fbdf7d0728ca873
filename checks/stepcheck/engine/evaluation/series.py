"""Infinite sums. Far terms first show whether the series converges, and how fast.

mpmath's `nsum` skips that question, and sums 1 + 2 + 4 + ... to -1. The error here is an estimate.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import NamedTuple

from flint import arb, fmpq, fmpz

from stepcheck.engine.evaluation import horizon
from stepcheck.engine.evaluation.quadrature import integrate
from stepcheck.engine.evaluation.values import (
    ZERO,
    Diverges,
    Failure,
    Infinity,
    Unsure,
    Value,
    ball,
    finite,
    is_real,
    is_zero,
    log2,
    precision,
    sign,
    widened,
)

Term = Callable[[Value], Value]

_CLUSTER = 8
_LONGEST = 20_000


class Shape(NamedTuple):
    regular: bool
    """One formula gives every term."""
    settles: int
    """The terms have no pole, kink or peak beyond this index."""


def sum_series(term: Term, start: int, bits: int, literal_bits: int, shape: Shape) -> Value:
    """The sum from `start` on."""
    with precision(6 * bits):
        head = [ball(term(fmpq(start + k))) for k in range(_CLUSTER)]
        if shape.regular and (direction := horizon.divergence(term)):
            return Infinity(direction)
        far = 48 + 2 * min(literal_bits, 400)
        decay = None
        with suppress(Unsure):
            near, distant = _cluster(term, far), _cluster(term, 2 * far)
            decay = _decay(near, distant, far)
        if decay is not None and (divergence := _divergence(term, decay, near, distant, far)) is not None:
            return divergence
        if shape.settles - start > _LONGEST:
            raise Unsure
        head += [ball(term(fmpq(k))) for k in range(start + _CLUSTER, shape.settles * 9 // 8)]
        if decay is None or decay > 30:
            with suppress(Unsure):
                return _truncated(term, start, list(head), bits, probe=decay is not None)
        if not shape.regular or decay is None or _rises_again(term, start):
            raise Unsure
        if len(head) > _CLUSTER:
            start += len(head)
        before = sum(head, arb(0)) if len(head) > _CLUSTER else ZERO
        if _is_smooth(term, start):
            return before + _by_integral(term, start, bits)
        return before + accelerated(lambda k: term(fmpq(start + k)), bits)


def _cluster(term: Term, bits: int) -> list[Value]:
    with precision(4 * bits + 200):
        return [finite(ball(term(fmpq(2**bits + k)))) for k in range(_CLUSTER)]


def _decay(near: list[Value], distant: list[Value], bits: int) -> float:
    """The p for which the terms fall like k^-p."""
    first, second = (max(map(log2, terms)) for terms in (near, distant))
    if second < -60 * bits:
        return math.inf
    return (first - second) / bits


def _divergence(
    term: Term, decay: float, near: list[Value], distant: list[Value], far: int
) -> Infinity | None:
    """Terms that look too large may yet fall further out, as log(k)/k^1.01 does. That leaves no estimate."""
    if decay > 1 + 1e-9:
        return None
    if not all(map(is_real, near + distant)):
        persists = decay < -1e-3
    else:
        sizes = [log2(each) for each in distant]
        steady = max(sizes) - min(sizes) < 1e-6
        signs = {None if each.contains(0) else sign(each) for each in near + distant}
        if None in signs and not all(is_zero(each) for each in near + distant if each.contains(0)):
            return None
        # Floats would not tell the harmonic series from one that barely converges.
        kept, level = abs(distant[0] / near[0]) if steady else arb(0), 1 - arb(2) ** -(far // 2)
        if signs in ({1}, {-1}) and (kept * 2**far > level or decay < 0.5):
            if horizon.fades(lambda k: k * term(k)):
                raise Unsure
            return Infinity(sign(near[0]))
        persists = kept > level or decay < -0.1 or (not steady and min(max(map(log2, near)), max(sizes)) > -2)
    if persists:
        raise Unsure if horizon.fades(term) else Diverges
    return None


def _truncated(term: Term, start: int, terms: list[Value], bits: int, *, probe: bool) -> Value:
    """Add terms until they are negligible, and stay so at doubling distances."""
    longest = len(terms) + 30 * bits
    while len(terms) < longest:
        count = len(terms)
        terms += [ball(term(fmpq(start + k))) for k in range(count, count + max(_CLUSTER, count // 4))]
        size = sum(map(abs, terms), arb(0))
        floor = log2(size) - bits - 8
        if count < 24 or any(log2(each * count) > floor for each in terms[-_CLUSTER:]):
            continue
        later = [count << j for j in range(20 if probe else 3)]
        if _stay_below(floor, ([ball(term(fmpq(start + k + i))) * k for i in (0, 1)] for k in later)):
            return widened(finite(sum(terms, arb(0))), size * arb(2) ** -bits)
    raise Unsure


def _stay_below(floor: float, samples: Iterable[list[Value]]) -> bool:
    """Samples that climb again, however small they are, may have a peak between them."""
    lowest = math.inf
    for sample in samples:
        size = max(map(log2, sample))
        if size > floor or (size > lowest + 30 and not any(each.contains(0) for each in sample)):
            return False
        lowest = min(lowest, size) if size > -math.inf else lowest
    return True


def _is_smooth(term: Term, start: int) -> bool:
    """Whether the terms' formula is monotone between whole numbers too."""
    try:
        for k in (abs(start) + 100, 10**4 + 1, 10**9 + 3):
            values = [ball(term(k + fmpq(i, 7))) for i in range(16)]
            if len({sign(b - a) for a, b in pairwise(values)}) != 1:
                return False
    except Failure:
        return False
    return True


def _rises_again(term: Term, start: int) -> bool:
    """Whether the terms fall far and then climb, to a peak that the rules for a tail would overlook."""
    samples = ([ball(term(fmpq(abs(start) + 2**j + i))) for i in range(3)] for j in range(3, 24))
    sizes = [max(map(log2, sample)) for sample in samples if not all(each.contains(0) for each in sample)]
    return any(size + 30 < min(max(sizes[: i + 1]), max(sizes[i:])) for i, size in enumerate(sizes))


def _by_integral(term: Term, start: int, bits: int) -> Value:
    """Gregory's formula: the tail is an integral, corrected by differences of the first terms."""
    first, count = abs(start) + 2 * bits, bits // 4
    head = sum((ball(term(fmpq(k))) for k in range(start, first)), arb(0))
    differences = [ball(term(fmpq(first + k))) for k in range(count)]
    tail = integrate(term, fmpq(first), Infinity(1), [], bits)
    correction = ZERO
    for coefficient in _gregory(count):
        correction = coefficient * differences[0]
        tail += correction
        differences = [b - a for a, b in pairwise(differences)]
    return widened(head + tail, 16 * correction)


def _gregory(count: int) -> list[Value]:
    """The coefficients of x / log(1 + x), from the first power on."""
    logarithm = [fmpq((-1) ** k, k + 1) for k in range(count + 1)]
    inverse = [fmpq(1)]
    for n in range(1, count + 1):
        inverse.append(-sum((logarithm[k] * inverse[n - k] for k in range(1, n + 1)), ZERO))
    return inverse[1:]


def accelerated(term: Callable[[int], Value], bits: int) -> Value:
    """The sum of term(0), term(1), ... by Levin's u-transform, if three orders of it agree."""
    count = bits // 2 + 8
    terms = [each for each in (ball(term(k)) for k in range(2 * count)) if not each.contains(0)]
    if len(terms) < count:
        raise Unsure
    sums = list(accumulate(terms))
    estimates = [_levin(terms[:n], sums[:n]) for n in (count * 2 // 3, count * 5 // 6, count)]
    error = max((estimates[-1] - other for other in estimates[:-1]), key=log2)
    if log2(error) > max(map(log2, terms)) - 24:
        raise Unsure
    return widened(estimates[-1], 16 * error)


def _levin(terms: list[Value], sums: list[Value]) -> Value:
    n = len(terms) - 1
    weights = [(-1) ** j * fmpz.bin_uiui(n, j) * arb(j + 1) ** (n - 2) / terms[j].mid() for j in range(n + 1)]
    return finite(sum((w * s for w, s in zip(weights, sums, strict=True)), arb(0)) / sum(weights, arb(0)))
