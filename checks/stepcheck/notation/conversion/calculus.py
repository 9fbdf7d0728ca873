"""Integrals, evaluation brackets, sums, products and limits."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import takewhile
from typing import TYPE_CHECKING, Any

import sympy as sp

from stepcheck.nodes import Bracket, at_point
from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, conditions, differentials, products, symbols
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.conversion.survey import subscript_letters
from stepcheck.notation.names import USUAL_VARIABLES, free_names, is_name
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_COUNTERS = ("n", "N", "k", "m", "j", "i")
_SIDES = {"->": "+-", "↓": "+", "↑": "-"}


def with_limits(kind: Any, body: sp.Expr, *limits: Sequence[sp.Expr]) -> sp.Expr:
    """An Integral, a Sum or a Product. SymPy's own constructors work out part of the body."""
    value = sp.Expr.__new__(kind, body, *(sp.Tuple(*limit) for limit in limits))
    value.is_commutative = True
    return value


def _end(converter: Converter, node: Node, variable: Node) -> sp.Expr:
    """A limit of integration, which may be written `x = a`, or `0^+`."""
    match node:
        case tree.Chain((name, value), ("=",)):
            if name != variable:
                raise Meaningless("this limit is given for another variable")
            return _end(converter, value, variable)
        case tree.Postfix(value, "+" | "-"):
            return converter.scalar(value)
    return converter.scalar(node)


def integral(converter: Converter, node: tree.Integral) -> sp.Expr:
    if node.variable is None:
        raise Meaningless("this integral has no differential")
    if (stochastic := differentials.stochastic_integral(converter, node)) is not None:
        return stochastic
    if converter.shapes.is_matrix(node.variable) or (node.upper and not node.lower):
        raise Meaningless("this kind of integral is not understood")
    if node.lower and not node.upper:
        ends = _region(converter, node.lower)
    else:
        ends = [_end(converter, end, node.variable) for end in (node.lower, node.upper) if end]
    variable = symbols.variable(converter, node.variable, **({"real": True} if ends else {}))
    others = set(map(canonical, converter.survey.integration_variables)) - converter.bound.keys()
    names = free_names(node.body)
    if not ends and canonical(node.variable) not in names and names & others:
        converter.doubt(node, "the integrand may depend on the variable")  # as in the rule for parts
    with converter.binding({canonical(node.variable): variable}):
        return with_limits(sp.Integral, converter.scalar(node.body), (variable, *ends))


def _region(converter: Converter, region: Node) -> list[sp.Expr]:
    """The line, an interval, or else an unknown interval, over which an integral is at least linear."""
    match region:
        case tree.Name(r"\mathbb{R}"):
            return [-sp.oo, sp.oo]
        case tree.Power(tree.Name(r"\mathbb{R}")) if converter.shapes.as_scalars:
            return [-sp.oo, sp.oo]
        case tree.Group("[" | "(", _, (lower, upper), (",",)):
            return [converter.scalar(lower), converter.scalar(upper)]
    if not is_name(region) or free_names(region) & converter.bound.keys():
        raise Meaningless("an integral over a region is not understood")
    converter.doubt(region, "an integral over a region is not understood")
    return [sp.Symbol(rf"\{end}{{{canonical(region)}}}", real=True) for end in ("inf", "sup")]


def evaluated_variable(converter: Converter, node: tree.Evaluation) -> Node:
    """The one that a limit names, or that the step integrates over, or else the likeliest letter."""
    for end in (node.lower, node.upper):
        if isinstance(end, tree.Chain):
            return end.sides[0]
    present = {canonical(each): each for each in tree.walk(node.body) if is_name(each)}
    names = sorted((free_names(node.body) & present.keys()) - {"e"})
    known = [converter.context.variable, *map(canonical, converter.survey.variables)]
    same_ends = [
        canonical(each.variable)
        for each in converter.survey.of(tree.Integral)
        if each.variable and (each.lower, each.upper) == (node.lower, node.upper)
    ]
    around = {
        canonical(each.variable)
        for each in converter.survey.of(tree.Integral)
        if each.variable and any(part is node for part in tree.walk(each.body))
    }
    if set(names) - around:  # A bar inside an integral is left over from an inner one.
        names = [name for name in names if name not in around]
    options = [name for name in dict.fromkeys(same_ends) if name in names]
    options = options or [name for name in dict.fromkeys(known) if name in names]
    if not options:
        in_ends = free_names(node.lower) | free_names(node.upper or node.lower)
        usual = {name: at for at, name in enumerate(USUAL_VARIABLES)}
        options = sorted(names, key=lambda name: (name in in_ends, usual.get(name, len(usual))))
    if not options:
        return tree.Name("x")
    return present[converter.choose(f"variable:{canonical(node.body)}", node, *options[:4])]


