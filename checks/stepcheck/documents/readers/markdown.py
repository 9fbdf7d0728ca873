"""Read Markdown: a file, or a cell of a notebook."""

from __future__ import annotations

import html
import re
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from operator import attrgetter, itemgetter
from pathlib import Path

from stepcheck.documents.readers.arithmetic import with_arithmetic
from stepcheck.documents.readers.blocks import Edge
from stepcheck.documents.readers.definitions import DEFINERS
from stepcheck.documents.readers.delimiters import OPENER, Delimiters, Found
from stepcheck.documents.readers.expansion import Expander
from stepcheck.documents.readers.files import refuse_circle
from stepcheck.documents.readers.fragments import rejoined, word_edits
from stepcheck.documents.readers.items import Items, Mark
from stepcheck.documents.readers.latex import latex_items
from stepcheck.documents.readers.layout import Layout, layout_of
from stepcheck.documents.readers.macros import Macros
from stepcheck.documents.readers.markdown_tables import inner_layout, merged
from stepcheck.documents.readers.metadata import learn_script, learn_yaml
from stepcheck.documents.readers.project_macros import learn_from_configuration
from stepcheck.documents.readers.references import ROLES
from stepcheck.documents.readers.splicing import Parts, rewritten, spliced, unknown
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
from stepcheck.documents.readers.typesetting import add_formula
from stepcheck.documents.source import Boundary, Directive, Excerpt, Heading, Item, Origin
from stepcheck.errors import InputError
from stepcheck.results import Place

_INLINE = re.compile(
    r"(?=[`<h{%\\])(?:"
    r"(?P<ticks>`+)|(?P<comment><!--)|<(?P<tag>pre|code|script|style)[\s>]|(?P<url>https?://[^\s)>\]]+)"
    r"|(?<!\{)\{\{<\s*include\s+(?P<include>[^>\n]{1,300}?)\s*>\}\}"
    r"|(?P<value>\{\{<\s*(?:meta|var|env)\s[^>\n]{1,100}>\}\})"
    r"|(?P<percent>%)|\\[\\`])"
)
_LINE_START = re.compile(r"^[ \t]*\Z", re.MULTILINE)
_LOADERS = (r"\input", r"\usepackage")
"""Pandoc passes these on to LaTeX, where they bring macros."""
_DEFINER = "|".join(map(re.escape, (*DEFINERS, *_LOADERS)))
_BRINGS_MACROS = re.compile(rf"{_DEFINER}|[Mm]acros|math:|in.header|before.body|child|<\s*include")
_TOKEN = re.compile(
    rf"(?=[$\\])(?:(?P<opener>\\\\[\[(](?!\d+(?:pt|mm|e[mx]))|{OPENER})|(?P<definer>{_DEFINER})(?![A-Za-z])"
    r"|\\begin\{(?P<environment>[\w*]{1,60})\}|\\.)"
)
# Some renderers need _ and * escaped. A percent sign after a number is meant as one, not as a comment.
_IN_FORMULA = re.compile(
    r"(?P<escape>\\(?=\*|_(?:[{\\\d]|[A-Za-z]\b)))|\\.|\d ?%(?![ %]*(?:stepcheck|\n))|(?P<comment>%.*)"
)
_BOOKDOWN_LABEL = re.compile(r"\(\\#(eq:[\w/:.-]+)\)")
_NOT_LATEX = re.compile(rf"{_BOOKDOWN_LABEL.pattern}|&(?:lt|gt|amp|nbsp|#\d{{2,5}});|<br ?/?>")
_VALUE_ROLE = re.compile(r"\{(?:eval|glue:?(?:text|any)?)\}\Z")
_RUNS = re.compile(r"`+(?:r[ \n#]|\{(?:r|python|julia|ojs)\} )|\{(?:eval|glue|\{<)")
_KNIT_CHILD = re.compile(r"""r\s+(?:knitr::)?knit_child\(\s*["']([^"']+)["']""")
_INCLUDED = (".md", ".qmd", ".rmd", ".markdown", ".myst", ".mdx", ".txt", ".tex", ".html")
_START = attrgetter("start")
_LABEL = re.compile(
    r"[ \t]*\n?[ \t]*(?:\{ ?#(?P<quarto>[\w:.-]+)[^{}\n]*\}|\(\\#(?P<bookdown>eq:[\w/:.-]+)\))"
    r"|(?<=\$\$)[ \t]*\((?P<myst>[\w:.-]+)\)(?=[ \t]*(?:\n|\Z))"
)


