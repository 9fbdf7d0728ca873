"""What a proof strategy is given, and what it is."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import sympy as sp

from stepcheck.claims import Relation, Remainder
from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.algebra.linear import random_in
from stepcheck.engine.sampling.domains import Domain
from stepcheck.nodes import Moment


@dataclass(frozen=True)
class Goal:
    """A relation to be shown wherever the facts hold and both sides have a value."""

    lhs: sp.Basic
    relation: Relation
    rhs: sp.Basic
    facts: Facts
    remainder: Remainder | None = None

    @property
    def gap(self) -> sp.Expr:
        return self.lhs - self.rhs

    @property
    def sides(self) -> sp.Tuple:
        return sp.Tuple(self.lhs, self.rhs)

    def rewritten(self, rule: Callable[[sp.Basic], sp.Basic]) -> Goal:
        return replace(self, lhs=rule(self.lhs), rhs=rule(self.rhs))

    def given(self, *conditions: sp.Basic) -> Goal:
        """The goal under further conditions, with the variables that equations fix eliminated."""
        goal = replace(self, facts=self.facts.given(*conditions))
        for equation in goal.facts.conditions:
            if isinstance(equation, sp.Eq) and (solved := _solved(equation, goal)) is not None:
                return goal._eliminating(equation, *solved)
        return goal

    def _eliminating(self, equation: sp.Eq, variable: sp.Basic, value: sp.Expr) -> Goal:
        own = Domain()
        if variable.is_Symbol:
            own.inherit(variable)
        kept = [each for each in self.facts.conditions if each != equation]
        kept += [each for each in own.conditions(variable) if isinstance(each, sp.Rel)]
        conditions = [_substituted(each, variable, value) for each in kept]
        bare = replace(self, facts=replace(self.facts, conditions=()))
        return bare.rewritten(lambda side: _substituted(side, variable, value)).given(*conditions)


def _substituted(expr: sp.Basic, variable: sp.Basic, value: sp.Expr) -> sp.Basic:
    if isinstance(expr, sp.Rel):
        return expr.func(*(side.subs(variable, value) for side in expr.args))
    return expr.subs(variable, value)


def _solved(equation: sp.Eq, goal: Goal) -> tuple[sp.Basic, sp.Expr] | None:
    """A variable and its only value, if the equation is linear in one whose coefficient is not zero."""
    facts, moving = goal.facts, goal.remainder.variable if goal.remainder else None
    for name, value in (equation.args, equation.args[::-1]):
        if isinstance(name, sp.Symbol | sp.MatrixSymbol) and not value.has(name) and name != moving:
            return name, value
    if equation.lhs.is_Matrix or random_in(equation, facts.random):
        return None
    gap = sp.together(equation.lhs - equation.rhs).as_numer_denom()[0]
    hidden = {
        s
        for node in gap.atoms(Moment, sp.Indexed, sp.Sum, sp.Product, sp.Integral)
        for s in node.free_symbols
    }
    for variable in sorted(gap.free_symbols - hidden - {moving}, key=lambda s: (bool(s.is_integer), str(s))):
        if gap.is_polynomial(variable) and not (slope := gap.diff(variable)).has(variable):
            if slope.is_nonzero or facts.proves(sp.Ne(slope, 0), total=True):
                return variable, -gap.subs(variable, 0) / slope
    return None


def zero(expr: sp.Expr, facts: Facts) -> Goal:
    return Goal(expr, Relation.EQ, sp.S.Zero, facts)


Prover = Callable[[Goal], bool]


@dataclass(frozen=True)
class Strategy:
    """`attempt(goal, prove)` returns True only if it has shown the goal. It may hand subgoals to `prove`."""

    name: str
    relations: tuple[Relation, ...]
    attempt: Callable[[Goal, Prover], bool]
