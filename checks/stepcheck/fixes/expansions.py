"""The slips of expansion, which no single edit mends but which nobody would set as an equation."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from stepcheck.symbolic.expressions import is_scalar, normal

_LARGEST = 40


def faulty_expansion(lhs: sp.Basic, rhs: sp.Basic, agree: Callable[[sp.Expr, sp.Expr], bool]) -> str | None:
    """What was done to one side to get the other, in words."""
    if not (is_scalar(lhs) and is_scalar(rhs)) or sp.count_ops(lhs) + sp.count_ops(rhs) > _LARGEST:
        return None
    for whole, parts in ((lhs, rhs), (rhs, lhs)):
        if parts.is_Add and not whole.is_Add:
            if _loses_terms(whole, parts):
                return "the expansion leaves out cross terms"
            if _distributes(whole, parts, agree):
                return "a function is applied to each term of a sum"
    return None


def _loses_terms(product: sp.Expr, expansion: sp.Expr) -> bool:
    """`(2x + 1)(x + 3) = 2x^2 + 3`"""
    if any(power.exp.is_Integer and abs(power.exp) > 8 for power in product.atoms(sp.Pow)):
        return False
    written = set(sp.Add.make_args(normal(expansion)))
    return len(written) > 1 and written < set(sp.Add.make_args(sp.expand(normal(product))))


def _distributes(whole: sp.Expr, parts: sp.Expr, agree: Callable[[sp.Expr, sp.Expr], bool]) -> bool:
    """`g(a + b) = g(a) + g(b)`, for a power, a root, a logarithm or any other g."""
    for inner in sorted(whole.atoms(sp.Add), key=str):
        signed = [(-1, -t) if t.could_extract_minus_sign() else (1, t) for t in map(normal, inner.args)]
        spread = sp.Add(*(sign * whole.xreplace({inner: term}) for sign, term in signed))
        if agree(spread, parts):
            return True
    return False
