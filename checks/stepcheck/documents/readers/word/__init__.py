"""Read a Word file through Pandoc. It has no lines, so paragraphs are counted instead."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from stepcheck.decoding import read_bytes
from stepcheck.documents.readers.blocks import block_kind
from stepcheck.documents.readers.collector import SEQUELS, Collector
from stepcheck.documents.readers.tex import directive_in, whole
from stepcheck.documents.readers.word.archive import MAX_ARCHIVE_BYTES, Archive
from stepcheck.documents.readers.word.pandoc import blocks_of
from stepcheck.documents.source import Directive, Origin, Source
from stepcheck.errors import InputError
from stepcheck.results import Message, Place

_OPENING = 6
"""How many words a place quotes."""
_LEAD = re.compile(r"([^\W\d]+)(?: [\d.]*\d[a-z]?)?(?: \(([^()]*)\))?\s*(?:[.:]|\Z)")
_ROWS = re.compile(r"\s*\\begin\{array\}\{[lcr]\}((?:(?!\\end\{array\}).)*)\\end\{array\}\s*", re.DOTALL)
_NUMBER = re.compile(r"\\#\s*(?:\\left)?\(([^()\\]*)(?:\\right)?\)")
_ONLY_NUMBER = re.compile(r"\s*\((\d[\w.-]*)\)\s*")
_BARE_FUNCTION = re.compile(
    r"\\[A-Za-z]+(?:\{[A-Za-z]+\})?"
    r"|(?<![A-Za-z])((?:arc)?(?:sin|cos|tan)h?|cot|sec|csc|exp|ln|log)(?![A-Za-z])(?:\\ )?"
)
_STYLED = ("Emph", "Strong", "Underline", "SmallCaps", "Superscript", "Subscript", "Strikeout")
_HOLDERS = ("Span", "Link", "Quoted", "Cite")


def read_word(path: Path, shown: str) -> Source:
    archive = Archive(read_bytes(path, shown, limit=MAX_ARCHIVE_BYTES), shown)
    reader = _Reader(shown)
    try:
        reader.blocks(blocks_of(archive.packed(), shown) if archive.equations else [], top=True)
    except RecursionError:
        raise InputError(shown, "its tables or lists are nested too deeply") from None
    reader.close_blocks()
    remarks = {
        "made with MathType or Equation Editor 3 and not read; Word can convert them": archive.old_equations,
        "in a title, a text box or the like, and not read": archive.equations - reader.equations,
    }
    notices = (
        Message(shown, 1, f"equations {what} ({count})") for what, count in remarks.items() if count > 0
    )
    return Source(tuple(reader.out.finish()), tuple(notices), (path,))


@dataclass(frozen=True, eq=False)
class _Paragraph(Origin):
    where: str = ""

    def place(self, start: int, end: int) -> Place:
        return replace(super().place(start, end), where=self.where)


def _inside(inline: Any) -> list[Any]:
    """What an inline element holds, but for the text of a comment."""
    if inline["t"] in _STYLED:
        return list(inline["c"])
    return list(inline["c"][1]) if inline["t"] in _HOLDERS and not _is(inline, "comment-start") else []


def _is(inline: Any, kind: str) -> bool:
    return inline["t"] == "Span" and kind in inline["c"][0][1]


def _leaves(inlines: list[Any]) -> Iterator[Any]:
    for inline in inlines:
        yield from _leaves(inside) if (inside := _inside(inline)) else [inline]


def _words(inlines: list[Any], formula: str = "…") -> str:
    signs = {"Math": formula, "Space": " ", "SoftBreak": " ", "LineBreak": " "}
    text = "".join(leaf["c"] if leaf["t"] == "Str" else signs.get(leaf["t"], "") for leaf in _leaves(inlines))
    return " ".join(text.split())


def _latex(converted: str) -> str:
    """Word's arrays of equations are rows, `#(1)` numbers one, and `sin` may be typed as three letters."""
    rows = _ROWS.fullmatch(converted)
    latex = _NUMBER.sub(r"\\tag{\1}", rows[1] if rows else converted)
    return _BARE_FUNCTION.sub(lambda found: rf"\{found[1]} " if found[1] else found[0], latex)


