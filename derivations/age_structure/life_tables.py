"""What the counts of a life table say about its Leslie matrix."""

from sympy import Abs, Eq, Expr, Function, IndexedBase, Matrix, Ne, Product, Sum, eye, oo, symbols, zeros

from stepcheck import Derivation, derivation
from stepcheck.theory.life_tables import LifeTable
from stepcheck.theory.matrix_models import characteristic_polynomial, dominant_eigenvalue, right_eigenvector

from ..works import BIOLOGISTS

lam = symbols("lambda", positive=True)
n = symbols("n_1:6", positive=True)
e = symbols("e_1:6", nonnegative=True)
b = symbols("b_1:6", nonnegative=True)
tau = symbols("tau_2:6", positive=True)

# The same for any number N of age classes.
i, j, N = symbols("i j N", integer=True, positive=True)
alive, young = IndexedBase("n", positive=True), IndexedBase("e", nonnegative=True)
CHI = lam**N - Sum(young[i] * lam ** (N - i), (i, 1, N)) / alive[1]
SURVIVORSHIP = Product(alive[j + 1] / alive[j], (j, 1, i - 1))

COUNTED = {size: LifeTable(alive=n[:size], offspring=e[:size]) for size in (2, 3, 4, 5)}
RATED = {size: LifeTable.from_rates(fecundity=b[:size], survival=tau[: size - 1]) for size in COUNTED}
POLYNOMIAL = r"\chi(\lambda) = \det(\lambda I - P)"


def chi(at: Expr, size: int = 5) -> Expr:
    return characteristic_polynomial(COUNTED[size].matrix, at)


@derivation(BIOLOGISTS.at("ch. 3, §4.15"))
def absolute_and_relative_tables(d: Derivation) -> None:
    """The rates and the size of the cohort give back the counts."""
    d.model(r"\tau_i = \frac{n_i}{n_{i-1}}", r"b_i = \frac{e_i}{n_i}", r"\ell_i = \tau_1 \cdots \tau_i")
    with d.answer():
        d.equal(SURVIVORSHIP, alive[i] / alive[1], name=r"\ell_i")
        d.equal(young[i] / alive[i] * SURVIVORSHIP, young[i] / alive[1], name=r"b_i \ell_i")
    for size, counted in COUNTED.items():
        survivorship = Matrix(counted.survivorship)
        births = survivorship.multiply_elementwise(Matrix(counted.fecundity))
        with d.instance(f"{size} age classes"):
            d.equal(survivorship, Matrix(n[:size]) / n[0], name=r"(\ell_i)")
            d.equal(births, Matrix(e[:size]) / n[0], name=r"(b_i \ell_i)")


@derivation(BIOLOGISTS.at("ch. 3, Lemma 4.16"))
def characteristic_polynomial_from_counts(d: Derivation) -> None:
    """The characteristic polynomial has the cohort's offspring at each age as its coefficients.

    Expanding along the last column adds one class at a time. That step is checked on matrices, and the
    induction on it for any number of classes.
    """
    d.model({"P": RATED[5].matrix}, r"\tau_i = \frac{n_i}{n_{i-1}}", r"b_i = \frac{e_i}{n_i}", POLYNOMIAL)
    polynomial = Function("chi")
    with d.answer():
        d.solves(
            Eq(polynomial(N + 1), lam * polynomial(N) - young[N + 1] / alive[1]),
            {polynomial(N): CHI},
            initial={polynomial(1): lam - young[1] / alive[1]},
            note="by induction on the number of classes",
        )
    for size, counts in COUNTED.items():
        powers = Matrix([lam ** (size - age) for age in range(1, size + 1)])
        births = [b[age] * RATED[size].survivorship[age] for age in range(size)]
        with d.instance(f"{size} age classes"):
            d.equal(
                (counts.matrix - lam * eye(size)).det(method="berkowitz"),
                (-1) ** size * (lam**size - powers.dot(e[:size]) / n[0]),
                name=r"\det(P - \lambda I)",
            )
            d.equal(
                characteristic_polynomial(RATED[size].matrix, lam),
                lam**size - powers.dot(births),
                name=r"\chi(\lambda)",
            )
            if size - 1 in COUNTED:
                names = rf"\chi_{size}(\lambda)", rf"\lambda \chi_{size - 1}(\lambda) - e_{size}/n_1"
                d.equal(chi(lam, size), lam * chi(lam, size - 1) - e[size - 1] / n[0], name=names)


