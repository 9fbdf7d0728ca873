"""Derivatives by a vector or a matrix of any size, by the chain rule from the outside in."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck import nodes


def by_matrix(operand: sp.Expr, variable: sp.MatrixSymbol) -> sp.Expr:
    """The value of `MatrixGradient`. Raises NotImplementedError where it is not known."""
    if not operand.has(variable) or operand.has(AppliedUndef, nodes.Moment, nodes.Unevaluated):
        raise NotImplementedError
    seed = sp.Identity(operand.rows) if operand.is_Matrix else sp.S.One
    return _pulled_back(operand, seed, variable).doit()


def _pulled_back(expr: Any, weight: Any, variable: sp.MatrixSymbol) -> sp.Expr:
    """The derivative of `trace(weight.T * expr)` by the variable, with the weight held fixed.

    For the derivative of a vector, the weight has a column for each entry, and only a linear map fits.
    """
    if not expr.is_Matrix:
        return _of_number(expr, weight, variable)
    is_batch = weight.shape != expr.shape
    if expr == variable:
        return weight
    if isinstance(expr, sp.MatAdd):
        return sp.MatAdd(*(_pulled_back(each, weight, variable) for each in expr.args if each.has(variable)))
    if isinstance(expr, sp.MatMul):
        return sp.MatAdd(*_of_factors(expr, weight, variable, is_batch=is_batch))
    if isinstance(expr, sp.Transpose) and not is_batch:
        return _pulled_back(expr.arg, weight.T, variable)
    if isinstance(expr, sp.MatPow) and not is_batch and expr.exp.is_Integer and 0 < abs(expr.exp) < 9:
        if expr.exp == -1:
            return _pulled_back(expr.base, -expr.T * weight * expr.T, variable)
        factor = expr.base if expr.exp > 0 else sp.MatPow(expr.base, -1)
        return _pulled_back(sp.MatMul(*[factor] * abs(expr.exp)), weight, variable)
    raise NotImplementedError


def _of_factors(product: Any, weight: Any, variable: sp.MatrixSymbol, *, is_batch: bool) -> list[sp.Expr]:
    number = sp.Mul(*(each for each in product.args if not each.is_Matrix))
    factors = [each for each in product.args if each.is_Matrix]
    if is_batch and sp.Tuple(number, *factors[:-1]).has(variable):
        raise NotImplementedError
    terms = []
    for at, factor in enumerate(factors):
        if factor.has(variable):
            before, after = (
                [each.T for each in reversed(part)] for part in (factors[:at], factors[at + 1 :])
            )
            terms.append(_pulled_back(factor, sp.MatMul(number, *before, weight, *after), variable))
    if number.has(variable):
        terms.append(_of_number(number, sp.Trace(sp.MatMul(weight.T, *factors)), variable))
    return terms


def _of_number(expr: sp.Expr, weight: sp.Expr, variable: sp.MatrixSymbol) -> sp.Expr:
    """The chain rule, through the traces and determinants that the variable stands in."""
    names = {each: sp.Dummy(real=True) for each in expr.atoms(sp.Trace, sp.Determinant) if each.has(variable)}
    outer = expr.xreplace(names)
    if outer.has(variable):
        raise NotImplementedError
    back = {name: each for each, name in names.items()}
    terms = []
    for each in sp.ordered(each for each, name in names.items() if outer.has(name)):
        slope = weight * outer.diff(names[each]).xreplace(back)
        inner = sp.Identity(each.arg.rows) if isinstance(each, sp.Trace) else each * sp.Inverse(each.arg).T
        terms.append(_pulled_back(each.arg, slope * inner, variable))
    return sp.MatAdd(*terms)
