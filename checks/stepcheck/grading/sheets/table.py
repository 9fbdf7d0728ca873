"""Cells of text, whichever kind of file they came from."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Record:
    line: int
    cells: tuple[str, ...]
    damage: str | None = None


@dataclass(frozen=True)
class Table:
    """A worksheet, or a text file as one separator divides it. Its records can be read only once."""

    records: Iterable[Record]
    worksheet: str | None = None
