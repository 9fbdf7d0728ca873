"""E, Var, Cov and Pr on a point's random finite joint distribution."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import fmpq

from stepcheck.engine.evaluation.compiler import Evaluator, build, evaluator
from stepcheck.engine.evaluation.conditions import relates
from stepcheck.engine.evaluation.matrix_values import Matrix
from stepcheck.engine.evaluation.point import OUTCOMES, WEIGHT, Point
from stepcheck.engine.evaluation.values import ONE, ZERO, Value, power
from stepcheck.nodes import E, Moment, Pr


def at_outcome(point: Point, outcome: int, body: Callable[[Point], Value]) -> Value:
    before, point.outcome = point.outcome, outcome
    try:
        return body(point)
    finally:
        point.outcome = before


def _weights(point: Point, events: list[Evaluator], variables: list[Evaluator]) -> dict[int, Value]:
    """The conditional law: outcomes in the events, at which the variables are as they are now."""
    now = [variable(point) for variable in variables]

    def counts(there: Point) -> bool:
        same = (relates(variable(there), "==", value) for variable, value in zip(variables, now, strict=True))
        return all(event(there) for event in events) and all(same)

    weights = {
        outcome: at_outcome(point, outcome, lambda there: there.read(WEIGHT))
        for outcome in range(OUTCOMES)
        if at_outcome(point, outcome, counts)
    }
    scale = power(sum(weights.values(), ZERO), -ONE)
    return {outcome: weight * scale for outcome, weight in weights.items()}


@build.register(Moment)
def _moment(expr: Any) -> Evaluator:
    operands = [evaluator(operand) for operand in expr.operands]
    events = [evaluator(each) for each in expr.given if not isinstance(each, sp.Expr)]
    variables = [evaluator(each) for each in expr.given if isinstance(each, sp.Expr)]

    def moment(point: Point) -> Value:
        law = _weights(point, events, variables)

        def mean(values: list[Value]) -> Value:
            return sum((weight * value for weight, value in zip(law.values(), values, strict=True)), ZERO)

        samples = [[at_outcome(point, outcome, operand) for outcome in law] for operand in operands]
        if isinstance(expr, Pr):
            return mean([fmpq(int(happens is True)) for happens in samples[0]])
        if isinstance(expr, E):
            return mean(samples[0])
        centres = [mean(values) for values in samples]
        left, right = ([value - centres[i] for value in samples[i]] for i in (0, -1))
        return mean(
            [a * (b.transpose() if isinstance(b, Matrix) else b) for a, b in zip(left, right, strict=True)]
        )

    return moment
