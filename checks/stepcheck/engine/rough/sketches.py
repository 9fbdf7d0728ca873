"""Stand-ins that are quick to evaluate, for integrals, antiderivatives and unknown functions.

Each part of an expression is sketched once, so an edit costs only the parts that it changes.
"""

from __future__ import annotations

import math
import random
from functools import cache, lru_cache
from typing import Any

import sympy as sp
from flint import arb, fmpq
from sympy.core.function import AppliedUndef

from stepcheck.engine.algebra.derivatives import differentiated
from stepcheck.engine.evaluation import Evaluator, Point, evaluator, name_of
from stepcheck.engine.evaluation.compiler import build
from stepcheck.engine.evaluation.values import Infinity, Unsure, ball, real

_DENSITIES = (4, 16)
"""Nodes to a unit of the rule's variable. A bell curve on a half-line needs the second."""
_NUDGE = fmpq(1, 2**44)


class _Sketch(sp.Expr):  # type: ignore[misc]
    is_commutative = True


class _Rough(_Sketch):
    """A definite integral to a few digits, as `_Rough(body, variable, lower, upper)`."""


class _Tangent(_Sketch):
    """An antiderivative near the point, as `_Tangent(body, variable)`."""


class Slope(_Sketch):
    """A derivative by a difference quotient, as `Slope(body, variable)`."""


@lru_cache(maxsize=1 << 14)
def sketched(expr: Any) -> sp.Basic:
    if not expr.args:
        return expr
    if isinstance(expr, sp.Derivative | sp.Subs | sp.Limit):
        return differentiated(expr).replace(lambda part: isinstance(part, AppliedUndef), _modelled)
    args = [sketched(arg) for arg in expr.args]
    if isinstance(expr, sp.Integral) and all(len(limit) in (1, 3) for limit in expr.limits):
        body = args[0]
        for limit in args[1:]:
            body = (_Rough if len(limit) == 3 else _Tangent)(body, *limit)
        return body
    if isinstance(expr, AppliedUndef):
        return _model(expr.func.__name__, args)
    return _with_args(expr, args)


def _with_args(expr: Any, args: list[sp.Basic]) -> sp.Basic:
    if all(new is old for new, old in zip(args, expr.args, strict=True)):
        return expr
    lazy = isinstance(expr, sp.Add | sp.Mul | sp.Pow | sp.Function | sp.Rel | sp.Max | sp.Min)
    return (
        expr.func(*args, evaluate=False)
        if lazy and not any(arg.is_Matrix for arg in args)
        else expr.func(*args)
    )


def _modelled(call: Any) -> sp.Basic:
    return _model(call.func.__name__, list(call.args))


def _model(name: str, args: list[sp.Basic]) -> sp.Basic:
    """A function that is smooth, positive and integrable, with no symmetry."""
    source = random.Random(f"{name}{len(args)}")

    def spread() -> sp.Basic:
        shifted = (sp.Add(arg, sp.Rational(source.randint(11, 99), 71), evaluate=False) for arg in args)
        squares = (sp.Pow(each, 2, evaluate=False) for each in shifted)
        return sp.Add(sp.Rational(source.randint(11, 99), 53), *squares, evaluate=False)

    decay = sp.Mul(-sp.S.Half, sp.Pow(spread(), sp.S.Half, evaluate=False), evaluate=False)
    return sp.Mul(spread(), sp.exp(decay, evaluate=False), evaluate=False)


@build.register(_Tangent)
def _tangent(expr: Any) -> Evaluator:
    body, name = evaluator(expr.args[0]), name_of(expr.args[1])
    return lambda point: body(point) * (point.scope[name] - point.read(name))


@build.register(Slope)
def _slope(expr: Any) -> Evaluator:
    body, name = evaluator(expr.args[0]), name_of(expr.args[1])

    def slope(point: Point) -> arb:
        x = point.read(name)
        with point.binding(name) as at:
            above, below = (ball(real(at(body, x + step))) for step in (_NUDGE, -_NUDGE))
        value = (above - below) / (2 * _NUDGE)
        return value + arb(0, (abs(value) + abs(above)).abs_upper() / 10**18)

    return slope


@build.register(_Rough)
def _rough(expr: Any) -> Evaluator:
    body, lower, upper = (evaluator(expr.args[i]) for i in (0, 2, 3))
    name = name_of(expr.args[1])

    def integral(point: Point) -> arb:
        for density in _DENSITIES:
            nodes = _nodes(lower(point), upper(point), density)
            with point.binding(name) as at:
                parts = [weight * ball(real(at(body, x))) for x, weight in nodes]
            fine, coarse, size = sum(parts), 2 * sum(parts[::2]), sum(map(abs, parts))
            tails = 25 * density * (abs(parts[0]) + abs(parts[-1]))
            error = 4 * abs(fine - coarse) + tails + abs(fine) / 10**9
            if 20 * error <= size:
                return fine + arb(0, error.abs_upper())
            if not 20 * tails < size:
                break
        raise Unsure

    return integral


@cache
def _steps(density: int) -> list[tuple[arb, float]]:
    """The rule before it is fitted to a range."""
    places = (k / density for k in range(-3 * density, 3 * density + 1))
    return [(arb(math.pi / 2 * math.sinh(t)), math.pi / 2 * math.cosh(t) / density) for t in places]


def _nodes(a: Any, b: Any, density: int) -> list[tuple[arb, arb]]:
    """The points and weights of a double-exponential rule."""
    pairs = _steps(density)
    if isinstance(a, Infinity) and isinstance(b, Infinity):
        return [(u.sinh(), u.cosh() * width * (b.sign - a.sign) / 2) for u, width in pairs]
    if isinstance(a, Infinity):
        return [(x, -weight) for x, weight in _nodes(b, a, density)]
    if isinstance(b, Infinity):
        return [(ball(a) + b.sign * u.exp(), b.sign * u.exp() * width) for u, width in pairs]
    middle, half = ball(real(a + b)) / 2, ball(real(b - a)) / 2
    return [(middle + half * u.tanh(), half * width / u.cosh() ** 2) for u, width in pairs]
