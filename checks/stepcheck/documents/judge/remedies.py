"""Edits that are calculated rather than guessed: the number, factor or term that a side needs."""

from __future__ import annotations

import random
from collections.abc import Iterator
from fractions import Fraction

import sympy as sp
from flint import fmpq

from stepcheck.documents import shapes
from stepcheck.documents.judge.edits import Edit, Kind
from stepcheck.documents.judge.spots import Spot, Text, spots_of
from stepcheck.documents.judge.terms import OPERATORS, antiderivatives, normal, symbols_of
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.engine.evaluation import Point, Slot, evaluator
from stepcheck.engine.evaluation.values import Failure, Unsupported, ball, precision, real
from stepcheck.notation import tree
from stepcheck.notation.tree import Node

_HOLE = tree.Name(r"\mathrm{hole}")
_MOST_HOLES = 24
_LARGEST_REWRITE = 25


def remedies(trial: Trial, version: Version, on_left: bool) -> Iterator[Edit]:
    """For each number, and then for a factor before each term, the value that makes the sides agree."""
    link = trial.link
    side, other = (link.left, link.right) if on_left else (link.right, link.left)
    text = Text(side, link.dialect)
    spots = [spot for spot in spots_of(side.node, other.node) if not (spot.copied or spot.is_head)]
    numbers = [spot for spot in spots if isinstance(spot.node, tree.Number)]
    terms = [spot for spot in spots if spot.is_term and not isinstance(spot.node, tree.Number)]
    for spot in [*numbers, *terms][:_MOST_HOLES]:
        holed = _with_hole(side.node, spot)
        changed = trial.reread(version, *((holed, other.node) if on_left else (other.node, holed)))
        value = None if changed is None else _solution(changed, trial)
        if value is not None and value > 0:
            yield from _putting(spot, value, text, link.dialect)


def _with_hole(root: Node, spot: Spot) -> Node:
    hole = _HOLE if isinstance(spot.node, tree.Number) else tree.Product((_HOLE, spot.node), ("*",))
    return tree.replace(root, lambda node: hole if node is spot.node else None)


def _putting(spot: Spot, value: Fraction, text: Text, dialect: str) -> Iterator[Edit]:
    node, quoted = spot.node, text.quoted(spot.node)
    spelt = (
        str(value)
        if value.denominator == 1 or dialect != "latex"
        else rf"\frac{{{value.numerator}}}{{{value.denominator}}}"
    )
    if not isinstance(node, tree.Number):
        yield Edit(
            Kind.FACTOR, text.put(spot, text.times(spelt, node)), f"multiply {quoted} by {value}", spot
        )
    elif not node.text.isdigit():
        places = next((k for k in range(9) if (value * 10**k).denominator == 1), None)
        if places is not None:
            spelt = text.like(node, f"{float(value):.{places}f}")
            yield Edit(Kind.NUMBER, text.put(spot, spelt), f"write {spelt} for {quoted}", spot)
    elif value.denominator == 1 or not isinstance(spot.parent, tree.Fraction | tree.Product | tree.Power):
        yield Edit(Kind.NUMBER, text.put(spot, spelt), f"write {value} for {quoted}", spot)


def _solution(version: Version, trial: Trial) -> Fraction | None:
    """The simple fraction for the hole at which the sides agree at one point, by rational interpolation."""
    hole = version.reading.symbols.get(_HOLE.text)
    gaps = _gaps(version, trial)
    if hole is None or not gaps:
        return None
    try:
        with precision(160):
            for gap in gaps:
                if (found := _zero(gap, hole, frozenset(version.reading.random))) is not None:
                    return found
    except (Failure, Unsupported, ZeroDivisionError, TypeError):
        pass
    return None


def _gaps(version: Version, trial: Trial) -> list[sp.Basic]:
    """What must vanish for the sides to agree."""
    lhs, rhs = version.lhs, version.rhs
    if isinstance(lhs, sp.MatrixBase) and isinstance(rhs, sp.MatrixBase) and lhs.shape == rhs.shape:
        return [
            a - b
            for a, b in zip(lhs, rhs, strict=True)
            if (a - b).has(version.reading.symbols.get(_HOLE.text))
        ]
    if not all(isinstance(side, sp.Expr) and not side.is_Matrix for side in (lhs, rhs)):
        return []
    gap = sp.Add(lhs, sp.Mul(-1, rhs, evaluate=False), evaluate=False)
    integrals = antiderivatives(gap)
    variable = integrals[0].limits[-1][0] if integrals else trial.claim(version).variable
    return [gap if variable is None else sp.Derivative(gap, variable)]


