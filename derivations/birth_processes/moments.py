"""The mean and the spread of the linear birth process."""

from sympy import Eq, Function, Sum, binomial, combsimp, exp, oo, sqrt, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.birth_processes import BirthProcess
from stepcheck.theory.distributions import Discrete

from ..works import BIRTH

b, t = symbols("b t", positive=True)
n, n_0, L = symbols("n n_0 L", integer=True, positive=True)
k = symbols("k", integer=True, nonnegative=True)

YULE = BirthProcess(n, rate=b * n)
SIZE = Discrete(n, binomial(n - 1, n_0 - 1) * exp(-b * n_0 * t) * (1 - exp(-b * t)) ** (n - n_0), n_0)


@derivation(BIRTH.at("Mean"))
def mean_from_the_distribution(d: Derivation) -> None:
    """Summing over the negative binomial distribution, the mean grows exponentially."""
    none, q = exp(-b * n_0 * t), 1 - exp(-b * t)
    d.equal(
        SIZE.expectation(n),
        Sum((k + n_0) * binomial(n_0 + k - 1, k) * none * q**k, (k, 0, oo)),
        n_0 * none * Sum(binomial(k + n_0, k) * q**k, (k, 0, oo)),
        n_0 * none * exp(-b * t) ** -(n_0 + 1),
    )
    d.equal(SIZE.expectation(n), n_0 * exp(b * t), note="the mean")


@derivation(BIRTH.at("Mean, alternative method"))
def mean_from_the_master_equation(d: Derivation) -> None:
    """The mean obeys dM/dt = b M, which gives it without the distribution."""
    p, M = Function("p"), Function("M")
    d.sum(
        n * YULE.forward(p(n)),
        (n, 1, L),
        b * Sum(n * p(n), (n, 1, L)) - b * L * (L + 1) * p(L),
        note="the sum up to L telescopes",
    )
    last = b * L * (L + 1) * SIZE.mass.subs(n, L)
    ratio = combsimp(last.subs(L, L + 1) / last)
    d.limit(ratio, L, oo, 1 - exp(-b * t), note="its last term vanishes, by the ratio test")
    d.solves(Eq(M(t).diff(t), b * M(t)), {M(t): n_0 * exp(b * t)}, initial={M(0): n_0})
    d.equal(YULE.moment(1, start=n_0, time=t), n_0 * exp(b * t), note="the mean")


@derivation(BIRTH.at("Variance"))
def variance(d: Derivation) -> None:
    """The variance, both from the distribution and from the equation of the second moment."""
    printed = n_0 * exp(b * t) * (exp(b * t) - 1)
    first, second = (YULE.moment(order, start=n_0, time=t) for order in (1, 2))
    d.equal(SIZE.variance(n), printed, note="from the distribution")
    d.equal(second - first**2, printed, note="from the master equation")


@derivation(BIRTH.at("Coefficient of variation"))
def coefficient_of_variation(d: Derivation) -> None:
    """The relative spread does not die away, but settles at 1/√n₀."""
    first, second = (YULE.moment(order, start=n_0, time=t) for order in (1, 2))
    spread = sqrt(second - first**2) / first
    d.equal(spread, sqrt((1 - exp(-b * t)) / n_0))
    d.limit(spread, t, oo, 1 / sqrt(n_0))
