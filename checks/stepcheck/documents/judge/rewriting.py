"""A link as a rewriting: the outcome when it holds in some fair version, and when it stays unsettled."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from stepcheck.documents import triage
from stepcheck.documents.judge import advice, conditions, figures
from stepcheck.documents.judge.accidents import is_accident
from stepcheck.documents.judge.search import Findings
from stepcheck.documents.judge.terms import effort
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.results import Outcome, Verdict


def upheld(trial: Trial, findings: Findings) -> Outcome | None:
    """The outcome of a link that holds, or that rounding or a possible condition keeps from being accused."""
    if findings.holding is not None:
        return _holding(trial, findings.holding)
    if (signed := _with_signs(trial, findings)) is not None:
        return signed
    for version, outcome in findings.best()[:2]:
        if outcome.verdict is Verdict.REFUTED and (rounded := figures.rounded(trial, version)) is not None:
            return rounded
        if outcome.limited or len(version.one_sided) > 2 or version.is_doubtful:
            continue
        for narrowed in conditions.excuses(trial, version):
            if trial.probe(narrowed).verdict.holds and not is_accident(trial, narrowed):
                return _holding(trial, narrowed)
    return None


def _holding(trial: Trial, version: Version) -> Outcome:
    link = trial.link
    again = [
        fact for fact in version.facts if {fact.left, fact.right} & {link.left.node} and not fact.ordered
    ]
    if again and trial.naming:
        return replace(triage.DEFINITION, notes=(f"It agrees with `{again[0].text}`.",))
    if _is_infinite(trial, version):
        return replace(advice.undecided("both sides diverge"), reading=trial.reading(version))
    outcome = trial.decide(version)
    if outcome.verdict is Verdict.REFUTED and not trial.link.asserted:
        return replace(advice.undecided("it agrees at most points, but not at all"), reading=outcome.reading)
    return outcome


def _is_infinite(trial: Trial, version: Version) -> bool:
    """Any two integrals or series that diverge are equal, whatever slip lies between them."""
    claim = trial.claim(version)
    if trial.look(claim) is not None or version.closed:
        return False
    sides = claim.lhs, claim.rhs
    if all(side.has(sp.Integral) for side in sides):
        size = sp.Abs(version.lhs, evaluate=False)
        return effort(size) > 0 and trial.probe(replace(version, lhs=size, rhs=sp.oo)).verdict.holds
    if version.conditions and all(side.has(sp.Integral, sp.Sum) for side in sides):
        return not trial.probe(replace(version, convergent=True)).verdict.holds
    return False


def _with_signs(trial: Trial, findings: Findings) -> Outcome | None:
    """A link with ± holds if it does with the upper signs and with the lower."""
    if not any(each.kind == "sign" for each in trial.plain.reading.ambiguities):
        return None
    for version, _ in findings.failures[:2]:
        both = [trial.choosing(version, "sign", option) for option in ("upper", "lower")]
        if both[0] is not None and all(each is not None and trial.probe(each).verdict.holds for each in both):
            outcome = trial.decide(both[0])
            return replace(outcome, notes=(*outcome.notes, "It holds for either sign of ±."))
    return None


def unsettled(trial: Trial, findings: Findings) -> Outcome:
    if findings.stale is not None:
        return _outdated(trial, findings.stale)
    version, outcome = findings.failures[0]
    if outcome.verdict is not Verdict.REFUTED and (not version.mismatch or trial.link.asserted):
        # The full check can prove what spot checks cannot evaluate.
        outcome = (
            trial.decide(version)
            if trial.settings.prove and not outcome.limited
            else trial.annotated(outcome, version)
        )
        if outcome.verdict is not Verdict.REFUTED or trial.link.asserted:
            notes = (
                () if outcome.verdict.holds or trial.link.asserted else advice.on_silence(trial.link, outcome)
            )
            return replace(outcome, notes=(*outcome.notes, *notes))
    return replace(
        advice.on_failure(trial.link, version), reading=trial.reading(version), limited=outcome.limited
    )


def _outdated(trial: Trial, version: Version) -> Outcome:
    if version.strained is not None:
        text = version.strained.text
        note = f"If it holds throughout, add the comment `stepcheck: let {text}`."
        return trial.annotated(
            advice.undecided(f"it holds with `{text}`, which may be a special case", note), version
        )
    text = next(fact.text for fact in version.facts if fact.superseded)
    reason = f"it holds with `{text}`, but a later formula gives another value"
    note = f"If the first still applies, add the comment `stepcheck: let {text}`."
    return trial.annotated(advice.undecided(reason, note), version)
