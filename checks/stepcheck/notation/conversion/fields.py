"""Vector calculus: ∇ in its forms, derivatives by a vector, and vectors that are functions."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from stepcheck import nodes
from stepcheck.notation import tree
from stepcheck.notation.conversion import applications, symbols
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.conversion.survey import CURL, DIVERGENCE, GRADIENT
from stepcheck.notation.names import is_name
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_CURVILINEAR = {"r", "R", r"\rho", r"\theta", r"\phi", r"\varphi"}


def nabla(converter: Converter, node: tree.Prefix) -> sp.Expr:
    names = converter.survey.coordinates
    if any(canonical(name) in _CURVILINEAR or converter.shapes.is_matrix(name) for name in names):
        raise Meaningless("these coordinates are not Cartesian")
    variables = {canonical(name): symbols.variable(converter, name) for name in names}
    operand, moved = _at_its_variables(converter, node.operand)
    if not moved.keys() <= variables.keys():
        raise Meaningless
    point = [moved.get(name, converter.bound.get(name, variable)) for name, variable in variables.items()]
    with converter.binding(variables):
        value = converter.value(operand)
    return _operator(converter, node.operator, value, len(names))(value, variables.values(), point)


def _operator(converter: Converter, sign: str, value: sp.Expr, size: int) -> type[nodes.Operator]:
    if value.is_Matrix and (value.shape != (size, 1) or sign == GRADIENT):
        raise Meaningless("this field does not fit its coordinates")
    if sign in (DIVERGENCE, CURL):
        if not value.is_Matrix or (sign == CURL and size != 3):
            raise Meaningless("this needs a vector field")
        return nodes.Curl if sign == CURL else nodes.Divergence
    if sign == GRADIENT:
        return nodes.Gradient
    if not value.is_Matrix and converter.shapes.has_square_matrix:
        raise Meaningless("this may be a Laplacian or a Hessian")
    return nodes.VectorLaplacian if value.is_Matrix else nodes.Laplacian


def _at_its_variables(converter: Converter, operand: Node) -> tuple[Node, dict[str, sp.Expr]]:
    r"""In `\nabla f(1, 2)`, the gradient of `f(x, y)` is taken at the point."""
    if not isinstance(operand, tree.Apply):
        return operand, {}
    if len(applications.split(converter, operand)) > 1:
        raise Meaningless("it is not clear how far this ∇ reaches")
    items = operand.group.items
    own = converter.survey.arguments(canonical(operand.head)) or converter.survey.coordinates
    if len(own) != len(items):
        raise Meaningless("this point does not fit the coordinates")
    pairs = zip(own, items, strict=True)
    moved = {canonical(name): converter.scalar(item) for name, item in pairs if name != item}
    return replace(operand, group=replace(operand.group, items=tuple(own))), moved


def by_matrix(converter: Converter, body: Node, name: Node, *, is_gradient: bool = False) -> sp.Expr:
    r"""`\nabla_x f` and `\partial f / \partial x`. The second is a row in some books."""
    variable = converter.value(name) if is_name(name) else None
    if isinstance(variable, sp.Symbol) and converter.stated("matrices") == "scalars":
        return sp.Derivative(converter.scalar(body), variable, evaluate=False)
    if not isinstance(variable, sp.MatrixSymbol):
        raise Meaningless("this is not the name of a vector")
    value = converter.value(body)
    if value.is_Matrix and (value.cols != 1 or variable.cols != 1):
        raise Meaningless("this derivative has more than two dimensions")
    gradient = nodes.MatrixGradient(value, [variable])
    if is_gradient and not value.is_Matrix:
        return gradient
    options = ("numerator", "denominator") if value.is_Matrix else ("denominator", "numerator")
    return sp.Transpose(gradient) if converter.choose("layout", name, *options) == "numerator" else gradient


def matrix_at(function: sp.Expr, point: list[sp.Expr]) -> sp.Expr | None:
    r"""`\mathbf{r}(0)` or `\mathbf{r}'(0)`, given `\mathbf{r}` or `\mathbf{r}'`."""
    inner = function.operand if isinstance(function, nodes.MatrixRate) else function
    if not isinstance(inner, nodes.MatrixFunction) or len(point) != len(inner.variables):
        return None
    if not all(each.is_Symbol for each in inner.variables):
        return None
    return (
        function if tuple(point) == inner.variables else nodes.MatrixValue(function, inner.variables, point)
    )
