"""The chance that a Galton-Watson process dies out."""

from sympy import And, Eq, Function, Min, Ne, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.branching import GaltonWatson
from stepcheck.theory.distributions import Discrete, Finite

from ..works import LESLIE

s, q, p_0, p_3 = symbols("s q p_0 p_3", nonnegative=True)
mu, p_2 = symbols("mu p_2", positive=True)
k, n = symbols("k n", integer=True, nonnegative=True)

SPLITTING = GaltonWatson(s, Finite(k, {0: p_0, 1: 1 - p_0 - p_2, 2: p_2}).pgf(s))
UP_TO_TWO = "at most two offspring"


@derivation(LESLIE.at("Stelling 3.8 proof"))
def shape_of_the_generating_function(d: Derivation) -> None:
    """G rises and is convex, from the chance of no offspring at s = 0 to 1 at s = 1, where its slope is μ."""
    law = Finite(k, {0: p_0, 1: 1 - p_0 - p_2 - p_3, 2: p_2, 3: p_3})
    G = law.pgf(s)
    with d.instance("at most three offspring"), d.assuming(p_0 + p_2 + p_3 <= 1):
        d.inequality(G.diff(s), ">=", 0, note="it rises")
        d.inequality(G.diff(s, 2), ">", 0, note="it is strictly convex if two offspring are possible")
        d.equal(G.diff(s).subs(s, 1), law.expectation(k), note="its slope at 1")
    G, mean = SPLITTING.offspring.pgf, SPLITTING.offspring.mean
    d.assume(p_0 + p_2 <= 1)
    with d.instance(UP_TO_TWO):
        with d.printed("G(0) is Pr(Z_n = 0) for n = 1 only; here n = 2"):
            d.equal(SPLITTING.extinct_by(2), G.subs(s, 0))
        with d.corrected("Pr(Z_n = 0) = G_n(0)"):
            d.equal(SPLITTING.extinct_by(2), G.subs(s, G.subs(s, 0)))
        d.assume(mean > 1)
        with d.printed("for μ > 1, G(s) lies above the line y = s beyond s = 1, and below it just before"):
            d.implies(s > 1, G < s)
        with d.corrected():
            d.implies(s > 1, G > s)
            d.implies(And(p_0 / p_2 < s, s < 1), G < s)


@derivation(LESLIE.at("Stelling 3.8 proof"))
def least_fixed_point(d: Derivation) -> None:
    """The chances of extinction by generation n rise to the least fixed point of G."""
    G = SPLITTING.offspring.pgf
    with d.instance(UP_TO_TWO), d.assuming(p_0 + p_2 <= 1):
        d.solutions(Eq(G, s), s, [1, p_0 / p_2], note="the fixed points")
        d.implies(And(s <= q, Eq(G.subs(s, q), q)), G <= q, note="an iterate never passes a fixed point")
        d.implies(s < Min(1, p_0 / p_2), G > s, note="and rises while it is below the least")
    geometric, gamma = Discrete(k, mu**k / (1 + mu) ** (k + 1)), Function("gamma")
    G, by_generation = 1 / (1 + mu - mu * s), (mu**n - 1) / (mu ** (n + 1) - 1)
    with d.instance("geometric offspring with the mean μ"), d.assuming(s <= 1, Ne(mu, 1)):
        d.equal(geometric.pgf(s), G)
        d.solves(Eq(gamma(n + 1), G.subs(s, gamma(n))), {gamma(n): by_generation}, initial={gamma(0): 0})
        with d.assuming(mu > 1):
            d.limit(by_generation, n, oo, 1 / mu, note="supercritical")
            d.solutions(Eq(G, s), s, [1 / mu, 1])
        with d.assuming(mu < 1):
            d.limit(by_generation, n, oo, 1, note="subcritical")
            d.solutions(Eq(G, s), s, [1])


@derivation(LESLIE.at("Stelling 3.8"))
def ultimate_extinction(d: Derivation) -> None:
    """Extinction is certain if μ ≤ 1, unless everyone has exactly one child, and is not certain if μ > 1."""
    G, mean = SPLITTING.offspring.pgf, SPLITTING.offspring.mean
    with d.instance(UP_TO_TWO), d.assuming(p_0 + p_2 <= 1):
        d.implies(And(mean <= 1, s < 1), G > s, note="with μ ≤ 1 there is no fixed point below 1")
        d.equivalent(mean > 1, p_0 / p_2 < 1, note="with μ > 1 there is one")
    with d.instance("exactly one child"):
        d.equal(GaltonWatson(s, s).extinction_probability, 0, note="the critical exception")
    with d.instance("no child at the chance 1/4, and else two"):
        d.inequality(0, "<", GaltonWatson(s, (1 + 3 * s**2) / 4).extinction_probability, "<", 1)
    gamma, fertile = symbols("gamma", real=True), GaltonWatson(s, (s + s**2) / 2)
    with (
        d.instance("one child or two, at equal chances"),
        d.assuming(Eq(gamma, fertile.extinction_probability)),
    ):
        with d.printed("γ > 0 needs p₀ > 0: with one child or two, μ > 1 and the line never dies out"):
            d.inequality(0, "<", gamma)
        with d.corrected():
            d.inequality(0, "<=", gamma, "<", 1)
    d.unchecked(
        "The theorem holds for every offspring distribution.",
        reason="a statement about all distributions, which the text argues from three graphs",
    )
