"""Answers that are right up to a constant."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise, permutations

import sympy as sp

from stepcheck.claims import Relation
from stepcheck.engine import decide
from stepcheck.engine.evaluation.values import Failure
from stepcheck.grading.domains import DIFFER, domain_note, lost_stretch
from stepcheck.grading.options import Form
from stepcheck.grading.rules import Judgement, Rules, point_text, sentence, unsure, value_text, wrong
from stepcheck.grading.values import compare_values, judged
from stepcheck.notation.names import USUAL_VARIABLES
from stepcheck.solving.conditions import Truth, restrictions, truth, unknowns
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import bound_names, in_order, minus, plus, substituted, tidy, variables
from stepcheck.symbolic.constants import Setting, added_constants, is_constant_name, summands

_STEPS = (sp.sign, sp.floor, sp.ceiling, sp.Heaviside, sp.Piecewise, sp.Abs)
_PLACES = tuple(sp.Rational(n, 2) for n in (1, -1, 3, -3, 7, -7, 21, -21, 2001, -2001))


@dataclass(frozen=True)
class _Family:
    """A function of `variable`, plus any constant."""

    body: sp.Expr
    variable: sp.Symbol
    constant: sp.Symbol | None


def compare_with_constants(expected: sp.Basic, answer: sp.Basic, rules: Rules) -> Judgement:
    """Compare two expressions, of which the expected one may hold an arbitrary constant."""
    family = None if answer.is_Matrix else _as_family(expected, rules)
    if family is not None and not _may_be_a_line(family, rules):
        return _compare_antiderivatives(family, answer, rules)
    judgement = compare_values(expected, answer, rules)
    if judgement.wrong and family is not None and _compare_antiderivatives(family, answer, rules.quick).right:
        return unsure("It is right if c is a constant of integration, and wrong if c is a given number.")
    if judgement.wrong and _renames_constants(expected, answer, rules):
        return unsure("It is right if the constants are arbitrary, so that their names do not matter.")
    return judgement


def standard_constant(answer: sp.Basic, expected: sp.Basic, rules: Rules) -> sp.Basic:
    """An antiderivative spelt so that its constant's name, and a number added to that, do not show."""
    family = None if answer.is_Matrix else _as_family(expected, rules)
    if family is None or _may_be_a_line(family, rules):
        return answer
    added = [x for x in _fresh(family, answer) if _is_added(x, answer)]
    if not added:
        return answer
    body = substituted(answer, {added[0]: sp.S.Zero})
    [at] = probes.ordinary_points([family.variable], 1)
    return plus(minus(body, substituted(body, at)), sp.Symbol("C", real=True))


def _may_be_a_line(family: _Family, rules: Rules) -> bool:
    """2x + c is as likely to be a line with a given intercept."""
    if family.constant is None or family.constant.name != "c" or Form.ANTIDERIVATIVE in rules.forms:
        return False
    return not tidy(family.body).diff(family.variable).free_symbols


def _renames_constants(expected: sp.Basic, answer: sp.Basic, rules: Rules) -> bool:
    """A*e^x for C*e^x."""
    theirs, yours = set(variables(expected)), set(variables(answer))
    gone, fresh = in_order(theirs - yours), in_order(yours - theirs)
    arbitrary = all(is_constant_name(x.name, Setting.GENERAL_SOLUTION) for x in fresh) and all(
        is_constant_name(x.name, Setting.INTEGRATING) for x in gone
    )
    if not (arbitrary and 0 < len(gone) == len(fresh) <= 3 and {x.name for x in theirs & yours} & {"x", "t"}):
        return False
    renamings = (dict(zip(fresh, order, strict=True)) for order in permutations(gone))
    return any(rules.suggests(rules.claim(expected, substituted(answer, each))) for each in renamings)


def _as_family(expected: sp.Basic, rules: Rules) -> _Family | None:
    """The expected answer as an antiderivative, if it ends in `+ C`, is an integral or is said to be one."""
    if not isinstance(expected, sp.Expr) or expected.is_Matrix:
        return None
    asked = Form.ANTIDERIVATIVE in rules.forms
    constant = _added_constant(expected, asked)
    body = (
        expected
        if constant is None
        else sp.Add(*(t for t in summands(expected) if t != constant), evaluate=False)
    )
    integrals = [each.variables[0] for each in body.atoms(sp.Integral) if len(each.limits[0]) == 1]
    names = variables(body)
    usual = [x for name in USUAL_VARIABLES for x in names if x.name == name]
    plain = asked or (constant is not None and constant.name == "C" and all(x.name.islower() for x in names))
    choices = integrals or usual or (names if plain and len(names) == 1 else [])
    return _Family(body, choices[0], constant) if choices and (constant or asked or integrals) else None


