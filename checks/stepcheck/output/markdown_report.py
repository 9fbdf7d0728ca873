"""The report and the errata sheets in Markdown, within the limits of what GitHub renders."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from stepcheck.escaping import markdown_text as words
from stepcheck.output import wording
from stepcheck.output.markdown_math import Typesetter, code
from stepcheck.output.outline import Finding, Outline, Part, Text, outline
from stepcheck.results import Report, Result, Role, Step, Verdict

LARGEST_PAGE = 490_000
"""In bytes. GitHub cuts a page off at 500 KiB."""

# A later run knows a report by this line, and does not check it as a document.
_MARK = "<!-- Written by stepcheck. Edits will be overwritten. -->"
_AS_CODE = "*GitHub typesets only so much on one page, so some formulas are written as code.*"
_BRIEF = f"{_AS_CODE} *The assumptions and evidence of steps that hold are in the HTML and JSON reports.*"
_OPEN = f"{_AS_CODE} *Steps that hold or are assumed are only counted; the HTML and JSON reports list them.*"
_OPEN_VERDICTS = (Verdict.REFUTED, *wording.UNSETTLED)
_CUT = "**The rest is left out, since GitHub shows no more. The HTML and JSON reports have every step.**"


def render(report: Report, *, strict: bool = False) -> str:
    """The findings are always in full. The list of all steps is as rich as still fits."""
    contents, typesetter = outline(report), Typesetter()
    totals = list(_totals(report, contents, strict=strict))
    findings = list(_findings(report, contents, typesetter))
    blocks = [*totals, *findings, *_listing(contents, partial(_typeset_steps, typesetter))]
    if typesetter.exhausted or _size(blocks) > LARGEST_PAGE:
        for notice, steps in ((_AS_CODE, _coded_steps), (_BRIEF, _brief_steps), (_OPEN, _open_steps)):
            blocks = [*totals, notice, *findings, *_listing(contents, steps)]
            if _size(blocks) <= LARGEST_PAGE:
                break
    return _page(blocks)


def render_sheet(text: Text) -> str:
    typesetter = Typesetter()
    blocks = [f"# Errata: {words(text.title)}", words(text.work.credit) if text.work else ""]
    blocks.append(wording.preface(text.counts))
    blocks += _errata(text, "##", typesetter)
    return _page([*blocks, _AS_CODE if typesetter.exhausted else ""])


def _size(blocks: Iterable[str]) -> int:
    return sum(len(block.encode()) + 2 for block in blocks if block)


def _page(blocks: Iterable[str]) -> str:
    kept, size = [_MARK], 0
    for block in filter(None, blocks):
        size += _size([block])
        if size > LARGEST_PAGE:
            kept.append(_CUT)
            break
        kept.append(block)
    return "\n\n".join(kept) + "\n"


def _bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def _totals(report: Report, contents: Outline, *, strict: bool) -> Iterator[str]:
    yield "# stepcheck report"
    conclusion = wording.conclusion(report, strict=strict)
    yield f"**{conclusion}** {wording.totals(report)} {wording.not_checked(report)}".strip()
    messages = [("error", each) for each in report.errors] + [("notice", each) for each in report.notices]
    yield _bullets(f"**{kind}** {words(str(message))}" for kind, message in messages)
    if not contents.texts:
        return

    def row(name: str, counts: Counter[str]) -> list[str]:
        # A bar ends a cell even inside a code span.
        return [name.replace("\\|", "|").replace("|", "\\|"), *(f"{counts[k]:,}" for k in contents.columns)]

    rows = [["Text" if contents.cites else "File", *contents.columns.values()]]
    rows.append(["---", *("--:" for _ in contents.columns)])
    rows += [row(words(text.title), text.counts) for text in contents.texts]
    rows += [row("**In all**", contents.counts)] if len(contents.texts) > 1 else []
    yield "\n".join(f"| {' | '.join(cells)} |" for cells in rows)
    yield _bullets(
        f"**{key}**: {meaning}" for key, meaning in wording.MEANINGS.items() if report.summary[key]
    )


def _findings(report: Report, contents: Outline, typesetter: Typesetter) -> Iterator[str]:
    if contents.findings:
        yield "## Findings"
    for finding in contents.findings:
        yield f"### {code(wording.where(finding.first.step.place))}: {wording.label(finding.first)}"
        cited = wording.cite(finding.source) if finding.source else ""
        yield words(" · ".join(filter(None, (finding.section.title, cited))))
        yield from _case(finding, typesetter)
    if changes := [(result.step.place, result.change) for result in report.steps if result.change]:
        yield "## Changes since the baseline"
        yield _bullets(f"{code(wording.where(place))}: {words(change)}" for place, change in changes)
    if contents.counts["errata"]:
        yield from ("## Errata", wording.ERRATA)
    for text in (text for text in contents.texts if text.with_errata):
        yield from (f"### {words(text.title)}", *_errata(text, "####", typesetter))
    if contents.unchecked:
        yield "## Not checked"
        yield _bullets(
            words(
                f"{wording.cite(section.source) if section.source else section.file}: {wording.excuse(each)}"
            )
            for section, each in contents.unchecked
        )


def _errata(text: Text, level: str, typesetter: Typesetter) -> Iterator[str]:
    for part in text.with_errata:
        yield f"{level} {words(f'{part.place}: {part.section.title}')}"
        yield words(part.section.summary)
        for number, erratum in enumerate(part.errata, 1):
            yield f"**Erratum {number} of {len(part.errata)}**" if len(part.errata) > 1 else ""
            yield from _case(erratum, typesetter)
        if part.answer:
            yield f"**{wording.ANSWER_HOLDS}**"
        for result in part.answer:
            yield words(wording.sentence(result.step.note)) if result.step.note else ""
            yield from (f"The text's answer ({_evidence(result)}):", _formula(result, typesetter))


def _case(finding: Finding, typesetter: Typesetter) -> Iterator[str]:
    """What is printed, why it fails, and what holds instead."""
    for result in finding.printed:
        step = result.step
        yield words(wording.sentence(step.note)) if step.note else ""
        yield "The text prints" if step.role is Role.PRINTED else ""
        yield _formula(result, typesetter)
        reason = [] if result.counterexample and finding.corrected else [wording.evidence(result.outcome)]
        yield _bullets([*map(words, reason), *_facts(result)])
        if result.fix and not finding.corrected:
            yield f"Checked fix ({words(result.fix.edit)}):"
            yield typesetter.block(step.statement(result.fix))
    for result in finding.corrected:
        yield f"Correction ({_evidence(result)}){_given(result.step, unless=finding.first.step)}:"
        yield _formula(result, typesetter)


def _formula(result: Result, typesetter: Typesetter) -> str:
    whole = result.step.statement()
    return code(whole.text) if result.verdict is Verdict.UNREAD else typesetter.block(whole)


def _evidence(result: Result) -> str:
    return f"{wording.label(result)}: {words(wording.evidence(result.outcome))}"


def _given(step: Step, unless: Step | None = None) -> str:
    same = unless is not None and unless.assumptions == step.assumptions
    return f", for {code('; '.join(map(str, step.assumptions)))}" if step.assumptions and not same else ""


def _facts(result: Result) -> Iterator[str]:
    if result.step.assumptions:
        yield f"Assuming {code('; '.join(map(str, result.step.assumptions)))}"
    if example := result.counterexample:
        at = f"At {code(', '.join(map(str, example.assignments)))} the" if example.point else "The"
        yield f"{at} left side is {code(example.lhs.text)} and the right side is {code(example.rhs.text)}."
    yield from _remarks(result)


def _remarks(result: Result) -> Iterator[str]:
    if result.outcome.reading:
        yield f"Read as {code(result.outcome.reading)}"
    yield from (f"Note: {words(remark)}" for remark in wording.remarks(result.outcome))
    if result.alert:
        yield f"**Alert:** {words(result.alert)}"


def _listing(contents: Outline, steps: Callable[[Part], Iterable[str]]) -> Iterator[str]:
    if contents.parts:
        yield "## Derivations" if contents.cites else "## All steps"
    for topic, parts in contents.topics.items():
        yield f"### {words(topic)}"
        for part in parts:
            section = part.section
            yield f"#### {words(section.title)}" if section.title not in ("", topic) else ""
            cited = f"{words(wording.cite(section.source))} · " if section.source else ""
            yield f"{cited}{code(f'{section.file}:{section.line}')} · {wording.tally(part.counts)}"
            yield words(section.summary)
            yield from steps(part)


def _typeset_steps(typesetter: Typesetter, part: Part) -> Iterator[str]:
    for result in part.results:
        yield from (f"{_lead(result, part)}<br>{_grounds(result)}", _formula(result, typesetter))


def _coded_steps(part: Part) -> Iterator[str]:
    return (_item(result, part) for result in part.results)


def _brief_steps(part: Part) -> Iterator[str]:
    for result in part.results:
        brief = f"- {_lead(result, part)}<br>{code(result.step.statement().text)}"
        yield _item(result, part) if result.verdict in _OPEN_VERDICTS else brief


def _open_steps(part: Part) -> Iterator[str]:
    return (_item(result, part) for result in part.results if result.verdict in _OPEN_VERDICTS)


def _item(result: Result, part: Part) -> str:
    return f"- {_lead(result, part)}<br>{code(result.step.statement().text)}<br>{_grounds(result)}"


def _lead(result: Result, part: Part) -> str:
    step = result.step
    about = words(": ".join(filter(None, (wording.ROLES.get(step.role), step.note))))
    return " · ".join(
        filter(
            None, (f"**{wording.label(result)}**", words(wording.line(step.place, part.section.file)), about)
        )
    )


def _grounds(result: Result) -> str:
    return " · ".join([words(wording.evidence(result.outcome)) + _given(result.step), *_remarks(result)])
