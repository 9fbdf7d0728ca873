"""The chance of extinction of an unregulated population with demographic and environmental noise."""

from sympy import Eq, Integral, Limit, Ne, Symbol, exp, log, oo, symbols

from stepcheck import Bracket, Derivation, derivation
from stepcheck.theory.diffusions import Diffusion

from ..topics import SCALE_FUNCTIONS
from ..works import ST2302

n, z, b, r, sigma_d, sigma_e = symbols("n z b r sigma_d sigma_e", positive=True)
s = Symbol("s", real=True)

PROCESS = Diffusion(n, drift=r * n, variance=sigma_d**2 * n + sigma_e**2 * n**2)
STOCHASTIC_RATE = Eq(s, r - sigma_e**2 / 2)
total = sigma_e**2 + sigma_d**2
Q = (sigma_e**2 * n + sigma_d**2) / total
q = 2 * s / sigma_e**2


@derivation(ST2302.at("3.10"), topic=SCALE_FUNCTIONS)
def zero_can_be_reached(d: Derivation) -> None:
    """With demographic noise, even a growing population can be absorbed at 0.

    The conclusion stands, but the printed probability, and the working that leads to it, do not.
    """
    d.model(PROCESS, r"u(n) = \frac{S(n) - S(0)}{S(b) - S(0)}")
    d.assume(STOCHASTIC_RATE, s > 0)
    local_s = s - sigma_d**2 / (2 * n)
    d.erratum(
        Integral((PROCESS.drift / PROCESS.variance).subs(n, z), (z, 1, n)),
        printed=local_s / sigma_e**2 * log(Q) + log(n) / 2,
        corrected=r / sigma_e**2 * log(Q),
        name=r"\int_1^n \frac{\mu(z)}{\nu(z)} \, dz",
        note="the growth rate s depends on the population size here, but is integrated as a constant",
        quote=(
            r"\int_1^n \frac{\mu(z)}{\nu(z)} \, dz = \frac{\fix{s}{r}}{\sigma_e^2} "
            r"\ln\left(\frac{\sigma_e^2 n + \sigma_d^2}{\sigma_e^2 + \sigma_d^2}\right)\fix{ + "
            r"\frac{1}{2} \ln n}{}"
        ),
        severity="error",
    )
    d.erratum(
        exp(-q * log(Q) - log(n), evaluate=False),
        printed=-n * Q**-q,
        corrected=Q**-q / n,
        note="exp(-ln n) is 1/n",
        quote=(
            r"\exp\left(-\frac{2 s}{\sigma_e^2} \ln\left(\frac{\sigma_e^2 n + \sigma_d^2}{\sigma_e^2 +"
            r" \sigma_d^2}\right) - \ln n\right) = \fix{-n}{n^{-1}} \left(\frac{\sigma_e^2 n + "
            r"\sigma_d^2}{\sigma_e^2 + \sigma_d^2}\right)^{-2 s/\sigma_e^2}"
        ),
        severity="error",
    )
    w = Symbol("w", positive=True)
    with d.assuming(Ne(q, 1), Ne(q, 2)):
        d.erratum(
            Integral(z * (sigma_e**2 * z + sigma_d**2) ** -q, (z, 1, n)),
            printed=(sigma_e**2 - 2 * s)
            * (n - 1)
            / ((2 * s - sigma_e**2) * (2 * s - 2 * sigma_e**2) * total ** (q - 1)),
            corrected=Bracket(
                w ** (2 - q) / (2 - q) - sigma_d**2 * w ** (1 - q) / (1 - q), w, total, total * Q
            )
            / sigma_e**4,
            note="the integral is not linear in n",
            quote=(
                r"\int_1^n z (\sigma_e^2 z + \sigma_d^2)^{-2 s/\sigma_e^2} \, dz = \fix{\frac{(\sigma_e^2 "
                r"- 2 s) (n - 1)}{(2 s - \sigma_e^2) (2 s - 2 \sigma_e^2) (\sigma_e^2 + \sigma_d^2)^{2 "
                r"s/\sigma_e^2 - 1}}}{\frac{1}{\sigma_e^4} \left[\frac{w^{2 - 2 s/\sigma_e^2}}{2 - 2 "
                r"s/\sigma_e^2} - \frac{\sigma_d^2 w^{1 - 2 s/\sigma_e^2}}{1 - 2 s/\sigma_e^2}\right]_{w ="
                r" \sigma_e^2 + \sigma_d^2}^{\sigma_e^2 n + \sigma_d^2}}"
            ),
            severity="error",
            mistake="linear scale",
        )
    d.assume(n < b)
    lost, lost_from_b = ((1 + sigma_e**2 * size / sigma_d**2) ** -q for size in (n, b))
    extinction = (lost - lost_from_b) / (1 - lost_from_b)
    d.erratum(
        PROCESS.absorption_probability(0, b, at="lower", start=1),
        printed=1 - n / b,
        corrected=extinction,
        name="1 - u(n)",
        note="the printed chance of absorption at 0 is that of a process without drift",
        quote=(
            r"1 - u(n_0) = \fix{1 - n_0/b}{\frac{(1 + \sigma_e^2 n_0/\sigma_d^2)^{-2 s/\sigma_e^2} - "
            r"(1 + \sigma_e^2 b/\sigma_d^2)^{-2 s/\sigma_e^2}}{1 - (1 + \sigma_e^2 b/\sigma_d^2)^{-2 "
            r"s/\sigma_e^2}}}"
        ),
        mistake="linear scale",
    )
    with d.answer():
        d.inequality(extinction, ">", 0, name="1 - u(n)", note="0 can be reached")