class _Reader:
    def __init__(self, shown: str) -> None:
        self.out = Collector()
        self.paragraph = _Paragraph(shown, "", (), 0)
        self.equations = 0
        self._heading = self._opening = ""
        self._under_heading = 0
        self._open: list[str] = []
        self._style = self._label = ""
        self._in_note = False

    @property
    def _place(self) -> Place:
        return self.paragraph.place(0, 0)

    def blocks(self, blocks: list[Any], *, top: bool = False, style: str = "") -> None:
        for block in blocks:
            kind, content = block["t"], block.get("c")
            if kind == "Header":
                self._header(content[0], content[2], top)
            elif kind in ("Para", "Plain"):
                self._paragraph(content, style if top else None)
            elif kind == "Div":
                self.blocks(content[1], top=top, style=dict(content[0][2]).get("custom-style", style))
            elif kind == "BlockQuote":
                self.blocks(content, top=top, style=style)
            elif kind in ("BulletList", "OrderedList"):
                self._list(content if kind == "BulletList" else content[1])
            elif kind == "DefinitionList":
                self._list(
                    [
                        [{"t": "Para", "c": term}, *(b for each in texts for b in each)]
                        for term, texts in content
                    ]
                )
            elif kind == "Figure":
                self.blocks(content[2] + content[1][1])
            elif kind == "Table":
                self._table(content)

    def _header(self, level: int, inlines: list[Any], top: bool) -> None:
        self._heading, self._under_heading, self._opening = _words(inlines), 0, ""
        self._advance(f"the heading “{self._heading}”")
        if top:
            self.close_blocks()
            self.out.section(self._heading, level, self._place)
        self._inlines(inlines)
        self.out.end_paragraph()

    def _advance(self, where: str) -> None:
        self.paragraph = replace(self.paragraph, first_line=self.paragraph.first_line + 1, where=where)

    def _paragraph(self, inlines: list[Any], style: str | None) -> None:
        """Without a style it lies in a list or a table, and starts no block."""
        text = _words(inlines)
        if not self._in_note:
            self._under_heading += 1
            self._advance(self._where(text))
        if (said := directive_in(_words(inlines, ""))) is not None:
            self._directive(said, inlines)
            return
        if style is not None:
            self._start_block(text, style)
        number = _ONLY_NUMBER.fullmatch(_words(inlines, " "))
        outer, self._label = self._label, number[1] if number else self._label
        self._inlines(inlines)
        self._label = outer
        if not self._in_note:
            self.out.end_paragraph()

    def _where(self, text: str) -> str:
        """A paragraph without words is known by the last one that had some."""
        words, has_words = text.split(), any(map(str.isalpha, text))
        if has_words:
            self._opening = " ".join(words[:_OPENING]).rstrip("…, ") + "…" if words[_OPENING:] else text
        quoted = f"“{self._opening}”" if has_words else self._opening and f"after “{self._opening}”"
        under = self._heading and f"under “{self._heading}”"
        return ", ".join(filter(None, (under, f"paragraph {self._under_heading}", quoted)))

    def _directive(self, said: str, inlines: list[Any]) -> None:
        """A paragraph that is a comment. It may have equations in it."""
        formulas = [leaf["c"][1] for leaf in _leaves(inlines) if leaf["t"] == "Math"]
        self.equations += len(formulas)
        if formulas:
            words = (directive_in(_words(inlines, "\0")) or said).split("\0")
            said = "".join(w + _latex(f) for w, f in zip(words, [*formulas, ""], strict=False))
        self.out.add(Directive(said, self._place))

    def _start_block(self, text: str, style: str) -> None:
        """A block starts at words such as "Example 2.", or at a style of that name, and ends at the next."""
        lead = _LEAD.match(text)
        kind = block_kind(lead[1]) if lead and lead[1][0].isupper() else None
        if style != self._style and not kind:
            kind = block_kind(style)
            if not kind and block_kind(self._style) and any(map(str.isalpha, text)):
                self.close_blocks()
        if kind or any(map(str.isalpha, text)):
            self._style = style
        if kind:
            self.close_blocks(keep=int(kind in SEQUELS and self._open[:1] != [kind]))
            self.out.open_block(kind, lead[2] or "" if lead else "", self._place)
            self._open.append(kind)

    def close_blocks(self, keep: int = 0) -> None:
        while len(self._open) > keep:
            self.out.close_block(self._open.pop(), self._place)

    def _list(self, items: list[Any]) -> None:
        for item in items:
            with self.out.layout("item", self._place):
                self.blocks(item)

    def _table(self, table: list[Any]) -> None:
        _, caption, _, head, bodies, foot = table
        self.blocks(caption[1])
        rows = [*head[1], *(row for body in bodies for row in (*body[2], *body[3])), *foot[1]]
        cells = [[cell[4] for cell in row[1]] for row in rows]
        if all(labels := [_equation_number(row) for row in cells]):
            for row, self._label in zip(cells, labels, strict=True):
                self.blocks(
                    [block for cell in row for block in cell if not _ONLY_NUMBER.fullmatch(_text([block]))]
                )
            self._label = ""
            return
        with self.out.layout("table", self._place):
            for row in cells:
                with self.out.layout("row", self._place):
                    for cell in row:
                        with self.out.layout("cell", self._place):
                            self.blocks(cell)

    def _inlines(self, inlines: list[Any]) -> None:
        for index, inline in enumerate(inlines):
            kind = inline["t"]
            if kind == "Math":
                self._math(inline["c"][1], display=inline["c"][0]["t"] == "DisplayMath")
            elif kind == "Note":
                outer, self._in_note = self._in_note, True
                with self.out.layout("footnote", self._place):
                    self.blocks(inline["c"])
                self._in_note = outer
            elif kind == "Strikeout":
                with self.out.layout("wrong option", self._place):
                    self._inlines(inline["c"])
            elif _is(inline, "comment-start"):
                self._comment(inline["c"][1], inlines[index + 1 :])
            elif inside := _inside(inline):
                self._inlines(inside)
            elif kind in ("Str", "Space", "SoftBreak", "LineBreak"):
                self.out.words(inline["c"] if kind == "Str" else " ", self._place)

    def _comment(self, comment: list[Any], rest: list[Any]) -> None:
        if (said := directive_in(_words(comment))) is not None:
            marks = (leaf for leaf in _leaves(rest) if leaf["t"] == "Math" or _is(leaf, "comment-end"))
            self.out.add(Directive(said, self._place, inside=next(marks, {"t": ""})["t"] == "Math"))

    def _math(self, converted: str, *, display: bool) -> None:
        self.equations += 1
        latex = whole(replace(self.paragraph, text=_latex(converted)))
        self.out.formula(latex, display=display or bool(self._label), label=self._label)


def _text(blocks: list[Any]) -> str:
    return " ".join(
        _text(b["c"][1]) if b["t"] == "Div" else _words(b["c"]) if b["t"] in ("Para", "Plain") else "?"
        for b in blocks
    )


def _equation_number(row: list[Any]) -> str:
    """Authors number an equation by putting it in a row of a table, beside its number."""
    found = re.fullmatch(rf"\s*…[\s….,]*{_ONLY_NUMBER.pattern}", " ".join(map(_text, row)))
    return found[1] if found else ""
