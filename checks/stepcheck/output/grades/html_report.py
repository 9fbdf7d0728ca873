"""The teacher's page: each question with the class's common mistakes."""

from __future__ import annotations

from pathlib import PurePath

from stepcheck.grading.marks import GradedSheet
from stepcheck.output.grades.questions import by_question
from stepcheck.output.page import render_page

_TONES = {"correct": "good", "incorrect": "bad", "undecided": "warn", "unread": "odd"}


def render(graded: GradedSheet) -> str:
    return render_page(
        "grades.html",
        title=f"Grades: {PurePath(graded.sheet.file).name}",
        styles=["grades.css"],
        scripts=["filter.js"],
        graded=graded,
        questions=by_question(graded),
        tones=_TONES,
    )
