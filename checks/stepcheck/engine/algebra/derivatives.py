"""Derivatives with respect to real variables."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sympy as sp

_SMOOTH = (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.sec, sp.asin, sp.atan)


def differentiated(expr: sp.Basic) -> sp.Basic:
    """Carry out every derivative that can be, and leave integrals, sums and limits as they are."""
    if not expr.has(sp.Derivative):
        return expr
    return expr.replace(lambda node: isinstance(node, sp.Derivative), _take)


@lru_cache(maxsize=2048)
def derivative(expr: sp.Basic, variable: sp.Symbol) -> sp.Basic:
    return _take(sp.Derivative(differentiated(expr), variable))


@lru_cache(maxsize=2048)
def _take(node: Any) -> sp.Basic:
    if not isinstance(node, sp.Derivative):
        return node
    # SymPy takes a plain symbol to be complex, and then cannot differentiate |x|.
    real = {
        symbol: _real(symbol)
        for symbol in node.expr.free_symbols
        if isinstance(symbol, sp.Symbol) and symbol.is_real is None and symbol.is_commutative
    }
    plain = {dummy: symbol for symbol, dummy in real.items()}
    if node.expr.has(sp.MatrixSymbol, sp.Indexed):
        real, plain = {}, {}
    # log|u| has the derivative u'/u wherever it has one, even if SymPy cannot tell that u is real.
    body = node.expr.replace(
        lambda each: isinstance(each, sp.log) and isinstance(each.args[0], sp.Abs) and not each.has(sp.I),
        lambda each: sp.log(each.args[0].args[0] ** 2, evaluate=False) / 2 if len(each.args) == 1 else each,
    )
    counts = [(variable.xreplace(real), count) for variable, count in node.variable_count]
    body, (variable, count) = body.xreplace(real), counts[0]
    once = len(counts) == 1 and count == 1 and variable.is_Symbol and body.is_commutative
    result = _slope(body, variable) if once else body.diff(*counts)
    if any(not power.exp.is_Number for power in result.atoms(sp.Pow)):
        result = result.replace(lambda each: each.is_Mul and not each.is_Matrix, _with_powers_joined)
    return result.replace(sp.DiracDelta, _spike).xreplace(plain)


@lru_cache(maxsize=8192)
def _slope(expr: Any, x: sp.Symbol) -> sp.Expr:
    """The rules for sums, products and powers, remembered for each part. `diff` is slow to reach them."""
    if not expr.has(x):
        return sp.S.Zero
    if expr.is_Add:
        return sp.Add(*(_slope(term, x) for term in expr.args))
    if expr.is_Mul:
        slopes = ((at, _slope(factor, x)) for at, factor in enumerate(expr.args))
        return sp.Add(*(sp.Mul(*expr.args[:at], d, *expr.args[at + 1 :]) for at, d in slopes if d != 0))
    if expr.is_Pow and expr.exp.is_Rational:
        return expr.exp * expr.base ** (expr.exp - 1) * _slope(expr.base, x)
    if isinstance(expr, _SMOOTH) and len(expr.args) == 1:
        return expr.fdiff() * _slope(expr.args[0], x)
    return expr.diff(x)


@lru_cache(maxsize=2048)
def _real(symbol: sp.Symbol) -> sp.Symbol:
    """The same one each time, so that SymPy's own cache is of use."""
    return sp.Dummy(symbol.name, real=True)


def _with_powers_joined(product: sp.Expr) -> sp.Expr:
    """SymPy's derivative of u^n is n u^n / u, which has lost its value at u = 0."""
    factors = list(product.args)
    for power in [each for each in factors if each.is_Pow and not each.exp.is_Number]:
        for divisor in factors:
            if divisor.is_Pow and divisor.base == power.base and divisor.exp.is_Integer and divisor.exp < 0:
                factors.remove(divisor)
                factors[factors.index(power)] = power.base ** (power.exp + divisor.exp)
                break
    return product if len(factors) == len(product.args) else sp.Mul(*factors)


def _spike(argument: sp.Expr, *order: sp.Expr) -> sp.Expr:
    """The derivative of a jump is zero away from it, and has no value there."""
    return sp.Piecewise((0, sp.Ne(argument, 0)))
