"""Working as a whole: its last line against the expected answer, its first fault, and what follows that."""

from __future__ import annotations

from dataclasses import dataclass, replace

from stepcheck.grading.answers import Answer, Statement, Value, is_equation, is_solved, names, stems
from stepcheck.grading.comparison import compare
from stepcheck.grading.definitions import with_definitions
from stepcheck.grading.follow_through import slip_in
from stepcheck.grading.gathering import gather, with_unknowns
from stepcheck.grading.links import Check, Checker, continues
from stepcheck.grading.marks import Fault
from stepcheck.grading.rules import Judgement, Rules, right, sentence, together, unsure
from stepcheck.grading.text.steps import Spot, Step

_UNCHECKED = unsure()


@dataclass(frozen=True)
class Review:
    judgement: Judgement
    final: Step
    line: int | None = None
    """The first wrong line."""
    fault: Fault | None = None


def check_working(
    expected: Answer, steps: list[Step], rules: Rules, *, branches: bool = False, skipped: bool = False
) -> Review:
    """With `branches`, the prose supposes or denies things, so that a step need not follow the one before.

    With `skipped`, some mathematics in it is not among the steps.
    """
    expected = with_unknowns(expected, steps)
    steps = gather(expected, steps, rules)
    final, ending = _conclusion(expected, steps, rules)
    if len(steps) == 1 and not final.rewrites:
        return Review(ending, final)
    subjects = stems(expected) | stems(_subject(steps, final))
    filled = with_definitions(steps, subjects, names(expected))
    checks = list(Checker(expected, replace(rules, within_working=True), subjects).checks(filled))
    steps = [line.step for line in filled if not line.defines] or steps
    in_prose = any(step.result.loose for step in steps[:-1]) or branches
    checks = [_in_prose(check, branches) for check in checks] if in_prose else checks
    unchecked = [check for check in checks if in_prose and check.judgement == _UNCHECKED]
    checks = [check for check in checks if check not in unchecked]
    lines = any(spot.line > 1 for spot in (final.result, *(check.spot for check in checks)))
    blamed = any(check.judgement.wrong and check.spot.line < steps[0].opening.line for check in checks)
    if not (ending.right or in_prose or blamed) and (
        start := _wrong_from_the_start(expected, steps, rules, lines)
    ):
        checks.insert(0, start)
    if not any(check.gains for check in checks):
        checks = [
            _noted(c, "drops a root, which the expected answer lacks too", lines) if c.drops else c
            for c in checks
        ]
    if not ending.wrong or any(check.judgement.wrong and not check.gains for check in checks):
        checks = [
            _noted(c, "gains a root, which is rightly dropped later", lines) if c.gains else c for c in checks
        ]
    for index, fault in enumerate(checks):
        if fault.judgement.wrong:
            judgement = fault.judgement.after(_heading(fault.spot, lines))
            judgement = judgement.adding(*_the_rest(checks[index + 1 :], ending, lines))
            quietly = replace(rules.quick, within_working=True)
            slip = slip_in(expected, steps, checks, quietly) if ending.wrong and not unchecked else None
            return Review(judgement, final, fault.spot.line, slip)
    if not ending.right:
        return Review(ending, final, final.result.line if ending.wrong else None)
    if doubt := next((check for check in checks if not check.judgement.right), None):
        words = f"The final answer is right, but {doubt.spot.name(lines)} could not be checked."
        return Review(doubt.judgement.after(words), final)
    premises = [check for check in checks if check.premise]
    lists = (("taken as given", premises), ("not checked", unchecked))
    notes = [
        sentence(f"{words}: {', '.join(dict.fromkeys(check.spot.name(lines) for check in some))}")
        for words, some in lists
        if some
    ]
    judgement = together([ending, *(check.judgement for check in checks)])
    if len(premises) < len(checks):
        # The first line is the question itself, and no step.
        complete = (
            not unchecked and not skipped and all(check.spot is filled[0].step.opening for check in premises)
        )
        judgement = judgement.after(
            "Every step follows." if complete else "The steps that were checked follow."
        )
    return Review(judgement.adding(*notes), final)


