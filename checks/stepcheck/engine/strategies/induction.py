"""Induction on the length of a sum or a product, or on the power of a matrix."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from stepcheck.engine.algebra.normal_form import vanishes
from stepcheck.engine.strategies.goal import Goal, Prover, zero
from stepcheck.engine.strategies.matrices import written_out


def by_induction(goal: Goal, prove: Prover) -> bool:
    if goal.lhs.is_Matrix:
        return _matrix_power(goal, prove) or _matrix_power(replace(goal, lhs=goal.rhs, rhs=goal.lhs), prove)
    gap = goal.gap
    for node in sorted(gap.atoms(sp.Sum, sp.Product), key=str):
        _, low, high = node.limits[-1]
        for n in sorted(high.free_symbols & gap.free_symbols, key=str):
            if n.is_integer and high.diff(n) == 1 and not low.has(n) and not node.function.has(n):
                return _on_length(goal, n, n - high + low - 1, prove)
    return False


def _on_length(goal: Goal, n: sp.Symbol, empty: sp.Expr, prove: Prover) -> bool:
    """`empty` is the n at which there are no terms. Below it the sum has no value."""
    facts, m = goal.facts.without(n), sp.Dummy("m", integer=True, nonnegative=True)
    for start in (empty, empty + 1, empty + 2):
        if start == empty or goal.facts.proves(n >= start, total=True):
            base = goal.gap.subs(n, start)
            if not base.has(sp.nan, sp.zoo) and prove(zero(base, facts)):
                hypothesis = sp.Eq(goal.gap.subs(n, start + m), 0, evaluate=False)
                return vanishes(goal.gap.subs(n, start + m + 1), facts.given(hypothesis))
    return False


def _matrix_power(goal: Goal, prove: Prover) -> bool:
    """A^n B = R(n), if R starts right and A R(n) = R(n + 1)."""
    power, *rest = goal.lhs.args if isinstance(goal.lhs, sp.MatMul) else [goal.lhs]
    if not isinstance(power, sp.MatPow) or not (n := power.exp).is_Symbol or not n.is_nonnegative:
        return False
    if sp.Tuple(power.base, *rest).has(n) or not n.is_integer:
        return False
    facts, start = goal.facts.without(n), int(bool(n.is_positive))
    pairs = [
        (goal.lhs.subs(n, start), goal.rhs.subs(n, start)),
        (sp.MatMul(power.base, goal.rhs), goal.rhs.subs(n, n + 1)),
    ]
    return all(prove(Goal(written_out(a), goal.relation, written_out(b), facts)) for a, b in pairs)
