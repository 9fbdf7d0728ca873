"""`stepcheck grade`: mark a sheet of answers."""

from __future__ import annotations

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
from stepcheck.errors import NotationError, UsageError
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
    "--format", type=click.Choice(Format, case_sensitive=False), help="[default: as --output ends, or text]"
)
@output_option
@click.option("--expected", metavar="ANSWER", help="One expected answer for all rows.")
@click.option("--assume", multiple=True, metavar="CONDITION", help="For all rows, such as 'k>0; n integer'.")
@click.option("--tolerance", metavar="SIZE", help="For all rows: 0.01, 1%, 2dp or 3sf.")
@click.option("--form", metavar="FORM", help="For all rows: factored, expanded, lowest terms or evaluated.")
@click.option("--answer-column", metavar="HEADING", help="The column of the students' answers.")
@click.option("--expected-column", metavar="HEADING", help="The column of the expected answers.")
@click.option("--id-column", metavar="HEADING", help="The column of the students' names or numbers.")
@click.option("--question-column", metavar="HEADING", help="The column of the questions' names.")
@click.option("--assume-column", metavar="HEADING", help="The column of assumptions.")
@click.option("--worksheet", metavar="NAME", help="The worksheet of an xlsx file.")
@jobs_option
@timeout_option
def grade(
    *,
    sheet: Path,
    format: Format | None,
    output: Path | None,
    expected: str | None,
    assume: tuple[str, ...],
    tolerance: str | None,
    form: str | None,
    answer_column: str | None,
    expected_column: str | None,
    id_column: str | None,
    question_column: str | None,
    assume_column: str | None,
    worksheet: str | None,
    jobs: int | None,
    timeout: float | None,
) -> None:
    """Mark a sheet of answers, with feedback.

    SHEET is a CSV, TSV or xlsx file with the columns id, expected and answer. It may have assume,
    tolerance, form and question. The exit code is 0 whatever the marks.
    """
    from stepcheck.grading.options import read_forms, read_tolerance
    from stepcheck.grading.sheets import Layout, read_sheet
    from stepcheck.output.progress import progress_bar
    from stepcheck.running.classroom import grade_sheet

    check_output(output, [sheet])
    format = format or _format_of(output)
    read_tolerance(tolerance or "")
    read_forms(form or "")
    _check_notation(expected, assume)
    columns = _given(
        answer=answer_column,
        expected=expected_column,
        id=id_column,
        question=question_column,
        assume=assume_column,
    )
    values = _given(expected=expected, assume="; ".join(assume) or None, tolerance=tolerance, form=form)
    for role in columns.keys() & values.keys():
        raise UsageError(f"give either --{role} or --{role}-column, not both")
    rows = read_sheet(sheet, str(sheet), Layout(columns, values, worksheet))
    for notice in rows.notices:
        remark(f"stepcheck: {notice}")
    with progress_bar("Grading") as update:
        graded = grade_sheet(rows, Settings(timeout=timeout or Settings.timeout), jobs=jobs, progress=update)
    _report(graded, format, output)


def _given(**options: str | None) -> dict[str, str]:
    return {name: value for name, value in options.items() if value is not None}


def _check_notation(expected: str | None, assume: tuple[str, ...]) -> None:
    """A slip in an option is a usage error, and not a fault of every row."""
    from stepcheck.grading.text.lines import read_pages
    from stepcheck.notation import parse_assumptions

    options = [("--assume", parse_assumptions, text) for text in assume]
    for flag, read, text in (*options, *([] if expected is None else [("--expected", read_pages, expected)])):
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
    # Without this mark, Excel takes a CSV file to be in the system's old code page.
    marked = format is Format.CSV and output is not None and not text.isascii()
    emit("\ufeff" + text if marked else text, output)
    if output is not None:
        remark("".join(words for words, _ in terminal.summary_line(graded)))