def evaluation(converter: Converter, node: tree.Evaluation) -> sp.Expr:
    if isinstance(node.lower, tree.Group) and not node.upper and len(node.lower.items) > 1:
        return _at_several(converter, node.body, node.lower.items)
    name = evaluated_variable(converter, node)
    if node.upper and isinstance(node.body, tree.Group) and not _has_values_for_ends(converter, node):
        raise Meaningless
    ends = [_end(converter, end, name) for end in (node.lower, node.upper) if end]
    variable = symbols.variable(converter, name, real=True)
    with converter.binding({canonical(name): variable}):
        body = converter.scalar(node.body)
    is_concentration = body == variable and variable.name.isupper() and not converter.survey.variables
    is_held_fixed = (
        isinstance(node.body, tree.Derivative) and node.body.partial and isinstance(node.lower, tree.Name)
    )
    if is_concentration or (is_held_fixed and not node.upper) or not body.has(variable):
        converter.doubt(node, "it is not clear what is evaluated here")
    return Bracket(body, variable, *ends) if node.upper else sp.Subs(body, variable, ends[0])


def _at_several(converter: Converter, body: Node, items: Sequence[Node]) -> sp.Expr:
    """`F|_{x=1, y=2}`"""
    pairs = [item.sides for item in items if isinstance(item, tree.Chain) and item.relations == ("=",)]
    if len(pairs) < len(items):
        raise Meaningless("it is not clear what is evaluated here")
    point = [converter.scalar(value) for _, value in pairs]
    variables = {canonical(name): symbols.variable(converter, name, real=True) for name, _ in pairs}
    with converter.binding(variables):
        value = converter.scalar(body)
    if not value.has(*variables.values()):
        converter.doubt(body, "it is not clear what is evaluated here")
    return at_point(value, tuple(variables.values()), tuple(point))


def _has_values_for_ends(converter: Converter, node: tree.Evaluation) -> bool:
    r"""`(x_i)_{i=1}^n` is a sequence, and `(Ax)_i^2` the square of an entry."""
    assert isinstance(node.body, tree.Group)
    if isinstance(node.lower, tree.Chain):
        return node.body.open == "[" or canonical(node.lower.sides[0]) not in subscript_letters(node.body)
    return node.body.open == "[" or not free_names(node.lower) & {"i", "j", "k"}


def big_operator(converter: Converter, node: tree.BigOperator) -> sp.Expr:
    if node.name not in ("sum", "prod", "lim"):
        raise Meaningless
    body, rest = products.split_body(converter, node)
    value = _limit(converter, node, body) if node.name == "lim" else _series(converter, node, body)
    return products.times(converter, value, rest)


def _limit(converter: Converter, node: tree.BigOperator, body: Node) -> sp.Expr:
    approach = node.lower
    if (
        not isinstance(approach, tree.Chain)
        or len(approach.sides) != 2
        or approach.relations[0] not in _SIDES
    ):
        raise Meaningless("this limit does not say what tends to what")
    name, target = approach.sides
    target, side = _one_sided(target)
    point = converter.scalar(target)
    counts = point is sp.oo and canonical(name) in (*_COUNTERS, *converter.context.integers)
    variable = symbols.variable(converter, name, **{"integer" if counts else "real": True})
    with converter.binding({canonical(name): variable}):
        return sp.Limit(converter.scalar(body), variable, point, side or _SIDES[approach.relations[0]])


def _one_sided(target: Node) -> tuple[Node, str]:
    r"""The mark of `-1^+` and `\pi/2^-` is written on the last atom, but is about the whole."""
    marks = [
        each
        for each in tree.walk(target)
        if isinstance(each, tree.Postfix) and each.operator in "+-" and each.end == target.end
    ]
    if not marks:
        return target, ""
    return tree.replace(target, lambda each: marks[0].operand if each is marks[0] else None), marks[
        0
    ].operator


