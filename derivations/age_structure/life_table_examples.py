"""The life tables of a spider mite and of the brown rat."""

from sympy import Eq, Matrix, Rational, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.life_tables import LifeTable
from stepcheck.theory.matrix_models import (
    characteristic_polynomial,
    dominant_eigenvalue,
    doubling_time,
    right_eigenvector,
    stable_distribution,
)

from ..works import BIOLOGISTS

lam = symbols("lambda", positive=True)

mite = LifeTable(alive=[100, 80, 50, 30, 10], offspring=[2, 10, 120, 5, 2])

# fmt: off
rat = LifeTable.from_rates(
    fecundity=[
        0, 0, 0.3964, 1.4939, 2.1777, 2.5250, 2.6282, 2.6749, 2.6018, 2.4419, 2.1865,
        1.9044, 1.7259, 1.4918, 1.2415, 0.9522, 0.7141, 0.4618, 0.2518, 0.0901, 0.0035,
    ],
    survival=[
        0.94697, 0.99665, 0.99926, 0.99899, 0.99863, 0.99817, 0.99753, 0.99667, 0.99553, 0.99399,
        0.99196, 0.98926, 0.98572, 0.98107, 0.97511, 0.96748, 0.95797, 0.94631, 0.93247, 0.91649,
    ],
)
# fmt: on


@derivation(BIOLOGISTS.at("ch. 3, §4.15"))
def mite_rates(d: Derivation) -> None:
    """The spider mite's relative life table and Leslie matrix follow from its counts."""
    d.model(
        {"n": Matrix([mite.alive]), "e": Matrix([mite.offspring])},
        r"\tau_i = \frac{n_i}{n_{i-1}}",
        r"b_i = \frac{e_i}{n_i}",
    )
    d.rounded(Matrix(mite.survival), ["0.800", "0.625", "0.600", "0.333"], name=r"(\tau_2, \dots, \tau_5)")
    d.rounded(Matrix(mite.fecundity[:4]), ["0.020", "0.125", "2.400", "0.167"], name=r"(b_1, \dots, b_4)")
    with d.printed(
        "in the relative table: 2 eggs from 10 mites",
        quote=r"b_5 = 0{,}\fix{4}{2}000",
        severity="error",
        mistake="fifth fecundity",
    ):
        d.rounded(mite.fecundity[4], "0.4000", name="b_5")
    with d.corrected():
        d.rounded(mite.fecundity[4], "0.2000", name="b_5")
    with d.printed(
        "in the Leslie matrix, where 2/10 is written out as a decimal",
        quote=(
            r"\begin{pmatrix} \frac{2}{100} & \frac{10}{80} & \frac{120}{50} & \frac{5}{30} & "
            r"\frac{2}{10} \end{pmatrix} = \begin{pmatrix} 0{,}020 & 0{,}125 & 2{,}400 & 0{,}167 & "
            r"0{,}\fix{4}{2}00 \end{pmatrix}"
        ),
        mistake="fifth fecundity",
    ):
        d.rounded(
            mite.matrix[0, :], [["0.020", "0.125", "2.400", "0.167", "0.400"]], name=r"(b_1, \dots, b_5)"
        )
    with d.corrected():
        d.rounded(
            mite.matrix[0, :], [["0.020", "0.125", "2.400", "0.167", "0.200"]], name=r"(b_1, \dots, b_5)"
        )


@derivation(BIOLOGISTS.at("ch. 3, §4.15"))
def mite_growth(d: Derivation) -> None:
    """The mites grow by 12% a week, and each lays 1.39 eggs at a mean age of three weeks."""
    d.model({"P": mite.matrix}, r"\chi(\lambda) = \det(\lambda I - P)")
    d.equal(
        100 * characteristic_polynomial(mite.matrix, lam),
        100 * lam**5 - 2 * lam**4 - 10 * lam**3 - 120 * lam**2 - 5 * lam - 2,
        name=r"100 \chi(\lambda)",
    )
    d.equal(
        100 * lam**4 * right_eigenvector(mite.matrix, lam),
        Matrix([100 * lam**4, 80 * lam**3, 50 * lam**2, 30 * lam, 10]),
        name=r"\text{the eigenvector}",
    )
    with d.answer():
        d.equal(mite.net_reproductive_rate, 1.39, name="R_0")
    d.equal(mite.cohort_generation_time, Rational(412, 139), name="T_c")
    with d.answer():
        d.rounded(mite.cohort_generation_time, "2.96", name="T_c")
        d.rounded(dominant_eigenvalue(mite.matrix), "1.12", name=r"\lambda_1")
    d.assume(Eq(lam, dominant_eigenvalue(mite.matrix)))
    d.rounded(stable_distribution(mite.matrix, lam, total=100), [42, 30, 17, 9, 3], name=r"\mathbf{v}_1")


