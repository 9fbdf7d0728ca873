"""Checks and conversions of what a derivation file passes in."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from stepcheck.claims import INEQUALITIES, Relation, as_sympy
from stepcheck.errors import UsageError
from stepcheck.results import Severity


def as_quantity(value: object) -> sp.Expr:
    expr = as_sympy(value)
    if not isinstance(expr, sp.Expr):
        raise UsageError(f"expected an expression, got {expr}; conditions go to holds() or equivalent()")
    return expr


def as_condition(value: object) -> sp.Basic:
    condition = as_sympy(value)
    if not isinstance(condition, Boolean) or isinstance(condition, sp.Symbol):
        raise UsageError(f"expected a condition such as x > 0 or Eq(a, b), got {condition}")
    return condition


def as_symbol(value: object) -> sp.Symbol:
    if not isinstance(value, sp.Symbol):
        raise UsageError(f"expected a SymPy Symbol as the variable, got {value!r}")
    return value


def as_inequality(sign: object) -> Relation:
    for relation in (*INEQUALITIES, Relation.NE):
        if isinstance(sign, str) and sign == relation.value:
            return relation
    raise UsageError(f'expected "<", "<=", ">", ">=" or "!=" between two sides, got {sign!r}')


def as_severity(word: object) -> Severity | None:
    if word is None or word in list(Severity):
        return None if word is None else Severity(str(word))
    raise UsageError(f"the severity is one of {', '.join(map(repr, map(str, Severity)))}, not {word!r}")


def as_figure(figure: object) -> tuple[sp.Basic, sp.Basic]:
    """A printed figure's value, and the place value of its last digit. A flat list is a column."""
    if isinstance(figure, list | tuple):
        rows = [[as_figure(f) for f in (row if isinstance(row, list | tuple) else [row])] for row in figure]
        values, units = (sp.ImmutableMatrix([[pair[i] for pair in row] for row in rows]) for i in (0, 1))
        return values, units
    if not isinstance(figure, str | int):
        raise UsageError(f'write the figure as a string, such as "{figure}", so that its last digit is kept')
    try:
        number = Decimal(figure)
        exponent = int(number.as_tuple().exponent)
    except (InvalidOperation, ValueError):
        raise UsageError(f'"{figure}" is not a decimal figure such as "2.358" or "1.2e-3"') from None
    return sp.Rational(*number.as_integer_ratio()), sp.Integer(10) ** exponent


def substitute(expr: sp.Basic, solution: Mapping[Any, Any]) -> sp.Basic:
    """Put a solution in for its unknowns, and leave derivatives for the engine to take."""
    values = {unknown: as_quantity(value) for unknown, value in solution.items()}
    rules = {
        _head(unknown): (_arguments(unknown), value)
        for unknown, value in values.items()
        if isinstance(unknown, AppliedUndef | sp.Indexed)
    }

    def apply(node: sp.Basic) -> sp.Basic:
        parameters, value = rules[_head(node)]
        return value.subs(dict(zip(parameters, _arguments(node), strict=True)), simultaneous=True)

    plain = {unknown: value for unknown, value in values.items() if _head(unknown) not in rules}
    return expr.subs(plain, simultaneous=True).replace(lambda node: _head(node) in rules, apply)


def _head(node: sp.Basic) -> object:
    return node.base if isinstance(node, sp.Indexed) else node.func


def _arguments(node: sp.Basic) -> tuple[sp.Basic, ...]:
    return tuple(node.indices if isinstance(node, sp.Indexed) else node.args)
