"""Harvesting a share q of what a normal estimate m of the population size n puts above a threshold c."""

from sympy import Derivative, Expr, Integral, Symbol, exp, oo, pi, sqrt, symbols

from stepcheck import Derivation, derivation
from stepcheck import NormalCdf as Phi
from stepcheck import NormalPdf as phi
from stepcheck.theory.distributions import normal

from ..topics import HARVEST_OPTIMA
from ..works import ST2302

n, c, q, sigma = symbols("n c q sigma", positive=True)
m, x, u = symbols("m x u", real=True)


def yield_moments(variance_of_z: Expr) -> tuple[Expr, Expr]:
    """The mean and variance of the yield, when the estimate is nZ and Z has mean 1."""
    estimate = normal(m, mean=n, variance=n**2 * variance_of_z)
    mean, square = (estimate.partial_expectation((q * (m - c)) ** power, above=c) for power in (1, 2))
    return mean, square - mean**2


@derivation(ST2302.at("5.7"), topic=HARVEST_OPTIMA)
def mean_yield(d: Derivation) -> None:
    """The mean yield when the estimate has a constant coefficient of variation σ.

    The working is wrong and the answer right: the rows after the misprinted ones go on from the true forms.
    """
    mean, _ = yield_moments(sigma**2)
    sd = n * sigma
    density = normal(m, mean=n, variance=sd**2).density
    d.erratum(
        mean,
        printed=q * Integral((m - c) * density, (m, -c, oo)),
        corrected=q * Integral((m - c) * density, (m, c, oo)),
        name=r"\operatorname{E}[y(m) \mid n]",
        note="the lower limit changes sign with no substitution",
        quote=(
            r"q \int_c^\infty (\hat{n} - c) f(\hat{n} \mid n) \, d\hat{n} "
            r"= q \int_{\fix{-}{}c}^\infty (\hat{n} - c) \cdots d\hat{n}"
        ),
        severity="slip",
    )
    with d.printed(
        "the exponent of the normal density loses its sign and its square",
        quote=(
            r"f(\hat{n} \mid n) = \frac{1}{\sqrt{2 \pi}} \frac{1}{n \sigma} "
            r"\exp\left(\fix{\frac{\hat{n} - n}}{-\frac{(\hat{n} - n)^2}}{2 \sigma^2 n^2}\right)"
        ),
        severity="slip",
        mistake="normal exponent",
    ):
        d.equal(density, exp((m - n) / (2 * sd**2)) / (sqrt(2 * pi) * sd), name=r"f(m \mid n)")
    corrected = exp(-((m - n) ** 2) / (2 * sd**2)) / (sqrt(2 * pi) * sd)
    with d.corrected():
        d.equal(density, corrected, name=r"f(m \mid n)")
        # The line above holds by the definition of `normal`. These hold of the right density alone.
        d.equal(
            Derivative(Phi((m - n) / sd), m), corrected, note="it is the slope of the distribution function"
        )
        d.integral(corrected, (m, -oo, oo), 1, note="its total")
        d.integral(m * corrected, (m, -oo, oo), n, note="its mean")
        d.integral((m - n) ** 2 * corrected, (m, -oo, oo), sd**2, note="its variance")
    margin = (n - c) / sd
    d.model(r"m \sim N(n, n^2 \sigma^2)", r"y(m) = q \max(m - c, 0)", {"u": margin})
    d.erratum(
        mean,
        printed=q * sd * Integral((x + margin) * exp(x**2 / 2) / sqrt(2 * pi), (x, -margin, oo)),
        corrected=q * sd * Integral((x + margin) * exp(-(x**2) / 2) / sqrt(2 * pi), (x, -margin, oo)),
        name=r"\operatorname{E}[y(m) \mid n]",
        note="after the substitution the exponent still lacks its sign, and the integral diverges",
        quote=(
            r"\operatorname{E}[y(\hat{n}) \mid n] = q n \sigma \int_{-u}^\infty (x + u) "
            r"\frac{1}{\sqrt{2 \pi}} \exp\left(\fix{}{-}\frac{x^2}{2}\right) \, dx"
        ),
        mistake="normal exponent",
    )
    d.erratum(
        phi(x),
        printed=exp(x**2 / 2) / sqrt(2 * pi),
        corrected=exp(-(x**2) / 2) / sqrt(2 * pi),
        note="the next row writes φ for that factor, which undoes the slip",
        quote=(
            r"\int_{-u}^\infty (x + u) \frac{1}{\sqrt{2 \pi}} \exp\left(\fix{}{-}\frac{x^2}{2}\right) "
            r"\, dx = \int_{-u}^\infty x \phi(x) \, dx + u \int_{-u}^\infty \phi(x) \, dx"
        ),
        mistake="normal exponent",
    )
    d.integral(x * phi(x), (x, -u, oo), phi(u))
    d.integral(phi(x), (x, -u, oo), Phi(u))
    with d.answer():
        d.equal(mean, q * sd * (phi(margin) + margin * Phi(margin)), name=r"\operatorname{E}[y(m) \mid n]")