@derivation(BIOLOGISTS.at("ch. 3, Example 4.17"))
def mite_printout(d: Derivation) -> None:
    """The computer's figures for the spider mite."""
    d.model({"P": mite.matrix})
    d.equal(
        Matrix(mite.fecundity),
        Matrix([Rational(x) for x in ("1/50", "1/8", "12/5", "1/6", "1/5")]),
        name=r"(b_1, \dots, b_5)",
    )
    d.equal(
        Matrix(mite.survival),
        Matrix([Rational(x) for x in ("4/5", "5/8", "3/5", "1/3")]),
        name=r"(\tau_2, \dots, \tau_5)",
    )
    d.rounded(mite.net_reproductive_rate, "1.390000000", name="R_0")
    d.rounded(mite.cohort_generation_time, "2.964028777", name="T_c")
    rate = dominant_eigenvalue(mite.matrix)
    with d.answer():
        d.rounded(rate, "1.118029163", name=r"\lambda_1")
    with d.printed(
        "the doubling time was computed from the rounded growth rate",
        quote=r"\text{doubling time } 6.2128077\fix{88}{66}",
        severity="rounding",
    ):
        d.rounded(doubling_time(rate), "6.212807788", name=r"\frac{\ln 2}{\ln \lambda_1}")
    with d.corrected():
        d.rounded(doubling_time(rate), "6.212807766", name=r"\frac{\ln 2}{\ln \lambda_1}")
    d.assume(Eq(lam, rate))
    shares = stable_distribution(mite.matrix, lam, total=1000)
    with d.printed(
        "the shares are cut off and not rounded",
        quote=r"\fix{[417, 298, 167, 89, 26]}{[418, 299, 167, 90, 27]}",
        severity="rounding",
    ):
        d.rounded(shares, [417, 298, 167, 89, 26], name=r"\text{the stable distribution}")
    with d.corrected():
        d.rounded(shares, [418, 299, 167, 90, 27], name=r"\text{the stable distribution}")


@derivation(BIOLOGISTS.at("ch. 3, Example 4.17"))
def rat_printout(d: Derivation) -> None:
    """The computer's figures for the brown rat, in 21 age classes."""
    d.model(r"b = (0, 0, 0.3964, 1.4939, \dots, 0.0035)", r"\tau = (0.94697, 0.99665, \dots, 0.91649)")
    for name, value, printed, corrected in (
        ("reproduction rate", rat.net_reproductive_rate, "25.66055342", "25.66055343"),
        ("generation time", rat.cohort_generation_time, "9.594817897", "9.594817889"),
    ):
        with d.printed(
            f"the {name} is right to eight digits, but not to the ten printed",
            quote=rf"\text{{{name} }} \fix{{{printed}}}{{{corrected}}}",
            severity="rounding",
        ):
            d.rounded(value, printed, name=rf"\text{{the {name}}}")
        with d.corrected():
            d.rounded(value, corrected, name=rf"\text{{the {name}}}")
    d.assume(Eq(lam, dominant_eigenvalue(rat.matrix)))
    with d.answer():
        d.rounded(lam, "1.562482863")
    d.rounded(doubling_time(lam), "1.553180030", name=r"\frac{\ln 2}{\ln \lambda}")
    # A name for the sum keeps its 21 long terms out of each of the 21 shares.
    weights, total = right_eigenvector(rat.matrix, lam), symbols("W", positive=True)
    d.assume(Eq(total, sum(weights)))
    shares = 1000 * weights.T / total
    with d.printed(
        "the shares are cut off and not rounded",
        quote=(
            r"\fix{[373, 226, 144, 92, 59, 37, 24, 15, 9, 6, 3, 2, 1, 1, 0,}{[374, 226, 144, 92, 59, "
            r"38, 24, 15, 10, 6, 4, 3, 2, 1, 1,} 0, \dots]"
        ),
        severity="rounding",
    ):
        d.rounded(
            shares,
            [[373, 226, 144, 92, 59, 37, 24, 15, 9, 6, 3, 2, 1, 1, 0, 0, 0, 0, 0, 0, 0]],
            name=r"\text{the stable distribution}",
        )
    with d.corrected():
        d.rounded(
            shares,
            [[374, 226, 144, 92, 59, 38, 24, 15, 10, 6, 4, 3, 2, 1, 1, 0, 0, 0, 0, 0, 0]],
            name=r"\text{the stable distribution}",
        )
