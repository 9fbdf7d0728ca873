"""Logistic and theta-logistic density regulation."""

from sympy import Symbol, log, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.moments import TwoMoments

from ..works import ST2302

N, K, r_0, r_1, sigma_r = symbols("N K r_0 r_1 sigma_r", positive=True)
r, theta = symbols("r theta", real=True)


@derivation(ST2302.at("2.1"))
def noise_in_the_logistic_rate(d: Derivation) -> None:
    """If only the rate of a logistic model varies, the noise vanishes at the carrying capacity."""
    r_t = Symbol("r_t", real=True)
    rate = TwoMoments({r_t: r}, sigma_r**2)
    change = r_t * N * (1 - N / K)
    d.equal(rate.expectation(change), r * N * (1 - N / K), note="E[ΔN]")
    d.equal(rate.variance(change), N**2 * (1 - N / K) ** 2 * sigma_r**2, note="Var(ΔN)")
    d.limit(rate.variance(change), N, K, 0)
    d.assume(N <= K)
    d.maximum(rate.variance(change), N, at=K / 2, value=K**2 * sigma_r**2 / 16, note="it falls beyond K/2")


@derivation(ST2302.at("2.4"))
def theta_logistic_cases(d: Derivation) -> None:
    """The theta-logistic model holds the linear, Gompertz, logistic and ceiling models."""
    d.assume(K > 1)
    rate = r_1 * (1 - (N**theta - 1) / (K**theta - 1))
    d.equal(
        rate.subs(theta, -1), r_1 * (1 - (K / N - K) / (1 - K)), r_1 * (1 - K / N) / (1 - K), note="θ = -1"
    )
    d.equal(N * rate.subs(theta, -1), r_1 * (N - K) / (1 - K), note="θ = -1: ΔN is linear in N")
    d.limit(rate, theta, 0, r_1 * (1 - log(N) / log(K)), note="θ = 0: Gompertz")
    d.equal(
        rate.subs({theta: 1, r_1: r_0 * (1 - 1 / K)}),
        r_0 * (1 - (K - 1 + K * N - K - N + 1) / (K * (K - 1))),
        r_0 * (1 - N / K),
        note="θ = 1: logistic",
    )
    with d.assuming(N < K):
        d.limit(rate, theta, oo, r_1, note="θ → ∞: free growth below the ceiling")
    with d.assuming(N > K):
        d.limit(rate, theta, oo, -oo, note="θ → ∞: none above it")