@derivation(BIOLOGISTS.at("ch. 3, Lemma 4.16"))
def one_positive_root(d: Derivation) -> None:
    """The polynomial has exactly one positive root, because discounted offspring fall as λ rises."""
    d.model({"P": COUNTED[5].matrix, r"\chi(\lambda)": CHI})
    with d.answer():
        d.equal(alive[1] * CHI / lam**N, alive[1] - Sum(young[i] * lam**-i, (i, 1, N)))
    for size in COUNTED:
        discounted = sum(born / lam**age for age, born in enumerate(e[:size], start=1))
        with d.instance(f"{size} age classes"), d.assuming(sum(e[:size]) > 0):
            scaled = n[0] * chi(lam, size) / lam**size
            d.equal(scaled, n[0] - discounted, name=r"\frac{n_1 \chi(\lambda)}{\lambda^N}")
            d.inequality(discounted.diff(lam), "<", 0, name=r"\frac{d}{d\lambda} \sum_i e_i \lambda^{-i}")
            d.limit(chi(lam, size), lam, oo, oo, name=r"\chi(\lambda)")
    with d.instance("5 age classes"), d.assuming(sum(e) > 0):
        with d.printed(
            "χ(0) is -e_N/n_1, so it is negative only if the last age class breeds",
            quote=r"\chi(0) < 0 \text{ if } \fix{\text{any } e_i}{e_N} > 0",
            severity="loose",
            in_words=True,
        ):
            d.inequality(chi(0), "<", 0, name=r"\chi(0)")
        with d.corrected():
            d.equivalent(chi(0) < 0, e[-1] > 0, name=r"\chi(0) < 0")


@derivation(BIOLOGISTS.at("ch. 3, Lemma 4.16"))
def neighbouring_fecundities(d: Derivation) -> None:
    """If two neighbouring ages breed, the positive root is strictly dominant."""
    matrix = COUNTED[2].matrix
    d.model({"P": matrix})
    root = dominant_eigenvalue(matrix)
    with d.instance("2 age classes"), d.assuming(e[1] > 0), d.answer():
        d.equivalent(Abs(matrix.trace() - root) < root, e[0] > 0, name=r"|\lambda_2| < \lambda_\infty")
    for offspring in ([0, 6, 12], [0, 0, 4, 8]):
        matrix = LifeTable([8, 4, 2, 1][: len(offspring)], offspring).matrix
        # The powers of a primitive matrix are positive from this one on, by Wielandt's bound.
        power = (matrix.rows - 1) ** 2 + 1
        with d.instance(f"{matrix.rows} age classes, of which the last two breed"):
            d.inequality(
                matrix**power,
                ">",
                zeros(matrix.rows),
                name=(f"P^{{{power}}}", "0"),
                note="the matrix is primitive, so its positive root is strictly dominant",
            )


@derivation(BIOLOGISTS.at("ch. 3, Lemma 4.16"))
def stable_age_distribution(d: Derivation) -> None:
    """In the stable distribution, each age has the cohort's survivors discounted by λ a year."""
    entry = alive[i] * lam ** (N - i)
    d.model({"P": COUNTED[5].matrix, r"\chi(\lambda)": CHI, "v_i": entry})
    with d.answer("it is an eigenvector exactly when χ(λ) = 0"):
        d.equal(
            lam * entry.subs(i, 1) - Sum(young[i] / alive[i] * entry, (i, 1, N)),
            alive[1] * CHI,
            name=r"\lambda v_1 - \sum_{i=1}^N b_i v_i",
        )
        onward = alive[i + 1] / alive[i] * entry
        d.equal(onward, lam * entry.subs(i, i + 1), name=(r"\tau_{i+1} v_i", r"\lambda v_{i+1}"))
    for size, counted in COUNTED.items():
        powers = Matrix([lam ** (size - age) for age in range(1, size + 1)])
        absolute = powers.multiply_elementwise(Matrix(n[:size]))
        relative = powers.multiply_elementwise(Matrix(RATED[size].survivorship))
        with d.instance(f"{size} age classes"):
            for table, vector in ((counted, absolute), (RATED[size], relative)):
                d.equal(
                    right_eigenvector(table.matrix, lam), vector / vector[0], name=r"\text{the eigenvector}"
                )
            d.equal(
                lam * absolute - counted.matrix * absolute,
                Matrix([n[0] * chi(lam, size)] + [0] * (size - 1)),
                name=(r"\lambda \mathbf{v} - P \mathbf{v}", r"(n_1 \chi(\lambda), 0, \dots, 0)"),
            )


