"""Antiderivatives of the commonest integrands, found in a millisecond where `integrate` may take seconds."""

from __future__ import annotations

from functools import partial
from itertools import chain

import sympy as sp

from stepcheck.engine.algebra.derivatives import derivative
from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.algebra.normal_form import factored, vanishes
from stepcheck.engine.strategies.continuity import JUMPS
from stepcheck.engine.strategies.trigonometric import Integrator, of_one_angle, of_waves
from stepcheck.nodes import NormalCdf, NormalPdf


def antiderivative(integrand: sp.Expr, x: sp.Symbol, facts: Facts) -> sp.Expr | None:
    """One that has been checked by differentiating it, or None."""
    plain = integrand.replace(lambda node: isinstance(node, NormalPdf), lambda node: node.definition())
    found = _guess(facts, _DEPTH, plain, x)
    return found if found is not None and vanishes(derivative(found, x) - integrand, facts) else None


def _guess(facts: Facts, depth: int, integrand: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    parts = []
    for term in _terms(integrand, x):
        constant, moving = term.as_independent(x, as_Add=False)
        direct = (rule(moving, x, facts) for rule in _RULES)
        reduced = (rule(moving, x, partial(_guess, facts, depth - 1)) for rule in _REDUCTIONS if depth)
        part = next((found for found in chain(direct, reduced) if found is not None), None)
        if part is None:
            return None
        parts.append(constant * part)
    return sp.Add(*parts)


def _terms(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Multiply out just the sums that are not polynomials in x."""
    if expr.is_rational_function(x):
        return [expr]
    if expr.is_Add:
        return [term for arg in expr.args for term in _terms(arg, x)]
    for factor in expr.args if expr.is_Mul else ():
        if factor.is_Add and not factor.is_rational_function(x):
            return [term for arg in factor.args for term in _terms(expr / factor * arg, x)]
    for factor in sp.Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        if base.is_Add and exponent.is_Integer and 1 < exponent <= 6 and not base.is_rational_function(x):
            return _terms(expr / factor * sp.expand_multinomial(factor, deep=False), x)
    return [expr]


def _nonzero(expr: sp.Expr, facts: Facts) -> bool:
    return bool(expr.is_nonzero) or facts.proves(sp.Ne(expr, 0), total=True)


def _rational(term: sp.Expr, x: sp.Symbol, facts: Facts) -> sp.Expr | None:
    """Polynomials, and partial fractions with linear and quadratic denominators."""
    if not term.is_rational_function(x):
        return None
    if term.is_polynomial(x):
        return sp.Poly(term, x).integrate().as_expr()
    parts = []
    for piece in sp.Add.make_args(sp.apart(sp.together(term), x)):
        constant, moving = piece.as_independent(x, as_Add=False)
        part = (
            sp.Poly(moving, x).integrate().as_expr() if moving.is_polynomial(x) else _power(moving, x, facts)
        )
        if part is None and (part := _over_quadratic(moving, x, facts)) is None:
            return None
        parts.append(constant * part)
    return sp.Add(*parts)


def _over_quadratic(term: sp.Expr, x: sp.Symbol, facts: Facts) -> sp.Expr | None:
    """Something linear over a quadratic without real zeros."""
    top, bottom = (each.as_poly(x) for each in term.as_numer_denom())
    if top is None or bottom is None or top.degree() > 1 or bottom.degree() != 2:
        return None
    (a, b, c), p, q = bottom.all_coeffs(), top.nth(1), top.nth(0)
    if not ((gap := 4 * a * c - b**2).is_positive or facts.proves(gap > 0, total=True)):
        return None
    angle = sp.atan((2 * a * x + b) / sp.sqrt(gap))
    return p / (2 * a) * sp.log(bottom.as_expr() / a) + (2 * q - p * b / a) * angle / sp.sqrt(gap)


def _power(term: sp.Expr, x: sp.Symbol, facts: Facts) -> sp.Expr | None:
    """A polynomial times a power of something linear."""
    others = [factor for factor in sp.Mul.make_args(term) if not factor.is_polynomial(x)]
    bases = {factor.as_base_exp()[0] for factor in others}
    if len(bases) != 1 or any(factor.as_base_exp()[1].has(x) for factor in others):
        return None
    base, exponent = bases.pop(), sp.Add(*(factor.as_base_exp()[1] for factor in others))
    slope, u = base.diff(x), sp.Dummy()
    if slope.has(x) or not _nonzero(slope, facts):
        return None
    polynomial = sp.Mul(*(f for f in sp.Mul.make_args(term) if f not in others))
    total = sp.S.Zero
    for (degree,), coefficient in sp.Poly(polynomial.subs(x, (u - base.subs(x, 0)) / slope), u).terms():
        power = exponent + degree + 1
        if vanishes(power, facts):
            total += coefficient * sp.log(sp.Abs(base))
        else:
            total += coefficient * base**power / power
    return total / slope


def _exponential(term: sp.Expr, x: sp.Symbol, facts: Facts) -> sp.Expr | None:
    """A polynomial times the exponential of something linear or quadratic, by parts."""
    powers = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.exp)]
    polynomial = sp.Mul(*(factor for factor in sp.Mul.make_args(term) if factor not in powers)).as_poly(x)
    exponent = sp.Add(*(factor.exp for factor in powers)).as_poly(x)
    if polynomial is None or exponent is None or exponent.degree() not in (1, 2):
        return None
    # Solve (q e^g)' = p e^g for the polynomial q, from the top power down; what is left is Gaussian.
    slope, rest, q = exponent.diff(), polynomial, sp.S.Zero
    while not rest.is_zero and rest.degree() >= slope.degree():
        lead = sp.Poly(rest.LC() / slope.LC() * x ** (rest.degree() - slope.degree()), x)
        rest, q = rest - lead.diff() - lead * slope, q + lead.as_expr()
    found = q * sp.exp(exponent.as_expr())
    if rest.is_zero:
        return found
    a, b, c = exponent.all_coeffs()
    if facts.sign(a) != -1:
        return None
    bell = NormalCdf(sp.sqrt(-2 * a) * (x + b / (2 * a)))
    return found + rest.as_expr() * sp.sqrt(-sp.pi / a) * sp.exp(c - b**2 / (4 * a)) * bell


def _by_substitution(term: sp.Expr, x: sp.Symbol, integrate: Integrator) -> sp.Expr | None:
    """A function of some part, times the derivative of that part."""
    if term.has(*JUMPS):
        return None
    u = sp.Dummy("u", real=True)
    parts = {part for node in term.atoms(sp.Function, sp.Pow) for part in (node, *node.args[:1])}
    for inner in sp.ordered(part for part in parts - {x, term} if isinstance(part, sp.Expr) and part.has(x)):
        outer = sp.powsimp(sp.factor_terms(term / derivative(inner, x)), deep=False)
        if not (outer := outer.subs(inner, u)).has(x) and (found := integrate(outer, u)) is not None:
            return found.subs(u, inner)
    return None


def _by_parts(term: sp.Expr, x: sp.Symbol, integrate: Integrator) -> sp.Expr | None:
    """A logarithm or an inverse tangent, which differentiating makes rational, times a power."""
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if isinstance(base, sp.log | sp.atan) and exponent.is_Integer and exponent > 0:
            first = None if (term / factor).has(sp.Function) else integrate(term / factor, x)
            if first is None or first.has(sp.log, sp.atan):
                return None
            rest = integrate(first * factor.diff(x), x)
            return None if rest is None else factor * first - rest
    return None


_RULES = (_rational, _power, _exponential)
_REDUCTIONS = (of_waves, of_one_angle, _by_parts, _by_substitution)
"""These hand a simpler integrand back."""
_DEPTH = 3


def gamma_integral(integrand: sp.Expr, x: sp.Symbol, facts: Facts) -> sp.Expr | None:
    """The integral of `c x^(p - 1) exp(-a x^q)` over the positive numbers."""
    exponent = sp.Add(
        *(each.exp for each in sp.Mul.make_args(integrand) if isinstance(each, sp.exp) and each.has(x))
    )
    if exponent == 0:
        return None
    power = integrand / sp.exp(exponent)
    p, q = (factored(x * each.diff(x) / each, facts) for each in (x * power, exponent))
    a = -exponent.subs(x, 1)
    if sp.Tuple(p, q).has(x) or not facts.proves(sp.And(a > 0, p / q > 0), total=True):
        return None
    return power.subs(x, 1) * sp.gamma(p / q) / (sp.Abs(q) * a ** (p / q))
