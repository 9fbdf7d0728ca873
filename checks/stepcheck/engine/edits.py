"""The small edits that undo a slip, the likeliest first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from stepcheck.nodes import Bracket

Path = tuple[int, ...]

_EXPLOSIVE = (sp.Pow, sp.factorial, sp.factorial2, sp.gamma, sp.binomial)
_TWINS = [
    (sp.sin, sp.cos),
    (sp.sinh, sp.cosh),
    (sp.tan, sp.cot),
    (sp.sec, sp.csc),
    (sp.asin, sp.acos),
    (sp.Lt, sp.Gt, sp.Le, sp.Ge),
    (sp.And, sp.Or),
]


class Edit(NamedTuple):
    path: Path
    old: sp.Basic
    new: sp.Basic
    words: str
    """A template that may use {old} and {new}."""


class Site(NamedTuple):
    """A part of an expression, and how it is used."""

    path: Path
    node: sp.Basic
    parent: sp.Basic | None

    @property
    def is_exponent(self) -> bool:
        return isinstance(self.parent, sp.Pow) and self.path[-1] == 1

    @property
    def is_factor(self) -> bool:
        return isinstance(self.parent, sp.Mul)

    @property
    def is_whole(self) -> bool:
        """It is a complete expression in its place: a side, an argument, a bound, a base or an exponent."""
        return not isinstance(self.parent, sp.Add | sp.Mul)


def sites(expr: sp.Basic, path: Path = (), parent: sp.Basic | None = None) -> Iterator[Site]:
    if isinstance(expr, sp.Expr | sp.Rel | sp.And | sp.Or):
        yield Site(path, expr, parent)
    for index, arg in enumerate(expr.args):
        if not _is_structure(expr, index, parent):
            yield from sites(arg, (*path, index), expr)


def _is_structure(expr: sp.Basic, index: int, parent: sp.Basic | None) -> bool:
    """Whether an argument names a variable or a shape, rather than being a quantity."""
    if isinstance(expr, sp.Tuple):
        return index == 0 and isinstance(parent, sp.Sum | sp.Product | sp.Integral)
    if isinstance(expr, sp.MatrixBase):
        return index < 2
    if isinstance(expr, sp.Limit | Bracket):
        return index == 1 or (index == 3 and isinstance(expr, sp.Limit))
    if isinstance(expr, sp.Derivative | sp.Subs):
        return index > 0
    return isinstance(expr, sp.MatrixSymbol | sp.Identity | sp.CRootOf) or (expr.is_Indexed and index == 0)


def applied(expr: sp.Basic, path: Path, new: sp.Basic) -> sp.Basic:
    if not path:
        return new
    args = list(expr.args)
    args[path[0]] = applied(args[path[0]], path[1:], new)
    if isinstance(expr, _EXPLOSIVE) and args[-1].is_Rational and abs(args[-1]) > 1000:
        raise ValueError("SymPy would write this number out")
    return expr.func(*args)


def edits(side: sp.Basic, other: sp.Basic) -> Iterator[Iterator[Edit]]:
    """The edits of one side, a family at a time. The other side supplies symbols and terms to try."""
    everywhere = list(sites(side))
    quantities = [site for site in everywhere if isinstance(site.node, sp.Expr) and not site.node.is_infinite]
    both = [site.node for site in (*everywhere, *sites(other))]
    symbols = sorted({node for node in both if node.is_Symbol or node.is_Indexed}, key=str)
    numbers = sorted({abs(node) for node in both if node.is_Rational and node != 0})
    terms = list(dict.fromkeys(site.node for site in sites(other) if isinstance(site.parent, sp.Add)))

    def family(
        rule: Callable[[Site], Iterator[tuple[sp.Basic, str]]], among: Sequence[Site]
    ) -> Iterator[Edit]:
        return (Edit(s.path, s.node, new, words) for s in among for new, words in rule(s) if new != s.node)

    yield family(_signs, sorted(quantities, key=lambda site: not _has_minus(site.node)))
    yield family(lambda site: _numbers(site, numbers), quantities)
    yield family(_exponents, quantities)
    yield family(lambda site: _symbols(site, symbols), quantities)
    yield family(_twins, everywhere)
    yield family(_dropped, quantities)
    yield family(lambda site: _factors(site, symbols), quantities)
    yield family(lambda site: _terms(site, [*symbols, *terms[:12]]), quantities)


def _has_minus(node: sp.Basic) -> bool:
    first = node.args[0] if node.is_Mul else node
    return bool(first.is_Number and first.is_negative)


def _signs(site: Site) -> Iterator[tuple[sp.Basic, str]]:
    if not site.is_factor:
        yield -site.node, "change the sign of {old}"


def _numbers(site: Site, numbers: list[sp.Rational]) -> Iterator[tuple[sp.Basic, str]]:
    if (n := site.node).is_Rational:
        near = [
            n + 1,
            n - 1,
            2 * n,
            n / 2,
            n + 2,
            n - 2,
            n * 3,
            n / 3,
            *(sp.sign(n) * m for m in numbers[:8]),
        ]
        if not n.is_Integer:
            near += [
                1 / n,
                *(sp.Rational(n.p + i, n.q) for i in (1, -1)),
                *(n.p / sp.S(n.q + i) for i in (1, -1)),
            ]
        yield from ((new, "write {new} for {old}") for new in dict.fromkeys(near))


def _exponents(site: Site) -> Iterator[tuple[sp.Basic, str]]:
    is_base = isinstance(site.parent, sp.Pow) and not site.is_exponent
    if site.node.is_Matrix:
        if site.node.is_square and not isinstance(site.node, sp.MatrixBase):
            yield sp.MatPow(site.node, 2), "write {new} for {old}"
    elif not (site.node.is_Number or site.node.is_Pow or site.node.is_Mul or is_base):
        yield from ((site.node**n, "write {new} for {old}") for n in (2, -1, 3, sp.S.Half))


def _symbols(site: Site, symbols: list[sp.Basic]) -> Iterator[tuple[sp.Basic, str]]:
    if site.node.is_Symbol or site.node.is_Indexed:
        yield from ((symbol, "write {new} for {old}") for symbol in symbols[:14])
    elif site.node.is_Pow and site.node.base.is_Symbol and site.node.exp in (2, 3, -2, -3):
        # A wrong symbol beside its namesake has merged with it into a power.
        base, side = site.node.base, sp.sign(site.node.exp)
        yield from ((site.node * (symbol / base) ** side, "write {new} for {old}") for symbol in symbols[:8])


def _twins(site: Site) -> Iterator[tuple[sp.Basic, str]]:
    for group in _TWINS:
        if site.node.func in group:
            yield from ((kind(*site.node.args), "write {new} for {old}") for kind in group)


def _dropped(site: Site) -> Iterator[tuple[sp.Basic, str]]:
    if isinstance(site.parent, sp.Add):
        yield sp.S.Zero, "drop the term {old}"
    elif site.is_factor:
        yield sp.S.One, "drop the factor {old}"


def _factors(site: Site, symbols: list[sp.Basic]) -> Iterator[tuple[sp.Basic, str]]:
    if not site.is_factor and not site.node.is_Rational:
        for factor in (sp.S(2), sp.S(3), *symbols[:8]):
            yield from ((site.node * factor**n, "write {new} for {old}") for n in (1, -1))


def _terms(site: Site, terms: list[sp.Basic]) -> Iterator[tuple[sp.Basic, str]]:
    if (site.is_whole or site.node.is_Add or site.node.is_Symbol) and not site.node.is_Matrix:
        for term in (sp.S.One, *terms):
            yield from ((site.node + side * term, "write {new} for {old}") for side in (1, -1))
