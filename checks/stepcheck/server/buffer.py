"""An open file, with its steps kept in place while it is edited."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from stepcheck.documents.review import review
from stepcheck.jobs import Job, Plan
from stepcheck.output.author_file import AuthorFile, Edit
from stepcheck.results import Math, Message, Outcome, Report, Result, Step, Verdict
from stepcheck.running.baseline import Baseline
from stepcheck.running.planning import Planned, step_of
from stepcheck.server.reading import Project

_MARGIN = 2
"""So many lines around an edit are read with it, since it may add to a side or part two."""


@dataclass(eq=False)
class Mark:
    """A step, and the stretch of the buffer that it covers now."""

    step: Step
    job: Job | None
    """What is still to be done."""
    outcome: Outcome | None
    """While there is a job, the outcome that the step had before its context changed, if any."""
    read_from: AuthorFile
    """The text that the step's spans point into."""
    start: int
    end: int
    sign: int
    shift: int = 0
    """How far it has moved since it was read."""
    urgent: bool = False
    """The user has just written it."""

    def moved(self, edits: list[Edit], text: str) -> list[Edit]:
        """Edits of `read_from` as edits of today's text; none if what they touch has changed."""
        start = min([self.start - self.shift, *(edit.start for edit in edits)])
        if self.read_from.text[start : self.end - self.shift] != text[start + self.shift : self.end]:
            return []
        return [Edit(edit.start + self.shift, edit.end + self.shift, edit.text) for edit in edits]


class Buffer:
    def __init__(self, uri: str, path: Path, text: str, version: int) -> None:
        self.uri, self.path, self.version = uri, path, version
        self.file = AuthorFile.of_text(str(path), text)
        self.project: Project | None = None
        self.baseline: Baseline | None = None
        self.plan = Plan()
        """From the last reading in full, without its steps."""
        self.chapters: tuple[str, ...] = ()
        self.marks: list[Mark] = []
        self.edited: tuple[int, int] | None = None
        """The stretch whose steps have not been read since it changed."""
        self.focus = 0
        """Where the last edit was."""
        self._said: set[Math] | None = None
        """What the steps say, once the whole text has been read."""

    def change(self, text: str, version: int) -> None:
        """Move the steps after the edit, and forget those that it touches."""
        old, self.file, self.version = self.file.text, AuthorFile.of_text(str(self.path), text), version
        new = self.file.text
        start = _shared(old, new)
        end, growth = len(old) - _shared(old[start:][::-1], new[start:][::-1]), len(new) - len(old)
        touched = [mark for mark in self.marks if mark.start <= end and start <= mark.end]
        stretches = [
            (start, end),
            *((mark.start, mark.end) for mark in touched),
            *filter(None, [self.edited]),
        ]
        self.edited = min(low for low, _ in stretches), max(high for _, high in stretches) + growth
        self.focus = start
        self.marks = [mark for mark in self.marks if not (mark.start <= end and start <= mark.end)]
        for mark in self.marks:
            if mark.start > end:
                mark.start, mark.end, mark.sign = mark.start + growth, mark.end + growth, mark.sign + growth
                mark.shift += growth

    def edited_lines(self) -> tuple[int, int]:
        first, last = (self.file.position(offset)[0] + 1 for offset in self.edited or (0, 0))
        return first - _MARGIN, last + _MARGIN

    def take(self, steps: Iterable[Planned], *, whole: bool) -> None:
        """Take the steps of today's text: all of them, or those that were edited."""
        before = {mark.sign: mark for mark in self.marks}
        marks = list(filter(None, map(self._mark, steps)))
        said = {mark.step.statement() for mark in marks}
        for mark in marks:
            statement, old = mark.step.statement(), before.get(mark.sign)
            mark.urgent = self._said is not None and statement not in self._said
            if old is not None and old.step.statement() == statement:
                mark.outcome, mark.urgent = mark.outcome or old.outcome, old.urgent and old.job is not None
        if whole or self._said is not None:
            self._said = said if whole else said.union(self._said or ())
        if not whole:
            signs = {mark.sign for mark in marks}
            marks = sorted([*(m for m in self.marks if m.sign not in signs), *marks], key=lambda m: m.sign)
        self.marks = marks
        self.edited = None

    def _mark(self, planned: Planned) -> Mark | None:
        step = step_of(planned)
        if (extent := self.file.extent_of(step)) is None:
            return None
        sign = self.file.extent(step.spans.relation)[0] if step.spans else extent[0]
        job, outcome = (None, planned[1]) if isinstance(planned, tuple) else (planned, None)
        return Mark(step, job, outcome, self.file, *extent, sign)

    def results(self) -> tuple[dict[Mark, Result], list[Message]]:
        """The steps that have an outcome, after the pass over the whole text, and that pass's notices."""
        found = {mark: Result(mark.step, mark.outcome) for mark in self.marks if mark.outcome}
        if self.project is None:
            return found, []
        results, notices = review(list(found.values()), self.project.options.settings)
        if self.baseline is not None and any(
            each.verdict is not Verdict.ASSUMED and not each for each in results
        ):
            compared = self.baseline.compare(Report(tuple(results), self.plan.sections), ())
            results = [Result(each.step, each.outcome, each.known) for each in compared.steps]
        return dict(zip(found, results, strict=True)), notices


def _shared(one: str, other: str) -> int:
    """The length of their common beginning."""
    low, high = 0, min(len(one), len(other))
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if one[low:middle] == other[low:middle] else (low, middle - 1)
    return low
