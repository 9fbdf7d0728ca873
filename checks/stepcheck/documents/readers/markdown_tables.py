"""The layout of Markdown that shows only once the formulas are known: tables, HTML, raw LaTeX, inline notes.

A bar within a formula parts no cells, so all this is read from text whose formulas are masked.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from heapq import merge
from operator import attrgetter

from stepcheck.documents.readers.blocks import Edge
from stepcheck.documents.readers.latex_layout import Arrangement, arrangement_of
from stepcheck.documents.readers.tex import Span
from stepcheck.documents.source import BoundaryKind

_RULE = re.compile(
    r"\n[ \t]*+(?=[-:+ \t=]*+[|+])[|+]?+(?:[ \t]*+:?+[-=]++:?+[ \t]*+[|+]?+)++[ \t]*+(?=\n|\Z)"
)
_BAR = re.compile(r"(?<!\\)\|")
_TAG = re.compile(r"<(/?)(table|tr|td|th|li|ul|ol)(?:\s[^<>]{0,300})?>", re.IGNORECASE)
_TAGS: dict[str, BoundaryKind] = {"table": "table", "tr": "row", "td": "cell", "th": "cell", "li": "item"}
_NOTE = re.compile(r"\^\[(?:[^][]|\[[^][]*+\]){0,2000}+\]")
_RAW_LATEX = re.compile(r"\\(?:begin|footnote)\{")
_OFFSET = attrgetter("offset")


def inner_layout(text: str) -> tuple[list[Edge], list[Span]]:
    """The edges in order, and the markup that makes them."""
    hidden: list[Span] = []
    notes = [
        edge
        for found in _NOTE.finditer(text)
        for edge in (Edge(found.start(), "footnote"), Edge(found.end(), "footnote", closes=True))
    ]
    raw = arrangement_of(text, 0) if _RAW_LATEX.search(text) else Arrangement()
    edges = merge(_pipe_tables(text, hidden), _html(text, hidden), notes, raw.edges, key=_OFFSET)
    return list(edges), hidden + raw.hidden


def merged(outer: list[Edge], inner: list[Edge]) -> list[Edge]:
    """Edges that nest, whatever the markup does: an end also ends all that was left open within."""
    result: list[Edge] = []
    opened: list[BoundaryKind] = []
    ranked = [(edge.offset, 2 if edge.closes else 0, edge) for edge in outer]
    for _, _, edge in merge(ranked, ((edge.offset, 1, edge) for edge in inner), key=lambda each: each[:2]):
        if not edge.closes:
            opened.append(edge.kind)
            result.append(edge)
        while edge.closes and edge.kind in opened:
            result.append(Edge(edge.offset, opened.pop(), closes=True))
            if result[-1].kind == edge.kind:
                break
    return result + [Edge(result[-1].offset, kind, closes=True) for kind in reversed(opened)]


def _line_end(text: str, start: int) -> int:
    end = text.find("\n", start)
    return len(text) if end < 0 else end


def _pipe_tables(text: str, hidden: list[Span]) -> Iterator[Edge]:
    """Each line of one of Pandoc's grid tables is a row too."""
    end = 0
    while rule := _RULE.search(text, end):
        start = text.rfind("\n", 0, rule.start()) + 1
        if start < end or not _BAR.search(text, start, rule.start()):
            start = rule.start() + 1
        yield Edge(start, "table")
        while start < len(text):
            stop = _line_end(text, start)
            if start and _RULE.match(text, start - 1):
                hidden.append((start - 1, stop))
            elif _BAR.search(text, start, stop):
                yield from _row(text, start, stop, hidden)
            else:
                break
            end, start = stop, stop + 1
        yield Edge(end, "table", closes=True)


def _row(text: str, start: int, end: int, hidden: list[Span]) -> Iterator[Edge]:
    bars = [found.start() for found in _BAR.finditer(text, start, end)]
    hidden += [(bar, bar + 1) for bar in bars]
    cells = list(zip([start, *(bar + 1 for bar in bars)], [*bars, end], strict=True))
    yield Edge(start, "row")
    for index, (low, high) in enumerate(cells):
        if 0 < index < len(bars) or text[low:high].strip():
            yield from (Edge(low, "cell"), Edge(high, "cell", closes=True))
    yield Edge(end, "row", closes=True)


def _html(text: str, hidden: list[Span]) -> Iterator[Edge]:
    """HTML lets the next row, cell or item end the one before."""
    opened: list[str] = []
    for found in _TAG.finditer(text):
        name = found[2].lower().replace("th", "td")
        hidden.append(found.span())
        within = opened[-2:] if name == "tr" else opened[-1:] if name in ("td", "li") else []
        if name in (opened if found[1] else within):
            last = ""
            while last != name:
                if (last := opened.pop()) in _TAGS:
                    yield Edge(found.start(), _TAGS[last], closes=True)
        if not found[1] and len(opened) < 100:
            opened.append(name)
            if name in _TAGS:
                yield Edge(found.end(), _TAGS[name])
    yield from (Edge(len(text), _TAGS[name], closes=True) for name in reversed(opened) if name in _TAGS)
