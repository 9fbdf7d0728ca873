"""The context of a document: one table of its kinds and facts, and what of it is in force at a place."""

from __future__ import annotations

from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import replace

from stepcheck.documents import thresholds
from stepcheck.documents.context import cues, facts, kinds, ranges, usage
from stepcheck.documents.context.chance.table import ChanceTable
from stepcheck.documents.context.descriptions import described
from stepcheck.documents.context.directives import Directives
from stepcheck.documents.context.facts import Equality
from stepcheck.documents.context.model import Basis, Condition, Declaration, Fact, Kind, Reach, Where, Words
from stepcheck.documents.context.premises import Premises
from stepcheck.documents.context.records import Index, Record, Site
from stepcheck.documents.source import Directive
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.outline import Entry, Outline
from stepcheck.documents.words import Cue
from stepcheck.errors import UsageError
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_NOISES = frozenset({"W", "B", "W_", "B_"})
"""The letters of Brownian motion, in a passage that speaks of one."""
_SPECIAL = frozenset({"e", "i", r"\pi"})


class ContextTable:
    def __init__(self, outline: Outline, given: Directives, passage: cues.Passage) -> None:
        chains = ((entry, entry.item) for entry in outline.entries if isinstance(entry.item, Chain))
        sites = [Site(entry, chain, _start(chain)) for entry, chain in chains]
        self._words = cues.words_of(sites, passage)
        said: list[Record[Declaration] | Record[Condition]] = [*usage.shown(sites), *described(sites)]
        said += (each for site in sites for each in ranges.ranges_of(site, self.words(site.chain)))
        self._kinds: Index[Declaration] = Index(each for each in said if isinstance(each.said, Declaration))
        self._ranges: Index[Condition] = Index(each for each in said if isinstance(each.said, Condition))
        asserted = [site for site in sites if not self._is_disowned(site)]
        self._facts = Index(each for site in asserted for each in facts.equalities_of(site))
        self._usages = usage.usages(sites)
        self._directives: dict[tuple[Directive, ...], Directives] = {(): given}
        self.premises = Premises(asserted, self._words)
        self.chance = ChanceTable(asserted)

    def _is_disowned(self, site: Site) -> bool:
        """What is shown as wrong, or offered as an answer, is no fact."""
        wrong = self.words(site.chain).find(Cue.WRONG, Where.CLAUSE, Where.NEXT)
        return site.chain.sentence.layout.option or wrong is not None

    def words(self, chain: Chain) -> Words:
        return self._words.get(chain, Words())

    def directives(self, entry: Entry) -> Directives:
        comments = entry.comments
        known = next(size for size in range(len(comments), -1, -1) if comments[:size] in self._directives)
        directives = self._directives[comments[:known]]
        for size in range(known + 1, len(comments) + 1):
            with suppress(UsageError):  # It is among the `errors`.
                directives = directives.after(comments[size - 1].text)
            self._directives[comments[:size]] = directives
        return directives

    def facts(self, site: Site, names: frozenset[str], *, ahead: int) -> tuple[Fact, ...]:
        return facts.facts_at(self._facts, site, names, self.directives(site.entry).definitions, ahead=ahead)

    def conditions(self, site: Site, names: frozenset[str]) -> tuple[Condition, ...]:
        return ranges.ranges_at(self._ranges, site, names)

    def later(self, site: Site, quantity: Node, name: str) -> list[Record[Equality]]:
        """What the rest of the same unit says that this quantity equals."""
        found = self._facts.later(site, name)
        return [each for each in found if each.said.left == quantity and each.said.chain is not site.chain]

    def has_normal(self, site: Site) -> bool:
        return self._usages[site.entry.unit].has_normal

    def kinds(self, site: Site, names: frozenset[str], sides: tuple[Node, Node]) -> tuple[Declaration, ...]:
        """What each of these names is: by a comment, else as the text last said, else by its use."""
        comments = [
            each for each in kinds.declared(self.directives(site.entry).context) if each.name in names
        ]
        names |= {name[:-1] for name in names if name.endswith("_")}
        # Once f(x, y) is defined, a bare f is that function only where it is differentiated.
        varied = trees.differentiated(sides[0]) | trees.differentiated(sides[1])
        if trees.has_rate(sides[1]) and not any(map(trees.differentials, sides)):
            varied &= self._usages[site.entry.unit].applied  # Primes on both sides may be mere labels.
        varied = frozenset(
            name for name in varied if not any(trees.has_own_role(name, side) for side in sides)
        )
        if any(name.startswith((r"\dot{", r"\ddot{")) for name in names):
            varied = frozenset(each.name for each in self._stated(site, varied) if each.detail == ("t",))
        stated = (
            each
            for each in self._stated(site, names)
            if each.kind is not Kind.DEPENDENT or each.basis is not Basis.INFERRED or each.name in varied
        )
        return kinds.prevailing((*comments, *stated, *self._inferred(site, names)))

    def changing(self, site: Site, names: frozenset[str], variables: Container[str]) -> Iterator[Declaration]:
        """Those of the names that the same unit differentiates by one of these variables."""
        changing = self._usages[site.entry.unit].changing
        for name in sorted(names & changing.keys()):
            if changing[name] in variables and name not in variables:
                yield Declaration(name, Kind.DEPENDENT, Basis.INFERRED, (changing[name],))

    def _stated(self, site: Site, names: frozenset[str]) -> Iterator[Declaration]:
        plain = self._usages[site.entry.unit].plain
        found = self._kinds.around(site, names, ahead=site.chain.sentence_end)
        for record in (each for each in found if each.covers(site) or _is_shape_nearby(each, site)):
            said = record.said
            if said.kind is not Kind.FUNCTION or not (
                said.name in plain or said.name in trees.KNOWN_FUNCTIONS
            ):
                yield replace(said, near=site.sentences_after(record.site) <= thresholds.ADJACENT + 1)
            if said.name in _SPECIAL and said.kind in (Kind.SCALAR, Kind.REAL) and said.basis is Basis.STATED:
                if not self._is_famous(record):
                    yield replace(said, kind=Kind.LETTER)

    @staticmethod
    def _is_famous(record: Record[Declaration]) -> bool:
        """ "The constant e" is Euler's, whereas "the rate e" is not."""
        chain = record.site.chain
        return any(each.cue is Cue.NUMBER and each.end == chain.position for each in chain.sentence.phrases)

    def _inferred(self, site: Site, names: frozenset[str]) -> Iterator[Declaration]:
        used = self._usages[site.entry.unit]
        for name in sorted(names):
            found = used.kinds.get(name, set()) | (
                {Kind.FUNCTION} if name in used.applied and name not in used.plain else set()
            )
            yield from (Declaration(name, kind, Basis.INFERRED) for kind in sorted(found))
        if self.words(site.chain).find((Cue.PROCESS, Cue.ITO), Where.PASSAGE):
            noises = sorted({name.rstrip("_") for name in names & _NOISES})
            yield from (Declaration(name, Kind.PROCESS, Basis.INFERRED) for name in noises)


def _is_shape_nearby(record: Record[Declaration], site: Site) -> bool:
    """A matrix that another item writes out is still a matrix."""
    written = record.said.kind in (Kind.MATRIX, Kind.SCALAR) and record.order < site.order
    return written and site.reach(record.site) < Reach.OUTSIDE


def _start(chain: Chain) -> tuple[int, int]:
    return next(member.order for member in chain.members if member is not None)
