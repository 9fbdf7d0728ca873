"""Put other text in the place of a piece of markup, and keep the way back to what the author wrote."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

from stepcheck.documents.readers.frames import Builder
from stepcheck.documents.readers.tex import Cursor, Span, ends_in_word
from stepcheck.documents.source import Excerpt

Parts = Sequence[str | Span]
"""New text, and stretches of the old one that stay."""
Rule = Callable[[re.Match[str], Cursor], Parts | None]
"""Reads a command's arguments with the cursor, and says what stands for the whole. None leaves it."""

_MAX_NESTING = 50


def unknown(code: str) -> str:
    """The LaTeX of a value that only running `code` would give. Other code gives another name."""
    name = re.sub(r"[^A-Za-z0-9 ]", lambda found: f" u{ord(found[0]):x} ", code)
    return rf"\unknown{{{' '.join(name.split())}}}"


def spliced(excerpt: Excerpt, edits: Iterable[tuple[int, int, Parts]]) -> Excerpt:
    """The excerpt with each `start:end` replaced, as if it were a macro call. The edits come in order."""
    return _spliced(excerpt, edits, lambda kept: kept)


def rewritten(excerpt: Excerpt, pattern: re.Pattern[str], rule: Rule, depth: int = 0) -> Excerpt:
    """Apply a rule wherever a pattern is found, and again within the arguments that it keeps."""
    if not pattern.search(excerpt.text):
        return excerpt
    cursor, edits = Cursor(excerpt.text), []
    while depth < _MAX_NESTING and (found := pattern.search(cursor.text, cursor.position)):
        cursor.position = found.end()
        if (parts := rule(found, cursor)) is None:
            cursor.position = found.end()
        else:
            edits.append((found.start(), cursor.position, parts))
    return _spliced(excerpt, edits, lambda kept: rewritten(kept, pattern, rule, depth + 1))


def _spliced(
    excerpt: Excerpt, edits: Iterable[tuple[int, int, Parts]], inner: Callable[[Excerpt], Excerpt]
) -> Excerpt:
    result, position = Builder(), 0
    for start, end, parts in edits:
        if position < start:
            result.add(excerpt.cut(position, start))
        pieces = excerpt.cut(start, end).pieces
        own = [piece for piece in pieces if piece.origin is pieces[0].origin]
        extent = own[0].origin, min(piece.start for piece in own), max(piece.end for piece in own)
        # Text on both sides of what stays lets a range that leaves it take the whole call.
        for part in (" ", *parts, " ") if any(isinstance(each, tuple) for each in parts) else parts or " ":
            if isinstance(part, str):
                result.produce(f"{part} " if ends_in_word(part) else part, *extent)
            elif part[0] < part[1]:
                result.add(inner(excerpt.cut(*part)), called=True)
        position = end
    if not result.pieces:
        return excerpt
    if position < len(excerpt.text):
        result.add(excerpt.cut(position, len(excerpt.text)))
    return result.excerpt()
