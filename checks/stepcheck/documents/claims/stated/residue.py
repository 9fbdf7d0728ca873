"""The residue of a function at a point."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled
from stepcheck.documents.claims.stated.restating import Restated, choosing, in_time, with_definitions
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.notation import tree
from stepcheck.notation.parts import Residue
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import is_modest, is_scalar, symbols_of
from stepcheck.theory import transforms


def recognises(link: Link) -> bool:
    return link.relation == "=" and notation.residue_of(link.left.node) is not None


def examine(check: Check) -> Iterator[Finding]:
    link, said = check.link, notation.residue_of(check.link.left.node)
    assert said is not None
    body, name = _function(link, said)
    posed = choosing(link, "constant:i", "constant")
    posed = replace(posed, context=replace(posed.context, complexes=frozenset()))
    inner = Restated(check, posed, tree.Matrix(((body,), (said.point,), (name,))))
    variant = with_definitions(inner, [notation.canonical(name).lstrip("\\")])
    if variant.opaque or variant.abstract or not is_scalar(variant.rhs) or not variant.lhs.is_Matrix:
        return
    function, point, variable = variant.lhs
    if not (variable.is_Symbol and function.has(variable) and is_modest(function)) or point.has(variable):
        return
    value = in_time(check, lambda: transforms.residue(function.doit(), variable, point.doit()))
    if value is None:
        return
    signs = tuple(sp.Gt(each, 0) for each in symbols_of(function, point) if each != variable)

    def build(result: Variant) -> Claim:
        return Claim(value, Relation.EQ, result.rhs, result.assumed or signs)

    if inner.holds(claim := build(variant)):
        yield inner.decide(variant, claim, reason="the residue was worked out")
    known = set(symbols_of(variant.rhs)) <= set(symbols_of(function, point)) - {variable}
    if known and not link.supposition and inner.fails(claim):
        reason, tie = "it is not the residue there", "a residue needs nothing but its function and its point"
        yield Failure(inner, variant, Form.RESULT, None, claim, build, (), reason, tie, sp.simplify(value))
    yield Unsettled(triage.RESULT)


def _function(link: Link, said: Residue) -> tuple[tree.Node, tree.Node]:
    """The function, applied to its variable even if it stands bare, and that variable."""
    for left in (fact.left for fact in link.facts):
        if isinstance(left, tree.Apply) and trees.has_parameters(left) and said.body in (left, left.head):
            return left, left.group.items[0]
    names = trees.variables(said.body)
    return said.body, said.variable or tree.Name(next((each for each in "zswx" if each in names), "z"))
