"""Meanings that texts take for granted."""

from __future__ import annotations

from collections.abc import Iterator

from stepcheck import notation
from stepcheck.documents.context.model import Fact
from stepcheck.notation import tree
from stepcheck.symbolic import trees


def conventions(left: tree.Node, right: tree.Node) -> Iterator[Fact]:
    r"""The bar over a letter that is summed over: `\bar{x}` is the mean of the `x_i`."""
    names = trees.mentions(left) | trees.mentions(right)
    parts = (part for side in (left, right) for part in tree.walk(side))
    for part in parts:
        match part:
            case tree.BigOperator("sum", _, tree.Chain((index, tree.Number("1")), ("=",)), upper) if upper:
                for name in sorted(names):
                    letter = name.removeprefix(r"\bar{").removesuffix("}")
                    if name == rf"\bar{{{letter}}}" and f"{letter}_" in names:
                        yield _mean(letter, notation.canonical(index), notation.canonical(upper))
                return


def _mean(letter: str, index: str, size: str) -> Fact:
    left, right = (
        rf"\bar{{{letter}}}",
        rf"\frac{{1}}{{{size}}} \sum_{{{index}=1}}^{{{size}}} {letter}_{{{index}}}",
    )
    return Fact(notation.parse(left, "latex"), notation.parse(right, "latex"), f"{left} = {right}")
