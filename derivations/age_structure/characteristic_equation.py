"""The Leslie matrix, its characteristic polynomial and the Euler-Lotka equation."""

from math import prod

from sympy import (
    Determinant,
    Eq,
    Expr,
    IndexedBase,
    MatMul,
    Matrix,
    MatrixSymbol,
    Product,
    Sum,
    eye,
    symbols,
)

from stepcheck import Derivation, derivation
from stepcheck.theory.leslie import Leslie
from stepcheck.theory.matrix_models import characteristic_polynomial, project

from ..works import LESLIE

lam = symbols("lambda", real=True, nonzero=True)
i, j, k = symbols("i j k", integer=True, positive=True)
f = f_1, f_2, f_3, f_4 = symbols("f_1:5", positive=True)
s = s_1, s_2, s_3 = symbols("s_1:4", positive=True)

MODEL = Leslie(f, s)
SHIFTED = MODEL.matrix - lam * eye(4)


def births(size: int) -> list[Expr]:
    """The terms s_1 ... s_(i-1) f_i of the text's sums."""
    return [prod(s[:age]) * f[age] for age in range(size)]


@derivation(LESLIE.at("2.1"))
def projection(d: Derivation) -> None:
    """The Leslie matrix adds newborns and moves survivors up a class. Its k-th power takes k steps."""
    n = n_1, n_2, n_3, n_4 = symbols("n_1:5", positive=True)
    with d.instance("four age classes"):
        d.equal(
            project(MODEL.matrix, n),
            Matrix([f_1 * n_1 + f_2 * n_2 + f_3 * n_3 + f_4 * n_4, s_1 * n_1, s_2 * n_2, s_3 * n_3]),
        )
        d.equal(
            project(MODEL.matrix, project(MODEL.matrix, n)), project(MODEL.matrix, n, 2), note="two steps"
        )
    A, start = MatrixSymbol("A", j, j), MatrixSymbol("n", j, 1)
    d.equal(MatMul(A, A ** (k - 1), start), A**k * start, note="equation (3), by induction")


@derivation(LESLIE.at("Lemma 2.1"))
def cofactor_expansion(d: Derivation) -> None:
    """The determinant of A - λI, expanded along its first row."""
    expansion = (f_1 - lam) * (-lam) ** 3 - f_2 * s_1 * lam**2 - f_3 * s_1 * s_2 * lam - f_4 * s_1 * s_2 * s_3
    with d.instance("four age classes"):
        with d.printed("the expansion is that of det(A - λI), and is labelled det(A)"):
            d.equal(Determinant(MODEL.matrix), expansion)
        with d.corrected():
            d.equal(Determinant(SHIFTED), expansion)
        d.erratum(
            Determinant(SHIFTED.minor_submatrix(0, 3)),
            printed=Determinant(Matrix([[s_1, -lam, 0], [0, s_2, -lam], [0, 0, s_2]])),
            corrected=Determinant(Matrix([[s_1, -lam, 0], [0, s_2, -lam], [0, 0, s_3]])),
            note="the last minor ends in s(k-1), not s(k-2)",
        )
        minors = [
            [[-lam, 0, 0], [s_2, -lam, 0], [0, s_3, -lam]],
            [[s_1, 0, 0], [0, -lam, 0], [0, s_3, -lam]],
            [[s_1, -lam, 0], [0, s_2, 0], [0, 0, -lam]],
        ]
        for column, minor in enumerate(minors):
            d.equal(SHIFTED.minor(0, column), Determinant(Matrix(minor)), note=f"minor {column + 1}")
        with d.answer("equation (6)"):
            d.equal(Determinant(SHIFTED), expansion)


@derivation(LESLIE.at("Lemma 2.1"))
def euler_lotka_equation(d: Derivation) -> None:
    """The eigenvalues other than 0 are the solutions of the Euler-Lotka equation.

    The working has a wrong sign, which does no harm, since the determinant is then set to 0.
    """
    with d.instance("four age classes"):
        monic = lam**4 - sum(term * lam ** (3 - age) for age, term in enumerate(births(4)))
        d.erratum(
            Determinant(SHIFTED),
            printed=(-1) ** (4 - 1) * monic,
            corrected=(-1) ** 4 * monic,
            note="the factor that leaves equation (6) is (-1)^k, not (-1)^(k-1)",
        )
    F, S = IndexedBase("f", positive=True), IndexedBase("s", positive=True)
    term = Product(S[j], (j, 1, i - 1)) * F[i]
    d.equal(
        (lam**k - Sum(term * lam ** (k - i), (i, 1, k))) / lam**k,
        1 - Sum(term * lam**-i, (i, 1, k)),
        note="dividing by λ^k",
    )
    for size in (2, 3, 4):
        model = Leslie(f[:size], s[: size - 1])
        discounted = sum(term / lam ** (age + 1) for age, term in enumerate(births(size)))
        with d.instance(f"{size} age classes"):
            d.equal(model.euler_lotka(lam), discounted, note="a newborn's discounted offspring")
            with d.answer("equation (4)"):
                d.equivalent(Eq(characteristic_polynomial(model.matrix, lam), 0), Eq(discounted, 1))
