"""A rough look at an equality at one point, which throws out most false variants and edits cheaply.

It never gives a verdict: whatever is reported has been decided by the engine.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import sympy as sp
from flint import acb, arb, fmpq

from stepcheck.claims import Claim, Relation
from stepcheck.engine.evaluation.columns import names_in
from stepcheck.engine.evaluation.conditions import entry_pairs
from stepcheck.engine.evaluation.matrix_values import Matrix
from stepcheck.engine.evaluation.values import Failure, Unsupported, Unsure, ball, is_zero, precision, real
from stepcheck.engine.rough import points
from stepcheck.engine.rough.survey import Survey, survey
from stepcheck.engine.rough.values import RoughValues
from stepcheck.engine.sampling.domains import Domain
from stepcheck.errors import SYMPY_REFUSALS

_BITS = 128
_POINTS = (points.COUNT, 4, 1)
"""How many points are tried, by the effort that one takes."""
REFUSALS = (Failure, Unsupported, *SYMPY_REFUSALS)

Gaps = Callable[[dict[str, fmpq]], list[arb]]
"""The left side less the right, entry by entry, with some names held at given values.

In a claim with i in it, the real parts are followed by the imaginary ones.
"""


def agrees(claim: Claim) -> bool | None:
    """Whether the sides look equal at a point that meets the conditions; None if no such point was found.

    >>> x = sp.Symbol("x")
    >>> area = sp.Integral(sp.exp(-x), (x, 0, sp.oo))
    >>> agrees(Claim(area, Relation.EQ, sp.S(1))), agrees(Claim(area, Relation.EQ, sp.S(2)))
    (True, False)
    """
    found = gaps_of(claim)
    return None if found is None else all(gap.contains(0) for gap in found[1])


def looks_zero(claim: Claim) -> bool:
    """Whether the left side looks like zero in every entry."""
    twice = sp.MatMul(2, claim.lhs) if claim.lhs.is_Matrix else sp.Mul(2, claim.lhs, evaluate=False)
    return bool(agrees(replace(claim, rhs=twice)))


def gaps_of(claim: Claim, held: dict[str, fmpq] | None = None) -> tuple[Gaps, list[arb]] | None:
    """The gaps as a function at the first point where they have a value, and their values there."""
    if claim.relation not in (Relation.EQ, Relation.UP_TO_CONSTANT):
        return None
    try:
        found = survey(claim.lhs) | survey(claim.rhs)
        premises = points.premises_of(claim.assumptions, claim.random)
        variables = found.antiderivatives | ({claim.variable} - {None})
        if found.effort >= len(_POINTS) or len(variables) > 1:
            return None
        for number in range(_POINTS[found.effort] if names_in(claim.lhs) or names_in(claim.rhs) else 1):
            values = points.point_at(number, premises, found.whole, claim.random)
            gaps = partial(_gaps, claim, found, premises.tests, next(iter(variables), None), values)
            try:
                return gaps, gaps(held or {})
            except (Failure, *SYMPY_REFUSALS):
                continue
    except REFUSALS:
        pass
    return None


def _gaps(
    claim: Claim,
    found: Survey,
    tests: tuple[sp.Basic, ...],
    variable: sp.Symbol | None,
    values: RoughValues,
    held: dict[str, fmpq],
) -> list[arb]:
    """Sides that are equal up to a constant have equal slopes."""
    values.point.unbind()
    if held:
        values = values.within(1, {name: [value] for name, value in held.items()})
    with precision(_BITS):
        everywhere = values.at_outcomes() if claim.random else values
        if not all(truth is True for test in tests for truth in everywhere[test]):
            raise Unsure
        if not all(value in _domain(symbol) for symbol in found.narrowed for value in everywhere[symbol]):
            raise Unsure
        [left], [right] = (
            values[side] if variable is None else values.slope(side, variable)
            for side in (claim.lhs, claim.rhs)
        )
        pairs = entry_pairs(left, right)
        lone = [side for side in (left, right) if not isinstance(side, Matrix)]
        if pairs is None or (len(pairs) > 1 and lone and not is_zero(lone[0])):
            raise Unsure
        if not found.complex:
            return [ball(real(a)) - ball(real(b)) for a, b in pairs]
        gaps = [acb(ball(a) - ball(b)) for a, b in pairs]
        return [gap.real for gap in gaps] + [gap.imag for gap in gaps]


@lru_cache(maxsize=1024)
def _domain(symbol: sp.Symbol) -> Domain:
    domain = Domain()
    domain.inherit(symbol)
    return domain
