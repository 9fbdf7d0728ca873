"""Read a LaTeX document."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator

from stepcheck.documents.readers.arithmetic import with_arithmetic
from stepcheck.documents.readers.blocks import block_kind
from stepcheck.documents.readers.delimiters import OPENER, Delimiters, Found
from stepcheck.documents.readers.expansion import Expander
from stepcheck.documents.readers.fragments import rejoined, word_edits
from stepcheck.documents.readers.items import Items, Mark
from stepcheck.documents.readers.latex_layout import TABLES, arrangement_of
from stepcheck.documents.readers.project_macros import learn_from_main_file
from stepcheck.documents.readers.splicing import spliced
from stepcheck.documents.readers.tex import MASK, Cursor, Span, blanked
from stepcheck.documents.readers.typesetting import COMPUTED, add_formula
from stepcheck.documents.source import BLOCK, Boundary, Excerpt, Heading, Item

_LEVELS = {"part": 1, "chapter": 2, "section": 3, "subsection": 4, "subsubsection": 5, "paragraph": 6}
_VALUES = {"num": 1, "ang": 1, "SI": 2, "qty": 2, **dict.fromkeys(COMPUTED, 1)}
"""The commands that print a value in running text, with the number of their arguments."""
_OPENER = re.compile(
    rf"(?=[$\\])(?:(?P<opener>{OPENER})|\\(?P<command>ensuremath|{'|'.join(_VALUES)})(?![A-Za-z])|\\[\\$])"
)
_TOKEN = re.compile(
    r"\\(?P<edge>begin|end)\s*\{(?P<name>[^{}\\]{1,60})\}"
    rf"|\\(?P<command>{'|'.join(_LEVELS)}|item|question)(?![A-Za-z])|\\\\"
)
# These arrange text on the page, and say nothing of what belongs together.
_LAYOUT = re.compile(
    r"document|center|flush\w+|quot(?:e|ation)|minipage|multicols|columns?|\w*fig(?:ure)?|\w*table|tabular\w*"
    r"|\w*eq(?:n|uations)|small|footnotesize|[lL]arge|\w*spac(?:e|ing)|samepage|m?d?framed|shaded|tcolorbox"
    rf"|adjustwidth|array|cases|\w*matrix|equation|align\w*|gather\w*|multline|eqnarray|split|{TABLES}"
    r"|(?:only|uncover|visible|alert|action)env|overprint|overlayarea|dgroup"
)
_MAX_OPEN_BLOCKS = 200


def read_latex(text: str, expander: Expander) -> list[Item]:
    files = expander.files
    learn_from_main_file(text, expander)
    return latex_items(expander.expand_file(files.tex(files.path, files.shown, text)), expander)


def latex_items(expanded: Excerpt, expander: Expander) -> list[Item]:
    return _Scanner(expanded, expander).read()


def _formulas(text: str, start: int) -> Iterator[Found]:
    cursor, delimiters = Cursor(text, start), Delimiters(text, markdown=False)
    while token := _OPENER.search(text, cursor.position):
        cursor.position = token.end()
        if token["opener"] and (found := delimiters.formula(*token.span())):
            cursor.position = found.end
            yield found
        elif token["command"] in _VALUES:
            cursor.option()
            if all(cursor.group() for _ in range(_VALUES[token["command"]])):
                yield Found(token.start(), token.start(), cursor.position, cursor.position, display=False)
        elif token["command"] and (body := cursor.group()):
            yield Found(token.start(), *body, cursor.position, display=False)


class _Scanner:
    def __init__(self, excerpt: Excerpt, expander: Expander) -> None:
        self.excerpt = excerpt
        self.expander = expander
        self.theorems = expander.macros.theorems
        start = max(excerpt.text.find(r"\begin{document}"), 0)
        marked = rejoined(excerpt.text, list(_formulas(excerpt.text, start)))
        self.formulas = deque(with_arithmetic(blanked(excerpt.text, [(0, start)]), marked))
        self.outside = blanked(excerpt.text, [(each.start, each.end) for each in self.formulas], MASK)
        self.layout = arrangement_of(self.outside, start)
        places = {at: excerpt.place(at, at) for at in {each.offset for each in self.layout.edges}}
        marks: list[tuple[int, Mark]] = [
            (each.offset, Boundary(each.kind, places[each.offset], each.closes)) for each in self.layout.edges
        ]
        prose = Excerpt(blanked(excerpt.text, self.layout.hidden), excerpt.pieces)
        self.items = Items(prose, [*expander.directives.placed, *marks])
        expander.directives.placed.clear()
        self.cursor = Cursor(excerpt.text, start)
        self.open: list[tuple[str, str]] = []
        """The name and the kind of each open block."""

    def read(self) -> list[Item]:
        cursor = self.cursor
        self.items.skip(0, cursor.position)
        while token := _TOKEN.search(self.outside, cursor.position):
            cursor.position = token.end()
            if token["edge"]:
                self._formulas_before(token.start())
                self._environment(token["name"], token.span(), closes=token["edge"] == "end")
            elif token["command"]:
                self._formulas_before(token.start())
                self._command(token["command"], token.span())
        self._formulas_before(len(cursor.text))
        return self.items.finish()

    def _formulas_before(self, offset: int) -> None:
        while self.formulas and self.formulas[0].start < offset:
            found = self.formulas.popleft()
            latex = self.excerpt.cut(found.low, found.high)
            add_formula(self.items, found, spliced(latex, word_edits(found, latex)), self.expander)

    def _command(self, name: str, span: Span) -> None:
        if name in ("item", "question"):
            if self.open and self.open[-1][0] == name:
                self._close(name, span)
            self._open(name, name, "", span)
        elif span[0] not in self.layout.parts:
            self._section(name, span)

    def _section(self, name: str, span: Span) -> None:
        self.cursor.take("*")
        self.cursor.option()
        if title := self.cursor.group():  # The exam class has a \part without one.
            self.items.skip(span[0], title[0])
            text = _title(self.cursor, title)
            self.items.items.append(Heading(text, _LEVELS[name], self.excerpt.place(*span)))
            self.cursor.position = title[0]
        else:
            self.cursor.position = span[1]

    def _environment(self, name: str, span: Span, *, closes: bool) -> None:
        if name not in self.theorems and _LAYOUT.fullmatch(name.rstrip("*")):
            self.items.skip(*span)
        elif closes:
            self._close(name, span)
        else:
            kind = block_kind(self.theorems.get(name, "")) or block_kind(name) or name.lower().rstrip("*")
            self._open(name, kind, _title(self.cursor, self.cursor.option()), span)
            self.cursor.position = span[1]

    def _open(self, name: str, kind: str, title: str, span: Span) -> None:
        self.items.skip(*span)
        if len(self.open) >= _MAX_OPEN_BLOCKS:  # They were never closed.
            self._close(self.open[0][0], span)
        self.open.append((name, kind))
        self.items.items.append(Heading(title, BLOCK, self.excerpt.place(*span), kind))

    def _close(self, name: str, span: Span) -> None:
        """Close a block, and those left open inside it."""
        self.items.skip(*span)
        while any(opened == name for opened, _ in self.open):
            opened, kind = self.open.pop()
            self.items.items.append(Heading("", BLOCK, self.excerpt.place(*span), kind, closes=True))
            if opened == name:
                return


def _title(cursor: Cursor, span: Span | None) -> str:
    text = "" if span is None else cursor.text[span[0] : min(span[1], span[0] + 300)]
    return " ".join(re.sub(r"\\label\{[^{}]*\}", "", text).split())
