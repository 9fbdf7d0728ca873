"""Compiler-style findings and a summary, for a terminal or a pipe."""

from __future__ import annotations

import os
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TextIO

from stepcheck.output import wording
from stepcheck.output.findings import is_suspect, sift
from stepcheck.output.outline import outline
from stepcheck.output.text import count, one_line, shorten
from stepcheck.results import Message, Report, Result, Step, Verdict

Line = list[tuple[str, str]]
"""Pieces of text, each with a Rich style."""

FEW = 8
"""Up to this many steps are all listed, and so are up to this many known errors or unchecked steps."""

_BRIEF_WIDTH = 100
_STYLES = {
    Verdict.PROVED: "green",
    Verdict.TESTED: "cyan",
    Verdict.REFUTED: "bold red",
    Verdict.UNDECIDED: "yellow",
    Verdict.ASSUMED: "dim",
    Verdict.UNREAD: "magenta",
}
_DETAIL_STYLES = {"fix": "green", "alert": "bold red", "fault": "bold red", "baseline": "yellow"}


def render(report: Report, *, strict: bool = False, verbose: bool = False) -> str:
    """The report as plain text."""
    return _plain(list(_lines(report, strict=strict, verbose=verbose)))


def print_report(
    report: Report, *, strict: bool = False, verbose: bool = False, file: TextIO | None = None
) -> None:
    """Print the report to standard output, in colour where that is wanted."""
    print_lines(list(_lines(report, strict=strict, verbose=verbose)), file)


def print_lines(lines: list[Line], file: TextIO | None = None) -> None:
    """Print styled lines, whose text has been through `one_line`. Lines are never wrapped."""
    stream = file or sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"
    lines = [
        [(text.encode(encoding, "backslashreplace").decode(encoding), style) for text, style in line]
        for line in lines
    ]
    if _wants_colour(stream):
        from rich.console import Console
        from rich.text import Text

        text = Text("\n").join(Text.assemble(*line) for line in lines)
        Console(file=stream, force_terminal=True).print(text, soft_wrap=True)
    else:
        stream.write(_plain(lines))
    stream.flush()


def print_patch(patch: bytes) -> None:
    """For a terminal, which must not be handed the control characters that a file may hold."""
    styles = {"+": "green", "-": "red", "@": "cyan"}
    rows = (row.rstrip("\r").expandtabs() for row in patch.decode("utf-8", "replace").split("\n")[:-1])
    if lines := [
        [(re.sub("[^ ]+", lambda word: one_line(word[0]), row), styles.get(row[:1], ""))] for row in rows
    ]:
        print_lines(lines)


def _wants_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    return os.environ.get("FORCE_COLOR", "") not in ("", "0") or stream.isatty()


def _plain(lines: list[Line]) -> str:
    return "".join("".join(text for text, _ in line) + "\n" for line in lines)


def _lines(report: Report, *, strict: bool, verbose: bool) -> Iterator[Line]:
    """Findings and suspects come last, since a terminal shows the end of what it is given."""
    sifted = sift(report, strict=strict)
    steps = [result for result in sifted.steps if not is_suspect(result)]
    suspects = sifted.suspects
    compared = any(r.change or (r.known and not r.step.erratum) for r in report.steps)
    blocks: list[list[Line]] = []
    hidden = False
    if not verbose and (len(report.steps) > FEW or compared):
        known = [r for r in steps if r.known and r.verdict is Verdict.REFUTED and not (r.fails() or r.change)]
        blocks += [_known(known), _conditional(steps)]
        steps, hidden = _news(steps, strict=strict)
        hidden |= any(result.known for result in suspects)
        suspects = [result for result in suspects if not result.known]
    blocks += [_finding(result, sifted.bordering(result)) for result in steps]
    if suspects:
        blocks.append([[(f"{count(len(suspects), 'suspect')}. ", "bold yellow"), (wording.SUSPECTS, "")]])
        blocks += [_finding(result, sifted.bordering(result)) for result in suspects]
    declared = _declared(report)
    if verbose or len(declared) <= FEW:
        blocks.insert(0, declared)
    else:
        hidden = True
    blocks.append(
        [_message(notice, "notice", "blue") for notice in report.notices]
        + [_message(error, "error", "bold red") for error in report.errors]
    )
    for block in filter(None, blocks):
        yield from (*block, [])
    if codes := [code for result in (*suspects, *steps) if not result.holds for code in result.outcome.rules]:
        yield [(f"`stepcheck rule {one_line(codes[-1])}` explains a code in brackets.", "dim")]
    yield from _summary(report, strict=strict, hidden=hidden)


