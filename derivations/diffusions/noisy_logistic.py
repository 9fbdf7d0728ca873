"""Logistic growth whose rate is disturbed by white noise."""

from sympy import And, Eq, Function, Ne, Rational, cancel, exp, expand, factor, log, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.diffusions import Diffusion
from stepcheck.theory.distributions import normal
from stepcheck.theory.sde_schemes import ItoEquation

from ..works import LOGISTIC

M, P_0, sigma, h, t = symbols("M P_0 sigma h t", positive=True)
r, r_bar, x, y, N, P = symbols("r rbar x y N P", real=True)

GROWTH = r * P * (M - P)
# The rate of change of y = P/M - 1.
SLOPE = expand(GROWTH.subs(P, M * (1 + y)) / M)
NOISY = ItoEquation.perturbed(y, SLOPE, r, mean=r_bar, intensity=sigma)
# The log odds of P against M - P. Extinction is x = -∞, and saturation x = ∞.
TRANSFORMED = NOISY.diffusion.transform(log((1 + y) / -y), x, inverse=-1 / (1 + exp(x)))
ODDS = Diffusion(x, drift=factor(TRANSFORMED.drift), variance=factor(TRANSFORMED.variance))
SIMULATED = {r_bar: Rational("-0.2"), sigma: Rational("0.14"), M: 20}


@derivation(LOGISTIC.at("Modelo logístico estocástico"))
def change_of_variable(d: Derivation) -> None:
    """In terms of y = P/M - 1, extinction is y = -1 and saturation y = 0."""
    d.model({"P'": GROWTH}, r"y = \frac{P}{M} - 1")
    printed, Y = -M * r * y * (1 + y), Function("y")
    with d.answer():
        d.equal(SLOPE, printed, name="y'")
    solution = M / (1 + (M / P_0 - 1) * exp(-r * M * t))
    with d.assuming(P_0 < M):
        d.equal(
            solution.diff(t),
            GROWTH.subs(P, solution),
            name=("P'(t)", "r P(t) (M - P(t))"),
            note="the logistic curve",
        )
        d.solves(
            Eq(Y(t).diff(t), printed.subs(y, Y(t))), {Y(t): solution / M - 1}, initial={Y(0): P_0 / M - 1}
        )
    d.assume(Ne(r, 0))
    d.solutions(Eq(GROWTH, 0), P, [0, M], name="P' = 0", note="the constant solutions")
    d.solutions(Eq(SLOPE, 0), y, [-1, 0], name="y' = 0")


@derivation(LOGISTIC.at("Modelo logístico estocástico"))
def ito_equation(d: Derivation) -> None:
    """Noise in the growth rate gives an Itô equation with the same constant solutions."""
    d.model("y' = -M r y (1 + y)", r"r = \bar{r} + \sigma \eta_t", r"dy = a(y) \, dt + b(y) \, dB")
    with d.answer():
        d.equal(NOISY.drift, -M * r_bar * y * (1 + y), name="a(y)", note="the drift")
        d.equal(NOISY.noise, -M * sigma * y * (1 + y), name="b(y)", note="the coefficient of dB")
    d.equivalent(And(Eq(NOISY.drift, 0), Eq(NOISY.noise, 0)), Eq(y, -1) | Eq(y, 0), name="a(y) = b(y) = 0")


