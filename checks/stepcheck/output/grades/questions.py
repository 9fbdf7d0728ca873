"""A graded sheet arranged by question, with equivalent wrong answers together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction

from stepcheck.grading.marks import GradedRow, GradedSheet, Mark, Question, tally
from stepcheck.grading.points import question_names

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
    parts: dict[tuple[str, Question], list[GradedRow]] = {}
    for name, each in zip(question_names(graded), graded.rows, strict=True):
        parts.setdefault((name, each.row.question), []).append(each)
    versions = Counter(name for name, _ in parts)
    seen: Counter[str] = Counter()
    reports = []
    for (name, question), rows in parts.items():
        seen[name] += 1
        title = name if versions[name] == 1 else f"{name} (version {seen[name]})"
        reports.append(QuestionReport(title, question, tuple(rows), _groups(tuple(rows))))
    return reports


def spread(marks: Iterable[Fraction | None]) -> list[tuple[Fraction | None, int]]:
    """How many have each mark, from the lowest up. Those that wait for a person come last."""
    return sorted(Counter(marks).items(), key=lambda item: (item[0] is None, item[0] or 0))


def _groups(rows: tuple[GradedRow, ...]) -> tuple[Group, ...]:
    groups = [
        Group(tuple(sorted(_split(alike, lambda each: (each.row.answer, each.grade)), key=len, reverse=True)))
        for alike in _split(rows, _kind)
    ]
    return tuple(sorted(groups, key=lambda group: (_ORDER.index(group.typical.grade.outcome), -group.size)))


def _kind(each: GradedRow) -> tuple[Mark, Fraction | None, str]:
    alike = "" if each.grade.correct else each.likeness or f"text {each.row.answer}"
    return each.grade.outcome, each.points, alike


def _split(rows: Iterable[GradedRow], key: Callable[[GradedRow], Hashable]) -> list[tuple[GradedRow, ...]]:
    parts: dict[Hashable, list[GradedRow]] = {}
    for each in rows:
        parts.setdefault(key(each), []).append(each)
    return [tuple(part) for part in parts.values()]
