"""The marks with a row for each student, and the answers that wait for a person, as CSV."""

from __future__ import annotations

from stepcheck.grading.marks import GradedRow, GradedSheet
from stepcheck.grading.points import points_text, question_names, spelling, students
from stepcheck.output.grades.columns import cell
from stepcheck.output.grades.csv_report import as_csv


def render(graded: GradedSheet) -> str:
    names = list(dict.fromkeys(question_names(graded)))
    identity = graded.sheet.identity
    everyone = students(graded)
    own = [["" if at is None else cell(each.cells, at).strip() for _, at in identity] for each in everyone]
    headings = [heading for heading, _ in identity]
    if any(each.id == f"row {next(iter(each.marks.values())).row.line}" for each in everyone):
        headings.append("Marked as")
        own = [[*cells, each.id] for cells, each in zip(own, everyone, strict=True)]
    rows = [[*headings, *names, "Total", "Out of"]]
    for cells, student in zip(own, everyone, strict=True):
        # A long sheet has no row for what a student left out. A wide one has none for what was not asked.
        absent = "" if graded.sheet.wide or not graded.rows[0].row.label else "0"
        marks = (
            points_text(student.marks[name].points) if name in student.marks else absent for name in names
        )
        rows.append([*cells, *marks, points_text(student.points), points_text(student.max_points)])
    return as_csv(rows)


def render_unsettled(graded: GradedSheet) -> str:
    """Each distinct answer once, as a further row for the key that lacks only its points."""
    waiting: dict[tuple[str, tuple[str, ...]], list[GradedRow]] = {}
    for name, each in zip(question_names(graded), graded.rows, strict=True):
        if each.points is None and each.row.scheme is not None:
            waiting.setdefault((each.row.scheme.name or name, spelling(each.row.answer)), []).append(each)
    rows = (
        [name, alike[0].row.answer, "", "", ", ".join(each.row.id for each in alike), alike[0].grade.feedback]
        for (name, _), alike in waiting.items()
    )
    return as_csv([["question", "expected", "points", "feedback", "students", "why"], *rows])
