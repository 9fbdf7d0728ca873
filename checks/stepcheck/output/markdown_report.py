"""The report and the errata sheets in Markdown, within the limits of what GitHub renders."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from stepcheck.escaping import markdown_text as words
from stepcheck.output import overview, wording
from stepcheck.output.markdown_math import PAGE_LIMIT, Typesetter, code
from stepcheck.output.outline import Finding, Mistake, Outline, Part, Standing, Text, outline
from stepcheck.results import Math, Report, Result, Severity, Step, Verdict

LARGEST_PAGE = 490_000
"""In bytes. GitHub cuts a page off at 500 KiB."""

# A later run knows a report by this line, and does not check it as a document.
_MARK = "<!-- Written by stepcheck. Edits will be overwritten. -->"
_AS_CODE = "*GitHub typesets only so much on one page, so some formulas are written as code.*"
_BRIEF = f"{_AS_CODE} *The assumptions and evidence of steps that hold are in the HTML and JSON reports.*"
_OPEN = f"{_AS_CODE} *Steps that hold or are assumed are only counted; the HTML and JSON reports list them.*"
_OPEN_VERDICTS = (Verdict.REFUTED, *wording.UNSETTLED)
_MARKS = {Standing.HOLDS: "✓", Standing.SLIP: "△", Standing.WRONG: "✗"}
_OVERVIEW_SHARE = PAGE_LIMIT * 3 // 5
"""What the overview may spend of GitHub's allowance, so that the gravest errata are typeset too."""
_CUT = "**The rest is left out, since GitHub shows no more. The HTML and JSON reports have every step.**"


def render(report: Report, *, strict: bool = False) -> str:
    """The findings are always in full. The list of all steps is as rich as still fits."""
    contents, typesetter = outline(report, strict=strict), Typesetter()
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
    blocks.append(overview.preface(text.counts))
    for severity, (heading, meaning) in overview.SEVERITIES.items():
        blocks += (f"## {heading}", meaning) if text.of(severity) else ()
        for mistake in text.of(severity):
            blocks += _mistake(mistake, "###", typesetter, checks=typesetter.block)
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
    yield f"# {overview.QUESTION}" if contents.only_derivations else "# stepcheck report"
    if contents.results:
        yield f"**{overview.answer(contents)}**"
    if contents.counts["mistakes"]:
        yield f"The check confirms {overview.mistakes(contents.counts)}"
    conclusion = wording.conclusion(report, strict=strict)
    sentences = wording.totals(report), wording.not_checked(report), overview.searches(report)
    yield " ".join(filter(None, (f"**{conclusion}**", *sentences)))
    messages = [("error", each) for each in report.errors] + [("notice", each) for each in report.notices]
    yield _bullets(f"**{kind}** {words(str(message))}" for kind, message in messages)
    if contents.texts and not contents.only_derivations:
        yield from _table(report, contents)


def _table(report: Report, contents: Outline) -> Iterator[str]:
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
    yield from _cards("## Findings", contents.findings, typesetter)
    yield from _cards(f"## Suspects\n\n{wording.SUSPECTS}", contents.suspects, typesetter)
    if contents.conditional:
        yield from ("## Unstated conditions", overview.CONDITIONS)
        yield _bullets(
            f"{code(wording.where(each.step.place))}: {code(each.step.statement().text)} "
            + words(wording.proviso(each.outcome))
            for each in contents.conditional
        )
    if changes := [(result.step.place, result.change) for result in report.steps if result.change]:
        yield "## Changes since the baseline"
        yield _bullets(f"{code(wording.where(place))}: {words(change)}" for place, change in changes)
    yield "## Results" if contents.results else ""
    yield overview.TITLES if contents.results and contents.counts["errata"] else ""
    for topic, parts in contents.results.items():
        yield from (f"### {words(topic)}", _bullets(_result(part, typesetter) for part in parts))
    yield from _errata(contents, typesetter)
    if contents.unchecked:
        yield "## Not checked"
        yield _bullets(
            words(
                f"{wording.cite(section.source) if section.source else section.file}: {wording.excuse(each)}"
            )
            for section, each in contents.unchecked
        )
    if contents.only_derivations:
        yield from ("## Totals by text", *_table(report, contents))


def _cards(heading: str, findings: list[Finding], typesetter: Typesetter) -> Iterator[str]:
    yield heading if findings else ""
    for finding in findings:
        result, step = finding.first, finding.first.step
        yield f"### {code(wording.where(step.place))}: {wording.label(result)}"
        cited = wording.cite(finding.source) if finding.source else ""
        yield words(" · ".join(filter(None, (finding.section.title, cited, step.place.where))))
        yield words(wording.sentence(step.note)) if step.note else ""
        yield from (overview.ROLES.get(step.role, ""), _formula(result, typesetter))
        also = (words(wording.also(each)) for each in finding.bordering)
        yield _bullets([words(wording.evidence(result.outcome)), *_facts(result), *also])
        if result.fix:
            yield f"Checked fix ({words(result.fix.edit)}):"
            yield typesetter.block(step.statement(result.fix))


def _standing(part: Part) -> str:
    return f"**{_MARKS.get(part.standing, '?')} {overview.standing(part)}**"


def _model(part: Part) -> str:
    return f"Model: {'; '.join(code(each.text) for each in part.section.model)}" if part.section.model else ""


