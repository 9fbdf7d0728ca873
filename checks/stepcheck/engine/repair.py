"""Looks for one small edit under which a refuted claim holds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Literal

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.display import show, show_claim
from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.algebra.normal_form import factored
from stepcheck.engine.comparison import Comparison, Observation, Status
from stepcheck.engine.edits import Edit, Path, applied, edits, sites
from stepcheck.engine.evaluation.compiler import constant
from stepcheck.engine.evaluation.conditions import entry_pairs
from stepcheck.engine.evaluation.sizes import is_astronomical
from stepcheck.engine.evaluation.values import Failure, Unsupported, ball, midpoint
from stepcheck.engine.problem import Problem
from stepcheck.engine.sampling.domains import rational
from stepcheck.engine.sampling.models import modelled
from stepcheck.errors import SYMPY_REFUSALS
from stepcheck.results import Fix

Side = Literal["lhs", "rhs"]

_MOST_EDITS, _MOST_SLOW_EDITS, _MOST_CHECKS = 2500, 150, 40


def find_fix(
    claim: Claim, problem: Problem, failure: Observation, holds: Callable[[Claim], bool]
) -> Fix | None:
    """`holds` gives an edited claim a full check, once it has passed at the counterexample."""
    if is_astronomical(problem.sides):
        return None
    checks, slow_edits, tried = (
        _MOST_CHECKS // (4 if claim.relation is Relation.IFF else 1),
        _MOST_SLOW_EDITS,
        {claim},
    )
    for side, edit in islice(_candidates(claim, problem, failure), _MOST_EDITS):
        try:
            new = applied(getattr(claim, side), edit.path, edit.new)
            edited = replace(claim, **{side: new})
            if edited in tried or new.has(sp.nan, sp.zoo) or _is_empty(edited, claim):
                continue
            tried.add(edited)
            if new.has(sp.Integral, sp.Limit, sp.oo) or claim.remainder is not None:
                if (slow_edits := slow_edits - 1) < 0:
                    continue
            if not _passes_at(failure, edited, problem, side):
                continue
        except (*SYMPY_REFUSALS, Unsupported):
            continue
        if holds(edited):
            words = edit.words.format(old=show(edit.old), new=show(edit.new))
            return Fix(side, show_claim(edited)[0 if side == "lhs" else 2], words)
        if (checks := checks - 1) == 0:
            break
    return None


def _is_empty(edited: Claim, claim: Claim) -> bool:
    """An edit that makes a condition trivial repairs nothing."""
    return any(
        new in (sp.true, sp.false) and new != old
        for new, old in ((edited.lhs, claim.lhs), (edited.rhs, claim.rhs))
    )


def _passes_at(failure: Observation, edited: Claim, problem: Problem, changed: Side) -> bool:
    if problem.differentiated:
        comparison = Comparison(Problem(edited, problem.seed))
    else:
        comparison = Comparison(
            problem, *(modelled(side, problem.models) for side in (edited.lhs, edited.rhs))
        )
        if edited.remainder is None:
            # The other side may be an integral, and its value there is known.
            left, right = comparison.sides
            comparison.sides = (
                (left, constant(failure.rhs)) if changed == "lhs" else (constant(failure.lhs), right)
            )
    return comparison.at(failure.point.moved({}), confirm=False).status in (Status.AGREES, Status.CONSISTENT)


def _candidates(claim: Claim, problem: Problem, failure: Observation) -> Iterator[tuple[Side, Edit]]:
    """The right side first, since a slip is usually in the newer line."""
    if claim.relation is Relation.ROUNDS_TO:
        yield from (("rhs", edit) for edit in _rounded(claim, failure))
        return
    if claim.relation not in (Relation.EQ, Relation.UP_TO_CONSTANT, Relation.ORDER, Relation.IFF):
        # Almost any edit can weaken an inequality or an implication until it holds.
        return
    yield from (("rhs", edit) for family in edits(claim.rhs, claim.lhs) for edit in family)
    if claim.relation is Relation.EQ and not problem.is_slow and not problem.differentiated:
        yield from (("rhs", edit) for edit in _what_is_missing(claim, failure))
    yield from (("lhs", edit) for family in edits(claim.lhs, claim.rhs) for edit in family)


def _rounded(claim: Claim, failure: Observation) -> Iterator[Edit]:
    with suppress(Failure):
        value, unit = rational(midpoint(ball(failure.lhs).real)), claim.unit
        yield Edit((), claim.rhs, round(value / unit) * unit, "round correctly")


def _what_is_missing(claim: Claim, failure: Observation) -> Iterator[Edit]:
    """The factor or the term by which the sides differ, if it is short. Of matrices, in one entry."""
    lhs, rhs = claim.lhs, claim.rhs
    path: Path = ()
    if any(power.exp.is_Rational and abs(power.exp) > 20 for power in sp.Tuple(lhs, rhs).atoms(sp.Pow)):
        return
    if isinstance(lhs, sp.ImmutableDenseMatrix) and isinstance(rhs, sp.ImmutableDenseMatrix):
        pairs = entry_pairs(failure.lhs, failure.rhs) or []
        wrong = [i for i, (a, b) in enumerate(pairs) if not ball(a - b).contains(0)]
        if len(wrong) == 1:
            lhs, rhs, path = lhs[wrong[0]], rhs[wrong[0]], (2, wrong[0])
    if lhs.is_Matrix or rhs.is_Matrix:
        return
    facts = Facts(random=claim.random)
    ratio, gap = (factored(each, facts) for each in (lhs / rhs, lhs - rhs))
    if ratio.is_Rational and rhs.is_Rational:
        yield Edit(path, rhs, rhs * ratio, "write {new} for {old}")
    yield from _missing_inside(rhs, gap, path, facts)
    if sp.count_ops(ratio) <= 2 and ratio != 0 and not ratio.has(sp.Dummy) and sp.count_ops(rhs) > 1:
        yield Edit(path, rhs, rhs * ratio, f"multiply by {_literal(ratio)}")
    short = sp.count_ops(gap) <= max(2, sp.count_ops(lhs) // 2) or (rhs.is_Add and not gap.has(sp.Add))
    if short and not gap.has(sp.Dummy) and rhs != 0:
        yield Edit(path, rhs, rhs + gap, f"add the term {_literal(gap)}")


def _missing_inside(side: sp.Expr, gap: sp.Expr, path: Path, facts: Facts) -> Iterator[Edit]:
    """One term that closes the gap, if it is added inside a bracket that the side depends on linearly."""
    hole = sp.Dummy()
    brackets = (site for site in sites(side) if site.is_factor and site.node.is_Add)
    for site in islice(brackets, 8):
        with suppress(*SYMPY_REFUSALS):
            if not (weight := applied(side, site.path, hole).diff(hole)).has(hole) and weight != 0:
                term = factored(gap / weight, facts)
                if not term.has(sp.Add, sp.Dummy):
                    yield Edit(path + site.path, site.node, site.node + term, "write {new} for {old}")


def _literal(expr: sp.Expr) -> str:
    return show(expr).text.replace("{", "{{").replace("}", "}}")
