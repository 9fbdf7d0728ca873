"""A last pass over one document: the status of facts, misreadings, and one finding for one slip."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from stepcheck.documents import triage
from stepcheck.documents.rules.document import misread, refuted_fact
from stepcheck.results import Message, Outcome, Result, Verdict
from stepcheck.settings import Settings


def review(results: Sequence[Result], settings: Settings) -> tuple[list[Result], list[Message]]:
    outcomes = _with_slips(results)
    notices = []
    found = {} if "H501" in settings.disable else misread(outcomes)
    for construct, steps in sorted(
        found.items(), key=lambda pair: (-len(pair[1]), pair[0].startswith("the name"))
    ):
        fresh = [index for index in steps if "H501" not in outcomes[index].rules]
        if len(fresh) == len(steps):
            place, ids = results[steps[0]].step.place, {results[index].step.id for index in steps}
            remark = f"{construct} is probably misread: {len(steps)} steps with it fail, and are undecided"
            notices.append(Message(place.file, place.line, remark))
            for index in (i for i, each in enumerate(outcomes) if i in steps or each.slip in ids):
                outcomes[index] = _withdrawn(
                    outcomes[index], "H501", f"it fails as read, but so do most steps with {construct}"
                )
    latest: dict[str, Outcome] = {}
    for index, result in enumerate(results):
        outcomes[index] = _with_status_of_facts(outcomes[index], latest, settings)
        latest[result.step.id.rpartition("::")[2].partition("-")[0]] = outcomes[index]
    pairs = zip(results, outcomes, strict=True)
    return [each if each.outcome is new else replace(each, outcome=new) for each, new in pairs], notices


def _is_finding(outcome: Outcome) -> bool:
    return outcome.verdict is Verdict.REFUTED or outcome.suspect


def _with_slips(results: Sequence[Result]) -> list[Outcome]:
    """A wrong member breaks the links on both sides of it. The second names the first."""
    outcomes = [each.outcome for each in results]
    for index, result in enumerate(results):
        if result.outcome.slip == triage.PREVIOUS:
            before = results[max(index - 1, 0)]
            same = before.step.rhs == result.step.lhs and _is_finding(before.outcome) and index > 0
            graver = before.outcome.suspect and not result.outcome.suspect
            outcomes[index] = replace(result.outcome, slip=before.step.id if same and not graver else None)
    return outcomes


def _with_status_of_facts(outcome: Outcome, latest: dict[str, Outcome], settings: Settings) -> Outcome:
    """No step holds by a refuted fact, and one that rests on an unchecked fact says so."""
    used: dict[str, list[Outcome]] = {}
    for text, digest in outcome.rests_on:
        used.setdefault(text, []).extend([latest[digest]] if digest in latest else [])
    for text, sources in used.items() if outcome.verdict.holds or _is_finding(outcome) else ():
        if outcome.verdict.holds and any("E113" in each.rules for each in sources):
            # A row claims only to follow from the one above, and that is still so.
            outcome = replace(outcome, notes=(*outcome.notes, f"It inherits the slip in `{text}`."))
        elif _is_finding(outcome) and len(sources) > 1 and not _ends_in_a_slip(sources):
            continue  # A slip within a chain leaves its ends as the text goes on to use them.
        elif "H502" not in settings.disable and refuted_fact(sources):
            how = "follows from" if outcome.verdict.holds else "fails by"
            return _withdrawn(outcome, "H502", f"it {how} `{text}`, which rests on a refuted step")
        if any(
            each.unchecked_result or each.verdict in (Verdict.UNDECIDED, Verdict.UNREAD) for each in sources
        ):
            outcome = replace(outcome, notes=(*outcome.notes, f"`{text}` is stated, but was not checked."))
    return outcome


def _ends_in_a_slip(links: Sequence[Outcome]) -> bool:
    return links[-1].verdict is Verdict.REFUTED and links[-1].slip is None


def _withdrawn(outcome: Outcome, code: str, reason: str) -> Outcome:
    return Outcome(Verdict.UNDECIDED, reason, reading=outcome.reading, rules=(code,))
