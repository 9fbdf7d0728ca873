"""Definite integrals: where to cut the range, and which rule to use on the pieces."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import sympy as sp
from flint import arb, fmpq

from stepcheck.engine.evaluation import horizon, quadrature, series
from stepcheck.engine.evaluation.breakpoints import line_grid, zeros
from stepcheck.engine.evaluation.columns import Column, Columns
from stepcheck.engine.evaluation.compiler import Evaluator, build, evaluator
from stepcheck.engine.evaluation.estimates import remembered
from stepcheck.engine.evaluation.matrix_values import scalar
from stepcheck.engine.evaluation.point import Point, name_of
from stepcheck.engine.evaluation.ranges import marks_of, outermost
from stepcheck.engine.evaluation.values import (
    ZERO,
    Diverges,
    Infinity,
    Unsure,
    Value,
    ball,
    exact,
    finite,
    log2,
    precision,
    real,
)


class _Hoisted:
    """An integrand whose constant parts are computed once for all the nodes."""

    def __init__(self, body: sp.Expr, variable: sp.Symbol) -> None:
        self._variable, self._constants = variable, dict[sp.Symbol, Evaluator]()
        self._formula = self._hoist(body)
        self._body = evaluator(self._formula)

    def _hoist(self, expr: Any) -> sp.Basic:
        if not expr.args or expr.is_Matrix:
            return expr
        if not expr.has(self._variable):
            self._constants[stand_in := sp.Dummy()] = evaluator(expr)
            return stand_in
        if not (expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.exp)):
            return expr
        args, fixed = expr.args, [arg for arg in expr.args if not arg.has(self._variable)]
        if len(fixed) > 1:
            args = (expr.func(*fixed, evaluate=False), *(arg for arg in args if arg not in fixed))
        return expr.func(*map(self._hoist, args), evaluate=False)

    def at(self, point: Point) -> Evaluator:
        values = {name_of(stand_in): value(point) for stand_in, value in self._constants.items()}
        point.scope.update(values)
        return self._body

    def at_each(self, point: Point, xs: Column) -> Column:
        return Columns(point).within(len(xs), {name_of(self._variable): xs})[self._formula]


@build.register(sp.Integral)
def _integral(expr: Any) -> Evaluator:
    body, variable, lower, upper = outermost(expr)
    if not body.has(variable) and not (body.is_Matrix or expr.has(sp.oo, -sp.oo)):
        height = evaluator(body)
        return lambda point: scalar(height(point)) * (real(scalar(upper(point))) - real(scalar(lower(point))))
    integrand, name = _Hoisted(body, variable), name_of(variable)
    marks = marks_of(body, variable)
    jumps = [
        evaluator(each.args[0]) for each in body.atoms(sp.floor, sp.ceiling, sp.frac) if each.has(variable)
    ]
    waves = [each.args[0] for each in body.atoms(sp.sin, sp.cos) if each.has(variable)]
    rates = [
        evaluator(rate)
        for rate in sp.ordered({wave.diff(variable) for wave in waves})
        if not rate.has(variable)
    ]

    def integral(point: Point) -> Value:
        bits = point.estimate_bits()
        with precision(quadrature.END_BITS):
            a, b = (exact(real(scalar(end(point)))) for end in (lower, upper))
        with point.binding(name) as at:
            with precision(quadrature.END_BITS):
                grid = partial(_grid, a, b)
                cuts = [x for mark in marks for x in zeros(partial(at, mark), grid, dips=True)]
                cuts += [x for jump in jumps for x in _jumps(partial(at, jump), a, b)]
                inner = integrand.at(point)
            many = partial(integrand.at_each, point)
            with precision(3 * bits):

                def f(x: Value) -> Value:
                    return scalar(at(inner, x))

                try:
                    return quadrature.integrate(f, a, b, cuts, bits, many)
                except Unsure:
                    if not rates:
                        raise
                    with precision(quadrature.END_BITS):
                        speeds = [abs(ball(real(rate(point)))) for rate in rates]
                    if isinstance(a, Infinity) or isinstance(b, Infinity):
                        return _oscillating(f, a, b, cuts, _fundamental(speeds), bits)
                    return quadrature.integrate(f, a, b, cuts + _between_waves(a, b, speeds), bits, many)

    return remembered(expr, integral)


def _grid(a: Value, b: Value) -> list[Value]:
    if isinstance(a, Infinity) or isinstance(b, Infinity):
        return [x for x in line_grid() if abs(x) < 8]
    # An uneven spacing keeps the grid off the zeros, which tend to lie at simple fractions of the way.
    steps = (ball(a + (b - a) * fmpq(10 * k + 3, 417)).mid() for k in range(42))
    return sorted(steps)


def _jumps(argument: Callable[[Value], Value], a: Value, b: Value) -> list[Value]:
    """Where the argument of a floor passes a whole number."""
    low, high = sorted(float(ball(argument(end))) for end in (a, b))
    if high - low > 64:
        raise Unsure
    return [
        x
        for k in range(int(low) - 1, int(high) + 2)
        for x in zeros(partial(lambda k, x: argument(x) + fmpq(-k), k), partial(_grid, a, b))
    ]


def _between_waves(a: Value, b: Value, rates: list[Value]) -> list[Value]:
    """Cuts that leave a piece no more waves than the rule can follow."""
    size = max(map(log2, rates)) + log2(b - a) - 6
    if not 0 < size < 5:
        raise Unsure
    count = int(2**size) + 1
    return [a + (b - a) * fmpq(k, count) for k in range(1, count)]


def _fundamental(rates: list[Value]) -> Value:
    """The slowest rate, of which the others must be small multiples."""
    slowest = min(rates, key=log2)
    if not all(log2(ratio := finite(rate / slowest)) < 4 and ratio.contains_integer() for rate in rates):
        raise Unsure
    return slowest


def _oscillating(
    f: Callable[[Value], Value], a: Value, b: Value, cuts: list[Value], rate: Value, bits: int
) -> Value:
    """An integral to infinity as a series of half waves, provided that the waves die down."""
    if isinstance(a, Infinity):
        if a.sign > 0:
            return -_oscillating(f, b, a, cuts, rate, bits)
        top = ZERO if isinstance(b, Infinity) else b
        below = _oscillating(lambda x: f(-x), -top, -a, [-cut for cut in cuts], rate, bits)
        return below + _oscillating(f, ZERO, b, cuts, rate, bits) if isinstance(b, Infinity) else below
    if b.sign < 0:
        return -_oscillating(f, b, a, cuts, rate, bits)
    with precision(quadrature.END_BITS):
        half = finite(arb.pi() / abs(ball(real(rate))))
        near, far = (max(log2(f(2**size + half * fmpq(k, 7))) for k in range(8)) for size in (60, 120))
        ends = [a + half * k for k in range(2 * bits + 40)]
    if far > near - 3:
        raise Diverges if _keeps_swinging(f, half) else Unsure
    if any(ball(cut) > ends[8] for cut in cuts):
        raise Unsure

    def by_waves(halves: int, accuracy: int) -> Value:
        with precision(6 * accuracy):
            return series.accelerated(
                lambda k: quadrature.integrate(f, ends[halves * k], ends[halves * (k + 1)], cuts, accuracy),
                bits - 8,
            )

    with suppress(Unsure):
        return by_waves(1, bits)
    # Half waves that do not alternate are taken in pairs, which lose most digits to the acceleration.
    return by_waves(2, 5 * bits // 2)


def _keeps_swinging(f: Callable[[Value], Value], half: Value) -> bool:
    """Cauchy's criterion fails: the integral over a quarter wave is no smaller far out than nearer in."""
    if horizon.fades(f):
        return False

    def swing(size: int) -> Value:
        def shifted(x: Value) -> Value:
            with precision(quadrature.END_BITS):
                return f(half * 2**size + x)

        return abs(quadrature.integrate(shifted, ZERO, half / 2, [], 48))

    near, far = swing(400), swing(800)
    return bool(far > near * (1 - arb(2) ** -30) and near > 0)
