"""From a file to the rows that are to be graded."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from stepcheck.decoding import decode, read_bytes
from stepcheck.errors import InputError
from stepcheck.grading.marks import Question, Row, Sheet
from stepcheck.grading.sheets.columns import Layout, plain
from stepcheck.grading.sheets.delimited import delimited_tables
from stepcheck.grading.sheets.table import Record, Table
from stepcheck.results import Message

_ROWS_ABOVE_HEADER = 100
_MONTH = "(?:jan|feb|m[aä]r|apr|ma[yij]|jun|jul|aug|sep|o[ck]t|nov|de[czs])"
_DATE = re.compile(
    rf"\d\d?[-./ ] ?{_MONTH}\.?(?:[-./ ]\d{{2,4}})?|{_MONTH}[-./ ]\d\d?"
    r"|(?:(?:19|20)\d\d-\d\d-\d\d|\d\d?([./-])\d\d?\1(?:19|20)\d\d)(?:[ T][\d:]+)?|\d\d?:\d\d:\d\d",
    re.IGNORECASE,
)
_ERROR = re.compile(r"#[A-Z/0]+[?!]|#N/A|Err:\d+")
_TEXT_MARK = re.compile(r"^'(?=[-+=@\d])")
"""What keeps a cell from becoming a formula or a date; our own CSV has it too."""


@dataclass(frozen=True)
class _Headed:
    """A table's likeliest header, and the records below it."""

    header: Record
    found: dict[str, list[int]]
    below: Iterator[Record]
    worksheet: str | None


def read_sheet(path: Path, shown: str, layout: Layout | None = None) -> Sheet:
    """Read every row below the header that is not empty. Raises InputError."""
    layout = layout or Layout()
    tables = [headed for table in _tables(path, shown, layout) if (headed := _headed(table, layout))]
    if not tables:
        raise InputError(shown, "the sheet is empty")
    usable = [table for table in tables if not _missing(table, layout)]
    if not usable:
        raise _no_header(max(tables, key=_promise), shown, layout)
    table = usable[0] if usable[0].worksheet else max(usable, key=_promise)
    for places in table.found.values():
        if len(places) > 1:
            heading = table.header.cells[places[0]].strip()
            raise InputError(shown, f"two columns are headed '{heading}'; rename one", table.header.line)
    rows = tuple(_row(record, table, layout) for record in table.below)
    notices = [
        f"the worksheet '{other.worksheet}' has answers too; grade it with --worksheet"
        for other in usable
        if other.worksheet and other is not table
    ]
    if not rows:
        notices.append("there are no rows below the header")
    header = tuple(cell.strip() for cell in table.header.cells)
    return Sheet(shown, header, rows, tuple(Message(shown, None, notice) for notice in notices))


def _tables(path: Path, shown: str, layout: Layout) -> list[Table]:
    data = read_bytes(path, shown)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(shown, "this is an old or password-protected Excel file; save it as xlsx or CSV")
    if not data.startswith(b"PK\x03\x04"):
        return delimited_tables(decode(data, shown, keep_nulls=True))
    from stepcheck.grading.sheets.workbook import workbook_tables  # openpyxl is slow to import.

    tables = workbook_tables(data, shown)
    if layout.worksheet is None:
        return tables
    named = [table for table in tables if plain(table.worksheet or "") == plain(layout.worksheet)]
    if not named:
        names = ", ".join(f"'{table.worksheet}'" for table in tables)
        raise InputError(shown, f"there is no worksheet '{layout.worksheet}'; it has {names}")
    return named


def _headed(table: Table, layout: Layout) -> _Headed | None:
    records = (record for record in table.records if any(cell.strip() for cell in record.cells))
    candidates = []
    for record in islice(records, _ROWS_ABOVE_HEADER):
        candidates.append(_Headed(record, layout.find(record.cells), records, table.worksheet))
        if not _missing(candidates[-1], layout):
            return candidates[-1]
    return max(candidates, key=lambda headed: (len(headed.found), _width(headed) > 1), default=None)


def _missing(table: _Headed, layout: Layout) -> list[str]:
    return [role for role in layout.required if role not in table.found]


def _width(table: _Headed) -> int:
    return sum(bool(cell.strip()) for cell in table.header.cells)


def _promise(table: _Headed) -> tuple[int, int, int]:
    return len(table.found), -table.header.line, _width(table)


def _no_header(table: _Headed, shown: str, layout: Layout) -> InputError:
    role = _missing(table, layout)[0]
    headings = ", ".join(repr(cell.strip()[:40]) for cell in table.header.cells[:30] if cell.strip())
    advice = f"name it with --{role}-column"
    if role == "expected":
        advice += ", or give one answer for all rows with --expected"
    cause = f"no column is headed '{layout.columns.get(role, role)}' (found {headings}); {advice}"
    return InputError(shown, cause, table.header.line)


def _row(record: Record, table: _Headed, layout: Layout) -> Row:
    width = len(table.header.cells)
    cells = list(record.cells) + [""] * (width - len(record.cells))
    while len(cells) > width and not cells[-1].strip():
        cells.pop()
    given = {
        role: _TEXT_MARK.sub("", cells[places[0]].rstrip("\0").strip())
        for role, places in table.found.items()
    }
    damage = record.damage or _converted(given)
    if len(cells) > width and table.worksheet is None:
        damage = "this row of the sheet has more cells than the header; put a cell with a separator in quotes"
    values = {**given, **layout.values}
    question = Question(*(values.get(role, "") for role in ("expected", "assume", "tolerance", "form")))
    name = values.get("id") or f"row {record.line}"
    return Row(
        name, record.line, question, values["answer"], tuple(cells), values.get("question", ""), damage
    )


def _converted(values: dict[str, str]) -> str | None:
    """What a spreadsheet did to a cell, if it replaced what was typed."""
    for role, name in (("answer", "the answer"), ("expected", "the expected answer")):
        text = values.get(role, "")
        if _DATE.fullmatch(text):
            became = f"the date or time {text}, as it does with 1/2"
        elif _ERROR.fullmatch(text):
            became = f"a formula without a value ({text})"
        else:
            continue
        return f"a spreadsheet turned {name} into {became}; format the column as text and enter it again"
    return None
