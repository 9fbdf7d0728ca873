"""Each strategy both ways: it proves true claims, and the near miss beside each is refuted.

The near misses are also put to the strategies alone, since a spot check must not be what saves a proof.
"""

import pytest
import sympy as sp
from sympy import (
    Abs,
    Eq,
    Integral,
    Limit,
    Piecewise,
    Product,
    Sum,
    binomial,
    cos,
    exp,
    factorial,
    log,
    oo,
    pi,
    sin,
    sqrt,
)

from claim_helpers import K, a, b, c, claim, f, g, j, k, m, n, r, s, t, x, y, z
from stepcheck import Bracket, Cov, E, NormalCdf, NormalPdf, Var
from stepcheck.claims import Remainder
from stepcheck.engine import decide
from stepcheck.engine.problem import Problem
from stepcheck.engine.strategies import Proof
from stepcheck.settings import Settings

X, Y, Z = sp.symbols("X Y Z")
u = sp.IndexedBase("u")
A, B = sp.MatrixSymbol("A", n, n), sp.MatrixSymbol("B", n, n)
SHEAR = sp.ImmutableMatrix([[x, 1], [0, x]])
RANDOM = {"random": frozenset("XYZu")}
HALF = sp.S.Half


def case(strategy, lhs, relation, right, wrong, *assumptions, **options):
    true, false = (claim(lhs, relation, rhs, *assumptions, **options) for rhs in (right, wrong))
    return pytest.param(strategy, true, false, id=f"{strategy}: {lhs}"[:70])


def order(power, little=True, point=0):
    return {"remainder": Remainder(x**power, x, sp.S(point), little)}


