"""The input and the output of macro expansion."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import deque
from functools import cached_property
from pathlib import Path

from stepcheck.documents.readers.macros import Macro
from stepcheck.documents.readers.tex import Cursor, Span
from stepcheck.documents.source import Directive, Excerpt, Origin, Piece

# \iff and the tests of etoolbox and ifthen, which take braces, have no \fi.
_CONDITIONAL = re.compile(
    r"\\(?:(?:newif|let\s*\\if\w+\s*=?)\s*\\\w+|\\"
    r"|(if(?!(?:f|thenelse|def|undef|toggle|bool|blank)\b)[A-Za-z@]*+(?!\{)|iffalse|iftrue|else|fi)(?![A-Za-z@]))"
)
_GROUP_EDGE = re.compile(r"\\(?:(begin|end)(?:group\b|\s*\{(?!document))|\\)")


class Frame(Cursor):
    """Text that is being expanded: a file, a formula, or what a macro call produced."""

    def __init__(self, excerpt: Excerpt, *, depth: int = 0, path: Path | None = None) -> None:
        super().__init__(excerpt.text)
        self.excerpt = excerpt
        self.depth = depth
        """How many macro calls it lies within."""
        self.path = path
        self.folder: Path | None = None
        """Where an imported file has its own includes."""
        self.silent = False
        """Only its definitions count, as in a package."""
        self.jumps: dict[int, int] = {}
        r"""From an `\else` or `\fi` of a conditional that was decided, to where reading goes on."""
        self.undecided: list[Span] = []
        """The branches of the conditionals that were not, the innermost last."""
        self.restored: list[tuple[int, str, Macro]] = []
        """Where a group ends, and the macro that was redefined within it. The nearest is last."""
        self.arguments: set[int] = set()
        """Where a standard command takes one token, so that a macro there needs braces."""
        self.waiting: deque[int] = deque()
        """The offsets of the directives that reading has not passed."""

    @cached_property
    def branches(self) -> dict[int, list[Span]]:
        r"""For the position of each closed conditional, its `\else` if it has one, and its `\fi`."""
        closed: dict[int, list[Span]] = {}
        opened: list[tuple[int, list[Span]]] = []
        for found in _CONDITIONAL.finditer(self.text):
            if found[1] and found[1].startswith("if"):
                opened.append((found.start(), []))
            elif found[1] and opened:
                opened[-1][1].append(found.span())
                if found[1] == "fi":
                    start, ends = opened.pop()
                    closed[start] = ends
        return closed

    @cached_property
    def _environments(self) -> tuple[list[int], list[int | None]]:
        """The offset of each start or end of an environment, and where the one that is then open ends."""
        edges = [found for found in _GROUP_EDGE.finditer(self.text) if found[1]]
        ends: list[int | None] = []
        pending: list[int] = []
        for found in reversed(edges):
            ends.append(pending[-1] if pending else None)
            if found[1] == "end":
                pending.append(found.start())
            elif pending:
                pending.pop()
        return [found.start() for found in edges], ends[::-1]

    def group_end(self, position: int) -> int | None:
        """The end of the environment around a position, or of the bare braces that open just before it."""
        before = self.text[max(position - 80, 0) : position]
        if found := re.search(r"(?:\A|[^]}\w\s\\]|\s\s|\n)\s*(\{)\s*\Z", before):
            if not re.search(r"(?:[]}]|\\[A-Za-z]+)\s*\Z", before[: found.start(1)]):
                return self.partners.get(position - len(before) + found.start(1))
        offsets, ends = self._environments
        index = bisect_left(offsets, position)
        return ends[index - 1] if index else None

    def branch(self) -> Span | None:
        """The innermost undecided branch that reading is in."""
        while self.undecided and self.undecided[-1][1] < self.position:
            self.undecided.pop()
        return next((each for each in reversed(self.undecided) if each[0] <= self.position <= each[1]), None)


class Builder:
    """An excerpt in the making."""

    def __init__(self) -> None:
        self.size = 0
        self.pieces: list[Piece] = []
        self._parts: list[str] = []

    def add(self, excerpt: Excerpt, *, called: bool = False) -> None:
        self.pieces += [
            Piece(self.size + at, origin, start, end, copied, within or called)
            for at, origin, start, end, copied, within in excerpt.pieces
        ]
        self._parts.append(excerpt.text)
        self.size += len(excerpt.text)

    def produce(self, text: str, origin: Origin, start: int, end: int) -> None:
        """Add text that the macro call at `origin.text[start:end]` stands for."""
        self.pieces.append(Piece(self.size, origin, start, end, copied=False, called=True))
        self._parts.append(text)
        self.size += len(text)

    def excerpt(self) -> Excerpt:
        return Excerpt("".join(self._parts), tuple(self.pieces))


class Directives:
    """Finds where the directives of the files fall in the expanded text."""

    def __init__(self) -> None:
        self.placed: list[tuple[int, Directive]] = []
        self._unplaced: dict[Origin, dict[int, Directive]] = {}
        self._offsets: dict[Origin, list[int]] = {}

    def expect(self, origin: Origin, directives: dict[int, Directive]) -> None:
        if directives:
            self._unplaced[origin], self._offsets[origin] = dict(directives), sorted(directives)

    def within(self, pieces: list[Piece]) -> None:
        """Place those that stand in copied text, a macro's arguments included."""
        for piece in pieces:
            if piece.copied and (offsets := self._offsets.get(piece.origin)):
                for offset in offsets[bisect_left(offsets, piece.start) : bisect_left(offsets, piece.end)]:
                    self._place(piece.origin, offset, piece.at + offset - piece.start)

    def passed(self, frame: Frame, position: int, at: int | None) -> None:
        """Place those before `position` that no copy held, as in a definition. None drops them."""
        while frame.waiting and frame.waiting[0] < position:
            self._place(frame.excerpt.pieces[0].origin, frame.waiting.popleft(), at)

    def _place(self, origin: Origin, offset: int, at: int | None) -> None:
        directive = self._unplaced[origin].pop(offset, None)
        if directive is not None and at is not None:
            self.placed.append((at, directive))