def _series(converter: Converter, node: tree.BigOperator, body: Node) -> sp.Expr:
    names, ends, filters = _range(converter, node)
    variables = {canonical(name): symbols.variable(converter, name, integer=True) for name in names}
    with converter.binding(variables):
        term = converter.scalar(body)
        if filters:
            neutral = sp.S.Zero if node.name == "sum" else sp.S.One
            wanted = sp.And(*(conditions.condition(converter, each) for each in filters))
            term = sp.Piecewise((term, wanted), (neutral, True), evaluate=False)
    _keep_in_range(converter, term, set(variables.values()), ends)
    kind = sp.Sum if node.name == "sum" else sp.Product
    return with_limits(kind, term, *((variable, *ends) for variable in reversed(variables.values())))


def _keep_in_range(converter: Converter, term: sp.Expr, indices: set[sp.Expr], ends: list[sp.Expr]) -> None:
    r"""The free i of `\sum_{j=1}^n \delta_{ij} a_j` is one of the values that j takes."""
    outer = set(converter.bound.values())
    if sp.Tuple(*ends).free_symbols & outer:
        return
    for delta in sp.ordered(term.atoms(sp.KroneckerDelta)):
        others = set(delta.args) - indices
        if len(others) == 1 and (free := others.pop()).is_Symbol and free not in outer:
            bounds = (sp.Ge(free, ends[0]), sp.Le(free, ends[1]))
            converter.conditions |= dict.fromkeys(each for each in bounds if each is not sp.true)


def _range(converter: Converter, node: tree.BigOperator) -> tuple[list[Node], list[sp.Expr], list[Node]]:
    """The indices, the ends that they share, and the further conditions on them."""
    items = (
        list(node.lower.items) if isinstance(node.lower, tree.Group) and not node.lower.open else [node.lower]
    )
    names = [item for item in takewhile(lambda item: item is not None and is_name(item), items) if item]
    first, *filters = items[len(names) :] or [None]
    wanted = [each for each in filters if each]
    match first, node.upper:
        case tree.Chain((name, lower), ("=",)), upper if upper:
            return [*names, name], [converter.scalar(lower), _end(converter, upper, name)], wanted
        case tree.Chain((name, tree.Number() as lower), (">=" | ">" as sign,)), None:
            return [*names, name], [_step(converter, lower, sign), sp.oo], wanted
        case tree.Chain((lower, name, upper), ("<=" | "<" as left, "<=" | "<" as right)), None if not names:
            return [name], [_step(converter, lower, left), _step(converter, upper, right, -1)], wanted
        case tree.Chain((name, _), ("!=",)), _:
            names, wanted = [*names, name], [first, *wanted]
        case None, _:
            names = names or [
                tree.Name(letter) for letter in subscript_letters(node.body) - converter.bound.keys()
            ]
            if node.lower is None and len(names) > 1:
                raise Meaningless
        case _:
            raise Meaningless("this range is not understood")
    return names, _unstated_range(converter, node, names), wanted


def _step(converter: Converter, end: Node, sign: str, direction: int = 1) -> sp.Expr:
    value = converter.scalar(end)
    return value if "=" in sign else arithmetic.evaluated(arithmetic.add([value, sp.Integer(direction)]))


def _unstated_range(converter: Converter, node: tree.BigOperator, names: list[Node]) -> list[sp.Expr]:
    r"""`\sum_i x_i` runs from 1 to an unknown end, which may be the n of the step."""
    if not names or not set(map(canonical, names)) <= subscript_letters(node.body):
        raise Meaningless("this has no range")
    converter.doubt(node, "this has no range")
    if node.upper:
        return [sp.S.One, converter.scalar(node.upper)]
    counts = [name for name in ("n", "N") if name in converter.survey.bare and tree.Name(name) not in names]
    end = converter.choose("range", node, *counts, "unknown")
    return [
        sp.S.One,
        sp.Symbol(r"\#", integer=True, positive=True)
        if end == "unknown"
        else converter.scalar(tree.Name(end)),
    ]
