"""Whether each step of working follows from what stands before it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.engine.evaluation.values import Failure
from stepcheck.grading.answers import (
    Answer,
    Listing,
    Ordered,
    Region,
    Statement,
    Value,
    as_set,
    expressions,
    is_equation,
    is_single,
    is_worded,
    names,
    solutions,
    stems,
)
from stepcheck.grading.calculus import integrand_and_slope
from stepcheck.grading.comparison import compare
from stepcheck.grading.definitions import Line
from stepcheck.grading.options import Form, Tolerance
from stepcheck.grading.rules import Judgement, Rules, right, unsure, wrong
from stepcheck.grading.statements import compare_conditions
from stepcheck.grading.text.steps import Rewrite, Spot, Step
from stepcheck.notation import tree
from stepcheck.solving.conditions import (
    ALWAYS,
    NEVER,
    AllOf,
    Condition,
    all_of,
    domain,
    sides,
    with_sides,
)
from stepcheck.solving.solver import is_impossible
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import in_order, minus, times
from stepcheck.symbolic.figures import Figure


@dataclass(frozen=True)
class Check:
    spot: Spot
    judgement: Judgement
    gains: bool = False
    """It only gains roots, as squaring does. That is a fault only if they are never dropped."""
    drops: bool = False
    """It only drops roots, which the expected answer lacks too."""
    premise: bool = False
    """It names a new quantity or brings in a new fact, so that there is nothing to check it against."""
    before: Spot | None = None
    """What it was checked against."""
    within_line: bool = False


def continues(step: Step) -> bool:
    """`3*4 = 12` and then `12 + 5 = 17` are separate sums; a bare expression goes on from the line above."""
    return not (isinstance(step.result.answer, Value) and step.rewrites)


def _is_figure_of(before: Spot, after: Spot) -> bool:
    """Whether a line only rounds the number above it, or gives the percentage that it has worked out."""
    figure = re.search(r"(?<![\d.])\d+(?:\.(\d+))?\s*(%?)\s*[°a-zA-Z]*$", after.source)
    if figure is None or not (is_single(before.answer) and is_single(after.answer)):
        return False
    exact, given = (expressions(each.answer)[-1] for each in (before, after))
    if names(before.answer) != names(after.answer) or exact.free_symbols or exact.is_Matrix:
        return False
    if not re.fullmatch(r"[-−\s£$€]*", after.source[: figure.start()].rpartition("=")[2]):
        return False
    with suppress(Failure):
        value, shown = (
            Fraction(*map(int, probes.rational(each).as_numer_denom())) for each in (exact, given)
        )
        unit = Fraction(1, 10 ** len(figure[1] or "")) if figure[1] else Fraction(0)
        labelled = figure[2] and "100" in before.source and "%" not in before.source
        printed = Figure(shown, unit / 100 if figure[2] else unit, whole=not figure[1])
        options = [value, *([value / 100] if labelled else [])]
        return probes.is_real(exact) and any(map(printed.is_rounding_of, options))
    return False


def _rounded_conversion(before: Spot, after: Spot) -> Judgement:
    """A change of units that is not exact is right only as a rounding."""
    assert before.in_base_units is not None
    unit = after.units[0].unit
    value = minus(expressions(before.in_base_units)[-1], sp.Rational(unit.offset))
    exact = replace(before, answer=Value(times(value, 1 / sp.Rational(unit.factor))))
    if _is_figure_of(exact, replace(after, answer=Value(expressions(after.answer)[-1]))):
        return right()
    old = " and ".join(dict.fromkeys(each.text for each in before.units))
    return wrong(f"The change from {old} to {after.units[0].text} is wrong.")


@dataclass(frozen=True)
class Checker:
    expected: Answer
    rules: Rules
    subjects: set[str]
    """The stems of the names in the expected and the final answer."""

    def checks(self, lines: list[Line]) -> Iterator[Check]:
        statements: list[Spot] = []
        differentiated: list[Spot] = []
        before: Step | None = None
        for above, line in zip((None, *lines), lines, strict=False):
            step, is_statement = line.step, isinstance(line.step.opening.answer, Statement)
            aside = line.defines or (is_statement and self._repeats_definitions(line))
            if step.opening.answer == Statement(ALWAYS) and step.opening.loose:
                yield Check(step.opening, unsure())
                continue
            if (derived := line.derived) is not None:
                aside = derived.aside
                differentiated = statements[:] if step.head and step.head.order else differentiated
                yield (
                    self._rewrite(derived.rewrite)
                    if derived.rewrite
                    else Check(step.opening, right(), premise=True)
                )
            elif line.defines:
                yield Check(step.opening, right(), premise=True)
            elif aside:
                yield self._by_definitions(line)
            elif before and is_statement:
                if isinstance(before.result.answer, Value) and not before.rewrites:
                    yield Check(before.result, unsure("Nothing says how it leads to the next line."))
                elif isinstance(before.result.answer, Region | Listing):
                    yield self._restated(before.result, step.opening)
                check = self._as_written(above, line) or self._statement(statements, step.opening)
                # Once a curve has been differentiated, another equation in x and y may be its tangent.
                fresh = (
                    check.judgement.wrong
                    and check.before in differentiated
                    and len(names(step.opening.answer)) > 1
                )
                yield Check(step.opening, right(), premise=True) if fresh else check
            elif above and is_statement and line.step == line.written:
                yield Check(step.opening, right(), premise=True)
            elif is_statement and len(lines) > 1 and self._is_system():
                # The first line is taken as given, but the expected solution must satisfy it.
                first = step.opening.answer
                assert isinstance(first, Statement)
                if (judgement := self._aside([], first, step.opening)).wrong:
                    yield Check(step.opening, judgement)
            elif before and continues(step):
                check = self._restated(before.result, step.opening)
                # A result that a sentence states need not be the line above again.
                yield (
                    Check(step.opening, right(), premise=True)
                    if step.opening.loose and not check.judgement.right
                    else check
                )
            yield from (self._rewrite(each, named=step.head is not None) for each in step.rewrites)
            if not aside:
                statements += [step.result] if is_statement else []
                before = step

    def _repeats_definitions(self, line: Line) -> bool:
        """Whether the definitions above leave no unknown in it."""
        return bool(names(line.written.opening.answer)) and not names(line.step.opening.answer)

    def _by_definitions(self, line: Line) -> Check:
        spot = line.step.opening
        judgement = compare(Statement(ALWAYS), spot.answer, self.rules.quick)
        return Check(spot, wrong("It contradicts the values given above.") if judgement.wrong else judgement)

    def _as_written(self, above: Line | None, line: Line) -> Check | None:
        """A wrong root for u = x^2 is a fault, even if neither it nor the right one gives any x."""
        if above is None or above.defines or line.step == line.written:
            return None
        before, spot = above.written.result, line.written.opening
        if names(before.answer) != names(spot.answer) or len(names(spot.answer)) != 1:
            return None
        judgement = self._same(before, spot, self.rules)
        ways = {each.lost for each in judgement.finding.witnesses} if judgement.finding else set()
        return Check(spot, judgement, before=before) if judgement.right or len(ways) == 2 else None

    def _same(self, before: Spot, after: Spot, rules: Rules) -> Judgement:
        lines = before.line != after.line
        named = replace(rules, theirs=before.name(lines), yours=after.name(lines))
        judgement = compare(before.answer, after.answer, named)
        theirs, yours = ({each.powers: each for each in spot.units} for spot in (before, after))
        if before.in_base_units and after.in_base_units and theirs.keys() != yours.keys():
            converted = compare(before.in_base_units, after.in_base_units, named.quick)
            dimensions = {each.unit.dimension for each in (*theirs.values(), *yours.values())}
            if converted.right:
                judgement = converted
            elif converted.wrong and len(dimensions) == 1 and is_single(before.answer) and len(yours) == 1:
                return _rounded_conversion(before, after)
        if judgement.wrong and _is_figure_of(before, after):
            return right()
        return replace(judgement, remarks=()) if judgement.right else judgement

    def _restated(self, before: Spot, spot: Spot) -> Check:
        """A line that is no statement, such as `(1, 3)` or `no solution`, after one that may be."""
        if isinstance(before.answer, Value) and isinstance(spot.answer, Value):
            return self._same_value(before, spot, self.rules)
        if isinstance(spot.answer, Ordered) and is_single(before.answer):
            value = Value(expressions(before.answer)[-1])
            if any(compare(value, Value(each), self.rules.quick).right for each in spot.answer.items):
                return Check(spot, right(), premise=True)  # The point that the last coordinate completes.
        judgement = self._same(before, spot, self.rules)
        if (
            judgement.wrong
            and isinstance(old := before.answer, Statement)
            and isinstance(spot.answer, Listing)
        ):
            subjects = names(old) - names(spot.answer)
            if len(subjects) == 1 and (new := as_set(spot.answer, *subjects)) is not None:
                return self._dropping(old.condition, Statement(new), spot) or Check(spot, judgement)
        return Check(spot, judgement)

    def _dropping(self, old: Condition, new: Statement, spot: Spot) -> Check | None:
        """Testing the roots, or the question's own conditions, may rule some out."""
        rightly = is_equation(old) and self._implies(new.condition, old).right and self._is_expected(new)
        rightly = rightly and not self._implies(old, new.condition).right  # Else only its unit differs.
        return Check(spot, right(), drops=True) if rightly else None

    def _rewrite(self, rewrite: Rewrite, *, named: bool = False) -> Check:
        rules = self.rules
        if rewrite.figure is not None and rules.tolerance is None:
            units = [each.unit for each in tree.walk(rewrite.figure) if isinstance(each, tree.Number)]
            size = min(units, default=Fraction(1)) / 2
            rules = replace(rules, tolerance=Tolerance(size, "absolute", "its last digit"))
        check = self._same_value(rewrite.before, rewrite.after, rules, named=named)
        if rewrite.tentative and check.judgement.wrong:
            return Check(
                check.spot, unsure(f"It is not {rewrite.before.name(True)}, as far as the working says.")
            )
        return replace(check, within_line=True)

    def _same_value(self, before: Spot, after: Spot, rules: Rules, *, named: bool = False) -> Check:
        """A letter that comes or goes may stand for something that the question gives."""
        judgement = self._same(before, after, rules)
        if judgement.right and (sides := integrand_and_slope(before.answer, after.answer)):
            if compare(*sides, rules.quick).wrong:
                words = "Its value is right, but what is in the square brackets is no antiderivative."
                return Check(after, unsure(words), before=before)
        strangers = in_order((names(before.answer) ^ names(after.answer)) - names(self.expected))
        calls = {
            call
            for each in (before, after)
            for expr in expressions(each.answer)
            for call in expr.atoms(AppliedUndef)
        }
        if (
            judgement.wrong
            and calls
            and not any(each.has(AppliedUndef) for each in expressions(self.expected))
        ):
            return Check(after, unsure("It depends on the values of a function, which are not given here."))
        if not (judgement.wrong and strangers) or before.label:
            return Check(after, judgement, before=before)
        if (
            (named or all(map(is_worded, strangers)))
            and not names(after.answer)
            and not names(before.answer) & names(self.expected)
        ):
            return Check(after, right(), premise=True)  # The question's numbers are put into a formula.
        return Check(
            after, unsure(f"It depends on what {strangers[0].name} stands for, which is not given here.")
        )

    def _statement(self, earlier: list[Spot], spot: Spot) -> Check:
        new = spot.answer
        assert isinstance(new, Statement)
        if (check := self._among_other_unknowns(earlier, new, spot)) is not None:
            return check
        before = next((each for each in reversed(earlier) if self._goes_on(each.answer, new)), None)
        if before is None or not isinstance(before.answer, Statement):
            judgement = self._aside(earlier, new, spot)
            linked = self._is_system() or not earlier or self._same(earlier[-1], spot, self.rules.quick).right
            return Check(spot, judgement, premise=not linked)
        judgement = self._same(before, spot, self.rules)
        old = before.answer.condition
        if judgement.right or not (is_equation(old) and is_equation(new.condition)):
            return Check(spot, judgement, before=before)
        if judgement.wrong and self._may_gain(old, new.condition) and self._implies(old, new.condition).right:
            return Check(spot, judgement, gains=True, before=before)
        return self._dropping(old, new, spot) or Check(spot, judgement, before=before)

    def _among_other_unknowns(self, earlier: list[Spot], new: Statement, spot: Spot) -> Check | None:
        """Unknowns that the answer lacks take more equations to be rid of, which the question must give.

        So a line about them follows from those above, or contradicts them, or is one more premise.
        """
        above = [each.answer for each in earlier if isinstance(each.answer, Statement)]
        others = set().union(*(stems(each) for each in above if len(names(each)) > 1)) - self.subjects
        if not (others and self.rules.real and all(is_equation(each.condition) for each in (*above, new))):
            return None
        known = all_of(self.rules.given, *(each.condition for each in above))
        if is_impossible(known):
            return None
        same_names = names(above[-1]) == names(new)
        if is_impossible(known, new.condition):
            return (
                None
                if same_names
                else Check(spot, wrong("It contradicts the lines above."), before=earlier[-1])
            )
        if is_impossible(known, failing=new.condition):
            return Check(spot, right())
        if same_names and (
            stems(new) <= self.subjects or self._same(earlier[-1], spot, self.rules.quick).right
        ):
            return None
        given = [each for each in above if stems(each) <= others and solutions(each)]
        if others - set().union(*map(stems, given)):
            return Check(spot, right(), premise=True)
        converse = self._implies(all_of(new.condition, *(each.condition for each in given)), known)
        return Check(spot, wrong("It does not follow from the lines above.") if converse.wrong else converse)

    def _goes_on(self, old: Answer, new: Statement) -> bool:
        """A line about other quantities, or one equation of a system, need not match a line above."""
        if self._is_system() and not (isinstance(new.condition, AllOf) and names(old) == names(new)):
            return False
        if self._is_system():
            return isinstance(old, Statement) and isinstance(old.condition, AllOf)
        same = names(new) == names(old) or stems(new) == {x.name for x in names(old)}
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
        general = Form.GENERAL_SOLUTION in self.rules.forms
        return compare(self.expected, line, replace(self.rules.quick, within_working=not general)).right

    def _implies(self, premise: Condition, conclusion: Condition) -> Judgement:
        return compare_conditions(premise, all_of(premise, conclusion), self.rules.quick)

    def _may_gain(self, old: Condition, new: Condition) -> bool:
        """Whether the step clears a root, a logarithm, a denominator or an absolute value, or squares."""
        if any(each.lhs.free_symbols for each in domain(old)) or any(side.has(sp.Abs) for side in sides(old)):
            return True
        squared = with_sides(old, lambda side: sp.Pow(side, 2, evaluate=False))
        return compare_conditions(squared, new, self.rules.quick).right
