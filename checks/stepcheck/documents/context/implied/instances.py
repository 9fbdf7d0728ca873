r"""A list of equations with `\vdots`, in which one row stands for all the others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from stepcheck.documents.context.implied.model import GeneralRow, Given, Placed
from stepcheck.documents.structure.chains import Chain
from stepcheck.notation import tree
from stepcheck.symbolic import trees


def find(chains: Sequence[Placed]) -> Iterator[Given]:
    for _, placed in groupby(chains, key=lambda pair: pair[1].number):
        rows = [chain for _, chain in placed if chain.is_whole and chain.relations == ["="]]
        if len(rows) < 3 or r"\vdots" not in rows[0].formula.latex.text:
            continue
        numbered = [each for each in rows if not _indices(each)]
        general = next((each for each in rows if len(_indices(each)) == 1), None)
        if general is not None:
            text = " = ".join(member.math.text for member in general.members if member)
            index = tree.Name(min(_indices(general)))
            row = GeneralRow(tuple(general.nodes), ("=",), text, index=index)
            # The first row is often a case apart.
            yield from (
                Given(each, 0, row) for each in numbered[1:] if rows.index(each) < rows.index(general)
            )


def _indices(chain: Chain) -> frozenset[str]:
    subscripts = (each for node in chain.nodes for each in tree.by_kind(node).get(tree.Subscript, ()))
    return frozenset().union(*(trees.mentions(each.index) for each in subscripts)) & trees.INDICES
