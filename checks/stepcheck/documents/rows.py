"""Runs of equations, each with its own left side, as when an equation is solved row by row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from stepcheck.documents import shapes
from stepcheck.documents.chains import Chain
from stepcheck.documents.link import ARROWS, EQUALS, Fact
from stepcheck.documents.outline import Entry

_REMEMBERED = 3
_REACH = 4
"""How many formulas may lie between two equations of a run."""


@dataclass(frozen=True)
class Row:
    premises: tuple[Fact, ...] = ()
    """The nearest first. One is `near` if it is the row just above, with no prose between."""
    sequel: Fact | None = None
    solving: bool = False


def find_rows(entries: Sequence[Entry]) -> dict[Entry, Row]:
    equations = [
        (entry, entry.item, fact)
        for entry in entries
        if isinstance(entry.item, Chain) and (fact := _equation(entry.item)) is not None
    ]
    rows: dict[Entry, Row] = {}
    ends_solved = False
    for index in reversed(range(len(equations))):
        entry, chain, fact = equations[index]
        after = [each for each in equations[index + 1 : index + 2] if _follows(entry, chain, *each[:2])]
        sequel = next((each for _, _, each in after if _share_names(fact, each)), None)
        goes_on = sequel is not None and _directly_below(after[0][1])
        ends_solved = (
            ends_solved if goes_on else shapes.is_variable(fact.left) or shapes.is_variable(fact.right)
        )
        rows[entry] = Row(_premises(equations, index), sequel, ends_solved)
    return rows


def _premises(equations: list[tuple[Entry, Chain, Fact]], index: int) -> tuple[Fact, ...]:
    found = []
    chain, fact = equations[index][1:]
    for back in range(index - 1, max(index - 1 - _REMEMBERED, -1), -1):
        if not _follows(*equations[back][:2], *equations[back + 1][:2]):
            break
        earlier = equations[back][2]
        if _share_names(earlier, fact):
            near = back == index - 1 and _directly_below(chain)
            found.append(Fact(earlier.left, earlier.right, earlier.text, near=near))
    return tuple(found)


def _equation(chain: Chain) -> Fact | None:
    """What a chain of equalities says in the end: its first member equals its last."""
    first, last = chain.members[0], chain.members[-1]
    if not chain.relations or any(relation not in EQUALS for relation in chain.relations):
        return None
    if first is None or last is None or first.node is None or last.node is None:
        return None
    if chain.aside and chain.joiner not in ARROWS:
        return None
    return Fact(first.node, last.node, f"{first.math.text} = {last.math.text}")


def _follows(entry: Entry, chain: Chain, next_entry: Entry, next_chain: Chain) -> bool:
    last = chain.members[-1]
    return entry.unit == next_entry.unit and last is not None and next_chain.number - last.number <= _REACH


def _directly_below(chain: Chain) -> bool:
    return chain.joiner in ("row", *ARROWS)


def _share_names(first: Fact, second: Fact) -> bool:
    names = [shapes.variables(fact.left) | shapes.variables(fact.right) for fact in (first, second)]
    return bool(names[0] & names[1])
