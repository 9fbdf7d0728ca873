"""Stationary distributions."""

from sympy import exp, gamma, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.diffusions import Diffusion

from ..topics import THETA_LOGISTIC_LIMITS
from ..works import ST2302

n, K, alpha, theta, sigma_e = symbols("n K alpha theta sigma_e", positive=True)


@derivation(ST2302.at("3.16"), topic=THETA_LOGISTIC_LIMITS)
def ceiling_limit(d: Derivation) -> None:
    """As θ grows, the theta-logistic stationary density tends to a power law that is cut off at K.

    Here α = 2r/σ_e² - 1.
    """
    r = (alpha + 1) * sigma_e**2 / 2
    process = Diffusion(n, drift=r * n * (1 - (n / K) ** theta), variance=sigma_e**2 * n**2)
    constant = theta * ((alpha + 1) / theta) ** (alpha / theta) / (K * gamma(alpha / theta))
    density = constant * (n / K) ** (alpha - 1) * exp(-(alpha + 1) / theta * (n / K) ** theta)
    d.model(process, {"f(n)": density})
    d.equal(
        process.flux(density),
        0,
        name=r"\mu(n) f(n) - \frac{1}{2} (\nu f)'(n)",
        note="the printed density is stationary",
    )
    d.integral(density, (n, 0, oo), 1)
    ceiling = alpha * n ** (alpha - 1) / K**alpha
    with d.assuming(n < K), d.answer():
        d.limit(density, theta, oo, ceiling, name="f(n)")
    with d.assuming(n > K), d.answer():
        d.limit(density, theta, oo, 0, name="f(n)")
    d.integral(ceiling, (n, 0, K), 1, note="no probability is lost in the limit")
