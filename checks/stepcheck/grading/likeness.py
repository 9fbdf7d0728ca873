"""A key that equivalent answers share, so that a class's mistakes are grouped without comparing each pair.

It rests on values at fixed points. It only arranges a report, and never decides a mark.
"""

from __future__ import annotations

import hashlib
from contextlib import suppress

import sympy as sp
from flint import acb

from stepcheck.engine.evaluation import values as balls
from stepcheck.engine.evaluation.values import Failure, Unsure
from stepcheck.grading.answers import Answer, Listing, Ordered, Value
from stepcheck.grading.antiderivatives import standard_constant
from stepcheck.grading.rules import Rules, hint_time
from stepcheck.grading.writing import written
from stepcheck.solving.conditions import Comparison, Condition, Truth, truth, unknowns
from stepcheck.solving.line import pieces
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import tidy, times, variables

_POINTS = 12
_DIGITS = 30


def likeness(answer: Answer, expected: Answer, rules: Rules) -> str:
    key = None
    with hint_time(), suppress(Failure):
        if isinstance(answer, Value) and isinstance(expected, Value):
            answer = Value(standard_constant(answer.expr, expected.expr, rules))
        key = _key(answer, rules)
    return hashlib.sha256((key or written(answer).text).encode(errors="replace")).hexdigest()[:16]


def _key(answer: Answer, rules: Rules) -> str:
    match answer:
        case Value(expr) if isinstance(expr, sp.MatrixBase):
            return str([expr.shape, *(_values(entry, rules) for entry in expr)])
        case Value(expr):
            return _values(expr, rules)
        case Ordered(items, brackets):
            return str([brackets, *(_values(item, rules) for item in items)])
        case Listing(items):
            keys = sorted({_key(item, rules) for item in items})
            return keys[0] if len(keys) == 1 else str(keys)
    return _solutions(answer.condition, rules)


def _values(expr: sp.Expr, rules: Rules) -> str:
    points = probes.ordinary_points({*variables(expr), *unknowns(rules.given)}, _POINTS)
    found = [_figure(expr, at, rules.real) for at in points if truth(rules.given, at) is Truth.TRUE]
    if not any(found):
        raise Unsure
    return found[0] if len(set(found)) == 1 else str(found)


def _figure(expr: sp.Expr, at: probes.At, real: bool = False) -> str:
    with suppress(Failure):
        if probes.is_zero(expr, at):
            return "0"
        number = acb(balls.ball(probes.value(expr, at)))
        if not real or balls.is_real(number):
            parts = (number.real, number.imag)
            return " ".join(
                "0" if part.contains(0) else part.mid().str(_DIGITS, radius=False) for part in parts
            )
    return ""


def _solutions(condition: Condition, rules: Rules) -> str:
    subjects = unknowns(condition)
    if len(subjects) == 1 and rules.real:
        found = pieces(condition, subjects[0])
        ends = [
            [("" if end is None else _figure(end, {})) for end in (each.low, each.high)] for each in found
        ]
        if all(low and low == high for low, high in ends):
            return ends[0][0] if len(ends) == 1 else str(sorted(low for low, _ in ends))
        return str([(end, each.has_low, each.has_high) for end, each in zip(ends, found, strict=True)])
    if not isinstance(condition, Comparison):
        return str([type(condition).__name__, *sorted(_solutions(part, rules) for part in condition.parts)])
    # Dividing by the value at one point makes all multiples of an equation alike.
    gap = condition.gap
    scale = tidy(gap, next(probes.ordinary_points(subjects, 1)))
    way = (
        0
        if condition.operator in ("==", "!=")
        else probes.sign(scale) * (1 if ">" in condition.operator else -1)
    )
    return str(
        [way, "=" in condition.operator, "!" in condition.operator, _values(times(gap, 1 / scale), rules)]
    )
