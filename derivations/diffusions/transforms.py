"""Changing the scale on which a population is measured, by Itô's formula."""

from sympy import Eq, Function, Symbol, exp, log, sqrt, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.diffusions import Diffusion

from ..topics import ITO_TRANSFORMS
from ..works import ST2302

n, y, a, K, r, r_1, sigma_d, sigma_e = symbols("n y a K r r_1 sigma_d sigma_e", positive=True)
x = Symbol("x", real=True)
theta = Symbol("theta", real=True, nonzero=True)

UNREGULATED = Diffusion(n, drift=r * n, variance=sigma_d**2 * n + sigma_e**2 * n**2)
THETA_LOGISTIC = Diffusion(n, drift=r * n * (1 - n**theta / K**theta), variance=sigma_e**2 * n**2)


@derivation(ST2302.at("3.1"), topic=ITO_TRANSFORMS)
def log_scale(d: Derivation) -> None:
    """Drift and variance of ln N, with both demographic and environmental noise."""
    d.model(UNREGULATED, r"X = \ln N")
    logged = UNREGULATED.transform(log(n), x)
    with d.answer():
        d.equal(
            logged.drift, r - sigma_e**2 / 2 - sigma_d**2 / (2 * exp(x)), name=r"\mu_X(x)", note="the drift"
        )
        d.equal(logged.variance, sigma_e**2 + sigma_d**2 / exp(x), name=r"\nu_X(x)", note="the variance")


@derivation(ST2302.at("3.2"), topic=ITO_TRANSFORMS)
def unstable_equilibrium(d: Derivation) -> None:
    """Demographic noise gives ln N an unstable equilibrium, below which it tends to fall."""
    d.model(UNREGULATED, r"X = \ln N")
    d.assume(2 * r > sigma_e**2)
    drift = UNREGULATED.transform(log(n), x).drift
    threshold = sigma_d**2 / (2 * r - sigma_e**2)
    d.solves(Eq(drift, 0), {x: log(threshold)}, name=r"\mu_X(x)")
    with d.answer():
        d.solutions(
            Eq(drift.subs(x, log(n)), 0), n, [threshold], name=r"\mu_X(\ln n) = 0", note="there is no other"
        )
    d.inequality(drift.diff(x), ">", 0, name=r"\mu_X'(x)", note="it is unstable")


@derivation(ST2302.at("3.3"), topic=ITO_TRANSFORMS)
def gompertz_is_ornstein_uhlenbeck(d: Derivation) -> None:
    """The logarithm of a Gompertz population is an Ornstein-Uhlenbeck process."""
    d.assume(K > 1)
    gompertz = Diffusion(n, drift=r_1 * n * (1 - log(n) / log(K)), variance=sigma_e**2 * n**2)
    d.model(gompertz, r"X = \ln N")
    logged = gompertz.transform(log(n), x)
    alpha, beta = r_1 - sigma_e**2 / 2, r_1 / log(K)
    with d.answer():
        d.equal(logged.drift, alpha - beta * x, name=r"\mu_X(x)", note="the drift is linear")
        d.equal(logged.variance, sigma_e**2, name=r"\nu_X(x)", note="the variance is constant")


@derivation(ST2302.at("3.4"), topic=ITO_TRANSFORMS)
def theta_logistic_power(d: Derivation) -> None:
    """For a theta-logistic population, Y = N^θ is logistic."""
    d.model(THETA_LOGISTIC, r"Y = N^\theta")
    powered = THETA_LOGISTIC.transform(n**theta, y, inverse=y ** (1 / theta))
    d.equal(
        THETA_LOGISTIC.generator(n**theta),
        theta * r * n**theta
        - theta * r * n ** (2 * theta) / K**theta
        + theta * (theta - 1) * n**theta * sigma_e**2 / 2,
        name=r"\mu_Y(n^\theta)",
        note="the drift, in terms of n",
    )
    with d.answer():
        d.equal(
            powered.drift,
            theta * y * (r * (1 - y / K**theta) + (theta - 1) * sigma_e**2 / 2),
            name=r"\mu_Y(y)",
            note="the drift",
        )
        d.equal(powered.variance, theta**2 * y**2 * sigma_e**2, name=r"\nu_Y(y)", note="the variance")


