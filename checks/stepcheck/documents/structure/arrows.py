r"""Arrows between conditions, as in `|x - 3| < 2 \iff 1 < x < 5` or `x^2 = 1 \iff x = 1 \text{ or } x = -1`.

An arrow between two plain equations is not one of these: the second equation is checked as a row.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.members import Member
from stepcheck.documents.structure.outline import Entry
from stepcheck.documents.structure.relations import ARROWS, EQUALS, INEQUALITIES
from stepcheck.notation import tree

_CONNECTIVES = {"or": "or", "and": "and", "text": "or"}
"""Between two solutions, a word that is not known is taken for "or"; "and" is tried too."""


@dataclass(frozen=True)
class Arrow:
    left: Member
    relation: str
    right: Member
    covers: tuple[Entry, ...]
    """The chains on its right, whose relations it speaks for."""


def find_arrows(entries: Sequence[Entry], *, plain_too: bool = False) -> dict[Entry, Arrow]:
    """Each arrow, under the first entry on its right."""
    arrows = {}
    clauses = list(_clauses(entries))
    for before, after in pairwise(clauses):
        opening = after[0][1]
        chains = [chain for _, chain in (*before, *after)]
        plain = len(chains) == 2 and all(sign in EQUALS for chain in chains for sign in chain.relations)
        if opening.joiner not in ARROWS or (plain and not plain_too) or before[0][0].unit != after[0][0].unit:
            continue
        left, right = _as_member(chains[: len(before)]), _as_member(chains[len(before) :])
        if left is not None and right is not None:
            arrows[after[0][0]] = Arrow(left, opening.joiner, right, tuple(entry for entry, _ in after))
    return arrows


def _clauses(entries: Sequence[Entry]) -> Iterator[list[tuple[Entry, Chain]]]:
    clause: list[tuple[Entry, Chain]] = []
    for entry in entries:
        chain = entry.item
        if not isinstance(chain, Chain):
            continue
        if clause and not (chain.joiner in _CONNECTIVES and chain.formula is clause[-1][1].formula):
            yield clause
            clause = []
        clause.append((entry, chain))
    if clause:
        yield clause


def _as_member(chains: list[Chain]) -> Member | None:
    """A clause as one side, if it is made of simple conditions within one formula."""
    nodes = []
    members = [member for chain in chains for member in chain.members]
    for chain in chains:
        sides = tuple(member.node for member in chain.members if member and member.node)
        simple = all(sign in INEQUALITIES for sign in chain.relations) or chain.relations == ["="]
        if not (chain.relations and simple and len(sides) == len(chain.members)):
            return None
        nodes.append(tree.Chain(sides, tuple(chain.relations)))
    first, last = members[0], members[-1]
    connectives = {_CONNECTIVES[chain.joiner] for chain in chains[1:]}
    if first is None or last is None or first.formula is not last.formula or len(connectives) > 1:
        return None
    node = tree.Operation(connectives.pop(), tuple(nodes)) if connectives else nodes[0]
    return replace(first, node=node, end=last.end)
