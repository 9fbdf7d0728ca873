"""Where sampling, estimates and SymPy mislead. False claims are refuted, and true ones never are."""

import pytest
import sympy as sp
from sympy import (
    Abs,
    Eq,
    Integral,
    Limit,
    Max,
    Piecewise,
    Product,
    Q,
    Rational,
    Sum,
    acos,
    asin,
    atan,
    cos,
    exp,
    factorial,
    floor,
    log,
    oo,
    pi,
    sin,
    sqrt,
    tan,
)

from claim_helpers import a, b, c, claim, f, k, m, n, r, x, y, z
from stepcheck.engine import decide
from stepcheck.settings import Settings

TINY = Rational(1, 10**100)
HALF = sp.S.Half


def listed(*claims):
    return [pytest.param(claim(*parts), id=" ".join(map(str, parts))[:80]) for parts in claims]


FALSE = listed(
    # only far out
    (Abs(x - 1000), "=", 1000 - x),
    (sqrt((x - 10**30) ** 2), "=", 10**30 - x),
    (Max(x**3, 10**12), "=", 10**12),
    (floor(a / 10**25), "=", 0),
    (exp(a / 10**6), "<", 10**40 + a**9),
    (sp.Min(exp(x), 10**50), "=", exp(x)),
    (atan(tan(a / 1000)), "=", a / 1000),
    (asin(sin(x)), "=", x),
    (log(a), "<", a ** Rational(1, 100) + 200),
    (Abs(log(a) - 200), "=", 200 - log(a)),
    (Integral(sqrt(1 - cos(z / 9) ** 2), (z, 0, a)), "=", 9 - 9 * cos(a / 9)),
    (Sum(k ** (a - 25), (k, 1, oo)), "=", sp.zeta(25 - a)),
    (Limit(exp((a - 20) * z), z, oo), "=", 0),
    # on a narrow interval
    (Max(0, Rational(1, 10**12) - (x - Rational(1234, 7)) ** 2), "=", 0),
    (Piecewise((1, (x > sqrt(2)) & (x < Rational(14143, 10000))), (0, True)), "=", 0),
    ((x - pi) ** 2, ">", Rational(1, 10**20)),
    ((x - 317) ** 2 + (y + 59) ** 2, ">=", Rational(1, 10**6)),
    (Max(0, Rational(1, 100) - (x - 31) ** 2 - (y - 59) ** 2), "=", 0),
    (x + exp(-(10**6) * (x - 77) ** 2), "=", x),
    (sin(x), "<", 1 - Rational(1, 10**12)),
    (sp.gamma(a), ">", Rational(8856032, 10**7)),
    (sin(x + y) + sin(x - 2 * y), "<", 2 - Rational(1, 10**12)),
    (exp(x) + exp(y) + exp(1 - x - y), ">=", 3 * exp(Rational(1, 3)) + Rational(1, 10**9)),
    (Integral(exp(-(z**2)), (z, x, x + 1)), "<", Rational(92256, 10**5)),
    (sp.Matrix([sin(x), 1]), "<", sp.Matrix([1 - Rational(1, 10**9), 2])),
    (Abs(sin(x) + Rational(9999999, 10**7)), "=", sin(x) + Rational(9999999, 10**7)),
    (floor(sin(x) + Rational(1, 10**9)), "<", 1),
    # at a boundary or a single point
    (sin(x), "<", 1),
    (sin(x), ">", 0, x > 0, x <= pi),
    (x + y, "<", sqrt(2), x**2 + y**2 <= 1),
    (sp.Heaviside(x - pi) ** 2, "=", sp.Heaviside(x - pi)),
    (x**2, ">", 0),
    (exp(x), ">", 1 + x),
    ((x**2 - 2) ** 2, ">", 0),
    (sp.sign(x) ** 2, "=", 1),
    (x, "<", 1, x <= 1),
    (x**2 < 2, "<=>", x**2 <= 2),
    (x**3 + x, "!=", 5),
    (Piecewise((0, Eq(x, 17)), (x, True)), "=", x),
    (Eq(a * x, a * y), "<=>", Eq(x**2, y**2)),
    (Eq(x * z, y * z), "=>", Eq(x, y)),
    # from some n on
    (sp.binomial(n, 4) + sp.binomial(n, 2) + 1, "=", 2 ** (n - 1)),
    (Sum(floor(k / 9), (k, 1, n)), "=", 0),
    (Sum(1 / k, (k, 1, n)), "<", 3),
    (n**10, ">", 2**n, n > 1),
    (sp.Mod(n**2, 8), "=", 1, Q.integer(n), n > 2),
    (Sum(1 / k, (k, 1, n)), "<", 6),
    (Sum(floor(log(k) / 4), (k, 1, n)), "=", 0),
    # tiny differences
    (Integral(sin(sin(z)), (z, 0, 1)), "=", Integral(sin(sin(z)), (z, 0, 1 + TINY))),
    (Integral(exp(-a * z), (z, 0, oo)), "<=", 1 / a - TINY),
    (sin(x) ** 2 + cos(x) ** 2, "=", 1 + TINY),
    (exp(x), "=", exp(x * (1 + TINY))),
    (exp(x) * exp(y) + exp(-5000), "=", exp(x + y)),
    (x + exp(-(10**7)), "=", x),
    (exp(pi * sqrt(163)), "=", 262537412640768744),
    (180 * acos(Rational(7823207, 7823209)) / pi, "=", 0),
    (Integral(exp(-z), (z, 0, oo)), "=", 1 + TINY),
    (Sum(1 / k**2, (k, 1, oo)), "=", pi**2 / 6 + TINY),
    (Limit(sin(z) / z, z, 0), "=", 1 + TINY),
    (Integral(exp(-(z**2)), (z, -oo, oo)), "=", sqrt(pi) + exp(-100)),
    # branch cuts
    (sqrt(x**2), "=", x),
    (log(x**2), "=", 2 * log(x)),
    (sqrt(x * y), "=", sqrt(x) * sqrt(y)),
    ((x**2) ** Rational(3, 2), "=", x**3),
    (log(exp(sp.I * x)), "=", sp.I * x),
    (atan(x) + atan(1 / x), "=", pi / 2),
    (atan(x) + atan(y), "=", atan((x + y) / (1 - x * y))),
    # poles inside an integral, and divergence
    (Integral(1 / z**2, (z, -1, 1)), "=", -2),
    (Integral(1 / z, (z, -1, 1)), "=", 0),
    (Integral(1 / (z - 1) ** 2, (z, 0, 3)), "=", -Rational(3, 2)),
    (Integral(1 / cos(z) ** 2, (z, 0, pi)), "=", 0),
    (Integral(1 / (z**2 - 2), (z, 0, 2)), "=", log((2 - sqrt(2)) / (2 + sqrt(2))) / sqrt(8)),
    (Integral(1 / z**2, (z, 1, x)), "=", 1 - 1 / x),
    (Integral(1 / (2 + cos(z)), (z, 0, 2 * pi)), "=", 0),
    (Integral(z, (z, -oo, oo)), "=", 0),
    (Integral(1 / z, (z, 1, oo)), "=", 1000),
    (Integral(z**-a, (z, 1, oo)), "=", 1 / (a - 1)),
    (Integral(sin(z) / z, (z, 0, oo)), "=", pi),
    (Sum(2**k, (k, 0, oo)), "=", -1),
    (Sum((-1) ** k, (k, 0, oo)), "=", HALF),
    (Sum(k, (k, 1, oo)), "=", -Rational(1, 12)),
    (Sum(r**k, (k, 0, oo)), "=", 1 / (1 - r)),
    (Sum(1 / k, (k, 1, oo)), "=", 30),
    (Sum((-1) ** k / k, (k, 1, oo)), "=", log(2)),
    (Sum(k ** -Rational(11, 10), (k, 1, oo)), "=", 10),
    (Sum(1 / k**2, (k, 1, oo)), "=", oo),
    (Integral(1 / (1 - sin(z)), (z, 0, pi)), "=", -2),
    (Integral(1 / (z * log(z)), (z, 2, oo)), "=", -log(log(2))),
    (Sum(1 / (k * log(k)), (k, 2, oo)), "<", 100),
    (Integral(sin(z), (z, 0, oo)), "=", 1),
    # one-sided limits, and none
    (Limit(z * sin(z) ** 2, z, oo), "=", oo),
    (Limit(1 / (1 + z**4 * sin(z) ** 2), z, oo), "=", 0),
    (Limit(Abs(z) / z, z, 0, "+-"), "=", 1),
    (Limit(Abs(z) / z, z, 0, "-"), "=", 1),
    (Limit(1 / z, z, 0, "+-"), "=", oo),
    (Limit(exp(-1 / z), z, 0, "+-"), "=", 0),
    (Limit(floor(z), z, 1, "-"), "=", 1),
    (Limit(sin(1 / z), z, 0), "=", 0),
    (Limit(sin(pi * z), z, oo), "=", 0),
    (Limit((-1) ** n, n, oo), "=", 1),
    (Limit(c**n, n, oo), "=", 0, c <= 1),
    (Limit(z / (z + 10**80), z, oo), "=", 0),
    # what the model of a function must not satisfy
    (f(x + y), "=", f(x) + f(y)),
    (sp.Derivative(f(x), (x, 5)), "=", 0),
    (f(x, y), "=", f(y, x)),
)

