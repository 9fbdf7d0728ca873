"""Scale functions and the chance of extinction, under environmental noise alone."""

from sympy import Eq, Integral, Limit, Ne, exp, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.diffusions import Diffusion

from ..topics import SCALE_FUNCTIONS
from ..works import ST2302

n, z, a, b, x_0, r, K, sigma_e = symbols("n z a b x_0 r K sigma_e", positive=True)
x, s = symbols("x s", real=True)

STOCHASTIC_RATE = Eq(s, r - sigma_e**2 / 2)


@derivation(ST2302.at("3.9"), topic=SCALE_FUNCTIONS)
def geometric_brownian_motion(d: Derivation) -> None:
    """With a positive stochastic growth rate and no demographic noise, a population never reaches 0.

    The scale function is printed with a wrong constant factor, which cancels in the probability.
    """
    process = Diffusion(n, drift=r * n, variance=sigma_e**2 * n**2)
    d.model(process, r"u(n) = \frac{S(n) - S(a)}{S(b) - S(a)}")
    power = -2 * s / sigma_e**2
    d.assume(STOCHASTIC_RATE, s > 0)
    d.equal(process.scale_density(start=1), n ** (-2 * r / sigma_e**2), name="s(n)")
    d.erratum(
        process.scale(start=1),
        printed=sigma_e**2 / (2 * r) * (1 - n**power),
        corrected=sigma_e**2 / (2 * s) * (1 - n**power),
        name="S(n)",
        note="integrating a power divides by the new exponent, not the old",
        quote=r"S(n) = \frac{\sigma_e^2}{2 \fix{r}{s}} \left(1 - n^{-2 s/\sigma_e^2}\right)",
        severity="slip",
    )
    escape = (a**power - n**power) / (a**power - b**power)
    with d.assuming(a < n, n < b), d.answer():
        d.equal(process.absorption_probability(a, b, at="upper", start=1), escape, name="u(n)")
    with d.answer():
        d.limit(escape, a, 0, 1, name="u(n)", note="b is reached before 0")
    d.limit(escape, b, oo, 1 - (n / a) ** power, name="u(n)", note="the chance of never falling to a")
    d.limit(1 - (n / a) ** power, a, 0, 1)


