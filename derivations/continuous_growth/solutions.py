"""Exponential and logistic growth as differential equations."""

from sympy import Eq, Function, Mul, Pow, exp, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import Map

from ..works import BIOLOGISTS

r, K, P0, x = symbols("r K P_0 x", positive=True)
t = symbols("t", nonnegative=True)
P = Function("P")


@derivation(BIOLOGISTS.at("ch. 2, §8"))
def exponential(d: Derivation) -> None:
    """A constant instantaneous rate per head gives exponential growth."""
    d.model("P'(t) = r P(t)", "P(0) = P_0")
    solution = P0 * exp(r * t)
    with d.answer():
        d.solves(Eq(P(t).diff(t), r * P(t)), {P(t): solution}, initial={P(0): P0})
    with d.printed(
        "t is printed as a factor, and belongs in the exponent",
        quote=r"P(t) = P_0 \exp(r t) = P_0 \exp(r)\fix{ t}{^t}",
        severity="slip",
    ):
        d.equal(solution, P0 * exp(r) * t)
    with d.corrected():
        d.equal(
            solution, Mul(P0, Pow(exp(r), t, evaluate=False), evaluate=False), name=("", r"P_0 \exp(r)^t")
        )


@derivation(BIOLOGISTS.at("ch. 2, §8"))
def logistic(d: Derivation) -> None:
    """The logistic curve moves steadily to K, whatever r is: there are no cycles and no chaos."""
    d.model("P'(t) = r (1 - P(t)/K) P(t)", "P(0) = P_0")
    solution = P0 * K / (P0 + exp(-r * t) * (K - P0))
    d.solves(Eq(P(t).diff(t), r * (1 - P(t) / K) * P(t)), {P(t): solution}, initial={P(0): P0})
    with d.answer():
        d.limit(solution, t, oo, K)
    d.inequality((K - P0) * solution.diff(t), ">=", 0, name="(K - P_0) P'(t)", note="it never turns back")


@derivation(BIOLOGISTS.at("ch. 2, Example 8.1"))
def matching_rates(d: Derivation) -> None:
    """A discrete model passes through the continuous one's points when 1 + r_d = exp(r_c)."""
    discrete, continuous = symbols("r_d r_c", real=True)
    solution = P0 * exp(continuous * t)
    d.model("F(P) = (1 + r_d) P", {"P(t)": solution})
    next_year = Map.from_per_capita(x, discrete)(solution)
    with d.answer():
        d.equivalent(
            Eq(next_year, solution.subs(t, t + 1)),
            Eq(1 + discrete, exp(continuous)),
            name="F(P(t)) = P(t + 1)",
        )
    d.approx(exp(continuous), 1 + continuous + continuous**2 / 2, continuous, order=2)
