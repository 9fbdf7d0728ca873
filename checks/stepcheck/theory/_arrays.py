"""Matrices and columns from what a derivation passes in, with their decimals made exact."""

from __future__ import annotations

from typing import Any

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError


def as_matrix(entries: Any) -> sp.ImmutableMatrix:
    """A flat list is a column. Entries go one by one, because SymPy would run a string as code."""
    rows = entries.tolist() if isinstance(entries, sp.MatrixBase) else entries
    if not isinstance(rows, list | tuple):
        raise UsageError(f"expected a matrix or a list, got {entries!r}")
    table = [[as_sympy(x) for x in (row if isinstance(row, list | tuple) else [row])] for row in rows]
    if len({len(row) for row in table}) != 1:
        raise UsageError("a matrix needs at least one row, and rows of one length")
    return sp.ImmutableMatrix(table)


def as_square(entries: Any) -> sp.ImmutableMatrix:
    matrix = as_matrix(entries)
    if not matrix.is_square:
        raise UsageError(f"expected a square matrix, got {matrix.rows} x {matrix.cols}")
    return matrix


def as_column(entries: Any, size: int | None = None) -> sp.ImmutableMatrix:
    vector = as_matrix(entries)
    if vector.cols != 1 or size not in (None, vector.rows):
        wanted = "a column" if size is None else f"a column of {size} entries"
        raise UsageError(f"expected {wanted}, got {vector.rows} x {vector.cols}")
    return vector
