"""Checking working line by line, and its last line against the expected answer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from stepcheck.grading.answers import (
    Answer,
    Statement,
    Value,
    is_equation,
    names,
    solutions,
)
from stepcheck.grading.comparison import compare
from stepcheck.grading.gathering import gather
from stepcheck.grading.options import Tolerance
from stepcheck.grading.rules import Judgement, Rules, right, sentence, together, unsure
from stepcheck.grading.solutions.conditions import AllOf, all_of
from stepcheck.grading.statements import compare_conditions
from stepcheck.grading.text.steps import Rewrite, Spot, Step
from stepcheck.notation import tree


@dataclass(frozen=True)
class Review:
    judgement: Judgement
    final: Step
    line: int | None = None
    """The first wrong line."""


@dataclass(frozen=True)
class _Check:
    spot: Spot
    judgement: Judgement


def check_working(expected: Answer, steps: list[Step], rules: Rules) -> Review:
    steps = gather(expected, steps, rules)
    final = steps[-1].result
    ending = compare(expected, final.answer, rules)
    if len(steps) == 1 and not steps[0].rewrites:
        return Review(ending, steps[-1])
    checks = list(_Checker(expected, rules, ending.right).checks(steps))
    lines = final.line > 1
    opening = steps[0].opening
    if not ending.right and (start := _wrong_from_the_start(expected, steps, rules)) is not None:
        checks.insert(0, _Check(opening, start))
    first = next((n for n, check in enumerate(checks) if check.judgement.wrong), None)
    if first is not None:
        fault = checks[first]
        judgement = fault.judgement.after(_heading(fault.spot, lines))
        return Review(judgement.adding(_the_rest(checks[first + 1 :], ending)), steps[-1], fault.spot.line)
    if not ending.right:
        return Review(ending, steps[-1], final.line if ending.wrong else None)
    if doubt := next((check for check in checks if not check.judgement.right), None):
        words = f"The final answer is right, but {_name(doubt.spot, lines)} could not be checked."
        return Review(doubt.judgement.after(words), steps[-1])
    whole = together([ending, *(check.judgement for check in checks)])
    return Review(whole.after("Every step follows."), steps[-1])


def _name(spot: Spot, lines: bool) -> str:
    return f"line {spot.line}" if lines else _quoted(spot)


def _quoted(spot: Spot) -> str:
    return f'"{spot.source}"' if len(spot.source) <= 60 else f'"{spot.source[:56]} ..."'


def _heading(spot: Spot, lines: bool) -> str:
    return (
        f"The first wrong line is line {spot.line}, {_quoted(spot)}."
        if lines
        else f"The first wrong step is {_quoted(spot)}."
    )


def _the_rest(later: list[_Check], ending: Judgement) -> str | None:
    final = " The final answer is right, but the working does not lead to it." if ending.right else ""
    if fault := next((check for check in later if check.judgement.wrong), None):
        where = f"line {fault.spot.line}, " if fault.spot.line > 1 else ""
        return f"The rest does not follow from it: there is another error at {where}{_quoted(fault.spot)}.{final}"
    if all(check.judgement.right for check in later):
        return ("The rest follows from it." if later else "") + final or None
    return f"Whether the rest follows from it could not be decided.{final}"


def _wrong_from_the_start(expected: Answer, steps: list[Step], rules: Rules) -> Judgement | None:
    """The first line is at fault when it is about the same things as the answer, and already differs."""
    first, last = steps[0].opening, steps[-1].result
    one_thread = all(type(step.result.answer) is type(first.answer) for step in steps)
    if not one_thread or names(first.answer) != names(last.answer):
        return None
    if isinstance(first.answer, Value) and not all(_continues(a, b) for a, b in pairwise(steps)):
        return None
    named = replace(rules, yours=_name(first, last.line > 1), within_working=True)
    judgement = compare(expected, first.answer, named)
    if isinstance(first.answer, Statement) and _only_gains(judgement):
        return None
    return judgement if judgement.wrong else None


def _only_gains(judgement: Judgement) -> bool:
    return judgement.finding is not None and not any(each.lost for each in judgement.finding.witnesses)


def _continues(before: Step, step: Step) -> bool:
    """`3*4 = 12` and then `12 + 5 = 17` are separate sums; a bare expression goes on from the line above."""
    return not (isinstance(step.result.answer, Value) and step.rewrites)


@dataclass(frozen=True)
class _Checker:
    expected: Answer
    rules: Rules
    ends_right: bool

    def checks(self, steps: list[Step]) -> Iterator[_Check]:
        solving: Step | None = None
        for before, step in zip([None, *steps], steps, strict=False):
            is_statement = isinstance(step.opening.answer, Statement)
            if before is not None and (is_statement or _continues(before, step)):
                source = solving if is_statement and solving is not None else before
                yield _Check(step.opening, self._follows(source.result, step.opening))
            yield from (_Check(rewrite.after, self._rewrite(rewrite)) for rewrite in step.rewrites)
            solving = step if is_statement else solving

    def _between(self, before: Spot, after: Spot) -> Rules:
        lines = before.line != after.line
        return replace(
            self.rules, theirs=_name(before, lines), yours=_name(after, lines), within_working=True
        )

    def _rewrite(self, rewrite: Rewrite) -> Judgement:
        before, after = rewrite.before, rewrite.after
        rules = self._between(before, after)
        if rewrite.unit is not None:
            figures = [each.unit for each in tree.walk(rewrite.unit) if isinstance(each, tree.Number)]
            size = min(figures, default=Fraction(1)) / 2
            rules = replace(rules, tolerance=rules.tolerance or Tolerance(size, "absolute", "its last digit"))
        judgement = compare(before.answer, after.answer, rules)
        if judgement.wrong and names(before.answer) - names(after.answer) - names(self.expected):
            return unsure("It seems to put in a value that is not given here.")
        return replace(judgement, remarks=()) if judgement.right else judgement

    def _follows(self, before: Spot, after: Spot) -> Judgement:
        old, new = before.answer, after.answer
        if isinstance(new, Statement) and (not isinstance(old, Statement) or self._is_aside(old, new)):
            return self._holds_at_the_solution(after)
        judgement = compare(old, new, self._between(before, after))
        if judgement.wrong and isinstance(old, Statement) and isinstance(new, Statement):
            return self._changes_roots(old, new, after, judgement)
        return replace(judgement, remarks=()) if judgement.right else judgement

    def _is_aside(self, old: Statement, new: Statement) -> bool:
        """A line about other quantities, or one equation of a system, need not match the line above."""
        found = solutions(self.expected) if isinstance(self.expected, Statement) else None
        of_a_system = bool(found and len(found[0]) > 1) and not isinstance(new.condition, AllOf)
        stems = {x.name.partition("_")[0] for x in names(new)}
        return of_a_system or not (names(new) <= names(old) or stems <= {x.name for x in names(old)})

    def _holds_at_the_solution(self, spot: Spot) -> Judgement:
        expected, line = self.expected, spot.answer
        if (
            isinstance(line, Statement)
            and compare(expected, line, replace(self.rules.quick, within_working=True)).right
        ):
            return right()
        if not (
            isinstance(expected, Statement) and isinstance(line, Statement) and names(line) <= names(expected)
        ):
            return unsure("It brings in something that the lines above do not give.")
        both = all_of(expected.condition, line.condition)
        rules = replace(self.rules, yours=f"line {spot.line}", quotes_sides=False)
        judgement = compare_conditions(expected.condition, both, rules)
        return replace(judgement, remarks=()) if judgement.right else judgement

    def _changes_roots(self, old: Statement, new: Statement, spot: Spot, judgement: Judgement) -> Judgement:
        """Squaring may gain a root and a check may drop one. Neither is a fault if the answer is right."""
        if not (self.ends_right and is_equation(old.condition) and is_equation(new.condition)):
            return judgement
        rules = replace(self.rules.quick, within_working=True)
        kept = compare_conditions(old.condition, all_of(old.condition, new.condition), rules)
        if kept.right:
            return right(sentence(f"line {spot.line} gains a root, which is rightly dropped later"))
        narrowed = compare_conditions(new.condition, all_of(old.condition, new.condition), rules)
        if narrowed.right and compare(self.expected, new, rules).right:
            return right()
        return judgement if kept.wrong and (narrowed.wrong or narrowed.right) else unsure(*judgement.remarks)
