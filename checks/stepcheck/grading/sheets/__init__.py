"""Sheets of answers, as spreadsheets and learning platforms save them."""

from stepcheck.grading.sheets.columns import Layout
from stepcheck.grading.sheets.rows import read_sheet

__all__ = ["Layout", "read_sheet"]