@derivation(ST2302.at("3.11"), topic=SCALE_FUNCTIONS)
def regulation_makes_extinction_certain(d: Derivation) -> None:
    """Under logistic regulation the scale function is unbounded, so any barrier above 0 is surely reached.

    The solution breaks off after a scale density that has three slips in it. The barrier 0 that the
    exercise names is reached only if demographic noise is added, as in 3.10.
    """
    process = Diffusion(n, drift=r * n * (1 - n / K), variance=sigma_e**2 * n**2)
    d.model(process)
    d.assume(STOCHASTIC_RATE)
    d.erratum(
        (process.drift / process.variance).subs(n, z),
        printed=r * (1 - z / K) / sigma_e**2,
        corrected=r * (1 - z / K) / (z * sigma_e**2),
        name=r"\frac{\mu(z)}{\nu(z)}",
        note="one factor z is left in the denominator",
        quote=(
            r"\int_1^n \frac{r z (1 - z/K)}{z^2 \sigma_e^2} \, dz = \int_1^n \frac{r (1 - "
            r"z/K)}{\fix{}{z} \sigma_e^2} \, dz"
        ),
        severity="error",
        mistake="lost z",
    )
    d.erratum(
        -2 * Integral(r * (1 - z / K) / sigma_e**2, (z, 1, n)),
        printed=-2 * r / sigma_e**2 + 2 * Integral(z / (K * sigma_e**2), (z, 1, n)),
        corrected=-2 * r * (n - 1) / sigma_e**2 + 2 * Integral(r * z / (K * sigma_e**2), (z, 1, n)),
        note="the first term is not integrated, and the second loses r",
        quote=(
            r"-2 \int_1^n \frac{r (1 - z/K)}{\sigma_e^2} \, dz = -\frac{2 r \fix{}{(n - "
            r"1)}}{\sigma_e^2} + 2 \int_1^n \frac{\fix{}{r} z}{K \sigma_e^2} \, dz"
        ),
        severity="error",
    )
    d.erratum(
        n**2 - 2 * r * K - 1,
        printed=n**2 + K * (sigma_e**2 - 2 * s) - 1,
        corrected=n**2 - K * (sigma_e**2 + 2 * s) - 1,
        note="2r is 2s + σ_e²",
        quote=(
            r"\exp\left(\frac{n^2 - 2 r K - 1}{K \sigma_e^2}\right) = \exp\left(\frac{n^2 \fix{+}{-} K"
            r" (\sigma_e^2 \fix{-}{+} 2 s) - 1}{K \sigma_e^2}\right)"
        ),
        severity="error",
    )
    density = process.scale_density(start=1)
    d.erratum(
        density,
        printed=exp((n**2 + K * (sigma_e**2 - 2 * s) - 1) / (K * sigma_e**2)),
        corrected=n ** (-2 * r / sigma_e**2) * exp(2 * r * (n - 1) / (K * sigma_e**2)),
        name="s(n)",
        note="the scale density that results",
        quote=(
            r"s(n) = \fix{\exp\left(\frac{n^2 + K (\sigma_e^2 - 2 s) - 1}{K \sigma_e^2}\right)}{n^{-2 "
            r"r/\sigma_e^2} \exp\left(\frac{2 r (n - 1)}{K \sigma_e^2}\right)}"
        ),
        mistake="lost z",
    )
    with d.answer():
        d.limit(density, n, oo, oo, name="s(n)", note="so S(∞) = ∞, and the population cannot escape upwards")
    with d.assuming(s > 0):
        d.limit(
            n * density,
            n,
            0,
            oo,
            name="n s(n)",
            note="so S(0) = -∞, and without demographic noise 0 is out of reach",
        )


@derivation(ST2302.at("3.12"), topic=SCALE_FUNCTIONS)
def brownian_motion(d: Derivation) -> None:
    """Brownian motion escapes a barrier at 0 only if its drift s is positive."""
    process = Diffusion(x, drift=s, variance=sigma_e**2)
    d.model(process, r"u(x_0) = \frac{S(x_0)}{S(b)}")
    scale = sigma_e**2 / (2 * s) * (1 - exp(-2 * s * x / sigma_e**2))
    escape = process.absorption_probability(0, b, at="upper", start=0).subs(x, x_0)
    d.equal(process.scale_density(start=0), exp(-2 * s * x / sigma_e**2), name="s(x)")
    with d.assuming(Ne(s, 0)), d.answer():
        d.equal(process.scale(start=0), scale, name="S(x)")
    with d.assuming(s > 0):
        d.limit(scale, x, oo, sigma_e**2 / (2 * s), name="S(x)")
        with d.answer():
            d.limit(
                escape, b, oo, 1 - exp(-2 * s * x_0 / sigma_e**2), name="u(x_0)", note="the chance of escape"
            )
    with d.assuming(s < 0):
        d.erratum(
            Limit(scale, x, oo),
            printed=-oo,
            corrected=oo,
            name=r"\lim_{x \to \infty} S(x)",
            note="a scale function increases",
            quote=r"\lim_{b \to \infty} S(b) = \fix{-}{+}\infty, \quad s < 0",
            severity="slip",
        )
        d.limit(escape, b, oo, 0, name="u(x_0)", note="the chance of escape")
    driftless = Diffusion(x, drift=0, variance=sigma_e**2)
    d.erratum(
        driftless.scale(start=0).subs(x, x_0),
        printed=x,
        corrected=x_0,
        name="S(x_0)",
        note="for s = 0, a lost subscript",
        quote=r"S(x_0) = \fix{x}{x_0}, \quad s = 0",
        severity="loose",
    )
    d.limit(
        driftless.absorption_probability(0, b, at="upper", start=0),
        b,
        oo,
        0,
        name="u(x)",
        note="no escape for s = 0",
    )
