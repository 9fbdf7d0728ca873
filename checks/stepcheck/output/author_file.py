"""An author's file as it is stored, for reports that point into it or change it."""

from __future__ import annotations

import codecs
import json
import re
from bisect import bisect_right
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from stepcheck.decoding import decode, read_bytes
from stepcheck.documents.readers.notebook import MAX_NOTEBOOK_BYTES, cells_of
from stepcheck.errors import InputError
from stepcheck.results import Span, Step

# One character of a cell's text, as JSON spells it.
_JSON_CHARACTER = re.compile(r'\\r\\n|\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.|[^"]', re.DOTALL)
_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_MULTIBYTE = ("utf-8", "cp932", "gb18030", "big5", "cp949", "euc-jp")
_LINE_END = r"(\r\r\n|\r\n|\r|\n)"


class Edit(NamedTuple):
    """New text for `AuthorFile.text[start:end]`."""

    start: int
    end: int
    text: str


class AuthorFile:
    """`text` is what readers see: decoded, with plain newlines and no byte order mark."""

    def __init__(self, name: str, data: bytes, text: str) -> None:
        self.name, self.data, self.text = name, data, text
        self._cell_offsets: dict[int, list[tuple[int, int]]] = {}

    @classmethod
    def read(cls, name: str) -> AuthorFile | None:
        """None for what is no text file, such as a Word document or an expression."""
        try:
            data = read_bytes(Path(name), name, limit=MAX_NOTEBOOK_BYTES)
            return cls(name, data, decode(data, name))
        except InputError:
            return None

    @classmethod
    def of_text(cls, name: str, text: str) -> AuthorFile:
        """What an editor holds."""
        text = re.sub("\r\n?", "\n", text).replace("\ufeff", "")
        return cls(name, text.encode(errors="replace"), text)

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def position(self, offset: int, encoding: str = "utf-16") -> tuple[int, int]:
        """The line and the column, both from 0. Columns count the units of UTF-8, UTF-16 or UTF-32."""
        codec, size = _UNITS[encoding]
        line = bisect_right(self._line_starts, offset) - 1
        return line, len(self.text[self._line_starts[line] : offset].encode(codec, "replace")) // size

    def offset(self, line: int, column: int, encoding: str = "utf-16") -> int:
        """The inverse of `position`. A column beyond the end of its line means that end."""
        if line >= len(self._line_starts):
            return len(self.text)
        (codec, size), start = _UNITS[encoding], self._line_starts[line]
        before = self.text[start : start + column].partition("\n")[0].encode(codec, "replace")
        return start + len(before[: column * size].decode(codec, "ignore"))

    def extent(self, span: Span) -> tuple[int, int]:
        """A span as offsets in `text`. Only in a notebook do they differ from its own."""
        if span.cell is None:
            return span.start, span.end
        offsets = self._offsets(span.cell)
        if span.start >= len(offsets) or span.end > len(offsets):
            return 0, 0
        start = offsets[span.start][0]
        return start, offsets[span.end - 1][1] if span.end > span.start else start

    def extent_of(self, step: Step) -> tuple[int, int] | None:
        """All that this file has of a step, or else its lines. None if the file has lost those."""
        spans = (*step.spans.lhs, step.spans.relation, *step.spans.rhs) if step.spans else ()
        extents = [self.extent(span) for span in spans if span.file == step.place.file]
        if extents and max(end for _, end in extents) <= len(self.text):
            return min(start for start, _ in extents), max(end for _, end in extents)
        return self.lines(step.place.line, step.place.end_line)

    def lines(self, first: int, last: int) -> tuple[int, int] | None:
        """The offsets of some lines, which count from 1, without the blanks around them."""
        if not 1 <= first <= len(self._line_starts):
            return None
        start = self._line_starts[first - 1]
        part = self.text[start : next(iter(self._line_starts[max(first, last) :]), None)]
        return start + len(part) - len(part.lstrip()) if part.strip() else start, start + len(part.rstrip())

    def source(self, cell: int | None) -> str:
        """The text that the spans of a cell, or of a plain file, point into."""
        if cell is None:
            return self.text
        spelt = (self.text[start:end] for start, end in self._offsets(cell))
        return "".join(json.loads(f'"{each}"')[-1] if each[0] == "\\" else each for each in spelt)

    def edit(self, span: Span, text: str) -> Edit:
        """The edit that puts `text` in place of a span, which has no newline but at its end."""
        if span.cell is not None:
            text = json.dumps(text, ensure_ascii=self.text.isascii())[1:-1]
        return Edit(*self.extent(span), text)

    @cached_property
    def _cells(self) -> list[object]:
        try:
            return cells_of(self.text, self.name)
        except InputError:
            return []

    def _offsets(self, number: int) -> list[tuple[int, int]]:
        if number not in self._cell_offsets:
            cell = next(iter(self._cells[number - 1 : number]), None)
            source = cell.get("source", []) if isinstance(cell, dict) else []
            offsets = self._cell_offsets[number] = []
            for part in source if isinstance(source, list) else [source]:
                at = getattr(part, "offset", len(self.text))
                while found := _JSON_CHARACTER.match(self.text, at):
                    offsets.append(found.span())
                    at = found.end()
        return self._cell_offsets[number]

    def edited(self, edits: Iterable[Edit]) -> bytes | None:
        """The file with edits that do not overlap, and every other byte as it was.

        None if its encoding cannot spell them.
        """
        wide = self._wide_encoding()
        stored = self.data.decode(wide).encode() if wide else self.data
        pieces, text = re.split(_LINE_END.encode(), stored), self.text
        starts = [0]
        for line, end in zip(pieces[::2], pieces[1::2], strict=False):
            starts.append(starts[-1] + len(line) + len(end))
        if len(starts) != len(self._line_starts):
            return None
        for edit in sorted(edits, reverse=True):
            (start, spellings), (end, _) = (self._stored(at, pieces, starts) for at in edit[:2])
            new = b"".join(spellings.get(each) or each.encode(errors="replace") for each in edit.text)
            stored = stored[:start] + new + stored[end:]
            text = text[: edit.start] + edit.text + text[edit.end :]
        data = stored.decode().encode(wide) if wide else stored
        return data if decode(data, self.name) == text else None

    def _wide_encoding(self) -> str | None:
        if b"\0" not in self.data.rstrip(b"\0"):
            return None
        opening = self.text[:1]
        return next(
            (e for e in _WIDE if self.data.startswith((opening.encode(e), f"\ufeff{opening}".encode(e)))),
            None,
        )

    def _stored(self, offset: int, pieces: list[bytes], starts: list[int]) -> tuple[int, dict[str, bytes]]:
        """The byte at which a character is stored, and how its line spells each of its characters."""
        number = bisect_right(self._line_starts, offset) - 1
        first = self._line_starts[number]
        line, stored = self.text[first:].partition("\n")[0], pieces[2 * number]
        whole = next((e for e in _MULTIBYTE if line.encode(e, "replace") == stored), "utf-8")
        spellings = {"\n": pieces[2 * number + 1] if len(pieces) > 2 * number + 1 else b"\n"}
        at, positions = 0, []
        for character in line:
            at += len(codecs.BOM_UTF8) * stored.startswith(codecs.BOM_UTF8, at)
            positions.append(at)
            spelt = character.encode(whole, "replace")
            spellings[character] = spelt if stored.startswith(spelt, at) else stored[at : at + 1]
            at += len(spellings[character])
        return starts[number] + [*positions, at][offset - first], spellings
