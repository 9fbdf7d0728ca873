r"""Limits that are said in words: `f(x) \to L` as `x \to a`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from stepcheck import notation
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.members import Member
from stepcheck.documents.structure.outline import Entry
from stepcheck.documents.structure.relations import TENDS
from stepcheck.notation import tree
from stepcheck.symbolic import trees


def find_limits(entries: Sequence[Entry]) -> dict[Entry, Member]:
    """For each entry that says what something tends to, the limit that its last side is said to be."""
    chains = [(entry, entry.item) for entry in entries if isinstance(entry.item, Chain)]
    found = {}
    for (entry, chain), (_, approach) in pairwise(chains):
        if approach.number <= min(chain.sentence_end, chain.number + 1) and (
            limit := _limit(chain, approach)
        ):
            found[entry] = limit
    return found


def _limit(chain: Chain, approach: Chain) -> Member | None:
    if chain.relations[-1:] != [TENDS] or approach.relations != [TENDS]:
        return None
    members = [*chain.members[-2:], *approach.members]
    nodes = [member.node for member in members if member and member.node]
    if len(nodes) < 4 or members[0] is None:
        return None
    body, value, variable, point = nodes
    name = notation.canonical(variable)
    # `f(x) \to x^2/2` tells how f behaves, and `u \to 0` alone is a second approach.
    if not notation.is_name(variable) or notation.is_name(body) or name in trees.mentions(value):
        return None
    if name not in trees.mentions(body):
        return None
    limit = tree.BigOperator("lim", tree.Group("(", ")", (body,)), tree.Chain((variable, point), (TENDS,)))
    return replace(members[0], node=limit, stands_for=notation.canonical(limit))
