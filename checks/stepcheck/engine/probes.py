"""Where a claim may fail although it holds at random points.

To add a kind of place, write a function as `Probe` describes and list it in `PROBES`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, product

import sympy as sp
from flint import fmpq

from stepcheck.claims import INEQUALITIES, LOGICAL, Relation
from stepcheck.engine.comparison import Comparison, Observation
from stepcheck.engine.evaluation import Evaluator, Point, Slot, evaluator, name_of
from stepcheck.engine.evaluation.breakpoints import critical
from stepcheck.engine.evaluation.matrix_values import as_matrix
from stepcheck.engine.evaluation.values import Failure, Value, ball, log2, real, sign
from stepcheck.engine.sampling.descent import descend
from stepcheck.engine.sampling.space import scalars
from stepcheck.engine.sampling.styles import Style
from stepcheck.subexpressions import parts_of

Probe = Callable[[Comparison, Point, Sequence[Observation]], Iterator[Point]]
"""From the claim, one admissible point and the agreements so far, more points of the claim's own sampler."""

_EXPONENTS = (fmpq(2), fmpq(1, 2), fmpq(-1), fmpq(3), fmpq(3, 2), fmpq(-2))
_FAR = [fmpq(10) ** (side * digits) for digits in (24, 48, 96, 192, 384) for side in (1, -1)]
_RANGES = (sp.Sum, sp.Product)
_STRICT = (Relation.NE, Relation.LT, Relation.GT)


def at_literals(comparison: Comparison, base: Point, agreements: Sequence[Observation]) -> Iterator[Point]:
    """A number in the claim hints at the scale on which something happens."""
    problem = comparison.problem
    sizes = {max(abs(n.p), n.q) for n in parts_of(problem.sides, sp.Rational)}
    literals = sorted((n for n in sizes if n > 6), reverse=True)
    if problem.is_slow:
        literals = [n for n in literals if n <= 1000]
    values = [fmpq(k * n + shift) for n in literals[:3] for k, shift in ((1, 0), (1, 1), (-1, -1), (4, 0))]
    yield from islice(problem.sampler.along_each(base, values), 8 if problem.is_slow else 48)


def with_simple_exponents(
    comparison: Comparison, base: Point, agreements: Sequence[Observation]
) -> Iterator[Point]:
    """A power of a negative number is real only for special exponents, which chance does not find."""
    if comparison.problem.is_slow:
        return
    sampler, powers = comparison.problem.sampler, parts_of(sp.Tuple(comparison.lhs, comparison.rhs), sp.Pow)
    exponents = sp.Tuple(
        *(each.exp for each in powers if not each.base.is_nonnegative and each.base is not sp.E)
    )
    slots = [Slot(name) for name in map(name_of, scalars(exponents)) if name in sampler.space.symbols][:3]
    for values in product(_EXPONENTS[: 7 - len(slots)], repeat=len(slots)) if slots else ():
        chosen = dict(zip(slots, values, strict=True))
        if all(sampler.space.allows(slot, value) for slot, value in chosen.items()):
            yield from filter(None, (sampler.point(s, chosen) for s in (Style.NEGATIVE, Style.PLAIN_SIGNED)))


def far_out(comparison: Comparison, base: Point, agreements: Sequence[Observation]) -> Iterator[Point]:
    """Sizes that a logarithm needs before it overtakes anything, every small whole number, and long sums."""
    problem = comparison.problem
    if not problem.has_corners or problem.is_slow or problem.models:
        return
    depth = max(map(_nesting, parts_of(problem.sides, *_RANGES)), default=1)
    lengths = [(60, 400, 3000), (40, 100), ()][min(depth - 1 + problem.is_abstract, 2)]
    for slot in problem.sampler.free(base)[:6]:
        domain = problem.sampler.space.domains[slot.name]
        if domain.size:
            values = [fmpq(n) for n in lengths]
        else:
            small = [fmpq(n) for n in range(-16, 100)] if domain.integer and not problem.is_abstract else []
            values = [*small, *_FAR, *(-each for each in _FAR)]
        yield from problem.sampler.variants(base, [{slot: value} for value in values])


def _nesting(node: sp.Basic) -> int:
    return len(node.limits) + max(map(_nesting, parts_of(node.function, *_RANGES)), default=0)