@derivation(BIOLOGISTS.at("ch. 3, §4.15"))
def net_reproductive_rate(d: Derivation) -> None:
    """The population grows when the cohort more than replaces itself."""
    counted = COUNTED[5]
    d.model({"P": counted.matrix, r"\chi(\lambda)": CHI})
    for size, rated in RATED.items():
        with d.instance(f"{size} age classes"):
            d.equivalent(chi(1, size) < 0, sum(e[:size]) > n[0], name=r"\chi(1) < 0")
            d.equal(COUNTED[size].net_reproductive_rate, sum(e[:size]) / n[0], name="R_0")
            d.equal(rated.net_reproductive_rate, Matrix(b[:size]).dot(rated.survivorship), name="R_0")
    d.equal(
        Sum(young[i], (i, 1, N)) / alive[1],
        1 - CHI.subs(lam, 1),
        name=("", r"1 - \chi(1)"),
        note="the corrected sign, for any number of classes",
    )
    with d.instance("5 age classes"):
        d.erratum(
            counted.net_reproductive_rate,
            printed=chi(1) - 1,
            corrected=1 - chi(1),
            name="R_0",
            note="R_0 in terms of χ(1) has the wrong sign",
            quote=(
                r"R_0 = \frac{\sum e_i}{n_1} = \fix{\frac{n_1 \chi(1) - n_1}{n_1} = \chi(1) - 1}{\frac{n_1"
                r" - n_1 \chi(1)}{n_1} = 1 - \chi(1)}"
            ),
            severity="error",
        )


@derivation(BIOLOGISTS.at("ch. 3, §4.15"))
def generation_time(d: Derivation) -> None:
    """The generation time is the mean age of a parent, over all the cohort's offspring."""
    d.model({"P": COUNTED[5].matrix}, r"b_i \ell_i = \frac{e_i}{n_1}")
    weight = young[i] / alive[1]
    with d.assuming(young[1] > 0), d.answer():
        d.equal(
            Sum(i * weight, (i, 1, N)) / Sum(weight, (i, 1, N)),
            Sum(i * young[i], (i, 1, N)) / Sum(young[i], (i, 1, N)),
            name=r"\frac{\sum i b_i \ell_i}{\sum b_i \ell_i}",
        )
    for size, rated in RATED.items():
        ages = Matrix(range(1, size + 1))
        births = Matrix(b[:size]).multiply_elementwise(Matrix(rated.survivorship))
        with d.instance(f"{size} age classes"), d.assuming(Ne(sum(e[:size]), 0), Ne(sum(b[:size]), 0)):
            d.equal(COUNTED[size].cohort_generation_time, ages.dot(e[:size]) / sum(e[:size]), name="T_c")
            d.equal(rated.cohort_generation_time, ages.dot(births) / rated.net_reproductive_rate, name="T_c")
    with d.instance("each individual has one offspring at age 1 and one at age 2"):
        d.erratum(
            LifeTable(alive=[10, 10], offspring=[10, 10]).cohort_generation_time,
            printed=1,
            corrected=1.5,
            name="T_c",
            note="the words call T_c the mean age at the first offspring; the formula averages over all",
            quote=r"T_c = \text{the mean age at } \fix{\text{the first birth}}{\text{all births}}",
            severity="loose",
            in_words=True,
        )
