"""The slips of expansion, which no single edit mends but which nobody would set as an equation."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from stepcheck.documents.judge.terms import normal
from stepcheck.documents.judge.trial import Trial, Version

_LARGEST = 40


def is_fallacy(trial: Trial, version: Version) -> bool:
    lhs, rhs = version.lhs, version.rhs
    if version.mismatch or version.abstract or version.used or not version.likeliest or version.opaque:
        return False
    if not all(isinstance(side, sp.Expr) and not side.is_Matrix for side in (lhs, rhs)):
        return False
    if sp.count_ops(lhs) + sp.count_ops(rhs) > _LARGEST:
        return False
    pairs = [(a, b) for a, b in ((lhs, rhs), (rhs, lhs)) if b.is_Add and not a.is_Add]
    return any(_loses_terms(a, b) or _distributes(trial, version, a, b) for a, b in pairs)


def _loses_terms(product: sp.Expr, expansion: sp.Expr) -> bool:
    """`(2x + 1)(x + 3) = 2x^2 + 3`"""
    if any(power.exp.is_Integer and abs(power.exp) > 8 for power in product.atoms(sp.Pow)):
        return False
    written = set(sp.Add.make_args(normal(expansion)))
    return len(written) > 1 and written < set(sp.Add.make_args(sp.expand(normal(product))))


def _distributes(trial: Trial, version: Version, whole: sp.Expr, parts: sp.Expr) -> bool:
    """`g(a + b) = g(a) + g(b)`, for a power, a root, a logarithm or any other g."""
    for inner in sorted(whole.atoms(sp.Add), key=str):
        signed = [(-1, -t) if t.could_extract_minus_sign() else (1, t) for t in map(normal, inner.args)]
        spread = sp.Add(*(sign * whole.xreplace({inner: term}) for sign, term in signed))
        if trial.probe(replace(version, lhs=spread, rhs=parts)).verdict.holds:
            return True
    return False
