"""The sheet again, with an outcome and feedback added to each row."""

from __future__ import annotations

import csv
import io
import re

from stepcheck.grading.marks import GradedSheet
from stepcheck.output.grades.columns import cell, passed_columns
from stepcheck.output.text import one_line

_ADDED = ("outcome", "feedback")
_FORMULA = re.compile(r"[\t\r\n]|\s*[-+=@＝＋－＠]")
_ALTERED = re.compile(r"\s*(?:\d+ )?\d{1,4} ?[-/:] ?\d{1,4}(?:[-/:]\d{1,2})?\s*|\s*(?:\d\.?){16,}\s*")
"""What a spreadsheet would take for a date or a time, or round to 15 digits."""


def render(graded: GradedSheet) -> str:
    columns = passed_columns(graded.sheet, reserved=_ADDED)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(as_text, [*(name for name, _ in columns), *_ADDED]))
    for each in graded.rows:
        own = (cell(each.row.cells, index) for _, index in columns)
        writer.writerow(map(as_text, [*own, each.grade.outcome.value, each.grade.feedback]))
    return text.getvalue()


def as_text(value: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would run or alter.

    >>> as_text("-x+1"), as_text("1/2"), as_text("x/2")
    ("'-x+1", "'1/2", 'x/2')
    """
    value = re.sub(r"[^\t\r\n -~]", lambda match: one_line(match[0]), value)
    return f"'{value}" if _FORMULA.match(value) or _ALTERED.fullmatch(value) else value
