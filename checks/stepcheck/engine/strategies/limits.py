"""Limits in closed form."""

from __future__ import annotations

from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.strategies.continuity import JUMPS, is_smooth
from stepcheck.nodes import NormalCdf, NormalPdf, without_normals

_AT_INFINITY = {NormalCdf: (0, 1), NormalPdf: (0, 0)}


class _Indeterminate(Exception):
    pass


def value_at(expr: sp.Expr, x: sp.Symbol, point: sp.Expr, side: int, facts: Facts) -> sp.Expr | None:
    """The limit as x tends to the point from the side 1 or -1, or None if it is not found."""
    facts = facts.without(x) if x.is_Dummy else facts
    if point.is_finite is not False and is_smooth(expr, x, facts.given(sp.Eq(x, point, evaluate=False))):
        if not (value := expr.subs(x, point)).has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            return value
    far = sp.Dummy("far", positive=True, integer=x.is_integer if point.is_infinite else None)
    outward = expr.subs(x, sp.sign(point) * far if point.is_infinite else point + side / far)
    try:
        return _by_parts(outward, far, facts)
    except _Indeterminate:
        return _by_gruntz(outward, far, facts)


def _by_parts(expr: sp.Expr, far: sp.Symbol, facts: Facts) -> sp.Expr:
    """The limit at infinity by the limit laws, which can use the facts where SymPy cannot."""
    if not expr.has(far):
        return expr
    if expr.is_rational_function(far):
        return _rational(expr, far, facts)
    if expr.is_Pow and expr.exp.has(far):
        if not facts.proves(expr.base > 0, total=True):
            if expr.base.has(far) or not facts.proves(sp.Abs(expr.base) < 1, total=True):
                raise _Indeterminate
            if _by_parts(expr.exp, far, facts) is not sp.oo:
                raise _Indeterminate
            return sp.S.Zero
        return _by_parts(sp.exp(sp.Mul(expr.exp, sp.log(expr.base)), evaluate=False), far, facts)
    if isinstance(expr, (*JUMPS, AppliedUndef)) or not (
        expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function
    ):
        raise _Indeterminate
    parts = [_by_parts(arg, far, facts) for arg in expr.args]
    if expr.is_Mul and any(part.is_infinite for part in parts):
        return sp.Mul(*(part if part.is_infinite else _strict_sign(part, facts) for part in parts))
    if expr.is_Pow and (parts[0].is_infinite or parts[0] == 0):
        if parts[0] is not sp.oo and not expr.exp.is_Integer and not facts.proves(expr.base > 0, total=True):
            raise _Indeterminate
        value = parts[0] ** (expr.exp if expr.exp.is_Integer else _strict_sign(expr.exp, facts))
        value = sp.oo if value is sp.zoo and facts.proves(expr.base > 0, total=True) else value
    elif expr.func in _AT_INFINITY and parts[0].is_infinite:
        value = sp.S(_AT_INFINITY[expr.func][parts[0] is sp.oo])
    else:
        value = -sp.oo if isinstance(expr, sp.log) and parts[0] == 0 else expr.func(*parts)
        if expr.is_Pow and expr.exp.is_negative and not facts.proves(sp.Ne(parts[0], 0), total=True):
            raise _Indeterminate
    if expr.is_Add and value.has(sp.oo, -sp.oo):
        value = sp.Add(*(part for part in parts if part.is_infinite))
    if value.has(sp.nan, sp.zoo, sp.AccumBounds) or (
        value.has(sp.oo, -sp.oo) and value not in (sp.oo, -sp.oo)
    ):
        raise _Indeterminate
    return value


def _strict_sign(expr: sp.Expr, facts: Facts) -> sp.Integer:
    for side, compare in ((1, sp.Gt), (-1, sp.Lt)):
        if facts.proves(compare(expr, 0), total=True):
            return sp.Integer(side)
    raise _Indeterminate


def _rational(expr: sp.Expr, far: sp.Symbol, facts: Facts) -> sp.Expr:
    top, bottom = (sp.Poly(part, far) for part in sp.together(expr).as_numer_denom())
    ratio = top.LC() / bottom.LC()
    if top.degree() > bottom.degree():
        return _strict_sign(ratio, facts) * sp.oo
    if not facts.proves(sp.Ne(bottom.LC(), 0), total=True):
        raise _Indeterminate
    return ratio if top.degree() == bottom.degree() else sp.S.Zero


def _by_gruntz(expr: sp.Expr, far: sp.Symbol, facts: Facts) -> sp.Expr | None:
    if expr.has(sp.Integral, sp.Sum, sp.Product) or any(call.has(far) for call in expr.atoms(AppliedUndef)):
        return None
    forth, back = signed(facts, expr.free_symbols - {far})
    for variable, value in forth:
        expr = expr.subs(variable, value)
    value = _limit(without_normals(expr), far)
    if value.has(sp.Limit, sp.AccumBounds, sp.nan, sp.zoo):
        return None
    for variable, meaning in back:
        value = value.subs(variable, meaning)
    return value


@lru_cache(maxsize=256)
def _limit(expr: sp.Expr, far: sp.Symbol) -> sp.Expr:
    return sp.limit(expr, far, sp.oo)


Substitutions = list[tuple[sp.Symbol, sp.Expr]]


def signed(facts: Facts, symbols: set[sp.Basic]) -> tuple[Substitutions, Substitutions]:
    """A change of variables under which SymPy can see strict inequalities, and the way back.

    `s > r` becomes `s = r + d` for a positive d, and `0 < p < 1` becomes `p = 1/(1 + d)`.
    """
    forth: Substitutions = []
    back: Substitutions = []
    for condition in facts.conditions:
        if not isinstance(condition, sp.Gt | sp.Lt):
            continue
        big, small = (side.subs(forth) for side in (condition.gts, condition.lts))
        gap, d = big - small, sp.Dummy("d", positive=True)
        if gap.is_positive:
            continue
        for variable in sorted(gap.free_symbols & symbols, key=lambda s: (not big.has(s), str(s))):
            slope, rest = gap.diff(variable), gap.subs(variable, 0)
            if variable.is_integer or slope.has(variable) or not (slope.is_positive or slope.is_negative):
                continue
            if variable.is_positive and (edge := -rest / slope).is_positive:
                above = bool(slope.is_positive)
                forth.append((variable, edge * (1 + d) if above else edge / (1 + d)))
                back.insert(0, (d, variable / edge - 1 if above else edge / variable - 1))
            else:
                forth.append((variable, (d - rest) / slope))
                back.insert(0, (d, gap))
            break
    return forth, back
