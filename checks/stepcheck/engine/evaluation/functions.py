"""Elementary and special functions, by their principal values."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import sympy as sp
from flint import acb, arb, fmpq, fmpz

from stepcheck.engine.evaluation.compiler import Evaluator, build, evaluator
from stepcheck.engine.evaluation.matrix_values import Matrix, scalar
from stepcheck.engine.evaluation.point import Point
from stepcheck.engine.evaluation.values import (
    EXACT_BITS,
    HALF,
    ONE,
    ZERO,
    Infinity,
    NoValue,
    Unsupported,
    Unsure,
    Value,
    ball,
    exact,
    finite,
    is_zero,
    log2,
    order,
    power,
    real,
    sign,
    whole,
)
from stepcheck.nodes import NormalCdf, NormalPdf

_EXACT_FACTORS = 3000
_ANY_SIZE = ("exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "gamma", "erf", "erfc")
"""These answer at once whatever the size of their argument. No time limit could interrupt the others."""


def _arb(method: str, below: Value = None, above: Value = None) -> Callable[..., Value]:
    """A function that Arb has. `below` and `above` give its limits at minus and plus infinity."""
    guarded = method not in _ANY_SIZE

    def apply(x: Value, *parameters: Value) -> Value:
        if isinstance(x, Infinity):
            limit = above if x.sign > 0 else below
            if limit is None:
                raise NoValue
            return limit() if callable(limit) else limit
        x, rest = ball(x), [ball(parameter) for parameter in parameters]
        if guarded and any(1e6 < abs(log2(each)) < math.inf for each in (x, *rest)):
            raise Unsure
        if type(x) is arb and hasattr(x, method) and all(type(each) is arb for each in rest):
            value = getattr(x, method)(*rest)
            if value.is_finite():
                return exact(value) if value.is_exact() else value
        value = getattr(acb(x), method)(*rest)
        if not value.is_finite() and x.is_exact() and log2(x) < 64:
            raise NoValue
        return finite(value)

    return apply


def _last_first(function: Callable[..., Value]) -> Callable[..., Value]:
    return lambda *args: function(args[-1], *args[:-1])


def _of_reciprocal(function: Callable[..., Value]) -> Callable[..., Value]:
    return lambda x: function(power(x, -ONE))


_UP, _DOWN = Infinity(1), Infinity(-1)
_exp, _log = _arb("exp", ZERO, _UP), _arb("log", None, _UP)
_erfc, _gamma_ball = _arb("erfc", fmpq(2), ZERO), _arb("gamma", None, _UP)
_atan = _arb("atan", lambda: -arb.pi() / 2, lambda: arb.pi() / 2)


def _is_whole(x: Value) -> bool:
    return type(x) is fmpq and x.q == 1


def _gamma(x: Value) -> Value:
    if _is_whole(x) and x <= 0:
        raise NoValue
    return fmpq(fmpz.fac_ui(int(x.p) - 1)) if _is_whole(x) and x <= _EXACT_FACTORS else _gamma_ball(x)


def _rising(x: Value, n: Value) -> Value:
    if _is_whole(n) and 0 <= n <= 200:
        return reduce(lambda product, i: product * (x + i), range(int(n.p)), ONE)
    return _gamma(x + n) * power(_gamma(x), -ONE)


def _binomial(n: Value, k: Value) -> Value:
    if _is_whole(k) and _is_whole(n) and n >= 0:
        if not 0 <= k <= n:
            return ZERO
        if n <= _EXACT_FACTORS:
            return fmpq(fmpz.bin_uiui(int(n.p), int(k.p)))
        k = min(k, n - k)
    if _is_whole(k) and k < 0:
        # Conventions differ where both are negative.
        if _is_whole(n):
            raise NoValue
        return ZERO
    if _is_whole(k) and k > 200 and _is_whole(n) and n < 0:
        return power(-ONE, k) * _binomial(k - n - 1, k)
    return _rising(n - k + 1, k) * power(_gamma(k + 1), -ONE)


def _double_factorial(x: Value) -> Value:
    half, odd = divmod(whole(x) + 1, 2)
    if half < 0:
        raise NoValue
    even = power(fmpq(2), fmpq(half)) * _gamma(fmpq(half + 1))
    return even if odd else _gamma(fmpq(2 * half + 1)) / even


def _floor(x: Value) -> Value:
    x = real(x)
    if isinstance(x, Infinity):
        return x
    if type(x) is fmpq:
        return fmpq(x.floor())
    if log2(x) > EXACT_BITS or (integer := x.floor().unique_fmpz()) is None:
        raise Unsure
    return fmpq(integer)


def _abs(x: Value) -> Value:
    return _UP if isinstance(x, Infinity) else abs(x)


def _atan2(y: Value, x: Value) -> Value:
    if is_zero(x) and is_zero(y):
        raise NoValue
    return finite(arb.atan2(ball(real(y)), ball(real(x))))


def _harmonic(n: Value, m: Value = ONE) -> Value:
    if _is_whole(n) and 0 <= n <= 200:
        return sum((power(fmpq(k), -m) for k in range(1, int(n.p) + 1)), ZERO)
    if m == 1:
        return _arb("digamma", None, _UP)(n + 1) + arb.const_euler()
    return _zeta(m) - _zeta(m, n + 1)


def _zeta(s: Value, a: Value = ONE) -> Value:
    return _arb("zeta")(s, a)


def _fibonacci(n: Value) -> Value:
    if not 0 <= whole(n) <= EXACT_BITS:
        raise Unsure
    return fmpq(fmpz.fib_ui(whole(n)))


def _integers(operation: Callable[..., Any]) -> Callable[..., Value]:
    return lambda *args: fmpq(int(operation(*map(whole, args))))


FUNCTIONS: dict[Any, Callable[..., Value]] = {
    sp.exp: _exp,
    sp.log: lambda x, base=None: _log(x) if base is None else _log(x) * power(_log(base), -ONE),
    **{getattr(sp, name): _arb(name) for name in ("sin", "cos", "tan", "cot", "sec", "csc", "sinc")},
    **{getattr(sp, name): _arb(name) for name in ("asin", "acos", "atanh", "erfi", "digamma")},
    sp.atan: _atan,
    sp.atan2: _atan2,
    sp.acot: lambda x: arb.pi() / 2 if is_zero(x) else _atan(power(x, -ONE)),
    sp.asec: _of_reciprocal(_arb("acos")),
    sp.acsc: _of_reciprocal(_arb("asin")),
    sp.sinh: _arb("sinh", _DOWN, _UP),
    sp.cosh: _arb("cosh", _UP, _UP),
    sp.tanh: _arb("tanh", -ONE, ONE),
    sp.coth: _arb("coth", -ONE, ONE),
    sp.sech: _arb("sech", ZERO, ZERO),
    sp.csch: _arb("csch", ZERO, ZERO),
    sp.asinh: _arb("asinh", _DOWN, _UP),
    sp.acosh: _arb("acosh", None, _UP),
    sp.acoth: _of_reciprocal(_arb("atanh")),
    sp.asech: _of_reciprocal(_arb("acosh")),
    sp.acsch: _of_reciprocal(_arb("asinh")),
    sp.erf: _arb("erf", -ONE, ONE),
    sp.erfc: _erfc,
    sp.erfinv: lambda x: finite(ball(real(x)).erfinv()),
    NormalCdf: lambda x: _erfc(x * -arb(2).rsqrt()) * HALF,
    NormalPdf: lambda x: _exp(x * x * -HALF) * (2 * arb.pi()).rsqrt(),
    sp.gamma: _gamma,
    sp.loggamma: _arb("lgamma", None, _UP),
    sp.polygamma: _last_first(_arb("polygamma")),
    sp.lowergamma: _last_first(_arb("gamma_lower")),
    sp.uppergamma: _last_first(_arb("gamma_upper", None, ZERO)),
    sp.beta: lambda a, b: _gamma(a) * _gamma(b) * power(_gamma(a + b), -ONE),
    sp.factorial: lambda x: _gamma(x + 1),
    sp.factorial2: _double_factorial,
    sp.binomial: _binomial,
    sp.RisingFactorial: _rising,
    sp.FallingFactorial: lambda x, n: _rising(x - n + 1, n),
    sp.harmonic: _harmonic,
    sp.fibonacci: _fibonacci,
    sp.zeta: _zeta,
    sp.polylog: _last_first(_arb("polylog")),
    sp.LambertW: lambda x, branch=ZERO: finite(acb(ball(x)).lambertw(whole(branch))),
    sp.Ei: _arb("ei", ZERO, _UP),
    sp.Si: _arb("si"),
    sp.Ci: _arb("ci"),
    sp.li: _arb("li"),
    sp.expint: _last_first(_arb("expint")),
    **{getattr(sp, f"bessel{kind}"): _last_first(_arb(f"bessel_{kind}")) for kind in "ijky"},
    sp.Abs: _abs,
    sp.sign: lambda x: fmpq(sign(x)),
    sp.Heaviside: lambda x, at_zero=HALF: (at_zero, ONE, ZERO)[sign(x)],
    sp.KroneckerDelta: lambda i, j: fmpq(int(order(i, j) == 0)),
    sp.floor: _floor,
    sp.ceiling: lambda x: -_floor(-x),
    sp.frac: lambda x: x - _floor(x),
    sp.Mod: lambda x, m: x - m * _floor(x * power(m, -ONE)),
    sp.totient: _integers(sp.totient),
    sp.re: lambda x: x.real if type(x) is acb else x,
    sp.im: lambda x: x.imag if type(x) is acb else ZERO,
    sp.conjugate: lambda x: x.conjugate() if type(x) is acb else x,
    sp.arg: lambda x: _atan2(acb(ball(x)).imag, acb(ball(x)).real),
}


@build.register(sp.Function)
def _function(expr: Any) -> Evaluator:
    if expr.func not in FUNCTIONS:
        raise Unsupported(f"the function {expr.func.__name__}")
    function, arguments = FUNCTIONS[expr.func], [evaluator(arg) for arg in expr.args]
    if expr.func is sp.exp and expr.args[0].has(sp.MatrixExpr):
        return lambda point: m.exp() if isinstance(m := arguments[0](point), Matrix) else function(m)
    if isinstance(expr, sp.sign | sp.Heaviside):
        return partial(_at_a_jump, function, arguments, expr.args[0])
    if len(arguments) == 1:
        (only,) = arguments
        return lambda point: function(scalar(only(point)))
    return lambda point: function(*(scalar(argument(point)) for argument in arguments))


def _at_a_jump(
    function: Callable[..., Value], arguments: list[Evaluator], inside: sp.Expr, point: Point
) -> Value:
    first, *rest = (scalar(argument(point)) for argument in arguments)
    try:
        return function(first, *rest)
    except Unsure:
        if point.ties is None or not point.ties(inside, point):
            raise
    return function(ZERO, *rest)


@build.register(sp.Max)
@build.register(sp.Min)
def _extreme(expr: Any) -> Evaluator:
    arguments, wanted = [evaluator(arg) for arg in expr.args], 1 if isinstance(expr, sp.Max) else -1

    def better(a: Value, b: Value) -> Value:
        try:
            return a if order(a, b) == wanted else b
        except Unsure:
            return ball(real(a)).union(ball(real(b)))

    return lambda point: reduce(better, (argument(point) for argument in arguments))
