"""Epidemics among the susceptible, the infected and the removed."""

from sympy import Eq, Expr, Function, Matrix, Rational, log, oo, solve, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import System

from ..works import BIOLOGISTS

S, I, R = symbols("S I R", nonnegative=True)
alpha, gamma, mu, N, S0, I0 = symbols("alpha gamma mu N S_0 I_0", positive=True)
rho, beta = gamma / alpha, alpha * N
sigma = beta / gamma


def sir(transmission: Expr = alpha, removal: Expr = gamma) -> System:
    infections, removals = transmission * S * I, removal * I
    return System([S, I, R], [S - infections, I + infections - removals, R + removals])


epidemic = sir()
dS, dI, dR = epidemic.growth
endemic = System.from_growth([S, I, R], epidemic.growth + mu * Matrix([N - S, -I, -R]))


@derivation(BIOLOGISTS.at("ch. 4, §1"))
def constant_population(d: Derivation) -> None:
    """People move from S to I to R, and their total stays the same."""
    d.model(epidemic)
    with d.answer():
        d.equal(sum(epidemic([S, I, R])), S + I + R, name="S_{t+1} + I_{t+1} + R_{t+1}")
    d.inequality(dS, "<=", 0, "<=", dR, name=(r"\Delta S", "", r"\Delta R"))


@derivation(BIOLOGISTS.at("ch. 4, §1.1"))
def contact_number(d: Derivation) -> None:
    """One case among N susceptibles infects β a day, for 1/γ days: σ = N/ρ in all."""
    d.model(epidemic, {r"\beta": beta, r"\rho": rho})
    t = symbols("t", integer=True, nonnegative=True)
    daily = -dS.subs({S: N, I: 1})
    still_ill = epidemic([0, 1, 0])[1] ** t
    d.assume(gamma < 1)
    d.equal(daily, beta, name=r"\text{new cases a day}")
    d.sum(still_ill, (t, 0, oo), 1 / gamma, note="the mean length of the illness")
    with d.answer():
        d.sum(daily * still_ill, (t, 0, oo), N / rho, name=r"\beta (1 - \gamma)^t")


@derivation(BIOLOGISTS.at("ch. 4, §§1.2-1.3"))
def threshold(d: Derivation) -> None:
    """The epidemic grows while more than ρ are susceptible, and peaks when ρ are."""
    d.model(epidemic, {r"\rho": rho})
    with d.answer():
        d.equal(dI, alpha * I * (S - rho), name=r"\Delta I")
    d.assume(I > 0)
    with d.answer():
        d.equivalent(dI > 0, S > rho, name=r"\Delta I > 0")
    d.equivalent(Eq(dI, 0), Eq(S, rho), name=r"\Delta I = 0")
    d.equivalent(dI < 0, S < rho, name=r"\Delta I < 0")


@derivation(BIOLOGISTS.at("ch. 4, §1.4"))
def vaccination(d: Derivation) -> None:
    """With more than N - ρ immune, the epidemic shrinks, and goes on shrinking."""
    d.model(epidemic, {r"\rho": rho, r"\sigma": sigma})
    d.assume(Eq(S + I + R, N), I > 0)
    with d.answer():
        d.implies(R > N - rho, (S < rho) & (dI < 0), name=("", r"S < \rho \wedge \Delta I < 0"))
    d.implies(S < rho, S + dS < rho, name=("", r"S + \Delta S < \rho"))
    d.implies(
        1 - 1 / sigma < R / N,
        dI < 0,
        name=("", r"\Delta I < 0"),
        note="the same as a share of the population, from §1.9",
    )


@derivation(BIOLOGISTS.at("ch. 4, §1.5"))
def some_escape(d: Derivation) -> None:
    """No single step infects all who are susceptible, so long as αI < 1."""
    d.model(epidemic)
    d.assume(S > 0)
    d.equivalent(S + dS > 0, alpha * I < 1, name=r"S + \Delta S > 0")
    d.unchecked(
        "In the long run I tends to 0 and S to a positive limit, which falls with ρ.",
        reason="these are limits of a non-linear recurrence that has no closed form",
    )


@derivation(BIOLOGISTS.at("ch. 4, Exercise 1.6"))
def direction_field(d: Derivation) -> None:
    """The direction field in the (S, I) plane, its nullclines and its equilibria."""
    d.model(epidemic, {r"\rho": rho})
    with d.answer():
        d.equal(
            Matrix([dS, dI]),
            alpha * I * Matrix([-S, S - rho]),
            alpha * S * I * Matrix([-1, 1 - rho / S]),
            name=r"(\Delta S, \Delta I)",
        )
    d.equivalent(epidemic.is_at_rest(), Eq(I, 0), name=r"\Delta S = \Delta I = \Delta R = 0")
    with d.printed(
        "I = 0 and S = ρ are the nullclines of I, and the text gives them to S",
        quote=r"\Delta \fix{S}{I} = 0 \iff I = 0 \text{ or } S = \rho",
        severity="error",
        in_words=True,
    ):
        d.equivalent(Eq(dS, 0), Eq(I, 0) | Eq(S, rho), name=r"\Delta S = 0")
    with d.corrected():
        d.equivalent(Eq(dS, 0), Eq(I, 0) | Eq(S, 0), name=r"\Delta S = 0")
        d.equivalent(Eq(dI, 0), Eq(I, 0) | Eq(S, rho), name=r"\Delta I = 0")