def _news(steps: list[Result], *, strict: bool) -> tuple[list[Result], bool]:
    """The steps that a long run lists in full, and whether it leaves out some that are unsettled."""
    passing = [result for result in steps if not result.fails(strict=strict)]
    unsettled = [result for result in passing if result.verdict in wording.UNSETTLED]
    # What the baseline has recorded is no news.
    listed = [r for r in unsettled if not r.known and not r.change] if len(unsettled) <= FEW else []
    changed = [result for result in passing if result.change]
    failing = [result for result in steps if result.fails(strict=strict)]
    return [*listed, *changed, *failing], len(listed) < sum(not result.change for result in unsettled)


def _conditional(steps: list[Result]) -> list[Line]:
    """A line for each of the first few steps that hold only under conditions, unless the baseline has it."""
    found = [r for r in steps if r.holds and r.outcome.conditions and not (r.known or r.change)]
    lines = [_heading(result, wording.proviso(result.outcome)) for result in found[:FEW]]
    if rest := len(found[FEW:]):
        lines.append([(f"--verbose lists the conditions of {count(rest, 'more step')}.", "dim")])
    return lines


def _heading(result: Result, words: str) -> Line:
    known = result.known and result.verdict is Verdict.REFUTED
    style = "bold red" if result.alert else "yellow" if known else _STYLES[result.verdict]
    return [
        (f"{one_line(wording.where(result.step.place))}: ", "bold"),
        (f"{wording.label(result)}: ", style),
        (one_line(words), ""),
    ]


def _finding(result: Result, bordering: Sequence[Result]) -> list[Line]:
    rows = [
        [(f"    {name:<9}", "dim"), (value, _DETAIL_STYLES.get(name, ""))]
        for name, value in wording.details(result, bordering)
    ]
    return [_heading(result, wording.evidence(result.outcome)), *rows]


def preview(result: Result) -> list[Line]:
    """A finding in three lines at most, while the run goes on."""
    heading, *rows = _finding(result, ())
    return [heading, *(row for row in rows if row[0][0].strip() in ("step", "edit"))]


def _known(results: list[Result]) -> list[Line]:
    """A line for each known error if they are few, and otherwise for each text."""
    if len(results) <= FEW:
        return list(map(_brief, results))
    texts = Counter(_text_of(result.step) for result in results)
    lines: list[Line] = [
        [(f"{one_line(text)}: ", "bold"), (count(number, *noun), "yellow")]
        for (text, noun), number in texts.items()
    ]
    return [*lines, [("--verbose lists them, and --report DIR writes them out in full.", "dim")]]


def _text_of(step: Step) -> tuple[str, tuple[str, str]]:
    text = step.source.work.title or step.source.work.key if step.source else step.place.file
    return text, ("known erratum", "known errata") if step.erratum else ("known error", "known errors")


def _brief(result: Result) -> Line:
    """A known error on one line: where the text prints it, and what it is."""
    step = result.step
    words = shorten(one_line(step.note or step.statement().text), _BRIEF_WIDTH)
    return _heading(result, f"{step.source.work.key} {step.source.at}: {words}" if step.source else words)


def _declared(report: Report) -> list[Line]:
    return [
        _message(
            Message(section.file, section.line, f"{each.statement} ({each.reason})"), "not checked", "yellow"
        )
        for section in report.sections
        for each in section.unchecked
    ]


def _message(message: Message, kind: str, style: str) -> Line:
    place = message.file if message.line is None else f"{message.file}:{message.line}"
    return [(f"{one_line(place)}: ", "bold"), (f"{kind}: ", style), (one_line(message.text), "")]


def _summary(report: Report, *, strict: bool, hidden: bool) -> Iterator[Line]:
    yield [(wording.totals(report), "bold")]
    if (contents := outline(report, strict=strict)).results:
        from stepcheck.output import overview  # It loads the typesetter.

        yield [(overview.answer(contents), "")]
        if mistakes := overview.mistakes(contents.counts):
            yield [(f"The check confirms {mistakes}", "")]
    if gaps := wording.not_checked(report):
        yield [(gaps, "yellow"), (" --verbose lists them." if hidden else "", "dim")]
    failed = report.exit_code(strict=strict) != 0
    if failed or report.steps:
        good = "green" if any(report.steps) and not any(map(is_suspect, report.steps)) else "yellow"
        yield [(wording.conclusion(report, strict=strict), "bold red" if failed else f"bold {good}")]
