"""The theorems of Perron and Frobenius, and the steps of their proof, on instances."""

from itertools import product

from sympy import Abs, Eq, MatPow, Matrix, Max, binomial, diag, eye, ones, oo, symbols, zeros

from stepcheck import Derivation, derivation
from stepcheck.theory.leslie import Leslie
from stepcheck.theory.matrix_models import (
    characteristic_polynomial,
    dominant_eigenvalue,
    reproductive_values,
    right_eigenvector,
    stable_distribution,
)
from stepcheck.theory.spectra import eigenvalues, multiplicity, spectral_radius

from ..works import LESLIE

lam = symbols("lambda", real=True)
k = symbols("k", integer=True, positive=True)

POSITIVE = Matrix(2, 2, symbols("a b c e", positive=True))
# Irreducible but not primitive. Their eigenvalues are 2, 0, -2 and the cube roots of 1.
PATH = Matrix([[0, 2, 0], [1, 0, 1], [0, 2, 0]])
CYCLE = Matrix([[0, 0, 1], [1, 0, 0], [0, 1, 0]])


@derivation(LESLIE.at("Stelling 2.4"))
def perron(d: Derivation) -> None:
    """The spectral radius of a positive matrix is a simple eigenvalue, with a positive eigenvector."""
    root = dominant_eigenvalue(POSITIVE)
    other, polynomial = POSITIVE.trace() - root, characteristic_polynomial(POSITIVE, lam)
    d.model({"A": POSITIVE, "r": root, r"\lambda_2": other})
    with d.instance("positive 2 x 2 matrices"):
        d.equal(
            polynomial, (lam - root) * (lam - other), name=r"\det(\lambda I - A)", note="the two eigenvalues"
        )
        with d.answer():
            d.inequality(Abs(other), "<", root, note="the larger is the spectral radius, and is simple")
            d.inequality(
                right_eigenvector(POSITIVE, root),
                ">",
                zeros(2, 1),
                name=r"\mathbf{p}",
                note="its eigenvector",
            )
        d.inequality(
            right_eigenvector(POSITIVE, other)[1],
            "<",
            0,
            name=r"\text{the second entry of the other eigenvector}",
            note="the other has both signs",
        )


@derivation(LESLIE.at("Stelling 2.8"))
def perron_frobenius(d: Derivation) -> None:
    """The same is true of a non-negative matrix that is irreducible."""
    d.model({r"A_{\text{path}}": PATH, r"A_{\text{cycle}}": CYCLE}, r"r = \rho(A)")
    for name, matrix in (("a path of 3 states", PATH), ("a cycle of 3 states", CYCLE)):
        radius, p = spectral_radius(matrix), stable_distribution(matrix)
        with d.instance(name):
            with d.answer():
                d.equal(
                    matrix * p,
                    radius * p,
                    name=(r"A \mathbf{p}", r"r \mathbf{p}"),
                    note="the spectral radius is an eigenvalue",
                )
            d.equal(
                multiplicity(matrix, radius), 1, name=r"\text{the multiplicity of } r", note="it is simple"
            )
            d.inequality(p, ">", zeros(3, 1), name=r"\mathbf{p}", note="its eigenvector is positive")
    d.unchecked(
        "The theorems of Perron and of Perron and Frobenius hold for matrices of every size.",
        reason="they assert existence and uniqueness, by an argument of compactness",
    )
    d.unchecked(
        "A matrix is irreducible exactly when its graph is strongly connected.",
        reason="a statement about all permutations and all graphs, and not a relation between formulas",
    )


@derivation(LESLIE.at("Lemma 2.11"))
def positive_image(d: Derivation) -> None:
    """A positive matrix takes a non-negative vector other than 0 to a positive one."""
    matrix, x = Matrix(3, 3, symbols("p_1:4(1:4)", positive=True)), Matrix(symbols("x_1:4", nonnegative=True))
    d.model({"P": matrix, r"\mathbf{x}": x})
    d.assume(sum(x) > 0)
    with d.instance("3 x 3 matrices"):
        d.inequality(matrix * x, ">", zeros(3, 1))


