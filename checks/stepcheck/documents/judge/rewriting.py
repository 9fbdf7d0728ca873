"""A link as a rewriting: does it hold in some fair version, and if not, is it a slip?"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import takewhile

from stepcheck.display import show
from stepcheck.documents.judge import advice, conditions, figures
from stepcheck.documents.judge.evidence import Need, convinces, could_convince, need
from stepcheck.documents.judge.fallacies import is_fallacy
from stepcheck.documents.judge.fixes import Repair, Which, find_repair, find_rewrite
from stepcheck.documents.judge.search import Findings
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.results import Outcome, Verdict

_VERSIONS_TO_REPAIR = 2


def upheld(trial: Trial, findings: Findings) -> Outcome | None:
    """The outcome of a link that holds, or that rounding or a possible condition keeps from being accused."""
    if findings.holding is not None:
        return _holding(trial, findings.holding)
    for version, outcome in best(findings)[:2]:
        if outcome.verdict is Verdict.REFUTED and (rounded := figures.rounded(trial, version)) is not None:
            return rounded
        if outcome.limited or len(version.one_sided) > 2:
            continue
        for narrowed in conditions.excuses(trial, version):
            if trial.probe(narrowed).verdict.holds:
                return _holding(trial, narrowed)
    return None


def _holding(trial: Trial, version: Version) -> Outcome:
    if stale := [fact for fact in version.facts if fact.superseded]:
        reason = f"it holds with `{stale[0].text}`, but a later formula gives another value"
        note = f"If the first still applies, add the comment `stepcheck: let {stale[0].text}`."
        return trial.annotated(advice.undecided(reason, note), version)
    if not all(trial.probe(other).verdict.holds for other in _other_signs(trial, version)):
        return trial.annotated(advice.undecided("it holds for one of the signs of ± only"), version)
    outcome = trial.decide(version)
    if outcome.verdict is Verdict.REFUTED and not trial.link.asserted:
        return replace(advice.undecided("it agrees at most points, but not at all"), reading=outcome.reading)
    return outcome


def _other_signs(trial: Trial, version: Version) -> Iterator[Version]:
    reading = version.reading
    for sign in (each for each in reading.ambiguities if each.kind == "sign"):
        for option in set(sign.options) - {sign.chosen}:
            chosen = replace(
                version, reading=replace(reading, context=reading.context.choosing(sign.key, option))
            )
            yield trial.reread(chosen, trial.link.left.node, trial.link.right.node) or version


def best(findings: Findings) -> list[tuple[Version, Outcome]]:
    """The failures whose sides have most in common."""
    return list(
        takewhile(lambda pair: pair[0].mismatch == findings.failures[0][0].mismatch, findings.failures)
    )


def accused(trial: Trial, findings: Findings) -> Outcome | None:
    """The refutation of a failing link, if there is reason enough to think it a slip."""
    link, failures = trial.link, best(findings)
    if any(outcome.verdict is not Verdict.REFUTED for _, outcome in failures[:1]):
        return None
    versions = [version for version, outcome in failures if outcome.verdict is Verdict.REFUTED]
    suspects = [version for version in versions if need(link, version) is not Need.MORE]
    if not suspects or (versions[0].closed and suspects[0] is not versions[0]):
        return None
    if (doubt := _holds_in_a_corner(trial, suspects[0])) is not None:
        return doubt
    certain = need(link, suspects[0]) is Need.NOTHING or is_fallacy(trial, suspects[0])
    if certain and not trial.settings.explain:
        return refutation(trial, suspects[0], None)
    if certain and (fix := figures.corrected(trial, suspects[0])) is not None:
        return replace(refutation(trial, suspects[0], None, rewrite=False), fix=fix)
    sides = _sides(trial, suspects[0])
    for version in suspects[:_VERSIONS_TO_REPAIR]:
        repair = find_repair(
            trial, version, sides=sides, wanted=partial(could_convince, link, version, certain)
        )
        if repair is not None and (certain or convinces(link, version, repair)):
            return refutation(trial, version, repair)
    return refutation(trial, suspects[0], None) if certain else None


def refutation(trial: Trial, version: Version, repair: Repair | None, *, rewrite: bool = True) -> Outcome:
    outcome = trial.decide(version, figures.rounding_claim(trial, version) if version.closed else None)
    if outcome.verdict is not Verdict.REFUTED:
        return outcome
    if repair is None and rewrite and trial.settings.explain:
        repair = find_rewrite(trial, version)
    return replace(outcome, fix=repair.fix(trial.link) if repair else None)


def unsettled(trial: Trial, findings: Findings) -> Outcome:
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


def _holds_in_a_corner(trial: Trial, version: Version) -> Outcome | None:
    if not conditions.matter(trial, version) or any(each for each in version.assumed):
        return None
    for corner in conditions.corners(version):
        if trial.probe(corner).verdict.holds:
            where = ", ".join(show(each).text for each in corner.conditions)
            doubt = advice.undecided(
                f"it holds for {where}, but not in general", advice.assume(corner.conditions)
            )
            return replace(doubt, reading=trial.reading(version))
    return None


def _sides(trial: Trial, version: Version) -> tuple[Which, ...]:
    """The side to mend first: the left, if the right agrees with the member before that."""
    for earlier in trial.link.earlier[-1:]:
        skipping = trial.reread(version, earlier, trial.link.right.node)
        if skipping is not None and trial.probe(skipping).verdict.holds:
            return ("lhs", "rhs")
    return ("rhs", "lhs")
