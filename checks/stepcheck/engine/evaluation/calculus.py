"""Nodes that bind a variable: sums, products, integrals, limits, derivatives and brackets."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import sympy as sp
from flint import arb, fmpq

from stepcheck.engine.algebra.derivatives import differentiated
from stepcheck.engine.evaluation import limiting, quadrature, series
from stepcheck.engine.evaluation.breakpoints import critical, line_grid, zeros
from stepcheck.engine.evaluation.compiler import Evaluator, build, evaluator
from stepcheck.engine.evaluation.conditions import relates
from stepcheck.engine.evaluation.matrix_values import by_entry, scalar
from stepcheck.engine.evaluation.point import Point, name_of
from stepcheck.engine.evaluation.values import (
    EXACT_BITS,
    ONE,
    ZERO,
    Diverges,
    Failure,
    Infinity,
    NoValue,
    Unsupported,
    Unsure,
    Value,
    ball,
    exact,
    finite,
    is_real,
    log2,
    order,
    precision,
    real,
    sign,
    whole,
)
from stepcheck.nodes import Bracket

_MAX_TERMS = 20_000
_IRREGULAR = (sp.Piecewise, sp.floor, sp.ceiling, sp.Max, sp.Min, sp.Heaviside, sp.KroneckerDelta, sp.Indexed)


def _bits(point: Point) -> int:
    """How many bits an estimate aims for. Using one makes the point's values estimates too."""
    point.estimated = True
    return 64 + 40 * point.effort


def _outermost(expr: Any) -> tuple[sp.Expr, sp.Symbol, Evaluator, Evaluator]:
    """The body, the variable and the bounds of a sum, product or integral over one or more variables."""
    *inner, outer = expr.limits
    if len(outer) != 3:
        raise Unsupported("an integral without limits")
    body = expr.func(expr.function, *inner) if inner else expr.function
    variable = outer[0].label if isinstance(outer[0], sp.Idx) else outer[0]
    return body, variable, evaluator(outer[1]), evaluator(outer[2])


def _marks(body: sp.Expr, variable: sp.Symbol) -> list[Evaluator]:
    """Functions that are zero where the body has a kink, a pole or a peak."""
    exponents = [each.exp for each in body.atoms(sp.exp, sp.Pow) if each.exp.is_polynomial(variable)]
    slopes = [each.diff(variable) for each in exponents if each.has(variable) and each.atoms(sp.Add)]
    return [evaluator(each) for each in (*critical(body), *slopes) if each.has(variable)]


@build.register(sp.Sum)
@build.register(sp.Product)
def _sum(expr: Any) -> Evaluator:
    body, variable, lower, upper = _outermost(expr)
    term, name, is_sum = evaluator(body), name_of(variable), isinstance(expr, sp.Sum)
    regular = not any(each.has(variable) for each in body.atoms(*_IRREGULAR))

    marks = _marks(body, variable) if expr.has(sp.oo, -sp.oo) else []

    def total(point: Point) -> Value:
        a, b = lower(point), upper(point)
        with point.binding(name) as at:
            if isinstance(a, Infinity) or isinstance(b, Infinity):
                if body.has(sp.Indexed) and any(each.has(variable) for each in body.atoms(sp.Indexed)):
                    raise Unsure
                places = [abs(x) for mark in marks for x in zeros(partial(at, mark), list)]
                shape = series.Shape(regular, int(2 ** min(max(map(log2, places), default=0), 60)))
                return (_series if is_sum else _infinite_product)(partial(at, term), a, b, point, shape)
            first, last = whole(a), whole(b)
            if last < first - 1:
                raise NoValue
            if last - first > _MAX_TERMS:
                raise Unsure
            result = ZERO if is_sum else ONE
            for k in range(first, last + 1):
                value = at(term, fmpq(k))
                result = result + value if is_sum else result * value
                if type(result) is fmpq and result.height_bits() > EXACT_BITS:
                    result = arb(result)
            return result

    return total


