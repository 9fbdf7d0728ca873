"""What a proof may take for granted, and what follows from that."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import sympy as sp

from stepcheck.engine.algebra.smt import Solver
from stepcheck.engine.algebra.witnesses import has_witness


@dataclass(frozen=True)
class Facts:
    """Conditions on real variables, beyond what the symbols' own assumptions say."""

    conditions: tuple[sp.Basic, ...] = ()
    random: frozenset[str] = frozenset()
    solver: Solver = field(default_factory=Solver, compare=False)

    def given(self, *conditions: sp.Basic) -> Facts:
        parts = [
            part for each in conditions for part in sp.ordered(sp.And.make_args(each)) if part is not sp.true
        ]
        return replace(self, conditions=(*self.conditions, *parts)) if parts else self

    def without(self, variable: sp.Symbol) -> Facts:
        """The facts that say nothing of a variable, for an argument that moves it."""
        return replace(self, conditions=tuple(each for each in self.conditions if not each.has(variable)))

    @cached_property
    def equations(self) -> list[sp.Expr]:
        """Scalar expressions that are zero."""
        return [c.lhs - c.rhs for c in self.conditions if isinstance(c, sp.Eq) and not c.lhs.is_Matrix]

    def proves(self, condition: sp.Basic, *, total: bool = False, effort: int = 1) -> bool:
        """Whether the condition is true wherever it has a truth value or, if `total`, everywhere."""
        if condition is sp.true or condition in self.conditions:
            return True
        key = (condition, total, effort)
        if key not in self._answers:
            ranges = [
                _within(each, *ends) for each, ends in self._ranges.items() if each in condition.free_symbols
            ]
            premises = (*self.conditions, *ranges)
            self._answers[key] = not has_witness(premises, condition) and self.solver.entails(
                premises, condition, total, effort
            )
        return self._answers[key]

    def sign(self, expr: sp.Expr) -> int | None:
        """1 if a real expression is never negative, -1 if it is never positive, else None."""
        if expr.is_extended_nonnegative:
            return 1
        if expr.is_extended_nonpositive:
            return -1
        if expr.is_infinite or expr.has(sp.nan, sp.zoo, sp.I):
            return None
        if expr.is_Symbol and expr not in self._ranges and not any(c.has(expr) for c in self.conditions):
            return None
        for side, compare in ((1, sp.Ge), (-1, sp.Le)):
            if self.proves(compare(expr, 0, evaluate=False), total=True):
                return side
        return None

    def bound_variable(self, low: sp.Expr, high: sp.Expr, whole: bool, level: int) -> sp.Symbol:
        """The standard variable that runs over a range. Later questions about it use that range."""
        key = (low, high, whole, level)
        if key not in self._bound:
            nonnegative = low.is_extended_nonnegative and (whole or high.is_extended_nonnegative)
            positive = low.is_positive if whole else nonnegative
            symbol = _standard(key, bool(nonnegative), bool(positive))
            self._bound[key] = symbol
            self._ranges[symbol] = (low, high)
        return self._bound[key]

    @cached_property
    def worked_out(self) -> dict[tuple[sp.Basic, bool], sp.Basic]:
        """The closed forms found under these facts, with or without SymPy's search."""
        return {}

    @cached_property
    def _answers(self) -> dict[tuple[sp.Basic, bool, int], bool]:
        return {}

    @cached_property
    def _bound(self) -> dict[tuple[sp.Expr, sp.Expr, bool, int], sp.Symbol]:
        return {}

    @cached_property
    def _ranges(self) -> dict[sp.Symbol, tuple[sp.Expr, sp.Expr]]:
        return {}


@lru_cache(maxsize=1024)
def _standard(key: tuple[sp.Expr, sp.Expr, bool, int], nonnegative: bool, positive: bool) -> sp.Symbol:
    """The same one in every proof, so that SymPy's own cache is of use."""
    whole = key[2]
    return sp.Dummy(
        "k" if whole else "z",
        real=True,
        integer=whole or None,
        nonnegative=nonnegative or None,
        positive=positive or None,
    )


@lru_cache(maxsize=256)
def _within(x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Basic:
    return sp.And(low <= x, x <= high) if x.is_integer else between(x, low, high)


def between(x: sp.Expr, a: sp.Expr, b: sp.Expr) -> sp.Basic:
    """x lies strictly between a and b, whichever is the greater."""
    forwards = a is -sp.oo or b is sp.oo or bool(a.is_Rational and b.is_Rational and a < b)
    return sp.And(a < x, x < b) if forwards else sp.Or(sp.And(a < x, x < b), sp.And(b < x, x < a))
