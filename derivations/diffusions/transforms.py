"""Changing the scale on which a population is measured, by Itô's formula."""

from sympy import Eq, Function, Symbol, exp, log, sqrt, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.diffusions import Diffusion

from ..works import ST2302

n, y, a, K, r, r_1, sigma_d, sigma_e = symbols("n y a K r r_1 sigma_d sigma_e", positive=True)
x = Symbol("x", real=True)
theta = Symbol("theta", real=True, nonzero=True)

UNREGULATED = Diffusion(n, drift=r * n, variance=sigma_d**2 * n + sigma_e**2 * n**2)
THETA_LOGISTIC = Diffusion(n, drift=r * n * (1 - n**theta / K**theta), variance=sigma_e**2 * n**2)


@derivation(ST2302.at("3.1"))
def log_scale(d: Derivation) -> None:
    """Drift and variance of ln N, with both demographic and environmental noise."""
    logged = UNREGULATED.transform(log(n), x)
    d.equal(logged.drift, r - sigma_e**2 / 2 - sigma_d**2 / (2 * exp(x)), note="the drift")
    d.equal(logged.variance, sigma_e**2 + sigma_d**2 / exp(x), note="the variance")


@derivation(ST2302.at("3.2"))
def unstable_equilibrium(d: Derivation) -> None:
    """Demographic noise gives ln N an unstable equilibrium, below which it tends to fall."""
    d.assume(2 * r > sigma_e**2)
    drift = UNREGULATED.transform(log(n), x).drift
    threshold = sigma_d**2 / (2 * r - sigma_e**2)
    d.solves(Eq(drift, 0), {x: log(threshold)})
    d.solutions(Eq(drift.subs(x, log(n)), 0), n, [threshold], note="there is no other")
    d.inequality(drift.diff(x), ">", 0, note="it is unstable")


@derivation(ST2302.at("3.3"))
def gompertz_is_ornstein_uhlenbeck(d: Derivation) -> None:
    """The logarithm of a Gompertz population is an Ornstein-Uhlenbeck process."""
    d.assume(K > 1)
    gompertz = Diffusion(n, drift=r_1 * n * (1 - log(n) / log(K)), variance=sigma_e**2 * n**2)
    logged = gompertz.transform(log(n), x)
    alpha, beta = r_1 - sigma_e**2 / 2, r_1 / log(K)
    d.equal(logged.drift, alpha - beta * x, note="the drift is linear")
    d.equal(logged.variance, sigma_e**2, note="the variance is constant")


@derivation(ST2302.at("3.4"))
def theta_logistic_power(d: Derivation) -> None:
    """For a theta-logistic population, Y = N^θ is logistic."""
    powered = THETA_LOGISTIC.transform(n**theta, y, inverse=y ** (1 / theta))
    d.equal(
        THETA_LOGISTIC.generator(n**theta),
        theta * r * n**theta
        - theta * r * n ** (2 * theta) / K**theta
        + theta * (theta - 1) * n**theta * sigma_e**2 / 2,
        note="the drift, in terms of n",
    )
    d.equal(
        powered.drift, theta * y * (r * (1 - y / K**theta) + (theta - 1) * sigma_e**2 / 2), note="the drift"
    )
    d.equal(powered.variance, theta**2 * y**2 * sigma_e**2, note="the variance")


@derivation(ST2302.at("3.5"))
def theta_logistic_inverse_power(d: Derivation) -> None:
    """For a theta-logistic population, Y = N^(-θ) has a linear drift.

    The working is wrong and the answer right: two slips of sign cancel.
    """
    d.erratum(
        (n**-theta).diff(n, 2) / 2,
        printed=theta * (-theta - 1) * n ** (-theta - 2) / 2,
        corrected=theta * (theta + 1) * n ** (-theta - 2) / 2,
        note="the second derivative of n^(-θ)",
    )
    noise = theta * (theta + 1) * sigma_e**2 / 2
    answer = r * theta / K**theta - (r * theta - noise) * y
    d.erratum(
        -theta * y * r + r * theta / K**theta - noise * y,
        printed=answer,
        corrected=r * theta / K**theta - (r * theta + noise) * y,
        note="the last row does not follow from the row above, whose wrong sign it undoes",
    )
    inverted = THETA_LOGISTIC.transform(n**-theta, y, inverse=y ** (-1 / theta))
    with d.answer():
        d.equal(inverted.drift, answer)


@derivation(ST2302.at("3.6"))
def square_root_scale(d: Derivation) -> None:
    """On the square-root scale, purely demographic noise has a constant variance."""
    process = Diffusion(n, drift=Function("mu")(n), variance=sigma_d**2 * n)
    d.equal(process.isotropic_scale(start=a), 2 / sigma_d * (sqrt(n) - sqrt(a)))
    d.equal(process.isotropic_scale(start=0), 2 * sqrt(n) / sigma_d)
    d.equal(process.transform(2 * sqrt(n) / sigma_d, y).variance, 1, note="the new variance")


@derivation(ST2302.at("3.8"))
def linearised_about_capacity(d: Derivation) -> None:
    """Near the carrying capacity, ln N is close to an Ornstein-Uhlenbeck process, whatever the drift."""
    mu = Function("mu")
    logged = Diffusion(n, drift=mu(n), variance=sigma_e**2 * n**2).transform(log(n), x)
    d.equal(logged.drift, mu(exp(x)) / exp(x) - sigma_e**2 / 2, note="the drift")
    d.equal(logged.variance, sigma_e**2, note="the variance")
    d.equal(logged.drift.diff(x), mu(n).diff(n).subs(n, exp(x)) - mu(exp(x)) / exp(x))
    d.assume(Eq(mu(K), 0))
    d.approx(logged.drift, mu(K).diff(K) * (x - log(K)) - sigma_e**2 / 2, x, around=log(K), order=1)
