"""Naming the slip behind a wrong expression.

A slip is named only if undoing it gives the expected values. This decides no mark, so a few points do.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from itertools import chain, combinations, islice

import sympy as sp

from stepcheck.claims import Claim
from stepcheck.display import show
from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.algebra.normal_form import factored
from stepcheck.engine.evaluation import values as balls
from stepcheck.engine.evaluation.breakpoints import critical
from stepcheck.engine.evaluation.values import Failure
from stepcheck.errors import SYMPY_REFUSALS, NotationError
from stepcheck.fixes.edits import Edit, Slip
from stepcheck.fixes.search import EditSearch, Which
from stepcheck.fixes.written import Written
from stepcheck.grading.rules import Rules, brief, hint_time
from stepcheck.notation import Context, parse
from stepcheck.notation.conversion import convert
from stepcheck.notation.tree import Node
from stepcheck.solving.conditions import Truth, from_sympy, truth, unknowns
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import minus, plus, substituted, tidy, times, variables

_Guess = tuple[str, sp.Expr]
"""A sentence, and the answer with that slip undone."""

_POINTS, _ENOUGH = 40, 6
_MAX_GUESSES = 120
_MAX_EDITS = 16
_MAX_CHANGED = 3
"""Sides that differ in more numbers and names than this are not one edit apart."""
_MAX_PARTS = 60
_MAX_EXPONENT = 20


class _Sample:
    """Ordinary points that meet the assumptions, and at which the expected answer has a value."""

    def __init__(self, expected: sp.Expr, answer: sp.Expr, rules: Rules) -> None:
        self.expected, self.answer, self.rules = expected, answer, rules
        self.names = variables(expected, answer)

    def each_point(self) -> Iterator[probes.At]:
        for at in probes.ordinary_points(
            {*self.names, *unknowns(self.rules.given)}, _POINTS if self.names else 1
        ):
            with suppress(Failure):
                number = probes.value(self.expected, at, estimates=True)
                if (balls.is_real(number) or not self.rules.real) and truth(
                    self.rules.given, at
                ) is Truth.TRUE:
                    yield at

    @cached_property
    def points(self) -> list[probes.At]:
        return list(islice(self.each_point(), _ENOUGH))

    def agrees(self, expr: sp.Expr, at: probes.At) -> bool:
        with suppress(Failure):
            return bool(balls.ball(probes.value(minus(self.expected, expr), at, estimates=True)).contains(0))
        return False

    def is_right(self, expr: sp.Expr) -> bool:
        return all(self.agrees(expr, at) for at in self.points)


def likely_slip(expected: sp.Expr, answer: sp.Expr, rules: Rules) -> str | None:
    if expected.has(sp.oo, -sp.oo) or answer.has(sp.oo, -sp.oo):
        return None
    with hint_time(), suppress(Failure, *SYMPY_REFUSALS):
        sample = _Sample(expected, answer, rules)
        if not sample.points:
            return None
        if sample.names and (words := _condition(sample)):
            return words
        # Where the answer is right at ordinary points, any change that does nothing would seem to mend it.
        guesses = (
            () if sample.is_right(answer) else chain.from_iterable(source(sample) for source in _SOURCES)
        )
        found = next(
            (words for words, mended in islice(guesses, _MAX_GUESSES) if sample.is_right(mended)), None
        )
        return found or rounding_slip(expected, answer, rules)
    return None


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


def _inverse(expr: sp.Expr) -> sp.Expr:
    return sp.Pow(expr, -1, evaluate=False)


def _plain(expr: sp.Expr, sample: _Sample) -> sp.Rational:
    with suppress(Failure):
        return probes.rational(expr, sample.points[0]).limit_denominator(10**6)
    return sp.S.Zero


def _renamings(sample: _Sample) -> Iterator[_Guess]:
    answer = sample.answer
    theirs, yours = variables(sample.expected), variables(answer)
    strangers = [x for x in yours if x not in theirs]
    cased = {x: y for x in strangers for y in theirs if x.name.lower() == y.name.lower()}
    if cased:
        pairs = ", ".join(f"{x.name} is not {y.name}" for x, y in cased.items())
        yield f"Capital and small letters differ: {pairs}.", substituted(answer, cased)
    for x in strangers:
        for y in theirs:
            yield f"You wrote {x.name} where {y.name} belongs.", substituted(answer, {x: y})
    if not sample.is_right(times(sp.S.NegativeOne, answer)):
        for x, y in combinations(yours, 2):
            yield f"The symbols {x.name} and {y.name} are swapped.", substituted(answer, {x: y, y: x})


def _scalings(sample: _Sample) -> Iterator[_Guess]:
    answer = sample.answer
    yield "The sign is wrong.", times(sp.S.NegativeOne, answer)
    yield "It is upside down: you have the reciprocal.", _inverse(answer)
    if sample.names:
        ratio = times(answer, _inverse(sample.expected))
        units = (sp.S.One, *(base**power for base in (*sample.names, sp.pi) for power in (1, -1)))
        factors = [_plain(times(ratio, 1 / unit), sample) * unit for unit in units]
    else:
        # Any two numbers differ by some factor, so only the usual suspects mean anything.
        yield "It is in degrees, where radians are expected.", times(sp.pi / 180, answer)
        yield "It is in radians, where degrees are expected.", times(180 / sp.pi, answer)
        factors = [sp.S(base) ** power for base in (2, 10, 100, sp.pi) for power in (1, -1)]
    for factor in factors:
        if factor != 0 and sample.is_right(mended := times(answer, 1 / factor)):
            yield f"It is off by a factor: you have {brief(factor)} times the right value.", mended


def _offsets(sample: _Sample) -> Iterator[_Guess]:
    if sample.expected.free_symbols and sample.answer.free_symbols:
        gap = _plain(minus(sample.expected, sample.answer), sample)
        size = "small" if gap > 0 else "large"
        yield (
            f"A constant is missing or wrong: it is too {size} by {brief(abs(gap))}.",
            plus(sample.answer, gap),
        )


def _edits(sample: _Sample) -> Iterator[_Guess]:
    """Small edits, then a missing term. Some edit turns any number into any other."""
    expected, answer = sample.expected, sample.answer
    if not (expected.free_symbols and answer.free_symbols and _is_small(expected) and _is_small(answer)):
        return
    theirs, yours = (
        Counter(p for p in sp.preorder_traversal(each) if not p.args) for each in (expected, answer)
    )
    # A long decimal is printed as a fraction, whose digits the student never wrote.
    as_typed = all(each.q < 1000 for each in (*theirs, *yours) if each.is_Rational)
    if as_typed and (theirs - yours).total() + (yours - theirs).total() <= _MAX_CHANGED:
        yield from _text_edits(sample)
    if not (expected.has(sp.Add) or answer.has(sp.Add)):
        return
    if sp.count_ops(gap := factored(expected - answer, Facts())) <= 3 and not gap.has(sp.Dummy, sp.Add):
        yield f"A term is missing or wrong: add {brief(gap)}.", plus(answer, gap)


def _text_edits(sample: _Sample) -> Iterator[_Guess]:
    """The sides are edited as they were read, since a line of working may have had values put into it."""
    symbols = {x.name: x for x in sample.names}
    context = Context(answer=True, letters=frozenset(symbols) & {"e", "i"})

    @cache
    def value(node: Node) -> sp.Basic:
        expr = convert([node], context).exprs[0]
        return substituted(expr, {x: symbols.get(x.name, x) for x in variables(expr)})

    def pose(which: Which, node: Node) -> Claim | None:
        with suppress(NotationError, Failure):
            return sample.rules.claim(sample.expected, value(node))
        return None

    with suppress(NotationError):
        lhs, rhs = (
            Written(parse(text, "typed"), text, text)
            for text in (show(sample.expected).text, show(sample.answer).text)
        )
        search = EditSearch({"lhs": lhs, "rhs": rhs}, "typed", pose)
        for which, edit in islice(search.edits(["rhs"], wanted=_is_likely), _MAX_EDITS):
            if (node := search.promising(which, edit)) is not None:
                yield f"One change would make it right: {edit.words.replace('`', '')}.", value(node)


def _is_likely(edit: Edit) -> bool:
    """A missing term is found by subtraction, and what the sides share is wrong only in its sign."""
    return edit.kind is Slip.SIGN or (edit.kind < Slip.TERM and not edit.site.copied)


def _is_small(expr: sp.Expr) -> bool:
    parts = list(islice(sp.preorder_traversal(expr), _MAX_PARTS + 1))
    steep = any(
        part.is_Pow and part.exp.is_number and not abs(tidy(part.exp)) <= _MAX_EXPONENT for part in parts
    )
    return len(parts) <= _MAX_PARTS and not steep and not expr.has(sp.Integral, sp.Sum, sp.Limit)


_SOURCES: tuple[Callable[[_Sample], Iterator[_Guess]], ...] = (_renamings, _scalings, _offsets, _edits)


def _condition(sample: _Sample) -> str | None:
    """A range of values for which the answer would be right."""
    names, both = sample.names, sp.Tuple(sample.expected, sample.answer)
    if len(names) == 1 and not names[0].is_integer and both.has(sp.pi, sp.floor, sp.ceiling):
        if all(sample.agrees(sample.answer, {names[0]: sp.Integer(n)}) for n in (*range(-7, 14), 101, 1009)):
            return f"It is right if {names[0].name} is an integer, but not always."
    if (n := _whole_exponent(sample, both)) is not None:
        return f"It is right if {n.name} is an integer, but not always."
    if not _branches(both):
        return None
    points = [(at, sample.agrees(sample.answer, at)) for at in sample.each_point()]
    for conditions in islice(_ranges(both, names), 12):
        condition = from_sympy(sp.And(*conditions))
        inside = [truth(condition, at) is Truth.TRUE for at, _ in points]
        agreeing = [agrees for _, agrees in points]
        if sum(inside) > 2 and not all(inside) and all(a for a, i in zip(agreeing, inside, strict=True) if i):
            words = " and ".join(map(brief, conditions))
            if inside == agreeing:
                return f"It is right only if {words}."
            if not all(agreeing):
                return f"It is right if {words}, but not always."
    return None


def _whole_exponent(sample: _Sample, both: sp.Tuple) -> sp.Symbol | None:
    """The laws of powers hold for negative bases only when the exponent is whole."""
    exponents = variables(*(power.exp for power in both.atoms(sp.Pow) if not power.base.is_positive))
    if len(exponents) != 1 or exponents[0].is_integer:
        return None
    points = list(probes.ordinary_points(sample.names, _ENOUGH * 2))
    trials = (at | {exponents[0]: sp.Integer(n)} for n, at in enumerate(points, -3))
    return exponents[0] if all(sample.agrees(sample.answer, at) for at in trials) else None


def _branches(expr: sp.Basic) -> bool:
    roots = any(not tidy(power.exp).is_Integer for power in expr.atoms(sp.Pow) if power.base.free_symbols)
    return roots or bool(
        expr.has(sp.Abs, sp.log, sp.sign, sp.asin, sp.acos, sp.atan, sp.Max, sp.Min, sp.Piecewise)
    )


def _ranges(both: sp.Tuple, names: list[sp.Symbol]) -> Iterator[tuple[sp.Basic, ...]]:
    for edge in dict.fromkeys((*map(tidy, critical(both)), *names)):
        constant, rest = edge.as_coeff_Add()
        if rest.could_extract_minus_sign():
            constant, rest = -constant, -rest
        for relation in (sp.Ge, sp.Le):
            if isinstance(condition := relation(rest, -constant), sp.Rel):
                yield (condition,)
    if len(names) > 1:
        yield tuple(sp.Gt(x, 0, evaluate=False) for x in names)
