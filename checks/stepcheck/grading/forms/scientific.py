"""Scientific: a figure from 1 up to 10, times a whole power of ten."""

from __future__ import annotations

from collections.abc import Iterator

from stepcheck.grading.forms.writing import Writing, is_whole, unsigned
from stepcheck.notation import tree
from stepcheck.notation.tree import Node


def scientific(node: Node, writing: Writing) -> Iterator[str]:
    match unsigned(node):
        case tree.Number("0"):
            return
        case tree.Number(text) if "e" in text:
            figure = tree.Number(text.partition("e")[0])
        case tree.Product((first, tree.Power(tree.Number("10"), exponent)), ("*" | "×" | "",)) if (
            isinstance(number := unsigned(first), tree.Number)
            and "e" not in number.text
            and is_whole(unsigned(exponent))
        ):
            figure = number
        case _:
            yield f"{writing.source(node)} is not a figure times a power of ten"
            return
    if not 1 <= figure.value < 10:
        yield f"{figure.text} is not from 1 up to 10"
