"""All the solutions of an equation for one of its unknowns, where that is quick and certain."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from stepcheck.display import show
from stepcheck.documents.judge.rules import linear_solution, substituted
from stepcheck.documents.judge.terms import (
    OPERATORS,
    TRIGONOMETRIC,
    abstractions,
    normal,
    rebuilt,
    symbols_of,
)
from stepcheck.documents.judge.trial import Version
from stepcheck.errors import SYMPY_REFUSALS
from stepcheck.limits import time_limit

_SECONDS = 0.3
_LARGEST = 120


@dataclass(frozen=True)
class Solved:
    unknown: sp.Basic
    """A symbol, or a whole sum, moment or application that is treated as one."""
    value: sp.Basic

    def put(self, expr: sp.Basic) -> sp.Basic:
        unknown = self.unknown
        if unknown.is_Symbol:
            return substituted({unknown: self.value}, expr)
        return rebuilt(
            expr, lambda part: self.value if part.func == unknown.func and normal(part) == unknown else None
        )

    def __str__(self) -> str:
        return f"{show(self.unknown).text} = {show(self.value).text}"


def solutions(equation: Version, other: Version) -> list[Solved]:
    """The real solutions that meet the assumptions, for an unknown that the other equation has too."""
    found = _solutions(normal(equation.lhs) - normal(equation.rhs), normal(sp.Tuple(other.lhs, other.rhs)))
    return [
        each for each in found if not any(_is_false(each.put(condition)) for condition in equation.assumed)
    ]


def _is_false(condition: sp.Basic) -> bool:
    try:
        return condition.doit() is sp.false
    except TypeError:
        return False


@lru_cache(maxsize=256)
def _solutions(gap: sp.Expr, other: sp.Tuple) -> tuple[Solved, ...]:
    if sp.count_ops(gap) > _LARGEST:
        return ()
    hidden = {part: sp.Dummy(real=True) for part in sorted(_wholes(gap), key=str)}
    plain = rebuilt(gap, hidden.get)
    inside = set(symbols_of(*hidden))
    unknowns = {each: each for each in symbols_of(gap) if each not in inside} | {
        d: p for p, d in hidden.items()
    }
    shared = [symbol for symbol, unknown in unknowns.items() if other.has(unknown)]
    back = {dummy: part for part, dummy in hidden.items()}
    for solve in (_linear, _otherwise):
        for symbol in shared:
            if values := solve(plain, symbol):
                return tuple(Solved(unknowns[symbol], value.xreplace(back)) for value in values)
    return ()


def _wholes(expr: sp.Basic) -> set[sp.Basic]:
    if isinstance(expr, OPERATORS) or abstractions(expr) == {expr}:
        return {expr}
    return set().union(*map(_wholes, expr.args))


def _linear(gap: sp.Expr, symbol: sp.Symbol) -> list[sp.Basic]:
    """The one solution, unless the unknown is a mere factor, so that another could be what vanishes."""
    value = linear_solution(gap, symbol)
    return [] if value is None or (value == 0 and gap.diff(symbol).free_symbols) else [value]


def _otherwise(gap: sp.Expr, symbol: sp.Symbol) -> list[sp.Basic]:
    periodic = (*TRIGONOMETRIC, sp.floor, sp.ceiling)
    if any(each.has(symbol) for each in gap.atoms(*periodic)) or sp.count_ops(gap) > _LARGEST // 4:
        return []
    with time_limit(_SECONDS):
        try:
            values = _undone(gap, sp.S.Zero, symbol)
        except (*SYMPY_REFUSALS, sp.PolynomialError):
            return []
        real = [each for each in values or () if not each.has(sp.I, sp.zoo, sp.nan)]
        return real if len(real) <= 4 else []
    return []


def _undone(side: sp.Expr, value: sp.Expr, symbol: sp.Symbol) -> list[sp.Basic] | None:
    """Solve `side = value` by undoing one operation after another. None if that leads nowhere."""
    if side == symbol:
        return [value]
    holding = [arg for arg in side.args if arg.has(symbol)]
    if len(holding) != 1:
        return _roots(side - value, symbol)
    inner = holding[0]
    if side.is_Add or side.is_Mul:
        rest = side.func(*(arg for arg in side.args if arg is not inner))
        options = [value - rest if side.is_Add else value / rest]
    elif isinstance(side, sp.exp | sp.log):
        options = [sp.log(value) if isinstance(side, sp.exp) else sp.exp(value)]
    elif side.is_Pow and inner is side.exp:
        options = [sp.log(value) / sp.log(side.base)]
    elif side.is_Pow and not (value.is_negative and side.exp != -1):
        root = value ** (1 / side.exp)
        options = [root, -root] if side.exp.is_even else [root]
    elif isinstance(side, sp.Abs) and not value.is_negative:
        options = [value, -value]
    else:
        return _roots(side - value, symbol)
    found = [_undone(inner, each, symbol) for each in dict.fromkeys(options)]
    return None if None in found else [root for each in found for root in each or ()]


def _roots(gap: sp.Expr, symbol: sp.Symbol) -> list[sp.Basic] | None:
    """The zeros of a rational function whose numerator splits into factors of degree one and two."""
    if not gap.is_rational_function(symbol):
        return None
    above, below = gap.as_numer_denom()
    found = []
    for factor, _ in sp.Poly(above, symbol).factor_list()[1]:
        match factor.all_coeffs():
            case [a, b]:
                found.append(-b / a)
            case [a, b, c]:
                found += [(-b + sign * sp.sqrt(b * b - 4 * a * c)) / (2 * a) for sign in (-1, 1)]
            case _:
                return None
    return [each for each in found if below.xreplace({symbol: each}) != 0]
