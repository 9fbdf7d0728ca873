"""Turns an expression into a function of a point, once, and holds the arithmetic nodes.

To support a new kind of node, register a builder for it with `@build.register`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, singledispatch
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq, fmpz_poly

from stepcheck.engine.evaluation.point import Point, name_of
from stepcheck.engine.evaluation.values import (
    Infinity,
    NoValue,
    Unsupported,
    Unsure,
    Value,
    exact,
    finite,
    power,
    whole_power,
)

Evaluator = Callable[[Point], Value]


@lru_cache(maxsize=20_000, typed=True)
def evaluator(expr: sp.Basic) -> Evaluator:
    """Raises Unsupported at once; the evaluator itself raises only a `Failure`."""
    return build(expr)


@singledispatch
def build(expr: Any) -> Evaluator:
    raise Unsupported(type(expr).__name__)


def constant(value: Value) -> Evaluator:
    return lambda point: value


def no_value(point: Point) -> Value:
    raise NoValue


@build.register(sp.Number)
def _number(expr: Any) -> Evaluator:
    if expr is sp.nan:
        return no_value
    if expr.is_infinite:
        return constant(Infinity(1 if expr is sp.oo else -1))
    rational = sp.Rational(str(expr)) if expr.is_Float else expr
    return constant(fmpq(rational.p, rational.q))


_CONSTANTS: dict[sp.Basic, Callable[[], Value]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
    sp.I: lambda: acb(0, 1),
}


@build.register(sp.NumberSymbol)
@build.register(type(sp.I))
def _named_constant(expr: Any) -> Evaluator:
    if expr not in _CONSTANTS:
        raise Unsupported(str(expr))
    compute = _CONSTANTS[expr]
    return lambda point: compute()


@build.register(type(sp.zoo))
def _complex_infinity(expr: Any) -> Evaluator:
    return no_value


@build.register(sp.Symbol)
def _symbol(expr: Any) -> Evaluator:
    if not expr.is_commutative:
        raise Unsupported(f"the non-commutative symbol {expr}")
    name = name_of(expr)
    return lambda point: point.scope[name]


@build.register(sp.Indexed)
def _indexed(expr: Any) -> Evaluator:
    name, indices = name_of(expr.base.label), [evaluator(index) for index in expr.indices]

    def entry(point: Point) -> Value:
        at = tuple(exact(index(point)) for index in indices)
        if any(type(index) is not fmpq for index in at):
            raise Unsure
        # A whole subscript as an int is the same key, and is hashed many times as fast.
        return point.read(name, tuple(int(index.p) if index.q == 1 else index for index in at))

    return entry


@build.register(sp.Idx)
@build.register(sp.UnevaluatedExpr)
def _wrapper(expr: Any) -> Evaluator:
    return evaluator(expr.args[0])


@build.register(sp.Add)
@build.register(sp.MatAdd)
def _add(expr: Any) -> Evaluator:
    first, *rest = map(evaluator, expr.args)

    def add(point: Point) -> Value:
        total = first(point)
        for term in rest:
            total = total + term(point)
        return total

    return add


@build.register(sp.Mul)
@build.register(sp.MatMul)
def _multiply(expr: Any) -> Evaluator:
    first, *rest = map(evaluator, expr.args)

    def multiply(point: Point) -> Value:
        product = first(point)
        for factor in rest:
            product = product * factor(point)
        return product

    return multiply


@build.register(sp.Pow)
@build.register(sp.MatPow)
def _power(expr: Any) -> Evaluator:
    if expr.base is sp.E:
        return evaluator(sp.exp(expr.exp, evaluate=False))
    base, exponent = evaluator(expr.base), evaluator(expr.exp)
    if expr.exp.is_Integer:
        n = int(expr.exp)
        return lambda point: whole_power(base(point), n)
    return lambda point: power(base(point), exponent(point))


@build.register(sp.CRootOf)
def _root(expr: Any) -> Evaluator:
    polynomial = fmpz_poly([int(c) for c in reversed(expr.poly.clear_denoms()[1].all_coeffs())])
    # SymPy numbers the real roots first, in increasing order. The others are found by their place.
    near = None if expr.is_real else acb(*(str(part) for part in expr.eval_approx(30).as_real_imag()))

    @lru_cache(maxsize=8)
    def root(bits: int) -> Value:
        roots = [root for root, _ in polynomial.complex_roots()]
        if near is not None:
            return finite(min(roots, key=lambda root: abs(root - near).mid()))
        return sorted((root.real for root in roots if root.imag.is_zero()), key=arb.mid)[expr.index]

    return lambda point: root(ctx.prec)
