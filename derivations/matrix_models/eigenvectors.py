"""Determinants, inverses and diagonalisation."""

from sympy import And, Determinant, Eq, Matrix, Ne, diag, eye, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.matrix_models import characteristic_polynomial, project, right_eigenvector

from ..works import BIOLOGISTS

lam = symbols("lambda", real=True)
t = symbols("t", integer=True, nonnegative=True)
A, B, S = (Matrix(2, 2, symbols(f"{name}_(1:3)(1:3)", real=True)) for name in "abs")
start = Matrix(symbols("x_1:3", real=True))
example = Matrix([[-7, 3], [-18, 8]])


@derivation(BIOLOGISTS.at("ch. 3, Lemma 4.8"))
def two_by_two(d: Derivation) -> None:
    """The determinant and inverse of a 2 x 2 matrix."""
    with d.answer():
        d.equal(Determinant(A), A[0, 0] * A[1, 1] - A[0, 1] * A[1, 0], name=r"\det A")
    d.equal(Determinant(A * B), A.det() * B.det(), name=(r"\det(A B)", r"\det A \det B"))
    d.implies(
        And(*map(Eq, S * B, eye(2))),
        Ne(S.det(), 0),
        name=("S B = I", r"\det S \neq 0"),
        note="an invertible matrix",
    )
    d.assume(Ne(S.det(), 0))
    inverse = Matrix([[S[1, 1], -S[0, 1]], [-S[1, 0], S[0, 0]]]) / S.det()
    d.model({"A": A, "B": B, "S": S, "S^{-1}": inverse})
    with d.answer():
        d.equal(S * inverse, eye(2), inverse * S)


@derivation(BIOLOGISTS.at("ch. 3, Lemma 4.4"))
def eigenvalues_are_roots(d: Derivation) -> None:
    """A number has an eigenvector exactly when it is a root of the characteristic polynomial."""
    vector = right_eigenvector(A, lam)
    d.model({"A": A, "v": vector})
    d.assume(Ne(lam, A[1, 1]))
    with d.instance("2 x 2 matrices"):
        d.equal((A * vector)[1], lam * vector[1], name=("(A v)_2", r"\lambda v_2"))
        with d.answer():
            d.equivalent(
                Eq((A * vector)[0], lam * vector[0]),
                Eq((A - lam * eye(2)).det(), 0),
                name=(r"(A v)_1 = \lambda v_1", r"\det(A - \lambda I) = 0"),
            )


@derivation(BIOLOGISTS.at("ch. 3, Lemma 4.5"))
def diagonalisation(d: Derivation) -> None:
    """The matrix S of eigenvectors makes S⁻¹AS diagonal."""
    d.model({"A": A, "S": S}, r"D = \operatorname{diag}(\lambda_1, \lambda_2)")
    rates = symbols("lambda_1:3", real=True)
    residuals = Matrix.hstack(*(A * S[:, j] - rate * S[:, j] for j, rate in enumerate(rates)))
    d.assume(Ne(S.det(), 0))
    with d.instance("2 x 2 matrices"):
        d.equal(
            S.inv() * A * S - diag(*rates),
            S.inv() * residuals,
            name=("S^{-1} A S - D", r"S^{-1} (A S_1 - \lambda_1 S_1, A S_2 - \lambda_2 S_2)"),
            note="the columns A S_j - λ_j S_j on the right are 0 for eigenvectors",
        )


@derivation(BIOLOGISTS.at("ch. 3, Example 4.6"))
def worked_example(d: Derivation) -> None:
    """A matrix with the eigenvalues -1 and 2 is diagonalised."""
    d.model({"A": example}, r"S = (S_1, S_2), \text{ the eigenvectors}")
    polynomial = characteristic_polynomial(example, lam)
    d.equal(polynomial, lam**2 - lam - 2, name=r"\det(\lambda I - A)")
    d.solutions(Eq(polynomial, 0), lam, [-1, 2], name=r"\det(\lambda I - A) = 0")
    d.equal(example + eye(2), Matrix([[-6, 3], [-18, 9]]), name="A + I")
    d.equal(example - 2 * eye(2), Matrix([[-9, 3], [-18, 6]]), name="A - 2 I")
    vectors = Matrix.hstack(right_eigenvector(example, -1), right_eigenvector(example, 2))
    d.equal(vectors, Matrix([[1, 1], [2, 3]]), name="S")
    d.equal(vectors.inv(), Matrix([[3, -1], [-2, 1]]), name="S^{-1}")
    with d.answer():
        d.equal(vectors.inv() * example * vectors, diag(-1, 2), name="S^{-1} A S")


@derivation(BIOLOGISTS.at("ch. 3, Observation 4.7"))
def expansion_in_eigenvectors(d: Derivation) -> None:
    """Written in eigenvectors, each part of the population grows by its own eigenvalue."""
    vectors = Matrix.hstack(right_eigenvector(example, -1), right_eigenvector(example, 2))
    d.model({"A": example, "S": vectors}, r"\mathbf{x}_0 = a_1 S_1 + a_2 S_2")
    with d.instance("the matrix of Example 4.6"):
        d.erratum(
            vectors.solve(start),
            printed=example.inv() * start,
            corrected=vectors.inv() * start,
            name="(a_1, a_2)",
            note="the coefficients are S⁻¹x_0, where the text prints A⁻¹x_0",
            quote=r"(a_1, \dots, a_n) = \fix{A}{S}^{-1} \mathbf{x}_0",
            severity="slip",
        )
        first, second = vectors.inv() * start
        with d.answer():
            d.equal(
                project(example, start, t),
                (-1) ** t * first * vectors[:, 0] + 2**t * second * vectors[:, 1],
                name=(r"A^t \mathbf{x}_0", "(-1)^t a_1 S_1 + 2^t a_2 S_2"),
            )
