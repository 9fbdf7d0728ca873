"""The sheet's own columns, which pass through to the JSON and CSV reports."""

from __future__ import annotations

from collections.abc import Iterable

from stepcheck.grading.marks import Sheet


def passed_columns(sheet: Sheet, reserved: Iterable[str] = ()) -> list[tuple[str, int]]:
    """A distinct heading for each column that has a heading or a value, with its position."""
    filled = {index for row in sheet.rows for index, cell in enumerate(row.cells) if cell.strip()}
    filled |= {index for index, heading in enumerate(sheet.header) if heading}
    taken = set(reserved)
    columns = []
    for index in sorted(filled):
        name = heading = "".join(sheet.header[index : index + 1]) or f"column {index + 1}"
        copies = 1
        while name.casefold() in taken:
            copies += 1
            name = f"{heading} ({copies})"
        taken.add(name.casefold())
        columns.append((name, index))
    return columns


def cell(cells: tuple[str, ...], index: int) -> str:
    return cells[index] if index < len(cells) else ""
