"""Powers of a Leslie matrix: diagonalisation, the ergodic theorem and a worked example."""

from sympy import Abs, Eq, MatPow, Matrix, MatrixSymbol, diag, oo, symbols, zeros

from stepcheck import Derivation, derivation
from stepcheck.theory.leslie import Leslie
from stepcheck.theory.matrix_models import (
    characteristic_polynomial,
    dominant_component,
    dominant_eigenvalue,
    reproductive_values,
    right_eigenvector,
    stable_distribution,
)
from stepcheck.theory.spectra import eigenvalues

from ..works import LESLIE

lam, z = symbols("lambda z", positive=True)
k, m, t = symbols("k m t", integer=True, positive=True)
start = Matrix(symbols("n_1:4", positive=True))

# Primitive, with the eigenvalues 3, -1 and -2.
A = Leslie([0, 14, 24], [0.5, 0.5]).matrix
RATES = eigenvalues(A)
P = Matrix.hstack(*(right_eigenvector(A, rate) for rate in RATES))
INSTANCE = "fecundities 0, 14, 24 and survivals 1/2, 1/2"
# Other sizes, with the eigenvalues 2 and -1, and 6, -1, -2 and -3.
OTHERS = {
    "fecundities 1, 4 and survival 1/2": Leslie([1, 4], [0.5]).matrix,
    "fecundities 0, 50, 240, 288 and survivals 1/2": Leslie([0, 50, 240, 288], [0.5] * 3).matrix,
}


@derivation(LESLIE.at("Stelling 2.2"))
def diagonalisation(d: Derivation) -> None:
    """If A = P D P⁻¹, then A^k = P D^k P⁻¹, and each class is a sum of powers of the eigenvalues."""
    d.model(
        {"A": A},
        r"P = (\mathbf{v}_1, \mathbf{v}_2, \mathbf{v}_3)",
        r"D = \operatorname{diag}(\lambda_1, \lambda_2, \lambda_3)",
    )
    Q, D = MatrixSymbol("P", m, m), MatrixSymbol("D", m, m)
    with d.answer():
        d.equal((Q * D * Q.I) ** k, Q * D**k * Q.I, note="equation (7)")
    rates = symbols("lambda_1:4", real=True)
    with d.instance("three eigenvalues"):
        d.equal(MatPow(diag(*rates), k), diag(*(rate**k for rate in rates)), note="equation (8)")
    weights = P.inv() * start
    with d.instance(INSTANCE):
        d.equal(A, P * diag(*RATES) * P.inv(), name=("A", "P D P^{-1}"))
        d.equal(
            MatPow(A, k),
            P * diag(*(rate**k for rate in RATES)) * P.inv(),
            name=("A^k", "P D^k P^{-1}"),
            note="equation (9)",
        )
        d.equal(
            MatPow(A, k) * start,
            sum((weights[j] * P[:, j] * RATES[j] ** k for j in range(3)), zeros(3, 1)),
            name=(r"A^k \mathbf{n}", r"\sum_j c_j \lambda_j^k \mathbf{v}_j"),
            note="equation (10)",
        )
    for name, matrix in OTHERS.items():
        rates = eigenvalues(matrix)
        vectors = Matrix.hstack(*(right_eigenvector(matrix, rate) for rate in rates))
        with d.instance(name):
            powers = vectors * diag(*(rate**k for rate in rates)) * vectors.inv()
            d.equal(MatPow(matrix, k), powers, name=("A^k", "P D^k P^{-1}"), note="equation (9)")


@derivation(LESLIE.at("2.6"))
def other_eigenvalues_are_smaller(d: Derivation) -> None:
    """The other eigenvalues are sure to be smaller in modulus only if the matrix is primitive."""
    cyclic = Leslie([0, 2], [0.5]).matrix
    d.model({"A_{\\text{cyclic}}": cyclic, "A": A})
    first, second = symbols("lambda_1:3", real=True)
    with (
        d.instance("fecundities 0, 2 and survival 1/2"),
        d.assuming(*map(Eq, (first, second), eigenvalues(cyclic))),
    ):
        with d.printed(
            "the cyclic matrix is irreducible and diagonalisable, yet has the eigenvalues ±1",
            quote=r"|\lambda_i| \fix{<}{\leq} \lambda_1",
            severity="error",
        ):
            d.inequality(Abs(second), "<", first)
        with d.corrected("irreducibility gives |λ| ≤ λ₁ only"):
            d.inequality(Abs(second), "<=", first)
    with d.instance(INSTANCE):
        d.inequality(MatPow(A, 5), ">", zeros(3), name="A^5", note="a primitive matrix")
        d.inequality(
            Matrix(RATES[1:]).applyfunc(Abs),
            "<",
            dominant_eigenvalue(A) * Matrix([1, 1]),
            name=(r"(|\lambda_2|, |\lambda_3|)", r"(\lambda_1, \lambda_1)"),
        )


