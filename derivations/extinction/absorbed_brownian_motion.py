"""The distribution of X = ln N at time t, when X is a Brownian motion that is absorbed at 0."""

from sympy import Integral, exp, oo, pi, sqrt, symbols

from stepcheck import Derivation, NormalCdf, derivation
from stepcheck.theory.diffusions import Diffusion
from stepcheck.theory.distributions import normal

from ..works import ST2302

x, x_0, t, sigma_e = symbols("x x_0 t sigma_e", positive=True)
s, z = symbols("s z", real=True)

sd = sigma_e * sqrt(t)
FREE = normal(z, mean=x_0 + s * t, variance=sd**2)
h = (1 - exp(-2 * z * x_0 / sd**2)) * exp(-((z - x_0 - s * t) ** 2) / (2 * sd**2)) / (sd * sqrt(2 * pi))
weight = exp(-2 * s * x_0 / sigma_e**2)


@derivation(ST2302.at("3.18"))
def distribution_function(d: Derivation) -> None:
    """The distribution function H of absorbed Brownian motion, from its density h.

    The working is wrong and the answer right: a wrong range, sign and integral make up for one another.
    """
    process = Diffusion(z, drift=s, variance=sigma_e**2)
    d.equal(
        process.forward(h),
        h.diff(t),
        name=(
            (
                r"-s \frac{\partial h}{\partial z} + \frac{\sigma_e^2}{2} \frac{\partial^2 h}{\partial"
                r" z^2}"
            ),
            r"\frac{\partial h}{\partial t}",
        ),
        note="h solves the forward equation",
    )
    d.limit(h, z, 0, 0, note="and vanishes at the barrier")
    image = exp(-((s * t - z - x_0) ** 2) / (2 * sd**2)) / (sd * sqrt(2 * pi))
    d.equal(h, FREE.density - weight * image, note="completing the square")
    first, second = FREE.partial_expectation(1, below=x), Integral(image, (z, -oo, x))
    d.equal(
        first,
        NormalCdf((x - x_0 - s * t) / sd),
        name=(
            r"\frac{1}{\sigma_e \sqrt{2 \pi t}} \int_{-\infty}^x \exp\left(-\frac{(z - x_0 - s "
            r"t)^2}{2 \sigma_e^2 t}\right) \, dz"
        ),
    )
    d.erratum(
        second,
        printed=NormalCdf((s * t - x - x_0) / sd),
        corrected=NormalCdf((x + x_0 - s * t) / sd),
        note="the integral increases with x",
        quote=(
            r"\frac{1}{\sigma_e \sqrt{2 \pi t}} \int_{-\infty}^x \exp\left(-\frac{(s t - z - x_0)^2}{2"
            r" \sigma_e^2 t}\right) \, dz = \Phi\left(\fix{}{-}\frac{s t - x - x_0}{\sigma_e "
            r"\sqrt{t}}\right)"
        ),
        severity="slip",
        mistake="mirror integral",
    )
    d.erratum(
        Integral(h, (z, -oo, x)),
        printed=first + weight * second,
        corrected=first - weight * second,
        note="h is a difference of two terms",
        quote=(
            r"\int_{-\infty}^x h(z; t) \, dz = \frac{1}{\sigma_e \sqrt{2 \pi t}} \int_{-\infty}^x "
            r"\exp\left(-\frac{(z - x_0 - s t)^2}{2 \sigma_e^2 t}\right) \, dz \fix{+}{-} "
            r"\frac{1}{\sigma_e \sqrt{2 \pi t}} \exp\left(-\frac{2 x_0 s}{\sigma_e^2}\right) "
            r"\int_{-\infty}^x \exp\left(-\frac{(s t - z - x_0)^2}{2 \sigma_e^2 t}\right) \, dz"
        ),
        severity="slip",
    )
    H = NormalCdf((x - x_0 - s * t) / sd) + weight * NormalCdf((s * t - x - x_0) / sd)
    d.model(process, {"h(z; t)": h, "H(x; t)": H})
    d.erratum(
        first + weight * second,
        printed=H,
        corrected=NormalCdf((x - x_0 - s * t) / sd) + weight * NormalCdf((x + x_0 - s * t) / sd),
        note="the last row does not follow from the row above, since it uses the wrong integral again",
        quote=(
            r"\dots = \Phi\left(\frac{x - x_0 - s t}{\sigma_e \sqrt{t}}\right) + \exp\left(-\frac{2 "
            r"x_0 s}{\sigma_e^2}\right) \Phi\left(\fix{}{-}\frac{s t - x - x_0}{\sigma_e "
            r"\sqrt{t}}\right)"
        ),
        mistake="mirror integral",
    )
    d.erratum(
        H,
        printed=Integral(h, (z, -oo, x)),
        corrected=1 - Integral(h, (z, x, oo)),
        note="h is a density above 0 only, and the rest of the probability sits at 0",
        quote=r"H(x; t) = \Pr(X_t \leq x) = \fix{\int_{-\infty}^x}{1 - \int_x^\infty} h(z; t) \, dz",
        severity="slip",
    )
    d.erratum(
        Integral(h, (z, 0, oo)),
        printed=1,
        corrected=1 - H.subs(x, 0),
        note="h is said to be conditional on survival, but its total is the chance of survival",
        quote=r"\int_0^\infty h(x; t) \, dx = 1\fix{}{ - H(0; t)}",
        severity="loose",
        in_words=True,
    )
    with d.answer():
        d.limit(H, x, oo, 1, note="H rises to 1")
        d.equal(
            H.diff(x),
            h.subs(z, x),
            name=(r"\frac{\partial H}{\partial x}", "h(x; t)"),
            note="with the slope h",
        )


@derivation(ST2302.at("3.19"))
def effect_of_the_barrier(d: Derivation) -> None:
    """A barrier at N = 1 lowers the chance that the population exceeds any given size."""
    d.model(r"X_t \sim N(x_0 + s t, \sigma_e^2 t)", r"X_t^* \text{ is } X_t \text{ absorbed at } 0")
    free, absorbed = FREE.partial_expectation(1, above=x), Integral(h, (z, x, oo))
    gap = weight * NormalCdf((s * t - x - x_0) / sd)
    d.equal(free, 1 - NormalCdf((x - x_0 - s * t) / sd), name=r"\Pr(X_t > x)", note="without the barrier")
    d.equal(absorbed, 1 - NormalCdf((x - x_0 - s * t) / sd) - gap, name=r"\Pr(X_t^* > x)", note="with it")
    with d.answer():
        d.equal(free - absorbed, gap, name=r"\Pr(X_t > x) - \Pr(X_t^* > x)")
    d.inequality(absorbed, "<", free, name=(r"\Pr(X_t^* > x)", r"\Pr(X_t > x)"))
