"""Matrices whose entries are all written out: their reduced forms, eigenvalues and eigenvectors."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import mpmath
import sympy as sp

from stepcheck.symbolic.expressions import is_modest

_DIGITS = 30
_TINY = 1e-12


def written_out(expr: Any) -> sp.ImmutableMatrix | None:
    """With sums, products and powers of matrices worked out. None if some entry is not known."""
    if not expr.is_Matrix or expr.has(sp.MatrixSymbol) or sp.Tuple(*expr.shape).free_symbols:
        return None
    if not all(
        is_modest(each.exp) and abs(each.exp) < 100 for each in expr.atoms(sp.MatPow) if each.exp.is_number
    ):
        return None
    if not all(is_modest(entry) for each in expr.atoms(sp.ImmutableMatrix) for entry in each):
        return None
    done = expr.doit()
    matrix = sp.ImmutableMatrix(done if isinstance(done, sp.MatrixBase) else done.as_explicit())
    return None if matrix.has(sp.MatPow, sp.nan, sp.zoo) else matrix


@lru_cache(maxsize=256)
def reduced(matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """The reduced row echelon form. A parameter has a value that makes no pivot vanish."""
    if all(entry.is_Rational for entry in matrix):
        return sp.ImmutableMatrix(matrix.rref(pivots=False))
    form = matrix.rref(iszerofunc=lambda entry: sp.simplify(entry) == 0, pivots=False)
    return sp.ImmutableMatrix(form.applyfunc(sp.simplify))


def padded(matrix: sp.ImmutableMatrix, rows: int) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(matrix.col_join(sp.zeros(max(rows - matrix.rows, 0), matrix.cols)))


def pivots(matrix: sp.ImmutableMatrix) -> list[int]:
    """The column of the first entry of each row that has one."""
    columns = (next((at for at, entry in enumerate(row) if entry != 0), None) for row in matrix.tolist())
    return [each for each in columns if each is not None]


def is_echelon(matrix: sp.ImmutableMatrix) -> bool:
    columns = pivots(matrix)
    return columns == sorted(set(columns))


@lru_cache(maxsize=64)
def characteristic(matrix: sp.ImmutableMatrix) -> sp.PurePoly:
    return matrix.charpoly(sp.Dummy("x"), simplify=sp.expand)


@lru_cache(maxsize=64)
def eigenvalues(matrix: sp.ImmutableMatrix) -> tuple[complex, ...]:
    """Of a matrix of numbers, each as often as it occurs; the largest in modulus first."""
    polynomial = characteristic(matrix)
    roots = (
        complex(root)
        for factor, times in sp.Poly(polynomial.as_expr(), polynomial.gen).sqf_list()[1]
        for root in factor.nroots(n=_DIGITS, maxsteps=200) * times
    )
    return tuple(sorted(roots, key=lambda root: (-round(abs(root), 10), -root.real, -root.imag)))


def eigenvector(matrix: sp.ImmutableMatrix, value: complex) -> list[float] | None:
    """That of a simple real eigenvalue of a real matrix, in floating point."""
    simple = sum(abs(each - value) < _TINY for each in eigenvalues(matrix)) == 1
    if not simple or abs(value.imag) > _TINY or not all(entry.is_real for entry in matrix):
        return None
    shifted = mpmath.matrix((matrix - value.real * sp.eye(matrix.rows)).evalf().tolist())
    rows = mpmath.svd_r(shifted)[2]
    return [float(rows[matrix.rows - 1, at]) for at in range(matrix.rows)]


def scale_to(vector: Sequence[float], figures: Sequence[float], slacks: Sequence[float]) -> float | None:
    """A factor that brings each entry of a vector within its slack of a figure."""
    low, high = -float("inf"), float("inf")
    for entry, figure, slack in zip(vector, figures, slacks, strict=True):
        slack += 1e-9
        if abs(entry) < _TINY:
            if abs(figure) > slack:
                return None
            continue
        ends = sorted(((figure - slack) / entry, (figure + slack) / entry))
        low, high = max(low, ends[0]), min(high, ends[1])
    return (low + high) / 2 if low <= high and low * high > 0 else None
