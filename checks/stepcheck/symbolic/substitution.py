"""Putting values for free variables, with care for bound ones and without evaluating anything."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sympy as sp

from stepcheck.nodes import Bracket, Operator, at_point
from stepcheck.notation.names import USUAL_VARIABLES
from stepcheck.symbolic.expressions import (
    antiderivatives,
    bound_in,
    letters,
    normal,
    rebuilt,
    rebuilt_where,
    symbols_of,
    with_args,
)


def substituted(values: dict[sp.Basic, sp.Basic], expr: sp.Basic) -> sp.Basic:
    """Put values for free variables. An antiderivative in one of them changes its variable too."""

    def change(part: Any) -> sp.Basic | None:
        if part in values:
            return values[part]
        if isinstance(part, sp.Integral) and len(part.limits[-1]) == 1 and part.limits[-1][0] in values:
            return _changed_variable(part, values)
        if isinstance(part, sp.Derivative) and (moved := [v for v in values if v in variables_of(part)]):
            rest = substituted({old: new for old, new in values.items() if old not in moved}, part)
            return at_point(rest, moved, [values[old] for old in moved])
        if shadowed := [each for each in bound_in(part) if each in values]:
            return _around_bound(part, values, shadowed)
        return None

    names = list(map(letters, values))
    return rebuilt_where(frozenset().union(*names), expr, change) if all(names) else rebuilt(expr, change)


def with_variables_changed(expr: sp.Basic) -> sp.Basic:
    """An antiderivative in u that is evaluated at u = g(x) is one in x."""

    def change(part: Any) -> sp.Basic | None:
        if isinstance(part, sp.Subs) and antiderivatives(part.expr):
            return substituted(dict(zip(part.variables, part.point, strict=True)), part.expr)
        return None

    return rebuilt(expr, change) if antiderivatives(expr) else expr


def _around_bound(part: Any, values: dict[sp.Basic, sp.Basic], shadowed: list[sp.Basic]) -> sp.Basic:
    body = substituted({old: new for old, new in values.items() if old not in shadowed}, part.args[0])
    if isinstance(part, sp.Limit | Bracket | sp.Subs | Operator):
        return with_args(part, [body, part.args[1], *(substituted(values, arg) for arg in part.args[2:])])
    limits = [sp.Tuple(first, *(substituted(values, end) for end in ends)) for first, *ends in part.limits]
    return with_args(part, [body, *limits])


def _changed_variable(integral: Any, values: dict[sp.Basic, sp.Basic]) -> sp.Basic:
    value = values[integral.limits[-1][0]]
    new = symbols_of(value)
    if len(new) > 1:
        new = [each for each in new if each.name in USUAL_VARIABLES] or new
    if len(new) != 1 or len(integral.limits) > 1:
        return integral
    slope = normal(value).diff(new[0])
    return sp.Integral(sp.Mul(substituted(values, integral.function), slope, evaluate=False), new[0])


def variables_of(derivative: Any) -> list[sp.Basic]:
    """SymPy's own `variables` fails for an n-th derivative."""
    return [variable for variable, _ in derivative.variable_count]


@lru_cache(maxsize=1024)
def linear_solution(difference: sp.Basic, symbol: sp.Symbol) -> sp.Basic | None:
    """The value of the symbol at which an expression that is linear in it vanishes."""
    difference = normal(difference)
    inside = (part.has(symbol) for part in difference.atoms(sp.Function, sp.Pow))
    if difference.has(sp.MatrixSymbol) or any(inside):
        return None
    slope = difference.diff(symbol)
    if slope == 0 or slope.has(symbol, sp.Derivative):
        return None
    return -difference.xreplace({symbol: sp.S.Zero}) / slope
