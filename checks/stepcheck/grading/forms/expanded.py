"""Expanded: no bracket is left to multiply out, and like terms are collected."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from stepcheck.grading.forms.writing import Writing, has_variables, is_sum, terms, unsigned
from stepcheck.grading.rules import brief
from stepcheck.grading.text.syntax import unbracketed
from stepcheck.notation.tree import Node


def expanded(node: Node, writing: Writing) -> Iterator[str]:
    yield from writing.disguises(node)
    if is_sum(node) and unsigned(node) is not unbracketed(node):
        yield f"{writing.source(node)} can be multiplied out"
    for term in terms(node):
        sums = [base for base in writing.bases(*writing.parts(term)[0]) if is_sum(base)]
        if any(has_variables(each) or not has_variables(node) for each in sums):
            yield f"{writing.source(term)} can be multiplied out"
        yield from writing.uncollected(term)
    yield from writing.like_terms(node)
    if all(each == _split_up(each) for each in writing.expected if each.has(sp.Function)):
        for call in sorted(writing.value(node).atoms(sp.Function), key=str):
            if call != _split_up(call) and not writing.is_given(call):
                yield f"{brief(call)} can be expanded"


def _split_up(expr: sp.Basic) -> sp.Basic:
    return expr.expand(trig=True, log=True, force=True, mul=False, multinomial=False, power_exp=False)
