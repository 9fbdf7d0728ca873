"""A graded sheet arranged by question, with equivalent wrong answers together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

from stepcheck.grading.marks import GradedRow, GradedSheet, Mark, Question, tally

_ORDER = (Mark.UNDECIDED, Mark.INCORRECT, Mark.UNREAD, Mark.CORRECT)


@dataclass(frozen=True)
class Group:
    """Rows with one outcome and equivalent answers, the commonest spelling first."""

    spellings: tuple[tuple[GradedRow, ...], ...]

    @property
    def typical(self) -> GradedRow:
        return self.spellings[0][0]

    @property
    def size(self) -> int:
        return sum(map(len, self.spellings))


@dataclass(frozen=True)
class QuestionReport:
    title: str
    question: Question
    rows: tuple[GradedRow, ...]
    groups: tuple[Group, ...]
    """What needs a person comes first, then the mistakes from the commonest down."""

    @property
    def summary(self) -> dict[str, int]:
        return tally(self.rows)


def by_question(graded: GradedSheet) -> list[QuestionReport]:
    """The questions in the order in which the sheet first has them."""
    parts = _split(graded.rows, lambda each: (each.row.label, each.row.question))
    labels = Counter(rows[0].row.label for rows in parts)
    seen: Counter[str] = Counter()
    reports = []
    for number, rows in enumerate(parts, 1):
        label = rows[0].row.label
        seen[label] += 1
        title = label if labels[label] == 1 else f"{label} (version {seen[label]})"
        title = title if label else f"Question {number}"
        reports.append(QuestionReport(title, rows[0].row.question, rows, _groups(rows)))
    return reports


def _groups(rows: tuple[GradedRow, ...]) -> tuple[Group, ...]:
    groups = [
        Group(tuple(sorted(_split(alike, lambda each: (each.row.answer, each.grade)), key=len, reverse=True)))
        for alike in _split(rows, _kind)
    ]
    return tuple(sorted(groups, key=lambda group: (_ORDER.index(group.typical.grade.outcome), -group.size)))


def _kind(each: GradedRow) -> tuple[Mark, str]:
    return each.grade.outcome, "" if each.grade.correct else each.likeness or f"text {each.row.answer}"


def _split(rows: Iterable[GradedRow], key: Callable[[GradedRow], Hashable]) -> list[tuple[GradedRow, ...]]:
    parts: dict[Hashable, list[GradedRow]] = {}
    for each in rows:
        parts.setdefault(key(each), []).append(each)
    return [tuple(part) for part in parts.values()]
