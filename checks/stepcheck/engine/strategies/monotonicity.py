"""Inequalities by the sign of a derivative, which is how a maximum is shown to be one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from stepcheck.claims import Relation
from stepcheck.engine.algebra.derivatives import derivative
from stepcheck.engine.algebra.facts import Facts, between
from stepcheck.engine.algebra.normal_form import factored, vanishes
from stepcheck.engine.strategies.continuity import is_smooth
from stepcheck.engine.strategies.goal import Goal, Prover
from stepcheck.engine.strategies.limits import value_at


def by_monotonicity(goal: Goal, prove: Prover) -> bool:
    """The greater side's lead is not negative at some anchor, and only grows on the way from there."""
    if goal.lhs.is_Matrix or goal.rhs.is_Matrix or goal.sides.has(sp.Integral, sp.Sum, sp.Limit):
        return False
    lead = goal.gap if goal.relation in (Relation.GE, Relation.GT) else -goal.gap
    strict = goal.relation in (Relation.GT, Relation.LT)
    variables = [each for each in lead.free_symbols if each.is_Symbol and not each.is_integer]
    for x in sorted(variables, key=lambda s: (goal.lhs.has(s) and goal.rhs.has(s), str(s)))[:3]:
        for anchor in dict.fromkeys(_anchors(lead, x, goal.facts)):
            if _grows_from(anchor, lead, x, goal.facts, strict, prove):
                return True
    return False


def _anchors(lead: sp.Expr, x: sp.Symbol, facts: Facts) -> Iterator[sp.Expr]:
    """Stationary points, then the usual ends of a range."""
    for factor in sp.Mul.make_args(factored(derivative(lead, x), facts)):
        base, exponent = factor.as_base_exp()
        if exponent.is_positive and base.has(x) and not factor.is_positive:
            parts = {node for node in base.atoms(sp.Pow, sp.Function, sp.Symbol) if node.has(x)}
            if len(parts) <= 3:
                yield from (
                    root for root in sp.solve(base, x, check=False, simplify=False) if not root.has(sp.I)
                )
    yield from (sp.S.Zero, sp.S.One)


def _grows_from(
    anchor: sp.Expr, lead: sp.Expr, x: sp.Symbol, facts: Facts, strict: bool, prove: Prover
) -> bool:
    if not facts.proves(sp.Or(x <= anchor, x > anchor, evaluate=False), total=True):
        return False
    t = sp.Dummy(x.name, real=True, positive=(x.is_nonnegative and facts.sign(anchor) == 1) or None)
    moving, on_the_way = lead.subs(x, t), facts.given(between(t, anchor, x))
    side = facts.sign(x - anchor)
    starts = [value_at(moving, t, anchor, each, facts) for each in ([side] if side else [1, -1])]
    if any(start is None or not vanishes(start, facts) for start in starts):
        return False
    if (strict and not facts.proves(sp.Ne(x, anchor), total=True)) or not is_smooth(moving, t, on_the_way):
        return False
    slope = Goal((t - anchor) * derivative(moving, t), Relation.GE, sp.S.Zero, on_the_way)
    return prove(replace(slope, relation=Relation.GT) if strict else slope)
