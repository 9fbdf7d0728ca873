"""From grades to points, and from a student's attempts to one total."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from stepcheck.grading.marks import Attempts, Fault, Grade, GradedRow, GradedSheet, Mark, OtherAnswer, Row
from stepcheck.grading.options import BLANKS
from stepcheck.symbolic.figures import rounded

_ZERO = Fraction(0)
_PLACES = 4


@dataclass(frozen=True)
class Student:
    id: str
    cells: tuple[str, ...]
    """Those of the first row that the sheet has for this student."""
    marks: dict[str, GradedRow]
    """By the name of the question, the answers that count."""
    points: Fraction | None
    """None while a person must look at an answer."""
    max_points: Fraction


def points_text(points: Fraction | None) -> str:
    """
    >>> points_text(Fraction(3, 2)), points_text(Fraction(10)), points_text(None)
    ('1.5', '10', '')
    """
    return "" if points is None else rounded(points, _PLACES).rstrip("0").rstrip(".")


def settled_by_text(row: Row) -> OtherAnswer | None:
    """The row of the key that quotes this very answer, whatever its spacing."""
    others = row.scheme.others if row.scheme else ()
    return next((each for each in others if spelling(each.question.expected) == spelling(row.answer)), None)


def spelling(answer: str) -> tuple[str, ...]:
    return tuple(" ".join(line.split()) for line in answer.splitlines() if line.strip())


def scored(row: Row, grade: Grade, likeness: str = "", other: OtherAnswer | None = None) -> GradedRow:
    """`other` is the row of the key that the answer matches, if it is not the first."""
    scheme = row.scheme
    if scheme is None:
        return GradedRow(row, grade, likeness)
    if other is not None:
        outcome = Mark.CORRECT if other.points == scheme.points and other.points else Mark.INCORRECT
        usual = "Correct." if outcome is Mark.CORRECT else "Partly right." if other.points else "Not right."
        feedback = other.feedback or (grade.feedback if grade.outcome is outcome else usual)
        grade = Grade(
            outcome, feedback, proved=grade.proved and grade.outcome is outcome, reading=grade.reading
        )
        return GradedRow(row, grade, f"key {other.question.expected}", other.points)
    if grade.correct:
        return GradedRow(row, _adding(grade, scheme.feedback), likeness, scheme.points)
    if grade.outcome is not Mark.INCORRECT:
        blank = row.answer.strip() in BLANKS and row.damage is None
        return GradedRow(row, grade, likeness, _ZERO if blank else None)
    if grade.fault is Fault.POSSIBLE_SLIP and scheme.slip_points:
        words = "A person should judge whether the method is right but for this slip."
        return GradedRow(row, _adding(grade, words), likeness)
    part = {Fault.FORM: scheme.form_points, Fault.SLIP: scheme.slip_points}
    return GradedRow(row, grade, likeness, part.get(grade.fault, _ZERO) if grade.fault else _ZERO)


def _adding(grade: Grade, words: str) -> Grade:
    return replace(grade, feedback=f"{grade.feedback} {words}".strip())


def question_names(graded: GradedSheet) -> list[str]:
    """A name for the question of each row. Without a column for it, the expected answer tells them apart."""
    numbers: dict[Hashable, int] = {}
    asked: Counter[Hashable] = Counter()
    names = []
    for row in (each.row for each in graded.rows):
        if not row.label:
            asked[row.id, row.question] += 1
            numbers.setdefault((row.question, asked[row.id, row.question]), len(numbers) + 1)
        names.append(row.label or f"Question {numbers[row.question, asked[row.id, row.question]]}")
    return names


def students(graded: GradedSheet) -> list[Student]:
    """In the order in which the sheet first has them."""
    named = list(zip(question_names(graded), graded.rows, strict=True))
    # In a long sheet, a question that a student left out has no row, yet was asked.
    asked = {
        name: each.max_points or _ZERO for name, each in named if each.row.label and not graded.sheet.wide
    }
    found = []
    for own in _split(named, lambda pair: pair[1].row.id):
        marks: dict[str, GradedRow] = {}
        sure = True
        for repeats in [own] if graded.sheet.wide else _split(own, lambda pair: pair[0]):
            attempts = [dict(each) for each in _split(repeats, lambda pair: pair[1].row.attempt)]
            attempts.sort(key=lambda attempt: next(iter(attempt.values())).row.attempt)
            chosen = _counting(attempts, graded.attempts)
            marks |= chosen
            sure &= _least(chosen) == _most(chosen)
        worth = asked | {name: each.max_points or _ZERO for name, each in marks.items()}
        first = own[0][1].row
        found.append(
            Student(first.id, first.cells, marks, _least(marks) if sure else None, sum(worth.values(), _ZERO))
        )
    return found


def _counting(attempts: list[dict[str, GradedRow]], rule: Attempts) -> dict[str, GradedRow]:
    """An attempt that is not settled is taken for the best as long as it could turn out so."""
    if rule is Attempts.BEST:
        return max(reversed(attempts), key=lambda attempt: (_most(attempt), _least(attempt)))
    return attempts[0 if rule is Attempts.FIRST else -1]


def _least(marks: dict[str, GradedRow]) -> Fraction:
    return sum((each.points or _ZERO for each in marks.values()), _ZERO)


def _most(marks: dict[str, GradedRow]) -> Fraction:
    open_points = (each.max_points or _ZERO for each in marks.values() if each.points is None)
    return sum(open_points, _least(marks))


_Named = tuple[str, GradedRow]


def _split(rows: Iterable[_Named], key: Callable[[_Named], Hashable]) -> list[list[_Named]]:
    parts: dict[Hashable, list[_Named]] = {}
    for each in rows:
        parts.setdefault(key(each), []).append(each)
    return list(parts.values())
