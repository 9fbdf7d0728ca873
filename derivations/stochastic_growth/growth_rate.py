"""The stochastic growth rate s = E[ln Λ], and how it differs from r = ln E[Λ]."""

from sympy import E as e
from sympy import Eq, IndexedBase, Product, Rational, Sum, Symbol, exp, log, oo, sqrt, symbols

from stepcheck import Derivation, NormalCdf, derivation
from stepcheck.theory.distributions import lognormal_moment, normal, uniform
from stepcheck.theory.moments import Exchangeable

from ..topics import LOGNORMAL, VARIANCES
from ..works import ST2302

theta, lam, a, N_0, sigma_d, sigma_e, sigma_s = symbols(
    "theta lambda a N_0 sigma_d sigma_e sigma_s", positive=True
)
r, s, x, y = symbols("r s x y", real=True)
N, t, k = symbols("N t k", integer=True, positive=True)
i = Symbol("i", integer=True, nonnegative=True)

Lambda = Symbol("Lambda", positive=True)
UNIFORM = uniform(Lambda, 0, theta)


@derivation(ST2302.at("1.16"), topic=VARIANCES)
def uniform_growth_factor(d: Derivation) -> None:
    """Growth rates and variances when the yearly factor Λ is uniform between 0 and θ."""
    d.model(r"\Lambda \sim \text{Unif}[0, \theta]", UNIFORM)
    d.equal(
        UNIFORM.expectation(Lambda),
        theta / 2,
        name=r"\operatorname{E}[\Lambda]",
        note="λ, whose logarithm is r",
    )
    with d.answer():
        d.equal(
            UNIFORM.variance(Lambda),
            theta**2 / 12,
            name=r"\operatorname{Var}(\Lambda)",
            note="the environmental variance",
        )
    d.equal(
        UNIFORM.partial_expectation(1, below=theta * exp(-a)),
        exp(-a),
        name=r"\Pr(\ln \theta - \ln \Lambda > a)",
        note="ln θ - ln Λ is exponential",
    )
    with d.answer():
        d.equal(
            UNIFORM.expectation(log(Lambda)), log(theta) - 1, name=r"\operatorname{E}[\ln \Lambda]", note="s"
        )
        d.equal(
            UNIFORM.variance(log(Lambda)),
            1,
            name=r"\operatorname{Var}(\ln \Lambda)",
            note="the variance of ln Λ",
        )


@derivation(ST2302.at("1.16"), topic=LOGNORMAL)
def small_noise_approximations(d: Derivation) -> None:
    """The usual approximations need Λ to be near its mean, so they fail for a uniform Λ whatever θ is."""
    d.model(
        r"\Lambda \sim \text{Unif}[0, \theta]",
        r"\lambda = \operatorname{E}[\Lambda]",
        r"\sigma_e^2 = \operatorname{Var}(\Lambda)",
        r"s = \operatorname{E}[\ln \Lambda]",
    )
    mean = UNIFORM.expectation(Lambda)
    relative_variance = UNIFORM.variance(Lambda) / mean**2
    d.approx(log(1 + y), y - y**2 / 2 + y**3 / 3 - y**4 / 4, y, order=4)
    with d.answer():
        d.equal(
            relative_variance,
            Rational(1, 3),
            name=r"\frac{\sigma_e^2}{\lambda^2}",
            note="the approximation to Var(ln Λ), which is 1",
        )
        d.inequality(
            UNIFORM.expectation(log(Lambda)),
            "<",
            log(mean) - relative_variance / 2,
            name=("s", r"\ln \lambda - \frac{\sigma_e^2}{2 \lambda^2}"),
            note="s is overrated",
        )
    series = Sum(-((-y) ** k) / k, (k, 1, oo))
    with d.printed(
        "the series of ln(1 + y) is said to converge at y = -1 too",
        quote=r"\ln(1 + y) = y - \frac{y^2}{2} + \frac{y^3}{3} - \dots, \quad -1 \fix{\leq}{<} y \leq 1",
        severity="loose",
    ):
        d.inequality(series.subs(y, -1), ">", -oo)
    with d.corrected(), d.assuming(y > -1, y <= 1):
        d.equal(series, log(1 + y))


