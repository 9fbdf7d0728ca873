"""Demographic and environmental variance, from what each individual contributes to the next year."""

from sympy import IndexedBase, Matrix, Rational, Sum, Symbol, exp, oo, sqrt, symbols

from stepcheck import Cov, Derivation, E, Var, derivation
from stepcheck.theory.distributions import bernoulli, poisson
from stepcheck.theory.moments import Exchangeable, Joint, TwoMoments

from ..topics import VARIANCES
from ..works import ST2302

p, nu, mu, sigma, sigma_d, sigma_e = symbols("p nu mu sigma sigma_d sigma_e", positive=True)
B, J, C, t, z, rho = symbols("B J C t z rho", real=True)
N, n, i, j = symbols("N n i j", integer=True, positive=True)
V = Symbol("V", positive=True)
X = Symbol("X", integer=True, nonnegative=True)

# A female survives if J = 1, and then has a Poisson number X of young.
LITTER_MGF = exp(nu * (exp(t) - 1))
LITTER = TwoMoments.from_mgf(X, LITTER_MGF, t)
FEMALE = Joint(bernoulli(J, p), LITTER)


@derivation(ST2302.at("1.14"), topic=VARIANCES)
def poisson_litters(d: Derivation) -> None:
    """Growth rate and demographic variance when only survivors breed.

    The exercise prints ν - 1 in both results. Its solution reaches ν + 1, which is right.
    """
    d.model(r"J \sim \text{Bernoulli}(p)", r"B \mid J = 1 \sim \text{Poisson}(\nu)", "w = J + B")
    d.assume(p < 1)
    young = J * X
    w = J + young
    d.equal(
        poisson(X, nu).mgf(t),
        LITTER_MGF,
        name=r"M_{B \mid J=1}(t)",
        note="the litter's moment generating function",
    )
    d.equal(
        LITTER_MGF.diff(t, 2),
        nu * exp(t) * exp(nu * (exp(t) - 1)) * (nu * exp(t) + 1),
        name=r"M''_{B \mid J=1}(t)",
    )
    d.equal(FEMALE.expectation(young), nu * p, name=r"\operatorname{E}[B]", note="E[B]")
    d.equal(FEMALE.expectation(young**2), nu * p * (nu + 1), name=r"\operatorname{E}[B^2]", note="E[B²]")
    d.equal(
        FEMALE.variance(young), nu * p + nu**2 * p * (1 - p), name=r"\operatorname{Var}(B)", note="Var(B)"
    )
    d.equal(FEMALE.covariance(young, J), nu * p * (1 - p), name=r"\operatorname{Cov}(B, J)", note="Cov(B, J)")
    d.erratum(
        FEMALE.expectation(w),
        printed=(nu - 1) * p,
        corrected=(nu + 1) * p,
        name=r"\lambda",
        note="the growth rate: a survivor counts herself as well as her young",
        quote=r"\lambda = (\nu \fix{-}{+} 1) p",
        severity="error",
        mistake="nu minus one",
    )
    d.erratum(
        FEMALE.variance(w),
        printed=nu * p + (nu - 1) ** 2 * p * (1 - p),
        corrected=nu * p + (nu + 1) ** 2 * p * (1 - p),
        name=r"\sigma_d^2",
        note="the demographic variance has the same slip of sign",
        quote=r"\sigma_d^2 = \nu p + (\nu \fix{-}{+} 1)^2 p (1 - p)",
        mistake="nu minus one",
    )


@derivation(ST2302.at("1.15"), topic=VARIANCES)
def varying_litters(d: Derivation) -> None:
    """A mean litter size that varies between years adds environmental variance."""
    d.model(
        "w = J + B",
        r"J \sim \text{Bernoulli}(p)",
        r"B \mid J = 1, \nu \sim \text{Poisson}(\nu)",
        TwoMoments({nu: mu}, sigma**2),
    )
    d.assume(p < 1)
    w = J + J * X
    years = Joint(TwoMoments({nu: mu}, sigma**2), FEMALE)
    demographic, environmental = years.variance_parts(w)
    d.equal(
        FEMALE.variance(w),
        nu * p + nu**2 * p * (1 - p) + p * (1 - p) + 2 * nu * p * (1 - p),
        name=r"\operatorname{Var}(w \mid \nu)",
        note="given ν",
    )
    with d.answer():
        d.equal(environmental, p**2 * sigma**2, name=r"\sigma_e^2", note="the environmental variance")
        d.equal(
            demographic,
            p * mu + (sigma**2 + mu**2 + 2 * mu + 1) * p * (1 - p),
            name=r"\sigma_d^2",
            note="the demographic variance",
        )
    d.equal(
        years.variance(w),
        demographic + environmental,
        name=(r"\operatorname{Var}(w)", r"\sigma_d^2 + \sigma_e^2"),
        note="together they are Var(w)",
    )


