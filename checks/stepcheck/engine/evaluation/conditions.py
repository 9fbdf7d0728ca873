"""Conditions and piecewise expressions."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import sympy as sp
from flint import acb, fmpq
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from stepcheck.engine.evaluation.compiler import Evaluator, build, constant, evaluator
from stepcheck.engine.evaluation.matrix_values import Matrix, as_matrix
from stepcheck.engine.evaluation.point import Point
from stepcheck.engine.evaluation.values import (
    Failure,
    Infinity,
    NoValue,
    Unsupported,
    Unsure,
    Value,
    is_zero,
    order,
    whole,
)

SIGNS = {"==": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
"""The signs of `left - right` under which each relation is true."""


def relates(left: Value, operator: str, right: Value) -> bool:
    if isinstance(left, Matrix) or isinstance(right, Matrix):
        if operator == "!=":
            return not relates(left, "==", right)
        pairs = entry_pairs(left, right)
        return pairs is not None and settle((partial(relates, a, operator, b) for a, b in pairs), False)
    if operator in ("==", "!=") and acb in (type(left), type(right)):
        gap = left - right
        if not isinstance(gap, Infinity) and gap.contains(0) and not is_zero(gap):
            raise Unsure
        return is_zero(gap) == (operator == "==")
    return order(left, right) in SIGNS[operator]


def entry_pairs(left: Value, right: Value) -> list[tuple[Value, Value]] | None:
    """Corresponding entries, or None for different shapes. A number stands against every entry."""
    a, b = as_matrix(left), as_matrix(right)
    if not isinstance(right, Matrix):
        return [(entry, right) for entry in a.entries]
    if not isinstance(left, Matrix):
        return [(left, entry) for entry in b.entries]
    return list(zip(a.entries, b.entries, strict=True)) if a.shape == b.shape else None


def settle(parts: Iterable[Callable[[], bool]], decisive: bool) -> bool:
    """`any` (decisive=True) or `all`, where one decisive part outweighs parts without a value."""
    failure: Failure | None = None
    for part in parts:
        try:
            if part() is decisive:
                return decisive
        except Failure as error:
            failure = failure if isinstance(failure, Unsure) else error
    if failure is not None:
        raise failure
    return not decisive


@build.register(BooleanAtom)
def _truth(expr: Any) -> Evaluator:
    return constant(bool(expr))


@build.register(sp.Rel)
def _relation(expr: Any) -> Evaluator:
    left, right, operator = evaluator(expr.lhs), evaluator(expr.rhs), expr.rel_op

    def relation(point: Point) -> bool:
        try:
            return relates(left(point), operator, right(point))
        except Unsure:
            # Balls never show that two numbers are equal, though algebra may.
            if point.ties is not None and point.ties(expr.lhs - expr.rhs, point):
                return 0 in SIGNS[operator]
            raise

    return relation


@build.register(BooleanFunction)
@build.register(sp.And)
@build.register(sp.Or)
def _connective(expr: Any) -> Evaluator:
    if isinstance(expr, sp.Not):
        inner = evaluator(expr.args[0])
        return lambda point: not inner(point)
    if not isinstance(expr, sp.And | sp.Or):
        return evaluator(expr.to_nnf(simplify=False))
    parts, decisive = [evaluator(arg) for arg in expr.args], isinstance(expr, sp.Or)
    return lambda point: settle((partial(part, point) for part in parts), decisive)


@build.register(sp.Contains)
@build.register(sp.AppliedPredicate)
def _membership(expr: Any) -> Evaluator:
    plain = plain_condition(expr)
    if plain != expr:
        return evaluator(plain)
    if not is_integrality(expr):
        raise Unsupported(f"the condition {expr}")
    argument = evaluator(expr.arguments[0])

    def is_integer(point: Point) -> bool:
        value = argument(point)
        try:
            return bool(fmpq(whole(value)) == value)
        except NoValue:
            return False

    return is_integer


def is_integrality(condition: sp.Basic) -> bool:
    return isinstance(condition, sp.AppliedPredicate) and condition.function == sp.Q.integer


def plain_condition(condition: sp.Basic) -> sp.Basic:
    """Write set membership and SymPy's predicates with relations and `Q.integer`, where possible."""
    return condition.replace(lambda node: isinstance(node, sp.Contains | sp.AppliedPredicate), _plain)


def _plain(node: Any) -> sp.Basic:
    if isinstance(node, sp.Contains):
        x, where = node.args
        whole_sets = {sp.S.Integers: sp.true, sp.S.Naturals: x >= 1, sp.S.Naturals0: x >= 0}
        if where in whole_sets:
            return sp.And(sp.Q.integer(x), whole_sets[where])
        if where in (sp.S.Reals, sp.S.Complexes):
            return sp.true
        return where.as_relational(x) if hasattr(where, "as_relational") else node
    x = node.arguments[0]
    meanings: dict[Any, Callable[[], sp.Basic]] = {
        sp.Q.positive: lambda: x > 0,
        sp.Q.negative: lambda: x < 0,
        sp.Q.nonnegative: lambda: x >= 0,
        sp.Q.nonpositive: lambda: x <= 0,
        sp.Q.nonzero: lambda: sp.Ne(x, 0),
        sp.Q.zero: lambda: sp.Eq(x, 0),
        sp.Q.real: lambda: sp.true,
        sp.Q.even: lambda: sp.And(sp.Q.integer(x), sp.Q.integer(x / 2)),
        sp.Q.odd: lambda: sp.And(sp.Q.integer(x), sp.Q.integer((x + 1) / 2)),
    }
    return meanings[node.function]() if node.function in meanings else node


@build.register(sp.Piecewise)
def _piecewise(expr: Any) -> Evaluator:
    pieces = [(evaluator(condition), evaluator(value)) for value, condition in expr.args]

    def choose(point: Point) -> Value:
        for applies, value in pieces:
            if applies(point):
                return value(point)
        raise NoValue

    return choose