TRUE = listed(
    ((x + 10**40) ** 2 - 10**80 - 2 * 10**40 * x, "=", x**2),
    (sqrt(a + 10**60) - 10**30, "=", a / (sqrt(a + 10**60) + 10**30)),
    (log(1 + exp(x)) - x, "=", log(1 + exp(-x))),
    (sin(pi * k), "=", 0),
    (4 * atan(Rational(1, 5)) - atan(Rational(1, 239)), "=", pi / 4),
    (1 - exp(-1000 * a), "<", 1),
    (sp.tanh(x), "<", 1),
    (exp(x), ">=", 1 + x),
    (sqrt(a * b), "<=", (a + b) / 2),
    (sqrt(x - 1000) * sqrt(y - 500), "=", sqrt((x - 1000) * (y - 500)), x > 1000, y > 500),
    (Integral(1 / sqrt(z), (z, 0, 1)), "=", 2),
    (Integral(z ** -Rational(9, 10), (z, 0, 1)), "=", 10),
    (Integral(1 / sqrt(1 - z**2), (z, -1, 1)), "=", pi),
    (Integral(1 / sqrt(Abs(z - 1)), (z, 0, 2)), "=", 4),
    (Integral(log(sin(z)), (z, 0, pi / 2)), "=", -pi * log(2) / 2),
    (Integral(Abs(sin(z)), (z, 0, 3 * pi)), "=", 6),
    (Integral(floor(z), (z, 0, 4)), "=", 6),
    (Integral(exp(-((z - 500) ** 2) * 10**4), (z, -oo, oo)), "=", sqrt(pi) / 100),
    (Integral(sin(z) / z, (z, 0, oo)), "=", pi / 2),
    (Integral(cos(z) / (1 + z**2), (z, -oo, oo)), "=", pi / sp.E),
    (Integral(exp(-a * z) * sin(b * z), (z, 0, oo)), "=", b / (a**2 + b**2)),
    (Integral(sin(50 * z) ** 2, (z, 0, pi)), "=", pi / 2),
    (Integral(sin(m * z) * cos(n * z), (z, -pi, pi)), "=", 0),
    (Integral(1 / z, (z, 0, 1)), "=", oo),
    (Integral(z * y, (z, 0, y), (y, 0, 2)), "=", 2),
    (Sum(k ** -Rational(11, 10), (k, 1, oo)), "=", sp.zeta(Rational(11, 10))),
    (Sum((-1) ** k / (2 * k + 1), (k, 0, oo)), "=", pi / 4),
    (Sum((-1) ** (k + 1) / sqrt(k), (k, 1, oo)), "=", (1 - sqrt(2)) * sp.zeta(HALF)),
    (Sum(1 / (k**2 + 10**6), (k, -oo, oo)), "=", pi / 1000 / sp.tanh(1000 * pi)),
    (Sum(200**k / factorial(k), (k, 0, oo)), "=", exp(200)),
    (Sum(Rational(999, 1000) ** k, (k, 0, oo)), "=", 1000),
    (Sum(c**k / k, (k, 1, oo)), "=", -log(1 - c), c < 1),
    (Sum((-1) ** k * x ** (2 * k) / factorial(2 * k), (k, 0, oo)), "=", cos(x)),
    (Sum(1 / k, (k, 1, oo)), "=", oo),
    (Product(1 - 1 / k**2, (k, 2, oo)), "=", HALF),
    (Limit(z * sin(1 / z), z, 0, "+-"), "=", 0),
    (Limit(z * log(z), z, 0, "+"), "=", 0),
    (Limit(1 / log(z), z, oo), "=", 0),
    (Limit(log(log(z)), z, oo), "=", oo),
    (Limit((1 - z ** -Rational(1, 10**9)) * 10**9, z, oo), "=", 10**9),
    (Limit(z**100 / exp(z / 1000), z, oo), "=", 0),
    (Limit(sin(pi * n), n, oo), "=", 0),
    (Limit(factorial(n) / (sqrt(n) * (n / sp.E) ** n), n, oo), "=", sqrt(2 * pi)),
    (Limit(Sum(k**2 / n**3, (k, 1, n)), n, oo), "=", Rational(1, 3)),
    (Limit(Integral(exp(-z), (z, 0, y)), y, oo), "=", 1),
    (Limit((f(x + z) - f(x)) / z, z, 0, "+-"), "=", f(x).diff(x)),
    (Limit((z + sin(z)) / z, z, oo), "=", 1),
    (Integral(z**400 * exp(-z), (z, 0, oo)), "=", factorial(400)),
    (Integral(sin(z) ** 2 / z**2, (z, 0, oo)), "=", pi / 2),
    (Integral(sin(1000 * z), (z, 0, 1)), "=", (1 - cos(1000)) / 1000),
    (sin(x), ">", 0, x > 0, x < pi),
    (cos(x) + 1 + exp(-400), ">", 0),
    (sp.gamma(a), ">", Rational(8856031, 10**7)),
    (sp.Subs(sp.Derivative(x + Sum((x - 1) ** (n + 1) / n**3, (n, 1, oo)), x), x, 1), "=", 1),
)

