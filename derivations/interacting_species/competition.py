"""Species that compete for the same resources."""

from sympy import Eq, Expr, Matrix, Ne, diag, eye, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import Map, System

from ..works import BIOLOGISTS

P, Q, lam = symbols("P Q lambda", real=True)
r, u, s, v, KP, KQ = symbols("r u s v K_P K_Q", positive=True)

model = System.from_growth([P, Q], [r * P * (1 - (P + s * Q) / KP), u * Q * (1 - (v * P + Q) / KQ)])
coexistence = Matrix([KP - s * KQ, KQ - v * KP]) / (1 - s * v)


def growth_jacobian(at: Expr = None) -> Matrix:
    return model.jacobian(at) - eye(2)


@derivation(BIOLOGISTS.at("ch. 3, §5.4"))
def equilibria(d: Derivation) -> None:
    """Each species has two straight nullclines, and they cross in four points."""
    d.model({r"\Delta F(P, Q)": model.growth})
    d.equal(model.growth[0], r * P * (1 - P / KP - s / KP * Q), name=r"\Delta F_1(P, Q)")
    d.erratum(
        model.growth[1],
        printed=s * Q * (1 - v / KQ * P - Q / KQ),
        corrected=u * Q * (1 - v / KQ * P - Q / KQ),
        name=r"\Delta F_2(P, Q)",
        note="the growth rate u has become s",
        quote=(
            r"u Q \left(1 - \frac{v P + Q}{K_Q}\right) = \fix{s}{u} Q \left(1 - \frac{v}{K_Q} P - "
            r"\frac{1}{K_Q} Q\right)"
        ),
        severity="slip",
    )
    with d.answer():
        d.equivalent(Eq(model.growth[0], 0), Eq(P, 0) | Eq(P + s * Q, KP), name=r"\Delta F_1(P, Q) = 0")
        d.equivalent(Eq(model.growth[1], 0), Eq(Q, 0) | Eq(v * P + Q, KQ), name=r"\Delta F_2(P, Q) = 0")
    d.assume(Ne(s * v, 1))
    d.equivalent(
        model.is_at_rest(), model.is_at([0, 0], [KP, 0], [0, KQ], coexistence), name=r"\Delta F(P, Q) = 0"
    )


@derivation(BIOLOGISTS.at("ch. 3, §5.4"))
def jacobians(d: Derivation) -> None:
    """The Jacobian of the growth, in general and where a species is absent."""
    d.model({r"\Delta F(P, Q)": model.growth})
    with d.answer():
        d.equal(
            growth_jacobian(),
            Matrix(
                [
                    [r * (1 - (2 * P + s * Q) / KP), -r * s * P / KP],
                    [-u * v * Q / KQ, u * (1 - (v * P + 2 * Q) / KQ)],
                ]
            ),
            name=r"D(\Delta F)(P, Q)",
        )
    d.equal(growth_jacobian([0, 0]), diag(r, u), name=r"D(\Delta F)(0, 0)")
    d.equal(
        growth_jacobian([KP, 0]),
        Matrix([[-r, -r * s], [0, u / KQ * (KQ - v * KP)]]),
        name=r"D(\Delta F)(K_P, 0)",
    )
    d.equal(
        growth_jacobian([0, KQ]),
        Matrix([[r / KP * (KP - s * KQ), 0], [-u * v, -u]]),
        name=r"D(\Delta F)(0, K_Q)",
    )


