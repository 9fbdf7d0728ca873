"""Lowest terms: one fraction, with nothing left to cancel or to add up."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import gcd

import sympy as sp

from stepcheck.grading.forms.writing import (
    Writing,
    has_variables,
    is_ratio,
    is_sum,
    is_whole,
    mixed_fraction,
    terms,
)
from stepcheck.grading.rules import brief
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.solving.polynomials import factors


def lowest_terms(node: Node, writing: Writing) -> Iterator[str]:
    yield from writing.disguises(node)
    single = not any(each.is_Add and each.as_numer_denom()[1].free_symbols for each in writing.expected)
    denominators = [factor for term in terms(node) for factor in writing.parts(term)[1]]
    if single and is_sum(node) and any(map(has_variables, denominators)):
        yield "it is not a single fraction"
    if not is_sum(node) and _count(node, _minus_signs) > 1:
        yield f"the signs in {writing.source(node)} can be combined"
    yield from writing.like_terms(node)
    yield from surds(node, writing)
    for term in terms(node):
        yield from reduced(mixed_fraction(term) or term, writing)


def long_ratio(node: Node, writing: Writing) -> Iterator[str]:
    """A ratio of three terms or more has whole numbers with no common factor."""
    parts = tree.children(node)
    if not any(map(has_variables, parts)) and not all(map(is_whole, parts)):
        if all(writing.value(each).is_Rational for each in parts):
            yield f"{writing.source(node)} is not a ratio of whole numbers"
    elif (common := sp.gcd_list(list(map(writing.value, parts)))) != 1:
        yield f"{writing.source(node)} can be cancelled by {brief(common)}"


def surds(node: Node, writing: Writing) -> Iterator[str]:
    for part in tree.walk(node):
        if (
            isinstance(part, tree.Function)
            and part.name == "sqrt"
            and all(map(is_whole, tree.children(part)))
        ):
            if not writing.value(part).is_Pow:
                yield f"{writing.source(part)} can be simplified"


def reduced(term: Node, writing: Writing) -> Iterator[str]:
    (above, below), text = writing.parts(term), writing.source(term)
    sums = [base for base in writing.bases(term) if is_sum(base)]
    nested = any(writing.parts(inner)[1] for each in sums for inner in terms(each))
    if below and (nested or _count(term, _fraction_lines) > 1):
        yield f"{text} has a fraction inside a fraction" if nested else f"{text} is not a single fraction"
    plain = bool(below) or not has_variables(term)
    if plain and any(isinstance(f, tree.Number) and not is_whole(f) for f in (*above, *below)):
        yield f"{text} is not a fraction of whole numbers"
    if below:
        top, bottom = (sp.Mul(*map(writing.value, side)) for side in (above, below))
        if (common := _common_factor(top, bottom)) != 1:
            yield f"{text} can be cancelled by {brief(common)}"
        if (abs(bottom) == 1 or top == 0) and not is_ratio(term):
            yield f"{text} needs no denominator"
    yield from writing.uncollected(term)
    for each in sums:
        yield from writing.like_terms(each)


def _count(node: Node, own: Callable[[Node], int]) -> int:
    """Over a product or a fraction, leaving out its sums, powers and functions."""
    if isinstance(node, tree.Power | tree.Function) or is_sum(node):
        return 0
    return own(node) + sum(_count(child, own) for child in tree.children(node))


def _fraction_lines(node: Node) -> int:
    return node.operators.count("/") if isinstance(node, tree.Product) else isinstance(node, tree.Fraction)


def _minus_signs(node: Node) -> int:
    return isinstance(node, tree.Add) and node.signs == ("-",)


def _common_factor(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    (a, top), (b, bottom) = (each.as_content_primitive() for each in (top, bottom))
    return sp.Mul(gcd(a.p, b.p), *(set(factors(top)) & set(factors(bottom))))
