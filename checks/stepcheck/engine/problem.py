"""A claim made ready for spot checks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from stepcheck.claims import Claim, Relation
from stepcheck.engine.algebra.derivatives import derivative
from stepcheck.engine.algebra.normal_form import vanishes_at
from stepcheck.engine.evaluation import Point, Slot, evaluator, name_of
from stepcheck.engine.evaluation.conditions import plain_condition
from stepcheck.engine.evaluation.values import ONE, Failure, Unsupported, log2
from stepcheck.engine.sampling.domains import rational
from stepcheck.engine.sampling.models import function_models, matrix_models, may_be_general, modelled
from stepcheck.engine.sampling.sampler import Sampler
from stepcheck.engine.sampling.space import Space
from stepcheck.nodes import Moment
from stepcheck.subexpressions import has_part, parts_of

ESTIMATED = (sp.Integral, sp.Limit)
_CORNERS = (
    sp.Piecewise,
    sp.Max,
    sp.Min,
    sp.Abs,
    sp.sign,
    sp.floor,
    sp.ceiling,
    sp.frac,
    sp.Mod,
    sp.Heaviside,
    sp.KroneckerDelta,
)
ABSTRACT = (sp.Indexed, sp.MatrixSymbol, Moment)


class Problem:
    """`claim` is what gets proved. `lhs` and `rhs` are its sides with models for unknown functions."""

    def __init__(self, claim: Claim, seed: int) -> None:
        self.seed = seed
        self.claim, self.differentiated = _without_antiderivatives(claim)
        self.conditions = [
            part
            for each in claim.assumptions
            for part in sp.ordered(sp.And.make_args(plain_condition(each)))
            if part is not sp.true
        ]
        remainder = claim.remainder
        extra = () if remainder is None else (remainder.variable, remainder.point, remainder.size)
        self.sides = sp.Tuple(self.claim.lhs, self.claim.rhs, *extra)
        self.models = function_models(sp.Tuple(self.sides, *self.conditions), self.conditions)
        self.lhs, self.rhs = (modelled(side, self.models) for side in self.sides[:2])
        self.is_complex = self.sides.has(sp.I)
        self.is_abstract = bool(self.models) or has_part(self.sides, *ABSTRACT)
        self.is_closed = not self.is_abstract and not self.sides.free_symbols
        endless = any(each.has(sp.oo, -sp.oo) for each in parts_of(self.sides, sp.Sum, sp.Product))
        self.is_slow = endless or remainder is not None or has_part(self.sides, *ESTIMATED)
        """It needs quadrature, a series or a limit, so each point costs milliseconds."""
        self.is_nested = self.is_slow and any(map(_is_nested, self.sides))
        """An integral has another, or a series, inside or around it, so each point costs up to seconds."""
        self.has_corners = self.claim.relation is not Relation.EQ or has_part(self.sides, *_CORNERS)
        """It could fail on a small region only, which an identity between analytic functions cannot."""
        lengths = [max(abs(n.p), n.q).bit_length() for n in parts_of(self.sides, sp.Rational)]
        lengths += _magnitudes(self.sides) if self.is_slow else ()
        self.literal_bits = min(max(lengths, default=0), 4000)

    @cached_property
    def sampler(self) -> Sampler:
        return self.sampler_given(())

    def sampler_given(self, extra: Sequence[sp.Basic]) -> Sampler:
        """Draws points that meet further conditions too."""
        structure, conditions = matrix_models([*self.conditions, *extra])
        conditions = structure + [modelled(each, self.models) for each in conditions]
        space = Space(sp.Tuple(self.lhs, self.rhs, *self.sides[2:]), conditions, self.claim.random, _ties)
        return Sampler(space, self.seed, self.literal_bits)

    @cached_property
    def is_one_point(self) -> bool:
        """Whether the claim has no variables, or only ones that assumptions define in terms of numbers."""
        definitions = [c for c in self.conditions if isinstance(c, sp.Eq) and c.lhs.is_Symbol]
        pinned: set[sp.Basic] = set()
        for _ in definitions:
            pinned |= {c.lhs for c in definitions if c.rhs.free_symbols <= pinned and not c.has(AppliedUndef)}
        return not self.is_abstract and self.sides.free_symbols <= pinned

    @cached_property
    def unmodelled_assumption(self) -> sp.Basic | None:
        """An assumption that points may meet only in part, so that a failure proves nothing."""
        return next((each for each in self.conditions if may_be_general(each, self.sides)), None)


def _is_nested(side: sp.Basic) -> bool:
    endless = (each for each in parts_of(side, sp.Sum) if each.has(sp.oo))
    return any(
        len(each.limits) > 1 or has_part(each.function, sp.Integral)
        for each in (*parts_of(side, sp.Integral), *endless)
    ) and bool(has_part(side, sp.Integral))


def _magnitudes(sides: sp.Basic) -> Iterator[int]:
    """How many bits from 1 the constants such as exp(-100) lie. They are as hard to see as long numbers."""
    for power in parts_of(sides, sp.exp, sp.Pow):
        if not power.has(sp.Symbol):
            with suppress(Failure, Unsupported, OverflowError):
                yield int(abs(log2(evaluator(power)(Point(lambda slot: ONE)))))


def _without_antiderivatives(claim: Claim) -> tuple[Claim, bool]:
    """Sides that are equal up to a constant have equal derivatives."""
    variable = claim.variable
    if claim.relation is Relation.EQ:
        integrals = parts_of(sp.Tuple(claim.lhs, claim.rhs), sp.Integral)
        variables = {each.limits[-1][0] for each in integrals if len(each.limits[-1]) == 1}
        variable = variables.pop() if len(variables) == 1 else None
    if variable is None or claim.relation not in (Relation.EQ, Relation.UP_TO_CONSTANT):
        return claim, False
    lhs, rhs = (derivative(side, variable) for side in (claim.lhs, claim.rhs))
    return replace(claim, lhs=lhs, relation=Relation.EQ, rhs=rhs), True


def _ties(gap: sp.Expr, point: Point) -> bool:
    if has_part(gap, *ABSTRACT, *ESTIMATED, sp.Sum, sp.Product):
        return False
    values: dict[sp.Basic, sp.Expr] = {}

    def collect(expr: sp.Basic) -> None:
        for symbol in expr.free_symbols - set(values):
            if (name := name_of(symbol)) in point.definitions:
                collect(point.definitions[name][0])
                values[symbol] = point.definitions[name][0]
            elif type(point.values.get(Slot(name))) is fmpq:
                values[symbol] = rational(point.values[Slot(name)])

    collect(gap)
    return vanishes_at(gap, values.items())