def _series(term: Callable[[Value], Value], a: Value, b: Value, point: Point, shape: series.Shape) -> Value:
    if order(a, b) >= 0:
        raise NoValue
    if isinstance(a, Infinity):
        top = ZERO if isinstance(b, Infinity) else b
        below = _series(lambda k: term(-k), -top, -a, point, shape)
        return below + _series(term, ONE, b, point, shape) if isinstance(b, Infinity) else below
    method = partial(
        series.sum_series, start=whole(a), bits=_bits(point), literal_bits=point.literal_bits, shape=shape
    )
    return by_entry(method, term, term(a))


def _infinite_product(
    term: Callable[[Value], Value], a: Value, b: Value, point: Point, shape: series.Shape
) -> Value:
    if isinstance(a, Infinity):
        raise Unsure
    head = ONE
    for k in range(16):
        head = head * term(a + k)
    logarithm = _series(lambda k: finite(ball(term(k)).log()), a + 16, b, point, shape)
    if isinstance(logarithm, Infinity):
        return head * logarithm if logarithm.sign > 0 else ZERO
    return head * logarithm.exp()


class _Hoisted:
    """An integrand whose constant parts are computed once for all the nodes."""

    def __init__(self, body: sp.Expr, variable: sp.Symbol) -> None:
        self._variable, self._constants = variable, dict[sp.Symbol, Evaluator]()
        self._body = evaluator(self._hoist(body))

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


@build.register(sp.Integral)
def _integral(expr: Any) -> Evaluator:
    body, variable, lower, upper = _outermost(expr)
    integrand, name = _Hoisted(body, variable), name_of(variable)
    marks = _marks(body, variable)
    jumps = [
        evaluator(each.args[0]) for each in body.atoms(sp.floor, sp.ceiling, sp.frac) if each.has(variable)
    ]
    waves = [each.args[0] for each in body.atoms(sp.sin, sp.cos) if each.has(variable)]
    rates = [evaluator(rate) for rate in {wave.diff(variable) for wave in waves} if not rate.has(variable)]

    def integral(point: Point) -> Value:
        bits = _bits(point)
        with precision(quadrature.END_BITS):
            a, b = (exact(real(scalar(end(point)))) for end in (lower, upper))
        with point.binding(name) as at:
            with precision(quadrature.END_BITS):
                grid = partial(_grid, a, b)
                cuts = [x for mark in marks for x in zeros(partial(at, mark), grid)]
                cuts += [x for jump in jumps for x in _jumps(partial(at, jump), a, b)]
                inner = integrand.at(point)
            with precision(3 * bits):

                def f(x: Value) -> Value:
                    return scalar(at(inner, x))

                try:
                    return quadrature.integrate(f, a, b, cuts, bits)
                except Unsure:
                    if len(rates) != 1 or not (isinstance(a, Infinity) or isinstance(b, Infinity)):
                        raise
                    return _oscillating(f, a, b, cuts, rates[0](point), bits)

    return integral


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
        ends = [a + half * k for k in range(bits + 20)]
    if far > near - 3:
        raise Unsure
    with precision(6 * bits):
        return series.accelerated(
            lambda k: quadrature.integrate(f, ends[k], ends[k + 1], cuts, bits), bits - 8
        )


def approach(
    point: Point, body: Evaluator, name: str, target: Evaluator, side: int, *, whole: bool = False
) -> Value:
    """The limit of `body` as the variable `name` tends to `target` from the `side` 1 or -1."""
    first_bits = _bits(point) * 2 // 3 + point.literal_bits
    with precision(200 * first_bits):
        end = exact(real(target(point)))
    with point.binding(name) as at:

        def f(n: Value) -> Value:
            n = n if whole else n + fmpq(int(n.p % 7), 7)
            return at(body, end.sign * n if isinstance(end, Infinity) else end + side / n)

        return by_entry(partial(limiting.limit, first_bits=first_bits), f, _sample(f))


