"""Sums, products, integrals and moments in the normal form, split as far as linearity allows."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import sympy as sp

from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.algebra.polynomials import Fraction, OutOfReach, Ring
from stepcheck.nodes import Cov, E, Moment, Var

_WRITTEN_OUT = 64
_PEELED = 4


def random_in(expr: sp.Basic, names: frozenset[str]) -> set[sp.Basic]:
    """The random variables on which an expression's value depends."""
    if isinstance(expr, Moment):
        return {v for each in expr.given if isinstance(each, sp.Expr) for v in random_in(each, names)}
    if isinstance(expr, sp.Indexed):
        return {expr} if expr.base.name in names else set()
    if isinstance(expr, sp.Symbol | sp.MatrixSymbol):
        return {expr} if expr.name in names else set()
    return {variable for arg in expr.args for variable in random_in(arg, names)}


class LinearOperators:
    def __init__(self, ring: Ring, facts: Facts, convert: Callable[[sp.Expr], Fraction]) -> None:
        self.ring, self.facts, self.convert = ring, facts, convert
        self._ranges: list[tuple[sp.Expr, sp.Expr]] = []

    def over_range(self, expr: Any) -> Fraction:
        """A sum, product or definite integral."""
        *inner, outer = expr.limits
        if len(outer) != 3:
            raise OutOfReach
        body, (variable, low, high) = expr.func(expr.function, *inner) if inner else expr.function, outer
        if expr.func is sp.Integral:
            if self.facts.sign(high - low) == -1 and self.facts.sign(low - high) == 1 and high != low:
                return -self._split(sp.Integral, body, variable, high, low)
            return self._split(sp.Integral, body, variable, low, high)
        join = sp.Add if expr.func is sp.Sum else sp.Mul

        def terms(first: sp.Expr, last: sp.Expr) -> sp.Expr:
            """Written out. A range that runs backwards undoes the terms between its ends."""
            size = last - first + 1
            if size < 0:
                forwards = terms(last + 1, first - 1)
                return -forwards if join is sp.Add else 1 / forwards
            return join(*(body.subs(variable, first + i) for i in range(size)))

        if _is_small(high - low, _WRITTEN_OUT):
            return self.convert(terms(low, high))
        for a, b in self._ranges:
            if _is_small(low - a, _PEELED) and (high == b or _is_small(high - b, _PEELED)):
                ends = join(terms(low, a - 1), terms(b + 1, high) if high != b else join.identity)
                if not ends.has(sp.zoo, sp.nan):
                    middle = self._split(expr.func, body, variable, a, b)
                    return middle + self.convert(ends) if join is sp.Add else middle * self.convert(ends)
            elif (
                not (low - a).is_Number
                and not low.is_infinite
                and not a.is_infinite
                and (high == b if high.is_infinite else high - low + a == b)
            ):
                shifted = body.xreplace({variable: variable + low - a})
                return self._split(expr.func, shifted, variable, a, b)
        self._ranges.append((low, high))
        return self._split(expr.func, body, variable, low, high)

    def _split(self, kind: Any, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Fraction:
        ring = self.ring
        if low == high and kind is sp.Integral:
            return ring.zero
        bound, value = self._bound(kind, body, variable, low, high)
        whole = partial(self._whole, kind, bound, low, high)
        if kind is not sp.Product:
            parts = ring.separated(value, lambda meaning: bound in meaning.free_symbols)
            return sum((fixed * whole(moving) for fixed, moving in parts), ring.zero)
        number, factors = ring.factors(value)
        fixed, product = ring.one * number, ring.one
        for factor, power in factors:
            if bound in ring.expression(factor).free_symbols:
                product *= whole(factor) ** power
            else:
                fixed *= factor**power
        return product * self.convert(ring.expression(fixed) ** (high - low + 1))

    def _bound(
        self, kind: Any, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr
    ) -> tuple[sp.Symbol, Fraction]:
        """The body in the first standard variable for this range that it does not use already."""
        standard = (self.facts.bound_variable(low, high, kind is not sp.Integral, level) for level in count())
        bound = next(each for each in standard if each == variable or not body.has(each))
        return bound, self.ring.reduced(self.convert(body.xreplace({variable: bound})))

    def _whole(self, kind: Any, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, part: Fraction) -> Fraction:
        ring, body = self.ring, self.ring.expression(part)
        endless = low.is_infinite or high.is_infinite
        if kind is not sp.Product and not endless and body.is_polynomial(variable) and part.bottom.is_one():
            if body.free_symbols <= {variable}:
                if kind is sp.Sum:
                    return self.convert(sp.Sum(body, (variable, low, high)).doit())
                area = sp.Poly(body, variable).integrate().as_expr()
                return self.convert(area.xreplace({variable: high}) - area.xreplace({variable: low}))
        bound, value = self._bound(kind, body, variable, low, high)
        ends = tuple(end if end.is_infinite else self.convert(end).key for end in (low, high))
        return ring.generator(
            (kind, value.key, ends),
            lambda: kind(ring.expression(value), (bound, low, high)),
            real=ring.is_real(value),
        )

    def moment(self, expr: Any) -> Fraction:
        given = expr.given
        if isinstance(expr, Var | Cov):
            x, y = expr.operands[0], expr.operands[-1]
            return self.convert(E(x * y, *given) - E(x, *given) * E(y, *given))
        if not isinstance(expr, E):
            return self.ring.generator(expr, lambda: expr, real=True)
        (operand,) = expr.operands
        for event in given:
            if (
                isinstance(event, sp.Eq)
                and event.lhs.is_Symbol
                and event.rhs.is_number
                and not operand.has(Moment)
            ):
                operand = operand.subs(event.lhs, event.rhs)
        value = self.ring.reduced(self.convert(operand))
        parts = self.ring.separated(value, lambda meaning: not self._is_known(meaning, given))
        return sum((fixed * self._mean(moving, given) for fixed, moving in parts), self.ring.zero)

    def _is_known(self, expr: sp.Expr, given: tuple[sp.Basic, ...]) -> bool:
        return random_in(expr, self.facts.random) <= set(given)

    def _mean(self, part: Fraction, given: tuple[sp.Basic, ...]) -> Fraction:
        ring = self.ring
        if part.number is not None:
            return part
        for index in ring.whole(part.top).generators:
            factor, rest = ring.meanings[index], ring.expression(part / ring.monomial([index], [1]))
            if isinstance(factor, sp.Sum) and not factor.has(sp.oo, -sp.oo):
                *inner, (variable, low, high) = factor.limits
                body, fresh = (
                    sp.Sum(factor.function, *inner) if inner else factor.function,
                    sp.Dummy(integer=True),
                )
                return self.convert(
                    sp.Sum(E(rest * body.xreplace({variable: fresh}), *given), (fresh, low, high))
                )
            if isinstance(factor, E) and all(isinstance(each, sp.Expr) for each in factor.given):
                if set(given) <= set(factor.given) and self._is_known(rest, factor.given):
                    return self.convert(E(rest * factor.operands[0], *given))
        key = (E, part.key, frozenset(given))
        return ring.generator(key, lambda: E(ring.expression(part), *given), real=ring.is_real(part))


def _is_small(expr: sp.Expr, size: int) -> bool:
    return bool(expr.is_Integer and abs(expr) <= size)