@derivation(ST2302.at("1.17"), topic=VARIANCES)
def survival_and_fecundity(d: Derivation) -> None:
    """A covariance between survival and fecundity enters both kinds of variance."""
    d.model("w = J + B", r"\Lambda = \frac{1}{N} \sum_{i=1}^N w_i", r"V = \operatorname{Var}(w)")
    d.random(B, J, z)
    with d.answer():
        d.equal(Var(B + J), Var(B) + Var(J) + 2 * Cov(B, J))
    d.equal(
        Var(B + J), Var(E(B + J, given=z)) + E(Var(B + J, given=z)), note="environmental plus demographic"
    )
    d.equal(
        E(Var(B + J, given=z)),
        E(Var(B, given=z)) + E(Var(J, given=z)) + 2 * E(Cov(B, J, given=z)),
        note="the demographic part",
    )
    growth_variance = Exchangeable(variance=V).variance_of_mean(N)
    with d.printed(
        "Λ is the mean of N independent contributions, each of variance V = Var(w)",
        quote=r"\fix{}{N} \operatorname{Var}(\Lambda) = \operatorname{Var}(w)",
        severity="slip",
    ):
        d.equal(growth_variance, V, name=r"\operatorname{Var}(\Lambda)")
    with d.corrected():
        d.equal(growth_variance, V / N, name=r"\operatorname{Var}(\Lambda)")
    d.unchecked("Which life histories give a positive or a negative covariance.", reason="it is biology")


@derivation(ST2302.at("2.10"), topic=VARIANCES)
def density_dependent_fecundity(d: Derivation) -> None:
    """Growth rate and variances when the environment z scales a density-dependent fecundity ν(N)."""
    c_b, v_z, z = symbols("c_b v_z z", positive=True)
    d.model(
        "w = B + J",
        r"\operatorname{E}[B \mid z] = z \nu",
        r"\operatorname{Var}(B \mid z) = (c_b z \nu)^2",
        r"J \sim \text{Bernoulli}(p)",
        r"\operatorname{Corr}(B, J \mid z) = \rho",
        TwoMoments({z: 1}, v_z),
    )
    d.assume(p < 1, rho >= -1, rho <= 1)
    sd_b, sd_j = c_b * z * nu, sqrt(bernoulli(J, p).variance(J))
    covariances = Matrix([[sd_b**2, rho * sd_b * sd_j], [rho * sd_b * sd_j, sd_j**2]])
    years = Joint(TwoMoments({z: 1}, v_z), TwoMoments({B: z * nu, J: p}, covariances))
    growth = years.expectation(B + J)
    demographic, environmental = years.variance_parts(B + J)
    with d.answer():
        d.equal(growth, p + nu, name=r"\lambda(N)", note="the growth rate")
        d.equal(environmental, nu**2 * v_z, name=r"\sigma_e^2", note="the environmental variance")
    d.erratum(
        demographic,
        printed=c_b * nu * (c_b * nu * (1 + v_z) + rho * sqrt(p * (1 - p))) + p * (1 - p),
        corrected=c_b * nu * (c_b * nu * (1 + v_z) + 2 * rho * sqrt(p * (1 - p))) + p * (1 - p),
        name=r"\sigma_d^2",
        note="the covariance loses its factor 2, here and in the R program",
        quote=(
            r"\sigma_d^2 = c_b \nu(N) \left(c_b \nu(N) (1 + v_z) + \fix{}{2} \rho \sqrt{p (1 - "
            r"p)}\right) + p (1 - p)"
        ),
        severity="error",
    )
    half = Rational(1, 2)
    example = {nu: 3 * exp(-N / 50), p: Rational(4, 5), v_z: Rational(1, 10), c_b: half, rho: half}
    for quantity, value in ((growth, 0.8), (environmental, 0), (demographic, 0.16)):
        d.limit(quantity.subs(example), N, oo, value, note="the plotted example, in a large population")


@derivation(ST2302.at("2.12"), topic=VARIANCES)
def variance_of_the_change(d: Derivation) -> None:
    """Var(ΔN | N) is quadratic in N, if contributions have variance V and covariance C."""
    d.model(r"\Delta N = \sum_{i=1}^N w_i - N", Exchangeable(variance=V, covariance=C))
    w = IndexedBase("w")
    d.random(w)
    d.equal(Var(Sum(w[i], (i, 1, N))), Sum(Cov(w[i], w[j]), (i, 1, N), (j, 1, N)))
    with d.answer():
        d.equal(
            Exchangeable(variance=V, covariance=C).variance_of_sum(N),
            N * V + N * (N - 1) * C,
            (V - C) * N + C * N**2,
            name=r"\operatorname{Var}(\Delta N \mid N)",
        )


@derivation(ST2302.at("2.13"), topic=VARIANCES)
def estimating_demographic_variance(d: Derivation) -> None:
    """The sample variance of one year's contributions is unbiased for V - C.

    All deviations from the sample mean have mean 0 and the same variance, so the first stands for each.
    """
    d.model(Exchangeable(variance=V, covariance=C), r"\bar{w} = \frac{1}{n} \sum_{j=1}^n w_j")
    d.assume(n >= 2)
    sample = Exchangeable(variance=V, covariance=C)
    deviation = sample.covariance(1, 1) + sample.variance_of_mean(n) - 2 * sample.covariance_of_sums(1, n) / n
    d.equal(
        deviation,
        V + ((V - C) * n + C * n**2) / n**2 - 2 * (V + (n - 1) * C) / n,
        V + (V - C) / n + C - 2 * V / n - 2 * C + 2 * C / n,
        (V - C) * (n - 1) / n,
        name=r"\operatorname{Var}(w_i - \bar{w})",
        note="the variance of one deviation",
    )
    with d.answer():
        d.equal(
            n * deviation / (n - 1),
            V - C,
            name=r"\frac{1}{n - 1} \operatorname{E}\left[\sum_{i=1}^n (w_i - \bar{w})^2\right]",
            note="the mean of the sample variance",
        )
