"""The LaTeX within `m`, `me`, `md` and their kin."""

from __future__ import annotations

import re
from dataclasses import dataclass

from stepcheck.documents.readers.collector import unknown
from stepcheck.documents.readers.frames import Builder
from stepcheck.documents.readers.pretext.tree import Comment, Element, Text
from stepcheck.documents.readers.tex import Span
from stepcheck.documents.source import Excerpt, Origin, Piece

_UNESCAPED = re.compile(r"<|\\?&(?!#?\w+;)")
_ESCAPES = {"<": r"\lt ", "&": r"\amp ", r"\&": r"\&amp;"}
_TEX_COMMENT = re.compile(r"(?<![\\\d])%.*")


@dataclass(frozen=True)
class XmlExcerpt(Excerpt):
    """Its edits are fit to stand in an XML file."""

    def rewritten(self, start: int, end: int, changed: str) -> str:
        edited = super().rewritten(start, end, changed)
        return " ".join(_UNESCAPED.sub(lambda found: _ESCAPES[found[0]], edited).split())


class Latex:
    """The LaTeX of one formula in the making, with the comments that stand in it."""

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.comments: list[Comment] = []
        self._builder = Builder()

    def __bool__(self) -> bool:
        return bool(self._builder.pieces)

    def take(self, node: Element | Text | Comment) -> None:
        if isinstance(node, Comment):
            self.comments.append(node)
        elif isinstance(node, Text):
            self._text(node)
        elif node.name == "mrow":
            for child in node.children:
                self.take(child)
            if label := node.attributes.get("xml:id"):
                self.produce(rf"\label{{{label}}}", node.closing)
        elif node.name == "xref":
            self.produce(rf"\eqref{{{node.attributes.get('ref', '')}}}", node.opening)
        else:  # A blank to fill in, or a value that is made up anew for each reader.
            self.produce(unknown(node.attributes.get("name", "")), (node.opening[0], node.closing[1]))

    def _text(self, node: Text) -> None:
        text = node.text
        if node.copied:
            for found in _TEX_COMMENT.finditer(text):
                self.comments.append(Comment(found[0], node.start + found.start(), node.start + found.end()))
            text = _TEX_COMMENT.sub(lambda found: " " * len(found[0]), text)
        self._builder.add(Excerpt(text, (Piece(0, self.origin, node.start, node.end, node.copied),)))

    def produce(self, latex: str, span: Span) -> None:
        self._builder.produce(latex, self.origin, *span)

    def excerpt(self) -> Excerpt:
        return self._builder.excerpt()
