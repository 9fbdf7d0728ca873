"""The term `+ O(h^2)`, which says how a side is to be compared, and so is taken off it."""

from __future__ import annotations

from stepcheck.notation import tree
from stepcheck.notation.tree import Node

_BIG_O = {"O", r"\mathcal{O}", r"\mathrm{O}"}
_LITTLE_O = {"o", r"\mathcal{o}", r"\mathrm{o}"}


def order_of(node: Node) -> tuple[Node, bool] | None:
    """The size in `O(size)` or `o(size)`, and whether it is the little one."""
    match node:
        case tree.Apply(tree.Name(letter), tree.Group(_, _, (size,))) if letter in _BIG_O | _LITTLE_O:
            return size, letter in _LITTLE_O
    return None


def split_order(node: Node) -> tuple[Node, Node | None, bool]:
    """Take off the one added O or o term: the rest, its size, and whether it is little o."""
    terms = node.terms if isinstance(node, tree.Add) else (node,)
    found = [(at, order) for at, term in enumerate(terms) if (order := order_of(term))]
    if len(found) != 1:
        return node, None, False
    at, (size, little) = found[0]
    return _without(node, [at]), size, little


def _without(node: Node, dropped: list[int]) -> Node:
    pairs = list(zip(node.terms, node.signs, strict=True)) if isinstance(node, tree.Add) else []
    kept = [pair for at, pair in enumerate(pairs) if at not in dropped]
    if not kept:
        return tree.Number("0", start=node.start, end=node.start)
    terms, signs = zip(*kept, strict=True)
    if signs in (("",), ("+",)):
        return kept[0][0]
    return tree.Add(terms, signs, start=node.start, end=terms[-1].end)