FALSE_BEYOND_ESTIMATES = listed(
    (Sum(1 / k**2 + TINY / k, (k, 1, oo)), "=", pi**2 / 6),
    (Integral(exp(-z) + TINY / (z - 1) ** 2, (z, 0, oo)), "=", 1 - TINY),
    (Limit(log(z) / log(log(z)) ** 100, z, oo), "=", 0),
)

BEYOND_ESTIMATES = listed(
    (Sum(2**-k + exp(-5000) * 5000**k / factorial(k) * k / (k + sqrt(2)), (k, 0, oo)), ">", Rational(5, 2)),
    (Integral(exp(-(z**2)) + exp(z - 500 - exp(z - 500)), (z, -oo, oo)), "=", sqrt(pi) + 1),
    (Integral(sin(z) / z + exp(-((z - 900) ** 2)), (z, 0, oo)), ">", 3),
    (Integral(Piecewise((10**6, sin(z) > 1 - Rational(1, 10**8)), (0, True)), (z, 0, 3)), ">", 1),
    (Integral(1 / (z + exp(-3000)), (z, 0, 1)), "=", log(1 + exp(-3000)) + 3000),
    (Integral(log(z) / z ** Rational(10001, 10000), (z, 1, oo)), "<", 10**9),
    (Sum(log(k) / k ** Rational(101, 100), (k, 1, oo)), "<", 10**4 + 1),
    (Sum(exp(-k * exp(-100)), (k, 0, oo)), "=", 1 / (1 - exp(-exp(-100)))),
    (Limit(Sum(sp.Min(k, 100), (k, 1, n)) / n**2, n, oo), "=", 0),
    (sp.Subs(sp.Derivative(Sum(x**k / factorial(k), (k, 0, oo)), x), x, 0), "=", 1),
    (Integral(1 / (z * log(z) ** 2), (z, 2, oo)), "=", 1 / log(2)),
    (Integral(z ** -Rational(1001, 1000), (z, 1, oo)), "=", 1000),
    (Integral(z ** -(1 + TINY), (z, 1, oo)), "=", 1 / TINY),
    (Integral(sin(z**2), (z, 0, oo)), "=", sqrt(pi / 8)),
    (Integral(exp(-(z**2) + 1000 * z - 250000), (z, -oo, oo)), "=", sqrt(pi)),
    (Integral(exp(-(z**2)) + exp(-(z**2) + 1000 * z - 250000), (z, -oo, oo)), "=", 2 * sqrt(pi)),
    (Sum(sin(k) / k, (k, 1, oo)), "=", (pi - 1) / 2),
    (Sum(k ** -(1 + TINY), (k, 1, oo)), "=", sp.zeta(1 + TINY)),
    (Sum(exp(-((k - 3000) ** 2)) + 2**-k, (k, 0, oo)), ">", 3),
    (Limit(sin(z) / log(log(z)), z, oo), "=", 0),
    (Limit(log(z) / z ** Rational(1, 10**6), z, oo), "=", 0),
    (Limit(z ** Rational(1, 10**6) - log(z), z, oo), "=", oo),
    (Limit(log(log(z)) / log(z) ** Rational(1, 100), z, oo), "=", 0),
)

