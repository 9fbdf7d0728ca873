"""A numbered row of a list of equations, against the general row further down.

The first rows may differ from the general one on purpose, so one wrong subscript is only a suspect.
"""

from __future__ import annotations

from collections.abc import Iterator

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.claims.stated.restating import premise_of
from stepcheck.documents.context.implied.model import GeneralRow
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.repairs import Repair
from stepcheck.fixes.edits import Edit, Slip
from stepcheck.fixes.search import Which
from stepcheck.fixes.sites import EditSite, SideText
from stepcheck.fixes.splicing import reparsed
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import forms, trees

_FIRST_NUMBERS = range(5)
_WHICH: tuple[Which, Which] = ("lhs", "rhs")


def recognises(link: Link) -> bool:
    return premise_of(link, GeneralRow) is not None


def examine(check: Check) -> Iterator[Finding]:
    link, general = check.link, premise_of(check.link, GeneralRow)
    assert general is not None
    printed = link.left.node, link.right.node
    instances = {
        n: [forms.at_index(each, general.index, n) for each in general.members] for n in _FIRST_NUMBERS
    }
    differing = {
        n: [(at, *pair) for at in (0, 1) for pair in trees.differences(printed[at], sides[at])]
        for n, sides in instances.items()
    }
    nearest = [n for n, pairs in differing.items() if len(pairs) <= 1]
    if len(nearest) != 1 or not differing[number := nearest[0]]:
        return
    [(at, old, new)] = differing[number]
    found = check.beside([instances[number][at]]) if _is_renumbered(old, new) else None
    if found is None:
        return
    variant, claim = found[0], Claim(found[1][0], Relation.EQ, found[0].sides[at])
    reason = f"it is not `{general.text}` at {notation.canonical(general.index)} = {number}"
    failure = Failure(check, variant, Form.RESULT, triage.EQUATION, claim, lambda _: None, (general,), reason)
    side, spelt = (link.left, link.right)[at], notation.canonical(new)
    text, site = SideText(side, link.dialect), EditSite(old)
    edit = Edit(Slip.NAME, text.put(site, spelt), f"write `{spelt}` for {text.quoted(old)}", site)
    if check.fails(claim) and (node := reparsed(side, edit.text, link.dialect)) is not None:
        failure.offer(Repair(_WHICH[at], edit, node, variant))
        yield failure


def _is_renumbered(old: Node, new: Node) -> bool:
    subscripted = isinstance(old, tree.Subscript) and isinstance(new, tree.Subscript)
    return subscripted and tree.children(old)[0] == tree.children(new)[0]
