"""Matrix nodes. A matrix symbol is a random matrix."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from stepcheck.engine.evaluation.compiler import Evaluator, build, evaluator
from stepcheck.engine.evaluation.matrix_values import Matrix, as_matrix, scalar
from stepcheck.engine.evaluation.point import Point
from stepcheck.engine.evaluation.values import ONE, ZERO, NoValue, Unsure, Value, whole

_LARGEST = 40


@build.register(sp.ImmutableDenseMatrix)
@build.register(sp.ImmutableSparseMatrix)
def _explicit(expr: Any) -> Evaluator:
    rows = [[evaluator(entry) for entry in row] for row in expr.tolist()]
    return lambda point: Matrix([scalar(entry(point)) for entry in row] for row in rows)


def _filled(expr: Any, entry: Callable[[Point, int, int], Value]) -> Evaluator:
    sizes = [evaluator(sp.sympify(size)) for size in expr.shape]

    def fill(point: Point) -> Matrix:
        rows, columns = (whole(size(point)) for size in sizes)
        if min(rows, columns) < 1:
            raise NoValue
        if max(rows, columns) > _LARGEST:
            raise Unsure
        return Matrix.of(rows, columns, lambda i, j: entry(point, i, j))

    return fill


@build.register(sp.MatrixSymbol)
def _symbol(expr: Any) -> Evaluator:
    name = str(expr.name)
    drawn = _filled(expr, lambda point, i, j: point.read(name, (i, j)))
    return lambda point: point.scope[name] if name in point.definitions else drawn(point)


@build.register(sp.Identity)
def _identity(expr: Any) -> Evaluator:
    return _filled(expr, lambda point, i, j: ONE if i == j else ZERO)


@build.register(sp.ZeroMatrix)
@build.register(sp.OneMatrix)
def _uniform(expr: Any) -> Evaluator:
    return _filled(expr, lambda point, i, j: ZERO if isinstance(expr, sp.ZeroMatrix) else ONE)


@build.register(sp.HadamardProduct)
def _entrywise(expr: Any) -> Evaluator:
    factors = [evaluator(factor) for factor in expr.args]

    def product(point: Point) -> Value:
        matrices = [as_matrix(factor(point)) for factor in factors]
        return Matrix.of(
            *matrices[0].shape, lambda i, j: math.prod((each.rows[i][j] for each in matrices), start=ONE)
        )

    return product


_UNARY: dict[type, Callable[[Matrix], Value]] = {
    sp.Transpose: Matrix.transpose,
    sp.transpose: Matrix.transpose,
    sp.Inverse: lambda matrix: matrix**-1,
    sp.Determinant: Matrix.det,
    sp.Trace: Matrix.trace,
}


def _unary(expr: Any) -> Evaluator:
    operation, argument = _UNARY[type(expr)], evaluator(expr.args[0])
    return lambda point: operation(as_matrix(argument(point)))


for _kind in _UNARY:
    build.register(_kind, _unary)


@build.register(MatrixElement)
def _element(expr: Any) -> Evaluator:
    parent, row, column = map(evaluator, expr.args)

    def element(point: Point) -> Value:
        matrix, i, j = as_matrix(parent(point)), whole(row(point)), whole(column(point))
        if not (0 <= i < matrix.shape[0] and 0 <= j < matrix.shape[1]):
            raise NoValue
        return matrix.rows[i][j]

    return element
