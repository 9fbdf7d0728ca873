"""The textbook's ways with integrands made of sines and cosines. The caller checks what they give."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp
from sympy.simplify.fu import TR8

Integrator = Callable[[sp.Expr, sp.Symbol], sp.Expr | None]

_POWERS = {sp.sin: (1, 0), sp.cos: (0, 1), sp.tan: (1, -1), sp.cot: (-1, 1), sp.sec: (0, -1), sp.csc: (-1, 0)}
"""Each function as powers of the sine and the cosine."""
_HIGHEST = 24


def of_one_angle(term: sp.Expr, x: sp.Symbol, integrate: Integrator) -> sp.Expr | None:
    """sin^m cos^n, by putting u for the cosine, the sine or the tangent, or else by multiple angles."""
    angles, m, n = set(), sp.S.Zero, sp.S.Zero
    for base, exponent in (factor.as_base_exp() for factor in sp.Mul.make_args(term)):
        if base.func not in _POWERS or exponent.has(x):
            return None
        angles.add(base.args[0])
        m, n = m + _POWERS[base.func][0] * exponent, n + _POWERS[base.func][1] * exponent
    angle, u = angles.pop(), sp.Dummy("u", real=True)
    if angles or (rate := angle.diff(x)).has(x) or any(k.is_Number and abs(k) > _HIGHEST for k in (m, n)):
        return None
    ways: list[tuple[sp.Expr, sp.Expr, Callable[[], sp.Expr]]] = [
        (m, sp.cos(angle), lambda: -((1 - u**2) ** ((m - 1) / 2)) * u**n),
        (n, sp.sin(angle), lambda: (1 - u**2) ** ((n - 1) / 2) * u**m),
        (-m - n - 1, sp.tan(angle), lambda: u**m * (1 + u**2) ** (-(m + n) / 2 - 1)),
    ]
    if m.is_Integer and n.is_Integer and m.is_even and n.is_even and min(m, n) >= 0:
        return integrate(as_multiple_angles(sp.sin(angle) ** m * sp.cos(angle) ** n), x)
    # Where the count is odd and positive, what is left is a sum of powers.
    if not (odd := [way for way in ways if way[0].is_Integer and way[0].is_odd]):
        return None
    _, inner, integrand = max(odd, key=lambda way: way[0])
    found = integrate(integrand(), u)
    if found is not None and isinstance(inner, sp.tan):
        found = found.subs(sp.atan(u), angle)
    return None if found is None else found.subs(u, inner) / rate


def as_multiple_angles(product: sp.Expr) -> sp.Expr:
    """A product of whole powers of sines and cosines as a sum of single ones."""
    for _ in range(_HIGHEST):
        product, before = sp.expand(TR8(product), trig=False, power_exp=False), product
        if product == before:
            break
    return product


def of_waves(term: sp.Expr, x: sp.Symbol, integrate: Integrator) -> sp.Expr | None:
    """A polynomial times an exponential times sines and cosines, all of linear arguments."""
    waves, rest = sp.sift(sp.Mul.make_args(term), _is_wave, binary=True)
    powers, rest = sp.sift(rest, lambda factor: isinstance(factor, sp.exp), binary=True)
    growth, polynomial = sp.Add(*(each.exp for each in powers)).diff(x), sp.Mul(*rest)
    angles = [each.as_base_exp()[0].args[0] for each in waves]
    if (
        not waves
        or not polynomial.is_polynomial(x)
        or any(each.diff(x).has(x) for each in (*angles, growth * x))
    ):
        return None
    if len(waves) > 1 or waves[0].is_Pow:
        parts = [
            integrate(polynomial * sp.Mul(*powers) * each, x) if not _is_product(each) else None
            for each in sp.Add.make_args(as_multiple_angles(sp.Mul(*waves)))
        ]
        return None if any(part is None for part in parts) else sp.Add(*parts)
    # By parts until the polynomial is gone. Integrating turns and scales the pair (a, b) of a sin + b cos.
    rate, found = angles[0].diff(x), sp.S.Zero
    a, b = (1, 0) if isinstance(waves[0], sp.sin) else (0, 1)
    size = growth**2 + rate**2
    while polynomial != 0:
        a, b = (a * growth + b * rate) / size, (b * growth - a * rate) / size
        found += polynomial * (a * sp.sin(angles[0]) + b * sp.cos(angles[0]))
        polynomial = sp.expand(-polynomial.diff(x))
    return found * sp.Mul(*powers)


def _is_wave(factor: sp.Expr) -> bool:
    base, exponent = factor.as_base_exp()
    return isinstance(base, sp.sin | sp.cos) and bool(exponent.is_Integer and 0 < exponent <= _HIGHEST)


def _is_product(term: sp.Expr) -> bool:
    return bool(sum(each.as_base_exp()[1] for each in sp.Mul.make_args(term) if _is_wave(each)) > 1)