@derivation(ST2302.at("3.13"), topic=SCALE_FUNCTIONS)
def extinction_at_one(d: Derivation) -> None:
    """Extinction at N = 1 is certain unless s > 0, and then its chance falls as a power of the size."""
    d.model(PROCESS, r"u(n) = \frac{S(n) - S(1)}{S(b) - S(1)}")
    d.assume(STOCHASTIC_RATE)
    scale = total / (2 * s) * (1 - Q**-q)
    d.equal(
        PROCESS.scale_density(start=1),
        exp(-2 * r / sigma_e**2 * (log(sigma_e**2 * n + sigma_d**2) - log(total))),
        Q ** (-2 * r / sigma_e**2),
        name="s(n)",
    )
    with d.assuming(Ne(s, 0)), d.answer():
        d.equal(PROCESS.scale(start=1), scale, name="S(n)")
    with d.assuming(s > 0):
        d.limit(scale, n, oo, total / (2 * s), name="S(n)")
        with d.answer():
            d.equal(
                PROCESS.absorption_probability(1, oo, at="lower", start=1),
                (total / (sigma_e**2 * n + sigma_d**2)) ** q,
                name=r"\lim_{b \to \infty} (1 - u(n))",
                note="extinction",
            )
    with d.assuming(s < 0):
        d.erratum(
            Limit(scale, n, oo),
            printed=-oo,
            corrected=oo,
            name=r"\lim_{n \to \infty} S(n)",
            note="a scale function increases",
            quote=r"S(b) = \fix{-}{+}\infty, \quad s < 0",
            severity="slip",
        )
        d.limit(1 - scale / scale.subs(n, b), b, oo, 1, name="1 - u(n)", note="extinction")
    critical = Diffusion(n, drift=sigma_e**2 / 2 * n, variance=PROCESS.variance)
    d.equal(critical.scale(start=1), total / sigma_e**2 * log(Q), name="S(n)", note="s = 0")
    d.limit(
        critical.absorption_probability(1, b, at="lower", start=1),
        b,
        oo,
        1,
        name="1 - u(n)",
        note="extinction for s = 0",
    )


