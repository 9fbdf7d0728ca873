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
    u, v = Matrix(symbols("u_1:3", real=True)), Matrix(symbols("v_1:3", real=True))
    first, second = symbols("c d", real=True)
    with d.instance("two classes"):
        d.equal(linear(first * u + second * v), first * linear(u) + second * linear(v))


@derivation(BIOLOGISTS.at("ch. 3, (3.1)"))
def powers_of_the_matrix(d: Derivation) -> None:
    """One step multiplies the population by P, so t steps multiply it by P^t."""
    orbit = linear.orbit(x, 3)
    with d.instance("two classes, t = 2"):
        d.equal(orbit[2], project(P, x, 2))
        d.erratum(
            project(P, x, 3),
            printed=P**2 * orbit[2],
            corrected=P * orbit[2],
            note="x_(t+1) is P x_t; the power P^t belongs with x_0",
        )


@derivation(BIOLOGISTS.at("ch. 3, §3"))
def distribution_a_step_later(d: Derivation) -> None:
    """P takes one year's distribution to the next year's, times the growth of the total."""
    later = linear(x)
    total, later_total = sum(x), sum(later)
    shares, later_shares = 1000 * x / total, 1000 * later / later_total
    growth = later_total / total
    with d.instance("two classes"):
        d.erratum(
            P * shares,
            printed=1000 / total * P * later,
            corrected=1000 / total * later,
            note="P x_t is x_(t+1), and the text keeps the P as well",
        )
        d.erratum(
            growth * 1000 / later_total * P * later,
            printed=growth * later_shares,
            corrected=growth * P * later_shares,
            note="the last step drops that extra P again, so the conclusion is true",
        )
        with d.answer():
            d.equal(P * shares, growth * later_shares)


@derivation(BIOLOGISTS.at("ch. 3, §4.16"))
def immigration(d: Derivation) -> None:
    """With fixed immigration b the one equilibrium is (I - P)⁻¹ b, and P governs deviations from it."""
    rest = (eye(2) - P).inv() * b
    d.assume(Ne((eye(2) - P).det(), 0))
    with d.instance("two classes"):
        d.equivalent(with_immigration.is_at_rest(), with_immigration.is_at(rest))
        d.equal(with_immigration(rest + x) - rest, P * x)
        d.equivalent(with_immigration.is_stable(rest), dominant_eigenvalue(P) < 1)


@derivation(BIOLOGISTS.at("ch. 3, §4.16"))
def removal(d: Derivation) -> None:
    """Removing individuals can hold a growing population at an equilibrium, but an unstable one."""
    growing = Matrix([[1, 2], [Rational(1, 2), 0]])
    model = System(list(x), growing * x - Matrix([4, 1]))
    (rest,) = model.equilibria()
    with d.instance("one growing population of two classes"):
        d.equal(rest, (eye(2) - growing).inv() * Matrix([-4, -1]))
        d.inequality(rest, ">", Matrix([0, 0]))
        d.inequality(dominant_eigenvalue(model.jacobian(rest)), ">", 1)
