"""An inequality. One that stands alone is a condition, unless it is always true or is said to be."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled, undecided
from stepcheck.documents.context.model import Kind
from stepcheck.documents.link import Link, Mark, Position
from stepcheck.documents.structure.relations import INEQUALITIES
from stepcheck.documents.variants import conditions
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import effort


def recognises(link: Link) -> bool:
    return link.relation in INEQUALITIES


def examine(check: Check) -> Iterator[Finding]:
    link, plain = check.link, check.plain
    if _only_bounds_a_name(link, plain):
        yield Unsettled(triage.CONDITION)
        return
    # The search near the border of an algebraic inequality may take longer than its proof.
    unfinished = check.probe(plain).limited and not any(map(effort, plain.sides))
    if check.probe(plain, prove=unfinished).verdict.holds or link.asserted:
        yield check.decide(plain)
        return
    estimate = (
        link.position is not Position.ALONE and all(plain.names) and not plain.one_sided
    ) or is_universal(link, plain)
    if not (estimate or plain.closed or (link.earlier and Mark.DISPLAYED in link.marks)):
        yield Unsettled(triage.CONDITION)
        return
    sides = (link.left.node, link.right.node)
    restated = any(isinstance(each.node, tree.Chain) and each.node.sides == sides for each in link.stated)
    usual = conditions.usual(check, plain)
    if estimate and not restated:
        yield from (
            check.decide(each) for each in (usual, *conditions.counting(check, plain)) if check.holds(each)
        )
    if (estimate or plain.closed) and check.fails(usual):
        yield Failure(check, usual, Form.INEQUALITY)
    yield Unsettled(
        replace(
            undecided("it was not shown for all values, and may rest on their range"),
            reading=check.reading(plain),
        )
    )


def _only_bounds_a_name(link: Link, variant: Variant) -> bool:
    """`a > b + 1`, which no formula in a variable that may have any value makes true."""
    free = (side for side in variant.sides if side.is_Symbol and side.name in variant.one_sided)
    unbounded = any(side.is_positive is None and side.is_nonnegative is None for side in free)
    finite = not any(side.has(sp.oo, -sp.oo) for side in variant.sides)
    told = link.asserted or link.earlier or variant.assumed or variant.reading.conditions
    return unbounded and finite and not told


def is_universal(link: Link, variant: Variant) -> bool:
    """Whether the text says "for all" of each of its variables."""
    said = {each.name for each in link.declared(Kind.ARBITRARY) if each.near} - (trees.INDICES - {"t"})
    ranging = any(map(trees.is_variable, (link.left.node, link.right.node))) and bool(variant.one_sided)
    return (
        not (variant.closed or ranging or link.supposition) and set(variant.spelt(variant.all_names)) <= said
    )
