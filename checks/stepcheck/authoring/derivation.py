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
    as_severity,
    as_symbol,
    substitute,
)
from stepcheck.authoring.formulas import of_value, related, taken_at
from stepcheck.authoring.record import Block, Record
from stepcheck.authoring.sides import Side, names_of
from stepcheck.authoring.typed import quoted
from stepcheck.claims import Relation, Remainder
from stepcheck.errors import UsageError
from stepcheck.results import Math, Role, Unchecked

Name = str | tuple[str, ...]
_FOR = Math("for", r"\quad \text{for} \quad")


class Derivation:
    """Collects the steps of one derivation. Nothing is checked until the function has returned.

    Every step takes a `note`, a few words that reports show beside it, and a `name`: LaTeX that they
    show in place of its first side, or a tuple of names for its sides in order. In a limit, an integral, a
    sum or an extremum, the name is that of the function.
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

    def model(self, *parts: Any) -> None:
        """Show what the result is derived from. It states no step and assumes nothing.

        A part is a model of `stepcheck.theory`, a line of LaTeX, or a dict from names in LaTeX to
        expressions. After `d.model({r"\\rho": rho})`, steps show the variable `rho` by that name.
        """
        for position, part in enumerate(parts):
            self._record.describe(part, position)

    # Steps

    def equal(self, *sides: Any, name: Name = "", note: str = "") -> None:
        """Each side equals the next. Sides are scalars, matrices or piecewise expressions."""
        if len(sides) < 2:
            raise UsageError("equal() needs at least two sides: d.equal(a, b)")
        for position, (left, right) in enumerate(pairwise(self._chain(map(as_quantity, sides), name))):
            copied = left.value == right.value and self._record.spelling().repeats(position)
            remark = "the two sides are typed alike, so this checks nothing" if copied else ""
            self._record.relate(left, Relation.EQ, right, "; ".join(filter(None, (note, remark))))

    def inequality(self, *chain: Any, name: Name = "", note: str = "") -> None:
        """A chain of sides and signs: `d.inequality(0, "<", p, "<=", 1)`. Matrices compare by entry."""
        if len(chain) < 3 or len(chain) % 2 == 0:
            raise UsageError('inequality() takes sides with a sign between them: d.inequality(a, "<", b)')
        sides = self._chain(map(as_quantity, chain[::2]), name, stride=2)
        for (left, right), sign in zip(pairwise(sides), chain[1::2], strict=True):
            self._record.relate(left, as_inequality(sign), right, note)

    def holds(self, condition: Any, *, name: Name = "", note: str = "") -> None:
        """A condition is true wherever the assumptions are: `d.holds(exp(x) >= 1 + x)`."""
        condition = as_condition(condition)
        if isinstance(condition, sp.Rel):
            relation = Relation.EQ if isinstance(condition, sp.Eq) else Relation(condition.rel_op)
            left, right = map(Side, condition.args, names_of(name, 2))
            self._record.relate(left, relation, right, note)
        else:
            whole = self._record.side(condition, 0, "condition", *names_of(name, 1))
            self._record.relate(Side(sp.true), Relation.IMPLIES, whole, note)

    def equivalent(self, *conditions: Any, name: Name = "", note: str = "") -> None:
        """Each condition is true exactly when the next is."""
        if len(conditions) < 2:
            raise UsageError("equivalent() needs at least two conditions")
        for left, right in pairwise(self._chain(map(as_condition, conditions), name)):
            self._record.relate(left, Relation.IFF, right, note)

    def implies(self, premise: Any, conclusion: Any, *, name: Name = "", note: str = "") -> None:
        """The conclusion is true wherever the premise is."""
        left, right = self._chain(map(as_condition, (premise, conclusion)), name)
        self._record.relate(left, Relation.IMPLIES, right, note)

    def limit(
        self,
        expr: Any,
        variable: Any,
        to: Any,
        value: Any,
        *,
        side: Literal["+", "-", "+-"] | None = None,
        name: Name = "",
        note: str = "",
    ) -> None:
        """`expr` tends to `value`: from both sides, unless `side` or the variable's sign rules one out."""
        variable, to = as_symbol(variable), as_quantity(to)
        if side is None:
            side = "+" if to == 0 and variable.is_nonnegative else "+-"
        body, right = self._pair(expr, (value, 3, "value"), name)
        self._record.relate(body.under(lambda f: sp.Limit(f, variable, to, side)), Relation.EQ, right, note)

    def integral(
        self, integrand: Any, over: tuple[Any, Any, Any], value: Any, *, name: Name = "", note: str = ""
    ) -> None:
        """The integral over `(x, a, b)` is `value`."""
        body, right = self._pair(integrand, (value, 2, "value"), name)
        self._record.relate(body.under(lambda f: sp.Integral(f, over)), Relation.EQ, right, note)

    def antiderivative(
        self, integrand: Any, variable: Any, value: Any, *, name: Name = "", note: str = ""
    ) -> None:
        """The indefinite integral is `value`, up to a constant."""
        variable = as_symbol(variable)
        body, right = self._pair(integrand, (value, 2, "value"), name)
        left = body.under(lambda f: sp.Integral(f, variable))
        self._record.relate(left, Relation.UP_TO_CONSTANT, right, note, variable=variable)

    def sum(
        self, term: Any, over: tuple[Any, Any, Any], value: Any, *, name: Name = "", note: str = ""
    ) -> None:
        """The sum over `(k, a, b)` is `value`. `b` may be `oo`."""
        body, right = self._pair(term, (value, 2, "value"), name)
        self._record.relate(body.under(lambda f: sp.Sum(f, over)), Relation.EQ, right, note)

    def solves(
        self,
        equations: Any,
        solution: Mapping[Any, Any],
        *,
        initial: Mapping[Any, Any] | None = None,
        name: Name = "",
        note: str = "",
    ) -> None:
        """`solution` satisfies an equation, an ODE or a recurrence, or a list of them.

        `d.solves(Eq(N(t).diff(t), r * N(t)), {N(t): n0 * exp(r * t)}, initial={N(0): n0})`
        """
        listed = equations if isinstance(equations, list | tuple) else [equations]
        given = self._record.spelling().solution(solution, 1, "solution")
        for equation in map(as_condition, listed):
            if not isinstance(equation, sp.Eq):
                raise UsageError(f"solves() takes equations written Eq(a, b), and got {equation}")
            if not any(equation.has(getattr(key, "func", key) if key.args else key) for key in solution):
                raise UsageError(f"none of the solution's unknowns occurs in {equation}")
            # It is checked with the solution put in, and shown with the solution beside it.
            left, right = map(Side, equation.args, names_of(name, 2))
            lhs = Side(substitute(left.value, solution), left.formula)
            rhs = Side(substitute(right.value, solution), related(right.formula, _FOR, given))
            self._record.relate(lhs, Relation.EQ, rhs, note)
        for at, value in (initial or {}).items():
            start = Side(substitute(as_quantity(at), solution), of_value(as_quantity(at)))
            self._record.relate(start, Relation.EQ, Side(as_quantity(value)), "the initial value")

    def solutions(
        self, equation: Any, variable: Any, roots: Iterable[Any], *, name: Name = "", note: str = ""
    ) -> None:
        """`roots` are all the solutions that the assumptions allow."""
        variable, values = as_symbol(variable), list(map(as_quantity, roots))
        cases = sp.Or(*(sp.Eq(variable, root, evaluate=False) for root in values))
        spelt = self._record.spelling().roots(variable, values, 2, "roots") if values else None
        left = self._record.side(as_condition(equation), 0, "equation", *names_of(name, 1))
        self._record.relate(left, Relation.IFF, Side(cases, spelt), note)

    def maximum(
        self, expr: Any, variable: Any, *, at: Any, value: Any = None, name: Name = "", note: str = ""
    ) -> None:
        """Over all that is allowed of `variable`, `expr` is greatest `at` a place, and has `value` there."""
        self._extremum(expr, variable, at, value, Relation.LE, name, note)

    def minimum(
        self, expr: Any, variable: Any, *, at: Any, value: Any = None, name: Name = "", note: str = ""
    ) -> None:
        """As `maximum`, for the least value."""
        self._extremum(expr, variable, at, value, Relation.GE, name, note)

    def _extremum(
        self, expr: Any, variable: Any, at: Any, value: Any, bound: Relation, name: Name, note: str
    ) -> None:
        record, variable = self._record, as_symbol(variable)
        body, place = self._pair(expr, (at, -1, "at"), name)
        prefix = f"{note}: " if note else ""
        word = "maximum" if bound is Relation.LE else "minimum"
        best = Side(body.value.subs(variable, place.value), taken_at(body.formula, variable, place.formula))
        record.relate(body, bound, best, f"{prefix}the place of the {word}")
        record.add_range_check(variable, place.value, f"{prefix}that place is allowed")
        if value is not None:
            right = record.side(as_quantity(value), -1, "value")
            record.relate(best, Relation.EQ, right, f"{prefix}the value of the {word}")

    def approx(
        self,
        expr: Any,
        approximation: Any,
        variable: Any,
        *,
        order: int,
        around: Any = 0,
        name: Name = "",
        note: str = "",
    ) -> None:
        """The two agree up to and including the power `order` of `variable - around`.

        With `around=oo`, the powers are those of `1/variable`.
        """
        variable, around = as_symbol(variable), as_quantity(around)
        small = 1 / variable if around.is_infinite else variable - around
        remainder = Remainder(small**order, variable, around, little=True)
        left, right = self._pair(expr, (approximation, 1, "approximation"), name)
        self._record.relate(left, Relation.ORDER, right, note, remainder=remainder)

    def rounded(self, value: Any, figure: Any, *, name: Name = "", note: str = "") -> None:
        """`value` rounds to `figure`, a string such as "2.3580"; for a matrix, a list or rows of them."""
        number, unit = as_figure(figure)
        (left,) = self._chain([as_quantity(value)], name)
        self._record.relate(left, Relation.ROUNDS_TO, Side(number), note, unit=unit)

    def _chain(self, values: Iterable[sp.Basic], name: Name, *, stride: int = 1) -> list[Side]:
        """The sides that the file's call passes first, at every `stride`-th position."""
        listed = list(values)
        pairs = enumerate(zip(listed, names_of(name, len(listed)), strict=True))
        return [self._record.side(value, stride * index, name=own) for index, (value, own) in pairs]

    def _pair(self, first: Any, other: tuple[Any, int, str], name: Name) -> tuple[Side, Side]:
        """The call's first argument, and another that is given with its position and its keyword."""
        (value, position, keyword), names = other, names_of(name, 2)
        left = self._record.side(as_quantity(first), 0, name=names[0])
        return left, self._record.side(as_quantity(value), position, keyword, names[1])

    # Errata, and what is out of reach

    def erratum(
        self,
        derived: Any,
        *,
        printed: Any,
        corrected: Any,
        name: str = "",
        note: str = "",
        quote: str | None = None,
        in_words: bool = False,
        severity: str | None = None,
        mistake: str = "",
    ) -> None:
        """The text prints a wrong value for `derived`, and `corrected` is the right one.

        It counts as known only while the printed form is refuted and the correction holds. The keywords from
        `note` on are those of `printed`.
        """
        with self.printed(note, quote=quote, in_words=in_words, severity=severity, mistake=mistake):
            left, value = self._pair(derived, (printed, -1, "printed"), name)
            self._record.relate(left, Relation.EQ, value, "")
        with self.corrected():
            left, value = self._pair(derived, (corrected, -1, "corrected"), name)
            self._record.relate(left, Relation.EQ, value, "")

    def printed(
        self,
        note: str = "",
        *,
        quote: str | None = None,
        in_words: bool = False,
        severity: str | None = None,
        mistake: str = "",
    ) -> AbstractContextManager[None]:
        r"""Open an erratum of any kind: the block states what the text prints. `corrected` must follow.

        `quote` is the formula in LaTeX, in the text's order and symbols, with each change marked as
        `\fix{printed}{corrected}`. With `in_words`, it renders what the text says in words. `severity` is
        "error", "slip", "loose" or "rounding". The errata of a file that have the same `mistake`, any
        label, count as one, which arises in the first.
        """
        versions = None if quote is None else quoted(quote)
        block = Block(Role.PRINTED, note, versions, bool(in_words), as_severity(severity), str(mistake))
        return self._record.erratum_part(block)

    def corrected(self, note: str = "") -> AbstractContextManager[None]:
        """Close the erratum that `printed` opened: the block states what is true."""
        return self._record.erratum_part(Block(Role.CORRECTED, note))

    def answer(self, note: str = "") -> AbstractContextManager[None]:
        """Mark the block's steps as the text's result, which reports show in their overview."""
        return self._record.answer(note)

    def unchecked(self, statement: str, *, reason: str) -> None:
        """List a statement in the report as not checked."""
        self._record.unchecked.append(Unchecked(statement, reason))