@derivation(ST2302.at("1.16"), topic=LOGNORMAL)
def mean_and_median_part(d: Derivation) -> None:
    """For 2 < θ < e the mean population grows without bound, while almost every population dwindles.

    The median is that of the normal approximation to ln N.
    """
    factor = IndexedBase("Lambda", positive=True)
    size = N_0 * Product(factor[i], (i, 0, t - 1))
    d.model(r"\Lambda_i \sim \text{Unif}[0, \theta]", {"N_t": size})
    d.erratum(
        size.subs(t, t + 1),
        printed=factor[t + 1] * size,
        corrected=factor[t] * size,
        name="N_{t+1}",
        note="with factors numbered from 0, the step into year t + 1 uses factor t",
        quote=r"N_t = \Lambda_{\fix{t}{t-1}} N_{t-1} = N_0 \prod_{i=0}^{t-1} \Lambda_i",
        severity="slip",
    )
    mean = N_0 * UNIFORM.expectation(Lambda) ** t
    median = exp(log(N_0) + UNIFORM.expectation(log(Lambda)) * t)
    with d.answer():
        d.equal(mean, N_0 * (theta / 2) ** t, name=r"\operatorname{E}[N_t]", note="the mean")
        d.equal(median, N_0 * (theta / e) ** t, name="M_t", note="the median")
    d.inequality(Rational(22, 10) / e, "<", 1, note="at θ = 2.2 the median falls")
    d.assume(theta > 2, theta < e)
    d.limit(N_0 * (theta / 2) ** t, t, oo, oo, note="the mean")
    d.limit(N_0 * (theta / e) ** t, t, oo, 0, note="the median")
    gap = log(a) - log(N_0) - (log(theta) - 1) * t
    d.limit(NormalCdf(gap / sqrt(t)), t, oo, 1, note="Pr(N < a), by the normal approximation")
    d.limit(t / gap**2, t, oo, 0, note="Chebyshev's bound on Pr(N ≥ a), which needs no approximation")


@derivation(ST2302.at("1.18"), topic=LOGNORMAL)
def growth_rate_of_a_small_population(d: Derivation) -> None:
    """Both kinds of variance lower the stochastic growth rate.

    The text prints the demographic term with a plus sign. Here ε marks the quantities that are small.
    """
    d.model(r"\ln \Lambda \sim N(s, \sigma_s^2)", r"\Lambda = \lambda + e + \bar{d}", r"r = \ln \lambda")
    log_factor = normal(x, mean=s, variance=sigma_s**2)
    mean, square = (lognormal_moment(order, log_mean=s, log_variance=sigma_s**2) for order in (1, 2))
    with d.answer():
        d.equal(
            log_factor.expectation(exp(x)),
            exp(s + sigma_s**2 / 2),
            name=r"\operatorname{E}[\Lambda]",
            note="λ",
        )
        d.equal(
            square - mean**2,
            exp(2 * s + sigma_s**2) * (exp(sigma_s**2) - 1),
            name=r"\operatorname{Var}(\Lambda)",
            note="Var(Λ), from the lognormal",
        )
    individuals = Exchangeable(variance=sigma_e**2 + sigma_d**2, covariance=sigma_e**2)
    variance = sigma_e**2 + sigma_d**2 / N
    d.equal(
        individuals.variance_of_mean(N),
        variance,
        name=r"\operatorname{Var}(\Lambda)",
        note="Var(Λ), from the individuals",
    )
    d.equivalent(
        Eq(variance, lam**2 * (exp(sigma_s**2) - 1)),
        Eq(sigma_s**2, log(1 + sigma_e**2 / lam**2 + sigma_d**2 / (lam**2 * N))),
    )

    eps = Symbol("epsilon", positive=True)
    loss = log(1 + eps * variance / lam**2) / 2
    environmental, demographic = eps * sigma_e**2 / 2, eps * sigma_d**2 / (2 * N)
    with d.printed(
        "the minus sign before the variance of ln Λ reaches only its first term",
        quote=(
            r"r - \frac{1}{2} \sigma_s^2 \approx r - \frac{1}{2 \lambda^2} \sigma_e^2 \fix{+}{-} "
            r"\frac{1}{2 \lambda^2 N} \sigma_d^2"
        ),
        severity="error",
        mistake="demographic sign",
    ):
        d.approx(r - loss, r - environmental / lam**2 + demographic / lam**2, eps, order=1, name="s")
    with d.corrected():
        d.approx(r - loss, r - environmental / lam**2 - demographic / lam**2, eps, order=1, name="s")
    near_1 = eps * r - loss.subs(lam, exp(eps * r))
    with d.printed(
        "the stated result, for λ near 1, has the same sign",
        quote=r"s \approx r - \frac{1}{2} \sigma_e^2 \fix{+}{-} \frac{1}{2 N} \sigma_d^2",
        mistake="demographic sign",
    ):
        d.approx(near_1, eps * r - environmental + demographic, eps, order=1, name="s")
    with d.corrected():
        d.approx(near_1, eps * r - environmental - demographic, eps, order=1, name="s")
