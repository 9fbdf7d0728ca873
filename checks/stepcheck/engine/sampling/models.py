"""Concrete stand-ins for unknown functions and for matrices with a stated structure.

A function becomes a smooth formula whose coefficients are further variables, so that it can be
differentiated exactly, fitted to assumptions, shrunk and shown.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.engine.algebra.derivatives import differentiated
from stepcheck.nodes import Moment
from stepcheck.subexpressions import parts_of

COEFFICIENT = "\N{MIDDLE DOT}"
"""Marks the name of a model's coefficient, which a counterexample does not list by itself."""


def function_models(everything: sp.Basic, conditions: Sequence[sp.Basic]) -> dict[tuple[Any, int], sp.Lambda]:
    """A model for each undefined function and number of arguments."""
    endless = [
        node
        for node in parts_of(everything, sp.Integral, sp.Sum)
        if any(end.is_infinite for limits in node.limits for end in limits[1:])
    ]
    models = {}
    for call in sorted(parts_of(everything, AppliedUndef), key=str):
        positive = call.is_nonnegative or any(_says_positive(each, call.func) for each in conditions)
        decays = any(node.has(call.func) for node in endless)
        models[call.func, len(call.args)] = _model(call.func.__name__, len(call.args), bool(positive), decays)
    return models


def _says_positive(condition: sp.Basic, function: Any) -> bool:
    if not isinstance(condition, sp.Gt | sp.Ge | sp.Lt | sp.Le):
        return False
    return bool(condition.gts.func == function and condition.lts == 0)


@cache
def _model(name: str, arity: int, positive: bool, decays: bool) -> sp.Lambda:
    xs = [sp.Dummy("xyzw"[i] if arity <= 4 else f"x{i + 1}", real=True) for i in range(arity)]
    mixed = sp.Add(*(x / (i + 2) for i, x in enumerate(xs)))
    if positive:
        shapes = [sp.S.One, *((x + 1) ** 2 for x in xs), sp.exp(mixed), 2 + sp.sin(mixed)]
    else:
        products = [a * b for a, b in combinations(xs, 2)]
        shapes = [sp.S.One, *xs, *(x**2 for x in xs), *products, xs[0] ** 3, sp.exp(mixed), sp.sin(mixed)]
    kind = {"positive": True} if positive else {"real": True}
    body = sp.Add(*(sp.Symbol(f"{name}{COEFFICIENT}{arity}.{i}", **kind) * s for i, s in enumerate(shapes)))
    return sp.Lambda(tuple(xs), body * sp.exp(-sp.Add(*(x**2 for x in xs)) / 4) if decays else body)


def matrix_models(conditions: Sequence[sp.Basic]) -> tuple[list[sp.Eq], list[sp.Basic]]:
    """Equations that give matrices the structure assumed of them, and the remaining conditions."""
    structures: dict[sp.Basic, sp.Basic] = {}
    rest = []
    for condition in conditions:
        kind, matrix = getattr(condition, "function", None), None
        if isinstance(condition, sp.AppliedPredicate):
            matrix = condition.arguments[0]
        elif isinstance(condition, sp.Eq) and condition.lhs.is_Matrix and condition.lhs == condition.rhs.T:
            kind, matrix = sp.Q.symmetric, min(condition.args, key=lambda side: side.is_Transpose)
        elif isinstance(condition, sp.Eq) and condition.lhs.is_Matrix:
            kind, matrix = _structure_in(condition)
        if not isinstance(matrix, sp.MatrixSymbol):
            rest.append(condition)
            continue
        free = sp.MatrixSymbol(f"{matrix.name}{COEFFICIENT}", *matrix.shape)
        if kind == sp.Q.positive_definite:
            structures[matrix] = free * free.T + sp.Identity(matrix.rows)
        elif kind == sp.Q.symmetric:
            structures.setdefault(matrix, free + free.T)
        elif kind in _STRUCTURES and matrix not in structures:
            structures[matrix] = _STRUCTURES[kind](free)
        elif kind not in (sp.Q.invertible, sp.Q.square):
            rest.append(condition)
    return [sp.Eq(matrix, value, evaluate=False) for matrix, value in structures.items()], rest


