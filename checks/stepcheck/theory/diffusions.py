"""One-dimensional diffusions: transforms, scale, absorption, stationarity and conditioning.

Results are expressions in the process's own state symbol, which also stands for where it starts. An
integral that has no quick closed form is left as an `Integral`, for the engine to check.
"""

from __future__ import annotations

from typing import Any, Literal

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError
from stepcheck.theory._integrals import exp_of_integral, integral
from stepcheck.theory._symbols import as_variable, fresh

Barrier = Literal["lower", "upper"]


class Diffusion:
    """The process dN = drift dt + sqrt(variance) dW, in Itô's sense.

    The variance must be positive between the barriers `lower` and `upper`, which may be infinite; `at` is
    "lower" or "upper". `start` is the point at which the scale density is 1: any state between the barriers
    will do.

    >>> n, r, sigma = sp.symbols("n r sigma", positive=True)
    >>> Diffusion(n, drift=r * n, variance=sigma**2 * n**2).scale_density(start=1)
    n**(-2*r/sigma**2)
    """

    def __init__(self, state: Any, *, drift: Any, variance: Any) -> None:
        self.state = as_variable(state)
        self.drift = as_sympy(drift)
        self.variance = as_sympy(variance)
        if self.variance.is_nonpositive:
            raise UsageError(f"the variance of a diffusion must be positive, not {self.variance}")

    def __repr__(self) -> str:
        return f"Diffusion({self.state}, drift={self.drift}, variance={self.variance})"

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The drift and the variance, by their names in LaTeX."""
        n = sp.latex(self.state)
        return {rf"\mu({n})": self.drift, rf"\nu({n})": self.variance}

    # Kolmogorov's operators, and Itô's formula

    def generator(self, function: Any) -> sp.Expr:
        """The backward operator: the expected rate of change of a function of the state."""
        f, n = as_sympy(function), self.state
        return self.drift * f.diff(n) + self.variance * f.diff(n, 2) / 2

    def flux(self, density: Any) -> sp.Expr:
        """The flow of probability upwards past the state. It is 0 for a stationary density."""
        density = as_sympy(density)
        return self.drift * density - (self.variance * density).diff(self.state) / 2

    def forward(self, density: Any) -> sp.Expr:
        """The forward operator: the rate at which a density of the state changes with time."""
        return -self.flux(density).diff(self.state)

    def transform(self, function: Any, state: Any, *, inverse: Any = None) -> Diffusion:
        """The process `state` = `function` of this one, by Itô's formula.

        `inverse` is the old state in terms of the new. It is needed only if SymPy finds none, or several.
        """
        g, state = as_sympy(function), as_variable(state)
        old = self._inverse(g, state) if inverse is None else as_sympy(inverse)
        drift, variance = self.generator(g), g.diff(self.state) ** 2 * self.variance
        return Diffusion(state, drift=drift.subs(self.state, old), variance=variance.subs(self.state, old))

    def isotropic_scale(self, *, start: Any) -> sp.Expr:
        """The function that is 0 at `start`, and transforms the process to one whose variance is 1."""
        return self._integral(1 / sp.sqrt(self.variance), start, self.state)

    # Scale and speed

    def scale_density(self, *, start: Any) -> sp.Expr:
        """s(n): the exponential of the integral of -2 drift / variance from `start` to the state."""
        start = as_sympy(start)
        z = self._bound(start)
        return exp_of_integral((-2 * self.drift / self.variance).subs(self.state, z), z, start, self.state)

    def scale(self, *, start: Any) -> sp.Expr:
        """S(n): the integral of the scale density from `start` to the state. S(N) has no drift."""
        return self._scale_between(start, self.state, start)

    def speed_density(self, *, start: Any) -> sp.Expr:
        """m(n) = 1 / (variance s(n))."""
        return 1 / (self.variance * self.scale_density(start=start))

    def stationary_density(self, lower: Any, upper: Any, *, start: Any) -> sp.Expr:
        """The speed density scaled to integrate to 1, for a process that neither end absorbs."""
        speed = self.speed_density(start=start)
        return speed / self._integral(speed, lower, upper)

    # Two absorbing barriers

    def absorption_probability(self, lower: Any, upper: Any, *, at: Barrier, start: Any) -> sp.Expr:
        """The chance of reaching the barrier `at` before the other one."""
        return self._scale_to_other(lower, upper, at, start) / self._scale_between(lower, upper, start)

    def conditioned(self, lower: Any, upper: Any, *, at: Barrier, start: Any) -> Diffusion:
        """The process given that it is absorbed at the barrier `at`: Doob's h-transform."""
        # Only h'/h matters, so h need not be scaled to a probability.
        h = self._scale_to_other(lower, upper, at, start)
        slope = self.scale_density(start=start) * (1 if at == "upper" else -1)
        return Diffusion(self.state, drift=self.drift + self.variance * slope / h, variance=self.variance)

    def green(self, place: Any, lower: Any, upper: Any, *, start: Any) -> sp.Expr:
        """G(place, state): the expected time spent near `place` before absorption, per unit of length."""
        place = as_sympy(place)
        below, above = (
            weight * visits.subs(self.state, place)
            for weight, visits in self._green_parts(lower, upper, start)
        )
        return sp.Piecewise((below, place <= self.state), (above, True))

    def expected_total(self, rate: Any, lower: Any, upper: Any, *, start: Any) -> sp.Expr:
        """The integral of `rate` against the Green function: what accumulates at that rate until absorption.

        With `rate` = 1 it is the expected time to absorption.
        """
        parts = zip(
            self._green_parts(lower, upper, start), [(lower, self.state), (self.state, upper)], strict=True
        )
        return sp.Add(
            *(weight * self._integral(as_sympy(rate) * visits, *ends) for (weight, visits), ends in parts)
        )

    def _green_parts(self, lower: Any, upper: Any, start: Any) -> list[tuple[sp.Expr, sp.Expr]]:
        """For places below the state and above it, the factor that depends on the state, and on the place."""
        speed = self.speed_density(start=start)
        return [
            (
                self.absorption_probability(lower, upper, at="lower", start=start),
                2 * speed * self._scale_between(lower, self.state, start),
            ),
            (
                self.absorption_probability(lower, upper, at="upper", start=start),
                2 * speed * self._scale_between(self.state, upper, start),
            ),
        ]

    def _scale_to_other(self, lower: Any, upper: Any, at: Barrier, start: Any) -> sp.Expr:
        if at not in ("lower", "upper"):
            raise UsageError(f'the barrier is "lower" or "upper", not {at!r}')
        ends = (lower, self.state) if at == "upper" else (self.state, upper)
        return self._scale_between(*ends, start)

    def _scale_between(self, lower: Any, upper: Any, start: Any) -> sp.Expr:
        if as_sympy(start).has(self.state):
            raise UsageError(f"start must be a fixed point, and cannot hold the state {self.state}")
        return self._integral(self.scale_density(start=start), lower, upper)

    def _integral(self, integrand: sp.Expr, lower: Any, upper: Any) -> sp.Expr:
        lower, upper = as_sympy(lower), as_sympy(upper)
        z = self._bound(integrand, lower, upper)
        return integral(integrand.subs(self.state, z), z, lower, upper)

    def _bound(self, *around: sp.Expr) -> sp.Symbol:
        """A variable of integration that ranges over states."""
        sign = {"positive": True} if self.state.is_positive else {"real": True}
        return fresh("z", self.state, self.drift, self.variance, *around, **sign)

    def _inverse(self, function: sp.Expr, state: sp.Symbol) -> sp.Expr:
        try:
            found = sp.solve(function - state, self.state, simplify=False)
        except NotImplementedError:
            found = []
        if len(found) != 1:
            raise UsageError(f"{state} = {function} has no single inverse that SymPy finds; pass inverse=")
        return found[0]
