"""Where an expression may change its behaviour as one variable moves: kinks, poles, ends of domains."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx, fmpq, fmpq_poly

from stepcheck.engine.evaluation.values import (
    ONE,
    Failure,
    Infinity,
    NoValue,
    Unsure,
    Value,
    ball,
    log2,
    midpoint,
    real,
    sign,
    widened,
)
from stepcheck.nodes import NormalCdf, NormalPdf

_MAX_DEGREE = 48
_BINDERS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Subs)


@lru_cache(maxsize=2000)
def critical(expr: sp.Basic, *, peaks: bool = True) -> tuple[sp.Expr, ...]:
    """Expressions whose zeros are the breakpoints and, with `peaks`, the likely centres of narrow bumps."""
    found = (factor for each in _critical(expr, peaks) for factor in _factors(each))
    return tuple(dict.fromkeys(each for each in found if each.free_symbols and not each.is_Matrix))


def irrational_parts(expr: sp.Basic) -> Iterator[sp.Basic]:
    """The largest parts of which the expression is a rational function, but for its atoms."""
    if expr.is_Add or expr.is_Mul or isinstance(expr, sp.Tuple) or (expr.is_Pow and expr.exp.is_Integer):
        for arg in expr.args:
            yield from irrational_parts(arg)
    elif expr.args:
        yield expr


def _difference(a: sp.Basic, b: sp.Basic | int) -> sp.Expr:
    return sp.Add(a, sp.Mul(-1, b, evaluate=False), evaluate=False)


def _critical(expr: sp.Basic, peaks: bool) -> Iterator[sp.Expr]:
    walk = sp.preorder_traversal(expr)
    for node in walk:
        if isinstance(node, _BINDERS):
            walk.skip()
        elif isinstance(node, sp.Rel) and not (node.lhs.is_Matrix or node.rhs.is_Matrix):
            yield _difference(node.lhs, node.rhs)
        elif isinstance(node, sp.Pow) and not (node.exp.is_Integer and node.exp >= 0):
            yield node.base
        elif isinstance(node, sp.Abs | sp.sign | sp.Heaviside | sp.log | sp.acot):
            yield node.args[0]
        elif isinstance(node, sp.floor | sp.ceiling):
            yield from (node.args[0], _difference(node.args[0], 1), _difference(node.args[0], -1))
        elif isinstance(node, sp.Max | sp.Min | sp.KroneckerDelta):
            yield from (_difference(a, b) for a, b in pairwise(node.args))
        elif isinstance(node, sp.asin | sp.acos | sp.atanh | sp.acosh):
            yield from (_difference(node.args[0], end) for end in (1, -1))
        elif isinstance(node, sp.tan | sp.sec):
            yield sp.cos(node.args[0], evaluate=False)
        elif isinstance(node, sp.cot | sp.csc):
            yield sp.sin(node.args[0], evaluate=False)
        elif peaks and isinstance(node, NormalPdf | NormalCdf | sp.erf | sp.erfc | sp.tanh | sp.sech):
            yield node.args[0]
        if peaks and (
            isinstance(node, sp.exp) or (node.is_Pow and (node.base is sp.E or node.exp.is_negative))
        ):
            yield from (each.base for each in node.atoms(sp.Pow) if each.exp.is_even)


def _factors(expr: sp.Expr) -> Iterator[sp.Expr]:
    if expr.is_Mul:
        for factor in expr.args:
            yield from _factors(factor)
    elif expr.is_Pow or isinstance(expr, sp.Abs):
        yield from _factors(expr.args[0])
    elif not isinstance(expr, sp.exp):
        yield expr


class _Ratio:
    """A rational function of one variable. Evaluating at it finds an expression's polynomials."""

    def __init__(self, top: fmpq_poly, bottom: fmpq_poly, rounded: bool = False) -> None:
        if max(top.degree(), bottom.degree()) > _MAX_DEGREE:
            raise Unsure
        self.top, self.bottom, self.rounded = top, bottom, rounded

    @staticmethod
    def of(value: Value) -> _Ratio:
        if isinstance(value, _Ratio):
            return value
        if type(value) not in (fmpq, arb):
            raise Unsure
        return _Ratio(fmpq_poly([midpoint(value)]), fmpq_poly([1]), type(value) is arb)

    def __add__(self, other: Value) -> _Ratio:
        o = _Ratio.of(other)
        return _Ratio(
            self.top * o.bottom + o.top * self.bottom, self.bottom * o.bottom, self.rounded | o.rounded
        )

    def __mul__(self, other: Value) -> _Ratio:
        o = _Ratio.of(other)
        return _Ratio(self.top * o.top, self.bottom * o.bottom, self.rounded | o.rounded)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, n: int) -> _Ratio:
        if abs(n) > _MAX_DEGREE:
            raise Unsure
        top, bottom = (self.top, self.bottom) if n >= 0 else (self.bottom, self.top)
        return _Ratio(top ** abs(n), bottom ** abs(n), self.rounded)

    def roots(self) -> list[Value]:
        found = []
        for factor, _ in self.top.factor()[1]:
            if factor.degree() == 1:
                found.append(-factor[0] / factor[1])
            else:
                found += [root.real for root, _ in factor.complex_roots() if root.imag.is_zero()]
        return [_blurred(root) if self.rounded and root != 0 else root for root in found]


