"""Pure birth processes: populations that grow by one at a time, at a rate that depends on their size."""

from __future__ import annotations

from typing import Any

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError
from stepcheck.theory._counts import as_count
from stepcheck.theory._integrals import integral
from stepcheck.theory._symbols import as_variable, fresh


class BirthProcess:
    """The Markov process in continuous time that jumps from `state` to `state` + 1 at `rate`.

    `start` is the size at time 0.

    >>> n, b, t = sp.symbols("n b t", positive=True)
    >>> BirthProcess(n, rate=b * n).moment(1, start=3, time=t)
    3*exp(b*t)
    """

    def __init__(self, state: Any, *, rate: Any) -> None:
        self.state = as_variable(state)
        self.rate = as_sympy(rate)
        if self.rate.is_negative:
            raise UsageError(f"the rate of births cannot be negative, and {self.rate} is")

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The rate, by its name in LaTeX."""
        n = sp.latex(self.state)
        return {rf"\text{{rate}}({n} \to {n} + 1)": self.rate}

    def generator(self, function: Any) -> sp.Expr:
        """The backward operator: the expected rate of change of a function of the state."""
        f = as_sympy(function)
        return self.rate * (f.subs(self.state, self.state + 1) - f)

    def forward(self, mass: Any) -> sp.Expr:
        """The master equation's right side: inflow less outflow, if the state has the chance `mass`."""
        flow = self.rate * as_sympy(mass)
        return flow.subs(self.state, self.state - 1) - flow

    def matrix(self, size: int) -> sp.ImmutableMatrix:
        """The corner of A in dp/dt = A p that belongs to the states 0 to `size` - 1."""
        states = range(as_count(size, "the size"))
        columns = [self.forward(sp.KroneckerDelta(self.state, source)) for source in states]
        return sp.ImmutableMatrix([[column.subs(self.state, to) for column in columns] for to in states])

    def probability(self, births: int, *, start: Any, time: Any) -> sp.Expr:
        """The chance of exactly so many births by `time`, by solving the master equations one by one."""
        start, time = as_sympy(start), as_sympy(time)
        t = fresh("t", self.rate, start, time, positive=True)
        chance = _solve_linear(-self._rate_at(start), sp.S.Zero, sp.S.One, t)
        for born in range(as_count(births, "the number of births")):
            inflow = self._rate_at(start + born) * chance
            chance = _solve_linear(-self._rate_at(start + born + 1), inflow, sp.S.Zero, t)
        return chance.subs(t, time)

    def moment(self, order: int, *, start: Any, time: Any) -> sp.Expr:
        """E[N(time)^order], by solving the equations of the moments one by one. The rate must be linear."""
        start, time = as_sympy(start), as_sympy(time)
        rate = self.rate.as_poly(self.state)
        if rate is None or rate.degree() > 1:
            raise UsageError(f"each moment depends on higher ones, since the rate {self.rate} is not linear")
        t = fresh("t", self.rate, start, time, positive=True)
        moments = [sp.S.One]
        for power in range(1, as_count(order, "the order of a moment") + 1):
            change = sp.Poly(self.generator(self.state**power), self.state)
            source = sp.Add(*(change.nth(lower) * moment for lower, moment in enumerate(moments)))
            moments.append(_solve_linear(change.nth(power), source, start**power, t))
        return moments[-1].subs(t, time)

    def _rate_at(self, size: sp.Expr) -> sp.Expr:
        return self.rate.subs(self.state, size)


def _solve_linear(growth: sp.Expr, source: sp.Expr, initial: sp.Expr, t: sp.Symbol) -> sp.Expr:
    """The y(t) with y' = growth y + source and y(0) = initial, by the integrating factor."""
    s = fresh("s", growth, source, initial, t, positive=True)
    terms = sp.Add.make_args(sp.expand(source.subs(t, s) * sp.exp(-growth * s)))
    gained = sp.Add(*(integral(term, s, sp.S.Zero, t) for term in terms))
    return sp.exp(growth * t) * sp.factor(sp.expand(initial + gained))
