"""What a section says, and which of it bears on one link."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter

from stepcheck.documents import shapes
from stepcheck.documents.chains import Chain
from stepcheck.documents.link import APPROXIMATELY, DEFINES, EQUALS, INEQUALITIES, Condition, Fact
from stepcheck.documents.members import Member
from stepcheck.documents.outline import Entry, Part
from stepcheck.notation import tree
from stepcheck.notation.tree import Node

_NEAR = 8
"""How many formulas away a fact still counts as near."""
_FRESH = 80
"""After this many formulas a name may have been taken for something else, headings or no headings."""
_LOOK_BACK = 16
_VALUES_OF_ONE_NAME = 3
_MOST_FACTS = 14
_MOST_CONDITIONS = 6
_DEPTH = 3
_ORDER = attrgetter("order")


@dataclass(frozen=True, eq=False)
class Said:
    """A relation between two members, usable from `order` on."""

    left: Node
    right: Node
    text: str
    subject: frozenset[str]
    order: tuple[int, int]
    entry: Entry
    approximate: bool = False

    @cached_property
    def sides(self) -> tuple[int, int]:
        """Stands for the two trees, which are slow to compare."""
        return hash(self.left), hash(self.right)

    @cached_property
    def names_a_quantity(self) -> bool:
        return shapes.is_quantity(self.left)

    @cached_property
    def brings(self) -> frozenset[str]:
        return shapes.mentions(self.right)


class Scope:
    """Facts and conditions, filed under their section and under one name of their subject."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._facts: dict[tuple[Part, str], list[Said]] = defaultdict(list)
        self._conditions: dict[tuple[Part, str], list[Said]] = defaultdict(list)
        for entry in entries:
            if isinstance(entry.item, Chain):
                _file(self._facts, _facts(entry, entry.item))
                _file(self._conditions, _conditions(entry, entry.item))
        for shelf in (*self._facts.values(), *self._conditions.values()):
            shelf.sort(key=_ORDER)

    def facts(self, entry: Entry, at: Member, names: frozenset[str], *, ahead: int) -> tuple[Fact, ...]:
        """The facts about these names, then about the names in those, and so on; the nearest first.

        Definitions up to the formula numbered `ahead` count too, as in "where u = sin x".
        """
        ordered: list[Fact] = []
        chosen: dict[tuple[int, int], Said] = {}
        sources: dict[int, list[Said]] = defaultdict(list)
        """All that is said of each left side, the nearest first."""
        searched: frozenset[str] = frozenset()
        for depth in range(_DEPTH):
            fresh, searched = names - searched, names
            for fact in entry.orders.definitions:
                if fact not in ordered and shapes.subject(fact.left) <= searched:
                    ordered.append(fact)
                    names |= shapes.mentions(fact.right)
            for said in self._around(self._facts, entry, at, fresh, ahead):
                usable = said.order < at.order or (said.entry is not entry and said.names_a_quantity)
                if not (usable and said.subject <= searched and (said.names_a_quantity or not depth)):
                    continue
                others = sources[said.sides[0]]
                if said.sides in chosen or any(fact.left == said.left for fact in ordered):
                    continue
                others.append(said)
                if (
                    len(chosen) < _MOST_FACTS
                    and len(others) <= _VALUES_OF_ONE_NAME
                    and _is_useful(said, entry, at)
                ):
                    chosen[said.sides] = said
                    names |= said.brings
        nearest_first = sorted(chosen.values(), key=lambda said: _distance(said, at))
        return (*ordered, *(_as_fact(said, sources[said.sides[0]], entry, at) for said in nearest_first))

    def conditions(
        self, entry: Entry, at: Member, names: frozenset[str], *, ahead: int
    ) -> tuple[Condition, ...]:
        found = (
            Condition(said.left, said.text)
            for said in self._around(self._conditions, entry, at, names, ahead)
            if said.subject <= names and said.entry is not entry
        )
        return tuple(dict.fromkeys(found))[:_MOST_CONDITIONS]

    def later(self, entry: Entry, at: Member, quantity: Node) -> list[Said]:
        """What the rest of the same unit says that this quantity equals."""
        shelf = self._facts.get((entry.part, min(shapes.subject(quantity), default="")), [])
        start = bisect_left(shelf, at.order, key=_ORDER)
        return [
            said
            for said in shelf[start : start + 4 * _LOOK_BACK]
            if said.left == quantity and said.entry.unit == entry.unit and said.entry is not entry
        ]

    @staticmethod
    def _around(
        shelves: dict[tuple[Part, str], list[Said]],
        entry: Entry,
        at: Member,
        names: frozenset[str],
        ahead: int,
    ) -> list[Said]:
        found: set[Said] = set()
        part: Part | None = entry.part
        while part is not None:
            for name in names:
                shelf = shelves.get((part, name), [])
                middle = bisect_left(shelf, at.order, key=_ORDER)
                found.update(shelf[max(middle - _LOOK_BACK, 0) : middle])
                found.update(said for said in shelf[middle : middle + _LOOK_BACK] if _trails(said, at, ahead))
            part = part.parent
        return sorted(found, key=lambda said: (_distance(said, at), -said.order[1], said.text))


