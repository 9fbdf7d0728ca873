"""Grading a whole sheet. SymPy is imported only where the rows are marked, in the workers."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from stepcheck.grading.marks import Grade, GradedRow, GradedSheet, Mark, Question, Row, Sheet, undecided
from stepcheck.running.pool import Lost, run_tasks
from stepcheck.settings import Settings

_Task = tuple[Question, str]
_MARKING = ("stepcheck.grading.marking",)


def grade_sheet(
    sheet: Sheet, settings: Settings, *, jobs: int | None, progress: Callable[[int, int], None] | None = None
) -> GradedSheet:
    """Grade every row. Rows that read the same are marked once."""
    tasks = list(dict.fromkeys((row.question, row.answer) for row in sheet.rows if row.damage is None))
    results = run_tasks(
        partial(_mark, settings),
        tasks,
        jobs=jobs,
        timeout=settings.timeout,
        on_done=progress,
        preload=_MARKING,
    )
    marked = dict(zip(tasks, results, strict=True))

    def graded(row: Row) -> GradedRow:
        if row.damage is not None:
            return GradedRow(row, Grade(Mark.UNREAD, f"Not graded: {row.damage}."))
        result = marked[row.question, row.answer]
        if isinstance(result, Lost):
            return GradedRow(row, undecided(str(result)))
        return GradedRow(row, *result)

    return GradedSheet(sheet, tuple(map(graded, sheet.rows)))


def _mark(settings: Settings, task: _Task) -> tuple[Grade, str]:
    from stepcheck.grading.marking import mark

    return mark(*task, settings)
