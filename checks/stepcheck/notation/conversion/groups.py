"""Brackets, absolute values, norms, tuples and written-out matrices."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, functions, probability, symbols
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.names import free_names, is_name
from stepcheck.notation.printing import canonical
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
    if tree.Dots() in node.items:
        raise Meaningless
    values = [converter.value(item) for item in node.items]
    if len(values) == 2 and all(value.is_Matrix and value.cols == 1 for value in values):
        is_written_out = any(
            is_tuple(each) or isinstance(each, tree.Matrix) for each in converter.survey.nodes
        )
        if is_written_out or converter.context.complexes or not converter.context.vectors:
            converter.doubt(node)  # It need not be the dot product.
        return arithmetic.multiply([sp.Transpose(values[0]), values[1]])
    if any(value.is_Matrix for value in values) or (
        len(values) == 2 and not _has_components(converter, node)
    ):
        raise Meaningless
    return sp.ImmutableMatrix(values)


def _has_components(converter: Converter, node: tree.Group) -> bool:
    r"""`\langle f, g \rangle` is an inner product, unless it has a number or stands beside a vector."""
    return converter.context.answer or not all(map(free_names, node.items)) or _is_beside_vector(converter)


def _is_beside_vector(converter: Converter) -> bool:
    names = (each for each in converter.survey.nodes if is_name(each))
    return bool(converter.survey.nablas) or any(map(converter.shapes.is_matrix, names))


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
    averages = (each for each in converter.survey.of(tree.Subscript) if _is_average(each.base))
    if _is_average(node.base) and len({each.index for each in averages}) == 1:
        return probability.average(converter, node.base)
    if node.base.open == "‖" and node.index == tree.Number("2"):
        return group(converter, node.base)
    if node.base.open == "‖":
        return _norm(converter.value(node.base.items[0]), canonical(node.index))
    raise Meaningless


def _norm(value: sp.Expr, kind: str) -> sp.Expr:
    """Frobenius's norm, and the sum and the largest of the entries of a vector of known length."""
    if value.is_Matrix and kind in ("F", r"\mathrm{F}"):
        return arithmetic.power(sp.Trace(sp.MatMul(sp.Transpose(value), value)), sp.S.Half)
    if kind not in ("1", r"\infty") or not (
        value.is_Matrix and value.cols == 1 and sp.S(value.rows).is_Integer
    ):
        raise Meaningless("this norm is not known")
    sizes = [arithmetic.call(sp.Abs, MatrixElement(value, at, 0)) for at in range(value.rows)]
    return arithmetic.add(sizes) if kind == "1" else arithmetic.call(sp.Max, *sizes)


def _is_average(node: Node) -> bool:
    return isinstance(node, tree.Group) and node.open + node.close == "⟨⟩"


def _size(converter: Converter, value: sp.Expr, pair: str) -> sp.Expr:
    if value.is_Matrix and value.cols == 1:
        if symbols.is_complex(value):
            raise Meaningless("the length of a complex vector is not understood")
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
        is_worked_with = _is_beside_vector(converter) or any(map(is_tuple, converter.survey.roots))
        if node.open == "[" or not (is_worked_with or any(node is root for root in converter.survey.roots)):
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
