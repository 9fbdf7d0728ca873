"""The logistic map: its shape, equilibria and cycles, and two models built on it."""

from sympy import Abs, Eq, Expr, Matrix, Ne, Rational, oo, roots, sqrt, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import Map

from ..works import BIOLOGISTS

P = symbols("P", nonnegative=True)
r, K, s, c, e = symbols("r K s c e", positive=True)


def logistic(rate: Expr = r, capacity: Expr = K) -> Map:
    return Map.from_per_capita(P, rate * (1 - P / capacity))


@derivation(BIOLOGISTS.at("ch. 2, (4.1)"))
def two_parabolas(d: Derivation) -> None:
    """A rate per head that falls linearly makes both the growth and the map parabolas."""
    d.model("F(P) = P + r (1 - P/K) P")
    model = logistic()
    with d.answer():
        d.equal(model.growth, -r / K * P**2 + r * P, name=r"\Delta F(P)")
        d.equal(model(P), -r / K * P**2 + (1 + r) * P, name="F(P)")
    d.maximum(model.growth, P, at=K / 2, value=K * r / 4, name=r"\Delta F(P)")
    d.maximum(model(P), P, at=K * (1 + r) / (2 * r), value=K * (1 + r) ** 2 / (4 * r), name="F(P)")
    d.solutions(Eq(model(P), 0), P, [0, K * (1 + r) / r], name="F(P) = 0")


@derivation(BIOLOGISTS.at("ch. 2, §4"))
def carrying_capacity(d: Derivation) -> None:
    """The population grows below K, shrinks above it, and turns negative from far above it."""
    d.model("F(P) = P + r (1 - P/K) P")
    model = logistic()
    with d.answer():
        d.equivalent(model.growth > 0, (P > 0) & (P < K), name=r"\Delta F(P) > 0")
    d.equivalent(model.growth < 0, P > K, name=r"\Delta F(P) < 0")
    with d.answer():
        d.equivalent(model(P) < 0, P > K * (1 + 1 / r), name="F(P) < 0")
    d.limit(model(P), K, oo, (1 + r) * P, name="F(P)", note="without a capacity, growth is exponential")


@derivation(BIOLOGISTS.at("ch. 2, Example 7.4"))
def equilibria(d: Derivation) -> None:
    """Extinction is unstable, and the carrying capacity is stable when r < 2."""
    d.model("F(P) = P + r (1 - P/K) P")
    model = logistic()
    slope = model.growth.diff(P)
    with d.answer():
        d.solutions(Eq(model.growth, 0), P, [0, K], name=r"\Delta F(P) = 0")
    d.equal(slope, r * (1 - 2 * P / K), name=r"(\Delta F)'(P)")
    d.equal(slope.subs(P, 0), r, name=r"(\Delta F)'(0)")
    d.equal(slope.subs(P, K), -r, name=r"(\Delta F)'(K)")
    d.inequality(model.multiplier(0), ">", 1, name="F'(0)")
    with d.answer():
        d.equivalent(model.is_stable(K), r < 2, name=r"K \text{ is stable}")
    d.equivalent(model.is_unstable(K), r > 2, name=r"K \text{ is unstable}")


@derivation(BIOLOGISTS.at("ch. 2, §7.9"))
def two_cycle(d: Derivation) -> None:
    """Past r = 2 there is a 2-cycle, which is stable until r = √6.

    The text defines cycles and their stability; this applies its definitions to the logistic map.
    """
    model = logistic()
    first, second = roots(model.cycle_polynomial(2), P)
    d.model("F(P) = P + r (1 - P/K) P", {"P_1": first, "P_2": second})
    d.assume(r > 2)
    d.equal(model(first), second, name="F(P_1)")
    d.erratum(
        model(second),
        printed=model(first),
        corrected=first,
        name="F(P_2)",
        note="a cycle closes with F(P_m) = P_1",
        quote=r"F(P_m) = \fix{F(P_1)}{P_1}",
        severity="slip",
    )
    d.equal(Abs(second - first), K * sqrt(r**2 - 4) / r)
    d.equal(
        model.iterate(2).multiplier(first),
        model.multiplier(first, second),
        5 - r**2,
        name=("(F^2)'(P_1)", "F'(P_1) F'(P_2)"),
    )
    with d.answer():
        d.equivalent(model.is_stable(first, second), r < sqrt(6), name=r"\text{the cycle is stable}")


