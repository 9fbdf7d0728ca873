"""The kinds of answer, and the ways in which one kind can be seen as another."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

import sympy as sp

from stepcheck.notation.vocabulary import GREEK
from stepcheck.solving.conditions import (
    ALWAYS,
    AllOf,
    Comparison,
    Condition,
    all_of,
    alternatives,
    any_of,
    comparisons,
    sides,
    unknowns,
    with_sides,
)
from stepcheck.solving.solver import is_impossible
from stepcheck.symbolic.algebra import in_order, substituted, variables

MEMBER = sp.Dummy("x", real=True)
"""The variable in the condition of a `Region`."""
RATIO = "::"
"""The brackets of an `Ordered` that is a ratio of three terms or more."""


@dataclass(frozen=True)
class Value:
    """A number, an expression or a matrix."""

    expr: sp.Basic


@dataclass(frozen=True)
class Ordered:
    """`(1, 2)` or `[1, 2]`: a point, a vector or an interval, as the other answer suggests."""

    items: tuple[sp.Expr, ...]
    brackets: str = "()"
    labels: tuple[str, ...] = ()
    """The unknowns, if the entries are their values."""


@dataclass(frozen=True)
class Listing:
    """Roots or points, in any order and any number of times."""

    items: tuple[Value | Ordered, ...]


@dataclass(frozen=True)
class Region:
    """A set of real numbers."""

    condition: Condition


@dataclass(frozen=True)
class Statement:
    """An equation, an inequality, or several."""

    condition: Condition
    integers: frozenset[str] = frozenset()
    """The names that it declares to run over the integers, as a general solution does."""


Answer = Value | Ordered | Listing | Region | Statement
Solution = dict[sp.Symbol, sp.Expr]
A = TypeVar("A", bound=Answer)


def expressions(answer: Answer) -> list[sp.Basic]:
    match answer:
        case Value():
            return [answer.expr]
        case Ordered():
            return list(answer.items)
        case Listing():
            return [expr for item in answer.items for expr in expressions(item)]
    return sides(answer.condition)


def names(answer: Answer) -> set[sp.Symbol]:
    return set(variables(*expressions(answer))) - {MEMBER}


def stems(answer: Answer) -> set[str]:
    """The names without their subscripts, so that x_1 and x_2 are both about x."""
    return {x.name.partition("_")[0] for x in names(answer)}


def is_worded(x: sp.Symbol) -> bool:
    """Whether a quantity is named by a word, such as `area`."""
    return x.name.isalpha() and len(x.name) > 1 and x.name.lower().removeprefix("var") not in GREEK


def mapped(answer: A, change: Callable[[sp.Basic], sp.Basic]) -> A:
    """The answer with each of its expressions changed."""
    if isinstance(answer, Value):
        return replace(answer, expr=change(answer.expr))
    if isinstance(answer, Ordered):
        return replace(answer, items=tuple(map(change, answer.items)))
    if isinstance(answer, Listing):
        return replace(answer, items=tuple(mapped(item, change) for item in answer.items))
    assert isinstance(answer, Region | Statement)
    return replace(answer, condition=with_sides(answer.condition, change))


def kind(answer: Answer) -> str:
    match answer:
        case Value(expr) if expr.is_Matrix:
            return "a matrix"
        case Value(expr):
            return "an expression" if expr.free_symbols else "a number"
        case Ordered(_, brackets) if brackets == RATIO:
            return "a ratio"
        case Ordered():
            return "a point, vector or interval" if len(answer.items) == 2 else "a point or vector"
        case Listing():
            return "a list of values" if answer.items else "the empty set"
        case Region():
            return "a set of real numbers"
    return "an equation" if is_equation(answer.condition) else "an inequality"


def is_equation(condition: Condition) -> bool:
    return all(each.operator == "==" for each in comparisons(condition))


def interval(low: sp.Expr, high: sp.Expr, brackets: str, x: sp.Expr = MEMBER) -> Condition:
    bounds = [
        Comparison(x, ">=" if brackets[0] == "[" else ">", low),
        Comparison(x, "<=" if brackets[1] == "]" else "<", high),
    ]
    # An unevaluated -oo is a product, which must not be mistaken for a finite end.
    endless = (_infinity(low) == -sp.oo, _infinity(high) == sp.oo)
    return all_of(*(bound for bound, free in zip(bounds, endless, strict=True) if not free))


def _infinity(end: sp.Expr) -> sp.Expr | None:
    return end.doit() if end.has(sp.oo, -sp.oo) and not end.atoms(sp.Pow, sp.Function) else None


def as_set(answer: Answer, x: sp.Expr = MEMBER) -> Condition | None:
    """The condition that x belongs to the answer, if that can be a set of numbers."""
    match answer:
        case Region(condition):
            return condition if x == MEMBER else renamed(condition, {MEMBER: x})
        case Ordered((low, high), brackets):
            return interval(low, high, brackets, x)
        case Value(expr) if not expr.is_Matrix:
            return Comparison(x, "==", expr)
        case Listing(items) if all(isinstance(item, Value) and not item.expr.is_Matrix for item in items):
            return any_of(*(Comparison(x, "==", expr) for expr in expressions(answer)))
    return None


def at_point(axes: list[sp.Symbol], point: Ordered) -> Condition:
    return all_of(*(Comparison(x, "==", entry) for x, entry in zip(axes, point.items, strict=True)))


def renamed(condition: Condition, changes: dict[sp.Basic, sp.Basic]) -> Condition:
    return with_sides(condition, lambda side: substituted(side, changes))


def enumerated(parts: list[Condition]) -> Condition:
    """Conditions that are listed without a word between them."""
    if len(parts) < 2 or are_roots(parts):
        return any_of(*parts) if parts else ALWAYS
    if len(unknowns(*parts)) == 1 and not all(map(is_equation, parts)) and is_impossible(*parts):
        return any_of(*parts)
    return all_of(*parts)


def are_roots(parts: list[Condition]) -> bool:
    """Whether each gives a value to the same variable, or is an equation in the only one."""
    every = [each for part in parts for each in alternatives(part)]
    if not all(isinstance(each, Comparison) and each.operator == "==" for each in every):
        return False
    subjects = {each.lhs for each in every if isinstance(each, Comparison)}
    others = set(unknowns(*every)) - subjects
    plain = {x.name for x in others} <= {"n", "k", "m"} or not {x.name for x in others} & {"x", "y", "z"}
    return len(unknowns(*every)) == 1 or (len(subjects) == 1 and subjects.pop().is_Symbol and plain)


def solutions(statement: Statement) -> list[Solution] | None:
    """The values that a solved statement gives, as `x = 1 or x = 2` does. None if it is not solved."""
    found = [_solution(part) for part in alternatives(statement.condition)]
    solved = [each for each in found if each]
    if len(solved) < len(found) or any(each.keys() != solved[0].keys() for each in solved):
        return None
    return solved


def _solution(condition: Condition) -> Solution | None:
    found: Solution = {}
    for part in condition.parts if isinstance(condition, AllOf) else (condition,):
        if not isinstance(part, Comparison) or part.operator != "==":
            return None
        part = part if part.lhs.is_Symbol else part.mirrored
        if not part.lhs.is_Symbol or part.lhs in found:
            return None
        found[part.lhs] = part.rhs
    return None if found.keys() & set(variables(*found.values())) else found


def listed(found: Iterable[Solution]) -> Listing:
    """Solutions as values, or as points whose coordinates are in the order of their names."""

    def item(solution: Solution) -> Value | Ordered:
        values = tuple(solution[x] for x in in_order(solution))
        labels = tuple(x.name for x in in_order(solution))
        return Value(values[0]) if len(values) == 1 else Ordered(values, labels=labels)

    return Listing(tuple(map(item, found)))


def is_single(answer: Answer) -> bool:
    """Whether it is one value, named or not."""
    found = solutions(answer) if isinstance(answer, Statement) else None
    return isinstance(answer, Value) or bool(found and len(found) == 1 and len(found[0]) == 1)


def is_solved(statement: Statement) -> bool:
    """Whether each comparison has a variable alone on one side, and not on the other."""

    def isolates(each: Comparison) -> bool:
        return bool(each.lhs.is_Symbol and not each.rhs.has(each.lhs))

    return all(isolates(each) or isolates(each.mirrored) for each in comparisons(statement.condition))
