"""Two populations near an equilibrium."""

from itertools import product

from sympy import Abs, Eq, Expr, Function, I, Matrix, Ne, Rational, cos, eye, im, oo, re, sin, sqrt, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import System, jury_conditions
from stepcheck.theory.matrix_models import characteristic_polynomial, project

from ..works import BIOLOGISTS

P, Q, P_rest, Q_rest, p, q, h, theta = symbols("P Q P^* Q^* p q h theta", real=True)
t = symbols("t", integer=True, nonnegative=True)
A = Matrix(2, 2, symbols("a b c d", real=True))
general = System([P, Q], [Function("F_1")(P, Q), Function("F_2")(P, Q)])


def rotation(angle: Expr) -> Matrix:
    return Matrix([[cos(angle), sin(angle)], [-sin(angle), cos(angle)]])


@derivation(BIOLOGISTS.at("ch. 3, §5.1"))
def jacobian(d: Derivation) -> None:
    """The Jacobian of a map is the identity plus the Jacobian of its growth."""
    d.model(general, r"\Delta F(P, Q) = F(P, Q) - (P, Q)")
    derived, corrected = eye(2) + general.growth.jacobian([P, Q]), general.jacobian([P, Q])
    with d.printed(
        "the derivatives in DF(P, Q) are printed at (P*, Q*)",
        quote=(
            r"DF \begin{pmatrix} P \\ Q \end{pmatrix} = \begin{pmatrix} \frac{\partial F_1}{\partial "
            r"P}\fix{(P^*, Q^*)}{(P, Q)} & \frac{\partial F_1}{\partial Q}\fix{(P^*, Q^*)}{(P, Q)} \\ "
            r"\frac{\partial F_2}{\partial P}\fix{(P^*, Q^*)}{(P, Q)} & \frac{\partial F_2}{\partial "
            r"Q}\fix{(P^*, Q^*)}{(P, Q)} \end{pmatrix}"
        ),
        severity="loose",
    ):
        d.equal(derived, general.jacobian([P_rest, Q_rest]), name=r"I + D(\Delta F)(P, Q)")
    with d.corrected():
        d.equal(derived, corrected, name=r"I + D(\Delta F)(P, Q)")
        # Both sides above come from `jacobian`. A difference quotient owes nothing to it.
        for row, column in product(range(2), repeat=2):
            moved = general(Matrix([P, Q]) + h * eye(2)[:, column])
            quotient = (moved[row] - general.image[row]) / h
            note = f"the entry in row {row + 1} and column {column + 1}, from its definition"
            d.limit(quotient, h, 0, corrected[row, column], note=note)


@derivation(BIOLOGISTS.at("ch. 3, Theorem 5.2"))
def linearisation(d: Derivation) -> None:
    """To first order, the Jacobian carries a deviation forward, and its eigenvalues decide stability."""
    d.model(general)
    state, deviation = Matrix([P_rest, Q_rest]), h * Matrix([p, q])
    tangent = general(state) + general.jacobian(state) * deviation
    for exact, approximate in zip(general(state + deviation), tangent, strict=True):
        d.approx(exact, approximate, h, order=1)
    with d.answer():
        d.equivalent(
            jury_conditions(Matrix([[0, 1], [-p * q, p + q]])),
            (Abs(p) < 1) & (Abs(q) < 1),
            name=r"p, q \text{ pass Jury's test}",
            note="Jury's conditions, for the real eigenvalues p and q",
        )
        d.equivalent(
            jury_conditions(Matrix([[p, -q], [q, p]])),
            p**2 + q**2 < 1,
            name=r"p \pm i q \text{ pass Jury's test}",
            note="Jury's conditions, for the eigenvalues p ± iq",
        )


@derivation(BIOLOGISTS.at("ch. 3, Definition 5.1 and Theorem 5.2"))
def stable_is_not_closer_at_once(d: Derivation) -> None:
    """Eigenvalues inside the unit circle bring an orbit back in the end, but not at every step."""
    shear = Matrix([[Rational(1, 2), 2], [0, Rational(1, 4)]])
    d.model({"DF": shear})
    d.assume(p**2 + q**2 > 0)
    with d.instance("a linear map with the eigenvalues 1/2 and 1/4"):
        with d.printed(
            "stable is defined as closer after one step, which the eigenvalues do not ensure",
            quote=(
                r"\text{stable}: \quad \fix{\left|F\left(\binom{P^*}{Q^*} + \binom{p}{q}\right) - "
                r"\binom{P^*}{Q^*}\right| < \left|\binom{p}{q}\right|}{\left|F^t\left(\binom{P^*}{Q^*} + "
                r"\binom{p}{q}\right) - \binom{P^*}{Q^*}\right| \to 0}"
            ),
            severity="error",
        ):
            d.inequality(project(shear, [p, q]).norm(), "<", sqrt(p**2 + q**2), name=r"|DF \cdot (p, q)|")
        with d.corrected("the deviation tends to 0"):
            for deviation in project(shear, [p, q], t):
                d.limit(deviation, t, oo, 0)


@derivation(BIOLOGISTS.at("ch. 3, Observation 5.3"))
def complex_eigenvalues(d: Derivation) -> None:
    """A matrix with complex eigenvalues and determinant 1 is a rotation in other coordinates."""
    value = characteristic_polynomial(A, p + I * q).expand()
    with d.assuming(Ne(q, 0)):
        d.implies(
            Eq(re(value), 0) & Eq(im(value), 0),
            Eq(A.det(), p**2 + q**2),
            name=(r"\det(A - (p + i q) I) = 0", r"\det A = p^2 + q^2"),
            note="det A = |λ|²",
        )
    T = Matrix(2, 2, symbols("x_1 y_1 x_2 y_2", real=True))
    d.model({"A": A, r"R_\theta": rotation(theta), "T": T}, r"v = T \cdot (1, i)", r"\lambda = e^{i \theta}")
    vector = T * Matrix([1, I])
    residual = A * vector - (cos(theta) + I * sin(theta)) * vector
    with d.answer():
        d.equal(
            Matrix.hstack(*residual.as_real_imag()),
            A * T - T * rotation(theta),
            name=(r"(\operatorname{Re}, \operatorname{Im}) (A v - \lambda v)", r"A T - T R_\theta"),
            note="the real and imaginary parts of Av - λv, which is 0 for an eigenvector",
        )
    d.equal(
        rotation(theta) * rotation(t * theta),
        rotation((t + 1) * theta),
        name=(r"R_\theta R_{t \theta}", r"R_{(t+1) \theta}"),
        note="so R_θ^t = R_tθ",
    )
    turned = rotation(t * theta) * Matrix([p, q])
    d.equal(
        turned.dot(turned),
        p**2 + q**2,
        name=r"|R_{t \theta} \cdot (p, q)|^2",
        note="the orbit of a rotation lies on a circle",
    )
