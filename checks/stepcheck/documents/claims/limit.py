r"""A limit whose right side is no value: `0/0` and `\infty - \infty` name its form."""

from __future__ import annotations

from collections.abc import Iterator

from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.link import Link
from stepcheck.documents.structure.relations import EQUALS
from stepcheck.documents.variants.check import Check
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome, Verdict
from stepcheck.symbolic import trees

_ZERO, _ONE, _INFINITY = tree.Number("0"), tree.Number("1"), tree.Name(r"\infty")


def recognises(link: Link) -> bool:
    return (
        link.relation in EQUALS
        and not link.asserted
        and any(map(_is_form, (link.left.node, link.right.node)))
    )


def examine(check: Check) -> Iterator[Finding]:
    yield Outcome(Verdict.ASSUMED, "it names the form of a limit, not a value")


def _is_form(node: Node) -> bool:
    match _unsigned(node):
        case tree.Fraction(above, below) | tree.Product((above, below), ("/",)):
            return _unsigned(above) == _unsigned(below) and _unsigned(above) in (_ZERO, _INFINITY)
        case tree.Product((first, second)):
            return {_unsigned(first), _unsigned(second)} == {_ZERO, _INFINITY}
        case tree.Add(terms, (_, "-")):
            return terms == (_INFINITY, _INFINITY)
        case tree.Power(base, exponent):
            return (base, exponent) in ((_ONE, _INFINITY), (_INFINITY, _ZERO))
    return False


def _unsigned(node: Node) -> Node:
    node = trees.unwrapped(node)
    return node.terms[0] if isinstance(node, tree.Add) and not node.terms[1:] else node