def _result(part: Part, typesetter: Typesetter) -> str:
    inline = partial(typesetter.inline, within=_OVERVIEW_SHARE)
    source = part.section.source
    about = words(f"{wording.cite(source) if source else part.place}; {overview.grounds(part)}")
    lines = [f"{_standing(part)} · {words(part.section.title)} ({about})"]
    lines += [inline(line.formula) + _scope(line) for line in overview.formulas(part)]
    for error in overview.errors(part):
        if error.corrected:
            printed, corrected = map(inline, overview.versions(error))
            lines.append(f"{overview.prints(error.first.step)} {printed} Correction: {corrected}")
        else:
            lines.append(f"Refuted: {inline(error.first.step.statement())}")
    return "\n  - ".join(lines)


def _scope(line: overview.Line) -> str:
    given = f" for {code('; '.join(map(str, line.given)))}" if line.given else ""
    return given + (f" (shown for {words(line.instance)})" if line.instance else "")


def _errata(contents: Outline, typesetter: Typesetter) -> Iterator[str]:
    yield from ("## Errata", overview.MISTAKES) if contents.counts["errata"] else ()
    for severity, (heading, meaning) in overview.SEVERITIES.items():
        yield from (f"### {heading}", meaning) if contents.counts[severity] else ()
        for text in (text for text in contents.texts if text.of(severity)):
            yield f"#### {words(text.title)}"
            for mistake in text.of(severity):
                yield from _mistake(mistake, "#####", typesetter, checks=lambda each: code(each.text))


def _mistake(
    mistake: Mistake, level: str, typesetter: Typesetter, *, checks: Callable[[Math], str]
) -> Iterator[str]:
    """`checks` writes the formulas that were checked, which matter less than the text's own."""
    part = mistake.part
    yield from (f"{level} {words(f'{part.place}: {part.section.title}')}", words(part.section.summary))
    yield _model(part)
    for number, (_, erratum) in enumerate(mistake.rows):
        step = erratum.first.step
        yield "**The same mistake, further on**" if number else ""
        yield words(wording.sentence(step.note)) if step.note else ""
        printed, corrected = map(typesetter.block, overview.versions(erratum))
        yield from (overview.prints(step), printed, "Correction", corrected)
        for result in erratum.printed:
            yield f"Refuted{f' on {words(step.instance)}' if step.instance else ''}:"
            reason = [] if result.counterexample else [words(wording.evidence(result.outcome))]
            yield from (checks(result.step.statement()), _bullets([*reason, *_facts(result)]))
        for result in erratum.corrected:
            yield f"Holds ({_evidence(result)}){_given(result.step, unless=step)}:"
            yield checks(result.step.statement())
    if part.standing is Standing.SLIP and mistake.severity is Severity.SLIP and part.answer:
        yield f"**{overview.ANSWER_HOLDS}**"
        yield from (checks(line.formula) for line in overview.formulas(part))


def _formula(result: Result, typesetter: Typesetter) -> str:
    whole = result.step.statement()
    return code(whole.text) if result.verdict is Verdict.UNREAD else typesetter.block(whole)


def _evidence(result: Result) -> str:
    return f"{wording.label(result)}: {words(wording.evidence(result.outcome))}"


def _given(step: Step, unless: Step | None = None) -> str:
    same = unless is not None and unless.assumptions == step.assumptions
    return f", for {code('; '.join(map(str, step.assumptions)))}" if step.assumptions and not same else ""


def _facts(result: Result) -> Iterator[str]:
    yield from (f"{lead} {code(value.text)}" for lead, value in overview.worked_out(result) if value)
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
    if result.outcome.fault:
        yield f"**Fault:** {words(result.outcome.fault)}"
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
            standing = f"{_standing(part)} · " if part.is_derivation else ""
            yield f"{standing}{cited}{code(f'{section.file}:{section.line}')} · {overview.tally(part.counts)}"
            yield from (words(section.summary), _model(part))
            yield from steps(part)


def _typeset_steps(typesetter: Typesetter, part: Part) -> Iterator[str]:
    for result in part.results:
        yield from (f"{_lead(result, part)}<br>{_grounds(result)}", _formula(result, typesetter))


def _coded_steps(part: Part) -> Iterator[str]:
    return (_item(result, part) for result in part.results)


def _brief_steps(part: Part) -> Iterator[str]:
    for result in part.results:
        brief = f"- {_lead(result, part)}<br>{code(result.step.statement().text)}"
        yield _item(result, part) if _is_open(result) else brief


def _open_steps(part: Part) -> Iterator[str]:
    return (_item(result, part) for result in part.results if _is_open(result))


def _is_open(result: Result) -> bool:
    """Whether its evidence must stay when that of the steps that simply hold is dropped."""
    return result.verdict in _OPEN_VERDICTS or bool(result.outcome.conditions)


def _item(result: Result, part: Part) -> str:
    return f"- {_lead(result, part)}<br>{code(result.step.statement().text)}<br>{_grounds(result)}"


def _lead(result: Result, part: Part) -> str:
    step = result.step
    about = words(": ".join(filter(None, (overview.ROLES.get(step.role), step.note))))
    return " · ".join(
        filter(
            None, (f"**{overview.label(result)}**", words(wording.line(step.place, part.section.file)), about)
        )
    )


def _grounds(result: Result) -> str:
    return " · ".join([words(wording.evidence(result.outcome)) + _given(result.step), *_remarks(result)])
