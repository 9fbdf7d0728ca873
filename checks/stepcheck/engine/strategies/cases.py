"""Piecewise expressions, and the functions that are piecewise in disguise."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.strategies.goal import Goal, Prover
from stepcheck.engine.strategies.logic import by_solver

_DISGUISED = (sp.Max, sp.Min, sp.sign, sp.Heaviside, sp.KroneckerDelta)


def by_cases(goal: Goal, prove: Prover) -> bool:
    """Split on one comparison at a time, until no piece is left to choose."""
    if not goal.sides.has(sp.Piecewise, *_DISGUISED) or goal.lhs.is_Matrix:
        return False
    start = goal.rewritten(lambda side: side.replace(lambda node: isinstance(node, _DISGUISED), _as_pieces))
    return bool(_comparisons(start)) and _split(start, prove, depth=6)


def _as_pieces(node: sp.Basic) -> sp.Basic:
    if not isinstance(node, sp.Max | sp.Min):
        return node.rewrite(sp.Piecewise, deep=False)
    first, rest = node.args[0], node.func(*node.args[1:])
    rest = _as_pieces(rest) if len(node.args) > 2 else rest
    return sp.Piecewise((first, first >= rest if isinstance(node, sp.Max) else first <= rest), (rest, True))


def _comparisons(goal: Goal) -> list[sp.Rel]:
    """Those that choose a piece and involve no bound variable."""
    found = {
        c for each in goal.sides.atoms(sp.Piecewise) for _, cond in each.args for c in cond.atoms(sp.Rel)
    }
    free = goal.sides.free_symbols
    return sorted(
        (each for each in found if each.free_symbols <= free and not each.has(sp.Piecewise)), key=str
    )


def _split(goal: Goal, prove: Prover, depth: int) -> bool:
    if not (comparisons := _comparisons(goal)):
        # A piecewise expression has no value where none of its pieces applies.
        return sp.nan in goal.sides or prove(goal) or by_solver(goal, prove)
    first = comparisons[0]
    for case, truth in ((first, sp.true), (first.negated, sp.false)):
        if not goal.facts.proves(case.negated, total=True):
            chosen = replace(
                goal, lhs=goal.lhs.xreplace({first: truth}), rhs=goal.rhs.xreplace({first: truth})
            )
            if depth == 0 or not _split(chosen.given(case), prove, depth - 1):
                return False
    return True


def chosen_pieces(expr: sp.Basic, facts: Facts) -> sp.Basic:
    """Resolve each piecewise expression as far as the facts settle its conditions."""

    def choose(node: sp.Piecewise) -> sp.Basic:
        pieces: list[tuple[sp.Basic, sp.Basic]] = []
        for value, condition in node.args:
            if facts.proves(condition, total=True):
                return sp.Piecewise(*pieces, (value, True))
            if not facts.proves(sp.Not(condition), total=True):
                pieces.append((value, condition))
        return sp.Piecewise(*pieces) if pieces else node

    return expr.replace(lambda node: isinstance(node, sp.Piecewise), choose)
