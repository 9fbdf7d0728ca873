"""Lines of working that give one answer between them."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from stepcheck.grading.answers import (
    Answer,
    Listing,
    Ordered,
    Statement,
    Value,
    at_point,
    enumerated,
    is_single,
    listed,
    names,
    solutions,
    stems,
)
from stepcheck.grading.comparison import compare
from stepcheck.grading.rules import Rules
from stepcheck.grading.text.steps import Spot, Step
from stepcheck.notation import tree
from stepcheck.solving.conditions import AllOf, all_of, any_of, comparisons
from stepcheck.symbolic.algebra import in_order


def with_unknowns(expected: Answer, steps: list[Step]) -> Answer:
    """An expected point as `x = 2, y = 1`, if the working is about just so many unknowns."""
    axes = in_order(x for step in steps for x in names(step.result.answer) - names(expected))
    if len(steps) > 1 and isinstance(expected, Ordered) and len(axes) == len(expected.items):
        return Statement(at_point(axes, expected))
    return expected


def gather(expected: Answer, steps: list[Step], rules: Rules) -> list[Step]:
    """Join the lines that give an answer between them: one root, or one unknown, to a line."""
    if len(steps) < 2:
        return steps
    found = solutions(expected) if isinstance(expected, Statement) else None
    wanted = listed(found) if found else expected
    if isinstance(expected, Statement) and not found and isinstance(expected.condition, AllOf):
        return _joined(steps, 0, every=True) if len(steps) == len(expected.condition.parts) else steps
    if found and len(found) == 1 and len(found[0]) > 1:
        return _with_all_unknowns([_as_solution(step, in_order(found[0])) for step in steps])
    if not (isinstance(wanted, Listing) and len(wanted.items) > 1):
        return steps
    if all(isinstance(step.result.answer, Value) for step in steps):
        items = tuple(step.result.answer for step in steps if isinstance(step.result.answer, Value))
        return [_merged(steps, Listing(items))]
    return _joined(steps, _first_case(steps, rules), every=False)


def _first_case(steps: list[Step], rules: Rules) -> int:
    """Where the working splits into cases that each end in one root; past the end if it does not."""
    subject = stems(steps[-1].result.answer)
    roots = [
        n
        for n, step in enumerate(steps)
        if _is_one_root(step.result.answer) and stems(step.result.answer) == subject
    ]
    if len(roots) < 2 or roots[-1] != len(steps) - 1:
        return len(steps)
    start = roots[0]
    if any(stems(step.result.answer) != subject for step in steps[start:]):
        return len(steps)

    while (
        start > 1 and compare(steps[start - 1].result.answer, steps[start].result.answer, rules.quick).right
    ):
        start -= 1
    return start


def _is_one_root(answer: Answer) -> bool:
    return isinstance(answer, Statement) and is_single(answer)


def _joined(steps: list[Step], start: int, *, every: bool) -> list[Step]:
    """The lines from `start` on as two: all of them together, then only those that are solved."""
    answers = [step.result.answer for step in steps[start:]]
    statements = [answer for answer in answers if isinstance(answer, Statement)]
    if not statements or len(statements) < len(answers):
        return steps
    solved = [each.condition for each in statements if every or _is_one_root(each)]
    # x_1 = 2 and x_2 = 3 are read as roots later on, just as if they stood on one line.
    indexed = len({each.lhs for each in comparisons(*solved)}) > 1
    join = all_of if every or indexed else any_of
    ending = _merged(steps[start:], Statement(join(*solved)))
    if len(solved) == len(statements):
        return [*steps[:start], ending]
    cases = Statement(any_of(*(each.condition for each in statements)))
    return [*steps[:start], replace(_merged(steps[start:], cases), rewrites=()), ending]


def _as_solution(step: Step, axes: list[sp.Symbol]) -> Step:
    """`(2, 1)` as `x = 2, y = 1`."""
    point = step.result.answer
    if not (isinstance(point, Ordered) and len(point.items) == len(axes)) or step.rewrites:
        return step
    spot = replace(step.result, answer=Statement(at_point(axes, point)))
    return replace(step, opening=spot, result=spot)


def _with_all_unknowns(steps: list[Step]) -> list[Step]:
    """The last value that the working gives to each unknown of a system, as one more line."""
    roots = (step for step in steps if _is_one_root(step.result.answer))
    values = {name: step for step in roots if len(own := names(step.result.answer)) == 1 for name in own}
    if len(values) < 2 or not _is_one_root(steps[-1].result.answer):
        return steps
    parts = [
        step.result.answer.condition for step in values.values() if isinstance(step.result.answer, Statement)
    ]
    ending = _merged(list(values.values()), Statement(all_of(*parts)))
    return [ending] if len(values) == len(steps) else [*steps, replace(ending, rewrites=())]


def _merged(steps: list[Step], answer: Answer) -> Step:
    source = ", ".join(step.result.source for step in steps)
    nodes = tuple(step.node for step in steps if step.node is not None)
    spot = Spot(answer, max(step.result.line for step in steps), source)
    rewrites = tuple(rewrite for step in steps for rewrite in step.rewrites)
    return Step(replace(spot, line=steps[0].opening.line), spot, rewrites, tree.Group("", "", nodes))


def model_answer(steps: list[Step]) -> Answer:
    """An expected answer of several lines: a root or an unknown on each, or else working that ends in it."""
    answers = [step.result.answer for step in steps]
    solved = [each.condition for each in answers if isinstance(each, Statement) and _is_one_root(each)]
    return Statement(enumerated(solved)) if len(solved) == len(answers) > 1 else answers[-1]
