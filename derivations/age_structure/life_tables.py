"""What the counts of a life table say about its Leslie matrix."""

from sympy import Abs, Expr, Matrix, Ne, eye, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.life_tables import LifeTable
from stepcheck.theory.matrix_models import characteristic_polynomial, dominant_eigenvalue, right_eigenvector

from ..works import BIOLOGISTS

lam = symbols("lambda", positive=True)
n = symbols("n_1:6", positive=True)
e = symbols("e_1:6", nonnegative=True)
b = symbols("b_1:6", nonnegative=True)
tau = symbols("tau_2:6", positive=True)

counted = LifeTable(alive=n, offspring=e)
rated = LifeTable.from_rates(fecundity=b, survival=tau)
FIVE = "five age classes"


def chi(at: Expr) -> Expr:
    return characteristic_polynomial(counted.matrix, at)


@derivation(BIOLOGISTS.at("ch. 3, §4.15"))
def absolute_and_relative_tables(d: Derivation) -> None:
    """The rates and the size of the cohort give back the counts."""
    survivorship = Matrix(counted.survivorship)
    with d.instance(FIVE):
        d.equal(survivorship, Matrix(n) / n[0])
        d.equal(survivorship.multiply_elementwise(Matrix(counted.fecundity)), Matrix(e) / n[0])


@derivation(BIOLOGISTS.at("ch. 3, Lemma 4.16"))
def characteristic_polynomial_from_counts(d: Derivation) -> None:
    """The characteristic polynomial has the cohort's offspring at each age as its coefficients."""
    for size in (2, 3, 4, 5):
        counts, rates = LifeTable(n[:size], e[:size]), LifeTable.from_rates(b[:size], tau[: size - 1])
        powers = Matrix([lam ** (size - age) for age in range(1, size + 1)])
        with d.instance(f"{size} age classes"):
            d.equal(
                (counts.matrix - lam * eye(size)).det(method="berkowitz"),
                (-1) ** size * (lam**size - powers.dot(e[:size]) / n[0]),
            )
            births = [b[i] * rates.survivorship[i] for i in range(size)]
            d.equal(characteristic_polynomial(rates.matrix, lam), lam**size - powers.dot(births))


@derivation(BIOLOGISTS.at("ch. 3, Lemma 4.16"))
def one_positive_root(d: Derivation) -> None:
    """The polynomial has exactly one positive root, because discounted offspring fall as λ rises."""
    discounted = sum(young / lam**age for age, young in enumerate(e, start=1))
    d.assume(sum(e) > 0)
    with d.instance(FIVE):
        d.equal(n[0] * chi(lam) / lam**5, n[0] - discounted)
        d.inequality(discounted.diff(lam), "<", 0)
        d.limit(chi(lam), lam, oo, oo)
        with d.printed("χ(0) is -e_N/n_1, so it is negative only if the last age class breeds"):
            d.inequality(chi(0), "<", 0)
        with d.corrected():
            d.equivalent(chi(0) < 0, e[-1] > 0)


@derivation(BIOLOGISTS.at("ch. 3, Lemma 4.16"))
def neighbouring_fecundities(d: Derivation) -> None:
    """If two neighbouring ages breed, the positive root is strictly dominant."""
    matrix = LifeTable(n[:2], e[:2]).matrix
    root = dominant_eigenvalue(matrix)
    d.assume(e[1] > 0)
    with d.instance("two age classes"):
        d.equivalent(Abs(matrix.trace() - root) < root, e[0] > 0)


@derivation(BIOLOGISTS.at("ch. 3, Lemma 4.16"))
def stable_age_distribution(d: Derivation) -> None:
    """In the stable distribution, each age has the cohort's survivors discounted by λ a year."""
    absolute = Matrix([n[i] * lam ** (4 - i) for i in range(5)])
    relative = Matrix([rated.survivorship[i] * lam ** (4 - i) for i in range(5)])
    with d.instance(FIVE):
        d.equal(right_eigenvector(counted.matrix, lam), absolute / absolute[0])
        d.equal(right_eigenvector(rated.matrix, lam), relative / relative[0])
        d.equal(
            lam * absolute - counted.matrix * absolute,
            Matrix([n[0] * chi(lam), 0, 0, 0, 0]),
            note="it is an eigenvector exactly when χ(λ) = 0",
        )


@derivation(BIOLOGISTS.at("ch. 3, §4.15"))
def net_reproductive_rate(d: Derivation) -> None:
    """The population grows when the cohort more than replaces itself."""
    with d.instance(FIVE):
        d.equivalent(chi(1) < 0, sum(e) > n[0])
        d.equal(counted.net_reproductive_rate, sum(e) / n[0])
        d.equal(rated.net_reproductive_rate, Matrix(b).dot(rated.survivorship))
        d.erratum(
            counted.net_reproductive_rate,
            printed=chi(1) - 1,
            corrected=1 - chi(1),
            note="R_0 in terms of χ(1) has the wrong sign",
        )


@derivation(BIOLOGISTS.at("ch. 3, §4.15"))
def generation_time(d: Derivation) -> None:
    """The generation time is the mean age of a parent, over all the cohort's offspring."""
    ages = Matrix([1, 2, 3, 4, 5])
    births = Matrix(b).multiply_elementwise(Matrix(rated.survivorship))
    with d.instance(FIVE), d.assuming(Ne(sum(e), 0), Ne(sum(b), 0)):
        d.equal(counted.cohort_generation_time, ages.dot(e) / sum(e))
        d.equal(rated.cohort_generation_time, ages.dot(births) / rated.net_reproductive_rate)
    with d.instance("each individual has one offspring at age 1 and one at age 2"):
        d.erratum(
            LifeTable(alive=[10, 10], offspring=[10, 10]).cohort_generation_time,
            printed=1,
            corrected=1.5,
            note="the words call T_c the mean age at the first offspring; the formula averages over all",
        )
