"""What the screen needs to know of an expression before it evaluates it.

Each part is surveyed once, so an edit costs only the parts that it changes.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.engine.evaluation.columns import names_in
from stepcheck.nodes import Moment, NormalPdf
from stepcheck.subexpressions import parts_of

OUT_OF_REACH = 99
"""The effort of what the screen cannot evaluate at any cost."""

_NONE: frozenset[Any] = frozenset()
_ROUGH = (
    *(sp.Piecewise, sp.Abs, sp.sign, sp.Heaviside, sp.Max, sp.Min),
    *(sp.floor, sp.ceiling, sp.frac, sp.Mod),
)
NEAR = 3
_FAR = 20
"""A bump shifted beyond the first, or a rate beyond the second, may fall between a rough rule's nodes."""


class Survey(NamedTuple):
    whole: frozenset[str] = _NONE
    """The names that count something."""
    narrowed: frozenset[sp.Symbol] = _NONE
    """The symbols of which SymPy assumes a sign or a parity."""
    antiderivatives: frozenset[sp.Symbol] = _NONE
    """The variables of its indefinite integrals."""
    uneven: frozenset[str] = _NONE
    """The names in which it may have a jump, a kink or a narrow peak."""
    abstract: bool = False
    """It holds something unspecified: `f(x)`, `x_i`, `E[X]`."""
    derivatives: bool = False
    complex: bool = False
    large: bool = False
    """It has a number that is far from 1."""
    effort: int = 0
    """How deep integrals, limits and endless sums are nested. Each level multiplies the cost of a value."""

    def __or__(self, other: Survey) -> Survey:
        if other is _NOTHING or other is self:
            return self
        if self is _NOTHING:
            return other
        joined = Survey(*(a | b for a, b in zip(self[:-1], other[:-1], strict=True)))  # type: ignore[operator]
        return joined._replace(effort=max(self.effort, other.effort))


_NOTHING, _LARGE = Survey(), Survey(large=True)


@lru_cache(maxsize=1 << 15)
def survey(expr: Any) -> Survey:
    if not expr.args:
        return _of_atom(expr)
    found = _NOTHING
    for arg in expr.args:
        found |= survey(arg)
    if expr.is_Add or expr.is_Mul:
        return found
    if counts := [names_in(count) for count in _counts(expr)]:
        found = found._replace(whole=found.whole.union(*counts))
    if (
        isinstance(expr, _ROUGH)
        or (found.large and (expr.is_Pow or expr.is_Function))
        or _is_shifted_bump(expr)
    ):
        found = found._replace(uneven=found.uneven | names_in(expr))
    if expr.is_Pow:
        return found
    if isinstance(expr, sp.Integral) and any(len(limit) == 1 for limit in expr.limits):
        found = found._replace(antiderivatives=found.antiderivatives | {expr.limits[-1][0]})
    if isinstance(expr, AppliedUndef | sp.Indexed | Moment):
        found = found._replace(abstract=True)
    if isinstance(expr, sp.Derivative):
        found = found._replace(derivatives=True)
    effort = _effort(expr, found.abstract)
    return found._replace(effort=found.effort + effort) if effort else found


def _of_atom(expr: Any) -> Survey:
    if isinstance(expr, sp.Symbol):
        signed = expr.is_nonnegative or expr.is_nonpositive or expr.is_even or expr.is_odd
        if signed or expr.is_integer:
            return Survey(names_in(expr) if expr.is_integer else _NONE, frozenset([expr] if signed else []))
    if expr.is_Rational and expr.p and not expr.q <= _FAR * abs(expr.p) <= _FAR**2 * expr.q:
        return _LARGE
    return Survey(complex=True) if expr is sp.I else _NOTHING


def _is_shifted_bump(expr: Any) -> bool:
    """Such as exp(-(x - 10)^2), which lies where the nodes of an endless range are far apart."""
    if isinstance(expr, sp.exp) or (expr.is_Pow and expr.base is sp.E):
        return any(_is_shifted(each.base) for each in parts_of(expr.exp, sp.Pow))
    return isinstance(expr, NormalPdf | sp.sech) and _is_shifted(expr.args[0])


def _is_shifted(expr: sp.Basic) -> bool:
    return any(abs(n.p) > NEAR * n.q for each in parts_of(expr, sp.Add) for n in parts_of(each, sp.Rational))


def _counts(expr: Any) -> Iterable[sp.Basic]:
    if expr.is_Pow:
        return [expr.exp] if not expr.exp.is_Number and expr.base.could_extract_minus_sign() else []
    if isinstance(expr, sp.Sum | sp.Product):
        return [end for limit in expr.limits for end in limit[1:]]
    if isinstance(expr, sp.Indexed | sp.MatrixSymbol | sp.MatPow):
        return list(expr.args[1:])
    return expr.args if isinstance(expr, sp.factorial | sp.binomial | sp.Identity) else ()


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
        part.has(variable) for part in parts_of(body, AppliedUndef, sp.Indexed, Moment)
    )
