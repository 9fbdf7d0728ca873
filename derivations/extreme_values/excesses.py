"""Excesses over a threshold: the generalised Pareto distribution and the mean excess function."""

from sympy import And, Heaviside, Limit, Max, Ne, Rational, exp, limit, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.distributions import Finite
from stepcheck.theory.extremes import Cumulative, empirical_mean_excess, extreme_value, pareto

from ..works import LOGISTIC

a, c, u, y, omega = symbols("a c u y omega", positive=True)
b, x, xi = symbols("b x xi", real=True)
n = symbols("n", integer=True, positive=True)

GENERAL = pareto(x, shape=xi, scale=a, location=b)
EXPONENTIAL = pareto(x, shape=0, scale=a)
UNIFORM = Cumulative(x, x / omega, 0, omega)


@derivation(LOGISTIC.at("DGP"))
def pareto_distribution(d: Derivation) -> None:
    """The generalised Pareto distribution starts at b, is exponential at ξ = 0, and is bounded if ξ < 0."""
    d.model(GENERAL)
    with d.answer():
        d.limit(GENERAL.cdf(x), xi, 0, 1 - exp(-(x - b) / a), name="F(x)", note="the case ξ = 0")
    heavy, bounded = (pareto(x, shape=shape, scale=a, location=b) for shape in (c, -c))
    d.implies(x >= b, And(heavy.cdf(x) >= 0, heavy.cdf(x) < 1), name=("", r"0 \leq F(x) < 1"), note="ξ > 0")
    d.limit(heavy.cdf(x), x, oo, 1, name="F(x)", note="ξ > 0")
    d.limit(
        bounded.cdf(x), x, b + a / c, 1, side="-", name="F(x)", note="ξ = -c < 0: the upper end is b - a/ξ"
    )
    d.assume(xi < 0, x < b - a / xi)
    with d.printed(
        "for ξ < 0 the range starts at b, not at 0: below b the formula is negative",
        quote=r"\fix{0}{b} \leq x \leq -\frac{a}{\xi} + b \quad (\xi < 0)",
        severity="error",
    ):
        d.implies(x >= 0, GENERAL.cdf(x) >= 0, name=("", r"F(x) \geq 0"))
    with d.corrected():
        d.equivalent(x >= b, GENERAL.cdf(x) >= 0, name=("", r"F(x) \geq 0"))


@derivation(LOGISTIC.at("Teorema de Pickands-Balkema"))
def excesses_are_pareto(d: Derivation) -> None:
    """The excess over a high threshold is nearly Pareto, with the same shape as the law of the maxima."""
    d.model({r"P_{\xi,a,b}(x)": GENERAL.cdf(x)}, r"\bar{F} = 1 - F")
    law = pareto(x, shape=xi, scale=a)
    with d.instance("Pareto distributions, for which it is exact"):
        d.equal(
            EXPONENTIAL.excess_survival(y, over=u),
            EXPONENTIAL.survival(y),
            name=(r"\frac{\bar{F}(y + u)}{\bar{F}(u)}", r"\bar{P}_{0,a,0}(y)"),
            note="ξ = 0",
        )
        with d.assuming(Ne(xi, 0), a + xi * (u + y) > 0), d.answer():
            d.equal(
                law.excess_survival(y, over=u),
                pareto(x, shape=xi, scale=a + xi * u).survival(y),
                name=(r"\frac{\bar{F}(y + u)}{\bar{F}(u)}", r"\bar{P}_{\xi,a + \xi u,0}(y)"),
            )
        law = pareto(x, shape=c)
        largest = law.maximum_cdf(y, count=n, scale=n**c, location=(n**c - 1) / c)
        d.limit(
            largest,
            n,
            oo,
            extreme_value(x, shape=c).cdf(y),
            name="F^n(a_n y + b_n)",
            note="their maxima have the same shape",
        )
    logistic = Cumulative(x, 1 / (1 + exp(-x)))
    gap = logistic.excess_survival(y, over=u) - pareto(x, shape=0).survival(y)
    with d.instance("the logistic distribution"):
        d.inequality(
            0,
            "<",
            gap,
            "<",
            exp(-u),
            name=("", r"\frac{\bar{F}(y + u)}{\bar{F}(u)} - \bar{P}_{0,1,0}(y)"),
            note="a bound for all excesses, which tends to 0",
        )
    d.unchecked(
        "A distribution lies in a domain of attraction exactly when its excesses become Pareto.",
        reason="a theorem about all distributions, which the text quotes without proof",
    )


