"""The conditions that authors state in passing, or leave unsaid."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import sympy as sp

from stepcheck.claims import INEQUALITIES
from stepcheck.documents.judge import posing
from stepcheck.documents.judge.terms import (
    TRIGONOMETRIC,
    in_branches,
    is_branched,
    normal,
    symbols_of,
    vocabulary,
)
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.errors import NotationError
from stepcheck.nodes import Bracket
from stepcheck.notation import Context, conversion
from stepcheck.notation.tree import Node

_COUNTERS = frozenset("ijklmnN")


def matter(trial: Trial, version: Version) -> bool:
    """Whether a condition could change the verdict. An identity without branches holds everywhere or not."""
    if trial.link.asserted:
        return False
    return (
        posing.relation_of(trial.link) in INEQUALITIES or is_branched(version.lhs) or is_branched(version.rhs)
    )


def gentle(trial: Trial, version: Version) -> Version:
    """Under the nearest condition that the text states for each name, with the other names positive."""
    if not matter(trial, version):
        return version
    said = nearest(stated(trial, version))
    signs = positive(version, said)
    if posing.relation_of(trial.link) not in INEQUALITIES:
        names = in_branches(version.lhs) | in_branches(version.rhs)
        said, signs = ([each for each in some if vocabulary(each) & names] for some in (said, signs))
    return version.under(*said, *signs, *definite(version))


def definite(version: Version) -> list[sp.Basic]:
    """That each square matrix is positive definite, as one under a root or a logarithm is meant to be."""
    matrices = sp.Tuple(version.lhs, version.rhs).atoms(sp.MatrixSymbol) if version.has_matrices else ()
    return [
        sp.Q.positive_definite(each)
        for each in sorted(matrices, key=str)
        if each.is_square and each.rows != 1
    ]


def stated(trial: Trial, version: Version) -> list[sp.Basic]:
    """The conditions that the text mentions on this version's variables, the nearest first."""
    symbols = {each.name: each for each in symbols_of(version.lhs, version.rhs)}
    found = (_converted(each.node, trial.link.context) for each in trial.link.stated)
    free = symbols.keys() - _in_cases(version)
    known = (each for each in found if each is not None and vocabulary(each) <= free)
    return [each.xreplace({old: symbols[old.name] for old in symbols_of(each)}) for each in known]


def _in_cases(version: Version) -> set[str]:
    """The names whose range the link itself splits into cases. Every case is claimed."""
    written = sp.Tuple(*version.reading.exprs[:2]).atoms(sp.Piecewise)
    tests = (vocabulary(case) for each in written for _, case in each.args)
    return {name for names in tests if len(names) == 1 for name in names}


def nearest(conditions: list[sp.Basic]) -> list[sp.Basic]:
    """The first condition on each name. An earlier one on the same name may be another case."""
    chosen: list[sp.Basic] = []
    for condition in conditions:
        if not any(vocabulary(condition) & vocabulary(each) for each in chosen):
            chosen.append(condition)
    return chosen


def positive(version: Version, given: list[sp.Basic]) -> list[sp.Basic]:
    """That each variable is positive, unless a condition on it alone says where it lies."""
    said = [each for each in (*given, *version.assumed) if not isinstance(each, sp.Ne)]
    bounded = {name for each in said if len(names := vocabulary(each)) == 1 for name in names}
    bounded |= _in_cases(version)
    free = bounded | version.reading.random | posing.constants_of_integration(version.lhs, version.rhs)
    symbols = (each for each in symbols_of(version.lhs, version.rhs) if each.name not in free)
    return [sp.Gt(each, 0, evaluate=False) for each in symbols if not each.is_positive]


def excuses(trial: Trial, version: Version) -> Iterator[Version]:
    """Under other conditions that the author may be taken to mean."""
    if trial.link.asserted or version.closed:
        return
    if _needs_whole_numbers(version):
        yield from counting(version)
    if not matter(trial, version):
        return
    if acute := _acute(version):
        yield version.under(*positive(version, []), *acute)
    if _may_diverge(version):
        yield replace(version.under(), convergent=True)
        yield replace(version, convergent=True)
    said = stated(trial, version)
    if said:
        yield version.under(*positive(version, []))
        yield version.under(*said, *positive(version, said))
    for each in said[1:]:
        yield version.under(each, *positive(version, [each]))


