"""Branching processes, described by the probability generating functions of their offspring."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError
from stepcheck.theory._arrays import as_column
from stepcheck.theory._counts import as_count
from stepcheck.theory._symbols import as_variable
from stepcheck.theory.distributions import bernoulli
from stepcheck.theory.leslie import Leslie


class Count:
    """A random whole number X, given by its generating function `pgf` = E[`variable`^X] in closed form."""

    def __init__(self, variable: Any, pgf: Any) -> None:
        self.variable = as_variable(variable)
        self.pgf = as_sympy(pgf)
        total = self._derivative(0, at=1)
        if total.is_Rational and total != 1:
            raise UsageError(f"a probability generating function is 1 at 1, and {self.pgf} is {total}")

    def probability(self, value: int) -> sp.Expr:
        """Pr(X = value): a coefficient of the generating function."""
        return self._derivative(as_count(value, "a value of a count"), at=0) / sp.factorial(value)

    def factorial_moment(self, order: int) -> sp.Expr:
        """E[X (X - 1) ... (X - order + 1)]."""
        return self._derivative(as_count(order, "the order of a moment"), at=1)

    @property
    def mean(self) -> sp.Expr:
        """E[X]."""
        return self.factorial_moment(1)

    @property
    def variance(self) -> sp.Expr:
        """Var(X)."""
        return self.factorial_moment(2) + self.mean - self.mean**2

    def _derivative(self, order: int, *, at: int) -> sp.Expr:
        derivative = self.pgf.diff(self.variable, order)
        value = derivative.subs(self.variable, at)
        if value.has(sp.nan, sp.zoo):
            return sp.limit(derivative, self.variable, at, "-" if at else "+")
        return value


class GaltonWatson:
    """One ancestor's descendants, whose offspring have the generating function `pgf` of `variable`.

    >>> s = sp.Symbol("s")
    >>> GaltonWatson(s, (1 + 3 * s**2) / 4).extinction_probability
    1/3
    """

    def __init__(self, variable: Any, pgf: Any) -> None:
        self.offspring = Count(variable, pgf)

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The offspring's generating function, by its name in LaTeX."""
        return {f"G({sp.latex(self.offspring.variable)})": self.offspring.pgf}

    def generation(self, number: int) -> Count:
        """The size of generation `number`. That of generation 0 is 1."""
        s = pgf = self.offspring.variable
        for _ in range(as_count(number, "the number of a generation")):
            pgf = pgf.subs(s, self.offspring.pgf)
        return Count(s, pgf)

    def extinct_by(self, number: int) -> sp.Expr:
        """The chance that generation `number` is empty."""
        return self.generation(number).probability(0)

    @property
    def extinction_probability(self) -> sp.Expr:
        """The least fixed point of the generating function in [0, 1]. That must be a rational function."""
        s, pgf = self.offspring.variable, self.offspring.pgf
        gap = sp.numer(sp.cancel(pgf - s)).as_poly(s)
        if gap is None or not all(coefficient.is_Rational for coefficient in gap.coeffs()):
            raise UsageError(
                f"an exact extinction probability needs a ratio of polynomials in {s} with rational "
                f"coefficients, not {pgf}; state it as a fixed point instead"
            )
        return sp.S.Zero if gap.is_zero else next(root for root in gap.real_roots() if root >= 0)


class MultiType:
    """A branching process with several types, given as `{variable: pgf}`.

    Each type has a variable that counts it, and a joint generating function of its members' offspring.
    `start` lists how many there are of each type at first, and `steps` is the number of generations.
    """

    def __init__(self, offspring: Mapping[Any, Any]) -> None:
        self.offspring = {as_variable(variable): as_sympy(pgf) for variable, pgf in offspring.items()}
        self.variables = tuple(self.offspring)
        if not self.variables:
            raise UsageError("a branching process needs at least one type")

    @classmethod
    def from_leslie(cls, model: Leslie, variables: Iterable[Any]) -> MultiType:
        """The age classes of a Leslie `model` as types, which `variables` count.

        Each member has a Poisson number of young and, independently, may survive.
        """
        s = tuple(map(as_variable, variables))
        if len(set(s)) != model.size or len(s) != model.size:
            raise UsageError(f"{model.size} age classes need {model.size} different variables, not {s}")
        pgfs = [sp.exp(fecundity * (s[0] - 1)) for fecundity in model.fecundity]
        for age, chance in enumerate(model.survival):
            pgfs[age] *= bernoulli(sp.Dummy(), chance).pgf(s[min(age + 1, model.size - 1)])
        return cls(dict(zip(s, pgfs, strict=True)))

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """Each type's generating function, by its name in LaTeX."""
        return {f"G^{{({number})}}": pgf for number, pgf in enumerate(self.offspring.values(), 1)}

    @property
    def mean_matrix(self) -> sp.ImmutableMatrix:
        """Column j holds the mean numbers of each type among the offspring of a member of type j."""
        return sp.ImmutableMatrix.hstack(*map(self._means, self.offspring.values()))

    def pgf(self, start: Any, steps: int = 1) -> sp.Expr:
        """The joint generating function of the population, `steps` generations after `start`."""
        sizes = as_column(start, len(self.variables))
        pgf = sp.Mul(*(variable**size for variable, size in zip(self.variables, sizes, strict=True)))
        for _ in range(as_count(steps, "the number of steps")):
            pgf = pgf.xreplace(self.offspring)
        return pgf

    def mean(self, start: Any, steps: int = 1) -> sp.ImmutableMatrix:
        """The expected number of each type."""
        return self._means(self.pgf(start, steps))

    def covariance(self, start: Any, steps: int = 1) -> sp.ImmutableMatrix:
        """The covariances of the numbers of each type."""
        pgf = self.pgf(start, steps)
        mean = self._means(pgf)
        factorial_moments = self._at(sp.hessian(pgf, self.variables), 1)
        return sp.ImmutableMatrix(factorial_moments + sp.diag(*mean) - mean * mean.T)

    def extinct_by(self, start: Any, steps: int = 1) -> sp.Expr:
        """The chance that nobody is left."""
        return self._at(self.pgf(start, steps), 0)

    def _means(self, pgf: sp.Expr) -> sp.ImmutableMatrix:
        return self._at(sp.ImmutableMatrix([pgf.diff(variable) for variable in self.variables]), 1)

    def _at(self, expr: sp.Expr, value: int) -> sp.Expr:
        return expr.xreplace(dict.fromkeys(self.variables, sp.Integer(value)))