@derivation(BIOLOGISTS.at("ch. 4, Observation 1.7"))
def smooth_orbit(d: Derivation) -> None:
    """The smooth curve along the direction field gives the peak and the final size."""
    d.model(epidemic, {r"\rho": rho})
    x, final = symbols("S S_oo", positive=True)
    infected, curve = Function("I"), I0 + S0 - x + rho * log(x / S0)
    slope = (dI / dS).subs({S: x, I: infected(x)})
    d.equal(dI / dS, rho / S - 1, name=r"\frac{\Delta I}{\Delta S}")
    d.solves(Eq(infected(x).diff(x), slope), {infected(x): curve}, initial={infected(S0): I0})
    with d.answer():
        d.maximum(curve, x, at=rho, value=I0 + S0 - rho + rho * log(rho / S0), name="I(S)")
        d.equivalent(
            Eq(curve.subs(x, final), 0), Eq(final - (I0 + S0), rho * log(final / S0)), name=r"I(S_\infty) = 0"
        )


@derivation(BIOLOGISTS.at("ch. 4, Example 1.8"))
def island(d: Derivation) -> None:
    """Of 100 islanders, 57 escape an epidemic with contact number 1.2, and 17 one with 2.

    The text does not say how many are ill at first. Starting with four gives both of its figures.
    """
    d.model(epidemic, "N = 100", r"\gamma = 0.25")
    island = {N: 100, gamma: Rational(1, 4)}
    for contacts, transmission, threshold, survivors in (("1.2", "0.003", 83, 57), ("2", "0.005", 50, 17)):
        (rate,) = solve(Eq(sigma.subs(island), Rational(contacts)), alpha)
        d.equal(rate, Rational(transmission), name=r"\alpha")
        d.rounded(rho.subs(island).subs(alpha, rate), threshold, name=r"\rho")
        with d.instance("four ill at first, simulated for 120 days to 15 digits"):
            last = sir(rate, island[gamma]).orbit([96, 4, 0], 120, digits=15)[-1]
            with d.answer():
                d.rounded(last[0], survivors, name=r"S_\infty")


@derivation(BIOLOGISTS.at("ch. 4, §1.9"))
def shares_of_the_population(d: Derivation) -> None:
    """In shares of the population, the model is the same with β = αN in place of α."""
    d.model(epidemic, r"(s, i, r) = \frac{1}{N} (S, I, R)", {r"\beta": beta})
    s, i, r = symbols("s i r", positive=True)
    shares = epidemic([N * s, N * i, N * r]) / N
    d.assume(Eq(I, N * i), s + i <= 1)
    with d.printed(
        "dividing by N turns only one of S and I into a share",
        quote=r"s_{t+1} = s_t - \alpha s_t \fix{i}{I}_t",
        severity="slip",
        mistake="share of infected",
    ):
        d.equal(shares[0], s - alpha * s * i, name="s_{t+1}")
    with d.corrected():
        d.equal(shares[0], s - alpha * s * I, name="s_{t+1}")
    with d.printed(
        "the next step brings the lost N back, so the result is right",
        quote=r"s_t - \alpha s_t \fix{i}{I}_t = s_t - N \alpha s_t i_t",
        mistake="share of infected",
    ):
        d.equal(s - alpha * s * i, s - N * alpha * s * i)
    with d.corrected():
        d.equal(s - alpha * s * I, s - N * alpha * s * i)
    with d.answer("the model"):
        d.equal(
            shares,
            Matrix([s - beta * s * i, i + beta * i * s - gamma * i, r + gamma * i]),
            name="(s, i, r)_{t+1}",
        )


@derivation(BIOLOGISTS.at("ch. 4, §1.10"))
def endemic_disease(d: Derivation) -> None:
    """Births renew the susceptibles, so that the disease can persist."""
    nu, (susceptible, infected, _) = mu / alpha, endemic.growth
    d.model(endemic, {r"\rho": rho, r"\nu": nu})
    level = N * nu / (rho + nu) - nu
    d.equal(
        endemic([S, I, R]),
        Matrix(
            [
                (1 - mu) * S - alpha * S * I + mu * N,
                (1 - mu) * I + alpha * S * I - gamma * I,
                (1 - mu) * R + gamma * I,
            ]
        ),
        name="(S, I, R)_{t+1}",
    )
    with d.assuming(Eq(S + I + R, N)):
        d.equal(sum(endemic([S, I, R])), N, name="S_{t+1} + I_{t+1} + R_{t+1}")
    d.assume(S > 0)
    d.equivalent(
        Eq(susceptible, 0), Eq(S * (mu + alpha * I), mu * N), Eq(I, N * nu / S - nu), name=r"\Delta S = 0"
    )
    d.equivalent(Eq(infected, 0), Eq(I, 0) | Eq(S, nu + rho), name=r"\Delta I = 0")
    with d.answer():
        d.equivalent(
            Eq(susceptible, 0) & Eq(infected, 0),
            (Eq(S, N) & Eq(I, 0)) | (Eq(S, rho + nu) & Eq(I, level)),
            name=r"\Delta S = \Delta I = 0",
        )
    d.equivalent(level > 0, N > rho + nu, note="the text leaves this condition unsaid")
