r"""`\approx` that is not exact: a truncated series, a wrong figure, or something that cannot be judged."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from stepcheck.claims import Relation, Remainder
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims import values
from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled, undecided
from stepcheck.documents.link import Link
from stepcheck.documents.structure.relations import APPROXIMATELY
from stepcheck.documents.variants import figures
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.search import search
from stepcheck.documents.variants.variant import Variant
from stepcheck.results import Outcome, Verdict
from stepcheck.symbolic.expressions import is_modest, is_scalar, normal, symbols_of


def recognises(link: Link) -> bool:
    return link.relation == APPROXIMATELY


def examine(check: Check) -> Iterator[Finding]:
    link, found = check.link, search(check)
    variant, outcome = found.failures[0]
    otherwise = replace(triage.stated(link), reason="a stated approximation") if link.is_naming else None
    if outcome.verdict is Verdict.REFUTED and not variant.mismatch and not found.doubtful:
        if variant.closed:
            claim = figures.rounding_claim(check, variant)
            if claim is not None and (
                link.asserted or not link.is_naming or values.is_worked_out(link, variant)
            ):
                yield Failure(
                    check,
                    variant,
                    Form.FIGURE,
                    otherwise,
                    claim,
                    lambda each: figures.rounding_claim(check, each),
                )
        elif (series := _series(check, variant)) is not None:
            yield series
        elif not link.is_naming and not link.asserted:
            yield Failure(check, variant, Form.APPROXIMATION)
    unsure = undecided("the sides are not equal, and the text does not say how near they should be")
    yield Unsettled(otherwise or replace(unsure, reading=check.reading(variant)))


def _series(check: Check, variant: Variant) -> Outcome | None:
    """It holds if the right side is the left side's Taylor polynomial, term for term."""
    if not is_scalar(variant.rhs) or variant.abstract or not is_modest(variant.rhs):
        return None
    rhs = normal(variant.rhs)
    for symbol in symbols_of(rhs)[: thresholds.SIMPLE_RELATION]:
        if rhs.is_polynomial(symbol) and 0 < (degree := sp.degree(rhs, symbol)) <= thresholds.HIGHEST_DEGREE:
            others = variant.under(*(each for each in variant.conditions if not each.has(symbol)))
            remainder = Remainder(symbol ** (degree + 1), symbol, sp.S.Zero)
            claim = replace(check.claim(others), relation=Relation.ORDER, remainder=remainder)
            if check.holds(claim):
                outcome = check.decide(others, claim)
                note = f"It holds for small {symbol}: the sides agree up to the last power printed."
                return replace(outcome, notes=(note, *outcome.notes))
    return None
