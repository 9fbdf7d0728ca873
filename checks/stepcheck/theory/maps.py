"""Populations in discrete time: next year's state as a function of this year's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError
from stepcheck.theory._arrays import as_column, as_square
from stepcheck.theory._counts import as_count


class Map:
    """One population, whose size `variable` becomes `image` in one time unit.

    A `cycle` is one equilibrium, or the points of a cycle in turn.

    >>> x = sp.Symbol("x")
    >>> Map(x, 3 * x * (1 - x)).equilibria()
    [0, 2/3]
    """

    def __init__(self, variable: sp.Symbol, image: Any) -> None:
        (self.variable,) = _symbols([variable])
        self.image = as_sympy(image)

    @classmethod
    def from_growth(cls, variable: sp.Symbol, growth: Any) -> Map:
        """The map that adds `growth` to the population."""
        return cls(variable, variable + as_sympy(growth))

    @classmethod
    def from_per_capita(cls, variable: sp.Symbol, rate: Any) -> Map:
        """The map in which each individual adds `rate` to the population."""
        return cls.from_growth(variable, variable * as_sympy(rate))

    def __call__(self, size: Any) -> sp.Expr:
        """F(size)."""
        return self.image.subs(self.variable, as_sympy(size))

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The map, by its name in LaTeX."""
        return {f"F({sp.latex(self.variable)})": self.image}

    @property
    def growth(self) -> sp.Expr:
        """F(x) - x."""
        return self.image - self.variable

    @property
    def growth_factor(self) -> sp.Expr:
        """F(x) / x."""
        return sp.Add(*(term / self.variable for term in sp.Add.make_args(self.image)))

    @property
    def per_capita(self) -> sp.Expr:
        """(F(x) - x) / x."""
        return self.growth_factor - 1

    def orbit(self, start: Any, steps: int, *, digits: int | None = None) -> list[sp.Expr]:
        """`start` and the next `steps` sizes. See `System.orbit` for `digits`."""
        states = System([self.variable], [self.image]).orbit([start], steps, digits=digits)
        return [state[0] for state in states]

    def iterate(self, steps: int) -> Map:
        """The map that takes `steps` time units at once."""
        return Map(self.variable, self.orbit(self.variable, steps)[-1])

    def equilibria(self) -> list[sp.Expr]:
        """The solutions of F(x) = x for general parameters, whatever their sign, simplest first."""
        return [point[0] for point in System([self.variable], [self.image]).equilibria()]

    def multiplier(self, *cycle: Any) -> sp.Expr:
        """The factor by which a small deviation grows at an equilibrium, or once round a cycle."""
        if not cycle:
            raise UsageError("multiplier() needs an equilibrium, or the points of a cycle")
        slope = self.image.diff(self.variable)
        if slope.is_polynomial(self.variable):
            # The product rule repeats the variable, and with it every long expression put in its place.
            slope = slope.expand().collect(self.variable)
        return sp.Mul(*(slope.subs(self.variable, as_sympy(point)) for point in cycle))

    def is_stable(self, *cycle: Any) -> sp.Basic:
        """The condition that the multiplier lies strictly between -1 and 1."""
        return jury_conditions([[self.multiplier(*cycle)]])

    def is_unstable(self, *cycle: Any) -> sp.Basic:
        """The condition that the multiplier lies outside [-1, 1]. At ±1 it decides nothing."""
        multiplier = self.multiplier(*cycle)
        return (multiplier < -1) | (multiplier > 1)

    def cycle_polynomial(self, period: int) -> sp.Expr:
        """For a rational map: the polynomial whose roots are the points with this least period.

        At a bifurcation, where a cycle merges with a shorter one, it has the shorter one's points too.
        """
        if as_count(period, "the period") == 0 or not self.image.is_rational_function(self.variable):
            raise UsageError("cycle_polynomial() needs a rational map, and a period of 1 or more")
        returns = sp.Poly(sp.numer(sp.cancel(self.iterate(period).growth)), self.variable)
        for shorter in sp.divisors(period)[:-1]:
            returns = returns.quo(sp.Poly(self.cycle_polynomial(shorter), self.variable))
        return returns.as_expr()


