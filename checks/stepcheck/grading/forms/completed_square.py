"""Completed square: a(x + b)^2 + c, with each variable only inside its own square."""

from __future__ import annotations

from collections.abc import Iterator

from stepcheck.grading.forms.evaluated import evaluated
from stepcheck.grading.forms.writing import Writing, terms, unsigned
from stepcheck.notation import tree
from stepcheck.notation.names import USUAL_VARIABLES
from stepcheck.notation.tree import Node
from stepcheck.symbolic.algebra import variables


def completed_square(node: Node, writing: Writing) -> Iterator[str]:
    every = variables(writing.value(node))
    for x in [each for each in every if each.name in USUAL_VARIABLES] or every:
        own = [term for term in terms(node) if writing.value(term).has(x)]
        if not writing.value(node).diff(x).has(x):
            continue
        factors = [
            each
            for term in own
            for side in writing.parts(term)
            for each in side
            if writing.value(each).has(x)
        ]
        square = unsigned(factors[0]) if len(factors) == 1 else None
        if not (isinstance(square, tree.Power) and unsigned(square.exponent) == tree.Number("2")):
            yield f"{x.name} should stand only inside one square"
        elif sum(writing.value(each).has(x) for each in terms(square.base)) > 1:
            yield f"{writing.source(square.base)} can be simplified"
    yield from writing.like_terms(node)
    for term in terms(node):
        if not writing.value(term).free_symbols:
            yield from evaluated(term, writing)
