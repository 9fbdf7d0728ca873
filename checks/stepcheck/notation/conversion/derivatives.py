"""Derivatives by Leibniz, by primes and by dots, and the names that they show to be functions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import sympy as sp

from stepcheck.nodes import MatrixFunction, MatrixRate, Process, Rate
from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, differentials, fields, products, rewriting, symbols
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.conversion.survey import is_dotted, underlying_name
from stepcheck.notation.names import USUAL_VARIABLES, free_names, is_name, letter_of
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
        if node.body.end >= node.end:
            return converter.scalar(replace(node.body, body=replace(node, body=node.body.body)))
    body, rest = products.split_body(converter, node)
    if node.orders == (tree.Number("1"),) and converter.shapes.is_matrix(node.variables[0]):
        return products.times(converter, fields.by_matrix(converter, body, node.variables[0]), rest)
    if len(node.variables) == 1 and not is_name(node.variables[0]):
        return products.times(converter, _by_function(converter, node, body), rest)
    variables = [_variable(converter, name) for name in node.variables]
    orders = [_order(converter.scalar(order)) for order in node.orders]
    with converter.binding(dict(zip(map(canonical, node.variables), variables, strict=True))):
        value = _derivative(converter, node, converter.value(body), list(zip(variables, orders, strict=True)))
    return products.times(converter, value, rest)


def _derivative(converter: Converter, node: Node, body: sp.Expr, by: list[tuple[sp.Expr, Any]]) -> sp.Expr:
    if body.has(Process) and not any(variable.has(Process) for variable, _ in by):
        converter.doubt(node, "a stochastic process has no derivative")
    if not (body.is_Matrix or body.has(MatrixFunction)):
        return sp.Derivative(body, *by, evaluate=False)
    if not all(sp.S(order).is_Integer and order > 0 for _, order in by):
        raise Meaningless
    variables = [variable for variable, order in by for _ in range(order)]
    return (MatrixRate if body.is_Matrix else Rate)(body, variables)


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


def evaluated_at(converter: Converter, derivative: Node, group: Node) -> Node | None:
    r"""`\frac{df}{dx}(a)` and `\frac{\partial f}{\partial x}(1, 2)` are no products."""
    if not (isinstance(derivative, tree.Derivative) and is_name(derivative.body)):
        return None
    if not (isinstance(group, tree.Group) and group.open == "(" and group.items):
        return None
    items = list(group.items)
    if all(map(is_name, items)) and set(derivative.variables) <= set(items):
        return replace(derivative, body=tree.Apply(derivative.body, group))
    if len(items) == 1 and not _is_point(converter, derivative, group):
        return None
    own = converter.survey.arguments(canonical(derivative.body))
    if len(own) != len(items) or not set(derivative.variables) <= set(own):
        own = list(derivative.variables)
        if len(items) > 1 or len(own) > 1:
            raise Meaningless
    else:
        derivative = replace(derivative, body=tree.Apply(derivative.body, replace(group, items=tuple(own))))
    return rewriting.at_point(replace(derivative, end=group.end), own, items)


def _is_point(converter: Converter, derivative: tree.Derivative, group: tree.Group) -> bool:
    r"""A sum is likelier a factor, as in `\frac{dy}{dx}(x + 1)`, unless the name is a usual function's."""
    item = group.items[0]
    if is_name(item) or isinstance(item, tree.Number):
        return True
    is_function = letter_of(derivative.body) in ("f", "g", "h", "F", *converter.context.functions)
    is_sum = isinstance(item, tree.Add) and len(item.terms) > 1
    is_likely = not is_sum and (is_function or not free_names(item))
    options = ("point", "factor") if is_likely else ("factor", "point")
    return converter.choose(f"point:{canonical(derivative)}", group, *options) == "point"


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


def dotted(converter: Converter, node: Node) -> sp.Expr | None:
    r"""`\dot{y}` as a derivative, where y is a function."""
    undotted = _undotted(node) if converter.survey.dependents else None
    return undotted and _derivative_of_name(converter, *undotted)


def dependent(converter: Converter, node: Node) -> sp.Expr | None:
    """`y` as y(x), in a step that has dy/dx or where that is stated."""
    variables = variables_of(converter, node)
    if not variables:
        return None
    label, indices = symbols.with_indices(converter, node)
    if symbols.is_random(converter, node):
        converter.random.add(label)
        return symbols.indexed(label, [*indices, *variables])
    return unknown_function(converter, node, label)(*indices, *variables)


def unknown_function(converter: Converter, node: Node, label: str) -> Any:
    is_complex = symbols.is_complex_name(converter, node)
    return sp.Function(label, **{"complex" if is_complex else "real": True})


def variables_of(converter: Converter, node: Node) -> list[sp.Expr]:
    """What a name depends on. One that is stated may depend on another such, as z on x and x on t."""
    dependents, text = converter.survey.dependents, canonical(node)
    if text not in dependents:
        return []
    stated = dict(converter.context.dependent)
    if text in _USUAL_CONSTANTS and text not in stated and text not in converter.context.functions:
        if converter.choose(f"depends:{text}", node, "constant", "function") == "constant":
            return []
    found = []
    for each in dependents[text]:
        name = canonical(each)
        is_inner = name in stated and name in dependents and not stated.keys() & set(stated[name])
        if name in converter.bound:
            found.append(converter.bound[name])
        elif is_inner or differentials.is_process(converter, each):
            found.append(converter.scalar(each))
        else:
            found.append(symbols.plain(converter, each))
    return found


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
    return _derivative(converter, node, converter.value(node), [(_variable(converter, variables[0]), count)])


def primed(converter: Converter, node: tree.Postfix) -> sp.Expr:
    """A prime on a lone name is a label, unless the step differentiates something."""
    count, variable = len(node.operator), converter.survey.prime_variable
    if node.operand == variable and converter.survey.primed_groups:
        return sp.Integer(count == 1)  # Beside `(x^2)'`, the variable's own prime is its derivative.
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
        body = converter.value(node.operand)
    if body == symbol and canonical(variable) not in USUAL_VARIABLES:
        raise Meaningless("this may be a constant")
    if body.free_symbols and not body.has(symbol):
        raise Meaningless("it is not clear what this is differentiated by")
    return _derivative(converter, node, body, [(symbol, count)])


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
