"""The definitions, values and equations that chains state, and those that bear on one step."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.cues import unit_after
from stepcheck.documents.context.model import Fact, Reach, Reliance
from stepcheck.documents.context.records import Index, Record, Site
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.members import Member, digest, spelling
from stepcheck.documents.structure.relations import APPROXIMATELY, DEFINES, EQUALS, PARALLEL
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees


@dataclass(frozen=True, eq=False)
class Equality:
    """Two members of a chain, and the positions between which they lie."""

    left: Node
    right: Node
    chain: Chain
    first: int
    second: int
    _placed: dict[tuple[Reach, Reliance, bool, bool], Fact] = field(default_factory=dict)

    @cached_property
    def sides(self) -> tuple[int, int]:
        """Stands for the two trees, which are slow to compare."""
        return hash(self.left), hash(self.right)

    @cached_property
    def names_a_quantity(self) -> bool:
        return trees.is_quantity(self.left)

    @cached_property
    def defines_a_function(self) -> bool:
        left = self.left
        return (
            isinstance(left, tree.Apply) and isinstance(left.head, tree.Name) and trees.has_parameters(left)
        )

    @cached_property
    def brings(self) -> frozenset[str]:
        return trees.mentions(self.right)

    @cached_property
    def fact(self) -> Fact:
        links = range(*sorted((self.first, self.second)))
        approximate = any(self.chain.relations[index] == APPROXIMATELY for index in links)
        left, right = (
            member.math.text for i in (self.first, self.second) if (member := self.chain.members[i])
        )
        later = (each for each in self.chain.sentence.phrases if each.start > self.chain.position)
        approximate |= any(each.cue is Cue.NEAREST for each in later) and not trees.is_value(self.right)
        text = f"{left} {APPROXIMATELY if approximate else '='} {right}"
        origin, unit = origin_of(self.chain, links), unit_after(self.chain)
        return Fact(self.left, self.right, text, approximate=approximate, origin=origin, unit=unit)

    def placed(self, reach: Reach, reliance: Reliance, together: bool, adjacent: bool) -> Fact:
        """The fact as a step sees it. Most steps see it alike."""
        if (key := (reach, reliance, together, adjacent)) not in self._placed:
            self._placed[key] = replace(
                self.fact, reach=reach, reliance=reliance, together=together, adjacent=adjacent
            )
        return self._placed[key]


def origin_of(chain: Chain, links: range) -> tuple[str, ...]:
    members = chain.members
    return tuple(
        digest(spelling(members[i], chain.relations[i], right)) for i in links if (right := members[i + 1])
    )


def equalities_of(site: Site) -> Iterator[Record[Equality]]:
    """Each named quantity of a chain equals its neighbour and the chain's end; and so do the two ends."""
    chain = site.chain
    for run in _runs(chain):
        (start, *_, last) = run
        named = [i for i, member in run.items() if member.node and trees.is_quantity(member.node)]
        pairs = [(i, j) for i in named[:3] for j in ((i + 1, last) if i < last else (start, i - 1))]
        for i, j in dict.fromkeys([*pairs, (start, last)]):
            left, right = run[i].node, run[j].node
            if left is None or right is None or left == right:
                continue
            if notation.split_modulus(right)[1] and not trees.is_quantity(left):
                continue  # A congruence cannot be divided through.
            at = replace(site, order=run[max(i, j)].order)
            yield Record(
                Equality(left, right, chain, i, j), trees.subject(left) or trees.variables(right), at
            )
            if (values := trees.in_values(left, right)) is not None:
                yield Record(Equality(*values, chain, i, j), trees.subject(values[0]), at)


def _runs(chain: Chain) -> Iterator[dict[int, Member]]:
    """The stretches of a chain whose members are equal, or nearly."""
    run: dict[int, Member] = {}
    for index, (member, relation) in enumerate(zip(chain.members, [*chain.relations, ""], strict=True)):
        if member is not None and PARALLEL not in chain.relations[max(index - 1, 0) : index + 1]:
            run[index] = member
        if relation not in (*EQUALS, *DEFINES, APPROXIMATELY):
            if len(run) > 1:
                yield run
            run = {}