CASES = [
    case("exact arithmetic", Sum(k**2, (k, 1, 10)), "=", 385, 384),
    case("exact and interval arithmetic", pi**sp.E, "<", sp.E**pi, 22),
    case("exact and interval arithmetic", sqrt(2), "≈", 1.414, 1.415, unit=sp.Rational(1, 1000)),
    case("normal form", (x**3 - y**3) / (x - y), "=", x**2 + x * y + y**2, x**2 - x * y + y**2),
    case("normal form", log(a**2 * b / (a + 1)), "=", 2 * log(a) + log(b) - log(a + 1), log(a * b)),
    case("normal form", exp(-2 * r / s * log(t)) * t, "=", t ** ((s - 2 * r) / s), t ** (-2 * r / s)),
    case("normal form", sqrt(x**2 + 2 * x + 1), "=", Abs(x + 1), x + 1),
    case("normal form", sqrt((x - y) ** 2), "=", x - y, y - x, x > y),
    case("normal form", (x * y + x) ** n, "=", x**n * (y + 1) ** n, x**n * (y**n + 1)),
    case("normal form", sin(3 * x), "=", 3 * sin(x) - 4 * sin(x) ** 3, 3 * sin(x) - 4 * cos(x) ** 3),
    case("normal form", sp.tan(x / 2), "=", sin(x) / (1 + cos(x)), sin(x) / (1 - cos(x))),
    case("normal form", exp(sp.I * x), "=", cos(x) + sp.I * sin(x), cos(x) - sp.I * sin(x)),
    case("normal form", 1 / (sqrt(a + 1) + sqrt(a)), "=", sqrt(a + 1) - sqrt(a), sqrt(a + 1) + sqrt(a)),
    case("normal form", (x - y) ** 6000, "=", (y - x) ** 6000, (y - x) ** 5999),
    case("normal form", binomial(n, m) * m, "=", n * binomial(n - 1, m - 1), n * binomial(n, m - 1), m <= n),
    case("normal form", NormalCdf(-x), "=", 1 - NormalCdf(x), NormalCdf(x) - 1),
    case("normal form", x**2 + y**2, "=", 1 - 2 * x * y, 1 - x * y, Eq(x + y, 1)),
    case("normal form", x**4 - y**4, "=", x**2 - y**2, y**2 - x**2, Eq(x**2 + y**2, 1)),
    case(
        "normal form",
        Sum(2 * u[k] + x, (k, 1, n)),
        "=",
        2 * Sum(u[j], (j, 1, n)) + n * x,
        Sum(u[j], (j, 1, n)),
    ),
    case("normal form", Sum(u[k], (k, 0, n)), "=", u[0] + Sum(u[k], (k, 1, n)), Sum(u[k], (k, 1, n))),
    case(
        "normal form",
        Var(X + a * Y),
        "=",
        Var(X) + a**2 * Var(Y) + 2 * a * Cov(X, Y),
        Var(X) + a**2 * Var(Y),
        **RANDOM,
    ),
    case("normal form", Var(X), "=", E(Var(X, Z)) + Var(E(X, Z)), E(Var(X, Z)), **RANDOM),
    case("normal form", E(Sum(u[k], (k, 1, n))), "=", Sum(E(u[k]), (k, 1, n)), n * E(u[1]), **RANDOM),
    case("normal form", E(X**2), "=", s + 1, s, Eq(E(X), 1), Eq(Var(X), s), **RANDOM),
    case(
        "normal form",
        sp.Derivative(f(x) * g(x), x),
        "=",
        f(x).diff(x) * g(x) + f(x) * g(x).diff(x),
        f(x).diff(x) * g(x).diff(x),
    ),
    case("normal form", Integral(x * exp(x), x), "=", (x - 1) * exp(x), (x + 1) * exp(x)),
    case("normal form", Integral(1 / x, x), "=", log(Abs(x)), log(x**2)),
    case(
        "matrix algebra",
        sp.MatMul(SHEAR, SHEAR),
        "=",
        sp.Matrix([[x**2, 2 * x], [0, x**2]]),
        sp.Matrix([[x**2, x], [0, x**2]]),
    ),
    case("matrix algebra", (A + B) * (A - B), "=", A**2 - A * B + B * A - B**2, A**2 - B**2),
    case("cases", sp.Max(x, y) + sp.Min(x, y), "=", x + y, 2 * x),
    case("cases", Piecewise((x, x > 0), (-x, True)), "=", Abs(x), x),
    case(
        "differentiation",
        Integral((a * z + b) ** -r, (z, 1, t)),
        "=",
        ((a * t + b) ** (1 - r) - (a + b) ** (1 - r)) / (a * (1 - r)),
        ((a * t + b) ** (1 - r) - (a + b) ** (1 - r)) / (1 - r),
        r > 1,
    ),
    case(
        "differentiation",
        Integral(NormalPdf((z - y) / s) / s, (z, -oo, x)),
        "=",
        NormalCdf((x - y) / s),
        NormalCdf((y - x) / s),
    ),
    case("induction", Sum(1 / (k * (k + 1)), (k, 1, n)), "=", n / (n + 1), n / (n + 2)),
    case("induction", Sum(k * factorial(k), (k, 1, n)), "=", factorial(n + 1) - 1, factorial(n + 1)),
    case("induction", Product(1 + 1 / k, (k, 1, n)), "=", n + 1, 2 * n),
    case(
        "induction",
        sp.MatPow(SHEAR, n),
        "=",
        sp.Matrix([[x**n, n * x ** (n - 1)], [0, x**n]]),
        sp.Matrix([[x**n, n * x**n], [0, x**n]]),
    ),
    case("Taylor expansion", log(1 + x), "~", x - x**2 / 2, x + x**2 / 2, **order(2)),
    case("Taylor expansion", f(y + x), "~", f(y) + x * f(y).diff(y), f(y), **order(2, little=False)),
    case("the limit of the remainder", sin(x) / x, "~", 1 - x**2 / 6, 1 - x**2 / 3, **order(3)),
    case("Z3", x**2 + y**2, ">=", 2 * x * y, 3 * x * y),
    case("Z3", Abs(1 - r) < 1, "<=>", r < 2, r <= 2),
    case("Z3", Eq(x**2, 2), "<=>", Eq(x, sqrt(2)) | Eq(x, -sqrt(2)), Eq(x, sqrt(2))),
    case("Z3", x > 1, "=>", exp(x) > 2, exp(x) > 3),
    case(
        "closed forms",
        exp(-2 * Integral(r / (a * z + b), (z, 1, t))),
        "=",
        ((a * t + b) / (a + b)) ** (-2 * r / a),
        ((a * t + b) / (a + b)) ** (-r / a),
    ),
    case(
        "closed forms",
        Integral((z + x) * NormalPdf(z), (z, -x, oo)),
        "=",
        NormalPdf(x) + x * NormalCdf(x),
        x * NormalCdf(x),
    ),
    case("closed forms", Limit((t**z - 1) / (K**z - 1), z, 0, "+-"), "=", log(t) / log(K), t / K, K > 1),
    case("closed forms", Limit((t / K) ** z, z, oo), "=", 0, 1, t < K),
    case("closed forms", Limit((1 + x / z) ** z, z, oo), "=", exp(x), exp(-x)),
    case("closed forms", Bracket(-exp(-a * z) / a, z, 0, oo), "=", 1 / a, -1 / a),
    case("closed forms", Sum(k**2 * exp(-a) * a**k / factorial(k), (k, 0, oo)), "=", a**2 + a, a**2),
    case(
        "closed forms", Sum(k * binomial(n, k) * c**k * (1 - c) ** (n - k), (k, 0, n)), "=", n * c, c, c < 1
    ),
    case(
        "closed forms",
        Sum(binomial(k - 1, m - 1) * exp(-m * t) * (1 - exp(-t)) ** (k - m), (k, m, oo)),
        "=",
        1,
        exp(-t),
    ),
    case(
        "closed forms",
        Integral(f(z) * f(z).diff(z), (z, 1, 2)),
        "=",
        (f(2) ** 2 - f(1) ** 2) / 2,
        f(2) - f(1),
    ),
    case("closed forms", Sum(1 / k**2, (k, 1, oo)), "=", pi**2 / 6, pi**2 / 8),
    case("closed forms", Integral(sin(z) ** 2, (z, 0, pi)), "=", pi / 2, pi),
    case("closed forms", Integral(sp.tan(z) ** 4, (z, 0, pi / 4)), "=", pi / 4 - 2 * sp.S.One / 3, pi / 4),
    case("closed forms", Integral(sin(z) ** 3 * cos(z) ** 2, (z, 0, pi)), "=", sp.Rational(4, 15), HALF),
    case("closed forms", Integral(z * exp(-z) * sin(z), (z, 0, oo)), "=", HALF, 1),
    case("closed forms", Integral(z * sp.atan(z), (z, 0, 1)), "=", pi / 4 - HALF, pi / 4),
    case("closed forms", Integral(log(z) ** 2 / z, (z, 1, 2)), "=", log(2) ** 3 / 3, log(2) ** 3),
    case("closed forms", Integral(1 / (z**2 + 2 * z + 2), (z, -1, 0)), "=", pi / 4, pi / 2),
    case("closed forms", Integral(sp.sec(z) ** 2, (z, 0, 1)), "=", sp.tan(1), sp.tan(2)),
    case(
        "normal form",
        Limit(sin(2 * z) / z, z, 0),
        "=",
        Limit(2 * cos(z) * sin(z) / z, z, 0),
        Limit(sin(2 * z) / z, z, 1),
    ),
    case("Z3", 2 / sqrt(x / y), "=", 2 * sqrt(y / x), 2 * sqrt(x / y)),
    case("monotonicity", c * exp(-a * c) * K, "<=", K / (a * sp.E), K / (3 * a)),
    case("monotonicity", log(1 + t), ">", t - t**2 / 2, t - t**2 / 3),
    case("simplification", sp.gamma(x) * sp.gamma(1 - x), "=", pi / sin(pi * x), pi / cos(pi * x)),
]


@pytest.mark.parametrize(("strategy", "true", "false"), CASES)
def test_both_ways(strategy, true, false):
    held, failed = decide(true), decide(false, Settings(explain=False))
    assert (held.verdict, held.strategy) == ("proved", strategy), held.reason
    assert failed.verdict == "refuted", failed.reason
    proof = Proof(Problem(false, 0), seconds=3)
    assert (proof.quickly() or proof.slowly()) is None


def test_an_antiderivative_is_not_carried_across_a_pole():
    assert Proof(Problem(claim(Integral(sp.sec(z) ** 2, (z, 0, 2)), "=", sp.tan(2)), 0), 3).quickly() is None


def test_a_remainder_of_unknown_size_is_undecided_and_no_fault():
    outcome = decide(claim(sin(x), "~", x, remainder=Remainder(g(x), x, sp.S.Zero, False)))
    assert (outcome.verdict, outcome.fault) == ("undecided", None)