class System:
    """Several populations, whose sizes `variables` become `images` in one time unit.

    A state is a list or a column, in the order of `variables`.
    """

    def __init__(self, variables: Sequence[sp.Symbol], images: Any) -> None:
        self.variables = _symbols(variables)
        self.image = as_column(images, len(self.variables))

    @classmethod
    def from_growth(cls, variables: Sequence[sp.Symbol], growth: Any) -> System:
        """The system that adds `growth` to the populations."""
        state = as_column(_symbols(variables))
        return cls(variables, state + as_column(growth, state.rows))

    def __call__(self, state: Any) -> sp.ImmutableMatrix:
        """F(state)."""
        return self._at(self.image, state)

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The map, by its name in LaTeX."""
        return {f"F({', '.join(map(sp.latex, self.variables))})": self.image}

    @property
    def growth(self) -> sp.ImmutableMatrix:
        """F(x) - x."""
        return self.image - as_column(self.variables)

    def orbit(self, start: Any, steps: int, *, digits: int | None = None) -> list[sp.ImmutableMatrix]:
        """`start` and the next `steps` states.

        Exact values of a non-linear map at least double in length with each step. For a long orbit of
        numbers give `digits`: each state is then rounded to so many, which makes it a simulation.
        """
        states = [as_column(start, len(self.variables))]
        for _ in range(as_count(steps, "the number of steps")):
            state = self(states[-1])
            states.append(state if digits is None else as_sympy(state.evalf(digits)))
        return states

    def equilibria(self) -> list[sp.ImmutableMatrix]:
        """The solutions of F(x) = x for general parameters, whatever their sign, simplest first.

        Where equilibria fill a line or a surface, the variables that are free stand for themselves.
        """
        # Plain unknowns, so that a variable declared positive doesn't hide the equilibrium at 0.
        unknowns = [sp.Dummy() for _ in self.variables]
        equations = [sp.factor_terms(each) for each in self._at(self.growth, unknowns) if each != 0]
        try:
            found = sp.solve(equations, unknowns, dict=True, simplify=False) if equations else [{}]
        except NotImplementedError:
            raise UsageError(f"found no closed form for the equilibria of {list(self.image)}") from None
        names = dict(zip(unknowns, self.variables, strict=True))
        points = {as_column(unknowns).xreplace(solution).xreplace(names) for solution in found}
        return sorted(points, key=lambda point: (sp.count_ops(list(point)), sp.default_sort_key(list(point))))

    def is_at_rest(self) -> sp.Basic:
        """The condition on the variables that no population changes."""
        return sp.And(*(sp.Eq(change, 0) for change in self.growth))

    def is_at(self, *states: Any) -> sp.Basic:
        """The condition that the variables are in one of these states."""
        columns = (as_column(state, len(self.variables)) for state in states)
        return sp.Or(*(sp.And(*map(sp.Eq, self.variables, column)) for column in columns))

    def jacobian(self, at: Any = None) -> sp.ImmutableMatrix:
        """The matrix of partial derivatives of F, at a given state or at the general one."""
        matrix = self.image.jacobian(self.variables)
        return matrix if at is None else self._at(matrix, at)

    def is_stable(self, at: Any) -> sp.Basic:
        """The condition that every eigenvalue of the Jacobian `at` a state is less than 1 in modulus."""
        return jury_conditions(self.jacobian(at))

    def _at(self, matrix: sp.ImmutableMatrix, state: Any) -> sp.ImmutableMatrix:
        values = as_column(state, len(self.variables))
        changes = dict(zip(self.variables, values, strict=True))
        # Much the faster, but right only where no variable is bound or differentiated by.
        if not matrix.has(sp.Derivative, sp.Subs, sp.Integral, sp.Sum, sp.Product, sp.Limit):
            return matrix.xreplace(changes)
        return matrix.subs(changes, simultaneous=True)


def jury_conditions(matrix: Any) -> sp.Basic:
    """The condition that every eigenvalue of a real matrix is less than 1 in modulus.

    It is polynomial in the entries. For a 2 x 2 matrix it is |trace| < 1 + det < 2.
    """
    matrix = as_square(matrix)
    if matrix.rows == 1:
        return (matrix[0] > -1) & (matrix[0] < 1)
    coefficients = [sp.factor(c) for c in matrix.charpoly().all_coeffs()]
    conditions = []
    # Schur and Cohn: p has all its roots in the unit disc exactly when its constant term is smaller than
    # its leading one, and (leading p - constant reversed p) / z, of one degree less, has too.
    while len(coefficients) > 3:
        leading, constant = coefficients[0], coefficients[-1]
        conditions += [-leading < constant, constant < leading]
        pairs = zip(coefficients, reversed(coefficients), strict=True)
        coefficients = [sp.expand(leading * own - constant * mirrored) for own, mirrored in pairs][:-1]
    a, b, c = coefficients
    return sp.And(*conditions, a + b + c > 0, a - b + c > 0, c < a)


def _symbols(variables: Sequence[sp.Symbol]) -> tuple[sp.Symbol, ...]:
    listed = isinstance(variables, list | tuple) and all(isinstance(v, sp.Symbol) for v in variables)
    if not listed or not variables or len(set(variables)) < len(variables):
        raise UsageError(f"the variables of a map are different SymPy symbols, not {variables!r}")
    return tuple(variables)
