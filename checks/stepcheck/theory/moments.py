"""Means, variances and covariances, for anything that can take an expectation.

A random variable is a SymPy symbol, and its `Law` turns expressions in that symbol into their moments.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError
from stepcheck.theory._symbols import as_variable, fresh


class Law(ABC):
    """The distribution of one or more random variables. Other symbols are constants to it."""

    @abstractmethod
    def expectation(self, quantity: Any) -> sp.Expr:
        """E[quantity]."""

    def covariance(self, first: Any, second: Any) -> sp.Expr:
        """Cov(first, second)."""
        product = as_sympy(first) * as_sympy(second)
        return self.expectation(product) - self.expectation(first) * self.expectation(second)

    def variance(self, quantity: Any) -> sp.Expr:
        """Var(quantity)."""
        return self.covariance(quantity, quantity)


class VarianceParts(NamedTuple):
    """The two terms of the law of total variance, for a quantity w and what it is conditioned on, z.

    `within` is E[Var(w | z)], and `between` is Var(E[w | z]).
    """

    within: sp.Expr
    """With z the environment, this is the demographic variance."""
    between: sp.Expr
    """With z the environment, this is the environmental variance."""


class Joint(Law):
    """Draw from `outer`, then from `inner`, whose parameters may hold the variables of `outer`.

    If they hold none, the two are independent.
    """

    def __init__(self, outer: Law, inner: Law) -> None:
        self.outer = outer
        self.inner = inner

    def expectation(self, quantity: Any) -> sp.Expr:
        """E[quantity], by the law of total expectation."""
        return self.outer.expectation(self.inner.expectation(quantity))

    def variance_parts(self, quantity: Any) -> VarianceParts:
        """Split Var(quantity) by the law of total variance, conditioning on the variables of `outer`."""
        return VarianceParts(
            within=self.outer.expectation(self.inner.variance(quantity)),
            between=self.outer.variance(self.inner.expectation(quantity)),
        )


class TwoMoments(Law):
    """Variables of which only means and covariances are known: enough for polynomials of degree 2.

    `covariances` is a symmetric matrix in the order of `means`, or the variance of a single variable.

    >>> z, m, v = sp.symbols("z m v")
    >>> TwoMoments({z: m}, v).expectation(z**2)
    m**2 + v
    """

    def __init__(self, means: Mapping[Any, Any], covariances: Any) -> None:
        self.means = {as_variable(variable): as_sympy(mean) for variable, mean in means.items()}
        spread = as_sympy(covariances)
        self.covariances = spread if spread.is_Matrix else sp.ImmutableMatrix([spread])
        size = len(self.means)
        if self.covariances.shape != (size, size) or not self.covariances.is_symmetric(simplify=False):
            raise UsageError(f"the covariances of {size} variables are a symmetric {size} by {size} matrix")

    @classmethod
    def from_mgf(cls, variable: Any, mgf: Any, argument: Any) -> TwoMoments:
        """The moments of `variable`, by differentiating its generating function `mgf` at `argument` = 0."""
        mgf, argument = as_sympy(mgf), as_variable(argument)
        first, second = (_at_zero(mgf.diff(argument, order), argument) for order in (1, 2))
        return cls({variable: first}, sp.expand(second - first**2))

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The means and covariances, by their names in LaTeX."""
        names = [sp.latex(variable) for variable in self.means]
        found = {
            rf"\operatorname{{E}}[{x}]": mean for x, mean in zip(names, self.means.values(), strict=True)
        }
        for (i, x), (j, y) in combinations_with_replacement(enumerate(names), 2):
            name = rf"\operatorname{{Var}}({x})" if i == j else rf"\operatorname{{Cov}}({x}, {y})"
            found[name] = self.covariances[i, j]
        return found

    def expectation(self, quantity: Any) -> sp.Expr:
        """E[quantity], for a polynomial of degree 2 at most."""
        # A quadratic equals its Taylor polynomial about the means, whose linear part has mean 0.
        quantity, variables = as_sympy(quantity), list(self.means)
        polynomial = quantity.as_poly(*variables)
        if polynomial is None or polynomial.total_degree() > 2:
            raise UsageError(
                f"two moments do not determine the mean of {quantity}: "
                f"it must be a polynomial of degree 2 at most in {', '.join(map(str, variables))}"
            )
        quadratic = polynomial.as_expr()
        curvature = sp.hessian(quadratic, variables)
        return quadratic.xreplace(self.means) + (curvature * self.covariances).trace() / 2

    def covariance(self, first: Any, second: Any) -> sp.Expr:
        """Cov(first, second)."""
        # The products of means cancel, and an outer law could not take their expectation if they stayed.
        return sp.expand(super().covariance(first, second))


class Exchangeable:
    """Variables w_1, w_2, ... that share one variance, and every two of which share one covariance."""

    def __init__(self, *, variance: Any, covariance: Any = 0) -> None:
        self._variance = as_sympy(variance)
        self._covariance = as_sympy(covariance)

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The variance and the covariance, by their names in LaTeX."""
        return {r"\operatorname{Var}(w_i)": self._variance, r"\operatorname{Cov}(w_i, w_j)": self._covariance}

    def covariance(self, i: Any, j: Any) -> sp.Expr:
        """Cov(w_i, w_j)."""
        same = sp.KroneckerDelta(as_sympy(i), as_sympy(j))
        return self._variance * same + self._covariance * (1 - same)

    def covariance_of_sums(self, first: Any, second: Any) -> sp.Expr:
        """The covariance of w_1 + ... + w_first with w_1 + ... + w_second, as an unevaluated sum."""
        first, second = as_sympy(first), as_sympy(second)
        i, j = (fresh(name, first, second, self._variance, self._covariance, integer=True) for name in "ij")
        return sp.Sum(self.covariance(i, j), (i, 1, first), (j, 1, second))

    def variance_of_sum(self, count: Any) -> sp.Expr:
        """Var(w_1 + ... + w_count)."""
        return self.covariance_of_sums(count, count)

    def variance_of_mean(self, count: Any) -> sp.Expr:
        """The variance of the mean of w_1, ..., w_count."""
        return self.variance_of_sum(count) / as_sympy(count) ** 2


def _at_zero(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    value = expr.subs(variable, 0)
    return sp.limit(expr, variable, 0) if value.has(sp.nan, sp.zoo) else value
