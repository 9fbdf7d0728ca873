"""What the screen needs to know of an expression before it evaluates it.

Each part is surveyed once, so an edit costs only the parts that it changes.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.engine.evaluation import name_of
from stepcheck.nodes import Moment


class Survey(NamedTuple):
    names: frozenset[str]
    """Every symbol in it, bound or free."""
    whole: frozenset[str]
    """Those that count something."""
    antiderivatives: frozenset[sp.Symbol]
    """The variables of its indefinite integrals."""
    abstract: bool
    """It holds something unspecified: `f(x)`, `x_i`, `E[X]`."""
    effort: int
    """How deep integrals, limits and endless sums are nested. Each level multiplies the cost of a value."""


OUT_OF_REACH = 99
"""The effort of what the screen cannot evaluate at any cost."""
_NONE: frozenset[Any] = frozenset()


@lru_cache(maxsize=1 << 15)
def survey(expr: Any) -> Survey:
    if isinstance(expr, sp.Symbol):
        own = frozenset({name_of(expr)})
        return Survey(own, own if expr.is_integer else _NONE, _NONE, False, 0)
    if not expr.args:
        return Survey(_NONE, _NONE, _NONE, False, 0)
    names, whole, variables, abstracts, efforts = zip(*map(survey, expr.args), strict=True)
    if isinstance(expr, sp.Integral) and any(len(limit) == 1 for limit in expr.limits):
        variables += ({expr.limits[-1][0]},)
    if isinstance(expr, sp.MatrixSymbol):
        names += ({expr.name},)
    abstract = any(abstracts) or isinstance(expr, AppliedUndef | sp.Indexed | Moment)
    return Survey(
        _NONE.union(*names),
        _NONE.union(*whole, *(survey(count).names for count in _counts(expr))),
        _NONE.union(*variables),
        abstract,
        max(efforts) + _effort(expr, abstract),
    )


def _counts(expr: Any) -> Iterable[sp.Basic]:
    if isinstance(expr, sp.Sum | sp.Product):
        return [end for limit in expr.limits for end in limit[1:]]
    if isinstance(expr, sp.Indexed | sp.MatrixSymbol):
        return list(expr.args[1:])
    if isinstance(expr, sp.Pow) and not expr.exp.is_Number and expr.base.could_extract_minus_sign():
        return [expr.exp]
    return expr.args if isinstance(expr, sp.factorial | sp.binomial) else ()


def _effort(expr: Any, abstract: bool) -> int:
    if isinstance(expr, sp.Integral):
        return sum(len(limit) == 3 for limit in expr.limits)
    if isinstance(expr, sp.Sum | sp.Product):
        return sum(sp.oo in limit for limit in expr.limits)
    if isinstance(expr, sp.Derivative) and not abstract and expr.derivative_count.is_Integer:
        return int(expr.derivative_count) // 3  # Its formula grows as fast.
    if isinstance(expr, sp.Limit):
        return OUT_OF_REACH if abstract and _is_unknown_at_infinity(expr) else 1
    return 0


def _is_unknown_at_infinity(limit: Any) -> bool:
    """A model of an unknown sequence or function says nothing of its limit at infinity."""
    body, variable, point = limit.args[:3]
    return bool(point.is_infinite) and any(
        part.has(variable) for part in body.atoms(AppliedUndef, sp.Indexed, Moment)
    )
