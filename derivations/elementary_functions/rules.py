"""The rules for powers and polynomials that the models rely on."""

from sympy import Eq, Lambda, Ne, Pow, sqrt, symbols

from stepcheck import Derivation, derivation

from ..works import BIOLOGISTS

x, y, r, s, A, B, C = symbols("x y r s A B C", real=True)
a = symbols("a", positive=True)


@derivation(BIOLOGISTS.at("ch. 1, §§1.1-1.3"))
def functional_equations(d: Derivation) -> None:
    """Linear functions keep sums, powers keep products, and exponentials turn sums into products."""
    linear, power, exponential = Lambda(x, a * x), Lambda(x, x**r), Lambda(x, a**x)
    d.equal(linear(x + y), linear(x) + linear(y))
    d.equal(exponential(x + y), exponential(x) * exponential(y))
    d.assume(x > 0, y > 0)
    d.equal(power(x * y), power(x) * power(y))
    d.equal(Pow(power(x), s, evaluate=False), x ** (r * s))


@derivation(BIOLOGISTS.at("ch. 1, §1.4"))
def quadratic_formula(d: Derivation) -> None:
    """The two roots of a quadratic."""
    discriminant = B**2 - 4 * A * C
    d.assume(Ne(A, 0), discriminant >= 0)
    roots = [(-B - sqrt(discriminant)) / (2 * A), (-B + sqrt(discriminant)) / (2 * A)]
    d.solutions(Eq(A * x**2 + B * x + C, 0), x, roots)
