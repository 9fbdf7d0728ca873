"""Reasons why two conditions have the same solutions, however high their degree.

Each argument shows that they agree wherever both are defined; `domains_agree` covers the rest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.engine import decide
from stepcheck.engine.evaluation.values import Failure, Unsure
from stepcheck.results import Verdict
from stepcheck.settings import Settings
from stepcheck.solving.conditions import (
    ALWAYS,
    MIRRORED,
    Comparison,
    Condition,
    alternatives,
    domain,
)
from stepcheck.solving.polynomials import factors
from stepcheck.solving.problem import Finding, Problem
from stepcheck.solving.solver import is_impossible
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import minus, substituted, tidy, times, variables

T = TypeVar("T")

MULTIPLES = "one is a constant multiple of the other"
_ONTO = {sp.log: sp.exp, sp.sinh: sp.asinh, sp.asinh: sp.sinh, sp.atanh: sp.tanh}
"""Functions that take every real value once, with their inverses."""


def argue(problem: Problem, settings: Settings) -> Finding | None:
    """The first argument that shows the solutions to be the same."""
    for name, argument in _ARGUMENTS.items():
        case = _Case(problem, settings)
        with suppress(Failure):
            if argument(case):
                proved = all(verdict is Verdict.PROVED for verdict in case.verdicts)
                return Finding(argument=name, proved=proved) if domains_agree(problem) else None
    return None


@dataclass
class _Case:
    problem: Problem
    settings: Settings
    verdicts: list[Verdict] = field(default_factory=list)

    def identical(self, a: sp.Expr, b: sp.Expr, *, real_only: bool) -> bool:
        if tidy(a) == tidy(b):
            return True
        if not (a.is_rational_function() and b.is_rational_function()):
            # The engine tries real values only, which say nothing of abs or sqrt elsewhere in the plane.
            planes = {
                z: sp.Dummy(real=True) + sp.I * sp.Dummy(real=True) for z in variables(a, b) if not z.is_real
            }
            a, b = substituted(a, planes), substituted(b, planes)
        verdict = decide(Claim(a, Relation.EQ, b, real_only=real_only), self.settings, repair=False).verdict
        if verdict.holds:
            self.verdicts.append(verdict)
        return verdict.holds

    def multiple(self, f: sp.Expr, g: sp.Expr) -> sp.Expr | None:
        """The constant c, not zero, for which f = c*g."""
        if (a := tidy(f)) in (b := tidy(g), -b):
            return sp.S.One if a == b else sp.S.NegativeOne
        ratio = _ratio_at_two_points(f, g, self.problem.real)
        if ratio is None or not self.identical(f, times(ratio, g), real_only=self.problem.real):
            return None
        return ratio


def _ratio_at_two_points(f: sp.Expr, g: sp.Expr, real: bool) -> sp.Expr | None:
    ratio = None
    for at in probes.ordinary_points(variables(f, g), 24):
        with suppress(Failure):
            if any(probes.is_zero(each, at) or (real and not probes.is_real(each, at)) for each in (f, g)):
                continue
            here = times(substituted(f, at), sp.Pow(substituted(g, at), -1, evaluate=False))
            if ratio is not None:
                return _simplest(ratio) if probes.is_zero(minus(here, ratio)) else None
            ratio = here
    return None


def _simplest(number: sp.Expr) -> sp.Expr:
    parts = (probes.rational(times(turn, number)).limit_denominator(10**9) for turn in (sp.S.One, -sp.I))
    guess = next(parts) + sp.I * next(parts)
    return guess if probes.is_zero(minus(number, guess)) else number


def _matched(these: Iterable[T], those: Iterable[T], alike: Callable[[T, T], bool]) -> bool:
    these, those = list(these), list(those)
    return all(a in those or any(alike(a, b) for b in those) for a in these) and all(
        b in these or any(alike(a, b) for a in these) for b in those
    )


def _multiples(case: _Case) -> bool:
    return _alike(case, case.problem.first, case.problem.second)


def _alike(case: _Case, a: Condition, b: Condition) -> bool:
    if not (isinstance(a, Comparison) and isinstance(b, Comparison)):
        if isinstance(a, Comparison) or isinstance(b, Comparison) or type(a) is not type(b):
            return False
        return _matched(a.parts, b.parts, partial(_alike, case))
    if a.operator not in (b.operator, MIRRORED[b.operator]) or (ratio := case.multiple(a.gap, b.gap)) is None:
        return False
    return a.operator in ("==", "!=") or (a.operator == b.operator) == (probes.sign(ratio) > 0)


def _same_factors(case: _Case) -> bool:
    problem = case.problem
    these, those = (_components(each, problem) for each in (problem.first, problem.second))
    shared = these & those
    these, those = ({f for f in each if f in shared or not never_zero(f, problem)} for each in (these, those))
    return _matched(these, those, lambda f, g: case.multiple(f, g) is not None)


def _components(condition: Condition, problem: Problem) -> set[sp.Expr]:
    """The factors whose zeros make up the solutions."""
    found = set()
    for part in alternatives(condition):
        if not isinstance(part, Comparison) or part.operator != "==":
            raise Unsure
        gap = tidy(part.gap)
        found |= set(factors(_without_like_powers(gap) if problem.real else gap)) - denominators(
            part, problem
        )
    return found


def _without_like_powers(gap: sp.Expr) -> sp.Expr:
    """Among the reals, a^n = b^n says that a = b if n is odd, and that a = ±b if it is even."""
    if not (gap.is_Add and len(gap.args) == 2):
        return gap
    (p, (a, n)), (q, (b, m)) = ((c, rest.as_base_exp()) for c, rest in (t.as_coeff_Mul() for t in gap.args))
    if n != m or not (n.is_Integer and n > 2 and a.is_real and b.is_real):
        return gap
    if n % 2 and abs(p) == abs(q):
        return p * a + q * b
    return (a - b) * (a + b) if p == -q else gap


def denominators(condition: Condition, problem: Problem) -> set[sp.Expr]:
    holes = (each for each in domain(condition, real=problem.real) if each.operator in ("!=", ">"))
    return {factor for hole in holes for factor in factors(tidy(hole.gap))}


def never_zero(factor: sp.Expr, problem: Problem) -> bool:
    if factor.is_number:
        return not probes.is_zero(factor)
    if factor.is_zero is False or isinstance(factor, sp.exp):
        return True
    if problem.given == ALWAYS and factor.is_polynomial() and sp.total_degree(factor, *variables(factor)) % 2:
        return False
    if problem.given == Comparison(factor, "!="):
        return True
    return all(x.is_real for x in variables(factor)) and is_impossible(
        problem.given, Comparison(factor, "==")
    )


def _same_formula(case: _Case) -> bool:
    first, second = case.problem.first, case.problem.second
    if not (isinstance(first, Comparison) and isinstance(second, Comparison) and case.problem.real):
        return False
    if first.operator != "==" or second.operator != "==":
        return False
    for x in case.problem.unknowns:
        a, b = (_solved_for(tidy(each.gap), x) for each in (first, second))
        if a is not None and b is not None and case.identical(a, b, real_only=False):
            return True
    return False


def _solved_for(f: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """The one zero of f, found by undoing steps that are one to one."""
    rest, term = f.as_numer_denom()[0].as_independent(x, as_Add=True)
    scale, core = term.as_independent(x, as_Add=False)
    if scale.is_zero is not False:
        return None
    level = -rest / scale
    if core == x:
        return level
    if core.is_Add and scale != 1:
        return _solved_for(sp.expand_mul(scale * core) + rest, x)
    if core.func in _ONTO:
        return _solved_for(core.args[0] - _ONTO[core.func](level), x)
    if isinstance(core, sp.exp) or (core.is_Pow and core.base.is_Rational and core.base > 0):
        return _solved_for(core.exp - sp.log(level) / sp.log(core.base), x)
    return None


def domains_agree(problem: Problem) -> bool:
    """Whether each condition is defined at the other's solutions, holes in a curve apart."""
    first, second = problem.first, problem.second
    return _defined_on(first, second, problem) and _defined_on(second, first, problem)


