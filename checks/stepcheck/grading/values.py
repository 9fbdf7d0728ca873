"""Comparing two expressions or matrices. The engine decides; this puts it in a student's terms."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import sympy as sp

from stepcheck.claims import Claim
from stepcheck.engine import decide
from stepcheck.engine.evaluation.values import Failure
from stepcheck.engine.evidence import DOMAINS_DIFFER
from stepcheck.grading.domains import DIFFER, domain_note
from stepcheck.grading.marks import Mark
from stepcheck.grading.roots import with_real_roots
from stepcheck.grading.rules import (
    Judgement,
    Rules,
    hint_time,
    point_text,
    right,
    sentence,
    together,
    unsure,
    with_decimals,
    wrong,
)
from stepcheck.grading.slips import likely_slip
from stepcheck.grading.tolerance import within_tolerance
from stepcheck.results import Counterexample, Outcome, Verdict
from stepcheck.solving.conditions import Comparison, Truth, restrictions, truth, unknowns
from stepcheck.solving.solver import is_impossible
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import explicit, minus, substituted, tidy, variables

_POINTS = 24


def compare_values(expected: sp.Basic, answer: sp.Basic, rules: Rules) -> Judgement:
    if expected.is_Matrix or answer.is_Matrix:
        return _matrices(explicit(expected), explicit(answer), rules)
    for expr, whose in ((expected, rules.theirs), (answer, rules.yours)):
        if _never_has_value(expr):
            words = sentence(f"{whose} has no value: it divides by zero, or the like")
            return unsure(words) if expr is expected else wrong(words)
    if rules.real:
        expected, answer = with_real_roots(expected), with_real_roots(answer)
    claim = _claim(expected, answer, rules)
    judgement = judged(decide(claim, rules.settings, repair=False, plot=False), rules)
    if judgement.right and not judgement.proved:
        judgement = _faint_difference(claim, rules) or judgement
    if judgement.right and rules.settings.explain and not rules.within_working:
        noted = any(remark.startswith(DIFFER) for remark in judgement.remarks)
        return judgement if noted else judgement.adding(domain_note(expected, answer, rules))
    if not judgement.wrong:
        return judgement
    if rules.real and not claim.real_only and answer.free_symbols and expected.free_symbols:
        judgement = judgement.adding("There is no stretch on which both are real.")
    if rules.tolerance is not None:
        return within_tolerance(expected, answer, judgement, rules)
    return judgement.adding(likely_slip(claim.lhs, claim.rhs, rules)) if rules.settings.explain else judgement


def judged(outcome: Outcome, rules: Rules) -> Judgement:
    if outcome.verdict.holds:
        return right(
            *(_note(note, rules) for note in outcome.notes if note.startswith(DOMAINS_DIFFER)),
            proved=outcome.verdict is Verdict.PROVED,
        )
    if outcome.verdict is not Verdict.REFUTED or outcome.counterexample is None:
        return unsure(sentence(outcome.reason))
    return Judgement(Mark.INCORRECT, (_difference(outcome.counterexample, rules),), outcome.counterexample)


def _note(note: str, rules: Rules) -> str:
    return sentence(note.replace("the left side", rules.theirs).replace("the right side", rules.yours))


def _difference(example: Counterexample, rules: Rules) -> str:
    where = ", ".join(f"{name} = {number}" for name, number in example.point)
    theirs, yours = (with_decimals(each.text) for each in (example.lhs, example.rhs))
    values = f"{rules.yours} is {yours}, but {rules.theirs} is {theirs}"
    if yours == theirs:
        values = f"{rules.yours} and {rules.theirs} are both about {yours}, but differ in later digits"
    return sentence(f"at {where}, {values}" if where else values)


def _faint_difference(claim: Claim, rules: Rules) -> Judgement | None:
    """Spot checks stop at a fixed precision. This looks as far as the numbers in the claim call for."""
    with hint_time(), suppress(Failure):
        for at in probes.ordinary_points({*variables(claim.lhs, claim.rhs), *unknowns(rules.given)}, _POINTS):
            counts = not claim.real_only or all(probes.is_real(side, at) for side in (claim.lhs, claim.rhs))
            if counts and truth(rules.given, at) is Truth.TRUE:
                if probes.is_zero(minus(claim.lhs, claim.rhs), at):
                    return None
                words = f"{rules.yours} and {rules.theirs} differ, though only in later digits"
                return wrong(sentence(f"at {point_text(at)}, {words}" if at else words))
    return None


def _never_has_value(expr: sp.Basic) -> bool:
    for restriction in restrictions(expr, False):
        with suppress(Failure):
            if tidy(restriction.lhs) == 0 and not expr.has(sp.Piecewise, sp.Limit, sp.Sum):
                return True
    return False


def _claim(expected: sp.Basic, answer: sp.Basic, rules: Rules) -> Claim:
    complexes = [z for z in variables(expected, answer) if not z.is_real]
    if complexes:
        axes = {z: (sp.Symbol(f"{part}({z.name})", real=True) for part in ("re", "im")) for z in complexes}
        planes = {z: x + sp.I * y for z, (x, y) in axes.items()}
        claim = rules.claim(substituted(expected, planes), substituted(answer, planes))
        return replace(claim, real_only=False)
    claim = rules.claim(expected, answer)
    return (
        replace(claim, real_only=False) if rules.real and _never_both_real(expected, answer, rules) else claim
    )


def _never_both_real(expected: sp.Basic, answer: sp.Basic, rules: Rules) -> bool:
    """sqrt(x - 3) and sqrt(3 - x) agree at the one point where both are real, which is no agreement."""
    bounds = [each for expr in (expected, answer) for each in restrictions(expr) if each.operator != "!="]
    if not bounds:
        return False
    if not rules.assumptions:
        for at in probes.ordinary_points(variables(expected, answer), _POINTS):
            with suppress(Failure):
                if probes.is_real(expected, at) and probes.is_real(answer, at):
                    return False
    with suppress(Failure):
        return is_impossible(rules.given, *(Comparison(each.lhs, ">") for each in bounds))
    return False


def _matrices(expected: sp.Basic, answer: sp.Basic, rules: Rules) -> Judgement:
    if not (expected.is_Matrix and answer.is_Matrix):
        whose, other = (rules.theirs, rules.yours) if expected.is_Matrix else (rules.yours, rules.theirs)
        return wrong(sentence(f"{whose} is a matrix, but {other} is not"))
    if not (isinstance(expected, sp.MatrixBase) and isinstance(answer, sp.MatrixBase)):
        return judged(decide(rules.claim(expected, answer), rules.settings, repair=False, plot=False), rules)
    if expected.shape == answer.shape:
        places = [f"row {i + 1}, column {j + 1}" for i in range(expected.rows) for j in range(expected.cols)]
        judgement = compare_entries(list(expected), list(answer), places, rules)
    else:
        size, wanted = ("{} by {}".format(*matrix.shape) for matrix in (answer, expected))
        judgement = wrong(sentence(f"{rules.yours} is a {size} matrix, but {rules.theirs} is {wanted}"))
    if judgement.wrong and rules.settings.explain and expected.shape == answer.T.shape:
        flipped = rules.suggests(rules.claim(expected, answer.T))
        return judgement.adding("Its rows and columns are swapped." if flipped else None)
    return judgement


def compare_entries(
    expected: list[sp.Expr], answer: list[sp.Expr], places: list[str], rules: Rules
) -> Judgement:
    def entry(a: sp.Expr, b: sp.Expr, place: str) -> Judgement:
        return compare_values(
            a, b, replace(rules, yours=f"{place} of {rules.yours}", theirs=f"that of {rules.theirs}")
        )

    return together(map(entry, expected, answer, places))
