"""Excel workbooks: each cell as near as can be to what was typed into it."""

from __future__ import annotations

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from stepcheck.errors import InputError
from stepcheck.grading.sheets.table import Record, Table

_FUNCTIONS = re.compile(r"\b(?:SQRT|EXP|LN|SIN|COS|TAN|ABS)(?=\()|\bPI\(\)", re.IGNORECASE)
_SPREADSHEET_ONLY = re.compile(r"""[A-Z]\$?\d|[A-Z]{2}[\w.]*\(|["'&:!\[]""")
"""A reference to another cell, a string, or a function that mathematics does not share."""
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^]]*\]')
_PADDING = re.compile(r"[_*]%")


def workbook_tables(data: bytes, shown: str) -> list[Table]:
    """Each worksheet, the visible ones first."""

    @cache
    def load(values: bool) -> Any:
        try:
            with warnings.catch_warnings(action="ignore"):
                return openpyxl.load_workbook(io.BytesIO(data), data_only=values, keep_links=False)
        except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise.
            raise InputError(
                shown, f"not a readable xlsx workbook ({error}); save it as xlsx or CSV"
            ) from error

    def text(cell: Any) -> str:
        if cell.data_type != "f":
            return _shown(cell)
        return _typed_formula(cell.value) or _result(load(True)[cell.parent.title][cell.coordinate])

    def records(worksheet: Any) -> Iterator[Record]:
        # iter_rows() would make every cell up to the last one that has a style, which may be millions.
        filled = {place: cell for place, cell in worksheet._cells.items() if cell.value is not None}
        for merged in worksheet.merged_cells.ranges:
            if (top := filled.get((merged.min_row, merged.min_col))) is not None:
                filled.update(dict.fromkeys(merged.left, top))
        rows: dict[int, dict[int, str]] = {}
        for (row, column), cell in sorted(filled.items()):
            rows.setdefault(row, {})[column] = text(cell)
        for row, cells in rows.items():
            yield Record(row, tuple(cells.get(column, "") for column in range(1, max(cells) + 1)))

    worksheets = sorted(load(False).worksheets, key=lambda worksheet: worksheet.sheet_state != "visible")
    return [Table(records(worksheet), worksheet.title) for worksheet in worksheets]


def _typed_formula(formula: object) -> str | None:
    """A spreadsheet takes `-x+1` and `=1/3` for formulas, whose text is the answer and whose value is not."""
    if not isinstance(formula, str):
        return None
    text = _FUNCTIONS.sub(lambda match: match[0].lower().removesuffix("()"), formula.removeprefix("="))
    return None if _SPREADSHEET_ONLY.search(text) else text


def _result(cell: Any) -> str:
    if cell.value is None and cell.data_type != "str":  # The workbook was saved without being calculated.
        return "#N/A"
    return _shown(cell)


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, cell.number_format or "")
    return "" if value is None else unescape(str(value))


def _number(value: float, style: str) -> str:
    """A spreadsheet keeps 15 digits; any others come from its binary arithmetic."""
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    if not number.is_finite():
        return "#NUM!"
    style = _PADDING.sub("", style)
    if "%" in style:
        # A quoted or escaped sign is only printed after the number, which it does not scale.
        scale = 100 if "%" in _LITERAL.sub("", style) else 1
        return f"{(number * scale).normalize():f}%"
    if "?/" in style:
        fraction = Fraction(number).limit_denominator(9999)
        if Decimal(f"{float(fraction):.15g}") == number:
            return str(fraction)
    return f"{number:f}" if abs(number.adjusted()) < 21 else f"{number:e}"
