"""Taking the same number from a population every year."""

from sympy import Eq, Ne, sqrt, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import Map

from ..works import BIOLOGISTS

P, H = symbols("P H", real=True)
r, K, alpha, factor = symbols("r K alpha lambda", positive=True)

logistic = Map.from_per_capita(P, r * (1 - P / K))
MSY = K * r / 4
harvested = Map(P, logistic(P) - alpha * MSY)
lower, upper = K / 2 * (1 - sqrt(1 - alpha)), K / 2 * (1 + sqrt(1 - alpha))


@derivation(BIOLOGISTS.at("ch. 2, Example 7.5"))
def maximum_sustainable_yield(d: Derivation) -> None:
    """A logistic stock can spare at most Kr/4 a year. A larger harvest depletes it from any size."""
    d.maximum(logistic.growth, P, at=K / 2, value=MSY)
    d.assume(alpha > 1)
    d.inequality(harvested.growth, "<=", (1 - alpha) * MSY, "<", 0)


@derivation(BIOLOGISTS.at("ch. 2, Example 7.5"))
def two_equilibria(d: Derivation) -> None:
    """Taking a share α of that yield leaves two equilibria, symmetric about K/2."""
    d.assume(alpha < 1)
    d.equal(harvested.growth, -r / K * P**2 + r * P - alpha * MSY)
    d.solutions(Eq(harvested.growth, 0), P, [lower, upper])
    d.inequality(0, "<=", lower, "<=", K / 2, "<=", upper, "<=", K)
    d.equal(upper - lower, K * sqrt(1 - alpha))


@derivation(BIOLOGISTS.at("ch. 2, Example 7.5"))
def stability(d: Derivation) -> None:
    """The lower equilibrium repels. The upper one attracts, for a wider range of r than without harvest."""
    slope = harvested.growth.diff(P)
    d.assume(alpha < 1)
    d.inequality(0, "<", slope.subs(P, lower), "<", r)
    d.inequality(-r, "<", slope.subs(P, upper), "<", 0)
    d.implies(r < 2, harvested.is_stable(upper))
    with d.printed("the harvest flattens the slope to -r√(1-α), so r > 2 is not enough"):
        d.implies(r > 2, harvested.is_unstable(upper))
    with d.corrected():
        d.equivalent(r * sqrt(1 - alpha) > 2, harvested.is_unstable(upper))


@derivation(BIOLOGISTS.at("ch. 2, Example 7.5"))
def safe_starting_sizes(d: Derivation) -> None:
    """To reach the upper equilibrium, a stock must never fall to the lower one."""
    d.assume(alpha < 1, r < 2)
    with d.printed("any start from P_1* up is said to recover, but a very large stock crashes below P_1*"):
        d.implies(P > lower, harvested(P) > lower)
    with d.corrected():
        d.equivalent((P > lower) & (P < upper + K / r), harvested(P) > lower)


@derivation(BIOLOGISTS.at("ch. 2, Example 7.8"))
def exponential_stock(d: Derivation) -> None:
    """An exponential stock balances a fixed harvest unstably, and fixed immigration stably."""
    model = Map(P, factor * P - H)
    with d.assuming(Eq(factor, 1), H > 0):
        d.inequality(model(P), "!=", P, note="no equilibrium")
    d.assume(Ne(factor, 1))
    rest = H / (factor - 1)
    d.solutions(Eq(model(P), P), P, [rest])
    d.implies((factor > 1) & (H > 0), (rest > 0) & model.is_unstable(rest))
    d.implies((factor < 1) & (H < 0), (rest > 0) & model.is_stable(rest))