def _trails(said: Said, at: Member, ahead: int) -> bool:
    """Whether something that comes after a link is a remark on it, rather than the next row."""
    chain = said.entry.item
    return isinstance(chain, Chain) and said.order[0] <= ahead and (chain.aside or said.order[0] > at.number)


def _distance(said: Said, at: Member) -> float:
    gap = at.number - said.order[0]
    return gap if said.order < at.order else 0.25 - gap


def _is_own(said: Said, entry: Entry, at: Member) -> bool:
    return said.entry.unit == entry.unit and _distance(said, at) <= _FRESH


def _is_useful(said: Said, entry: Entry, at: Member) -> bool:
    """A special value, or an equation, means nothing outside the exercise or the passage that has it."""
    if not said.names_a_quantity:
        return _is_own(said, entry, at) and _distance(said, at) <= _FRESH / 2
    return bool(said.brings - shapes.CONSTANTS) or _is_own(said, entry, at)


def _as_fact(said: Said, sources: list[Said], entry: Entry, at: Member) -> Fact:
    own = _is_own(said, entry, at)
    rivals = [each for each in sources if each.entry is not said.entry and _is_own(each, entry, at)]
    nearer = (each for each in rivals if _distance(each, at) < _distance(said, at) or each.order > said.order)
    return Fact(
        said.left,
        said.right,
        said.text,
        own=own,
        near=own and _distance(said, at) <= _NEAR,
        approximate=said.approximate,
        superseded=any(each.brings == said.brings and each.order < at.order for each in nearer),
        contested=len({each.entry for each in rivals}) > 1,
    )


def _file(shelves: dict[tuple[Part, str], list[Said]], found: Iterable[Said]) -> None:
    for said in found:
        for name in said.subject:
            shelves[said.entry.part, name].append(said)


def _facts(entry: Entry, chain: Chain) -> Iterator[Said]:
    """Each named quantity of a chain equals its neighbour and the chain's end; and so do the two ends."""
    for run, rough in _runs(chain):
        last = len(run) - 1
        named = [i for i, member in enumerate(run) if member.node and shapes.is_quantity(member.node)]
        pairs = [(i, j) for i in named[:3] for j in ((i + 1, last) if i < last else (0, i - 1))]
        for i, j in dict.fromkeys([*pairs, (0, last)]):
            left, right = run[i], run[j]
            if left.node is None or right.node is None or left.node == right.node:
                continue
            approximate = any(min(i, j) <= k < max(i, j) for k in rough)
            text = f"{left.math.text} {APPROXIMATELY if approximate else '='} {right.math.text}"
            subject = shapes.subject(left.node) or shapes.variables(right.node)
            said = Said(left.node, right.node, text, subject, run[max(i, j)].order, entry, approximate)
            yield said
            if (values := shapes.in_values(left.node, right.node)) is not None:
                yield replace(said, left=values[0], right=values[1], subject=shapes.subject(values[0]))


def _runs(chain: Chain) -> Iterator[tuple[list[Member], list[int]]]:
    """The stretches of a chain whose members are equal, each with the positions of its `≈` signs."""
    run: list[Member] = []
    rough: list[int] = []
    for member, relation in zip(chain.members, [*chain.relations, ""], strict=True):
        if member is None:
            continue
        run.append(member)
        if relation == APPROXIMATELY:
            rough.append(len(run) - 1)
        elif relation not in (*EQUALS, *DEFINES):
            if len(run) > 1:
                yield run, rough
            run, rough = [], []


def _conditions(entry: Entry, chain: Chain) -> Iterator[Said]:
    """Inequalities and ranges that are small enough to be conditions, with `0 < x < 1` as one."""
    if chain.display and not chain.aside and len(chain.relations) > 2:
        return
    bounding = [relation in (*INEQUALITIES, "∈") for relation in chain.relations]
    whole = [(0, len(bounding))] if all(bounding) else [(i, i + 1) for i, each in enumerate(bounding) if each]
    for first, last in whole if bounding else ():
        members = [member for member in chain.members[first : last + 1] if member and member.node]
        if len(members) <= last - first:
            continue
        relations = tuple(chain.relations[first:last])
        node = tree.Chain(tuple(member.node for member in members if member.node), relations)
        subject = frozenset(name for name in shapes.variables(node) if not name.startswith(r"\mathbb"))
        if shapes.size(node) <= 24 and not any(isinstance(part, _OPERATORS) for part in tree.walk(node)):
            signed = (
                f"{sign} {member.math.text}" for sign, member in zip(relations, members[1:], strict=True)
            )
            text = " ".join([members[0].math.text, *signed])
            yield Said(node, node, text, subject, members[-1].order, entry)


_OPERATORS = (tree.BigOperator, tree.Integral, tree.Dots, tree.Text)
