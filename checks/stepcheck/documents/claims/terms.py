"""Terms with dots that follow no pattern, though after one edit they do, and then equal the left side."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from stepcheck.claims import Claim, Relation
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.link import Link
from stepcheck.documents.variants import conditions
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.fixes.edits import Edit, Slip
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import vocabulary

_FEWEST = 4
"""Terms, the dots among them. Fewer would show no pattern, whatever the edit."""
_LARGEST = 80
"""Each edit of a longer step costs a slow search for a pattern."""


def recognises(link: Link) -> bool:
    return (
        link.relation == "="
        and not link.is_naming
        and link.size <= _LARGEST
        and len(_rows(link.right.node)) == 1
    )


def _rows(node: Node) -> list[Node]:
    kinds = tree.by_kind(node)
    rows = (*kinds.get(tree.Add, ()), *kinds.get(tree.Product, ())) if tree.Dots in kinds else ()
    return [
        each for each in rows if tree.Dots() in tree.children(each) and len(tree.children(each)) >= _FEWEST
    ]


def _is_unread(side: frozenset[str]) -> bool:
    return any(name.startswith("{") for name in side)


def examine(check: Check) -> Iterator[Finding]:
    link, plain = check.link, check.plain
    if len(plain.opaque) != 1 or _is_unread(plain.names[0]) or not _is_unread(plain.names[1]):
        return
    if not trees.free_stems(link.left.node) <= trees.letters(link.right.node):
        return

    def build(variant: Variant) -> Claim | None:
        if _is_unread(vocabulary(variant.rhs)):
            return None
        return check.claim(conditions.lenient(check, conditions.usual(check, variant)))

    variant = replace(plain, reading=replace(plain.reading, opaque=()))
    reason, tie = (
        "a term does not follow the pattern",
        "one small edit makes the terms those of the left side",
    )
    failure = Failure(check, variant, Form.RESULT, build=build, reason=reason, tie=tie)
    repair = failure.repair(_is_in_the_row)
    found = None if repair is None else check.beside([_printed(repair.node), _printed(link.right.node)])
    if found is not None:
        failure.claim = Claim(found[1][0], Relation.EQ, found[1][1], real_only=True)
        yield from [failure] if check.fails(failure.claim) else ()


def _is_in_the_row(step: Failure, edit: Edit) -> bool:
    [row] = _rows(step.link.right.node)
    inside = row.start <= edit.site.node.start and edit.site.node.end <= row.end
    return inside and edit.kind <= Slip.NUMBER and not edit.unlikely


def _printed(node: Node) -> Node:
    """The terms that are written out, with a 1 for the dots."""
    return tree.replace(node, lambda each: tree.Number("1") if isinstance(each, tree.Dots) else None)
