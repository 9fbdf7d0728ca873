"""XML as a tree that knows where each part was written. ElementTree forgets that, so expat is used."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from stepcheck.documents.readers.project import File, Project
from stepcheck.documents.readers.tex import Span, blanked, line_starts
from stepcheck.documents.source import Origin
from stepcheck.errors import InputError

MAX_NESTING = 100
MAX_FROM_ENTITIES = 200_000
"""The characters and tags that the entities of one file may stand for."""

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_TAG = re.compile(r"""<(?:[^>"']|"[^"]*"|'[^']*')*+>|&[^;]*;""")
_REFERENCE = re.compile(r"&[^;\s]*;")


@dataclass
class Text:
    text: str
    start: int
    end: int
    copied: bool
    """False for what an entity stands for."""


@dataclass
class Comment:
    text: str
    start: int
    end: int


@dataclass
class Element:
    name: str
    """Without its prefix."""
    attributes: dict[str, str]
    opening: Span
    closing: Span
    children: list[Element | Text | Comment] = field(default_factory=list)

    def elements(self, *names: str) -> Iterator[Element]:
        """The children that are elements, with one of these names if any are given."""
        return (c for c in self.children if isinstance(c, Element) and (not names or c.name in names))

    def descendants(self) -> Iterator[Element]:
        for child in self.elements():
            yield child
            yield from child.descendants()

    def text(self) -> str:
        parts = (c for c in self.children if not isinstance(c, Comment))
        return "".join(part.text if isinstance(part, Text) else part.text() for part in parts)


@dataclass(frozen=True)
class Tree:
    path: Path
    origin: Origin
    """With tags and comments blanked."""
    top: Element
    """Holds the root element, and the comments around it."""


UNDEFINED = "#undefined"
"""The name of the element that stands for an entity whose text is not known."""


def parse(file: File, project: Project) -> Tree:
    """Raises InputError if the file is not well formed."""
    return _Parser(file, project).parse()


def _without_declaration(text: str) -> str:
    """The text is decoded already, whatever it declares."""
    found = _DECLARATION.match(text)
    return re.sub(r"[^\n]", " ", found[0]) + text[found.end() :] if found else text


class _Parser:
    def __init__(self, file: File, project: Project) -> None:
        self.file, self.project = file, project
        self.text = _without_declaration(file.text)
        self.raw = Origin(file.shown, self.text, line_starts(self.text))
        self.data = self.text.encode(errors="replace")
        self.open = [Element("", {}, (0, 0), (0, 0))]
        self.markup: list[Span] = []
        self.byte = self.character = self.from_entities = 0
        self.last_reference = -1
        self.in_cdata = False
        self.parser = parser = expat.ParserCreate("utf-8")
        self.entity_parsers = [parser]
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.CommentHandler = self._comment
        parser.StartCdataSectionHandler = lambda: self._cdata("<![CDATA[")
        parser.EndCdataSectionHandler = lambda: self._cdata("]]>")
        parser.ExternalEntityRefHandler = self._external
        parser.SkippedEntityHandler = self._skipped

    def parse(self) -> Tree:
        try:
            self.parser.Parse(self.data, True)
        except expat.ExpatError as error:
            raise InputError(self.file.shown, self._cause(error), error.lineno) from None
        origin = Origin(self.file.shown, blanked(self.text, self.markup), self.raw.breaks)
        return Tree(self.file.path, origin, self.open[0])

    def _cause(self, error: expat.ExpatError) -> str:
        cause, last = expat.ErrorString(error.code), self.open[-1]
        if cause in (expat.errors.XML_ERROR_TAG_MISMATCH, expat.errors.XML_ERROR_NO_ELEMENTS) and last.name:
            cause = f"the <{last.name}> of line {self.raw.place(*last.opening).line} is never closed"
        elif cause == expat.errors.XML_ERROR_NO_ELEMENTS:
            cause = "it has no element"
        elif cause == expat.errors.XML_ERROR_INVALID_TOKEN:
            cause = r"a character is out of place; in mathematics, write \lt for < and \amp for &"
        return f"the XML is damaged: {cause}"

    def _offset(self) -> int:
        byte = max(self.parser.CurrentByteIndex, self.byte)
        self.character += len(self.data[self.byte : byte].decode(errors="replace"))
        self.byte = byte
        return self.character

    def _span(self, pattern: re.Pattern[str]) -> Span:
        found = pattern.match(self.text, start := self._offset())
        return found.span() if found else (start, start)

    def _refuse(self, cause: str) -> InputError:
        return InputError(self.file.shown, cause, self.raw.place(self.character, self.character).line)

    def _charge(self, span: Span, size: int) -> None:
        if self.text.startswith("&", span[0]):
            self.from_entities += max(size - (span[1] - span[0]), 0) + (span[0] == self.last_reference)
            self.last_reference = span[0]
        if self.from_entities > MAX_FROM_ENTITIES:
            raise self._refuse(f"its entities stand for more than {MAX_FROM_ENTITIES:,} characters")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        span = self._span(_TAG)
        self._charge(span, 1)
        if len(self.open) > MAX_NESTING:
            raise self._refuse(f"elements are nested more than {MAX_NESTING} deep")
        element = Element(name.rpartition(":")[2], attributes, span, span)
        self.open[-1].children.append(element)
        self.open.append(element)
        if self.text.startswith("<", span[0]):
            self.markup.append(span)

    def _end(self, name: str) -> None:
        element = self.open.pop()
        if not self.text.endswith(("/>", ";"), *element.opening):
            element.closing = self._span(_TAG)
            self.markup.append(element.closing)

    def _characters(self, text: str) -> None:
        start, children = self._offset(), self.open[-1].children
        if self.text.startswith("&", start) and not self.in_cdata:
            span = self._span(_REFERENCE)
            self._charge(span, len(text))
            children.append(Text(text, *span, copied=False))
        elif children and isinstance(last := children[-1], Text) and last.copied and last.end == start:
            last.text, last.end = last.text + text, start + len(text)
        else:
            children.append(Text(text, start, start + len(text), copied=True))

    def _comment(self, text: str) -> None:
        if len(self.entity_parsers) == 1 and self.text.startswith("<!--", start := self._offset()):
            end = start + len(f"<!--{text}-->")
            self.open[-1].children.append(Comment(text, start, end))
            self.markup.append((start, end))

    def _cdata(self, mark: str) -> None:
        if self.text.startswith(mark, start := self._offset()):
            self.in_cdata = not self.in_cdata
            self.markup.append((start, start + len(mark)))

    def _skipped(self, name: str, is_parameter: bool) -> None:
        if not is_parameter:
            self._undefined(f"the entity &{name}; is not defined, so what it stands for was not read")

    def _undefined(self, remark: str) -> None:
        span = self._span(_REFERENCE)
        self._charge(span, 1)
        self.project.notice(self.raw.place(*span), remark)
        self.open[-1].children.append(Element(UNDEFINED, {}, span, span))

    def _external(self, context: str | None, base: str | None, name: str | None, public: str | None) -> int:
        """Declarations are taken from files of the project. Text is not: PreTeXt has xi:include for it."""
        if context is not None:
            self._undefined(f"{name} was not read: an entity that stands for a file is not followed")
            return 1
        place = self.raw.place(*self._span(_REFERENCE))
        folder = Path(base).parent if base else self.file.path.parent
        if path := self.project.find(name or "", folder, place):
            self.project.include(path, place, self._declarations)
        return 1

    def _declarations(self, file: File) -> None:
        self.from_entities += len(file.text) // 10 + 100
        self._charge((0, 0), 0)
        parser = self.entity_parsers[-1].ExternalEntityParserCreate(None)
        parser.SetBase(str(file.path))
        self.entity_parsers.append(parser)
        try:
            parser.Parse(_without_declaration(file.text).encode(errors="replace"), True)
        except expat.ExpatError as error:
            cause = f"the declarations are damaged: {expat.ErrorString(error.code)}"
            raise InputError(file.shown, cause, error.lineno) from None
        finally:
            self.entity_parsers.pop()
