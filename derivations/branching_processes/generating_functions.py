"""Probability generating functions, and the mean and variance of a Galton-Watson process."""

from itertools import product
from math import prod

from sympy import Abs, Eq, Function, Matrix, Ne, Rational, Sum, exp, ff, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.branching import Count, GaltonWatson
from stepcheck.theory.distributions import Finite, binomial, poisson
from stepcheck.theory.moments import Joint, TwoMoments

from ..topics import VARIANCES
from ..works import LESLIE

s, Z, Z_next = symbols("s Z Z_next", real=True)
mu, sigma, p, a, c = symbols("mu sigma p a c", positive=True)
k, n = symbols("k n", integer=True, nonnegative=True)
M, V = Function("M"), Function("V")

CELLS = Finite(k, {0: Rational(1, 6), 1: Rational(2, 3), 2: Rational(1, 6)})
# Given Z, the next generation is a sum of Z independent families.
STEP = Joint(TwoMoments({Z: M(n)}, V(n)), TwoMoments({Z_next: mu * Z}, sigma**2 * Z))


def up_to_two(name: str) -> Finite:
    """The general law on 0, 1 and 2."""
    one, two = symbols(f"{name}_1:3", positive=True)
    return Finite(k, {0: 1 - one - two, 1: one, 2: two})


@derivation(LESLIE.at("Definitie 3.3"))
def probabilities_and_moments(d: Derivation) -> None:
    """A generating function's derivatives give the probabilities at 0, and the factorial moments at 1."""
    law, count = poisson(k, mu), Count(s, exp(mu * (s - 1)))
    d.model(law, r"G(s) = \operatorname{E}[s^k]")
    with d.instance("the Poisson distribution"):
        d.equal(law.pgf(s), count.pgf, name=("G(s)", r"e^{\mu (s - 1)}"))
        with d.answer():
            d.equal(
                count.probability(3),
                law.mass.subs(k, 3),
                name=(r"\frac{G'''(0)}{3!}", r"\Pr(k = 3)"),
                note="a probability",
            )
            d.equal(count.mean, law.expectation(k), name=("G'(1)", r"\operatorname{E}[k]"), note="the mean")
        d.equal(
            count.factorial_moment(3),
            law.expectation(ff(k, 3)),
            name=("G'''(1)", r"\operatorname{E}[k (k - 1) (k - 2)]"),
            note="a factorial moment",
        )
    with d.assuming(Abs(s) <= 1):
        d.inequality(Abs(s) ** k * p, "<=", p, note="on [-1, 1] no term exceeds its probability")


@derivation(LESLIE.at("Stelling 3.4"))
def independent_sum(d: Derivation) -> None:
    """The generating function of a sum of independent variables is the product of theirs."""
    d.model(r"G_X(s) = \operatorname{E}[s^X]", r"X, Y, Z \text{ independent}")
    laws = [up_to_two(name) for name in "pqr"]
    outcomes = product(*(law.masses.items() for law in laws))
    summed = sum(prod(mass for _, mass in each) * s ** sum(x for x, _ in each) for each in outcomes)
    with d.instance("three variables with the values 0, 1 and 2"), d.answer():
        d.equal(summed, prod(law.pgf(s) for law in laws), name=("G_{X+Y+Z}(s)", "G_X(s) G_Y(s) G_Z(s)"))
    with d.instance("two Poisson variables"):
        convolution = Sum(poisson(k, a).mass * poisson(k, c).mass.subs(k, n - k), (k, 0, n))
        d.equal(convolution, poisson(n, a + c).mass, name=r"\Pr(X + Y = n)", note="their sum is Poisson")
        d.equal(
            poisson(n, a + c).pgf(s),
            poisson(k, a).pgf(s) * poisson(k, c).pgf(s),
            name=("G_{X+Y}(s)", "G_X(s) G_Y(s)"),
        )


