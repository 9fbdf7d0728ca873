"""Sums and products, finite or not."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp
from flint import arb, fmpq

from stepcheck.engine.evaluation import series
from stepcheck.engine.evaluation.breakpoints import zeros
from stepcheck.engine.evaluation.compiler import Evaluator, build, evaluator
from stepcheck.engine.evaluation.estimates import remembered
from stepcheck.engine.evaluation.matrix_values import by_entry
from stepcheck.engine.evaluation.point import Point, name_of
from stepcheck.engine.evaluation.ranges import IRREGULAR, marks_of, outermost
from stepcheck.engine.evaluation.values import (
    EXACT_BITS,
    ONE,
    ZERO,
    Infinity,
    NoValue,
    Unsure,
    Value,
    ball,
    finite,
    log2,
    order,
    whole,
)

_MAX_TERMS = 20_000


@build.register(sp.Sum)
@build.register(sp.Product)
def _sum(expr: Any) -> Evaluator:
    body, variable, lower, upper = outermost(expr)
    term, name, is_sum = evaluator(body), name_of(variable), isinstance(expr, sp.Sum)
    regular = not any(each.has(variable) for each in body.atoms(*IRREGULAR))

    marks = marks_of(body, variable) if expr.has(sp.oo, -sp.oo) else []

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

    return remembered(expr, total) if expr.has(sp.oo, -sp.oo) else total


def _series(term: Callable[[Value], Value], a: Value, b: Value, point: Point, shape: series.Shape) -> Value:
    if order(a, b) >= 0:
        raise NoValue
    if isinstance(a, Infinity):
        top = ZERO if isinstance(b, Infinity) else b
        below = _series(lambda k: term(-k), -top, -a, point, shape)
        return below + _series(term, ONE, b, point, shape) if isinstance(b, Infinity) else below
    method = partial(
        series.sum_series,
        start=whole(a),
        bits=point.estimate_bits(),
        literal_bits=point.literal_bits,
        shape=shape,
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
