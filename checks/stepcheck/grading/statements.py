"""Comparing two conditions, and saying which solutions were lost or gained."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.grading.answers import MEMBER, Statement, is_equation
from stepcheck.grading.marks import Mark
from stepcheck.grading.options import Tolerance
from stepcheck.grading.roots import with_real_roots
from stepcheck.grading.rules import (
    Judgement,
    Rules,
    brief,
    hint_time,
    point_text,
    right,
    sentence,
    unsure,
    value_text,
)
from stepcheck.grading.tolerance import is_close
from stepcheck.solving.arguments import MULTIPLES, argue, denominators, holes, never_zero
from stepcheck.solving.conditions import (
    MIRRORED,
    Comparison,
    Condition,
    all_of,
    comparisons,
    domain,
    rewritten,
    unknowns,
    with_sides,
)
from stepcheck.solving.line import pieces
from stepcheck.solving.problem import Finding, Problem, Witness
from stepcheck.solving.sameness import IDENTICAL, compare_solutions
from stepcheck.solving.solver import is_impossible
from stepcheck.symbolic.algebra import tidy, variables

_OTHER_END = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}


def compare_conditions(expected: Condition, answer: Condition, rules: Rules) -> Judgement:
    if rules.real:
        expected, answer = (with_sides(each, with_real_roots) for each in (expected, answer))
    problem = Problem(expected, answer, rules.given, rules.real)
    finding = compare_solutions(problem, rules.quick.settings)
    if finding.argument is not None and not rules.within_working and _merely_empty(problem, finding, rules):
        return unsure(
            "Neither has a real solution that the question allows, but they are not multiples of each other."
        )
    if finding.argument is not None:
        return Judgement(
            Mark.CORRECT, _notes(problem, finding, rules), proved=finding.proved, finding=finding
        )
    if not finding.witnesses:
        return unsure("No point was found that solves just one of the two, and no reason why there is none.")
    if rules.tolerance is not None and (close := _within_tolerance(problem, rules.tolerance)) is not None:
        return close
    if not rules.settings.explain:
        return Judgement(Mark.INCORRECT, finding=finding)
    first_of_each = {witness.lost: witness for witness in reversed(finding.witnesses)}
    remarks = (
        _told(first_of_each[lost], problem, finding, rules) for lost in sorted(first_of_each, reverse=True)
    )
    return Judgement(Mark.INCORRECT, tuple(remarks), finding=finding).adding(_slip(problem, rules))


def _merely_empty(problem: Problem, finding: Finding, rules: Rules) -> bool:
    """x^2 + 1 = 0 and x^2 + 4 = 0 have the same real solutions, which is seldom what a question is after."""
    if not (unknowns(problem.first) and unknowns(problem.second)) or finding.argument in (
        MULTIPLES,
        IDENTICAL,
    ):
        return False
    several = len(problem.unknowns) > 1 and problem.real
    empty = finding.empty or (several and is_impossible(problem.given, problem.first))
    return empty and not ((reason := argue(problem, rules.quick.settings)) and reason.argument == MULTIPLES)


def same_domains(expected: Condition, answer: Condition, judgement: Judgement, rules: Rules) -> Judgement:
    """As expressions ln(x) and ln|x| are equivalent; as equations y = ln(x) and y = ln|x| are not."""
    theirs, yours = (
        [each for each in domain(with_sides(c, with_real_roots)) if each.operator != "!=" and unknowns(each)]
        for c in (expected, answer)
    )
    if set(theirs) == set(yours) or not rules.real:
        return judgement
    regular = holes(Problem(expected, answer))
    problem = Problem(all_of(*regular, *theirs), all_of(*regular, *yours), rules.given)
    for witness in compare_solutions(problem, rules.quick.settings).witnesses:
        whose = rules.theirs if witness.lost else rules.yours
        at = point_text(witness.at)
        return unsure(f"The formulas agree wherever both are real, but at {at} only {whose} is defined.")
    return judgement


def _notes(problem: Problem, finding: Finding, rules: Rules) -> tuple[str, ...]:
    if finding.empty and problem.unknowns and any(comparisons(problem.second)):
        return ("Neither has a real solution." if problem.real else "Neither has a solution.",)
    if not problem.is_curve:
        return ()
    theirs, yours = (_poles(each, problem) for each in (problem.first, problem.second))
    gaps = [
        f"{whose} has no value where {' or '.join(sorted(f'{brief(pole)} = 0' for pole in poles))}"
        for whose, poles in ((rules.yours, yours - theirs), (rules.theirs, theirs - yours))
        if poles
    ]
    return (f"The domains differ: {', and '.join(gaps)}.",) if gaps else ()


def _poles(condition: Condition, problem: Problem) -> set[sp.Expr]:
    with suppress(Failure):
        return {pole for pole in denominators(condition, problem) if not never_zero(pole, problem)}
    return set()


def _told(witness: Witness, problem: Problem, finding: Finding, rules: Rules) -> str:
    has, lacks = (rules.theirs, rules.yours) if witness.lost else (rules.yours, rules.theirs)
    if not witness.at:
        return sentence(f"{has} is true, but {lacks} is false")
    if [x.name for x in witness.at] == [MEMBER.name] and MEMBER in problem.unknowns:
        return f"The number {brief(*witness.at.values())} is in {has} but not in {lacks}."
    failed = problem.second if witness.lost else problem.first
    why = _reads(failed, witness) if rules.quotes_sides else ""
    words = f"{point_text(witness.at)} satisfies {has} but not {lacks}{why}."
    one_way = len({each.lost for each in finding.witnesses}) == 1
    if one_way and is_equation(problem.first) and is_equation(problem.second):
        noun = "root" if len(witness.at) == 1 else "solution"
        return f"A {noun} is {'lost' if witness.lost else 'gained'}: {words}"
    return f"The {'value' if len(witness.at) == 1 else 'point'} {words}"


def _reads(condition: Condition, witness: Witness) -> str:
    if witness.undefined:
        return ", which is undefined there"
    if isinstance(condition, Comparison) and not (condition.lhs.is_Symbol and condition.rhs.is_number):
        with suppress(Failure):
            at = {
                x: number for x in unknowns(condition) for y, number in witness.at.items() if x.name == y.name
            }
            return (
                f", whose sides are then {value_text(condition.lhs, at)} and {value_text(condition.rhs, at)}"
            )
    return ""


def _slip(problem: Problem, rules: Rules) -> str | None:
    if is_equation(problem.second):
        return None
    slips = (
        (MIRRORED, "The inequality points the wrong way; it turns when multiplied by a negative number."),
        (_OTHER_END, "Check whether the boundary itself belongs."),
    )
    for changes, words in slips:
        mended = rewritten(problem.second, partial(_with_operator, changes))
        with hint_time():
            if compare_solutions(replace(problem, second=mended), rules.quick.settings).argument:
                return words
    return None


def _with_operator(changes: dict[str, str], comparison: Comparison) -> Comparison:
    return replace(comparison, operator=changes.get(comparison.operator, comparison.operator))


def _within_tolerance(problem: Problem, tolerance: Tolerance) -> Judgement | None:
    """None if the conditions differ by more than rounding."""
    names = unknowns(problem.first, problem.second)
    if len(names) != 1 or not problem.real:
        return unsure(
            "The solutions differ, and a tolerance applies only to solved equations or one variable."
        )
    try:
        these, those = (
            pieces(all_of(each, problem.given), names[0]) for each in (problem.first, problem.second)
        )
        close = len(these) == len(those) and all(
            (a.has_low, a.has_high) == (b.has_low, b.has_high)
            and _near(a.low, b.low, tolerance)
            and _near(a.high, b.high, tolerance)
            for a, b in zip(these, those, strict=True)
        )
    except Failure:
        return unsure("The solutions differ, but perhaps by less than the tolerance.")
    return right(f"It is within the tolerance of {tolerance.text}.") if close else None


def _near(a: sp.Expr | None, b: sp.Expr | None, tolerance: Tolerance) -> bool:
    return a is b if a is None or b is None else is_close(a, b, tolerance)


def with_general_solutions(statement: Statement, integers: set[str]) -> Condition:
    """`x = a + p*n`, for all integers n, is the equation sin(pi*(x - a)/p) = 0."""

    def general(each: Comparison) -> Condition:
        names = variables(each.rhs)
        if each.operator not in ("==", "!=") or not each.lhs.is_Symbol or len(names) != 1:
            return each
        if (n := names[0]) == each.lhs or n.name not in integers:
            return each
        value = tidy(each.rhs)
        period = value.diff(n)
        if period.has(n) or period == 0 or not (period.has(sp.pi) or statement.integers):
            return each
        return Comparison(sp.sin(sp.pi * (each.lhs - value.subs(n, 0)) / period), each.operator)

    return rewritten(statement.condition, general)
