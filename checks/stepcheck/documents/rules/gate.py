"""The only code that refutes a step of a document. It asks for evidence, not for the lack of an excuse."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Form, undecided
from stepcheck.documents.rules import (
    ambiguity,
    assertion,
    evidence,
    meaning,
    readings,
    sources,
    suspicion,
    unsaid,
)
from stepcheck.documents.rules.registry import RULES, Hold, Rule
from stepcheck.documents.variants import figures
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.repairs import Repair
from stepcheck.results import Outcome, Verdict

_MODULES = tuple(
    module.__name__
    for module in (assertion, meaning, sources, ambiguity, readings, unsaid, evidence, suspicion)
)
_ORDERED = sorted(
    (each for each in RULES.values() if each.test.__module__ in _MODULES),
    key=lambda each: (each.late, each.code),
)
_NO_EVIDENCE = "nothing shows that it is meant to hold in general"


def judge(failure: Failure) -> Outcome:
    """Refuted, if it is asserted, understood and false in every fair reading; a suspect, if in doubt."""
    if failure.link.asserted:
        return (
            _held(failure, next(_fired(failure, "H302"), None))
            if failure.variant.opaque
            else _refuted(failure)
        )
    doubts = []
    for found in _fired(failure, "H", late=False):
        if found[1].firm:
            return _held(failure, found)
        doubts.append(found)
        failure.doubted = True
    reason = next(_fired(failure, "E"), None)
    suspected = next(_fired(failure, "S"), None) if reason and doubts else None
    if reason is None or (doubts and suspected is None):
        return _held(failure, doubts[0] if doubts else None)
    if (late := next(_fired(failure, "H", late=True), None)) is not None:
        return _held(failure, late)
    if suspected is not None:
        return _suspect(failure, suspected[0], doubts[0])
    outcome = _refuted(failure)
    if outcome.verdict is not Verdict.REFUTED:
        return undecided("it fails at a first look, but the engine could not confirm that")
    return replace(outcome, rules=(reason[0].code,), notes=(*outcome.notes, f"Reported because {reason[1]}."))


def overturned(check: Check, outcome: Outcome) -> Outcome:
    """For a step that held at the first points, and that a harder search then refuted."""
    if check.link.asserted:
        return outcome
    return replace(undecided("it agrees at most points, but not at all"), reading=outcome.reading)


def _fired(failure: Failure, prefix: str, *, late: bool | None = None) -> Iterator[tuple[Rule, Any]]:
    disabled = () if failure.link.asserted else failure.check.settings.disable
    for each in _ORDERED:
        if each.code.startswith(prefix) and late in (None, each.late) and each.code not in disabled:
            if (not each.forms or failure.form in each.forms) and (found := each.test(failure)):
                yield each, found


def _held(failure: Failure, found: tuple[Rule, Hold] | None) -> Outcome:
    reading = failure.check.reading(failure.variant)
    if found is None:
        return failure.otherwise or replace(
            undecided(f"{_failing(failure)}, but {_NO_EVIDENCE}"), reading=reading
        )
    rule, hold = found
    hints = (triage.hint(hold.comment),) if hold.comment else ()
    if failure.otherwise or hold.premise:
        outcome = failure.otherwise or triage.EQUATION
        note = f"As a claim it would fail, but {hold.reason}."
        return replace(outcome, rules=(rule.code,), notes=(*outcome.notes, note, *hints))
    return replace(
        undecided(f"{_failing(failure)}, but {hold.reason}", *hints), rules=(rule.code,), reading=reading
    )


def _failing(failure: Failure) -> str:
    return failure.reason or (
        "it fails for some values" if failure.form in (Form.INEQUALITY, Form.ARROW) else "the sides differ"
    )


def _suspect(failure: Failure, rule: Rule, doubt: tuple[Rule, Hold]) -> Outcome:
    outcome = undecided(
        f"{_failing(failure)}, and a small edit mends it, but {doubt[1].reason}", triage.IGNORE
    )
    outcome = failure.check.annotated(outcome, failure.variant, *failure.sources)
    return _with_fix(
        failure, replace(outcome, rules=(rule.code, doubt[0].code), suspect=True), failure.found_repair
    )


def _refuted(failure: Failure) -> Outcome:
    check, variant = failure.check, failure.variant
    claim = failure.claim or (figures.rounding_claim(check, variant) if variant.closed else None)
    outcome = check.decide(variant, claim, *failure.sources, reason=failure.reason)
    if outcome.verdict is not Verdict.REFUTED or not check.settings.explain:
        return outcome
    figure = (
        figures.corrected(check, variant)
        if not failure.inherits and failure.form is not Form.RESULT
        else None
    )
    repair = figure or failure.found_repair or failure.repair()
    if repair is None and (failure.value is not None or failure.form in (Form.REWRITING, Form.VALUE)):
        repair = failure.repairs.afresh(failure.value)
    return _with_fix(failure, outcome, repair)


def _with_fix(failure: Failure, outcome: Outcome, repair: Repair | None) -> Outcome:
    if repair is not None and repair is failure.found_repair and failure.check.settings.explain:
        repair = failure.repairs.ranked(repair)
    fix = repair.fix(failure.link) if repair else None
    return replace(outcome, fix=fix, slip=triage.PREVIOUS if failure.inherits else None)
