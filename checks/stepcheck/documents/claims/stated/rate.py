r"""The rate `\dot V(x)` of a function that the text defines, by the chain rule in its dotted names."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.claims.stated.frame import is_plain, stand_in
from stepcheck.documents.claims.stated.restating import Restated
from stepcheck.documents.context.model import Fact, Premise, Reliance
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.fixes.written import written_afresh
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import normal, vocabulary

_DOTTED = re.compile(r"\\dot\{(.*)\}")


def recognises(link: Link) -> bool:
    opening = link.relation == "=" and link.position is not Position.LATER and not link.supposition
    return opening and _definition(link) is not None


def _undotted(node: Node) -> Node | None:
    found = _DOTTED.fullmatch(node.text) if isinstance(node, tree.Name) else None
    return tree.Name(found[1]) if found else None


def _definition(link: Link) -> Fact | None:
    """Unless the rate has been given since, as a later row of the same calculation has."""
    left = link.left.node
    if not (isinstance(left, tree.Apply) and trees.has_parameters(left) and (head := _undotted(left.head))):
        return None
    fact = next((each for each in link.facts if each.left in (left, replace(left, head=head))), None)
    return fact if fact and fact.left != left and fact.near and fact.reliance is Reliance.SOLE else None


def examine(check: Check) -> Iterator[Finding]:
    """Matrices are taken as 1 by 1, so for them the step can fail and cannot hold."""
    link, fact = check.link, _definition(check.link)
    assert fact is not None and isinstance(fact.left, tree.Apply)
    names = list(dict.fromkeys(filter(None, map(_undotted, tree.walk(link.right.node)))))
    if not set(fact.left.group.items) <= set(names) <= set(tree.walk(fact.right)):
        return
    rates = {name: stand_in(number) for number, name in enumerate(names)}

    def plain(node: Node) -> Node:
        def put(each: Node) -> Node | None:
            rate = rates.get(_undotted(each) or tree.Dots())
            return rate and replace(rate, start=each.start, end=each.end)

        return tree.replace(node, put)

    context = replace(link.context, matrices=(), vectors=frozenset(), properties=(), dependent=())
    formula = written_afresh(fact.right)
    scalars = replace(link, left=formula, context=context.choosing("matrices", "scalars"), kinds=())
    inner = Restated(check, scalars, formula.node, plain)
    variant = inner.plain
    pairs = [(variant.reading.also(name), variant.reading.also(rate)) for name, rate in rates.items()]
    if (
        variant.opaque
        or not is_plain(*variant.sides)
        or not all(x.is_Symbol and y.is_Symbol for x, y in pairs)
    ):
        return
    value = sp.Add(*(normal(variant.lhs).diff(name) * rate for name, rate in pairs))

    def build(result: Variant) -> Claim:
        return Claim(value, Relation.EQ, result.rhs, real_only=True)

    source = Premise((fact.left, fact.right), ("=",), fact.text, fact.origin)
    if inner.holds(claim := build(variant)):
        if not any(
            trees.is_capital(each) or r"\mathbf" in trees.stem(each) for each in tree.walk(fact.right)
        ):
            yield inner.decide(variant, claim, source, reason=f"it is the rate of `{fact.text}`")
    elif vocabulary(variant.rhs) <= vocabulary(value) and inner.fails(claim):
        reason = f"it is not the rate of `{fact.text}`"
        failure = Failure(
            inner, variant, Form.RESULT, triage.stated(link), claim, build, (source,), reason, "its name"
        )
        # The text may have used an equation of motion too.
        yield from [failure] if failure.repair() else ()
