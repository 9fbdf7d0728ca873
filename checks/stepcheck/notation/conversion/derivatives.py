"""Derivatives by Leibniz, by primes and by dots, and the names that they show to be functions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, products, symbols
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.conversion.survey import is_dotted, underlying_name
from stepcheck.notation.names import is_name, letter_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_USUAL_CONSTANTS = ("a", "b", "c", "k", "C", "K")
_MAX_ORDER = 100


def derivative(converter: Converter, node: tree.Derivative) -> sp.Expr:
    if isinstance(node.body, tree.Text):
        raise Meaningless("this derivative is applied to nothing")
    if isinstance(node.body, tree.Evaluation):  # The bar after a derivative is about all of it.
        return converter.scalar(replace(node.body, body=replace(node, body=node.body.body)))
    body, rest = products.split_body(converter, node)
    if len(node.variables) == 1 and not is_name(node.variables[0]):
        return products.times(converter, _by_function(converter, node, body), rest)
    variables = [_variable(converter, name) for name in node.variables]
    orders = [_order(converter.scalar(order)) for order in node.orders]
    with converter.binding(dict(zip(map(canonical, node.variables), variables, strict=True))):
        value = sp.Derivative(converter.scalar(body), *zip(variables, orders, strict=True), evaluate=False)
    return products.times(converter, value, rest)


def _by_function(converter: Converter, node: tree.Derivative, body: Node) -> sp.Expr:
    r"""By the chain rule, the derivative by `\sigma^2` is that by σ over 2σ."""
    name = underlying_name(node.variables[0])
    if name is None or node.orders != (tree.Number("1"),):
        raise Meaningless("this variable is not a name")
    above, below = (
        replace(node, body=tree.Group("(", ")", (part,)), variables=(name,))
        for part in (body, node.variables[0])
    )
    return arithmetic.divide(derivative(converter, above), derivative(converter, below))


def evaluated_at(derivative: Node, group: Node) -> Node | None:
    r"""`\frac{df}{dx}(a)` and `\frac{\partial f}{\partial x}(x, y)` are no products."""
    if not (isinstance(derivative, tree.Derivative) and is_name(derivative.body)):
        return None
    if not (isinstance(group, tree.Group) and group.open == "(" and all(map(_is_atom, group.items))):
        return None
    if set(derivative.variables) <= set(group.items):
        return replace(derivative, body=tree.Apply(derivative.body, group))
    if len(group.items) > 1 or len(derivative.variables) > 1:
        raise Meaningless
    point = tree.Chain((derivative.variables[0], group.items[0]), ("=",))
    return tree.Evaluation(derivative, point, start=derivative.start, end=group.end)


def _is_atom(node: Node) -> bool:
    return is_name(node) or isinstance(node, tree.Number)


def _variable(converter: Converter, node: Node) -> sp.Expr:
    if converter.shapes.is_matrix(node):
        raise arithmetic.ShapeError("a derivative by a vector or a matrix is not understood")
    symbol = symbols.variable(converter, node)
    is_indexed = isinstance(node, tree.Subscript) and canonical(node.base) in converter.survey.indexed
    return converter.bound.get(canonical(node), symbols.plain(converter, node) if is_indexed else symbol)


def _order(order: sp.Expr) -> sp.Expr:
    order = arithmetic.evaluated(order)
    if order.is_number and not (order.is_Integer and 0 <= order <= _MAX_ORDER):
        raise Meaningless(f"the order of a derivative is a whole number up to {_MAX_ORDER}")
    return order


def dependent(converter: Converter, node: Node) -> sp.Expr | None:
    r"""`y` as y(x) in a step that has dy/dx, and `\dot{y}` as its derivative."""
    dependents, text = converter.survey.dependents, canonical(node)
    if not dependents:
        return None
    if undotted := _undotted(node):
        name, count = undotted
        return _derivative_of_name(converter, name, count)
    if text not in dependents:
        return None
    if (
        text in _USUAL_CONSTANTS
        and converter.choose(f"depends:{text}", node, "constant", "function") == "constant"
    ):
        return None
    label, indices = symbols.with_indices(converter, node)
    variables = [
        converter.bound.get(canonical(each), symbols.plain(converter, each)) for each in dependents[text]
    ]
    return sp.Function(label, real=True)(*indices, *sorted(variables, key=str))


def _undotted(node: Node) -> tuple[Node, int] | None:
    letter = letter_of(node)
    if not is_dotted(letter):
        return None
    accent, _, inside = letter.partition("{")
    plain = tree.replace(node, lambda each: tree.Name(inside[:-1]) if each == tree.Name(letter) else None)
    return plain, accent.count("d")


def _derivative_of_name(converter: Converter, node: Node, count: int) -> sp.Expr | None:
    variables = converter.survey.dependents.get(canonical(node), [])
    if len(variables) != 1:
        return None
    return sp.Derivative(converter.scalar(node), (_variable(converter, variables[0]), count), evaluate=False)


def primed(converter: Converter, node: tree.Postfix) -> sp.Expr:
    """A prime on a lone name is a label, unless the step differentiates something."""
    count, variable = len(node.operator), converter.survey.prime_variable
    if is_name(node):
        is_known = (
            canonical(node.operand) in converter.survey.dependents and canonical(node) not in converter.bound
        )
        value = _derivative_of_name(converter, node.operand, count) if is_known else None
        return symbols.name(converter, node) if value is None else value
    if variable is None:
        raise Meaningless
    symbol = _variable(converter, variable)
    with converter.binding({canonical(variable): symbol}):
        body = converter.scalar(node.operand)
    if not body.has(symbol):
        converter.doubt(node, "it is not clear what this is differentiated by")
    return sp.Derivative(body, (symbol, count), evaluate=False)


def order_of_head(converter: Converter, head: Node) -> tuple[Node, sp.Expr] | None:
    r"""The function and the order in `f''`, `\dot{p}` and `f^{(n)}`, before an argument."""
    match head:
        case tree.Postfix(function, mark) if mark[0] == "'":
            return function, sp.Integer(len(mark))
        case tree.Power(function, tree.Group("(", ")", (order,))) if is_name(head):
            is_usual = letter_of(function) in ("f", "g", "h", "y", "u", "v", "F", "M")
            options = ("derivative", "label") if is_usual else ("label", "derivative")
            if converter.choose(f"order:{canonical(function)}", head, *options) == "derivative":
                return function, _order(converter.scalar(order))
    undotted = _undotted(head) if is_name(head) else None
    return undotted and (undotted[0], sp.Integer(undotted[1]))


def at_point(function: Callable[[sp.Expr], sp.Expr], order: sp.Expr, point: sp.Expr) -> sp.Expr:
    if point.is_Symbol and not (order.has(point) or function(sp.S.Zero).has(point)):
        return sp.Derivative(function(point), (point, order), evaluate=False)
    taken = {each.name for each in sp.Tuple(point, order).atoms(sp.Symbol)}
    variable = sp.Symbol(next(name for name in ("xi", "xi_0", "xi_00") if name not in taken), real=True)
    return sp.Subs(sp.Derivative(function(variable), (variable, order), evaluate=False), variable, point)
