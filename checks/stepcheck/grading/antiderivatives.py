"""Answers that are right up to a constant."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import sympy as sp

from stepcheck.claims import Relation
from stepcheck.engine import decide
from stepcheck.grading.algebra import substituted, tidy, variables
from stepcheck.grading.options import Form
from stepcheck.grading.rules import Judgement, Rules, sentence, unsure, wrong
from stepcheck.grading.values import compare_values, judged

_CONSTANT = re.compile(r"[CK](?:_?\{?\d\}?)?|c")
_USUAL_VARIABLES = ("x", "t", "u", "y", "z", "theta", "s", "v", "w", "r")


@dataclass(frozen=True)
class Family:
    """A function of `variable`, plus any constant."""

    body: sp.Expr
    variable: sp.Symbol
    constant: sp.Symbol | None


def as_family(expected: sp.Basic, rules: Rules) -> Family | None:
    """The expected answer as an antiderivative, if it ends in `+ C`, is an integral or is said to be one."""
    if not isinstance(expected, sp.Expr) or expected.is_Matrix:
        return None
    asked = Form.ANTIDERIVATIVE in rules.forms
    constant = _added_constant(expected, asked)
    body = (
        expected
        if constant is None
        else sp.Add(*(t for t in _terms(expected) if t != constant), evaluate=False)
    )
    integrals = [each.variables[0] for each in body.atoms(sp.Integral) if len(each.limits[0]) == 1]
    names = variables(body)
    usual = [x for name in _USUAL_VARIABLES for x in names if x.name == name]
    choices = integrals or usual or (names if asked and len(names) == 1 else [])
    return Family(body, choices[0], constant) if choices and (constant or asked or integrals) else None


def _terms(expr: sp.Expr) -> list[sp.Expr]:
    return [term for arg in expr.args for term in _terms(arg)] if expr.is_Add else [expr]


def _added_constant(expr: sp.Expr, asked: bool) -> sp.Symbol | None:
    """The c of a*x^2 + b*x + c and the C of A*x + B*y + C are coefficients like any other."""
    names = variables(expr)
    for term in _terms(expr):
        if term.is_Symbol and _CONSTANT.fullmatch(term.name) and expr.count(term) == 1:
            others = [x.name for x in names if x != term]
            alone = len(others) == 1 or (term.name != "c" and not any(name[0] in "ABCDK" for name in others))
            if asked or alone:
                return term
    return None


def compare_antiderivatives(family: Family, answer: sp.Expr, rules: Rules) -> Judgement:
    fresh = [x for x in variables(answer) if x not in {*variables(family.body), family.variable}]
    constant = next((x for x in fresh if _shifts(answer, x, family.variable, rules)), None)
    body = answer if constant is None else substituted(answer, {constant: _neutral(answer, constant)})
    claim = replace(
        rules.claim(family.body, body), relation=Relation.UP_TO_CONSTANT, variable=family.variable
    )
    judgement = judged(decide(claim, rules.quick.settings, repair=False), rules)
    if not judgement.right:
        return _by_derivatives(family, body, judgement, rules)
    if constant is None and family.constant is not None and not rules.within_working:
        return wrong(f"The constant of integration is missing: add + {family.constant.name}.")
    if constant is not None and not _covers_every_number(answer, constant):
        return unsure(f"It is an antiderivative, but {constant.name} may not give every constant.")
    return judgement


def _neutral(answer: sp.Expr, constant: sp.Symbol) -> sp.Expr:
    return sp.S.Zero if _is_linear(answer, constant) else sp.S.One


def _is_linear(answer: sp.Expr, constant: sp.Symbol) -> bool:
    return not tidy(answer).diff(constant).has(constant)


def _shifts(answer: sp.Expr, constant: sp.Symbol, x: sp.Symbol, rules: Rules) -> bool:
    """Whether changing a symbol moves the whole graph up or down, as the k of ln(k*x) does."""
    moved = (substituted(answer, {constant: sp.Integer(number)}) for number in (2, 3))
    claim = rules.claim(*moved)
    return not rules.suggests(claim) and rules.suggests(
        replace(claim, relation=Relation.UP_TO_CONSTANT, variable=x)
    )


def _covers_every_number(answer: sp.Expr, constant: sp.Symbol) -> bool:
    inside_logarithms = not answer.xreplace({each: sp.Dummy() for each in answer.atoms(sp.log)}).has(constant)
    return _is_linear(answer, constant) or (inside_logarithms and answer.count(constant) == 1)


def _by_derivatives(family: Family, body: sp.Expr, judgement: Judgement, rules: Rules) -> Judgement:
    """A student can check a derivative, where two values that may differ by a constant say nothing."""
    x = family.variable
    slopes = [_slope(each, x) for each in (family.body, body)]
    names = replace(rules, yours=f"the derivative of {rules.yours}", theirs=f"that of {rules.theirs}")
    by_slope = compare_values(*slopes, names)
    if by_slope.right and rules.tolerance is None:
        # Such as atan(x) and -atan(1/x), whose difference jumps at a point where one has no value.
        return unsure(
            sentence(f"{rules.yours} has the right derivative, but the constant changes with {x.name}")
        )
    return by_slope if judgement.wrong else judgement


def _slope(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    return sp.Derivative(expr, x) if expr.has(sp.Abs) else tidy(expr).diff(x)
