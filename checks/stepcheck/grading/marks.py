"""What is asked and how an answer fared, as plain data."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum

from stepcheck.results import Counterexample, Math, Message


class Mark(StrEnum):
    """The outcome for one answer."""

    CORRECT = "correct"
    INCORRECT = "incorrect"
    UNDECIDED = "undecided"
    UNREAD = "unread"


@dataclass(frozen=True)
class Grade:
    """An outcome, with feedback for the student and the evidence behind it."""

    outcome: Mark
    feedback: str
    counterexample: Counterexample | None = None
    """Where two values differ. Its `lhs` is the expected one, or that of the line before."""
    line: int | None = None
    """The first wrong line of working, from 1."""
    proved: bool = False
    """A correct answer was shown so by a symbolic argument, and not by spot checks alone."""
    reading: Math | None = None
    """The final answer as it was understood."""

    @property
    def correct(self) -> bool:
        return self.outcome is Mark.CORRECT

    def __bool__(self) -> bool:
        """True when the answer is correct, so that `assert grade(...)` can fail."""
        return self.correct


def undecided(cause: str) -> Grade:
    return Grade(Mark.UNDECIDED, f"A person should look at this answer: {cause}.")


@dataclass(frozen=True)
class Question:
    """What an answer is marked against, as the cells of a sheet give it."""

    expected: str
    assume: str = ""
    tolerance: str = ""
    form: str = ""


@dataclass(frozen=True)
class Row:
    id: str
    line: int
    """The line of a text file on which the row starts, or its number in a workbook."""
    question: Question
    answer: str
    cells: tuple[str, ...]
    """Every cell of the row, in the order of `Sheet.header`."""
    label: str = ""
    """The name of the question, if the sheet has a column for it."""
    damage: str | None = None
    """Why the cells cannot be taken for what was typed, as when one became a date."""


@dataclass(frozen=True)
class Sheet:
    file: str
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    notices: tuple[Message, ...] = ()


@dataclass(frozen=True)
class GradedRow:
    row: Row
    grade: Grade
    likeness: str = ""
    """The same for wrong answers that are equivalent to each other."""


@dataclass(frozen=True)
class GradedSheet:
    """A grade for every row of a sheet, in the sheet's order."""

    sheet: Sheet
    rows: tuple[GradedRow, ...]

    @property
    def summary(self) -> dict[str, int]:
        return tally(self.rows)


def tally(rows: tuple[GradedRow, ...]) -> dict[str, int]:
    counts = Counter(row.grade.outcome for row in rows)
    return {mark.value: counts[mark] for mark in Mark}
