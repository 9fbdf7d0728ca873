"""A figure in a table of values, against the formula that heads its column."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled
from stepcheck.documents.claims.stated.restating import Restated, premise_of, to_places_of, with_definitions
from stepcheck.documents.context.implied.model import Column
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome, Verdict
from stepcheck.symbolic.expressions import is_modest, is_scalar, normal, symbols_of, vocabulary
from stepcheck.symbolic.figures import figure_of
from stepcheck.symbolic.substitution import substituted

_DATA = Outcome(Verdict.ASSUMED, "a figure in a table, which no formula nearby gives")


def recognises(link: Link) -> bool:
    return premise_of(link, Column) is not None


def examine(check: Check) -> Iterator[Finding]:
    said = premise_of(check.link, Column)
    assert said is not None
    yield from _examined(Restated(check, check.link, said.right), said)
    yield Unsettled(_DATA)


def _examined(check: Check, said: Column) -> Iterator[Finding]:
    found = check.beside([said.left])
    if found is None or not found[1][0].is_Symbol:
        return
    variant = with_definitions(check, vocabulary(found[1][0]))
    formula, names = variant.sides[0], symbols_of(variant.sides[0])
    if variant.opaque or vocabulary(formula) != vocabulary(found[1][0]) or not is_scalar(formula):
        return
    # The other cells need only show that the column comes from the formula, so a few of them will do.
    nearby = sorted(range(len(said.pairs)), key=lambda at: abs(at - said.own))[1 : thresholds.NEAR]

    def claim_at(at: int, units: int = 1) -> Claim:
        argument, cell = said.pairs[at]
        value = substituted({names[0]: variant.reading.also(argument)}, formula)
        return _claim(value, cell, variant.reading.also(cell), units)

    claim = claim_at(said.own)
    agreeing = sum(check.holds(claim_at(at, thresholds.CARRIED_UNITS)) for at in nearby)
    if agreeing < thresholds.AGREEING_CELLS * len(nearby):
        return
    if check.holds(claim):
        yield check.decide(variant, claim)
    elif check.fails(claim_at(said.own, thresholds.CARRIED_UNITS)) and _is_calculated(
        check, nearby, claim_at
    ):

        def build(result: Variant) -> Claim:
            return replace(claim, rhs=normal(result.rhs))

        reason, tie = "it is not the value there", "the rest of its column agrees with the formula"
        value = _printed(claim.lhs, said.pairs[said.own][1])
        yield Failure(check, variant, Form.RESULT, triage.RESULT, claim, build, (), reason, tie, value)


def _is_calculated(check: Check, nearby: list[int], claim_at: Callable[[int], Claim]) -> bool:
    """Measurements may come near a model, but they do not agree with it to the last digit."""
    return sum(check.holds(claim_at(at)) for at in nearby) >= max(2, thresholds.AGREEING_CELLS * len(nearby))


def _claim(value: sp.Basic, cell: Node, stated: sp.Basic, units: int) -> Claim:
    """A whole number is exact where the value is whole too, and is rounded elsewhere."""
    figure = figure_of(cell)
    if figure is None or (figure.whole and is_modest(value) and value.doit().is_Integer):
        return Claim(value, Relation.EQ, stated)
    return Claim(value, Relation.ROUNDS_TO, normal(stated), unit=sp.Rational(figure.unit * units))


def _printed(value: sp.Basic, cell: Node) -> sp.Basic | None:
    figure, exact = figure_of(cell), value.doit() if is_modest(value) else sp.nan
    if figure is None or not exact.is_real:
        return exact if exact.is_real else None
    return to_places_of(figure.unit, float(exact))
