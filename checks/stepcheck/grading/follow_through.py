"""Whether working would have reached the expected answer but for its one wrong step."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.grading.answers import Answer, Statement, Value, expressions, is_single, names
from stepcheck.grading.comparison import compare
from stepcheck.grading.links import Check
from stepcheck.grading.marks import Fault
from stepcheck.grading.rules import Rules
from stepcheck.grading.text.steps import Step
from stepcheck.solving.conditions import Comparison
from stepcheck.symbolic.algebra import substituted, tidy


def slip_in(expected: Answer, steps: list[Step], checks: list[Check], rules: Rules) -> Fault | None:
    """For working whose final answer is wrong. A single step is a wrong answer, and no method."""
    faults = [check for check in checks if not check.judgement.right]
    if (
        len(faults) != 1
        or sum(not check.premise for check in checks) < 2
        or (before := faults[0].before) is None
    ):
        return None
    mended = [before.answer, *_carried_through(faults[0], steps)]
    if isinstance(before.answer, Value) and names(before.answer) and not before.answer.expr.is_Matrix:
        mended.append(
            Statement(Comparison(before.answer.expr, "=="))
        )  # A derivative that is then set to zero.
    earlier = [step.result.answer for step in steps if step.result.line < faults[0].spot.line]
    if any(compare(expected, each, rules).right for each in (*mended, *earlier)):
        return Fault.SLIP
    return Fault.POSSIBLE_SLIP


def _carried_through(fault: Check, steps: list[Step]) -> list[Answer]:
    """The last value, had the wrong number been right in all the sums that use it."""
    rewrites = [each for step in steps for each in step.rewrites]
    start = next((at for at, each in enumerate(rewrites) if each.after == fault.spot), len(rewrites))
    mended: dict[sp.Basic, sp.Basic] = {}
    with suppress(Failure):
        for each in rewrites[start:]:
            if isinstance(each.before.answer, Value) and isinstance(each.after.answer, Value):
                value = tidy(substituted(each.before.answer.expr, mended))
                mended[each.after.answer.expr] = mended[tidy(each.after.answer.expr)] = value
    last = steps[-1].result.answer
    if not (mended and is_single(last)):
        return []
    value = expressions(last)[-1]
    return [Value(mended[value])] if value in mended else []
