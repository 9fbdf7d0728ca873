"""A derivative by one of many variables, as of a sum over k by `z_j`. It is tried with three of them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.claims.stated.restating import Restated, choosing, in_time, with_definitions
from stepcheck.documents.context.model import SENTENCE
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import is_modest, is_scalar, name_of_head, symbols_of

_SIZE = 3


def recognises(link: Link) -> bool:
    match link.left.node:
        case tree.Derivative(body, (tree.Subscript(tree.Name(), tree.Name(index)),), (tree.Number("1"),)):
            parts = (
                part for node in (body, *(fact.right for fact in link.facts)) for part in tree.walk(node)
            )
            summed = any(isinstance(part, tree.BigOperator) for part in parts)
            return link.relation == "=" and index in trees.INDICES and summed
    return False


def examine(check: Check) -> Iterator[Finding]:
    link, left = check.link, check.link.left.node
    assert isinstance(left, tree.Derivative)
    pair = tree.Matrix(((left.body,), left.variables))
    families = {
        name[:-1] for name in trees.mentions(pair) | trees.mentions(link.right.node) if name.endswith("_")
    }
    context = replace(link.context, indexed=link.context.indexed | families, dependent=())
    inner = Restated(check, choosing(replace(link, context=context), "call", "product"), pair)
    variant = with_definitions(inner, shared=True)
    claim = None if variant.opaque else in_time(inner, lambda: _claim(variant))
    if claim is None:
        return
    if inner.holds(claim):
        yield inner.decide(variant, claim)
    # Other families may be constrained, as labels that sum to 1 are, and a sentence may pick one case.
    alone = len({name_of_head(each) for each in sp.Tuple(*variant.sides).atoms(sp.Indexed)}) == 1
    one_case = link.words.find((Cue.IF, Cue.CASE), *SENTENCE) or any(
        trees.mentions(each.node) & trees.INDICES for each in link.stated
    )
    every_case = len(claim.lhs) == _SIZE or variant.rhs.has(sp.KroneckerDelta)
    if alone and every_case and not (one_case and len(claim.lhs) > _SIZE) and inner.fails(claim):
        reason = f"it is not the derivative when there are {_SIZE} variables"
        failure = Failure(inner, variant, Form.RESULT, triage.stated(link), claim, _claim, (), reason)
        if failure.repair() is not None:
            failure.tie = "one small edit mends it"
            yield failure


def _claim(variant: Variant) -> Claim | None:
    """With an entry for each value of the free indices."""
    if not isinstance(variant.lhs, sp.MatrixBase) or not is_scalar(variant.rhs):
        return None
    whole = sp.Tuple(*variant.lhs, variant.rhs)
    ranges = [limit for each in whole.atoms(sp.Sum, sp.Product) for limit in each.limits]
    if not (whole[1].is_Indexed and is_modest(whole) and all(a == 1 and b.is_Symbol for _, a, b in ranges)):
        return None
    sizes = {upper: sp.Integer(_SIZE) for _, _, upper in ranges}
    subscripts = {index for each in whole.atoms(sp.Indexed) for index in each.indices}
    indices = [each for each in symbols_of(*whole) if each in subscripts]
    if len(sizes) != 1 or not 0 < len(indices) <= 2 or not all(each.is_Symbol for each in subscripts):
        return None
    rows = []
    for values in product(range(1, _SIZE + 1), repeat=len(indices)):
        case = whole.subs({**sizes, **dict(zip(indices, values, strict=True))}).doit()
        body, variable, stated = case.xreplace(
            {e: sp.Symbol(str(e), real=True) for e in case.atoms(sp.Indexed)}
        )
        if not body.has(variable):
            return None
        rows.append((body.diff(variable), stated))
    lhs, rhs = (sp.ImmutableMatrix(side) for side in zip(*rows, strict=True))
    return Claim(lhs, Relation.EQ, rhs, real_only=True, instance=f"{_SIZE} variables")
