"""Naming the slip behind a wrong expression. Each is offered only if undoing it gives the right answer."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice

import sympy as sp

from stepcheck.claims import Claim
from stepcheck.engine import decide
from stepcheck.engine.evaluation.breakpoints import critical
from stepcheck.engine.evaluation.values import Failure
from stepcheck.grading import probes
from stepcheck.grading.algebra import minus, plus, substituted, tidy, times, variables
from stepcheck.grading.rules import Rules, brief, hint_time

_Guess = tuple[str, sp.Expr]
"""A sentence, and the answer with that slip undone."""
_MAX_GUESSES = 12


def likely_slip(claim: Claim, rules: Rules) -> str | None:
    for source in (_undone, _condition, _edit):
        with hint_time(), suppress(Failure):
            if words := source(claim, rules):
                return words
    return None


def _edit(claim: Claim, rules: Rules) -> str | None:
    """The engine's repair. Some edit turns any number into any other, so numbers get none."""
    if not (claim.lhs.free_symbols and claim.rhs.free_symbols):
        return None
    fix = decide(claim, replace(rules.settings, prove=False)).fix
    return f"One change would make it right: {fix.edit}." if fix is not None and fix.side == "rhs" else None


def _undone(claim: Claim, rules: Rules) -> str | None:
    expected, answer = claim.lhs, claim.rhs
    if expected.has(sp.oo, -sp.oo) or answer.has(sp.oo, -sp.oo):
        return None
    at, check = probes.ordinary_points(variables(expected, answer), 2)
    for source in _SOURCES:
        with suppress(Failure):
            for words, mended in islice(source(expected, answer, at), _MAX_GUESSES):
                if probes.is_zero(minus(expected, mended), check) and rules.suggests(
                    replace(claim, rhs=mended)
                ):
                    return words
    return rounding_slip(expected, answer, rules)


def _inverse(expr: sp.Expr) -> sp.Expr:
    return sp.Pow(expr, -1, evaluate=False)


def _plain(expr: sp.Expr, at: probes.At) -> sp.Rational:
    return probes.rational(expr, at).limit_denominator(10**6)


def _scalings(expected: sp.Expr, answer: sp.Expr, at: probes.At) -> Iterator[_Guess]:
    yield "The sign is wrong.", times(sp.S.NegativeOne, answer)
    yield "It is upside down: you have the reciprocal.", _inverse(answer)
    if at:
        ratio = _plain(times(answer, _inverse(expected)), at)
        factors = [ratio, *(x**power for x in at for power in (1, -1)), sp.pi, 1 / sp.pi]
    else:
        # Any two numbers differ by some factor, so only the usual suspects mean anything.
        yield "It is in degrees, where radians are expected.", times(sp.pi / 180, answer)
        yield "It is in radians, where degrees are expected.", times(180 / sp.pi, answer)
        factors = [sp.S(base) ** power for base in (2, 10, 100, sp.pi) for power in (1, -1)]
    for factor in factors:
        if factor not in (0, 1):
            yield (
                f"It is off by a factor: you have {brief(factor)} times the right value.",
                times(answer, 1 / factor),
            )


def _offsets(expected: sp.Expr, answer: sp.Expr, at: probes.At) -> Iterator[_Guess]:
    if expected.free_symbols and answer.free_symbols:
        gap = _plain(minus(expected, answer), at)
        size = "small" if gap > 0 else "large"
        yield f"A constant is missing or wrong: it is too {size} by {brief(abs(gap))}.", plus(answer, gap)


def _renamings(expected: sp.Expr, answer: sp.Expr, at: probes.At) -> Iterator[_Guess]:
    theirs, yours = variables(expected), variables(answer)
    strangers = [x for x in yours if x not in theirs]
    cased = {x: y for x in strangers for y in theirs if x.name.lower() == y.name.lower()}
    if cased:
        pairs = ", ".join(f"{x.name} is not {y.name}" for x, y in cased.items())
        yield f"Capital and small letters differ: {pairs}.", substituted(answer, cased)
    for x in strangers:
        for y in theirs:
            yield f"You wrote {x.name} where {y.name} belongs.", substituted(answer, {x: y})
    for x, y in combinations(yours, 2):
        yield f"The symbols {x.name} and {y.name} are swapped.", substituted(answer, {x: y, y: x})


def rounding_slip(expected: sp.Expr, answer: sp.Expr, rules: Rules) -> str | None:
    if rules.tolerance is None and expected.is_number and answer.is_number:
        with suppress(Failure):
            near, given = probes.rational(expected), tidy(answer)
            if (
                given.is_Rational
                and given.q > 1
                and 10**60 % given.q == 0
                and abs(given - near) * 50 < abs(near)
            ):
                return "That is close, but decimals count as exact here: give the exact value."
    return None


_SOURCES: tuple[Callable[[sp.Expr, sp.Expr, probes.At], Iterator[_Guess]], ...] = (
    _renamings,
    _scalings,
    _offsets,
)


def _condition(claim: Claim, rules: Rules) -> str | None:
    """A range of values for which the answer would be right."""
    names = variables(claim.lhs, claim.rhs)
    both = sp.Tuple(claim.lhs, claim.rhs)
    branching = both.has(sp.Abs, sp.log, sp.sign, sp.asin, sp.acos, sp.atan, sp.Max, sp.Min) or any(
        not tidy(power.exp).is_Integer for power in both.atoms(sp.Pow) if power.base.free_symbols
    )
    for conditions in islice(_ranges(both, names) if branching else (), _MAX_GUESSES):
        if rules.suggests(replace(claim, assumptions=(*claim.assumptions, *conditions), real_only=False)):
            words = " and ".join(map(brief, conditions))
            return (
                f"It is right only if {words}."
                if len(names) == 1
                else f"It is right if {words}, but not always."
            )
    if len(names) == 1 and not names[0].is_integer and both.has(sp.pi, sp.floor, sp.ceiling):
        if rules.suggests(replace(claim, assumptions=(*claim.assumptions, sp.Q.integer(names[0])))):
            return f"It is right if {names[0].name} is an integer, but not always."
    return None


def _ranges(both: sp.Tuple, names: list[sp.Symbol]) -> Iterator[tuple[sp.Basic, ...]]:
    edges = dict.fromkeys(tidy(edge) for edge in critical(both))
    for edge in dict.fromkeys((*edges, *names)):
        constant, rest = edge.as_coeff_Add()
        if rest.could_extract_minus_sign():
            constant, rest = -constant, -rest
        for relation in (sp.Ge, sp.Le):
            if isinstance(condition := relation(rest, -constant), sp.Rel):
                yield (condition,)
    if len(names) > 1:
        yield tuple(sp.Gt(x, 0, evaluate=False) for x in names)
