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
    if node.open + node.close == "⟨⟩" and set(node.separators) == {","}:
        return _angled(converter, node)
    if (
        node.separators == (":",)
        and node.open in ("", "(")
        and all(isinstance(item, tree.Number) for item in node.items)
    ):
        return arithmetic.divide(*map(converter.scalar, node.items))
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


def _angled(converter: Converter, node: tree.Group) -> sp.Expr:
    """The components of a vector, or the inner product of two vectors."""
    values = [converter.value(item) for item in node.items]
    if len(values) == 2 and all(value.is_Matrix and value.cols == 1 for value in values):
        converter.doubt(node)  # It need not be the dot product.
        return arithmetic.multiply([sp.Transpose(values[0]), values[1]])
    has_number = any(value.is_number for value in values)
    if any(value.is_Matrix for value in values) or (len(values) == 2 and not has_number):
        raise Meaningless
    return sp.ImmutableMatrix(values)


def _in_base(node: tree.Subscript) -> sp.Expr | None:
    """`1011_2` and `(0.101)_2`."""
    match node:
        case tree.Subscript(
            tree.Number(text) | tree.Group("(", ")", (tree.Number(text),)), tree.Number(base)
        ):
            whole, _, part = text.partition(".")
            if (
                (whole + part + base).isdigit()
                and int(max(whole + part)) < int(base) <= 16
                and len(text) < 999
            ):
                return sp.Rational(int(whole + part, max(int(base), 2)), int(base) ** len(part))
    return None


def subscript(converter: Converter, node: tree.Subscript) -> sp.Expr:
    r"""A name, or a bracket with a label: `\langle x \rangle_p`, `\|v\|_2`."""
    if (number := _in_base(node)) is not None:
        return number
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
    if list(map(len, rows)) == [1, 1] and _is_binomial(converter, node):
        return arithmetic.call(sp.binomial, rows[0][0], rows[1][0])
    return sp.ImmutableMatrix(rows)


def _is_binomial(converter: Converter, node: tree.Matrix) -> bool:
    """Beside a factorial, or under a sum, a column of two is a binomial coefficient."""
    nodes = converter.survey.nodes
    if converter.context.answer or any(
        isinstance(each, tree.Matrix) and len(each.rows[0]) > 1 for each in nodes
    ):
        return False
    counts = any(isinstance(each, tree.Postfix) and each.operator == "!" for each in nodes)
    sums = any(isinstance(each, tree.BigOperator) and each.name == "sum" for each in nodes)
    options = ("binomial", "vector") if counts or sums else ("vector", "binomial")
    return converter.choose("column", node, *options) == "binomial"
