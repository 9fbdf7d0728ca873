"""Rational functions over FLINT, in generators that each stand for a SymPy expression."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx

Polynomial = Any

_MAX_TERMS = 50_000


class OutOfReach(Exception):
    """The normal form does not apply: an infinity, a division by zero, or too large an expression."""


class TooManyGenerators(OutOfReach):
    pass


class Fraction:
    """A quotient of polynomials in lowest terms."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: Polynomial, bottom: Polynomial) -> None:
        if bottom.is_zero() or len(top) + len(bottom) > _MAX_TERMS:
            raise OutOfReach
        if not bottom.is_one():
            if min(len(top), len(bottom)) > 1 and max(top.total_degree(), bottom.total_degree()) > 2000:
                raise OutOfReach
            common = top.gcd(bottom)
            common *= (bottom / common).leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    def _lift(self, other: Any) -> Fraction:
        one = self.top.context().constant(1)
        return other if isinstance(other, Fraction) else Fraction(one * other, one)

    def __add__(self, other: Any) -> Fraction:
        o = self._lift(other)
        if o.bottom == self.bottom:
            return Fraction(self.top + o.top, self.bottom)
        return Fraction(self.top * o.bottom + o.top * self.bottom, self.bottom * o.bottom)

    def __mul__(self, other: Any) -> Fraction:
        o = self._lift(other)
        if len(self.top) * len(o.top) > 100 * _MAX_TERMS:
            raise OutOfReach
        return Fraction(self.top * o.top, self.bottom * o.bottom)

    def __neg__(self) -> Fraction:
        return self * -1

    def __sub__(self, other: Any) -> Fraction:
        return self + -self._lift(other)

    def __truediv__(self, other: Any) -> Fraction:
        o = self._lift(other)
        return Fraction(self.top * o.bottom, self.bottom * o.top)

    def __pow__(self, n: int) -> Fraction:
        if not self.can_raise(n):
            raise OutOfReach
        top, bottom = (self.top, self.bottom) if n >= 0 else (self.bottom, self.top)
        return Fraction(top ** abs(n), bottom ** abs(n))

    def can_raise(self, n: int) -> bool:
        """Whether the power is small enough to multiply out."""
        terms = max(len(self.top), len(self.bottom))
        if terms <= 1:
            bits = self.top.leading_coefficient().height_bits() if terms else 1
            return abs(n) * (bits - 1) < 10**6 and abs(n) < 10**9
        return abs(n) <= 2 or (abs(n) <= 200 and sp.binomial(abs(n) + terms - 1, abs(n)) < 20 * _MAX_TERMS)

    @property
    def number(self) -> Any:
        """Its value, if it is a rational number."""
        if self.top.is_zero():
            return fmpq(0)
        return self.top.leading_coefficient() if self.top.is_constant() and self.bottom.is_one() else None

    @property
    def key(self) -> tuple[str, str]:
        return str(self.top), str(self.bottom)

    @property
    def generators(self) -> list[int]:
        return sorted({*generators_of(self.top), *generators_of(self.bottom)})


def _factor(polynomial: Polynomial) -> Any:
    """No time limit can interrupt FLINT, so it is not given a degree that would take it minutes."""
    if len(polynomial) > 1 and (
        len(polynomial) > 2000 or (polynomial / polynomial.term_content()).total_degree() > 120
    ):
        raise OutOfReach
    return polynomial.factor()


def generators_of(polynomial: Polynomial) -> list[int]:
    return [index for index, degree in enumerate(polynomial.degrees()) if degree > 0]


