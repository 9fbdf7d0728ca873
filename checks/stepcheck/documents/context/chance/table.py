"""The laws, given probabilities, independent sets and diffusions of a document, each with its scope."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.chance import laws, processes
from stepcheck.documents.context.chance.model import Dynamics, Law, Spelt
from stepcheck.documents.context.chance.passages import Passage, premise_of
from stepcheck.documents.context.model import Premise, Reach
from stepcheck.documents.context.records import Extent, Record, Site
from stepcheck.documents.structure.sentences import Sentence
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

T = TypeVar("T")


def is_probability(node: Node) -> bool:
    """`P(A)` or `P(A | B)`, of events that are named and not spelt out as comparisons."""
    if not isinstance(node, tree.Apply) or not (
        node.head == tree.Name("P") or notation.moment_of(node) == "Pr"
    ):
        return False
    parts = list(tree.walk(node.group))
    named = all(not name.islower() or len(name) > 1 or name == "c" for name in trees.mentions(node.group))
    spelt = any(isinstance(each, tree.Chain | tree.Add | tree.Apply | tree.Dots) for each in parts)
    return named and not spelt and not any(isinstance(each, tree.Number) for each in node.group.items)


def events_in(*nodes: Node) -> frozenset[str]:
    found = (each for node in nodes for each in tree.walk(node) if is_probability(each))
    names = frozenset().union(*(trees.mentions(each.group) for each in found if isinstance(each, tree.Apply)))
    return frozenset(name for name in names - {"c", r"\mathrm{c}", r"\complement"} if not name.endswith("_"))


def before(records: list[Record[T]], site: Site, reach: Reach = Reach.OWN) -> Iterator[Record[T]]:
    """The nearest first, and then those in the rest of the sentence."""
    end = bisect_left(records, site.order, key=lambda each: each.order)
    for record in reversed(records[max(end - 2 * thresholds.LOOK_BACK, 0) : end]):
        if site.distance(record.site) <= thresholds.FRESH and site.reach(record.site) <= reach:
            yield record
    ahead = records[end : end + thresholds.LOOK_BACK]
    yield from (each for each in ahead if each.site.chain.sentence is site.chain.sentence)


class ChanceTable:
    def __init__(self, sites: Sequence[Site]) -> None:
        grouped: dict[Sentence, list[Site]] = defaultdict(list)
        for site in sites:
            if site.chain.is_whole:
                grouped[site.chain.sentence].append(site)
        self.passages = {sentence: Passage(some) for sentence, some in grouped.items()}
        self.laws: list[Record[Law]] = []
        self.given: list[Record[Premise]] = []
        """Probabilities and moments that have values."""
        self.derived: list[Record[str]] = []
        """The names that are defined by variables with laws, each filed under those."""
        self.groups: list[Record[Cue]] = []
        self.diffusions: list[Record[Dynamics]] = []
        for passage in self.passages.values():
            self._read_laws(passage)
            self._read_diffusions(passage)
            self._read_equations(passage)
            for cue in (Cue.INDEPENDENT, Cue.DISJOINT):
                if names := self._group(passage, cue):
                    self.groups.append(_record(cue, passage, passage.all_sites[0], names))
        for records in (self.laws, self.given, self.derived, self.groups, self.diffusions):
            records.sort(key=lambda each: each.order)

    def groups_at(self, site: Site, cue: Cue) -> tuple[frozenset[str], ...]:
        """Of two that say the opposite of the same names, the nearer."""
        found: dict[frozenset[str], Cue] = {}
        for each in (each for each in before(self.groups, site) if each.covers(site)):
            found.setdefault(each.subject, each.said)
        return tuple(names for names, said in found.items() if said is cue)

    def _read_laws(self, passage: Passage) -> None:
        found = list(laws.in_words(passage))
        for site in passage.all_sites:
            chain = site.chain
            if chain.relations[-1:] == ["~"]:
                found += ((site, law) for law in laws.in_symbols(chain.nodes, premise_of(chain), passage))
            elif spelt := laws.by_formula(passage, site):
                found.append((site, spelt))
        for site, law in found:
            loose = passage.has(Cue.ROUNDED, Cue.ASYMPTOTIC, Cue.QUALIFIED, Cue.OR, Cue.OTHERWISE)
            law = replace(law, exact=False) if loose or _is_a_case(passage, site) else law
            law = replace(law, family=None, parameters=()) if passage.has(Cue.NEGATION) else law
            if self.laws and _is_another_piece(last := self.laws[-1], law, site):
                self.laws[-1], law = (
                    replace(last, said=replace(last.said, exact=False)),
                    replace(law, exact=False),
                )
            self.laws.append(_record(law, passage, site))

    def _read_diffusions(self, passage: Passage) -> None:
        together = dict(processes.coefficients_in(passage))
        start = max((site.order for site in together), default=(-1, 0))
        for site in passage.all_sites:
            found = together.get(site) or processes.equation_of(site)
            last = self.diffusions[-1] if self.diffusions else None
            if not found and last and site.order > start and site.distance(last.site) <= thresholds.FRESH:
                found = processes.amended(last.said, site)
            if found:
                self.diffusions.append(_record(found, passage, site))

    def _read_equations(self, passage: Passage) -> None:
        lawful = {each.said.name for each in self.laws[-thresholds.LOOK_BACK :]}
        lawful |= {each.said for each in self.derived[-thresholds.LOOK_BACK :]}
        for site in (
            each for each in passage.all_sites if each.chain.relations[:1] in (["="], [":="], ["≈"])
        ):
            left, value, right = (site.chain.nodes[at] for at in (0, 1, -1))
            if trees.is_variable(left):
                if (parts := trees.mentions(value) & lawful) and not trees.has_moment(value):
                    self.derived.append(_record(notation.canonical(left), passage, site, parts))
            elif (
                isinstance(left, tree.Apply) and left.group.items and set(site.chain.relations) <= {"=", "≈"}
            ):
                if (notation.moment_of(left) or is_probability(left)) and not (
                    trees.has_moment(right) or events_in(right)
                ):
                    self.given.append(_record(premise_of(site.chain), passage, site))

    def _group(self, passage: Passage, cue: Cue) -> frozenset[str]:
        """The names that a sentence calls independent or disjoint; or the next does, with no formula."""
        following = passage.sentence.next
        later = {each.cue for each in following.phrases} if following and not following.formulas else set()
        tildes = (each.chain.formula.latex.text for each in passage.all_sites if "~" in each.chain.relations)
        said = passage.said if passage.has(cue) else later.union(*map(passage.cues_in, tildes))
        if cue not in said or said & {Cue.NEGATION, Cue.QUALIFIED, Cue.QUIZ} or passage.words[-1] == "?":
            return frozenset()
        chains = [each.chain for each in passage.all_sites]
        listed = [each.nodes[0] for each in chains if not each.relations or "~" in each.relations]
        names = frozenset(name for node in listed for name, _ in laws.variables_in(node))
        capitals = frozenset(name for name in names if trees.is_capital(tree.Name(name.partition("_")[0])))
        lawful = {each.said.name for each in self.laws[-thresholds.LOOK_BACK :]}
        values = (value for each in self.laws[-thresholds.LOOK_BACK :] for _, value in each.said.parameters)
        names -= frozenset().union(*map(trees.mentions, values)) - lawful
        return (names & (capitals | lawful) if capitals else names) or events_in(
            *(each.nodes[0] for each in chains)
        )


def _record(said: T, passage: Passage, site: Site, names: frozenset[str] = frozenset()) -> Record[T]:
    passing = passage.has(Cue.IF) and not passage.has(Cue.SUPPOSE)
    return Record(said, names, site, Extent.PARAGRAPH if passing else Extent.UNIT)


def _is_another_piece(record: Record[Law], law: Law, site: Site) -> bool:
    """A density may be given range by range, over several sentences."""
    both = record.said.name == law.name and record.said.family is law.family is Spelt.DENSITY
    return (
        both and site.reach(record.site) is Reach.NEAR and record.said.parameters[2:4] != law.parameters[2:4]
    )


def _is_a_case(passage: Passage, site: Site) -> bool:
    """ "Given J = 1, B is Poisson" is not the law of B."""
    others = (each.chain for each in passage.all_sites if each.chain is not site.chain)
    return any(
        each.relations in (["="], [">"], ["<"], [">="], ["<="])
        and trees.is_variable(each.nodes[0])
        and trees.is_capital(each.nodes[0])
        and trees.is_literal(each.nodes[1])
        for each in others
    )
