"""What a reader finds in a file, as plain data: headings, prose, formulas and directives, in order."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from operator import attrgetter
from pathlib import Path
from typing import Literal, NamedTuple

from stepcheck.results import Message, Place

_AT = attrgetter("at")
_LAST_COMMAND = re.compile(r"\\[A-Za-z]+\Z")


@dataclass(frozen=True, eq=False)
class Origin:
    """The author's own text: a file or a notebook cell. Comments are blanked, so offsets still hold."""

    file: str
    text: str = field(repr=False)
    breaks: tuple[int, ...] = field(repr=False)
    """The offsets in `text` at which a further line of the file starts."""
    first_line: int = 1
    cell: int | None = None

    def place(self, start: int, end: int) -> Place:
        first = bisect_right(self.breaks, start)
        last = bisect_right(self.breaks, end - 1, first)
        return Place(self.file, self.first_line + first, self.first_line + last, self.cell)


class Piece(NamedTuple):
    """The text from `at` up to the next piece comes from `origin.text[start:end]`."""

    at: int
    origin: Origin
    start: int
    end: int
    copied: bool
    """True for a copy, character by character. Otherwise it is part of what a macro call produced."""
    called: bool = False
    """It lies within a macro call, as its body or as an argument."""


@dataclass(frozen=True)
class Excerpt:
    """Text with its macros expanded, which knows where each character was written."""

    text: str
    pieces: tuple[Piece, ...] = field(repr=False)
    """In order, and never empty."""

    def cut(self, start: int, end: int) -> Excerpt:
        """The excerpt of `text[start:end]`."""
        text, pieces = self.text[start:end], self._clipped(start, end)
        return Excerpt(text, pieces) if type(self) is Excerpt else replace(self, text=text, pieces=pieces)

    def spelt(self, latex: str) -> str:
        """Any LaTeX in the author's syntax."""
        return latex

    def place(self, start: int = 0, end: int | None = None) -> Place:
        """The file, lines and cell of `text[start:end]`, not counting blanks around it."""
        origin, first, last = self._extent(*self._trimmed(start, end))
        return origin.place(first, last)

    def written(self, start: int = 0, end: int | None = None) -> str:
        """`text[start:end]` as the author wrote it, on one line. Half a macro call stays expanded."""
        return _one_line(self._written(*self._trimmed(start, end)))

    def rewritten(self, start: int, end: int, changed: str) -> str:
        """The author's text for `text[start:end]`, with the edit that turns that into `changed`.

        A macro call is expanded only if the edit touches its body, or an argument that it uses twice.
        """
        (start, end), changed = self._trimmed(start, end), changed.strip()
        left, right = _shared_ends(self.text[start:end], changed)
        low, high = start + left, end - right
        new = changed[left : len(changed) - right]
        if low == high:
            if low in (start, end) or (self._whole(start, low) and self._whole(low, end)):
                return _joined(self._with_blanks(start, low), new, self._with_blanks(low, end), changed)
            new, high = new + self.text[high], high + 1  # Within a call, an insertion needs a neighbour.
        wide_low, wide_high = self._widened(low, high)
        outer, inner = self._whole(start, end), self._whole(wide_low, wide_high)
        if outer is None or inner is None or outer[0] is not inner[0]:
            return _one_line(changed)
        text = outer[0].text
        middle = self.text[max(start, wide_low) : low] + new + self.text[high : min(end, wide_high)]
        return _joined(text[outer[1] : inner[1]], middle, text[inner[2] : outer[2]], changed)

    def _with_blanks(self, start: int, end: int) -> str:
        low, high = self._trimmed(start, end)
        return self.text[start:low] + self._written(low, high) + self.text[high:end]

    def _written(self, start: int, end: int) -> str:
        whole = self._whole(start, end) if start < end else None
        return self.text[start:end] if whole is None else whole[0].text[whole[1] : whole[2]]

    def _trimmed(self, start: int, end: int | None) -> tuple[int, int]:
        part = self.text[start:end]
        if not part.strip():
            return start, start
        return start + len(part) - len(part.lstrip()), start + len(part.rstrip())

    def _clipped(self, start: int, end: int) -> tuple[Piece, ...]:
        first = bisect_right(self.pieces, start, 1, key=_AT) - 1
        clipped = []
        for at, origin, low, high, copied, called in self.pieces[
            first : bisect_left(self.pieces, end, first + 1, key=_AT)
        ]:
            if copied:
                low, high = low + start - at if at < start else low, min(high, low + end - at)
            clipped.append(Piece(at - start if at > start else 0, origin, low, high, copied, called))
        return tuple(clipped)

    def _extent(self, start: int, end: int) -> tuple[Origin, int, int]:
        pieces = self._clipped(start, end)
        _, origin, low, high, _, _ = pieces[0]
        for piece in pieces[1:]:
            if piece.origin is origin:
                low, high = min(low, piece.start), max(high, piece.end)
        return origin, low, high

    def _whole(self, start: int, end: int) -> tuple[Origin, int, int] | None:
        """The stretch of the author's text that yields `text[start:end]` and nothing else, if any."""
        low, high = self._widened(start, end)
        if self.text[low:start].strip() or self.text[end:high].strip():
            return None
        origin, first, last = self._extent(low, high)
        if any(piece.origin is not origin for piece in self._clipped(low, high)):
            return None
        return origin, first, last

    def _widened(self, start: int, end: int) -> tuple[int, int]:
        """Grow a range until it holds all the text that comes from the same stretch of the origin."""
        while True:
            origin, first, last = self._extent(start, end)
            low, high = start, end
            for piece, until in self._nearby(start, end):
                if piece.origin is not origin:
                    continue
                if piece.copied and piece.start < last and first < piece.end:
                    shift = piece.at - piece.start
                    low = min(low, max(first + shift, piece.at))
                    high = max(high, min(last + shift, until))
                elif not piece.copied and first <= piece.start and piece.end <= last:
                    low, high = min(low, piece.at), max(high, until)
            if (low, high) == (start, end):
                return start, end
            start, end = low, high

    def _nearby(self, start: int, end: int) -> Iterator[tuple[Piece, int]]:
        """The pieces of a range and of the macro calls that it touches, each with the end of its text."""
        pieces = self.pieces
        first = max(bisect_right(pieces, start, key=_AT) - 1, 0)
        last = max(bisect_left(pieces, end, key=_AT), first + 1)
        while first > 0 and pieces[first].called:
            first -= 1
        while last < len(pieces) and pieces[last - 1].called:
            last += 1
        for index in range(first, last):
            yield pieces[index], pieces[index + 1].at if index + 1 < len(pieces) else len(self.text)


