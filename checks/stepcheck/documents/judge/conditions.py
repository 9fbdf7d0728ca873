"""The conditions that authors state in passing, or leave unsaid."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from stepcheck.claims import INEQUALITIES
from stepcheck.documents.judge import posing
from stepcheck.documents.judge.terms import is_branched, normal, symbols_of, vocabulary
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.errors import NotationError
from stepcheck.limits import time_limit
from stepcheck.nodes import Bracket
from stepcheck.notation import Context, conversion
from stepcheck.notation.tree import Node

_COUNTERS = frozenset("ijklmnN")
_TRIGONOMETRIC = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc)


def matter(trial: Trial, version: Version) -> bool:
    """Whether a condition could change the verdict. An identity without branches holds everywhere or not."""
    if trial.link.asserted:
        return False
    return (
        posing.relation_of(trial.link) in INEQUALITIES or is_branched(version.lhs) or is_branched(version.rhs)
    )


def gentle(trial: Trial, version: Version) -> Version:
    """Under the nearest condition that the text states for each name, with all other names positive."""
    if not matter(trial, version):
        return version
    said = nearest(stated(trial, version))
    return version.under(*said, *positive(version, said))


def weakest(trial: Trial, version: Version) -> Version:
    """A version that holds, without the conditions that it does not need."""
    if not version.conditions or trial.probe(version.under()).verdict.holds:
        return version.under()
    kept = list(version.conditions)
    for condition in version.conditions if 1 < len(kept) <= 3 and not version.lhs.has(sp.Integral) else ():
        others = [each for each in kept if each != condition]
        if others and trial.probe(version.under(*others)).verdict.holds:
            kept = others
    return version.under(*kept)


def stated(trial: Trial, version: Version) -> list[sp.Basic]:
    """The conditions that the text mentions on this version's variables, the nearest first."""
    symbols = {each.name: each for each in symbols_of(version.lhs, version.rhs)}
    found = (_converted(each.node, trial.link.context) for each in trial.link.stated)
    known = (each for each in found if each is not None and vocabulary(each) <= symbols.keys())
    return [each.xreplace({old: symbols[old.name] for old in symbols_of(each)}) for each in known]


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
    free = bounded | posing.constants_of_integration(version.lhs, version.rhs)
    symbols = (each for each in symbols_of(version.lhs, version.rhs) if each.name not in free)
    return [sp.Gt(each, 0, evaluate=False) for each in symbols if not each.is_positive]


def excuses(trial: Trial, version: Version) -> Iterator[tuple[Version, str]]:
    """Other conditions that the author may be taken to mean, each with a remark on it."""
    if trial.link.asserted:
        return
    counters = [each for each in symbols_of(version.lhs, version.rhs) if each.name in _COUNTERS]
    if counters and _needs_whole_numbers(version):
        whole = [sp.Q.integer(each) for each in counters if not each.is_integer]
        yield version.under(*whole, *positive(version, [])), ""
    if not matter(trial, version):
        return
    said = stated(trial, version)
    if said:
        yield version.under(*positive(version, [])), ""
        yield version.under(*said, *positive(version, said)), ""
    for bounds in _converging(version):
        yield version.under(*bounds, *positive(version, [])), "It converges there; elsewhere it may not."
    for each in said[1:]:
        yield version.under(each, *positive(version, [each])), ""


def corners(version: Version) -> Iterator[Version]:
    """Ranges that nothing singles out. Holding on one is a reason to doubt a refutation, and no more."""
    symbols = [each.lhs for each in positive(version.under(), [])]
    if not symbols:
        return
    yield version.under(*(bound for x in symbols for bound in (x > 0, x < sp.Rational(1, 2))))
    yield version.under(*(x > 20 for x in symbols))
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
        or (both.has(sp.pi) and both.has(*_TRIGONOMETRIC, sp.exp))
        or both.has(sp.floor, sp.ceiling)
    )


def _converging(version: Version) -> Iterator[list[sp.Basic]]:
    """Conditions under which the series and the improper integrals of a link converge."""
    both = sp.Tuple(version.lhs, version.rhs)
    series = [each for each in both.atoms(sp.Sum) if each.limits[0][2] is sp.oo]
    ratios = {ratio for each in series if (ratio := _ratio(each)) is not None}
    if ratios:
        yield [sp.Lt(sp.Abs(ratio), 1, evaluate=False) for ratio in sorted(ratios, key=str)]
    ranges = [limit[1:] for each in both.atoms(sp.Integral) for limit in each.limits]
    ranges += [each.args[2:] for each in both.atoms(Bracket)]
    if any(end.is_infinite or end.is_zero for ends in ranges for end in ends) or (series and not ratios):
        for each in _denominators(both):
            yield from ([sp.Gt(each, 0, evaluate=False)], [sp.Lt(each, 0, evaluate=False)])


@lru_cache(maxsize=256)
def _ratio(series: sp.Sum) -> sp.Basic | None:
    """The limit of the ratio of two successive terms, if it depends on a variable."""
    index, term = series.limits[0][0], normal(series.function)
    n = sp.Dummy("n", integer=True, positive=True)
    with time_limit(0.5):
        try:
            ratio = sp.combsimp(
                sp.powsimp(term.xreplace({index: n + 1}).doit() / term.xreplace({index: n}).doit())
            )
            constant, varying = sp.factor_terms(ratio).as_independent(n, as_Add=False)
            limit = constant * sp.limit(varying, n, sp.oo)
        except (NotImplementedError, ValueError, TypeError, sp.PolynomialError):
            return None
        return limit if limit.free_symbols and not limit.has(sp.Limit, sp.oo, sp.zoo, sp.nan, n) else None
    return None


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
