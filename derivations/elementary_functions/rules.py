"""The rules for powers and polynomials that the models rely on."""

from sympy import Eq, Lambda, Ne, Pow, sqrt, symbols

from stepcheck import Derivation, derivation

from ..works import BIOLOGISTS

x, y, r, s, A, B, C = symbols("x y r s A B C", real=True)
a = symbols("a", positive=True)


@derivation(BIOLOGISTS.at("ch. 1, §§1.1-1.3"))
def functional_equations(d: Derivation) -> None:
    """Linear functions keep sums, powers keep products, and exponentials turn sums into products."""
    d.model("f(x) = a x", "g(x) = x^r", "h(x) = a^x")
    linear, power, exponential = Lambda(x, a * x), Lambda(x, x**r), Lambda(x, a**x)
    with d.answer():
        d.equal(linear(x + y), linear(x) + linear(y), name=("f(x + y)", "f(x) + f(y)"))
        d.equal(exponential(x + y), exponential(x) * exponential(y), name=("h(x + y)", "h(x) h(y)"))
    d.assume(x > 0, y > 0)
    with d.answer():
        d.equal(power(x * y), power(x) * power(y), name=("g(x y)", "g(x) g(y)"))
    d.equal(Pow(power(x), s, evaluate=False), x ** (r * s), name="(x^r)^s")


@derivation(BIOLOGISTS.at("ch. 1, §1.4"))
def quadratic_formula(d: Derivation) -> None:
    """The two roots of a quadratic."""
    discriminant = B**2 - 4 * A * C
    d.model({"D": discriminant})
    d.assume(Ne(A, 0), discriminant >= 0)
    roots = [(-B - sqrt(discriminant)) / (2 * A), (-B + sqrt(discriminant)) / (2 * A)]
    d.solutions(Eq(A * x**2 + B * x + C, 0), x, roots)
