"""Limits, and evaluation brackets, whose ends may be limits."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import sympy as sp
from flint import fmpq

from stepcheck.engine.evaluation import limiting
from stepcheck.engine.evaluation.compiler import Evaluator, build, evaluator
from stepcheck.engine.evaluation.conditions import relates
from stepcheck.engine.evaluation.estimates import remembered
from stepcheck.engine.evaluation.matrix_values import by_entry
from stepcheck.engine.evaluation.point import Point, name_of
from stepcheck.engine.evaluation.ranges import IRREGULAR
from stepcheck.engine.evaluation.values import (
    Diverges,
    Failure,
    Infinity,
    NoValue,
    Unsure,
    Value,
    exact,
    is_real,
    order,
    precision,
    real,
    sign,
)
from stepcheck.nodes import Bracket


def approach(
    point: Point, body: Evaluator, name: str, target: Evaluator, side: int, *, whole: bool = False
) -> Value:
    """The limit of `body` as the variable `name` tends to `target` from the `side` 1 or -1."""
    first_bits = point.estimate_bits() * 2 // 3 + point.literal_bits
    with precision(200 * first_bits):
        end = exact(real(target(point)))
    with point.binding(name) as at:

        def f(n: Value) -> Value:
            n = n if whole or type(n) is not fmpq else n + fmpq(int(n.p % 7), 7)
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
        return remembered(expr, _limit_of_range(inside, variable, to, ranges))

    angle, phases = _phases(inside, variable) if not counts else (None, [])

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
        others = values[1:]
        with suppress(Failure):
            if angle is not None and isinstance(approach(point, angle, name, target, sides[0]), Infinity):
                for phase in phases:
                    with suppress(Failure):
                        others.append(approach(point, phase, name, target, sides[0]))
        for other in others:
            with suppress(Unsure):
                if relates(values[0], "!=", other):
                    raise Diverges
        return values[0]

    return remembered(expr, limit)


def _phases(inside: sp.Expr, variable: sp.Symbol) -> tuple[Evaluator | None, list[Evaluator]]:
    """The body's one moving angle, and the body at its quarter turns, which sampling never meets."""
    waves = [each for each in inside.atoms(sp.sin, sp.cos) if each.has(variable)]
    angles = {each.args[0] for each in waves}
    others = (sp.tan, sp.cot, sp.sec, sp.csc, sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.I, *IRREGULAR)
    if len(angles) != 1 or inside.has(*others):
        return None, []
    fixed = (inside.xreplace({wave: wave.func(k * sp.pi / 2) for wave in waves}) for k in range(4))
    return evaluator(angles.pop()), [evaluator(each) for each in dict.fromkeys(fixed)]


def _limit_of_range(inside: sp.Expr, variable: sp.Symbol, to: sp.Expr, ranges: list[Any]) -> Evaluator:
    """A limit in which a range grows without bound, and so cannot be evaluated far out."""
    body, name, end = evaluator(inside), name_of(variable), Infinity(1 if to is sp.oo else -1)
    improper = not inside.has(*IRREGULAR) and not any(
        variable in each.function.free_symbols for each in ranges
    )

    def limit(point: Point) -> Value:
        with point.binding(name) as at:
            if improper:
                with suppress(Failure):
                    return at(body, end)
            if inside.has(*IRREGULAR):
                # Its first terms say nothing of the rest.
                raise Unsure
            return limiting.extrapolated(lambda n: at(body, end.sign * n), point.estimate_bits())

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
