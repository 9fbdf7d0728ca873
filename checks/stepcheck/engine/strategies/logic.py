"""Inequalities and conditions."""

from __future__ import annotations

import sympy as sp

from stepcheck.claims import Relation
from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.algebra.normal_form import with_normal_form
from stepcheck.engine.strategies.goal import Goal, Prover

_EFFORT = 20


def as_condition(goal: Goal) -> sp.Basic | None:
    """The goal as one formula, if it is about scalars or conditions."""
    if goal.relation is Relation.IFF:
        return sp.And(sp.Or(~goal.lhs, goal.rhs), sp.Or(goal.lhs, ~goal.rhs))
    if goal.relation is Relation.IMPLIES:
        return sp.Or(~goal.lhs, goal.rhs)
    if goal.relation in (Relation.ORDER, Relation.ROUNDS_TO) or goal.lhs.is_Matrix or goal.rhs.is_Matrix:
        return None
    return sp.Rel(
        goal.lhs, goal.rhs, "==" if goal.relation is Relation.EQ else goal.relation.value, evaluate=False
    )


def by_solver(goal: Goal, prove: Prover) -> bool:
    """Ask Z3: as written, and then in factors that share their exponentials and logarithms."""
    condition = as_condition(goal)
    if condition is None or condition.has(sp.Integral, sp.Limit):
        return False
    if goal.relation is Relation.EQ and not (goal.facts.conditions or condition.has(sp.Abs, sp.Pow)):
        return False
    if goal.facts.proves(condition, effort=_EFFORT):
        return True
    simpler = _in_factors(condition, goal.facts)
    return simpler is not None and simpler != condition and goal.facts.proves(simpler, effort=_EFFORT)


def _in_factors(condition: sp.Basic, facts: Facts) -> sp.Basic | None:
    comparisons = sorted(condition.atoms(sp.Rel), key=str)
    if condition.has(sp.Piecewise):
        return None
    gaps = with_normal_form(facts, lambda form: [form.factored(each.lhs - each.rhs) for each in comparisons])
    # A factor that is not real would leave Z3 nothing to refute, though the whole is real.
    if gaps is None or not all(_is_real(gap, facts) for gap in gaps):
        return None
    return condition.xreplace({old: old.func(gap, 0) for old, gap in zip(comparisons, gaps, strict=True)})


def _is_real(expr: sp.Expr, facts: Facts) -> bool:
    arguments = [each.args[0] for each in expr.atoms(sp.log)]
    arguments += [each.base for each in expr.atoms(sp.Pow) if not each.exp.is_integer]
    return not expr.has(sp.I) and all(facts.proves(each >= 0) for each in arguments)


def by_each_case(goal: Goal, prove: Prover) -> bool:
    """Assume each way in which the premise can be true, solving its equations, and show the conclusion."""
    if goal.relation is Relation.IFF:
        both = ((goal.lhs, goal.rhs), (goal.rhs, goal.lhs))
        return all(prove(Goal(a, Relation.IMPLIES, b, goal.facts)) for a, b in both)
    if len(goal.lhs.atoms(sp.Rel)) > 10:
        return False
    conclusion = Goal(sp.true, Relation.IMPLIES, goal.rhs, goal.facts)
    cases = [conclusion.given(case) for case in sp.ordered(sp.Or.make_args(sp.to_dnf(goal.lhs)))]
    return all(_shows(case.rhs, case.facts, prove) for case in cases)


def _shows(condition: sp.Basic, facts: Facts, prove: Prover) -> bool:
    if isinstance(condition, sp.And):
        return all(_shows(part, facts, prove) for part in condition.args)
    if isinstance(condition, sp.Or) and any(_shows(part, facts, prove) for part in condition.args):
        return True
    if isinstance(condition, sp.Rel):
        relation = Relation.EQ if isinstance(condition, sp.Eq) else Relation(condition.rel_op)
        if prove(Goal(condition.lhs, relation, condition.rhs, facts)):
            return True
    return facts.proves(condition, effort=_EFFORT)