@derivation(ST2302.at("3.14"), topic=SCALE_FUNCTIONS)
def without_environmental_noise(d: Derivation) -> None:
    """Without environmental noise s = r, and the chance of extinction falls exponentially with the size."""
    d.model(PROCESS)
    y = Symbol("y", positive=True)
    answer = exp(-2 * r * (n - 1) / sigma_d**2)
    d.limit(
        (Q**-q).subs(s, STOCHASTIC_RATE.rhs),
        sigma_e,
        0,
        answer,
        name=r"\Pr(\text{extinction})",
        note="the limit of the result of 3.13",
    )
    d.limit((2 * r * n / (y * sigma_d**2) + 1) ** y, y, oo, exp(2 * r * n / sigma_d**2))
    demographic = Diffusion(n, drift=r * n, variance=sigma_d**2 * n)
    with d.answer():
        d.equal(
            demographic.absorption_probability(1, oo, at="lower", start=1),
            answer,
            name=r"\Pr(\text{extinction} \mid \sigma_e = 0)",
            note="from the model itself",
        )


@derivation(ST2302.at("3.21"), topic=SCALE_FUNCTIONS)
def conditioned_on_extinction(d: Derivation) -> None:
    """Conditioning a growing population on extinction reverses the sign of its stochastic growth rate.

    The working is wrong and the answer right: three errors cancel, and the result is exact for every size.
    """
    d.model(PROCESS, r"\mu^*(n) = \mu(n) - \frac{s(n) \nu(n)}{S(b) - S(n)}")
    d.assume(STOCHASTIC_RATE, s > 0, n > 1)
    density, scale = PROCESS.scale_density(start=1), total / (2 * s) * (1 - Q**-q)
    d.erratum(
        Limit(scale.subs(n, b), b, oo),
        printed=0,
        corrected=total / (2 * s),
        name=r"\lim_{b \to \infty} S(b)",
        note="S(b) increases from 0 to a positive limit",
        quote=r"S(b) \to \fix{0}{\frac{\sigma_d^2 + \sigma_e^2}{2 s}} \quad (b \to \infty)",
        severity="slip",
    )
    pull = 2 * s * n * Q**-q / (1 - Q**-q)
    d.erratum(
        r * n - density * PROCESS.variance / (0 - scale),
        printed=r * n - pull,
        corrected=r * n + pull,
        name=r"r n - \frac{s(n) \nu(n)}{0 - S(n)}",
        note="with 0 put for S(b), the minus sign of the denominator is lost",
        quote=(
            r"r n - \frac{\cdots}{-\frac{\sigma_d^2 + \sigma_e^2}{2 s} (\cdots)} = r n \fix{-}{+} 2 s n "
            r"\left(\frac{\sigma_d^2 + \sigma_e^2}{\sigma_d^2 + \sigma_e^2 n}\right)^{-1} "
            r"\left(\frac{\sigma_d^2 + \sigma_e^2}{\sigma_d^2 + \sigma_e^2 n}\right)"
            r"^{\frac{2 s}{\sigma_e^2} + 1} (\cdots)^{-1}"
        ),
        severity="slip",
    )
    d.erratum(
        Limit((r * n - pull) / n, n, oo),
        printed=r - 2 * s,
        corrected=r,
        note="the factor that is taken to be about 1 tends to 0",
        quote=(
            r"r n - 2 s n \left(\frac{\sigma_d^2 + \sigma_e^2}{\sigma_d^2 + \sigma_e^2 "
            r"n}\right)^{\frac{2 s}{\sigma_e^2}} \left(1 - \left(\frac{\sigma_d^2 + "
            r"\sigma_e^2}{\sigma_d^2 + \sigma_e^2 n}\right)^{\frac{2 s}{\sigma_e^2}}\right)^{-1} "
            r"\approx r n\fix{ - 2 s n}{}"
        ),
        severity="slip",
    )
    with d.answer():
        d.equal(
            PROCESS.conditioned(1, oo, at="lower", start=1).drift,
            r * n - 2 * s * n,
            (-s + sigma_e**2 / 2) * n,
            name=r"\mu^*(n)",
        )
