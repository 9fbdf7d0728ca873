"""Exponentials, logarithms, powers and angles in terms of independent generators.

Each exponent is written as a rational combination of the exponents and logarithms met so far, and
each angle likewise, so that the laws of powers and the addition formulas become polynomial algebra.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import sympy as sp
from flint import fmpq, fmpz

from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.algebra.polynomials import Fraction, OutOfReach, Ring, combination

_FINEST = 5040


class NeedsFiner(Exception):
    """A basis element must be divided further, and the conversion started again."""


@dataclass
class _Basis:
    """Arguments, each with the function's value at the argument over its `divisions`."""

    name: str
    divisions: dict[tuple[str, int], int]
    arguments: list[Fraction] = field(default_factory=list)
    values: list[Any] = field(default_factory=list)

    def next_division(self) -> int:
        return self.divisions.get((self.name, len(self.arguments)), 1)

    def add(self, argument: Fraction, value: Any) -> None:
        self.arguments.append(argument)
        self.values.append(value)

    def multiples(self, target: Fraction) -> list[tuple[Any, int]] | None:
        """The values, each with the whole number of times that it goes into the target."""
        known = set(target.generators)
        if not self.arguments or not known <= {i for each in self.arguments for i in each.generators}:
            return None
        if (coefficients := combination(target, self.arguments)) is None:
            return None
        counts = [c * self.divisions.get((self.name, i), 1) for i, c in enumerate(coefficients)]
        for index, count in enumerate(counts):
            self.divisions[self.name, index] = self.divisions.get((self.name, index), 1) * int(count.q)
            if self.divisions[self.name, index] > _FINEST:
                raise OutOfReach
        if any(count.q != 1 for count in counts):
            raise NeedsFiner
        return [(value, int(count.p)) for value, count in zip(self.values, counts, strict=True) if count != 0]


