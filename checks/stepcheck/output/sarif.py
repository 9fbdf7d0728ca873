"""SARIF 2.1.0, for code scanning and for editors."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import PurePath
from typing import Any
from urllib.parse import quote

from stepcheck.output import wording
from stepcheck.output.author_file import AuthorFile
from stepcheck.output.findings import is_suspect, sift
from stepcheck.output.json_report import dump
from stepcheck.output.line_hashes import LineHashes
from stepcheck.output.text import one_line
from stepcheck.results import Message, Report, Result, Step, Verdict
from stepcheck.version import __version__

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_File = tuple[AuthorFile, LineHashes] | None
_UNSETTLED = "It fails the run only with --strict."
# A rule's id, then its level, its title and what to do about it.
_RULES = {
    "refuted": ("error", "A step is false", "Correct it, or state the condition under which it holds."),
    "alert": ("error", "A recorded erratum does not check out", "Revise its printed form or its correction."),
    "undecided": ("note", "A step was neither shown nor refuted", f"The reason is given. {_UNSETTLED}"),
    "unread": ("note", "A step's notation was not understood", f"The place is given. {_UNSETTLED}"),
    "changed": ("warning", "A step differs from the baseline", "Accept it with --update-baseline."),
    "suspect": ("warning", "A step may be false", f"{wording.SUSPECTS} {_UNSETTLED}"),
    "conditional": ("note", "A step needs a condition that is not stated", "State it, if readers need it."),
}


def render(report: Report, *, strict: bool = False) -> str:
    notifications = [_notification(error, "error") for error in report.errors]
    notifications += [_notification(notice, "note") for notice in report.notices]
    if gaps := wording.not_checked(report):
        notifications.append({"level": "note", "message": _message(gaps)})
    sifted = sift(report, strict=strict)
    files = cache(_file)
    run = {
        "tool": {"driver": {"name": "stepcheck", "version": __version__, "rules": list(map(_rule, _RULES))}},
        "invocations": [
            {
                "executionSuccessful": not report.errors,
                "exitCode": report.exit_code(strict=strict),
                "toolExecutionNotifications": notifications,
            }
        ],
        "columnKind": "utf16CodeUnits",
        "results": [
            _result(result, rule, sifted.bordering(result), files, strict=strict)
            for result in sorted(sifted.steps, key=is_suspect)
            if (rule := _rule_of(result, strict=strict))
        ],
        "properties": {"summary": report.summary},
    }
    return dump({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]})


def _rule(name: str) -> dict[str, Any]:
    level, title, advice = _RULES[name]
    return {
        "id": name,
        "name": f"{name.capitalize()}Step",
        "shortDescription": {"text": f"{title}."},
        "fullDescription": {"text": f"{title}. {advice}"},
        "help": {"text": advice},
        "defaultConfiguration": {"level": level},
    }


def _rule_of(result: Result, *, strict: bool) -> str | None:
    if result.alert is not None:
        return "alert"
    if result.outcome.fault is not None and result.verdict not in (Verdict.REFUTED, *wording.UNSETTLED):
        return None  # A notification tells of it.
    if result.verdict is Verdict.REFUTED or is_suspect(result) or result.fails(strict=strict):
        return wording.kind(result)
    if result.change:
        return "changed"
    return "conditional" if result.holds and result.outcome.conditions else None


def _result(
    result: Result, rule: str, bordering: list[Result], files: Callable[[str], _File], *, strict: bool
) -> dict[str, Any]:
    place = result.step.place
    location = _location(place.file, place.line, place.end_line)
    fingerprints = {"stepId/v1": hashlib.sha256(one_line(result.step.id).encode()).hexdigest()}
    if found := files(place.file):
        file, hashes = found
        if region := _region(result.step, file):
            location["physicalLocation"]["region"] = region
        if line_hash := hashes.of(region.get("startLine", place.line)):
            fingerprints["primaryLocationLineHash"] = line_hash
    known = rule in ("refuted", "suspect") and result.known
    quiet = known or rule == "conditional"
    suppression = {"kind": "inSource" if result.step.erratum else "external", "status": "accepted"}
    return {
        "ruleId": rule,
        "ruleIndex": list(_RULES).index(rule),
        # Not every viewer honours suppressions, so a known error is also made a mere note.
        "level": "error" if result.fails(strict=strict) else "note" if quiet else "warning",
        "message": _message(wording.explain(result, bordering)),
        "locations": [location],
        "partialFingerprints": fingerprints,
        # The standard asks for this array on every result or on none.
        "suppressions": [suppression] if known else [],
        "properties": {
            "id": result.step.id,
            "verdict": result.verdict.value,
            "rules": list(result.outcome.rules),
        },
    }


def _file(name: str) -> _File:
    file = AuthorFile.read(name)
    return (file, LineHashes(file.data)) if file else None


def _region(step: Step, file: AuthorFile) -> dict[str, int]:
    """From the left side's first character to the right side's last. Without spans, the whole lines."""
    if (extent := file.extent_of(step)) is None:
        return {}
    (line, column), (end_line, end_column) = map(file.position, extent)
    return {
        "startLine": line + 1,
        "startColumn": column + 1,
        "endLine": end_line + 1,
        "endColumn": end_column + 1,
    }


def _notification(message: Message, level: str) -> dict[str, Any]:
    location = _location(message.file, message.line, message.line)
    return {"level": level, "message": _message(one_line(message.text)), "locations": [location]}


def _message(text: str) -> dict[str, str]:
    """In a SARIF message, a single brace opens a placeholder and `[a](b)` is a link."""
    return {"text": text.replace("{", "{{").replace("}", "}}").replace("](", "] (")}


def _location(file: str, line: int | None, end_line: int | None) -> dict[str, Any]:
    path = PurePath(file)
    uri = path.as_uri() if path.is_absolute() else quote(path.as_posix(), errors="surrogateescape")
    region = {"region": {"startLine": line, "endLine": max(line, end_line or line)}} if line else {}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, **region}}
