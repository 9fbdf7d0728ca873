"""General solutions, whose arbitrary constants may be renamed or recombined."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.grading.answers import Answer, Statement, Value, names, solutions
from stepcheck.grading.rules import Judgement, Rules, right, unsure, wrong
from stepcheck.grading.values import compare_values
from stepcheck.notation.names import USUAL_VARIABLES
from stepcheck.solving import solve
from stepcheck.solving.conditions import Comparison, unknowns
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import in_order, substituted, tidy, variables
from stepcheck.symbolic.constants import Setting, is_constant_name

_MAX_CONSTANTS = 4
_POINTS = 12


@dataclass(frozen=True)
class _Family:
    """The curves on which `equation` is zero. `formula` is y, where they are given so."""

    equation: sp.Expr
    formula: sp.Expr | None
    constants: list[sp.Symbol]

    @property
    def is_linear(self) -> bool:
        formula = self.formula
        return formula is not None and not any(formula.diff(c).has(*self.constants) for c in self.constants)


def compare_families(expected: Answer, answer: Answer, rules: Rules) -> Judgement | None:
    """None if the expected answer has no arbitrary constant, or either is no formula or equation."""
    y = next(
        (x for each in (expected, answer) if (x := _subject(each)) is not None), sp.Symbol("y", real=True)
    )
    theirs, yours = _family(expected, y), _family(answer, y)
    if theirs is None or yours is None:
        return None
    given = set(unknowns(rules.given))
    constants = [
        c
        for c in variables(theirs.equation)
        if is_constant_name(c.name, Setting.GENERAL_SOLUTION) and c not in given
    ]
    # The k of A e^(kx) is a rate that the question gives.
    rates = [c for c in constants if c.name in "kK" and theirs.equation.diff(c).has(c) and len(constants) > 1]
    theirs = replace(theirs, constants=[c for c in constants if c not in rates])
    fixed = {*names(expected), y, *given} - set(theirs.constants)
    x = next((each for name in USUAL_VARIABLES for each in fixed - {y} if each.name == name), None)
    x = x or next(iter(in_order(fixed - {y})), None)
    if x is None or not 0 < len(theirs.constants) <= _MAX_CONSTANTS:
        return None
    own = in_order(set(variables(yours.equation)) - fixed)
    if strangers := [each for each in own if each.name in ("x", "t", "y")]:
        return wrong(f"It has the variable {strangers[0].name}, which the expected answer lacks.")
    yours = replace(yours, constants=own)
    if len(own) < len(theirs.constants):
        return wrong(_too_few(len(own), len(theirs.constants)))
    with suppress(Failure):
        if judgement := _by_spans(theirs, yours, x, rules) or _by_invariants(theirs, yours, x, y, rules):
            return judgement
    return _by_renaming(theirs, yours, rules)


def _subject(answer: Answer) -> sp.Symbol | None:
    found = solutions(answer) if isinstance(answer, Statement) else None
    name = next(iter(found[0])) if found and len(found) == len(found[0]) == 1 else None
    return None if name is None or is_constant_name(name.name, Setting.GENERAL_SOLUTION) else name


def _family(answer: Answer, y: sp.Symbol) -> _Family | None:
    if isinstance(answer, Value) and not answer.expr.is_Matrix:
        return _Family(y - tidy(answer.expr), tidy(answer.expr), [])
    if not (isinstance(answer, Statement) and isinstance(answer.condition, Comparison)):
        return None
    if (name := _subject(answer)) is not None and (name == y or "(" in name.name + y.name):
        return _family(Value((solutions(answer) or [])[0][name]), y)
    return _Family(tidy(answer.condition.gap), None, []) if answer.condition.operator == "==" else None


def _too_few(found: int, wanted: int) -> str:
    plural = "s" * (wanted > 1)
    return (
        f"The general solution needs {wanted} independent arbitrary constant{plural}, and this has {found}."
    )


def _wronskian(functions: Sequence[sp.Expr], x: sp.Symbol) -> sp.Expr:
    rows = [[each.diff(x, order) for each in functions] for order in range(len(functions))]
    return sp.Matrix(rows).det(method="laplace")


def _are_independent(functions: Sequence[sp.Expr], x: sp.Symbol) -> bool:
    determinant = _wronskian(functions, x)
    for at in probes.ordinary_points(variables(determinant), _POINTS):
        with suppress(Failure):
            if not probes.is_zero(determinant, at):
                return True
    return False


def _by_spans(theirs: _Family, yours: _Family, x: sp.Symbol, rules: Rules) -> Judgement | None:
    """A linear family is all the solutions of the equation that its Wronskian gives."""
    linear, other = (theirs, yours) if theirs.is_linear else (yours, theirs)
    if not linear.is_linear or linear.formula is None or other.formula is None:
        return None
    basis: list[sp.Expr] = []
    for constant in linear.constants:
        basis += [part] if _are_independent([*basis, part := linear.formula.diff(constant)], x) else []
    particular = linear.formula.xreplace(dict.fromkeys(linear.constants, sp.S.Zero))
    residue = _wronskian([*basis, other.formula - particular], x)
    solves = compare_values(sp.S.Zero, residue, replace(rules.quick, tolerance=None))
    if not solves.right:
        return (
            wrong("It is another family: no choice of its constants makes the two agree.")
            if solves.wrong
            else solves
        )
    directions: list[sp.Expr] = []
    for constant in other.constants:
        directions += (
            [part] if _are_independent([*directions, part := other.formula.diff(constant)], x) else []
        )
    if len(directions) != len(basis):
        counts = (len(directions), len(basis)) if other is yours else (len(basis), len(directions))
        return wrong(
            _too_few(*counts) if counts[0] < counts[1] else "It has more curves than the expected answer."
        )
    return _same(yours, solves, theirs)


def _by_invariants(
    theirs: _Family, yours: _Family, x: sp.Symbol, y: sp.Symbol, rules: Rules
) -> Judgement | None:
    """With one constant, each family is the level curves of a function, and their gradients are parallel."""
    if len(theirs.constants) != 1 or len(yours.constants) != 1:
        return None
    levels: list[sp.Expr] = []
    for family in (theirs, yours):
        found = solve(Comparison(family.equation, "=="), family.constants)
        if not found or len(found) > 1:
            return None
        levels += found[0].values()
    first, second = levels
    if not second.has(x, y):
        return None
    crossed = (first.diff(x) * second.diff(y), first.diff(y) * second.diff(x))
    parallel = compare_values(*crossed, replace(rules.quick, tolerance=None))
    if not parallel.right:
        return (
            wrong("It is another family: its curves cross the expected ones.") if parallel.wrong else parallel
        )
    return _same(yours, parallel, theirs)


def _same(yours: _Family, shown: Judgement, theirs: _Family) -> Judgement:
    if (narrow := _one_signed(yours)) is not None and _one_signed(theirs) is None:
        return unsure(f"Its curves are among the expected ones, but {narrow.name} may not give all of them.")
    return right("It is the same family, with other constants.", proved=shown.proved)


def _one_signed(family: _Family) -> sp.Symbol | None:
    """A constant that stands where it cannot give every number, as in e^(x + C) and C^2."""
    parts = [
        part
        for part in sp.preorder_traversal(family.equation)
        if isinstance(part, sp.exp | sp.Abs | sp.cosh) or (part.is_Pow and not part.exp.is_odd)
    ]
    alone = (
        c
        for c in family.constants
        for part in parts
        if part.has(c)
        and (part.free_symbols == {c} or part.func is sp.exp or (part.is_Pow and part.exp.has(c)))
    )
    return next(alone, None)


def _by_renaming(theirs: _Family, yours: _Family, rules: Rules) -> Judgement:
    if len(yours.constants) == len(theirs.constants):
        for order in permutations(theirs.constants):
            renamed = substituted(yours.equation, dict(zip(yours.constants, order, strict=True)))
            if (judgement := compare_values(theirs.equation, renamed, rules.quick)).right:
                return judgement
    return unsure("It could not be shown to be the same family of solutions, nor another.")
