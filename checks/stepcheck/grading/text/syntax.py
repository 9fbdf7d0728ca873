"""Questions about the shape of a syntax tree, and its rearrangement. None needs SymPy."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from stepcheck.errors import NotationError
from stepcheck.notation import canonical, free_names, is_name, tree
from stepcheck.notation.tree import Node

_MAX_SIGNS = 4


def is_label(node: Node) -> bool:
    """Whether this only names a quantity: `y`, `f(x)`, `f'(2)`, `dy/dx`."""
    match node:
        case tree.Name("e" | "i" | r"\pi" | r"\infty"):
            return False
        case tree.Derivative(body):
            return is_label(body)
        case tree.Apply(head, group):
            is_function = canonical(head).rstrip("'") in ("f", "g", "h")
            return is_name(head) and all(
                is_name(item) or isinstance(item, tree.Number) or (is_function and not free_names(item))
                for item in group.items
            )
    return is_name(node)


def carried(items: tuple[Node, ...]) -> list[Node]:
    """`x = 2, 3` as `x = 2, x = 3`, and `x != 2, 3` likewise."""
    found: list[Node] = []
    for item in items:
        before = found[-1] if found else None
        if (
            is_logical(item)
            or not isinstance(before, tree.Chain)
            or before.relations[-1] not in ("=", "≈", "!=")
        ):
            found.append(item)
        elif len(before.sides) > 2:
            last = before.sides[-1]
            both = tree.Group("", "", (last, item), (",",), start=last.start, end=item.end)
            found[-1] = replace(before, sides=(*before.sides[:-1], both))
        else:
            found.append(replace(before, sides=(before.sides[0], item)))
    return found


def is_logical(node: Node) -> bool:
    match node:
        case tree.Chain():
            return True
        case tree.Cases() | tree.Matrix():
            return all(map(is_logical, rows(node)))
        case tree.Operation("and" | "or" | "not", operands):
            return any(map(is_logical, operands))
        case tree.Group(_, _, items, separators) if is_list(separators):
            return any(map(is_logical, items))
    return False


def rows(node: Node) -> list[Node]:
    return [row for row in tree.children(node) if row != tree.Text("")]


def is_rewriting(node: Node) -> bool:
    return isinstance(node, tree.Chain) and set(node.relations) <= {"=", "≈"}


def gives_a_name(chain: tree.Chain) -> bool:
    """Whether it reads `y = ... = ...`, with nothing but y on the left and no y further on."""
    head, *rest = chain.sides
    if not is_label(head) or (len(rest) > 1 and is_label(rest[0]) and not free_names(rest[-1])):
        return False
    return not any(head in tree.walk(side) for side in rest)


def unbracketed(node: Node) -> Node:
    while isinstance(node, tree.Group) and node.open in ("(", "[") and len(node.items) == 1:
        node = node.items[0]
    return node


def is_list(separators: tuple[str, ...]) -> bool:
    return set(separators) <= {",", ";"}


def is_interval(node: tree.Group) -> bool:
    infinite = any(each == tree.Name(r"\infty") for each in tree.walk(node))
    return is_list(node.separators) and (infinite or node.open + node.close not in ("()", "[]"))


def is_reals(node: Node) -> bool:
    return node in (tree.Name("R"), tree.Name(r"\mathbb{R}"))


def with_signs(node: Node) -> list[Node]:
    """The node with each choice of sign for ±. The signs go together if there is a ∓ too."""
    signs = [
        sign
        for each in tree.walk(node)
        if isinstance(each, tree.Add)
        for sign in each.signs
        if sign in ("±", "∓")
    ]
    if not signs:
        return [node]
    if len(signs) > _MAX_SIGNS:
        raise error_at(f"there are more than {_MAX_SIGNS} ± signs", node)
    if "∓" in signs:
        choices = [tuple(pair[sign == "∓"] for sign in signs) for pair in ("+-", "-+")]
    else:
        choices = list(product("+-", repeat=len(signs)))
    return [_chosen(node, list(choice)) for choice in choices]


def _chosen(node: Node, choice: list[str]) -> Node:
    if isinstance(node, tree.Add):
        node = replace(
            node, signs=tuple(choice.pop(0) if sign in ("±", "∓") else sign for sign in node.signs)
        )
    return tree.map_children(node, lambda child: _chosen(child, choice))


def error_at(cause: str, node: Node) -> NotationError:
    return NotationError(cause, node.start, node.end)
