"""Grades as JSON. Fields may be added, but none is removed or changed within a schema."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from stepcheck.grading.marks import GradedRow, GradedSheet
from stepcheck.grading.points import question_names, students
from stepcheck.output.grades.columns import cell, passed_columns
from stepcheck.output.json_report import SCHEMA, dump
from stepcheck.results import Counterexample
from stepcheck.version import __version__


def render(graded: GradedSheet) -> str:
    columns = passed_columns(graded.sheet)
    return dump(
        {
            "schema": SCHEMA,
            "version": __version__,
            "summary": graded.summary,
            "rows": [
                _row(each, name, columns)
                for each, name in zip(graded.rows, question_names(graded), strict=True)
            ],
            "students": [
                {"id": each.id, "points": _number(each.points), "max_points": _number(each.max_points)}
                for each in students(graded)
            ],
            "notices": [notice.text for notice in graded.sheet.notices],
        }
    )


def _number(points: Fraction | None) -> float | None:
    return None if points is None else int(points) if points.denominator == 1 else float(points)


def _row(each: GradedRow, question: str, columns: list[tuple[str, int]]) -> dict[str, Any]:
    row, grade = each.row, each.grade
    return {
        "id": row.id,
        "question": question,
        "points": _number(each.points),
        "max_points": _number(each.max_points),
        "outcome": grade.outcome.value,
        "feedback": grade.feedback,
        "expected": row.question.expected,
        "answer": row.answer,
        "reading": None if grade.reading is None else grade.reading.latex,
        "proved": grade.proved,
        "wrong_line": grade.line,
        "counterexample": _counterexample(grade.counterexample),
        "columns": {name: cell(row.cells, index) for name, index in columns},
    }


def _counterexample(example: Counterexample | None) -> dict[str, Any] | None:
    if example is None:
        return None
    point = {name.text: value.text for name, value in example.point}
    return {"point": point, "expected": example.lhs.text, "answer": example.rhs.text}
