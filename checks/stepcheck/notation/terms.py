"""Terms that say how a side is to be compared, and so are taken off it: `+ C` and `+ O(h^2)`."""

from __future__ import annotations

from stepcheck.notation import tree
from stepcheck.notation.names import free_names, is_name, letter_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

_CONSTANTS = {"C", "c", "K", "D", r"\mathrm{C}", r"\tilde{C}", r"\mathrm{const}", r"\mathrm{constant}"}
_BIG_O = {"O", r"\mathcal{O}", r"\mathrm{O}"}
_LITTLE_O = {"o", r"\mathcal{o}", r"\mathrm{o}"}


def split_constant(node: Node) -> tuple[Node, Node | None]:
    """Take off an added C, c, K or D that occurs nowhere else in the side. Call it where one is expected."""
    if not isinstance(node, tree.Add):
        return node, None
    for at in reversed(range(len(node.terms))):
        term = node.terms[at]
        is_word = isinstance(term, tree.Text) and term.words.lower().startswith(("const", "konst"))
        is_last_or_c = at == len(node.terms) - 1 or letter_of(term) == "C"
        if is_word or (is_name(term) and letter_of(term) in _CONSTANTS and is_last_or_c):
            rest = _without(node, [at])
            if len(node.terms) > 1 and canonical(term) not in free_names(rest):
                return rest, term
    return node, None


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
