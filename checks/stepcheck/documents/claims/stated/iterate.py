"""Several steps of a recurrence at once: `x_{k+m} = A^m x_k`, from `x_{k+1} = A x_k`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.context.model import Fact, Premise, Reliance
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.notation import conversion, tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import abstractions, is_scalar, vocabulary
from stepcheck.symbolic.substitution import substituted

_ONE = tree.Number("1")
_STATE = tree.Name(r"\mathrm{state}")


def recognises(link: Link) -> bool:
    return link.relation == "=" and link.position is not Position.LATER and _recurrence(link) is not None


def _recurrence(link: Link) -> tuple[Fact, Node, Node] | None:
    """The nearest recurrence for one step, the term that both start from, and the number of steps."""
    match link.left.node:
        case tree.Subscript(base, tree.Add((tree.Name() as index, tree.Name() as count), ("", "+"))):
            start, following = (
                tree.Subscript(base, index),
                tree.Subscript(base, tree.Add((index, _ONE), ("", "+"))),
            )
        case _:
            return None
    fact = next((each for each in link.facts if each.left == following), None)
    if fact is None or not fact.near or fact.reliance >= Reliance.SPECIAL_CASE or link.supposition:
        return None
    step, steps = (trees.mentions(_with_state(each, start)) for each in (fact.right, link.right.node))
    plain = index.text not in step | steps and count.text in steps - step and _STATE.text in step & steps
    return (fact, start, count) if plain else None


def _with_state(node: Node, start: Node) -> Node:
    return tree.replace(node, lambda each: _STATE if each == start else None)


def examine(check: Check) -> Iterator[Finding]:
    """Matrices are taken as 1 by 1, so for them the step can fail and cannot hold."""
    link, found = check.link, _recurrence(check.link)
    assert found is not None
    fact, start, count = found
    context = replace(link.context, matrices=(), vectors=frozenset(), properties=())
    nodes = [_STATE, count, *(_with_state(each, start) for each in (fact.right, link.right.node))]
    reading = conversion.convert(nodes, context.choosing("matrices", "scalars"))
    state, number, step, steps = reading.exprs
    if reading.opaque or not all(map(is_scalar, reading.exprs)) or abstractions(sp.Tuple(step, steps)):
        return
    if not (number.is_Symbol and vocabulary(step) <= vocabulary(steps)):
        return
    # It is right for one step, and one step more is what the recurrence gives.
    lhs = sp.ImmutableMatrix([step, substituted({state: steps}, step)])
    rhs = sp.ImmutableMatrix([substituted({number: each}, steps) for each in (sp.S.One, number + 1)])
    claim = Claim(lhs, Relation.EQ, rhs, (sp.Q.integer(number), number > 0), real_only=True)
    source = Premise((fact.left, fact.right), ("=",), fact.text, fact.origin)
    variant = replace(check.plain, reading=replace(check.plain.reading, opaque=()))
    if check.holds(claim):
        if not (check.plain.has_matrices or any(map(trees.is_capital, tree.walk(fact.right)))):
            yield check.decide(variant, claim, source, reason=f"it follows from `{fact.text}` by induction")
    elif check.fails(claim) and not _is_defined(link, vocabulary(steps) - vocabulary(step)):
        reason = f"it is not what `{fact.text}` gives in that many steps"
        tie = "the name of the sequence"
        yield Failure(
            check, variant, Form.RESULT, triage.stated(link), claim, lambda _: None, (source,), reason, tie
        )


def _is_defined(link: Link, names: frozenset[str]) -> bool:
    """Whether a formula relates a name that the recurrence lacks to others."""
    return any(
        trees.is_variable(each.left) and trees.stem(each.left).lstrip("\\") in names for each in link.facts
    )
