"""Harvesting a share q of what a normal estimate m of the population size n puts above a threshold c."""

from sympy import Expr, Integral, Symbol, exp, oo, pi, sqrt, symbols

from stepcheck import Derivation, derivation
from stepcheck import NormalCdf as Phi
from stepcheck import NormalPdf as phi
from stepcheck.theory.distributions import normal

from ..works import ST2302

n, c, q, sigma = symbols("n c q sigma", positive=True)
m, x, u = symbols("m x u", real=True)


def yield_moments(variance_of_z: Expr) -> tuple[Expr, Expr]:
    """The mean and variance of the yield, when the estimate is nZ and Z has mean 1."""
    estimate = normal(m, mean=n, variance=n**2 * variance_of_z)
    mean, square = (estimate.partial_expectation((q * (m - c)) ** power, above=c) for power in (1, 2))
    return mean, square - mean**2


def printed_mean(u: Expr) -> Expr:
    return phi(u) + u * Phi(u)


def printed_variance(u: Expr) -> Expr:
    return (1 + u**2) * Phi(u) + u * phi(u) - printed_mean(u) ** 2


@derivation(ST2302.at("5.7"))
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
        note="the lower limit changes sign with no substitution",
    )
    d.erratum(
        density,
        printed=exp((m - n) / (2 * sd**2)) / (sqrt(2 * pi) * sd),
        corrected=exp(-((m - n) ** 2) / (2 * sd**2)) / (sqrt(2 * pi) * sd),
        note="the exponent of the normal density loses its sign and its square",
    )
    margin = (n - c) / sd
    d.erratum(
        mean,
        printed=q * sd * Integral((x + margin) * exp(x**2 / 2) / sqrt(2 * pi), (x, -margin, oo)),
        corrected=q * sd * Integral((x + margin) * exp(-(x**2) / 2) / sqrt(2 * pi), (x, -margin, oo)),
        note="after the substitution the exponent still lacks its sign, and the integral diverges",
    )
    d.erratum(
        phi(x),
        printed=exp(x**2 / 2) / sqrt(2 * pi),
        corrected=exp(-(x**2) / 2) / sqrt(2 * pi),
        note="the next row writes φ for that factor, which undoes the slip",
    )
    d.integral(x * phi(x), (x, -u, oo), phi(u))
    d.integral(phi(x), (x, -u, oo), Phi(u))
    with d.answer():
        d.equal(mean, q * sd * printed_mean(margin))


@derivation(ST2302.at("5.7"))
def variance_of_yield(d: Derivation) -> None:
    """The variance of the yield when the estimate has a constant coefficient of variation σ.

    The working is wrong and the answer right: a factor is dropped in one row and restored in the next.
    """
    mean, variance = yield_moments(sigma**2)
    margin, factor = (n - c) / (n * sigma), (q * n * sigma) ** 2
    d.integral(x**2 * phi(x), (x, -u, oo), Phi(u) - u * phi(u))
    square = (1 + u**2) * Phi(u) + u * phi(u)
    d.integral((x + u) ** 2 * phi(x), (x, -u, oo), square)
    d.erratum(
        mean**2,
        printed=printed_mean(margin) ** 2,
        corrected=factor * printed_mean(margin) ** 2,
        note="the squared mean loses its factor q²n²σ²",
    )
    with d.printed("the next row moves that term inside the bracket unchanged, which undoes the slip"):
        d.equal(factor * square - printed_mean(u) ** 2, factor * printed_variance(u))
    with d.corrected():
        d.equal(factor * square - factor * printed_mean(u) ** 2, factor * printed_variance(u))
    with d.answer():
        d.equal(variance, factor * printed_variance(margin))


@derivation(ST2302.at("5.8"))
def variance_proportional_to_size(d: Derivation) -> None:
    """The yield when the variance of the estimate is proportional to the population size."""
    estimate = normal(m, mean=n, variance=n * sigma**2)
    with d.printed("the root is printed over σ too, and then the variable is not standard normal"):
        d.equal(estimate.variance((m - n) / sqrt(n * sigma)), 1)
    with d.corrected():
        d.equal(estimate.variance((m - n) / (sqrt(n) * sigma)), 1)
    mean, variance = yield_moments(sigma**2 / n)
    margin = (n - c) / (sqrt(n) * sigma)
    d.equal(mean, q * sqrt(n) * sigma * printed_mean(margin), note="the mean")
    d.equal(variance, q**2 * n * sigma**2 * printed_variance(margin), note="the variance")


@derivation(ST2302.at("5.9"))
def any_sampling_variance(d: Derivation) -> None:
    """The yield when Z has the variance σ²h, for any positive h = h(n)."""
    h = Symbol("h", positive=True)
    mean, variance = yield_moments(sigma**2 * h)
    margin = (n - c) / (n * sqrt(h) * sigma)
    d.equal(mean, q * n * sqrt(h) * sigma * printed_mean(margin), note="the mean")
    d.equal(variance, q**2 * n**2 * h * sigma**2 * printed_variance(margin), note="the variance")
