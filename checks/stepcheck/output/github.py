"""Workflow commands, which GitHub Actions shows as annotations on the lines concerned."""

from __future__ import annotations

from stepcheck.output import wording
from stepcheck.output.findings import is_suspect, sift
from stepcheck.output.text import one_line
from stepcheck.results import Message, Report, Result

_IN_MESSAGE = {ord(character): f"%{ord(character):02X}" for character in "%\r\n"}
_IN_PROPERTY = {ord(character): f"%{ord(character):02X}" for character in "%\r\n:,"}


def render(report: Report, *, strict: bool = False) -> str:
    """GitHub shows few annotations, so none is spent on what is known or merely unchecked."""
    lines = [_about_file("error", error) for error in report.errors]
    sifted = sift(report, strict=strict)
    for result in sorted(sifted.steps, key=is_suspect):
        if told := _told(result, strict=strict):
            lines.append(_about_step(*told, result, sifted.bordering(result)))
    lines += [_about_file("notice", notice) for notice in report.notices]
    lines += [
        one_line(
            f"Conditional: {wording.where(result.step.place)}: {wording.proviso(result.outcome)}"
        ).replace("##[", "## [")
        for result in sifted.steps
        if result.holds and result.outcome.conditions
    ]
    lines += [wording.totals(report), wording.not_checked(report), wording.conclusion(report, strict=strict)]
    return "".join(f"{line}\n" for line in lines if line)


def _told(result: Result, *, strict: bool) -> tuple[str, str] | None:
    """The level and the title of a step's annotation, if it gets one."""
    if result.fails(strict=strict):
        return "error", "alert" if result.alert else wording.kind(result)
    if is_suspect(result) and not result.known:
        return "warning", "suspect"
    return ("notice" if result.holds else "warning", "changed") if result.change else None


def _about_step(level: str, kind: str, result: Result, bordering: list[Result]) -> str:
    place = result.step.place
    properties = {"file": place.file, "line": place.line, "endLine": max(place.line, place.end_line)}
    # The log shows the message without its properties, so the message names the place as well.
    message = f"{one_line(wording.where(place))}: {wording.explain(result, bordering)}"
    return _command(level, message, **properties, title=f"stepcheck: {kind}")


def _about_file(level: str, message: Message) -> str:
    return _command(level, one_line(str(message)), file=message.file, line=message.line, title="stepcheck")


def _command(level: str, message: str, **properties: object) -> str:
    listed = ",".join(
        f"{name}={one_line(str(value)).translate(_IN_PROPERTY)}"
        for name, value in properties.items()
        if value is not None
    )
    return f"::{level} {listed}::{message.translate(_IN_MESSAGE)}"
