"""An implicit solution of a first-order differential equation, such as `ln y = kt + C`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated import ties
from stepcheck.documents.claims.stated.derived import Jets
from stepcheck.documents.claims.stated.frame import Sides, Trial, frames, is_plain, leniently, names_of
from stepcheck.documents.claims.stated.models import is_model
from stepcheck.documents.context.model import Premise, Reach
from stepcheck.documents.context.origins import evolving, is_supposed
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.notation import canonical
from stepcheck.symbolic import states, trees
from stepcheck.symbolic.constants import Setting, is_constant_name
from stepcheck.symbolic.expressions import symbols_of
from stepcheck.symbolic.substitution import linear_solution


def recognises(link: Link) -> bool:
    if link.relation != "=" or link.position is Position.LATER or link.is_naming or is_supposed(link.words):
        return False
    return _source(link) is not None


def _source(link: Link) -> Premise | None:
    sides = (link.left.node, link.right.node)
    premise = next((each for each in link.premises if not each.after and is_model(each)), None)
    if premise is None or premise.reach is not Reach.NEAR or any(map(states.changing, sides)):
        return None
    names = states.names_in(sides[0]) | states.names_in(sides[1])
    arbitrary = any(is_constant_name(canonical(each), Setting.GENERAL_SOLUTION) for each in names)
    fits = arbitrary and set(evolving(premise)) <= names and not any(map(trees.has_antiderivative, sides))
    return premise if fits else None


@leniently
def examine(check: Check) -> Iterator[Finding]:
    link, source = check.link, _source(check.link)
    assert source is not None
    jets = Jets(link, [source])
    if not jets.fits or len(jets.names) != 2:
        return
    nodes = [jets.variable, *jets.names, *map(jets.plain, (link.left.node, source.left, source.right))]
    for frame in frames(
        check, nodes, unknowns=nodes[:3], without=[source], result=jets.plain(link.right.node)
    ):
        x, y, rate, left, lhs, rhs = frame.exprs
        if not is_plain(*frame.exprs, *frame.values) or (slope := linear_solution(lhs - rhs, rate)) is None:
            return
        free = [each for each in symbols_of(left, *frame.values) if each.name not in names_of(slope, x, y)]
        if len(free) != 1 or not is_constant_name(free[0].name, Setting.GENERAL_SOLUTION):
            return

        trial = Trial(frame, partial(_unchanging, left, free[0], x, y, slope), (source,))
        if trial.holds:
            yield trial.outcome(f"it solves `{source.text}`")
        elif trial.fails and names_of(slope) <= names_of(left, *frame.values):
            tie = _tie(link, source)
            if tie and not frame.is_in_doubt([source], nodes[:2]):
                yield trial.failure(f"it does not solve `{source.text}`", tie)
        return


def _unchanging(
    left: sp.Expr, constant: sp.Symbol, x: sp.Symbol, y: sp.Symbol, slope: sp.Expr, right: sp.Expr
) -> list[Sides]:
    """What the constant equals does not change along a solution."""
    gap = left - right
    slope_in_constant = gap.diff(constant)
    linear = slope_in_constant != 0 and not slope_in_constant.has(constant)
    level = gap.xreplace({constant: sp.S.Zero}) / slope_in_constant if linear else None
    return [(level.diff(x), -level.diff(y) * slope)] if level is not None and level.has(y) else []


def _tie(link: Link, source: Premise) -> str:
    """Only with no line between, in which a slip may already lie."""
    nearest = next(each for each in link.premises if not each.after and each.relations)
    if nearest is not source or not ties.is_offered(link) or link.phrasing.unread <= thresholds.ADJACENT:
        return ""
    integrating = link.words.find(Cue.INTEGRATE)
    word = ties.called(link, Cue.SOLUTION) or (integrating.text if integrating else "")
    return ties.quoting(link, [source], word, named=False)
