"""What is asked and how an answer fared, as plain data."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from stepcheck.results import Counterexample, Math, Message


class Mark(StrEnum):
    """The outcome for one answer."""

    CORRECT = "correct"
    INCORRECT = "incorrect"
    UNDECIDED = "undecided"
    UNREAD = "unread"


class Fault(StrEnum):
    """What keeps an incorrect answer from being correct, where that may earn part of the points."""

    FORM = "form"
    SLIP = "slip"
    """One wrong step, without which the working would reach the expected answer."""
    POSSIBLE_SLIP = "possible slip"
    """One wrong step, but it is not known where the working would have led without it."""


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
    fault: Fault | None = None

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
class OtherAnswer:
    """An answer that the key gives points of its own."""

    question: Question
    points: Fraction
    feedback: str = ""


@dataclass(frozen=True)
class Scheme:
    """How a question's points are earned."""

    points: Fraction = Fraction(1)
    form_points: Fraction = Fraction(0)
    slip_points: Fraction = Fraction(0)
    feedback: str = ""
    """Added for a correct answer."""
    others: tuple[OtherAnswer, ...] = ()
    name: str = ""
    """What the key calls the question, if it has a row of its own there."""


@dataclass(frozen=True)
class Row:
    """One student's answer to one question."""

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
    scheme: Scheme | None = Scheme()
    """None if the key lacks the question."""
    attempt: tuple[int, int] = (0, 0)
    """Orders a student's attempts: the number that the sheet gives, then the line."""


@dataclass(frozen=True)
class Sheet:
    file: str
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    notices: tuple[Message, ...] = ()
    identity: tuple[tuple[str, int | None], ...] = ()
    """The gradebook's heading for each column that says who a student is, with its position."""
    wide: bool = False
    """A line of the sheet is a whole attempt, and not one answer."""
    has_points: bool = False
    """A key or the sheet itself says what the questions are worth."""


@dataclass(frozen=True)
class GradedRow:
    row: Row
    grade: Grade
    likeness: str = ""
    """The same for wrong answers that are equivalent to each other."""
    points: Fraction | None = None
    """None where a person must look."""

    @property
    def max_points(self) -> Fraction | None:
        return None if self.row.scheme is None else self.row.scheme.points


class Attempts(StrEnum):
    """Which of a student's attempts counts."""

    BEST = "best"
    FIRST = "first"
    LAST = "last"


@dataclass(frozen=True)
class GradedSheet:
    """A grade for every row of a sheet, in the sheet's order."""

    sheet: Sheet
    rows: tuple[GradedRow, ...]
    attempts: Attempts = Attempts.BEST
    errors: tuple[str, ...] = ()
    """Errors in stepcheck itself, each of which left an answer undecided."""

    @property
    def summary(self) -> dict[str, int]:
        return tally(self.rows)


def tally(rows: tuple[GradedRow, ...]) -> dict[str, int]:
    counts = Counter(row.grade.outcome for row in rows)
    return {mark.value: counts[mark] for mark in Mark}
