"""Grading a whole sheet. SymPy is imported only where the rows are marked, in the workers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import astuple, replace
from functools import cache, partial

from stepcheck import faults
from stepcheck.errors import NotationError, StepcheckError
from stepcheck.grading.marks import (
    Attempts,
    Fault,
    Grade,
    GradedRow,
    GradedSheet,
    Mark,
    OtherAnswer,
    Question,
    Row,
    Sheet,
    undecided,
)
from stepcheck.grading.options import BLANKS
from stepcheck.grading.points import scored, settled_by_text
from stepcheck.grading.sheets import Key
from stepcheck.results import Message
from stepcheck.running.pool import Lost, run_tasks
from stepcheck.settings import Settings

_Task = tuple[Question, str]
_Result = tuple[Grade, str] | Lost
_MARKING = ("stepcheck.grading.marking",)


def check_key(key: Key, settings: Settings) -> Key:
    """The key with all its faults and notices, of which reading it found only those that need no SymPy."""
    questions = [entry.question for entry in key.entries]
    results = run_tasks(
        partial(_key_fault, settings), questions, jobs=1, timeout=settings.timeout, preload=_MARKING
    )
    _require_workers(results)
    errors, notices = list(key.faults), list(key.notices)
    for entry, result in zip(key.entries, results, strict=True):
        found = (None, f"it could not be checked: {result}") if isinstance(result, Lost) else result
        for messages, words in zip((errors, notices), found, strict=True):
            messages += (
                [Message(key.file, entry.line, f"{entry.name}: {words.removesuffix('.')}")] if words else []
            )
    return replace(key, faults=tuple(sorted(errors, key=lambda each: each.line or 0)), notices=tuple(notices))


def grade_sheet(
    sheet: Sheet,
    settings: Settings,
    *,
    jobs: int | None,
    progress: Callable[[int, int], None] | None = None,
    attempts: Attempts = Attempts.BEST,
) -> GradedSheet:
    """Grade every row. Rows that read the same are marked once. Raises StepcheckError if the workers die."""

    def marked(wanted: list[_Task], on_done: Callable[[int, int], None] | None) -> dict[_Task, _Result]:
        tasks = list(dict.fromkeys(wanted))
        results = run_tasks(
            partial(_mark, settings),
            tasks,
            jobs=jobs,
            timeout=settings.timeout,
            on_done=on_done,
            preload=_MARKING,
        )
        _require_workers(results)
        return dict(zip(tasks, results, strict=True))

    results = marked([(row.question, row.answer) for row in sheet.rows if row.damage is None], progress)

    def first(row: Row) -> tuple[Grade, str]:
        if row.damage is not None:
            return Grade(Mark.UNREAD, f"Not graded: {row.damage}."), ""
        result = results[row.question, row.answer]
        return (undecided(str(result)), "") if isinstance(result, Lost) else result

    others = [_others(row, first(row)[0]) for row in sheet.rows]
    further = [(q, row.answer) for row, each in zip(sheet.rows, others, strict=True) for q, _ in each]
    results |= marked(further, None) if further else {}

    def graded(row: Row, candidates: list[tuple[Question, OtherAnswer]]) -> GradedRow:
        outcomes = ((results[question, row.answer], other) for question, other in candidates)
        alike = (other for result, other in outcomes if not isinstance(result, Lost) and result[0].correct)
        return scored(row, *first(row), settled_by_text(row) or next(alike, None))

    errors = dict.fromkeys(each.detail for each in results.values() if isinstance(each, Lost) and each.fault)
    return GradedSheet(sheet, tuple(map(graded, sheet.rows, others)), attempts, tuple(errors))


def _others(row: Row, grade: Grade) -> list[tuple[Question, OtherAnswer]]:
    """The key's further answers that this one may be equivalent to, each with what it is marked against.

    A right value in the wrong form is equivalent to every other such, so only a row with its own form fits.
    """
    if row.scheme is None or row.damage or grade.correct or row.answer in BLANKS or settled_by_text(row):
        return []
    inherited = astuple(replace(row.question, form="units" if "unit" in row.question.form.lower() else ""))
    return [
        (
            Question(*(own or usual for own, usual in zip(astuple(other.question), inherited, strict=True))),
            other,
        )
        for other in row.scheme.others
        if _is_one_answer(other.question.expected) and (other.question.form or grade.fault is not Fault.FORM)
    ]


@cache
def _is_one_answer(text: str) -> bool:
    """Working or prose in the key settles only itself, and not all that end in the same value."""
    from stepcheck.grading.text.lines import read_pages
    from stepcheck.grading.word_answers import meaning_of

    try:
        page = read_pages(text)[0]
    except NotationError:
        return meaning_of(text) is not None
    chained = len(getattr(page.statements[0], "sides", ())) > 2 and "<" not in text and ">" not in text
    return len(page.statements) == 1 and not (page.skipped or chained)


def _require_workers(results: Sequence[object]) -> None:
    """One answer may take its worker down. When most do, the fault is the machine's, and no mark is sure."""
    lost = [each for each in results if isinstance(each, Lost) and each.reason in ("death", "error")]
    if len(lost) * 2 > len(results) and (len(lost) > 1 or lost[0].reason == "death"):
        raise StepcheckError(f"nothing was marked: on {len(lost)} of {len(results)} tasks {lost[0]}")


def _mark(settings: Settings, task: _Task) -> _Result:
    from stepcheck.grading.marking import mark

    with faults.recording() as noted:
        result = mark(*task, settings)
    return Lost("error", noted[0], fault=True) if noted else result


def _key_fault(settings: Settings, question: Question) -> tuple[str | None, str | None]:
    from stepcheck.grading.marking import key_fault

    return key_fault(question, settings)