@derivation(LESLIE.at("Stelling 3.5"))
def iterated_generating_function(d: Derivation) -> None:
    """The generating function of generation n is that of the offspring, applied n times."""
    law = up_to_two("p")
    process = GaltonWatson(s, law.pgf(s))
    d.model(process, r"G_n(s) = \operatorname{E}[s^{Z_n}]")
    # Every family tree of two generations: the ancestor's children, and a family for each of them.
    trees = sum(
        first * prod(law.masses[size] for size in families) * s ** sum(families)
        for children, first in law.masses.items()
        for families in product(law.masses, repeat=children)
    )
    with d.instance("at most two offspring"):
        with d.answer():
            d.equal(
                trees,
                process.generation(2).pgf,
                name=("G_2(s)", "G(G(s))"),
                note="two generations, tree by tree",
            )
        d.equal(
            process.generation(3).pgf,
            law.pgf(trees),
            name=("G_2(G(s))", "G(G_2(s))"),
            note="the order of composition is free",
        )
    with d.instance("a Poisson number of parents, with one child or none"), d.assuming(p < 1):
        d.equal(
            Joint(poisson(n, mu), binomial(k, n, p)).expectation(s**k),
            poisson(n, mu).pgf(1 - p + p * s),
            name=(r"\operatorname{E}[s^k]", "G_n(G_Y(s))"),
        )


@derivation(LESLIE.at("Stelling 3.6"))
def mean_of_a_generation(d: Derivation) -> None:
    """Generation n has the mean μ^n, by induction."""
    d.model(r"\operatorname{E}[Z_{n+1} \mid Z_n] = \mu Z_n", r"M(n) = \operatorname{E}[Z_n]")
    with d.answer():
        d.solves(Eq(M(n + 1), STEP.expectation(Z_next)), {M(n): mu**n}, initial={M(0): 1})
    for condition, fate, word in ((mu > 1, oo, "supercritical"), (mu < 1, 0, "subcritical")):
        with d.assuming(condition):
            d.limit(mu**n, n, oo, fate, note=word)
    with d.instance("Poisson offspring, generation 3"):
        d.equal(
            GaltonWatson(s, exp(mu * (s - 1))).generation(3).mean,
            mu**3,
            name=r"\operatorname{E}[Z_3]",
            note="from G₃",
        )


@derivation(LESLIE.at("Stelling 3.7"), topic=VARIANCES)
def variance_of_a_generation(d: Derivation) -> None:
    """The variance of generation n, by induction on the law of total variance."""
    d.model(
        r"\operatorname{E}[Z_{n+1} \mid Z_n] = \mu Z_n",
        r"\operatorname{Var}(Z_{n+1} \mid Z_n) = \sigma^2 Z_n",
        r"M(n) = \operatorname{E}[Z_n]",
        r"V(n) = \operatorname{Var}(Z_n)",
    )
    recurrence = Eq(V(n + 1), sum(STEP.variance_parts(Z_next)))
    variance = sigma**2 * mu ** (n - 1) * (1 - mu**n) / (1 - mu)
    with d.assuming(Ne(mu, 1)):
        with d.answer():
            d.solves(recurrence, {M(n): mu**n, V(n): variance}, initial={V(0): 0})
        with d.instance("Poisson offspring, generation 3"):
            third = GaltonWatson(s, exp(mu * (s - 1))).generation(3)
            d.equal(
                third.variance,
                variance.subs({n: 3, sigma**2: mu}),
                name=r"\operatorname{Var}(Z_3)",
                note="from G₃",
            )
    d.solves(recurrence.subs(mu, 1), {M(n): 1, V(n): sigma**2 * n}, initial={V(0): 0}, note="μ = 1")
    d.limit(variance, mu, 1, sigma**2 * n, note="the two cases meet")


@derivation(LESLIE.at("Voorbeeld 3.2"))
def dividing_cells(d: Derivation) -> None:
    """Cells with 0, 1 or 2 offspring, at the chances 1/6, 2/3 and 1/6, form a critical process."""
    d.model(CELLS)
    process, numbers = GaltonWatson(s, CELLS.pgf(s)), range(1, 5)
    generations = [process.generation(number) for number in numbers]
    d.equal(CELLS.total, 1, name=r"\sum_k \Pr(k)", note="the chances add up to 1")
    with d.answer():
        d.equal(
            Matrix([each.mean for each in generations]),
            Matrix([1, 1, 1, 1]),
            name=r"(\operatorname{E}[Z_1], \dots, \operatorname{E}[Z_4])",
            note="means, generations 1-4",
        )
    d.equal(
        Matrix([each.variance for each in generations]),
        CELLS.variance(k) * Matrix(numbers),
        name=r"(\operatorname{Var}(Z_1), \dots, \operatorname{Var}(Z_4))",
        note="their variances are σ² n",
    )
    with d.answer():
        d.solutions(Eq(CELLS.pgf(s), s), s, [1], name="G(s) = s", note="extinction is certain")
