"""What sums, products and integrals share: their range, and where in it the body changes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy as sp

from stepcheck.engine.evaluation.breakpoints import critical
from stepcheck.engine.evaluation.compiler import Evaluator, evaluator
from stepcheck.engine.evaluation.values import (
    Unsupported,
)

IRREGULAR = (sp.Piecewise, sp.floor, sp.ceiling, sp.Max, sp.Min, sp.Heaviside, sp.KroneckerDelta, sp.Indexed)


def outermost(expr: Any) -> tuple[sp.Expr, sp.Symbol, Evaluator, Evaluator]:
    """The body, the variable and the bounds of a sum, product or integral over one or more variables."""
    *inner, outer = expr.limits
    if len(outer) != 3:
        raise Unsupported("an integral without limits")
    body = expr.func(expr.function, *inner) if inner else expr.function
    variable = outer[0].label if isinstance(outer[0], sp.Idx) else outer[0]
    return body, variable, evaluator(outer[1]), evaluator(outer[2])


def marks_of(body: sp.Expr, variable: sp.Symbol) -> list[Evaluator]:
    """Functions that are zero where the body has a kink, a pole or a peak."""
    exponents = [each.exp for each in body.atoms(sp.exp, sp.Pow) if each.exp.is_polynomial(variable)]
    slopes = [each.diff(variable) for each in exponents if each.has(variable) and each.atoms(sp.Add)]
    found = dict.fromkeys((*critical(body), *slopes, *_summits(body, variable), *_shifts(body, variable)))
    return [evaluator(each) for each in found if each.has(variable)]


def _summits(body: sp.Expr, variable: sp.Symbol) -> Iterator[sp.Expr]:
    """The logarithmic derivatives of terms with a high power in them, which have narrow peaks."""
    for term in sp.Add.make_args(body):
        powers = [each.as_base_exp() for each in sp.Mul.make_args(term) if each.has(variable)]
        if len(powers) > 1 and any(exponent.is_Rational and abs(exponent) > 30 for _, exponent in powers):
            slope = sp.Add(*((exponent * sp.log(base)).diff(variable) for base, exponent in powers))
            if slope.is_rational_function(variable) and not slope.has(sp.Derivative):
                yield slope


def _shifts(body: sp.Expr, variable: sp.Symbol) -> Iterator[sp.Expr]:
    """Arguments such as x - 500, which move a function's features far from the origin."""
    for call in sp.ordered(body.atoms(sp.Function)):
        for argument in call.args if not isinstance(call, sp.sin | sp.cos) else ():
            if argument.is_Add and argument.free_symbols == {variable} and argument.is_polynomial(variable):
                if any(abs(number) > 20 for number in argument.atoms(sp.Rational)):
                    yield from (argument, variable)
