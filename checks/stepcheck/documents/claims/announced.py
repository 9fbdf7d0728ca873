"""A result that "show that" announces, beside the result that is derived further down."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from stepcheck.documents import triage
from stepcheck.documents.claims import rewriting
from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled
from stepcheck.documents.link import Link
from stepcheck.documents.structure.relations import APPROXIMATELY
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.search import search
from stepcheck.results import Verdict


def recognises(link: Link) -> bool:
    return bool(link.derivation)


def examine(check: Check) -> Iterator[Finding]:
    link, derived = check.link, check.link.derivation[-1].right
    comparison = Check(replace(link, left=derived, relation="=", facts=(), rows=()), check.settings)
    found = search(comparison)
    text = f"{link.left.written} = {derived.written}"
    if found.holding is not None or rewriting.upheld(comparison, found) is not None:
        yield Unsettled(replace(triage.RESULT, notes=(f"It agrees with `{text}`, which is derived below.",)))
        return
    variant, outcome = found.failures[0]
    rough = any(each.relation == APPROXIMATELY for each in (link, *link.derivation))
    if outcome.verdict is not Verdict.REFUTED or variant.mismatch or rough:
        yield Unsettled(triage.RESULT)
    elif any(_fails(Check(each, check.quick)) for each in link.derivation[1:]):
        yield Unsettled(
            replace(
                triage.RESULT, notes=("The derivation below arrives elsewhere, but one of its steps fails.",)
            )
        )
    else:
        otherwise = replace(
            triage.RESULT, notes=(f"It differs from `{text}` below, which may be another case.",)
        )
        yield Failure(
            comparison,
            variant,
            Form.ANNOUNCED,
            otherwise,
            reason=f"it contradicts `{text}`, which is derived below",
        )


def _fails(check: Check) -> bool:
    found = search(check)
    failing = () if rewriting.upheld(check, found) else rewriting.failing(check, found)
    return any(not each.mismatch and not each.abstract for each in failing)