@derivation(ST2302.at("3.5"), topic=ITO_TRANSFORMS)
def theta_logistic_inverse_power(d: Derivation) -> None:
    """For a theta-logistic population, Y = N^(-θ) has a linear drift.

    The working is wrong and the answer right: two slips of sign cancel.
    """
    d.model(THETA_LOGISTIC, r"Y = g(N) = N^{-\theta}")
    d.erratum(
        (n**-theta).diff(n, 2) / 2,
        printed=theta * (-theta - 1) * n ** (-theta - 2) / 2,
        corrected=theta * (theta + 1) * n ** (-theta - 2) / 2,
        name=r"\frac{1}{2} g''(n)",
        note="the second derivative of n^(-θ)",
        quote=(
            r"\frac{1}{2} g''(n) \nu(n) = \frac{1}{2} \theta (\fix{-\theta -}{\theta +} 1) n^{-\theta "
            r"- 2} \sigma_e^2 n^2"
        ),
        severity="slip",
        mistake="second derivative",
    )
    noise = theta * (theta + 1) * sigma_e**2 / 2
    answer = r * theta / K**theta - (r * theta - noise) * y
    d.erratum(
        -theta * y * r + r * theta / K**theta - noise * y,
        printed=answer,
        corrected=r * theta / K**theta - (r * theta + noise) * y,
        note="the last row does not follow from the row above, whose wrong sign it undoes",
        quote=(
            r"-\theta n^{-\theta} r + \frac{r \theta}{K^\theta} - \frac{1}{2} \theta (\theta "
            r"+ 1) n^{-\theta} \sigma_e^2 = \frac{r \theta}{K^\theta} - \left(r \theta \fix{-}{+} "
            r"\frac{1}{2} \theta (\theta + 1) \sigma_e^2\right) x"
        ),
        mistake="second derivative",
    )
    inverted = THETA_LOGISTIC.transform(n**-theta, y, inverse=y ** (-1 / theta))
    with d.answer():
        d.equal(inverted.drift, answer, name=r"\mu_Y(y)")


@derivation(ST2302.at("3.6"), topic=ITO_TRANSFORMS)
def square_root_scale(d: Derivation) -> None:
    """On the square-root scale, purely demographic noise has a constant variance."""
    process = Diffusion(n, drift=Function("mu")(n), variance=sigma_d**2 * n)
    d.model({r"\nu(n)": process.variance}, "X = g(N)", r"g(n) = \int_a^n \frac{1}{\sqrt{\nu(z)}} \, dz")
    with d.answer():
        d.equal(process.isotropic_scale(start=a), 2 / sigma_d * (sqrt(n) - sqrt(a)), name="g(n)")
    d.equal(process.isotropic_scale(start=0), 2 * sqrt(n) / sigma_d, name="g(n)")
    with d.answer():
        d.equal(
            process.transform(2 * sqrt(n) / sigma_d, y).variance, 1, name=r"\nu_X(x)", note="the new variance"
        )


@derivation(ST2302.at("3.8"), topic=ITO_TRANSFORMS)
def linearised_about_capacity(d: Derivation) -> None:
    """Near the carrying capacity, ln N is close to an Ornstein-Uhlenbeck process, whatever the drift."""
    d.model(r"\nu(n) = \sigma_e^2 n^2", r"\mu(K) = 0", r"X = \ln N")
    mu = Function("mu")
    logged = Diffusion(n, drift=mu(n), variance=sigma_e**2 * n**2).transform(log(n), x)
    d.equal(logged.drift, mu(exp(x)) / exp(x) - sigma_e**2 / 2, name=r"\mu_X(x)", note="the drift")
    d.equal(logged.variance, sigma_e**2, name=r"\nu_X(x)", note="the variance")
    d.equal(logged.drift.diff(x), mu(n).diff(n).subs(n, exp(x)) - mu(exp(x)) / exp(x), name=r"\mu_X'(x)")
    d.assume(Eq(mu(K), 0))
    with d.answer():
        d.approx(
            logged.drift,
            mu(K).diff(K) * (x - log(K)) - sigma_e**2 / 2,
            x,
            around=log(K),
            order=1,
            name=r"\mu_X(x)",
        )