def downhill(comparison: Comparison, base: Point, agreements: Sequence[Observation]) -> Iterator[Point]:
    """Where an inequality, or a comparison inside the claim, comes closest to turning."""
    problem = comparison.problem
    if problem.is_abstract or not problem.has_corners:
        return
    if comparison.relation in INEQUALITIES:
        left, right = comparison.sides[:: 1 if comparison.relation in (Relation.GT, Relation.GE) else -1]

        def lead(point: Point) -> Value:
            gaps = as_matrix(left(point) - right(point)).entries
            return min((ball(real(gap)) for gap in gaps), key=lambda gap: gap.mid())

        everyday = [seen for seen in agreements if _is_everyday(seen.point)]
        starts = [seen.point for seen in sorted(everyday, key=_margin)[: 1 if problem.is_slow else 3]]
        for start in starts if problem.is_slow else dict.fromkeys([*starts, base]):
            yield from descend(lead, start, problem.sampler, roughly=problem.is_slow)
    marks = critical(sp.Tuple(comparison.lhs, comparison.rhs), peaks=False) if not problem.is_slow else ()
    # Along a single variable the breakpoints are known already, and Z3 settles rational functions.
    for mark in [each for each in marks if len(each.free_symbols) > 1 and each.has(sp.Function)][:4]:
        with suppress(Failure):
            yield from descend(_towards_zero(evaluator(mark), base), base, problem.sampler, roughly=False)


def _towards_zero(mark: Evaluator, start: Point) -> Evaluator:
    side = sign(mark(start.moved({})))
    return lambda point: ball(real(mark(point))) * side


def _is_everyday(point: Point) -> bool:
    return point.is_rational and all(value.height_bits() < 24 for value in point.values.values())


def _margin(seen: Observation) -> float:
    try:
        return min(map(log2, as_matrix(seen.lhs - seen.rhs).entries))
    except Failure:
        return math.inf


def at_crossings(comparison: Comparison, base: Point, agreements: Sequence[Observation]) -> Iterator[Point]:
    """Irrational points at which the two sides of a comparison cross."""
    sides, problem = sp.Tuple(comparison.lhs, comparison.rhs), comparison.problem
    if comparison.relation in (*LOGICAL, *_STRICT) and not problem.is_slow and not sides.has(sp.MatrixExpr):
        whole = sides if comparison.relation in LOGICAL else sp.Eq(*sides, evaluate=False)
        yield from islice(problem.sampler.at_irrational_breakpoints(base, whole), 40)


PROBES: tuple[Probe, ...] = (at_literals, with_simple_exponents, downhill, at_crossings, far_out)


def exact_borders(comparison: Comparison) -> Iterator[list[sp.Basic]]:
    """Equations for single points such as x = π, which no fraction meets: ends of ranges, ties and jumps."""
    problem, sides = comparison.problem, sp.Tuple(comparison.lhs, comparison.rhs)
    if (
        not problem.has_corners
        or problem.is_slow
        or problem.is_abstract
        or sides.has(sp.MatrixExpr, *_RANGES)
    ):
        return
    ends = [each.args for each in problem.sampler.space.coupled if isinstance(each, sp.Le | sp.Ge)][:4]
    jumps = [(each.args[0], 0) for each in sp.ordered(parts_of(sides, sp.Heaviside, sp.sign))][:4]
    ties = [sides.args] if comparison.relation in _STRICT and sp.count_ops(sides) <= 8 else []
    for pairs in (*([each] for each in (*ends, *jumps, *ties)), *product(ties, ends)):
        yield [sp.Eq(*pair, evaluate=False) for pair in pairs]


def realness(comparison: Comparison) -> list[sp.Basic]:
    """Conditions under which the roots and logarithms in the sides are real."""
    sides = sp.Tuple(comparison.lhs, comparison.rhs)
    roots = [each.base for each in parts_of(sides, sp.Pow) if not each.exp.is_integer]
    arcs = [1 - each.args[0] ** 2 for each in parts_of(sides, sp.asin, sp.acos, sp.atanh)]
    needed = {*roots, *arcs, *(each.args[0] for each in parts_of(sides, sp.log))}
    free = [each for each in needed if each.free_symbols and each.free_symbols <= sides.free_symbols]
    return [sp.Gt(each, 0, evaluate=False) for each in sorted(free, key=str) if not each.is_Matrix]


def regions(lhs: sp.Basic, rhs: sp.Basic) -> Iterator[list[sp.Basic]]:
    """Where either condition is true, and the border of each of their parts: chance finds neither."""
    for side in (lhs, rhs):
        if len(parts_of(side, sp.Rel)) <= 10:
            for case in sorted(sp.Or.make_args(sp.to_dnf(side)), key=str)[:8]:
                yield [] if case in (sp.true, sp.false) else sorted(sp.And.make_args(case), key=str)
    for part in sorted(parts_of(sp.Tuple(lhs, rhs), sp.Rel), key=str)[:8]:
        if not isinstance(part, sp.Eq):
            yield [sp.Eq(part.lhs, part.rhs, evaluate=False)]
