"""A matrix of values. FLINT's own types each hold one kind of number, and ours are mixed."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from flint import acb, acb_mat, arb_mat, fmpq, fmpq_mat

from stepcheck.engine.evaluation.values import EXACT_BITS, ONE, ZERO, NoValue, Unsure, Value, ball, finite


class Matrix:
    """One with a single entry also acts as that number, as authors treat `x^T A x`."""

    def __init__(self, rows: Iterable[Iterable[Value]]) -> None:
        self.rows = [list(row) for row in rows]
        self.shape = (len(self.rows), len(self.rows[0]) if self.rows else 0)

    @classmethod
    def of(cls, rows: int, columns: int, entry: Callable[[int, int], Value]) -> Matrix:
        return cls([entry(i, j) for j in range(columns)] for i in range(rows))

    @classmethod
    def identity(cls, size: int) -> Matrix:
        return cls.of(size, size, lambda i, j: ONE if i == j else ZERO)

    @property
    def entries(self) -> list[Value]:
        return [entry for row in self.rows for entry in row]

    def map(self, function: Callable[[Value], Value]) -> Matrix:
        return Matrix(map(function, row) for row in self.rows)

    def transpose(self) -> Matrix:
        return Matrix(zip(*self.rows, strict=True))

    def __add__(self, other: Value) -> Value:
        if not isinstance(other, Matrix):
            return self if other == 0 else scalar(self) + other
        if self.shape != other.shape:
            raise NoValue
        return Matrix.of(*self.shape, lambda i, j: self.rows[i][j] + other.rows[i][j])

    __radd__ = __add__

    def __neg__(self) -> Matrix:
        return self.map(lambda entry: -entry)

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def __mul__(self, other: Value) -> Value:
        if not isinstance(other, Matrix):
            return self.map(lambda entry: entry * other)
        if self.shape[1] != other.shape[0]:
            return scalar(self) * other if self.shape == (1, 1) else self * scalar(other)
        columns = other.transpose().rows
        return Matrix(
            [sum((a * b for a, b in zip(row, column, strict=True)), ZERO) for column in columns]
            for row in self.rows
        )

    __rmul__ = __mul__

    def __pow__(self, n: int) -> Matrix:
        native = self._square()
        if n < 0:
            try:
                return _from_flint(native.inv()) ** -n
            except ZeroDivisionError:
                raise (NoValue if isinstance(native, fmpq_mat) else Unsure) from None
        if isinstance(native, fmpq_mat) and n * max(e.height_bits() + 2 for e in self.entries) > EXACT_BITS:
            native = arb_mat(native)
        result = None
        for digit in bin(n)[2:] if n else "":
            result = native if result is None else result * result * (native if digit == "1" else 1)
        return Matrix.identity(self.shape[0]) if result is None else _from_flint(result)

    def det(self) -> Value:
        value = self._square().det()
        return value if type(value) is fmpq else finite(value)

    def trace(self) -> Value:
        self._square()
        return sum((row[i] for i, row in enumerate(self.rows)), ZERO)

    def exp(self) -> Matrix:
        return _from_flint(self.map(ball)._square().exp())

    def _square(self) -> Any:
        if self.shape[0] != self.shape[1]:
            raise NoValue
        kinds = set(map(type, self.entries))
        if kinds == {fmpq}:
            return fmpq_mat(self.rows)
        return (acb_mat if acb in kinds else arb_mat)(self.map(ball).rows)


def _from_flint(native: Any) -> Matrix:
    return Matrix(native.tolist()).map(lambda entry: entry if type(entry) is fmpq else finite(entry))


def scalar(value: Value) -> Value:
    if type(value) is not Matrix:
        return value
    if value.shape != (1, 1):
        raise NoValue
    return value.rows[0][0]


def as_matrix(value: Value) -> Matrix:
    return value if isinstance(value, Matrix) else Matrix([[value]])


def by_entry(
    method: Callable[[Callable[..., Value]], Value], body: Callable[..., Value], sample: Value
) -> Value:
    """Apply a method for scalar functions to `body`, entry by entry if `sample` shows it gives matrices."""
    if not isinstance(sample, Matrix):
        return method(body)
    return Matrix.of(*sample.shape, lambda i, j: method(lambda *args: body(*args).rows[i][j]))
