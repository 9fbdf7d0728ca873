"""Projecting a structured population with a matrix, with and without immigration."""

from sympy import Matrix, Ne, Rational, eye, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import System
from stepcheck.theory.matrix_models import dominant_eigenvalue, project

from ..works import BIOLOGISTS

P = Matrix(2, 2, symbols("P_(1:3)(1:3)", positive=True))
x = Matrix(symbols("x_1:3", positive=True))
b = Matrix(symbols("b_1:3", real=True))

linear = System(list(x), P * x)
with_immigration = System(list(x), P * x + b)


@derivation(BIOLOGISTS.at("ch. 3, §1"))
def linearity(d: Derivation) -> None:
    """A matrix keeps linear combinations."""
    d.model({"P": P})
    u, v = Matrix(symbols("u_1:3", real=True)), Matrix(symbols("v_1:3", real=True))
    first, second = symbols("c d", real=True)
    with d.instance("two classes"):
        d.equal(
            linear(first * u + second * v),
            first * linear(u) + second * linear(v),
            name=(r"P (c \mathbf{u} + d \mathbf{v})", r"c P \mathbf{u} + d P \mathbf{v}"),
        )


@derivation(BIOLOGISTS.at("ch. 3, (3.1)"))
def powers_of_the_matrix(d: Derivation) -> None:
    """One step multiplies the population by P, so t steps multiply it by P^t."""
    d.model({"P": P}, r"\mathbf{x}_t = P^t \mathbf{x}_0")
    orbit = linear.orbit(x, 3)
    with d.instance("two classes, t = 2"):
        with d.answer():
            d.equal(orbit[2], project(P, x, 2), name=(r"P (P \mathbf{x}_0)", r"P^2 \mathbf{x}_0"))
        d.erratum(
            project(P, x, 3),
            printed=P**2 * orbit[2],
            corrected=P * orbit[2],
            name=r"\mathbf{x}_3",
            note="x_(t+1) is P x_t; the power P^t belongs with x_0",
            quote=r"\mathbf{x}_{t+1} = P\fix{^t}{} \mathbf{x}_t",
            severity="error",
        )


@derivation(BIOLOGISTS.at("ch. 3, §3"))
def distribution_a_step_later(d: Derivation) -> None:
    """P takes one year's distribution to the next year's, times the growth of the total."""
    later = linear(x)
    total, later_total = sum(x), sum(later)
    shares, later_shares = 1000 * x / total, 1000 * later / later_total
    d.model(
        {
            "P": P,
            r"\mathbf{x}_{t+1}": later,
            "X_t": total,
            "X_{t+1}": later_total,
            r"\mathbf{y}_t": shares,
            r"\mathbf{y}_{t+1}": later_shares,
        }
    )
    growth = later_total / total
    with d.instance("two classes"):
        d.erratum(
            P * shares,
            printed=1000 / total * P * later,
            corrected=1000 / total * later,
            note="P x_t is x_(t+1), and the text keeps the P as well",
            quote=r"\frac{1000}{X_t} P \mathbf{x}_t = \frac{1000}{X_t} \fix{P}{} \mathbf{x}_{t+1}",
            severity="slip",
            mistake="extra matrix",
        )
        d.erratum(
            growth * 1000 / later_total * P * later,
            printed=growth * later_shares,
            corrected=growth * P * later_shares,
            note="the last step drops that extra P again, so the conclusion is true",
            quote=(
                r"\frac{X_{t+1}}{X_t} \frac{1000}{X_{t+1}} \fix{P}{} \mathbf{x}_{t+1} \approx \lambda "
                r"\mathbf{y}_{t+1}"
            ),
            mistake="extra matrix",
        )
        with d.answer():
            d.equal(P * shares, growth * later_shares)


@derivation(BIOLOGISTS.at("ch. 3, §4.16"))
def immigration(d: Derivation) -> None:
    """With fixed immigration b the one equilibrium is (I - P)⁻¹ b, and P governs deviations from it."""
    d.model(r"F(\mathbf{x}) = P \mathbf{x} + \mathbf{b}", {"P": P}, r"\mathbf{x}^* = (I - P)^{-1} \mathbf{b}")
    rest = (eye(2) - P).inv() * b
    d.assume(Ne((eye(2) - P).det(), 0))
    with d.instance("two classes"):
        with d.answer():
            d.equivalent(
                with_immigration.is_at_rest(),
                with_immigration.is_at(rest),
                name=(r"F(\mathbf{x}) = \mathbf{x}", r"\mathbf{x} = \mathbf{x}^*"),
            )
        d.equal(
            with_immigration(rest + x) - rest,
            P * x,
            name=(r"F(\mathbf{x}^* + \mathbf{x}) - \mathbf{x}^*", r"P \mathbf{x}"),
        )
        with d.answer():
            d.equivalent(
                with_immigration.is_stable(rest),
                dominant_eigenvalue(P) < 1,
                name=(r"\mathbf{x}^* \text{ is stable}", r"\lambda_\infty < 1"),
            )


@derivation(BIOLOGISTS.at("ch. 3, §4.16"))
def removal(d: Derivation) -> None:
    """Removing individuals can hold a growing population at an equilibrium, but an unstable one."""
    growing = Matrix([[1, 2], [Rational(1, 2), 0]])
    model = System(list(x), growing * x - Matrix([4, 1]))
    d.model(model, r"F(\mathbf{x}^*) = \mathbf{x}^*")
    (rest,) = model.equilibria()
    with d.instance("one growing population of two classes"):
        with d.answer():
            d.equal(
                rest,
                (eye(2) - growing).inv() * Matrix([-4, -1]),
                name=(r"\mathbf{x}^*", r"(I - P)^{-1} \mathbf{b}"),
            )
        d.inequality(rest, ">", Matrix([0, 0]), name=r"\mathbf{x}^*")
        with d.answer():
            d.inequality(dominant_eigenvalue(model.jacobian(rest)), ">", 1, name=r"\lambda_\infty")
