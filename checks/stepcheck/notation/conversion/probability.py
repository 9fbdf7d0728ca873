"""E, Var, Cov and Pr, and which names inside them are random."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING

import sympy as sp

from stepcheck import nodes
from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, conditions, events
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.conversion.survey import Survey, stem
from stepcheck.notation.names import CONSTANTS, bound_names, free_names, is_name, letter_of, moment_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_OPERATORS = {"E": nodes.E, "Var": nodes.Var, "Cov": nodes.Cov, "Pr": nodes.Pr}


def is_moment(converter: Converter, node: tree.Apply) -> bool:
    """A plain E or V may also be an energy, a volume or a factor."""
    context, letter = converter.context, letter_of(node.head)
    if moment_of(node) is None:
        return events.is_probability(converter.survey, node)
    if letter not in ("E", "V"):
        return True
    if letter in context.letters | context.functions | context.declared or (
        context.answer and not context.random
    ):
        return False
    is_plain = letter in converter.survey.bare or "," in node.group.separators
    options = ("plain", "special") if is_plain else ("special", "plain")
    is_sure = node.group.open != "(" or "|" in node.group.separators
    return is_sure or converter.choose(f"special:{letter}", node, *options) == "special"


def moment(converter: Converter, node: tree.Apply) -> sp.Expr:
    kind = moment_of(node) or "Pr"
    operands, given = _operands_and_given(node.group)
    heads = {stem(each.head) for each in converter.survey.of(tree.Apply) if moment_of(each) == kind}
    if len({head.index if isinstance(head, tree.Subscript) else None for head in heads}) > 1:
        raise Meaningless("these are taken under different distributions")
    if any(isinstance(head, tree.Subscript) and "t" in free_names(head.index) for head in heads):
        converter.doubt(node, "what is known at this time is not stated")
    with _randomness(converter, node):
        known = [_given(converter, each, is_probability=kind == "Pr") for each in given]
        if kind == "Pr":
            values = [sp.And(*(_event(converter, each) for each in operands))]
            if len(operands) > 1 and not converter.context.events and events.is_event(converter, node.group):
                converter.doubt(node, "these events may be independent")
        else:
            values = [converter.scalar(each) for each in operands]
    if len(values) != _OPERATORS[kind].arity:
        raise Meaningless(f"{kind} does not take {len(values)} arguments")
    value = _OPERATORS[kind](*values, given=known)
    return (
        arithmetic.power(value, converter.scalar(node.head.exponent))
        if isinstance(node.head, tree.Power)
        else value
    )


def _event(converter: Converter, node: Node) -> sp.Basic:
    return (events.event if events.is_event(converter, node) else conditions.condition)(converter, node)


def _given(converter: Converter, node: Node, *, is_probability: bool) -> sp.Basic:
    """A name after the bar is a random variable, unless it is stated to be an event or this is a Pr."""
    is_stated = bool(free_names(node) & converter.context.events)
    if conditions.is_condition(node) or ((is_probability or is_stated) and events.is_event(converter, node)):
        return _event(converter, node)
    return converter.scalar(node)


def average(converter: Converter, node: tree.Group) -> sp.Expr:
    r"""`\langle X \rangle`, but not `\langle a | H | b \rangle`."""
    if any(isinstance(each, tree.Group) and each.open == "|" for each in tree.children(node.items[0])[1:-1]):
        raise Meaningless
    with _randomness(converter, node):
        return nodes.E(converter.scalar(node.items[0]))


def _operands_and_given(group: tree.Group) -> tuple[Sequence[Node], Sequence[Node]]:
    if not set(group.separators) <= {",", "|"} or group.separators.count("|") > 1 or not group.items:
        raise Meaningless
    cut = group.separators.index("|") + 1 if "|" in group.separators else len(group.items)
    return group.items[:cut], group.items[cut:]


@contextmanager
def _randomness(converter: Converter, node: Node) -> Iterator[None]:
    outer, converter.random_here = converter.random_here, _random_names(converter, node)
    try:
        yield
    finally:
        converter.random_here = outer


def _inside(node: Node) -> tree.Group | None:
    if isinstance(node, tree.Apply) and moment_of(node):
        return node.group
    return node if isinstance(node, tree.Group) and node.open == "⟨" else None


def _values(node: Node, *, into_moments: bool = True) -> set[str]:
    """The names that stand for values here. A subscripted one goes by its base, if that is indexed."""
    if inside := _inside(node):
        return set().union(*map(_values, inside.items)) if into_moments else set()
    if is_name(node):
        return {canonical(node)} - CONSTANTS
    if (
        isinstance(node, tree.Power)
        and node.base == tree.Name("e")
        and not isinstance(node.exponent, tree.Number)
    ):
        return _values(node.exponent, into_moments=into_moments)
    if isinstance(node, tree.Apply) and letter_of(node.head) in ("f", "g", "h"):
        return _values(node.group, into_moments=into_moments)
    if isinstance(node, tree.BigOperator):
        parts = [node.body, *([node.upper] if node.upper else [])]
    else:
        parts = list(tree.children(node))
    found = set().union(*(_values(part, into_moments=into_moments) for part in parts))
    return found - set(map(canonical, bound_names(node)))


def _random_names(converter: Converter, node: Node) -> frozenset[str]:
    """A name is random if it is some moment's whole operand, or a capital that is never outside one.

    Beside a name that is stated to be random, only the usual X, Y and Z are guessed.
    """
    said, names = converter.context.random | converter.survey.processes, _values(node)
    if any(name in said or name.partition("_")[0] in said for name in names):
        usual = {name for name in names if name.partition("_")[0] in ("X", "Y", "Z")}
        return frozenset(usual - converter.context.constants)
    guesses = _guesses(converter.survey)
    options = [key for key, names in guesses.items() if key == "likely" or names != guesses["likely"]]
    return frozenset(guesses[converter.choose("random", node, *options)])


@lru_cache(maxsize=16)
def _guesses(survey: Survey) -> dict[str, set[str]]:
    context = survey.context
    moments = [inside for each in survey.nodes if (inside := _inside(each))]
    within = set().union(*map(_values, (item for inside in moments for item in inside.items)))
    within -= context.constants | (survey.indices - context.integers)
    plain = context.letters | context.integers
    outside = set().union(*(_values(root, into_moments=False) for root in survey.roots))
    own = set().union(*(_values(root, into_moments=False) for root in survey.roots[:2]))
    alone = {name for inside in moments for item in inside.items for name in _subject(item)} & within

    def completed(found: set[str]) -> set[str]:
        """No moment is left with nothing random in it, unless all its names are stated constants."""
        for inside in moments:
            names = _values(inside.items[0]) & within if inside.items else set()
            if not names & (found | context.random):
                names = (names - plain) or names
                found = found | ((names - outside) or names)
        # The mean of a random sample is random.
        families = {name.partition("_")[0] for name in found | context.random if "_" in name}
        return found | {rf"\bar{{{name}}}" for name in families} & within - own

    likely = completed(alone | {name for name in within - outside - plain if _is_capital(name)})
    fewest = completed({name for name in alone if _is_capital(name) or name not in outside})
    return {"likely": likely, "fewest": fewest, "all": within - outside - plain | likely}


def _subject(item: Node) -> set[str]:
    """The X of `X`, `X^2`, `X(t)` and `X = x`."""
    match item:
        case tree.Chain(sides):
            return _subject(sides[len(sides) // 2 if len(sides) > 2 else 0])
        case tree.Power(base, tree.Number()):
            return _subject(base)
        case tree.Apply(head) if _is_capital(canonical(head)) and not moment_of(item):
            return {canonical(head)}
    return {canonical(item)} if is_name(item) else set()


def _is_capital(name: str) -> bool:
    return bool(re.match(r"(\\[a-z]+\{|\\Delta )*[A-Z]", name))
