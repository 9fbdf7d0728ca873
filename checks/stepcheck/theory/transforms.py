"""Laplace and Fourier transforms, and residues. Each gives None where it cannot vouch for a result."""

from __future__ import annotations

import sympy as sp
from sympy.integrals.transforms import IntegralTransform

_POINTS = 24


def laplace(signal: sp.Expr, time: sp.Symbol, frequency: sp.Expr) -> sp.Expr | None:
    """The integral of `signal * exp(-frequency * time)` from just before 0, where it converges.

    >>> t, s = sp.symbols("t s", positive=True)
    >>> laplace(t * sp.exp(-2 * t), t, s)
    (s + 2)**(-2)
    """
    found = _laplace(signal, time)
    return None if found is None else found[0](frequency)


def _laplace(signal: sp.Expr, time: sp.Symbol) -> tuple[sp.Lambda, sp.Expr] | None:
    """With the abscissa of convergence."""
    t, s = sp.Dummy("t", real=True), sp.Dummy("s")
    later = _with_steps(signal).xreplace({time: t}).replace(sp.Abs(t), t).replace(sp.sign(t), 1)
    later = later.replace(sp.Heaviside(-t), 0).replace(sp.Heaviside(t), 1)
    value, abscissa, condition = sp.laplace_transform(later, t, s)
    if value.has(IntegralTransform, sp.Integral, sp.nan, sp.zoo) or condition == sp.false:
        return None
    return sp.Lambda(s, value), abscissa


def _with_steps(signal: sp.Expr) -> sp.Expr:
    """SymPy's tables know the unit step by its own name only."""

    def step(*pieces: sp.Tuple) -> sp.Expr:
        (first, on), (last, _) = pieces[0], pieces[-1]
        if len(pieces) == 2 and last == 0 and isinstance(on, sp.Gt | sp.Lt | sp.Ge | sp.Le):
            return first * sp.Heaviside(on.gts - on.lts)
        return sp.Piecewise(*pieces)

    return signal.replace(sp.Piecewise, step)


def _is_bell(signal: sp.Expr, time: sp.Symbol) -> bool:
    """A polynomial times the exponential of a quadratic that falls, whose transform converges everywhere."""
    bells = [
        each
        for each in signal.atoms(sp.exp)
        if each.exp.diff(time, 2).is_negative and each.exp.is_polynomial(time)
    ]
    return len(bells) == 1 and bool((signal / bells[0]).cancel().is_polynomial(time))


def fourier(signal: sp.Expr, time: sp.Symbol, frequency: sp.Expr) -> sp.Expr | None:
    """The integral of `signal * exp(-i * frequency * time)` over the line, for impulses and what decays.

    >>> t, w = sp.symbols("t w", real=True)
    >>> sp.simplify(fourier(sp.exp(-sp.Abs(t)), t, w))
    2/(w**2 + 1)
    """
    terms = sp.Add.make_args(sp.expand_mul(signal))
    impulses = sp.Add(*(each for each in terms if each.has(sp.DiracDelta)))
    total = sp.integrate(impulses * sp.exp(-sp.I * frequency * time), (time, -sp.oo, sp.oo))
    rest = sp.Add(*(each for each in terms if not each.has(sp.DiracDelta)))
    for sign in (1, -1) if rest != 0 else ():
        found = _laplace(rest.xreplace({time: sign * time}), time)
        if found is None or not (found[1].is_extended_negative or found[0].expr == 0 or _is_bell(rest, time)):
            return None
        total += found[0](sign * sp.I * frequency)
    return None if total.has(sp.Integral, sp.nan) else total


def residue(function: sp.Expr, variable: sp.Symbol, point: sp.Expr) -> sp.Expr | None:
    """That of `function` where `variable` is `point`, by a series and confirmed round a small circle.

    >>> z = sp.Symbol("z")
    >>> residue(1 / (z**2 + 1), z, sp.I)
    -I/2
    """
    z = sp.Dummy("z")
    function = function.xreplace({variable: z})
    if point.is_infinite:
        function, point = -function.xreplace({z: 1 / z}) / z**2, sp.S.Zero
    value = sp.residue(function, z, point)
    names = sorted((function.free_symbols | point.free_symbols) - {z}, key=str)
    sample = {name: sp.Rational(sp.prime(at + 4), 5) for at, name in enumerate(names)}
    around, centre = function.xreplace(sample), point.xreplace(sample).evalf(40)
    steps = ((sp.exp(2 * sp.pi * sp.I * k / _POINTS) / 50).evalf(40) for k in range(_POINTS))
    total = sum(complex((step * around.xreplace({z: centre + step})).evalf(30)) for step in steps)
    exact = complex(value.xreplace(sample))
    return value if abs(total / _POINTS - exact) < 1e-6 * (1 + abs(exact)) else None
