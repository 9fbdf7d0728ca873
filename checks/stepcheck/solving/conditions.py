"""Conditions, kept as written: SymPy's own would decide `1 = 1` and drop the hole in `x/x = 1`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

import sympy as sp

from stepcheck.engine.evaluation.conditions import SIGNS, plain_condition
from stepcheck.engine.evaluation.values import NoValue, Unsure
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import minus, plus, substituted, variables

MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_NEGATED = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


@dataclass(frozen=True)
class Comparison:
    lhs: sp.Expr
    operator: str
    """As SymPy spells it: `==`, `!=`, `<`, `<=`, `>` or `>=`."""
    rhs: sp.Expr = sp.S.Zero

    @property
    def gap(self) -> sp.Expr:
        return minus(self.lhs, self.rhs)

    @property
    def mirrored(self) -> Comparison:
        return Comparison(self.rhs, MIRRORED[self.operator], self.lhs)


@dataclass(frozen=True)
class AllOf:
    parts: tuple[Condition, ...] = ()


@dataclass(frozen=True)
class AnyOf:
    parts: tuple[Condition, ...] = ()


Condition = Comparison | AllOf | AnyOf
ALWAYS, NEVER = AllOf(), AnyOf()


class Truth(Enum):
    TRUE = "true"
    FALSE = "false"
    UNDEFINED = "undefined"


def all_of(*parts: Condition) -> Condition:
    flat = [each for part in parts for each in (part.parts if isinstance(part, AllOf) else (part,))]
    return flat[0] if len(flat) == 1 else AllOf(tuple(flat))


def any_of(*parts: Condition) -> Condition:
    flat = [each for part in parts for each in alternatives(part)]
    return flat[0] if len(flat) == 1 else AnyOf(tuple(flat))


def alternatives(condition: Condition) -> tuple[Condition, ...]:
    return condition.parts if isinstance(condition, AnyOf) else (condition,)


def negation(condition: Condition) -> Condition:
    if isinstance(condition, Comparison):
        return Comparison(condition.lhs, _NEGATED[condition.operator], condition.rhs)
    return (any_of if isinstance(condition, AllOf) else all_of)(*map(negation, condition.parts))


def comparisons(*conditions: Condition) -> Iterator[Comparison]:
    for condition in conditions:
        if isinstance(condition, Comparison):
            yield condition
        else:
            yield from comparisons(*condition.parts)


def sides(*conditions: Condition) -> list[sp.Expr]:
    return [side for each in comparisons(*conditions) for side in (each.lhs, each.rhs)]


def unknowns(*conditions: Condition) -> list[sp.Symbol]:
    return variables(*sides(*conditions))


def rewritten(condition: Condition, change: Callable[[Comparison], Condition]) -> Condition:
    if isinstance(condition, Comparison):
        return change(condition)
    join = all_of if isinstance(condition, AllOf) else any_of
    return join(*(rewritten(part, change) for part in condition.parts))


def with_sides(condition: Condition, change: Callable[[sp.Expr], sp.Expr]) -> Condition:
    return rewritten(condition, lambda each: Comparison(change(each.lhs), each.operator, change(each.rhs)))


def from_sympy(condition: sp.Basic) -> Condition:
    """Raises Unsure for what is not made of comparisons."""
    condition = plain_condition(condition)
    if condition in (sp.true, sp.false):
        return ALWAYS if condition else NEVER
    if isinstance(condition, sp.Rel):
        return Comparison(condition.lhs, condition.rel_op, condition.rhs)
    if isinstance(condition, sp.Not):
        return negation(from_sympy(condition.args[0]))
    if isinstance(condition, sp.And | sp.Or):
        return (all_of if isinstance(condition, sp.And) else any_of)(*map(from_sympy, condition.args))
    if isinstance(condition, sp.AppliedPredicate) and condition.function == sp.Q.integer:
        return Comparison(sp.sin(sp.pi * condition.arguments[0]), "==")
    raise Unsure


@lru_cache(maxsize=4096)
def restrictions(expr: sp.Basic, real: bool = True) -> tuple[Comparison, ...]:
    """What must hold for every part to have a value, or a real one; inner parts first.

    Each compares something with zero.
    """
    inner = (
        each for arg in expr.args if not isinstance(expr, sp.CRootOf) for each in restrictions(arg, real)
    )
    own = _own_restrictions(expr) if real else _poles(expr)
    return tuple(dict.fromkeys((*inner, *(each for each in own if not _plainly_met(each)))))


def _plainly_met(restriction: Comparison) -> bool:
    return bool(restriction.lhs.is_Rational and restriction.lhs > 0) or restriction.lhs is sp.E


def _poles(expr: sp.Basic) -> Iterator[Comparison]:
    if (expr.is_Pow and _exponent(expr).is_negative) or isinstance(expr, sp.coth | sp.csch | sp.log):
        yield Comparison(expr.args[0], "!=")
    elif isinstance(expr, sp.tan | sp.sec):
        yield Comparison(sp.cos(expr.args[0], evaluate=False), "!=")
    elif isinstance(expr, sp.cot | sp.csc):
        yield Comparison(sp.sin(expr.args[0], evaluate=False), "!=")


def _own_restrictions(expr: sp.Basic) -> Iterator[Comparison]:
    if isinstance(expr, sp.log):
        yield from (Comparison(arg, ">") for arg in expr.args)
    elif expr.is_Pow and (power := _exponent(expr)).is_number and not power.is_integer:
        yield Comparison(expr.base, ">" if power.is_negative else ">=")
    elif isinstance(expr, sp.asin | sp.acos | sp.atanh):
        operator = ">" if isinstance(expr, sp.atanh) else ">="
        yield Comparison(plus(sp.S.One, expr.args[0]), operator)
        yield Comparison(minus(sp.S.One, expr.args[0]), operator)
    elif isinstance(expr, sp.acosh):
        yield Comparison(minus(expr.args[0], sp.S.One), ">=")
    else:
        yield from _poles(expr)


def _exponent(power: sp.Pow) -> sp.Expr:
    """The exponent, with arithmetic such as 4/2 done."""
    if power.exp.is_Atom or power.exp.free_symbols:
        return power.exp
    number = probes.value(power.exp)
    return sp.Rational(int(number.p), int(number.q)) if hasattr(number, "q") else power.exp


def domain(*conditions: Condition, real: bool = True) -> tuple[Comparison, ...]:
    return tuple(dict.fromkeys(each for side in sides(*conditions) for each in restrictions(side, real)))


def truth(condition: Condition, at: probes.At, *, real: bool = True) -> Truth:
    """Over the reals, a comparison is undefined where any part of it is not real. Raises Unsure."""
    if isinstance(condition, Comparison):
        try:
            if not all(_meets(each, at, real) for each in domain(condition, real=real)):
                return _outside(condition, at) if real else Truth.UNDEFINED
            return Truth.TRUE if _meets(condition, at, real) else Truth.FALSE
        except NoValue:
            return Truth.UNDEFINED
    decisive, default = (
        (Truth.TRUE, Truth.FALSE) if isinstance(condition, AnyOf) else (Truth.FALSE, Truth.TRUE)
    )
    found = set()
    for part in condition.parts:
        found.add(truth(part, at, real=real))
        if decisive in found:
            return decisive
    return Truth.UNDEFINED if Truth.UNDEFINED in found else default


def _outside(comparison: Comparison, at: probes.At) -> Truth:
    """At school the cube root of -8 is -2, though its principal value is not real. Neither is a fault."""
    odd = [p for p in comparison.gap.atoms(sp.Pow) if (n := _exponent(p)).is_Rational and n.q > 1 and n.q % 2]
    if not odd:
        return Truth.UNDEFINED
    roots = {p: sp.sign(p.base) ** _exponent(p).p * sp.Abs(p.base) ** _exponent(p) for p in odd}
    school = Comparison(substituted(comparison.gap, roots), comparison.operator)
    if all(_meets(each, at, True) for each in (*domain(school), school)):
        raise Unsure
    return Truth.UNDEFINED


def _meets(comparison: Comparison, at: probes.At, real: bool) -> bool:
    if not real and comparison.operator in ("==", "!="):
        return probes.is_zero(comparison.gap, at) == (comparison.operator == "==")
    return probes.sign(comparison.gap, at) in SIGNS[comparison.operator]
