"""All the real solutions of equations, found by solving for one unknown after another."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import sympy as sp

from stepcheck.engine.evaluation.values import Failure, Unsure
from stepcheck.errors import SYMPY_REFUSALS
from stepcheck.solving.conditions import (
    ALWAYS,
    AllOf,
    AnyOf,
    Comparison,
    Condition,
    Truth,
    all_of,
    truth,
    unknowns,
    with_sides,
)
from stepcheck.solving.line import pieces
from stepcheck.solving.solver import is_impossible
from stepcheck.solving.zeros import zeros
from stepcheck.symbolic.algebra import substituted, tidy

Point = dict[sp.Symbol, sp.Expr]

_MAX_POINTS = 16
_MAX_SIZE = 200
"""In operations. Elimination swells expressions, and beyond this it is not worth the wait."""


def solve(
    condition: Condition, wanted: Sequence[sp.Symbol], *, given: Condition = ALWAYS
) -> list[Point] | None:
    """The values of the wanted unknowns that meet the condition. None unless they are few and all known.

    Other symbols are parameters in general position: a*x = b gives b/a. A point is left out only when
    it certainly fails, so with parameters one may be a solution for just some of their values.

    >>> x, y = sp.symbols("x y", real=True)
    >>> solve(all_of(Comparison(x + y, "==", sp.S(3)), Comparison(x - y, "==", sp.S.One)), [x, y])
    [{x: 2, y: 1}]
    """
    found: list[Point] = []
    try:
        for gaps in _systems(condition):
            found += [at for at in _eliminate(gaps, list(wanted)) if at not in found]
    except (Failure, sp.PolynomialError, *SYMPY_REFUSALS):
        return None
    return [at for at in found if not _fails(all_of(condition, given), at)]


def _systems(condition: Condition) -> list[list[sp.Expr]]:
    """For each alternative, what its equations say is zero."""
    if isinstance(condition, AnyOf):
        return [system for part in condition.parts for system in _systems(part)]
    if isinstance(condition, AllOf):
        systems: list[list[sp.Expr]] = [[]]
        for part in condition.parts:
            systems = [first + second for first in systems for second in _systems(part)]
            if len(systems) > _MAX_POINTS:
                raise Unsure
        return systems
    return [[tidy(condition.gap)] if condition.operator == "==" else []]


def _eliminate(gaps: list[sp.Expr], wanted: list[sp.Symbol]) -> list[Point]:
    if any(gap.has(sp.zoo, sp.nan) or (gap.is_Rational and gap != 0) for gap in gaps):
        return []
    if not wanted:
        return [{}]
    if any(sp.count_ops(gap) > _MAX_SIZE for gap in gaps):
        raise Unsure
    for at, gap in enumerate(gaps):
        if len(factors := _factors(gap, wanted)) > 1:
            rest = gaps[:at] + gaps[at + 1 :]
            return [point for factor in factors for point in _eliminate([factor, *rest], wanted)]
    choices = [(gap, x) for gap in gaps for x in wanted if gap.has(x)]
    if len(choices) > 1:
        choices.sort(key=lambda choice: _difficulty(choice[0], choice[1], wanted))
    for gap, x in choices:
        others = [each for each in wanted if each != x]
        with suppress(Failure):
            points = [
                point
                for case, value in _cases(gap, x, others)
                for point in _with(value, x, [*case, *(each for each in gaps if each is not gap)], others)
            ]
            if len(points) <= _MAX_POINTS:
                return points
    raise Unsure


def _with(value: sp.Expr | None, x: sp.Symbol, gaps: list[sp.Expr], others: list[sp.Symbol]) -> list[Point]:
    """The solutions with this value of x, or with x still to be found."""
    if value is None:
        if is_impossible(*(Comparison(gap, "==") for gap in gaps)):
            return []
        return _eliminate(gaps, [*others, x])
    points = _eliminate([tidy(gap, {x: value}) for gap in gaps], others)
    points = [{x: tidy(value, point), **point} for point in points]
    return [point for point in points if not point[x].has(sp.zoo, sp.nan)]


def _cases(gap: sp.Expr, x: sp.Symbol, others: list[sp.Symbol]) -> list[tuple[list[sp.Expr], sp.Expr | None]]:
    """Each value of x, and the case in which its coefficient, made of other unknowns, is zero."""
    if not gap.has(*others):
        return [([], value) for value in _values(gap, x)]
    above = gap.as_numer_denom()[0]
    if not above.is_polynomial(x):
        if any(each.has(x) and each.has(*others) for each in sp.Add.make_args(gap)):
            raise Unsure
        return [([], value) for value in _values(gap, x)]
    leading, *lower = sp.Poly(above, x).all_coeffs()
    cases: list[tuple[list[sp.Expr], sp.Expr | None]] = [([], value) for value in _values(gap, x)]
    if leading.has(*others):
        cases.append(([leading, sp.Poly(lower, x).as_expr()], None))
    return cases


def _factors(gap: sp.Expr, wanted: list[sp.Symbol]) -> list[sp.Expr]:
    if len(wanted) == 1:
        return [gap]
    above = sp.factor(gap.as_numer_denom()[0])
    bases = (each.base if each.is_Pow and each.exp.is_positive else each for each in sp.Mul.make_args(above))
    return [each for each in bases if each.has(*wanted)]


def _difficulty(gap: sp.Expr, x: sp.Symbol, wanted: list[sp.Symbol]) -> tuple[bool, int, int]:
    return gap.diff(x).has(*wanted), sum(gap.has(each) for each in wanted), sp.count_ops(gap)


def _values(gap: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Every x at which the gap may be zero. Raises Unsure."""
    if gap.as_numer_denom()[0].expand() == 0:
        raise Unsure
    if gap.free_symbols != {x}:
        return _undone(gap, sp.S.Zero, x)
    if gap.is_rational_function(x):
        return [zero.at for zero in zeros(gap, x)]
    found = pieces(Comparison(gap, "=="), x)
    if any(piece.low is None or piece.low != piece.high for piece in found):
        raise Unsure
    return [piece.low for piece in found]


