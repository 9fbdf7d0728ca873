"""Age-structured populations: Leslie matrices, and what they share with any projection matrix.

A population is a column, and a year later it is `matrix * population`. Wherever a function takes a
`rate`, that may be the growth rate itself or a symbol that stands for it.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate
from operator import mul
from typing import Any

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError


def characteristic_polynomial(matrix: Any, rate: Any) -> sp.Expr:
    """det(rate I - matrix).

    >>> characteristic_polynomial(sp.Matrix([[1, 4], [0.5, 0]]), sp.Symbol("x"))
    x**2 - x - 2
    """
    coefficients = _square(matrix).charpoly(sp.Dummy()).all_coeffs()
    return sp.Add(*(c * as_sympy(rate) ** power for power, c in enumerate(reversed(coefficients))))


def growth_rate(matrix: Any) -> sp.Expr:
    """The largest real eigenvalue of a non-negative matrix of rational numbers, exactly.

    No other eigenvalue has a greater modulus. Where it is not a simple radical, it is a `CRootOf`.
    """
    matrix = _square(matrix)
    if not all(entry.is_Rational and entry >= 0 for entry in matrix):
        raise UsageError(
            "growth_rate() needs non-negative rational entries; "
            "with symbols, assume Eq(characteristic_polynomial(matrix, rate), 0) instead"
        )
    return matrix.charpoly(sp.Symbol("x")).real_roots()[-1]


def right_eigenvector(matrix: Any, rate: Any) -> sp.ImmutableMatrix:
    """The column u with first entry 1 that meets every row of `matrix * u = rate * u` but the first.

    It meets the first row too exactly when `rate` is an eigenvalue.
    """
    matrix, rate = _square(matrix), as_sympy(rate)
    if matrix.rows == 1:
        return sp.ImmutableMatrix([1])
    # Solving with a plain symbol keeps radicals and roots out of the elimination.
    unknown = sp.Dummy()
    rest = unknown * sp.eye(matrix.rows - 1) - matrix[1:, 1:]
    entries = [sp.factor(entry) for entry in rest.LUsolve(matrix[1:, 0])]
    if any(sp.expand(sp.denom(entry).subs(unknown, rate)) == 0 for entry in entries):
        raise UsageError(f"the rate {rate} determines no eigenvector whose first entry is 1")
    return sp.ImmutableMatrix([1, *entries]).subs(unknown, rate)


def left_eigenvector(matrix: Any, rate: Any) -> sp.ImmutableMatrix:
    """The row v with first entry 1 that meets every column of `v * matrix = rate * v` but the first."""
    return right_eigenvector(_square(matrix).T, rate).T


def stable_distribution(matrix: Any, rate: Any) -> sp.ImmutableMatrix:
    """The right eigenvector, scaled to sum to 1."""
    column = right_eigenvector(matrix, rate)
    return column / sum(column)


def reproductive_values(matrix: Any, rate: Any) -> sp.ImmutableMatrix:
    """The left eigenvector, scaled so that its mean over the stable distribution is 1."""
    row = left_eigenvector(matrix, rate)
    return row / row.dot(stable_distribution(matrix, rate))


class Leslie:
    """A population in age classes 1 to k.

    A member of class i has `fecundity[i - 1]` offspring, and reaches the next class with probability
    `survival[i - 1]`. So there are k fecundities and k - 1 survivals. With k survivals, those who
    survive the last class stay in it.

    >>> Leslie(fecundity=[1, 4], survival=[0.5]).matrix.tolist()
    [[1, 4], [1/2, 0]]
    """

    def __init__(self, fecundity: Iterable[Any], survival: Iterable[Any]) -> None:
        self.fecundity = tuple(map(as_sympy, fecundity))
        self.survival = tuple(map(as_sympy, survival))
        self.size = len(self.fecundity)
        if self.size == 0 or len(self.survival) not in (self.size - 1, self.size):
            raise UsageError(
                "a Leslie model has k >= 1 fecundities and k - 1 or k survivals, "
                f"not {self.size} and {len(self.survival)}"
            )

    @classmethod
    def symbolic(cls, size: int, *, last_class_stays: bool = False) -> Leslie:
        """The general model of a given size, in the positive symbols f_1, f_2, ... and p_1, p_2, ..."""
        survivals = size if last_class_stays else size - 1
        return cls(
            [sp.Symbol(f"f_{age + 1}", positive=True) for age in range(size)],
            [sp.Symbol(f"p_{age + 1}", positive=True) for age in range(survivals)],
        )

    @property
    def births(self) -> sp.ImmutableMatrix:
        """The part of the matrix that makes newborns: its first row."""
        return sp.ImmutableMatrix(self.size, self.size, lambda i, j: self.fecundity[j] if i == 0 else 0)

    @property
    def transitions(self) -> sp.ImmutableMatrix:
        """The part of the matrix that moves survivors on."""
        moves = sp.zeros(self.size)
        for age, chance in enumerate(self.survival):
            moves[min(age + 1, self.size - 1), age] = chance
        return moves.as_immutable()

    @property
    def matrix(self) -> sp.ImmutableMatrix:
        """The projection matrix."""
        return self.births + self.transitions

    @property
    def survivorship(self) -> tuple[sp.Expr, ...]:
        """l_1 = 1, l_2, ..., l_k: the chance that a newborn reaches each class."""
        return tuple(accumulate(self.survival[: self.size - 1], mul, initial=sp.S.One))

    def euler_lotka(self, rate: Any) -> sp.Expr:
        """A newborn's lifetime offspring, each discounted by `rate` a year. It is 1 at the growth rate."""
        # With T the transitions, the sum over ages a of T^(a-1) / rate^a is the inverse of rate I - T.
        discount = as_sympy(rate) * sp.eye(self.size) - self.transitions
        if 0 in discount.diagonal():
            raise UsageError(f"lifetime offspring have no finite sum when discounted by {rate}")
        years = discount.lower_triangular_solve(sp.eye(self.size)[:, 0])
        return years.dot(self.fecundity)

    @property
    def net_reproductive_rate(self) -> sp.Expr:
        """R_0, the expected number of offspring in a lifetime."""
        return self.euler_lotka(1)

    def generation_time(self, rate: Any) -> sp.Expr:
        """The mean age of the mothers of newborns, in a stable population that grows at `rate`."""
        # A birth at age a has the weight rate^-a, so the mean of a is a logarithmic derivative.
        unknown = sp.Dummy()
        offspring = self.euler_lotka(unknown)
        return (-unknown * offspring.diff(unknown) / offspring).subs(unknown, as_sympy(rate))

    def project(self, population: Iterable[Any], years: int = 1) -> sp.ImmutableMatrix:
        """The population after a whole number of years."""
        column = as_sympy(sp.Matrix([as_sympy(count) for count in population]))
        if column.rows != self.size:
            raise UsageError(f"the model has {self.size} classes, and the population {column.rows}")
        return self.matrix**years * column


def _square(matrix: Any) -> sp.ImmutableMatrix:
    if not isinstance(matrix, sp.MatrixBase) or not matrix.is_square or matrix.rows == 0:
        raise UsageError("expected a square SymPy matrix, such as Leslie(...).matrix")
    return as_sympy(matrix)
