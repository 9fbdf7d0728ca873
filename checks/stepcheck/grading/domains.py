"""Where one of two equal expressions has a real value and the other has none."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.grading.roots import with_real_roots
from stepcheck.grading.rules import Rules, hint_time, point_text
from stepcheck.solving.conditions import Comparison, all_of, restrictions, unknowns
from stepcheck.solving.problem import Problem, Witness
from stepcheck.solving.sameness import compare_solutions
from stepcheck.symbolic.algebra import tidy

DIFFER = "The domains differ"


def domain_note(expected: sp.Basic, answer: sp.Basic, rules: Rules) -> str | None:
    theirs, yours = _bounds(expected), _bounds(answer)
    if not rules.real or _plainly(theirs) == _plainly(yours):
        return None
    with hint_time():
        for witness in _differences(theirs, yours, rules):
            whose = rules.theirs if witness.lost else rules.yours
            return f"{DIFFER}: at {point_text(witness.at)} only {whose} has a real value."
    return None


def lost_stretch(expected: sp.Basic, answer: sp.Basic, rules: Rules) -> str | None:
    """A point in a whole stretch on which only the expected answer is real: -1 for ln|x| and ln(x)."""
    theirs, yours = _bounds(expected), [each for each in _bounds(answer) if each.operator != "!="]
    if set(yours) <= set(theirs) or not rules.real:
        return None
    inner = [Comparison(each.lhs, ">" if each.operator == ">=" else each.operator) for each in theirs]
    closed = [Comparison(each.lhs, ">=") for each in yours]
    return next((point_text(each.at) for each in _differences(inner, [*inner, *closed], rules)), None)


def _plainly(bounds: list[Comparison]) -> set[Comparison]:
    """So that the same bounds, written otherwise, need no search."""
    with suppress(Failure):
        return {Comparison(tidy(each.lhs), each.operator) for each in bounds}
    return set(bounds)


def _bounds(expr: sp.Basic) -> list[Comparison]:
    with suppress(Failure):
        return [each for each in restrictions(with_real_roots(expr)) if unknowns(each)]
    return []


def _differences(theirs: list[Comparison], yours: list[Comparison], rules: Rules) -> tuple[Witness, ...]:
    with suppress(Failure):
        return compare_solutions(
            Problem(all_of(*theirs), all_of(*yours), rules.given), rules.quick.settings
        ).witnesses
    return ()
