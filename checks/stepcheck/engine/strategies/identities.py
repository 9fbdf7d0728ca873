"""Identities that need no more than rewriting."""

from __future__ import annotations

import sympy as sp

from stepcheck.claims import LOGICAL
from stepcheck.engine.algebra.normal_form import vanishes
from stepcheck.engine.strategies.goal import Goal, Prover
from stepcheck.nodes import without_normals


def by_normal_form(goal: Goal, prove: Prover) -> bool:
    """Rational algebra, the laws of powers, logarithms and angles, and linearity of sums, integrals and E."""
    if goal.lhs == goal.rhs:
        return True
    if goal.relation in LOGICAL or goal.lhs.is_Matrix or goal.rhs.is_Matrix:
        return False
    return vanishes(goal.gap, goal.facts)


def by_simplify(goal: Goal, prove: Prover) -> bool:
    if goal.sides.has(sp.Integral, sp.Sum, sp.Product, sp.Limit) or goal.lhs.is_Matrix:
        return False
    return bool(sp.simplify(without_normals(goal.gap)) == 0)
