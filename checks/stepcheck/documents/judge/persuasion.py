"""Whether a small edit after which a link holds shows a slip, or only stands in for something unsaid."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache

import sympy as sp

from stepcheck import notation
from stepcheck.documents import shapes
from stepcheck.documents.judge.edits import Edit, Kind
from stepcheck.documents.judge.fixes import Repair
from stepcheck.documents.judge.terms import (
    abstractions,
    computes,
    normal,
    vocabulary,
)
from stepcheck.documents.judge.trial import Version
from stepcheck.documents.link import Link, Position
from stepcheck.nodes import Cov, Var
from stepcheck.notation import tree

CONSTANT = "C"
"""An arbitrary constant swallows factors and terms from one row to the next."""
LARGE = 14
"""The size, in nodes, from which two sides do not come within one edit of each other by chance."""


def is_large(link: Link) -> bool:
    return shapes.size(link.left.node) + shapes.size(link.right.node) >= LARGE


def could_convince(link: Link, version: Version, edit: Edit) -> bool:
    """Whether an edit is worth trying. It is a quick part of what `convinces` asks."""
    within = edit.spot.within
    if version.abstract and within is not None and shapes.size(within) < LARGE:
        return False
    touched = {notation.canonical(node) for node in (edit.removed, edit.added) if node is not None}
    applied = isinstance(edit.spot.parent, tree.Apply) and touched.isdisjoint(version.reading.symbols)
    if touched & set(version.opaque) or (applied and edit.kind is Kind.NAME):
        return False  # Two functions may well agree, in ways that the text gives in words.
    symbols = version.reading.symbols
    if any(name in symbols and vocabulary(symbols[name]) & version.reading.random for name in touched):
        return False  # The mean of a random variable may be known to be 0 or 1, or another's.
    if (version.abstract and edit.kind is Kind.TERM) or shapes.mentions(edit.spot.node) == {CONSTANT}:
        return False
    counts = _name_counts(link.left.node, link.right.node)
    near = shapes.mentions(edit.spot.node) | touched
    return all(
        # A name that stands just once cannot cancel.
        name in near if counts[name] > 1 else name in touched and edit.kind in (Kind.NAME, Kind.FACTOR)
        for name in _one_sided_symbols(version)
        if counts[name]
    )


def _one_sided_symbols(version: Version) -> list[str]:
    """As they are spelt in the text, but for those that a variance or a derivative may do away with."""
    names = version.one_sided and version.one_sided - _under_erasers(version.lhs, version.rhs)
    symbols = version.reading.symbols.items() if names else ()
    return [name for name, symbol in symbols if getattr(symbol, "name", "") in names]


@lru_cache(maxsize=16)
def _under_erasers(*sides: sp.Basic) -> frozenset[str]:
    return frozenset().union(*map(vocabulary, sp.Tuple(*sides).atoms(Var, Cov, sp.Derivative)))


@lru_cache(maxsize=16)
def _name_counts(*nodes: tree.Node) -> Counter[str]:
    return Counter(
        notation.canonical(part) for node in nodes for part in tree.walk(node) if notation.is_name(part)
    )


def convinces(link: Link, version: Version, repair: Repair) -> bool:
    """Whether this edit shows a slip, rather than standing in for something unsaid."""
    edit = repair.edit
    other = link.right if repair.which == "lhs" else link.left
    size = shapes.size(link.left.node) + shapes.size(link.right.node)
    copy = edit.kind in (Kind.NAME, Kind.FACTOR, Kind.TERM) and size < LARGE
    copy = copy or _leaves(repair.node) == _leaves(other.node)
    if copy and normal(repair.version.lhs) == normal(repair.version.rhs):
        # Nobody writes A = A on purpose, except as a row copied into a longer chain.
        if link.position is not Position.LATER or size < LARGE or edit.kind is Kind.TERM:
            return False
        if (version.one_sided or version.abstract) and not _is_stray_factor(edit):
            return False
    if version.abstract and not _leaves_abstractions(version, repair, size):
        return False
    mended = version.one_sided - repair.version.one_sided
    if not mended:
        return True
    if link.position is Position.ALONE and size < LARGE and not computes(version.lhs):
        return False
    if edit.kind is Kind.NAME and edit.removed is not None and edit.added is not None:
        return _is_misprint(link, repair, edit.removed, edit.added)
    # A term may be zero for a reason given in words. A factor is seldom one.
    return (
        edit.kind is Kind.FACTOR
        and size >= LARGE
        and notation.is_name(edit.removed or edit.added or other.node)
    )


def _leaves(node: tree.Node) -> Counter[tree.Node]:
    return Counter(part for part in tree.walk(node) if not tree.children(part))


def _is_stray_factor(edit: Edit) -> bool:
    return edit.kind is Kind.FACTOR and isinstance(edit.removed, tree.Name) and edit.spot.within is None


def _is_misprint(link: Link, repair: Repair, wrong: tree.Node, right: tree.Node) -> bool:
    """One name for another is a change of notation only if all of one goes, and the other is new."""
    edited, other = (link.left, link.right) if repair.which == "lhs" else (link.right, link.left)
    if not (notation.is_name(wrong) and notation.is_name(right)):
        return False
    return notation.canonical(wrong) in shapes.mentions(other.node) or notation.canonical(
        right
    ) in shapes.mentions(edited.node)


def _leaves_abstractions(version: Version, repair: Repair, size: int) -> bool:
    """`f(-x) = f(x)` or `Cov(X, Y) = 0` may be known of these things, so editing them shows nothing."""
    before = abstractions(version.lhs) | abstractions(version.rhs)
    after = abstractions(repair.version.lhs) | abstractions(repair.version.rhs)
    within = repair.edit.spot.within
    if within is not None:
        return shapes.size(within) >= LARGE
    if repair.edit.kind is Kind.TERM or before != after:
        shared = abstractions(version.lhs) & abstractions(version.rhs)
        changed = abstractions(repair.version.lhs) ^ abstractions(version.lhs)
        changed |= abstractions(repair.version.rhs) ^ abstractions(version.rhs)
        return before == after and (not changed or bool(shared)) and size >= LARGE
    return bool(vocabulary(version.lhs) & vocabulary(version.rhs))
