"""A derivation file as the first release read it. It must never be edited."""

from sympy import Eq, Function, Integral, Matrix, Rational, exp, oo, sqrt, symbols

from stepcheck import Cov, Var, Work, derivation

NOTES = Work("notes", "Waiting times", "lecture notes")
t, r, K, n0 = symbols("t r K n0", positive=True)
X, Y, x = symbols("X Y x", real=True)
k = symbols("k", integer=True)
N = Function("N")


@derivation
def logistic_growth(d):
    """The logistic curve solves its equation and tends to K."""
    size = K / (1 + (K / n0 - 1) * exp(-r * t))
    d.solves(Eq(N(t).diff(t), r * N(t) * (1 - N(t) / K)), {N(t): size}, initial={N(0): n0})
    d.limit(size, t, oo, K)
    d.maximum(t * K * (1 - t / r), t, at=r / 2, value=r * K / 4)


@derivation(NOTES.at("2.3"))
def waiting_time(d):
    """The mean of an exponential waiting time."""
    d.erratum(Integral(t * r * exp(-r * t), (t, 0, oo)), printed=r, corrected=1 / r, note="not the rate")
    d.unchecked("waiting times are independent", reason="it is the model")


@derivation
def other_kinds(d):
    """One step of each remaining kind, and one slip."""
    d.random(X, Y)
    d.equal(Var(X + Y), Var(X) + 2 * Cov(X, Y) + Var(Y), note="bilinearity")
    d.equal((x + 3) ** 2, x**2 + 9)
    d.inequality(0, "<", t / (1 + t), "<=", 1)
    d.sum(Rational(1, 2) ** k, (k, 0, oo), 2)
    d.antiderivative(x * exp(x), x, (x - 1) * exp(x))
    d.approx(exp(x), 1 + x, x, order=1)
    d.rounded(sqrt(2), "1.414")
    with d.assuming(x > 0):
        d.equivalent(x**2 > 4, x > 2)
    with d.instance("two classes"):
        d.equal(Matrix([[0, r], [t, 0]]).det(), -r * t)
