"""Diseases that give no immunity."""

from sympy import Eq, Matrix, Ne, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import Map, System

from ..works import BIOLOGISTS

S, I = symbols("S I", real=True)
alpha, gamma, N = symbols("alpha gamma N", positive=True)
rho, beta = gamma / alpha, alpha * N
sigma = beta / gamma

sis = System.from_growth([S, I], (alpha * S * I - gamma * I) * Matrix([-1, 1]))
infected = Map(I, sis([N - I, I])[1])


@derivation(BIOLOGISTS.at("ch. 4, §2"))
def sis_is_logistic(d: Derivation) -> None:
    """The infected grow logistically, at the rate β - γ towards N - ρ."""
    d.model(sis, "S + I = N", {r"\rho": rho, r"\beta": beta, r"\sigma": sigma})
    d.equal(sum(sis([S, I])), S + I, name="S_{t+1} + I_{t+1}")
    d.equal(infected(I), I + alpha * I * (N - rho - I), name="I_{t+1}")
    d.assume(Ne(N, rho))
    with d.answer():
        d.equal(infected(I), I + alpha * (N - rho) * I * (1 - I / (N - rho)), name="I_{t+1}")
    _, level = infected.equilibria()
    d.equal(level, N - rho, rho * (sigma - 1), name="I^*")
    d.equal(infected.per_capita.subs(I, 0), beta - gamma, name="r(0)")


@derivation(BIOLOGISTS.at("ch. 4, §2"))
def contact_number_decides(d: Derivation) -> None:
    """The disease is endemic when σ > 1, and dies out when σ < 1."""
    level = rho * (sigma - 1)
    d.model(infected, {r"\rho": rho, r"\beta": beta, r"\sigma": sigma, "I^*": level})
    d.solutions(Eq(infected(I), I), I, [0, level], name="F(I) = I")
    with d.answer():
        d.implies(
            sigma > 1,
            (level > 0) & infected.is_unstable(0),
            name=("", r"I^* > 0 \text{ and } 0 \text{ is unstable}"),
        )
        d.equivalent(
            infected.is_stable(level), (beta - gamma > 0) & (beta - gamma < 2), name=r"I^* \text{ is stable}"
        )
    d.assume(sigma < 1, gamma <= 1, I > 0, I <= N)
    d.inequality(
        0,
        "<=",
        infected(I),
        "<",
        (1 + beta - gamma) * I,
        "<",
        I,
        name=("", "F(I)"),
        note="it falls geometrically",
    )


@derivation(BIOLOGISTS.at("ch. 4, §2.1"))
def si_model(d: Derivation) -> None:
    """Without recovery, the infected grow logistically until everyone is ill."""
    model = Map(I, infected(I).subs(gamma, 0))
    d.model(model, {r"\beta": beta})
    with d.answer():
        d.equal(model(I), I + beta * I * (1 - I / N), name="F(I)")
    d.solutions(Eq(model(I), I), I, [0, N], name="F(I) = I")
    d.equivalent(model.is_stable(N), beta < 2, name=r"N \text{ is stable}")
    d.assume(beta <= 1, I > 0, I < N)
    d.inequality(I, "<", model(I), "<", N, name=("", "F(I)"))
