"""The sections of a document, and the part of one that each chain belongs to."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from stepcheck.documents import cues, directives
from stepcheck.documents.chains import Chain, Event
from stepcheck.documents.directives import Orders
from stepcheck.documents.link import Cue
from stepcheck.documents.source import BLOCK, Broken, Directive, Formula, Heading
from stepcheck.errors import UsageError
from stepcheck.results import Message, Section

_LISTS = ("item", "itemize", "enumerate", "description")


@dataclass(eq=False)
class Part:
    """A section, with its solution or proof if that has a heading of its own."""

    section: Section
    level: int
    orders: Orders
    parent: Part | None = None


@dataclass(eq=False)
class Entry:
    """A chain, or a formula that is broken, in its surroundings."""

    item: Chain | Broken
    part: Part
    unit: int
    """Numbers the stretches that share their names: an example, or a question with its solution."""
    orders: Orders
    ignored: bool = False


@dataclass
class Outline:
    entries: list[Entry] = field(default_factory=list)
    errors: list[Message] = field(default_factory=list)


def outline(events: Iterable[Event], shown: str, orders: Orders) -> Outline:
    walker = _Walker(shown, orders)
    for event in events:
        walker.take(event)
    return walker.outline


class _Walker:
    def __init__(self, shown: str, orders: Orders) -> None:
        self.outline = Outline()
        self.part = Part(Section(shown, shown, shown), 0, orders)
        self.shown = shown
        self.titles: Counter[str] = Counter()
        self.unit = self.units = self.closed_unit = 0
        self.blocks: list[tuple[Heading, Orders]] = []
        """The open blocks, each with the orders that were in force before it."""
        self.closed_orders = orders
        self.ignore: Directive | None = None
        self.ignored_number = -1

    def take(self, event: Event) -> None:
        if isinstance(event, Heading):
            (self._block if event.level == BLOCK else self._section)(event)
        elif isinstance(event, Directive):
            self._directive(event)
        else:
            self._entry(event)

    def _new_unit(self) -> None:
        self.units += 1
        self.unit = self.units

    def _section(self, heading: Heading) -> None:
        if cues.continues(heading.title):
            return
        parent = self.part
        while parent.level >= heading.level and parent.parent is not None:
            parent = parent.parent
        slug = re.sub(r"\W+", "-", heading.title.lower()).strip("-")[:60] or "section"
        self.titles[slug] += 1
        name = slug if self.titles[slug] == 1 else f"{slug}-{self.titles[slug]}"
        section = Section(f"{self.shown}::{name}", heading.title, heading.place.file, heading.place.line)
        self.part = Part(section, heading.level, parent.orders, parent)
        self.blocks, self.ignore, self.closed_orders = [], None, parent.orders
        self._new_unit()
        self.closed_unit = self.unit

    def _block(self, heading: Heading) -> None:
        """A block has names of its own, unless it is a list, lies within another, or solves the last one."""
        if heading.kind in _LISTS:
            return
        if heading.closes:
            before = self.blocks.pop()[1] if self.blocks else self.part.orders
            if not self.blocks:
                self.closed_unit, self.closed_orders, self.part.orders = self.unit, self.part.orders, before
                self._new_unit()
            return
        self.blocks.append((heading, self.part.orders))
        if len(self.blocks) > 1:
            return
        if not cues.continues(heading.kind):
            self._new_unit()
        elif not any(entry.unit == self.unit for entry in self.outline.entries[-1:]):
            self.unit, self.part.orders = self.closed_unit, _merged(self.closed_orders, self.part.orders)

    def _directive(self, directive: Directive) -> None:
        if directives.ignores_one(directive.text):
            self._ignore(directive)
            return
        try:
            self.part.orders = directives.obeyed(self.part.orders, directive.text)
        except UsageError as error:
            self.outline.errors.append(Message(directive.place.file, directive.place.line, str(error)))
            return
        for entry in self._on_line(directive):
            entry.orders = self.part.orders

    def _ignore(self, directive: Directive) -> None:
        behind = self._on_line(directive)
        for entry in behind:
            entry.ignored = True
        if not behind:
            self.ignore = directive

    def _on_line(self, directive: Directive) -> list[Entry]:
        """The entries of the formula that ends on the line of a comment, before it."""
        recent = self.outline.entries[-20:]
        if directive.inside or not recent:
            return []
        last = _formula(recent[-1].item)
        if (last.place.file, last.place.end_line) != (directive.place.file, directive.place.line):
            return []
        return [entry for entry in recent if _formula(entry.item) is last]

    def _entry(self, item: Chain | Broken) -> None:
        entry = Entry(item, self.part, self.unit, self.part.orders, self.part.orders.ignoring)
        self.outline.entries.append(entry)
        if isinstance(item, Broken):
            entry.ignored, self.ignore = entry.ignored or self.ignore is not None, None
            return
        if self.ignore is not None and item.relations:
            self.ignored_number, self.ignore = item.number, None
        entry.ignored |= item.number == self.ignored_number
        if any(cues.announces(heading.kind) for heading, _ in self.blocks[-1:]):
            item.cues.add(Cue.SHOW)


def _formula(item: Chain | Broken) -> Formula | Broken:
    return item.formula if isinstance(item, Chain) else item


def _merged(first: Orders, second: Orders) -> Orders:
    """A statement's orders, carried into its proof along with any that came between the two."""
    if first is second or first == Orders():
        return second
    conditions = tuple(dict.fromkeys(first.conditions + second.conditions))
    definitions = tuple(dict.fromkeys(second.definitions + first.definitions))
    return Orders(first.context, conditions, definitions, second.ignoring)
