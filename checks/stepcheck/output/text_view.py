"""A document's own text for the HTML report, as a coverage report shows source."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath

from markupsafe import Markup

from stepcheck.documents.readers import read_source
from stepcheck.documents.source import BLOCK, Boundary, Broken, Directive, Formula, Heading, Item, Prose
from stepcheck.documents.spans import extent
from stepcheck.errors import StepcheckError
from stepcheck.output.page import prose, source
from stepcheck.output.text_formulas import attributes, tone, typeset_formula
from stepcheck.output.text_prose import Syntax, typeset_prose
from stepcheck.results import Place, Report, Result, Span

TONES = ("refuted", "suspect", "undecided", "unread", "conditional", "tested", "proved", "assumed")
"""A block takes the first of these that one of its signs has."""

_SLOT = re.compile("\ue000(\\d+)\ue001")
_PRIVATE = re.compile("[\ue000\ue001]")
_PARAGRAPH = re.compile(r"\n[ \t]*\n\s*")
_BULLET = re.compile(r"\A\s*(?:[-+*]\s|(\d+[.)])\s|(?=\S))")
_STOP = re.compile(r"\s*([.,;])(?!\S)")
_LISTS = ("item", "itemize", "enumerate", "description", "list")
_SYNTAX: dict[str, Syntax] = {".tex": "latex", ".ltx": "latex", ".latex": "latex", ".typ": "typst"}


@dataclass(frozen=True)
class Block:
    kind: str
    """`words`, `item`, `row`, `display`, `label`, `file`, or `heading` with a level."""
    line: int
    html: Markup
    tone: str = ""


@dataclass
class Page:
    name: str
    blocks: list[Block] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)

    @property
    def tally(self) -> list[tuple[str, int]]:
        return [(name, self.counts[name]) for name in TONES if self.counts[name]]


def pages(report: Report) -> list[Page]:
    """A page for each document that has steps, and can still be read."""
    steps: dict[Span | Place, list[Result]] = defaultdict(list)
    for result in report.steps:
        steps[result.step.spans.formula if result.step.spans else result.step.place].append(result)
    found = []
    for each in report.documents:
        try:
            items = read_source(Path(each.path), each.shown, list(map(Path, each.macros))).items
        except StepcheckError:
            continue
        setter = _Setter(Page(each.shown), steps)
        for item in items:
            setter.take(item)
        setter.flush()
        found.append(setter.page)
    return [page for page in found if page.counts]


class _Setter:
    """Gathers words into a paragraph, with a numbered slot for each formula, since markup may span them."""

    def __init__(self, page: Page, steps: dict[Span | Place, list[Result]]) -> None:
        self.page, self._steps = page, steps
        self._file, self._line = page.name, 1
        self._text, self._kind = "", "words"
        self._slots: list[tuple[Markup, list[Result]]] = []
        self._heading: Heading | None = None

    def take(self, item: Item) -> None:
        if item.place.file != self._file:
            self.flush()
            if self.page.blocks[-1:] and self.page.blocks[-1].kind == "file":
                self.page.blocks.pop()
            self._file = item.place.file
            self.page.blocks.append(Block("file", 0, source(self._file)))
        match item:
            case Prose():
                self._prose(item)
            case Formula():
                results = self._steps.get(extent(item.latex), [])
                self._formula(typeset_formula(item, results), results, item)
            case Broken():
                results = [each for each in self._steps.get(item.place, []) if not each.step.relation.text][
                    :1
                ]
                mark = attributes(results[0]) if results else ""
                self._formula(Markup("<span{}>{}</span>").format(mark, source(item.text)), results, item)
            case Heading(kind=kind) if kind not in _LISTS:
                self.flush()
                self._heading, self._line = None if item.closes else item, item.place.line
            case Directive():
                self._write(
                    self._slot(
                        Markup('<span class="comment">{}</span> ').format(source(f"stepcheck: {item.text}")),
                        [],
                    ),
                    item.place.line,
                )
            case Boundary(kind="cell", closes=True):
                self._text += self._slot(Markup('<span class="gap"></span>'), [])
            case Boundary(kind="footnote"):
                self._text += ")" if item.closes else " ("
            case Boundary(kind=kind) if kind != "cell":
                self.flush()
                self._kind = (
                    "words"
                    if item.closes or kind in ("frame", "table")
                    else "row"
                    if kind == "row"
                    else "item"
                )

    def _prose(self, item: Prose) -> None:
        text = _PRIVATE.sub("", item.text)
        line = item.place.line - text[: len(text) - len(text.lstrip())].count("\n")
        position = 0
        for gap in (*_PARAGRAPH.finditer(text), None):
            part = text[position : gap.start() if gap else None]
            self._write(part, line + text.count("\n", 0, position + len(part) - len(part.lstrip())))
            if gap is not None and (self._text.strip() or self._heading is None):
                self.flush()
            position = gap.end() if gap else position

    def _write(self, text: str, line: int) -> None:
        if not self._text.strip() and self._heading is None:
            self._line = line
        self._text += text

    def _slot(self, html: Markup, results: list[Result]) -> str:
        self._slots.append((html, results))
        return f"\ue000{len(self._slots) - 1}\ue001"

    def _formula(self, html: Markup, results: list[Result], item: Formula | Broken) -> None:
        self.page.counts.update(map(tone, results))
        if item.display and self._kind != "row":
            self.flush()
            self.page.blocks.append(Block("display", item.place.line, html, _gravest(results)))
        else:
            self._write(self._slot(html, results), item.place.line)

    def flush(self) -> None:
        text, self._text = self._text, ""
        syntax = _SYNTAX.get(PurePath(self._file).suffix.lower(), "markdown")
        if self._heading is not None:
            heading, self._heading = self._heading, None
            title, text = _title_and_rest(text, heading, syntax)
            self._add_heading(heading, title, syntax)
            self._line += (title + text[: len(text) - len(text.lstrip())]).count("\n")
        kind, blocks = self._kind, self.page.blocks
        if blocks and blocks[-1].kind == "display" and (stop := _STOP.match(text)):
            blocks[-1], text = replace(blocks[-1], html=blocks[-1].html + stop[1]), text[stop.end() :]
        if kind == "item" and text.strip():
            text = _BULLET.sub(lambda bullet: f"{bullet[1] or '•'} ", text, count=1)
        html, results = self._filled(text, syntax)
        if html:
            self.page.blocks.append(Block(kind, self._line, html, _gravest(results)))
            self._kind = "words" if kind == "item" else kind

    def _add_heading(self, heading: Heading, title: str, syntax: Syntax) -> None:
        html, results = self._filled(title, syntax) if title else (prose(heading.title), [])
        if heading.level == BLOCK:
            named = heading.title.lower().startswith(heading.kind)
            kind, html = "label", html if named else Markup("{} {}").format(heading.kind.capitalize(), html)
        else:
            kind = f"heading level-{min(heading.level, 3)}"
        if html:
            self.page.blocks.append(Block(kind, heading.place.line, html, _gravest(results)))

    def _filled(self, text: str, syntax: Syntax) -> tuple[Markup, list[Result]]:
        """Only the slots that the paragraph had are filled, once each, and none is lost with its markup."""
        slots = {number: self._slots[int(number)] for number in _SLOT.findall(text)}
        results = [result for _, found in slots.values() for result in found]
        html = _SLOT.sub(lambda slot: slots.pop(slot[1], ("",))[0], str(typeset_prose(text, syntax)))
        return Markup(html + "".join(f" {left}" for left, _ in slots.values())), results


def _title_and_rest(text: str, heading: Heading, syntax: Syntax) -> tuple[str, str]:
    """A reader gives a title twice: with its heading, and as the text that follows."""
    word = re.search(r"(?<![\\\w])\w+", re.sub(r"\$[^$]*\$", "", heading.title))
    end = next(_title_ends(text, syntax), len(text))
    repeated = word[0] in text[:end] if word else bool(heading.title)
    return (text[:end], text[end:]) if repeated else ("", text)


def _title_ends(text: str, syntax: Syntax) -> Iterator[int]:
    if syntax != "latex":
        yield from (found.end() for found in re.finditer(r"\S.*", text))
        return
    if option := re.match(r"\s*\[[^\]]*\]", text):
        yield option.end()
    depth = 0
    for found in re.finditer(r"\\.|[{}]", text):
        depth += (found[0] == "{") - (found[0] == "}")
        if depth < 0:
            yield found.end()
    yield 0


def _gravest(results: list[Result]) -> str:
    return min(map(tone, results), key=TONES.index, default="")