def _in_prose(check: Check, branches: bool) -> Check:
    """Sentences may say what links two formulas, so only a fault that no words could excuse is certain."""
    if check.judgement.right or check.gains:
        return check
    if not check.judgement.wrong:
        return Check(check.spot, _UNCHECKED)
    before = None if check.before is None else check.before.answer
    # One equation in one unknown is on its way to a root, while x = 1 and then x = 2 may be two trials.
    solving = isinstance(before, Statement) and len(names(before)) == 1 and not is_solved(before)
    if check.within_line or (
        before and solving and names(before) == names(check.spot.answer) and not branches
    ):
        return check
    return Check(check.spot, unsure("It does not seem to follow, but the words around it may say why."))


def _conclusion(expected: Answer, steps: list[Step], rules: Rules) -> tuple[Step, Judgement]:
    """The last step, or the one before the sums with which the student tests it."""
    ending = compare(expected, steps[-1].result.answer, rules)
    last = next((step for step in reversed(steps) if continues(step) or names(step.result.answer)), steps[-1])
    if ending.wrong and last is not steps[-1] and isinstance(last.result.answer, Statement):
        earlier = compare(expected, last.result.answer, rules)
        if earlier.right or not isinstance(expected, Value):
            return last, earlier
    if len(steps) > 1 and not (ending.wrong or ending.right) and isinstance(steps[-1].result.answer, Value):
        # `x = 4`, and then "the answer is 4".
        if (earlier := compare(expected, steps[-2].result.answer, rules)).right:
            return steps[-2], earlier
    return steps[-1], ending


def _subject(steps: list[Step], final: Step) -> Answer:
    """What the working is about. A bare answer repeats the statement above it."""
    before = steps[: next(n for n, step in enumerate(steps) if step is final)]
    if isinstance(final.result.answer, Statement) or final.rewrites or not before:
        return final.result.answer
    return before[-1].result.answer


def _noted(check: Check, words: str, lines: bool) -> Check:
    return Check(check.spot, right(sentence(f"{check.spot.name(lines)} {words}")))


def _heading(spot: Spot, lines: bool) -> str:
    if lines:
        return f"The first wrong line is line {spot.line}, {spot.name(False)}."
    return f"The first wrong step is {spot.name(False)}."


def _the_rest(later: list[Check], ending: Judgement, lines: bool) -> list[str]:
    remarks = []
    if fault := next((check for check in later if check.judgement.wrong), None):
        remarks.append(
            f"The rest does not follow from it: there is another error at {fault.spot.name(lines)}."
        )
    elif not all(check.judgement.right for check in later):
        remarks.append("Whether the rest follows from it could not be decided.")
    elif later:
        remarks.append("The rest follows from it.")
    if ending.right:
        remarks.append("The final answer is right, but the working does not lead to it.")
    return remarks


def _wrong_from_the_start(expected: Answer, steps: list[Step], rules: Rules, lines: bool) -> Check | None:
    """The first line is at fault when it is about the same things as the answer, and already differs."""
    first, last = steps[0].opening, steps[-1].result
    one_thread = all(type(step.result.answer) is type(first.answer) for step in steps)
    if not one_thread or names(first.answer) != names(last.answer):
        return None
    if isinstance(first.answer, Value) and not all(map(continues, steps[1:])):
        return None
    judgement = compare(expected, first.answer, replace(rules, yours=first.name(lines), within_working=True))
    if isinstance(first.answer, Statement) and is_equation(first.answer.condition) and _only_gains(judgement):
        return None
    return Check(first, judgement) if judgement.wrong else None


def _only_gains(judgement: Judgement) -> bool:
    return judgement.finding is not None and not any(each.lost for each in judgement.finding.witnesses)
