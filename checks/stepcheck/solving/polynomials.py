"""Factors and roots. Whatever is not a sum, a product or a whole power counts as one more variable."""

from __future__ import annotations

from functools import lru_cache, reduce
from operator import add, mul
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from stepcheck.engine.evaluation.values import Unsure
from stepcheck.symbolic import probes

_MAX_DEGREE = 200
_MAX_TERMS = 20_000


def is_radical(expr: sp.Basic) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Rational and not expr.exp.is_Integer)


def _generators(expr: sp.Expr) -> set[sp.Expr]:
    if expr.is_Add or expr.is_Mul:
        return set().union(*map(_generators, expr.args))
    if expr.is_Pow and expr.exp.is_Integer:
        return _generators(expr.base)
    return set() if expr.is_Rational else {expr}


class _Ring:
    """FLINT's polynomials in the parts of some expressions. They are far quicker than SymPy's."""

    def __init__(self, *exprs: sp.Expr) -> None:
        self.generators = sorted(set().union(*map(_generators, exprs)), key=sp.default_sort_key)
        self.context = fmpq_mpoly_ctx.get(("v", len(self.generators) or 1), "lex")

    def polynomial(self, expr: sp.Expr) -> Any:
        if expr.is_Rational:
            return self.context.constant(fmpq(expr.p, expr.q))
        if expr.is_Add or expr.is_Mul:
            return reduce(add if expr.is_Add else mul, map(self.polynomial, expr.args))
        if not (expr.is_Pow and expr.exp.is_Integer):
            return self.context.gen(self.generators.index(expr))
        base, n = self.polynomial(expr.base), int(expr.exp)
        if not 0 <= n <= _MAX_DEGREE or sp.binomial(len(base) + n - 1, n) > _MAX_TERMS * n:
            raise Unsure
        return base**n

    def expression(self, polynomial: Any) -> sp.Expr:
        return sp.Add(
            *(
                sp.Mul(sp.Rational(int(c.p), int(c.q)), *map(sp.Pow, self.generators, map(int, powers)))
                for powers, c in polynomial.terms()
            )
        )


@lru_cache(maxsize=4096)
def factors(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    """The distinct irreducible factors of the numerator, each scaled in a standard way.

    Zero has the one factor 0. Raises Unsure if the degree is too high.

    >>> x = sp.Symbol("x")
    >>> factors((2 - 2*x**2) * (x + 1)**500 / x)
    (x + 1, x - 1)
    """
    found: list[sp.Expr] = []
    for part in sp.Mul.make_args(expr.as_numer_denom()[0]):
        if part.is_Pow and part.exp.is_Rational:
            found += factors(part.base)
        elif part.is_Add:
            found += _factors_of_sum(part)
        elif not part.is_Rational or part == 0:
            found.append(part)
    return tuple(sorted(set(found), key=str))


def _factors_of_sum(expr: sp.Expr) -> list[sp.Expr]:
    if not (drawn := sp.factor_terms(expr).as_coeff_Mul()[1]).is_Add:
        return list(factors(drawn))
    ring = _Ring(expr)
    polynomial = ring.polynomial(expr)
    if polynomial.is_zero():
        return [sp.S.Zero]
    if polynomial.total_degree() > _MAX_DEGREE:
        raise Unsure
    found: list[sp.Expr] = []
    for factor, _ in polynomial.factor()[1]:
        # Putting the generators back may simplify further, as when a square root is squared.
        part = ring.expression(factor)
        settled = part.is_Add and len(part.args) == len(factor) and _generators(part) <= set(ring.generators)
        found += [part] if settled and _same(ring, part, factor) else factors(part)
    return found


def _same(ring: _Ring, expr: sp.Expr, polynomial: Any) -> bool:
    return bool(ring.polynomial(expr) == polynomial)


def rationalised(expr: sp.Expr, base: sp.Expr) -> sp.Expr:
    """The product of the numerator's conjugates, with `base` under no root. Raises Unsure if it is 0."""
    radicals = [part for part in expr.atoms(sp.Pow) if is_radical(part) and part.base == base]
    degree, t = sp.ilcm(1, *(part.exp.q for part in radicals)), sp.Dummy()
    top = expr.xreplace({part: t ** (part.exp * degree) for part in radicals}).as_numer_denom()[0]
    law = (t**degree - base).as_numer_denom()[0]
    ring = _Ring(top, law)
    if degree > 12 or any(each != t and each.has(t) for each in ring.generators):
        raise Unsure
    product = ring.expression(ring.polynomial(top).resultant(ring.polynomial(law), ring.generators.index(t)))
    if sp.expand(product) == 0:
        raise Unsure
    return product


def real_roots(polynomial: sp.Expr, x: sp.Symbol) -> list[sp.Expr] | None:
    """Every real root, and perhaps some that are not real. None if the coefficients stand in the way."""
    found: list[sp.Expr] = []
    for factor in factors(polynomial):
        roots = _low_degree_roots(factor, x)
        if roots is None and _generators(factor) != {x}:
            return None
        found += sp.Poly(factor, x).real_roots() if roots is None else roots
    return found


def complex_roots(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Every zero of a rational function. Raises Unsure."""
    if not expr.is_rational_function(x):
        raise Unsure
    found = []
    for factor in factors(expr):
        roots = _low_degree_roots(factor, x)
        if roots is None:
            polynomial = sp.Poly(factor, x)
            counted = sp.roots(polynomial, cubics=False, quartics=False)
            if sum(counted.values()) < polynomial.degree():
                raise Unsure
            roots = list(counted)
        found += roots
    return found


def _low_degree_roots(factor: sp.Expr, x: sp.Symbol) -> list[sp.Expr] | None:
    if not factor.has(x):
        return []
    coefficients = sp.Poly(factor, x).all_coeffs()
    while coefficients and probes.is_zero(coefficients[0]):
        del coefficients[0]
    match coefficients:
        case [] | [_]:
            return []
        case [a, b]:
            return [-b / a]
        case [a, b, c]:
            discriminant = sp.expand(b**2 - 4 * a * c)
            root = 0 if probes.is_zero(discriminant) else sp.sqrt(discriminant)
            return [(-b + side * root) / (2 * a) for side in (1, -1)]
    return None
