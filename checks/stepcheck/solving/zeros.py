"""Every point at which a function of one real variable can be zero.

The list may hold too many, since each is then put back into the condition as it was written. So both
sides may be squared and logarithms merged. It never holds too few: where that cannot be promised,
`zeros` raises Unsure. A function that is zero throughout gives none.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from stepcheck.engine.evaluation.values import Unsure
from stepcheck.solving import polynomials
from stepcheck.symbolic import probes

_CIRCULAR = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc)
_HYPERBOLIC = (sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch)
_INVERSES = {
    sp.exp: sp.log,
    sp.log: sp.exp,
    sp.asin: sp.sin,
    sp.acos: sp.cos,
    sp.atan: sp.tan,
    sp.asinh: sp.sinh,
    sp.acosh: sp.cosh,
    sp.atanh: sp.tanh,
}
_MAX_MULTIPLE = 24


class Zero(NamedTuple):
    """One point, or with a period all those that are a multiple of it away."""

    at: sp.Expr
    period: sp.Expr = sp.S.Zero


@lru_cache(maxsize=4096)
def zeros(function: sp.Expr, x: sp.Symbol) -> tuple[Zero, ...]:
    """`function` is an evaluated expression in `x` alone."""
    found = dict.fromkeys(_zeros(function, x))
    return tuple(zero for zero in found if probes.is_real(zero.at))


def _zeros(f: sp.Expr, x: sp.Symbol) -> Iterable[Zero]:
    if not f.has(x) or isinstance(f, sp.exp):
        return ()
    if f.is_Mul:
        return _union(f.args, x)
    if f.is_Pow or isinstance(f, sp.Abs | sp.sign):
        return zeros(f.args[0], x)
    constant, rest = f.as_independent(x, as_Add=True)
    scale, core = rest.as_independent(x, as_Add=False)
    if not (core.is_Add or core.is_Mul or isinstance(core, _HYPERBOLIC)):
        return _preimages(core, -constant / scale, x)
    for method in _METHODS:
        if (found := method(f, x)) is not None:
            return found
    raise Unsure


def _union(functions: Iterable[sp.Expr], x: sp.Symbol) -> list[Zero]:
    return [zero for function in functions for zero in zeros(function, x)]


def _preimages(core: sp.Expr, level: sp.Expr, x: sp.Symbol) -> list[Zero]:
    """Where a single power or function takes a given value."""
    if core == x:
        return [Zero(level)]
    if isinstance(core, _CIRCULAR):
        return _angles(core, level, x)
    inner = core.args[0]
    if isinstance(core, sp.Abs):
        targets = [level, -level]
    elif isinstance(core, sp.sign):
        targets = [sp.S.Zero]
    elif core.is_Pow and not core.exp.has(x):
        targets = [side * abs(level) ** (1 / core.exp) for side in (1, -1)]
    elif core.is_Pow and core.base.is_positive and not core.base.has(x):
        inner, targets = core.exp, [sp.log(level, core.base)]
    elif core.func in _INVERSES and len(core.args) == 1:
        targets = [_INVERSES[core.func](level)]
    else:
        raise Unsure
    return _union((inner - target for target in targets if probes.is_real(target)), x)


def _angles(core: sp.Expr, level: sp.Expr, x: sp.Symbol) -> list[Zero]:
    rate, phase = _linear(core.args[0], x)
    if isinstance(core, sp.sec | sp.csc):
        if probes.is_zero(level):
            return []
        level = 1 / level
    if isinstance(core, sp.sin | sp.csc):
        angles = [sp.asin(level), sp.pi - sp.asin(level)]
    elif isinstance(core, sp.cos | sp.sec):
        angles = [sp.acos(level), -sp.acos(level)]
    else:
        first = sp.atan(level) if isinstance(core, sp.tan) else sp.pi / 2 - sp.atan(level)
        angles = [first, first + sp.pi]
    return [Zero((angle - phase) / rate, 2 * sp.pi / abs(rate)) for angle in angles]


def _linear(expr: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    rate = expr.diff(x)
    if rate.has(x) or probes.is_zero(rate):
        raise Unsure
    return rate, expr.subs(x, 0)


def _parts(f: sp.Expr, x: sp.Symbol, wanted: Callable[[sp.Basic], bool]) -> list[sp.Expr]:
    """The subexpressions of one kind that depend on x, outermost first."""
    return list(dict.fromkeys(part for part in sp.preorder_traversal(f) if wanted(part) and part.has(x)))


def _by_cases(f: sp.Expr, x: sp.Symbol) -> list[Zero] | None:
    for part in _parts(f, x, lambda part: isinstance(part, sp.Abs | sp.sign)):
        inner = part.args[0]
        size = inner if isinstance(part, sp.Abs) else sp.S.One
        return _union((inner, f.xreplace({part: size}), f.xreplace({part: -size})), x)
    return None


def _polynomial(f: sp.Expr, x: sp.Symbol) -> list[Zero] | None:
    if not f.is_rational_function(x):
        return None
    roots = polynomials.real_roots(f.as_numer_denom()[0], x)
    return None if roots is None else [Zero(root) for root in roots]


def _by_factors(f: sp.Expr, x: sp.Symbol) -> list[Zero] | None:
    if _parts(f, x, lambda part: isinstance(part, _HYPERBOLIC)):
        return list(zeros(f.rewrite(list(_HYPERBOLIC), sp.exp), x))
    factors = [factor for factor in polynomials.factors(f) if factor.has(x)]
    return None if len(factors) == 1 and factors[0].is_Add else _union(factors, x)


def _without_radical(f: sp.Expr, x: sp.Symbol) -> list[Zero] | None:
    """Multiplying by the conjugates keeps every zero, unless it leaves nothing."""
    radicals = [part for part in sp.preorder_traversal(f) if polynomials.is_radical(part)]
    if not radicals or not f.is_algebraic_expr(x):
        return None
    base = radicals[0].base
    if base.has(x) and isinstance(root := sp.sqrt(sp.factor(base)), sp.Abs) and f.has(sp.sqrt(base)):
        return list(zeros(f.xreplace({sp.sqrt(base): root}), x))
    return list(zeros(polynomials.rationalised(f, base), x))


def _logarithms(f: sp.Expr, x: sp.Symbol) -> list[Zero] | None:
    constant, rest = sp.expand_mul(f).as_independent(x, as_Add=True)
    terms = [term.as_independent(x, as_Add=False) for term in sp.Add.make_args(rest)]
    if not all(isinstance(core, sp.log) for _, core in terms):
        return None
    unit, multiples = _common_unit([weight for weight, _ in terms])
    product = sp.Mul(*(core.args[0] ** n for (_, core), n in zip(terms, multiples, strict=True)))
    return list(zeros(product - sp.exp(sp.expand(-constant / unit)), x))


def _is_exponential(part: sp.Basic) -> bool:
    return isinstance(part, sp.exp) or bool(part.is_Pow and part.base.is_number and part.base.is_positive)


def _two_exponentials(f: sp.Expr, x: sp.Symbol) -> list[Zero] | None:
    if not f.is_Add or len(f.args) != 2:
        return None
    scales, logarithms = [], []
    for term in f.args:
        scale, core = term.as_independent(x, as_Add=False)
        powers = sp.Mul.make_args(core) if core != 1 else ()
        if not all(map(_is_exponential, powers)):
            return None
        scales.append(scale)
        logarithms.append(sp.Add(*(power.exp * sp.log(power.base) for power in powers)))
    return list(zeros(sp.expand(logarithms[0] - logarithms[1]) - sp.log(abs(scales[1] / scales[0])), x))


def _exponentials(f: sp.Expr, x: sp.Symbol) -> list[Zero] | None:
    """A polynomial in disguise, such as 4^x - 3*2^x + 2."""
    powers, t = _parts(f, x, _is_exponential), sp.Dummy(real=True)
    if not powers or f.xreplace({power: sp.Dummy() for power in powers}).has(x):
        return None
    lines = [_linear(power.exp, x) for power in powers]
    unit, multiples = _common_unit(
        [rate * sp.log(p.base) for p, (rate, _) in zip(powers, lines, strict=True)]
    )
    changes = {p: p.base**start * t**n for p, (_, start), n in zip(powers, lines, multiples, strict=True)}
    return [
        Zero(sp.expand_log(sp.log(zero.at), factor=True) / unit) for zero in _finite(f.xreplace(changes), t)
    ]


def _in_one_function(f: sp.Expr, x: sp.Symbol) -> list[Zero] | None:
    """A polynomial in one function of x, such as 2*sin(x)^2 - sin(x) - 1."""
    t = sp.Dummy(real=True)
    for part in _parts(f, x, lambda part: part.is_Function):
        if not (outer := f.xreplace({part: t})).has(x):
            return [each for zero in _finite(outer, t) for each in _preimages(part, zero.at, x)]
    return None


def _half_angle(f: sp.Expr, x: sp.Symbol) -> list[Zero] | None:
    """The tangent of half the angle makes a rational function of sines and cosines."""
    waves = _parts(f, x, lambda part: isinstance(part, _CIRCULAR))
    if not waves or f.xreplace({wave: sp.Dummy() for wave in waves}).has(x):
        return None
    lines = [_linear(wave.args[0], x) for wave in waves]
    unit, multiples = _common_unit([rate for rate, _ in lines])
    t, changes = sp.Dummy(real=True), {}
    for wave, (_, phase), n in zip(waves, lines, multiples, strict=True):
        c, s = (
            part / (1 + t**2) ** abs(n) for part in sp.expand((1 + sp.I * t) ** abs(2 * n)).as_real_imag()
        )
        s *= sp.sign(n)
        cos, sin = c * sp.cos(phase) - s * sp.sin(phase), s * sp.cos(phase) + c * sp.sin(phase)
        forms = (sin, cos, sin / cos, cos / sin, 1 / cos, 1 / sin)
        changes[wave] = forms[_CIRCULAR.index(wave.func)]
    angles = [sp.pi, *(2 * sp.atan(zero.at) for zero in _finite(f.xreplace(changes), t))]
    return [Zero(angle / unit, 2 * sp.pi / abs(unit)) for angle in angles]


def _finite(f: sp.Expr, t: sp.Symbol) -> Iterator[Zero]:
    for zero in zeros(f, t):
        if zero.period != 0:
            raise Unsure
        yield zero


def _common_unit(numbers: list[sp.Expr]) -> tuple[sp.Expr, list[int]]:
    """A number of which each is a small whole multiple, and those multiples."""
    ratios = [ratio_of(number, numbers[0]) for number in numbers]
    share = sp.ilcm(1, *(ratio.q for ratio in ratios))
    multiples = [int(ratio * share) for ratio in ratios]
    if max(map(abs, multiples)) > _MAX_MULTIPLE:
        raise Unsure
    return numbers[0] / share, multiples


def ratio_of(number: sp.Expr, unit: sp.Expr) -> sp.Rational:
    """The ratio of two numbers, if it is a plain fraction. Raises Unsure."""
    ratio = probes.rational(number / unit).limit_denominator(1000)
    if not probes.is_zero(number - ratio * unit):
        raise Unsure
    return ratio


_METHODS: tuple[Callable[[sp.Expr, sp.Symbol], list[Zero] | None], ...] = (
    _polynomial,
    _by_cases,
    _two_exponentials,
    _logarithms,
    _by_factors,
    _without_radical,
    _exponentials,
    _in_one_function,
    _half_angle,
)
