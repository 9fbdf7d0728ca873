"""What the three modes of Typst's syntax share: the tree, comments and strings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

MAX_NESTING = 80
NAME = re.compile(r"[^\W\d][\w-]*")

_BLANKS = re.compile(r"\s*")
_BLANKS_IN_LINE = re.compile(r"[^\S\n]*")
_COMMENT_EDGE = re.compile(r"/\*|\*/")
_STRING = re.compile(r'"((?:[^"\\]|\\.)*+)"', re.DOTALL)
_ESCAPE = re.compile(r"\\(?:u\{([0-9a-fA-F]{1,6})\}|(.))", re.DOTALL)
_TICKS = re.compile("`+")


@dataclass(frozen=True, slots=True)
class Node:
    kind: str
    start: int
    end: int
    text: str = ""
    children: tuple[Node, ...] = ()


class BadSyntax(Exception):
    def __init__(self, cause: str, offset: int, *, damage: bool = True) -> None:
        super().__init__(cause)
        self.cause = cause
        self.offset = offset
        self.damage = damage
        """Typst would refuse it too. Otherwise it may be syntax that is not known here."""


def unescaped(text: str) -> str:
    def character(found: re.Match[str]) -> str:
        if found[2]:
            return found[2]
        code = int(found[1], 16)
        return chr(code) if 32 <= code < 0xD800 or 0xE000 <= code < 0x110000 else " "

    return _ESCAPE.sub(character, text)


class Scanner:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.comments: dict[int, Node] = {}
        self._pending: list[Node] = []
        self._depth = 0

    def at(self, *literals: str) -> bool:
        return self.text.startswith(literals, self.position)

    def ended(self) -> bool:
        return self.position >= len(self.text)

    def take(self, literal: str) -> bool:
        if found := self.text.startswith(literal, self.position):
            self.position += len(literal)
        return found

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.position)

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.position):
            self.position = found.end()
        return found

    def node(self, kind: str, start: int, text: str = "", *children: Node) -> Node:
        """A node that ends here."""
        return Node(kind, start, self.position, text, children)

    def skip(self, *, lines: bool = True) -> None:
        """Pass blanks and comments."""
        while self.match(_BLANKS if lines else _BLANKS_IN_LINE) and self.comment():
            pass

    def comment(self) -> bool:
        start = self.position
        if self.take("//"):
            end = self.text.find("\n", start)
            self.position = last = len(self.text) if end < 0 else end
        elif self.take("/*"):
            self.position = self._end_of_comment(start)
            last = self.position - 2
        else:
            return False
        if start not in self.comments:
            self.comments[start] = self.node("comment", start, self.text[start + 2 : last])
            self._pending.append(self.comments[start])
        return True

    def _end_of_comment(self, start: int) -> int:
        depth = 0
        for edge in _COMMENT_EDGE.finditer(self.text, start):
            depth += 1 if edge[0] == "/*" else -1
            if depth == 0:
                return edge.end()
        raise BadSyntax("this comment is never closed", start)

    def new_comments(self, since: int = 0) -> list[Node]:
        """Those from an offset on that have not been asked for yet."""
        found = [each for each in self._pending if each.start >= since]
        self._pending = [each for each in self._pending if each.start < since]
        return found

    def string(self) -> Node:
        start = self.position
        if not (found := self.match(_STRING)):
            raise BadSyntax("this string is never closed", start)
        return self.node("string", start, unescaped(re.sub(r"(?<!\\)\\[nrt]", " ", found[1])))

    def raw(self) -> Node:
        start = self.position
        ticks = self.match(_TICKS)
        if ticks and len(ticks[0]) != 2:
            if (end := self.text.find(ticks[0], self.position)) < 0:
                raise BadSyntax("this raw text is never closed", start)
            self.position = end + len(ticks[0])
        return self.node("raw", start)

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self._depth >= MAX_NESTING:
            raise BadSyntax(f"brackets or lists are nested more than {MAX_NESTING} deep", self.position)
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
