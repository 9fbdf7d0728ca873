"""Relations and their combinations, as assumptions, events and the conditions of cases."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.notation import tree
from stepcheck.notation.conversion.arithmetic import Meaningless, add, call, negate
from stepcheck.notation.parts import split_modulus
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_RELATIONS = {"=": sp.Eq, "!=": sp.Ne, "<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge}
_CONNECTIVES = {"and": sp.And, "or": sp.Or, "not": sp.Not, "=>": sp.Implies, "<=>": sp.Equivalent}
_OF_EVENTS = {"∩": sp.And, "∪": sp.Or}


def is_condition(node: Node) -> bool:
    match node:
        case tree.Operation(operator):
            return operator in _CONNECTIVES
        case tree.Group("(" | "", _, items, separators) if set(separators) <= {","}:
            return all(map(is_condition, items))
    return isinstance(node, tree.Chain)


def condition(converter: Converter, node: Node) -> sp.Basic:
    match node:
        case tree.Chain(sides, relations):
            links = zip(pairwise(sides), relations, strict=True)
            return _all([_link(converter, left, relation, right) for (left, right), relation in links])
        case tree.Operation(operator, operands) if operator in _CONNECTIVES | _OF_EVENTS:
            return (_CONNECTIVES | _OF_EVENTS)[operator](*(condition(converter, each) for each in operands))
        case tree.Group("(" | "[" | "{" | "", _, items, separators) if items and set(separators) <= {","}:
            return _all([condition(converter, item) for item in items])
        case tree.Product((subject, tree.Text() | tree.Name() as word), ("",)) if parity := _parity(word):
            return sp.Eq(
                call(sp.Mod, converter.scalar(subject), sp.Integer(2)), int(parity == "odd"), evaluate=False
            )
    raise Meaningless("this is not a condition")


def _parity(word: tree.Text | tree.Name) -> str | None:
    text = (
        word.words if isinstance(word, tree.Text) else word.text.removeprefix(r"\mathrm{").removesuffix("}")
    )
    text = text.removeprefix("is ").rstrip(".,")
    return text if text in ("even", "odd") else None


def _all(conditions: list[sp.Basic]) -> sp.Basic:
    return conditions[0] if len(conditions) == 1 else sp.And(*conditions)


def _link(converter: Converter, left: Node, relation: str, right: Node) -> sp.Basic:
    if relation in ("∈", "∉"):
        inside = _member(converter, converter.scalar(left), right)
        return inside if relation == "∈" else sp.Not(inside)
    remainder, modulus = split_modulus(right)
    if relation in ("≡", "≢") and modulus:
        gap = add([converter.scalar(left), negate(converter.scalar(remainder))])
        kind = sp.Eq if relation == "≡" else sp.Ne
        return kind(call(sp.Mod, gap, converter.scalar(modulus)), 0, evaluate=False)
    if relation not in _RELATIONS:
        raise Meaningless(f"the relation {relation} is not a condition that can be checked")
    if isinstance(right, tree.Group) and not right.open:
        raise Meaningless("a list stands where one value is needed")
    value = converter.value if relation in ("=", "!=") else converter.scalar
    return _RELATIONS[relation](value(left), value(right), evaluate=False)


def _member(converter: Converter, value: sp.Expr, group: Node) -> sp.Basic:
    is_whole = sp.Eq(call(sp.Mod, value, sp.S.One), 0, evaluate=False)
    match group:
        case tree.Group("(" | "[" | "]" as opener, closer, (lower, upper), ("," | ";",)):
            low, high = converter.scalar(lower), converter.scalar(upper)
            above = (sp.Ge if opener == "[" else sp.Gt)(value, low, evaluate=False)
            below = (sp.Le if closer == "]" else sp.Lt)(value, high, evaluate=False)
            return sp.And(*(bound for bound, end in ((above, -low), (below, high)) if end is not sp.oo))
        case tree.Group("{", "}", items, separators) if set(separators) <= {","} and tree.Dots() not in items:
            return sp.Or(*(sp.Eq(value, converter.scalar(item), evaluate=False) for item in items))
        case tree.Operation("∪" | "∩" | "∖" as operator, operands):
            first, *rest = (_member(converter, value, operand) for operand in operands)
            return (
                sp.And(first, *map(sp.Not, rest)) if operator == "∖" else _OF_EVENTS[operator](first, *rest)
            )
        case tree.Name(r"\mathbb{R}"):
            return sp.true
        case tree.Name(r"\mathbb{Z}"):
            return is_whole
        case tree.Name(r"\mathbb{N}"):
            return sp.And(is_whole, sp.Ge(value, 0, evaluate=False))
    raise Meaningless("this set is not known")


def cases(converter: Converter, node: tree.Cases) -> sp.Expr:
    """The first case that applies gives the value, and "otherwise" comes last wherever it is written."""
    pairs = sorted(zip(node.values, node.conditions, strict=True), key=lambda pair: pair[1] is None)
    pieces = [
        (converter.scalar(value), condition(converter, when) if when else sp.true) for value, when in pairs
    ]
    return sp.Piecewise(*pieces, evaluate=False)