class Ring:
    """Hands out generators. Later ones come first in the term order, so relations eliminate them."""

    def __init__(self, capacity: int) -> None:
        self._context = fmpq_mpoly_ctx.get(("g", capacity), "lex")
        self._capacity = capacity
        self.one = Fraction(self._context.constant(1), self._context.constant(1))
        self.zero = self.one * 0
        self.meanings: dict[int, sp.Expr] = {}
        self._real: set[int] = set()
        self._relations: list[Polynomial] = []
        self._named: dict[object, Fraction] = {}

    def generator(self, key: object, meaning: Callable[[], sp.Expr], *, real: bool) -> Fraction:
        """The generator filed under `key`, made on first use."""
        if key not in self._named:
            index = self._capacity - 1 - len(self.meanings)
            if index < 0:
                raise TooManyGenerators
            self.meanings[index] = meaning()
            if real:
                self._real.add(index)
            self._named[key] = self.whole(self._context.gen(index))
        return self._named[key]

    def root(
        self, key: object, meaning: Callable[[], sp.Expr], degree: int, of: Fraction, *, real: bool
    ) -> Fraction:
        """A generator whose power `degree` is `of`."""
        below = self.whole(of.bottom)
        new = key not in self._named
        # Scaling by the denominator makes the relation a polynomial with leading coefficient 1.
        scaled = self.generator(key, lambda: meaning() * self.expression(below), real=real)
        if new:
            self._relations.insert(0, scaled.top**degree - of.top * of.bottom ** (degree - 1))
        return scaled / below

    def relate(self, relation: Fraction) -> None:
        """Record that a polynomial, monic in the newest generator, is zero."""
        if relation.top not in self._relations:
            self._relations.insert(0, relation.top)

    def number(self, value: Any) -> Fraction:
        return self.whole(self._context.constant(value))

    def whole(self, polynomial: Polynomial) -> Fraction:
        return Fraction(polynomial, self.one.top)

    def reduced(self, value: Fraction) -> Fraction:
        if not self._relations:
            return value
        top, bottom = (
            reduce(lambda p, relation: p % relation, self._relations, each)
            for each in (value.top, value.bottom)
        )
        return Fraction(top, bottom)

    def is_real(self, value: Fraction) -> bool:
        return self._real.issuperset(value.generators)

    def expression(self, value: Fraction) -> sp.Expr:
        def polynomial(p: Polynomial) -> sp.Expr:
            used = generators_of(p)
            return sp.Add(
                *(
                    sp.Mul(
                        sp.Rational(int(c.p), int(c.q)), *(self.meanings[i] ** int(powers[i]) for i in used)
                    )
                    for powers, c in p.terms()
                )
            )

        return polynomial(value.top) / polynomial(value.bottom)

    def factors(self, value: Fraction) -> tuple[Any, list[tuple[Fraction, int]]]:
        """A rational number, and irreducible polynomials with their powers."""
        (above, tops), (below, bottoms) = _factor(value.top), _factor(value.bottom)
        powers = [(p, int(n)) for p, n in tops] + [(p, -int(n)) for p, n in bottoms]
        return above / below, [(self.whole(p), n) for p, n in powers]

    def by_powers(self, polynomial: Polynomial, chosen: Sequence[int]) -> dict[tuple[int, ...], Fraction]:
        """The coefficients of a polynomial, seen as one in the chosen generators alone."""
        groups: dict[tuple[int, ...], dict[tuple[int, ...], Any]] = defaultdict(dict)
        for powers, coefficient in polynomial.terms():
            rest = list(powers)
            for index in chosen:
                rest[index] = 0
            groups[tuple(int(powers[index]) for index in chosen)][tuple(rest)] = coefficient
        return {powers: self.whole(self._context.from_dict(terms)) for powers, terms in groups.items()}

    def monomial(self, chosen: Sequence[int], powers: Sequence[int]) -> Fraction:
        product = self.one.top
        for index, n in zip(chosen, powers, strict=True):
            product = product * self._context.gen(index) ** n
        return self.whole(product)

    def separated(
        self, value: Fraction, varies: Callable[[sp.Expr], bool]
    ) -> list[tuple[Fraction, Fraction]]:
        """Write a value as a sum of products: a part that does not vary, and a simple one that does."""
        chosen = [index for index in value.generators if varies(self.meanings[index])]
        moving = self.one
        for factor, n in self.factors(self.whole(value.bottom))[1]:
            if set(factor.generators) & set(chosen):
                moving *= factor**n
        fixed = self.whole(value.bottom) / moving
        return [
            (coefficient / fixed, self.monomial(chosen, powers) / moving)
            for powers, coefficient in self.by_powers(value.top, chosen).items()
        ]


def combination(target: Fraction, basis: Sequence[Fraction]) -> list[Any] | None:
    """Rational numbers with which the basis adds up to the target, if there are any."""
    values = [*basis, target]
    common = reduce(lambda a, b: a * (b / a.gcd(b)), (value.bottom for value in values))
    columns = [(value.top * (common / value.bottom)).to_dict() for value in values]
    rows = [[column.get(term, 0) for column in columns] for term in {term for c in columns for term in c}]
    echelon, rank = fmpq_mat(rows).rref()
    coefficients = [fmpq(0)] * len(basis)
    for row in echelon.tolist()[:rank]:
        pivot = next(index for index, entry in enumerate(row) if entry != 0)
        if pivot == len(basis):
            return None
        coefficients[pivot] = row[-1]
    return coefficients
