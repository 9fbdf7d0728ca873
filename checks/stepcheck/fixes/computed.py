"""Edits that are calculated rather than guessed: the number, factor or term that a side needs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

import sympy as sp
from flint import arb, fmpq

from stepcheck.claims import Claim
from stepcheck.engine import rough
from stepcheck.fixes.edits import Edit, Slip
from stepcheck.fixes.sites import EditSite, SideText
from stepcheck.fixes.splicing import grafted, path_to
from stepcheck.fixes.written import Written
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import (
    OPERATORS,
    antiderivatives,
    is_modest,
    is_scalar,
    normal,
    symbols_of,
    vocabulary,
)

_HOLE = tree.Name(r"\mathrm{hole}")
_HOLE_NAME = "hole"
_LARGEST_TERM = 12
_LARGEST_REWRITE = 25
_SIMPLEST = 5040
"""A larger denominator, unless it is a decimal's, fits only the point that the screen looked at."""


def completed(
    edit: Edit, side: Written, other: Node, dialect: str, pose: Callable[[Node], Claim | None]
) -> Iterator[Edit]:
    """The number for an open edit that makes the sides agree, if there is a simple one."""
    site = edit.site
    if edit.kind is Slip.TERM:
        yield from _added_number(site, side, dialect, pose)
        return
    hole = _HOLE if isinstance(site.node, tree.Number) else tree.Product((_HOLE, site.node), ("*",))
    claim = pose(grafted(path_to(side.node, site.node), hole))
    value = None if claim is None else _solution(claim)
    if (
        claim is None
        or value is None
        or value <= 0
        or (value.denominator > _SIMPLEST and 10**9 % value.denominator)
    ):
        return
    if (vocabulary(claim.lhs) | vocabulary(claim.rhs)) - {_HOLE_NAME} or _is_likely(
        site, value, side.node, other
    ):
        yield from _putting(site, value, SideText(side, dialect), dialect)


def _added_number(
    site: EditSite, side: Written, dialect: str, pose: Callable[[Node], Claim | None]
) -> Iterator[Edit]:
    """The small whole number that is to be added at a site, or taken off."""
    offset = tree.Add((site.node, _HOLE, tree.Number(str(_LARGEST_TERM + 1))), ("", "+", "-"))
    claim = pose(grafted(path_to(side.node, site.node), offset))
    # Between two numbers, some value fits anywhere.
    if claim is None or not (vocabulary(claim.lhs) | vocabulary(claim.rhs)) - {_HOLE_NAME}:
        return
    value = _solution(claim, _LARGEST_TERM + 1)
    if (
        value is not None
        and value.denominator == 1
        and 0 < abs(number := int(value) - _LARGEST_TERM - 1) <= _LARGEST_TERM
    ):
        text, term = SideText(side, dialect), f"{'+' if number > 0 else '-'} {abs(number)}"
        changed = text.put(site, f"{text.of(site.node)} {term}")
        yield Edit(Slip.TERM, changed, f"add the term `{term}`", site, added=tree.Number(str(abs(number))))


def _is_likely(site: EditSite, value: Fraction, side: Node, other: Node) -> bool:
    """Between two numbers, some value fits anywhere.
    It must be the result, a misprint, or from the other side.
    """
    numbers = {part.value for part in tree.walk(other) if isinstance(part, tree.Number)}
    if not isinstance(site.node, tree.Number):
        return bool({value, 1 / value} & {2, 10, *numbers})
    figures = [part for part in tree.walk(side) if isinstance(part, tree.Number)]
    if len(figures) == 1 or (len(figures) == 2 and value.denominator == 1):
        return True
    old, new = site.node.text.replace(".", "").lstrip("0"), f"{float(value):g}".replace(".", "").lstrip("0")
    mistyped = sorted(old) == sorted(new) or (len(old) == len(new) and sum(map(str.__ne__, old, new)) == 1)
    return value in numbers or (mistyped and (value.denominator == 1 or not site.node.text.isdigit()))


def _putting(site: EditSite, value: Fraction, text: SideText, dialect: str) -> Iterator[Edit]:
    node, quoted = site.node, text.quoted(site.node)
    spelt = (
        str(value)
        if value.denominator == 1 or dialect != "latex"
        else rf"\frac{{{value.numerator}}}{{{value.denominator}}}"
    )
    if not isinstance(node, tree.Number):
        if 1 in (value.numerator, value.denominator) and not _is_fraction(node):
            yield Edit(
                Slip.FACTOR, text.put(site, text.times(spelt, node)), f"multiply {quoted} by {value}", site
            )
    elif not node.text.isdigit() or (value.denominator > 10 and not 10**6 % value.denominator):
        places = next((k for k in range(9) if (value * 10**k).denominator == 1), None)
        if places is not None:
            spelt = text.like(node, f"{float(value):.{places}f}")
            yield Edit(Slip.NUMBER, text.put(site, spelt), f"write {spelt} for {quoted}", site)
    elif value.denominator == 1 or not isinstance(
        site.parent, tree.Fraction | tree.Product | tree.Power | tree.Function
    ):
        yield Edit(Slip.NUMBER, text.put(site, spelt), f"write {value} for {quoted}", site)


