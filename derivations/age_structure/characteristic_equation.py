"""The Leslie matrix, its characteristic polynomial and the Euler-Lotka equation."""

from math import prod
from operator import mul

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
f, s = symbols("f_1:6", positive=True), symbols("s_1:5", positive=True)
(f_1, f_2, f_3, f_4, _), (s_1, s_2, s_3, _) = f, s
F, S = IndexedBase("f", positive=True), IndexedBase("s", positive=True)

MATRIX = (
    r"A = \begin{pmatrix} f_1 & f_2 & \cdots & f_k \\ s_1 & 0 & \cdots & 0 \\ "
    r"& \ddots & & \vdots \\ 0 & & s_{k-1} & 0 \end{pmatrix}"
)
MODELS = {size: Leslie(f[:size], s[: size - 1]) for size in (2, 3, 4, 5)}
MODEL = MODELS[4]
SHIFTED = MODEL.matrix - lam * eye(4)

# The term s_1 ... s_(i-1) f_i, the polynomial of the proof and its equation (6), for any number k of classes.
TERM = Product(S[j], (j, 1, i - 1)) * F[i]
MONIC = lam**k - Sum(TERM * lam ** (k - i), (i, 1, k))
EXPANSION = (-lam) ** k + Sum((-1) ** (1 + i) * TERM * (-lam) ** (k - i), (i, 1, k))


def written_out(formula: Expr, size: int) -> Expr:
    """A formula for k classes, in the entries of the matrix of one size."""
    entries = {base[age]: x for base, row in ((F, f), (S, s)) for age, x in enumerate(row, start=1)}
    return formula.subs(k, size).doit().subs(entries)


def births(size: int) -> list[Expr]:
    """The terms s_1 ... s_(i-1) f_i of the text's sums."""
    return [prod(s[:age]) * f[age] for age in range(size)]


@derivation(LESLIE.at("2.1"))
def projection(d: Derivation) -> None:
    """The Leslie matrix adds newborns and moves survivors up a class. Its k-th power takes k steps."""
    d.model(MATRIX)
    for size, model in MODELS.items():
        n = symbols(f"n_1:{size + 1}", positive=True)
        later = Matrix([sum(f[age] * n[age] for age in range(size)), *map(mul, s, n[:-1])])
        with d.instance(f"{size} age classes"):
            with d.answer():
                d.equal(project(model.matrix, n), later, name=r"A \mathbf{n}")
            d.equal(
                project(model.matrix, project(model.matrix, n)),
                project(model.matrix, n, 2),
                name=(r"A (A \mathbf{n})", r"A^2 \mathbf{n}"),
                note="two steps",
            )
    A, start = MatrixSymbol("A", j, j), MatrixSymbol("n", j, 1)
    d.equal(
        MatMul(A, A ** (k - 1), start),
        A**k * start,
        name=(r"A (A^{k-1} \mathbf{n})", r"A^k \mathbf{n}"),
        note="equation (3), by induction",
    )


