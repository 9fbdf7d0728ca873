"""A formula with a case of its own for one value of a parameter, where it is meant to be the limit.

A text is free to define it otherwise, so a case that one edit would make the limit is only a suspect.
"""

from __future__ import annotations

from collections.abc import Iterator

from stepcheck import notation
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.claims.stated.restating import Restated
from stepcheck.documents.context.model import Premise
from stepcheck.documents.link import Link
from stepcheck.documents.variants import conditions
from stepcheck.documents.variants.check import Check
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import forms


def recognises(link: Link) -> bool:
    return link.relation == "=" and link.is_naming and forms.limiting_case(link.right.node) is not None


def examine(check: Check) -> Iterator[Finding]:
    link, case = check.link, forms.limiting_case(check.link.right.node)
    assert case is not None
    tending = tree.Chain((case.parameter, case.value), ("->",))
    limit = tree.BigOperator("lim", tree.Group("(", ")", (case.general,)), tending, None)

    def special(node: Node) -> Node:
        edited = forms.limiting_case(node)
        return edited.special if edited else case.special

    inner = Restated(check, link, limit, special)
    variant = conditions.usual(inner, inner.plain)
    if variant.opaque or variant.abstract or inner.look(claim := inner.claim(variant)) is not False:
        return
    source = Premise((case.general,), (), notation.canonical(case.general))
    test = " = ".join(map(notation.canonical, (case.parameter, case.value)))
    reason = f"its case `{test}` is not the limit of the other"
    yield Failure(inner, variant, Form.RESULT, triage.stated(link), claim, inner.claim, (source,), reason)
