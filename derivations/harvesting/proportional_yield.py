"""Taking the same share of a logistic population every year."""

from sympy import Eq, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import Map

from ..topics import HARVEST_OPTIMA
from ..works import BIOLOGISTS

P = symbols("P", nonnegative=True)
r, K, s = symbols("r K s", positive=True)

harvested = Map.from_growth(P, r * P * (1 - P / K) - s * P)


@derivation(BIOLOGISTS.at("ch. 2, Example 7.6"), topic=HARVEST_OPTIMA)
def still_logistic(d: Derivation) -> None:
    """The harvested stock is logistic, with rate r - s and capacity K(1 - s/r)."""
    d.model(r"\Delta F(P) = r P (1 - P/K) - s P")
    capacity = K * (1 - s / r)
    d.assume(s < r)
    with d.answer():
        d.equal(
            harvested.growth,
            (r - s) * P - r / K * P**2,
            (r - s) * P * (1 - P / capacity),
            name=r"\Delta F(P)",
        )
    d.solutions(Eq(harvested.growth, 0), P, [0, capacity], name=r"\Delta F(P) = 0")
    d.inequality(harvested.multiplier(0), ">", 1, name="F'(0)")
    d.equivalent(harvested.is_stable(capacity), r < 2 + s, name=r"K (1 - s/r) \text{ is stable}")


@derivation(BIOLOGISTS.at("ch. 2, Example 7.6"), topic=HARVEST_OPTIMA)
def best_share(d: Derivation) -> None:
    """The share r/2 gives the greatest yield, which is again Kr/4."""
    d.model(r"\Delta F(P) = r P (1 - P/K) - s P", r"\Delta F(P^*) = 0")
    _, stock = harvested.equilibria()
    d.assume(s < r)
    d.equal(s * stock, s * K * (1 - s / r), name="s P^*")
    with d.answer():
        d.maximum(s * stock, s, at=r / 2, value=K * r / 4, name="s P^*")