def _defined_on(solved: Condition, other: Condition, problem: Problem) -> bool:
    own, needed = (_plain_domain(each, problem) for each in (solved, other))
    extra = [each for each in needed if each not in own]
    if not extra:
        return True
    known = [problem.given, solved]
    if problem.is_curve:
        if not keeps_components(solved, other, problem):
            return False
        known += holes(problem)
        extra = [each for each in extra if each.operator != "!="]
    return all(problem.real and is_impossible(*known, failing=each) for each in extra)


def _plain_domain(condition: Condition, problem: Problem) -> list[Comparison]:
    plain = (Comparison(tidy(each.lhs), each.operator) for each in domain(condition, real=problem.real))
    return [
        each
        for each in plain
        if not (each.lhs.is_positive or (each.operator == "!=" and each.lhs.is_zero is False))
    ]


def holes(problem: Problem) -> list[Comparison]:
    """That no denominator, and nothing under a logarithm, is zero."""
    every = domain(problem.first, problem.second, real=problem.real)
    return [Comparison(each.lhs, "!=") for each in every if each.operator in ("!=", ">")]


def keeps_components(solved: Condition, other: Condition, problem: Problem) -> bool:
    """Whether no whole branch of one curve lies where the other divides by zero."""
    poles = denominators(other, problem)
    return not poles or all(never_zero(f, problem) for f in poles & _components(solved, problem))


_ARGUMENTS: dict[str, Callable[[_Case], bool]] = {
    MULTIPLES: _multiples,
    "they have the same factors": _same_factors,
    "they give the same formula": _same_formula,
}