@derivation(LESLIE.at("Lemma 2.12"))
def one_non_negative_eigenvector(d: Derivation) -> None:
    """A positive matrix has a non-negative eigenvector only for its spectral radius."""
    matrix, y = Matrix([[1, 2, 3], [2, 1, 3], [1, 1, 4]]), Matrix(symbols("y_1:4", nonnegative=True))
    p, radius = reproductive_values(matrix), spectral_radius(matrix)
    d.model({"A": matrix, r"\mathbf{p}": p, "r": radius})
    d.assume(sum(y) > 0)
    with d.instance("a positive 3 x 3 matrix"):
        d.equal(p * matrix, radius * p, note="equation (17)")
        d.inequality(p.dot(y), ">", 0, name=r"\mathbf{p} \mathbf{y}")
        with d.answer():
            d.implies(
                Eq(p.dot(matrix * y), lam * p.dot(y)),
                Eq(lam, radius),
                name=r"\mathbf{p} A \mathbf{y} = \lambda \mathbf{p} \mathbf{y}",
                note="equations (18) and (19)",
            )


@derivation(LESLIE.at("Stelling 2.14"))
def positive_power(d: Derivation) -> None:
    """If A is non-negative, irreducible and n x n, then (I + A)^(n-1) is positive."""
    A = Matrix(3, 3, symbols("a_1:4(1:4)", nonnegative=True))
    d.model({"A": A})
    with d.instance("3 x 3 matrices"):
        paths = sum(A[0, g] * A[g, h] * A[h, 2] for g, h in product(range(3), repeat=2))
        d.equal((A**3)[0, 2], paths, name="(A^3)_{13}", note="an entry of a power is a sum over paths")
        d.equal(
            MatPow(eye(3) + A, 2),
            sum((binomial(2, j) * A**j for j in range(3)), zeros(3)),
            name=("(I + A)^2", r"\sum_j \binom{2}{j} A^j"),
        )
    for size in (2, 3, 4, 5):
        # With only the last class fertile, no link of the life cycle can be spared.
        fecundity = [0] * (size - 1) + [symbols("f", positive=True)]
        matrix = Leslie(fecundity, symbols(f"s_1:{size}", positive=True)).matrix
        with d.instance(f"a life cycle of {size} classes"), d.answer():
            d.inequality(MatPow(eye(size) + matrix, size - 1), ">", zeros(size), name=("(I + A)^{n-1}", "0"))


@derivation(LESLIE.at("Lemma 2.15"))
def non_negative_matrices(d: Derivation) -> None:
    """A non-negative matrix's spectral radius has a non-negative eigenvector: a limit of positive ones."""
    matrix = diag(2, 1)
    nearby, z = matrix + ones(2) / k, stable_distribution(matrix)
    root = dominant_eigenvalue(nearby)
    d.model({"A": matrix, "A_k": nearby, "r_k": root, r"\mathbf{z}": z}, r"r = \rho(A)")
    with d.instance("A = diag(2, 1)"):
        d.inequality(
            root,
            ">=",
            root.subs(k, k + 1),
            ">=",
            spectral_radius(matrix),
            name=("", "r_{k+1}", "r"),
            note="the roots fall",
        )
        d.limit(root, k, oo, spectral_radius(matrix), name=("", "r"))
        d.limit(
            stable_distribution(nearby, root)[1],
            k,
            oo,
            z[1],
            name=(r"(\mathbf{p}_k)_2", "z_2"),
            note="an entry that tends to 0",
        )
        with d.printed(
            "the proof ends with z > 0, but for A = diag(2, 1) the eigenvector is (1, 0)",
            quote=r"\mathbf{A} \mathbf{z} = r \mathbf{z}, \quad \mathbf{z} \fix{>}{\geq} \mathbf{0}",
            severity="slip",
        ):
            d.inequality(z, ">", zeros(2, 1))
        with d.corrected():
            d.inequality(z, ">=", zeros(2, 1))
        with d.answer("the lemma, which claims z ≥ 0 only"):
            d.equal(matrix * z, spectral_radius(matrix) * z, name=("", r"r \mathbf{z}"))


