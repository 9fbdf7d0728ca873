"""Looking for a witness among several variables: fix all but one, and solve for that."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, cycle, islice

import sympy as sp

from stepcheck.solving.conditions import ALWAYS, NEVER, all_of, comparisons, domain
from stepcheck.solving.line import along, cuts
from stepcheck.solving.problem import Problem, Witness
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import variables

_PATTERNS = ((1, 2, 3), (2, 3, 5), (0,), (-1, -2, -3), (3, -2, 1), (-2, 1, -3), (1,), (5, 2, 1), (0.5, 0.25))
_AFTER_FIRST = 6
"""How many more slices are tried for a witness of the other kind."""


def search(problem: Problem, start: int, stop: int) -> list[Witness]:
    """At most one lost and one gained solution, from the slices in this range."""
    found: dict[bool, Witness] = {}
    patience = stop
    for x, fixed in islice(each_slice(problem), start, stop):
        for witness in along(problem, x, fixed).witnesses:
            if witness.lost not in found and not _is_hole(witness, x, problem):
                found[witness.lost] = witness
                patience = min(patience, _AFTER_FIRST)
        if len(found) == 2 or (patience := patience - 1) == 0:
            break
    return list(found.values())


def _is_hole(witness: Witness, x: sp.Symbol, problem: Problem) -> bool:
    """Whether a curve lacks just this point, and not the whole stretch around it."""
    if not (witness.undefined and problem.is_curve):
        return False
    nudged = {
        name: number + (1 if name.is_integer else sp.Rational(1, 1009 + 30 * index))
        for index, (name, number) in enumerate(witness.at.items())
        if name != x
    }
    return not any(each.lost == witness.lost for each in along(problem, x, nudged).witnesses)


def each_slice(problem: Problem) -> Iterator[tuple[sp.Symbol, probes.At]]:
    seen = set()
    for point in points(problem):
        for x in reversed(problem.unknowns):
            fixed = {name: number for name, number in point.items() if name != x}
            if (key := (x, *fixed.values())) not in seen:
                seen.add(key)
                yield x, fixed


def points(problem: Problem) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """Plain points first, then those on either side of where a part stops being real, then any."""
    names = problem.unknowns
    plain = [dict(zip(names, cycle(map(sp.Rational, pattern)))) for pattern in _PATTERNS]
    edges = (plain[1] | {x: number} for x, number in _edges(problem))
    for point in chain(plain, edges, probes.ordinary_points(names, 12)):
        yield _allowed(point, problem)


def _edges(problem: Problem) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    every = (*comparisons(problem.first, problem.second), *domain(problem.first, problem.second))
    for x in (name for name in problem.unknowns if name.is_real):
        own = [each for each in every if variables(each.lhs, each.rhs) == [x]]
        if own:
            yield from ((x, number) for number in cuts(own, x, {}).trials(x)[:16])


def _allowed(point: dict[sp.Symbol, sp.Expr], problem: Problem) -> dict[sp.Symbol, sp.Expr]:
    """Move each variable inside the bounds that the assumptions give it alone."""
    moved = {}
    for x, number in point.items():
        own = [each for each in comparisons(problem.given) if variables(each.lhs, each.rhs) == [x]]
        bounded = Problem(ALWAYS, NEVER, given=all_of(*own))
        number = sp.ceiling(number) if x.is_integer else number
        options = chain((number, abs(number) + 1), reversed(cuts(own, x, {}).trials(x)) if own else ())
        moved[x] = next((option for option in options if not own or bounded.witness({x: option})), number)
    return moved
