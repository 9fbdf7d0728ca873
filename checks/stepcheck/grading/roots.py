"""Odd roots as they are at school, where the cube root of -8 is -2. SymPy's are principal values."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import substituted, tidy, times
from stepcheck.symbolic.expressions import is_modest

_MAX_INDEX = 99
"""Beyond this an exponent is a rounded decimal, and no root."""


def with_real_roots(expr: sp.Basic) -> sp.Basic:
    """Each odd root of what may be negative, as that of its absolute value with the sign put back."""
    if not expr.has(sp.Pow) or expr.has(sp.I):
        return expr
    changes = {}
    for power in expr.atoms(sp.Pow):
        with suppress(Failure):
            if (exponent := _odd_exponent(power)) is not None and _may_be_negative(power.base):
                base = with_real_roots(power.base)
                # Equal radicands then look alike, which is all that most proofs need.
                base = sp.expand(tidy(base)) if is_modest(base, 20) and base.is_polynomial() else base
                size = sp.Pow(sp.Abs(base, evaluate=False), exponent, evaluate=False)
                sign = sp.sign(base, evaluate=False) if base.free_symbols else sp.S.NegativeOne
                changes[power] = times(sign, size) if exponent.p % 2 else size
    return substituted(expr, changes)


def _odd_exponent(power: sp.Pow) -> sp.Rational | None:
    if power.exp.is_Integer or power.exp.free_symbols or power.base.is_Matrix:
        return None
    exponent = tidy(power.exp)
    return exponent if exponent.is_Rational and 1 < exponent.q <= _MAX_INDEX and exponent.q % 2 else None


def _may_be_negative(base: sp.Expr) -> bool:
    if base.free_symbols:
        return all(x.is_real for x in base.free_symbols) and not base.is_nonnegative
    return probes.sign(with_real_roots(base)) < 0
