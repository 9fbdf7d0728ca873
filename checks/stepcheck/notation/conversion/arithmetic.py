"""Sums, products and powers of scalars and matrices, built as they were written and never worked out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import mpmath
import sympy as sp

from stepcheck.errors import NotationError

MAX_MAGNITUDE = 10**6
"""Digits before the point, or zeros after it, in the value of a power or a factorial of numbers."""
_MAX_WORKED_OUT = 1_000
_MAX_BITS = 50_000
_GROWING = (sp.factorial, sp.factorial2, sp.binomial, sp.gamma, sp.beta, sp.zeta)


class Meaningless(Exception):
    """The node at hand is well formed, but has no computable meaning."""


class ShapeError(NotationError):
    """Matrices do not fit. Until a span is known, it is empty."""

    def __init__(self, cause: str, start: int = 0, end: int = 0) -> None:
        super().__init__(cause, start, end)


def add(terms: Sequence[sp.Expr]) -> sp.Expr:
    if len(terms) == 1:
        return terms[0]
    shapes = {term.shape for term in terms if term.is_Matrix}
    if not shapes:
        return sp.Add(*terms, evaluate=False)
    if len(shapes) > 1 or not all(term.is_Matrix for term in terms):
        raise ShapeError("these terms differ in shape")
    return sp.MatAdd(*terms)


def negate(value: sp.Expr) -> sp.Expr:
    if value.is_Rational or value is sp.oo:
        return -value
    if value.is_Mul and not value.is_Matrix and value.args[0].is_Rational:
        return multiply([-value.args[0], *value.args[1:]])
    return multiply([sp.S.NegativeOne, value])


def multiply(factors: Sequence[sp.Expr]) -> sp.Expr:
    if len(factors) == 1:
        return factors[0]
    if any(factor.is_Matrix for factor in factors):
        return _matrix_product(factors)
    flat = [part for factor in factors for part in (factor.args if factor.is_Mul else (factor,))]
    kept = [part for part in flat if part is not sp.S.One] or [sp.S.One]
    return sp.Mul(*kept, evaluate=False)


def _matrix_product(factors: Sequence[sp.Expr]) -> sp.Expr:
    """A row times a column is a number, wherever in the product it stands."""
    scalars: list[sp.Expr] = []
    run: list[sp.Expr] = []
    for factor in factors:
        if not factor.is_Matrix:
            scalars.append(factor)
            continue
        if run and run[-1].cols != factor.rows:
            raise ShapeError("these matrices cannot be multiplied")
        run.append(factor)
        if len(run) > 1 and run[0].rows == 1 == factor.cols:
            scalars.append(sp.Trace(sp.MatMul(*run)))
            run = []
    return sp.MatMul(*scalars, *run) if run else multiply(scalars)


def divide(above: sp.Expr, below: sp.Expr) -> sp.Expr:
    if below.is_Matrix:
        raise ShapeError("this divides by a matrix")
    top, bottom = ([*sp.Mul.make_args(part)] if not part.is_Matrix else [part] for part in (above, below))
    numerator = top[0] if top[0].is_Integer else sp.S.One
    if bottom[0].is_Integer and bottom[0] > 1 and sp.igcd(numerator, bottom[0]) == 1:
        top = [sp.Rational(numerator, bottom.pop(0)), *(top[1:] if top[0].is_Integer else top)]
    return multiply([*top, *map(_reciprocal, bottom)])


def _reciprocal(value: sp.Expr) -> sp.Expr:
    """`1/x^2` prints best as one power. `1/x^{-1}` must keep its pole."""
    if value.is_Pow and value.exp.is_Rational and value.exp > 0 and not value.base.is_number:
        return sp.Pow(value.base, -value.exp, evaluate=False)
    return sp.Pow(value, -1, evaluate=False)


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if exponent.is_Matrix:
        raise Meaningless("a matrix is the exponent here")
    if base.is_Matrix:
        return sp.MatPow(square(base), exponent)
    size, times = _rough(base), _rough(exponent)
    if size and times and abs(times * mpmath.log10(abs(size))) > MAX_MAGNITUDE:
        raise Meaningless(f"this number has more than {MAX_MAGNITUDE:,} digits")
    return sp.exp(exponent, evaluate=False) if base is sp.E else sp.Pow(base, exponent, evaluate=False)


def square(matrix: sp.Expr) -> sp.Expr:
    if matrix.rows != matrix.cols:
        raise ShapeError("this matrix is not square")
    return matrix


def call(function: Any, *arguments: sp.Expr) -> sp.Expr:
    if any(argument.is_Matrix for argument in arguments):
        raise Meaningless("this function is not defined for a matrix")
    size = min(abs(_rough(argument) or 0) for argument in arguments) if function in _GROWING else 0
    if size > 1 and size * mpmath.log10(size) > MAX_MAGNITUDE:
        raise Meaningless(f"this number has more than {MAX_MAGNITUDE:,} digits")
    return function(*arguments, evaluate=False)


def _rough(value: sp.Expr) -> Any:
    """The value of plain arithmetic on numbers, to a few digits; None for anything else."""
    if value.is_Rational:
        return mpmath.mpf(value.p) / value.q
    if value.is_NumberSymbol:
        return mpmath.mpf(float(value))
    operation = _ROUGH.get(type(value))
    parts = []
    for argument in value.args if operation else ():
        parts.append(_rough(argument))
        if parts[-1] is None:
            return None
    try:
        return operation(*parts) if operation else None
    except (ZeroDivisionError, ValueError, OverflowError):
        return None


_ROUGH: dict[Any, Any] = {
    sp.Add: lambda *terms: mpmath.fsum(terms),
    sp.Mul: lambda *factors: mpmath.fprod(factors),
    sp.Pow: mpmath.power,
    sp.exp: mpmath.exp,
    sp.factorial: mpmath.factorial,
}


def evaluated(expr: sp.Basic) -> sp.Basic:
    """Let SymPy simplify from the leaves up. Whatever holds a huge power or factorial stays as it is."""
    return _evaluated(expr)[0]


def _evaluated(expr: sp.Basic) -> tuple[sp.Basic, bool]:
    if not expr.args or isinstance(expr, sp.Indexed | sp.MatrixSymbol):
        return expr, False
    parts = [_evaluated(argument) for argument in expr.args]
    args = [part for part, _ in parts]
    if any(held for _, held in parts) or _is_costly(expr, args):
        return expr, True
    try:
        return expr.func(*args), False
    except (TypeError, ValueError, ArithmeticError):  # as for `1/0 < 2`
        return expr, True


def _is_costly(expr: sp.Basic, args: list[sp.Basic]) -> bool:
    if isinstance(expr, _GROWING):
        return any(arg.is_Rational and abs(arg) > _MAX_WORKED_OUT for arg in args)
    if not (expr.is_Pow and args[1].is_Rational):
        return False
    coefficient = args[0].as_coeff_Mul()[0]
    bits = (abs(coefficient.p) * coefficient.q).bit_length() - 1 if coefficient.is_Rational else 0
    is_root = args[1].q > 1
    return bool(abs(args[1].p) * bits > _MAX_BITS or (is_root and bits > _MAX_WORKED_OUT))
