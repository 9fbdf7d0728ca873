"""The mean and the spread of the linear birth process."""

from sympy import Eq, Function, Sum, binomial, combsimp, exp, oo, sqrt, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.birth_processes import BirthProcess
from stepcheck.theory.distributions import Discrete

from ..topics import VARIANCES
from ..works import BIRTH

b, t = symbols("b t", positive=True)
n, n_0, L = symbols("n n_0 L", integer=True, positive=True)
k = symbols("k", integer=True, nonnegative=True)

YULE = BirthProcess(n, rate=b * n)
SIZE = Discrete(n, binomial(n - 1, n_0 - 1) * exp(-b * n_0 * t) * (1 - exp(-b * t)) ** (n - n_0), n_0)


@derivation(BIRTH.at("Mean"))
def mean_from_the_distribution(d: Derivation) -> None:
    """Summing over the negative binomial distribution, the mean grows exponentially."""
    d.model(YULE, {"P_n(t)": SIZE.mass})
    none, q = exp(-b * n_0 * t), 1 - exp(-b * t)
    d.equal(
        SIZE.expectation(n),
        Sum((k + n_0) * binomial(n_0 + k - 1, k) * none * q**k, (k, 0, oo)),
        n_0 * none * Sum(binomial(k + n_0, k) * q**k, (k, 0, oo)),
        n_0 * none * exp(-b * t) ** -(n_0 + 1),
        name=r"\operatorname{E}[N(t)]",
    )
    with d.answer():
        d.equal(SIZE.expectation(n), n_0 * exp(b * t), name=r"\operatorname{E}[N(t)]", note="the mean")


@derivation(BIRTH.at("Mean, alternative method"))
def mean_from_the_master_equation(d: Derivation) -> None:
    """The mean obeys dM/dt = b M, which gives it without the distribution."""
    d.model(YULE, r"M(t) = \operatorname{E}[N(t)]")
    p, M = Function("p"), Function("M")
    d.sum(
        n * YULE.forward(p(n)),
        (n, 1, L),
        b * Sum(n * p(n), (n, 1, L)) - b * L * (L + 1) * p(L),
        name=r"n \dot{p}(n)",
        note="the sum up to L telescopes",
    )
    last = b * L * (L + 1) * SIZE.mass.subs(n, L)
    ratio = combsimp(last.subs(L, L + 1) / last)
    d.limit(
        ratio,
        L,
        oo,
        1 - exp(-b * t),
        name=r"\frac{(L + 1) (L + 2) P_{L+1}}{L (L + 1) P_L}",
        note="its last term vanishes, by the ratio test",
    )
    d.solves(Eq(M(t).diff(t), b * M(t)), {M(t): n_0 * exp(b * t)}, initial={M(0): n_0})
    with d.answer():
        d.equal(
            YULE.moment(1, start=n_0, time=t),
            n_0 * exp(b * t),
            name=r"\operatorname{E}[N(t)]",
            note="the mean",
        )


@derivation(BIRTH.at("Variance"), topic=VARIANCES)
def variance(d: Derivation) -> None:
    """The variance, both from the distribution and from the equation of the second moment."""
    d.model(YULE, {"P_n(t)": SIZE.mass}, r"M_j = \operatorname{E}[N(t)^j]")
    printed = n_0 * exp(b * t) * (exp(b * t) - 1)
    first, second = (YULE.moment(order, start=n_0, time=t) for order in (1, 2))
    with d.answer():
        d.equal(SIZE.variance(n), printed, name=r"\operatorname{Var}(N(t))", note="from the distribution")
    d.equal(second - first**2, printed, name="M_2 - M_1^2", note="from the master equation")


@derivation(BIRTH.at("Coefficient of variation"), topic=VARIANCES)
def coefficient_of_variation(d: Derivation) -> None:
    """The relative spread does not die away, but settles at 1/√n₀."""
    d.model(YULE, r"\text{CV} = \frac{\sigma}{M_1}")
    first, second = (YULE.moment(order, start=n_0, time=t) for order in (1, 2))
    spread = sqrt(second - first**2) / first
    with d.answer():
        d.equal(spread, sqrt((1 - exp(-b * t)) / n_0), name=r"\text{CV}")
        d.limit(spread, t, oo, 1 / sqrt(n_0), name=r"\text{CV}")
