"""Witnesses with no closed form, such as the root of x = cos(x).

An equation has a root in any interval on which its two sides are bounded and change places. If the
other condition is false all through that interval, the root is a witness.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, pairwise

import sympy as sp
from flint import arb, fmpq

from stepcheck.engine.evaluation import Point, Slot, evaluator, name_of
from stepcheck.engine.evaluation import values as balls
from stepcheck.engine.evaluation.breakpoints import line_grid
from stepcheck.engine.evaluation.conditions import relates
from stepcheck.engine.evaluation.values import Failure, Unsupported, Unsure, Value
from stepcheck.solving import slices
from stepcheck.solving.conditions import AllOf, Comparison, Condition, alternatives, domain
from stepcheck.solving.line import is_tame
from stepcheck.solving.problem import Problem, Witness
from stepcheck.symbolic import probes

_HALVINGS = 70
_SLICES = 6


def crossings(problem: Problem) -> Iterator[Witness]:
    for solved, other in ((problem.first, problem.second), (problem.second, problem.first)):
        equations = [
            each for each in alternatives(solved) if isinstance(each, Comparison) and each.operator == "=="
        ]
        found = (
            at
            for x, fixed in islice(slices.each_slice(problem), _SLICES)
            for equation in equations
            for at in _roots_outside(equation, other, problem.given, x, fixed)
        )
        for at in islice(found, 1):
            yield Witness(at, lost=solved is problem.first, undefined=False)


def _roots_outside(
    equation: Comparison, other: Condition, given: Condition, x: sp.Symbol, fixed: probes.At
) -> Iterator[probes.At]:
    if x.is_integer or not is_tame(equation.gap, x, fixed) or equation.gap.has(sp.sign):
        return

    def value(expr: sp.Expr, number: Value) -> Value:
        known = {Slot(name_of(name)): probes.value(each) for name, each in fixed.items()}
        try:
            with balls.precision(256):
                return evaluator(expr)(Point(_unknown, values={**known, Slot(name_of(x)): number}))
        except Unsupported as error:
            raise Unsure from error

    def throughout(condition: Condition, span: Value) -> bool:
        """Raises Unsure unless the condition is defined, and the same, all through the interval."""
        if isinstance(condition, Comparison):
            *defined, holds = (
                relates(value(c.gap, span), c.operator, balls.ZERO) for c in (*domain(condition), condition)
            )
            if not all(defined):
                raise Unsure
            return holds
        return (all if isinstance(condition, AllOf) else any)(
            throughout(part, span) for part in condition.parts
        )

    signs = []
    for number in line_grid():
        with suppress(Failure):
            signs.append((number, balls.sign(value(equation.gap, number))))
    for (low, before), (high, after) in pairwise(signs):
        with suppress(Failure):
            if before * after < 0:
                for _ in range(_HALVINGS):
                    middle = (low + high) * fmpq(1, 2)
                    low, high = (
                        (middle, high) if balls.sign(value(equation.gap, middle)) == before else (low, middle)
                    )
                with balls.precision(256):
                    span = arb(low).union(arb(high))
                if throughout(AllOf((given, *domain(equation))), span) and not throughout(other, span):
                    yield {**fixed, x: sp.Float(sp.Rational(int(low.p), int(low.q)), 15)}


def _unknown(slot: Slot) -> Value:
    raise Unsure
