"""Lines of working that name a new quantity, such as `u = x^2` or `a = 1, b = -3`.

Such a line is a premise. What it says is put into the lines below, which can then be checked.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from stepcheck.grading.answers import Solution, Statement, mapped, names, solutions, stems
from stepcheck.grading.text.steps import Rewrite, Spot, Step
from stepcheck.symbolic.algebra import bound_names, substituted


@dataclass(frozen=True)
class Line:
    """A step, with the definitions above it put in."""

    step: Step
    written: Step
    defines: bool = False


def with_definitions(steps: list[Step], subjects: set[str], variables: set[sp.Symbol]) -> list[Line]:
    """No line defines one of the `subjects`, and the `variables` of the expected answer stay free."""
    taken = set(subjects)
    known: Solution = {}
    solved: Solution = {}
    lines = []
    for written in steps:
        answer = written.result.answer
        # A sum such as `2x + 1 = 5` may also use a root that has been found.
        values = known if isinstance(answer, Statement) or not written.rewrites else solved | known
        step = _with_values(written, values)
        found = solutions(answer) if isinstance(answer, Statement) else None
        given = found[0] if found and len(found) == 1 else {}
        defines = bool(given) and not any(x.name.partition("_")[0] in taken for x in given)
        lines.append(Line(step, written, defines))
        if defines:
            known |= {x: substituted(value, known) for x, value in given.items()}
        else:
            solved |= {x: substituted(value, known) for x, value in given.items() if x not in variables}
        taken |= stems(answer) if defines else stems(step.opening.answer) | stems(step.result.answer)
    return lines


def _with_values(step: Step, known: Solution) -> Step:
    def change(expr: sp.Basic) -> sp.Basic:
        return expr if bound_names(expr) & known.keys() else substituted(expr, known)

    def spot(each: Spot) -> Spot:
        return (
            replace(each, answer=mapped(each.answer, change)) if names(each.answer) & known.keys() else each
        )

    rewrites = tuple(Rewrite(spot(each.before), spot(each.after), each.figure) for each in step.rewrites)
    return Step(spot(step.opening), spot(step.result), rewrites, step.node)
