"""The solutions of an equation for one unknown, which may be a whole sum, moment or application."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import sympy as sp

from stepcheck import solving
from stepcheck.display import as_text
from stepcheck.documents import thresholds
from stepcheck.errors import SYMPY_REFUSALS
from stepcheck.limits import time_limit
from stepcheck.symbolic.expressions import (
    OPERATORS,
    TRIGONOMETRIC,
    abstractions,
    is_modest,
    normal,
    rebuilt,
    symbols_of,
    vocabulary,
)
from stepcheck.symbolic.substitution import linear_solution, substituted


@dataclass(frozen=True)
class Solution:
    unknown: sp.Basic
    value: sp.Basic

    def put(self, expr: sp.Basic) -> sp.Basic:
        unknown = self.unknown
        if unknown.is_Symbol:
            return substituted({unknown: self.value}, expr)
        return rebuilt(
            expr, lambda part: self.value if part.func == unknown.func and normal(part) == unknown else None
        )

    def __str__(self) -> str:
        return f"{as_text(self.unknown)} = {as_text(self.value)}"


def solutions(
    gap: sp.Expr, other: sp.Basic, assumed: Sequence[sp.Basic], timeout: float, *, linear: bool = False
) -> list[Solution]:
    """The real zeros that meet the assumptions, for an unknown that `other` has too.
    None if they are not all known, or with `linear`, if it is linear in no such unknown.
    """
    if not is_modest(gap := normal(gap), thresholds.LARGEST_EQUATION):
        return []
    try:
        found = _solutions(gap, normal(other), timeout * thresholds.SHARE_FOR_ALGEBRA, linear)
    except SYMPY_REFUSALS:  # Such as a number put for a matrix.
        return []
    return [each for each in found if not any(_is_false(each.put(condition)) for condition in assumed)]


def _is_false(condition: sp.Basic) -> bool:
    try:
        return condition.doit() is sp.false
    except TypeError:
        return False


@lru_cache(maxsize=256)
def _solutions(gap: sp.Expr, other: sp.Basic, seconds: float, linear: bool) -> tuple[Solution, ...]:
    # A derivative comes before its function, for which no value may be put inside it.
    wholes = sorted(sp.ordered(_wholes(gap)), key=lambda part: not isinstance(part, OPERATORS))
    hidden = {part: _stand_in(number) for number, part in enumerate(wholes)}
    plain, back = rebuilt(gap, hidden.get), {dummy: part for part, dummy in hidden.items()}
    inside = set(symbols_of(*hidden))
    unknowns = {each: each for each in symbols_of(gap) if each not in inside} | back
    shared = [symbol for symbol, unknown in unknowns.items() if other.has(unknown)]
    # A root with a name that the other equation lacks is no root of it, unless a derivative removes that.
    terms = list(map(vocabulary, sp.Add.make_args(gap)))
    lacking = vocabulary(gap) - vocabulary(other) - frozenset.intersection(*terms)
    hopeless = lacking and not other.has(*OPERATORS)
    with time_limit(seconds):
        for solve in (_linear,) if hopeless or linear else (_linear, _otherwise):
            for symbol in shared:
                if values := solve(plain, symbol):
                    return tuple(Solution(unknowns[symbol], value.xreplace(back)) for value in values)
    return ()


@cache
def _stand_in(number: int) -> sp.Symbol:
    """The same ones each time, so that what is known of an equation is found again."""
    return sp.Dummy(f"whole{number}", real=True)


def _wholes(expr: sp.Basic) -> set[sp.Basic]:
    if isinstance(expr, OPERATORS) or (isinstance(expr, sp.Trace) and expr.has(sp.MatrixSymbol)):
        return {expr}
    if abstractions(expr) == {expr}:
        return {expr}
    return set().union(*map(_wholes, expr.args))


def _linear(gap: sp.Expr, symbol: sp.Symbol) -> list[sp.Basic]:
    """The one solution, unless the unknown is a mere factor, so that another could be what vanishes."""
    value = linear_solution(gap, symbol)
    return [] if value is None or (value == 0 and gap.xreplace({symbol: sp.S.One}).free_symbols) else [value]


def _otherwise(gap: sp.Expr, symbol: sp.Symbol) -> list[sp.Basic]:
    periodic = any(each.has(symbol) for each in gap.atoms(*TRIGONOMETRIC, sp.floor, sp.ceiling))
    if (
        periodic
        or not is_modest(gap, thresholds.LARGEST_EQUATION // 4)
        or linear_solution(gap, symbol) is not None
    ):
        return []
    found = solving.solve(solving.Comparison(gap, "==", sp.S.Zero), [symbol]) or ()
    return [each[symbol] for each in found if symbol in each]
