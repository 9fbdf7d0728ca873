"""What the names of a section are: functions, random variables, whole numbers, families or matrices."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from stepcheck import notation
from stepcheck.documents import shapes
from stepcheck.documents.chains import Chain
from stepcheck.documents.outline import Entry
from stepcheck.notation import Context, tree
from stepcheck.notation.tree import Node

_DENSITIES = (r"\phi", r"\varphi")
_WHOLE_NUMBERS = (r"\mathbb{N}", r"\mathbb{Z}")


@dataclass
class Usage:
    """How one stretch of text uses its names."""

    applied: set[str] = field(default_factory=set)
    """Defined as `f(x) = ...`, or given a prime or several arguments."""
    plain: set[str] = field(default_factory=set)
    """Added, multiplied or raised to a power, with no bracket after it."""
    has_normal: bool = False
    """It applies Φ, so that its φ is the normal density."""
    random: set[str] = field(default_factory=set)
    integers: set[str] = field(default_factory=set)
    complexes: set[str] = field(default_factory=set)

    def context(self, base: Context, names: frozenset[str]) -> Context:
        """What is known of these names. Comments come first, and all else is left out of the key."""
        functions = (self.applied - self.plain - base.letters) | base.functions
        return replace(
            base,
            functions=names & functions,
            letters=names & base.letters,
            random=names & (self.random | base.random),
            integers=names & (self.integers | base.integers),
            complexes=names & (self.complexes | base.complexes),
            choices=tuple(
                (f"special:{name}", "special")
                for name in _DENSITIES
                if self.has_normal and name in names - functions
            ),
            matrices=tuple(pair for pair in base.matrices if pair[0] in names),
        )


def usages(entries: Iterable[Entry]) -> dict[int, Usage]:
    """The usage of each unit."""
    found: dict[int, Usage] = defaultdict(Usage)
    for entry in entries:
        if isinstance(entry.item, Chain):
            _note_chain(found[entry.unit], entry.item)
    return found


def _note_chain(usage: Usage, chain: Chain) -> None:
    nodes = [member.node if member else None for member in chain.members]
    for node in filter(None, nodes):
        for part in tree.walk(node):
            _note_use(usage, part)
    for left, relation, right in zip(nodes, chain.relations, nodes[1:], strict=False):
        if left is not None:
            _note_relation(usage, left, relation, right)


def _note_use(usage: Usage, node: Node) -> None:
    match node:
        case tree.Add() | tree.Product() | tree.Fraction() | tree.Power():
            usage.plain.update(
                notation.canonical(part) for part in tree.children(node) if notation.is_name(part)
            )
        case tree.Apply(tree.Postfix(head, "'" | "''" | "'''")) if notation.is_name(head):
            usage.applied.add(notation.canonical(head))
        case tree.Apply(tree.Name(r"\Phi")):
            usage.has_normal = True


def _note_relation(usage: Usage, left: Node, relation: str, right: Node | None) -> None:
    if isinstance(left, tree.Apply) and shapes.is_quantity(left) and not notation.moment_of(left):
        if relation in ("=", ":=") and shapes.stem(left) not in ("P", "E"):
            usage.applied.add(notation.canonical(left.head))
    elif notation.is_name(left) and right is not None:
        name = notation.canonical(left)
        if relation == "~" and isinstance(right, tree.Apply):
            usage.random |= {name, shapes.stem(left)} if isinstance(left, tree.Subscript) else {name}
        elif (relation == "∈" and shapes.stem(right) in _WHOLE_NUMBERS) or _counts(right):
            usage.integers.add(name)
        elif relation == "∈" and right == tree.Name(r"\mathbb{C}"):
            usage.complexes.add(name)


def _counts(node: Node) -> bool:
    r"""Whether this is a list such as `0, 1, 2, \dots`."""
    if not isinstance(node, tree.Group) or not any(isinstance(item, tree.Dots) for item in node.items):
        return False
    return isinstance(first := node.items[0], tree.Number) and first.text.isdigit()
