"""One link to its outcome: the kinds of claim examine it, and the gate judges what fails."""

from __future__ import annotations

from dataclasses import replace

from stepcheck import faults
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims.interface import Failure, Unsettled, undecided
from stepcheck.documents.claims.kinds import kinds_of
from stepcheck.documents.context.directives import Directives
from stepcheck.documents.link import Link
from stepcheck.documents.rules import gate
from stepcheck.documents.rules.document import constructs_of
from stepcheck.documents.variants.check import Check
from stepcheck.errors import SYMPY_REFUSALS, NotationError, UsageError
from stepcheck.limits import time_limit
from stepcheck.results import Outcome, Verdict
from stepcheck.settings import Settings


def check_link(link: Link, settings: Settings) -> Outcome:
    with time_limit(thresholds.SHARE_FOR_A_STEP * settings.timeout):
        outcome = _with_tried_hints(link, settings, _outcome(Check(link, settings)))
        decided = outcome.verdict.holds or outcome.verdict is Verdict.REFUTED or outcome.suspect
        return replace(outcome, constructs=constructs_of(link)) if decided else outcome
    return replace(undecided("the time ran out", "A larger `--timeout` may settle it."), limited=True)


def _outcome(check: Check) -> Outcome:
    try:
        return _examined(check)
    except NotationError as error:
        if check.link.is_naming and not check.link.asserted:
            return replace(triage.stated(check.link), notes=(f"It was not read in full: {error.cause}.",))
        return triage.unread(error.cause)
    except SYMPY_REFUSALS as error:
        faults.note(error)
        return undecided(f"SymPy could not handle it ({type(error).__name__})")


def _examined(check: Check) -> Outcome:
    open_findings: list[list[Failure | Unsettled]] = []
    for kind in kinds_of(check.link):
        open_findings.append([])
        for finding in kind.examine(check):
            if isinstance(finding, Outcome):
                return gate.overturned(check, finding) if finding.verdict is Verdict.REFUTED else finding
            open_findings[-1].append(finding)
    outcomes: list[Outcome] = []
    for findings in reversed(open_findings):
        outcomes[:0] = own = _judged(findings)
        if own and own[-1].verdict is Verdict.REFUTED:
            return own[-1]
    held = (each for each in outcomes if each.rules and each.verdict is outcomes[0].verdict)
    return next((each for each in outcomes if each.suspect), None) or next(held, outcomes[0])


def _judged(findings: list[Failure | Unsettled]) -> list[Outcome]:
    """The outcomes of one kind's findings, up to the first that is refuted."""
    outcomes: list[Outcome] = []
    searched = 0
    for finding in findings:
        if isinstance(finding, Unsettled):
            outcomes.append(finding.outcome)
        elif searched < thresholds.VARIANTS_TO_REPAIR:
            outcomes.append(gate.judge(finding))
            if outcomes[-1].verdict is Verdict.REFUTED:
                break
            # Numbers that are accounted for leave nothing for a more general variant to show.
            searched += thresholds.VARIANTS_TO_REPAIR if finding.variant.closed else finding.was_searched
    return outcomes


def _with_tried_hints(link: Link, settings: Settings, outcome: Outcome) -> Outcome:
    """Keep a suggested comment only if the step holds with it."""
    notes = (
        note
        for note in outcome.notes
        if (comment := triage.hinted(note)) is None or _settles(link, settings, comment)
    )
    return replace(outcome, notes=tuple(notes))


def _settles(link: Link, settings: Settings, comment: str) -> bool:
    try:
        given = Directives(link.context, link.assumed).after(comment)
    except UsageError:
        return False
    others = (fact for fact in link.facts if all(fact.left != each.left for each in given.definitions))
    changed = replace(
        link, context=given.context, assumed=given.conditions, facts=(*given.definitions, *others)
    )
    return _outcome(Check(changed, replace(settings, prove=False, explain=False))).verdict.holds
