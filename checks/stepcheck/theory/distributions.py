"""Distributions given by a density or a mass function.

Their moments are the defining integrals and sums, left unevaluated for the engine to check. `variable` is
the symbol that stands for the random variable.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError
from stepcheck.theory._symbols import as_variable
from stepcheck.theory.moments import Law


class Distribution(Law):
    """The law of one random variable."""

    def __init__(self, variable: Any) -> None:
        self.variable = as_variable(variable)

    @abstractmethod
    def _weighted(self, quantity: sp.Expr) -> sp.Expr:
        """The sum or integral of `quantity` times the probabilities."""

    @property
    def total(self) -> sp.Expr:
        """The total probability. Moments take for granted that it is 1; a derivation can check that."""
        return self._weighted(sp.S.One)

    def expectation(self, quantity: Any) -> sp.Expr:
        quantity = as_sympy(quantity)
        if self.variable not in quantity.free_symbols:
            return quantity
        constant, varying = quantity.as_independent(self.variable, as_Add=False)
        return constant * self._weighted(varying)

    def mgf(self, argument: Any) -> sp.Expr:
        """The moment generating function, E[exp(argument X)]."""
        return self.expectation(sp.exp(as_sympy(argument) * self.variable))

    def pgf(self, argument: Any) -> sp.Expr:
        """The probability generating function, E[argument^X]."""
        return self.expectation(as_sympy(argument) ** self.variable)


class Continuous(Distribution):
    """A variable with a density between `lower` and `upper`."""

    def __init__(self, variable: Any, density: Any, lower: Any = -sp.oo, upper: Any = sp.oo) -> None:
        super().__init__(variable)
        self.density, self.lower, self.upper = as_sympy(density), as_sympy(lower), as_sympy(upper)

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The density, by its name in LaTeX."""
        return {f"f({sp.latex(self.variable)})": self.density}

    def _weighted(self, quantity: sp.Expr) -> sp.Expr:
        return self.partial_expectation(quantity)

    def partial_expectation(self, quantity: Any, *, above: Any = None, below: Any = None) -> sp.Expr:
        """The mean of what is `quantity` where the variable is `above` one value and `below` another, else 0.

        With `quantity` = 1 it is a probability.
        """
        lower = self.lower if above is None else as_sympy(above)
        upper = self.upper if below is None else as_sympy(below)
        return sp.Integral(as_sympy(quantity) * self.density, (self.variable, lower, upper))


class Discrete(Distribution):
    """A variable with a mass at each whole number from `lower` to `upper`."""

    def __init__(self, variable: Any, mass: Any, lower: Any = 0, upper: Any = sp.oo) -> None:
        super().__init__(variable)
        self.mass, self.lower, self.upper = as_sympy(mass), as_sympy(lower), as_sympy(upper)

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The mass function, by its name in LaTeX."""
        return {rf"\Pr({sp.latex(self.variable)})": self.mass}

    def _weighted(self, quantity: sp.Expr) -> sp.Expr:
        return sp.Sum(quantity * self.mass, (self.variable, self.lower, self.upper))


class Finite(Distribution):
    """A variable with a few values, whose `masses` are given as `{value: probability}`."""

    def __init__(self, variable: Any, masses: Mapping[Any, Any]) -> None:
        super().__init__(variable)
        self.masses = {as_sympy(value): as_sympy(mass) for value, mass in masses.items()}

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """Each value's probability, by its name in LaTeX."""
        x = sp.latex(self.variable)
        return {rf"\Pr({x} = {sp.latex(value)})": mass for value, mass in self.masses.items()}

    def _weighted(self, quantity: sp.Expr) -> sp.Expr:
        return sp.Add(*(mass * quantity.subs(self.variable, value) for value, mass in self.masses.items()))


def bernoulli(variable: Any, chance: Any) -> Finite:
    """1 with the given chance, and otherwise 0."""
    return Finite(variable, {1: chance, 0: 1 - as_sympy(chance)})


def binomial(variable: Any, trials: Any, chance: Any) -> Discrete:
    """The number of successes in independent `trials`, each with the given `chance`."""
    k, n, p = as_variable(variable), as_sympy(trials), as_sympy(chance)
    return Discrete(k, sp.binomial(n, k) * p**k * (1 - p) ** (n - k), 0, n)


def poisson(variable: Any, mean: Any) -> Discrete:
    """The Poisson distribution with the given `mean`."""
    k, mean = as_variable(variable), as_sympy(mean)
    return Discrete(k, sp.exp(-mean) * mean**k / sp.factorial(k))


def uniform(variable: Any, lower: Any, upper: Any) -> Continuous:
    """The uniform distribution from `lower` to `upper`."""
    return Continuous(variable, 1 / (as_sympy(upper) - as_sympy(lower)), lower, upper)


def exponential(variable: Any, rate: Any) -> Continuous:
    """The exponential distribution, whose mean is 1 / rate."""
    x, rate = as_variable(variable), as_sympy(rate)
    return Continuous(x, rate * sp.exp(-rate * x), 0)


def normal(variable: Any, *, mean: Any = 0, variance: Any = 1) -> Continuous:
    """The normal distribution with the given `mean` and `variance`."""
    x, mean, variance = as_variable(variable), as_sympy(mean), as_sympy(variance)
    if variable.is_nonnegative or variable.is_nonpositive:
        raise UsageError(f"a normal variable takes both signs, so declare {x} with real=True only")
    return Continuous(x, sp.exp(-((x - mean) ** 2) / (2 * variance)) / sp.sqrt(2 * sp.pi * variance))


def lognormal_moment(order: Any, *, log_mean: Any, log_variance: Any) -> sp.Expr:
    """E[N^order] in closed form, where ln N is normal with the mean `log_mean` and variance `log_variance`.

    >>> lognormal_moment(2, log_mean=0, log_variance=1)
    exp(2)
    """
    order, mean, variance = as_sympy(order), as_sympy(log_mean), as_sympy(log_variance)
    # With ln N = mean + sd x, completing the square leaves a normal density times the integrand's peak.
    x = sp.Dummy()
    exponent = order * (mean + sp.sqrt(variance) * x) - x**2 / 2
    peak = exponent.diff(x).subs(x, 0)
    return sp.exp(sp.expand(exponent.subs(x, peak)))
