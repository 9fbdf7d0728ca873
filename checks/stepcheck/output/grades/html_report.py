"""The teacher's page: each question with the class's common mistakes, the totals, and a page a student."""

from __future__ import annotations

from pathlib import PurePath

from stepcheck.grading.marks import GradedSheet
from stepcheck.grading.points import Student, points_text, students
from stepcheck.output.grades.columns import cell
from stepcheck.output.grades.questions import by_question, spread
from stepcheck.output.page import render_page

_TONES = {"correct": "good", "incorrect": "bad", "undecided": "warn", "unread": "odd"}


def render(graded: GradedSheet) -> str:
    everyone = students(graded)
    names = dict.fromkeys(name for each in everyone for name in each.marks)
    totals = [each.points for each in everyone if each.points is not None]

    def who(student: Student) -> str:
        own = (cell(student.cells, at).strip() for _, at in graded.sheet.identity if at is not None)
        return ", ".join(
            each for each in own if each and each not in student.id.split() and each != student.id
        )

    return render_page(
        "grades.html",
        title=f"Grades: {PurePath(graded.sheet.file).name}",
        styles=["grades.css"],
        scripts=["filter.js"],
        graded=graded,
        questions=by_question(graded),
        students=everyone,
        spreads={name: spread(s.marks[name].points for s in everyone if name in s.marks) for name in names},
        mean=f"{float(sum(totals) / len(totals)):.3g}" if totals else "",
        who=who,
        points=points_text,
        tones=_TONES,
    )
