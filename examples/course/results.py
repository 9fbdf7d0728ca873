"""The results that the course rests on."""

from sympy import Eq, Function, exp, symbols

from stepcheck import Derivation, derivation

r, K, n, h = symbols("r K n h", positive=True)
t = symbols("t", nonnegative=True)
N = Function("N")


@derivation
def logistic_curve(d: Derivation) -> None:
    """The logistic curve solves the logistic equation."""
    curve = K * n / (n + (K - n) * exp(-r * t))
    d.solves(Eq(N(t).diff(t), r * N(t) * (1 - N(t) / K)), {N(t): curve}, initial={N(0): n})


@derivation
def best_effort(d: Derivation) -> None:
    """The catch is greatest when the effort is half the growth rate."""
    d.maximum(h * K * (1 - h / r), h, at=r / 2, value=r * K / 4)
