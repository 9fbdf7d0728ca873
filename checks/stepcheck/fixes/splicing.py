"""The tree of an edited side, made by parsing only the part that the edit lies in.

It is for the screen alone. An edit that passes the screen is parsed again as a whole.
"""

from __future__ import annotations

from stepcheck import notation
from stepcheck.errors import NotationError
from stepcheck.fixes.written import Written
from stepcheck.notation import Dialect, tree
from stepcheck.notation.tree import Node


def reparsed(side: Written, text: str, dialect: Dialect) -> Node | None:
    try:
        return notation.parse(text, dialect, decimal_comma=side.decimal_comma)
    except NotationError:
        return None


def spliced(side: Written, text: str, dialect: Dialect) -> Node | None:
    old = side.latex
    start = _shared(old, text)
    end = len(old) - _shared(old[start:][::-1], text[start:][::-1])
    path = _path(side.node, start + side.offset, end + side.offset)
    for depth in reversed(range(1, len(path))):
        parent, part = path[depth - 1], path[depth]
        first, last = part.start - side.offset, part.end - side.offset
        if _is_delimited(parent, part, old[:first], old[last:]):
            new = reparsed(side, text[first : last + len(text) - len(old)], dialect)
            if new is not None and not (isinstance(parent, tree.Add) and isinstance(new, tree.Add)):
                return grafted(path[: depth + 1], new)
    return reparsed(side, text, dialect)


def path_to(root: Node, node: Node) -> list[Node]:
    """The nodes from the root down to this very node."""
    if root is node:
        return [root]
    below = (
        path_to(child, node)
        for child in tree.children(root)
        if any(node is each for each in tree.walk(child))
    )
    return [root, *next(below)]


def grafted(path: list[Node], new: Node) -> Node:
    """The root of a path, with another node in the place of its last."""
    if len(path) == 1:
        return new
    return tree.map_children(path[0], lambda child: grafted(path[1:], new) if child is path[1] else child)


def _shared(first: str, second: str) -> int:
    """The length of their common beginning."""
    pairs = enumerate(zip(first, second, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(first), len(second)))


def _path(node: Node, start: int, end: int) -> list[Node]:
    holding = (child for child in tree.children(node) if child.start <= start and end <= child.end)
    inner = next(holding, None)
    return [node, *(_path(inner, start, end) if inner is not None else ())]


def _is_delimited(parent: Node, part: Node, before: str, after: str) -> bool:
    """Whether the part means the same on its own as it does in its place."""
    if isinstance(parent, tree.Add):
        return not any(isinstance(each, tree.Integral | tree.BigOperator) for each in tree.walk(part))
    braced = before.rstrip().endswith("{") and after.lstrip().startswith("}")
    return isinstance(parent, tree.Group) or (braced and isinstance(parent, tree.Fraction | tree.Function))
