"""Gathers the items of a document that is read as a tree: PreTeXt, Typst or Word."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from stepcheck.documents.readers.delimiters import Found
from stepcheck.documents.readers.items import Items
from stepcheck.documents.source import BLOCK, Boundary, BoundaryKind, Excerpt, Formula, Heading, Item, Prose
from stepcheck.results import Place

SEQUELS = ("solution", "answer", "hint", "proof")
"""The blocks that belong within the exercise or the theorem before them."""
_LONGEST_TITLE = 300


def unknown(name: str) -> str:
    """The LaTeX of something whose meaning is not known, so that no step is refuted on its account."""
    return rf"\operatorname{{?{''.join(c for c in name if c in '.-' or (c.isascii() and c.isalnum()))}}}"


class Collector:
    def __init__(self) -> None:
        self._items: list[Item] = []
        self._words: list[str] = []
        self._place: Place | None = None
        """Of the words that are not yet an item."""

    def words(self, text: str, place: Place) -> None:
        if self._place is not None and self._place.file != place.file:
            self._flush()
        if self._place is None or (text.strip() and not any(map(str.strip, self._words))):
            self._place = place
        elif text.strip() and place.end_line > self._place.end_line:
            self._place = replace(self._place, end_line=place.end_line)
        self._words.append(text)

    def end_paragraph(self) -> None:
        if self._words[-1:] != ["\n\n"] and (self._place or self._items):
            self.words("\n\n", self._place or _last_line(self._items[-1].place))

    def add(self, item: Item) -> None:
        self._flush()
        self._items.append(item)

    def formula(
        self, latex: Excerpt, *, display: bool, environment: str = "", label: str = "", resumed: bool = False
    ) -> None:
        if not latex.text.strip():
            return
        items, size = Items(latex), len(latex.text)
        items.formula(Found(0, 0, size, size, display, environment), latex)
        for item in items.finish():
            if isinstance(item, Formula):
                item = replace(item, label=label or item.label, resumed=resumed or item.resumed)
            self.add(item)

    def section(self, title: str, level: int, place: Place) -> None:
        self.add(Heading(_title(title), min(level, BLOCK - 1), place))

    def open_block(self, kind: str, title: str, place: Place) -> None:
        self.add(Heading(_title(title), BLOCK, place, kind))

    def close_block(self, kind: str, place: Place) -> None:
        self.add(Heading("", BLOCK, place, kind, closes=True))

    @contextmanager
    def block(self, kind: str, title: str, place: Place) -> Iterator[None]:
        self.open_block(kind, title, _first_line(place))
        try:
            yield
        finally:
            self.close_block(kind, _last_line(place))

    @contextmanager
    def layout(self, kind: BoundaryKind, place: Place) -> Iterator[None]:
        self.add(Boundary(kind, _first_line(place)))
        try:
            yield
        finally:
            if kind != "footnote":
                self.end_paragraph()
            self.add(Boundary(kind, _last_line(place), closes=True))

    def finish(self) -> list[Item]:
        self._flush()
        return self._items

    def _flush(self) -> None:
        text = "".join(self._words)
        if self._place is not None and (text.strip() or "\n\n" in text):
            self._items.append(Prose(text, self._place))
        self._words, self._place = [], None


def _title(text: str) -> str:
    return " ".join(text[:_LONGEST_TITLE].split())


def _first_line(place: Place) -> Place:
    return replace(place, end_line=place.line)


def _last_line(place: Place) -> Place:
    return replace(place, line=place.end_line)
