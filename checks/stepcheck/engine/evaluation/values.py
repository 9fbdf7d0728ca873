"""Numbers: exact rationals (`fmpq`), real and complex balls (`arb`, `acb`) and the two infinities.

A ball is certain to contain the true value, so no tolerance is needed to tell two values apart.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpz

Value = Any

ZERO, ONE, HALF = fmpq(0), fmpq(1), fmpq(1, 2)
EXACT_BITS = 40_000
"""A rational that would be longer than this is computed as a ball instead."""
_SMALLEST_FLOAT, _LARGEST_FLOAT = arb(1e-300), arb(1e300)


class Failure(Exception):
    """An expression gave no number at a point."""


class NoValue(Failure):
    """It has none there: a pole, 0/0, a sum that runs backwards."""


class Diverges(NoValue):
    """A limit, series or integral settles on no value, not even an infinite one."""


class Unsure(Failure):
    """It may have one, but this precision or method does not find it."""


class Unsupported(Exception):
    """The evaluator does not know some part of an expression."""


class Infinity:
    def __init__(self, sign: int) -> None:
        self.sign = sign

    def __add__(self, other: Value) -> Infinity:
        if isinstance(other, Infinity) and other.sign != self.sign:
            raise NoValue
        return self

    def __mul__(self, other: Value) -> Infinity:
        if not isinstance(other, Infinity | fmpq | fmpz | arb | acb | int) or (factor := sign(other)) == 0:
            raise NoValue
        return Infinity(self.sign * factor)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Value) -> Infinity:
        if isinstance(other, Infinity):
            raise NoValue
        return self.__mul__(other)  # Only the sign of the divisor matters.

    def __neg__(self) -> Infinity:
        return Infinity(-self.sign)

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other


@contextmanager
def precision(bits: int) -> Iterator[None]:
    before, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = before


def ball(value: Value) -> Value:
    if type(value) is fmpq:
        return arb(value)
    if type(value) in (arb, acb):
        return value
    raise Unsure


def finite(value: Value) -> Value:
    """A computed ball, as a real one if it is certainly real."""
    if not value.is_finite():
        raise Unsure
    return value.real if type(value) is acb and value.imag.is_zero() else value


def is_zero(value: Value) -> bool:
    """Whether the value is certainly zero."""
    # Not `is_zero`, which python-flint leaves unimplemented, as False, for rationals.
    return type(value) in (fmpq, arb, acb) and bool(value == 0)


def is_real(value: Value) -> bool:
    """False when the value is certainly not real."""
    return type(value) is not acb or bool(value.imag.contains(0))


def real(value: Value) -> Value:
    if type(value) is not acb:
        return value
    if not is_real(value):
        raise NoValue
    if not value.imag.is_zero():
        raise Unsure
    return value.real


def sign(value: Value) -> int:
    if isinstance(value, Infinity):
        return value.sign
    value = real(value)
    if value > 0:
        return 1
    if value < 0:
        return -1
    if value == 0:
        return 0
    raise Unsure


def order(left: Value, right: Value) -> int:
    """-1, 0 or 1 as `left` is below, at or above `right`."""
    if isinstance(left, Infinity) and isinstance(right, Infinity):
        return (left.sign - right.sign) // 2
    return sign(real(left) - real(right))


def exact(value: Value) -> Value:
    """A ball without width as a rational; anything else as it is."""
    if type(value) is arb and value.is_exact() and abs(log2(value)) < EXACT_BITS:
        return midpoint(value)
    return ZERO if is_zero(value) else value


def midpoint(value: Value) -> Value:
    if type(value) is fmpq:
        return value
    mantissa, exponent = value.mid().man_exp()
    if abs(exponent) > EXACT_BITS:
        raise Unsure
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def whole(value: Value) -> int:
    value = exact(value)
    if type(value) is fmpq and value.q == 1:
        return int(value.p)
    raise Unsure if type(value) is arb and value.contains_integer() else NoValue


def log2(value: Value) -> float:
    """The binary logarithm of an upper bound on the value's size; -inf for zero."""
    bound = (value if type(value) is arb else ball(value)).abs_upper()
    if _SMALLEST_FLOAT < bound < _LARGEST_FLOAT:
        return math.log2(float(bound))
    if not bound.is_finite():
        return math.inf
    mantissa, exponent = bound.man_exp()
    if mantissa == 0:
        return -math.inf
    return math.log2(int(mantissa)) + max(-(10**300), min(int(exponent), 10**300))


def widened(value: Value, error: Value) -> Value:
    """A ball around the value that allows for an estimated error."""
    slack = arb(0, ball(error).abs_upper())
    return value + (acb(slack, slack) if type(value) is acb else slack)


def power(base: Value, exponent: Value) -> Value:
    """The principal value of a power."""
    exponent = exact(exponent)
    if isinstance(base, Infinity) or isinstance(exponent, Infinity):
        return _infinite_power(base, exponent)
    if type(exponent) is fmpq and exponent.q == 1:
        return whole_power(base, int(exponent.p))
    if is_zero(base):
        if sign(exponent) <= 0:
            raise NoValue
        return ZERO
    if type(base) is fmpq and base == 1:
        return ONE
    if type(base) is fmpq and type(exponent) is fmpq and base > 0 and exponent.q < 64:
        degree = int(exponent.q)
        root = fmpq(base.p.root(degree), base.q.root(degree))
        if root**degree == base:
            return whole_power(root, int(exponent.p))
    base = ball(base)
    if type(base) is arb and type(exponent) is not acb and base > 0:
        return finite(base.sqrt() if exponent == HALF else base ** ball(exponent))
    return finite(acb(base) ** acb(ball(exponent)))


def whole_power(base: Value, n: int) -> Value:
    kind = type(base)
    if kind is fmpq:
        if base == 0 and n < 0:
            raise NoValue
        if base.height_bits() <= 1 and n != 0:
            return base if n % 2 else base * base
        if base.height_bits() * abs(n) <= EXACT_BITS:
            return base**n
        base = arb(base)
    elif kind not in (arb, acb):
        return _infinite_power(base, fmpq(n)) if kind is Infinity else base**n
    if n < 0 and base.is_zero():
        raise NoValue
    # Arb's power of a real ball that straddles zero is not finite, though its product is.
    return finite(base * base if n == 2 else (acb(base) if base.contains(0) else base) ** n)


def _infinite_power(base: Value, exponent: Value) -> Value:
    if isinstance(base, Infinity):
        if sign(exponent) == 0:
            raise NoValue
        if sign(exponent) < 0:
            return ZERO
        return Infinity(1 if base.sign > 0 or whole(exponent) % 2 == 0 else -1)
    growth = order(abs(base), ONE) * exponent.sign
    if growth == 0 or (growth > 0 and sign(base) <= 0):
        raise NoValue
    return Infinity(1) if growth > 0 else ZERO
