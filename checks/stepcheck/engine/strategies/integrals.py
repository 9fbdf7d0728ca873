"""Integrals, by differentiating instead of integrating."""

from __future__ import annotations

import sympy as sp

from stepcheck.engine.algebra.derivatives import derivative
from stepcheck.engine.algebra.facts import between
from stepcheck.engine.strategies.continuity import is_smooth
from stepcheck.engine.strategies.goal import Goal, Prover, zero
from stepcheck.engine.strategies.limits import value_at


def by_differentiation(goal: Goal, prove: Prover) -> bool:
    """An integral up to a variable equals what has the same derivative and the same starting value."""
    if goal.lhs.is_Matrix or goal.rhs.is_Matrix:
        return False
    gap = goal.gap
    for integral in sorted(gap.atoms(sp.Integral), key=str):
        *_, (_, low, high) = integral.limits
        for variable, start in ((high, low), (low, high)):
            if (
                variable in gap.free_symbols
                and variable not in integral.function.free_symbols | start.free_symbols
            ):
                unknown = sp.Dummy()
                linear = gap.xreplace({integral: unknown})
                if not (slope := linear.diff(unknown)).has(unknown) and slope != 0:
                    return _from_start(
                        integral + linear.subs(unknown, 0) / slope, variable, start, goal, prove
                    )
    return False


def _from_start(difference: sp.Expr, variable: sp.Symbol, start: sp.Expr, goal: Goal, prove: Prover) -> bool:
    x = sp.Dummy(
        variable.name, real=True, positive=(variable.is_nonnegative and start.is_extended_nonnegative) or None
    )
    moving, on_the_way = difference.subs(variable, x), goal.facts.given(between(x, start, variable))
    if not is_smooth(moving, x, on_the_way) or not prove(zero(derivative(moving, x), on_the_way)):
        return False
    empty = {each: 0 for each in moving.atoms(sp.Integral) if set(each.limits[-1][1:]) == {x, start}}
    side = goal.facts.sign(variable - start)
    values = [
        value_at(moving.xreplace(empty), x, start, each, goal.facts) for each in ([side] if side else [1, -1])
    ]
    return all(value is not None and prove(zero(value, goal.facts)) for value in values)
