"""The range of one variable."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import sympy as sp
from flint import fmpq

from stepcheck.engine.evaluation.values import Value, midpoint


@dataclass
class Domain:
    low: Value = None
    high: Value = None
    excluded: list[Value] = field(default_factory=list)
    integer: bool = False
    size: bool = False
    """It counts terms or rows, so that large values are expensive."""
    tests: list[Callable[[Value], bool]] = field(default_factory=list)

    def __contains__(self, value: Value) -> bool:
        if type(value) is not fmpq:
            return all(midpoint(end) in self for end in (value.lower(), value.upper())) and not any(
                map(value.contains, self.excluded)
            )
        return (
            (self.low is None or value >= self.low)
            and (self.high is None or value <= self.high)
            and value not in self.excluded
            and (not self.integer or value.q == 1)
            and all(test(value) for test in self.tests)
        )

    def bound(self, operator: str, value: Value) -> None:
        """Narrow by `x <operator> value`."""
        if operator in ("<", ">", "!=") and value not in self.excluded:
            self.excluded.append(value)
        if operator in (">", ">=", "==") and (self.low is None or value > self.low):
            self.low = value
        if operator in ("<", "<=", "==") and (self.high is None or value < self.high):
            self.high = value

    def inherit(self, owner: sp.Basic) -> None:
        """Narrow by what SymPy assumes of a symbol or an entry."""
        for applies, operator in (
            (owner.is_nonnegative, ">="),
            (owner.is_nonpositive, "<="),
            (owner.is_nonzero, "!="),
        ):
            if applies:
                self.bound(operator, fmpq(0))
        self.integer |= bool(owner.is_integer)
        if owner.is_even or owner.is_odd:
            remainder = int(bool(owner.is_odd))
            self.tests.append(lambda value: bool(value.p % 2 == remainder))
        if owner.is_prime:
            self.tests.append(lambda value: bool(value.p.is_prime()))

    def fit(self, value: Value) -> Value:
        """The value itself if it is in range, otherwise one that it maps to. Tests are not applied."""
        if self.integer:
            return self._fit_whole(int(value.ceil() if value > 0 else value.floor()))
        low, high, size = self.low, self.high, abs(value)
        if (low is None or value >= low) and (high is None or value <= high) and value not in self.excluded:
            return value
        if low is not None and high is not None:
            return low + (high - low) * (size / (1 + size) if value < 0 else 1 / (1 + size))
        return low + size if low is not None else high - size if high is not None else value

    def _fit_whole(self, n: int) -> Value:
        low = (
            None
            if self.low is None
            else int(self.low.ceil()) + (self.low in self.excluded and self.low.q == 1)
        )
        high = (
            None
            if self.high is None
            else int(self.high.floor()) - (self.high in self.excluded and self.high.q == 1)
        )
        if low is not None and high is not None:
            return fmpq(n if low <= n <= high or high < low else low + n % (high - low + 1))
        if low is not None and n < low:
            return fmpq(low + abs(n) - (low > 0 and n != 0))
        return fmpq(high - abs(n) if high is not None and n > high else n)

    def conditions(self, x: sp.Expr) -> list[sp.Basic]:
        """The range, as conditions on an expression."""
        found = [sp.Q.integer(x)] * self.integer
        for end, closed, opened in ((self.low, sp.Ge, sp.Gt), (self.high, sp.Le, sp.Lt)):
            if end is not None:
                found.append((opened if end in self.excluded else closed)(x, rational(end), evaluate=False))
        holes = sorted(value for value in self.excluded if value not in (self.low, self.high))
        return found + [sp.Ne(x, rational(value), evaluate=False) for value in holes]


def rational(value: Value) -> sp.Rational:
    return sp.Rational(int(value.p), int(value.q))


def number(value: sp.Rational) -> Value:
    return fmpq(value.p, value.q)
