"""Rounded answers. In an expression, the tolerance applies to each number that is rounded."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.grading.options import Tolerance
from stepcheck.grading.rules import Judgement, Rules, right, unsure
from stepcheck.solving.conditions import Truth, truth, unknowns
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import minus, tidy, variables

_POINTS = 8


def within_tolerance(expected: sp.Expr, answer: sp.Expr, exact: Judgement, rules: Rules) -> Judgement:
    """The judgement on an answer that the `exact` comparison found to differ."""
    tolerance = rules.tolerance
    if tolerance is None:
        return exact
    with suppress(Failure):
        if any(
            _alike(change(tidy(expected)), change(tidy(answer)), tolerance) for change in (tidy, sp.expand)
        ):
            return right(f"It is within the tolerance of {tolerance.text}.")
        if tidy(answer).free_symbols - expected.free_symbols:
            return exact
        if _strays(expected, answer, tolerance, rules):
            return exact.adding(f"That is outside the tolerance of {tolerance.text}.")
    return unsure("It is close to the expected answer, but its rounded numbers cannot be paired with those.")


def is_close(expected: sp.Expr, answer: sp.Expr, tolerance: Tolerance, at: probes.At | None = None) -> bool:
    """Raises Unsure."""
    if expected.has(sp.oo, -sp.oo) or answer.has(sp.oo, -sp.oo):
        return bool(tidy(expected) == tidy(answer))
    size = expected if tolerance.origin else sp.Abs(expected, evaluate=False)
    near = probes.rational(size, at) if not probes.is_zero(expected, at) else sp.S.Zero
    allowance = tolerance.allowance(Fraction(near.p, near.q))
    gap = sp.Abs(minus(answer, expected), evaluate=False)
    return probes.sign(minus(gap, sp.Rational(allowance.numerator, allowance.denominator)), at) <= 0


def _alike(expected: sp.Expr, answer: sp.Expr, tolerance: Tolerance) -> bool:
    if expected.is_number and answer.is_number:
        return is_close(expected, answer, tolerance)
    these, those = _terms(expected), _terms(answer)
    for scale, core in these:
        partners = (
            (other, part)
            for other, part in those
            if is_close(scale, other, tolerance) and _same_shape(core, part, tolerance)
        )
        if (partner := next(partners, None)) is None:
            return False
        those.remove(partner)
    return not those


def _terms(expr: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """Each term as a number times the rest, like terms together."""
    found: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(expr):
        scale, core = (
            (term, sp.S.One) if term.is_number else term.as_independent(*term.free_symbols, as_Add=False)
        )
        found[core] = found.get(core, 0) + scale
    return [(scale, core) for core, scale in found.items()]


def _same_shape(a: sp.Expr, b: sp.Expr, tolerance: Tolerance) -> bool:
    if a == b:
        return True
    if a.func != b.func or len(a.args) != len(b.args) or not a.args:
        return False
    if a.is_Pow and b.exp.is_Integer and a.exp != b.exp:
        return False
    if a.is_Mul:
        return all(any(_same_shape(p, q, tolerance) for q in b.args) for p in a.args) and all(
            any(_same_shape(p, q, tolerance) for p in a.args) for q in b.args
        )
    return all(_alike(p, q, tolerance) for p, q in zip(a.args, b.args, strict=True))


def _strays(expected: sp.Expr, answer: sp.Expr, tolerance: Tolerance, rules: Rules) -> bool:
    """Whether the values themselves are too far apart, at a point of ordinary size."""
    for at in probes.ordinary_points({*variables(expected, answer), *unknowns(rules.given)}, _POINTS):
        with suppress(Failure):
            counts = not (at and rules.real) or (probes.is_real(expected, at) and probes.is_real(answer, at))
            if (
                counts
                and truth(rules.given, at) is Truth.TRUE
                and not is_close(expected, answer, tolerance, at)
            ):
                return True
    return False
