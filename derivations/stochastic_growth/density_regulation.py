"""Logistic and theta-logistic density regulation."""

from sympy import Symbol, log, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.moments import TwoMoments

from ..topics import THETA_LOGISTIC_LIMITS, VARIANCES
from ..works import ST2302

N, K, r_0, r_1, sigma_r = symbols("N K r_0 r_1 sigma_r", positive=True)
r, theta = symbols("r theta", real=True)


@derivation(ST2302.at("2.1"), topic=VARIANCES)
def noise_in_the_logistic_rate(d: Derivation) -> None:
    """If only the rate of a logistic model varies, the noise vanishes at the carrying capacity."""
    r_t = Symbol("r_t", real=True)
    rate = TwoMoments({r_t: r}, sigma_r**2)
    change = r_t * N * (1 - N / K)
    d.model({r"\Delta N": change}, rate)
    with d.answer():
        d.equal(
            rate.expectation(change), r * N * (1 - N / K), name=r"\operatorname{E}[\Delta N]", note="E[ΔN]"
        )
        d.equal(
            rate.variance(change),
            N**2 * (1 - N / K) ** 2 * sigma_r**2,
            name=r"\operatorname{Var}(\Delta N)",
            note="Var(ΔN)",
        )
    d.limit(rate.variance(change), N, K, 0, name=r"\operatorname{Var}(\Delta N)")
    d.assume(N <= K)
    d.maximum(
        rate.variance(change),
        N,
        at=K / 2,
        value=K**2 * sigma_r**2 / 16,
        name=r"\operatorname{Var}(\Delta N)",
        note="it falls beyond K/2",
    )


@derivation(ST2302.at("2.4"), topic=THETA_LOGISTIC_LIMITS)
def theta_logistic_cases(d: Derivation) -> None:
    """The theta-logistic model holds the linear, Gompertz, logistic and ceiling models."""
    d.assume(K > 1)
    rate = r_1 * (1 - (N**theta - 1) / (K**theta - 1))
    d.model({"r(N)": rate})
    d.equal(
        rate.subs(theta, -1),
        r_1 * (1 - (K / N - K) / (1 - K)),
        r_1 * (1 - K / N) / (1 - K),
        name="r(N)",
        note="θ = -1",
    )
    d.equal(
        N * rate.subs(theta, -1), r_1 * (N - K) / (1 - K), name="N r(N)", note="θ = -1: ΔN is linear in N"
    )
    with d.answer():
        d.limit(rate, theta, 0, r_1 * (1 - log(N) / log(K)), name="r(N)", note="θ = 0: Gompertz")
    d.equal(
        rate.subs({theta: 1, r_1: r_0 * (1 - 1 / K)}),
        r_0 * (1 - (K - 1 + K * N - K - N + 1) / (K * (K - 1))),
        r_0 * (1 - N / K),
        name="r(N)",
        note="θ = 1: logistic",
    )
    with d.assuming(N < K), d.answer():
        d.limit(rate, theta, oo, r_1, name="r(N)", note="θ → ∞: free growth below the ceiling")
    with d.assuming(N > K), d.answer():
        d.limit(rate, theta, oo, -oo, name="r(N)", note="θ → ∞: none above it")
