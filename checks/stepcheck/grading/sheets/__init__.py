"""Sheets of answers and their keys, as spreadsheets and learning platforms save them."""

from stepcheck.grading.sheets.columns import Layout
from stepcheck.grading.sheets.key import Key, read_key
from stepcheck.grading.sheets.rows import read_sheet

__all__ = ["Key", "Layout", "read_key", "read_sheet"]