def _structure_in(equation: sp.Eq) -> tuple[str | None, sp.Basic | None]:
    """`A.T = -A` and `A**2 = A`, for which SymPy has no predicates."""
    for matrix in parts_of(equation, sp.MatrixSymbol):
        if set(equation.args) == {sp.Transpose(matrix), -matrix}:
            return "skew", matrix
        if matrix.is_square and set(equation.args) == {sp.MatPow(matrix, 2), matrix}:
            return "idempotent", matrix
    return None, None


def _orthogonal(free: sp.MatrixSymbol) -> sp.Expr:
    """Cayley's rotation, and then a reflection at half of the points."""
    one, skew = sp.Identity(free.rows), free - free.T
    normal = sp.MatrixSymbol(f"{free.name}normal", free.rows, 1)
    flip = sp.Piecewise((2, sp.Symbol(f"{free.name}flip", real=True) > 0), (0, True))
    return (
        (one - skew) * sp.Inverse(one + skew) * (one - flip / sp.Trace(normal.T * normal) * normal * normal.T)
    )


def _idempotent(free: sp.MatrixSymbol) -> sp.Expr:
    """A projection of rank one or of one less than its size, which is seldom symmetric."""
    left, right = (sp.MatrixSymbol(f"{free.name}{side}", free.rows, 1) for side in ("left", "right"))
    line, choice = left * right.T / sp.Trace(right.T * left), sp.Symbol(f"{free.name}rank", real=True)
    rest = sp.Piecewise((1, choice > 0), (0, True))
    return rest * sp.Identity(free.rows) + (1 - 2 * rest) * line


def _diagonal(free: sp.MatrixSymbol) -> sp.Expr:
    return sp.HadamardProduct(free, sp.Identity(free.rows))


_STRUCTURES = {
    "skew": lambda free: free - free.T,
    "idempotent": _idempotent,
    sp.Q.orthogonal: _orthogonal,
    sp.Q.diagonal: _diagonal,
}


def modelled(expr: sp.Basic, models: dict[tuple[Any, int], sp.Lambda]) -> sp.Basic:
    if not models:
        return expr
    # Derivatives go first: the chain rule must see the arguments before a model absorbs them.
    return (
        differentiated(expr)
        .replace(_is_by_a_function, _by_a_symbol)
        .replace(
            lambda node: isinstance(node, AppliedUndef),
            lambda call: models[call.func, len(call.args)](*call.args),
        )
    )


def _is_by_a_function(node: sp.Basic) -> bool:
    return isinstance(node, sp.Derivative) and any(
        isinstance(each, AppliedUndef) for each, _ in node.variable_count
    )


def _by_a_symbol(slope: sp.Derivative) -> sp.Basic:
    """The chain rule's derivative by `u(x)`, in a form that survives when u is replaced."""
    names = {each: sp.Dummy(real=True) for each, _ in slope.variable_count if isinstance(each, AppliedUndef)}
    return sp.Subs(slope.xreplace(names), tuple(names.values()), tuple(names))


def may_be_general(condition: sp.Basic, sides: sp.Basic) -> bool:
    """Whether an assumption may be meant for every argument or index, while a model meets it at one.

    `f'(x) = f(x)` is such a one, and `f(K) = 0` is not. It matters only if the claim looks elsewhere.
    """
    calls = parts_of(condition, AppliedUndef)
    if any(_says_positive(condition, call.func) for call in calls):
        return False
    entries = list(parts_of(condition, sp.Indexed))
    if len(entries) == 1 and not (calls or condition.has(Moment, sp.Sum, sp.Product)):
        if condition.free_symbols <= entries[0].free_symbols:
            # This becomes the range of every entry.
            return False
    used = {call.func for call in calls} | parts_of(condition, sp.IndexedBase)
    kinds = (AppliedUndef, sp.Derivative, sp.Indexed)
    bound = {
        s
        for node in parts_of(sides, sp.Sum, sp.Product, sp.Integral, sp.Limit)
        for s in node.args[1].atoms(sp.Symbol)
    }
    looks_elsewhere = any(
        node.has(*used) and (not condition.has(node) or node.free_symbols & bound)
        for node in parts_of(sides, *kinds)
    )
    if not used or not looks_elsewhere:
        return False
    if any(
        index.free_symbols & condition.free_symbols
        for e in parts_of(condition, sp.Indexed)
        for index in e.indices
    ):
        return True
    arguments = {symbol for call in calls for symbol in call.free_symbols} & condition.free_symbols
    if not isinstance(condition, sp.Eq):
        return bool(arguments)
    return any(condition.count(symbol) > 1 for symbol in arguments)