@derivation(BIOLOGISTS.at("ch. 2, Exercise 7.10"))
def orbit_ends_in_a_two_cycle(d: Derivation) -> None:
    """With r = 2.1 and K = 100, the orbit from 5 settles into a stable 2-cycle."""
    model = logistic(Rational("2.1"), 100)
    d.model(model, "F(P_1) = P_2", "F(P_2) = P_1")
    cycle = sorted(roots(model.cycle_polynomial(2), P))
    with d.answer():
        d.inequality(-1, "<", model.multiplier(*cycle), "<", 1, name=("", "F'(P_1) F'(P_2)"))
    with d.instance("years 99 and 100, simulated to 15 digits"):
        late = sorted(model.orbit(5, 100, digits=15)[-2:])
        d.rounded(
            Matrix(late) - Matrix(cycle), ["0.000000", "0.000000"], name=r"\text{the late orbit} - (P_1, P_2)"
        )


@derivation(BIOLOGISTS.at("ch. 2, Exercise 7.10"))
def stable_three_cycle(d: Derivation) -> None:
    """There can be a stable 3-cycle: at r = 2.83, three steps contract an interval into itself."""
    model, low, high = logistic(Rational("2.83"), 100), 68, Rational("68.6")
    d.model(model)
    d.assume(low <= P, P <= high)
    with d.answer():
        d.inequality(low, "<", model.iterate(3)(P), "<", high, name=("", "F^3(P)"))
    d.inequality(-1, "<", model.multiplier(*model.orbit(P, 2)), "<", 1, name=("", "(F^3)'(P)"))
    d.holds(Ne(model(P), P), name="F(P)", note="the point that returns is not an equilibrium")


@derivation(BIOLOGISTS.at("ch. 2, Theorem 7.12"))
def chaos(d: Derivation) -> None:
    """The onset of chaos, and Sharkovskii's ordering of the periods."""
    d.model("F(P) = P + r (1 - P/K) P")
    d.unchecked(
        "The logistic map is chaotic once r exceeds about 2.57.",
        reason="the figure is the limit of infinitely many bifurcations, and has no formula to check",
    )
    d.unchecked(
        "A continuous map with a cycle of one period has cycles of all later periods in Sharkovskii's order.",
        reason="a theorem about all continuous maps, which the text quotes without proof",
    )


@derivation(BIOLOGISTS.at("ch. 2, Example 7.7"))
def levins(d: Derivation) -> None:
    """Levins' model of occupied ponds is logistic, and leaves e/c ponds empty."""
    d.model(r"\Delta F(P) = -e P + c P (K - P)", r"\Delta F(P^*) = 0")
    model = Map.from_growth(P, -e * P + c * P * (K - P))
    _, occupied = model.equilibria()
    d.equal(model.growth, (c * K - e) * P - c * P**2, name=r"\Delta F(P)")
    with d.answer():
        d.equal(K - occupied, e / c, name="K - P^*")
        d.equivalent(occupied > 0, e < K * c, name="P^* > 0")
    d.assume(e < K * c)
    d.equal(model(P), logistic(c * K - e, occupied)(P), name=("F(P)", "P + (c K - e) (1 - P/P^*) P"))


@derivation(BIOLOGISTS.at("ch. 2, Example 7.11"))
def predation(d: Derivation) -> None:
    """Predators ignore rare prey, take at most s, and take half of that at 70% of capacity."""
    threshold = Rational("0.7") * K
    eaten = s * P**2 / (threshold**2 + P**2)
    d.model({"E(P)": eaten})
    d.limit(eaten / P, P, 0, 0)
    with d.answer():
        d.limit(eaten, P, oo, s)
    d.inequality(eaten, "<", s)
    with d.answer():
        d.solutions(Eq(eaten, s / 2), P, [threshold])
