"""The Lotka-Volterra map for logistic prey P and predators Q."""

from sympy import Eq, Matrix, oo, sqrt, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import System
from stepcheck.theory.matrix_models import characteristic_polynomial

from ..works import BIOLOGISTS

P, Q, lam = symbols("P Q lambda", real=True)
r, K, s, u, v, L = symbols("r K s u v L", positive=True)

model = System([P, Q], [(1 + r * (1 - P / K)) * P - s * P * Q, (1 - u) * Q + v * P * Q])
coexistence = [u / v, r / s * (1 - u / (K * v))]
moderate_rates = (r < 2, u < 2, K * v > u)


@derivation(BIOLOGISTS.at("ch. 3, §5.2"))
def equilibria(d: Derivation) -> None:
    """The nullclines cross in three points. The predators persist only when K > u/v."""
    d.model(model)
    d.equal(
        model.growth, Matrix([r * (1 - P / K) * P - s * P * Q, -u * Q + v * P * Q]), name=r"\Delta F(P, Q)"
    )
    d.equivalent(Eq(model.growth[0], 0), Eq(P, 0) | Eq(P / K + s / r * Q, 1), name=r"\Delta P = 0")
    d.equivalent(Eq(model.growth[1], 0), Eq(Q, 0) | Eq(P, u / v), name=r"\Delta Q = 0")
    with d.answer():
        d.equivalent(
            model.is_at_rest(), model.is_at([0, 0], [K, 0], coexistence), name=r"\Delta P = \Delta Q = 0"
        )
        d.equivalent(coexistence[1] > 0, K > u / v, name="Q^* > 0")


@derivation(BIOLOGISTS.at("ch. 3, §5.2"))
def jacobians(d: Derivation) -> None:
    """The Jacobian at each of the three equilibria."""
    d.model(model)
    d.equal(model.jacobian([0, 0]), Matrix([[1 + r, 0], [0, 1 - u]]), name="DF(0, 0)")
    d.erratum(
        model.jacobian([K, 0]),
        printed=Matrix([[1 - r, s * K], [0, 1 + v * K - u]]),
        corrected=Matrix([[1 - r, -s * K], [0, 1 + v * K - u]]),
        name="DF(K, 0)",
        note="predators reduce the prey, so the upper right entry is negative",
        quote=r"DF(K, 0) = \begin{pmatrix} -r + 1 & \fix{}{-}s K \\ 0 & 1 + v K - u \end{pmatrix}",
        severity="error",
    )
    with d.answer():
        d.equal(
            model.jacobian(coexistence),
            Matrix([[1 - r * u / (K * v), -s * u / v], [r / s * (v - u / K), 1]]),
            name="DF(P^*, Q^*)",
        )


@derivation(BIOLOGISTS.at("ch. 3, §5.2"))
def saddles(d: Derivation) -> None:
    """Both equilibria without predators are saddles."""
    d.model(model)
    d.assume(*moderate_rates)
    for state, inside, outside in (([0, 0], 1 - u, 1 + r), ([K, 0], 1 - r, 1 + v * K - u)):
        with d.answer():
            d.equal(
                characteristic_polynomial(model.jacobian(state), lam),
                (lam - inside) * (lam - outside),
                name=rf"\det(\lambda I - DF({state[0]}, 0))",
            )
        d.inequality(-1, "<", inside, "<", 1, "<", outside)


@derivation(BIOLOGISTS.at("ch. 3, §5.2"))
def paradox_of_enrichment(d: Derivation) -> None:
    """Coexistence is stable exactly when Kv < 1 + u, so a richer habitat destabilises it.

    The text's argument takes the eigenvalues to be complex, which they need not be. Its criterion is
    right all the same, as Jury's conditions show.
    """
    d.model(model, "J = DF(P^*, Q^*)")
    jacobian = model.jacobian(coexistence)
    determinant = jacobian.det()
    discriminant = jacobian.trace() ** 2 - 4 * determinant
    d.equal(determinant, 1 + r * u - r / K * u / v * (1 + u), name=r"\det J")
    d.limit(sqrt(determinant), K, oo, sqrt(1 + r * u), name=r"\sqrt{\det J}")
    d.assume(*moderate_rates)
    with d.printed(
        "the eigenvalues are said to be complex, but are real when Kv is close to u",
        quote=(
            r"\lambda, \bar{\lambda} \text{ are complex}\fix{}{ \text{ if } \left(\frac{r u}{K "
            r"v}\right)^2 < 4 r u \left(1 - \frac{u}{K v}\right)}"
        ),
        severity="slip",
        in_words=True,
    ):
        d.inequality(discriminant, "<", 0, name=r"(\operatorname{tr} J)^2 - 4 \det J")
    with d.corrected():
        d.equivalent(
            discriminant < 0,
            (r * u / (K * v)) ** 2 < 4 * r * u * (1 - u / (K * v)),
            name=r"(\operatorname{tr} J)^2 < 4 \det J",
        )
    d.equivalent(determinant < 1, 1 - (1 + u) / (K * v) < 0, K * v < 1 + u, name=r"\det J < 1")
    with d.answer("the criterion"):
        d.equivalent(model.is_stable(coexistence), K * v < 1 + u, name=r"(P^*, Q^*) \text{ is stable}")


@derivation(BIOLOGISTS.at("ch. 3, §5.3"))
def satiated_predators(d: Derivation) -> None:
    """The prey that a predator can use, LP/(L + P), rises from 0 to L and never exceeds P."""
    usable = L * P / (L + P)
    d.model({"U(P)": usable}, r"\Delta P = r P (1 - P/K) - s Q U(P)", r"\Delta Q = -u Q + v Q U(P)")
    with d.answer():
        d.limit(usable, P, oo, L)
    d.assume(P >= 0)
    with d.answer():
        d.inequality(0, "<=", usable, "<=", P)
    d.inequality(usable.diff(P), ">", 0, name="U'(P)")
    variant = [r * P * (1 - P / K) - s * Q * usable, -u * Q + v * Q * usable]
    for satiated, plain in zip(variant, model.growth, strict=True):
        d.limit(satiated, L, oo, plain, note="without the bound, this is the first model")