def _is_fraction(node: Node) -> bool:
    return isinstance(node, tree.Fraction) and all(map(trees.is_literal, (node.numerator, node.denominator)))


def _solution(claim: Claim, start: int = 2) -> Fraction | None:
    """The simple fraction for the hole at which the sides agree at one point."""
    found = rough.gaps_of(claim, {_HOLE_NAME: fmpq(start)})
    entries = [] if found is None else [i for i, gap in enumerate(found[1]) if not gap.contains(0)]
    if found is None or not entries:
        return Fraction(start) if found else None
    xs, ys = [Fraction(start)], [found[1][entries[0]]]
    # Three values settle a hole in a numerator or a denominator. Elsewhere, each round comes closer.
    for _ in range(7):
        guess = Fraction(start + len(xs) * 2 - 1) if len(xs) < 3 else _interpolated(xs[-3:], ys[-3:])
        if guess is None or not 0 < guess < 10**15:
            return None
        near = (guess.limit_denominator(most) for most in (1, 12, 1000, 10**6, 10**12))
        xs.append(
            next((each for each in near if abs(each - guess) < guess / 10**6 and each not in xs), guess)
        )
        try:
            ys.append(found[0]({_HOLE_NAME: fmpq(xs[-1].numerator, xs[-1].denominator)})[entries[0]])
        except rough.REFUSALS:
            return None
        if ys[-1].contains(0) or (
            len(xs) > 3 and xs[-1].denominator > 10**6 and abs(xs[-1] - xs[-2]) < guess / 10**5
        ):
            return xs[-1] if xs[-1].denominator <= 10**6 else None
    return None


def _interpolated(xs: list[Fraction], ys: list[arb]) -> Fraction | None:
    """The zero of the function (x - a)/(bx + c) through three points."""
    x0, x1, x2 = xs
    mids = (y.mid().man_exp() for y in ys)
    pairs = [(int(mantissa), int(exponent)) for mantissa, exponent in mids]
    if any(abs(exponent) > 2000 for _, exponent in pairs):
        return None
    y0, y1, y2 = (mantissa * Fraction(2) ** exponent for mantissa, exponent in pairs)
    if y1 == y2 or y0 == y1:
        return None
    first, second = (x1 - x0) * y0 * (y2 - y1), (x2 - x1) * y2 * (y1 - y0)
    return None if first == second else (x2 * first - x0 * second) / (first - second) if y1 else x1


def rewrites(
    lhs: sp.Basic, rhs: sp.Basic, side: Written, dialect: str, symbols: Mapping[str, sp.Basic]
) -> Iterator[Edit]:
    """The term that the right side lacks; failing that, the value of the left side."""
    if not all(is_scalar(each) and is_modest(each) for each in (lhs, rhs)):
        return
    site, text = EditSite(side.node), SideText(side, dialect)
    worked = sp.Derivative, sp.Subs
    left, right = (
        normal(each).replace(lambda part: isinstance(part, worked), lambda part: part.doit())
        for each in (lhs, rhs)
    )
    gap = sp.expand(left - right) if is_modest(left - right) else sp.S.Zero
    if gap != 0 and not gap.is_Add and (vocabulary(lhs) or vocabulary(rhs)):
        sign, term = ("-", -gap) if gap.could_extract_minus_sign() else ("+", gap)
        spelt = text_of(term, symbols, dialect)
        yield Edit(Slip.TERM, f"{side.latex.rstrip()} {sign} {spelt}", f"add the term `{sign} {spelt}`", site)
    value = left.doit() if len(symbols_of(left)) <= 1 else left if left.has(*OPERATORS) else sp.expand(left)
    if value != left or not (vocabulary(lhs) or vocabulary(rhs)):
        if sp.count_ops(value) <= _LARGEST_REWRITE and not value.has(
            *OPERATORS, sp.Piecewise, sp.zoo, sp.nan
        ):
            constant = " + C" if antiderivatives(left) else ""
            yield Edit(
                Slip.REWRITE,
                text.put(site, text_of(value, symbols, dialect) + constant),
                "work out the left side afresh",
                site,
            )


def text_of(expr: sp.Basic, symbols: Mapping[str, sp.Basic], dialect: str) -> str:
    if dialect != "latex":
        return str(sp.sstr(expr)).replace("**", "^")
    names = {symbol: name for name, symbol in symbols.items() if isinstance(symbol, sp.Symbol)}
    return str(sp.latex(expr, symbol_names=names, ln_notation=True, inv_trig_style="full"))
