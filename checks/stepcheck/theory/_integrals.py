"""The integrals that are quick to do. SymPy's `integrate` can take minutes over a scale density."""

from __future__ import annotations

import sympy as sp


def integral(integrand: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
    """A definite integral whose integrand is continuous between its ends.

    Powers and exponentials of linear functions are integrated, where the signs of the symbols settle
    which case applies. Everything else stays an `Integral`.
    """
    if lower == upper:
        return sp.S.Zero
    terms = [_term(term, variable, lower, upper) for term in sp.Add.make_args(integrand)]
    if any(term is None for term in terms):
        return sp.Integral(integrand, (variable, lower, upper))
    return sp.Add(*terms)


def exp_of_integral(integrand: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
    """The exponential of a definite integral, with exp(c ln x) written as x^c."""
    rational = integrand.is_rational_function(variable) and not integrand.is_polynomial(variable)
    split = sp.apart(sp.cancel(integrand), variable) if rational else sp.expand(integrand)
    factors = []
    for term in sp.Add.make_args(integral(split, variable, lower, upper)):
        power, rest = term.as_independent(sp.log, as_Add=False)
        factors.append(rest.args[0] ** power if isinstance(rest, sp.log) else sp.exp(term))
    return sp.Mul(*factors)


def _term(term: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr | None:
    constant, varying = term.as_independent(variable, as_Add=False)
    base, exponent = sp.powsimp(varying, combine="exp").as_base_exp()
    if not varying.has(variable):
        antiderivative = varying * variable
    elif base is sp.E and (slope := _slope(exponent, variable)) is not None:
        antiderivative = varying / slope
    elif exponent.has(variable) or (slope := _slope(base, variable)) is None:
        return None
    elif (raised := sp.factor(exponent + 1)).is_zero:
        ratio = base.subs(variable, upper) / base.subs(variable, lower)
        return _if_finite(constant / slope * sp.log(ratio))
    elif raised.is_nonzero:
        antiderivative = base**raised / (raised * slope)
    else:
        return None
    return _if_finite(
        constant * (antiderivative.subs(variable, upper) - antiderivative.subs(variable, lower))
    )


def _slope(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """The slope of a linear function, if it is known not to be 0."""
    slope = expr.diff(variable)
    return slope if slope.is_nonzero and not slope.has(variable) else None


def _if_finite(value: sp.Expr) -> sp.Expr | None:
    unsettled = any(power.base == 0 for power in value.atoms(sp.Pow))
    return None if unsettled or value.has(sp.oo, -sp.oo, sp.zoo, sp.nan) else value
