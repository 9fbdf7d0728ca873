"""The greatest and the least value of a function with numbers for coefficients, among all its candidates."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp
from sympy.calculus.util import continuous_domain

from stepcheck.documents.claims.stated.frame import Frame, names_of
from stepcheck.documents.claims.stated.zeros import solved
from stepcheck.documents.context.model import SENTENCE, Premise, Where
from stepcheck.documents.context.origins import is_bound
from stepcheck.documents.link import Link
from stepcheck.documents.words import Cue
from stepcheck.notation import conversion, tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.algebra import tidy


@dataclass(frozen=True)
class Extreme:
    places: list[sp.Expr]
    value: sp.Expr
    interval: sp.Interval


def _interval(link: Link, objective: Premise, x: sp.Symbol) -> sp.Interval | None:
    """The one closed interval that the text gives along with the function, or since."""
    found = []
    for each in (each for each in link.premises if each.sentences <= objective.sentences):
        if not each.relations and trees.is_closed_interval(each.left):
            found.append(tree.children(each.left))
        elif not each.relations and isinstance(each.left, tree.Group) and each.left.separators == (",",):
            found.append(())
        elif is_bound(each) and any(trees.stem(member).lstrip("\\") == x.name for member in each.members):
            closed = each.relations == ("<=", "<=") and all(map(trees.is_value, each.members[::2]))
            found.append(each.members[::2] if closed else ())
    if len(found) != 1 or not found[0]:
        return None
    return sp.Interval(*(tidy(conversion.to_sympy(end)) for end in found[0]))


def on_interval(
    frame: Frame, objective: Premise, function: sp.Expr, x: sp.Symbol, sense: Cue | None
) -> Extreme | None:
    """Among the ends and the stationary points, unless the text speaks of local extremes."""
    link = frame.check.link
    interval = _interval(link, objective, x) if names_of(function) == {x.name} else None
    if interval is None or sense is None or link.words.find(Cue.LOCAL):
        return None
    return within(frame, function, x, sense, interval)


def within(
    frame: Frame, function: sp.Expr, x: sp.Symbol, sense: Cue, interval: sp.Interval
) -> Extreme | None:
    if not isinstance(interval, sp.Interval) or function.has(sp.Abs, sp.Piecewise, sp.Max, sp.Min):
        return None
    points, unbroken = solved(frame, [function.diff(x)], [x]), False
    with frame.limited():
        unbroken = continuous_domain(function, x, interval) == interval
    if points is None or not unbroken or function.has(sp.sin, sp.cos, sp.tan):
        return None
    places = [interval.start, interval.end, *(at[x] for at in points if interval.contains(at[x]) is sp.true)]
    values = {each: tidy(function, {x: each}) for each in places}
    best = (max if sense is Cue.MAXIMUM else min)(values.values(), key=sp.N)
    return Extreme([each for each, value in values.items() if frame.agree(value, best)], best, interval)


def is_outdone(frame: Frame, function: sp.Expr, x: sp.Symbol, place: sp.Expr, sense: Cue | None) -> bool:
    """Whether a flat point is not what is claimed: it is none, another is better, or x is whole."""
    words = frame.check.link.words
    if names_of(function, place) != {x.name}:
        return False
    if not place.is_Integer and (x.is_integer or words.find(Cue.INTEGER, *SENTENCE, Where.PREVIOUS)):
        return not words.find(Cue.ROUNDED, *SENTENCE, Where.NEXT)
    slopes = (tidy(function.diff(x, order), {x: place}) for order in range(2, 6))
    if sense and next((at for at, each in enumerate(slopes) if each != 0), 0) % 2:
        return True  # It only pauses there.
    if sense is None or not words.find(Cue.GLOBAL, Where.CLAUSE) or words.find(Cue.LOCAL):
        return False
    others = (at[x] for at in solved(frame, [function.diff(x)], [x]) or ())
    sign, own = 1 if sense is Cue.MAXIMUM else -1, tidy(function, {x: place})
    # A model may leave unsaid that x is positive.
    rivals = (each for each in others if each.is_positive or not place.is_positive)
    return any((sign * (tidy(function, {x: each}) - own)).is_positive for each in rivals)
