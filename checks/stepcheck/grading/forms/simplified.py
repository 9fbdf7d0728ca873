"""Simplified: arithmetic done, like terms collected, nothing to cancel, and no longer than it need be."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from stepcheck.grading.forms.evaluated import evaluated
from stepcheck.grading.forms.lowest_terms import reduced, surds
from stepcheck.grading.forms.writing import Writing, has_variables, is_sum, is_whole, mixed_fraction, terms
from stepcheck.grading.text.syntax import with_signs
from stepcheck.notation import tree
from stepcheck.notation.tree import Node


def simplified(node: Node, writing: Writing) -> Iterator[str]:
    yield from evaluated(node, writing)
    yield from writing.disguises(node)
    yield from surds(node, writing)
    rationalised = not any(_has_surd(writing.value(factor)) for factor in writing.model_denominators)
    for term in terms(node):
        above, below = writing.parts(term)
        if below:
            yield from reduced(mixed_fraction(term) or term, writing)
        if rationalised and any(_has_surd(writing.value(factor)) for factor in below):
            yield f"{writing.source(term)} has a root in its denominator"
        if is_sum(node) and not below and _is_scaled_sum(above) and writing.value(node).is_polynomial():
            yield f"{writing.source(term)} can be multiplied out and collected"
    for part in tree.walk(node):
        if isinstance(part, tree.Power) and part.exponent in (tree.Number("0"), tree.Number("1")):
            yield f"{writing.source(part)} needs no exponent"
        if isinstance(part, tree.Add) and part.terms[1:] and tree.Number("0") in part.terms:
            yield f"{writing.source(part)} adds nothing with its 0"
    if (
        len(writing.expected) == 1
        and isinstance(model := writing.expected[0], sp.Expr)
        and not model.is_Matrix
    ):
        forms = (model, *((sp.expand(model), sp.factor(model)) if sp.count_ops(model) < 30 else ()))
        if _length(writing.leaves.value(with_signs(node)[0])) > max(map(_length, forms)):
            yield "it can be written more shortly"


def _is_scaled_sum(factors: list[Node]) -> bool:
    sums = [each for each in factors if is_sum(each) and has_variables(each)]
    return len(sums) == 1 and all(each is sums[0] or is_whole(each) for each in factors)


def _has_surd(expr: sp.Basic) -> bool:
    return any(each.is_number and not each.exp.is_Integer for each in expr.atoms(sp.Pow))


def _length(expr: sp.Basic) -> int:
    """How often variables and functions occur. e^x is a power like any other."""
    parts = sp.preorder_traversal(expr)
    return sum(bool(part.is_Symbol or (part.is_Function and part.func is not sp.exp)) for part in parts)
