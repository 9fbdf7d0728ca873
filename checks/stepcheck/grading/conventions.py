"""What working may take for granted: that angles are in degrees, and that `log` is to base 10."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import sympy as sp

from stepcheck.grading.options import Fixed
from stepcheck.notation import Context, free_names, tree
from stepcheck.notation.conversion import convert
from stepcheck.notation.conversion.conventions import CIRCULAR
from stepcheck.notation.tree import Node

_CALCULUS = (tree.Integral, tree.Derivative, tree.BigOperator, tree.Evaluation)


@dataclass(frozen=True)
class Convention:
    degrees: bool = False
    """The sign ° is then only a label."""
    base_ten: bool = False

    def written(self, node: Node) -> Node:
        """The tree as the notation package is to convert it."""

        def change(part: Node) -> Node | None:
            if self.degrees and _is_degrees(part):
                return self.written(tree.children(part)[0])
            if self.base_ten and isinstance(part, tree.Function) and _is_bare_log(part):
                inner = tuple(map(self.written, part.arguments))
                return tree.Function("log", inner, part.power, tree.Number("10"), part.bare)
            return None

        return tree.replace(node, change) if self.degrees or self.base_ten else node

    def value(self, node: Node, context: Context) -> sp.Basic:
        """Raises NotationError."""
        context = context.choosing("angle", "degrees") if self.degrees else context
        return convert([self.written(node)], context).exprs[0]


def conventions(
    expected: list[Node], answer: list[Node], fixed: Fixed
) -> Iterator[tuple[Convention, Convention]]:
    """Pairs for the key and the student, the likeliest first. Each holds for all the working."""
    theirs, yours = ([part for node in nodes for part in tree.walk(node)] for nodes in (expected, answer))
    parts = theirs + yours
    angles = [fixed.degrees] if fixed.degrees is not None else _angles(parts, [*expected, *answer[-1:]])
    bases = (
        [fixed.base_ten] if fixed.base_ten is not None else [False, True][: 1 + any(map(_is_bare_log, parts))]
    )
    # Against ln(x) or log_10(x), the key's log keeps its usual meaning.
    named = any(
        isinstance(part, tree.Function) and part.name in ("ln", "lg", "log") and not _is_bare_log(part)
        for part in yours
    )
    for degrees, base_ten in product(angles, bases):
        shared = fixed.base_ten is not None or not named
        yield Convention(degrees, base_ten and shared), Convention(degrees, base_ten)


def _angles(parts: list[Node], results: list[Node]) -> list[bool]:
    """Without a degree sign, degrees must show in figures: sin(x) = x/2 does not become another equation."""
    circular = list(filter(_is_circular, parts))
    calculus = any(
        isinstance(p, _CALCULUS) or (isinstance(p, tree.Postfix) and "'" in p.operator) for p in parts
    )
    if calculus or any(tree.Name(r"\pi") in tree.walk(each) for each in circular):
        return [False]
    if any(map(_is_degrees, parts)):
        return [False, True] if tree.Name(r"\pi") in parts else [True, False]
    open_ended = [
        part for node in results for part in tree.walk(node) if _is_circular(part) and free_names(part)
    ]
    shifted = any(
        isinstance(p, tree.Number) and p.value >= 30 for each in open_ended for p in tree.walk(each)
    )
    return [False, True] if circular and (shifted or not open_ended) else [False]


def _is_circular(node: Node) -> bool:
    return isinstance(node, tree.Function) and node.name.removeprefix("a") in CIRCULAR


def _is_degrees(node: Node) -> bool:
    return isinstance(node, tree.Postfix) and node.operator == "°"


def _is_bare_log(node: Node) -> bool:
    return (
        isinstance(node, tree.Function)
        and node.name == "log"
        and node.base is None
        and len(node.arguments) == 1
    )
