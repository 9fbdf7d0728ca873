"""Integrals, series and limits are estimated once at a point, however many claims hold them.

Neighbouring steps share a side, and the variants of a step share most of theirs.
"""

from __future__ import annotations

from collections.abc import Hashable

import sympy as sp
from flint import ctx, fmpq

from stepcheck.engine.evaluation.compiler import Evaluator
from stepcheck.engine.evaluation.point import Point, name_of
from stepcheck.engine.evaluation.values import Failure, Value
from stepcheck.nodes import Bracket, Moment

_MOST = 20_000
_kept: dict[Hashable, tuple[Value, type[Failure] | None, bool]] = {}
"""A value or a failure, and whether it rests on an estimate."""


def remembered(expr: sp.Basic, estimate: Evaluator) -> Evaluator:
    """An evaluator that gives the same as `estimate`, whatever has been evaluated before."""
    if expr.has(sp.Indexed, sp.MatrixSymbol, Moment):
        return estimate
    names = sorted(map(name_of, expr.free_symbols))
    sets_its_own_precision = not expr.has(sp.Limit, sp.Sum, sp.Product, Bracket)

    def recall(point: Point) -> Value:
        if not point.definitions.keys().isdisjoint(names):
            return estimate(point)
        values = [point.scope[name] for name in names]
        if any(type(value) is not fmpq for value in values):
            return estimate(point)
        digits = None if sets_its_own_precision else (ctx.prec, point.literal_bits)
        key = (expr, point.effort, digits, point.ties, *((int(v.p), int(v.q)) for v in values))
        if key not in _kept:
            if len(_kept) > _MOST:
                _kept.clear()
            before, point.estimated = point.estimated, False
            try:
                _kept[key] = estimate(point), None, point.estimated
            except Failure as error:
                _kept[key] = None, type(error), point.estimated
            finally:
                point.estimated = before
        value, failure, estimated = _kept[key]
        point.estimated |= estimated
        if failure is not None:
            raise failure
        return value

    return recall
