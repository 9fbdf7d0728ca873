"""What some probabilities of a few events settle of the others."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, product

import sympy as sp

from stepcheck.errors import Undetermined
from stepcheck.nodes import Pr


class Events:
    """The event `A` is that the symbol A is positive. What is not settled is left in dummy symbols.

    Among the `names`, some sets may be `independent`, `disjoint` or `partitions`.

    >>> a, b = sp.symbols("A B", real=True)
    >>> model = Events([a, b], independent=[[a, b]])
    >>> model.learn(Pr(a > 0), sp.S.Half), model.learn(Pr(b > 0), sp.S.Half)
    (True, True)
    >>> model.worked_out(Pr((a > 0) | (b > 0)))
    3/4
    """

    def __init__(
        self,
        names: Sequence[sp.Symbol],
        *,
        independent: Sequence[Sequence[sp.Symbol]] = (),
        disjoint: Sequence[Sequence[sp.Symbol]] = (),
        partitions: Sequence[Sequence[sp.Symbol]] = (),
    ) -> None:
        self._names = names
        group = sorted({name for each in independent for name in each}, key=str)
        if group and (disjoint or partitions or all(set(group) - set(each) for each in independent)):
            raise Undetermined("too much is said of how the events bear on each other")
        chances = {name: sp.Dummy(f"P({name})", positive=True) for name in group}
        rest = [name for name in names if name not in group]
        self._weights: dict[frozenset[sp.Symbol], sp.Expr] = {}
        """For each outcome, as the set of the events that occur in it."""
        for occurs in product((True, False), repeat=len(group)):
            first = frozenset(name for name, does in zip(group, occurs, strict=True) if does)
            whole = sp.Mul(*(chances[name] if name in first else 1 - chances[name] for name in group))
            others = (frozenset(some) for size in range(len(rest) + 1) for some in combinations(rest, size))
            last, *possible = (
                some
                for some in others
                if all(len(some & set(each)) < 2 for each in disjoint)
                and all(len(some & set(each)) == 1 for each in partitions)
            )
            weights = {first | some: sp.Dummy("p", positive=True) for some in possible}
            self._weights |= {**weights, first | last: whole - sp.Add(*weights.values())}

    def _weight(self, event: sp.Basic) -> sp.Expr:
        total = sp.S.Zero
        for outcome, weight in self._weights.items():
            occurs = event.xreplace({name: sp.Integer(1 if name in outcome else -1) for name in self._names})
            total += weight if occurs else 0
        return sp.expand(total)

    def _ratio(self, probability: Pr) -> tuple[sp.Expr, sp.Expr]:
        return self._weight(sp.And(*probability.args)), self._weight(sp.And(*probability.given))

    def learn(self, probability: Pr, value: sp.Expr) -> bool:
        """Give a `probability` this `value`. False if it was settled already; then nothing changes."""
        above, below = self._ratio(probability)
        gap = sp.factor(above - value * below)
        if not sp.cancel(above / below).atoms(sp.Dummy):
            return False
        self._solve(gap)
        return True

    def _solve(self, gap: sp.Expr) -> None:
        gap = sp.expand(sp.numer(gap))
        for unknown in sorted(gap.atoms(sp.Dummy), key=lambda each: -each.dummy_index):
            slope = gap.diff(unknown)
            if not slope.has(unknown) and slope != 0:
                value = {unknown: sp.cancel(unknown - gap / slope)}
                self._weights = {key: sp.cancel(each.xreplace(value)) for key, each in self._weights.items()}
                return
        raise Undetermined("the given probabilities are not linear in any unknown")

    def worked_out(self, expr: sp.Expr) -> sp.Expr:
        """`expr`, with a value for each Pr."""

        def value(probability: Pr) -> sp.Expr:
            above, below = self._ratio(probability)
            return sp.cancel(above / below)

        return sp.cancel(expr.replace(lambda part: isinstance(part, Pr), value))