QUICK = Settings(explain=False, timeout=5)


@pytest.mark.parametrize("false", FALSE)
def test_false_claims_are_refuted(false):
    outcome = decide(false, QUICK)
    assert outcome.verdict == "refuted", outcome.reason


@pytest.mark.parametrize("true", TRUE)
def test_true_claims_hold(true):
    outcome = decide(true, QUICK)
    assert outcome.verdict.holds, (outcome.reason, outcome.counterexample)


@pytest.mark.parametrize("true", BEYOND_ESTIMATES)
def test_true_claims_beyond_estimates_are_not_accused(true):
    outcome = decide(true, QUICK)
    assert outcome.verdict != "refuted", outcome.counterexample


@pytest.mark.parametrize("false", FALSE_BEYOND_ESTIMATES)
def test_false_claims_beyond_estimates_do_not_pass(false):
    outcome = decide(false, QUICK)
    assert not outcome.verdict.holds, outcome.reason


def test_agreement_only_where_a_factor_vanishes_is_no_test():
    factor = x * (x - 1) * (x - 2) * (x - 3) * (x + 1) * (x + 2) * (x + 3)
    false = claim(factor * sqrt(-1 - x**2), "=", factor * sqrt(1 + x**2), real_only=True)
    assert decide(false, QUICK).verdict == "undecided"
