"""Brackets, absolute values, norms, tuples and written-out matrices."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, functions, probability, symbols
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter


def is_tuple(node: Node) -> bool:
    return (
        isinstance(node, tree.Group)
        and node.open + node.close in ("()", "[]")
        and set(node.separators) == {","}
    )


def group(converter: Converter, node: tree.Group) -> sp.Expr:
    if is_tuple(node):
        return _tuple(converter, node)
    if len(node.items) != 1:
        raise Meaningless("a list or a set stands where one value is needed")
    pair = node.open + node.close
    if pair == "⟨⟩":
        return probability.average(converter, node)
    value = converter.value(node.items[0])
    match pair:
        case "()" | "[]" | "{}":
            return value
        case "||" | "‖‖":
            return _size(converter, value, pair)
        case "⌊⌋" | "⌈⌉":
            return arithmetic.call(sp.floor if pair == "⌊⌋" else sp.ceiling, value)
    raise Meaningless


def subscript(converter: Converter, node: tree.Subscript) -> sp.Expr:
    r"""A name, or a bracket with a label: `\langle x \rangle_p`, `\|v\|_2`."""
    if not isinstance(node.base, tree.Group) or len(node.base.items) != 1:
        return symbols.name(converter, node)
    averages = (
        each for each in converter.survey.nodes if isinstance(each, tree.Subscript) and _is_average(each.base)
    )
    if _is_average(node.base) and len({each.index for each in averages}) == 1:
        return probability.average(converter, node.base)
    if node.base.open == "‖" and node.index == tree.Number("2"):
        return group(converter, node.base)
    raise Meaningless


def _is_average(node: Node) -> bool:
    return isinstance(node, tree.Group) and node.open + node.close == "⟨⟩"


def _size(converter: Converter, value: sp.Expr, pair: str) -> sp.Expr:
    if value.is_Matrix and value.cols == 1:
        return arithmetic.power(arithmetic.multiply([sp.Transpose(value), value]), sp.S.Half)
    if pair == "‖‖" and (value.is_Matrix or not converter.shapes.as_scalars):
        raise Meaningless("this norm is not known")
    return (
        functions.of_matrix(converter, sp.Determinant, value)
        if value.is_Matrix
        else arithmetic.call(sp.Abs, value)
    )


def _tuple(converter: Converter, node: tree.Group) -> sp.Expr:
    """A column. `[a, b]` may as well be an interval, a commutator or a divided difference."""
    if tree.Dots() in node.items:
        raise Meaningless
    if not converter.context.answer and (node.open == "[" or len(node.items) == 2):
        if not any(node is root for root in converter.survey.roots) or node.open == "[":
            converter.doubt(node)
    return sp.ImmutableMatrix([converter.scalar(item) for item in node.items])


def matrix(converter: Converter, node: tree.Matrix) -> sp.Expr:
    if any(isinstance(entry, tree.Dots | tree.Text) for row in node.rows for entry in row):
        raise Meaningless("not every entry of this matrix is given")
    rows = [[converter.scalar(entry) for entry in row] for row in node.rows]
    return sp.ImmutableMatrix(rows)
