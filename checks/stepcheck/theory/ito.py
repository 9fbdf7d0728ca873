"""Itô's calculus for several processes at once. A differential is a linear form in `DT` and the noises."""

from __future__ import annotations

from itertools import combinations_with_replacement

import sympy as sp

from stepcheck.errors import Undetermined

DT = sp.Symbol("dt", real=True)


class Processes:
    """Symbols that stand for the values of processes at `time`, each with its differential.

    A product of two noises is 0 if they are `independent`, and otherwise is not known.

    >>> t, w = sp.symbols("t w", real=True)
    >>> model = Processes(t)
    >>> model.add_noise(w)
    >>> model.differential(w**2)
    dt + 2*dw*w
    """

    def __init__(self, time: sp.Symbol, *, independent: bool = False) -> None:
        self.time, self.independent = time, independent
        self.differentials: dict[sp.Symbol, sp.Expr] = {time: DT}
        self.noises: dict[sp.Symbol, sp.Symbol] = {}
        """The increment of each Brownian motion."""
        self._products: dict[tuple[sp.Expr, sp.Expr], sp.Expr] = {}

    def add_noise(self, name: sp.Symbol) -> None:
        """Make `name` a standard Brownian motion."""
        self.differentials[name] = self.noises[name] = sp.Symbol(f"d{name.name}", real=True)

    def reduced(self, form: sp.Expr) -> sp.Expr:
        """The polynomial `form` in the increments, with dW² = dt and the smaller products dropped."""
        increments = [DT, *self.noises.values()]
        nothing = dict.fromkeys(increments, sp.S.Zero)
        if not form.is_polynomial(*increments):
            raise Undetermined("it divides by an increment")
        total = form.xreplace(nothing) + sp.Add(*(form.diff(d).xreplace(nothing) * d for d in increments))
        for first, second in combinations_with_replacement(increments[1:], 2):
            factor = form.diff(first, second).xreplace(nothing)
            if first == second:
                total += factor * DT / 2
            elif factor != 0 and not self.independent:
                raise Undetermined("the noises may be correlated")
        return total

    def differential(self, function: sp.Expr) -> sp.Expr:
        """Itô's formula for a `function` of the processes."""
        moves = [(x, dx) for x, dx in self.differentials.items() if x in function.free_symbols]
        slopes = {x: function.diff(x) for x, _ in moves}
        products = ((x, y, self._product(dx, dy)) for x, dx in moves for y, dy in moves)
        second = (slopes[x].diff(y) * product / 2 for x, y, product in products if product != 0)
        return sp.Add(*(slopes[x] * dx for x, dx in moves), *second)

    def _product(self, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        if (first, second) not in self._products:
            self._products[first, second] = self.reduced(first * second)
        return self._products[first, second]

    def from_stratonovich(self, form: sp.Expr) -> sp.Expr:
        """Itô's form of a differential `form` whose noise terms are meant in Stratonovich's sense."""
        halves = (self.differential(form.diff(noise)) * noise / 2 for noise in self.noises.values())
        return self.reduced(form + sp.Add(*halves))

    def coefficients(self, function: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The drift and the infinitesimal variance of a function of the processes."""
        change = self.differential(function)
        return change.diff(DT), self.reduced(change**2).diff(DT)

    def mean(self, function: sp.Expr, state: sp.Symbol, start: sp.Expr) -> sp.Expr:
        """E[function] at `time`, if its drift is linear in it. The `state` is at `start` at time 0."""
        constant, slope, _ = self._as_quadratic(self.coefficients(function)[0], function, state, linear=True)
        return self._grown(function.subs(state, start), slope, constant)

    def variance(self, function: sp.Expr, state: sp.Symbol, start: sp.Expr) -> sp.Expr:
        """Var(function), as for `mean`, if its infinitesimal variance is quadratic in it. `state` leaves
        `start`.
        """
        drift, noise = self.coefficients(function)
        slope = self._as_quadratic(drift, function, state, linear=True)[1]
        a, b, c = self._as_quadratic(noise, function, state)
        mean = self.mean(function, state, start)
        return self._grown(sp.S.Zero, 2 * slope + c, a + b * mean + c * mean**2)

    def stationary_moments(self, function: sp.Expr, state: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
        """The mean and the variance at which those of a `function` of the `state` come to rest."""
        drift, noise = self.coefficients(function)
        constant, slope, _ = self._as_quadratic(drift, function, state, linear=True)
        if (constant == 0 and not slope.could_extract_minus_sign()) or slope == 0:
            raise Undetermined("nothing draws it back")
        a, b, c = self._as_quadratic(noise, function, state)
        mean = -constant / slope
        return mean, -(a + b * mean + c * mean**2) / (2 * slope + c)

    def _as_quadratic(
        self, expr: sp.Expr, function: sp.Expr, state: sp.Symbol, *, linear: bool = False
    ) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        first = sp.simplify(expr.diff(state) / function.diff(state))
        c = sp.simplify(first.diff(state) / function.diff(state) / 2)
        b = sp.simplify(first - 2 * c * function)
        a = sp.simplify(expr - b * function - c * function**2)
        if sp.Tuple(a, b, c, function.diff(self.time)).has(*self.differentials) or (linear and c != 0):
            raise Undetermined("the equations for the moments do not close")
        if function.has(self.time):
            raise Undetermined("the function depends on time")
        return a, b, c

    def _grown(self, start: sp.Expr, rate: sp.Expr, supply: sp.Expr) -> sp.Expr:
        """The solution of y' = rate y + supply, where the supply is a sum of exponentials."""
        t, total = self.time, start
        for term in sp.Add.make_args(sp.expand(supply)):
            term = sp.powsimp(sp.factor_terms(term) * sp.exp(-rate * t))
            speed = sp.simplify(term.diff(t) / term) if term != 0 else sp.S.Zero
            if speed.has(t):
                total += sp.Integral(term.subs(t, s := sp.Dummy("s", real=True)), (s, 0, t))
            else:
                total += term * t if speed == 0 else (term - term.subs(t, 0)) / speed
        return total * sp.exp(rate * t)
