"""Reproductive values, and the eigenvectors of a Leslie matrix."""

from sympy import Eq, Expr, IndexedBase, Matrix, Sum, Symbol, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.leslie import Leslie

from ..works import ST2302

lam = Symbol("lambda", positive=True)
i, j, k = symbols("i j k", integer=True, positive=True)
f, l, u, v = (IndexedBase(name, positive=True) for name in "fluv")


def value(age: Expr) -> Expr:
    """The unscaled reproductive value that the text gives."""
    return lam**age / l[age] * Sum(l[j] * f[j] / lam**j, (j, age, k))


@derivation(ST2302.at("4.3"))
def reproductive_values(d: Derivation) -> None:
    """Discounted future offspring solve the equations for the reproductive values.

    By the Euler-Lotka equation the first value is λ, which stands for it in the other steps.
    """
    d.model(r"f_i v_1 + p_i v_{i+1} = \lambda v_i", r"p_i = \frac{l_{i+1}}{l_i}", {"v_i": value(i)})
    with d.assuming(Eq(l[1], 1), Eq(Sum(l[j] * f[j] / lam**j, (j, 1, k)), 1)), d.answer():
        d.equal(value(1), lam, name="v_1", note="the value of a newborn")
    with d.answer():
        d.equal(
            f[k] * lam,
            lam * value(k),
            name=("f_k v_1", r"\lambda v_k"),
            note="the equation of the last class",
        )
    d.assume(i < k)
    onward = l[i + 1] / l[i] * value(i + 1)
    d.erratum(
        lam * value(i),
        printed=f[i] * value(i) + onward,
        corrected=f[i] * lam + onward,
        name=r"\lambda v_i",
        note="offspring have the value of class 1, not of their mother's class",
        quote=r"f_i v_{\fix{i}{1}} + \frac{l_{i+1}}{l_i} v_{i+1} = \lambda v_i",
        severity="slip",
        mistake="own class",
    )
    recursion = Eq(l[i] * v[i], l[i] * f[i] + l[i + 1] * v[i + 1] / lam)
    with d.printed(
        "the next row is true, but follows from the corrected equation only",
        quote=(
            r"f_i v_{\fix{i}{1}} + \frac{l_{i+1}}{l_i} v_{i+1} = \lambda v_i \iff l_i v_i = l_i f_i + "
            r"\frac{l_{i+1} v_{i+1}}{\lambda}"
        ),
        mistake="own class",
    ):
        d.equivalent(Eq(f[i] * v[i] + l[i + 1] / l[i] * v[i + 1], lam * v[i]), recursion)
    with d.corrected():
        d.equivalent(Eq(f[i] * lam + l[i + 1] / l[i] * v[i + 1], lam * v[i]), recursion)


@derivation(ST2302.at("4.3"))
def scaled_values(d: Derivation) -> None:
    """Once they are scaled, the reproductive values of a stable population add up to its size."""
    d.model("n_j = N u_j", r"\text{scaled value} = \frac{v_j}{\sum_i u_i v_i}")
    N = Symbol("N", positive=True)
    scaled = v[j] / Sum(u[i] * v[i], (i, 1, k))
    d.sum(N * u[j] * scaled, (j, 1, k), N)


@derivation(ST2302.at("4.5"))
def eigenvectors(d: Derivation) -> None:
    """The eigenvectors are the stable age structure and the reproductive values."""
    model = Leslie.symbolic(4)
    d.model(model, r"u_i = \frac{l_i}{\lambda^{i-1}}", {"v_i": value(i)})
    (_, f_2, _, _), (_, p_2, _) = model.fecundity, model.survival
    v_1, v_2, v_3, v_4 = symbols("v_1:5", positive=True)
    d.erratum(
        (Matrix([[v_1, v_2, v_3, v_4]]) * model.matrix)[1],
        printed=v_1 * f_2 + v_2 * p_2,
        corrected=v_1 * f_2 + v_3 * p_2,
        name=r"(\mathbf{v} A)_2",
        note="the survivors of class 2 have the value of class 3",
        quote=r"v_1 f_2 + v_{\fix{2}{3}} p_2 = \lambda v_2",
        severity="slip",
    )
    share = l[i] / lam ** (i - 1)
    with d.assuming(Eq(Sum(l[i] * f[i] / lam**i, (i, 1, k)), 1), Eq(l[1], 1)), d.answer():
        d.sum(f[i] * share, (i, 1, k), lam * share.subs(i, 1), name=("f_i u_i", r"\lambda u_1"))
    with d.assuming(i < k), d.answer():
        d.equal(l[i + 1] / l[i] * share, lam * share.subs(i, i + 1), name=("p_i u_i", r"\lambda u_{i+1}"))
        d.equal(
            lam * f[i] + value(i + 1) * l[i + 1] / l[i],
            lam * value(i),
            name=("v_1 f_i + v_{i+1} p_i", r"\lambda v_i"),
        )
    for size in (2, 3, 4, 5):
        model, ages = Leslie.symbolic(size), range(1, size + 1)
        table = {l[age]: model.survivorship[age - 1] for age in ages}
        table |= {f[age]: model.fecundity[age - 1] for age in ages}
        structure = Matrix([share.subs(i, age) for age in ages]).subs(table)
        values = Matrix([[value(age).subs(k, size).doit() for age in ages]]).subs(table)
        with d.instance(f"{size} age classes"), d.assuming(Eq(model.euler_lotka(lam), 1)):
            d.equal(
                model.matrix * structure,
                lam * structure,
                name=(r"A \mathbf{u}", r"\lambda \mathbf{u}"),
                note="the stable structure is a right eigenvector",
            )
            d.equal(
                values * model.matrix,
                lam * values,
                name=(r"\mathbf{v} A", r"\lambda \mathbf{v}"),
                note="the values are a left eigenvector",
            )
