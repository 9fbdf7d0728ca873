"""The strategy of the search for counterexamples, for users' own `@given` tests."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy as sp
from hypothesis import strategies as st
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from stepcheck.claims import Claim, Relation, as_sympy
from stepcheck.engine.comparison import BITS
from stepcheck.engine.evaluation import Point, Slot, name_of
from stepcheck.engine.evaluation.values import Unsupported, precision
from stepcheck.engine.problem import ABSTRACT, Problem
from stepcheck.engine.sampling.domains import rational
from stepcheck.engine.sampling.examples import candidates
from stepcheck.engine.sampling.sampler import Candidate
from stepcheck.engine.sampling.styles import Style
from stepcheck.errors import UsageError


def points(*expressions: object, assuming: object = ()) -> st.SearchStrategy[dict[sp.Symbol, sp.Expr]]:
    """A Hypothesis strategy for exact values of the symbols in some SymPy expressions and conditions.

    Each example is a dictionary for `subs`. It meets the symbols' own assumptions, and `assuming`, which
    is a condition or a list of them, equations included. Values are rational unless an equation fixes them.

    >>> from hypothesis import find
    >>> x, y = sp.symbols("x y")
    >>> point = find(points(assuming=[x > 2, sp.Eq(x * y, 1)]), lambda point: True)
    >>> point[x] > 2, point[x] * point[y]
    (True, 1)
    """
    listed = assuming if isinstance(assuming, Iterable) and not isinstance(assuming, str) else [assuming]
    conditions, sides = tuple(map(as_sympy, listed)), sp.Tuple(*map(as_sympy, expressions))
    if wrong := [each for each in conditions if not isinstance(each, Boolean) or each.is_Symbol]:
        raise UsageError(f"assuming takes conditions such as x > 0, not {wrong[0]}")
    everything = sp.Tuple(sides, *conditions)
    if abstract := everything.atoms(AppliedUndef, *ABSTRACT):
        raise UsageError(
            f"points() gives values to plain symbols only; put a symbol for {min(abstract, key=str)}"
        )
    try:
        sampler = Problem(Claim(sides, Relation.NE, sp.S.Zero, conditions), 0).sampler
    except Unsupported as unknown:
        raise UsageError(f"there is no way to evaluate {unknown}") from None
    with precision(BITS):
        if not any(sampler.point(style) for style in Style):
            raise UsageError("no point that meets the assumptions was found; do they contradict each other?")

    def admissible(candidate: Candidate) -> Point | None:
        with precision(BITS):
            return sampler.near(candidate)

    symbols = sorted(everything.free_symbols, key=str)
    return (
        candidates(sampler.space)
        .map(admissible)
        .filter(lambda point: point is not None)
        .map(lambda point: {symbol: _value(symbol, point) for symbol in symbols})
    )


def _value(symbol: sp.Symbol, point: Any) -> sp.Expr:
    if (name := name_of(symbol)) not in point.definitions:
        return rational(point.values[Slot(name)])
    formula = point.definitions[name][0]
    return formula.subs({each: _value(each, point) for each in formula.free_symbols})