def facts_at(
    index: Index[Equality], site: Site, names: frozenset[str], declared: Sequence[Fact], *, ahead: int
) -> tuple[Fact, ...]:
    """The facts about these names, then about the names in those, and so on; the nearest first.

    Definitions up to the formula numbered `ahead` count too, as in "where u = sin x".
    """
    ordered: list[Fact] = []
    chosen: dict[tuple[int, int], Record[Equality]] = {}
    sources: dict[int, list[Record[Equality]]] = defaultdict(list)
    """All that is said of each left side, the nearest first."""
    searched: frozenset[str] = frozenset()
    for depth in range(thresholds.DEFINITION_DEPTH):
        fresh, searched = names - searched, names
        for fact in declared:
            if fact not in ordered and trees.subject(fact.left) <= searched:
                ordered.append(fact)
                names |= trees.mentions(fact.right)
        for record in index.around(site, fresh, ahead=ahead):
            said = record.said
            usable = record.order < site.order or (said.chain is not site.chain and said.names_a_quantity)
            if not (usable and record.subject <= searched and (said.names_a_quantity or not depth)):
                continue
            if said.sides in chosen or (ordered and any(fact.left == said.left for fact in ordered)):
                continue
            (others := sources[said.sides[0]]).append(record)
            room = len(chosen) < thresholds.MOST_FACTS and len(others) <= thresholds.VALUES_OF_ONE_NAME
            if room and _is_useful(record, site):
                chosen[said.sides] = record
                names |= said.brings
    nearest_first = sorted(chosen.values(), key=lambda record: site.distance(record.site))
    functions = [each for each in nearest_first if each.said.defines_a_function and each.order < site.order]
    found = (_as_fact(each, sources[each.said.sides[0]], functions, site) for each in nearest_first)
    return (
        *ordered,
        *(each for each in found if (each.reach, each.reliance) != (Reach.OUTSIDE, Reliance.REPLACED)),
    )


def _is_useful(record: Record[Equality], site: Site) -> bool:
    """A special value, or an equation, means nothing outside the exercise or the passage that has it."""
    inside = site.reach(record.site) < Reach.OUTSIDE
    if not record.said.names_a_quantity:
        return inside and site.distance(record.site) <= thresholds.FRESH / 2
    return inside or bool(record.said.brings - trees.CONSTANTS)


def _as_fact(
    record: Record[Equality], sources: list[Record[Equality]], functions: list[Record[Equality]], site: Site
) -> Fact:
    said, reach = record.said, site.reach(record.site)
    if record.order > site.order and site.sentences_after(record.site):
        reach = max(reach, Reach.SIBLING)  # A later sentence may explain the step, or go on to another case.
    farthest = max(min(reach, Reach.SIBLING), Reach.OWN)
    rivals = [
        each for each in sources if each.said.chain is not said.chain and site.reach(each.site) <= farthest
    ]
    newer = [
        each
        for each in rivals
        if record.order < each.order < site.order or record.order > site.order > each.order
    ]
    nearer = (
        each
        for each in newer
        if site.distance(each.site) < site.distance(record.site) or each.order > record.order
    )
    replaced = any(each.said.brings == said.brings for each in nearer)
    replaced |= any(_redefines(each, record) for each in functions if each.order > record.order)
    several = len({each.said.chain for each in rivals}) > 1
    reliance = Reliance.REPLACED if replaced else Reliance.ONE_OF_SEVERAL if several else Reliance.SOLE
    shared = reach is Reach.NEAR and site.chain.sentence.paragraph == record.site.chain.sentence.paragraph
    adjacent = shared or (reach <= Reach.OWN and site.sentences_after(record.site) <= thresholds.ADJACENT)
    return said.placed(reach, reliance, not site.sentences_after(record.site), adjacent)


def _redefines(later: Record[Equality], record: Record[Equality]) -> bool:
    """A new `f(x) = ...`, in another item or example, outdates what was said of f' and f(0)."""
    new, old = later.said.left, record.said.left
    derived = trees.stem(old) == trees.stem(new) and new != old and trees.is_quantity(old)
    return derived and later.site.reach(record.site) >= Reach.SIBLING
