"""The members of a chain: each a tree, the text that it was read from, and its place."""

from __future__ import annotations

import hashlib
import re
from dataclasses import dataclass, replace
from functools import cached_property

from stepcheck import notation
from stepcheck.documents.source import Excerpt, Formula, Origin
from stepcheck.errors import NotationError
from stepcheck.fixes.written import Written, without_layout
from stepcheck.notation import Dialect
from stepcheck.notation.tree import Node
from stepcheck.results import Math, Place

_UNUSUAL = re.compile(r"\\(?:hfil|hskip|hspace|color|textcolor|mbox|hbox|phantom|intertext)")


@dataclass(frozen=True, eq=False)
class Member:
    node: Node | None
    error: NotationError | None
    formula: Formula
    number: int
    """How many formulas come before its own."""
    start: int
    end: int
    dialect: Dialect = "latex"
    decimal_comma: bool | None = None
    rest: Member | None = None
    """The remainder of a side that goes on in the next formula."""
    stands_for: str = ""
    """The LaTeX of a side that is put together from several places."""

    @property
    def order(self) -> tuple[int, int]:
        """Its position in the order of reading."""
        return self.number, self.start

    @cached_property
    def latex(self) -> str:
        own = self.formula.latex.text[self.start : self.end]
        return f"{own} {self.rest.latex}" if self.rest else own

    @cached_property
    def written(self) -> str:
        own = self.formula.latex.written(self.start, self.end)
        return f"{own} {self.rest.written}" if self.rest else own

    @cached_property
    def place(self) -> Place:
        own = self.formula.latex.place(self.start, self.end)
        return reaching(own, self.rest.place) if self.rest else own

    @cached_property
    def math(self) -> Math:
        if self.stands_for:
            return Math(self.stands_for, self.stands_for)
        if self.dialect != "latex" and self.node is not None:
            return Math(self.written, notation.canonical(self.node))
        return Math(without_layout(self.written), typeset(self.latex, self.node))

    @cached_property
    def side(self) -> Written:
        assert self.node is not None
        if self.stands_for:
            return Written(notation.parse(self.stands_for, "latex"), self.stands_for, self.stands_for)
        if self.rest is not None:
            return Written(self.node, self.latex, self.written, self.decimal_comma)
        translated = type(self.formula.latex) is not Excerpt
        has_macros = translated or self.written != " ".join(self.latex.split())
        macros = _detached(self.formula.latex.cut(self.start, self.end)) if has_macros else None
        if macros is not None and macros.written() != self.written:
            macros = None
        return Written(self.node, self.latex, self.written, self.decimal_comma, self.start, macros)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]


def spelling(left: Member | None, relation: str, right: Member) -> str:
    """What the id of a step is made from."""
    sides = (
        "" if each is None else notation.canonical(each.node) if each.node else "".join(each.latex.split())
        for each in (left, right)
    )
    return f"\n{relation}\n".join(sides)


def joined(first: Member, second: Member) -> Member:
    """One side that is written in two formulas."""
    whole = replace(first, rest=joined(first.rest, second) if first.rest else second)
    try:
        return replace(
            whole,
            node=notation.parse(whole.latex, first.dialect, decimal_comma=first.decimal_comma),
            error=None,
        )
    except NotationError as error:
        return replace(whole, node=None, error=error)


def reaching(first: Place, last: Place) -> Place:
    """The place from the start of one to the end of another."""
    return replace(first, end_line=max(first.end_line, last.end_line)) if first.file == last.file else last


def typeset(latex: str, node: Node | None) -> str:
    """LaTeX that stands on its own: the text if it does, and otherwise the tree written out."""
    text = without_layout(latex)
    pairs = ((r"(?<!\\)\{", r"(?<!\\)\}"), (r"\\left\b", r"\\right\b"), (r"\\begin\b", r"\\end\b"))
    balanced = all(len(re.findall(a, text)) == len(re.findall(b, text)) for a, b in pairs)
    return text if node is None or (balanced and not _UNUSUAL.search(text)) else notation.canonical(node)


def _detached(excerpt: Excerpt) -> Excerpt | None:
    """A copy that carries only its own stretch of the file, so that a job stays small."""
    origin = excerpt.pieces[0].origin
    if any(piece.origin is not origin for piece in excerpt.pieces):
        return None
    low, high = min(piece.start for piece in excerpt.pieces), max(piece.end for piece in excerpt.pieces)
    own = Origin("", origin.text[low:high], ())
    pieces = (
        piece._replace(origin=own, start=piece.start - low, end=piece.end - low) for piece in excerpt.pieces
    )
    return replace(excerpt, pieces=tuple(pieces))
