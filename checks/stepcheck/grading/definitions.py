"""Lines of working that name a new quantity, such as `u = x^2` or `a = 1, b = -3`.

Such a line is a premise. What it says is put into the lines below, which can then be checked.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from stepcheck.grading.answers import Solution, Statement, mapped, names, solutions, stems
from stepcheck.grading.calculus import Derived, Functions, differentials
from stepcheck.grading.text.steps import Spot, Step
from stepcheck.symbolic import substitution
from stepcheck.symbolic.algebra import substituted


@dataclass(frozen=True)
class Line:
    """A step, with the definitions above it put in."""

    step: Step
    written: Step
    defines: bool = False
    derived: Derived | None = None


def with_definitions(steps: list[Step], subjects: set[str], variables: set[sp.Symbol]) -> list[Line]:
    """No line defines one of the `subjects`, and the `variables` of the expected answer stay free."""
    taken = set(subjects)
    known: Solution = {}
    solved: Solution = {}
    lines = []
    functions = Functions()
    changed = {name for step in steps for name in differentials(step.result.answer).values()}
    for written in steps:
        derived = functions.read(written, last=written is steps[-1])
        if derived is not None and derived.condition is not None:
            opening, result = (
                replace(each, answer=derived.condition) for each in (written.opening, written.result)
            )
            written = replace(written, opening=opening, result=result)
        answer = written.result.answer
        # A sum such as `2x + 1 = 5` may also use a root that has been found.
        values = known if isinstance(answer, Statement) or not written.rewrites else solved | known
        step = _with_values(written, values, tentative=bool(known.keys() & variables))
        found = solutions(answer) if isinstance(answer, Statement) else None
        given = found[0] if found and len(found) == 1 else {}
        defines = bool(given) and not any(x.name.partition("_")[0] in taken for x in given)
        # In `x = sin(t)` the variable of integration is itself replaced.
        defines |= bool(given) and all(x.name in changed and value.free_symbols for x, value in given.items())
        defines &= not differentials(answer) and (derived is None or derived.aside)
        lines.append(Line(step, written, defines, derived))
        if defines:
            known |= {x: substituted(value, known) for x, value in given.items()}
        else:
            solved |= {x: substituted(value, known) for x, value in given.items() if x not in variables}
        taken |= stems(answer) if defines else stems(step.opening.answer) | stems(step.result.answer)
    return lines


def _with_values(step: Step, known: Solution, *, tentative: bool) -> Step:
    def spot(each: Spot) -> Spot:
        if not names(each.answer) & known.keys():
            return each
        answer = mapped(each.answer, lambda expr: substitution.substituted(known, expr))
        return replace(each, answer=answer, in_base_units=None)

    rewrites = tuple(
        replace(each, before=spot(each.before), after=spot(each.after), tentative=tentative)
        for each in step.rewrites
    )
    return replace(step, opening=spot(step.opening), result=spot(step.result), rewrites=rewrites)