def _added_constant(expr: sp.Expr, asked: bool) -> sp.Symbol | None:
    """The c of a*x^2 + b*x + c and the C of A*x + B*y + C are coefficients like any other."""
    names = variables(expr)
    for term in added_constants(expr, Setting.INTEGRATING):
        others = [x.name for x in names if x != term]
        alone = len(others) == 1 or (term.name != "c" and not any(name[0] in "ABCDK" for name in others))
        if asked or alone:
            return term
    return None


def _compare_antiderivatives(family: _Family, answer: sp.Expr, rules: Rules) -> Judgement:
    constant = next((x for x in _fresh(family, answer) if _shifts(answer, x, family.variable, rules)), None)
    body = answer if constant is None else substituted(answer, {constant: _neutral(answer, constant)})
    if jump := _jump(family, body, rules):
        return jump
    claim = replace(
        rules.claim(family.body, body), relation=Relation.UP_TO_CONSTANT, variable=family.variable
    )
    judgement = judged(decide(claim, rules.quick.settings, repair=False), rules)
    if judgement.wrong:
        judgement = _by_derivatives(family, body, judgement, rules)
    if not judgement.right:
        return judgement
    if constant is None and family.constant is not None and not rules.within_working:
        return wrong(f"The constant of integration is missing: add + {family.constant.name}.")
    if not rules.within_working:
        whole = family.body.function if isinstance(family.body, sp.Integral) else family.body
        if (place := lost_stretch(whole, body, rules)) is not None:
            hint = " A logarithm may need absolute value bars." if body.has(sp.log) else ""
            return wrong(
                f"{DIFFER}: at {place}, which the question allows, {rules.yours} has no real value.{hint}"
            )
        if not any(remark.startswith(DIFFER) for remark in judgement.remarks):
            judgement = judgement.adding(domain_note(whole, body, rules))
    if constant is not None and not _covers_every_number(answer, constant):
        return unsure(f"It is an antiderivative, but {constant.name} may not give every constant.")
    return judgement


def _fresh(family: _Family, answer: sp.Expr) -> list[sp.Symbol]:
    taken = {*variables(family.body), family.variable, *bound_names(answer)}
    return [x for x in variables(answer) if x not in taken]


def _jump(family: _Family, body: sp.Expr, rules: Rules) -> Judgement | None:
    """A step such as sign(x) has no slope, and is no constant either, unless a pole parts the line there."""
    gap, x = minus(body, family.body), family.variable
    if not gap.has(*_STEPS) or restrictions(family.body) or rules.tolerance is not None:
        return None
    [base] = probes.ordinary_points({*variables(gap), *unknowns(rules.given)}, 1)
    places = []
    for number in _PLACES:
        with suppress(Failure):
            if probes.is_real(gap, at := base | {x: number}) and truth(rules.given, at) is Truth.TRUE:
                places.append(at)
    for a, b in pairwise(places):
        with suppress(Failure):
            if not probes.is_zero(minus(substituted(gap, a), substituted(gap, b))):
                gaps = (f"{value_text(gap, at)} at {point_text(at)}" for at in (a, b))
                return wrong(sentence(f"{rules.yours} minus {rules.theirs} is {', but '.join(gaps)}"))
    return None


def _is_added(constant: sp.Symbol, expr: sp.Expr) -> bool:
    return constant in summands(expr) and bool(expr.count(constant) == 1)


def _neutral(answer: sp.Expr, constant: sp.Symbol) -> sp.Expr:
    return sp.S.Zero if _is_linear(answer, constant) else sp.S.One


def _is_linear(answer: sp.Expr, constant: sp.Symbol) -> bool:
    return _is_added(constant, answer) or not tidy(answer).diff(constant).has(constant)


def _shifts(answer: sp.Expr, constant: sp.Symbol, x: sp.Symbol, rules: Rules) -> bool:
    """Whether changing a symbol moves the whole graph up or down, as the k of ln(k*x) does."""
    if _is_added(constant, answer):
        return True
    moved = (substituted(answer, {constant: sp.Integer(number)}) for number in (2, 3))
    claim = rules.claim(*moved)
    return not rules.suggests(claim) and rules.suggests(
        replace(claim, relation=Relation.UP_TO_CONSTANT, variable=x)
    )


def _covers_every_number(answer: sp.Expr, constant: sp.Symbol) -> bool:
    inside_logarithms = not answer.xreplace({each: sp.Dummy() for each in answer.atoms(sp.log)}).has(constant)
    return _is_linear(answer, constant) or (inside_logarithms and answer.count(constant) == 1)


def _by_derivatives(family: _Family, body: sp.Expr, judgement: Judgement, rules: Rules) -> Judgement:
    """A student can check a derivative, where two values that may differ by a constant say nothing."""
    x = family.variable
    names = replace(rules, yours=f"the derivative of {rules.yours}", theirs=f"that of {rules.theirs}")
    by_slope = compare_values(_slope(family.body, x), _slope(body, x), names)
    return by_slope if by_slope.wrong or rules.tolerance is not None else judgement


def _slope(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    return sp.Derivative(expr, x) if expr.has(sp.Abs) else tidy(expr).diff(x)
