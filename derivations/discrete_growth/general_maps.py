"""What holds for every one-population model: its rates, its orbits and the test for stability."""

from sympy import Abs, Function, IndexedBase, Ne, Product, Sum, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import Map

from ..works import BIOLOGISTS

P, M, rest = symbols("P M P^*", positive=True)
p, r, slope = symbols("p r m", real=True)
t = symbols("t", integer=True, positive=True)
F, G = Function("F", real=True), Function("G", real=True)

# Any smooth map that has an equilibrium at P*.
resting = Map(P, rest + G(P) - G(rest))


@derivation(BIOLOGISTS.at("ch. 2, (2.1)"))
def rates(d: Derivation) -> None:
    """Growth, growth factor and rate per head determine one another."""
    d.model(r"\Delta F(P) = F(P) - P", r"R(P) = \frac{F(P)}{P}", "r(P) = R(P) - 1")
    model = Map(P, F(P))
    with d.answer():
        d.equal(model.growth, model.per_capita * P, name=(r"\Delta F(P)", "r(P) P"))
        d.equal(model.growth / P + 1, model.growth_factor, name=(r"\frac{\Delta F(P)}{P} + 1", "R(P)"))
    d.equivalent(
        model(P) >= 0,
        model.growth >= -P,
        model.growth_factor >= 0,
        model.per_capita >= -1,
        name=("", r"\Delta F(P) \geq -P", r"R(P) \geq 0", r"r(P) \geq -1"),
    )


@derivation(BIOLOGISTS.at("ch. 2, §2"))
def invariant_interval(d: Derivation) -> None:
    """A model must map some interval [0, M] into itself, so that its orbits stay there."""
    model = Map.from_per_capita(P, r)
    d.model(model)
    d.assume(r > -1, P <= M)
    with d.instance("an increasing linear map, whose image of [0, M] ends at F(M)"):
        with d.printed(
            "F([0, M]) ⊂ F([0, M]) is true of every map, and bounds nothing",
            quote=r"F([0, M]) \subset \fix{F([0, M])}{[0, M]}",
            severity="loose",
        ):
            d.implies(
                model(P) <= model(M), model.iterate(2)(P) <= M, name=(r"F(P) \leq F(M)", r"F(F(P)) \leq M")
            )
        with d.corrected("F([0, M]) ⊂ [0, M]"):
            d.implies(model(M) <= M, model.iterate(2)(P) <= M, name=(r"F(M) \leq M", r"F(F(P)) \leq M"))


@derivation(BIOLOGISTS.at("ch. 2, §2"))
def orbit_from_its_steps(d: Derivation) -> None:
    """A population is its start plus all its growth, or its start times all its growth factors."""
    size, j = IndexedBase("P", positive=True), symbols("j", integer=True, nonnegative=True)
    growth, factor = size[j + 1] - size[j], size[j + 1] / size[j]
    d.model({r"\Delta F(P_j)": growth, "R(P_j)": factor})
    d.assume(t >= 2)
    d.erratum(
        size[t],
        printed=Sum(growth, (j, 1, t - 1)) + size[0],
        corrected=Sum(growth, (j, 0, t - 1)) + size[0],
        note="the sum leaves out the first step, ΔF(P_0)",
        quote=r"P_t = \Delta F(P_{t-1}) + \dots + \Delta F(P_1) \fix{}{+ \Delta F(P_0)} + P_0",
        severity="error",
    )
    d.erratum(
        size[t],
        printed=Product(factor, (j, 1, t - 1)) * size[0],
        corrected=Product(factor, (j, 0, t - 1)) * size[0],
        note="the product leaves out the first step, R(P_0)",
        quote=r"P_t = R(P_{t-1}) \cdots R(P_1) \fix{}{R(P_0)} P_0",
        severity="error",
    )


@derivation(BIOLOGISTS.at("ch. 2, Theorem 7.2"))
def linearisation(d: Derivation) -> None:
    """Near an equilibrium, each step multiplies the deviation by F'(P*)."""
    d.model(resting, "T(P) = P^* + m (P - P^*)")
    with d.answer():
        d.approx(
            resting(rest + p),
            rest + resting.multiplier(rest) * p,
            p,
            order=1,
            name=("F(P^* + p)", "P^* + F'(P^*) p"),
        )
    tangent = Map(P, rest + slope * (P - rest))
    d.assume(Ne(p, 0))
    d.equivalent(
        Abs(tangent(rest + p) - rest) < Abs(p),
        Abs(slope) < 1,
        name="|T(P^* + p) - P^*| < |p|",
        note="the tangent map is stable",
    )
    d.equivalent(
        Abs(tangent(rest + p) - rest) > Abs(p),
        Abs(slope) > 1,
        name="|T(P^* + p) - P^*| > |p|",
        note="the tangent map is unstable",
    )


@derivation(BIOLOGISTS.at("ch. 2, Theorem 7.2"))
def neutral_multiplier(d: Derivation) -> None:
    """A multiplier of 1 decides nothing: of two such maps, one attracts and one repels."""
    attracting, repelling = (Map.from_growth(P, sign * (P - rest) ** 3) for sign in (-1, 1))
    d.model({"F_-(P)": attracting(P), "F_+(P)": repelling(P)})
    d.assume(Ne(p, 0), p > -1, p < 1)
    d.equal(attracting.multiplier(rest), 1, name="F_-'(P^*)")
    with d.answer():
        d.inequality(Abs(attracting(rest + p) - rest), "<", Abs(p), name="|F_-(P^* + p) - P^*|")
    d.equal(repelling.multiplier(rest), 1, name="F_+'(P^*)")
    with d.answer():
        d.inequality(Abs(repelling(rest + p) - rest), ">", Abs(p), name="|F_+(P^* + p) - P^*|")


@derivation(BIOLOGISTS.at("ch. 2, Theorem 7.3"))
def stability_from_growth(d: Derivation) -> None:
    """An equilibrium is stable when the slope of the growth function lies between -2 and 0."""
    d.model(resting, r"m = (\Delta F)'(P^*)")
    growth_slope = resting.growth.diff(P).subs(P, rest)
    d.approx(
        resting.growth.subs(P, rest + p),
        growth_slope * p,
        p,
        order=1,
        name=(r"\Delta F(P^* + p)", r"(\Delta F)'(P^*) p"),
    )
    tangent = Map.from_growth(P, slope * (P - rest))
    with d.answer():
        d.equivalent(tangent.is_stable(rest), (slope > -2) & (slope < 0), name=r"P^* \text{ is stable}")
    d.equivalent(tangent.is_unstable(rest), (slope < -2) | (slope > 0), name=r"P^* \text{ is unstable}")
    d.assume(Ne(p, 0))
    d.equivalent(
        (tangent(rest + p) - rest) * p < 0,
        slope < -1,
        name="(F(P^* + p) - P^*) p < 0",
        note="the orbit changes side at each step",
    )
