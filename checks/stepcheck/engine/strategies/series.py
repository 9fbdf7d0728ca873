"""Approximations to a stated order."""

from __future__ import annotations

import sympy as sp

from stepcheck.engine.algebra.derivatives import derivative
from stepcheck.engine.strategies.closed_forms import closed
from stepcheck.engine.strategies.continuity import is_smooth
from stepcheck.engine.strategies.goal import Goal, Prover, zero


def by_taylor(goal: Goal, prove: Prover) -> bool:
    """A smooth difference is as small as the first of its derivatives that does not vanish."""
    assert goal.remainder is not None
    x, point, h = goal.remainder.variable, goal.remainder.point, sp.Dummy("h", real=True)
    facts = goal.facts.without(x)
    there = sp.sign(point) / h if point.is_infinite else point + h
    gap, (scale, order) = goal.gap.subs(x, there), goal.remainder.size.subs(x, there).as_coeff_exponent(h)
    if point.is_infinite:
        gap = gap.replace(lambda node: node.is_Add and node.is_rational_function(h), sp.cancel)
    if scale.has(h) or not order.is_Integer or not 0 <= order <= 12 or gap.is_Matrix:
        return False
    if not is_smooth(gap, h, facts.given(sp.Eq(h, 0))):
        return False
    for _ in range(order + goal.remainder.little):
        if not prove(zero(gap.subs(h, 0).doit(deep=False), facts)):
            return False
        gap = derivative(gap, h)
    return True


def by_limit(goal: Goal, prove: Prover) -> bool:
    """The difference over the stated size tends to zero or, for a big O, to anything finite."""
    assert goal.remainder is not None
    x, point, facts = (
        goal.remainder.variable,
        goal.remainder.point,
        goal.facts.without(goal.remainder.variable),
    )
    bound = sp.Dummy(x.name, real=True, integer=x.is_integer if point.is_infinite else None)
    ratio = (goal.gap / goal.remainder.size).subs(x, bound)
    for side in "+" if point.is_infinite or (point == 0 and x.is_nonnegative) else "+-":
        limit = closed(sp.Limit(ratio, bound, point, side), facts)
        if limit.has(sp.Limit, sp.oo, -sp.oo) or (goal.remainder.little and not prove(zero(limit, facts))):
            return False
    return True
