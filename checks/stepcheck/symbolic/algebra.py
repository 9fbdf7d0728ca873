"""Rebuilding expressions, which answers keep as they were written."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import sympy as sp

from stepcheck.engine.evaluation.values import Unsure
from stepcheck.nodes import Bracket
from stepcheck.symbolic.expressions import difference, with_args

_MAX_BITS = 400_000
_MAX_FACTORIAL = 20_000
_BINDERS = (sp.Integral, sp.Derivative, sp.Sum, sp.Product, sp.Limit, sp.Subs, Bracket)
_FACTORIALS = (sp.factorial, sp.factorial2, sp.gamma, sp.binomial)


def variables(*exprs: sp.Basic) -> list[sp.Symbol]:
    """The free symbols, in the order of their names."""
    return in_order(symbol for expr in exprs for symbol in expr.free_symbols if symbol.is_Symbol)


def in_order(symbols: Iterable[sp.Symbol]) -> list[sp.Symbol]:
    return sorted(set(symbols), key=lambda symbol: symbol.name)


def bound_names(expr: sp.Basic) -> set[sp.Symbol]:
    """The symbols inside integrals, derivatives and the like, which cannot simply be replaced."""
    return {symbol for binder in expr.atoms(*_BINDERS) for symbol in binder.atoms(sp.Symbol)}


def tidy(expr: sp.Basic, changes: Mapping[sp.Basic, sp.Basic] | None = None) -> sp.Basic:
    """Let SymPy do the arithmetic, which may widen the domain. Raises Unsure before a huge number."""
    if changes and expr in changes:
        return changes[expr]
    if not expr.args or isinstance(expr, sp.CRootOf):
        return expr
    if changes and isinstance(expr, _BINDERS) and not changes.keys().isdisjoint(expr.atoms(sp.Symbol)):
        raise Unsure
    args = [tidy(arg, changes) for arg in expr.args]
    if _too_large(expr, args):
        raise Unsure
    return expr.func(*args)


def _too_large(expr: sp.Basic, args: list[sp.Basic]) -> bool:
    if isinstance(expr, _FACTORIALS):
        return any(arg.is_Rational and abs(arg) > _MAX_FACTORIAL for arg in args)
    if expr.is_Pow and args[1].is_Rational:
        factors = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(args[0]))
        bits = sum((abs(each.p) * each.q).bit_length() - 1 for each in factors if each.is_Rational)
        return bool(bits * abs(args[1]) > _MAX_BITS)
    return False


def substituted(expr: sp.Basic, changes: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """Like `xreplace`, but nothing is simplified, so x/x keeps its hole. Raises Unsure."""
    if expr in changes:
        return changes[expr]
    args = [substituted(arg, changes) for arg in expr.args]
    try:
        return with_args(expr, args)
    except ValueError as error:
        if isinstance(expr, _BINDERS):  # A number in the place of the variable of integration.
            raise Unsure from error
        raise


def explicit(expr: sp.Basic) -> sp.Basic:
    """A product or power of matrices that are written out, as one such matrix."""
    if expr.is_Matrix and not isinstance(expr, sp.MatrixBase) and not expr.has(sp.MatrixSymbol):
        try:
            return tidy(expr).doit()
        except ValueError as error:  # The inverse of a singular matrix.
            raise Unsure from error
    return expr


def plus(a: sp.Basic, b: sp.Basic) -> sp.Expr:
    return sp.Add(a, b, evaluate=False)


def times(a: sp.Basic, b: sp.Basic) -> sp.Expr:
    return sp.Mul(a, b, evaluate=False)


def minus(a: sp.Basic, b: sp.Basic) -> sp.Expr:
    return a if b is sp.S.Zero else difference(a, b)
