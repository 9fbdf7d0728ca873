"""The derivative, by a vector, of a function that the text has defined with matrices."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from stepcheck import notation
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims import rewriting
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.claims.stated.frame import leniently
from stepcheck.documents.context.model import Fact, Premise, Reliance
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.search import search
from stepcheck.fixes.written import written_afresh
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_TRANSPOSES = ("T", r"\mathrm{T}", r"\mathsf{T}")


def recognises(link: Link) -> bool:
    return link.relation == "=" and link.position is not Position.LATER and _definition(link) is not None


def _operand(left: Node) -> tuple[Node, Node | None] | None:
    """The function, and the variable if it is named."""
    match left:
        case tree.Derivative(body, (variable,), (tree.Number("1"),)):
            return body, variable
        case tree.Prefix(r"\nabla", body):
            return body, None
        case tree.Prefix(r"\nabla_", operand):
            variable, body = tree.children(operand)
            return body, variable
    return None


def _definition(link: Link) -> tuple[Fact, Node] | None:
    """The nearest for the function, and its one variable."""
    body, variable = _operand(link.left.node) or (None, None)
    named = (
        each
        for each in link.facts
        if isinstance(each.left, tree.Apply) and body in (each.left, each.left.head)
    )
    fact = next(named, None)
    if fact is None or not fact.near or fact.reliance > Reliance.SOLE or not _has_transpose(fact.right):
        return None
    assert isinstance(fact.left, tree.Apply)
    own, *more = fact.left.group.items
    return (fact, own) if not more and variable in (None, own) and trees.is_variable(own) else None


def _has_transpose(node: Node) -> bool:
    return any(
        (isinstance(part, tree.Postfix) and part.operator == "⊤")
        or (isinstance(part, tree.Power) and notation.canonical(part.exponent) in _TRANSPOSES)
        for part in tree.walk(node)
    )


@leniently
def examine(check: Check) -> Iterator[Finding]:
    link, found = check.link, _definition(check.link)
    assert found is not None
    fact, variable = found
    latex = (
        rf"\frac{{\partial}}{{\partial {notation.canonical(variable)}}} ({notation.canonical(fact.right)})"
    )
    left = written_afresh(notation.parse(latex, "latex"))
    inner = Check(replace(link, left=left, facts=(), rows=(), premises=()), check.settings)
    source = Premise((fact.left, fact.right), ("=",), fact.text, fact.origin)
    searched = search(inner)
    if searched.holding is not None:
        yield inner.decide(searched.holding, None, source, reason=f"it is the derivative of `{fact.text}`")
    elif not link.supposition and rewriting.upheld(inner, searched) is None:
        for variant in islice(rewriting.failing(inner, searched), thresholds.VARIANTS_TO_REPAIR):
            reason = f"it is not the derivative of `{fact.text}`"
            yield Failure(
                inner,
                variant,
                Form.REWRITING,
                triage.RESULT,
                sources=(source,),
                reason=reason,
                own_side="rhs",
            )
