"""A disease without immunity that passes only between women (f) and men (m)."""

from sympy import Eq, Matrix, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import System

from ..works import BIOLOGISTS

Sf, Sm, If, Im = symbols("S_f S_m I_f I_m", nonnegative=True)
alpha_f, alpha_m, gamma_f, gamma_m, Nf, Nm = symbols("alpha_f alpha_m gamma_f gamma_m N_f N_m", positive=True)
rho_f, rho_m = gamma_f / alpha_f, gamma_m / alpha_m
sigma_f, sigma_m = alpha_f * Nf / gamma_m, alpha_m * Nm / gamma_f

new_f, new_m = alpha_f * Sf * Im - gamma_f * If, alpha_m * Sm * If - gamma_m * Im
full = System.from_growth([Sf, If, Sm, Im], [-new_f, new_f, -new_m, new_m])
model = System([If, Im], full([Nf - If, If, Nm - Im, Im])[1::2, :])
endemic = (Nf * Nm - rho_f * rho_m) * Matrix([1 / (Nm + rho_f), 1 / (Nf + rho_m)])


@derivation(BIOLOGISTS.at("ch. 4, §2.2"))
def two_populations(d: Derivation) -> None:
    """The numbers of women and of men are constant, which leaves two equations."""
    d.model(full, {r"\rho_f": rho_f, r"\rho_m": rho_m})
    after = full([Sf, If, Sm, Im])
    d.equal(
        Matrix([after[0] + after[1], after[2] + after[3]]),
        Matrix([Sf + If, Sm + Im]),
        name="(S_f + I_f, S_m + I_m)_{t+1}",
    )
    with d.answer():
        d.equal(
            model.growth,
            Matrix([alpha_f * (Nf - If) * Im - gamma_f * If, alpha_m * (Nm - Im) * If - gamma_m * Im]),
            name=r"(\Delta I_f, \Delta I_m)",
        )
    d.equal(sigma_f * sigma_m, Nf / rho_f * Nm / rho_m, name=r"\sigma_f \sigma_m")


@derivation(BIOLOGISTS.at("ch. 4, §2.2"))
def equilibrium_equations(d: Derivation) -> None:
    """At an equilibrium each sex's level fixes the other's, and substituting leaves one equation."""
    d.model(model, {r"\rho_f": rho_f, r"\rho_m": rho_m})
    women, men = Nf * Im / (Im + rho_f), Nm * If / (If + rho_m)
    with d.answer():
        d.equivalent(
            Eq(model.growth[0], 0), Eq(Nf * Im, If * (Im + rho_f)), Eq(If, women), name=r"\Delta I_f = 0"
        )
        d.equivalent(
            Eq(model.growth[1], 0), Eq(Nm * If, Im * (If + rho_m)), Eq(Im, men), name=r"\Delta I_m = 0"
        )
    d.assume(If > 0)
    d.equal(
        women.subs(Im, men),
        Nf * Nm * If / (Nm * If + rho_f * (If + rho_m)),
        Nf * Nm / (Nm + rho_f + rho_f * rho_m / If),
        name="I_f(I_m(I_f))",
    )
    x, a, b, c = symbols("x a b c", positive=True)
    d.equivalent(Eq(x, a / (b + c / x)), Eq(x * b + c, a), Eq(x, (a - c) / b))
    d.solutions(Eq(If, women.subs(Im, men)), If, [endemic[0]], name="I_f = I_f(I_m(I_f))")


@derivation(BIOLOGISTS.at("ch. 4, §2.2"))
def endemic_level(d: Derivation) -> None:
    """There is an endemic equilibrium exactly when the product of the contact numbers exceeds 1."""
    d.model(
        model,
        {r"\rho_f": rho_f, r"\rho_m": rho_m, r"\sigma_f": sigma_f, r"\sigma_m": sigma_m, "I^*": endemic},
    )
    excess = rho_f * rho_m * (sigma_f * sigma_m - 1)
    d.equal(model(endemic), endemic, Matrix([excess / (Nm + rho_f), excess / (Nf + rho_m)]), name="F(I^*)")
    with d.answer():
        d.equivalent(endemic[0] > 0, sigma_f * sigma_m > 1, name="I_f^* > 0")
    d.equivalent(endemic[1] > 0, sigma_f * sigma_m > 1, name="I_m^* > 0")
    d.assume(gamma_f <= 1, gamma_m <= 1)
    d.equivalent(
        model.is_stable([0, 0]),
        sigma_f * sigma_m < 1,
        name=r"(0, 0) \text{ is stable}",
        note="below 1, a small outbreak dies out",
    )


@derivation(BIOLOGISTS.at("ch. 4, §2.2"))
def epidemic_in_one_sex(d: Derivation) -> None:
    """The disease can rise among women while it falls among men: it does when only men have it."""
    d.model(model, "I_f = 0")
    women, men = model.growth.subs(If, 0)
    d.assume(Im > 0)
    with d.answer():
        d.inequality(men, "<", 0, "<", women, name=(r"\Delta I_m", "", r"\Delta I_f"))