@derivation(LOGISTIC.at("Modelo logístico estocástico"))
def extinction_condition(d: Derivation) -> None:
    """If -σ² M > 2 r̄, the population tends to 0 almost surely.

    Its log odds then have a constant variance and a drift that stays below a negative number. The drift
    is bounded, so 0 is approached and never reached.
    """
    d.model(NOISY, r"X = \ln \frac{P}{M - P}")
    condition, highest = -(sigma**2) * M > 2 * r_bar, M * r_bar + M**2 * sigma**2 / 2
    with d.answer():
        d.equal(ODDS.variance, M**2 * sigma**2, name=r"\nu_X(x)", note="the variance of the log odds")
        d.inequality(
            highest - M**2 * sigma**2,
            "<",
            ODDS.drift,
            "<",
            highest,
            name=("", r"\mu_X(x)"),
            note="their drift",
        )
    d.limit(ODDS.drift, x, oo, highest, name=r"\mu_X(x)", note="the bound is reached near saturation")
    d.equivalent(highest < 0, condition, note="the printed condition")
    d.inequality(
        condition.lhs.subs(SIMULATED),
        ">",
        condition.rhs.subs(SIMULATED),
        name=(r"-\sigma^2 M", r"2 \bar{r}"),
        note="as simulated",
    )
    d.unchecked(
        "A diffusion with a constant variance, whose drift stays below a negative number, tends to -∞.",
        reason="a statement about paths: the comparison theorem, and the strong law for Brownian motion",
    )


@derivation(LOGISTIC.at("Planteamiento"))
def milstein_scheme(d: Derivation) -> None:
    """Milstein's scheme for the equation, where N is the increment of the Brownian motion in a step h."""
    d.model(NOISY, "y_{k+1} = y - M y (1 + y) [c_0 + c_1 N + c_2 N^2]", r"N \sim N(0, h)")
    step = NOISY.milstein(h, N)
    bracket = expand(cancel((y - step) / (M * y * (1 + y))))
    correction = M * sigma**2 * (1 + 2 * y) / 2
    d.assume(y > -1, y < 0)
    d.equal(bracket.coeff(N, 0), h * (r_bar + correction), name="c_0", note="the bracket's term in h")
    d.erratum(
        bracket.coeff(N, 1) * N,
        printed=-sigma * (1 + y) * N,
        corrected=sigma * N,
        name="c_1 N",
        note="the bracket's term in N has a factor 1 + y too many; its sign alone would not change the law",
        quote=r"y_{k+1} = y_k - M y_k [1 + y_k] [\dots \fix{- \sigma (1 + y_k)}{+ \sigma} N_k \dots]",
        severity="error",
    )
    d.erratum(
        bracket.coeff(N, 2) * N**2,
        printed=correction * N**2,
        corrected=-correction * N**2,
        name="c_2 N^2",
        note="the bracket's term in N² has the wrong sign, so it doubles the mean that it should cancel",
        quote=(
            r"y_{k+1} = y_k - M y_k [1 + y_k] \left[\dots \fix{+}{-} \frac{M \sigma^2 (1 + 2 y_k) "
            r"N_k^2}{2}\right]"
        ),
        severity="error",
    )
    d.equal(
        normal(N, variance=h).expectation(step - y),
        NOISY.drift * h,
        name=r"\operatorname{E}[y_{k+1} - y]",
        note="the corrected scheme's mean step",
    )
    d.unchecked(
        "The scheme is of second order.",
        reason="an order of convergence concerns paths; Milstein's is usually given as 1",
    )


@derivation(LOGISTIC.at("Interpretación"))
def tail_of_the_extinction_time(d: Derivation) -> None:
    """In the model itself, the time to fall to a given level has a tail that is at most exponential.

    With x the log odds, exp(c x + θ t) tends to fall, so the time T has a finite E[exp(θ T)]. The text
    infers a Fréchet domain, and so a power-law tail, from its simulations. That cannot be the far tail,
    though θ is so small that it may well fit the range simulated.
    """
    c = -(2 * r_bar + sigma**2 * M) / (2 * M * sigma**2)
    theta = (c * M * sigma) ** 2 / 2
    d.model(NOISY, r"X = \ln \frac{P}{M - P}", {"c": c, r"\theta": theta})
    d.assume(-(sigma**2) * M > 2 * r_bar)
    d.inequality(0, "<", c)
    with d.answer():
        d.inequality(
            ODDS.generator(exp(c * x)) / exp(c * x),
            "<",
            -theta,
            name=r"c \mu_X(x) + \frac{1}{2} c^2 \nu_X(x)",
        )
    d.rounded(theta.subs(SIMULATED), "0.0004", name=r"\theta", note="θ for the simulated parameters")
