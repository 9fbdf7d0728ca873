"""The sections, examples and list items of a document, and the ones that each chain belongs to."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from stepcheck.documents.source import BLOCK, Broken, Directive, Formula, Heading
from stepcheck.documents.structure.chains import Chain, Event
from stepcheck.documents.structure.sentences import Sentence, cues_of
from stepcheck.documents.words import Cue, Lexicon
from stepcheck.results import Section

_FOR_ONE_SENTENCE = ("solves", "from")
_LONGEST_CONTINUATION = 3
"""In words: "Solution to 3" goes on with an exercise, whereas "Solutions of linear systems" starts afresh."""


@dataclass(eq=False)
class Part:
    """A section, with its solution or proof if that has a heading of its own."""

    section: Section
    level: int
    comments: tuple[Directive, ...] = ()
    """Those in force at the point that the outline has reached."""
    parent: Part | None = None
    heading: Heading | None = None
    borrowed: bool = False
    """It belongs to another portion of the document, and is only the context of this one."""


@dataclass(eq=False)
class Entry:
    """A chain, or a formula that is broken, in its surroundings."""

    item: Chain | Broken
    part: Part
    unit: int
    """Numbers the stretches that share their names: an example, or a question with its solution."""
    comments: tuple[Directive, ...]
    block: str = ""
    """The kind and title of the innermost theorem, example or the like that it is in."""
    ignored: bool = False


@dataclass
class Outline:
    entries: list[Entry] = field(default_factory=list)
    comments: list[Directive] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)


def outline(events: Iterable[Event], lexicon: Lexicon, shown: str) -> Outline:
    walker = _Walker(shown, lexicon)
    for event in events:
        walker.take(event)
    return walker.outline


def split_comment(text: str) -> tuple[str, str]:
    """The first word of a comment, and the rest."""
    word, *rest = re.split(r"[\s:]+", text.strip(), maxsplit=1)
    return word.lower(), "".join(rest).replace("$", "").strip()


class _Walker:
    def __init__(self, shown: str, lexicon: Lexicon) -> None:
        self.outline = Outline()
        self.part = Part(Section(shown, shown, shown), 0)
        self.outline.parts.append(self.part)
        self.shown, self.lexicon = shown, lexicon
        self.titles: Counter[str] = Counter()
        self.unit = self.units = self.closed_unit = self.example = 0
        self.blocks: list[tuple[Heading, tuple[Directive, ...]]] = []
        """The open blocks, each with the comments that were in force before it."""
        self.closed_comments: tuple[Directive, ...] = ()
        self.ignore: Directive | None = None
        self.ignored_number = -1
        self.next_only: tuple[Directive, ...] = ()
        """Comments on the next sentence that has a relation."""
        self.commented: tuple[Sentence | None, tuple[Directive, ...]] = (None, ())

    def take(self, event: Event) -> None:
        if isinstance(event, Heading):
            (self._block if event.level == BLOCK else self._section)(event)
        elif isinstance(event, Directive):
            self._comment(event)
        else:
            self._entry(event)

    def _new_unit(self) -> None:
        self.units += 1
        self.unit = self.units

    def _continues(self, title: str) -> bool:
        """Whether a block or a heading works on what the one before it set out."""
        opening = (each.cue for each, _ in cues_of(title, self.lexicon) if each.start == 0)
        return len(title.split()) <= _LONGEST_CONTINUATION and Cue.CONTINUES in opening

    def _section(self, heading: Heading) -> None:
        if self._continues(heading.title):
            return
        parent = self.part
        while parent.level >= heading.level and parent.parent is not None:
            parent = parent.parent
        slug = re.sub(r"\W+", "-", heading.title.lower()).strip("-")[:60] or "section"
        self.titles[slug] += 1
        name = slug if self.titles[slug] == 1 else f"{slug}-{self.titles[slug]}"
        section = Section(f"{self.shown}::{name}", heading.title, heading.place.file, heading.place.line)
        self.part = Part(section, heading.level, parent.comments, parent, heading)
        self.outline.parts.append(self.part)
        self.blocks, self.ignore, self.closed_comments = [], None, parent.comments
        self._new_unit()
        self.closed_unit = self.unit

    def _block(self, heading: Heading) -> None:
        """A block has names of its own, unless it is a list, lies within another, or solves the last one."""
        part = self.part
        if heading.is_list:
            return
        if heading.closes:
            before = self.blocks.pop()[1] if self.blocks else part.comments
            if not self.blocks:
                self.closed_unit, self.closed_comments, part.comments = self.unit, part.comments, before
                self._new_unit()
            return
        self.blocks.append((heading, part.comments))
        if len(self.blocks) > 1:
            return
        if not self._continues(heading.kind):
            self._new_unit()
        elif not any(entry.unit == self.unit for entry in self.outline.entries[-1:]):
            self.unit = self.closed_unit
            part.comments = tuple(dict.fromkeys(self.closed_comments + part.comments))

    def _comment(self, comment: Directive) -> None:
        word, rest = split_comment(comment.text)
        behind = self._on_line(comment)
        if word == "ignore" and rest != "section":
            for entry in behind:
                entry.ignored = True
            self.ignore = self.ignore if behind else comment
            return
        self.outline.comments.append(comment)
        if word not in _FOR_ONE_SENTENCE:
            self.part.comments += (comment,)
        elif not behind:
            self.next_only += (comment,)
        for entry in behind:
            entry.comments += (comment,)

    def _on_line(self, comment: Directive) -> list[Entry]:
        """The entries of the formula that ends on the line of a comment, before it."""
        recent = self.outline.entries[-20:]
        if comment.inside or not recent:
            return []
        last = _formula(recent[-1].item)
        if (last.place.file, last.place.end_line) != (comment.place.file, comment.place.line):
            return []
        return [entry for entry in recent if _formula(entry.item) is last]

    def _entry(self, item: Chain | Broken) -> None:
        if isinstance(item, Chain) and item.sentence.example != self.example:
            self.example = item.sentence.example
            if not self.blocks:
                self._new_unit()
        block = next((f"{each.kind} {each.title}" for each, _ in self.blocks[-1:]), "")
        entry = Entry(item, self.part, self.unit, self.part.comments, block)
        self.outline.entries.append(entry)
        if isinstance(item, Broken):
            entry.ignored, self.ignore = self.ignore is not None, None
            return
        if self.ignore is not None and item.relations:
            self.ignored_number, self.ignore = item.number, None
        if self.next_only and item.relations:
            self.commented, self.next_only = (item.sentence, self.next_only), ()
        entry.comments += self.commented[1] if self.commented[0] is item.sentence else ()
        entry.ignored = item.number == self.ignored_number


def _formula(item: Chain | Broken) -> Formula | Broken:
    return item.formula if isinstance(item, Chain) else item
