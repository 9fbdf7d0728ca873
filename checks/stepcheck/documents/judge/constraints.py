"""Simple relations between names, such as p + q = 1, under which a failing link would hold.

A text may give one in words. The gap that a slip leaves is instead made of what the sides already show.
"""

from __future__ import annotations

import sympy as sp

from stepcheck.documents.judge.rules import linear_solution
from stepcheck.documents.judge.terms import OPERATORS, is_modest, is_scalar, normal, symbols_of
from stepcheck.documents.judge.trial import Version
from stepcheck.limits import time_limit

_SECONDS = 0.3
_MOST_TERMS = 4


def unsaid_relation(version: Version) -> sp.Eq | None:
    """The relation, solved for a name if it is linear in one."""
    both = sp.Tuple(version.lhs, version.rhs)
    if not all(is_scalar(side) and is_modest(side) for side in both) or both.has(*OPERATORS):
        return None
    with time_limit(_SECONDS):
        sides = [normal(side).xreplace({sp.E: sp.Symbol("e", real=True)}) for side in both]
        shown = {factor for part in sp.Tuple(*sides).atoms(sp.Add) for factor in _factors(part)}
        for factor in _factors(sides[0] - sides[1]):
            if factor not in shown and -factor not in shown and _is_simple(factor):
                solved = ((each, linear_solution(factor, each)) for each in symbols_of(factor))
                pair = next(((each, value) for each, value in solved if value is not None), (factor, 0))
                return sp.Eq(*pair, evaluate=False)
    return None


def _factors(expr: sp.Expr) -> list[sp.Expr]:
    return [each.as_base_exp()[0] for each in sp.Mul.make_args(sp.factor(expr.as_numer_denom()[0]))]


def _is_simple(factor: sp.Expr) -> bool:
    terms = sp.Add.make_args(factor)
    plain = all(abs(term.as_coeff_Mul()[0]) == 1 for term in terms) and factor.is_polynomial()
    return bool(plain and 1 < len(terms) <= _MOST_TERMS)
