"""An expression's values at many places at once, such as the nodes of a quadrature rule.

Most of the cost of one value is Python's, not Arb's. Going through the tree once for a whole column
of places, and keeping the column of each part, avoids nearly all of it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from functools import lru_cache
from itertools import repeat
from operator import add, mul
from typing import Any, Self

import sympy as sp
from flint import arb, fmpq

from stepcheck.engine.evaluation.compiler import Evaluator, evaluator
from stepcheck.engine.evaluation.functions import FUNCTIONS
from stepcheck.engine.evaluation.matrix_values import scalar
from stepcheck.engine.evaluation.point import Point, name_of
from stepcheck.engine.evaluation.values import HALF, Value, exact, power

Column = list[Value]

_ON_REALS: dict[Any, Callable[[Value], Value]] = {
    **{getattr(sp, name): getattr(arb, name) for name in ("exp", "log", "sin", "cos", "tan", "atan")},
    **{getattr(sp, name): getattr(arb, name) for name in ("sinh", "cosh", "tanh", "erf")},
    sp.sec: lambda x: 1 / x.cos(),
    sp.csc: lambda x: 1 / x.sin(),
    sp.Abs: abs,
}
"""Wherever one of these gives a finite ball, that is the function's value."""
_NO_NAMES: frozenset[str] = frozenset()
_SMALL_POWER = 2**20


@lru_cache(maxsize=1 << 15)
def names_in(expr: Any) -> frozenset[str]:
    """The names of all the symbols in an expression, bound or free."""
    if isinstance(expr, sp.Symbol):
        return frozenset({name_of(expr)})
    return _NO_NAMES.union(*map(names_in, expr.args))


class Columns:
    """Some places near a point. `columns[expr]` lists the values there, or raises if one place has none.

    The columns are kept, so use it at one precision only.
    """

    def __init__(self, point: Point) -> None:
        self.point, self.size = point, 1
        self.bound: dict[str, Column] = {}
        self.outcomes: Column | None = None
        self._outer: Self | None = None
        self._varying = _NO_NAMES
        """The names in which these places differ from the outer ones."""
        self._known: dict[sp.Basic, Column] = {}

    def within(self, count: int, bound: Mapping[str, Column], *, outcomes: bool = False) -> Self:
        """`count` places for each of these, at which names have other values or else the outcome differs."""
        inner = type(self)(self.point)
        inner.size, inner._outer = self.size * count, self
        inner.bound = {**{name: inner.spread(column) for name, column in self.bound.items()}, **bound}
        inner._varying = self.point.random if outcomes else frozenset(bound)
        inner.outcomes = list(range(count)) * self.size if outcomes else None
        if self.outcomes and not outcomes:
            inner.outcomes = inner.spread(self.outcomes)
        return inner

    def spread(self, outer: Column) -> Column:
        """A column of outer places, as one of these."""
        if len(outer) == 1:
            return outer * self.size
        count = range(self.size // len(outer))
        return [value for value in outer for _ in count]

    def __getitem__(self, expr: sp.Basic) -> Column:
        column = self._known.get(expr)
        if column is None:
            if self._outer is not None and self._varying.isdisjoint(names_in(expr)):
                return self.spread(self._outer[expr])
            column = self._known[expr] = self.compute(expr)
        return column

    def compute(self, expr: Any) -> Column:
        if expr.is_Add or expr.is_Mul:
            operation = add if expr.is_Add else mul
            total = self[expr.args[0]]
            for arg in expr.args[1:]:
                total = list(map(operation, total, self[arg]))
            return total
        if expr.is_Pow:
            if expr.base is sp.E and not expr.exp.is_Matrix:
                return _applied(sp.exp, self[expr.exp])
            return _powers(self[expr.base], self[expr.exp])
        if expr.is_Symbol and (column := self.bound.get(name_of(expr))):
            return column
        if type(expr) in FUNCTIONS and len(expr.args) == 1 and not expr.args[0].is_Matrix:
            return _applied(type(expr), self[expr.args[0]])
        return self.one_by_one(expr)

    def one_by_one(self, expr: sp.Basic) -> Column:
        return self.each(evaluator(expr))

    def each(self, function: Evaluator) -> Column:
        point, before, values = self.point, self.point.outcome, []
        if self._outer is None:
            return [function(point)]
        with ExitStack() as stack:
            for name in self.bound:
                stack.enter_context(point.binding(name))
            stack.callback(setattr, point, "outcome", before)
            for outcome, *place in zip(
                self.outcomes or [before] * self.size, *self.bound.values(), strict=True
            ):
                point.outcome = outcome
                point.scope.update(zip(self.bound, place, strict=True))
                values.append(function(point))
        return values


def are_real_balls(column: Column) -> bool:
    return set(map(type, column)) == {arb}


def _if_finite(values: Iterable[Value]) -> Column | None:
    column = list(values)
    return column if all(map(arb.is_finite, column)) else None


def _applied(function: Any, column: Column) -> Column:
    if function in _ON_REALS and are_real_balls(column):
        if found := _if_finite(map(_ON_REALS[function], column)):
            return found
    return list(map(FUNCTIONS[function], map(scalar, column)))


def _powers(bases: Column, exponents: Column) -> Column:
    if are_real_balls(bases):
        n: Value = exact(exponents[0]) if exponents[0] is exponents[-1] and _is_constant(exponents) else None
        if type(n) is fmpq and n == 2:
            found = _if_finite(map(mul, bases, bases))
        elif type(n) is fmpq and n == HALF:
            found = _if_finite(map(arb.sqrt, bases))
        elif type(n) is fmpq and n.q == 1:
            found = _if_finite(map(pow, bases, repeat(arb(n)))) if abs(n) < _SMALL_POWER else None
        elif set(map(type, exponents)) <= {arb, fmpq} and all(map(arb(0).__lt__, bases)):
            found = _if_finite(map(pow, bases, exponents))
        else:
            found = None
        if found:
            return found
    return list(map(power, bases, exponents))


def _is_constant(column: Column) -> bool:
    return len(set(map(id, column))) == 1