@derivation(ST2302.at("5.7"), topic=HARVEST_OPTIMA)
def variance_of_yield(d: Derivation) -> None:
    """The variance of the yield when the estimate has a constant coefficient of variation σ.

    The working is wrong and the answer right: a factor is dropped in one row and restored in the next.
    """
    mean, variance = yield_moments(sigma**2)
    margin, factor = (n - c) / (n * sigma), (q * n * sigma) ** 2
    d.model(r"m \sim N(n, n^2 \sigma^2)", r"y(m) = q \max(m - c, 0)", {"u": margin})
    d.integral(x**2 * phi(x), (x, -u, oo), Phi(u) - u * phi(u))
    square = (1 + u**2) * Phi(u) + u * phi(u)
    d.integral((x + u) ** 2 * phi(x), (x, -u, oo), square)
    d.erratum(
        mean**2,
        printed=(phi(margin) + margin * Phi(margin)) ** 2,
        corrected=factor * (phi(margin) + margin * Phi(margin)) ** 2,
        name=r"\operatorname{E}[y(m) \mid n]^2",
        note="the squared mean loses its factor q²n²σ²",
        quote=r"\operatorname{E}[y(\hat{n}) \mid n]^2 = \fix{}{q^2 n^2 \sigma^2} [\phi(u) + u \Phi(u)]^2",
        severity="slip",
        mistake="squared mean",
    )
    with d.printed(
        "the next row moves that term inside the bracket unchanged, which undoes the slip",
        quote=(
            r"q^2 n^2 \sigma^2 (\dots) - \fix{}{q^2 n^2 \sigma^2} [\phi(u) + u \Phi(u)]^2 = q^2 n^2 "
            r"\sigma^2 \left([\dots] - [\phi(u) + u \Phi(u)]^2\right)"
        ),
        mistake="squared mean",
    ):
        d.equal(
            factor * square - (phi(u) + u * Phi(u)) ** 2,
            factor * ((1 + u**2) * Phi(u) + u * phi(u) - (phi(u) + u * Phi(u)) ** 2),
        )
    with d.corrected():
        d.equal(
            factor * square - factor * (phi(u) + u * Phi(u)) ** 2,
            factor * ((1 + u**2) * Phi(u) + u * phi(u) - (phi(u) + u * Phi(u)) ** 2),
        )
    with d.answer():
        d.equal(
            variance,
            factor
            * (
                (1 + margin**2) * Phi(margin)
                + margin * phi(margin)
                - (phi(margin) + margin * Phi(margin)) ** 2
            ),
            name=r"\operatorname{Var}(y(m) \mid n)",
        )


@derivation(ST2302.at("5.8"), topic=HARVEST_OPTIMA)
def variance_proportional_to_size(d: Derivation) -> None:
    """The yield when the variance of the estimate is proportional to the population size."""
    estimate = normal(m, mean=n, variance=n * sigma**2)
    with d.printed(
        "the root is printed over σ too, and then the variable is not standard normal",
        quote=(
            r"x' = \frac{\hat{n} - n}{\fix{\sqrt{n \sigma}}{\sqrt{n} \sigma}} \sim N(0, 1), \quad u' ="
            r" \frac{n - c}{\fix{\sqrt{n \sigma}}{\sqrt{n} \sigma}}"
        ),
        severity="error",
    ):
        d.equal(
            estimate.variance((m - n) / sqrt(n * sigma)),
            1,
            name=r"\operatorname{Var}\left(\frac{m - n}{\sqrt{n \sigma}}\right)",
        )
    with d.corrected():
        d.equal(
            estimate.variance((m - n) / (sqrt(n) * sigma)),
            1,
            name=r"\operatorname{Var}\left(\frac{m - n}{\sqrt{n} \sigma}\right)",
        )
    mean, variance = yield_moments(sigma**2 / n)
    margin = (n - c) / (sqrt(n) * sigma)
    d.model(r"m \sim N(n, n \sigma^2)", r"y(m) = q \max(m - c, 0)", {"u'": margin})
    with d.answer():
        d.equal(
            mean,
            q * sqrt(n) * sigma * (phi(margin) + margin * Phi(margin)),
            name=r"\operatorname{E}[y(m) \mid n]",
            note="the mean",
        )
        d.equal(
            variance,
            q**2
            * n
            * sigma**2
            * (
                (1 + margin**2) * Phi(margin)
                + margin * phi(margin)
                - (phi(margin) + margin * Phi(margin)) ** 2
            ),
            name=r"\operatorname{Var}(y(m) \mid n)",
            note="the variance",
        )


@derivation(ST2302.at("5.9"), topic=HARVEST_OPTIMA)
def any_sampling_variance(d: Derivation) -> None:
    """The yield when Z has the variance σ²h, for any positive h = h(n)."""
    h = Symbol("h", positive=True)
    mean, variance = yield_moments(sigma**2 * h)
    margin = (n - c) / (n * sqrt(h) * sigma)
    d.model(r"m \sim N(n, n^2 h \sigma^2)", r"y(m) = q \max(m - c, 0)", {"u^*": margin})
    with d.answer():
        d.equal(
            mean,
            q * n * sqrt(h) * sigma * (phi(margin) + margin * Phi(margin)),
            name=r"\operatorname{E}[y(m) \mid n]",
            note="the mean",
        )
        d.equal(
            variance,
            q**2
            * n**2
            * h
            * sigma**2
            * (
                (1 + margin**2) * Phi(margin)
                + margin * phi(margin)
                - (phi(margin) + margin * Phi(margin)) ** 2
            ),
            name=r"\operatorname{Var}(y(m) \mid n)",
            note="the variance",
        )