class Transcendentals:
    def __init__(self, ring: Ring, facts: Facts, divisions: dict[tuple[str, int], int]) -> None:
        self.ring, self.facts = ring, facts
        self._exponents, self._angles = _Basis("exponent", divisions), _Basis("angle", divisions)
        self._logarithms: dict[tuple[str, str], Fraction] = {}

    @property
    def i(self) -> Fraction:
        return self.ring.root(sp.I, lambda: sp.I, 2, -self.ring.one, real=False)

    @property
    def pi(self) -> Fraction:
        return self.ring.generator(sp.pi, lambda: sp.pi, real=True)

    def sign(self, value: Fraction) -> int | None:
        if value.number is not None:
            return 1 if value.number >= 0 else -1
        return self.facts.sign(self.ring.expression(value)) if self.ring.is_real(value) else None

    # Exponentials and angles

    def exp(self, exponent: Fraction) -> Fraction:
        ring, result = self.ring, self.ring.one
        modulus, angle = self._parts(ring.reduced(exponent))
        for coefficient, piece in self._pieces(modulus):
            if self._exponents.multiples(piece) is None:
                self._add_exponent(piece)
            for value, count in self._exponents.multiples(piece * coefficient) or ():
                result *= value**count
        if angle.number == 0:
            return result
        cosine, sine = self.cos_sin(angle)
        return result * (cosine + self.i * sine)

    def _add_exponent(self, piece: Fraction) -> None:
        ring, part = self.ring, piece / self._exponents.next_division()
        value = ring.generator(
            ("exp", part.key), lambda: sp.exp(ring.expression(part)), real=ring.is_real(part)
        )
        self._exponents.add(piece, value)
        if ring.is_real(part):
            self._logarithms[value.key] = part

    def _parts(self, value: Fraction) -> tuple[Fraction, Fraction]:
        """The a and b of a + ib. They need not be real."""
        ring = self.ring
        unit = [index for index in value.generators if ring.meanings[index] is sp.I]
        if not unit or unit[0] in ring.whole(value.bottom).generators:
            return value, ring.zero
        parts, below = ring.by_powers(value.top, unit), ring.whole(value.bottom)
        return parts.get((0,), ring.zero) / below, parts.get((1,), ring.zero) / below

    def _pieces(self, value: Fraction) -> Iterator[tuple[Any, Fraction]]:
        """Its terms, where the denominator allows that, each as a number times the rest."""
        ring, below = self.ring, self.ring.whole(value.bottom)
        if len(value.bottom) > 1:
            lead = value.top.leading_coefficient()
            yield lead, value / lead
            return
        chosen = ring.whole(value.top).generators
        for powers, coefficient in ring.by_powers(value.top, chosen).items():
            yield coefficient.number, ring.monomial(chosen, powers) / below

    def cos_sin(self, angle: Fraction) -> tuple[Fraction, Fraction]:
        ring = self.ring
        cosine, sine = ring.one, ring.zero
        for coefficient, piece in self._pieces(ring.reduced(angle)):
            for (c, s), count in self._turns(coefficient, piece):
                if abs(count) > 200:
                    raise OutOfReach
                s = s if count > 0 else -s
                for _ in range(abs(count)):
                    cosine, sine = ring.reduced(cosine * c - sine * s), ring.reduced(sine * c + cosine * s)
        return cosine, sine

    def _turns(self, coefficient: Any, piece: Fraction) -> list[tuple[Any, int]]:
        ring = self.ring
        if any(ring.meanings[index] is sp.pi for index in piece.generators):
            turns = piece / self.pi
            if turns.number == 1 and 12 % coefficient.q == 0:
                half = fmpq(1, 2)
                root2, root3 = (self.exp(self.log(ring.one * n) * half) for n in (2, 3))
                twelfth = (root2 * (root3 + 1) / 4, root2 * (root3 - 1) / 4)
                quarters, rest = divmod(int(coefficient * 12) % 24, 6)
                return [((ring.zero, ring.one), quarters), (twelfth, rest)]
            if coefficient.q == 1 and ring.expression(turns).is_integer:
                flip = ring.root(
                    ("flip", turns.key), lambda: (-1) ** ring.expression(turns), 2, ring.one, real=True
                )
                return [((flip, ring.zero), int(coefficient) % 2)]
        if self._angles.multiples(piece) is None:
            self._add_angle(piece)
        return self._angles.multiples(piece * coefficient) or []

    def _add_angle(self, piece: Fraction) -> None:
        ring, part = self.ring, piece / self._angles.next_division()
        real = ring.is_real(part)
        cosine = ring.generator(("cos", part.key), lambda: sp.cos(ring.expression(part)), real=real)
        sine = ring.root(
            ("sin", part.key), lambda: sp.sin(ring.expression(part)), 2, -(cosine**2) + 1, real=real
        )
        self._angles.add(piece, (cosine, sine))

    def know_angle(self, angle: Fraction, cosine: Fraction, sine: Fraction) -> None:
        """Record the cosine and sine of an inverse function's value."""
        if self._angles.next_division() == 1 and self._angles.multiples(angle) is None:
            self._angles.add(angle, (cosine, sine))

    # Logarithms, powers and absolute values

    def power(self, base: Fraction, exponent: Fraction) -> Fraction:
        ring = self.ring
        exponent = ring.reduced(exponent)
        n = exponent.number
        if n is not None and n.q == 1:
            return base ** int(n) if base.can_raise(int(n)) else self._large_power(base, int(n))
        base = ring.reduced(base)
        if base.number == 0:
            if not ring.expression(exponent).is_positive:
                raise OutOfReach
            return base
        whole = n is None and bool(ring.expression(exponent).is_integer)
        return self.exp(exponent * self.log(base, any_branch=whole))

    def _large_power(self, base: Fraction, n: int) -> Fraction:
        ring = self.ring
        number, factors = ring.factors(ring.reduced(base))
        result = ring.number(number) ** n
        for factor, count in factors:
            meaning = partial(sp.Pow, ring.expression(factor), abs(n), evaluate=False)
            large = ring.generator(("power", factor.key, abs(n)), meaning, real=ring.is_real(factor))
            result *= large ** (count if n > 0 else -count)
        return result

    def log(self, value: Fraction, *, any_branch: bool = False) -> Fraction:
        """The principal logarithm. With `any_branch`, multiples of 2πi do not matter."""
        ring, value = self.ring, self.ring.reduced(value)
        if value.number == 0:
            raise OutOfReach
        number, factors = ring.factors(value)
        total, rest, unsigned = self._log_of_number(abs(number)), ring.one * (1 if number > 0 else -1), []
        for factor, count in factors:
            side = 1 if factor.key in self._logarithms else self.sign(factor)
            if side is not None:
                total += self._log(factor * side, real=True) * count
                rest *= side ** abs(count)
            elif any_branch:
                total += self._log(factor, real=False) * count
            elif count % 2 == 0 and ring.is_real(factor):
                total += self._log(self.abs(factor), real=True) * count
            else:
                rest *= factor**count
                unsigned.append((factor, count))
        side = self.sign(rest) if len(unsigned) != 1 else None
        if side is None:
            return total + self._log(rest, real=False)
        for factor, count in unsigned:
            total += self._log(self.abs(factor), real=True) * count
        return total if side > 0 else total + self.i * self.pi

    def _log_of_number(self, number: Any) -> Fraction:
        total = self.ring.zero
        for part, direction in ((number.p, 1), (number.q, -1)):
            for prime, count in fmpz(part).factor_smooth(16):
                total += self._log(self.ring.one * prime, real=True) * (direction * int(count))
        return total

    def _log(self, value: Fraction, *, real: bool) -> Fraction:
        ring = self.ring
        if value.key in self._logarithms:
            return self._logarithms[value.key]
        known = len(ring.meanings)
        log = ring.generator(("log", value.key), lambda: sp.log(ring.expression(value)), real=real)
        if len(ring.meanings) > known:
            degree, root = self._exponents.next_division(), value
            if degree > 1:
                meaning = ring.expression(value) ** sp.Rational(1, degree)
                root = ring.root(("root", value.key), lambda: meaning, degree, value, real=real)
                if real and value.bottom.is_one():
                    self._logarithms[root.key] = log / degree
            self._exponents.add(log, root)
        return log

    def abs(self, value: Fraction) -> Fraction:
        ring, value = self.ring, self.ring.reduced(value)
        if value.number is not None:
            return ring.number(abs(value.number))
        number, factors = ring.factors(value)
        if len(factors) > 1 and (side := self.sign(value)) is not None:
            return value * side
        return math.prod(
            (self._abs(factor) ** count for factor, count in factors), start=ring.one * abs(number)
        )

    def _abs(self, factor: Fraction) -> Fraction:
        ring = self.ring
        if (side := self.sign(factor)) is not None:
            return factor * side
        key, meaning = ("abs", factor.key), sp.Abs(ring.expression(factor))
        if ring.is_real(factor):
            return ring.root(key, lambda: meaning, 2, factor**2, real=True)
        return ring.generator(key, lambda: meaning, real=True)