def _shared_ends(old: str, new: str) -> tuple[int, int]:
    """How many characters two texts share at the start, and then at the end."""
    most = min(len(old), len(new))
    left = next((index for index in range(most) if old[index] != new[index]), most)
    right = next((index for index in range(most - left) if old[~index] != new[~index]), most - left)
    return left, right


def _joined(before: str, middle: str, after: str, changed: str) -> str:
    """Join the parts of an edited text, so that no letter runs into the name of a macro."""
    for part in (middle, after):
        name = _LAST_COMMAND.search(before)
        if name and part[:1].isalpha() and name[0] + part[0] not in changed:
            before += " "
        before += part
    return _one_line(before)


def _one_line(text: str) -> str:
    return " ".join(text.split())


@dataclass(frozen=True)
class Heading:
    """A section starts, or a theorem-like block starts or ends.

    The words and formulas of a title follow as prose and formulas too.
    """

    title: str
    level: int
    """1 is the outermost. A block is at `BLOCK`, below every section."""
    place: Place
    kind: str = "section"
    """For a block, what it is, in lower case: theorem, example, question, solution, proof and so on."""
    closes: bool = False
    """The end of the block of this kind. Blocks may nest."""

    @property
    def is_list(self) -> bool:
        """A list, or an item of one, goes on with the text that leads to it."""
        return self.kind in ("item", "itemize", "enumerate", "description")


BLOCK = 10


@dataclass(frozen=True)
class Prose:
    """The text between two other items, with its markup. A blank line in it ends a paragraph.

    Code and comments are left out. Blanks alone are prose only if they end a paragraph.
    A reference to a label is spelt as LaTeX's `eqref`, whatever the format.
    """

    text: str
    place: Place
    figure: Excerpt | None = field(default=None, compare=False, repr=False)
    """Where it was written, if it is only a number, as in a cell of a table."""


@dataclass(frozen=True)
class Formula:
    """The LaTeX between a pair of delimiters, with macros expanded and comments blanked.

    Rows, `&`, labels and inner environments such as `aligned` are still in it.
    """

    latex: Excerpt
    display: bool
    environment: str = ""
    """Such as "align", without a star; empty for dollars, brackets and fences."""
    resumed: bool = False
    r"""The rest of a display that `\intertext` interrupted. The text between is prose and formulas."""
    label: str = ""
    """A label that stands outside the LaTeX, as Quarto, bookdown and MyST write it."""
    plain: bool = False
    """It is arithmetic in running text, which the author did not mark as mathematics."""

    @property
    def place(self) -> Place:
        return self.latex.place()


@dataclass(frozen=True)
class Directive:
    """A `stepcheck:` comment. One that stands inside a formula comes just before that formula."""

    text: str
    """What follows the colon, stripped, such as "assume K > 1"."""
    place: Place
    inside: bool = False
    """It stands inside the next formula, or broken formula."""


@dataclass(frozen=True)
class Broken:
    """A formula that cannot be read, such as one that is never closed."""

    text: str
    """Its beginning, as written."""
    cause: str
    place: Place
    display: bool = True


BoundaryKind = Literal["item", "option", "wrong option", "footnote", "frame", "table", "row", "cell"]


@dataclass(frozen=True)
class Boundary:
    """The start or the end of a piece of layout. Unlike a block, it has no part in the ids of steps."""

    kind: BoundaryKind
    """An item is one of a list. An option is an answer on offer, which the text does not assert."""
    place: Place
    closes: bool = False
    """Each start has its end, and they nest."""


Item = Heading | Prose | Formula | Directive | Broken | Boundary


@dataclass(frozen=True)
class Source:
    """A document, with the files that it includes in their places."""

    items: tuple[Item, ...]
    messages: tuple[Message, ...] = ()
    """Remarks that do not stop the reading, such as an included file that is missing."""
    files: tuple[Path, ...] = ()
    """Every file that the reading depends on, the document first: includes, packages and macro files too.

    Last come those that were looked for and not found, since making one would change the reading.
    """
    errors: tuple[Message, ...] = ()
    """An included file that is damaged or includes itself. The rest is read, and the run fails."""
