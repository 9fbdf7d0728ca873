"""Derivatives, and their values at a place."""

from __future__ import annotations

from typing import Any

import sympy as sp

from stepcheck.engine.algebra.derivatives import differentiated
from stepcheck.engine.evaluation.compiler import Evaluator, build, evaluator
from stepcheck.engine.evaluation.point import Point, name_of
from stepcheck.engine.evaluation.values import (
    Unsupported,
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
    return evaluator(result)