@derivation(BIOLOGISTS.at("ch. 3, §5.4"))
def one_species_wins(d: Derivation) -> None:
    """A species alone is stable when it holds the other down, but not so hard that it overshoots."""
    d.model({r"\Delta F(P, Q)": model.growth})
    d.assume(r < 2, u < 2)
    d.inequality(
        model.jacobian([0, 0]).diagonal(),
        ">",
        Matrix([[1, 1]]),
        name=r"\text{the eigenvalues at } (0, 0)",
        note="(0, 0) repels",
    )
    invasion, pressure = u / KQ * (KQ - v * KP), u * (v * KP - KQ)
    d.equivalent(
        model.is_stable([KP, 0]),
        (invasion > -2) & (invasion < 0),
        (pressure > 0) & (pressure < 2 * KQ),
        (KQ < v * KP) & (v * KP < (1 + 2 / u) * KQ),
        name=r"(K_P, 0) \text{ is stable}",
    )
    with d.answer():
        d.equivalent(
            model.is_stable([0, KQ]),
            (KP < s * KQ) & (s * KQ < (1 + 2 / r) * KP),
            name=r"(0, K_Q) \text{ is stable}",
        )


@derivation(BIOLOGISTS.at("ch. 3, §5.4"))
def jacobian_at_coexistence(d: Derivation) -> None:
    """Where both species are present, the Jacobian is a diagonal matrix times a constant one."""
    d.model({r"\Delta F(P, Q)": model.growth, "(P^*, Q^*)": coexistence})
    first, second = r / KP * (s * KQ - KP), u / KQ * (v * KP - KQ)
    printed = Matrix([[first, s * first], [u * second, second]]) / (1 - s * v)
    corrected = Matrix([[first, s * first], [v * second, second]]) / (1 - s * v)
    scale = diag(s * KQ / KP - 1, v * KP / KQ - 1) / (1 - s * v)
    rates = Matrix([[r, r * s], [u * v, u]])
    jacobian = growth_jacobian(coexistence)
    d.assume(Ne(s * v, 1))
    d.erratum(
        jacobian,
        printed=printed,
        corrected=corrected,
        name=r"D(\Delta F)(P^*, Q^*)",
        note="the lower left entry has u for v",
        quote=(
            r"D(\Delta F) = \frac{1}{1 - s v} \begin{pmatrix} \frac{r}{K_P} (s K_Q - K_P) & s "
            r"\frac{r}{K_P} (s K_Q - K_P) \\ \fix{u}{v} \frac{u}{K_Q} (v K_P - K_Q) & \frac{u}{K_Q} (v"
            r" K_P - K_Q) \end{pmatrix}"
        ),
        severity="slip",
        mistake="u for v",
    )
    d.erratum(
        scale * rates,
        printed=printed,
        corrected=corrected,
        note="so the factorisation fails as printed",
        quote=(
            r"\begin{pmatrix} \dots & \dots \\ \fix{u}{v} \frac{u}{K_Q} (v K_P - K_Q) & \dots "
            r"\end{pmatrix} = \begin{pmatrix} \frac{s K_Q}{K_P} - 1 & 0 \\ 0 & \frac{v K_P}{K_Q} - 1 "
            r"\end{pmatrix} \begin{pmatrix} r & r s \\ u v & u \end{pmatrix}"
        ),
        mistake="u for v",
    )
    d.assume(Ne(s * KQ, KP), Ne(v * KP, KQ))
    weights = diag(KP / (s * KQ - KP), KQ / (v * KP - KQ))
    d.erratum(
        scale.inv() * (jacobian - lam * eye(2)),
        printed=rates - lam * weights,
        corrected=rates - lam * (1 - s * v) * weights,
        note="the eigenvalue equation loses the factor 1 - sv, which changes λ but not the eigenvectors",
        quote=(
            r"\begin{pmatrix} r & r s \\ u v & u \end{pmatrix} \mathbf{v} = \lambda \fix{}{(1 - s v)} "
            r"\begin{pmatrix} \frac{K_P}{s K_Q - K_P} & 0 \\ 0 & \frac{K_Q}{v K_P - K_Q} \end{pmatrix}"
            r" \mathbf{v}"
        ),
        severity="slip",
    )
    with d.answer("the factorised form"):
        d.equal(jacobian, scale * rates, name=r"D(\Delta F)(P^*, Q^*)")