@derivation(LESLIE.at("Lemma 2.1"))
def cofactor_expansion(d: Derivation) -> None:
    """The determinant of A - λI, expanded along its first row."""
    d.model(MATRIX, r"M_{1,j} \text{ is a minor of } A - \lambda I")
    expansion = (f_1 - lam) * (-lam) ** 3 - f_2 * s_1 * lam**2 - f_3 * s_1 * s_2 * lam - f_4 * s_1 * s_2 * s_3
    with d.instance("4 age classes"):
        with d.printed(
            "the expansion is that of det(A - λI), and is labelled det(A)",
            quote=(
                r"\det(\mathbf{A}\fix{}{ - \lambda \mathbf{I}}) = (-1)^{1+1} (f_1 - \lambda) "
                r"\begin{vmatrix} -\lambda & \cdots \\ \vdots & \ddots \end{vmatrix} + \cdots"
            ),
            severity="loose",
        ):
            d.equal(Determinant(MODEL.matrix), expansion, name=r"\det(A)")
        with d.corrected():
            d.equal(Determinant(SHIFTED), expansion, name=r"\det(A - \lambda I)")
        d.erratum(
            Determinant(SHIFTED.minor_submatrix(0, 3)),
            printed=Determinant(Matrix([[s_1, -lam, 0], [0, s_2, -lam], [0, 0, s_2]])),
            corrected=Determinant(Matrix([[s_1, -lam, 0], [0, s_2, -lam], [0, 0, s_3]])),
            name="M_{1,4}",
            note="the last minor ends in s(k-1), not s(k-2)",
            quote=(
                r"(-1)^{1+k} f_k \begin{vmatrix} s_1 & -\lambda & \cdots & 0 \\ 0 & s_2 & \cdots & 0 \\ "
                r"\vdots & \ddots & \ddots & \vdots \\ 0 & \cdots & 0 & s_{k-\fix{2}{1}} \end{vmatrix}"
            ),
            severity="slip",
        )
        minors = [
            [[-lam, 0, 0], [s_2, -lam, 0], [0, s_3, -lam]],
            [[s_1, 0, 0], [0, -lam, 0], [0, s_3, -lam]],
            [[s_1, -lam, 0], [0, s_2, 0], [0, 0, -lam]],
        ]
        for column, minor in enumerate(minors):
            d.equal(
                SHIFTED.minor(0, column),
                Determinant(Matrix(minor)),
                name=f"M_{{1,{column + 1}}}",
                note=f"minor {column + 1}",
            )
        with d.answer("equation (6)"):
            d.equal(Determinant(SHIFTED), expansion, name=r"\det(A - \lambda I)")
    for size, model in MODELS.items():
        shifted = model.matrix - lam * eye(size)
        with d.instance(f"{size} age classes"):
            d.equal(Determinant(shifted), written_out(EXPANSION, size), name=r"\det(A - \lambda I)")
            d.equal(shifted.minor(0, size - 1), prod(s[: size - 1]), name=f"M_{{1,{size}}}")


@derivation(LESLIE.at("Lemma 2.1"))
def euler_lotka_equation(d: Derivation) -> None:
    """The eigenvalues other than 0 are the solutions of the Euler-Lotka equation.

    The working has a wrong sign, which does no harm, since the determinant is then set to 0.
    """
    d.model(MATRIX)
    with d.instance("4 age classes"):
        monic = lam**4 - sum(term * lam ** (3 - age) for age, term in enumerate(births(4)))
        d.erratum(
            Determinant(SHIFTED),
            printed=(-1) ** (4 - 1) * monic,
            corrected=(-1) ** 4 * monic,
            name=r"\det(A - \lambda I)",
            note="the factor that leaves equation (6) is (-1)^k, not (-1)^(k-1)",
            quote=(
                r"\det(\mathbf{A} - \lambda \mathbf{I}) = (-1)^{k\fix{-1}{}} [\lambda^k - f_1 "
                r"\lambda^{k-1} - s_1 f_2 \lambda^{k-2} - \dots - s_1 s_2 \dots s_{k-1} f_k]"
            ),
            severity="slip",
        )
    d.equal(EXPANSION, (-1) ** k * MONIC, note="the corrected factor, for any number of classes")
    d.equal(MONIC / lam**k, 1 - Sum(TERM * lam**-i, (i, 1, k)), note="dividing by λ^k")
    for size, model in MODELS.items():
        discounted = sum(term / lam ** (age + 1) for age, term in enumerate(births(size)))
        with d.instance(f"{size} age classes"):
            d.equal(
                model.euler_lotka(lam),
                discounted,
                name=r"\text{discounted offspring}",
                note="a newborn's discounted offspring",
            )
            with d.answer("equation (4)"):
                d.equivalent(
                    Eq(characteristic_polynomial(model.matrix, lam), 0),
                    Eq(discounted, 1),
                    name=r"\det(A - \lambda I) = 0",
                )
