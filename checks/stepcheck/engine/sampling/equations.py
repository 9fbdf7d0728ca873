"""Meeting assumptions that are equations. Chance never does, so a variable is solved for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from stepcheck.engine.algebra.linear import random_in
from stepcheck.engine.evaluation import Evaluator, Point, Slot
from stepcheck.engine.evaluation.values import Failure, Value, is_zero
from stepcheck.limits import time_limit
from stepcheck.nodes import Moment

_BRANCHES = 8
_OPAQUE = (sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Indexed, sp.MatrixSymbol, Moment)


class Branch(NamedTuple):
    """One family of solutions: formulas for some variables, and the equations that are left."""

    definitions: dict[sp.Basic, sp.Basic]
    unsolved: list[sp.Expr]


def branches(
    equations: Sequence[sp.Eq], random: frozenset[str], rank: Callable[[sp.Basic], int]
) -> list[Branch]:
    """`rank` is lowest for the variables that are best solved for."""
    return list(islice(_branches(list(equations), Branch({}, []), random, rank), _BRANCHES))


def _branches(
    equations: list[sp.Eq], done: Branch, random: frozenset[str], rank: Callable[[sp.Basic], int]
) -> Iterator[Branch]:
    if not equations:
        yield done
        return
    sides = equations[0].args
    for variable, value in done.definitions.items():
        sides = tuple(side.subs(variable, value) for side in sides)
    if all(isinstance(side, sp.MatrixBase) for side in sides) and sides[0].shape == sides[1].shape:
        entries = [sp.Eq(a, b, evaluate=False) for a, b in zip(*sides, strict=True)]
        yield from _branches(entries + equations[1:], done, random, rank)
        return
    solutions = list(_solutions(sides[0], sides[1], random, rank)) if sides[0] != sides[1] else []
    for variable, value in solutions:
        solved = Branch({**done.definitions, variable: value}, done.unsolved)
        yield from _branches(equations[1:], solved, random, rank)
    if not solutions:
        left = [] if sides[0] == sides[1] else [sides[0] - sides[1]]
        yield from _branches(equations[1:], Branch(done.definitions, done.unsolved + left), random, rank)


def _solutions(
    lhs: sp.Expr, rhs: sp.Expr, random: frozenset[str], rank: Callable[[sp.Basic], int]
) -> Iterator[tuple[sp.Basic, sp.Basic]]:
    for name, value in ((lhs, rhs), (rhs, lhs)):
        if isinstance(name, sp.Symbol | sp.MatrixSymbol) and not value.has(name):
            if rank(name) < 2 or not any(rank(other) < 2 for other in value.free_symbols):
                yield name, value
                return
    gap = lhs - rhs
    if gap.is_Matrix or random_in(gap, random):
        return
    hidden = {symbol for node in gap.atoms(*_OPAQUE) for symbol in node.free_symbols}
    variables = sorted((s for s in gap.free_symbols - hidden if s.is_Symbol), key=lambda s: (rank(s), s.name))
    numerator = sp.together(gap).as_numer_denom()[0]
    small = all(abs(power.exp) < 30 for power in numerator.atoms(sp.Pow) if power.exp.is_Rational)
    for factor in sp.Mul.make_args(sp.factor(numerator) if small and not hidden else numerator):
        factor = factor.base if factor.is_Pow and factor.exp.is_positive else factor
        yield from _roots(factor, [x for x in variables if factor.has(x)], small)


def _roots(expr: sp.Expr, variables: list[sp.Symbol], small: bool) -> Iterator[tuple[sp.Basic, sp.Basic]]:
    polynomials = [(x, p) for x in variables if small and (p := expr.as_poly(x)) is not None]
    for degree in (1, 2):
        for x, polynomial in polynomials:
            if polynomial.degree() == degree:
                *a, b, c = polynomial.all_coeffs()
                roots = [side * sp.sqrt(b**2 - 4 * each * c) for each in a for side in (1, -1)]
                values = [(root - b) / (2 * a[0]) for root in roots] or [-c / b]
                yield from ((x, value) for value in values)
                return
    for x, polynomial in polynomials:
        if polynomial.domain.is_ZZ or polynomial.domain.is_QQ:
            yield from ((x, root) for root in dict.fromkeys(polynomial.real_roots()))
            return
    hopeless = isinstance(expr, sp.exp) or (expr.has(sp.Abs) and expr.has(sp.exp))
    for x in variables[:2] if small and not hopeless else ():
        values = []
        with time_limit(1), suppress(NotImplementedError, ValueError, TypeError):
            values = sp.solve(expr, x, check=False, simplify=False, quartics=False, cubics=False)
        if values := [value for value in values if isinstance(value, sp.Expr) and not value.has(x, sp.I)]:
            yield from ((x, value) for value in values)
            return


def meet(point: Point, gaps: Sequence[Evaluator], allowed: Callable[[Slot, Value], bool]) -> Point:
    """Adjust entries of the point so that each gap is zero, using one in which that gap is linear."""
    reads = []
    for gap in gaps:
        point = point.moved({})
        point.reads = []
        gap(point)
        reads.append(list(dict.fromkeys(point.reads)))
    shared = {slot: sum(slot in each for each in reads) for each in reads for slot in each}
    used: set[Slot] = set()
    for gap, slots in sorted(zip(gaps, reads, strict=True), key=lambda pair: len(pair[1])):
        for slot in sorted((s for s in slots if s not in used), key=shared.__getitem__)[:24]:
            with suppress(Failure):
                start = point.values[slot]
                here = gap(point.moved({}))
                slope = gap(point.moved({slot: start + 1})) - here
                if type(slope) is fmpq and slope != 0 and allowed(slot, value := start - here / slope):
                    if is_zero(gap(point.moved({slot: value}))):
                        point = point.moved({slot: value})
                        break
        used.update(slots)
    return point.moved({})
