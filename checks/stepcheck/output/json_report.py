"""The JSON report. Fields may be added, but none is removed or changed within a schema."""

from __future__ import annotations

import json
import re
from dataclasses import asdict
from typing import Any

from stepcheck.output.outline import outline
from stepcheck.results import Citation, Counterexample, Report, Result, Section, Severity
from stepcheck.version import __version__

SCHEMA = 1
_PARTS = ("lhs", "relation", "rhs")


def render(report: Report, *, strict: bool = False) -> str:
    cited = (section.source for section in report.sections), (r.step.source for r in report.steps)
    works = {source.work.key: source.work for sources in cited for source in sources if source}
    contents = outline(report, strict=strict)
    standings = {part.section.id: part.standing for part in contents.parts if part.is_derivation}
    return dump(
        {
            "schema": SCHEMA,
            "version": __version__,
            "exit_code": report.exit_code(strict=strict),
            "summary": report.summary,
            "mistakes": {severity: contents.counts[severity] for severity in Severity},
            "steps": [_step(result, strict=strict) for result in report.steps],
            "sections": [_section(each) | {"standing": standings.get(each.id)} for each in report.sections],
            "works": [asdict(work) for work in works.values()],
            "errors": [asdict(error) for error in report.errors],
            "notices": [asdict(notice) for notice in report.notices],
        }
    )


def dump(data: object) -> str:
    """JSON in ASCII, which any pipe can carry. Strict parsers refuse lone surrogates, so those go."""
    text = json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False)
    text = re.sub("[\ud800-\udfff]", "\ufffd", text)
    return re.sub(r"[^\n -~]", lambda match: json.dumps(match[0])[1:-1], text) + "\n"


def _step(result: Result, *, strict: bool) -> dict[str, Any]:
    step, outcome, place = result.step, result.outcome, result.step.place
    return {
        "id": step.id,
        "file": place.file,
        "line": place.line,
        "end_line": place.end_line,
        **({} if place.cell is None else {"cell": place.cell}),
        **({} if place.where is None else {"where": place.where}),
        "lhs": step.lhs.latex,
        "relation": step.relation.latex,
        "rhs": step.rhs.latex,
        "verdict": outcome.verdict.value,
        "reason": outcome.reason,
        "known": result.known,
        "counterexample": _counterexample(outcome.counterexample),
        "fix": _fix(result),
        "source": _source(step.source),
        "text": step.statement().text,
        "assumptions": [each.latex for each in step.assumptions],
        "strategy": outcome.strategy,
        "points": outcome.points,
        "digits": outcome.digits,
        "limited": outcome.limited,
        "reading": outcome.reading,
        "notes": list(outcome.notes),
        "section": step.section or None,
        "note": step.note or None,
        "role": step.role.value,
        "erratum": step.erratum,
        "alert": result.alert,
        "change": result.change,
        "fails": result.fails(strict=strict),
        "rules": list(outcome.rules),
        "suspect": outcome.suspect,
        "conditions": list(outcome.conditions),
        "slip": outcome.slip,
        "unchecked_result": outcome.unchecked_result,
        "examples": outcome.examples,
        "fault": outcome.fault,
        "checked": step.checked and dict(zip(_PARTS, (part.latex for part in step.checked), strict=True)),
        "quote": step.quote and step.quote.latex,
        "in_words": step.in_words,
        "mistake": step.mistake,
        "severity": step.severity,
        "instance": step.instance,
    }


def _counterexample(example: Counterexample | None) -> dict[str, Any] | None:
    if example is None:
        return None
    return {
        "point": {name.text: value.text for name, value in example.point},
        "lhs": example.lhs.text,
        "rhs": example.rhs.text,
        "certified": example.certified,
    }


def _fix(result: Result) -> dict[str, Any] | None:
    if (fix := result.fix) is None:
        return None
    return {
        "side": fix.side,
        "latex": fix.replacement.latex,
        "text": fix.replacement.text,
        "edit": fix.edit,
        "others": list(fix.others),
    }


def _source(source: Citation | None) -> dict[str, str] | None:
    return None if source is None else {"work": source.work.key, "at": source.at}


def _section(section: Section) -> dict[str, Any]:
    return {
        "id": section.id,
        "title": section.title,
        "file": section.file,
        "line": section.line,
        "topic": section.topic,
        "summary": section.summary,
        "source": _source(section.source),
        "unchecked": [asdict(each) for each in section.unchecked],
        "model": [each.latex for each in section.model],
    }
