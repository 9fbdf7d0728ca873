"""The lexical rules of TeX that every reader needs.

pylatexenc builds a tree, in which one unclosed group swallows the rest of the file, and it does not
expand macros. These readers must lose one formula at most, so they work on offsets instead.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property

from stepcheck.documents.source import Excerpt, Origin, Piece

DISPLAYS = (
    "equation|align|gather|multline|eqnarray|flalign|alignat|xalignat|xxalignat|displaymath"
    "|IEEEeqnarray|dmath|dseries|darray|subeqnarray|empheq"
)
PARAGRAPH = re.compile(r"\n[ \t]*\n")
COMMAND = re.compile(r"\\(?:[A-Za-z@]+|.)", re.DOTALL)
OVERLAY = re.compile(r"<(?:[-+.,|:()@*\d\s]|[a-z]{3,}+(?=\s*[:@|>])){0,200}+(?:\\[^<>=$]{1,200})?>")
"""The slides on which beamer shows something."""
MASK = "\0"
"""Fills a stretch that is to be passed over, and is neither a blank nor a letter."""

_BLANKS = re.compile(r"\s*")
_BRACES = re.compile(r"\\[\\{}]|[{}]|\n[ \t]*(?=\n)")
_FLAT = r"[^{}\\]{1,999}+|\\."
SHALLOW_GROUP = re.compile(
    rf"\{{(?:{_FLAT}|\{{(?:{_FLAT}|\{{(?:{_FLAT}){{0,40}}+\}}){{0,40}}+\}}){{0,40}}+\}}", re.DOTALL
)
"""Most groups are short and shallow, and this finds their end without a table of all braces."""
_DIRECTIVE = re.compile(r"[\s%-]*stepcheck(?:\s*:|\s+(?=(?:assume|let|function|random|ignore)\b))", re.I)
_LONGEST_OPTION = 500
_LONGEST_DELIMITED = 20_000

Span = tuple[int, int]


class Cursor:
    """A position in TeX text. A method that finds nothing returns None or False, and does not move."""

    def __init__(self, text: str, position: int = 0) -> None:
        self.text = text
        self.position = position

    @cached_property
    def partners(self) -> dict[int, int]:
        return brace_partners(self.text)

    def closer_of(self, position: int) -> int:
        """The position of the brace that closes one that opens here, or else -1."""
        if not self.text.startswith("{", position):
            return -1
        found = SHALLOW_GROUP.match(self.text, position)
        return found.end() - 1 if found else self.partners.get(position, -1)

    def ahead(self) -> int:
        """The position of the next character that is not blank."""
        blanks = _BLANKS.match(self.text, self.position)
        return blanks.end() if blanks else self.position

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        found = pattern.match(self.text, self.ahead())
        if found:
            self.position = found.end()
        return found

    def take(self, literal: str) -> bool:
        start = self.ahead()
        if found := self.text.startswith(literal, start):
            self.position = start + len(literal)
        return found

    def group(self) -> Span | None:
        """The inside of a pair of braces."""
        start = self.ahead()
        end = self.closer_of(start)
        if end < start:
            return None
        self.position = end + 1
        return start + 1, end

    def argument(self) -> Span | None:
        """A group, or else one token."""
        start = self.ahead()
        if self.text[start : start + 1] in "{}$":
            return self.group()
        command = COMMAND.match(self.text, start)
        self.position = command.end() if command else start + 1
        return start, self.position

    def option(self) -> Span | None:
        """The inside of square brackets."""
        before = self.position
        if self.take("[") and (found := self.until("]", _LONGEST_OPTION)):
            return found
        self.position = before
        return None

    def enclosed(self, opener: str, closer: str) -> Span | None:
        """The inside of a pair of brackets, which may hold others of their kind."""
        before, depth = self.position, 0
        if self.take(opener):
            start = position = self.position
            pattern = re.compile(rf"({re.escape(closer)})|({re.escape(opener)})|\\.|\{{")
            while found := pattern.search(self.text, position, start + _LONGEST_DELIMITED):
                if found[1] and not depth:
                    self.position = found.end()
                    return start, found.start()
                depth += bool(found[2]) - bool(found[1])
                position = max(found.end(), self.closer_of(found.start()))
        self.position = before
        return None

    def until(self, delimiter: str, longest: int = _LONGEST_DELIMITED) -> Span | None:
        """The text up to a delimiter that stands outside braces."""
        start = position = self.position
        stop = start + longest
        if self.text.find(delimiter, start, stop) < 0:
            return None
        boundary = "(?![A-Za-z])" if ends_in_word(delimiter) else ""
        pattern = re.compile(rf"({re.escape(delimiter)}{boundary})|\\.|\{{")
        while found := pattern.search(self.text, position, stop):
            if found[1]:
                self.position = found.end()
                return start, found.start()
            position = max(found.end(), self.closer_of(found.start()))
        return None

    def read(self, span: Span | None) -> str | None:
        return None if span is None else self.text[span[0] : span[1]]


def brace_partners(text: str, *, by_paragraph: bool = False) -> dict[int, int]:
    """For each brace that has a partner, the partner's position."""
    partners: dict[int, int] = {}
    opened: list[int] = []
    for found in _BRACES.finditer(text):
        token = found[0]
        if token == "{":
            opened.append(found.start())
        elif token == "}" and opened:
            start = opened.pop()
            partners[start], partners[found.start()] = found.start(), start
        elif by_paragraph and token[0] == "\n":
            opened.clear()
    return partners


def ends_in_word(text: str) -> bool:
    """Whether a letter put after this text would become part of a command's name."""
    return text[-1:].isalpha() and text.rstrip(_LETTERS).endswith("\\")


_LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ@"


def directive_in(comment: str) -> str | None:
    """What a comment tells stepcheck, if it is addressed to it."""
    found = _DIRECTIVE.match(comment)
    return comment[found.end() :].strip() if found else None


def blanked(text: str, spans: Iterable[Span], filler: str = " ") -> str:
    """The text with spaces, or a filler, in place of these stretches, so that no offset moves."""
    parts, position = [], 0
    for start, end in sorted(spans):
        if end > position:
            start = max(start, position)
            parts += [text[position:start], filler * (end - start)]
            position = end
    return "".join([*parts, text[position:]])


def comment_span(text: str, start: int, end: int) -> Span:
    """A comment that fills its lines takes the newline along, lest it leave a paragraph break."""
    before = start
    while before > 0 and text[before - 1] in " \t":
        before -= 1
    alone = before == 0 or text[before - 1] == "\n"
    return start, end + (alone and text.startswith("\n", end))


def line_starts(text: str) -> tuple[int, ...]:
    """Where each line but the first starts."""
    return tuple(found.end() for found in re.finditer("\n", text))


def whole(origin: Origin) -> Excerpt:
    return Excerpt(origin.text, (Piece(0, origin, 0, len(origin.text), copied=True),))
