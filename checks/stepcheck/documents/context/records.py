"""The rows of the context table: each thing that a document says, with its place and its scope."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum, auto
from operator import attrgetter
from typing import Generic, TypeVar

from stepcheck.documents import thresholds
from stepcheck.documents.context.model import Reach
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.outline import Entry, Part
from stepcheck.documents.words import Cue

T = TypeVar("T")
_ORDER = attrgetter("order")


class Extent(IntEnum):
    """How long something stays in force."""

    SENTENCE = auto()
    PARAGRAPH = auto()
    UNIT = auto()
    """To the end of its list item, example or stretch of text."""
    SECTION = auto()


@dataclass(frozen=True, eq=False)
class Site:
    """A point in a chain."""

    entry: Entry
    chain: Chain
    order: tuple[int, int]
    """The number of the formula, and the offset in it."""

    def distance(self, other: Site) -> float:
        """In formulas. At the same distance, what comes before is the nearer."""
        gap = self.order[0] - other.order[0]
        return gap if other.order < self.order else 0.25 - gap

    def sentences_after(self, other: Site) -> int:
        return abs(self.chain.sentence.number - other.chain.sentence.number)

    def goes_on_from(self, other: Site) -> bool:
        """Its sentence opens with "then" just after the other's, be it in the next bullet."""
        sentence = self.chain.sentence
        return sentence.previous is other.chain.sentence and sentence.opens_with(Cue.CONSEQUENCE)

    def reach(self, other: Site) -> Reach:
        if other.entry.unit != self.entry.unit or (distance := self.distance(other)) > thresholds.FRESH:
            return Reach.OUTSIDE
        mine, theirs = self.chain.sentence.layout.items, other.chain.sentence.layout.items
        apart = mine != theirs and any(a != b for a, b in zip(mine, theirs, strict=False))
        if apart and not self.goes_on_from(other):
            return Reach.SIBLING
        return Reach.NEAR if distance <= thresholds.NEAR else Reach.OWN


@dataclass(frozen=True, eq=False)
class Record(Generic[T]):
    said: T
    subject: frozenset[str]
    """The names that a step must have for this to bear on it."""
    site: Site
    extent: Extent = Extent.UNIT

    @property
    def order(self) -> tuple[int, int]:
        return self.site.order

    def covers(self, site: Site) -> bool:
        own, other = self.site.chain.sentence, site.chain.sentence
        if own is other:
            return True
        if own.previous is other and own.opens_with(Cue.HERE) and own.paragraph == other.paragraph:
            return self.site.order[0] <= site.chain.sentence_end and not own.has(Cue.CONSEQUENCE)
        if self.extent > Extent.SENTENCE and site.goes_on_from(self.site):
            return True
        items = own.layout.items
        if self.order > site.order or other.layout.items[: len(items)] != items:
            return False
        if self.extent is Extent.SECTION:
            return site.entry.part is self.site.entry.part and site.distance(self.site) <= thresholds.FRESH
        within = self.extent is Extent.UNIT or (
            self.extent is Extent.PARAGRAPH and own.paragraph == other.paragraph
        )
        return within and site.reach(self.site) <= Reach.OWN


class Index(Generic[T]):
    """Records, filed under their section and under each name of their subject."""

    def __init__(self, records: Iterable[Record[T]]) -> None:
        self._shelves: dict[tuple[Part, str], list[Record[T]]] = defaultdict(list)
        for record in records:
            for name in record.subject:
                self._shelves[record.site.entry.part, name].append(record)
        for shelf in self._shelves.values():
            shelf.sort(key=_ORDER)

    def around(self, site: Site, names: Iterable[str], *, ahead: int) -> list[Record[T]]:
        """The nearest first. Remarks after the site count, up to the formula numbered `ahead`."""
        found: dict[Record[T], None] = {}
        for shelf, middle in self._positions(site, names):
            found.update(dict.fromkeys(shelf[max(middle - thresholds.LOOK_BACK, 0) : middle]))
            for record in shelf[middle : middle + thresholds.LOOK_BACK]:
                if record.order[0] > ahead:
                    break
                if record.site.chain.aside or record.order[0] > site.order[0]:
                    found[record] = None
        return sorted(found, key=lambda record: (site.distance(record.site), -record.order[1]))

    def later(self, site: Site, name: str) -> list[Record[T]]:
        """What the rest of the same unit says of a name."""
        shelf = self._shelves.get((site.entry.part, name), [])
        start = bisect_left(shelf, site.order, key=_ORDER)
        following = shelf[start : start + 4 * thresholds.LOOK_BACK]
        return [each for each in following if each.site.entry.unit == site.entry.unit]

    def _positions(self, site: Site, names: Iterable[str]) -> Iterator[tuple[list[Record[T]], int]]:
        part: Part | None = site.entry.part
        ordered = sorted(names)
        while part is not None:
            for name in ordered:
                if shelf := self._shelves.get((part, name)):
                    yield shelf, bisect_left(shelf, site.order, key=_ORDER)
            part = part.parent