def _sample(f: Callable[[Value], Value]) -> Value:
    with suppress(Failure):
        return f(fmpq(1009))
    return None


@build.register(sp.Limit)
def _limit(expr: Any) -> Evaluator:
    inside, variable, to, direction = expr.args
    body, name, target = evaluator(inside), name_of(variable), evaluator(to)
    sides = [1] if to.is_infinite else [{"+": 1, "-": -1}[mark] for mark in str(direction)]
    ranges = [
        each
        for each in inside.atoms(sp.Integral, sp.Sum, sp.Product)
        if any(bound.has(variable) for limits in each.limits for bound in limits[1:])
    ]
    # Only a whole number can be a subscript, or the exponent of a matrix or of a negative number.
    exponents = [
        each.exp for each in inside.atoms(sp.Pow, sp.MatPow) if each.is_Matrix or each.base.is_negative
    ]
    counts = bool(variable.is_integer) or sp.Tuple(*exponents, *inside.atoms(sp.Indexed)).has(variable)
    if ranges and to.is_infinite:
        return _limit_of_range(inside, variable, to, ranges)

    def limit(point: Point) -> Value:
        values = []
        for side in sides:
            try:
                values.append(approach(point, body, name, target, side, whole=counts))
            except Diverges:
                raise
            except NoValue:
                continue
        # A function that is real on one side only, such as sqrt(x) at 0, is approached from there.
        values = [value for value in values if is_real(value)] or values
        if not values:
            raise NoValue
        with suppress(Unsure):
            if relates(values[0], "!=", values[-1]):
                raise Diverges
        return values[0]

    return limit


def _limit_of_range(inside: sp.Expr, variable: sp.Symbol, to: sp.Expr, ranges: list[Any]) -> Evaluator:
    """A limit in which a range grows without bound, and so cannot be evaluated far out."""
    body, name, end = evaluator(inside), name_of(variable), Infinity(1 if to is sp.oo else -1)
    improper = not inside.has(*_IRREGULAR) and not any(
        variable in each.function.free_symbols for each in ranges
    )

    def limit(point: Point) -> Value:
        with point.binding(name) as at:
            if improper:
                with suppress(Failure):
                    return at(body, end)
            return limiting.extrapolated(lambda n: at(body, end.sign * n), _bits(point))

    return limit


@build.register(Bracket)
def _bracket(expr: Any) -> Evaluator:
    inside, variable, lower, upper = expr.args
    body, name, ends = evaluator(inside), name_of(variable), [evaluator(lower), evaluator(upper)]

    def bracket(point: Point) -> Value:
        a, b = (end(point) for end in ends)

        def value(end: Evaluator, place: Value, other: Value) -> Value:
            if not isinstance(place, Infinity):
                with suppress(Failure), point.binding(name) as at:
                    return at(body, place)
            return approach(
                point, body, name, end, sign(other) if isinstance(other, Infinity) else order(other, place)
            )

        return value(ends[1], b, a) - value(ends[0], a, b)

    return bracket


@build.register(sp.Subs)
def _subs(expr: Any) -> Evaluator:
    body, names, places = (
        evaluator(expr.expr),
        list(map(name_of, expr.variables)),
        list(map(evaluator, expr.point)),
    )

    def bound(point: Point, pairs: list[tuple[str, Value]]) -> Value:
        if not pairs:
            return body(point)
        with point.binding(pairs[0][0]) as at:
            return at(lambda there: bound(there, pairs[1:]), pairs[0][1])

    return lambda point: bound(
        point, [(name, place(point)) for name, place in zip(names, places, strict=True)]
    )


@build.register(sp.Derivative)
def _derivative(expr: Any) -> Evaluator:
    result = differentiated(expr)
    if result.has(sp.Derivative):
        raise Unsupported(f"the derivative of {expr.expr}")
    return evaluator(result)
