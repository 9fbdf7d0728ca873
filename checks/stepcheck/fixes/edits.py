"""Small edits to the text of a side, the likeliest slips first."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import pairwise

from stepcheck import notation
from stepcheck.fixes.sites import EditSite, SideText, sites_of
from stepcheck.fixes.written import Written
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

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

_TRANSPOSES = frozenset(map(tree.Name, ("T", r"\mathrm{T}", r"\top")))


class Slip(IntEnum):
    """The kinds of slip, in the order in which they are tried."""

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
    kind: Slip
    text: str
    """The whole side after the edit."""
    words: str
    site: EditSite
    removed: Node | None = None
    added: Node | None = None
    open: bool = False
    """The number that belongs at its site, before it or after it, has yet to be calculated."""
    unlikely: bool = False

    @property
    def rank(self) -> tuple[bool, Slip]:
        return self.unlikely, self.kind


def edits_of(side: Written, other: Written, dialect: str) -> Iterator[Edit]:
    """The edits of one side, which may borrow names, numbers and terms from the other."""
    text, theirs = SideText(side, dialect), SideText(other, dialect)
    sites = sites_of(side.node, other.node)
    names = _spellings(sites, text) | _spellings(sites_of(other.node, side.node), theirs)
    surplus = Counter(tree.walk(side.node))
    surplus.subtract(tree.walk(other.node))
    missing = {term: theirs.of(term) for term in _terms(other.node) if surplus[term] < 0}
    remainders = [
        part for part in tree.walk(side.node) if isinstance(part, tree.Apply) and trees.has_order(part)
    ]
    for site in sites:
        if site.counts and site.node in _TRANSPOSES:
            continue
        if any(part.start <= site.node.start < part.end for part in remainders):
            continue  # A coarser remainder would excuse any wrong term.
        yield from _signs(site, text)
        if site.node == tree.Name(r"\infty"):
            continue
        yield from _exponents(site, text)
        if isinstance(site.node, tree.Number) or site.is_term:
            kind = Slip.NUMBER if isinstance(site.node, tree.Number) else Slip.FACTOR
            yield Edit(kind, "", "", site, open=True)
        if site.stands_alone and not (site.copied or trees.is_literal(site.node) or site.is_bound):
            yield Edit(Slip.TERM, "", "", site, open=True)
        for edit in (*_swaps(site, text, names), *_factors(site, text, names)):
            yield replace(edit, unlikely=not _evens_out(edit, surplus))
        yield from _functions(site, text)
        yield from _dropped_terms(site, text)
        yield from _added_terms(site, text, missing)
        yield from _ends_of_row(site, text)


def _evens_out(edit: Edit, surplus: Counter[Node]) -> bool:
    """Whether it takes a name that this side has more often than the other, or brings one that it lacks."""
    if edit.added is None or isinstance(edit.added, tree.Number):
        return True
    if edit.removed is not None and _letter(edit.added) == _letter(edit.removed):
        return True  # Only an accent, a prime or a subscript differs.
    return surplus[edit.added] < 0 and (edit.removed is None or surplus[edit.removed] > 0)


def _letter(name: Node) -> str:
    return trees.stem(name).rpartition("{")[2].rstrip("}")


def _spellings(sites: list[EditSite], text: SideText) -> dict[Node, str]:
    """Each name and number, as it is written."""
    leaves = (site.node for site in sites if not (site.is_head or _is_mark(site)))
    return {node: text.of(node) for node in leaves if notation.is_name(node) or isinstance(node, tree.Number)}


def _is_mark(site: EditSite) -> bool:
    return site.node == tree.Name(r"\infty") or (site.counts and site.node in _TRANSPOSES)


def _terms(node: Node) -> Iterator[Node]:
    return (term for part in tree.walk(node) if isinstance(part, tree.Add) for term in part.terms)


def _signs(site: EditSite, text: SideText) -> Iterator[Edit]:
    node = site.node
    if isinstance(node, tree.Add):
        for index, term in enumerate(node.terms):
            if (changed := text.with_sign_flipped(node, index)) is not None:
                yield Edit(Slip.SIGN, changed, f"change the sign of {text.quoted(term)}", site)
        if site.stands_alone and node.terms[1:]:
            negated = text.put(site, f"-({text.of(node)})")
            yield Edit(
                Slip.SIGN, negated, f"change the sign of all of {text.quoted(node)}", site, unlikely=True
            )
    elif site.stands_alone:
        yield Edit(
            Slip.SIGN, text.put(site, f"-{text.of(node)}"), f"change the sign of {text.quoted(node)}", site
        )


def _exponents(site: EditSite, text: SideText) -> Iterator[Edit]:
    node, quoted = site.node, text.quoted(site.node)
    if isinstance(node, tree.Power):
        yield Edit(
            Slip.EXPONENT,
            text.put(site, text.without(node, node.exponent)),
            f"drop the exponent of {quoted}",
            site,
        )
    elif isinstance(node, tree.Function) and node.power is not None:
        yield Edit(
            Slip.EXPONENT,
            text.put(site, text.without(node, node.power)),
            f"drop the exponent of {quoted}",
            site,
        )
    elif not site.is_head and not site.is_base:
        for power in ("2", "3") if notation.is_name(node) or isinstance(node, tree.Group) else ("2",):
            if (raised := text.raised(node, power)) is not None:
                yield Edit(
                    Slip.EXPONENT, text.put(site, raised), f"raise {quoted} to the power {power}", site
                )
    if (
        isinstance(node, tree.Product)
        and not node.operators[-1]
        and (caret := text.with_caret(node)) is not None
    ):
        yield Edit(
            Slip.EXPONENT, caret, f"make {text.quoted(node.factors[-1])} an exponent", site, unlikely=True
        )
    if site.counts and not trees.is_literal(node):
        for step in ("+1", "-1"):
            yield Edit(
                Slip.EXPONENT, text.put(site, text.of(node) + step), f"change {quoted} by {step}", site
            )


def _swaps(site: EditSite, text: SideText, names: dict[Node, str]) -> Iterator[Edit]:
    node = site.node
    if site.is_head or node not in names:
        return
    options = dict(names)
    if isinstance(node, tree.Number) and node.text.isdigit():
        value = int(node.text)
        options = {tree.Number(str(n)): str(n) for n in (value - 1, value + 1) if n >= (not site.is_bound)}
        options |= {
            each: spelt for each, spelt in names.items() if site.counts and (site.is_bound or spelt != "0")
        }
    for other, spelt in options.items():
        numbers = isinstance(node, tree.Number), isinstance(other, tree.Number)
        if other != node and (numbers[0] == numbers[1] or site.counts):
            kind = Slip.NAME if not all(numbers) else Slip.EXPONENT if site.counts else Slip.NUMBER
            words = f"write `{spelt}` for {text.quoted(node)}"
            yield Edit(kind, text.put(site, spelt), words, site, node, other)


def _factors(site: EditSite, text: SideText, names: dict[Node, str]) -> Iterator[Edit]:
    node = site.node
    if isinstance(node, tree.Product):
        for index, factor in enumerate(node.factors):
            if (changed := text.without_part(node.factors, index)) is not None:
                yield Edit(
                    Slip.FACTOR, changed, f"drop the factor {text.quoted(factor)}", site, removed=factor
                )
    if isinstance(node, tree.Apply) and notation.is_name(node.head):
        words = f"drop the factor {text.quoted(node.head)}"
        yield Edit(Slip.FACTOR, text.put(site, text.of(node.group)), words, site, removed=node.head)
    if site.is_term:
        for name, spelt in names.items():
            if notation.is_name(name):
                words = f"multiply {text.quoted(node)} by `{spelt}`"
                yield Edit(Slip.FACTOR, text.put(site, text.times(spelt, node)), words, site, added=name)


def _functions(site: EditSite, text: SideText) -> Iterator[Edit]:
    node = site.node
    if isinstance(node, tree.Function):
        for name in _KIN.get(node.name, ()):
            changed = re.sub(node.name, name, text.of(node), count=1)
            yield Edit(Slip.FUNCTION, text.put(site, changed), f"write {name} for {node.name}", site)
        if node.name == "sqrt":
            words = f"drop the root of {text.quoted(node.arguments[0])}"
            yield Edit(Slip.FUNCTION, text.put(site, text.bracketed(node.arguments[0])), words, site)
    elif isinstance(node, tree.Fraction):
        changed = rf"\frac{{{text.of(node.denominator)}}}{{{text.of(node.numerator)}}}"
        yield Edit(Slip.FUNCTION, text.put(site, changed), f"turn {text.quoted(node)} upside down", site)
    elif isinstance(node, tree.Add) and node.signs == ("", "+"):
        changed = text.times(text.bracketed(node.terms[0]), node.terms[1])
        yield Edit(Slip.FUNCTION, text.put(site, changed), f"multiply the terms of {text.quoted(node)}", site)
    elif (
        isinstance(node, tree.Product)
        and site.stands_alone
        and len(node.factors) == 2
        and "/" not in node.operators
    ):
        changed = " + ".join(map(text.of, node.factors))
        yield Edit(Slip.FUNCTION, text.put(site, changed), f"add the factors of {text.quoted(node)}", site)


def _ends_of_row(site: EditSite, text: SideText) -> Iterator[Edit]:
    """A row with dots may stop one term early or late, as `a_n + ... + a_1` does for `a_n + ... + a_0`."""
    parts = tree.children(site.node)
    after = (part for before, part in pairwise(parts) if before == tree.Dots())
    for name in (each for part in after for each in tree.by_kind(part).get(tree.Subscript, ())):
        if isinstance(name.index, tree.Number) and name.index.text.isdigit():
            at, value = EditSite(name.index, name, site.depth + 2), int(name.index.text)
            for other in (str(each) for each in (value - 1, value + 1) if each >= 0):
                words = f"write {other} for the subscript of {text.quoted(name)}"
                yield Edit(Slip.EXPONENT, text.put(at, other), words, at)


def _dropped_terms(site: EditSite, text: SideText) -> Iterator[Edit]:
    node = site.node
    if isinstance(node, tree.Add) and len(node.terms) > 1:
        for index, term in enumerate(node.terms):
            yield Edit(
                Slip.TERM,
                text.without_term(node, index),
                f"drop the term {text.quoted(term)}",
                site,
                removed=term,
            )


def _added_terms(site: EditSite, text: SideText, missing: dict[Node, str]) -> Iterator[Edit]:
    bracketed = isinstance(site.parent, tree.Group) or getattr(site.parent, "name", "") == "sqrt"
    if site.stands_alone and (isinstance(site.node, tree.Add) or site.depth <= 2 or bracketed):
        for term, spelt in list(missing.items())[:4]:
            for sign in "+-":
                changed = text.put(site, f"{text.of(site.node)} {sign} {spelt}")
                yield Edit(Slip.TERM, changed, f"add the term `{sign} {spelt}`", site, added=term)
