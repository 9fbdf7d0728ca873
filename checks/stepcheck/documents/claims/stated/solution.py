"""A name that is given a value which solves an equation before it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from stepcheck.claims import Claim
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.claims.stated.ties import tie
from stepcheck.documents.link import Link
from stepcheck.documents.variants import conditions
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import is_scalar, vocabulary
from stepcheck.symbolic.substitution import substituted


def recognises(link: Link) -> bool:
    return link.relation == "=" and link.is_naming and any(each.is_equation for each in link.premises)


def examine(check: Check) -> Iterator[Finding]:
    link = check.link
    premise = next(each for each in link.premises if each.is_equation)
    found = None if trees.is_quantity(premise.left) else check.beside([premise.left, premise.right])
    if found is None or not found[0].lhs.is_Symbol or not all(map(is_scalar, (found[0].rhs, *found[1]))):
        return
    variant, (left, right) = found
    names = vocabulary(left) | vocabulary(right)
    if variant.all_names != names or variant.reading.opaque or not link.words.find(Cue.ROOT):
        return

    def build(result: Variant) -> Claim:
        lhs, rhs = (substituted({result.lhs: result.rhs}, side) for side in (left, right))
        return check.claim(conditions.usual(check, replace(result, lhs=lhs, rhs=rhs)))

    if check.holds(claim := build(variant)):
        yield check.decide(variant, claim, premise, reason=f"it solves `{premise.text}`")
    elif check.fails(claim):
        reason, tied = f"it does not solve `{premise.text}`", tie(link, premise, Cue.ROOT)
        yield Failure(
            check, variant, Form.RESULT, triage.stated(link), claim, build, (premise,), reason, tied
        )
