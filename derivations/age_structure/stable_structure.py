"""The growth rate and the stable age distribution of a Leslie model."""

from sympy import Eq, IndexedBase, Product, Sum, oo, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.leslie import Leslie
from stepcheck.theory.matrix_models import characteristic_polynomial, stable_distribution

from ..works import ST2302

lam, N = symbols("lambda N", positive=True)
i, j, k = symbols("i j k", integer=True, positive=True)
f, l, p, u = (IndexedBase(name, positive=True) for name in "flpu")


@derivation(ST2302.at("4.1"))
def survivors_stay_in_the_last_class(d: Derivation) -> None:
    """The equation for the growth rate when those who survive the last class remain in it.

    The text uses the stable distribution of a model in which they do not, and finds a growth rate that
    no fecundity affects. The right equation is Euler and Lotka's, with a geometric tail.
    """
    d.assume(k >= 2)
    survivorship = Product(p[j], (j, 1, k - 1))
    d.model(r"\lambda n_k = p_k n_k + p_{k-1} n_{k-1}", {"l_k": survivorship})
    d.erratum(
        survivorship.subs(k, k - 1) / survivorship,
        printed=1 / p[k],
        corrected=1 / p[k - 1],
        name=r"\frac{l_{k-1}}{l_k}",
        note="l(k-1)/l(k): class k is reached by surviving class k - 1",
        quote=(
            r"p_k + p_{k-1} \frac{l_{k-1} \lambda}{l_k} = p_k + p_{k-1} "
            r"\frac{\lambda}{p_{k\fix{}{-1}}}"
        ),
        severity="error",
    )
    p_k, u_k, l_k, f_k = symbols("p_k u_k l_k f_k", positive=True)
    p_before, u_before, l_before = symbols("p_{k-1} u_{k-1} l_{k-1}", positive=True)
    d.assume(lam > p_k)
    balance = Eq(lam * u_k, p_k * u_k + p_before * u_before)
    d.equivalent(balance, Eq(lam, p_k + p_before * u_before / u_k))
    with d.assuming(balance, Eq(l_k, p_before * l_before)):
        d.erratum(
            u_before / u_k,
            printed=l_before * lam / l_k,
            corrected=l_before * (lam - p_k) / l_k,
            note="the last class also holds its own survivors",
            quote=(
                r"p_k + p_{k-1} \frac{u_{k-1}}{u_k} = p_k + p_{k-1} \frac{l_{k-1} \fix{\lambda}{(\lambda -"
                r" p_k)}}{l_k}"
            ),
            severity="error",
            mistake="last class",
        )
    d.sum(
        l_k * p_k ** (j - k) * f_k / lam**j,
        (j, k, oo),
        l_k * f_k / (lam ** (k - 1) * (lam - p_k)),
        note="the last class's term in the Euler-Lotka equation",
    )


@derivation(ST2302.at("4.1"))
def growth_rate_with_a_last_class(d: Derivation) -> None:
    """The eigenvalues solve the corrected equation and not the printed one."""
    model = Leslie.symbolic(3, last_class_stays=True)
    d.model(model)
    (f_1, f_2, f_3), (p_1, p_2, p_3) = model.fecundity, model.survival
    for size in (2, 4, 5):
        other = Leslie.symbolic(size, last_class_stays=True)
        terms = [other.survivorship[age] * other.fecundity[age] / lam**age for age in range(size)]
        with d.instance(f"{size} age classes"), d.assuming(lam > other.survival[-1]):
            d.equivalent(
                Eq(characteristic_polynomial(other.matrix, lam), 0),
                Eq(sum(terms[:-1]) / lam + terms[-1] / (lam - other.survival[-1]), 1),
                name=r"\det(A - \lambda I) = 0",
                note="the corrected equation",
            )
    d.assume(lam > p_3, p_2 < p_3, p_3 < 1, p_1 < 1)
    eigenvalue = Eq(characteristic_polynomial(model.matrix, lam), 0)
    with d.printed(
        "the growth rate depends on the fecundities",
        quote=(
            r"\fix{\lambda = \frac{p_k^2}{p_k - p_{k-1}}}{1 = \sum_{i=1}^{k-1} l_i f_i \lambda^{-i} + "
            r"\frac{l_k f_k}{\lambda^{k-1} (\lambda - p_k)}}"
        ),
        mistake="last class",
    ):
        d.equivalent(eigenvalue, Eq(lam, p_3**2 / (p_3 - p_2)), name=r"\det(A - \lambda I) = 0")
    with d.corrected():
        d.equivalent(
            eigenvalue,
            Eq(f_1 / lam + p_1 * f_2 / lam**2 + p_1 * p_2 * f_3 / (lam**2 * (lam - p_3)), 1),
            name=r"\det(A - \lambda I) = 0",
        )


@derivation(ST2302.at("4.2"))
def generation_time(d: Derivation) -> None:
    """The mean age of the mothers of newborns is the sum of i l(i) f(i) / λ^i."""
    d.model(r"n_i = \frac{N u_1 l_i}{\lambda^{i-1}}", r"\Pr(\text{age} = i) = \frac{n_i f_i}{\sum_j n_j f_j}")
    euler_lotka = Sum(l[j] * f[j] / lam**j, (j, 1, k))
    counted = N * u[1] * l[i] / lam ** (i - 1)
    share = counted * f[i] / Sum((counted * f[i]).subs(i, j), (j, 1, k))
    d.equal(
        share,
        l[i] * f[i] / lam**i / euler_lotka,
        name=r"\Pr(\text{age} = i)",
        note="the share of newborns whose mother is aged i",
    )
    with d.assuming(Eq(euler_lotka, 1)), d.answer():
        d.sum(
            i * share,
            (i, 1, k),
            Sum(i * l[i] * f[i] / lam**i, (i, 1, k)),
            name=r"i \Pr(\text{age} = i)",
            note="the mothers' mean age",
        )
    for size in (2, 3, 4, 5):
        model, ages = Leslie.symbolic(size), range(1, size + 1)
        births = model.births.row(0).multiply_elementwise(stable_distribution(model.matrix, lam).T)
        with d.instance(f"{size} age classes"), d.assuming(Eq(model.euler_lotka(lam), 1)):
            d.equal(
                births.dot(ages) / sum(births),
                sum(age * model.survivorship[age - 1] * model.fecundity[age - 1] / lam**age for age in ages),
                name="T",
                note="from the matrix",
            )