@derivation(LESLIE.at("Lemma 2.15"))
def radius_grows_with_the_entries(d: Derivation) -> None:
    """If |A| ≤ B entry by entry, then ρ(A) ≤ ρ(|A|) ≤ ρ(B)."""
    A, B = Matrix([[1, -2], [3, 1]]), Matrix([[1, 3], [3, 2]])
    d.model({"A": A, "B": B})
    size = A.applyfunc(Abs)
    with d.instance("two 2 x 2 matrices"):
        d.inequality(
            (A**5).applyfunc(Abs), "<=", MatPow(size, 5), "<=", MatPow(B, 5), name=("|A^5|", "|A|^5", "B^5")
        )
        with d.answer():
            d.inequality(
                spectral_radius(A),
                "<=",
                spectral_radius(size),
                "<=",
                spectral_radius(B),
                name=(r"\rho(A)", r"\rho(|A|)", r"\rho(B)"),
            )


@derivation(LESLIE.at("2.5 proof"))
def spectrum_of_the_positive_power(d: Derivation) -> None:
    """B = (I + A)^(n-1) has the spectral radius (1 + r)^(n-1), which is simple, so that r is simple too.

    Three statements on the way are too wide. What the proof needs of them is true.
    """
    d.model(
        {r"A_{\text{path}}": PATH, r"A_{\text{cycle}}": CYCLE},
        "B = (I + A)^{n-1}",
        r"r = \rho(A)",
        r"m \text{ is the algebraic multiplicity}",
    )
    B = (eye(3) + CYCLE) ** 2
    in_A, in_B = Eq(characteristic_polynomial(CYCLE, lam), 0), characteristic_polynomial(B, (1 + lam) ** 2)
    with d.instance("a cycle of 3 states"):
        with d.printed(
            "(1 + λ)^(n-1) can be an eigenvalue of B when λ is none of A: take a 3-cycle",
            quote=(
                r"\lambda \in \sigma(\mathbf{A}) \fix{\iff}{\implies} (1 + \lambda)^{n-1} \in "
                r"\sigma(\mathbf{B})"
            ),
            severity="slip",
        ):
            d.equivalent(in_A, Eq(in_B, 0), name=(r"\lambda \in \sigma(A)", r"(1 + \lambda)^2 \in \sigma(B)"))
        with d.corrected():
            d.implies(in_A, Eq(in_B, 0), name=(r"\lambda \in \sigma(A)", r"(1 + \lambda)^2 \in \sigma(B)"))
    B, r = (eye(3) + PATH) ** 2, spectral_radius(PATH)
    image, own, other = symbols("m_B m_lambda m_mu", integer=True)
    counts = multiplicity(B, 1), multiplicity(PATH, 0), multiplicity(PATH, -2)
    with d.instance("a path of 3 states"), d.assuming(*map(Eq, (image, own, other), counts)):
        d.erratum(
            image,
            printed=own,
            corrected=own + other,
            note="the multiplicity of (1 + λ)^(n-1) in B can exceed that of λ in A: take λ = 0 in "
            "the matrix of the path, which also has the eigenvalue -2",
            quote=r"m_B((1 + \lambda)^{n-1}) \fix{=}{\geq} m_A(\lambda)",
            severity="slip",
            in_words=True,
        )
    of_zero, of_radius = symbols("m_0 m_r", integer=True)
    repeats = multiplicity(ones(3), 0), multiplicity(ones(3), spectral_radius(ones(3)))
    with d.instance("the 3 x 3 matrix of ones"), d.assuming(*map(Eq, (of_zero, of_radius), repeats)):
        with d.printed(
            "a positive matrix can have a repeated eigenvalue: 0 in the 3 x 3 matrix of ones",
            quote=r"B > 0 \implies m_B(\fix{\mu) = 1 \text{ for every } \mu \in \sigma(B)}{\rho(B)) = 1}",
            severity="slip",
            in_words=True,
        ):
            d.inequality(of_zero, "<=", 1)
        with d.corrected("only its spectral radius must be simple"):
            d.inequality(of_radius, "<=", 1)
    with d.instance("a path of 3 states"):
        d.equal(
            spectral_radius(B),
            Max(*(Abs(1 + rate) for rate in eigenvalues(PATH))) ** 2,
            (1 + r) ** 2,
            name=(r"\rho(B)", r"\max_{\lambda \in \sigma(A)} |1 + \lambda|^2", "(1 + r)^2"),
        )
        with d.answer("r is as simple as (1 + r)^(n-1)"):
            d.equal(multiplicity(B, (1 + r) ** 2), multiplicity(PATH, r), name=("m_B((1 + r)^2)", "m_A(r)"))