@derivation(BIOLOGISTS.at("ch. 3, §5.4"))
def four_outcomes(d: Derivation) -> None:
    """Two weak competitors can coexist. Otherwise a strong one excludes the other."""
    d.model({r"\Delta F(P, Q)": model.growth, "(P^*, Q^*)": coexistence})
    p_strong, q_strong = v / KQ > 1 / KP, s / KP > 1 / KQ
    p_weak, q_weak = v / KQ < 1 / KP, s / KP < 1 / KQ
    with d.printed(
        "in the case where Q wins, the first inequality is reversed",
        quote=r"1/K_Q \fix{>}{<} s/K_P, \quad v/K_Q < 1/K_P",
        severity="slip",
    ):
        d.equivalent((KP < s * KQ) & (KQ > v * KP), q_weak & p_weak)
    with d.corrected():
        d.equivalent((KP < s * KQ) & (KQ > v * KP), q_strong & p_weak)
    d.equivalent((KP > s * KQ) & (KQ > v * KP), p_weak & q_weak)
    d.assume(Ne(s * v, 1))
    both_present = (coexistence[0] > 0) & (coexistence[1] > 0)
    with d.answer():
        d.equivalent(both_present, (p_weak & q_weak) | (p_strong & q_strong), name=r"P^* > 0 \wedge Q^* > 0")
    with d.assuming(p_strong, q_strong):
        d.inequality(
            growth_jacobian(coexistence).det(method="berkowitz"),
            "<",
            0,
            name=r"\det D(\Delta F)(P^*, Q^*)",
            note="between strong competitors one eigenvalue exceeds 1, so coexistence is unstable",
        )
    with d.assuming(p_weak, q_weak, r <= 1, u <= 1):
        d.holds(
            model.is_stable(coexistence),
            name=r"(P^*, Q^*) \text{ is stable}",
            note="weak competitors that grow slowly coexist stably",
        )


@derivation(BIOLOGISTS.at("ch. 3, §5.4"))
def many_species(d: Derivation) -> None:
    """The model in the form that extends to any number of species."""
    d.model({r"\Delta F(P, Q)": model.growth})
    interaction = Matrix([[1, s], [v, 1]])
    room = Matrix([KP, KQ]) - interaction * Matrix([P, Q])
    with d.instance("two species"):
        d.erratum(
            model.growth,
            printed=diag(r / KP, u / KQ) * room,
            corrected=diag(r / KP * P, u / KQ * Q) * room,
            name=r"\Delta F(P, Q)",
            note="the general formula lacks the factor P_i",
            quote=r"\Delta P_i = \frac{r_i}{K_i} \fix{}{P_i} (K_i - \sum_{j=1}^S c_{ij} P_j)",
            severity="error",
        )


@derivation(BIOLOGISTS.at("ch. 3, Example 5.4"))
def niche_model(d: Derivation) -> None:
    """Growth is proportional to the unused share of each resource."""
    d.model(r"\Delta P = r P (1 - P/K)", r"K = A/\alpha")
    A, alpha = symbols("A alpha", positive=True)
    one_resource = Map.from_per_capita(P, r * (1 - P / (A / alpha))).growth
    with d.answer():
        d.equal(one_resource, r * P * (A - alpha * P) / A, name=r"\Delta P")
    niches = [symbols(f"P_{j} A_{j} alpha_{j}", positive=True) for j in (1, 2)]
    with d.instance("two resources"):
        d.erratum(
            sum(one_resource.subs({P: Pj, A: Aj, alpha: use}) for Pj, Aj, use in niches),
            printed=r * sum(Pj / Aj * (Aj - alpha * Pj) for Pj, Aj, _ in niches),
            corrected=r * sum(Pj / Aj * (Aj - use * Pj) for Pj, Aj, use in niches),
            name=r"\Delta P_1 + \Delta P_2",
            note="each resource has its own consumption α_j, and the text prints α",
            quote=r"\Delta P_j = r \frac{P_j}{A_j} (A_j - \alpha\fix{}{_j} P_j)",
            severity="error",
        )
