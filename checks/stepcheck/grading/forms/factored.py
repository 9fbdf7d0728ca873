"""Factored: a product whose factors cannot be split with fractions. A whole number is a product of primes."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from stepcheck.grading.forms.writing import Writing, has_variables, is_sum, is_whole, terms
from stepcheck.notation.tree import Node


def factored(node: Node, writing: Writing) -> Iterator[str]:
    if len(writing.expected) == 1 and writing.expected[0].is_Integer and abs(writing.expected[0]) > 1:
        composite = (
            base for base in writing.bases(node) if not (is_whole(base) and writing.value(base).is_prime)
        )
        yield from (f"{writing.source(base)} is not a prime" for base in composite)
        return
    yield from writing.disguises(node)
    for base in writing.bases(node):
        if is_sum(base) and has_variables(base) and not writing.value(base).is_Matrix:
            yield from _irreducible(base, writing)


def _irreducible(node: Node, writing: Writing) -> Iterator[str]:
    value, text = writing.value(node), writing.source(node)
    top, bottom = value.as_numer_denom()
    content, pieces = sp.factor_list(top)
    if sum(power for _, power in pieces) > 1 or _splits_further(value, writing):
        yield f"{text} can be factored further"
    if (
        abs(content) != 1
        and bottom == 1
        and not any(each.is_Mul and value in each.args for each in writing.expected)
    ):
        yield f"{text} has the common factor {abs(content)}"
    if any(
        is_sum(base) and has_variables(base) for base in writing.bases(*terms(node))
    ) and not writing.is_given(value):
        yield f"{text} is not yet simplified"
    yield from writing.like_terms(node)


def _splits_further(value: sp.Expr, writing: Writing) -> bool:
    """Whether the expected answer uses surds or i to split what cannot be split with fractions."""
    given = [
        f.as_base_exp()[0] for each in writing.expected for f in sp.Mul.make_args(each) if f.free_symbols
    ]
    if not any(f.has(sp.I) or any(power.is_number for power in f.atoms(sp.Pow)) for f in given):
        return False
    degrees = [sp.total_degree(f, *f.free_symbols) for f in (value, *given) if f.is_polynomial()]
    return bool(value.is_polynomial() and degrees[0] > max(degrees[1:], default=degrees[0]))
