"""From a file to its header and the records below that."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from stepcheck.decoding import decode, read_bytes
from stepcheck.errors import InputError
from stepcheck.grading.sheets.columns import plain
from stepcheck.grading.sheets.delimited import delimited_tables
from stepcheck.grading.sheets.table import Record, Table

_ROWS_ABOVE_HEADER = 100
_MONTH = "(?:jan|feb|m[aä]r|apr|ma[yij]|jun|jul|aug|sep|o[ck]t|nov|de[czs])"
_DATE = re.compile(
    rf"\d\d?[-./ ] ?{_MONTH}\.?(?:[-./ ]\d{{2,4}})?|{_MONTH}[-./ ]\d\d?"
    r"|(?:(?:19|20)\d\d-\d\d-\d\d|\d\d?([./-])\d\d?\1(?:19|20)\d\d)(?:[ T][\d:]+)?|\d\d?:[0-5]\d:00"
    r"|(?:0\d:\d\d|\d\d?:0\d):\d\d|\d\d?:\d\d:0\d",
    re.IGNORECASE,
)
_ERROR = re.compile(r"#[A-Z/0]+[?!]|#N/A|Err:\d+")
_TEXT_MARK = re.compile(r"^'(?=[-+=@\d])")
"""What keeps a cell from becoming a formula or a date; our own CSV has it too."""
_TOO_WIDE = "this row of the sheet has more cells than the header; put a cell with a separator in quotes"

Rating = Callable[[Sequence[str]], tuple[bool, int]]
"""Whether some cells will do for a header, and how many of them are known."""


@dataclass(frozen=True)
class Headed:
    """A table's likeliest header, and the records below it."""

    header: Record
    below: Iterator[Record]
    worksheet: str | None
    usable: bool
    known: int

    @property
    def width(self) -> int:
        return sum(bool(cell.strip()) for cell in self.header.cells)

    @property
    def headings(self) -> str:
        """For a message."""
        return ", ".join(repr(cell.strip()[:40]) for cell in self.header.cells[:30] if cell.strip())

    def records(self) -> Iterator[Record]:
        """Each as wide as the header, or wider and then damaged."""
        width = len(self.header.cells)
        for record in self.below:
            cells = list(record.cells) + [""] * (width - len(record.cells))
            while len(cells) > width and not cells[-1].strip():
                cells.pop()
            damage = record.damage
            if len(cells) > width and self.worksheet is None:
                damage = _TOO_WIDE
            yield Record(record.line, tuple(cells), damage)


def headed_tables(path: Path, shown: str, worksheet: str | None, rate: Rating) -> list[Headed]:
    """The best first, then any other usable worksheets. Raises InputError."""
    tables = [headed for table in _tables(path, shown, worksheet) if (headed := _headed(table, rate))]
    if not tables:
        raise InputError(shown, "the sheet is empty")
    usable = [table for table in tables if table.usable]
    if usable and usable[0].worksheet:
        return usable
    return [max(usable or tables, key=lambda table: (table.known, -table.header.line, table.width))]


def _tables(path: Path, shown: str, worksheet: str | None) -> list[Table]:
    data = read_bytes(path, shown)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(shown, "this is an old or password-protected Excel file; save it as xlsx or CSV")
    if not data.startswith(b"PK\x03\x04"):
        return delimited_tables(decode(data, shown, keep_nulls=True))
    from stepcheck.grading.sheets.workbook import workbook_tables  # openpyxl is slow to import.

    tables = workbook_tables(data, shown)
    if worksheet is None:
        return tables
    named = [table for table in tables if plain(table.worksheet or "") == plain(worksheet)]
    if not named:
        names = ", ".join(f"'{table.worksheet}'" for table in tables)
        raise InputError(shown, f"there is no worksheet '{worksheet}'; it has {names}")
    return named


def _headed(table: Table, rate: Rating) -> Headed | None:
    records = (record for record in table.records if any(cell.strip() for cell in record.cells))
    candidates = []
    for record in islice(records, _ROWS_ABOVE_HEADER):
        candidates.append(Headed(record, records, table.worksheet, *rate(record.cells)))
        if candidates[-1].usable:
            return candidates[-1]
    return max(candidates, key=lambda headed: (headed.known, headed.width > 1), default=None)


def typed(cell: str) -> str:
    """What was typed into a cell."""
    return _TEXT_MARK.sub("", cell.rstrip("\0").strip())


def converted(text: str, name: str) -> str | None:
    """What a spreadsheet did to a cell, if it replaced what was typed."""
    if _DATE.fullmatch(text):
        became = f"the date or time {text}, as it does with 1/2"
    elif _ERROR.fullmatch(text):
        became = f"a formula without a value ({text})"
    else:
        return None
    return f"a spreadsheet turned {name} into {became}; format the column as text and enter it again"
