"""The linear birth process: from the chances in a short time to the distribution of the population."""

from sympy import Eq, Function, Matrix, binomial, exp, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory import distributions
from stepcheck.theory.birth_processes import BirthProcess

from ..works import BIRTH

b, h, t = symbols("b h t", positive=True)
n, n_0 = symbols("n n_0", integer=True, positive=True)
k, m = symbols("k m", integer=True, nonnegative=True)
P = Function("P")

YULE = BirthProcess(n, rate=b * n)
# In a short time h, each of n individuals gives birth with the chance b h.
BIRTHS = distributions.binomial(m, n, b * h).mass


@derivation(BIRTH.at("Linear birth process"))
def chances_in_a_short_time(d: Derivation) -> None:
    """In a short time h, n individuals have one birth with a chance near n b h, and hardly ever more."""
    d.model(YULE)
    none, one = (YULE.probability(births, start=1, time=h) for births in (0, 1))
    d.approx(one, b * h, h, order=1, name=r"\Pr\{1 \text{ birth to one}\}", note="one individual, one birth")
    d.approx(
        none, 1 - b * h, h, order=1, name=r"\Pr\{0 \text{ births to one}\}", note="one individual, no birth"
    )
    d.approx(
        1 - none - one,
        0,
        h,
        order=1,
        name=r"\Pr\{> 1 \text{ birth to one}\}",
        note="one individual, several births",
    )
    d.equal(
        BIRTHS.subs(m, 1),
        n * b * h * (1 - b * h) ** (n - 1),
        name=r"\Pr\{1 \text{ birth}\}",
        note="one birth among n",
    )
    with d.answer():
        d.approx(BIRTHS.subs(m, 1), n * b * h, h, order=1, name=r"\Pr\{1 \text{ birth}\}")
        d.approx(
            BIRTHS.subs(m, 0),
            1 - n * b * h,
            h,
            order=1,
            name=r"\Pr\{0 \text{ births}\}",
            note="no birth among n",
        )
    d.approx(
        1 - BIRTHS.subs(m, 0) - BIRTHS.subs(m, 1),
        0,
        h,
        order=1,
        name=r"\Pr\{> 1 \text{ birth}\}",
        note="several births among n",
    )
    with d.printed(
        "m births are said to have a chance O(h²) for all m ≤ n, but m = 1 does not",
        quote=(
            r"\fix{}{2 \leq} m \leq n: \quad \binom{n}{m} (b \Delta t)^m (1 - b \Delta t)^{n-m} = "
            r"\mathcal{O}(\Delta t^2)"
        ),
        severity="loose",
    ):
        d.approx(BIRTHS.subs(m, 1), 0, h, order=1, name=r"\Pr\{1 \text{ birth}\}")
    with d.corrected("for 2 ≤ m ≤ n"), d.assuming(m >= 2, m <= n):
        d.approx(BIRTHS, 0, h, order=1, name=r"\Pr\{m \text{ births}\}")
    d.unchecked(
        "Figure 5.7 shows fifty paths with b = 1/3 and n₀ = 10.",
        reason="they are simulated, and the text gives neither the seeds nor the data",
    )


@derivation(BIRTH.at("Linear birth process"))
def master_equation(d: Derivation) -> None:
    """The probabilities of the sizes obey dP(n)/dt = b ((n - 1) P(n - 1) - n P(n))."""
    d.model(YULE, r"P(n, t) = \Pr\{N(t) = n\}")
    later = P(n - 1, t) * BIRTHS.subs({m: 1, n: n - 1}) + P(n, t) * BIRTHS.subs(m, 0)
    change = b * ((n - 1) * P(n - 1, t) - n * P(n, t))
    d.approx(later, P(n - 1, t) * (n - 1) * b * h + P(n, t) * (1 - n * b * h), h, order=1, name="P(n, t + h)")
    quotient = (later - P(n, t)) / h
    with (
        d.assuming(b * h < 1),
        d.printed(
            "the difference quotient lacks its remainder O(h)",
            quote=(
                r"\frac{P_n(t + \Delta t) - P_n(t)}{\Delta t} = b \{(n - 1) P_{n-1}(t) - n P_n(t)\}\fix{}{"
                r" + \mathcal{O}(\Delta t)}"
            ),
            severity="loose",
        ),
    ):
        d.equal(quotient, change, name=r"\frac{P(n, t + h) - P(n, t)}{h}")
    with d.corrected():
        d.limit(quotient, h, 0, change, name=r"\frac{P(n, t + h) - P(n, t)}{h}")
    with d.instance("the states 0 to 3"):
        rates = Matrix([[0, 0, 0, 0], [0, -b, 0, 0], [0, b, -2 * b, 0], [0, 0, 2 * b, -3 * b]])
        d.equal(YULE.matrix(4), rates, name="A", note="the matrix of the system")
    with d.answer("the master equation"):
        d.equal(YULE.forward(P(n, t)), change, name=r"\frac{d}{dt} P(n, t)")


@derivation(BIRTH.at("Solution, steps 1 and 2"))
def first_two_sizes(d: Derivation) -> None:
    """The chances of no birth and of one birth, by solving the first two equations in turn."""
    d.model(YULE, "N(0) = n_0")
    none, one = exp(-b * n_0 * t), n_0 * exp(-b * n_0 * t) * (1 - exp(-b * t))
    with d.answer():
        d.equal(YULE.probability(0, start=n_0, time=t), none, name="p_{n_0}(t)", note="no birth")
        d.equal(YULE.probability(1, start=n_0, time=t), one, name="p_{n_0+1}(t)", note="one birth")
    p = Function("p")
    d.solves(Eq(p(t).diff(t), -b * n_0 * p(t)), {p(t): none}, initial={p(0): 1})
    d.solves(Eq(p(t).diff(t), -b * (n_0 + 1) * p(t) + b * n_0 * none), {p(t): one}, initial={p(0): 0})


@derivation(BIRTH.at("Solution, step 3"))
def negative_binomial(d: Derivation) -> None:
    """At any time the population is negative binomial, with the parameter exp(-b t)."""
    d.model(YULE, "N(0) = n_0")
    by_births = binomial(n_0 + k - 1, n_0 - 1) * exp(-b * n_0 * t) * (1 - exp(-b * t)) ** k
    by_size = binomial(n - 1, n_0 - 1) * exp(-b * n_0 * t) * (1 - exp(-b * t)) ** (n - n_0)
    for births in (2, 3):
        d.equal(
            YULE.probability(births, start=n_0, time=t),
            by_births.subs(k, births),
            name=f"P_{{n_0+{births}}}(t)",
            note=f"{births} births",
        )
    with d.assuming(n > n_0):
        with d.answer():
            d.equal(by_births.subs(k, n - n_0), by_size, name="P_n(t)", note="in terms of n = n₀ + k")
        d.solves(Eq(P(n, t).diff(t), YULE.forward(P(n, t))), {P(n, t): by_size}, note="every larger size")
        d.limit(by_size, t, 0, 0, note="no larger size at the start")
    d.equal(
        by_size.subs(n, n_0),
        YULE.probability(0, start=n_0, time=t),
        name=("P_{n_0}(t)", r"\Pr\{\text{no birth}\}"),
        note="the first size",
    )
    d.equal(
        distributions.Discrete(k, by_births).total,
        1,
        name=r"\sum_{k=0}^\infty P_{n_0+k}(t)",
        note="the probabilities add up to 1",
    )
