"""`stepcheck grade`: mark a sheet of answers."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

import click

from stepcheck.cli.common import (
    PATH,
    check_output,
    emit,
    jobs_option,
    output_option,
    remark,
    standard_output,
    timeout_option,
)
from stepcheck.errors import InputError, NotationError, StepcheckError, UsageError
from stepcheck.settings import Settings

if TYPE_CHECKING:
    from stepcheck.grading.marks import GradedSheet


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"
    HTML = "html"


@click.command()
@click.argument("sheet", type=PATH)
@click.option(
    "--key", type=PATH, metavar="FILE", help="A row a question, with its expected answer and points."
)
@click.option("--gradebook", type=PATH, metavar="FILE", help="Write the marks as CSV, a row a student.")
@click.option("--unsettled", type=PATH, metavar="FILE", help="Write what needs a person as rows for the key.")
@click.option(
    "--attempts",
    type=click.Choice(["best", "first", "last"], case_sensitive=False),
    default="best",
    help="Which of a student's attempts counts. [default: best]",
)
@click.option(
    "--format", type=click.Choice(Format, case_sensitive=False), help="[default: as --output ends, or text]"
)
@output_option
@click.option("--expected", metavar="ANSWER", help="One expected answer for all rows.")
@click.option("--assume", multiple=True, metavar="CONDITION", help="For all rows, such as 'k>0; n integer'.")
@click.option("--tolerance", metavar="SIZE", help="For all rows: 0.01, 1%, 2dp or 3sf.")
@click.option("--form", metavar="FORM", help="For all rows: such as factored, simplified or units.")
@click.option("--answer-column", multiple=True, metavar="HEADING", help="A column of the students' answers.")
@click.option("--expected-column", multiple=True, metavar="HEADING", help="Its column of expected answers.")
@click.option("--id-column", metavar="HEADING", help="The column of the students' names or numbers.")
@click.option("--question-column", metavar="HEADING", help="The column of the questions' names.")
@click.option("--assume-column", metavar="HEADING", help="The column of assumptions.")
@click.option("--worksheet", metavar="NAME", help="The worksheet of an xlsx file.")
@jobs_option
@timeout_option
def grade(
    *,
    sheet: Path,
    key: Path | None,
    gradebook: Path | None,
    unsettled: Path | None,
    attempts: str,
    format: Format | None,
    output: Path | None,
    expected: str | None,
    assume: tuple[str, ...],
    tolerance: str | None,
    form: str | None,
    answer_column: tuple[str, ...],
    expected_column: tuple[str, ...],
    id_column: str | None,
    question_column: str | None,
    assume_column: str | None,
    worksheet: str | None,
    jobs: int | None,
    timeout: float | None,
) -> None:
    """Mark a sheet of answers, with feedback.

    SHEET is a CSV, TSV or xlsx file: an export of Moodle, Canvas, Google Forms or Microsoft Forms, a sheet
    with a row a student, or one with the columns id, question and answer. The expected answers are in the
    sheet or in the key. The exit code is 0 whatever the marks.
    """
    from stepcheck.grading.marks import Attempts
    from stepcheck.grading.options import read_forms, read_tolerance
    from stepcheck.grading.sheets import Layout, read_key, read_sheet
    from stepcheck.output.grades import gradebook as books
    from stepcheck.output.progress import progress_bar
    from stepcheck.running.classroom import check_key, grade_sheet

    _check_outputs([sheet, *filter(None, [key])], output, gradebook, unsettled)
    format = format or _format_of(output)
    read_tolerance(tolerance or "")
    read_forms(form or "")
    _check_notation(expected, assume)
    columns = _given(
        answer=answer_column[0] if len(answer_column) == 1 else None,
        expected=expected_column[0] if len(expected_column) == 1 else None,
        id=id_column,
        question=question_column,
        assume=assume_column,
    )
    values = _given(expected=expected, assume="; ".join(assume) or None, tolerance=tolerance, form=form)
    for role in columns.keys() & values.keys():
        raise UsageError(f"give either --{role} or --{role}-column, not both")
    layout = Layout(columns, values, worksheet, _several(answer_column, expected_column))
    settings = Settings(timeout=timeout or Settings.timeout)
    marking = None if key is None else read_key(key, str(key))
    if marking is not None:
        marking = check_key(marking, settings)
        for fault in marking.faults:
            remark(f"stepcheck: {fault}")
        if marking.faults:
            raise InputError(marking.file, "mend the key first; nothing was marked")
    rows = read_sheet(sheet, str(sheet), layout, marking)
    for notice in rows.notices:
        remark(f"stepcheck: {notice}")
    with progress_bar("Grading") as update:
        graded = grade_sheet(rows, settings, jobs=jobs, progress=update, attempts=Attempts(attempts))
    for path, render in ((gradebook, books.render), (unsettled, books.render_unsettled)):
        if path is not None:
            emit(_for_excel(render(graded)), path)
    _report(graded, format, output)
    if graded.errors:
        raise StepcheckError(f"an error in stepcheck left some answers undecided: {graded.errors[0]}")


def _check_outputs(inputs: list[Path], output: Path | None, *sheets: Path | None) -> None:
    check_output(output, inputs)
    written = [] if output is None else [output]
    for path in filter(None, sheets):
        _format_of(path)
        check_output(path, inputs)
        if path.resolve() in map(Path.resolve, written):
            raise UsageError(f"two outputs are to be written to {path}; name another file")
        written.append(path)


def _several(answers: tuple[str, ...], expected: tuple[str, ...]) -> tuple[tuple[str, str | None], ...]:
    if len(expected) > 1 and len(expected) != len(answers):
        raise UsageError("give --expected-column once, or once for each --answer-column")
    partners = expected if len(expected) > 1 else [next(iter(expected), None)] * len(answers)
    return tuple(dict.fromkeys(zip(answers, partners, strict=True))) if len(answers) > 1 else ()


def _for_excel(text: str) -> str:
    """Without this mark, Excel takes a CSV file to be in the system's old code page."""
    return text if text.isascii() else "\ufeff" + text