@derivation(LESLIE.at("Stelling 2.17"))
def limit_of_powers(d: Derivation) -> None:
    """For a primitive matrix, (A/λ₁)^t tends to the product of its right and left eigenvectors."""
    root, v, u = dominant_eigenvalue(A), stable_distribution(A), reproductive_values(A)
    d.model({"A": A, r"\lambda_1": root, "v": v, "u": u})
    with d.instance(INSTANCE):
        d.equal(A * v, root * v, note="the right eigenvector")
        d.equal(u * A, root * u, note="the left eigenvector")
        d.inequality(v * u, ">", zeros(3))
        with d.answer():
            d.limit(MatPow(A / root, t), t, oo, v * u, name=r"(A/\lambda_1)^t")
    for name, matrix in OTHERS.items():
        product = stable_distribution(matrix) * reproductive_values(matrix)
        with d.instance(name):
            scaled = MatPow(matrix / dominant_eigenvalue(matrix), t)
            d.limit(scaled, t, oo, product, name=(r"(A/\lambda_1)^t", "v u"))
    d.unchecked(
        "The powers of every primitive matrix, scaled by its spectral radius, converge.",
        reason="a theorem for all sizes, which the text quotes without proof",
    )


@derivation(LESLIE.at("2.6, equations 21-25"))
def strong_ergodic_theorem(d: Derivation) -> None:
    """In the long run the population is c₁ λ₁^t v₁, where c₁ is the reproductive value of its start."""
    root, v, u = dominant_eigenvalue(A), stable_distribution(A), reproductive_values(A)
    d.model({"A": A, r"\lambda_1": root, "v_1": v}, "A = P D P^{-1}", r"c_1 = u \mathbf{n}")
    with d.instance(INSTANCE):
        d.limit(
            MatPow(diag(*RATES) / root, t),
            t,
            oo,
            diag(1, 0, 0),
            name=r"(D/\lambda_1)^t",
            note="equation (22)",
        )
        d.equal(
            P * diag(1, 0, 0) * P.inv() * start,
            dominant_component(A, start),
            name=(r"P \operatorname{diag}(1, 0, 0) P^{-1} \mathbf{n}", "c_1 v_1"),
            note="equation (23)",
        )
        with d.answer():
            d.limit(
                MatPow(A / root, t) * start,
                t,
                oo,
                u.dot(start) * v,
                name=(r"(A/\lambda_1)^t \mathbf{n}", "c_1 v_1"),
                note="equations (24) and (25)",
            )
    for name, matrix in OTHERS.items():
        first = Matrix(symbols(f"n_1:{matrix.rows + 1}", positive=True))
        with d.instance(name):
            d.limit(
                MatPow(matrix / dominant_eigenvalue(matrix), t) * first,
                t,
                oo,
                dominant_component(matrix, first),
                name=(r"(A/\lambda_1)^t \mathbf{n}", "c_1 v_1"),
            )
    for condition, fate, word in ((lam > 1, oo, "growth"), (lam < 1, 0, "decline")):
        with d.assuming(condition):
            d.limit(z * lam**t, t, oo, fate, note=word)


@derivation(LESLIE.at("4.3"))
def worked_matrix(d: Derivation) -> None:
    """The matrix of the simulations grows by the factor 2.35827, with 71% of the population in class 1."""
    matrix = Leslie([1.5, 2.0, 2.5], [0.8, 0.5]).matrix
    d.model({"A": matrix})
    d.inequality(MatPow(matrix, 3), ">", zeros(3), name="A^3", note="it is primitive")
    with d.answer():
        d.rounded(dominant_eigenvalue(matrix), "2.35827", name=r"\lambda_1")
    d.equivalent(
        Eq(characteristic_polynomial(matrix, lam), 0),
        Eq(lam, dominant_eigenvalue(matrix)),
        name=(r"\det(A - \lambda I) = 0", r"\lambda = \lambda_1"),
    )
    d.assume(Eq(lam, dominant_eigenvalue(matrix)))
    with d.answer():
        d.rounded(
            stable_distribution(matrix, lam),
            ["0.7086", "0.2404", "0.0510"],
            name=r"\mathbf{v}_1",
            note="the stable distribution",
        )
