"""Linear models of a structured population, x(t+1) = A x(t).

Numbers stay exact: a decimal is read as a fraction, and an eigenvalue that is not the root of a
linear or quadratic factor is a `CRootOf`. `matrix` is A, as a SymPy matrix or a list of rows, and a vector is
a list or a column. `rate` is an eigenvalue, or a symbol that stands for it.
"""

from __future__ import annotations

from typing import Any

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError
from stepcheck.theory._arrays import as_column, as_square

_X = sp.Symbol("x")


def characteristic_polynomial(matrix: Any, variable: Any) -> sp.Expr:
    """det(variable I - A), whose leading coefficient is 1."""
    return _polynomial(as_square(matrix).charpoly().all_coeffs(), as_sympy(variable))


def project(matrix: Any, start: Any, steps: Any = 1) -> sp.ImmutableMatrix:
    """The population `steps` time units after `start`. `steps` may be a symbol."""
    matrix, steps = as_square(matrix), as_sympy(steps)
    if steps.is_negative or (steps.is_number and not steps.is_integer):
        raise UsageError(f"the number of steps is a whole number from 0 up, not {steps}")
    return matrix**steps * as_column(start, matrix.rows)


def dominant_eigenvalue(matrix: Any) -> sp.Expr:
    """The Perron root of a non-negative matrix: its spectral radius, and the long-run growth factor.

    Entries may be symbols when the matrix is 1 x 1 or 2 x 2. They are taken to be non-negative.

    >>> dominant_eigenvalue([[1, 1], [1, 0]])
    1/2 + sqrt(5)/2
    """
    matrix = as_square(matrix)
    if any(entry.is_negative for entry in matrix):
        raise UsageError("a dominant eigenvalue is sure to exist only when no entry is negative")
    if all(entry.is_Rational for entry in matrix):
        return sp.Poly(matrix.charpoly().all_coeffs(), _X).real_roots()[-1]
    if matrix.rows == 1:
        return matrix[0]
    if matrix.rows == 2:
        a, b, c, d = matrix
        return (a + d + sp.sqrt((a - d) ** 2 + 4 * b * c)) / 2
    raise UsageError(
        "the dominant eigenvalue of a matrix larger than 2 x 2 needs rational entries; "
        "otherwise state it as a root of characteristic_polynomial()"
    )


def right_eigenvector(matrix: Any, rate: Any) -> sp.ImmutableMatrix:
    """The column u with first entry 1 that meets every row of `matrix * u = rate * u` but the first.

    It meets the first row too exactly when `rate` is an eigenvalue. `rate` may be a symbol.
    """
    matrix, rate = as_square(matrix), as_sympy(rate)
    # Cancelling with a plain symbol keeps radicals and roots out of the algebra.
    unknown = sp.Dummy()
    column = _adjugate_times(matrix, unknown, sp.eye(matrix.rows)[:, 0])
    entries = [sp.factor(entry / column[0]) for entry in column]
    if any(sp.expand(sp.denom(entry).subs(unknown, rate)) == 0 for entry in entries):
        raise UsageError(f"the rate {rate} determines no eigenvector whose first entry is 1")
    return sp.ImmutableMatrix(entries).subs(unknown, rate)


def left_eigenvector(matrix: Any, rate: Any) -> sp.ImmutableMatrix:
    """The row v with first entry 1 that meets every column of `v * matrix = rate * v` but the first."""
    return right_eigenvector(as_square(matrix).T, rate).T


def stable_distribution(matrix: Any, rate: Any = None, *, total: Any = 1) -> sp.ImmutableMatrix:
    """The right eigenvector of the dominant eigenvalue, scaled so that its entries add up to `total`.

    Give a `rate`, such as a symbol, to have it stand for that eigenvalue.
    """
    column = _perron_vector(as_square(matrix)) if rate is None else right_eigenvector(matrix, rate)
    return column * as_sympy(total) / sum(column)


def reproductive_values(matrix: Any, rate: Any = None) -> sp.ImmutableMatrix:
    """The dominant left eigenvector, as a row whose mean over the stable distribution is 1."""
    row = _perron_vector(as_square(matrix).T).T if rate is None else left_eigenvector(matrix, rate)
    return row / row.dot(stable_distribution(matrix, rate))


def dominant_component(matrix: Any, start: Any) -> sp.ImmutableMatrix:
    """The part of `start` along the stable distribution.

    It is the limit of x(t) / λ^t whenever every other eigenvalue is smaller than λ in modulus.
    """
    values = reproductive_values(matrix)
    return stable_distribution(matrix, total=values.dot(as_column(start, values.cols)))


def doubling_time(growth_factor: Any) -> sp.Expr:
    """The time t at which growth_factor^t is 2."""
    return sp.log(2) / sp.log(as_sympy(growth_factor))


def _perron_vector(matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """At a simple Perron root, adj(λI - A) is a positive multiple of (right vector)(left vector)."""
    root = dominant_eigenvalue(matrix)
    if _is_repeated(root, matrix.charpoly().all_coeffs()):
        raise UsageError(f"the dominant eigenvalue {root} is repeated, so it singles out no distribution")
    # The first column is the shortest formula, but only an irreducible matrix guarantees that it isn't 0.
    irreducible = len(matrix.strongly_connected_components()) == 1
    weights = sp.eye(matrix.rows)[:, 0] if irreducible else sp.ones(matrix.rows, 1)
    return _adjugate_times(matrix, root, weights)


def _adjugate_times(matrix: sp.ImmutableMatrix, rate: sp.Expr, vector: sp.Matrix) -> sp.ImmutableMatrix:
    """adj(rate I - A) vector, by Horner's rule. Unlike elimination, this tests no pivot for zero."""
    columns = [vector]
    for coefficient in matrix.charpoly().all_coeffs()[1:-1]:
        columns.append((matrix * columns[-1] + coefficient * vector).expand())
    return sp.ImmutableMatrix([_polynomial([c[i] for c in columns], rate) for i in range(matrix.rows)])


def _is_repeated(root: sp.Expr, coefficients: list[sp.Expr]) -> bool:
    polynomial = sp.Poly(coefficients, sp.Dummy())
    if not all(coefficient.is_Rational for coefficient in coefficients):
        return bool(sp.expand(polynomial.diff().as_expr().subs(polynomial.gen, root)) == 0)
    return bool(polynomial.real_roots(multiple=False)[-1][1] > 1)


def _polynomial(coefficients: list[sp.Expr], at: sp.Expr) -> sp.Expr:
    """The coefficients run from the highest power down."""
    return sp.Add(*(c * at**power for power, c in enumerate(reversed(coefficients))))
