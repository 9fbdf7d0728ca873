"""The maps of Ricker, Beverton and Holt, Hassell, and Maynard Smith and Slatkin.

In a scramble model the map falls at high density; in a contest model it never does.
"""

from sympy import Eq, exp, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import Map

from ..works import BIOLOGISTS

P, r, K, a, b, c = symbols("P r K a b c", positive=True)

ricker = Map.from_per_capita(P, exp(r * (1 - P / K)) - 1)
beverton_holt = Map(P, a * P / (1 + b * P))
hassell = Map(P, a * P / (1 + b * P) ** c)
maynard_smith_slatkin = Map(P, a * P / (1 + b * P**c))


@derivation(BIOLOGISTS.at("ch. 2, §5"))
def ricker_rate(d: Derivation) -> None:
    """Ricker's rate per head changes sign at K and stays above -1, so the population stays positive."""
    d.model(r"r(P) = \exp(r (1 - P/K)) - 1", "F(P) = P + r(P) P")
    d.equal(ricker.growth, P * exp(r * (1 - P / K)) - P, name=r"\Delta F(P)")
    with d.answer():
        d.equal(ricker(P), P * exp(r * (1 - P / K)), name="F(P)")
        d.equivalent(ricker.per_capita > 0, P < K, name="r(P) > 0")
    d.equal(ricker.per_capita.subs(P, K), 0, name="r(K)")
    d.equivalent(ricker.per_capita < 0, P > K, name="r(P) < 0")
    d.inequality(ricker.per_capita, ">", -1, name="r(P)")
    d.limit(ricker.per_capita, P, oo, -1, name="r(P)")
    d.inequality(ricker(P), ">", 0, name="F(P)")


@derivation(BIOLOGISTS.at("ch. 2, §6"))
def scramble_models(d: Derivation) -> None:
    """The logistic and Ricker maps fall at high density."""
    logistic = Map.from_per_capita(P, r * (1 - P / K))
    d.model({"F_L(P)": logistic(P), "F_R(P)": ricker(P)})
    with d.answer():
        d.equivalent(logistic(P).diff(P) < 0, P > K * (1 + r) / (2 * r), name="F_L'(P) < 0")
        d.equivalent(ricker(P).diff(P) < 0, P > K / r, name="F_R'(P) < 0")


@derivation(BIOLOGISTS.at("ch. 2, §6"))
def bounded_contest(d: Derivation) -> None:
    """The Beverton-Holt map rises to a bound, and is the case c = 1 of the other two."""
    d.model(beverton_holt, {"F_H(P)": hassell(P), "F_M(P)": maynard_smith_slatkin(P)})
    with d.answer():
        d.inequality(beverton_holt(P).diff(P), ">", 0, name="F'(P)")
    d.inequality(beverton_holt(P), "<", a / b, name="F(P)")
    with d.answer():
        d.limit(beverton_holt(P), P, oo, a / b, name="F(P)")
    d.assume(Eq(c, 1))
    d.equal(hassell(P), beverton_holt(P), maynard_smith_slatkin(P), name=("F_H(P)", "F(P)", "F_M(P)"))


@derivation(BIOLOGISTS.at("ch. 2, §6"))
def hassell_types(d: Derivation) -> None:
    """Hassell's map is a scramble model for c > 1, and an unbounded contest model for c < 1."""
    d.model(hassell)
    slope = hassell(P).diff(P)
    with d.answer():
        d.equal(slope, a * (1 + (1 - c) * b * P) / (1 + b * P) ** (c + 1), name="F'(P)")
    with d.assuming(c > 1):
        d.equivalent(slope < 0, P > 1 / (b * (c - 1)), name="F'(P) < 0")
    with d.assuming(c < 1):
        d.inequality(slope, ">", 0, name="F'(P)")
        d.limit(hassell(P), P, oo, oo, name="F(P)")


@derivation(BIOLOGISTS.at("ch. 2, §6"))
def maynard_smith_slatkin_types(d: Derivation) -> None:
    """The Maynard Smith-Slatkin map changes type at c = 1 in the same way."""
    d.model(maynard_smith_slatkin)
    slope = maynard_smith_slatkin(P).diff(P)
    with d.answer():
        d.equal(slope, a * (1 + (1 - c) * b * P**c) / (1 + b * P**c) ** 2, name="F'(P)")
    with d.assuming(c > 1):
        d.equivalent(slope < 0, P**c > 1 / (b * (c - 1)), name="F'(P) < 0")
    with d.assuming(c < 1):
        d.inequality(slope, ">", 0, name="F'(P)")
        d.limit(maynard_smith_slatkin(P), P, oo, oo, name="F(P)")


@derivation(BIOLOGISTS.at("ch. 2, §§6-7"))
def equilibria(d: Derivation) -> None:
    """Each of the four maps has a positive equilibrium, which Theorem 7.2 tests for stability.

    The text gives the maps and the test, and does not print these values.
    """
    d.model(
        {
            r"F_{\text{Ricker}}(P)": ricker(P),
            r"F_{\text{Beverton-Holt}}(P)": beverton_holt(P),
            r"F_{\text{Hassell}}(P)": hassell(P),
            r"F_{\text{Maynard Smith-Slatkin}}(P)": maynard_smith_slatkin(P),
        }
    )
    with d.answer():
        d.equal(ricker(K), K, name=r"F_{\text{Ricker}}(K)")
        d.equivalent(ricker.is_stable(K), r < 2, name=r"K \text{ is stable}", note="Ricker")
    d.assume(a > 1)
    for name, model, rest, multiplier in (
        ("Beverton-Holt", beverton_holt, (a - 1) / b, 1 / a),
        ("Hassell", hassell, (a ** (1 / c) - 1) / b, 1 - c * (1 - a ** (-1 / c))),
        ("Maynard Smith-Slatkin", maynard_smith_slatkin, ((a - 1) / b) ** (1 / c), 1 - c * (a - 1) / a),
    ):
        d.equal(model(rest), rest, name=rf"F_{{\text{{{name}}}}}(P^*)", note=f"{name}: the equilibrium")
        d.equal(
            model.multiplier(rest),
            multiplier,
            name=rf"F_{{\text{{{name}}}}}'(P^*)",
            note=f"{name}: its multiplier",
        )
    d.holds(
        beverton_holt.is_stable((a - 1) / b),
        name=r"\frac{a - 1}{b} \text{ is stable}",
        note="Beverton-Holt is always stable",
    )