@derivation(LOGISTIC.at("Función de excesos promedio"))
def mean_excess_function(d: Derivation) -> None:
    """The mean excess E[X - u | X > u] of three distributions, and of a sample."""
    d.model(r"e_F(u) = \frac{1}{\bar{F}(u)} \int_u^{\omega} \bar{F}(x) \, dx")
    cases = [
        ("exponential", EXPONENTIAL, a, []),
        ("Pareto", pareto(x, shape=c, scale=a), (a + c * u) / (1 - c), [c < 1]),
        ("uniform", UNIFORM, (omega - u) / 2, [u < omega]),
    ]
    for name, law, value, conditions in cases:
        defined = law.partial_expectation(x - u, above=u) / law.survival(u)
        with d.assuming(*conditions), d.answer():
            d.equal(
                defined,
                law.mean_excess(u),
                value,
                name=(r"\operatorname{E}[X - u \mid X > u]", rf"e_{{\text{{{name}}}}}(u)"),
                note=name,
            )
    sample = [1, 2, 4, 9]
    drawn = Finite(x, dict.fromkeys(sample, Rational(1, 4)))
    with d.instance("the sample 1, 2, 4, 9 and the threshold 2"):
        d.equal(
            empirical_mean_excess(sample, 2),
            drawn.expectation(Max(x - 2, 0)) / drawn.expectation(Heaviside(x - 2, 0)),
            name=("e_{n,F}(2)", r"\operatorname{E}[X - 2 \mid X > 2]"),
            note="the empirical version is the mean excess of a draw from the sample",
        )


@derivation(LOGISTIC.at("Descarte de dominios"))
def unbounded_domains(d: Derivation) -> None:
    """Without an upper end, e(u)/u tends to a positive number in Fréchet's domain, and to 0 in Gumbel's."""
    d.model(r"e(u) = \operatorname{E}[X - u \mid X > u]", {r"P_{\xi,a,b}(x)": GENERAL.cdf(x)})
    with d.instance("Pareto distributions with 0 < ξ < 1"), d.assuming(c < 1), d.answer():
        d.limit(
            pareto(x, shape=c, scale=a).mean_excess(u) / u,
            u,
            oo,
            c / (1 - c),
            name=r"\frac{e(u)}{u}",
            note="Fréchet",
        )
    with d.instance("the exponential distribution"), d.answer():
        d.limit(EXPONENTIAL.mean_excess(u) / u, u, oo, 0, name=r"\frac{e(u)}{u}", note="Gumbel")
    d.unchecked(
        "The criteria hold for every distribution in each domain of attraction.",
        reason="theorems about all distributions, which the text quotes without proof",
    )


@derivation(LOGISTIC.at("Descarte de dominios"))
def bounded_domains(d: Derivation) -> None:
    """With an upper end ω, e(u)/(ω - u) has a positive limit in Weibull's domain, and 0 in Gumbel's."""
    d.model(UNIFORM, r"e(u) = \operatorname{E}[X - u \mid X > u]")
    by_u, by_gap, by_product = (
        limit(UNIFORM.mean_excess(u) / divisor, u, omega, "-") for divisor in (u, omega - u, omega * u)
    )
    with d.instance("the uniform distribution on (0, ω)"):
        with d.printed(
            "Weibull's domain: the divisor is ω - u, not u. For the uniform law, e(u)/u tends to 0",
            quote=r"H \in D(H_W): \quad \lim_{u \to \omega_H} \frac{e_H(u)}{\fix{}{\omega_H -} u} > 0",
            severity="error",
        ):
            d.inequality(by_u, ">", 0, name=r"\lim_{u \to \omega} \frac{e(u)}{u}")
        with d.corrected():
            d.inequality(by_gap, ">", 0, name=r"\lim_{u \to \omega} \frac{e(u)}{\omega - u}")
        with d.printed(
            "Gumbel's domain with ω < ∞: u tends to ω, not ∞, and the divisor is ω - u, not ω u. With ω u "
            "the limit at ω is always 0, so the test cannot even rule out the uniform law",
            quote=(
                r"H \in D(H_G), \; \omega_H < \infty: \quad \lim_{u \to \fix{\infty}{\omega_H}} "
                r"\frac{e_H(u)}{\omega_H \fix{}{-} u} = 0"
            ),
            severity="error",
        ):
            d.inequality(by_product, "!=", 0, name=r"\lim_{u \to \omega} \frac{e(u)}{\omega u}")
        with d.corrected():
            d.inequality(by_gap, "!=", 0, name=r"\lim_{u \to \omega} \frac{e(u)}{\omega - u}")
    steep = Cumulative(x, 1 - exp(-2 * x / (1 - x)) / (1 - x) ** 2, 0, 1)
    with d.instance("a distribution on (0, 1) in Gumbel's domain"), d.assuming(u < 1):
        d.equal(
            steep.mean_excess(u) / (1 - u),
            (1 - u) / 2,
            name=r"\frac{e(u)}{1 - u}",
            note="the corrected ratio, which tends to 0",
        )


@derivation(LOGISTIC.at("Interpretación"))
def fitted_tail(d: Derivation) -> None:
    """The fitted Pareto distribution has no upper end, and meets the criterion of Fréchet's domain."""
    fitted = pareto(x, shape=0.169, scale=4.652)
    d.model(fitted)
    d.inequality(fitted.survival(y), ">", 0, name=r"\bar{F}(y)")
    with d.answer():
        d.inequality(
            Limit(fitted.mean_excess(u) / u, u, oo), ">", 0, name=r"\lim_{u \to \infty} \frac{e(u)}{u}"
        )
    d.unchecked(
        "The 95% quantile is u = 18.83, the fit has ξ = 0.169 and α = 4.652, and the plots support it.",
        reason="fitted to 100,000 simulated times, which the text does not give",
    )
