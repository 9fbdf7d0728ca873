"""Versions that hold only because what the step says has been wiped out."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.documents import shapes
from stepcheck.documents.judge import posing
from stepcheck.documents.judge.rules import Rule
from stepcheck.documents.judge.terms import antiderivatives, is_scalar, normal, vocabulary
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.documents.link import Cue
from stepcheck.engine import rough
from stepcheck.notation.names import USUAL_VARIABLES


def is_accident(trial: Trial, version: Version) -> bool:
    if _hides_other_terms(trial, version):
        return True
    special = version.special
    values = [rule for rule in special if rule.name == "value"]
    if values and (
        _fixes_the_variable(trial, version, values) or _fixes_both_sides(version, special, values)
    ):
        return True
    # A column such as (1, 9), read as a binomial coefficient, is 0.
    if not special and (version.likeliest or not sp.Tuple(version.lhs, version.rhs).has(sp.binomial)):
        return any(not fact.ordered for fact in version.facts) and _vanishes_by_facts(trial, version)
    is_zero = version.closed and any(
        shapes.is_literal(side.node) for side in (trial.link.left, trial.link.right)
    )
    return not is_zero and rough.looks_zero(trial.claim(version))


def _vanishes_by_facts(trial: Trial, version: Version) -> bool:
    """Whether both sides are 0, though neither is as it was written."""
    plain = trial.claim(trial.plain)
    written = plain, replace(plain, lhs=plain.rhs)
    return rough.looks_zero(trial.claim(version)) and not any(map(rough.looks_zero, written))


def _fixes_both_sides(version: Version, special: list[Rule], values: list[Rule]) -> bool:
    """Whether a name that was given a value is on both sides once the other facts are in."""
    general = replace(version, lhs=version.reading.exprs[0], rhs=version.reading.exprs[1], used=())
    for rule in version.used:
        general = (rule not in special and general.applying(rule)) or general
    return any(rule.needs <= general.names[0] & general.names[1] for rule in values)


def _fixes_the_variable(trial: Trial, version: Version, values: list[Rule]) -> bool:
    """Any two antiderivatives agree up to a constant at one point."""
    integrating = Cue.ANTIDERIVATIVE in trial.link.cues or posing.constants_of_integration(
        version.lhs, version.rhs
    )
    return bool(integrating) and any(rule.needs <= set(USUAL_VARIABLES) for rule in values)


def _hides_other_terms(trial: Trial, version: Version) -> bool:
    """Midway through a substitution, the terms still in x are no constants of an integral over u."""
    variables = {
        each.limits[-1][0].name for side in (version.lhs, version.rhs) for each in antiderivatives(side)
    }
    if not (variables and is_scalar(version.lhs) and is_scalar(version.rhs)):
        return False
    outside = [
        sp.Add(*(term for term in sp.Add.make_args(normal(side)) if not vocabulary(term) & variables))
        for side in (version.lhs, version.rhs)
    ]
    brought = set(USUAL_VARIABLES) - vocabulary(sp.Tuple(*version.reading.exprs[:2]))
    others = (
        each for each in sp.Tuple(*outside).free_symbols if str(each) in {*USUAL_VARIABLES[:3], *brought}
    )
    claims = (Claim(outside[0], Relation.UP_TO_CONSTANT, outside[1], variable=each) for each in others)
    return any(trial.look(claim) is False for claim in claims)
