"""Derivatives, and their values at a place."""

from __future__ import annotations

from typing import Any

import sympy as sp

from stepcheck.engine.algebra.derivatives import differentiated
from stepcheck.engine.evaluation.compiler import Evaluator, build, evaluator
from stepcheck.engine.evaluation.point import Point, name_of
from stepcheck.engine.evaluation.values import (
    Diverges,
    NoValue,
    Unsupported,
    Unsure,
    Value,
)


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
    formula = evaluator(result)
    if not expr.has(sp.Sum, sp.Product, sp.Integral):
        return formula

    def under_the_sign(point: Point) -> Value:
        """The derivative may exist where this formula for it has no value, as n x^(n-1) at n = x = 0."""
        try:
            return formula(point)
        except NoValue as error:
            raise (error if isinstance(error, Diverges) else Unsure) from None

    return under_the_sign
