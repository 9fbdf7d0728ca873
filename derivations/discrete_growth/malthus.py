"""Growth at a constant rate per head."""

from sympy import Eq, Expr, Function, Ne, Rational, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import Map

from ..works import BIOLOGISTS

P, P0, f, death = symbols("P P_0 f d", positive=True)
r, years = symbols("r s", real=True)
t = symbols("t", integer=True, nonnegative=True)
size = Function("P")


def births_and_deaths(birth_rate: Expr, death_rate: Expr) -> Map:
    return Map(P, P + birth_rate * P - death_rate * P)


@derivation(BIOLOGISTS.at("ch. 2, §1"))
def growth_rate(d: Derivation) -> None:
    """The growth rate per head is the birth rate less the death rate, and is at least -1."""
    d.model("F(P) = P + f P - d P", r"r = \frac{F(P) - P}{P}")
    model = births_and_deaths(f, death)
    d.assume(death <= 1)
    with d.answer():
        d.equal(model(P), (1 + f - death) * P, name="F(P)")
    d.inequality(model.per_capita, ">=", -1, name="r")
    d.erratum(
        model.per_capita,
        printed=f - model.per_capita,
        corrected=f - death,
        name="r",
        note="the words subtract the growth rate where the death rate is meant",
        quote=r"r = f - \fix{r}{d}",
        severity="loose",
        in_words=True,
    )


@derivation(BIOLOGISTS.at("ch. 2, §1"))
def geometric_orbit(d: Derivation) -> None:
    """The population changes geometrically, and the sign of r says which way."""
    d.model("F(P) = P + r P")
    model = Map.from_per_capita(P, r)
    d.assume(r > -1)
    with d.answer():
        d.solves(Eq(size(t + 1), model(size(t))), {size(t): (1 + r) ** t * P0}, initial={size(0): P0})
    with d.printed(
        "at r = 0 the population is constant",
        quote=r"r \fix{\geq}{>} 0 \implies \text{the population grows}",
        severity="loose",
    ):
        d.implies(r >= 0, model(P) > P, name=("", "F(P) > P"))
    with d.corrected():
        d.implies(r > 0, model(P) > P, name=("", "F(P) > P"))
    d.equivalent(Eq(model(P), P), Eq(r, 0), name="F(P) = P")
    d.equivalent(model(P) < P, r < 0, name="F(P) < P")


@derivation(BIOLOGISTS.at("ch. 2, §3"))
def exponential_model(d: Derivation) -> None:
    """With a constant rate per head, growth is proportional to the population."""
    d.model("F(P) = P + r P")
    model = Map.from_per_capita(P, r)
    d.assume(r >= -1)
    with d.answer():
        d.equal(model(P), (1 + r) * P, name="F(P)")
    with d.printed(
        "growth is said to be positive, though r may be as low as -1",
        quote=r"\Delta F(P) = r P > 0 \quad \text{for } r \fix{\geq -1}{> 0}",
        severity="loose",
        in_words=True,
    ):
        d.inequality(model.growth, ">", 0, name=r"\Delta F(P)")
    with d.corrected():
        d.equivalent(model.growth > 0, r > 0, name=r"\Delta F(P) > 0")


@derivation(BIOLOGISTS.at("ch. 2, Example 1.1"))
def village(d: Derivation) -> None:
    """A village of 800 has 10419 inhabitants a century later."""
    d.model("F(P) = P + 0.04 P - 0.014 P", "P_0 = 800")
    d.rounded(Rational(1, 70), "0.014", note="the death rate when a life lasts 70 years")
    model = births_and_deaths(Rational(4, 100), Rational("0.014"))
    d.equal(model.per_capita, 0.026, name="r")
    d.equal(model.iterate(3)(P0), Rational("1.026") ** 3 * P0, name="P_3")
    d.assume(Eq(t, 100))
    with d.answer():
        d.rounded(800 * model.growth_factor**t, "10419", name="P_{100}")


@derivation(BIOLOGISTS.at("ch. 2, Example 3.2"))
def fruit_flies(d: Derivation) -> None:
    """At 7% a day, 500 flies become millions of tonnes of flies in a year."""
    d.model("F(P) = P + 0.1 P - 0.03 P", "P_0 = 500")
    model = births_and_deaths(Rational("0.1"), Rational("0.03"))
    d.equal(model(100), 107, name="F(100)")
    d.equal(model.growth, 0.07 * P, name=r"\Delta F(P)")
    d.assume(Eq(t, 365))
    flies = 500 * model.growth_factor**t
    with d.answer():
        d.rounded(flies, "26549042298985", name="P_{365}")
    d.inequality(
        flies / 10_000,
        ">",
        2_654_900_000,
        name=r"\frac{P_{365}}{10000}",
        note="kilograms, at a tenth of a gram each",
    )


@derivation(BIOLOGISTS.at("ch. 2, Example 3.3"))
def carbon_dating(d: Derivation) -> None:
    """A sample with a quarter of its carbon 14 left is two half-lives old."""
    d.model("F(P) = P - 0.5 P", r"\text{a step is 5730 years}")
    model = births_and_deaths(0, Rational(1, 2))
    d.equal(model.per_capita, -0.5, name="r")
    with d.answer():
        d.equal(model.iterate(2)(P0), 0.25 * P0, name="P_2")
    d.solutions(
        Eq(model.growth_factor ** (years / 5730), Rational(1, 4)),
        years,
        [11460],
        name=r"(1 + r)^{s/5730} = \frac{1}{4}",
    )


@derivation(BIOLOGISTS.at("ch. 2, Example 7.8"))
def equilibria(d: Derivation) -> None:
    """Unless the population is constant, its only equilibrium is 0."""
    x, factor = symbols("P", nonnegative=True), symbols("lambda", positive=True)
    model = Map.from_per_capita(x, factor - 1)
    d.model(model)
    with d.assuming(Eq(factor, 1)):
        d.equal(model(x), x, name="F(P)", note="every size is an equilibrium")
    d.assume(Ne(factor, 1))
    with d.printed(
        "the text finds no equilibrium, but 0 is one",
        quote=r"\lambda \neq 1 \implies \text{no equilibrium}\fix{}{ \text{ but } 0}",
        severity="loose",
        in_words=True,
    ):
        d.inequality(model(x), "!=", x, name="F(P)")
    with d.corrected():
        d.solutions(Eq(model(x), x), x, [0], name="F(P) = P")
