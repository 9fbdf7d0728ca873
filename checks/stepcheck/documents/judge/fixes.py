"""The search for one small edit, in the author's own text, after which a link holds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Literal

from stepcheck import engine, notation
from stepcheck.claims import Claim
from stepcheck.documents.judge.edits import Edit, edits_of
from stepcheck.documents.judge.remedies import remedies, rewrites
from stepcheck.documents.judge.splicing import reparsed, spliced
from stepcheck.documents.judge.terms import computes
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.documents.link import Link, Position
from stepcheck.documents.members import typeset, without_layout
from stepcheck.engine import rough
from stepcheck.errors import SYMPY_REFUSALS
from stepcheck.limits import time_limit
from stepcheck.notation.tree import Node
from stepcheck.results import Fix, Math

Posing = Callable[[Version], Claim | None]
Which = Literal["lhs", "rhs"]

_MOST_EDITS = 240
_MOST_CHECKS = {True: 30, False: 12}
"""By the engine, with and without the screen to choose them."""
_SHARE_OF_TIME = 0.25


@dataclass(frozen=True)
class Repair:
    which: Which
    edit: Edit
    node: Node
    version: Version
    """The link after the edit."""

    def fix(self, link: Link) -> Fix:
        side = link.left if self.which == "lhs" else link.right
        text = self.edit.text
        written = side.macros.rewritten(0, len(side.latex), text) if side.macros else text
        latex = typeset(text, self.node) if link.dialect == "latex" else notation.canonical(self.node)
        return Fix(self.which, Math(without_layout(written), latex), self.edit.words)


def find_repair(
    trial: Trial,
    version: Version,
    *,
    sides: tuple[Which, ...] = ("rhs", "lhs"),
    wanted: Callable[[Edit], bool] | None = None,
    pose: Posing | None = None,
) -> Repair | None:
    """The likeliest edit after which the link holds. `pose` makes any claim other than an equality."""
    with time_limit(trial.settings.timeout * _SHARE_OF_TIME):
        search = _Search(trial, version, pose or trial.claim)
        return search.first(islice(search.edits(sides, wanted), _MOST_EDITS))
    return None


def find_rewrite(trial: Trial, version: Version) -> Repair | None:
    """A right side worked out afresh. Unlike a small edit, it is no evidence of a slip."""
    with time_limit(trial.settings.timeout * _SHARE_OF_TIME / 8), suppress(*SYMPY_REFUSALS):
        return _Search(trial, version, trial.claim).first(("rhs", edit) for edit in rewrites(trial, version))
    return None


class _Search:
    def __init__(self, trial: Trial, version: Version, pose: Posing) -> None:
        self.trial, self.version, self.pose = trial, version, pose
        self.sides = {"lhs": trial.link.left, "rhs": trial.link.right}
        claim = pose(version)
        self.visible = claim is not None and rough.agrees(claim) is not None
        """The screen can evaluate the link, so an edit that it cannot evaluate has lost its value."""

    def first(self, edits: Iterable[tuple[Which, Edit]]) -> Repair | None:
        candidates = filter(None, (self._promising(which, edit) for which, edit in edits))
        return engine.first_holding(islice(candidates, _MOST_CHECKS[self.visible]), self.trial.quick)

    def _promising(self, which: Which, edit: Edit) -> tuple[Repair, Claim] | None:
        link = self.trial.link
        node = spliced(self.sides[which], edit.text, link.dialect)
        claim = None if node is None else self._claim(which, node)
        if claim is None or rough.agrees(claim) not in ((True,) if self.visible else (True, None)):
            return None
        if (node := reparsed(self.sides[which], edit.text, link.dialect)) is None:
            return None
        nodes = (node, link.right.node) if which == "lhs" else (link.left.node, node)
        changed = self.trial.reread(self.version, *nodes)
        claim = None if changed is None else self.pose(changed)
        return None if changed is None or claim is None else (Repair(which, edit, node, changed), claim)

    def _claim(self, which: Which, node: Node) -> Claim | None:
        changed = self.trial.edited(self.version, which == "lhs", node)
        return None if changed is None else self.pose(changed)

    def edits(
        self, sides: tuple[Which, ...], wanted: Callable[[Edit], bool] | None
    ) -> Iterator[tuple[Which, Edit]]:
        """Edits of what the two sides do not share come first, and among those the simplest kinds."""
        link = self.trial.link
        # Within a chain, the first of `sides` is the member that has not been borne out yet.
        given = link.position is Position.LATER or computes(self.version.lhs)
        trusted = sides[-1] if given and len(sides) > 1 else None
        found = [
            (which, edit)
            for which in sides
            for edit in edits_of(
                self.sides[which], self.sides["lhs" if which == "rhs" else "rhs"], link.dialect
            )
            if wanted is None or wanted(edit)
        ]
        found.sort(
            key=lambda pair: (pair[0] == trusted, pair[1].spot.copied, pair[1].rank, sides.index(pair[0]))
        )
        seen = set()
        for which, edit in found:
            for each in (
                remedies(edit, self.sides[which], link.dialect, partial(self._claim, which))
                if edit.open
                else [edit]
            ):
                if (which, each.text) not in seen:
                    seen.add((which, each.text))
                    yield which, each
