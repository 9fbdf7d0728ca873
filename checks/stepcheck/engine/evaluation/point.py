"""A point: a value for each variable, and a concrete model of everything abstract."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import sympy as sp
from flint import ctx, fmpq

from stepcheck.engine.evaluation.values import Value

OUTCOMES = 6
"""The size of the sample space on which random variables are modelled."""
WEIGHT = "\0weight"
BITS_PER_EFFORT = 40


class Slot(NamedTuple):
    """One number of a point: a symbol, an entry, or a random variable's value at an outcome."""

    name: str
    indices: tuple[Value, ...] = ()
    outcome: int | None = None


def name_of(symbol: sp.Basic) -> str:
    """Symbols that read the same are one variable, whatever SymPy assumes of each."""
    return f"{symbol.name}\0{symbol.dummy_index}" if isinstance(symbol, sp.Dummy) else str(symbol.name)


class Point:
    """Numbers are drawn when first read, so that a sum reads as many entries as it needs."""

    def __init__(
        self,
        draw: Callable[[Slot], Value],
        *,
        random: frozenset[str] = frozenset(),
        definitions: Mapping[str, tuple[sp.Basic, Callable[[Point], Value]]] | None = None,
        values: Mapping[Slot, Value] | None = None,
    ) -> None:
        self.draw = draw
        self.random = random
        self.definitions = {} if definitions is None else definitions
        """Variables that an equation determines, each with its formula and that formula's evaluator."""
        self.values: dict[Slot, Value] = dict(values or {})
        self.scope = _Scope(self)
        self.derived: dict[tuple[str, int, int], Value] = {}
        self.outcome = 0
        self.effort = 0
        """Raised to confirm an estimate at a second precision."""
        self.literal_bits = 0
        """The length of the claim's longest number. Limits and series look well beyond it."""
        self.estimated = False
        """Set once a value rests on quadrature, extrapolation or a truncated series."""
        self.reads: list[Slot] | None = None
        self.ties: Callable[[sp.Expr, Point], bool] | None = None
        """Asked whether an expression is exactly zero here, when its ball cannot tell."""

    def read(self, name: str, indices: tuple[Value, ...] = ()) -> Value:
        slot = Slot(name, indices, self.outcome if name in self.random or name == WEIGHT else None)
        if self.reads is not None:
            self.reads.append(slot)
        if slot not in self.values:
            self.values[slot] = self.draw(slot)
        return self.values[slot]

    def estimate_bits(self) -> int:
        """How many bits an estimate aims for. Asking makes the point's values estimates too."""
        self.estimated = True
        return 64 + BITS_PER_EFFORT * self.effort

    @property
    def is_rational(self) -> bool:
        return all(type(value) is fmpq for value in self.values.values())

    def moved(self, changes: Mapping[Slot, Value]) -> Point:
        values = {**self.values, **changes}
        point = Point(self.draw, random=self.random, definitions=self.definitions, values=values)
        point.literal_bits, point.ties = self.literal_bits, self.ties
        return point

    def unbind(self) -> None:
        """Forget what an evaluation that a time limit cut short may have left bound."""
        self.scope.clear()
        self.outcome = 0

    @contextmanager
    def binding(self, name: str) -> Iterator[Callable[[Callable[[Point], Value], Value], Value]]:
        """Lend a name to a bound variable. The block gets `at(evaluator, value)`."""
        scope = self.scope
        before = scope.get(name)
        ties, self.ties = self.ties, None

        def at(body: Callable[[Point], Value], value: Value) -> Value:
            scope[name] = value
            return body(self)

        try:
            yield at
        finally:
            self.ties = ties
            scope.pop(name, None)
            if before is not None:
                scope[name] = before


class _Scope(dict[str, Any]):
    """Bound variables, over the point's own. A dictionary, since this is the hottest path."""

    def __init__(self, point: Point) -> None:
        self._point = weakref.ref(point)  # So that a point is freed without a search for garbage.

    def __missing__(self, name: str) -> Value:
        point = self._point()
        assert point is not None
        if name in point.definitions:
            # A definition means the point's variables, not bound ones of the same name.
            key = (name, ctx.prec, point.outcome)
            if key in point.derived:
                return point.derived[key]
            point.scope = _Scope(point)
            try:
                value = point.definitions[name][1](point)
            finally:
                point.scope = self
            if not point.estimated:
                point.derived[key] = value
            return value
        value = point.read(name)
        if name not in point.random:
            self[name] = value
        return value
