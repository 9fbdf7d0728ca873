"""Lines that differentiate, integrate or evaluate a function which the working has given above."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.grading.answers import Answer, Statement, Value, names
from stepcheck.grading.text.steps import Head, Rewrite, Spot, Step
from stepcheck.nodes import Bracket
from stepcheck.notation.names import USUAL_VARIABLES
from stepcheck.solving.conditions import Comparison
from stepcheck.symbolic.algebra import bound_names, substituted, tidy, variables

_DIFFERENTIAL = re.compile(r"d([a-z]|theta)")
_DEPENDENT = frozenset("yuvwzrh")
"""Letters that may themselves depend on the variable, though the working never says how."""


@dataclass(frozen=True)
class Derived:
    """What the lines above say of a line."""

    rewrite: Rewrite | None = None
    """From what they give to what it says. None if it is a premise."""
    aside: bool = True
    """It is no part of the thread of equations."""
    condition: Answer | None = None
    """What it says of the variable, as `dy/dx = 0` does."""


@dataclass(frozen=True)
class _Formula:
    expr: sp.Expr
    line: int
    variable: sp.Symbol | None


@dataclass
class Functions:
    """The formulas so far, by name and order of derivative. A wrong one counts, to be followed through."""

    formulas: dict[tuple[str, int], _Formula] = field(default_factory=dict)
    values: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    """The numbers last given to variables."""
    _slope: _Formula | None = None
    """The derivative on the line just above."""
    _curve: tuple[Comparison, int] | None = None
    """The equation on the line just above, and the number of that line."""

    def read(self, step: Step, *, last: bool) -> Derived | None:
        """None for a line that the formulas have no bearing on."""
        slope, self._slope = self._slope, None
        opening, result = _equation(step.opening.answer), _equation(step.result.answer)
        curve, self._curve = self._curve, None if result is None else (result, step.result.line)
        if opening is None or result is None:
            return None
        with suppress(Failure):
            if differentials(step.opening.answer):
                return self._differential(opening, step.opening)
            if curve is not None and (derived := self._implicit(*curve, step.opening)):
                return derived
            if step.head == Head("derivative") and self.formulas:
                name, order = next(reversed(self.formulas))
                head = Head(name, order or 1)
                return self._derivative(head, opening.rhs, result.rhs, step.opening, last)
            if step.head is None:
                return None if slope is None else self._sets(slope, opening, step.opening)
            if step.head.order or step.head.argument is not None:
                return self._derivative(step.head, opening.rhs, result.rhs, step.opening, last)
            return self._function(step.head, opening, result, step.opening)
        return None

    def _function(self, head: Head, opening: Comparison, result: Comparison, spot: Spot) -> Derived | None:
        if not variables(result.rhs):
            self.values[result.lhs] = result.rhs
            return None
        slope = None if (head.name, 0) in self.formulas else self.formulas.get((head.name, 1))
        if head.name not in {x.name for x in variables(self._filled(result.rhs))}:
            self.formulas[head.name, 0] = _Formula(result.rhs, spot.line, head.variable)
        x = None if slope is None else slope.variable or _variable(slope.expr) or _variable(opening.rhs)
        if (
            slope is None
            or x is None
            or not opening.rhs.has(x)
            or set(variables(slope.expr)) - {x} & {result.lhs}
        ):
            return None
        integral = Spot(Value(sp.Integral(slope.expr, x)), label=f"the integral of line {slope.line}")
        return Derived(Rewrite(integral, _value(spot, opening.rhs), tentative=_is_open(slope.expr, x)))

    def _derivative(
        self, head: Head, given: sp.Expr, result: sp.Expr, spot: Spot, last: bool
    ) -> Derived | None:
        known = next((n for n in range(head.order, -1, -1) if (head.name, n) in self.formulas), None)
        if known is None:
            if head.argument is None and variables(result):
                self.formulas[head.name, head.order] = _Formula(result, spot.line, head.variable)
            return None
        formula = self.formulas[head.name, known]
        x = head.variable or formula.variable or _variable(self._filled(formula.expr))
        if x is not None and known and formula.variable not in (None, x):
            known, formula = 0, self.formulas.get((head.name, 0), _Formula(sp.S.Zero, 0, None))
        if x is None or not (whole := self._filled(formula.expr, x)).has(x):
            return None
        true = tidy(whole).diff(x, head.order - known) if head.order > known else whole
        label = f"{'the derivative of ' * (head.order > known)}line {formula.line}"
        given, at = self._filled(given, x), head.argument
        if at is None and true.has(x) and not variables(given):
            if not (last and x in self.values):
                return Derived(
                    aside=last, condition=None if last else Statement(Comparison(true, "==", given))
                )
            at = self.values[x]
        if at is None:
            self._slope = self.formulas[head.name, head.order] = _Formula(result, spot.line, x)
        else:
            true, label = substituted(true, {x: at}), f"{label} at {x.name} = {at}"
            if variables(true) and not set(variables(true)) <= set(variables(given)):
                return Derived(aside=False, condition=Statement(Comparison(true, "==", given)))
        open_ended = _is_open(whole, x) or bool(set(variables(given)) - set(variables(whole)))
        return Derived(Rewrite(Spot(Value(true), label=label), _value(spot, given), tentative=open_ended))

    def _implicit(self, curve: Comparison, line: int, spot: Spot) -> Derived | None:
        """`2x + 2y y' = 0` just below `x^2 + y^2 = 1`."""
        x, y, slope = (sp.Symbol(name, real=True) for name in ("x", "y", "y'"))
        if (
            slope not in names(spot.answer)
            or ("y", 0) in self.formulas
            or set(variables(curve.gap)) != {x, y}
        ):
            return None
        gap = tidy(curve.gap)
        true = Statement(Comparison(gap.diff(x) + gap.diff(y) * slope, "=="))
        return Derived(
            Rewrite(Spot(true, label=f"the derivative of line {line}"), spot, tentative=True), aside=False
        )

    def _sets(self, slope: _Formula, line: Comparison, spot: Spot) -> Derived | None:
        """`2x - 4 = 0` just below `y' = 2x - 4`."""
        if variables(line.rhs) or set(variables(line.lhs)) != set(variables(slope.expr)):
            return None
        level = line.rhs if tidy(line.lhs) == tidy(slope.expr) else sp.S.Zero
        before = Spot(
            Statement(Comparison(slope.expr, "==", level)), label=f"line {slope.line} set to {level}"
        )
        return Derived(Rewrite(before, spot, tentative=True), aside=False)

    def _differential(self, line: Comparison, spot: Spot) -> Derived:
        """`du = 2x dx`, `dx = du/(2x)`, or the `dv = e^x dx` that says what v is."""
        own = differentials(Statement(line))
        defined = {d: self.formulas[name, 0] for d, name in own.items() if (name, 0) in self.formulas}
        free = [d for d in own if d not in defined] or list(own)[-1:]
        x = sp.Symbol(
            own[free[-1]] if len(free) == 1 else min((own[d] for d in free), key=_usualness), real=True
        )
        changes = {d: tidy(self._filled(each.expr, x)).diff(x) for d, each in defined.items()}
        changes |= {d: sp.S.One for d in own if own[d] == x.name}
        lhs, rhs = (self._filled(substituted(side, changes), x) for side in (line.lhs, line.rhs))
        if lhs in own:
            self.formulas[own[lhs], 1] = _Formula(rhs, spot.line, x)
        if own.keys() - changes.keys() or not defined:
            return Derived()
        before = Spot(
            Value(lhs), label=f"its left side, by line {max(each.line for each in defined.values())},"
        )
        return Derived(Rewrite(before, Spot(Value(rhs), spot.line, spot.source, label="its right side")))

    def _filled(self, expr: sp.Expr, kept: sp.Symbol | None = None) -> sp.Expr:
        """With the formulas put in for their names, but for the variable that is `kept`."""
        for _ in self.formulas:
            changes = {
                x: self.formulas[key].expr
                for x in set(variables(expr)) - bound_names(expr) - {kept}
                if (key := _key(x)) in self.formulas
            }
            expr = substituted(expr, changes)
        return expr


def differentials(answer: Answer) -> dict[sp.Symbol, str]:
    """Each with the name of its variable."""
    found = ((x, _DIFFERENTIAL.fullmatch(x.name)) for x in sorted(names(answer), key=str))
    return {x: match[1] for x, match in found if match}


def integrand_and_slope(before: Answer, after: Answer) -> tuple[Value, Value] | None:
    """For a multiple of an integral and then of `[F]` between the same limits, the two that must agree."""
    if not (isinstance(before, Value) and isinstance(after, Value)):
        return None
    integrals, brackets = before.expr.atoms(sp.Integral), after.expr.atoms(Bracket)
    if len(integrals) != 1 or len(brackets) != 1 or after.expr.has(sp.Integral) or before.expr.has(Bracket):
        return None
    [integral], [bracket], whole = integrals, brackets, sp.Dummy()
    body, *limits = bracket.args
    if [tuple(each) for each in integral.limits] != [tuple(limits)]:
        return None
    outer = [tidy(before.expr, {integral: whole}), tidy(after.expr, {bracket: whole})]
    if any(each.diff(whole).has(whole) or each.subs(whole, 0) != 0 for each in outer):
        return None
    inner = integral.function, tidy(body).diff(limits[0])
    first, second = (Value(a.diff(whole) * b) for a, b in zip(outer, inner, strict=True))
    return first, second


def _equation(answer: Answer) -> Comparison | None:
    condition = answer.condition if isinstance(answer, Statement) else None
    return condition if isinstance(condition, Comparison) and condition.operator == "==" else None


def _value(spot: Spot, expr: sp.Expr) -> Spot:
    return Spot(Value(expr), spot.line, spot.source, loose=spot.loose)


def _key(x: sp.Symbol) -> tuple[str, int]:
    name = re.sub(r"\([a-z]\)$", "", x.name)
    return name.rstrip("'"), name.count("'")


def _usualness(name: str) -> int:
    return USUAL_VARIABLES.index(name) if name in USUAL_VARIABLES else len(USUAL_VARIABLES)


def _variable(expr: sp.Basic) -> sp.Symbol | None:
    found = variables(expr)
    usual = [x for x in found if x.name in USUAL_VARIABLES] if len(found) > 1 else found
    return min(usual, key=lambda x: _usualness(x.name), default=None)


def _is_open(expr: sp.Expr, x: sp.Symbol) -> bool:
    return any(each != x and each.name in _DEPENDENT for each in variables(expr))
