"""The stable growth rate and the stable distribution, in theory and for an insect and a forest."""

from sympy import Abs, Eq, Matrix, Rational, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.matrix_models import (
    characteristic_polynomial,
    dominant_component,
    dominant_eigenvalue,
    project,
    reproductive_values,
    right_eigenvector,
    stable_distribution,
)

from ..works import BIOLOGISTS

lam = symbols("lambda", positive=True)
t = symbols("t", integer=True, nonnegative=True)

# Eggs, larvae and adults.
insect = Matrix([[0, 0, 7300], [4, 0, 0], [0, 39, 65]]) / 100
forest = Matrix([[9925, 125], [75, 9875]]) / 10_000


@derivation(BIOLOGISTS.at("ch. 3, Example 3.5"))
def insect_population(d: Derivation) -> None:
    """Five adult insects found a population that grows by 31% a year and is nearly all eggs."""
    start, shares = Matrix([0, 0, 5]), stable_distribution(insect, lam, total=1000)
    d.model({"P": insect, r"\mathbf{x}_0": start})
    d.assume(Eq(lam, dominant_eigenvalue(insect)))
    with d.answer():
        d.rounded(lam, "1.3")
    with d.printed(
        "the share of eggs, 953.78, is cut off and not rounded",
        quote=r"\mathbf{SPD} = (95\fix{3}{4}, 29, 17)",
        severity="rounding",
    ):
        d.rounded(shares, [953, 29, 17], name=r"\mathbf{SPD}")
    with d.corrected():
        d.rounded(shares, [954, 29, 17], name=r"\mathbf{SPD}")
    total = sum(project(insect, start, 20))
    with d.printed(
        "X(t) = 1.3^t X(0) is 35 times too small at t = 20",
        quote=r"X(t) \fix{= 1{,}3^t X(0)}{\approx 145 \cdot 1{,}3118^t}",
        severity="error",
    ):
        d.rounded(total / (Rational("1.3") ** 20 * sum(start)), "1", name=r"\frac{X(20)}{1.3^{20} X(0)}")
    with d.corrected("X(t) ≈ k λ^t, with λ = 1.3118 and k = 145"):
        d.rounded(lam, "1.3118")
        d.rounded(reproductive_values(insect, lam).dot(start), "145", name="k")
        d.rounded(total / (145 * lam**20), "1.0", name=r"\frac{X(20)}{145 \lambda^{20}}")
    d.unchecked(
        "The plant example has growth rate 1.16 and stable distribution (585, 335, 57, 23).",
        reason="its matrix is in another book, and the text does not print it",
    )


@derivation(BIOLOGISTS.at("ch. 3, Theorem 4.9"))
def perron_frobenius(d: Derivation) -> None:
    """A positive matrix has a positive eigenvector, whose eigenvalue exceeds the others in modulus."""
    matrix = Matrix(2, 2, symbols("a b c d", positive=True))
    root = dominant_eigenvalue(matrix)
    vector = right_eigenvector(matrix, root)
    d.model({"P": matrix, r"\lambda": root, "v": vector})
    with d.instance("positive 2 x 2 matrices"):
        with d.answer():
            d.equal(matrix * vector, root * vector)
            d.inequality(vector, ">", Matrix([0, 0]))
        d.inequality(Abs(matrix.trace() - root), "<", root, name=r"|\lambda_2|", note="the other eigenvalue")
    d.unchecked(
        "Every non-negative matrix, of any size, has a non-negative dominant eigenvalue and eigenvector.",
        reason="an existence theorem for all sizes, which the text quotes without proof",
    )


@derivation(BIOLOGISTS.at("ch. 3, Theorem 4.10"))
def fundamental_theorem(d: Derivation) -> None:
    """From any start, the total comes to grow geometrically and the distribution settles."""
    matrix, start = Matrix([[1, 4], [Rational(1, 2), 0]]), symbols("x_1:3", positive=True)
    d.model({"P": matrix}, r"\mathbf{x}_t = P^t \mathbf{x}_0")
    root, stable = dominant_eigenvalue(matrix), stable_distribution(matrix, total=1000)
    population = project(matrix, start, t)
    with d.instance("two classes, with the eigenvalues 2 and -1"):
        for size, limit, share in zip(population, dominant_component(matrix, start), stable, strict=True):
            with d.answer():
                d.limit(size / root**t, t, oo, limit, name=r"\frac{x_{i,t}}{\lambda^t}")
            d.limit(1000 * size / sum(population), t, oo, share, name="y_{i,t}", note="Observation 4.11")
        d.equal(
            sum(matrix * stable) / 1000,
            root,
            name=(r"\frac{1}{1000} \sum_i (P \cdot \mathbf{SPD})_i", r"\lambda"),
            note="Observation 4.11",
        )


@derivation(BIOLOGISTS.at("ch. 3, after Theorem 4.10"))
def nearly_every_matrix(d: Derivation) -> None:
    """A small change separates a repeated eigenvalue, but must also give a positive eigenvector."""
    d.model({"P": Matrix([[1, 0], [1, 1]])})
    with d.answer():
        d.equal(characteristic_polynomial([[1, 0], [1, 1]], lam), (lam - 1) ** 2, name=r"\det(\lambda I - P)")
    with d.printed(
        "this matrix has the dominant eigenvector (0, 1), and the theorem asks for v > 0",
        quote=r"P = \begin{pmatrix} \fix{1}{1{,}01} & 0 \\ 1 & \fix{1{,}01}{1} \end{pmatrix}",
        severity="loose",
    ):
        d.inequality(stable_distribution([[1, 0], [1, 1.01]]), ">", Matrix([0, 0]), name="v")
    with d.corrected("change the first diagonal entry instead"):
        d.inequality(stable_distribution([[1.01, 0], [1, 1]]), ">", Matrix([0, 0]), name="v")


@derivation(BIOLOGISTS.at("ch. 3, Example 4.12"))
def forest_of_two_trees(d: Derivation) -> None:
    """A forest of 10 and 990 trees of two kinds tends to 625 and 375."""
    start, slow = Matrix([10, 990]), Rational("0.98")
    d.model({"P": forest, r"\mathbf{x}_0": start}, r"S = (S_1, S_2), \text{ the eigenvectors}")
    d.solutions(
        Eq(characteristic_polynomial(forest, lam), 0), lam, [1, slow], name=r"\det(\lambda I - P) = 0"
    )
    vectors = Matrix.hstack(stable_distribution(forest, total=8), right_eigenvector(forest, slow))
    d.equal(vectors, Matrix([[5, 1], [3, -1]]), name="S")
    d.equal(vectors.inv(), Matrix([[1, 1], [3, -5]]) / 8, name="S^{-1}")
    d.equal(vectors.inv() * start, Matrix([125, -615]), name=r"S^{-1} \mathbf{x}_0")
    trees = project(forest, start, t)
    with d.answer():
        d.equal(trees, 125 * Matrix([5, 3]) - 615 * slow**t * Matrix([1, -1]), name=r"\mathbf{x}_t")
    d.limit(trees[0], t, oo, 625, name="x_{1,t}")
    d.limit(trees[1], t, oo, 375, name="x_{2,t}")
