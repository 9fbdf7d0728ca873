"""Exponential growth at a rate that is drawn anew each year."""

from sympy import log, prod, symbols

from stepcheck import Derivation, derivation
from stepcheck.theory.maps import Map

from ..works import BIOLOGISTS

P = symbols("P", positive=True)


@derivation(BIOLOGISTS.at("ch. 2, Example 9.2"))
def logarithm_is_a_sum(d: Derivation) -> None:
    """The logarithm of the population is a sum of independent terms, one a year."""
    rates, years, size = symbols("r_1:4", real=True), 3, P
    for rate in rates:
        size = Map.from_per_capita(P, rate)(size)
    d.assume(*(rate > -1 for rate in rates))
    with d.instance("three years"):
        d.equal(size, P * prod(1 + rate for rate in rates))
        d.erratum(
            log(size) / years - log(P) / years,
            printed=sum(1 + rate for rate in rates) / years,
            corrected=sum(log(1 + rate) for rate in rates) / years,
            note="the words average 1 + r, where the formula above them averages log(1 + r)",
        )
    d.unchecked(
        "After many years the population is approximately lognormal.",
        reason="this is the central limit theorem, a statement about convergence in distribution",
    )
