"""Values and signs at exact points, in the engine's ball arithmetic.

Each function raises `NoValue` where an expression has none, and `Unsure` where it cannot tell.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache

import sympy as sp
from flint import acb, fmpq

from stepcheck.engine.evaluation import Point, Slot, evaluator, name_of
from stepcheck.engine.evaluation import values as balls
from stepcheck.engine.evaluation.values import Failure, NoValue, Unsupported, Unsure, Value

At = Mapping[sp.Symbol, sp.Expr]

_FIRST_BITS = 192
_TIE_BITS = 1536
_MAX_BITS = 200_000
_SATURATING = {sp.tanh: 1, sp.coth: 1, sp.erf: 2, sp.erfc: 2}
"""These near their limits as exp(-x) or exp(-x^2) nears zero, with no small number in sight."""


def value(expr: sp.Basic, at: At | None = None, bits: int = _FIRST_BITS, *, estimates: bool = False) -> Value:
    """Quadrature and the like certify nothing, so they count as unsure unless `estimates` allows them."""

    def unknown(slot: Slot) -> Value:
        raise Unsure

    try:
        with balls.precision(bits):
            known = {
                Slot(name_of(name)): evaluator(each)(Point(unknown)) for name, each in (at or {}).items()
            }
            point = Point(unknown, values=known)
            result = evaluator(expr)(point)
    except Unsupported as error:
        raise Unsure from error
    if point.estimated and not estimates:
        raise Unsure
    return result


def settled(expr: sp.Basic, at: At | None = None) -> Value:
    """A value that is exactly zero or certainly not.

    Balls never prove a zero. One is taken when it lasts to 450 digits beyond the largest and the
    smallest of the numbers that went into it.
    """
    with suppress(Unsure):
        if not _straddles(first := value(expr, at)):
            return first
    bits = _TIE_BITS + 4 * _spread(expr, at or {})
    if bits > _MAX_BITS:
        raise Unsure
    result = value(expr, at, bits)
    if not _straddles(result):
        return result
    if balls.log2(result) > -bits // 8:
        raise Unsure
    return balls.ZERO


def _straddles(number: Value) -> bool:
    if type(number) is fmpq or isinstance(number, balls.Infinity):
        return False
    return bool(balls.ball(number).contains(0)) and not number.is_zero()


def _spread(expr: sp.Basic, at: At) -> int:
    sizes = [0.0]
    for part in {part for whole in (expr, *at.values()) for part in sp.preorder_traversal(whole)}:
        if part.is_Rational:
            sizes.append(abs(part.p).bit_length() + part.q.bit_length())
        elif part.is_Pow or part.is_Function:
            with suppress(Failure):
                if not balls.ball(number := value(part, at)).contains(0):
                    sizes.append(abs(balls.log2(number)))
                if power := _SATURATING.get(part.func):
                    reach = min(balls.log2(value(part.args[0], at)), 30)
                    sizes.append(2 ** (power * reach))
    return int(min(max(sizes), _MAX_BITS))


def is_zero(expr: sp.Basic, at: At | None = None) -> bool:
    return balls.is_zero(settled(expr, at))


def sign(expr: sp.Basic, at: At | None = None) -> int:
    """-1, 0 or 1. A number that is not real has no sign, and so no value."""
    number = settled(expr, at)
    if type(number) is acb and balls.is_real(number):
        if not is_zero(sp.im(expr, evaluate=False), at):
            raise NoValue
        number = number.real
    return balls.sign(number)


def is_real(expr: sp.Basic, at: At | None = None) -> bool:
    """False also where there is no value."""
    try:
        sign(expr, at)
    except NoValue:
        return False
    return True


def rational(expr: sp.Basic, at: At | None = None, bits: int = _FIRST_BITS) -> sp.Rational:
    """A rational very near the real part of the value."""
    number = value(expr, at, bits)
    if type(number) is not fmpq:
        number = balls.midpoint(balls.ball(number).real)
    return sp.Rational(int(number.p), int(number.q))


def ordinary_points(symbols: Iterable[sp.Symbol], count: int) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """Points at which nothing special happens: first small and positive, then of any sign and size.

    A variable's values depend on its name alone, so that different answers meet the same points.
    """
    symbols = list(symbols)
    for turn in range(count):
        yield {symbol: _ordinary(symbol, turn) for symbol in symbols}


@lru_cache(maxsize=4096)
def _ordinary(symbol: sp.Symbol, turn: int) -> sp.Rational:
    size, place, side, scale = hashlib.sha256(f"{symbol.name} {turn}".encode()).digest()[:4]
    if symbol.is_integer:
        number = sp.Integer(2 + size % 11)
    else:
        number = sp.Rational(2 * (size * 256 + place) + 1, 1 << 17) * (1 if turn == 0 else 4)
    if turn >= 8:
        number *= (1, 5, 40, 3000)[scale % 4]
    return -number if turn > 1 and side % 2 else number
