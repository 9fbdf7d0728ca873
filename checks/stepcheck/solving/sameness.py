"""The order in which arguments and searches are tried."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.settings import Settings
from stepcheck.solving import slices
from stepcheck.solving.arguments import argue, holes, keeps_components
from stepcheck.solving.conditions import (
    ALWAYS,
    AllOf,
    Comparison,
    Condition,
    Truth,
    all_of,
    any_of,
    comparisons,
    domain,
    rewritten,
    sides,
    unknowns,
    with_sides,
)
from stepcheck.solving.crossings import crossings
from stepcheck.solving.line import along
from stepcheck.solving.problem import Finding, Problem, witness_of
from stepcheck.solving.solver import is_impossible, likely_point
from stepcheck.symbolic.algebra import substituted, tidy

IDENTICAL = "they read the same"


def same_solutions(
    first: Condition,
    second: Condition,
    *,
    given: Condition = ALWAYS,
    real: bool = True,
    settings: Settings | None = None,
) -> Finding:
    """An argument that the two have the same solutions where `given` holds, or points that show otherwise."""
    return compare_solutions(Problem(first, second, given, real), settings or Settings())


def follows(
    premise: Condition,
    conclusion: Condition,
    *,
    given: Condition = ALWAYS,
    real: bool = True,
    settings: Settings | None = None,
) -> Finding:
    """An argument that every solution of the premise solves the conclusion, or one that does not."""
    same = same_solutions(premise, conclusion, given=given, real=real, settings=settings)
    if lost := tuple(each for each in same.witnesses if each.lost):
        return Finding(lost)
    if same.argument:
        return same
    return same_solutions(premise, all_of(premise, conclusion), given=given, real=real, settings=settings)


def compare_solutions(problem: Problem, settings: Settings) -> Finding:
    """A finding with neither a witness nor an argument is undecided."""
    problem = _posed(problem)
    if problem.first == problem.second:
        return Finding(argument=IDENTICAL)
    for attempt in _ATTEMPTS:
        with suppress(Failure):
            finding = attempt(problem, settings)
            if finding is not None and (finding.witnesses or finding.argument):
                return finding
    return Finding()


def _posed(problem: Problem) -> Problem:
    """Drop assumptions on other variables. With `i`, let all range over the plane that are not ordered."""
    given = _relevant(problem.given, set(unknowns(problem.first, problem.second)))
    conditions = (problem.first, problem.second, given)
    if problem.real:
        return Problem(*conditions)
    ordered = (
        side for each in comparisons(*conditions) if each.operator not in ("==", "!=") for side in sides(each)
    )
    real = {side for side in ordered if side.is_Symbol}
    planes = {
        x: sp.Symbol(x.name, complex=True)
        for x in unknowns(*conditions)
        if x not in real and not x.is_integer
    }
    first, second, given = (with_sides(each, lambda side: substituted(side, planes)) for each in conditions)
    return Problem(first, second, given, real=False)


def _relevant(given: Condition, names: set[sp.Symbol]) -> Condition:
    parts = given.parts if isinstance(given, AllOf) else (given,)
    kept = [part for part in parts if names.intersection(unknowns(part))]
    wider = names.union(unknowns(*kept))
    return all_of(*kept) if wider == names else _relevant(given, wider)


def _without_variables(problem: Problem, settings: Settings) -> Finding | None:
    if problem.unknowns:
        return None
    truths = problem.examine({})
    if witness := witness_of({}, truths):
        return Finding((witness,))
    return Finding(argument="they are both true or both false", empty=Truth.TRUE not in (truths or ()))


def _on_a_line(problem: Problem, settings: Settings) -> Finding | None:
    return along(problem, problem.unknowns[0], {}) if len(problem.unknowns) == 1 else None


def _by_slices(start: int, stop: int, problem: Problem, settings: Settings) -> Finding | None:
    return Finding(tuple(slices.search(problem, start, stop))) if len(problem.unknowns) > 1 else None


def _by_crossings(problem: Problem, settings: Settings) -> Finding | None:
    return Finding(tuple(crossings(problem))) if problem.real else None


def _by_solver(problem: Problem, settings: Settings) -> Finding | None:
    if not problem.real:
        return None
    first, second = problem.first, problem.second
    pairs = ((first, second), (second, first))
    lenient = problem.is_curve and all(keeps_components(a, b, problem) for a, b in pairs)
    known = [problem.given, *(holes(problem) if lenient else ())]
    open_pairs = [
        (solved, other) for solved, other in pairs if not is_impossible(*known, solved, failing=other)
    ]
    if not open_pairs:
        # Assumptions that nothing meets would make any two conditions the same.
        return None if is_impossible(*known) else Finding(argument="no real point solves just one of them")
    points = (likely_point(*known, solved, failing=other) for solved, other in open_pairs)
    witnesses = [problem.witness({x: at.get(x, sp.S.One) for x in problem.unknowns}) for at in points]
    return Finding(tuple(filter(None, witnesses)))


def _in_the_plane(problem: Problem, settings: Settings) -> Finding | None:
    """A complex problem as a real one in twice as many variables, for loci such as |z - i| = |z + i|."""
    if problem.real:
        return None
    axes = {z: (sp.Dummy(real=True), sp.Dummy(real=True)) for z in problem.unknowns if not z.is_real}
    planes = {z: x + sp.I * y for z, (x, y) in axes.items()}

    def split(comparison: Comparison) -> Condition:
        # SymPy would not see that the square root in a modulus is real.
        sizes = {part: sp.Dummy(nonnegative=True) for part in comparison.gap.atoms(sp.Abs)}
        moduli = {size: tidy(part, planes) for part, size in sizes.items()}
        parts = sp.expand_complex(tidy(comparison.gap, planes | sizes)).as_real_imag()
        real, imaginary = (part.xreplace(moduli) for part in parts)
        join = any_of if comparison.operator == "!=" else all_of
        level = Comparison(imaginary, "!=" if comparison.operator == "!=" else "==")
        return join(Comparison(real, comparison.operator), level)

    def defined_and_split(comparison: Comparison) -> Condition:
        return all_of(*map(split, (*domain(comparison, real=False), comparison)))

    first, second, given = (
        rewritten(each, defined_and_split) for each in (problem.first, problem.second, problem.given)
    )
    finding = _by_solver(Problem(first, second, given), settings)
    if finding is None or not finding.witnesses:
        return finding
    points = (
        {
            z: planes.get(z, z).xreplace(dict.fromkeys(axes.get(z, ()), 0) | dict(each.at))
            for z in problem.unknowns
        }
        for each in finding.witnesses
    )
    witnesses = (problem.witness(at) for at in points)
    return Finding(tuple(each for each in witnesses if each and not (each.undefined and problem.is_curve)))


_ATTEMPTS: tuple[Callable[[Problem, Settings], Finding | None], ...] = (
    _without_variables,
    _on_a_line,
    argue,
    partial(_by_slices, 0, 8),
    _by_solver,
    _in_the_plane,
    partial(_by_slices, 8, 90),
    _by_crossings,
)
