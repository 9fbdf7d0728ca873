"""CSV and TSV files."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator

from stepcheck.grading.sheets.table import Record, Table

_SEPARATORS = ",;\t|"


def delimited_tables(text: str) -> list[Table]:
    """The text as each separator divides it. Answers are full of commas, so only the header can choose."""
    lines = io.StringIO(text, newline="").readlines()
    if lines and lines[0].startswith("```"):
        lines = ["\n" if line.startswith("```") else line for line in lines]
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    return [Table(_records(lines, separator)) for separator in _SEPARATORS]


def _records(lines: list[str], separator: str) -> Iterator[Record]:
    """One stray quotation mark would swallow the rows below it, so reading starts afresh after one."""
    done = 0
    while done < len(lines):
        start = done
        rest = (lines[index] for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                yield Record(done + 1, tuple(cells))
                done = start + reader.line_num
        except csv.Error:
            yield _misquoted(lines[done], done + 1, separator)
            done += 1


def _misquoted(line: str, number: int, separator: str) -> Record:
    if line.count('"') % 2 == 0:
        return Record(number, tuple(next(csv.reader([line], delimiter=separator, skipinitialspace=True))))
    cells = tuple(line.rstrip("\r\n").split(separator))
    return Record(number, cells, "a quotation mark in this row of the sheet is never closed")
