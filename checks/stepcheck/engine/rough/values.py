"""Rough values of expressions at one point. Each part's are kept, so an edit costs the path to the root."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from operator import mul, sub
from typing import Any, ClassVar, Self

import sympy as sp
from flint import arb, fmpq
from sympy.core.function import AppliedUndef

from stepcheck.engine.algebra.derivatives import derivative, differentiated
from stepcheck.engine.evaluation import Point, evaluator, name_of
from stepcheck.engine.evaluation.columns import Column, Columns, names_in
from stepcheck.engine.evaluation.matrix_values import Matrix, scalar
from stepcheck.engine.evaluation.point import OUTCOMES, WEIGHT
from stepcheck.engine.evaluation.values import ZERO, Failure, Unsure, Value, ball, widened
from stepcheck.engine.rough import rule
from stepcheck.engine.rough.models import model_of, modelled, slope_of_model
from stepcheck.engine.rough.survey import NEAR, survey
from stepcheck.nodes import AtPoint, Cov, E, Var

_STEP = fmpq(1, 2**32)
_OFFSETS = [k * _STEP for k in (-2, -1, 1, 2)]
_MOST_TERMS = 40


class RoughValues(Columns):
    """Integrals to a few digits, derivatives by differences, and models for unknown functions."""

    computed: ClassVar[int] = 0
    """How many values all instances have made, which bounds the memory that they hold."""

    def __init__(self, point: Point) -> None:
        super().__init__(point)
        self._inner: dict[Hashable, Any] = {}
        """The places of each range and each variable, kept for the next expression that has it."""
        self._failed: dict[sp.Basic, type[Failure]] = {}

    def compute(self, expr: Any) -> Column:
        if self._failed and expr in self._failed:
            raise self._failed[expr]
        RoughValues.computed += self.size + 4
        try:
            method = _METHODS.get(AppliedUndef if isinstance(expr, AppliedUndef) else type(expr))
            return method(self, expr) if method else super().compute(expr)
        except Failure as failure:
            self._failed[expr] = type(failure)
            raise

    def one_by_one(self, expr: sp.Basic) -> Column:
        return self.each(evaluator(modelled(expr) if survey(expr).abstract else expr))

    def at_outcomes(self) -> Self:
        if WEIGHT not in self._inner:
            self._inner[WEIGHT] = self.within(OUTCOMES, {}, outcomes=True)
        places: Self = self._inner[WEIGHT]
        return places

    def slope(self, expr: Any, x: sp.Symbol) -> Column:
        """The derivative of something that may hold antiderivatives, unless their constants would matter."""
        if name_of(x) not in names_in(expr):
            value = self[expr]
            return list(map(sub, value, value)) if expr.is_Matrix else [ZERO] * self.size
        if not survey(expr).antiderivatives:
            return self._differences(expr, x, 1) if _is_plain(expr, x) else self[derivative(expr, x)]
        if isinstance(expr, sp.Integral) and len(expr.limits) == 1 and len(expr.limits[0]) == 1:
            return self[expr.function]
        if expr.is_Add:
            return [sum(row, ZERO) for row in zip(*(self.slope(arg, x) for arg in expr.args), strict=True)]
        moving = [arg for arg in expr.args if name_of(x) in names_in(arg)]
        if not expr.is_Mul or len(moving) > 1:
            raise Unsure
        first, *rest = (self.slope(arg, x) if arg is moving[0] else self[arg] for arg in expr.args)
        for factor in rest:
            first = list(map(mul, first, factor))
        return first

    def _derivative(self, expr: Any) -> Column:
        (x, order), *others = expr.variable_count
        if not others and order in (1, 2) and _is_plain(expr.expr, x):
            return self._differences(expr.expr, x, int(order))
        if (orders := _orders(expr)) is not None:
            return self._call(expr.expr, orders)
        if not others and order == 1 and _is_plain(expr.expr, x, nested=True):
            with suppress(Unsure):  # Half of the digits are lost, but SymPy is slow to differentiate.
                return self._differences(expr.expr, x, 1)
        if survey(expr).abstract and not survey(expr).effort and (chained := differentiated(expr)) != expr:
            if all(_orders(each) for each in chained.atoms(sp.Derivative)):
                return self[chained]
        result = differentiated(modelled(expr))
        if result.has(sp.Derivative):
            raise Unsure
        return self[result]

    def _differences(self, expr: sp.Basic, x: sp.Symbol, order: int) -> Column:
        if x not in self._inner:
            self._inner[x] = self.within(
                4, {name_of(x): [arb(0) + at + h for at in self[x] for h in _OFFSETS]}
            )
        found = []
        for (far_below, below, above, far_above), here in zip(
            _rows(self._inner[x][expr], 4), self[expr], strict=True
        ):
            if order == 1:
                fine, coarse = (above - below) / (2 * _STEP), (far_above - far_below) / (4 * _STEP)
            else:
                fine = (above + below - 2 * here) / _STEP**2
                coarse = (far_above + far_below - 2 * here) / (2 * _STEP) ** 2
            error = 4 * abs(ball(fine - coarse))
            if not error * 2**20 < abs(fine) + abs(above) + 1:  # A jump, a kink or a pole is near.
                raise Unsure
            found.append(widened(ball(fine), error))
        return found

    def _call(self, expr: Any, orders: tuple[int, ...] = ()) -> Column:
        variables, body = model_of(expr.func, len(expr.args))
        body = slope_of_model(expr.func, orders) if orders else body
        arguments = (list(map(scalar, self[arg])) for arg in expr.args)
        return self.within(1, dict(zip(map(name_of, variables), arguments, strict=True)))[body]

    def _substitution(self, expr: Any) -> Column:
        places = (self[place] for place in expr.point)
        return self.within(1, dict(zip(map(name_of, expr.variables), places, strict=True)))[expr.expr]

    def _integral(self, expr: Any) -> Column:
        body, limits = _outermost(expr)
        if len(limits) != 3:
            raise Unsure
        defined = (self.point.scope[name] for name in sorted(self.point.definitions.keys() & names_in(body)))
        if name_of(limits[0]) in survey(expr).uneven or not all(1 < NEAR * abs(v) < NEAR**2 for v in defined):
            return self.one_by_one(expr)
        for density in rule.DENSITIES:
            if (key := (limits, density)) not in self._inner:
                rules = [
                    rule.nodes(a, b, density) for a, b in zip(self[limits[1]], self[limits[2]], strict=True)
                ]
                xs = [x for nodes, _ in rules for x in nodes]
                self._inner[key] = self.within(len(xs) // self.size, {name_of(limits[0]): xs}), rules
            places, rules = self._inner[key]
            rows = zip(_rows(list(map(scalar, places[body])), places.size // self.size), rules, strict=True)
            totals = [rule.total(row, weights, density) for row, (_, weights) in rows]
            if not any(total is None for total in totals):
                return totals
        raise Unsure

    def _sum(self, expr: Any) -> Column:
        body, limits = _outermost(expr)
        if limits not in self._inner:
            lows, highs = self[limits[1]], self[limits[2]]
            low, high = lows[0], highs[0]
            plain = all(type(end) is fmpq and end.q == 1 for end in lows + highs) and limits[0].is_Symbol
            if not plain or lows + highs != [low] * self.size + [high] * self.size:
                return self.one_by_one(expr)
            if not 0 <= high - low < _MOST_TERMS:
                return self.one_by_one(expr)
            indices = [fmpq(k) for k in range(int(low), int(high) + 1)]
            self._inner[limits] = self.within(len(indices), {name_of(limits[0]): indices * self.size})
        places = self._inner[limits]
        return [sum(row, ZERO) for row in _rows(places[body], places.size // self.size)]

    def _moment(self, expr: Any) -> Column:
        if expr.given or any(operand.is_Matrix for operand in expr.operands):
            return self.one_by_one(expr)
        places = self.at_outcomes()
        if E not in self._inner:
            weights = places.each(lambda point: point.read(WEIGHT))[:OUTCOMES]
            self._inner[E] = [weight / sum(weights) for weight in weights]

        def means(column: Column) -> Column:
            return [sum(map(mul, self._inner[E], row), ZERO) for row in _rows(column, OUTCOMES)]

        samples = [list(map(scalar, places[operand])) for operand in expr.operands]
        if isinstance(expr, E):
            return means(samples[0])
        centred = [list(map(sub, each, places.spread(means(each)))) for each in samples]
        return means(list(map(mul, centred[0], centred[-1])))

    def _matrix(self, expr: Any) -> Column:
        places = zip(*(map(scalar, self[entry]) for entry in expr.flat()), strict=True)
        return [Matrix(_rows(list(entries), expr.cols)) for entries in places]


_METHODS: dict[Any, Any] = {
    AppliedUndef: RoughValues._call,
    sp.Derivative: RoughValues._derivative,
    sp.Subs: RoughValues._substitution,
    AtPoint: RoughValues._substitution,
    sp.Integral: RoughValues._integral,
    sp.Sum: RoughValues._sum,
    sp.ImmutableDenseMatrix: RoughValues._matrix,
    **dict.fromkeys((E, Var, Cov), RoughValues._moment),
}


def _is_plain(expr: Any, x: sp.Basic, *, nested: bool = False) -> bool:
    """Whether its values are fine enough for differences, and it has some between whole numbers."""
    found = survey(expr)
    return x.is_Symbol and not (
        found.effort or (found.derivatives and not nested) or expr.is_Matrix or name_of(x) in found.whole
    )


def _orders(slope: Any) -> tuple[int, ...] | None:
    """How often an unknown function is differentiated in each argument, if that is all that is done."""
    call, counts = slope.expr, slope.variable_count
    if not isinstance(call, AppliedUndef) or not all(x.is_Symbol and n.is_Integer for x, n in counts):
        return None
    if any([arg for arg in call.args if arg.has(x)] != [x] for x, _ in counts):
        return None
    return tuple(sum(int(n) for x, n in counts if x == arg) for arg in call.args)


def _outermost(expr: Any) -> tuple[sp.Basic, Any]:
    *inner, outer = expr.args[1:]
    return (expr.func(expr.function, *inner) if inner else expr.function), outer


def _rows(column: Column, length: int) -> Iterator[list[Value]]:
    return (column[start : start + length] for start in range(0, len(column), length))
