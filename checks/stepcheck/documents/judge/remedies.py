"""Edits that are calculated rather than guessed: the number, factor or term that a side needs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction

import sympy as sp
from flint import arb, fmpq

from stepcheck.claims import Claim
from stepcheck.documents import shapes
from stepcheck.documents.judge.edits import Edit, Kind
from stepcheck.documents.judge.splicing import grafted, path_to
from stepcheck.documents.judge.spots import Spot, Text
from stepcheck.documents.judge.terms import (
    OPERATORS,
    antiderivatives,
    is_modest,
    normal,
    symbols_of,
)
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.documents.link import Side
from stepcheck.engine import rough
from stepcheck.notation import tree
from stepcheck.notation.tree import Node

_HOLE = tree.Name(r"\mathrm{hole}")
_HOLE_NAME = "hole"
_LARGEST_REWRITE = 25


def remedies(edit: Edit, side: Side, dialect: str, pose: Callable[[Node], Claim | None]) -> Iterator[Edit]:
    """The number for an open edit that makes the sides agree, if there is a simple one."""
    spot = edit.spot
    hole = _HOLE if isinstance(spot.node, tree.Number) else tree.Product((_HOLE, spot.node), ("*",))
    claim = pose(grafted(path_to(side.node, spot.node), hole))
    value = None if claim is None else _solution(claim)
    if value is not None and value > 0:
        yield from _putting(spot, value, Text(side, dialect), dialect)


def _putting(spot: Spot, value: Fraction, text: Text, dialect: str) -> Iterator[Edit]:
    node, quoted = spot.node, text.quoted(spot.node)
    spelt = (
        str(value)
        if value.denominator == 1 or dialect != "latex"
        else rf"\frac{{{value.numerator}}}{{{value.denominator}}}"
    )
    if not isinstance(node, tree.Number):
        if 1 in (value.numerator, value.denominator) and not _is_fraction(node):
            yield Edit(
                Kind.FACTOR, text.put(spot, text.times(spelt, node)), f"multiply {quoted} by {value}", spot
            )
    elif not node.text.isdigit():
        places = next((k for k in range(9) if (value * 10**k).denominator == 1), None)
        if places is not None:
            spelt = text.like(node, f"{float(value):.{places}f}")
            yield Edit(Kind.NUMBER, text.put(spot, spelt), f"write {spelt} for {quoted}", spot)
    elif value.denominator == 1 or not isinstance(
        spot.parent, tree.Fraction | tree.Product | tree.Power | tree.Function
    ):
        yield Edit(Kind.NUMBER, text.put(spot, spelt), f"write {value} for {quoted}", spot)


def _is_fraction(node: Node) -> bool:
    return isinstance(node, tree.Fraction) and all(map(shapes.is_literal, (node.numerator, node.denominator)))


def _solution(claim: Claim) -> Fraction | None:
    """The simple fraction for the hole at which the sides agree at one point."""
    found = rough.gaps_of(claim, {_HOLE_NAME: fmpq(2)})
    entries = [] if found is None else [i for i, gap in enumerate(found[1]) if not gap.contains(0)]
    if found is None or not entries:
        return Fraction(2) if found else None
    xs, ys = [Fraction(2)], [found[1][entries[0]]]
    # Three values settle a hole in a numerator or a denominator. Elsewhere, each round comes closer.
    for _ in range(7):
        guess = Fraction(len(xs) * 2 + 1) if len(xs) < 3 else _interpolated(xs[-3:], ys[-3:])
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


def rewrites(trial: Trial, version: Version) -> Iterator[Edit]:
    """The term or the factor that the right side lacks; failing that, the value of the left side."""
    link = trial.link
    lhs, rhs = version.lhs, version.rhs
    if not all(isinstance(side, sp.Expr) and not side.is_Matrix for side in (lhs, rhs)):
        return
    spot, text = Spot(link.right.node), Text(link.right, link.dialect)
    if not (is_modest(lhs) and is_modest(rhs)):
        return
    worked = sp.Derivative, sp.Subs
    left, right = (
        normal(side).replace(lambda part: isinstance(part, worked), lambda part: part.doit())
        for side in (lhs, rhs)
    )
    gap = sp.expand(left - right) if is_modest(left - right) else sp.S.Zero
    if gap != 0 and not gap.is_Add and not shapes.is_literal(link.right.node):
        sign, term = ("-", -gap) if gap.could_extract_minus_sign() else ("+", gap)
        spelt = _spelt(term, version, link.dialect)
        yield Edit(
            Kind.TERM, f"{link.right.latex.rstrip()} {sign} {spelt}", f"add the term `{sign} {spelt}`", spot
        )
    value = left.doit() if len(symbols_of(left)) <= 1 else left if left.has(*OPERATORS) else sp.expand(left)
    if value != left or version.closed:
        if sp.count_ops(value) <= _LARGEST_REWRITE and not value.has(
            *OPERATORS, sp.Piecewise, sp.zoo, sp.nan
        ):
            constant = " + C" if antiderivatives(left) else ""
            yield Edit(
                Kind.REWRITE,
                text.put(spot, _spelt(value, version, link.dialect) + constant),
                "work out the left side afresh",
                spot,
            )


def _spelt(expr: sp.Basic, version: Version, dialect: str) -> str:
    if dialect != "latex":
        return str(sp.sstr(expr)).replace("**", "^")
    names = {
        symbol: name for name, symbol in version.reading.symbols.items() if isinstance(symbol, sp.Symbol)
    }
    return str(sp.latex(expr, symbol_names=names, ln_notation=True, inv_trig_style="full"))
