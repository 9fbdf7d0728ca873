"""The search for one small edit, in the author's own text, after which a link holds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal

from stepcheck import engine, notation
from stepcheck.claims import Claim
from stepcheck.documents.judge.edits import Edit, Kind, edits_of
from stepcheck.documents.judge.remedies import remedies, rewrites
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.documents.link import Link, Position, Side
from stepcheck.documents.members import typeset, without_layout
from stepcheck.errors import NotationError
from stepcheck.limits import time_limit
from stepcheck.notation.tree import Node
from stepcheck.results import Fix, Math

Which = Literal["lhs", "rhs"]
Posing = Callable[[Version], Claim | None]

_MOST_EDITS = 400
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
    kinds: tuple[Kind, ...] = tuple(Kind),
    pose: Posing | None = None,
) -> Repair | None:
    """The likeliest edit after which the link holds. `pose` makes the claim, if not that the sides are equal."""
    with time_limit(trial.settings.timeout * _SHARE_OF_TIME):
        every = _edits(trial, version, sides, solving=pose is None and Kind.NUMBER in kinds)
        edits = islice((pair for pair in every if pair[1].kind in kinds), _MOST_EDITS)
        return _first(trial, version, edits, pose or trial.claim)
    return None


def find_rewrite(trial: Trial, version: Version) -> Repair | None:
    """A right side worked out afresh. Unlike a small edit, it is no evidence of a slip."""
    with time_limit(trial.settings.timeout * _SHARE_OF_TIME / 2):
        return _first(trial, version, (("rhs", edit) for edit in rewrites(trial, version)), trial.claim)
    return None


def _first(
    trial: Trial, version: Version, edits: Iterator[tuple[Which, Edit]], pose: Posing
) -> Repair | None:
    repairs = (_applied(trial, version, which, edit) for which, edit in edits)
    candidates = ((each, claim) for each in repairs if each and (claim := pose(each.version)) is not None)
    return engine.first_holding(candidates, trial.quick)


def _edits(
    trial: Trial, version: Version, sides: tuple[Which, ...], *, solving: bool
) -> Iterator[tuple[Which, Edit]]:
    """Edits of what the two sides do not share come first, and among those the simplest kinds."""
    link = trial.link
    pairs = {"rhs": (link.right, link.left), "lhs": (link.left, link.right)}
    found = [(which, edit) for which in sides for edit in edits_of(*pairs[which], link.dialect)]
    # Within a chain, the left side has been checked already against the member before it.
    settled = "lhs" if link.position is Position.LATER and sides[0] == "rhs" else ""

    def rank(which: Which, kind: Kind, copied: bool) -> tuple[bool, bool, Kind, int]:
        return copied, which == settled and kind > Kind.SIGN, kind, sides.index(which)

    found.sort(key=lambda pair: rank(pair[0], pair[1].kind, pair[1].spot.copied))
    waiting = sorted(sides, key=lambda which: rank(which, Kind.NUMBER, False)) if solving else []
    seen = set()
    for which, edit in found:
        while waiting and rank(which, edit.kind, edit.spot.copied) >= rank(waiting[0], Kind.NUMBER, False):
            due = waiting.pop(0)
            yield from ((due, each) for each in remedies(trial, version, due == "lhs"))
        if (which, edit.text) not in seen:
            seen.add((which, edit.text))
            yield which, edit
    for due in waiting:
        yield from ((due, each) for each in remedies(trial, version, due == "lhs"))


def _applied(trial: Trial, version: Version, which: Which, edit: Edit) -> Repair | None:
    link = trial.link
    node = reparsed(link.left if which == "lhs" else link.right, edit.text, link.dialect)
    if node is None:
        return None
    changed = trial.reread(version, *((node, link.right.node) if which == "lhs" else (link.left.node, node)))
    return None if changed is None else Repair(which, edit, node, changed)


def reparsed(side: Side, text: str, dialect: str) -> Node | None:
    try:
        return notation.parse(text, dialect, decimal_comma=side.decimal_comma)
    except NotationError:
        return None
