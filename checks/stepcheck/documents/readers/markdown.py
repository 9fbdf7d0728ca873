"""Read Markdown: a file, or a cell of a notebook."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from stepcheck.documents.readers.blocks import Edge
from stepcheck.documents.readers.delimiters import OPENER, Delimiters, Found
from stepcheck.documents.readers.expansion import Expander
from stepcheck.documents.readers.items import Items, Mark
from stepcheck.documents.readers.layout import Layout, layout_of
from stepcheck.documents.readers.macros import DEFINERS, Macros
from stepcheck.documents.readers.markdown_tables import inner_layout, merged
from stepcheck.documents.readers.references import ROLES
from stepcheck.documents.readers.splicing import spliced
from stepcheck.documents.readers.tex import (
    MASK,
    PARAGRAPH,
    Cursor,
    Span,
    blanked,
    comment_span,
    directive_in,
    whole,
)
from stepcheck.documents.source import Boundary, Directive, Excerpt, Heading, Item, Origin

_INLINE = re.compile(
    r"(?P<ticks>`+)|(?P<comment><!--)|<(?P<tag>pre|code|script|style)[\s>]|(?P<url>https?://[^\s)>\]]+)"
    r"|(?P<percent>^[ \t]*+%.*)|\\[\\`]",
    re.MULTILINE,
)
_DEFINER = "|".join(map(re.escape, DEFINERS))
_TOKEN = re.compile(
    rf"(?P<opener>\\\\[\[(](?!\d+(?:pt|mm|e[mx]))|{OPENER})|(?P<definer>{_DEFINER})(?![A-Za-z])|\\."
)
# Some renderers need _ and * escaped. A percent sign after a number is meant as one, not as a comment.
_IN_FORMULA = re.compile(
    r"(?P<escape>\\(?=\*|_(?:[{\\\d]|[A-Za-z]\b)))|\\.|\d ?%(?![ %]*(?:stepcheck|\n))|(?P<comment>%.*)"
)
_BOOKDOWN_LABEL = re.compile(r"\(\\#(eq:[\w/:.-]+)\)")
_LABEL = re.compile(
    r"[ \t]*\n?[ \t]*(?:\{ ?#(?P<quarto>[\w:.-]+)[^{}\n]*\}|\(\\#(?P<bookdown>eq:[\w/:.-]+)\))"
    r"|(?<=\$\$)[ \t]*\((?P<myst>[\w:.-]+)\)(?=[ \t]*(?:\n|\Z))"
)


def read_markdown(raw: Origin, expander: Expander, *, indented_code: bool = True) -> list[Item]:
    return _Reader(raw, expander).read(indented_code)


class _Reader:
    def __init__(self, raw: Origin, expander: Expander) -> None:
        self.raw = raw
        self.expander = expander
        self.text = raw.text
        self.marks: list[tuple[int, Mark]] = []
        self.fenced: list[Found] = []
        self.definitions: list[Span] = []
        self.labels: dict[int, str] = {}
        self._never_closed: set[str] = set()
        self._paragraph_end = -1

    def read(self, indented_code: bool) -> list[Item]:
        layout = self._read_layout(indented_code)
        self.text = blanked(self.text, self._code_and_comments())
        found = [self._with_label(each) for each in self._formulas()]
        self.text = blanked(self.text, [span for each in found for span in self._comments_in(each)])
        outside = blanked(self.text, [(each.start, each.end) for each in found], MASK)
        edges, hidden = inner_layout(outside)
        self._mark_edges(merged(layout.edges, edges))
        excerpt = whole(replace(self.raw, text=self.text))
        items = Items(Excerpt(blanked(self.text, hidden), excerpt.pieces), self.marks)
        places = [(each.start, each.end, each) for each in found]
        for start, end, each in sorted([*places, *((*span, None) for span in self.definitions)], key=_start):
            if each is None:
                self.expander.expand(excerpt.cut(start, end))
                items.skip(start, end)
            else:
                self._formula(items, each, excerpt.cut(each.low, each.high))
        return items.finish()

    def _formula(self, items: Items, found: Found, latex: Excerpt) -> None:
        label = self.labels.get(found.end, "")
        if not found.fault:
            inner = list(_BOOKDOWN_LABEL.finditer(latex.text))
            latex = spliced(latex, [(*each.span(), [rf"\label{{{each[1]}}}"]) for each in inner])
            label = inner[0][1] if len(inner) == 1 else label
            latex = self.expander.expand(latex)
        items.formula(found, latex, label)

    def _with_label(self, found: Found) -> Found:
        """Take in a label that follows the closing delimiter."""
        if found.display and not found.fault and (after := _LABEL.match(self.text, found.end)):
            self.labels[after.end()] = after["quarto"] or after["myst"] or after["bookdown"]
            return replace(found, end=after.end())
        return found

    def _mark_edges(self, edges: list[Edge]) -> None:
        for each in edges:
            place = self.raw.place(each.offset, each.offset)
            self.marks.append((each.offset, Boundary(each.kind, place, each.closes)))

    def _read_layout(self, indented_code: bool) -> Layout:
        layout = layout_of(self.text, indented_code=indented_code, front_matter=self.raw.cell in (None, 1))
        self.fenced, self.labels = layout.displays, layout.labels
        for each in layout.breaks:
            place = self.raw.place(each.offset, each.offset)
            self.marks.append((each.offset, Heading(each.title, each.level, place, each.kind, each.closes)))
        if layout.open_fence is not None:
            self._remark(layout.open_fence, "this fence is never closed, so what follows was not checked")
        for offset in layout.indented:
            self._remark(offset, "this formula is indented so far that it is code, and was not checked")
        if re.search(_DEFINER, self.text[slice(*layout.front_matter)]):  # Pandoc's header-includes.
            self.expander.expand(whole(self.raw).cut(*layout.front_matter))
        self.text = blanked(self.text, [layout.front_matter, *layout.hidden])
        return layout

    def _remark(self, offset: int, text: str) -> None:
        self.expander.files.remark(self.raw.place(offset, offset), text)

    def _comment(self, start: int, end: int, content: str) -> Span:
        if (said := directive_in(content)) is not None:
            self.marks.append((start, Directive(said, self.raw.place(start, end))))
        return comment_span(self.text, start, end)

    def _code_and_comments(self) -> Iterator[Span]:
        position = 0
        while found := _INLINE.search(self.text, position):
            start, position = found.span()
            if found["ticks"] and (end := self._closing_ticks(found)):
                yield from self._code_span(start, position, end)
                position = end
            elif found["comment"] and (end := self._end_of("-->", start + 2)):
                yield self._comment(start, end, self.text[position : end - 3].rstrip("-"))
                position = end
            elif found["tag"] and (end := self._end_of(f"</{found['tag']}>", start)):
                yield start, end
                position = end
            elif found["percent"] and "$$" not in found[0]:
                yield self._comment(start, position, found[0])
            elif found["url"] and "$" in found[0][:-1]:
                yield start, position

    def _closing_ticks(self, found: re.Match[str]) -> int | None:
        if self._paragraph_end < found.end():
            gap = PARAGRAPH.search(self.text, found.end())
            self._paragraph_end = gap.start() if gap else len(self.text)
        closer = re.compile(f"(?<!`)`{{{len(found[0])}}}(?!`)").search(
            self.text, found.end(), self._paragraph_end
        )
        return closer.end() if closer else None

    def _code_span(self, start: int, low: int, end: int) -> list[Span]:
        """Code; or a formula, as MyST's role and GitHub's dollars with backticks write it."""
        high = end - (low - start)
        if self.text.endswith("{math}", 0, start):
            self.fenced.append(Found(start - len("{math}"), low, high, end, display=False))
        elif self.text.endswith("$", 0, start) and self.text.startswith("$", end):
            self.fenced.append(Found(start - 1, low, high, end + 1, display=False))
        elif not self.text.endswith(ROLES, 0, start):
            return [comment_span(self.text, start, end)]
        return []

    def _end_of(self, closer: str, position: int) -> int | None:
        if closer in self._never_closed:
            return None
        if (end := self.text.find(closer, position)) >= 0:
            return end + len(closer)
        self._never_closed.add(closer)
        self._remark(position, f"no {closer} closes this, so what follows is read as text")
        return None

    def _formulas(self) -> Iterator[Found]:
        for each in self.fenced:
            yield from _paragraphs(self.text, each)
        text = blanked(self.text, [(each.start, each.end) for each in self.fenced])
        cursor, delimiters = Cursor(text), Delimiters(text, markdown=True)
        while token := _TOKEN.search(text, cursor.position):
            cursor.position = token.end()
            if token["opener"] and (found := delimiters.formula(*token.span())):
                cursor.position = found.end
                yield found
            elif token["definer"] and DEFINERS[token[0]](cursor, Macros()):
                self.definitions.append((token.start(), cursor.position))
            else:
                cursor.position = token.end()

    def _comments_in(self, formula: Found) -> Iterator[Span]:
        for found in _IN_FORMULA.finditer(
            self.text, formula.low, formula.low if formula.fault else formula.high
        ):
            if found["comment"]:
                yield self._comment(*found.span(), found[0])
            elif found["escape"]:
                yield found.span()


def _start(place: tuple[int, int, Found | None]) -> int:
    return place[0]


def _paragraphs(text: str, fence: Found) -> Iterator[Found]:
    """In a math fence, a blank line separates formulas unless an environment holds them together."""
    start = low = fence.low
    if fence.display and r"\begin" not in text[fence.low : fence.high]:
        for gap in PARAGRAPH.finditer(text, fence.low, fence.high):
            yield Found(start, low, gap.start(), gap.end(), display=True)
            start = low = gap.end()
    yield fence if start == fence.low else replace(fence, start=start, low=low)
