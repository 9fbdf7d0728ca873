"""An arrow between two conditions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled, undecided
from stepcheck.documents.link import Link
from stepcheck.documents.structure.relations import ARROWS
from stepcheck.documents.variants import conditions
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.notation.names import USUAL_VARIABLES
from stepcheck.results import Outcome
from stepcheck.symbolic.expressions import has_unknown_limit, symbols_of


def recognises(link: Link) -> bool:
    return link.relation in ARROWS


def examine(check: Check) -> Iterator[Finding]:
    plain = check.plain
    if check.link.asserted:
        yield check.decide(plain)
    if any(map(has_unknown_limit, plain.sides)):
        yield Unsettled(_not_shown(check))
        return
    yield from (check.decide(each) for each in _fair_variants(check, plain) if check.holds(each))
    if check.fails(plain):
        yield Failure(check, plain, Form.ARROW, build=check.claim)
    yield Unsettled(_not_shown(check))


def _not_shown(check: Check) -> Outcome:
    doubt = undecided("it was not shown that the one condition gives the other")
    return replace(doubt, reading=check.reading(check.plain))


def _fair_variants(check: Check, plain: Variant) -> Iterator[Variant]:
    """As it stands, under what is stated, with positive parameters, or with "and" for an unknown word."""
    yield plain
    if said := conditions.nearest(conditions.binding(check, plain, near=True)):
        yield from [plain.under(*said)] if plain.lhs not in said and plain.rhs not in said else ()
    if len(symbols_of(plain.lhs, plain.rhs)) > 1:
        signs = [
            each for each in conditions.positive(check, plain) if each.lhs.name not in USUAL_VARIABLES[:5]
        ]
        yield from [plain.under(*signs)] if signs else ()
    if isinstance(plain.rhs, sp.Or) and not check.link.words.find(Cue.OR):
        yield replace(plain, rhs=sp.And(*plain.rhs.args))
