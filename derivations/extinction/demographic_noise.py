"""The chance of extinction of an unregulated population with demographic and environmental noise."""

from sympy import Eq, Integral, Limit, Ne, Symbol, exp, log, oo, symbols

from stepcheck import Bracket, Derivation, derivation
from stepcheck.theory.diffusions import Diffusion

from ..works import ST2302

n, z, b, r, sigma_d, sigma_e = symbols("n z b r sigma_d sigma_e", positive=True)
s = Symbol("s", real=True)

PROCESS = Diffusion(n, drift=r * n, variance=sigma_d**2 * n + sigma_e**2 * n**2)
STOCHASTIC_RATE = Eq(s, r - sigma_e**2 / 2)
total = sigma_e**2 + sigma_d**2
Q = (sigma_e**2 * n + sigma_d**2) / total
q = 2 * s / sigma_e**2


@derivation(ST2302.at("3.10"))
def zero_can_be_reached(d: Derivation) -> None:
    """With demographic noise, even a growing population can be absorbed at 0.

    The conclusion stands, but the printed probability, and the working that leads to it, do not.
    """
    d.assume(STOCHASTIC_RATE, s > 0)
    local_s = s - sigma_d**2 / (2 * n)
    d.erratum(
        Integral((PROCESS.drift / PROCESS.variance).subs(n, z), (z, 1, n)),
        printed=local_s / sigma_e**2 * log(Q) + log(n) / 2,
        corrected=r / sigma_e**2 * log(Q),
        note="the growth rate s depends on the population size here, but is integrated as a constant",
    )
    d.erratum(
        exp(-q * log(Q) - log(n), evaluate=False),
        printed=-n * Q**-q,
        corrected=Q**-q / n,
        note="exp(-ln n) is 1/n",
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
        )
    d.assume(n < b)
    lost, lost_from_b = ((1 + sigma_e**2 * size / sigma_d**2) ** -q for size in (n, b))
    extinction = (lost - lost_from_b) / (1 - lost_from_b)
    d.erratum(
        PROCESS.absorption_probability(0, b, at="lower", start=1),
        printed=1 - n / b,
        corrected=extinction,
        note="the printed chance of absorption at 0 is that of a process without drift",
    )
    d.inequality(extinction, ">", 0, note="0 can be reached")


@derivation(ST2302.at("3.13"))
def extinction_at_one(d: Derivation) -> None:
    """Extinction at N = 1 is certain unless s > 0, and then its chance falls as a power of the size."""
    d.assume(STOCHASTIC_RATE)
    scale = total / (2 * s) * (1 - Q**-q)
    d.equal(
        PROCESS.scale_density(start=1),
        exp(-2 * r / sigma_e**2 * (log(sigma_e**2 * n + sigma_d**2) - log(total))),
        Q ** (-2 * r / sigma_e**2),
    )
    with d.assuming(Ne(s, 0)):
        d.equal(PROCESS.scale(start=1), scale)
    with d.assuming(s > 0):
        d.limit(scale, n, oo, total / (2 * s))
        d.equal(PROCESS.absorption_probability(1, oo, at="lower", start=1), (1 / Q) ** q, note="extinction")
    with d.assuming(s < 0):
        d.erratum(Limit(scale, n, oo), printed=-oo, corrected=oo, note="a scale function increases")
        d.limit(1 - scale / scale.subs(n, b), b, oo, 1, note="extinction")
    critical = Diffusion(n, drift=sigma_e**2 / 2 * n, variance=PROCESS.variance)
    d.equal(critical.scale(start=1), total / sigma_e**2 * log(Q), note="s = 0")
    d.limit(critical.absorption_probability(1, b, at="lower", start=1), b, oo, 1, note="extinction for s = 0")


@derivation(ST2302.at("3.14"))
def without_environmental_noise(d: Derivation) -> None:
    """Without environmental noise s = r, and the chance of extinction falls exponentially with the size."""
    y = Symbol("y", positive=True)
    answer = exp(-2 * r * (n - 1) / sigma_d**2)
    d.limit((Q**-q).subs(s, STOCHASTIC_RATE.rhs), sigma_e, 0, answer, note="the limit of the result of 3.13")
    d.limit((2 * r * n / (y * sigma_d**2) + 1) ** y, y, oo, exp(2 * r * n / sigma_d**2))
    demographic = Diffusion(n, drift=r * n, variance=sigma_d**2 * n)
    d.equal(
        demographic.absorption_probability(1, oo, at="lower", start=1), answer, note="from the model itself"
    )


@derivation(ST2302.at("3.21"))
def conditioned_on_extinction(d: Derivation) -> None:
    """Conditioning a growing population on extinction reverses the sign of its stochastic growth rate.

    The working is wrong and the answer right: three errors cancel, and the result is exact for every size.
    """
    d.assume(STOCHASTIC_RATE, s > 0, n > 1)
    density, scale = PROCESS.scale_density(start=1), total / (2 * s) * (1 - Q**-q)
    d.erratum(
        Limit(scale.subs(n, b), b, oo),
        printed=0,
        corrected=total / (2 * s),
        note="S(b) increases from 0 to a positive limit",
    )
    pull = 2 * s * n * Q**-q / (1 - Q**-q)
    d.erratum(
        r * n - density * PROCESS.variance / (0 - scale),
        printed=r * n - pull,
        corrected=r * n + pull,
        note="with 0 put for S(b), the minus sign of the denominator is lost",
    )
    d.erratum(
        Limit((r * n - pull) / n, n, oo),
        printed=r - 2 * s,
        corrected=r,
        note="the factor that is taken to be about 1 tends to 0",
    )
    with d.answer():
        d.equal(
            PROCESS.conditioned(1, oo, at="lower", start=1).drift,
            r * n - 2 * s * n,
            (-s + sigma_e**2 / 2) * n,
        )