def _undone(side: sp.Expr, value: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Solve `side = value` by undoing one operation after another."""
    if side == x:
        return [value]
    holding = [arg for arg in side.args if arg.has(x)]
    if len(holding) != 1:
        return _roots(side - value, x)
    [inner] = holding
    if side.is_Add or side.is_Mul:
        rest = side.func(*(arg for arg in side.args if arg is not inner))
        options = [value - rest if side.is_Add else value / rest]
    elif isinstance(side, sp.exp | sp.log):
        options = [sp.log(value) if isinstance(side, sp.exp) else sp.exp(value)]
    elif side.is_Pow and inner is side.exp:
        options = [sp.log(value) / sp.log(side.base)]
    elif side.is_Pow and side.exp.is_odd and abs(side.exp) > 1 and not value.is_nonnegative:
        options = [sp.sign(value) * sp.Abs(value) ** (1 / side.exp)]
    elif side.is_Pow:
        root = value ** (1 / side.exp)
        options = [root, -root] if side.exp.is_even else [root]
    elif isinstance(side, sp.Abs):
        options = [value, -value]
    else:
        raise Unsure
    return [root for each in dict.fromkeys(options) for root in _undone(inner, each, x)]


def _roots(gap: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The zeros of a product of factors, each of degree one or two or with x in one place."""
    found = []
    for factor in sp.Mul.make_args(sp.factor(gap.as_numer_denom()[0])):
        base = factor.base if factor.is_Pow and factor.exp.is_positive else factor
        if not base.has(x) or isinstance(base, sp.exp):
            continue
        match sp.Poly(base, x).all_coeffs() if base.is_polynomial(x) else None:
            case [a, b]:
                found.append(-b / a)
            case [a, b, c]:
                found += [(-b + sign * sp.sqrt(b * b - 4 * a * c)) / (2 * a) for sign in (-1, 1)]
            case _ if base.count(x) == 1:
                found += _undone(base, sp.S.Zero, x)
            case _:
                raise Unsure
    return found


def _fails(condition: Condition, at: Point) -> bool:
    if any(value.is_extended_real is False for value in at.values()):
        return True
    if any(x.is_positive and value.is_nonpositive for x, value in at.items()):
        return True
    with suppress(Failure):
        put = with_sides(condition, lambda side: substituted(side, at))
        if not unknowns(put):
            return truth(put, {}) is not Truth.TRUE
        return not _is_met_somewhere(put) and is_impossible(put)
    return False


def _is_met_somewhere(condition: Condition) -> bool:
    """At a few points, which is far quicker than to ask Z3."""
    names = sorted(unknowns(condition), key=lambda each: each.name)
    for size in (sp.Rational(2, 7), sp.Rational(-9, 5), sp.Rational(23, 3)):
        with suppress(Failure):
            if (
                truth(
                    condition, {x: size ** (at % 3 + 1) + sp.Rational(at, 11) for at, x in enumerate(names)}
                )
                is Truth.TRUE
            ):
                return True
    return False
