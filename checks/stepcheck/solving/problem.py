"""Two conditions to compare, and what comparing them finds."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.solving.conditions import (
    ALWAYS,
    Comparison,
    Condition,
    Truth,
    alternatives,
    truth,
    unknowns,
)
from stepcheck.symbolic import probes


@dataclass(frozen=True)
class Witness:
    """A point that solves one condition and not the other."""

    at: probes.At
    lost: bool
    """It solves the first. Otherwise the second has gained it."""
    undefined: bool
    """The condition that it does not solve has no value there."""


@dataclass(frozen=True)
class Finding:
    """The conditions differ if there are witnesses, and are the same if there is an argument."""

    witnesses: tuple[Witness, ...] = ()
    argument: str | None = None
    empty: bool = False
    """Neither has a solution."""
    proved: bool = True
    """False when the argument rests on an identity that only spot checks support."""


@dataclass(frozen=True)
class Problem:
    first: Condition
    second: Condition
    given: Condition = ALWAYS
    real: bool = True
    """False when `i` occurs. Each symbol then ranges over the complex numbers, unless it is real."""

    @cached_property
    def unknowns(self) -> list[sp.Symbol]:
        return unknowns(self.first, self.second, self.given)

    @cached_property
    def is_curve(self) -> bool:
        """Both are equations in several variables, or unions of such.

        A hole in a curve is then no difference: 1/x + 1/y = 2 lacks (0, 0), yet is y = x/(2x - 1).
        """
        parts = (*alternatives(self.first), *alternatives(self.second))
        equations = all(isinstance(part, Comparison) and part.operator == "==" for part in parts)
        return equations and len(unknowns(self.first, self.second)) > 1

    def admits(self, at: probes.At) -> bool:
        """Raises Unsure."""
        if any(name.is_integer and not number.is_Integer for name, number in at.items()):
            return False
        if not all(probes.is_real(number) for name, number in at.items() if name.is_real):
            return False
        return truth(self.given, at, real=self.real) is Truth.TRUE

    def examine(self, at: probes.At) -> tuple[Truth, Truth] | None:
        """Whether each holds at a point; None if the assumptions rule it out. Raises Unsure."""
        if not self.admits(at):
            return None
        return truth(self.first, at, real=self.real), truth(self.second, at, real=self.real)

    def witness(self, at: probes.At) -> Witness | None:
        try:
            return witness_of(at, self.examine(at))
        except Failure:
            return None


def witness_of(at: probes.At, truths: tuple[Truth, Truth] | None) -> Witness | None:
    if truths is None or truths.count(Truth.TRUE) != 1:
        return None
    return Witness(at, lost=truths[0] is Truth.TRUE, undefined=Truth.UNDEFINED in truths)
