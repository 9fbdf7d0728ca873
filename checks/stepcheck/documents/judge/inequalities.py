"""Inequalities and arrows between conditions."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from stepcheck.claims import Relation
from stepcheck.documents.judge import accusation, advice, conditions, rewriting
from stepcheck.documents.judge.decimals import has_decimals
from stepcheck.documents.judge.edits import Kind
from stepcheck.documents.judge.fixes import find_repair
from stepcheck.documents.judge.search import Findings
from stepcheck.documents.judge.terms import symbols_of
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.documents.link import Cue, Position
from stepcheck.documents.triage import CONDITION
from stepcheck.results import Outcome, Verdict

_OPPOSITES = {"<": Relation.GT, "<=": Relation.GT, ">": Relation.LT, ">=": Relation.LT}


def inequality(trial: Trial) -> Outcome:
    """One that stands alone is a condition unless it is always true. One in a chain is an estimate."""
    link, version = trial.link, trial.plain
    outcome = trial.probe(version)
    if outcome.verdict.holds or link.asserted:
        return trial.decide(version)
    excused = link.cues & {Cue.DENIED, Cue.MODULAR, Cue.SOLVE, Cue.IF, Cue.LOOSE}
    if version.closed and outcome.verdict is Verdict.REFUTED and not excused and not has_decimals(link):
        return trial.decide(version)
    estimate = (
        link.position is not Position.ALONE
        and bool(version.names[0] and version.names[1])
        and not version.one_sided
    )
    if not (estimate or version.closed or (link.earlier and Cue.DISPLAYED in link.cues)):
        return CONDITION
    said = conditions.nearest(conditions.stated(trial, version))
    gentle = conditions.gentle(trial, version)
    restated = any(each.node.sides == (link.left.node, link.right.node) for each in link.stated)  # type: ignore[attr-defined]
    for each in (gentle, *conditions.counting(version)) if estimate and not restated else ():
        if trial.probe(each).verdict.holds:
            return trial.decide(each)
    if estimate and not (excused or version.abstract or said) and _is_reversed(trial, gentle):
        return trial.decide(gentle)
    note = "A comment such as `stepcheck: assume n >= 2` would give the range in which it is meant."
    return replace(
        advice.undecided("it was not shown for all values, and may rest on their range", note),
        reading=trial.reading(version),
    )


def _is_reversed(trial: Trial, version: Version) -> bool:
    """Whether the opposite holds throughout, so that no range of positive values could save it."""
    opposite = _OPPOSITES.get(trial.link.relation)
    return opposite is not None and trial.probe(trial.claim(version, opposite)).verdict.holds


def arrow(trial: Trial) -> Outcome:
    link, version = trial.link, trial.plain
    if link.asserted or trial.probe(version).verdict.holds:
        return trial.decide(version)
    versions = list(_fair_versions(trial, version))
    for each in versions:
        if trial.probe(each).verdict.holds:
            return trial.decide(each)
    outcome = trial.probe(version)
    simple = len(version.names[0]) == 1 and not (version.one_sided or version.abstract or version.opaque)
    if outcome.verdict is Verdict.REFUTED and simple and not link.cues & {Cue.DENIED, Cue.MODULAR}:
        one_way = any(
            trial.probe(trial.claim(each, Relation.IMPLIES)).verdict.holds
            for each in (version, _turned(version))
        )
        # Authors use the arrows loosely, and leave unsaid that the unknown is positive.
        strict = (
            link.relation == "<=>"
            and not trial.probe(version.under(*conditions.positive(version, []))).verdict.holds
        )
        repair = find_repair(trial, version, pose=trial.claim) if strict or not one_way else None
        if not one_way or (repair is not None and repair.edit.kind <= Kind.NUMBER):
            return accusation.refutation(trial, version, repair, rewrite=False)
    return rewriting.unsettled(trial, Findings(failures=[(version, outcome)]))


def _fair_versions(trial: Trial, version: Version) -> list[Version]:
    """With what the text says of the parameters, with those positive, and with "and" for an unknown word."""
    symbols = symbols_of(version.lhs, version.rhs)
    parameters = [each for each in symbols if each.name not in "xyzt"] if len(symbols) > 1 else []
    versions = [version.under(*(each > 0 for each in parameters))] if parameters else []
    if isinstance(version.rhs, sp.Or) and "or" not in trial.link.right.latex:
        versions.append(replace(version, rhs=sp.And(*version.rhs.args)))
    return versions


def _turned(version: Version) -> Version:
    return replace(version, lhs=version.rhs, rhs=version.lhs)
