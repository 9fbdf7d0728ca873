"""Age-structured populations. `matrix_models` has the eigenvalues and eigenvectors of their matrices.

Wherever a method takes a `rate`, that may be the growth rate itself or a symbol that stands for it.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate
from operator import mul
from typing import Any

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError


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
        """The general model of a given size, in the positive symbols f_1, f_2, ... and p_1, p_2, ...

        With `last_class_stays`, those who survive the last class remain in it.
        """
        survivals = size if last_class_stays else size - 1
        return cls(
            [sp.Symbol(f"f_{age + 1}", positive=True) for age in range(size)],
            [sp.Symbol(f"p_{age + 1}", positive=True) for age in range(survivals)],
        )

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The projection matrix, by its name in LaTeX."""
        return {"A": self.matrix}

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
