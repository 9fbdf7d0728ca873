"""Ovaskainen and Hanski's model of one species in ponds that are linked by dispersal."""

from collections.abc import Sequence

from sympy import Eq, Expr, Matrix, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import System
from stepcheck.theory.matrix_models import dominant_eigenvalue

from ..works import BIOLOGISTS

a, c, e, K, distance = symbols("a c e K d", positive=True)
P = symbols("P_1:4", positive=True)
p = symbols("p_1:4", positive=True)
PONDS = r"\Delta F_i(P) = -\frac{e}{K_i^2} P_i + c (1 - P_i/K_i) \sum_{j \neq i} a^{-d_{ij}} P_j"


def dispersal(distances: Matrix) -> Matrix:
    return Matrix(*distances.shape, lambda i, j: 0 if i == j else a ** -distances[i, j])


def ponds(capacities: Sequence[Expr], distances: Matrix) -> System:
    sizes = P[: len(capacities)]
    arrivals = dispersal(distances) * Matrix(sizes)
    rows = zip(sizes, capacities, arrivals, strict=True)
    return System.from_growth(sizes, [-e / k**2 * n + c * (1 - n / k) * new for n, k, new in rows])


def landscape(capacities: Sequence[Expr], distances: Matrix) -> Matrix:
    return Matrix.diag(*capacities) * dispersal(distances) * Matrix.diag(*capacities)


@derivation(BIOLOGISTS.at("ch. 3, Example 5.5"))
def equilibrium_equation(d: Derivation) -> None:
    """At an equilibrium, the landscape matrix takes the occupancies p_i to their odds, times e/c."""
    d.model(PONDS, "p_i = P_i/K_i")
    capacities, (d12, d13, d23) = symbols("K_1:4", positive=True), symbols("d_12 d_13 d_23", positive=True)
    distances = Matrix([[0, d12, d13], [d12, 0, d23], [d13, d23, 0]])
    state = Matrix.diag(*capacities) * Matrix(p)
    growth = ponds(capacities, distances)(state) - state
    colonisation = landscape(capacities, distances) * Matrix(p)
    d.assume(*(share < 1 for share in p))
    with d.instance("three ponds"):
        for i in range(3):
            d.equivalent(
                Eq(growth[i], 0),
                Eq(e / c * p[i] / (1 - p[i]), colonisation[i]),
                name=rf"\Delta F_{i + 1}(P) = 0",
            )


@derivation(BIOLOGISTS.at("ch. 3, Example 5.5"))
def dispersal_parameter(d: Derivation) -> None:
    """The larger a is, the fewer colonists arrive."""
    d.model(PONDS)
    arrivals = ponds([K, K], Matrix([[0, distance], [distance, 0]])).growth[0]
    d.assume(a > 1, P[0] < K)
    with d.printed(
        "a large a is said to make travel easy, but it shrinks a^(-d)",
        quote=r"\text{a large } a \text{ makes dispersal } \fix{\text{easy}}{\text{hard}}",
        severity="error",
        in_words=True,
    ):
        d.inequality(arrivals.diff(a), ">", 0, name=r"\frac{\partial \Delta F_1}{\partial a}")
    with d.corrected():
        d.inequality(arrivals.diff(a), "<", 0, name=r"\frac{\partial \Delta F_1}{\partial a}")


@derivation(BIOLOGISTS.at("ch. 3, Example 5.5"))
def metapopulation_capacity(d: Derivation) -> None:
    """The species persists when e < cλ, where λ is the landscape's dominant eigenvalue."""
    distances = Matrix([[0, 1], [1, 0]])
    model, capacity = ponds([K, K], distances), dominant_eigenvalue(landscape([K, K], distances))
    size = K * (1 - e / (c * capacity))
    d.model(PONDS, {r"\lambda": capacity, "P^*": size})
    d.assume(a > 1)
    with d.instance("two equal ponds, one unit apart"):
        with d.answer():
            d.equal(model([size, size]), Matrix([size, size]), name="F(P^*, P^*)")
        d.implies(
            model.is_at_rest(),
            model.is_at([size, size]),
            name=(r"\Delta F(P) = 0", "P_1 = P_2 = P^*"),
            note="no other positive equilibrium",
        )
        with d.printed(
            "at e = cλ the equilibrium has shrunk to 0",
            quote=r"\text{a positive equilibrium} \iff e \fix{\leq}{<} c \lambda",
            severity="loose",
        ):
            d.equivalent(size > 0, e <= c * capacity)
        with d.corrected():
            d.equivalent(size > 0, e < c * capacity)
    d.unchecked(
        "Every landscape has a positive equilibrium exactly when its capacity exceeds e/c.",
        reason="an existence theorem for any number of ponds, which the text quotes without proof",
    )
