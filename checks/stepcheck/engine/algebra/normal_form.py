"""A normal form: a rational function in generators, modulo the relations known between them.

Every relation used is true, so a zero normal form is a proof. A form that is not zero shows nothing.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeVar

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.algebra.linear import LinearOperators
from stepcheck.engine.algebra.polynomials import Fraction, OutOfReach, Ring, TooManyGenerators
from stepcheck.engine.algebra.transcendental import NeedsFiner, Transcendentals
from stepcheck.nodes import Moment, NormalCdf, NormalPdf

T = TypeVar("T")

_DEFINITIONS: dict[Any, Callable[..., sp.Expr]] = {
    sp.tan: lambda x: sp.sin(x) / sp.cos(x),
    sp.cot: lambda x: sp.cos(x) / sp.sin(x),
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.csc: lambda x: 1 / sp.sin(x),
    sp.sinh: lambda x: (sp.exp(x) - sp.exp(-x)) / 2,
    sp.cosh: lambda x: (sp.exp(x) + sp.exp(-x)) / 2,
    sp.tanh: lambda x: sp.sinh(x) / sp.cosh(x),
    sp.coth: lambda x: sp.cosh(x) / sp.sinh(x),
    sp.sech: lambda x: 1 / sp.cosh(x),
    sp.csch: lambda x: 1 / sp.sinh(x),
    sp.acos: lambda x: sp.pi / 2 - sp.asin(x),
    sp.asec: lambda x: sp.acos(1 / x),
    sp.acsc: lambda x: sp.asin(1 / x),
    sp.asinh: lambda x: sp.log(x + sp.sqrt(x**2 + 1)),
    sp.acosh: lambda x: sp.log(x + sp.sqrt(x + 1) * sp.sqrt(x - 1)),
    sp.atanh: lambda x: (sp.log(1 + x) - sp.log(1 - x)) / 2,
    sp.erfc: lambda x: 1 - sp.erf(x),
    NormalCdf: lambda x: NormalCdf(x).definition(),
    NormalPdf: lambda x: NormalPdf(x).definition(),
    sp.factorial: lambda x: sp.gamma(x + 1, evaluate=False),
    sp.binomial: lambda n, k: (
        sp.expand_func(sp.binomial(n, k))
        if k.is_Integer and k < 50
        else sp.factorial(n) / (sp.factorial(k) * sp.factorial(n - k))
    ),
    sp.beta: lambda a, b: sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b),
    sp.RisingFactorial: lambda x, n: sp.gamma(x + n) / sp.gamma(x),
    sp.FallingFactorial: lambda x, n: sp.gamma(x + 1) / sp.gamma(x - n + 1),
    sp.UnevaluatedExpr: lambda x: x,
}
_ODD = (sp.erf, sp.atan, sp.asin, sp.sign, sp.erfi, sp.Si)
_REAL = (AppliedUndef, sp.erf, sp.atan, sp.sign, sp.floor, sp.ceiling, sp.Max, sp.Min, sp.Heaviside, sp.Mod)

_MOVING = {
    (whole, growing): sp.Dummy("t", real=True, integer=whole or None, positive=growing or None)
    for whole in (False, True)
    for growing in (False, True)
}
"""The variables of limits."""


class NormalForm:
    def __init__(self, facts: Facts, capacity: int, divisions: dict[tuple[str, int], int]) -> None:
        self.facts = facts
        self.ring = Ring(capacity)
        self.transcendentals = Transcendentals(self.ring, facts, divisions)
        self._linear = LinearOperators(self.ring, facts, self.convert)
        self.converted: dict[sp.Basic, Fraction] = {}
        self._gammas: list[tuple[Fraction, Fraction]] = []

    def convert(self, expr: sp.Expr) -> Fraction:
        if expr not in self.converted:
            self.converted[expr] = self._convert(expr)
        return self.converted[expr]

    def _convert(self, expr: Any) -> Fraction:
        ring, special = self.ring, self.transcendentals
        if not isinstance(expr, sp.Expr) or expr.is_Matrix or expr in (sp.oo, -sp.oo, sp.zoo, sp.nan):
            raise OutOfReach
        if expr.is_Rational:
            return ring.number(fmpq(expr.p, expr.q))
        if expr.is_Add:
            return sum(map(self.convert, expr.args), ring.zero)
        if expr.is_Mul:
            return ring.reduced(math.prod(map(self.convert, expr.args), start=ring.one))
        if expr is sp.E or isinstance(expr, sp.exp) or (expr.is_Pow and expr.base is sp.E):
            return special.exp(ring.one if expr is sp.E else self.convert(expr.exp))
        if expr.is_Pow:
            return special.power(self.convert(expr.base), self.convert(expr.exp))
        if expr is sp.I:
            return special.i
        if isinstance(expr, sp.Sum | sp.Product | sp.Integral):
            return self._linear.over_range(expr)
        if isinstance(expr, Moment):
            return self._linear.moment(expr)
        if isinstance(expr, sp.Limit):
            return self._limit(expr)
        if isinstance(expr, sp.CRootOf):
            return self._algebraic(expr)
        if expr.func in _DEFINITIONS:
            return self.convert(_DEFINITIONS[expr.func](*expr.args))
        if isinstance(expr, sp.Function | sp.Max | sp.Min) and not isinstance(expr, sp.Piecewise | sp.hyper):
            return self._function(expr, [ring.reduced(self.convert(arg)) for arg in expr.args])
        if isinstance(expr, sp.Indexed):
            key = (expr.base.name, *(self.convert(index).key for index in expr.indices))
            return ring.generator(key, lambda: expr, real=True)
        real = expr.is_Symbol or expr.is_real or isinstance(expr, sp.Derivative | sp.Subs)
        return ring.generator(expr, lambda: expr, real=bool(real))

    def _function(self, expr: Any, args: list[Fraction]) -> Fraction:
        ring, special, kind = self.ring, self.transcendentals, expr.func
        if kind is sp.log:
            return special.log(args[0]) / (special.log(args[1]) if args[1:] else 1)
        if kind in (sp.cos, sp.sin):
            return special.cos_sin(args[0])[kind is sp.sin]
        if kind is sp.Abs:
            return special.abs(args[0])
        if kind is sp.gamma:
            return self._gamma(args[0])
        if all(arg.number is not None and arg.number.height_bits() < 12 for arg in args):
            known = kind(*map(ring.expression, args))
            if not known.has(kind):
                return self.convert(known)
        flip = -1 if kind in _ODD and args[0].top.leading_coefficient() < 0 else 1
        args = [arg * flip for arg in args]
        real = isinstance(expr, _REAL) and all(map(ring.is_real, args))
        key = (kind, *(arg.key for arg in args))
        value = ring.generator(
            key, lambda: kind(*map(ring.expression, args)), real=real or bool(expr.is_real)
        )
        if kind is sp.asin:
            special.know_angle(value, special.power(-(args[0] ** 2) + 1, ring.one / 2), args[0])
        elif kind is sp.atan:
            cosine = special.power(args[0] ** 2 + 1, -ring.one / 2)
            special.know_angle(value, cosine, args[0] * cosine)
        return value * flip

    def _limit(self, expr: Any) -> Fraction:
        """Limits of the same function, however it is written, are one generator."""
        body, variable, *approach = expr.args
        key: object = expr
        if isinstance(variable, sp.Dummy) and not body.has(sp.Limit, sp.oo, -sp.oo, sp.Piecewise):
            moving = _MOVING[bool(variable.is_integer), approach[0] is sp.oo]
            with suppress(OutOfReach):
                key = (
                    sp.Limit,
                    self.ring.reduced(self.convert(body.xreplace({variable: moving}))).key,
                    moving,
                    *approach,
                )
        return self.ring.generator(key, lambda: expr, real=bool(expr.is_real))

    def _gamma(self, x: Fraction) -> Fraction:
        """Γ(x), by the recurrence from a value already met where there is one."""
        ring = self.ring
        if x.number is not None and x.number.q <= 2 and abs(x.number) < 3000:
            return self.convert(sp.gamma(ring.expression(x)))
        for y, value in self._gammas:
            gap = (x - y).number
            if gap is not None and gap.q == 1 and abs(gap) <= 40:
                low = y if gap > 0 else x
                steps = math.prod((low + k for k in range(abs(int(gap)))), start=ring.one)
                return value * steps if gap > 0 else value / steps
        meaning = sp.gamma(ring.expression(x), evaluate=False)
        value = ring.generator((sp.gamma, x.key), lambda: meaning, real=ring.is_real(x))
        self._gammas.append((x, value))
        return value

    def _algebraic(self, expr: Any) -> Fraction:
        root = self.ring.generator(expr, lambda: expr, real=bool(expr.is_real))
        relation = self.ring.zero
        for coefficient in expr.poly.to_field().monic().all_coeffs():
            relation = relation * root + self.convert(coefficient)
        self.ring.relate(relation)
        return root

    def factored(self, expr: sp.Expr) -> sp.Expr:
        ring = self.ring
        number, factors = ring.factors(ring.reduced(self.convert(expr)))
        return sp.Mul(ring.expression(ring.one * number), *(ring.expression(f) ** n for f, n in factors))

    def vanishes(self, expr: sp.Expr) -> bool:
        value = self.ring.reduced(self.convert(expr))
        if value.number == 0 or not self.facts.equations:
            return bool(value.number == 0)
        equations = [self.ring.reduced(self.convert(each)) for each in self.facts.equations]
        while equations and value.number != 0:
            equation = equations.pop()
            if (pivot := self._pivot(equation)) is not None:
                value, *equations = (self._eliminated(each, equation, pivot) for each in (value, *equations))
        return bool(value.number == 0)

    def _pivot(self, equation: Fraction) -> int | None:
        """A generator in which the equation's leading coefficient cannot be zero; the most complex first."""
        ring = self.ring
        numerator = ring.whole(equation.top)
        for index in sorted(numerator.generators, key=lambda i: -sp.count_ops(ring.meanings[i].args)):
            parts = ring.by_powers(equation.top, [index])
            lead = ring.whole((parts[max(parts)] / ring.whole(equation.bottom)).top)
            if lead.number is not None or self.facts.proves(sp.Ne(ring.expression(lead), 0)):
                return index
        return None

    def _eliminated(self, value: Fraction, equation: Fraction, pivot: int) -> Fraction:
        """The remainder of the value's numerator on division by the equation, as polynomials in the pivot."""
        ring = self.ring
        divisor = ring.by_powers(equation.top, [pivot])
        degree, rest = max(divisor), ring.whole(value.top)
        while rest.number != 0 and max(parts := ring.by_powers(rest.top, [pivot])) >= degree:
            shift = ring.monomial([pivot], [max(parts)[0] - degree[0]])
            rest = rest * divisor[degree] - ring.whole(equation.top) * parts[max(parts)] * shift
        return ring.reduced(rest)