def _given(**options: str | None) -> dict[str, str]:
    return {name: value for name, value in options.items() if value is not None}


def _check_notation(expected: str | None, assume: tuple[str, ...]) -> None:
    """A slip in an option is a usage error, and not a fault of every row."""
    from stepcheck.grading.options import read_conventions
    from stepcheck.grading.text.lines import read_pages
    from stepcheck.grading.word_answers import meaning_of
    from stepcheck.notation import parse_assumptions

    options: list[tuple[str, Callable[[str], object], str]]
    options = [("--assume", parse_assumptions, read_conventions(text)[1]) for text in assume]
    if expected is not None and not expected.replace(" ", "").isalpha() and meaning_of(expected) is None:
        options.append(("--expected", read_pages, expected))
    for flag, read, text in options:
        try:
            read(text)
        except NotationError as error:
            raise UsageError(f"{flag} {text!r} is not understood: {error}") from None


def _format_of(output: Path | None) -> Format:
    suffix = output.suffix.lower().removeprefix(".") if output else ""
    if suffix in ("xlsx", "xls", "ods"):
        raise UsageError(f"cannot write {output}; name a .csv file, which a spreadsheet opens")
    return {**{each.value: each for each in Format}, "htm": Format.HTML}.get(suffix, Format.TEXT)


def _report(graded: GradedSheet, format: Format, output: Path | None) -> None:
    from stepcheck.output.grades import render_grades, terminal

    if format is Format.TEXT and output is None:
        with standard_output():
            terminal.print_grades(graded)
        return
    text = render_grades(graded, format.value)
    emit(_for_excel(text) if format is Format.CSV and output is not None else text, output)
    if output is not None:
        remark("".join(words for words, _ in terminal.summary_line(graded)))
