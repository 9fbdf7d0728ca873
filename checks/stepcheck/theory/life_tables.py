"""Life tables: one cohort followed from birth, and the Leslie model that its counts imply."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import sympy as sp

from stepcheck.errors import UsageError
from stepcheck.theory._arrays import as_column
from stepcheck.theory.leslie import Leslie


class LifeTable(Leslie):
    """At age i, `alive[i - 1]` members of a cohort are left, and have `offspring[i - 1]` young in all.

    It is the Leslie model with the rates that those counts show.

    >>> LifeTable(alive=[10, 5], offspring=[10, 20]).matrix.tolist()
    [[1, 4], [1/2, 0]]
    """

    def __init__(self, alive: Any, offspring: Any) -> None:
        self.alive = tuple(as_column(alive))
        self.offspring = tuple(as_column(offspring, len(self.alive)))
        if any(count.is_nonpositive for count in self.alive):
            raise UsageError("a life table ends at the last age at which some of the cohort are alive")
        if any((later - earlier).is_positive for earlier, later in pairwise(self.alive)):
            raise UsageError(f"a cohort cannot grow with age, as {list(self.alive)} does")
        super().__init__(
            fecundity=[young / parents for young, parents in zip(self.offspring, self.alive, strict=True)],
            survival=[later / earlier for earlier, later in pairwise(self.alive)],
        )

    @classmethod
    def from_rates(cls, fecundity: Any, survival: Any, *, cohort: Any = 1) -> LifeTable:
        """The counts to expect of `cohort` newborns, given k rates of `fecundity` and k - 1 of `survival`."""
        model = Leslie(fecundity, survival)
        if len(model.survival) == model.size:
            raise UsageError(f"a life table of {model.size} ages has {model.size - 1} survival rates")
        alive = as_column([cohort])[0] * as_column(model.survivorship)
        return cls(alive, alive.multiply_elementwise(as_column(model.fecundity)))

    @property
    def cohort_generation_time(self) -> sp.Expr:
        """The mean age of the cohort's members at the births of their young."""
        return self.generation_time(1)
