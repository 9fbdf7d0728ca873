"""Evaluated: no integral, derivative, limit, sum or arithmetic is left to do."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from stepcheck.grading.forms.writing import Writing, has_variables, is_sum, is_whole, mixed_fraction, unsigned
from stepcheck.grading.text.syntax import is_label, unbracketed
from stepcheck.notation import tree
from stepcheck.notation.tree import Node

_CALCULUS = (tree.Integral, tree.Derivative, tree.BigOperator, tree.Evaluation)
_IRRATIONAL = ("sqrt", "cbrt", "root", "exp", "ln", "log")


def evaluated(node: Node, writing: Writing) -> Iterator[str]:
    for part in tree.walk(node):
        primed = isinstance(part, tree.Postfix) and "'" in part.operator
        if (isinstance(part, _CALCULUS) or primed) and not is_label(part):
            yield f"{writing.source(part)} is not worked out"
        if isinstance(part, tree.Add) and any(map(_doubles_a_sign, part.signs, part.terms)):
            yield f"the signs in {writing.source(part)} can be combined"
    if writing.value(node).free_symbols and not any(each.free_symbols for each in writing.expected):
        yield f"{writing.source(node)} comes to a number"
    if not writing.value(node).is_Matrix:
        yield from _arithmetic(node, writing)
    elif not _is_scaled_matrix(node):
        yield "it is not written as one matrix"


def _doubles_a_sign(sign: str, term: Node) -> bool:
    return bool(sign) and unsigned(term) is not unbracketed(term)


def _is_scaled_matrix(node: Node) -> bool:
    """An inverse is usually written as 1/2 times a matrix."""
    match unsigned(node):
        case tree.Product((tree.Fraction(tree.Number("1"), tree.Number()), tree.Matrix())):
            return True
    return False


def _arithmetic(node: Node, writing: Writing) -> Iterator[str]:
    node = unsigned(node)
    if isinstance(node, tree.Number) or is_label(node) or mixed_fraction(node) or _is_scientific(node):
        return
    above, below = writing.parts(node)
    if isinstance(node, tree.Add):
        yield from writing.like_terms(node)
    elif above != [node]:
        yield from writing.uncollected(node)
        if _product_simplifies(node, writing):
            yield f"{writing.source(node)} can be worked out"
    elif not has_variables(node) and _simplifies(node, writing):
        yield f"{writing.source(node)} can be worked out"
    for part in tree.children(node) if above == [node] else (*above, *below):
        yield from _arithmetic(part, writing)


def _product_simplifies(node: Node, writing: Writing) -> bool:
    value, (above, below) = writing.value(node), writing.parts(node)
    if all(isinstance(factor, tree.Number) for factor in (*above, *below)):
        return bool(value.is_Integer) or not below or not all(map(is_whole, (*above, *below)))
    surds = [f for f in (*above, *below) if not has_variables(f) and not writing.value(f).is_Rational]
    tangled = any(map(is_sum, surds)) and (len(surds) > 1 or any(map(is_sum, below)))
    return bool(value.is_Rational) or (tangled and not writing.is_given(value))


def _simplifies(node: Node, writing: Writing) -> bool:
    """Whether a power or a function of numbers comes to something plainer, as sqrt(4) and sin(pi/4) do."""
    if isinstance(node, tree.Name) or (isinstance(node, tree.Postfix) and node.operator in ("%", "°")):
        return False
    value = writing.value(node)
    if isinstance(node, tree.Function) and node.name not in _IRRATIONAL:
        return not value.atoms(sp.Function) or not any(each.atoms(sp.Function) for each in writing.expected)
    if isinstance(node, tree.Power) and is_sum(node.base) and is_whole(node.exponent):
        return not writing.is_given(value)
    whole = len(writing.expected) == 1 and writing.expected[0].is_Rational
    return bool(whole or value.is_Rational or value in (sp.I, -sp.I) or isinstance(node, tree.Group))


def _is_scientific(node: Node) -> bool:
    match node:
        case tree.Product((tree.Number() as figure, tree.Power(tree.Number("10"), exponent)), ("*" | "×",)):
            return is_whole(unsigned(exponent)) and 1 <= figure.value < 10
    return False
