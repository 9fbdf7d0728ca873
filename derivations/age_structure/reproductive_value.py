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
    with d.assuming(Eq(l[1], 1), Eq(Sum(l[j] * f[j] / lam**j, (j, 1, k)), 1)):
        d.equal(value(1), lam, note="the value of a newborn")
    d.equal(f[k] * lam, lam * value(k), note="the equation of the last class")
    d.assume(i < k)
    onward = l[i + 1] / l[i] * value(i + 1)
    d.erratum(
        lam * value(i),
        printed=f[i] * value(i) + onward,
        corrected=f[i] * lam + onward,
        note="offspring have the value of class 1, not of their mother's class",
    )
    recursion = Eq(l[i] * v[i], l[i] * f[i] + l[i + 1] * v[i + 1] / lam)
    with d.printed("the next row is true, but follows from the corrected equation only"):
        d.equivalent(Eq(f[i] * v[i] + l[i + 1] / l[i] * v[i + 1], lam * v[i]), recursion)
    with d.corrected():
        d.equivalent(Eq(f[i] * lam + l[i + 1] / l[i] * v[i + 1], lam * v[i]), recursion)


@derivation(ST2302.at("4.3"))
def scaled_values(d: Derivation) -> None:
    """Once they are scaled, the reproductive values of a stable population add up to its size."""
    N = Symbol("N", positive=True)
    scaled = v[j] / Sum(u[i] * v[i], (i, 1, k))
    d.sum(N * u[j] * scaled, (j, 1, k), N)


@derivation(ST2302.at("4.5"))
def eigenvectors(d: Derivation) -> None:
    """With four classes, the eigenvectors are the stable age structure and the reproductive values."""
    model = Leslie.symbolic(4)
    (_, f_2, _, _), (_, p_2, _) = model.fecundity, model.survival
    v_1, v_2, v_3, v_4 = symbols("v_1:5", positive=True)
    d.erratum(
        (Matrix([[v_1, v_2, v_3, v_4]]) * model.matrix)[1],
        printed=v_1 * f_2 + v_2 * p_2,
        corrected=v_1 * f_2 + v_3 * p_2,
        note="the survivors of class 2 have the value of class 3",
    )
    ages = range(1, 5)
    table = {l[age]: model.survivorship[age - 1] for age in ages}
    table |= {f[age]: model.fecundity[age - 1] for age in ages}
    structure = Matrix([l[age] / lam ** (age - 1) for age in ages]).subs(table)
    values = Matrix([[value(age).subs(k, 4).doit() for age in ages]]).subs(table)
    with d.instance("four age classes"), d.assuming(Eq(model.euler_lotka(lam), 1)):
        d.equal(model.matrix * structure, lam * structure, note="the stable structure is a right eigenvector")
        d.equal(values * model.matrix, lam * values, note="the values are a left eigenvector")
