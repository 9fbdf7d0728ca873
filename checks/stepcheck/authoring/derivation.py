"""The object on which a derivation states its steps."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from itertools import pairwise
from typing import Any, Literal

import sympy as sp

from stepcheck.authoring.arguments import (
    as_condition,
    as_figure,
    as_inequality,
    as_quantity,
    as_symbol,
    substitute,
)
from stepcheck.authoring.record import Record
from stepcheck.claims import Claim, Relation, Remainder
from stepcheck.errors import UsageError
from stepcheck.results import Role, Unchecked


class Derivation:
    """Collects the steps of one derivation. Nothing is checked until the function has returned.

    Every step takes a `note`, a few words that reports show beside it.
    """

    def __init__(self, record: Record) -> None:
        self._record = record

    # What the steps take for granted

    def assume(self, *conditions: Any) -> None:
        """Take conditions for granted in every later step: `d.assume(0 < a, a < n, Eq(p + q, 1))`."""
        self._record.assumptions += tuple(c for c in map(as_condition, conditions) if c is not sp.true)

    @contextmanager
    def assuming(self, *conditions: Any) -> Iterator[None]:
        """Take conditions for granted inside a `with` block only."""
        before = self._record.assumptions
        self.assume(*conditions)
        yield
        self._record.assumptions = before

    def random(self, *variables: Any) -> None:
        """Declare symbols or indexed bases to be random variables, for `E`, `Var`, `Cov` and `Pr`."""
        for variable in variables:
            if not isinstance(variable, sp.Symbol | sp.IndexedBase):
                raise UsageError(f"a random variable is a Symbol or an IndexedBase, not {variable!r}")
            self._record.random |= {str(variable.name)}

    @contextmanager
    def instance(self, description: str) -> Iterator[None]:
        """Mark the block's steps as one case of a general statement, so that they are `tested` at best."""
        before, self._record.instance = self._record.instance, description
        yield
        self._record.instance = before

    # Steps

    def equal(self, *sides: Any, note: str = "") -> None:
        """Each side equals the next. Sides are scalars, matrices or piecewise expressions."""
        if len(sides) < 2:
            raise UsageError("equal() needs at least two sides: d.equal(a, b)")
        for position, (lhs, rhs) in enumerate(pairwise(map(as_quantity, sides))):
            self._record.add(Claim(lhs, Relation.EQ, rhs), note, argument=position)

    def inequality(self, *chain: Any, note: str = "") -> None:
        """A chain of sides and signs: `d.inequality(0, "<", p, "<=", 1)`. Matrices compare by entry."""
        if len(chain) < 3 or len(chain) % 2 == 0:
            raise UsageError('inequality() takes sides with a sign between them: d.inequality(a, "<", b)')
        for (lhs, rhs), sign in zip(pairwise(map(as_quantity, chain[::2])), chain[1::2], strict=True):
            self._record.add(Claim(lhs, as_inequality(sign), rhs), note)

    def holds(self, condition: Any, *, note: str = "") -> None:
        """A condition is true wherever the assumptions are: `d.holds(exp(x) >= 1 + x)`."""
        condition = as_condition(condition)
        if isinstance(condition, sp.Rel):
            relation = Relation.EQ if isinstance(condition, sp.Eq) else Relation(condition.rel_op)
            self._record.add(Claim(condition.lhs, relation, condition.rhs), note)
        else:
            self.implies(sp.true, condition, note=note)

    def equivalent(self, *conditions: Any, note: str = "") -> None:
        """Each condition is true exactly when the next is."""
        if len(conditions) < 2:
            raise UsageError("equivalent() needs at least two conditions")
        for lhs, rhs in pairwise(map(as_condition, conditions)):
            self._record.add(Claim(lhs, Relation.IFF, rhs), note)

    def implies(self, premise: Any, conclusion: Any, *, note: str = "") -> None:
        """The conclusion is true wherever the premise is."""
        self._record.add(Claim(as_condition(premise), Relation.IMPLIES, as_condition(conclusion)), note)

    def limit(
        self,
        expr: Any,
        variable: Any,
        to: Any,
        value: Any,
        *,
        side: Literal["+", "-", "+-"] | None = None,
        note: str = "",
    ) -> None:
        """`expr` tends to `value`: from both sides, unless `side` or the variable's sign rules one out."""
        variable, to = as_symbol(variable), as_quantity(to)
        if side is None:
            side = "+" if to == 0 and variable.is_nonnegative else "+-"
        self.equal(sp.Limit(as_quantity(expr), variable, to, side), value, note=note)

    def integral(self, integrand: Any, over: tuple[Any, Any, Any], value: Any, *, note: str = "") -> None:
        """The integral over `(x, a, b)` is `value`."""
        self.equal(sp.Integral(as_quantity(integrand), over), value, note=note)

    def antiderivative(self, integrand: Any, variable: Any, value: Any, *, note: str = "") -> None:
        """The indefinite integral is `value`, up to a constant."""
        variable = as_symbol(variable)
        integral = sp.Integral(as_quantity(integrand), variable)
        self._record.add(
            Claim(integral, Relation.UP_TO_CONSTANT, as_quantity(value), variable=variable), note
        )

    def sum(self, term: Any, over: tuple[Any, Any, Any], value: Any, *, note: str = "") -> None:
        """The sum over `(k, a, b)` is `value`. `b` may be `oo`."""
        self.equal(sp.Sum(as_quantity(term), over), value, note=note)

    def solves(
        self,
        equations: Any,
        solution: Mapping[Any, Any],
        *,
        initial: Mapping[Any, Any] | None = None,
        note: str = "",
    ) -> None:
        """`solution` satisfies an equation, an ODE or a recurrence, or a list of them.

        `d.solves(Eq(N(t).diff(t), r * N(t)), {N(t): n0 * exp(r * t)}, initial={N(0): n0})`
        """
        listed = equations if isinstance(equations, list | tuple) else [equations]
        for equation in map(as_condition, listed):
            if not isinstance(equation, sp.Eq):
                raise UsageError(f"solves() takes equations written Eq(a, b), and got {equation}")
            if not any(equation.has(getattr(key, "func", key) if key.args else key) for key in solution):
                raise UsageError(f"none of the solution's unknowns occurs in {equation}")
            lhs, rhs = (substitute(side, solution) for side in equation.args)
            self._record.add(Claim(lhs, Relation.EQ, rhs), note)
        for at, value in (initial or {}).items():
            start = substitute(as_quantity(at), solution)
            self._record.add(Claim(start, Relation.EQ, as_quantity(value)), f"initial value {at}")

    def solutions(self, equation: Any, variable: Any, roots: Iterable[Any], *, note: str = "") -> None:
        """`roots` are all the solutions that the assumptions allow."""
        cases = [sp.Eq(as_symbol(variable), as_quantity(root), evaluate=False) for root in roots]
        self.equivalent(equation, sp.Or(*cases), note=note)

    def maximum(self, expr: Any, variable: Any, *, at: Any, value: Any = None, note: str = "") -> None:
        """Over all that is allowed of `variable`, `expr` is greatest `at` a place, and has `value` there."""
        self._extremum(expr, variable, at, value, Relation.LE, note)

    def minimum(self, expr: Any, variable: Any, *, at: Any, value: Any = None, note: str = "") -> None:
        """As `maximum`, for the least value."""
        self._extremum(expr, variable, at, value, Relation.GE, note)

    def _extremum(self, expr: Any, variable: Any, at: Any, value: Any, bound: Relation, note: str) -> None:
        expr, variable, at = as_quantity(expr), as_symbol(variable), as_quantity(at)
        prefix = f"{note}: " if note else ""
        word = "maximum" if bound is Relation.LE else "minimum"
        best = expr.subs(variable, at)
        self._record.add(Claim(expr, bound, best), f"{prefix}the {word} over {variable} is at {at}")
        self._record.add_range_check(variable, at, f"{prefix}that place is allowed")
        if value is not None:
            self._record.add(Claim(best, Relation.EQ, as_quantity(value)), f"{prefix}the value of the {word}")

    def approx(
        self, expr: Any, approximation: Any, variable: Any, *, order: int, around: Any = 0, note: str = ""
    ) -> None:
        """The two agree up to and including the power `order` of `variable - around`.

        With `around=oo`, the powers are those of `1/variable`.
        """
        variable, around = as_symbol(variable), as_quantity(around)
        small = 1 / variable if around.is_infinite else variable - around
        remainder = Remainder(small**order, variable, around, little=True)
        claim = Claim(as_quantity(expr), Relation.ORDER, as_quantity(approximation), remainder=remainder)
        self._record.add(claim, note)

    def rounded(self, value: Any, figure: Any, *, note: str = "") -> None:
        """`value` rounds to `figure`, a string such as "2.3580"; for a matrix, a list or rows of them."""
        number, unit = as_figure(figure)
        self._record.add(Claim(as_quantity(value), Relation.ROUNDS_TO, number, unit=unit), note, argument=0)

    # Errata, and what is out of reach

    def erratum(self, derived: Any, *, printed: Any, corrected: Any, note: str = "") -> None:
        """The text prints a wrong value for `derived`, and `corrected` is the right one.

        It counts as known only while the printed form is refuted and the correction holds.
        """
        with self.printed(note):
            self.equal(derived, printed)
        with self.corrected():
            self.equal(derived, corrected)

    def printed(self, note: str = "") -> AbstractContextManager[None]:
        """Open an erratum of any kind: the block states what the text prints. `corrected` must follow."""
        return self._record.erratum_part(Role.PRINTED, note)

    def corrected(self, note: str = "") -> AbstractContextManager[None]:
        """Close the erratum that `printed` opened: the block states what is true."""
        return self._record.erratum_part(Role.CORRECTED, note)

    def answer(self, note: str = "") -> AbstractContextManager[None]:
        """Mark the block's steps as the text's result, which reports show beside its errata."""
        return self._record.answer(note)

    def unchecked(self, statement: str, *, reason: str) -> None:
        """List a statement in the report as not checked."""
        self._record.unchecked.append(Unchecked(statement, reason))
