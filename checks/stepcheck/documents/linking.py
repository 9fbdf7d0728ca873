"""Each relation of a chain as a `Link`, with the part of its scope that can bear on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from stepcheck import notation
from stepcheck.documents import shapes
from stepcheck.documents.chains import Chain
from stepcheck.documents.link import APPROXIMATELY, ARROWS, EQUALS, Condition, Cue, Link, Position
from stepcheck.documents.members import Member
from stepcheck.documents.names import usages
from stepcheck.documents.outline import Entry
from stepcheck.documents.rows import Row, find_rows
from stepcheck.documents.scope import Scope
from stepcheck.notation import Context, tree


class Linker:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self._scope = Scope(entries)
        self._usages = usages(entries)
        self._rows = find_rows(entries)

    def link(self, entry: Entry, chain: Chain, index: int, *, with_derivation: bool = True) -> Link:
        """The link at `index`, both of whose sides were read."""
        left, right = chain.members[index : index + 2]
        assert left is not None and right is not None
        position = Position.LATER if index else Position.FIRST if chain.relations[1:] else Position.ALONE
        link = self.between(entry, chain, left, chain.relations[index], right, position)
        cues = set(link.cues) | ({Cue.LOOSE} if index in chain.loose else set())
        cues |= {Cue.CASES} if index in chain.cases else set()
        if index:
            return replace(link, cues=frozenset(cues - {Cue.SHOW}), earlier=_earlier(chain, index))
        row = self._rows.get(entry, Row())
        return replace(
            link,
            cues=frozenset(cues | ({Cue.SOLVING} if row.solving and row.premises else set())),
            premises=row.premises,
            arrow=chain.joiner if chain.joiner in ARROWS and row.premises and row.premises[0].near else "",
            sequel=None if shapes.is_quantity(link.left.node) else row.sequel,
            derivation=self._derivation(entry, link, right) if with_derivation else (),
        )

    def between(
        self, entry: Entry, chain: Chain, left: Member, relation: str, right: Member, position: Position
    ) -> Link:
        sides = left.side, right.side
        names = own_names = shapes.mentions(sides[0].node) | shapes.mentions(sides[1].node)
        antiderivative = any(
            each and each.node and shapes.has_antiderivative(each.node) for each in chain.members
        )
        # What follows an equation may be its solution, which would make it look true.
        rewriting = antiderivative or (position is Position.LATER and not shapes.is_literal(sides[1].node))
        facts = self._scope.facts(entry, right, names, ahead=chain.sentence_end if rewriting else -1)
        names = names.union(*(shapes.mentions(fact.right) for fact in facts))
        assumed = _bearing_on(entry.orders.conditions, names)
        names = names.union(*(shapes.mentions(each.node) for each in assumed))
        cues = chain.cues | {
            cue for cue, has in ((Cue.DISPLAYED, chain.display), (Cue.ANTIDERIVATIVE, antiderivative)) if has
        }
        return Link(
            sides[0],
            relation,
            sides[1],
            position,
            frozenset(cues),
            _with_variable(self._usages[entry.unit].context(entry.orders.context, names), chain, right),
            assumed,
            self._scope.conditions(entry, right, own_names, ahead=chain.sentence_end),
            facts,
        )

    def _derivation(self, entry: Entry, link: Link, right: Member) -> tuple[Link, ...]:
        """The links of the last chain further down that works out what a "show that" announces."""
        quantity = link.left.node
        announced = Cue.SHOW in link.cues and link.position is Position.ALONE
        if not (announced and link.relation in (*EQUALS, APPROXIMATELY) and shapes.is_quantity(quantity)):
            return ()
        later = self._scope.later(entry, right, quantity)
        if any(said.right == link.right.node for said in later):
            return ()
        for said in reversed(later):
            chain = said.entry.item
            assert isinstance(chain, Chain)
            first, last = chain.members[0], chain.members[-1]
            whole = all(member and member.node for member in chain.members)
            if not (
                whole
                and chain.display
                and first
                and last
                and (first.node, last.node) == (quantity, said.right)
            ):
                continue
            if shapes.variables(said.right) == shapes.variables(link.right.node):
                indices = range(len(chain.relations))
                return tuple(self.link(said.entry, chain, i, with_derivation=False) for i in indices)
        return ()


def _earlier(chain: Chain, index: int) -> tuple[tree.Node, ...]:
    """The first member and the last but one, as far as they are said to equal the left side."""
    start = index
    while start and chain.relations[start - 1] in EQUALS:
        start -= 1
    members = [chain.members[i] for i in dict.fromkeys((start, index - 1)) if start <= i < index]
    return tuple(member.node for member in members if member and member.node)


def _with_variable(context: Context, chain: Chain, right: Member) -> Context:
    """`[F]_a^b` takes its variable from the last integral before it in the chain."""
    before = [each.node for each in chain.members if each and each.node and each.order <= right.order]
    brackets = [part for node in before[-2:] for part in tree.walk(node) if isinstance(part, tree.Evaluation)]
    if not brackets:
        return context
    parts = (part for node in reversed(before) for part in tree.walk(node))
    variables = (
        notation.canonical(part.variable)
        for part in parts
        if isinstance(part, tree.Integral) and part.variable
    )
    inside = [shapes.mentions(each.body) for each in brackets]
    return replace(
        context, variable=next((name for name in variables if all(name in each for each in inside)), None)
    )


def _bearing_on(conditions: tuple[Condition, ...], names: frozenset[str]) -> tuple[Condition, ...]:
    """The conditions on these names, and on the names that those conditions tie them to."""
    while True:
        found = tuple(each for each in conditions if shapes.variables(each.node) & names)
        wider = names.union(*(shapes.variables(each.node) for each in found))
        if wider == names:
            return found
        names = wider
