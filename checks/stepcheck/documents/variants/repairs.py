"""Edits in the author's own text after which a link holds, each checked by the engine."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import sympy as sp

from stepcheck import notation
from stepcheck.claims import Claim
from stepcheck.documents import thresholds
from stepcheck.documents.link import Link, Position
from stepcheck.documents.structure.members import typeset
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.errors import SYMPY_REFUSALS
from stepcheck.fixes.computed import rewrites, text_of
from stepcheck.fixes.edits import Edit, Slip
from stepcheck.fixes.search import EditSearch, Which
from stepcheck.fixes.sites import EditSite, SideText
from stepcheck.fixes.written import without_layout
from stepcheck.limits import time_limit
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Fix, Math
from stepcheck.subexpressions import has_part, parts_of
from stepcheck.symbolic.expressions import computes

Builder = Callable[[Variant], Claim | None]
"""Makes the claim for a variant whose sides were edited."""


@dataclass(frozen=True)
class Repair:
    which: Which
    edit: Edit
    node: Node
    variant: Variant
    """The link after the edit."""
    rivals: tuple[Repair, ...] = ()

    def fix(self, link: Link) -> Fix:
        side = link.left if self.which == "lhs" else link.right
        text = self.edit.text
        written = side.original.rewritten(0, len(side.latex), text) if side.original else text
        latex = typeset(text, self.node) if link.dialect == "latex" else notation.canonical(self.node)
        where = {"lhs": " on the left", "rhs": " on the right", self.which: ""}
        others = tuple(dict.fromkeys(each._words(link) + where[each.which] for each in self.rivals))
        return Fix(self.which, Math(without_layout(written), latex), self._words(link), others)

    def _words(self, link: Link) -> str:
        original = (link.left if self.which == "lhs" else link.right).original
        words = self.edit.words
        return (
            re.sub("`([^`…]*)`", lambda found: f"`{original.spelt(found[1])}`", words) if original else words
        )


class Repairs:
    def __init__(self, check: Check, variant: Variant, build: Builder | None = None) -> None:
        self._check, self._variant, self._build = check, variant, build or check.claim
        self._rest: Iterator[tuple[Which, Edit]] = iter(())
        link = check.link
        self._search = EditSearch({"lhs": link.left, "rhs": link.right}, link.dialect, self._screened)

    def small(
        self, sides: tuple[Which, ...], wanted: Callable[[Edit], bool] | None = None, *, long: bool = False
    ) -> Repair | None:
        """The likeliest edit after which the link holds."""
        with time_limit(self._check.settings.timeout * thresholds.SHARE_FOR_A_FIX):
            # Within a chain, the first of `sides` is the member that has not been borne out yet.
            link = self._check.link
            given = link.position is Position.LATER or computes(self._variant.lhs)
            edits = self._search.edits(
                sides, trusted=sides[-1] if given and sides[1:] else None, wanted=wanted
            )
            # Each edit of a row with dots costs a search for its pattern.
            dotted = any(tree.Dots in tree.by_kind(side.node) for side in (link.left, link.right))
            # The screen has no quick way with a limit or a series, least of all one of unknown terms.
            slow = any(map(_is_endless, self._variant.sides))
            costly = dotted or (slow and self._variant.abstract)
            most = thresholds.MOST_EDITS * (3 if long and not slow else 1) // (3 if costly else 1)
            self._rest = islice(edits, most)
            return next(self._holding(self._rest), None)
        return None

    def ranked(self, first: Repair) -> Repair:
        """Of the edits that `small` goes on to, the one that the neighbouring lines bear out best."""
        found = [first]
        with time_limit(self._check.settings.timeout * thresholds.SHARE_FOR_ALGEBRA):
            rest = islice(self._rest, thresholds.MOST_RIVAL_EDITS if self._search.screened else 0)
            found += islice((each for each in self._holding(rest) if each.node != first.node), 2)
        link = self._check.link
        lines = (*link.earlier, link.following, *(node for row in link.rows[:1] for node in row.members))
        known = {part for line in lines if line for part in tree.walk(line)}

        def support(repair: Repair) -> int:
            old = set(tree.walk((link.left if repair.which == "lhs" else link.right).node))
            new = set(tree.walk(repair.node))
            return sum(bool(tree.children(part)) for part in (new - old) & known)

        best = max(found, key=lambda each: (each.which == first.which, support(each)))
        return replace(best, rivals=tuple(each for each in found if each is not best))

    def afresh(self, value: sp.Basic | None = None) -> Repair | None:
        """A right side that is worked out, or is the given value.
        Unlike a small edit, it is no evidence of a slip.
        """
        link, variant = self._check.link, self._variant
        with (
            time_limit(self._check.settings.timeout * thresholds.SHARE_FOR_ALGEBRA * 2),
            suppress(*SYMPY_REFUSALS),
        ):
            edits: Iterable[Edit] = rewrites(
                variant.lhs, variant.rhs, link.right, link.dialect, variant.reading.symbols
            )
            if value is not None:
                site, text = EditSite(link.right.node), text_of(value, variant.reading.symbols, link.dialect)
                edits = [
                    Edit(
                        Slip.REWRITE,
                        SideText(link.right, link.dialect).put(site, text),
                        f"write `{text}`",
                        site,
                    )
                ]
            return next(self._holding(("rhs", edit) for edit in edits), None)
        return None

    def _holding(self, edits: Iterable[tuple[Which, Edit]]) -> Iterator[Repair]:
        link = self._check.link
        promising = (
            (which, edit, node) for which, edit in edits if (node := self._search.promising(which, edit))
        )
        for which, edit, node in islice(promising, thresholds.MOST_EDITS_CHECKED):
            sides = (node, link.right.node) if which == "lhs" else (link.left.node, node)
            changed, *others = (self._check.reread(each, *sides) for each in self._for_each_sign())
            if changed and all(each and self._check.holds(self._build(each)) for each in (changed, *others)):
                yield Repair(which, edit, node, changed)

    def _for_each_sign(self) -> Iterator[Variant]:
        yield (variant := self._variant)
        if ("sign", "upper") in (context := variant.reading.context).choices:
            yield replace(
                variant, reading=replace(variant.reading, context=context.choosing("sign", "lower"))
            )

    def _screened(self, which: Which, node: Node) -> Claim | None:
        changed = self._check.edited(self._variant, which == "lhs", node)
        return None if changed is None else self._build(changed)


def _is_endless(side: sp.Basic) -> bool:
    return has_part(side, sp.Limit) or any(each.has(sp.oo) for each in parts_of(side, sp.Sum, sp.Product))
