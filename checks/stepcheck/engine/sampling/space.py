"""The set of points that a claim speaks of."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache, partial

import sympy as sp

from stepcheck.engine.algebra.linear import random_in
from stepcheck.engine.evaluation import Evaluator, Point, Slot, evaluator, name_of
from stepcheck.engine.evaluation.conditions import is_integrality, relates
from stepcheck.engine.evaluation.moments import at_outcome
from stepcheck.engine.evaluation.point import OUTCOMES
from stepcheck.engine.evaluation.values import ZERO, Failure, Value, is_real
from stepcheck.engine.sampling.domains import Domain, number
from stepcheck.engine.sampling.equations import Branch, branches
from stepcheck.engine.sampling.models import COEFFICIENT
from stepcheck.nodes import Moment
from stepcheck.subexpressions import has_part, parts_of


@lru_cache(maxsize=64)
def scalars(expr: sp.Basic) -> Sequence[sp.Symbol]:
    """The free symbols that stand for one number each, in a fixed order."""
    labels = {base.label for base in parts_of(expr, sp.IndexedBase)}
    free = set(expr.free_symbols)
    for matrix in parts_of(expr, sp.MatrixSymbol, sp.Identity, sp.ZeroMatrix, sp.OneMatrix):
        free |= sp.Tuple(*matrix.shape).free_symbols
    return sorted((s for s in free if isinstance(s, sp.Symbol) and s not in labels), key=lambda s: s.name)


def domains_of(everything: sp.Basic) -> dict[str, Domain]:
    """What the symbols' own assumptions, and the places where they stand, say of their ranges."""
    domains: dict[str, Domain] = defaultdict(Domain)
    free = scalars(everything)
    for symbol in free:
        domains[name_of(symbol)].inherit(symbol)
    for entry in parts_of(everything, sp.Indexed):
        domains[name_of(entry.base.label)].inherit(entry)
    for symbol, is_size in _counters(everything):
        if symbol in free:
            domain = domains[name_of(symbol)]
            domain.integer, domain.size = True, domain.size or is_size
    return domains


def _counters(expr: sp.Basic) -> Iterable[tuple[sp.Symbol, bool]]:
    """Symbols that must be whole numbers, and whether each sets the amount of work."""

    def bare(part: sp.Basic) -> set[sp.Basic]:
        inner = parts_of(part, sp.floor, sp.ceiling)
        return set(part.free_symbols) - {symbol for each in inner for symbol in each.free_symbols}

    for node in sp.preorder_traversal(expr):
        if isinstance(node, sp.Sum | sp.Product):
            yield from ((s, True) for limits in node.limits for end in limits[1:] for s in bare(end))
        elif isinstance(node, sp.MatrixSymbol | sp.Identity | sp.ZeroMatrix | sp.OneMatrix):
            yield from ((s, True) for s in sp.Tuple(*node.shape).free_symbols)
        elif isinstance(node, sp.MatPow):
            yield from ((s, True) for s in bare(node.exp))
        elif isinstance(node, sp.Indexed):
            yield from ((s, False) for index in node.indices for s in bare(index))


class Space:
    """Each variable's own range, the conditions that couple them, and the variables that equations fix."""

    def __init__(
        self,
        sides: sp.Basic,
        conditions: Sequence[sp.Basic],
        random: frozenset[str],
        ties: Callable[[sp.Expr, Point], bool],
    ) -> None:
        everything = sp.Tuple(sides, *conditions)
        self.random, self.ties = random, ties
        self.domains = domains_of(everything)
        self.symbols = {name_of(symbol): symbol for symbol in scalars(everything)}
        self.has_entries = bool(random) or has_part(everything, sp.Indexed, sp.MatrixSymbol)
        equations = [each for each in conditions if isinstance(each, sp.Eq)]
        self.coupled = [each for each in conditions if each not in equations and not self._absorb(each)]
        self.branches = [CompiledBranch(branch, self) for branch in branches(equations, random, self._rank)]

    def _rank(self, symbol: sp.Basic) -> int:
        if COEFFICIENT in str(symbol):
            return -1
        domain = self.domains.get(str(symbol), Domain())
        return 2 if domain.integer else int(domain.low is not None or domain.high is not None)

    def _absorb(self, condition: sp.Basic) -> bool:
        """Make a condition on one variable part of its range. One on `p[i]` is taken for every entry."""
        entries = [each for each in parts_of(condition, sp.Indexed) if all(i.is_Symbol for i in each.indices)]
        subject = entries[0] if len(entries) == 1 else next(iter(condition.free_symbols), None)
        if not isinstance(subject, sp.Symbol | sp.Indexed) or condition.has(Moment, sp.Sum, sp.Product):
            return False
        if not condition.free_symbols <= subject.free_symbols:
            return False
        name = name_of(subject.base.label if subject.is_Indexed else subject)
        domain = self.domains[name]
        if is_integrality(condition) and condition.arguments[0] == subject:
            domain.integer = True
            return True
        if isinstance(condition, sp.Rel):
            relation = condition.reversed if condition.rhs == subject else condition
            if relation.lhs == subject and relation.rhs.is_Rational:
                domain.bound(relation.rel_op, number(relation.rhs))
                return True
        if not (subject.is_Indexed or name in self.random):
            return False
        stand_in = sp.Symbol("x", real=True)
        domain.tests.append(partial(_passes, evaluator(condition.xreplace({subject: stand_in}))))
        return True

    def owns(self, point: Point) -> bool:
        return any(each.definitions is point.definitions for each in self.branches)

    def branch_of(self, point: Point) -> CompiledBranch:
        return next(each for each in self.branches if each.definitions is point.definitions)

    def admits(self, point: Point) -> bool:
        """Whether the point certainly meets every assumption."""
        point.ties = self.ties
        with suppress(Failure):
            return all(test(point) for test in self.branch_of(point).tests) and self.in_range(point)
        return False

    def in_range(self, point: Point) -> bool:
        return all(self.allows(slot, value) for slot, value in point.values.items())

    def allows(self, slot: Slot, value: Value) -> bool:
        return slot.name not in self.domains or value in self.domains[slot.name]


def _passes(test: Evaluator, value: Value) -> bool:
    with suppress(Failure):
        return bool(test(Point(lambda slot: value)))
    return False


class CompiledBranch:
    """A branch of the equations' solutions, with all that a point on it must still be tested for."""

    def __init__(self, branch: Branch, space: Space) -> None:
        self.definitions = {name_of(x): (value, evaluator(value)) for x, value in branch.definitions.items()}
        self.gaps = [evaluator(gap) for gap in branch.unsolved]
        own = [c for x in branch.definitions for c in space.domains.get(name_of(x), Domain()).conditions(x)]
        self.conditions = [*space.coupled, *own]
        self.tests: list[Evaluator] = [
            _everywhere(evaluator(each)) if random_in(each, space.random) else evaluator(each)
            for each in self.conditions
        ]
        self.tests += [
            _everywhere(partial(_is_zero, gap)) if space.random else partial(_is_zero, gap)
            for gap in self.gaps
        ]
        self.tests += [partial(_is_real, value) for _, value in self.definitions.values()]


def _everywhere(test: Evaluator) -> Evaluator:
    return lambda point: all(at_outcome(point, outcome, test) for outcome in range(OUTCOMES))


def _is_zero(gap: Evaluator, point: Point) -> bool:
    return relates(gap(point), "==", ZERO)


def _is_real(value: Evaluator, point: Point) -> bool:
    return is_real(value(point))
