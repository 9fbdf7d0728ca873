"""The search among small edits for those after which two sides seem to agree."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Literal

from stepcheck.claims import Claim
from stepcheck.engine import rough
from stepcheck.fixes.computed import completed
from stepcheck.fixes.edits import Edit, edits_of
from stepcheck.fixes.splicing import reparsed, spliced
from stepcheck.fixes.written import Written
from stepcheck.notation import Dialect
from stepcheck.notation.tree import Node

Which = Literal["lhs", "rhs"]


class EditSearch:
    """`pose` gives the claim that has a tree in the place of one side.
    The screen chooses, and decides nothing.
    """

    def __init__(
        self, sides: Mapping[Which, Written], dialect: Dialect, pose: Callable[[Which, Node], Claim | None]
    ) -> None:
        self._sides, self._dialect, self._pose = sides, dialect, pose
        self._ruled_out: set[tuple[Which, str]] = set()
        claim = pose("rhs", sides["rhs"].node)
        self.screened = claim is not None and rough.agrees(claim) is not None
        """The screen can evaluate the claim, so an edit that it cannot evaluate has lost its value."""

    def edits(
        self,
        order: Sequence[Which],
        *,
        trusted: Which | None = None,
        wanted: Callable[[Edit], bool] | None = None,
    ) -> Iterator[tuple[Which, Edit]]:
        """Edits of what the two sides do not share come first, and among those the simplest kinds."""
        other: dict[Which, Written] = {"lhs": self._sides["rhs"], "rhs": self._sides["lhs"]}
        found = [
            (which, edit)
            for which in order
            for edit in edits_of(self._sides[which], other[which], self._dialect)
            if wanted is None or wanted(edit)
        ]
        found.sort(
            key=lambda pair: (pair[0] == trusted, pair[1].site.copied, pair[1].rank, order.index(pair[0]))
        )
        seen = set()
        for which, edit in found:
            options: Iterable[Edit] = [edit]
            if edit.open:
                side, pose = self._sides[which], partial(self._pose, which)
                options = (
                    completed(edit, side, other[which].node, self._dialect, pose) if self.screened else ()
                )
            for each in options:
                if (which, each.text) not in seen:
                    seen.add((which, each.text))
                    yield which, each

    def promising(self, which: Which, edit: Edit) -> Node | None:
        """The edited side, unless the screen rules it out."""
        if (which, edit.text) in self._ruled_out:
            return None
        node = spliced(self._sides[which], edit.text, self._dialect)
        claim = None if node is None else self._pose(which, node)
        if claim is None or rough.agrees(claim) not in ((True,) if self.screened else (True, None)):
            self._ruled_out.add((which, edit.text))
            return None
        return reparsed(self._sides[which], edit.text, self._dialect)
