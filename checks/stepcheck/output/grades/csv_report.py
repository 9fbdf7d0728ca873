"""The sheet again, with an outcome and feedback added to each row."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

from stepcheck.grading.marks import GradedSheet
from stepcheck.grading.points import points_text
from stepcheck.output.grades.columns import cell, passed_columns
from stepcheck.output.text import one_line

_ADDED = ("outcome", "feedback")
_POINTS = ("points earned", "max points")
_FORMULA = re.compile(r"[\t\r\n]|\s*[-+=@＝＋－＠]")
_ALTERED = re.compile(r"\s*(?:\d+ )?\d{1,4} ?[-/:] ?\d{1,4}(?:[-/:]\d{1,2})?\s*|\s*(?:\d\.?){16,}\s*")
"""What a spreadsheet would take for a date or a time, or round to 15 digits."""


def render(graded: GradedSheet) -> str:
    """A wide sheet becomes a long one, with a row for each answer."""
    sheet = graded.sheet
    asked = ("question", "expected", "answer") if sheet.wide else ()
    added = (*_ADDED, *(_POINTS if sheet.has_points else ()))
    columns = passed_columns(sheet, reserved=(*asked, *added))
    if sheet.wide:
        columns = [(name, index) for name, index in columns if index in dict(sheet.identity).values()]
    rows = [[*(name for name, _ in columns), *asked, *added]]
    for each in graded.rows:
        row = each.row
        rows.append(
            [
                *(cell(row.cells, index) for _, index in columns),
                *((row.label, row.question.expected, row.answer) if asked else ()),
                each.grade.outcome.value,
                each.grade.feedback,
                *(map(points_text, (each.points, each.max_points)) if sheet.has_points else ()),
            ]
        )
    return as_csv(rows)


def as_csv(rows: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(as_text, row) for row in rows)
    return text.getvalue()


def as_text(value: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would run or alter.

    >>> as_text("-x+1"), as_text("1/2"), as_text("x/2")
    ("'-x+1", "'1/2", 'x/2')
    """
    value = re.sub(r"[^\t\r\n -~]", lambda match: one_line(match[0]), value)
    return f"'{value}" if _FORMULA.match(value) or _ALTERED.fullmatch(value) else value
