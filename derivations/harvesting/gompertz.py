"""The best proportional harvest of a fluctuating population."""

from sympy import E as e
from sympy import Eq, Symbol, exp, log, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.diffusions import Diffusion
from stepcheck.theory.distributions import lognormal_moment, normal

from ..topics import HARVEST_OPTIMA
from ..works import ST2302

n, c, K, r_1, sigma_e = symbols("n c K r_1 sigma_e", positive=True)
x = Symbol("x", real=True)


@derivation(ST2302.at("5.5"), topic=HARVEST_OPTIMA)
def greatest_mean_yield(d: Derivation) -> None:
    """Environmental noise lowers the greatest mean yield of a Gompertz population, but not the best rate."""
    d.assume(K > 1)
    harvested = Diffusion(n, drift=r_1 * n * (1 - log(n) / log(K)) - c * n, variance=sigma_e**2 * n**2)
    d.model(harvested, r"X = \ln N", "Y = c N")
    logged = harvested.transform(log(n), x)
    alpha, beta = r_1 - sigma_e**2 / 2 - c, r_1 / log(K)
    d.equal(logged.drift, alpha - beta * x, name=r"\mu_X(x)", note="ln N is an Ornstein-Uhlenbeck process")
    mean, variance = alpha / beta, sigma_e**2 / (2 * beta)
    d.equal(
        logged.flux(normal(x, mean=mean, variance=variance).density),
        0,
        name=r"\mu_X(x) f(x) - \frac{1}{2} \sigma_e^2 f'(x)",
        note="this normal is stationary",
    )
    size = lognormal_moment(1, log_mean=mean, log_variance=variance)
    d.equal(size, exp(log(K) * (r_1 - sigma_e**2 / 4 - c) / r_1), name=r"\operatorname{E}[N]", note="E[N]")
    d.solutions(Eq((c * size).diff(c), 0), c, [r_1 / log(K)], name=r"\frac{d \operatorname{E}[Y]}{dc} = 0")
    with d.answer():
        d.maximum(
            c * size,
            c,
            at=r_1 / log(K),
            value=K ** (1 - sigma_e**2 / (4 * r_1)) * r_1 / (e * log(K)),
            name=r"\operatorname{E}[Y]",
        )
