"""A number that is given for the limit of a defined function, and is not that for any of its parameters."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from stepcheck.claims import Relation
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.context.model import Fact, Premise, Reliance
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants import conditions
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import symbols_of
from stepcheck.symbolic.substitution import substituted


def recognises(link: Link) -> bool:
    alone = link.relation == "=" and link.position is Position.ALONE and not link.supposition
    return alone and trees.is_literal(link.right.node) and _definition(link) is not None


def _definition(link: Link) -> Fact | None:
    left = link.left.node
    call = trees.unwrapped(left.body) if isinstance(left, tree.BigOperator) and left.name == "lim" else None
    if not isinstance(call, tree.Apply):
        return None
    fact = next((each for each in link.facts if getattr(each.left, "head", None) == call.head), None)
    return fact if fact and fact.adjacent and fact.reliance is Reliance.SOLE else None


def examine(check: Check) -> Iterator[Finding]:
    fact = _definition(check.link)
    assert fact is not None
    start = next(check.readings((fact,)))
    formula = next((each for each in start.available if each.name == "formula" and not each.local), None)
    variant = None if formula is None else start.applying(formula)
    if variant is None or variant.closed or variant.abstract or variant.opaque:
        return
    claim = check.claim(variant := conditions.usual(check, variant))
    if check.look(claim) is False and _is_never_that(check, variant):
        source = Premise((fact.left, fact.right), ("=",), fact.text, fact.origin)
        reason = f"that is not the limit of `{fact.text}`, whatever its parameters"
        bare = replace(variant, used=(), uses=())
        yield Failure(
            check, bare, Form.RESULT, triage.RESULT, claim, lambda _: None, (source,), reason, "its name"
        )


def _is_never_that(check: Check, variant: Variant) -> bool:
    """Spot checks would not meet the one value of a parameter at which the two are equal."""
    if variant.rhs == 0:
        return any(check.holds(check.claim(variant, each)) for each in (Relation.LT, Relation.GT))
    there = substituted(dict.fromkeys(symbols_of(variant.lhs), sp.Rational(3, 7)), variant.lhs)
    return check.holds(replace(variant, rhs=there))
