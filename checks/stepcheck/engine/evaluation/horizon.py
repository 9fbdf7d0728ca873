"""A look at a function far beyond where any estimate goes, to see whether the estimate was misled.

Arb's exponents are unbounded, so an elementary function is as cheap at 2^(2^990) as at 2. By then a
logarithm has lost to every power, and every constant that can be written down is negligible.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from flint import arb

from stepcheck.engine.evaluation.values import Failure, Value, ball, finite, log2, precision, real, sign

Function = Callable[[Value], Value]

_BITS = 1200
_NEAR, _FAR = (arb((1, 2**exponent)) for exponent in (500, 990))


def value(f: Function) -> Value | None:
    """The function's value out there, if that is known to some digits or is next to nothing."""
    with precision(_BITS), suppress(Failure):
        found = finite(ball(f(_FAR)))
        if found.rel_accuracy_bits() > 60 or log2(found) < -_BITS // 2:
            return found
    return None


def fades(f: Function) -> bool:
    """Whether the function ends up falling at least as fast as some negative power."""
    found = value(f)
    return found is not None and log2(found) < -1e9


def divergence(f: Function) -> int:
    """The sign of a function that ends up no smaller than c/(x log x), whose tail is infinite; else 0."""
    with precision(_BITS), suppress(Failure):
        if (far := real(finite(ball(f(_FAR)))) * _FAR * _FAR.log()).rel_accuracy_bits() > 60:
            near = real(finite(ball(f(_NEAR)))) * _NEAR * _NEAR.log()
            if near.rel_accuracy_bits() > 60 and far / near > 1 - arb(2) ** -50:
                return sign(far)
    return 0
