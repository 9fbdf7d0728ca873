"""A mean that is written as an integral: what multiplies the quantity must be a density."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.display import show
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.claims.stated.restating import in_time
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.symbolic import forms
from stepcheck.symbolic.expressions import is_modest, is_scalar, normal, vocabulary


def recognises(link: Link) -> bool:
    opening = link.relation == "=" and link.position is not Position.LATER
    return opening and forms.weight_of(link.left.node, link.right.node) is not None


def examine(check: Check) -> Iterator[Finding]:
    """A total below 1 may leave out a point mass at 0, so only a larger one fails."""
    link, weight = check.link, forms.weight_of(check.link.left.node, check.link.right.node)
    found = None if weight is None else check.beside([weight])
    if found is None or vocabulary(total := found[1][0]) or not (is_scalar(total) and is_modest(total)):
        return
    if check.look(Claim(total, Relation.EQ, sp.S.One)):
        return
    value = in_time(check, lambda: normal(total).doit().replace(_is_endless, lambda _: sp.oo))
    if value is None or not (
        value is sp.oo or (value.is_number and value.is_real and not value.has(sp.Integral))
    ):
        return
    # The figures of a density may be rounded.
    if check.fails(claim := Claim(value, Relation.LE, sp.Rational(21, 20))):
        amount = "no finite total" if value is sp.oo else f"the total {show(value).text}"
        reason = f"the weight under its integral has {amount}, so it is no density"
        variant = replace(check.plain, reading=replace(check.plain.reading, opaque=()))
        tie = "a mean weighs its values by a density"
        claim = replace(claim, rhs=sp.S.One)
        yield Failure(
            check, variant, Form.RESULT, triage.stated(link), claim, lambda _: None, (), reason, tie
        )


def _is_endless(part: sp.Basic) -> bool:
    """SymPy leaves the integral of infinity as it is."""
    return isinstance(part, sp.Integral) and part.function is sp.oo
