"""The list items, answer options, footnotes, frames and tables of a LaTeX document."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from stepcheck.documents.readers.blocks import Edge
from stepcheck.documents.readers.slides import LAST, slides_of
from stepcheck.documents.readers.tex import OVERLAY, Cursor, Span
from stepcheck.documents.source import BoundaryKind

TABLES = r"(?:super|xl?t?|Nice)?[Tt]abular[xyX]?\*?|longtab(?:le|u)|tabu|(?:long|tall)?tblr|booktabs|longtabs"
_TABLE = re.compile(TABLES)
_ITEMS = "item|task|(?:bonus)?(?:titled)?question|(?:bonus)?(?:sub){0,2}part"
_OPTIONS = "[Cc]orrect[Cc]hoice|wrongchoice|choice"
_TOKEN = re.compile(
    rf"\\(?:(?P<edge>begin|end)\s*\{{(?P<name>[^{{}}\\]{{1,60}})\}}|(?P<item>{_ITEMS}|{_OPTIONS})(?![A-Za-z])"
    r"|(?P<wrapper>footnote(?:text)?|sidenote|frame|only|alt|temporal|onslide|uncover|visible|alert)(?![A-Za-z])|(?P<row>\\|tabularnewline\b|cr\b)|[&{}])"
    r"|(?P<plain>\{[^{}\\&]*+\})|[&{}]"
)
_OFFERS = re.compile(r"(?i).*(?:choices?|checkboxes)\*?|multi|selectAll|mcq?")
_PARTS = re.compile(r"(?:sub)*parts")
_ROW_END = re.compile(r"\*?(?:\[[-\d. ]+[a-z]{2}\])?")
_RULE = re.compile(
    r"\\(?:hline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|end(?:last)?foot|noalign|rowcolor"
    r"|cline|cmidrule|hhline)(?![A-Za-z])(?:\[[^][]*\])?(?:\([lr]*\))?(?:\{(?:[^{}]|\{[^{}]*\})*\})?"
)
_MAX_OPEN = 500


@dataclass
class Arrangement:
    edges: list[Edge] = field(default_factory=list)
    hidden: list[Span] = field(default_factory=list)
    """The rules, separators and column formats of tables, and the numbers of slides."""
    parts: set[int] = field(default_factory=set)
    r"""Where `\part` is a part of a question, and not of the book."""


@dataclass
class _Group:
    """An environment or a pair of braces, with the pieces of layout that end when it does."""

    name: str
    open: list[Edge] = field(default_factory=list)
    own: int = 0
    """How many of them are the group itself, and not its current item or row."""
    offers: list[tuple[Edge, Edge]] = field(default_factory=list)
    """The start and the end of each option that bears no mark."""
    answered: bool = False
    alternatives: int = 0
    """How many further pairs of braces hold what other slides show in its place."""


def arrangement_of(text: str, start: int) -> Arrangement:
    """`text` has its formulas masked."""
    return _Reader(text, start).read()


class _Reader:
    def __init__(self, text: str, start: int) -> None:
        self.cursor = Cursor(text, start)
        self.groups = [_Group("")]
        self.found = Arrangement()

    def read(self) -> Arrangement:
        cursor = self.cursor
        while token := _TOKEN.search(cursor.text, cursor.position):
            cursor.position = token.end()
            if token["plain"]:
                continue
            if token[0] == "{":
                self._push("{")
            elif token[0] == "}":
                if self.groups[-1].name == "{":
                    self._end_braces(token.start())
            elif token["edge"] == "begin":
                self._begin(token["name"])
            elif token["edge"]:
                self._end(token["name"], token.start())
            elif token["item"]:
                self._item(token["item"], token.start())
            elif token["wrapper"]:
                self._wrapper(token["wrapper"], token.start())
            elif (token["row"] or token[0] == "&") and _TABLE.fullmatch(self.groups[-1].name):
                self._separator(token)
        while self.groups:
            self._pop(len(cursor.text))
        return self.found

    def _push(self, name: str, kind: BoundaryKind | None = None) -> None:
        if len(self.groups) >= _MAX_OPEN:  # They were never closed.
            self._pop(self.cursor.position)
        self.groups.append(_Group(name, own=kind is not None))
        if kind:
            self._open(kind)

    def _pop(self, offset: int) -> None:
        self._close(0, offset)
        group = self.groups.pop()
        for start, end in group.offers if group.answered else ():
            start.kind = end.kind = "wrong option"

    def _open(self, kind: BoundaryKind) -> None:
        self.groups[-1].open.append(edge := Edge(self.cursor.position, kind))
        self.found.edges.append(edge)

    def _close(self, kept: int, offset: int) -> None:
        group = self.groups[-1]
        while len(group.open) > kept:
            start = group.open.pop()
            self.found.edges.append(end := Edge(max(offset, start.offset), start.kind, closes=True))
            if start.kind == "option":
                group.offers.append((start, end))

    def _begin(self, name: str) -> None:
        if not _TABLE.fullmatch(name):
            fleeting = self._is_fleeting()
            self._push(name, "frame" if name == "frame" or (name == "onlyenv" and fleeting) else None)
            return
        cursor, start = self.cursor, self.cursor.position
        self._push(name, "table")
        for _ in range(2 if name.endswith(("*", "x", "y", "X")) else 1):  # A width may come first.
            cursor.option()
            cursor.group()
        self._row(start)

    def _end(self, name: str, offset: int) -> None:
        if any(group.name == name for group in self.groups):
            while self.groups[-1].name != name:
                self._pop(offset)
            self._pop(offset)

    def _end_braces(self, offset: int) -> None:
        more = self.groups[-1].alternatives
        self._pop(offset)
        if more and self.cursor.take("{"):
            self._push("{", "frame")
            self.groups[-1].alternatives = more - 1

    def _is_fleeting(self) -> bool:
        """Read the slides, if they are given, and tell whether a later one does without this."""
        if not (found := self.cursor.match(OVERLAY)):
            return False
        self.found.hidden.append(found.span())
        return LAST not in slides_of(found[0])

    def _wrapper(self, name: str, start: int) -> None:
        """What slides exchange is a frame of its own, since it never stands beside its alternatives."""
        fleeting = self._is_fleeting()
        if name == "onslide" and self.groups[-1].name == "overprint":
            self._close(0, start)
            self._open("frame")
        elif name in ("frame", "alt", "temporal") or "note" in name or (name == "only" and fleeting):
            self.cursor.option()
            if self.cursor.take("{"):
                self._push("{", "footnote" if "note" in name else "frame")
                self.groups[-1].alternatives = {"alt": 1, "temporal": 2}.get(name, 0)

    def _item(self, name: str, start: int) -> None:
        cursor, group = self.cursor, self.groups[-1]
        around = next(each for each in reversed(self.groups) if each.name != "{")
        if name == "part":
            if not _PARTS.fullmatch(around.name):
                return
            self.found.parts.add(start)
        self._close(3 if _TABLE.fullmatch(group.name) else group.own, start)  # A table, a row and a cell.
        kind: BoundaryKind = "item"
        if name == "wrongchoice":
            kind = "wrong option"
        elif name.lower() == "correctchoice":
            group.answered = True
        elif name == "choice" or _OFFERS.fullmatch(around.name):
            right = cursor.text.startswith(("*", "[correct]", "[fraction=100]"), cursor.position)
            kind, group.answered = "item" if right else "option", group.answered or right
        self._is_fleeting()
        self._open(kind)

    def _separator(self, token: re.Match[str]) -> None:
        self._close(1 if token["row"] else 2, token.start())
        if token["row"]:
            self.cursor.match(_ROW_END)
            self._row(token.start())
        else:
            self.found.hidden.append(token.span())
            self._open("cell")

    def _row(self, start: int) -> None:
        cursor = self.cursor
        while cursor.match(_RULE):
            pass
        cursor.position = cursor.ahead()
        self.found.hidden.append((start, cursor.position))
        if not cursor.text.startswith(r"\end", cursor.position):
            self._open("row")
            self._open("cell")
