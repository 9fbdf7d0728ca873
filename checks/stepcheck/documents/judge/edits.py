"""Small edits to the text of a side, the likeliest slips first."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum

from stepcheck import notation
from stepcheck.documents import shapes
from stepcheck.documents.judge.posing import has_order
from stepcheck.documents.judge.spots import Spot, Text, spots_of
from stepcheck.documents.link import Side
from stepcheck.notation import tree
from stepcheck.notation.tree import Node

_KIN = {
    "sin": ("cos",),
    "cos": ("sin",),
    "tan": ("cot", "sec"),
    "cot": ("tan", "csc"),
    "sec": ("csc", "tan"),
    "csc": ("sec", "cot"),
    "sinh": ("cosh",),
    "cosh": ("sinh",),
}


class Kind(IntEnum):
    """In the order in which they are tried."""

    SIGN = 1
    EXPONENT = 2
    NAME = 3
    NUMBER = 4
    FACTOR = 5
    FUNCTION = 6
    TERM = 7
    REWRITE = 8


@dataclass(frozen=True)
class Edit:
    kind: Kind
    text: str
    """The whole side after the edit."""
    words: str
    spot: Spot
    removed: Node | None = None
    added: Node | None = None
    open: bool = False
    """The number that belongs at its spot, or before it, has yet to be calculated."""
    unlikely: bool = False

    @property
    def rank(self) -> tuple[bool, Kind]:
        return self.unlikely, self.kind


def edits_of(side: Side, other: Side, dialect: str) -> Iterator[Edit]:
    """The edits of one side, which may borrow names, numbers and terms from the other."""
    text, theirs = Text(side, dialect), Text(other, dialect)
    spots = spots_of(side.node, other.node)
    names = _spellings(spots, text) | _spellings(spots_of(other.node, side.node), theirs)
    own = set(tree.walk(side.node))
    surplus = Counter(tree.walk(side.node))
    surplus.subtract(tree.walk(other.node))
    missing = {term: theirs.of(term) for term in _terms(other.node) if term not in own}
    remainders = [part for part in tree.walk(side.node) if isinstance(part, tree.Apply) and has_order(part)]
    for spot in spots:
        if any(part.start <= spot.node.start < part.end for part in remainders):
            continue  # A coarser remainder would excuse any wrong term.
        yield from _signs(spot, text)
        if spot.node == tree.Name(r"\infty"):
            continue
        yield from _exponents(spot, text)
        if isinstance(spot.node, tree.Number) or spot.is_term:
            kind = Kind.NUMBER if isinstance(spot.node, tree.Number) else Kind.FACTOR
            yield Edit(kind, "", "", spot, open=True)
        for edit in (*_swaps(spot, text, names), *_factors(spot, text, names)):
            yield replace(edit, unlikely=not _evens_out(edit, surplus))
        yield from _functions(spot, text)
        yield from _dropped_terms(spot, text)
        yield from _added_terms(spot, text, missing)


def _evens_out(edit: Edit, surplus: Counter[Node]) -> bool:
    """Whether it takes a name that this side has more often than the other, or brings one that it lacks."""
    if edit.added is None or isinstance(edit.added, tree.Number):
        return True
    return surplus[edit.added] < 0 and (edit.removed is None or surplus[edit.removed] > 0)


def _spellings(spots: list[Spot], text: Text) -> dict[Node, str]:
    """Each name and number, as it is written."""
    leaves = (spot.node for spot in spots if not spot.is_head and spot.node != tree.Name(r"\infty"))
    return {node: text.of(node) for node in leaves if notation.is_name(node) or isinstance(node, tree.Number)}


def _terms(node: Node) -> Iterator[Node]:
    return (term for part in tree.walk(node) if isinstance(part, tree.Add) for term in part.terms)


def _signs(spot: Spot, text: Text) -> Iterator[Edit]:
    node = spot.node
    if isinstance(node, tree.Add):
        for index, term in enumerate(node.terms):
            if (changed := text.with_sign_flipped(node, index)) is not None:
                yield Edit(Kind.SIGN, changed, f"change the sign of {text.quoted(term)}", spot)
        if spot.stands_alone and node.terms[1:]:
            negated = text.put(spot, f"-({text.of(node)})")
            yield Edit(
                Kind.SIGN, negated, f"change the sign of all of {text.quoted(node)}", spot, unlikely=True
            )
    elif spot.stands_alone:
        yield Edit(
            Kind.SIGN, text.put(spot, f"-{text.of(node)}"), f"change the sign of {text.quoted(node)}", spot
        )


def _exponents(spot: Spot, text: Text) -> Iterator[Edit]:
    node, quoted = spot.node, text.quoted(spot.node)
    if isinstance(node, tree.Power):
        yield Edit(
            Kind.EXPONENT,
            text.put(spot, text.without(node, node.exponent)),
            f"drop the exponent of {quoted}",
            spot,
        )
    elif isinstance(node, tree.Function) and node.power is not None:
        yield Edit(
            Kind.EXPONENT,
            text.put(spot, text.without(node, node.power)),
            f"drop the exponent of {quoted}",
            spot,
        )
    elif not spot.is_head and not spot.is_base:
        for power in ("2", "3") if notation.is_name(node) or isinstance(node, tree.Group) else ("2",):
            if (raised := text.raised(node, power)) is not None:
                yield Edit(
                    Kind.EXPONENT, text.put(spot, raised), f"raise {quoted} to the power {power}", spot
                )
    if (
        isinstance(node, tree.Product)
        and not node.operators[-1]
        and (caret := text.with_caret(node)) is not None
    ):
        yield Edit(
            Kind.EXPONENT, caret, f"make {text.quoted(node.factors[-1])} an exponent", spot, unlikely=True
        )
    if spot.counts and not shapes.is_literal(node):
        for step in ("+1", "-1"):
            yield Edit(
                Kind.EXPONENT, text.put(spot, text.of(node) + step), f"change {quoted} by {step}", spot
            )


def _swaps(spot: Spot, text: Text, names: dict[Node, str]) -> Iterator[Edit]:
    node = spot.node
    if spot.is_head or node not in names:
        return
    options = dict(names)
    if isinstance(node, tree.Number) and node.text.isdigit():
        value = int(node.text)
        options = {tree.Number(str(n)): str(n) for n in (value - 1, value + 1) if n >= (not spot.is_bound)}
        options |= {
            each: spelt for each, spelt in names.items() if spot.counts and (spot.is_bound or spelt != "0")
        }
    for other, spelt in options.items():
        numbers = isinstance(node, tree.Number), isinstance(other, tree.Number)
        if other != node and (numbers[0] == numbers[1] or spot.counts):
            kind = Kind.NAME if not all(numbers) else Kind.EXPONENT if spot.counts else Kind.NUMBER
            words = f"write `{spelt}` for {text.quoted(node)}"
            yield Edit(kind, text.put(spot, spelt), words, spot, node, other)


def _factors(spot: Spot, text: Text, names: dict[Node, str]) -> Iterator[Edit]:
    node = spot.node
    if isinstance(node, tree.Product):
        for index, factor in enumerate(node.factors):
            if (changed := text.without_part(node.factors, index)) is not None:
                yield Edit(
                    Kind.FACTOR, changed, f"drop the factor {text.quoted(factor)}", spot, removed=factor
                )
    if isinstance(node, tree.Apply) and notation.is_name(node.head):
        words = f"drop the factor {text.quoted(node.head)}"
        yield Edit(Kind.FACTOR, text.put(spot, text.of(node.group)), words, spot, removed=node.head)
    if spot.is_term:
        for name, spelt in names.items():
            if notation.is_name(name):
                words = f"multiply {text.quoted(node)} by `{spelt}`"
                yield Edit(Kind.FACTOR, text.put(spot, text.times(spelt, node)), words, spot, added=name)


def _functions(spot: Spot, text: Text) -> Iterator[Edit]:
    node = spot.node
    if isinstance(node, tree.Function):
        for name in _KIN.get(node.name, ()):
            changed = re.sub(node.name, name, text.of(node), count=1)
            yield Edit(Kind.FUNCTION, text.put(spot, changed), f"write {name} for {node.name}", spot)
        if node.name == "sqrt":
            words = f"drop the root of {text.quoted(node.arguments[0])}"
            yield Edit(Kind.FUNCTION, text.put(spot, text.bracketed(node.arguments[0])), words, spot)
    elif isinstance(node, tree.Fraction):
        changed = rf"\frac{{{text.of(node.denominator)}}}{{{text.of(node.numerator)}}}"
        yield Edit(Kind.FUNCTION, text.put(spot, changed), f"turn {text.quoted(node)} upside down", spot)
    elif isinstance(node, tree.Add) and node.signs == ("", "+"):
        changed = text.times(text.bracketed(node.terms[0]), node.terms[1])
        yield Edit(Kind.FUNCTION, text.put(spot, changed), f"multiply the terms of {text.quoted(node)}", spot)
    elif (
        isinstance(node, tree.Product)
        and spot.stands_alone
        and len(node.factors) == 2
        and "/" not in node.operators
    ):
        changed = " + ".join(map(text.of, node.factors))
        yield Edit(Kind.FUNCTION, text.put(spot, changed), f"add the factors of {text.quoted(node)}", spot)


def _dropped_terms(spot: Spot, text: Text) -> Iterator[Edit]:
    node = spot.node
    if isinstance(node, tree.Add) and len(node.terms) > 1:
        for index, term in enumerate(node.terms):
            yield Edit(
                Kind.TERM,
                text.without_term(node, index),
                f"drop the term {text.quoted(term)}",
                spot,
                removed=term,
            )


def _added_terms(spot: Spot, text: Text, missing: dict[Node, str]) -> Iterator[Edit]:
    if spot.stands_alone and (isinstance(spot.node, tree.Add) or spot.depth <= 2):
        for term, spelt in list(missing.items())[:4]:
            for sign in "+-":
                changed = text.put(spot, f"{text.of(spot.node)} {sign} {spelt}")
                yield Edit(Kind.TERM, changed, f"add the term `{sign} {spelt}`", spot, added=term)
