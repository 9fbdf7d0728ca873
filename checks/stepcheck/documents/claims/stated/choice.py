"""Which of several solutions the text means: "the larger root", or the one within a stated range."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from stepcheck.claims import Relation
from stepcheck.display import show
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Failure
from stepcheck.documents.claims.stated import ties
from stepcheck.documents.claims.stated.zeros import Point, Problem, quoted
from stepcheck.documents.context.model import SENTENCE, Premise, Where, Word
from stepcheck.documents.link import Link
from stepcheck.documents.variants import conditions
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.symbolic.expressions import vocabulary

_ORDERS = {Cue.LARGER: Relation.GE, Cue.SMALLER: Relation.LE}
_SIGNS = {Cue.POSITIVE: Relation.GT, Cue.NONNEGATIVE: Relation.GE, Cue.NEGATIVE: Relation.LT}


def word_for(link: Link, sources: Sequence[Premise], *cues: Cue) -> Word | None:
    """One of its own sentence, or of the one just before that posed the problem."""
    posing = (each.words.find(cues, *SENTENCE) for each in sources if each.sentences == thresholds.ADJACENT)
    return link.words.find(cues, Where.CLAUSE, Where.BEFORE) or next(filter(None, posing), None)


def is_excluded(check: Check, variant: Variant, point: Point) -> bool:
    """Whether a condition that binds, or the nearest range, rules a point out."""
    there = replace(variant, lhs=sp.Tuple(*point), rhs=sp.S.Zero)
    ranges = [
        each for each in conditions.nearest(conditions.stated(check, there)) if isinstance(each, sp.And)
    ]
    own = (
        each
        for each in (*conditions.binding(check, there, near=True), *ranges)
        if not each.has(sp.AppliedPredicate)
    )
    real = {name: value for name, value in point.items() if value.is_real and not vocabulary(value)}
    return any(each.xreplace(real).doit() is sp.false for each in own)


def is_the_one(problem: Problem) -> bool:
    """For a value that solves the problem: whether nothing shows, or may show, that another is meant."""
    frame = problem.frame
    link = frame.check.link
    if link.words.find(Cue.ONLY, Where.CLAUSE) and not link.phrasing.listed and _leaves_out_a_root(problem):
        return False
    if link.words.find(Cue.REAL, Where.CLAUSE) and sp.Tuple(*frame.values).has(sp.I):
        return bool(link.words.find(Cue.COMPLEX) or link.phrasing.listed or frame.values[1:])
    if (link.phrasing.listed and len(problem.written) == 1) or frame.values[1:]:
        return True
    point = problem.point(frame.put(frame.values[0]))
    if is_excluded(frame.check, frame.variant, point):
        return False
    if word_for(link, problem.sources, Cue.NONZERO) and not link.phrasing.listed and 0 in point.values():
        return not link.words.find(Cue.NONZERO, Where.CLAUSE)
    if word_for(link, problem.sources, Cue.CHOSEN, *_ORDERS) is None or len(problem.points or ()) == 1:
        return True
    meant = _by_size(problem)
    return meant is not None and meant[1] == problem.likeliest


def _leaves_out_a_root(problem: Problem) -> bool:
    """Whether there is another that is a number, and that neither a stated range nor a sign rules out."""
    frame, link = problem.frame, problem.frame.check.link
    others = (
        each for each in problem.roots if not any(frame.agree(each, frame.put(own)) for own in frame.values)
    )
    signed = word_for(
        link, problem.sources, *_SIGNS, Cue.NONZERO, Cue.STABLE, Cue.UNSTABLE, Cue.BOUNDARY, Cue.TRIAL
    )
    return not (signed or decimals_in(link.right.node)) and any(
        each.is_number and not is_excluded(frame.check, frame.variant, problem.point(each)) for each in others
    )


def _by_size(problem: Problem) -> tuple[Word, sp.Expr] | None:
    """The root that is called the larger or the smaller, among those of the sign that is said."""
    frame, link = problem.frame, problem.frame.check.link
    words = [word for cue in _ORDERS if (word := word_for(link, problem.sources, cue))]
    own = [each for each in words if each in link.words and each.where is Where.CLAUSE]
    if len(own or words) != 1 or word_for(link, problem.sources, Cue.CHOSEN):
        return None
    [word], roots = own or words, problem.roots
    for cue, sign in _SIGNS.items():
        if (said := word_for(link, problem.sources, cue)) and said.text in word.text.split():
            roots = [each for each in roots if frame.is_always(each, sign)]
    order = _ORDERS[word.cue]
    found = (
        root for root in roots if all(root == each or frame.is_always(root, order, each) for each in roots)
    )
    return next(((word, root) for root in found), None)


def misnamed(problem: Problem) -> Failure | None:
    """For a root that is called the larger or the smaller, and is the other."""
    frame, link = problem.frame, problem.frame.check.link
    meant = _by_size(problem)
    if meant is None or not ties.is_offered(link) or vocabulary(meant[1]):
        return None
    word, root = meant
    if not (link.words.find(word.cue, Where.CLAUSE) or ties.drawn(link, directly=True)):
        return None
    trial = frame.equality(root, *problem.sources)
    reason = f"“{word.text}” calls for {show(root).text} among the solutions of {quoted(problem.sources)}"
    return trial.failure(reason, f"“{word.text}”", root) if trial.fails else None
