"""The inverse of a matrix that its exercise writes out once, alone or applied to a vector."""

from __future__ import annotations

from collections.abc import Iterator

from stepcheck.claims import Claim, Relation
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.claims.stated.restating import Restated, in_time
from stepcheck.documents.context.implied.model import shape_of
from stepcheck.documents.context.model import Fact, Premise, Reach, Reliance, Where
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import explicit, trees

_MINUS_ONE = tree.Add((tree.Number("1"),), ("-",))


def recognises(link: Link) -> bool:
    return link.relation == "=" and link.position is not Position.LATER and _definition(link) is not None


def _definition(link: Link) -> Fact | None:
    """That of the A in `A^{-1}` or `A^{-1} v`, if no other is in reach and all else is written out."""
    left = link.left.node
    first, *others = left.factors if isinstance(left, tree.Product) and not any(left.operators) else (left,)
    if not (isinstance(first, tree.Power) and first.exponent == _MINUS_ONE):
        return None
    if not all(map(shape_of, others)) or not trees.is_value(link.right.node):
        return None
    facts = [each for each in link.facts if each.left == first.base and each.reach < Reach.OUTSIDE]
    sole = len(facts) == 1 and facts[0].reliance <= Reliance.SOLE
    return facts[0] if sole and shape_of(facts[0].right) and trees.is_value(facts[0].right) else None


def examine(check: Check) -> Iterator[Finding]:
    link, fact = check.link, _definition(check.link)
    assert fact is not None

    def written(node: Node) -> Node | None:
        return fact.right if node == fact.left else None

    inner = Restated(check, link, tree.replace(link.left.node, written))
    variant = inner.plain
    value = None if variant.opaque else in_time(inner, lambda: explicit.written_out(variant.lhs))
    stated = explicit.written_out(variant.rhs)
    if (
        value is None
        or stated is None
        or value.shape != stated.shape
        or value.rows > thresholds.LARGEST_MATRIX
    ):
        return

    def build(result: Variant) -> Claim:
        return Claim(value, Relation.EQ, result.rhs)

    source = Premise((fact.left, fact.right), ("=",), fact.text, fact.origin)
    if inner.holds(claim := build(variant)):
        yield inner.decide(variant, claim, source)
    supposed = link.words.find((Cue.SUPPOSE, Cue.IF), Where.CLAUSE)
    if not (supposed or decimals_in(fact.right, link.left.node, link.right.node)) and inner.fails(claim):
        reason, tie = "the inverse gives another value", "its name, which stands for no other matrix there,"
        yield Failure(inner, variant, Form.RESULT, triage.RESULT, claim, build, (source,), reason, tie, value)
