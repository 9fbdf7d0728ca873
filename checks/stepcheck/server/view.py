"""What an editor is shown of a buffer: diagnostics, hovers and quick fixes."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types as lsp

from stepcheck.escaping import markdown_code, markdown_text, one_line
from stepcheck.output import wording
from stepcheck.output.author_file import Edit
from stepcheck.output.edits import comment_edit, fix_edits, fixed_spans, hints
from stepcheck.output.findings import is_suspect, sift
from stepcheck.results import Message, Report, Result, Span, Verdict
from stepcheck.server.buffer import Buffer, Mark

Severity = lsp.DiagnosticSeverity

_IGNORE = "stepcheck: ignore"
_BRIEF = ("at", "left", "right", "edit", "note", "fault")
"""The rows of a finding that its diagnostic has. The hover has them all."""
_WORDS = ("edit", "note", "also", "fault", "about", "where")


class View:
    """Of a buffer as it is now. Columns count the units of `encoding`."""

    def __init__(self, buffer: Buffer, encoding: str) -> None:
        self._buffer, self._file, self._encoding = buffer, buffer.file, encoding
        self._strict = buffer.project is not None and buffer.project.options.strict
        self._results, self._notices = buffer.results()
        self._sifted = sift(Report(tuple(self._results.values())), strict=self._strict)
        self._marks = {id(result): mark for mark, result in self._results.items()}

    def diagnostics(self) -> list[lsp.Diagnostic]:
        plan = self._buffer.plan
        found = [self._about_file(each, Severity.Error) for each in plan.errors]
        found += [self._about_file(each, Severity.Information) for each in (*plan.notices, *self._notices)]
        return found + [each for result in self._sifted.steps if (each := self._about_step(result))]

    def _about_file(self, message: Message, severity: Severity) -> lsp.Diagnostic:
        line = message.line or 1
        extent = self._file.lines(line, line) or (0, 0)
        return lsp.Diagnostic(self._range(*extent), one_line(message.text), severity, source="stepcheck")

    def _about_step(self, result: Result) -> lsp.Diagnostic | None:
        if (severity := self._severity(result)) is None:
            return None
        mark = self._marks[id(result)]
        rows = [f"{name}: {value}" for name, value in wording.details(result) if name in _BRIEF]
        related = [
            lsp.DiagnosticRelatedInformation(
                lsp.Location(self._buffer.uri, self._range(other.start, other.end)),
                "the same slip breaks this step",
            )
            for other in (self._marks[id(each)] for each in self._sifted.bordering(result))
        ]
        # Editors put the message on the first line, and the left side's row is seldom the one at fault.
        own_row = "\n" in self._file.text[mark.start : mark.sign] and not (
            result.fix and result.fix.side == "lhs"
        )
        return lsp.Diagnostic(
            self._range(mark.sign if own_row else mark.start, mark.end),
            "\n".join([wording.headline(result), *rows]),
            severity,
            code=next(iter(result.outcome.rules), None),
            source="stepcheck",
            related_information=related or None,
        )

    def _severity(self, result: Result) -> Severity | None:
        if result.fails(strict=self._strict):
            return Severity.Error
        if result.verdict is Verdict.REFUTED or is_suspect(result):
            return Severity.Information if result.known else Severity.Warning
        helped = result.verdict is Verdict.UNDECIDED and set(hints(result.outcome)) - {_IGNORE}
        return Severity.Hint if (helped and not result.known) or result.outcome.conditions else None

    def hover(self, position: lsp.Position, *, markdown: bool) -> lsp.Hover | None:
        """A side belongs to two steps, and speaks for the one whose sign is nearer."""
        at = self._offset(position)
        marks = [mark for mark in self._buffer.marks if mark.start <= at < mark.end]
        if (mark := min(marks, key=lambda each: abs(each.sign - at), default=None)) is None:
            return None
        result = self._results.get(mark)
        text = "Not checked yet." if result is None else self._explained(result, markdown)
        kind = lsp.MarkupKind.Markdown if markdown else lsp.MarkupKind.PlainText
        return lsp.Hover(lsp.MarkupContent(kind, text), self._range(mark.start, mark.end))

    def _explained(self, result: Result, markdown: bool) -> str:
        rows = wording.details(result, self._sifted.bordering(result))
        rows += [("uses", one_line(fact)) for fact, _ in result.outcome.rests_on]
        if not markdown:
            return "\n".join([wording.headline(result), *(f"{name}: {value}" for name, value in rows)])
        lines = [
            f"- {name}: {(markdown_text if name in _WORDS else markdown_code)(value)}" for name, value in rows
        ]
        return "\n".join(
            [f"**{wording.label(result)}**: {markdown_text(wording.evidence(result.outcome))}", "", *lines]
        )

    def actions(self, asked: lsp.Range) -> list[lsp.CodeAction]:
        """For the steps in a range, or else on its lines."""
        start, end = self._offset(asked.start), self._offset(asked.end)
        for low, high in ((start, end), self._file.lines(asked.start.line + 1, asked.end.line + 1) or (0, 0)):
            near = [
                result for mark, result in self._results.items() if mark.start <= high and low <= mark.end
            ]
            reporters = [
                r for r in self._sifted.steps if any(e in near for e in (r, *self._sifted.bordering(r)))
            ]
            if found := {each.title: each for result in reporters for each in self._actions(result)}:
                return list(found.values())
        return []

    def _actions(self, result: Result) -> Iterator[lsp.CodeAction]:
        mark = self._marks[id(result)]
        if result.fix and all(span.file == result.step.place.file for span in fixed_spans(result)):
            several = f" (one of {len(result.fix.others) + 1} edits that fit)" if result.fix.others else ""
            yield from self._action(
                f"Fix: {result.fix.edit}{several}", fix_edits(result, mark.read_from), result
            )
        comments = hints(result.outcome)
        if result.verdict in (Verdict.REFUTED, *wording.UNSETTLED):
            comments = [*(each for each in comments if each != _IGNORE), _IGNORE]
        if formula := self._opening_formula(mark):
            for comment in comments:
                edit = comment_edit(comment, formula, mark.read_from)
                yield from self._action(f"Add the comment `{comment}`", [edit], result)

    def _opening_formula(self, mark: Mark) -> Span | None:
        """The formula in which a step's chain starts, which is where a comment takes effect."""
        spans = mark.step.spans
        chains = {
            each.step.spans.rhs: each.step.spans
            for each in self._buffer.marks
            if each.step.spans and each.read_from is mark.read_from
        }
        while spans is not None and spans.lhs in chains:
            spans = chains.pop(spans.lhs)
        return spans.formula if spans and spans.formula.file == mark.step.place.file else None

    def _action(self, title: str, edits: list[Edit], result: Result) -> Iterator[lsp.CodeAction]:
        if moved := self._marks[id(result)].moved(edits, self._file.text):
            changes = [lsp.TextEdit(self._range(each.start, each.end), each.text) for each in moved]
            yield lsp.CodeAction(
                one_line(title),
                lsp.CodeActionKind.QuickFix,
                diagnostics=[diagnostic] if (diagnostic := self._about_step(result)) else None,
                edit=lsp.WorkspaceEdit({self._buffer.uri: changes}),
            )

    def _range(self, start: int, end: int) -> lsp.Range:
        return lsp.Range(*(lsp.Position(*self._file.position(at, self._encoding)) for at in (start, end)))

    def _offset(self, position: lsp.Position) -> int:
        return self._file.offset(position.line, position.character, self._encoding)
