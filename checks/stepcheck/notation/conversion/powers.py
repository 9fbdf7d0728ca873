"""Superscripts and marks: powers, transposes, labels, factorials, percentages and degrees."""

from __future__ import annotations

from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.notation import tree
from stepcheck.notation.conversion import (
    applications,
    arithmetic,
    conventions,
    derivatives,
    groups,
    products,
    symbols,
)
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.names import free_names, is_name, moment_of
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter


def power(converter: Converter, node: tree.Power) -> sp.Expr:
    base, exponent = node.base, node.exponent
    if len(applications.split(converter, node)) > 1:
        return products.product(converter, node)
    if converter.shapes.is_transpose(node):
        return transpose(converter, base)
    if is_name(node) and _is_label(converter, node):
        return symbols.name(converter, node)
    if _may_be_inside(converter, base) and converter.choose("power", node, "outside", "inside") == "inside":
        assert isinstance(base, tree.Function)
        return converter.value(replace(base, arguments=(replace(node, base=base.arguments[0]),)))
    if parts := _combinations(converter, node):
        return arithmetic.call(sp.binomial, *map(converter.scalar, parts))
    if inside := _inside_expectation(converter, node):
        return converter.value(inside)
    value = converter.value(base)
    if value.is_Matrix and value.cols == 1 != value.rows and exponent == tree.Number("2"):
        return arithmetic.multiply([sp.Transpose(value), value])
    return conventions.power(converter, node, value, converter.value(exponent))


def _is_label(converter: Converter, node: tree.Power) -> bool:
    """`x^{(k)}` is mostly the k-th x, though `x^{(n-1)}` is as often a power."""
    if not isinstance(node.exponent, tree.Group) or len(node.exponent.items) > 1:
        return True
    is_power = converter.context.answer or node.base == tree.Name(r"\pi")
    labels = [each for each in converter.survey.of(tree.Power) if is_name(each)]
    all_sums = all(
        isinstance(each.exponent, tree.Group) and isinstance(each.exponent.items[0], tree.Add)
        for each in labels
    )
    return (
        converter.choose(
            "raised", node, *(("power", "label") if is_power or all_sums else ("label", "power"))
        )
        == "label"
    )


def _combinations(converter: Converter, node: tree.Power) -> tuple[Node, Node] | None:
    """`C_n^k` and `C^n_k` both choose k of n. Unless there is a factorial, C is first a constant."""
    match node:
        case tree.Power(tree.Subscript(tree.Name("C"), lower), upper) if "C" not in converter.context.letters:
            sizes = [_as_count(lower), _as_count(upper)]
        case _:
            return None
    if sizes[0] == sizes[1] or max(sizes) < 3 or converter.context.answer:
        return None
    counts = any(each.operator == "!" for each in converter.survey.of(tree.Postfix))
    is_likely = counts or (
        isinstance(lower, tree.Number) and isinstance(upper, tree.Number) and min(sizes) > 2
    )
    if (
        converter.choose("special:C", node, *(("special", "plain") if is_likely else ("plain", "special")))
        == "plain"
    ):
        return None
    return (lower, upper) if sizes[0] > sizes[1] else (upper, lower)


def _as_count(node: Node) -> float:
    """A number, or for letters the more the likelier that they count all the things."""
    if isinstance(node, tree.Number):
        return float(node.value) if node.value < 10**6 else inf
    return inf if free_names(node) & {"n", "N"} else 0


def _may_be_inside(converter: Converter, base: Node) -> bool:
    r"""Authors write `\ln(1+x)^2` for both the square of the logarithm and the logarithm of the square."""
    if converter.context.answer or not isinstance(base, tree.Function) or base.bare or base.power:
        return False
    return (
        base.name not in ("sqrt", "root", "binomial", "det")
        and len(base.arguments) == 1
        and not is_name(base.arguments[0])
    )


def _inside_expectation(converter: Converter, node: tree.Power) -> Node | None:
    r"""`E(X - \mu)^2` is a variance in most books, though `E(X)^2` and `E[X - \mu]^2` are squares."""
    match node.base:
        case tree.Apply(_, tree.Group("(", ")", (tree.Add(),)) as group) as mean if moment_of(mean) == "E":
            if converter.choose("power", node, "inside", "outside") == "inside":
                return replace(mean, group=replace(group, items=(replace(node, base=group),)))
    return None


def transpose(converter: Converter, node: Node) -> sp.Expr:
    if groups.is_tuple(node):
        return converter.value(node)
    value = converter.value(node)
    if not value.is_Matrix and not converter.shapes.as_scalars:
        raise Meaningless("this is the transpose of something that is not a matrix")
    return sp.Transpose(value) if value.is_Matrix else value


def postfix(converter: Converter, node: tree.Postfix) -> sp.Expr:
    if len(applications.split(converter, node)) > 1:
        return products.product(converter, node)
    if converter.shapes.is_transpose(node):
        return transpose(converter, node.operand)
    if node.operator[0] == "'":
        return derivatives.primed(converter, node)
    if is_name(node):
        return symbols.name(converter, node)
    match node.operator:
        case "!" | "!!":
            function = sp.factorial if node.operator == "!" else sp.factorial2
            return arithmetic.call(function, converter.scalar(node.operand))
        case "%":
            return _percentage(converter, node)
        case "°":
            return conventions.degrees(converter, node)
        case "+" if isinstance(node.operand, tree.Group) and isinstance(
            next(iter(node.operand.items), None), tree.Add
        ):
            return arithmetic.call(sp.Max, converter.scalar(node.operand), sp.S.Zero)
        case "*":
            return symbols.conjugate(converter, node.operand)
    raise Meaningless


def _percentage(converter: Converter, node: tree.Postfix) -> sp.Expr:
    r"""In `100 \cdot \frac{1}{4} = 25\%`, the sign is only a label."""
    value = converter.scalar(node.operand)
    rows = converter.survey.of(tree.Product)
    may_be_label = not converter.context.answer and any(tree.Number("100") in each.factors for each in rows)
    if may_be_label and converter.choose("percent", node, "hundredths", "label") == "label":
        return value
    return arithmetic.divide(value, sp.Integer(100))
