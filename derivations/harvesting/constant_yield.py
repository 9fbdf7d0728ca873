"""Taking the same number from a population every year."""

from sympy import Eq, Ne, sqrt, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import Map

from ..topics import HARVEST_OPTIMA
from ..works import BIOLOGISTS

P, H = symbols("P H", real=True)
r, K, alpha, factor = symbols("r K alpha lambda", positive=True)

logistic = Map.from_per_capita(P, r * (1 - P / K))
MSY = K * r / 4
harvested = Map(P, logistic(P) - alpha * MSY)
lower, upper = K / 2 * (1 - sqrt(1 - alpha)), K / 2 * (1 + sqrt(1 - alpha))


@derivation(BIOLOGISTS.at("ch. 2, Example 7.5"), topic=HARVEST_OPTIMA)
def maximum_sustainable_yield(d: Derivation) -> None:
    """A logistic stock can spare at most Kr/4 a year. A larger harvest depletes it from any size."""
    d.model({r"\Delta F(P)": logistic.growth}, r"\Delta G(P) = \Delta F(P) - \alpha K r/4")
    with d.answer():
        d.maximum(logistic.growth, P, at=K / 2, value=MSY, name=r"\Delta F(P)")
    d.assume(alpha > 1)
    d.inequality(harvested.growth, "<=", (1 - alpha) * MSY, "<", 0, name=r"\Delta G(P)")


@derivation(BIOLOGISTS.at("ch. 2, Example 7.5"), topic=HARVEST_OPTIMA)
def two_equilibria(d: Derivation) -> None:
    """Taking a share α of that yield leaves two equilibria, symmetric about K/2."""
    d.model(r"\Delta G(P) = r P (1 - P/K) - \alpha K r/4", {"P_1^*": lower, "P_2^*": upper})
    d.assume(alpha < 1)
    d.equal(harvested.growth, -r / K * P**2 + r * P - alpha * MSY, name=r"\Delta G(P)")
    with d.answer():
        d.solutions(Eq(harvested.growth, 0), P, [lower, upper], name=r"\Delta G(P) = 0")
    d.inequality(0, "<=", lower, "<=", K / 2, "<=", upper, "<=", K)
    d.equal(upper - lower, K * sqrt(1 - alpha))


@derivation(BIOLOGISTS.at("ch. 2, Example 7.5"), topic=HARVEST_OPTIMA)
def stability(d: Derivation) -> None:
    """The lower equilibrium repels. The upper one attracts, for a wider range of r than without harvest."""
    d.model(r"\Delta G(P) = r P (1 - P/K) - \alpha K r/4", {"P_1^*": lower, "P_2^*": upper})
    slope = harvested.growth.diff(P)
    d.assume(alpha < 1)
    d.inequality(0, "<", slope.subs(P, lower), "<", r, name=("", r"(\Delta G)'(P_1^*)"))
    d.inequality(-r, "<", slope.subs(P, upper), "<", 0, name=("", r"(\Delta G)'(P_2^*)"))
    with d.answer():
        d.implies(r < 2, harvested.is_stable(upper), name=("", r"P_2^* \text{ is stable}"))
    with d.printed(
        "the harvest flattens the slope to -r√(1-α), so r > 2 is not enough",
        quote=r"P_2^* \text{ is unstable when } r \fix{}{\sqrt{1 - \alpha}} > 2",
        severity="error",
        in_words=True,
    ):
        d.implies(r > 2, harvested.is_unstable(upper), name=("", r"P_2^* \text{ is unstable}"))
    with d.corrected():
        d.equivalent(
            r * sqrt(1 - alpha) > 2, harvested.is_unstable(upper), name=("", r"P_2^* \text{ is unstable}")
        )


@derivation(BIOLOGISTS.at("ch. 2, Example 7.5"), topic=HARVEST_OPTIMA)
def safe_starting_sizes(d: Derivation) -> None:
    """To reach the upper equilibrium, a stock must never fall to the lower one."""
    d.model(r"G(P) = P + r P (1 - P/K) - \alpha K r/4", {"P_1^*": lower, "P_2^*": upper})
    d.assume(alpha < 1, r < 2)
    with d.printed(
        "any start from P_1* up is said to recover, but a very large stock crashes below P_1*",
        quote=r"\text{the stock stays above } P_1^* \text{ if } P_1^* < P\fix{}{ < P_2^* + K/r}",
        severity="error",
        in_words=True,
    ):
        d.implies(P > lower, harvested(P) > lower, name=("", "G(P) > P_1^*"))
    with d.corrected():
        d.equivalent((P > lower) & (P < upper + K / r), harvested(P) > lower, name=("", "G(P) > P_1^*"))


@derivation(BIOLOGISTS.at("ch. 2, Example 7.8"), topic=HARVEST_OPTIMA)
def exponential_stock(d: Derivation) -> None:
    """An exponential stock balances a fixed harvest unstably, and fixed immigration stably."""
    model = Map(P, factor * P - H)
    with d.assuming(Eq(factor, 1), H > 0):
        d.inequality(model(P), "!=", P, name="F(P)", note="no equilibrium")
    d.assume(Ne(factor, 1))
    rest = H / (factor - 1)
    d.model(model, {"P^*": rest})
    with d.answer():
        d.solutions(Eq(model(P), P), P, [rest], name="F(P) = P")
    d.implies(
        (factor > 1) & (H > 0),
        (rest > 0) & model.is_unstable(rest),
        name=("", r"P^* \text{ is positive and unstable}"),
    )
    d.implies(
        (factor < 1) & (H < 0),
        (rest > 0) & model.is_stable(rest),
        name=("", r"P^* \text{ is positive and stable}"),
    )
