"""Putting conditions to the engine's Z3. "There is no such point" is certain; a point must be checked."""

from __future__ import annotations

from contextlib import suppress

import mpmath
import sympy as sp

from stepcheck.engine.algebra.smt import Solver
from stepcheck.engine.evaluation.values import Failure, Unsure
from stepcheck.solving.conditions import NEVER, AllOf, Comparison, Condition, domain
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import tidy

_EFFORT = 10
_MAX_DEGREE = 4


def is_impossible(*holding: Condition, failing: Condition = NEVER) -> bool:
    """Whether no real point meets some conditions while another fails or is undefined. False if unknown."""
    with suppress(Failure):
        return Solver().entails(map(_formula, holding), _formula(failing), True, _EFFORT)
    return False


def likely_point(*holding: Condition, failing: Condition) -> dict[sp.Symbol, sp.Expr]:
    """Where the conditions may hold while another fails. Raises Unsure."""
    near = Solver().counterexample(map(_formula, holding), _formula(failing))
    return {symbol: _algebraic(number) for symbol, number in near.items()}


def _formula(condition: Condition) -> sp.Basic:
    if isinstance(condition, Comparison):
        gaps = [(tidy(each.gap), each.operator) for each in (*domain(condition), condition)]
        if any(gap.has(sp.nan, sp.zoo) or gap.is_extended_real is False for gap, _ in gaps):
            raise Unsure
        return sp.And(*(sp.Rel(gap, 0, operator, evaluate=False) for gap, operator in gaps))
    return (sp.And if isinstance(condition, AllOf) else sp.Or)(*map(_formula, condition.parts))


def _algebraic(near: sp.Rational) -> sp.Expr:
    """The root that Z3 has rounded, if it is a simple one."""
    if near.q < 10**20:
        return near
    with mpmath.workdps(36):
        coefficients = mpmath.findpoly(
            mpmath.mpf(near.p) / near.q, _MAX_DEGREE, maxcoeff=10**5, maxsteps=2000
        )
    roots = sp.Poly(coefficients, sp.Dummy()).real_roots() if coefficients else []
    return min(roots, key=lambda root: abs(probes.rational(root) - near), default=near)
