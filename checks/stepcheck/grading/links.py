"""Whether each step of working follows from what stands before it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy as sp

from stepcheck.grading.answers import Answer, Listing, Statement, Value, as_set, is_equation, names, solutions
from stepcheck.grading.comparison import compare
from stepcheck.grading.options import Tolerance
from stepcheck.grading.rules import Judgement, Rules, right, unsure
from stepcheck.grading.solutions.conditions import (
    NEVER,
    AllOf,
    Condition,
    all_of,
    domain,
    sides,
    with_sides,
)
from stepcheck.grading.statements import compare_conditions
from stepcheck.grading.text.steps import Rewrite, Spot, Step
from stepcheck.notation import tree


@dataclass(frozen=True)
class Check:
    spot: Spot
    judgement: Judgement
    gains: bool = False
    """It only gains roots, as squaring does. That is a fault only if they are never dropped."""


def continues(step: Step) -> bool:
    """`3*4 = 12` and then `12 + 5 = 17` are separate sums; a bare expression goes on from the line above."""
    return not (isinstance(step.result.answer, Value) and step.rewrites)


@dataclass(frozen=True)
class Checker:
    expected: Answer
    rules: Rules

    def checks(self, steps: list[Step]) -> Iterator[Check]:
        statements: list[Spot] = []
        for index, step in enumerate(steps):
            is_statement = isinstance(step.opening.answer, Statement)
            before = steps[index - 1]
            if is_statement and index and isinstance(before.result.answer, Value) and not before.rewrites:
                yield Check(before.result, unsure("Nothing says how it leads to the next line."))
            if is_statement and index:
                yield self._statement(statements, step.opening)
            elif index and continues(step):
                yield self._restated(before.result, step.opening)
            yield from (Check(rewrite.after, self._rewrite(rewrite)) for rewrite in step.rewrites)
            statements += [step.result] if is_statement else []

    def _same(self, before: Spot, after: Spot, rules: Rules) -> Judgement:
        lines = before.line != after.line
        named = replace(rules, theirs=before.name(lines), yours=after.name(lines))
        judgement = compare(before.answer, after.answer, named)
        return replace(judgement, remarks=()) if judgement.right else judgement

    def _restated(self, before: Spot, spot: Spot) -> Check:
        """A line that is no statement, such as `(1, 3)` or `no solution`, after one that may be."""
        judgement = self._same(before, spot, self.rules)
        if (
            judgement.wrong
            and isinstance(old := before.answer, Statement)
            and isinstance(spot.answer, Listing)
        ):
            subjects = names(old) - names(spot.answer)
            if len(subjects) == 1 and (new := as_set(spot.answer, *subjects)) is not None:
                return Check(
                    spot, right() if self._rightly_drops(old.condition, Statement(new)) else judgement
                )
        return Check(spot, judgement)

    def _rightly_drops(self, old: Condition, new: Statement) -> bool:
        """Testing the roots, or the question's own conditions, may rule some out."""
        return is_equation(old) and self._implies(new.condition, old).right and self._is_expected(new)

    def _rewrite(self, rewrite: Rewrite) -> Judgement:
        rules = self.rules
        if rewrite.figure is not None and rules.tolerance is None:
            units = [each.unit for each in tree.walk(rewrite.figure) if isinstance(each, tree.Number)]
            size = min(units, default=Fraction(1)) / 2
            rules = replace(rules, tolerance=Tolerance(size, "absolute", "its last digit"))
        judgement = self._same(rewrite.before, rewrite.after, rules)
        gone = names(rewrite.before.answer) - names(rewrite.after.answer) - names(self.expected)
        return (
            unsure("It seems to put in a value that is not given here.")
            if judgement.wrong and gone
            else judgement
        )

    def _statement(self, earlier: list[Spot], spot: Spot) -> Check:
        new = spot.answer
        assert isinstance(new, Statement)
        before = next((each for each in reversed(earlier) if self._goes_on(each.answer, new)), None)
        if before is None or not isinstance(before.answer, Statement):
            return Check(spot, self._aside(earlier, new, spot))
        judgement = self._same(before, spot, self.rules)
        old = before.answer.condition
        if not (judgement.wrong and is_equation(old) and is_equation(new.condition)):
            return Check(spot, judgement)
        if self._may_gain(old, new.condition) and self._implies(old, new.condition).right:
            return Check(spot, judgement, gains=True)
        return Check(spot, right() if self._rightly_drops(old, new) else judgement)

    def _goes_on(self, old: Answer, new: Statement) -> bool:
        """A line about other quantities, or one equation of a system, need not match a line above."""
        if self._is_system() and not (isinstance(new.condition, AllOf) and names(old) == names(new)):
            return False
        if self._is_system():
            return isinstance(old, Statement) and isinstance(old.condition, AllOf)
        stems = {x.name.partition("_")[0] for x in names(new)}
        same = names(new) == names(old) or stems == {x.name for x in names(old)}
        return same or (names(new) <= names(old) and not solutions(new))

    def _is_system(self) -> bool:
        found = solutions(self.expected) if isinstance(self.expected, Statement) else None
        return bool(found and len(found[0]) > 1)

    def _aside(self, earlier: list[Spot], line: Statement, spot: Spot) -> Judgement:
        """Such a line must hold at the expected solution, or after a slip follow from the lines above."""
        if self._is_expected(line):
            return right()
        if not (isinstance(self.expected, Statement) and names(line) <= names(self.expected)):
            return unsure("It brings in something that the lines above do not give.")
        known = [each.answer.condition for each in earlier if isinstance(each.answer, Statement)]
        wanted = self.expected.condition
        rules = replace(self.rules, yours=spot.name(spot.line > 1), quotes_sides=False)
        judgement = compare_conditions(wanted, all_of(wanted, line.condition), rules)
        if judgement.wrong and known and self._implies(wanted, known[-1]).wrong:
            pairs = (all_of(known[-1], other) for other in reversed(known))
            if any(
                self._implies(pair, line.condition).right and self._implies(pair, NEVER).wrong
                for pair in pairs
            ):
                return right()
        return replace(judgement, remarks=()) if judgement.right else judgement

    def _is_expected(self, line: Statement) -> bool:
        return compare(self.expected, line, self.rules.quick).right

    def _implies(self, premise: Condition, conclusion: Condition) -> Judgement:
        return compare_conditions(premise, all_of(premise, conclusion), self.rules.quick)

    def _may_gain(self, old: Condition, new: Condition) -> bool:
        """Whether the step clears a root, a logarithm, a denominator or an absolute value, or squares."""
        if any(each.lhs.free_symbols for each in domain(old)) or any(side.has(sp.Abs) for side in sides(old)):
            return True
        squared = with_sides(old, lambda side: sp.Pow(side, 2, evaluate=False))
        return compare_conditions(squared, new, self.rules.quick).right