def read_markdown(raw: Origin, expander: Expander, *, indented_code: bool = True) -> list[Item]:
    return _Reader(raw, expander, (expander.files.path,), indented_code).read()


def learn_from_project(expander: Expander) -> None:
    """Take the macros of the project's configuration, and of the first page of its book. Known ones stay."""
    files, given = expander.files, dict(expander.macros.known)
    first = learn_from_configuration(expander)
    raw = files.text(first, Place(files.shown, 1, 1)) if first else None
    if first and raw and _BRINGS_MACROS.search(raw.text):
        said = len(files.messages)
        with suppress(InputError):  # That page's faults are reported when it is checked.
            _Reader(raw, expander, (first,), indented_code=True).read()
        del files.messages[said:]
    expander.macros.known.update(given)


class _Reader:
    def __init__(
        self, raw: Origin, expander: Expander, reading: tuple[Path, ...], indented_code: bool
    ) -> None:
        self.raw = raw
        self.expander = expander
        self.reading = reading
        """This file last, after those that include it."""
        self.indented_code = indented_code
        self.text = raw.text
        self.marks: list[tuple[int, Mark]] = []
        self.fenced: list[Found] = []
        self.definitions: list[Span] = []
        """These, and whatever else only LaTeX can expand."""
        self.includes: list[tuple[int, str]] = []
        self.code: list[Span] = []
        """Inline code, which is masked while formulas are looked for."""
        self.labels: dict[int, str] = {}
        self._never_closed: set[str] = set()
        self._paragraph_end = -1

    def read(self) -> list[Item]:
        layout = self._read_layout()
        self.text = blanked(self.text, list(self._code_and_comments()))
        written, self.text = self.text, blanked(self.text, self.code, MASK)
        found = sorted(map(self._with_label, self._formulas()), key=_START)
        comments = [span for each in found for span in self._comments_in(each)]
        self.text = blanked(self.text, comments)
        excerpt = whole(replace(self.raw, text=blanked(written, comments)))
        found = with_arithmetic(blanked(self.text, self.definitions), rejoined(self.text, found))
        outside = blanked(self.text, [(each.start, each.end) for each in found])
        loose = [span for span in self.code if outside[span[0]] == MASK]
        found += [Found(a, a, b, b, display=False) for a, b in loose if _RUNS.match(written, a)]
        formulas = [(each.start, each.end) for each in found]
        edges, hidden = inner_layout(blanked(self.text, [*formulas, *self.definitions], MASK))
        self._mark_edges(merged(layout.edges, edges))
        hidden += [comment_span(written, *span) for span in loose]
        items = Items(Excerpt(blanked(excerpt.text, hidden), excerpt.pieces), self.marks)
        actions = [(each.start, partial(self._formula, items, excerpt, each)) for each in found]
        actions += [(span[0], partial(self._define, items, excerpt, span)) for span in self.definitions]
        actions += [(start, partial(self._include, items, start, name)) for start, name in self.includes]
        for _, action in sorted(actions, key=itemgetter(0)):
            action()
        return items.finish()

    def _define(self, items: Items, excerpt: Excerpt, span: Span) -> None:
        latex = self.expander.expand(excerpt.cut(*span))
        items.skip(*span)
        if latex.text.strip():  # It is a file or an environment.
            items.items += latex_items(latex, self.expander)

    def _include(self, items: Items, start: int, name: str) -> None:
        files, place = self.expander.files, self.raw.place(start, start)
        items.skip(start, start)
        if not name.lower().endswith(_INCLUDED):
            self._remark(start, f"{name} is not Markdown, and was not read here")
            return
        first = files.top if name.startswith("/") else self.reading[-1].parent
        if (path := files.find([name.lstrip("/")], files.top / name.lstrip("/"), first)) is None:
            self._remark(start, f"cannot find {name}, so its formulas and macros were not read")
            return
        refuse_circle(path, self.reading, place)
        if raw := files.text(path, place):
            items.items += _Reader(raw, self.expander, (*self.reading, path), self.indented_code).read()

    def _formula(self, items: Items, excerpt: Excerpt, found: Found) -> None:
        label, latex = self.labels.get(found.end, ""), excerpt.cut(found.low, found.high)
        if not (found.fault or found.plain):
            code = self.code[bisect_left(self.code, (found.low, 0)) : bisect_left(self.code, (found.high, 0))]
            edits = [(a - found.low, b - found.low, [unknown(excerpt.text[a:b].strip("`"))]) for a, b in code]
            latex = rewritten(
                spliced(latex, sorted([*edits, *word_edits(found, latex)])), _NOT_LATEX, _as_latex
            )
            inner = _BOOKDOWN_LABEL.findall(excerpt.text, found.low, found.high)
            label = inner[0] if len(inner) == 1 else label
            latex = self.expander.expand(latex)
        add_formula(items, found, latex, self.expander, label)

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

    def _read_layout(self) -> Layout:
        layout = layout_of(
            self.text, indented_code=self.indented_code, front_matter=self.raw.cell in (None, 1)
        )
        self.includes = layout.includes
        self.fenced, self.labels = layout.displays, layout.labels
        for each in layout.breaks:
            place = self.raw.place(each.offset, each.offset)
            self.marks.append((each.offset, Heading(each.title, each.level, place, each.kind, each.closes)))
        for offset, text in layout.remarks:
            self._remark(offset, text)
        for span in layout.scripts:
            learn_script(self.text[slice(*span)], self.expander)
        if (matter := self.text[slice(*layout.front_matter)].strip()).startswith("---"):
            learn_yaml(matter, self.reading[-1], self.expander, self.raw.place(0, 0))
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
                self._code_span(start, position, end)
                position = end
            elif found["comment"] and (end := self._end_of("-->", start + 2)):
                yield self._comment(start, end, self.text[position : end - 3].rstrip("-"))
                position = end
            elif found["tag"] and (end := self._end_of(f"</{found['tag']}>", start)):
                if found["tag"] == "script":
                    learn_script(self.text[start:end], self.expander)
                yield start, end
                position = end
            elif found["include"]:
                self.includes.append((start, found["include"].strip("\"' ")))
                yield start, position
            elif found["value"]:
                self.code.append((start, position))
            elif found["percent"] and _LINE_START.search(self.text, max(start - 80, 0), start):
                position = end if (end := self.text.find("\n", start)) >= 0 else len(self.text)
                if "$$" not in self.text[start:position]:
                    yield self._comment(start, position, self.text[start:position])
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

    def _code_span(self, start: int, low: int, end: int) -> None:
        """Code; or a formula, as MyST's role and GitHub's dollars with backticks write it."""
        high = end - (low - start)
        if self.text.endswith("{math}", 0, start):
            self.fenced.append(Found(start - len("{math}"), low, high, end, display=False))
        elif self.text.endswith("$", 0, start) and self.text.startswith("$", end):
            self.fenced.append(Found(start - 1, low, high, end + 1, display=False))
        elif child := _KNIT_CHILD.match(self.text, low, high):
            self.includes.append((start, child[1]))
        elif not self.text.endswith(ROLES, 0, start):
            role = _VALUE_ROLE.search(self.text, max(start - 12, 0), start)
            self.code.append((role.start() if role else start, end))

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
            elif token["definer"] and _is_complete(token[0], cursor):
                self.definitions.append((token.start(), cursor.position))
            elif (
                (name := token["environment"]) and self._is_display(name) and cursor.until(rf"\end{{{name}}}")
            ):
                if name == "array":
                    yield Found(token.start(), token.start(), cursor.position, cursor.position, display=True)
                else:
                    self.definitions.append((token.start(), cursor.position))
            else:
                cursor.position = token.end()

    def _is_display(self, name: str) -> bool:
        """MathJax sets a bare array, and Pandoc an environment that the project defines."""
        return name == "array" or rf"\begin{{{name}}}" in self.expander.macros.known

    def _comments_in(self, formula: Found) -> Iterator[Span]:
        for found in _IN_FORMULA.finditer(
            self.text, formula.low, formula.low if formula.fault else formula.high
        ):
            if found["comment"]:
                yield self._comment(*found.span(), found[0])
            elif found["escape"]:
                yield found.span()


def _is_complete(command: str, cursor: Cursor) -> bool:
    if command in DEFINERS:
        return DEFINERS[command](cursor, Macros())
    cursor.option()
    return cursor.group() is not None


def _as_latex(found: re.Match[str], _: Cursor) -> Parts:
    if found[1]:
        return [rf"\label{{{found[1]}}}"]
    return [" " if found[0][0] == "<" else html.unescape(found[0])]


def _paragraphs(text: str, fence: Found) -> Iterator[Found]:
    """In a math fence, a blank line separates formulas unless an environment holds them together."""
    start = low = fence.low
    if fence.display and r"\begin" not in text[fence.low : fence.high]:
        for gap in PARAGRAPH.finditer(text, fence.low, fence.high):
            yield Found(start, low, gap.start(), gap.end(), display=True)
            start = low = gap.end()
    yield fence if start == fence.low else replace(fence, start=start, low=low)