def _blurred(root: Value) -> Value:
    return widened(ball(root), ball(root) * arb(2) ** (-ctx.prec * 7 // 8))


def zeros(
    function: Callable[[Value], Value],
    grid: Callable[[], Iterable[Value]],
    most: int = 24,
    *,
    dips: bool = False,
) -> list[Value]:
    """All real zeros of a rational function; of any other, those that a sign change on `grid` shows.

    With `dips`, also the places where it turns back close to zero, and the zeros on either side of them.
    """
    try:
        return _Ratio.of(function(_Ratio(fmpq_poly([0, 1]), fmpq_poly([1])))).roots()
    except (Failure, TypeError, AttributeError):
        pass
    samples = []
    for x in grid():
        with suppress(Failure, TypeError):
            value = function(x)
            samples.append(_Sample(x, value, sign(value)))
    found = [each.x for each in samples if each.sign == 0]
    brackets = [(a.x, b.x) for a, b in pairwise(samples) if a.sign * b.sign < 0]
    threes = zip(samples, samples[1:], samples[2:], strict=False)
    troughs = [three for three in threes if dips and _is_trough(*three)]
    turns = []
    for left, middle, right in sorted(troughs, key=lambda three: log2(three[1].x))[:most]:
        with suppress(Failure):
            bottom = _turning_point(function, left.x, middle.x, right.x)
            if ball(real(function(bottom.mid()))) * middle.sign < 0:
                brackets += [(left.x, bottom.mid()), (bottom.mid(), right.x)]
            turns.append(bottom)
    for a, b in sorted(brackets, key=lambda ends: log2(ends[0]))[:most]:
        with suppress(Failure):
            found.append(_refined(function, a, b))
    return found[:most] + turns


class _Sample(NamedTuple):
    x: Value
    value: Value
    sign: int


def _is_trough(a: _Sample, b: _Sample, c: _Sample) -> bool:
    """Whether three values of one sign may hide a zero: the middle one is least, and by a wide margin."""
    if not a.sign == b.sign == c.sign != 0 or any(isinstance(each.value, Infinity) for each in (a, b, c)):
        return False
    left, middle, right = (log2(each.value) for each in (a, b, c))
    return middle <= min(left, right) and middle < max(left, right) - 1


def _turning_point(function: Callable[[Value], Value], a: Value, x: Value, b: Value) -> Value:
    """Where the function's size is least between a and b, by Newton's method on differences."""
    a, x, b = (ball(each).mid() for each in (a, x, b))
    h = (b - a).mid() * arb(2) ** (-ctx.prec // 4)
    for _ in range(40):
        below, here, above = (ball(real(function(x + k * h))) for k in (-1, 0, 1))
        step = (h * (below - above) / (2 * (below + above - 2 * here))).mid()
        if not step.is_finite():
            break
        if log2(step) < log2(h) - ctx.prec // 8:
            return widened((x + step).mid(), h * arb(2) ** (-ctx.prec // 8))
        a, b = (x, b) if abs(above) < abs(below) else (a, x)
        x = (x + step if a < x + step < b or log2(step) < log2(b - a) - 8 else (a + b) / 2).mid()
    return x


def _refined(function: Callable[[Value], Value], a: Value, b: Value) -> Value:
    """A zero between a and b by the Illinois method, after some bisection to tame steep functions."""
    a, b = ball(a).mid(), ball(b).mid()
    fa, fb = (ball(real(function(x))).mid() for x in (a, b))
    goal = max(log2(a), log2(b)) - ctx.prec * 15 // 16
    for turn in range(120):
        c = ((a + b) / 2 if turn < 8 else (a * fb - b * fa) / (fb - fa)).mid()
        value = ball(real(function(c)))
        if value.is_zero():
            return midpoint(c)
        if value.contains(0) or log2(c - b) < goal:
            return widened(c, arb(2) ** int(goal + ctx.prec // 16))
        if value * fb < 0:
            a, fa = b, fb
        else:
            fa = fa / 2 if turn >= 8 else fa
        b, fb = c, value.mid()
    raise NoValue


def line_grid() -> list[Value]:
    """Points spread over the whole real line, closest around the origin."""
    sizes = [fmpq(k, 4) for k in range(1, 29)] + [
        fmpq(10) ** k for k in (-6, -3, -1, 1, 2, 3, 4, 6, 9, 15, 30)
    ]
    return sorted([ONE - 1, *sizes, *(-size for size in sizes)])
