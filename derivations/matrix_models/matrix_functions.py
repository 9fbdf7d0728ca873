"""Functions of a matrix, and what they do to its eigenvalues."""

from sympy import (
    Eq,
    Expr,
    Function,
    MatPow,
    Matrix,
    Sum,
    binomial,
    diag,
    exp,
    eye,
    factorial,
    oo,
    symbols,
    zeros,
)

from stepcheck import Derivation, derivation
from stepcheck.theory.spectra import eigenvalues, jordan_block, matrix_function, multiplicity

from ..works import LESLIE

z, lam = symbols("z lambda", real=True)
n = symbols("n", integer=True, nonnegative=True)
f = Function("f")


def along_diagonals(function: Expr, size: int) -> Matrix:
    """Equation (15): the r-th derivative at λ, over r!, fills the r-th diagonal."""
    rows = range(size)
    return Matrix(
        [[function.diff(lam, j - i) / factorial(j - i) if j >= i else 0 for j in rows] for i in rows]
    )


@derivation(LESLIE.at("Definitie 2.9"))
def function_of_a_jordan_block(d: Derivation) -> None:
    """The text's f(J) for a Jordan block agrees with interpolation, with powers and with the exponential."""
    for size in (2, 3, 4):
        with d.instance(f"a block of size {size}"), d.answer():
            d.equal(
                matrix_function(f(z), z, jordan_block(size, lam)),
                along_diagonals(f(lam), size),
                name="f(J)",
            )
    block = jordan_block(3, lam)
    d.model({"J": block})
    with d.instance("a block of size 3"), d.assuming(lam > 0):
        d.equal(MatPow(block, n), along_diagonals(lam**n, 3), name="J^n", note="any power")
        series = along_diagonals(lam**n, 3).applyfunc(lambda entry: Sum(entry / factorial(n), (n, 0, oo)))
        d.equal(
            series,
            along_diagonals(exp(lam), 3),
            name=r"\sum_{n=0}^\infty \frac{J^n}{n!}",
            note="the exponential series",
        )


@derivation(LESLIE.at("Lemma 2.10"))
def spectral_mapping(d: Derivation) -> None:
    """f(A) has the eigenvectors of A and the eigenvalues f(λ). Where those meet, multiplicities add up."""
    d.model(r"A \mathbf{x} = \lambda \mathbf{x}", r"m \text{ is the algebraic multiplicity}")
    flip = diag(1, -1)
    squared = matrix_function(z**2, z, flip)
    image, own, other = symbols("m_f m_lambda m_mu", integer=True)
    counts = multiplicity(squared, 1), multiplicity(flip, 1), multiplicity(flip, -1)
    with d.instance("A = diag(1, -1) and f(z) = z²"), d.assuming(*map(Eq, (image, own, other), counts)):
        d.erratum(
            image,
            printed=own,
            corrected=own + other,
            note="the multiplicity of f(λ) in f(A) is not that of λ in A, but the sum over all μ with "
            "f(μ) = f(λ): take A = diag(1, -1), f(z) = z² and λ = 1",
            quote=r"m_{f(A)}(f(\lambda)) = \fix{m_A(\lambda)}{\sum_{f(\mu) = f(\lambda)} m_A(\mu)}",
            severity="error",
            in_words=True,
        )
    matrix = Matrix([[3, 1, 0], [-1, 1, 1], [0, 0, 5]])
    with d.instance("a 3 x 3 matrix that is not diagonalisable"):
        for rate in dict.fromkeys(eigenvalues(matrix)):
            (vector,) = (matrix - rate * eye(3)).nullspace()
            with d.answer():
                d.equal(
                    matrix_function(f(z), z, matrix) * vector,
                    f(rate) * vector,
                    name=(r"f(A) \mathbf{x}", rf"f({rate}) \mathbf{{x}}"),
                    note="the eigenvectors stay",
                )


@derivation(LESLIE.at("Lemma 2.13"))
def binomial_theorem(d: Derivation) -> None:
    """The binomial theorem holds for matrices that commute."""
    A = Matrix(2, 2, symbols("a b c e", real=True))
    d.model({"A": A}, r"B = z I + \lambda A")
    # What commutes with a general 2 x 2 matrix is a polynomial in it.
    B = z * eye(2) + lam * A
    for power in (2, 3):
        terms = (binomial(power, j) * A ** (power - j) * B**j for j in range(power + 1))
        with d.instance(f"2 x 2 matrices and the power {power}"), d.answer():
            d.equal(
                MatPow(A + B, power),
                sum(terms, zeros(2)),
                name=(f"(A + B)^{power}", rf"\sum_j \binom{{{power}}}{{j}} A^{{{power} - j}} B^j"),
            )
