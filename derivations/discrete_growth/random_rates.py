"""Exponential growth at a rate that is drawn anew each year."""

from sympy import log, prod, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import Map

from ..topics import LOGNORMAL
from ..works import BIOLOGISTS

P = symbols("P", positive=True)


@derivation(BIOLOGISTS.at("ch. 2, Example 9.2"), topic=LOGNORMAL)
def logarithm_is_a_sum(d: Derivation) -> None:
    """The logarithm of the population is a sum of independent terms, one a year."""
    d.model("P_i = (1 + r_i) P_{i-1}", "P_0 = P")
    rates, years, size = symbols("r_1:4", real=True), 3, P
    for rate in rates:
        size = Map.from_per_capita(P, rate)(size)
    d.assume(*(rate > -1 for rate in rates))
    with d.instance("three years"):
        with d.answer():
            d.equal(size, P * prod(1 + rate for rate in rates), name="P_3")
        d.erratum(
            log(size) / years - log(P) / years,
            printed=sum(1 + rate for rate in rates) / years,
            corrected=sum(log(1 + rate) for rate in rates) / years,
            name=r"\frac{1}{3} \ln \frac{P_3}{P}",
            note="the words average 1 + r, where the formula above them averages log(1 + r)",
            quote=r"\text{the mean of } T \text{ samples of } \fix{1 + r}{\log(1 + r)}",
            severity="loose",
            in_words=True,
        )
    d.unchecked(
        "After many years the population is approximately lognormal.",
        reason="this is the central limit theorem, a statement about convergence in distribution",
    )
