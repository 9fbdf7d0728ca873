"""Extreme values: the laws of maxima, and of excesses over a threshold.

A law with a `shape`, a `scale` and a `location` is that of `variable`, standardised as
(variable - location) / scale.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError
from stepcheck.theory._integrals import integral
from stepcheck.theory._symbols import as_variable
from stepcheck.theory.distributions import Continuous


class Cumulative(Continuous):
    """A variable whose distribution function is `cdf` between `lower` and `upper`.

    The formulas that its methods return hold where their arguments lie between those ends.

    >>> x, u = sp.symbols("x u", positive=True)
    >>> Cumulative(x, 1 - x**-2, 1).excess_survival(u, over=2)
    4/(u + 2)**2
    """

    def __init__(self, variable: Any, cdf: Any, lower: Any = -sp.oo, upper: Any = sp.oo) -> None:
        self._cdf = as_sympy(cdf)
        if not self._cdf.has(as_variable(variable)):
            raise UsageError(f"the distribution function {self._cdf} does not depend on {variable}")
        super().__init__(variable, self._cdf.diff(variable), lower, upper)

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The distribution function, by its name in LaTeX."""
        return {f"F({sp.latex(self.variable)})": self._cdf}

    def cdf(self, value: Any) -> sp.Expr:
        """Pr(X <= value)."""
        return self._cdf.subs(self.variable, as_sympy(value))

    def survival(self, value: Any) -> sp.Expr:
        """Pr(X > value)."""
        return 1 - self.cdf(value)

    def maximum_cdf(self, value: Any, *, count: Any, scale: Any = 1, location: Any = 0) -> sp.Expr:
        """Pr((M - location) / scale <= value), where M is the largest of `count` independent copies."""
        return self.cdf(as_sympy(scale) * as_sympy(value) + as_sympy(location)) ** as_sympy(count)

    def excess_survival(self, excess: Any, *, over: Any) -> sp.Expr:
        """Pr(X - over > excess | X > over)."""
        return self.survival(as_sympy(over) + as_sympy(excess)) / self.survival(over)

    def mean_excess(self, over: Any) -> sp.Expr:
        """E[X - over | X > over], by integrating the survival function above the threshold."""
        over, x = as_sympy(over), self.variable
        if over.has(x):
            raise UsageError(f"the threshold cannot hold {x}, which is the variable of integration")
        return integral(self.survival(x), x, over, self.upper) / self.survival(over)


def extreme_value(variable: Any, *, shape: Any, scale: Any = 1, location: Any = 0) -> Cumulative:
    """The generalised extreme-value law: the chance that a Poisson number of Pareto points all fall short.

    It is Fréchet's law if `shape` is positive, Gumbel's if it is 0, and Weibull's if it is negative.
    """
    tail, lower, upper = _power_tail(variable, shape, scale, location)
    return Cumulative(variable, sp.exp(-tail), lower, upper)


def pareto(variable: Any, *, shape: Any, scale: Any = 1, location: Any = 0) -> Cumulative:
    """The generalised Pareto law. It is exponential if `shape` is 0, and bounded if that is negative."""
    tail, _, upper = _power_tail(variable, shape, scale, location)
    return Cumulative(variable, 1 - tail, location, upper)


def empirical_mean_excess(sample: Iterable[Any], over: Any) -> sp.Expr:
    """The mean amount by which the values of `sample` above `over` exceed it, or 0 if there are none."""
    excesses = [as_sympy(value) - as_sympy(over) for value in sample]
    if any(excess.is_positive is None for excess in excesses):
        raise UsageError(f"it must be known of each value whether it exceeds {over}")
    above = [excess for excess in excesses if excess.is_positive]
    return sp.Add(*above) / len(above) if above else sp.S.Zero


def _power_tail(variable: Any, shape: Any, scale: Any, location: Any) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """(1 + shape z)^(-1/shape) for the standardised variable z, and the ends of its range."""
    shape, scale, location = as_sympy(shape), as_sympy(scale), as_sympy(location)
    if scale.is_nonpositive:
        raise UsageError(f"the scale must be positive, not {scale}")
    z = (as_variable(variable) - location) / scale
    if shape.is_zero:
        return sp.exp(-z), -sp.oo, sp.oo
    edge = location - scale / shape
    lower = sp.Piecewise((edge, shape > 0), (-sp.oo, True))
    upper = sp.Piecewise((edge, shape < 0), (sp.oo, True))
    return (1 + shape * z) ** (-1 / shape), lower, upper
