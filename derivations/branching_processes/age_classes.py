"""A Leslie model with Poisson births and binomial survival, as a branching process with several types."""

from sympy import Eq, Matrix, oo, sqrt, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.branching import GaltonWatson, MultiType
from stepcheck.theory.distributions import binomial, poisson
from stepcheck.theory.leslie import Leslie
from stepcheck.theory.matrix_models import dominant_eigenvalue, project

from ..works import LESLIE

f = f_1, f_2, f_3 = symbols("f_1:4", positive=True)
s = s_1, s_2 = symbols("s_1:3", positive=True)
z = z_1, z_2, z_3 = symbols("z_1:4", nonnegative=True)
n = n_1, n_2, n_3 = symbols("n_1:4", integer=True, positive=True)
N = symbols("N", integer=True, positive=True)
k, X, S = symbols("k X S", integer=True, nonnegative=True)

MODEL = Leslie(f, s)
PROCESS = MultiType.from_leslie(MODEL, z)
THREE = "3 age classes"


@derivation(LESLIE.at("Definitie 4.1 and 4.2"))
def births_and_survivors(d: Derivation) -> None:
    """Poisson births have the mean f per parent, and binomial survivors the mean s n."""
    d.model(r"X \sim \text{Poisson}(f_1)", r"S \sim \text{Binom}(n_1, s_1)")
    births, survivors = poisson(k, f_1), binomial(k, n_1, s_1)
    d.assume(s_1 < 1)
    d.equal(births.total, 1, name=r"\sum_k \Pr(X = k)", note="equation (28) is a distribution")
    with d.answer():
        d.equal(births.expectation(k), f_1, name=r"\operatorname{E}[X]")
    d.equal(survivors.total, 1, name=r"\sum_k \Pr(S = k)", note="equation (29) is a distribution")
    with d.answer():
        d.equal(survivors.expectation(k), s_1 * n_1, name=r"\operatorname{E}[S]")
    d.equal(
        PROCESS.pgf([n_1, 0, 0]),
        births.pgf(z_1) ** n_1 * survivors.pgf(z_2),
        name=("G^{(1)}(z)^{n_1}", "G_X(z_1)^{n_1} G_S(z_2)"),
        note="n independent individuals give these births and survivors",
    )


@derivation(LESLIE.at("4.1"))
def mean_is_the_leslie_projection(d: Derivation) -> None:
    """On average the random model follows the Leslie matrix.

    The text multiplies the population by a matrix of random counts. Its entries must be per head, as they
    are in effect in the text's program.
    """
    d.model(MODEL, PROCESS)
    mean, spread = PROCESS.mean([n_1, 0, 0]), PROCESS.covariance([n_1, 0, 0])
    survivors = binomial(S, n_1, s_1)
    d.assume(s_1 < 1, s_2 < 1)
    d.erratum(
        mean[1],
        printed=survivors.expectation(S * n_1),
        corrected=survivors.expectation(S),
        name=r"\operatorname{E}[\text{survivors}]",
        note="expected survivors: S ~ Binom(n, s) is already their number, so the matrix must hold S/n",
        quote=(
            r"\mathbf{n}(t + 1) = (\mathbf{S} + \mathbf{F}) \cdot \mathbf{n}(t), \quad "
            r"\mathbf{S}_{i+1,i} = S_i\fix{}{/n_i}"
        ),
        severity="error",
        in_words=True,
        mistake="counts as rates",
    )
    d.erratum(
        spread[0, 0],
        printed=poisson(X, f_1).variance(X * n_1),
        corrected=poisson(X, f_1 * n_1).variance(X),
        name=r"\operatorname{Var}(\text{births})",
        note="the variance of births: one Poisson(f) entry, multiplied by n, gives all parents the same "
        "litter; the matrix must hold Poisson(n f)/n",
        quote=r"\mathbf{F}_{1,i} \sim \text{Poisson}(\fix{f_i)}{n_i f_i)/n_i}",
        in_words=True,
        mistake="counts as rates",
    )
    with d.instance(THREE):
        d.erratum(
            PROCESS.mean_matrix[1:, :],
            printed=Matrix([[s_1, 0, 0], [0, 0, s_2]]),
            corrected=Matrix([[s_1, 0, 0], [0, s_2, 0]]),
            name=r"\operatorname{E}[\mathbf{S}] \text{ below its first row}",
            note="the last survival belongs below the diagonal: the matrix S lacks its last column of zeros",
            quote=(
                r"\mathbf{S} = \begin{pmatrix} 0 & 0 & \dots & 0\fix{}{ & 0} \\ S_1 & 0 & \dots & 0\fix{}{"
                r" & 0} \\ \vdots & \vdots & \ddots & \vdots\fix{}{ & \vdots} \\ 0 & 0 & \dots & "
                r"S_{m-1}\fix{}{ & 0} \end{pmatrix}"
            ),
            severity="loose",
        )
        for steps in (1, 2):
            d.equal(
                PROCESS.mean(n, steps),
                project(MODEL.matrix, n, steps),
                name=(rf"\operatorname{{E}}[\mathbf{{n}}({steps})]", rf"A^{steps} \mathbf{{n}}(0)"),
                note=f"the mean at time {steps} is the Leslie projection",
            )
    for size in (2, 4, 5):
        model, start = Leslie.symbolic(size), symbols(f"n_1:{size + 1}", integer=True, positive=True)
        process = MultiType.from_leslie(model, symbols(f"z_1:{size + 1}", nonnegative=True))
        with d.instance(f"{size} age classes"), d.assuming(*(chance < 1 for chance in model.survival)):
            names = r"\operatorname{E}[\mathbf{n}(1)]", r"A \mathbf{n}(0)"
            d.equal(process.mean(start), project(model.matrix, start), name=names)


