"""The generalised extreme-value distribution, as the law of maxima."""

from sympy import Ne, exp, log, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.extremes import Cumulative, extreme_value

from ..works import LOGISTIC

a, alpha, y = symbols("a alpha y", positive=True)
b, x, xi = symbols("b x xi", real=True)
n = symbols("n", integer=True, positive=True)

GENERAL = extreme_value(x, shape=xi, scale=a, location=b)
GUMBEL = extreme_value(x, shape=0, scale=a, location=b)
INSIDE = 1 + xi * (x - b) / a > 0


@derivation(LOGISTIC.at("DGVE"))
def gumbel_limit(d: Derivation) -> None:
    """The case ξ = 0 of the extreme-value distribution is the limit of the others."""
    d.model({r"H_{\xi,a,b}(x)": GENERAL.cdf(x)})
    with d.printed(
        "the case ξ = 0 lacks a minus sign, and so exceeds 1",
        quote=r"H_{0,a,b}(x) = \exp\left(\fix{}{-}\exp\left[-\frac{x - b}{a}\right]\right)",
        severity="error",
    ):
        d.limit(GENERAL.cdf(x), xi, 0, exp(exp(-(x - b) / a)), name=r"H_{\xi,a,b}(x)")
    with d.corrected():
        d.limit(GENERAL.cdf(x), xi, 0, exp(-exp(-(x - b) / a)), name=r"H_{\xi,a,b}(x)")


@derivation(LOGISTIC.at("DGVE"))
def support(d: Derivation) -> None:
    """The distribution function rises from 0 to 1 over the range where 1 + ξ (x - b)/a is positive."""
    d.model({"H(x)": GENERAL.cdf(x)})
    with d.assuming(Ne(xi, 0), INSIDE), d.answer():
        d.inequality(GENERAL.density, ">", 0, name="H'(x)", note="it rises")
    for shape, note in ((alpha, "ξ > 0"), (-alpha, "ξ < 0")):
        law = extreme_value(x, shape=shape, scale=a, location=b)
        d.equivalent(INSIDE.subs(xi, shape), (law.lower < x) & (x < law.upper), note=note)
        d.limit(law.cdf(x), x, law.lower, 0, side="+", name="H(x)", note=note)
        d.limit(law.cdf(x), x, law.upper, 1, side="-", name="H(x)", note=note)
    d.limit(GUMBEL.cdf(x), x, -oo, 0, name="H(x)", note="ξ = 0")
    d.limit(GUMBEL.cdf(x), x, oo, 1, name="H(x)", note="ξ = 0")


@derivation(LOGISTIC.at("DGVE"))
def three_types(d: Derivation) -> None:
    """A change of scale and location gives the laws of Fréchet, Weibull and Gumbel."""
    d.model({r"H_{\xi,a,b}(x)": GENERAL.cdf(x)})
    frechet = extreme_value(x, shape=1 / alpha, scale=1 / alpha, location=1)
    weibull = extreme_value(x, shape=-1 / alpha, scale=1 / alpha, location=-1)
    with d.answer():
        d.equal(frechet.cdf(y), exp(-(y**-alpha)), name=r"H_{1/\alpha,1/\alpha,1}(y)", note="Fréchet")
        d.equal(weibull.cdf(-y), exp(-(y**alpha)), name=r"H_{-1/\alpha,1/\alpha,-1}(-y)", note="Weibull")
        d.equal(GUMBEL.cdf(a * x + b), exp(-exp(-x)), name="H_{0,a,b}(a x + b)", note="Gumbel")


@derivation(LOGISTIC.at("Teorema de Fisher-Tippet"))
def max_stability(d: Derivation) -> None:
    """The largest of n extreme-value variables has the same law, but for scale and location."""
    d.model({"H(x)": GENERAL.cdf(x)})
    with d.answer():
        d.equal(
            GUMBEL.maximum_cdf(x, count=n, location=a * log(n)),
            GUMBEL.cdf(x),
            name=(r"H^n(x + a \ln n)", "H(x)"),
            note="ξ = 0",
        )
    d.assume(Ne(xi, 0), INSIDE)
    shift = (n**xi - 1) * (a / xi - b)
    with d.answer():
        d.equal(
            GENERAL.maximum_cdf(x, count=n, scale=n**xi, location=shift),
            GENERAL.cdf(x),
            name=(r"H^n(n^\xi x + (n^\xi - 1) (a/\xi - b))", "H(x)"),
            note="ξ ≠ 0",
        )


@derivation(LOGISTIC.at("Teorema de Fisher-Tippet"))
def domains_of_attraction(d: Derivation) -> None:
    """Scaled maxima tend to an extreme-value law: one distribution from each domain of attraction."""
    d.model("F_1(x) = 1 - e^{-x}", r"F_2(x) = 1 - x^{-\alpha}", "F_3(x) = x")
    with d.instance("the exponential distribution"):
        largest = Cumulative(x, 1 - exp(-x), 0).maximum_cdf(x, count=n, location=log(n))
        with d.answer():
            d.limit(largest, n, oo, extreme_value(x, shape=0).cdf(x), name=r"F_1^n(x + \ln n)", note="Gumbel")
    with d.instance("a power-law tail"):
        largest = Cumulative(x, 1 - x**-alpha, 1).maximum_cdf(y, count=n, scale=n ** (1 / alpha))
        with d.answer():
            d.limit(
                largest,
                n,
                oo,
                extreme_value(x, shape=1 / alpha).cdf(alpha * (y - 1)),
                name=r"F_2^n(n^{1/\alpha} y)",
                note="Fréchet",
            )
    with d.instance("the uniform distribution"):
        largest = Cumulative(x, x, 0, 1).maximum_cdf(-y, count=n, scale=1 / n, location=1)
        with d.answer():
            d.limit(
                largest,
                n,
                oo,
                extreme_value(x, shape=-1, location=-1).cdf(-y),
                name="F_3^n(1 - y/n)",
                note="Weibull",
            )
    d.unchecked(
        "Scaled maxima have no limits but extreme-value laws and single points (Fisher and Tippett).",
        reason="a theorem about all distributions, which the text quotes without proof",
    )
