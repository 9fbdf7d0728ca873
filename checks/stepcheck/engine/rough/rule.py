"""A quadrature rule that is good for a few digits."""

from __future__ import annotations

import math
from functools import cache
from operator import mul

from flint import arb

from stepcheck.engine.evaluation.columns import Column
from stepcheck.engine.evaluation.values import Infinity, Unsure, Value, ball, is_zero, real, widened

DENSITIES = (4, 16)
"""Nodes to a unit of the rule's variable. A bell curve on a half-line needs the second."""


def nodes(a: Value, b: Value, density: int) -> tuple[Column, Column]:
    """The points and the weights of a double-exponential rule."""
    if isinstance(a, Infinity) and isinstance(b, Infinity):
        (xs, weights), start, scale, stretch = _standard(density, 2), 0, 1, (b.sign - a.sign) // 2
    elif isinstance(a, Infinity) or isinstance(b, Infinity):
        end, start, side = (a, b, -1) if isinstance(a, Infinity) else (b, a, 1)
        (xs, weights), scale, stretch = _standard(density, 1), end.sign, end.sign * side
    else:
        scale = stretch = ball(real(b - a))
        (xs, weights), start = _standard(density, 0), a
    origin = ball(real(start + arb(0)))
    return [origin + scale * x for x in xs], [stretch * weight for weight in weights]


@cache
def _standard(density: int, infinite_ends: int) -> tuple[Column, Column]:
    """The rule from 0 to 1, from 0 to infinity, or over the whole line."""
    pairs = []
    for t in (k / density for k in range(-3 * density, 3 * density + 1)):
        u, width = arb(math.pi / 2 * math.sinh(t)), math.pi / 2 * math.cosh(t) / density
        shapes = ((1 + u.tanh()) / 2, 1 / (2 * u.cosh() ** 2)), (u.exp(), u.exp()), (u.sinh(), u.cosh())
        pairs.append((shapes[infinite_ends][0].mid(), shapes[infinite_ends][1] * width))
    return [x for x, _ in pairs], [weight for _, weight in pairs]


def total(values: Column, weights: Column, density: int) -> Value | None:
    """The integral with its likely error; None if more nodes are needed, and Unsure if they will not help."""
    parts = list(map(mul, values, weights))
    even, odd = ball(sum(parts[::2])), sum(parts[1::2])
    size = sum(map(abs, parts))
    if all(map(is_zero, weights)):
        return size
    tails = 25 * density * (abs(parts[0]) + abs(parts[-1]))
    if not 20 * tails < size:
        raise Unsure
    # Two rules can agree by chance, so the error is also taken to fall no faster than quadratically.
    coarse = abs(2 * sum(parts[::4]) - even)
    error = 4 * abs(odd - even) + coarse * coarse / size + tails + size / 10**9
    return widened(even + odd, error) if 20 * error <= size else None
