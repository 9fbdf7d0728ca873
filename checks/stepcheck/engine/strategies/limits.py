"""Limits in closed form."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.algebra.normal_form import vanishes
from stepcheck.engine.strategies.continuity import JUMPS, is_smooth
from stepcheck.engine.strategies.searches import once
from stepcheck.nodes import NormalCdf, NormalPdf, without_normals

_AT_INFINITY = {NormalCdf: (0, 1), NormalPdf: (0, 0)}
_BOUNDED = (sp.sin, sp.cos, sp.frac, sp.floor, sp.ceiling)
"""Bounded on the reals, the last two once their argument is taken off."""
_PERIODIC = (*_BOUNDED, sp.tan, sp.cot, sp.sec, sp.csc, sp.Mod)


class _Indeterminate(Exception):
    pass


def value_at(expr: sp.Expr, x: sp.Symbol, point: sp.Expr, side: int, facts: Facts) -> sp.Expr | None:
    """The limit as x tends to the point from the side 1 or -1, or None if it is not found."""
    facts = facts.without(x) if x.is_Dummy else facts
    if point.is_finite is not False and is_smooth(expr, x, facts.given(sp.Eq(x, point, evaluate=False))):
        if not (value := expr.subs(x, point)).has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            return value
    if point.is_finite is not False and (value := _by_lhopital(expr, x, point, facts)) is not None:
        return value
    far = sp.Dummy("far", positive=True, integer=x.is_integer if point.is_infinite else None)
    outward = expr.subs(x, sp.sign(point) * far if point.is_infinite else point + side / far)
    try:
        return _by_parts(outward, far, facts)
    except _Indeterminate:
        swinging = [each for each in sp.ordered(outward.atoms(*_PERIODIC)) if _swings(each, far, facts)]
        return _by_squeezing(outward, swinging, far, facts) if swinging else _by_gruntz(outward, far, facts)


def _swings(node: sp.Expr, far: sp.Symbol, facts: Facts) -> bool:
    if not node.has(far):
        return False
    angle = value_at(node.args[0], far, sp.oo, -1, facts)
    return angle is None or bool(angle.is_infinite)


def _by_squeezing(expr: sp.Expr, swinging: list[sp.Expr], far: sp.Symbol, facts: Facts) -> sp.Expr | None:
    """Bounded parts may be dropped if all that multiplies them tends to 0. SymPy drops others too."""
    bounded = {node: sp.Dummy(real=True) for node in swinging}
    if any(not isinstance(node, _BOUNDED) or not node.args[0].is_real for node in swinging):
        return None
    whole_parts = {
        node: node.args[0] + w for node, w in bounded.items() if isinstance(node, sp.floor | sp.ceiling)
    }
    plain, waves = expr.xreplace(bounded | whole_parts), list(bounded.values())
    if not plain.is_polynomial(*waves):
        return None
    parts = sp.Poly(plain, *waves, domain=sp.EXRAW).as_dict()
    steady = value_at(parts.pop((0,) * len(waves), sp.S.Zero), far, sp.oo, -1, facts)
    sizes = [value_at(part, far, sp.oo, -1, facts) for part in parts.values()]
    if steady is None or any(size is None or size.is_infinite for size in sizes):
        return None
    return steady if steady.is_infinite or all(size == 0 for size in sizes) else None


def _by_lhopital(expr: sp.Expr, x: sp.Symbol, point: sp.Expr, facts: Facts) -> sp.Expr | None:
    there = facts.given(sp.Eq(x, point, evaluate=False))
    top, bottom = sp.together(expr).as_numer_denom()
    if expr.has(sp.Integral, sp.Sum) or not is_smooth(sp.Tuple(top, bottom), x, there):
        return None
    for _ in range(5):
        above, below = top.subs(x, point), bottom.subs(x, point)
        if sp.Tuple(above, below).has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            return None
        if not vanishes(below, facts):
            # Where a parameter makes it 0, the quotient has no value, and so nothing is claimed of it.
            generic = bool(below.free_symbols) and not vanishes(above, facts)
            return above / below if generic or facts.proves(sp.Ne(below, 0), total=True) else None
        if not vanishes(above, facts):
            return None
        top, bottom = top.diff(x), bottom.diff(x)
    return None


def _by_parts(expr: sp.Expr, far: sp.Symbol, facts: Facts) -> sp.Expr:
    """The limit at infinity by the limit laws, which can use the facts where SymPy cannot."""
    if not expr.has(far):
        return expr
    with suppress(_Indeterminate):
        return _by_leading_term(sp.together(expr) if expr.is_rational_function(far) else expr, far, facts)
    if expr.is_Pow and expr.exp.has(far):
        if expr.base.has(far) and all(part.is_rational_function(far) for part in expr.args):
            # Near 1, the logarithm of the base is the base less 1.
            if _by_parts(excess := sp.cancel(expr.base - 1), far, facts) == 0:
                return _by_parts(sp.exp(excess * expr.exp, evaluate=False), far, facts)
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
    if _is_indeterminate(value):
        raise _Indeterminate
    return value


def _is_indeterminate(value: sp.Expr) -> bool:
    """SymPy writes exp(oo*log(c)) for a limit that depends on c in a way that it cannot tell."""
    return bool(value.has(sp.nan, sp.zoo, sp.AccumBounds, sp.oo, -sp.oo)) and value not in (sp.oo, -sp.oo)


def _strict_sign(expr: sp.Expr, facts: Facts) -> sp.Integer:
    for side, compare in ((1, sp.Gt), (-1, sp.Lt)):
        if facts.proves(compare(expr, 0), total=True):
            return sp.Integer(side)
    raise _Indeterminate


class _Leading(NamedTuple):
    """The term `factor * base**far * far**degree`."""

    factor: sp.Expr
    base: sp.Expr = sp.S.One
    degree: sp.Expr = sp.S.Zero


def _by_leading_term(expr: sp.Expr, far: sp.Symbol, facts: Facts) -> sp.Expr:
    factor, base, degree = _leading(expr, far, facts)
    growth = _compare(_Leading(factor, base, degree), _Leading(sp.S.One), facts)
    if growth < 0:
        return sp.S.Zero
    if not facts.proves(base > 0, total=True):
        raise _Indeterminate
    return factor if growth == 0 else _strict_sign(factor, facts) * sp.oo


def _compare(a: _Leading, b: _Leading, facts: Facts) -> int:
    if not vanishes(a.base - b.base, facts):
        return int(_strict_sign(sp.Abs(a.base) - sp.Abs(b.base), facts))
    return 0 if vanishes(a.degree - b.degree, facts) else int(_strict_sign(a.degree - b.degree, facts))


def _leading(expr: sp.Expr, far: sp.Symbol, facts: Facts) -> _Leading:
    """A term from which the expression differs by one of smaller order. Its factor may be zero."""
    if not expr.has(far):
        return _Leading(expr)
    if expr == far:
        return _Leading(sp.S.One, degree=sp.S.One)
    if expr.is_Mul:
        factors, bases, degrees = zip(*(_leading(arg, far, facts) for arg in expr.args), strict=True)
        return _Leading(sp.Mul(*factors), sp.Mul(*bases), sp.Add(*degrees))
    if expr.is_Add:
        best, *others = (_leading(arg, far, facts) for arg in expr.args)
        for other in others:
            side = _compare(other, best, facts)
            best = (
                other if side > 0 else best if side < 0 else best._replace(factor=best.factor + other.factor)
            )
        return best
    base, exponent = expr.as_base_exp()
    if base is sp.E:
        inner = _by_parts(exponent, far, facts) if exponent.is_rational_function(far) else sp.oo
        if not inner.is_infinite:
            return _Leading(sp.exp(inner))
    if not base.has(far) and not (rate := exponent.diff(far)).has(far):
        if (rate.is_integer and far.is_integer) or facts.proves(base > 0, total=True):
            return _Leading(base ** exponent.subs(far, 0), base**rate)
    if base is sp.E and exponent.is_polynomial(far):
        lead = _leading(exponent, far, facts)
        if lead.degree > 1 and _strict_sign(lead.factor, facts) < 0:
            # It falls faster than any power of any base.
            return _Leading(sp.S.One, sp.S.Zero)
    if expr.is_Pow and not exponent.has(far):
        inner = _leading(base, far, facts)
        if exponent.is_Integer:
            sound = exponent > 0 or facts.proves(sp.Ne(inner.factor * inner.base, 0), total=True)
        else:
            sound = facts.proves(sp.And(inner.factor > 0, inner.base > 0), total=True)
        if sound:
            return _Leading(inner.factor**exponent, inner.base**exponent, inner.degree * exponent)
    raise _Indeterminate


def _by_gruntz(expr: sp.Expr, far: sp.Symbol, facts: Facts) -> sp.Expr | None:
    if expr.has(sp.Integral, sp.Sum, sp.Product) or any(
        call.has(far) for call in expr.atoms(AppliedUndef, sp.Piecewise)
    ):
        return None
    forth, back = signed(facts, expr.free_symbols - {far})
    for variable, value in forth:
        expr = expr.subs(variable, value)
    value = once(sp.limit, without_normals(expr), far, sp.oo)
    if value.has(sp.Limit) or _is_indeterminate(value):
        return None
    for variable, meaning in back:
        value = value.subs(variable, meaning)
    return value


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