@derivation(LESLIE.at("4.4"))
def small_and_large_populations(d: Derivation) -> None:
    """With the matrix of the simulations, small populations can die out, and large ones vary little."""
    process = MultiType.from_leslie(Leslie([1.5, 2.0, 2.5], [0.8, 0.5]), z)
    d.model(process, r"\mathbf{n}(0) = (N, N, N)")
    start = [N, N, N]
    with d.answer():
        d.inequality(
            process.extinct_by(start),
            ">",
            0,
            name=r"\Pr(\mathbf{n}(1) = 0)",
            note="extinction is always possible",
        )
    with d.instance("the first two steps"):
        with d.answer():
            d.limit(
                process.extinct_by(start, 2),
                N,
                oo,
                0,
                name=r"\Pr(\mathbf{n}(2) = 0)",
                note="but rare in a large population",
            )
        relative = sqrt(sum(process.covariance(start, 2))) / sum(process.mean(start, 2))
        d.limit(relative, N, oo, 0, name=r"\text{CV}", note="the total's coefficient of variation")
    d.unchecked(
        "The simulated paths from 1, 10 and 1000 individuals in each class.",
        reason="they are random, and the text gives neither the seeds nor the data",
    )


@derivation(LESLIE.at("5.1"))
def mean_matrix(d: Derivation) -> None:
    """Mean numbers of offspring are derivatives of the generating functions at s = (1, ..., 1)."""
    d.model(PROCESS)
    slope = PROCESS.pgf([1, 0, 0]).diff(z_1)
    d.assume(s_1 < 1, s_2 < 1)
    with d.instance(THREE):
        d.erratum(
            poisson(k, f_1).expectation(k),
            printed=slope.subs(dict.fromkeys(z, 0)),
            corrected=slope.subs(dict.fromkeys(z, 1)),
            name=r"\operatorname{E}[n_1(t + 1)]",
            note="E(n₁) is the derivative at s = (1, ..., 1); at s = 0 it is the chance of one offspring",
            quote=(
                r"E(n_1(t + 1)) = \left. \frac{\partial G_{\mathbf{n}(t+1)}^{(j)}(\mathbf{s})}{\partial "
                r"s_1} \right|_{\mathbf{s} = \mathbf{\fix{0}{e}}}"
            ),
            severity="slip",
        )
        with d.answer("the mean matrix"):
            d.equal(PROCESS.mean_matrix, MODEL.matrix, name="M")
    for size in (2, 4, 5):
        model = Leslie.symbolic(size)
        process = MultiType.from_leslie(model, symbols(f"z_1:{size + 1}", nonnegative=True))
        with d.instance(f"{size} age classes"), d.assuming(*(chance < 1 for chance in model.survival)):
            d.equal(process.mean_matrix, model.matrix, name="M")


@derivation(LESLIE.at("5.1"))
def criticality(d: Derivation) -> None:
    """The dominant eigenvalue of the mean matrix decides whether extinction is certain."""
    process = MultiType({z_1: 1 - s_1 + s_1 * z_2, z_2: 1 - s_2 + s_2 * z_1**2})
    d.model(process)
    rate, both = dominant_eigenvalue(process.mean_matrix), process.pgf([1, 0], 2)
    lower = (1 - s_1 * s_2) / (s_1 * s_2)
    with d.instance("young that may mature, and adults that may split"), d.assuming(s_1 < 1, s_2 < 1):
        d.solutions(Eq(both, z_1), z_1, [1, lower], name="G^{(1)}_2(z_1) = z_1", note="the fixed points")
        with d.answer():
            d.equivalent(rate > 1, lower < 1, name=r"\lambda > 1", note="the least is below 1 just if λ > 1")
    swapping = MultiType({z_1: z_2, z_2: z_1})
    gamma, every_other = symbols("gamma", real=True), GaltonWatson(z_1, swapping.pgf([1, 0], 2))
    d.assume(Eq(gamma, every_other.extinction_probability))
    with d.instance("two types, each with one child of the other"):
        d.equal(dominant_eigenvalue(swapping.mean_matrix), 1, name=r"\lambda", note="a critical process")
        d.erratum(
            gamma,
            printed=1,
            corrected=0,
            note="a critical process need not die out: as in Stelling 3.8, the case in which everyone has "
            "exactly one child must be excepted",
            quote=r"\lambda \leq 1 \implies \gamma = 1\fix{}{ \text{, unless all have one child}}",
            severity="loose",
            in_words=True,
        )
    d.unchecked(
        "The classification by the dominant eigenvalue holds for every process with several types.",
        reason="a theorem about all offspring distributions, which the text quotes without proof",
    )