def with_normal_form(facts: Facts, use: Callable[[NormalForm], T]) -> T | None:
    """Run `use` until the generators are fine enough for it; None if the form does not apply."""
    capacity, divisions = 32, dict[tuple[str, int], int]()
    for _ in range(40):
        try:
            return use(NormalForm(facts, capacity, divisions))
        except NeedsFiner:
            continue
        except TooManyGenerators:
            if capacity > 200:
                break
            capacity *= 3
        except OutOfReach:
            break
    return None


def vanishes(expr: sp.Expr, facts: Facts) -> bool:
    """Whether the normal form shows the expression to be zero wherever it has a value.

    >>> x = sp.Symbol("x", positive=True)
    >>> vanishes(sp.log(x**2 + x) - sp.log(x) - sp.log(x + 1), Facts())
    True
    """
    return bool(with_normal_form(facts, lambda form: form.vanishes(expr)))


def vanishes_at(expr: sp.Expr, values: Iterable[tuple[sp.Basic, sp.Expr]]) -> bool:
    """Whether the expression is exactly zero when its symbols take values, which may use earlier ones."""
    pairs = list(values)

    def test(form: NormalForm) -> bool:
        for symbol, value in pairs:
            form.converted[symbol] = form.convert(value)
        return form.vanishes(expr)

    return bool(with_normal_form(Facts(), test))


def factored(expr: sp.Expr, facts: Facts) -> sp.Expr:
    """The normal form as a product of irreducible factors, or the expression itself if there is none."""
    result = with_normal_form(facts, lambda form: form.factored(expr))
    return expr if result is None else result