def counting(version: Version) -> Iterator[Version]:
    """With n, k and their like as positive whole numbers, if it has any."""
    if counters := [each for each in symbols_of(version.lhs, version.rhs) if each.name in _COUNTERS]:
        yield version.under(*(sp.Q.integer(each) for each in counters), *positive(version, []))


def _angles(version: Version) -> list[sp.Symbol]:
    """The variables whose sine, cosine and so on stand under a root, between bars or in an inverse.

    To take those as positive is to take the angle as acute.
    """
    both = sp.Tuple(version.lhs, version.rhs)
    inside = [power.base for power in both.atoms(sp.Pow) if not normal(power.exp).is_integer]
    inside += [each.args[0] for each in both.atoms(sp.Abs, sp.asin, sp.acos, sp.atan, sp.asec)]
    found = {each.args[0] for each in sp.Tuple(*inside).atoms(*TRIGONOMETRIC)}
    return [each for each in symbols_of(both) if each in found]


def lenient(trial: Trial, version: Version) -> Version:
    """An edited link, too, need hold only for acute angles, and where its series and integrals converge."""
    if trial.link.asserted:
        return version
    return replace(version.under(*version.conditions, *_acute(version)), convergent=_may_diverge(version))


def _acute(version: Version) -> list[sp.Basic]:
    return [sp.Lt(each, sp.pi / 2, evaluate=False) for each in _angles(version)]


def _may_diverge(version: Version) -> bool:
    both = sp.Tuple(version.lhs, version.rhs)
    return bool(
        both.has(sp.Integral, Bracket) or any(each.has(sp.oo) for each in both.atoms(sp.Sum, sp.Product))
    )


def corners(version: Version) -> Iterator[Version]:
    """Ranges that nothing singles out. Holding on one is a reason to doubt a refutation, and no more."""
    symbols = [each.lhs for each in positive(version.under(), [])]
    if not symbols:
        return
    yield version.under(*(bound for x in symbols for bound in (x > 0, x < sp.Rational(1, 2))))
    if not any(each.has(sp.oo) for each in sp.Tuple(version.lhs, version.rhs).atoms(sp.Sum)):
        yield version.under(*(x > 20 for x in symbols))  # Two series would agree there by both diverging.
    for bounds in _sign_patterns(version):
        yield version.under(*bounds, *(x > 0 for x in symbols))


def _sign_patterns(version: Version) -> Iterator[list[sp.Basic]]:
    """That whatever stands between bars, under a root or in a logarithm is positive, factor by factor."""
    both = sp.Tuple(version.lhs, version.rhs)
    inside = [each.args[0] for each in both.atoms(sp.Abs, sp.log)]
    inside += [power.base for power in both.atoms(sp.Pow) if not normal(power.exp).is_integer]
    factors = {factor.as_base_exp()[0] for each in inside for factor in sp.Mul.make_args(normal(each))}
    free = set(symbols_of(both))
    sums = sorted(
        (each for each in factors if each.is_Add and each.free_symbols <= free and each.free_symbols), key=str
    )
    if sums:
        yield [sp.Gt(each, 0, evaluate=False) for each in sums]
    for each in _denominators(both):
        yield from ([sp.Gt(each, 0, evaluate=False)], [sp.Lt(each, 0, evaluate=False)])


def _needs_whole_numbers(version: Version) -> bool:
    both = sp.Tuple(version.lhs, version.rhs)
    alternating = any(normal(power.base).is_negative for power in both.atoms(sp.Pow) if vocabulary(power.exp))
    return (
        alternating
        or (both.has(sp.pi) and both.has(*TRIGONOMETRIC, sp.exp))
        or both.has(sp.floor, sp.ceiling)
    )


def _denominators(both: sp.Tuple) -> list[sp.Basic]:
    """The sums that a closed form divides by. It is where they vanish that convergence ends."""
    free = set(symbols_of(both))
    below = (power.base for power in normal(both).atoms(sp.Pow) if power.exp.is_negative)
    return sorted(
        (each for each in below if each.is_Add and each.free_symbols and each.free_symbols <= free), key=str
    )[:2]


@lru_cache(maxsize=1024)
def _converted(node: Node, context: Context) -> sp.Basic | None:
    try:
        condition = conversion.to_sympy(node, context)
    except NotationError:
        return None
    return condition if vocabulary(condition) else None
