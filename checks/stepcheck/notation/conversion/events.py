"""Events, with their unions, intersections and complements, as conditions on random numbers."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.nodes import Event
from stepcheck.notation import tree
from stepcheck.notation.conversion import symbols
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.conversion.survey import Survey
from stepcheck.notation.names import is_name, letter_of, moment_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_COMPLEMENTS = ("c", "C", r"\mathrm{c}", r"\mathrm{C}", r"\complement")
_USUAL = re.compile(r"[A-HK-NRT]|\\mathrm\{\w\w+\}")
_JOINING = ("∩", "∪", "∖", "and", "or")


def complemented(node: Node) -> Node | None:
    r"""The A of `A^c`, `A'` and `\bar{A}`."""
    match node:
        case tree.Power(inner, tree.Name(mark)) if mark in _COMPLEMENTS:
            return inner
        case tree.Postfix(inner, "'") | tree.Prefix(r"\bar", inner):
            return inner
    letter = letter_of(node)
    if is_name(node) and letter.startswith(r"\bar{"):
        return tree.replace(node, lambda each: tree.Name(letter[5:-1]) if each == tree.Name(letter) else None)
    return None


def _leaves(node: Node) -> list[Node]:
    if inner := complemented(node):
        return _leaves(inner)
    is_joined = isinstance(node, tree.Operation | tree.Group) or (
        isinstance(node, tree.Product) and not any(node.operators) and len(node.factors) <= 3
    )
    return [leaf for child in tree.children(node) for leaf in _leaves(child)] if is_joined else [node]


def _may_be_event(survey: Survey, node: Node) -> bool:
    context = survey.context
    if isinstance(node, tree.Text) or symbols.is_among(node, context.events):
        return True
    is_other = letter_of(node) in context.declared | context.letters | context.functions
    is_usual = _USUAL.fullmatch(letter_of(node)) or letter_of(node) in (r"\Omega", r"\emptyset")
    return is_name(node) and bool(is_usual) and not is_other


def is_probability(survey: Survey, node: tree.Apply) -> bool:
    """A plain `P(A)` is one where A is stated to be an event, or the step joins or conditions events."""
    if node.head not in (tree.Name("P"), tree.Name(r"\mathbf{P}")) or "P" in survey.context.declared:
        return False

    def holds_events(use: tree.Apply) -> bool:
        return all(_may_be_event(survey, leaf) for leaf in _leaves(use.group))

    def is_sure(use: tree.Apply) -> bool:
        return (
            moment_of(use) is not None
            or bool(survey.context.events and use.group.items == (tree.Name(r"\Omega"),))
            or "|" in use.group.separators
            or any(
                complemented(item) or symbols.is_among(item, survey.context.events)
                for item in use.group.items
            )
        )

    uses = survey.applications.get(canonical(node.head), [])
    return holds_events(node) and any(holds_events(use) and is_sure(use) for use in uses)


def is_event(converter: Converter, node: Node) -> bool:
    return all(_may_be_event(converter.survey, leaf) for leaf in _leaves(node))


def event(converter: Converter, node: Node) -> sp.Basic:
    """Words, a partition and unstated events may be related in ways that the formula does not show."""
    indices: list[sp.Expr]
    if inner := complemented(node):
        return sp.Not(event(converter, inner))
    match node:
        case tree.Operation(operator, operands) if operator in (*_JOINING, "not"):
            first, *rest = (event(converter, each) for each in operands)
            if operator != "not" and not all(
                symbols.is_among(leaf, converter.context.events) for leaf in _leaves(node)
            ):
                converter.doubt(node, "these events may be disjoint or independent")
            if operator in ("∖", "not"):
                return sp.And(first, *map(sp.Not, rest)) if rest else sp.Not(first)
            return (sp.Or if operator in ("∪", "or") else sp.And)(first, *rest)
        case tree.Product(parts) | tree.Group(_, _, parts) if parts:
            if len(parts) > 1 and not all(
                symbols.is_among(leaf, converter.context.events) for leaf in _leaves(node)
            ):
                converter.doubt(node, "these events may be independent")
            return sp.And(*(event(converter, each) for each in parts))
        case tree.Name(r"\Omega" | r"\emptyset" as text) if text not in converter.context.events:
            return sp.true if text == r"\Omega" else sp.false
        case tree.Text(words):
            label, indices = words if words in "+-" else canonical(node), []
        case _ if is_name(node):
            label, indices = symbols.with_indices(converter, node)
        case _:
            raise Meaningless("this is not an event")
    if isinstance(node, tree.Subscript) or (label not in "+-" and not isinstance(node, tree.Name)):
        converter.doubt(node, "it is not known how this event bears on the others")
    if isinstance(node, tree.Name) and not symbols.is_among(node, converter.context.events):
        converter.guesses[f"{node.text} is an event"] = None
    converter.random.add(label)
    name = sp.IndexedBase(Event(label))[tuple(indices)] if indices else Event(label, real=True)
    return sp.Gt(name, 0, evaluate=False)
