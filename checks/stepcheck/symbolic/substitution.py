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
    is_scalar,
    letters,
    normal,
    rebuilt,
    rebuilt_where,
    symbols_of,
    vocabulary,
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

    if not values:
        return expr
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
    parts = None if difference.has(sp.MatrixSymbol) else _slope_and_rest(normal(difference), symbol)
    return None if parts is None or parts[0] == 0 or not is_scalar(parts[0]) else -parts[1] / parts[0]


def _slope_and_rest(expr: sp.Basic, symbol: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    if symbol.name not in vocabulary(expr):
        return sp.S.Zero, expr
    if expr == symbol:
        return sp.S.One, sp.S.Zero
    if not expr.args:
        return sp.S.Zero, expr
    if not (expr.is_Add or expr.is_Mul):
        return (
            None
            if any(part.has(symbol) for part in expr.atoms(sp.Function, sp.Pow))
            else _by_slope(expr, symbol)
        )
    parts = []
    for arg in expr.args:
        if (found := _slope_and_rest(arg, symbol)) is None:
            return None
        parts.append(found)
    if expr.is_Add:
        return sp.Add(*(slope for slope, _ in parts)), sp.Add(*(rest for _, rest in parts))
    moving = [each for each in parts if each[0] != 0]
    if len(moving) > 1:
        return None
    factor = sp.Mul(*(rest for slope, rest in parts if slope == 0))
    return (factor * moving[0][0], factor * moving[0][1]) if moving else (sp.S.Zero, factor)


def _by_slope(expr: sp.Basic, symbol: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """For a sum or an integral, which may be linear in a name that it holds."""
    slope = expr.diff(symbol)
    return None if slope.has(symbol, sp.Derivative) else (slope, expr.xreplace({symbol: sp.S.Zero}))
