"""Stochastic differential equations with a signed noise term, and the schemes that simulate them."""

from __future__ import annotations

from typing import Any

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError
from stepcheck.theory._symbols import as_variable
from stepcheck.theory.diffusions import Diffusion


class ItoEquation:
    """dX = drift dt + noise dB. Its law is that of a `Diffusion`; its paths depend on the noise's sign too.

    A scheme gives the state after a time `step`, during which B changes by `increment`.

    >>> x, h, w = sp.symbols("x h w")
    >>> ItoEquation(x, drift=0, noise=x).milstein(h, w)
    w*x + x*(-h/2 + w**2/2) + x
    """

    def __init__(self, state: Any, *, drift: Any, noise: Any) -> None:
        self.state = as_variable(state)
        self.drift = as_sympy(drift)
        self.noise = as_sympy(noise)

    @classmethod
    def perturbed(cls, state: Any, slope: Any, parameter: Any, *, mean: Any, intensity: Any) -> ItoEquation:
        """The equation dX/dt = slope, once `parameter` is `mean` plus white noise of the given intensity."""
        slope, parameter = as_sympy(slope), as_variable(parameter)
        response = slope.diff(parameter)
        if response.has(parameter):
            raise UsageError(f"white noise can enter only linearly, and {slope} is not linear in {parameter}")
        return cls(state, drift=slope.subs(parameter, as_sympy(mean)), noise=as_sympy(intensity) * response)

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The drift and the noise, by their names in LaTeX."""
        return {r"\text{drift}": self.drift, r"\text{coefficient of } dB": self.noise}

    @property
    def diffusion(self) -> Diffusion:
        """The law of the solution."""
        return Diffusion(self.state, drift=self.drift, variance=self.noise**2)

    def euler_maruyama(self, step: Any, increment: Any) -> sp.Expr:
        """The scheme that holds drift and noise fixed over the step."""
        return self.state + self.drift * as_sympy(step) + self.noise * as_sympy(increment)

    def milstein(self, step: Any, increment: Any) -> sp.Expr:
        """The scheme that also lets the noise respond, to first order, to its own effect within the step."""
        # The response adds noise * noise' times the Itô integral of B dB, which is (B^2 - t) / 2.
        iterated = (as_sympy(increment) ** 2 - as_sympy(step)) / 2
        return self.euler_maruyama(step, increment) + self.noise * self.noise.diff(self.state) * iterated
