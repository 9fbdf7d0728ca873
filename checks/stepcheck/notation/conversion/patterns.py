r"""Dots in a sum or a product: the general term that the terms around them follow.

A general term is proposed from the last term (`\cdots + n^2`) or from how two neighbours differ
(`x^3/3! - x^5/5!`). It is accepted only if it gives back the terms that are printed.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any
from zlib import crc32

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, calculus
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

Item = tuple[str, Node]
"""A term after its sign, or a factor after its operator."""

_STARTS = (1, 0, 2, 3, 4, 5, 6, 7, 8)
_MAX_ITEMS = 40
_IRREGULAR = "the pattern behind these dots is not clear"


@dataclass(frozen=True)
class _Rule:
    """`term` at the index `before` stands just before the dots, and at `after` just after them."""

    term: sp.Expr
    before: sp.Expr
    after: sp.Expr
    needed: int
    """How many of the terms before the dots must follow it."""


def dotted(converter: Converter, items: list[Item], kind: Any) -> sp.Expr:
    before, after, endless = _around_dots(items)
    if len(items) > _MAX_ITEMS or not before or any(mark == "/" for mark, _ in items):
        raise Meaningless(_IRREGULAR)
    if {node for mark, node in items if mark == "-"} == {tree.Dots()}:
        raise Meaningless(_IRREGULAR)
    finder = _Finder(converter, before, after)
    found = finder.series(endless) or (
        None if endless or not after else _Finder(converter, after[::-1], before[::-1]).series(False)
    )
    if found is None:
        raise Meaningless(_IRREGULAR)
    term, limits, others = found
    series = calculus.with_limits(kind, term, limits)
    converter.guesses[f"the dots stand for {_latex(series)}"] = None
    return (arithmetic.add if kind is sp.Sum else arithmetic.multiply)([series, *others])


def _around_dots(items: list[Item]) -> tuple[list[Item], list[Item], bool]:
    r"""In `a_1 + \cdots + a_n + \cdots` the general term is shown, and the series goes on without end."""
    places = [at for at, (_, node) in enumerate(items) if isinstance(node, tree.Dots)]
    endless = places[-1] == len(items) - 1
    if len(places) > 1 + endless:
        raise Meaningless(_IRREGULAR)
    return items[: places[0]], items[places[0] + 1 : -1 if endless else None], endless


_latex = lru_cache(maxsize=256)(sp.latex)
_evaluated = lru_cache(maxsize=1024)(arithmetic.evaluated)


@lru_cache(maxsize=8192)
def _gives(term: sp.Expr, index: sp.Symbol, place: sp.Expr, value: sp.Expr) -> bool:
    with suppress(ArithmeticError, ValueError, TypeError):
        ours, printed = _roughly(term, {index: _roughly(place, {})}), _roughly(value, {})
        if abs(ours - printed) > 1e-6 * (abs(ours) + abs(printed)) + 1e-12:
            return False
    left, right = arithmetic.evaluated(term.xreplace({index: place})), _evaluated(value)
    if left == right:
        return True
    gap = left - right
    is_small = all(abs(number) < 50 for power in gap.atoms(sp.Pow) for number in power.exp.atoms(sp.Rational))
    return bool(is_small and sp.expand(gap) == 0)


def _roughly(expr: sp.Basic, values: dict[sp.Basic, float]) -> float:
    """The value at an arbitrary point, which tells most terms apart. Raises ValueError if it is not known."""
    if expr.is_Rational or expr.is_NumberSymbol:
        return float(expr.p / expr.q if expr.is_Rational else expr)
    if isinstance(expr, sp.Symbol | sp.IndexedBase):
        return values[expr] if expr in values else 3.0 + crc32(expr.name.encode()) % 7
    parts = [_roughly(each, values) for each in expr.args]
    if isinstance(expr, sp.Indexed | AppliedUndef):
        return 2 + math.sin(sum(part / (at + math.pi) for at, part in enumerate(parts)))
    if type(expr) not in _ROUGH:
        raise ValueError
    return _ROUGH[type(expr)](*parts)


_ROUGH: dict[Any, Callable[..., float]] = {
    sp.Add: lambda *terms: math.fsum(terms),
    sp.Mul: lambda *factors: math.prod(factors),
    sp.Pow: math.pow,
    sp.exp: math.exp,
    sp.log: math.log,
    sp.Abs: abs,
    sp.sin: math.sin,
    sp.cos: math.cos,
    sp.tan: math.tan,
    sp.sec: lambda x: 1 / math.cos(x),
    sp.factorial: lambda n: math.gamma(n + 1),
}


class _Finder:
    def __init__(self, converter: Converter, before: list[Item], after: list[Item]) -> None:
        self.converter = converter
        self.items = before, after
        doubts = len(converter.opaque_parts)
        self.before, self.after = ([self._value(item) for item in part] for part in (before, after))
        if len(converter.opaque_parts) > doubts:
            raise Meaningless(_IRREGULAR)
        taken = converter.survey.letters | {str(value) for value in converter.bound.values()}
        letter = next((each for each in "kjmlpq" if each not in taken), "k_0")
        self.index = sp.Symbol(letter, integer=True)

    def _value(self, item: Item) -> sp.Expr:
        value = self.converter.scalar(item[1])
        return arithmetic.negate(value) if item[0] == "-" else value

    def series(self, endless: bool) -> tuple[sp.Expr, tuple[sp.Expr, ...], list[sp.Expr]] | None:
        """The general term, its range, and the printed terms that are no part of it. The best fit wins."""
        fits = [(self._matches(rule, self.before[::-1], rule.before, -1), rule) for rule in self._rules()]
        fits = [(count, rule) for count, rule in fits if count >= rule.needed]
        for leading, rule in sorted(fits, key=lambda fit: -fit[0]):
            trailing = self._matches(rule, self.after, rule.after, 1)
            if trailing < (len(self.after) if endless else 1):
                continue
            last = sp.oo if endless else sp.expand(rule.after + trailing - 1)
            others = [*self.before[: len(self.before) - leading], *self.after[trailing:]]
            return rule.term, (self.index, rule.before - leading + 1, last), others
        return None

    def _matches(self, rule: _Rule, values: list[sp.Expr], start: sp.Expr, step: int) -> int:
        for count, value in enumerate(values):
            index = start + step * count
            if (
                index.is_Integer and abs(index) > 1000 and not _is_linear(rule.term, self.index)
            ) or not _gives(rule.term, self.index, index, value):
                return count
        return len(values)

    def _rules(self) -> Iterator[_Rule]:
        yield from self._from_last_term()
        if len(self.before) > 1:
            yield from self._from_neighbours()
        if len(self.before) > 2 and not self.after:
            yield from self._from_exponent()
        if self.after:
            yield from self._from_subscripts()

    def _from_last_term(self) -> Iterator[_Rule]:
        for last in self.after[:1]:
            for symbol in sorted(
                last.atoms(sp.Symbol) - {each.base.label for each in last.atoms(sp.Indexed)}, key=str
            ):
                term = last.xreplace({symbol: self.index})
                is_numbered = any(each.has(self.index) for each in term.atoms(sp.Indexed))
                needed = 1 if is_numbered or (len(self.before) == 1 and not self.before[0].has(symbol)) else 2
                yield from (_Rule(term, sp.Integer(start), symbol, needed) for start in _STARTS)

    def _from_neighbours(self) -> Iterator[_Rule]:
        (sign, first), (next_sign, second) = self.items[0][-2:]
        places = _differences(first, second)
        pairs = [(self._number(old), self._number(new)) for old, new in places]
        if not pairs or not all((new - old).is_Integer for old, new in pairs):
            return
        is_numbered = _are_subscripts(second, [new for _, new in places])
        needed = 2 if self.after or is_numbered else 3
        origin = pairs[0][1] if pairs[0][1] - pairs[0][0] == 1 else sp.Integer(len(self.before) - 1)
        for geometric in (False, True):
            slots = [_progression(old, new, self.index - origin, geometric) for old, new in pairs]
            term = self._filled(second, [new for _, new in places], slots)
            term = self._signed(term, origin, sign, next_sign)
            for end in self._ends(second, places[0][1], slots[0]):
                yield _Rule(term, origin, end, needed)

    def _from_exponent(self) -> Iterator[_Rule]:
        r"""In `1 + x + x^2 + \cdots`, only the last term shows the form that all of them have."""
        (sign, _), (last_sign, last) = self.items[0][-2:]
        exponents = [each.exponent for each in tree.walk(last) if isinstance(each, tree.Power)]
        if not exponents or exponents[0] not in (tree.Number("2"), tree.Number("3")):
            return
        origin = self._number(exponents[0])
        for places in ([exponents[0]], [each for each in tree.walk(last) if each == exponents[0]]):
            if len(places) == 1 or any(isinstance(each, tree.Postfix) for each in tree.walk(last)):
                term = self._signed(
                    self._filled(last, places, [self.index] * len(places)), origin, sign, last_sign
                )
                yield _Rule(term, origin, sp.oo, 3)

    def _signed(self, term: sp.Expr, origin: sp.Expr, sign_before: str, sign: str) -> sp.Expr:
        """The term at `origin` has `sign`. If the one before has the other, they alternate."""
        is_negative = sign == "-"
        if (sign_before == "-") == is_negative:
            return arithmetic.negate(term) if is_negative else term
        shift = (origin + int(is_negative)) % 2 if origin.is_Integer else int(is_negative) - origin
        return arithmetic.multiply([sp.Pow(-1, self.index + shift), term])

    def _from_subscripts(self) -> Iterator[_Rule]:
        r"""`x_m + \cdots + x_n` counts in ones."""
        (sign, first), (_, last) = self.items[0][-1], self.items[1][0]
        places = _differences(first, last)
        olds = [old for old, _ in places]
        if places and _are_subscripts(first, olds):
            start, end = map(self._number, places[0])
            gap = sp.expand(end - start)
            if _counts_up(gap):
                term = self._filled(first, olds, [self._number(old) - start + self.index for old in olds])
                yield _Rule(-term if sign == "-" else term, start, end, 1)

    def _number(self, node: Node) -> sp.Expr:
        with self.converter.binding({"i": self.converter.bound.get("i", sp.Symbol("i", real=True))}):
            return arithmetic.evaluated(self.converter.scalar(node))

    def _filled(self, node: Node, places: Sequence[Node], values: list[sp.Expr]) -> sp.Expr:
        names = {id(place): rf"\slot{{{at}}}" for at, place in enumerate(places)}
        template = tree.replace(node, lambda each: tree.Name(names[id(each)]) if id(each) in names else None)
        with self.converter.binding(dict(zip(names.values(), values, strict=True))):
            return self.converter.scalar(template)

    def _ends(self, model: Node, place: Node, slot: sp.Expr) -> Iterator[sp.Expr]:
        """The index of the term after the dots, from what it has where the model has this slot."""
        if not self.after:
            yield sp.oo
            return
        found = _counterpart(model, place, self.items[1][0][1])
        value = None if found is None else self._number(found)
        if value is not None and _is_linear(slot, self.index):
            end = sp.expand((value - slot.subs(self.index, 0)) / slot.diff(self.index))
            if all(each.is_Integer for each in end.as_coefficients_dict().values()) and not end.is_negative:
                yield end
        elif value is not None and value.is_Integer:
            yield from (sp.Integer(k) for k in range(64) if slot.subs(self.index, k) == value)


def _counts_up(gap: sp.Expr) -> bool:
    """The gap is a positive number, or grows with some letter: n - 1 and n - m, but not 1 - t."""
    steps = [step for part, step in gap.as_coefficients_dict().items() if part != 1]
    return bool(1 in steps if steps else gap > 0)


def _is_linear(term: sp.Expr, index: sp.Symbol) -> bool:
    """Not in an exponent or a factorial, where a large index would make a huge number."""
    growing = [each.exp for each in term.atoms(sp.Pow)] + list(term.atoms(sp.factorial, sp.binomial))
    return not any(each.has(index) for each in growing)


def _progression(old: sp.Expr, new: sp.Expr, steps: sp.Expr, geometric: bool) -> sp.Expr:
    if geometric and old.is_Integer and old > 0 and new > old + 1 and new % old == 0:
        return new * (new / old) ** steps
    return sp.expand(new + (new - old) * steps)


def _skeleton(node: Node) -> Node:
    return tree.map_children(node, lambda child: tree.Dots())


def _differences(first: Node, second: Node) -> list[tuple[Node, Node]]:
    """The smallest pairs of parts in which two trees differ."""
    if first == second:
        return []
    if not tree.children(first) or _skeleton(first) != _skeleton(second):
        return [(first, second)]
    pairs = zip(tree.children(first), tree.children(second), strict=True)
    return [difference for pair in pairs for difference in _differences(*pair)]


def _counterpart(model: Node, place: Node, other: Node) -> Node | None:
    if model is place:
        return other
    if _skeleton(model) != _skeleton(other):
        return None
    pairs = zip(tree.children(model), tree.children(other), strict=True)
    return next((found for old, new in pairs if (found := _counterpart(old, place, new))), None)


def _are_subscripts(node: Node, places: list[Node]) -> bool:
    """Whether one of the places is in a subscript, which numbers the terms beyond doubt."""
    indices = (each.index for each in tree.walk(node) if isinstance(each, tree.Subscript))
    inside = {id(part) for index in indices for part in tree.walk(index)}
    return any(id(place) in inside for place in places)
