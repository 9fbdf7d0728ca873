"""Questions about SymPy expressions, and rebuilding them without evaluating anything."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from operator import is_
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.nodes import Bracket, Moment, Operator
from stepcheck.subexpressions import parts_of

_LAZY = (sp.Add, sp.Mul, sp.Pow, sp.Function, sp.Rel, sp.Max, sp.Min)
_BRANCHED = (
    *(sp.Abs, sp.sign, sp.log, sp.floor, sp.ceiling, sp.Max, sp.Min, sp.Piecewise, sp.Limit, Bracket),
    *(
        sp.asin,
        sp.acos,
        sp.atan,
        sp.acot,
        sp.asec,
        sp.acsc,
        sp.acosh,
        sp.atanh,
        sp.Integral,
        sp.Sum,
        sp.Product,
    ),
)
TRIGONOMETRIC = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc)
OPERATORS = (
    sp.Integral,
    sp.Sum,
    sp.Product,
    sp.Limit,
    sp.Derivative,
    sp.Subs,
    sp.Determinant,
    Bracket,
    Operator,
)


def with_args(expr: Any, args: list[sp.Basic]) -> sp.Basic:
    if all(map(is_, args, expr.args)):
        return expr
    matrices = any(getattr(arg, "is_Matrix", False) for arg in args)
    if isinstance(expr, _LAZY) and not isinstance(expr, AppliedUndef) and not matrices:
        return expr.func(*args, evaluate=False)
    return expr.func(*args)


def rebuilt(expr: sp.Basic, change: Callable[[Any], sp.Basic | None]) -> sp.Basic:
    """Replace, from the top, each part for which `change` gives something."""
    changed = change(expr)
    return with_args(expr, [rebuilt(arg, change) for arg in expr.args]) if changed is None else changed


def rebuilt_where(
    names: frozenset[str], expr: sp.Basic, change: Callable[[Any], sp.Basic | None]
) -> sp.Basic:
    """`rebuilt`, for a change that leaves alone every part with none of these names."""
    return rebuilt(expr, lambda part: part if names.isdisjoint(letters(part)) else change(part))


@lru_cache(maxsize=1 << 15)
def letters(expr: sp.Basic) -> frozenset[str]:
    """All the names in an expression, bound or free."""
    own = [expr.name] if isinstance(expr, (sp.Symbol, sp.MatrixSymbol, AppliedUndef)) else []
    return frozenset(own).union(*map(letters, expr.args))


def bound_in(expr: Any) -> tuple[sp.Basic, ...]:
    """The variables that this node binds in its first argument."""
    if isinstance(expr, sp.Integral | sp.Sum | sp.Product):
        return tuple(limit[0] for limit in expr.limits if len(limit) == 3)
    if isinstance(expr, sp.Limit | Bracket):
        return (expr.args[1],)
    return tuple(expr.variables) if isinstance(expr, sp.Subs | Operator) else ()


@lru_cache(maxsize=1 << 15)
def vocabulary(expr: sp.Basic) -> frozenset[str]:
    """The free names of an expression: symbols, unknown functions and families."""
    if isinstance(expr, sp.Symbol | sp.MatrixSymbol):
        return frozenset({expr.name})
    inner = frozenset().union(*map(vocabulary, expr.args[:3] if isinstance(expr, sp.Limit) else expr.args))
    if isinstance(expr, AppliedUndef):
        return inner | {expr.func.__name__}
    if bound := bound_in(expr):
        return inner - frozenset().union(*map(vocabulary, bound)) | _in_bounds(expr)
    return inner


def _in_bounds(expr: Any) -> frozenset[str]:
    if isinstance(expr, sp.Limit | Bracket | sp.Subs | Operator):
        return frozenset().union(*map(vocabulary, expr.args[2 : 3 if isinstance(expr, sp.Limit) else None]))
    return frozenset().union(*map(vocabulary, expr.limits[-1][1:]))


@lru_cache(maxsize=1 << 14)
def abstractions(expr: sp.Basic) -> frozenset[sp.Basic]:
    """The outermost parts whose value depends on something unspecified: `f(x)`, `x_i`, `E[X]`."""
    inner = expr.expr if isinstance(expr, sp.Subs) else expr
    inner = inner.expr if isinstance(inner, sp.Derivative) else inner
    if isinstance(inner, AppliedUndef | sp.Indexed | Moment):
        return frozenset({normal(expr)})
    return frozenset().union(*map(abstractions, expr.args))


@lru_cache(maxsize=1 << 14)
def normal(expr: sp.Basic) -> sp.Basic:
    """One spelling for sums and products that differ in order or grouping only."""
    if not expr.args or isinstance(expr, sp.MatrixExpr | sp.MatrixBase):
        return expr
    args = [normal(arg) for arg in expr.args]
    modest = isinstance(expr, sp.Pow) and args[1].is_Rational and abs(args[1]) <= 64 and not args[0].is_Pow
    return expr.func(*args) if isinstance(expr, sp.Add | sp.Mul) or modest else with_args(expr, args)


@lru_cache(maxsize=4096)
def in_branches(expr: sp.Basic) -> frozenset[str]:
    """The names on whose range an identity may depend: those under roots, logarithms, limits and the like."""
    if isinstance(expr, sp.Pow) and expr.base is sp.S.Zero:
        return vocabulary(expr.exp)
    if isinstance(expr, sp.Pow) and expr.base is not sp.E and not normal(expr.exp).is_integer:
        return vocabulary(expr.base) | (in_branches(expr.exp) if vocabulary(expr.base) else frozenset())
    if isinstance(expr, _BRANCHED):
        return vocabulary(expr)
    return frozenset().union(*map(in_branches, expr.args))


def is_branched(expr: sp.Basic) -> bool:
    return bool(in_branches(expr))


def computes(expr: sp.Basic) -> bool:
    """Whether an expression asks for a calculation that needs nothing but what it shows."""
    return bool(expr.has(*OPERATORS)) and not abstractions(expr)


@lru_cache(maxsize=1 << 14)
def antiderivatives(expr: sp.Basic) -> frozenset[sp.Integral]:
    own = isinstance(expr, sp.Integral) and any(len(limit) == 1 for limit in expr.limits)
    return frozenset([expr] if own else []).union(*map(antiderivatives, expr.args))


def symbols_of(*exprs: sp.Basic) -> list[sp.Symbol]:
    """The free scalar variables, by name."""
    found = [_symbols_and_families(each) for each in exprs]
    symbols, families = (frozenset().union(*(each[part] for each in found)) for part in (0, 1))
    return sorted(symbols - families, key=lambda symbol: symbol.name)


@lru_cache(maxsize=1 << 14)
def _symbols_and_families(expr: sp.Basic) -> tuple[frozenset[sp.Symbol], frozenset[sp.Symbol]]:
    if expr.is_Add or expr.is_Mul or expr.is_Pow:
        symbols, families = zip(*map(_symbols_and_families, expr.args), strict=True)
        return frozenset().union(*symbols), frozenset().union(*families)
    free = frozenset(each for each in expr.free_symbols if isinstance(each, sp.Symbol))
    return free, frozenset(each.label for each in parts_of(expr, sp.IndexedBase))


def name_of_head(part: Any) -> str:
    """The f of `f(x)`, or the x of `x_i`."""
    return str(part.base.label.name if isinstance(part, sp.Indexed) else part.func.__name__)


def is_scalar(expr: sp.Basic) -> bool:
    return isinstance(expr, sp.Expr) and not expr.is_Matrix


def difference(left: sp.Basic, right: sp.Basic) -> sp.Basic:
    return sp.Add(left, sp.Mul(-1, right, evaluate=False), evaluate=False)


def is_modest(expr: sp.Basic, operations: int = 60) -> bool:
    """Whether SymPy may be let loose on it. Nothing interrupts the arithmetic of a huge power."""
    return _operations(expr) <= operations and not _has_huge_power(expr)


@lru_cache(maxsize=1 << 14)
def _operations(expr: sp.Basic) -> int:
    """As they are written: a minus sign or a divisor is no operation besides its sum or product."""
    if expr.is_Add or expr.is_Mul:
        own = max(sum(arg is not sp.S.NegativeOne or expr.is_Add for arg in expr.args) - 1, 0)
    else:
        own = bool(expr.args) and not (expr.is_Pow and expr.exp is sp.S.NegativeOne)
    return int(own) + sum(map(_operations, expr.args))


@lru_cache(maxsize=1 << 14)
def _has_huge_power(expr: sp.Basic) -> bool:
    if isinstance(expr, sp.Pow | sp.factorial | sp.gamma):
        size = expr.args[-1]
        if not (letters(size) or size.has(sp.oo, -sp.oo, sp.zoo, sp.nan)):
            if (size.has(sp.Pow) and size.count_ops() > 3) or abs(value := normal(size)) > 40:
                return True
            if value.is_Rational and value.q > 100:  # SymPy takes x^0.2706 for a polynomial in x^0.0002.
                return True
    return any(map(_has_huge_power, expr.args))


def moments(*exprs: sp.Basic) -> frozenset[sp.Basic]:
    return frozenset().union(*(parts_of(each, Moment) for each in exprs))


def in_moments(*exprs: sp.Basic) -> frozenset[str]:
    """The names inside an E, Var, Cov or Pr."""
    return frozenset().union(*map(vocabulary, moments(*exprs)))


def voided(expr: sp.Basic) -> sp.Basic:
    """With each logarithm of a written 0, and each division by one, marked as having no value."""

    def change(part: Any) -> sp.Basic | None:
        singular = isinstance(part, sp.log) or (part.is_Pow and part.exp.is_Rational and part.exp < 0)
        return sp.zoo if singular and part.args[0] is sp.S.Zero else None

    return rebuilt(expr, change) if _has_zero(expr) else expr


@lru_cache(maxsize=1 << 14)
def _has_zero(expr: sp.Basic) -> bool:
    return expr is sp.S.Zero or any(map(_has_zero, expr.args))


@lru_cache(maxsize=1 << 14)
def effort(expr: sp.Basic) -> int:
    """How deep integrals, limits and endless sums are nested. Each level multiplies the cost of a value."""
    below = max(map(effort, expr.args), default=0)
    if isinstance(expr, sp.Integral):
        return below + sum(len(limit) == 3 for limit in expr.limits)
    if isinstance(expr, sp.Sum | sp.Product):
        return below + sum(sp.oo in limit for limit in expr.limits)
    if (
        isinstance(expr, sp.Derivative)
        and (order := normal(expr.derivative_count)).is_Integer
        and not abstractions(expr)
    ):
        return below + int(order) // 3  # Its formula grows as fast.
    return below + isinstance(expr, sp.Limit)


def has_unknown_limit(expr: sp.Basic) -> bool:
    """A model of an unknown sequence or function says nothing of its limit at infinity."""
    limits = (each for each in parts_of(expr, sp.Limit) if each.args[2].is_infinite) if effort(expr) else ()
    return any(part.has(each.args[1]) for each in limits for part in abstractions(each.args[0]))
