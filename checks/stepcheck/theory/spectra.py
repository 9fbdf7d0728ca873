"""All the eigenvalues of a matrix, and functions of a matrix. `matrix_models` has the dominant one."""

from __future__ import annotations

from typing import Any

import sympy as sp

from stepcheck.claims import as_sympy
from stepcheck.errors import UsageError
from stepcheck.theory._arrays import as_square
from stepcheck.theory._counts import as_count
from stepcheck.theory._symbols import as_variable

_X = sp.Symbol("x")


def eigenvalues(matrix: Any) -> list[sp.Expr]:
    """The eigenvalues of a rational matrix, with repeats: the real ones in falling order, then the rest.

    >>> eigenvalues([[0, 2], [0.5, 0]])
    [1, -1]
    """
    roots = _characteristic(matrix).all_roots()
    return [root for root in reversed(roots) if root.is_real] + [root for root in roots if not root.is_real]


def spectral_radius(matrix: Any) -> sp.Expr:
    """The largest modulus of an eigenvalue of a rational matrix, whose entries may have either sign."""
    return sp.Max(*map(sp.Abs, eigenvalues(matrix)))


def multiplicity(matrix: Any, value: Any) -> int:
    """How many times an algebraic `value` is a root of a rational matrix's characteristic polynomial."""
    value = as_sympy(value)
    if not (value.is_number and value.is_algebraic):
        raise UsageError(f"a multiplicity is found for an algebraic number only, not for {value}")
    rest, factor, times = _characteristic(matrix), sp.minimal_polynomial(value, _X, polys=True), 0
    while rest.rem(factor).is_zero:
        rest, times = rest.quo(factor), times + 1
    return times


def jordan_block(size: int, eigenvalue: Any) -> sp.ImmutableMatrix:
    """The matrix of a `size` with `eigenvalue` on its diagonal, and ones just above."""
    return sp.ImmutableMatrix(sp.Matrix.jordan_block(as_count(size, "the size"), as_sympy(eigenvalue)))


def matrix_function(function: Any, variable: Any, matrix: Any) -> sp.ImmutableMatrix:
    """f(A) = p(A), for the polynomial p that meets f at each eigenvalue, to the order of its multiplicity.

    f is `function`, an expression in `variable`. The characteristic polynomial must factor into linear and
    quadratic parts. Symbolic eigenvalues that are written differently are taken to differ.

    >>> matrix_function(sp.sqrt(_X), _X, [[5, 4], [4, 5]]).tolist()
    [[2, 1], [1, 2]]
    """
    function, variable, matrix = as_sympy(function), as_variable(variable), as_square(matrix)
    roots = sp.roots(matrix.charpoly().all_coeffs(), cubics=False, quartics=False, multiple=True)
    if len(roots) < matrix.rows:
        raise UsageError("a function of a matrix needs all its eigenvalues in closed form")
    nodes = sorted(roots, key=sp.default_sort_key)
    total, basis = sp.zeros(matrix.rows), sp.eye(matrix.rows)
    for count, node in enumerate(nodes, start=1):
        total += _divided_difference(function, variable, nodes[:count]) * basis
        basis = (basis * (matrix - node * sp.eye(matrix.rows))).expand()
    if total.has(sp.nan, sp.zoo):
        raise UsageError(f"{function} lacks a value or a derivative that it needs at an eigenvalue")
    return sp.ImmutableMatrix(total)


def _divided_difference(function: sp.Expr, variable: sp.Symbol, nodes: list[sp.Expr]) -> sp.Expr:
    """Newton's coefficient for these nodes, among which equal ones stand together."""
    if nodes[0] == nodes[-1]:
        order = len(nodes) - 1
        return function.diff(variable, order).subs(variable, nodes[0]) / sp.factorial(order)
    later, earlier = (_divided_difference(function, variable, part) for part in (nodes[1:], nodes[:-1]))
    return (later - earlier) / (nodes[-1] - nodes[0])


def _characteristic(matrix: Any) -> sp.Poly:
    matrix = as_square(matrix)
    if not all(entry.is_Rational for entry in matrix):
        raise UsageError("exact eigenvalues need rational entries; otherwise use characteristic_polynomial()")
    return sp.Poly(matrix.charpoly().all_coeffs(), _X)
