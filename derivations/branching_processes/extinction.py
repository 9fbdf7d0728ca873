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
    d.model(SPLITTING, r"\mu = G'(1)")
    law = Finite(k, {0: p_0, 1: 1 - p_0 - p_2 - p_3, 2: p_2, 3: p_3})
    G = law.pgf(s)
    with d.instance("at most three offspring"), d.assuming(p_0 + p_2 + p_3 <= 1):
        with d.answer():
            d.inequality(G.diff(s), ">=", 0, name="G'(s)", note="it rises")
            d.inequality(
                G.diff(s, 2),
                ">",
                0,
                name="G''(s)",
                note="it is strictly convex if two offspring are possible",
            )
        d.equal(
            G.diff(s).subs(s, 1),
            law.expectation(k),
            name=("G'(1)", r"\operatorname{E}[Y]"),
            note="its slope at 1",
        )
    G, mean = SPLITTING.offspring.pgf, SPLITTING.offspring.mean
    d.assume(p_0 + p_2 <= 1)
    with d.instance(UP_TO_TWO):
        with d.printed(
            "G(0) is Pr(Z_n = 0) for n = 1 only; here n = 2",
            quote=r"G\fix{}{_n}(0) = \mathbb{P}(Z_n = 0)",
            severity="slip",
        ):
            d.equal(SPLITTING.extinct_by(2), G.subs(s, 0), name=(r"\Pr(Z_2 = 0)", "G(0)"))
        with d.corrected("Pr(Z_n = 0) = G_n(0)"):
            d.equal(SPLITTING.extinct_by(2), G.subs(s, G.subs(s, 0)), name=(r"\Pr(Z_2 = 0)", "G(G(0))"))
        d.assume(mean > 1)
        with d.printed(
            "for μ > 1, G(s) lies above the line y = s beyond s = 1, and below it just before",
            quote=r"\mu > 1, \; s > 1 \implies G(s) \fix{<}{>} s",
            severity="slip",
            in_words=True,
        ):
            d.implies(s > 1, G < s, name=("", "G(s) < s"))
        with d.corrected():
            d.implies(s > 1, G > s, name=("", "G(s) > s"))
            d.implies(And(p_0 / p_2 < s, s < 1), G < s, name=("", "G(s) < s"))


@derivation(LESLIE.at("Stelling 3.8 proof"))
def least_fixed_point(d: Derivation) -> None:
    """The chances of extinction by generation n rise to the least fixed point of G."""
    d.model(SPLITTING, r"\gamma(n) = \Pr(Z_n = 0)")
    G = SPLITTING.offspring.pgf
    with d.instance(UP_TO_TWO), d.assuming(p_0 + p_2 <= 1):
        with d.answer():
            d.solutions(Eq(G, s), s, [1, p_0 / p_2], name="G(s) = s", note="the fixed points")
        d.implies(
            And(s <= q, Eq(G.subs(s, q), q)),
            G <= q,
            name=(r"s \leq q = G(q)", r"G(s) \leq q"),
            note="an iterate never passes a fixed point",
        )
        d.implies(
            s < Min(1, p_0 / p_2), G > s, name=("", "G(s) > s"), note="and rises while it is below the least"
        )
    geometric, gamma = Discrete(k, mu**k / (1 + mu) ** (k + 1)), Function("gamma")
    G, by_generation = 1 / (1 + mu - mu * s), (mu**n - 1) / (mu ** (n + 1) - 1)
    with d.instance("geometric offspring with the mean μ"), d.assuming(s <= 1, Ne(mu, 1)):
        d.equal(geometric.pgf(s), G, name="G(s)")
        d.solves(Eq(gamma(n + 1), G.subs(s, gamma(n))), {gamma(n): by_generation}, initial={gamma(0): 0})
        with d.assuming(mu > 1):
            d.limit(by_generation, n, oo, 1 / mu, name=r"\gamma(n)", note="supercritical")
            d.solutions(Eq(G, s), s, [1 / mu, 1], name="G(s) = s")
        with d.assuming(mu < 1):
            d.limit(by_generation, n, oo, 1, name=r"\gamma(n)", note="subcritical")
            d.solutions(Eq(G, s), s, [1], name="G(s) = s")


@derivation(LESLIE.at("Stelling 3.8"))
def ultimate_extinction(d: Derivation) -> None:
    """Extinction is certain if μ ≤ 1, unless everyone has exactly one child, and is not certain if μ > 1."""
    d.model(SPLITTING, r"\mu = G'(1)", r"\gamma = \lim_{n \to \infty} \Pr(Z_n = 0)")
    G, mean = SPLITTING.offspring.pgf, SPLITTING.offspring.mean
    with d.instance(UP_TO_TWO), d.assuming(p_0 + p_2 <= 1), d.answer():
        d.implies(
            And(mean <= 1, s < 1),
            G > s,
            name=(r"\mu \leq 1 \wedge s < 1", "G(s) > s"),
            note="with μ ≤ 1 there is no fixed point below 1",
        )
        d.equivalent(mean > 1, p_0 / p_2 < 1, name=r"\mu > 1", note="with μ > 1 there is one")
    with d.instance("exactly one child"):
        d.equal(GaltonWatson(s, s).extinction_probability, 0, name=r"\gamma", note="the critical exception")
    with d.instance("no child at the chance 1/4, and else two"):
        d.inequality(
            0, "<", GaltonWatson(s, (1 + 3 * s**2) / 4).extinction_probability, "<", 1, name=("", r"\gamma")
        )
    gamma, fertile = symbols("gamma", real=True), GaltonWatson(s, (s + s**2) / 2)
    with (
        d.instance("one child or two, at equal chances"),
        d.assuming(Eq(gamma, fertile.extinction_probability)),
    ):
        with d.printed(
            "γ > 0 needs p₀ > 0: with one child or two, μ > 1 and the line never dies out",
            quote=r"\mu > 1: \quad 0 \fix{<}{\leq} \gamma < 1",
            severity="loose",
        ):
            d.inequality(0, "<", gamma)
        with d.corrected():
            d.inequality(0, "<=", gamma, "<", 1)
    d.unchecked(
        "The theorem holds for every offspring distribution.",
        reason="a statement about all distributions, which the text argues from three graphs",
    )
