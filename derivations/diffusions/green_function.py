"""Where a diffusion spends its time before it is absorbed."""

from sympy import Function, Symbol, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.diffusions import Diffusion

from ..topics import SCALE_FUNCTIONS
from ..works import ST2302

x, x_0, a, b = symbols("x x_0 a b", real=True)
s = Symbol("s", real=True, nonzero=True)
sigma = Symbol("sigma", positive=True)


@derivation(ST2302.at("3.15"), topic=SCALE_FUNCTIONS)
def accumulated_until_absorption(d: Derivation) -> None:
    """The expected integral of h(X) up to absorption is the integral of h against the Green function.

    The text argues in words. By Dynkin's formula, that expectation is the one function of the starting
    point that vanishes at both barriers and that the generator takes to -h. This is checked for Brownian
    motion with drift, and any h.
    """
    d.assume(a < x_0, x_0 < b)
    h = Function("h")
    process = Diffusion(x_0, drift=s, variance=sigma**2)
    d.model(process, r"H(x_0) = \int_a^b h(x) G(x, x_0) \, dx")
    total = process.expected_total(h(x_0), a, b, start=0)
    with d.answer():
        d.equal(
            process.generator(total),
            -h(x_0),
            name=r"s H'(x_0) + \frac{1}{2} \sigma^2 H''(x_0)",
            note="the backward equation",
        )
    d.equal(total.subs(x_0, a), 0, name="H(a)", note="nothing accumulates from the lower barrier")
    d.equal(total.subs(x_0, b), 0, name="H(b)", note="or from the upper")
    driftless = Diffusion(x_0, drift=0, variance=sigma**2)
    d.integral(
        driftless.green(x, a, b, start=0),
        (x, a, b),
        (x_0 - a) * (b - x_0) / sigma**2,
        name="G(x, x_0)",
        note="with h = 1 and no drift, the known time to absorption",
    )
    d.unchecked("The same for every drift and variance.", reason="the text's argument is one in words")