def _zero(gap: sp.Basic, hole: sp.Symbol, random_names: frozenset[str]) -> Fraction | None:
    evaluate, whole = evaluator(gap), _whole_names(gap)

    def at(value: fmpq) -> object:
        def draw(slot: Slot) -> fmpq:
            if slot.name == hole.name:
                return value
            return fmpq(3) if slot.name in whole else fmpq(random.Random(repr(slot)).randint(11, 89), 101)

        return ball(real(evaluate(Point(draw, random=random_names))))

    # Exact for a hole in a numerator or in a denominator; elsewhere, each round comes closer.
    xs = [fmpq(2), fmpq(3), fmpq(5)]
    ys = [at(x) for x in xs]
    for _ in range(5):
        guess = _interpolated(xs[-3:], ys[-3:])
        if guess is None:
            return None
        simple = guess.limit_denominator(1000)
        if abs(simple - guess) < 1e-13 * abs(guess):
            return simple
        rough = guess.limit_denominator(10**12)
        xs.append(fmpq(rough.numerator, rough.denominator))
        ys.append(at(xs[-1]))
        if gap.has(*OPERATORS):
            return Fraction(round(guess))
    return None


def _interpolated(xs: list[fmpq], ys: list[object]) -> Fraction | None:
    """The zero of the function (x - a)/(bx + c) through three points."""
    x0, x1, x2 = (Fraction(int(x.p), int(x.q)) for x in xs)
    mids = (y.mid().man_exp() for y in ys)  # type: ignore[attr-defined]
    pairs = [(int(mantissa), int(exponent)) for mantissa, exponent in mids]
    if any(abs(exponent) > 2000 for _, exponent in pairs):
        return None
    y0, y1, y2 = (mantissa * Fraction(2) ** exponent for mantissa, exponent in pairs)
    if y1 == y2 or y0 == y1:
        return None
    first, second = (x1 - x0) * y0 * (y2 - y1), (x2 - x1) * y2 * (y1 - y0)
    return None if first == second else (x2 * first - x0 * second) / (first - second) if y1 else x1


def _whole_names(expr: sp.Basic) -> set[str]:
    counts = [end for each in expr.atoms(sp.Sum, sp.Product) for limit in each.limits for end in limit[1:]]
    counts += [index for each in expr.atoms(sp.Indexed) for index in each.indices]
    counts += [power.exp for power in expr.atoms(sp.Pow) if normal(power.base).is_negative]
    return {each.name for each in symbols_of(*counts)} | {
        each.name for each in symbols_of(expr) if each.is_integer
    }


def rewrites(trial: Trial, version: Version) -> Iterator[Edit]:
    """The term or the factor that the right side lacks; failing that, the value of the left side."""
    link = trial.link
    lhs, rhs = version.lhs, version.rhs
    if not all(isinstance(side, sp.Expr) and not side.is_Matrix for side in (lhs, rhs)):
        return
    spot, text = Spot(link.right.node), Text(link.right, link.dialect)
    worked = sp.Derivative, sp.Subs
    left, right = (
        normal(side).replace(lambda part: isinstance(part, worked), lambda part: part.doit())
        for side in (lhs, rhs)
    )
    gap = sp.expand(left - right) if sp.count_ops(left - right) <= 80 else sp.S.Zero
    if gap != 0 and not gap.is_Add and not shapes.is_literal(link.right.node):
        sign, term = ("-", -gap) if gap.could_extract_minus_sign() else ("+", gap)
        spelt = _spelt(term, version, link.dialect)
        yield Edit(
            Kind.TERM, f"{link.right.latex.rstrip()} {sign} {spelt}", f"add the term `{sign} {spelt}`", spot
        )
    value = left.doit() if version.closed or left.has(*OPERATORS) else sp.expand(left)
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
        return sp.sstr(expr).replace("**", "^")
    names = {
        symbol: name for name, symbol in version.reading.symbols.items() if isinstance(symbol, sp.Symbol)
    }
    return str(sp.latex(expr, symbol_names=names, ln_notation=True, inv_trig_style="full"))
