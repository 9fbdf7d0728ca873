"""Sums whose terms are a polynomial times those of the exponential, geometric or binomial series.

These cover the moments of the usual discrete distributions, on which SymPy is slow or mistaken.
"""

from __future__ import annotations

import sympy as sp

from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.algebra.normal_form import factored

_SHIFTS = 4


def known_sum(term: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts) -> sp.Expr | None:
    if low.is_infinite or term.is_Matrix or any(each.has(k) for each in term.atoms(sp.Indexed, sp.Piecewise)):
        return None
    if not term.has(k) and not high.is_infinite:
        return term * (high - low + 1)
    j = sp.Dummy("j", integer=True, nonnegative=True)
    parts = [_from_zero(part.subs(k, low + j), j, high - low, facts) for part in sp.Add.make_args(term)]
    return None if any(part is None for part in parts) else sp.Add(*parts)


def _from_zero(term: sp.Expr, j: sp.Symbol, last: sp.Expr, facts: Facts) -> sp.Expr | None:
    factors = sp.Mul.make_args(term)
    weight = sp.Mul(*(factor for factor in factors if factor.has(j) and factor.is_polynomial(j)))
    core = sp.Mul(*(factor for factor in factors if not (factor.has(j) and factor.is_polynomial(j))))
    ratio = factored(core.subs(j, j + 1) / core, facts)
    if not ratio.is_rational_function(j):
        return None
    # A series that starts late is the whole series less its first terms.
    for skipped in range(_SHIFTS):
        first = core.subs(j, -skipped)
        if first == 0 or first.has(sp.zoo, sp.nan):
            break
        shifted = weight.subs(j, j - skipped)
        whole = _weighted(sp.cancel(ratio.subs(j, j - skipped) * (j + 1)), shifted, j, last + skipped, facts)
        if whole is not None:
            return first * whole - sp.Add(*(term.subs(j, -i) for i in range(1, skipped + 1)))
    return None


def _weighted(step: sp.Expr, weight: sp.Expr, j: sp.Symbol, last: sp.Expr, facts: Facts) -> sp.Expr | None:
    """The sum of weight(j) c(j) up to `last`, where c(0) = 1 and c(j + 1) = c(j) step(j) / (j + 1)."""
    polynomial, t = step.as_poly(j), sp.Dummy("t")
    if polynomial is None or polynomial.degree() > 1:
        return None
    if polynomial.degree() < 1:
        series = sp.exp(step * t) if last is sp.oo else None
    else:
        z = polynomial.LC()
        a = sp.cancel(polynomial.TC() / z)
        series = (1 - z * t) ** -a
        if last is sp.oo and not facts.proves(sp.And(z > -1, z < 1), total=True):
            return None
        if last is not sp.oo and sp.expand(a + last) != 0:
            series = (1 - (z * t) ** (last + 1)) / (1 - z * t) if a == 1 and z != 1 else None
    if series is None:
        return None
    total = sp.S.Zero
    for coefficient in reversed(sp.Poly(weight, j).all_coeffs()):
        total, series = total + coefficient * series, t * series.diff(t)
    value = total.subs(t, 1)
    return None if value.has(sp.nan, sp.zoo) else value
