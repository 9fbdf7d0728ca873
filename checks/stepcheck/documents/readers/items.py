"""Put what a reader finds in order, and turn the text between two delimiters into formulas."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable
from dataclasses import replace

from stepcheck.documents.readers.delimiters import OPENER, Delimiters, Found
from stepcheck.documents.readers.references import is_reference, with_plain_references
from stepcheck.documents.readers.tex import DISPLAYS, PARAGRAPH, SHALLOW_GROUP, Cursor
from stepcheck.documents.source import Boundary, Broken, Directive, Excerpt, Formula, Heading, Item, Prose
from stepcheck.errors import InputError

MAX_FORMULA = 100_000
MAX_NESTING = 200
MAX_BROKEN = 5000

_FIGURE = re.compile(r"\s*([-−]?\d+(?:\.\d+)?)\s*")
_STRUCTURE = re.compile(r"\\(begin|end)\s*\{([^{}]{1,60})\}|\\.|[{}]", re.DOTALL)
_WRAPPED = re.compile(rf"\s*\\begin\s*\{{({DISPLAYS})(\*?)\}}")
_TAKES_ARGUMENT = ("alignat", "xalignat", "xxalignat", "IEEEeqnarray", "empheq")
_INTERTEXT = re.compile(r"\\(?:(?:short)?intertext|noalign)(?![A-Za-z])")
_NO_OUTPUT = re.compile(r"\\\\|\\(ensuremath|xspace|protect|relax)(?![A-Za-z])")
_NEEDS_WORK = re.compile(r"\\(?:begin|(?:short)?intertext|noalign|ensuremath|xspace|protect|relax)")
_INLINE = re.compile(rf"({OPENER})|\\.")

Mark = Directive | Heading | Boundary


class Items:
    """Collects the items of one text. What lies between the items that it is given becomes prose."""

    def __init__(self, excerpt: Excerpt, marks: Iterable[tuple[int, Mark]] = ()) -> None:
        self.excerpt = excerpt
        self.items: list[Item] = []
        self._marks = deque(sorted(marks, key=lambda mark: mark[0]))
        self._position = self._broken = 0

    def skip(self, start: int, end: int) -> None:
        """Take the prose before `start`, and leave out the text from there to `end`."""
        while self._marks and self._marks[0][0] <= start:
            offset, mark = self._marks.popleft()
            self._prose(offset)
            self.items.append(mark)
        self._prose(start)
        self._position = max(end, self._position)

    def formula(self, found: Found, latex: Excerpt, label: str = "") -> None:
        self.skip(found.start, found.end)
        marks = []
        while self._marks and self._marks[0][0] < found.end:
            marks.append(self._marks.popleft()[1])
        # What looks like a heading inside a formula is a row of it.
        directives = deque(replace(mark, inside=True) for mark in marks if isinstance(mark, Directive))
        if fault := found.fault or _fault(latex.text):
            parts: list[Item] = [self._broken_formula(found, fault)]
        elif is_reference(latex.text):
            parts = [Prose(with_plain_references(latex.text), latex.place())]
        else:
            parts = formulas(latex, found.display, found.environment)
        if label or found.plain:
            parts = [
                replace(part, label=label, plain=found.plain)
                if isinstance(part, Formula) and (part.display or found.plain)
                else part
                for part in parts
            ]
        rows = [part for part in parts if isinstance(part, Formula) and part.display] or parts
        for part in parts:
            while directives and (part is rows[-1] or _reaches(part, directives[0])):
                self.items.append(directives.popleft())
            self.items.append(part)
        self.items += [replace(directive, inside=False) for directive in directives]
        self.items += [mark for mark in marks if isinstance(mark, Boundary)]

    def _broken_formula(self, found: Found, fault: str) -> Broken:
        place = self.excerpt.place(found.start, found.end)
        self._broken += 1
        if self._broken > MAX_BROKEN:
            cause = f"more than {MAX_BROKEN} formulas are broken (here, {fault}); is this a document?"
            raise InputError(place.file, cause, place.line)
        text = self.excerpt.text[found.start : min(found.high, found.start + 200)]
        return Broken(" ".join(text.split()), fault, place, found.display)

    def finish(self) -> list[Item]:
        self.skip(len(self.excerpt.text), len(self.excerpt.text))
        return self.items

    def _prose(self, end: int) -> None:
        if end <= self._position:
            return
        text = self.excerpt.text[self._position : end]
        if text.strip() or PARAGRAPH.search(text):
            found, start = _FIGURE.fullmatch(text), self._position
            figure = self.excerpt.cut(start + found.start(1), start + found.end(1)) if found else None
            self.items.append(Prose(with_plain_references(text), self.excerpt.place(start, end), figure))
        self._position = end


def _reaches(part: Item, directive: Directive) -> bool:
    return isinstance(part, Formula) and part.display and directive.place.line <= part.place.end_line


def formulas(latex: Excerpt, display: bool, environment: str = "") -> list[Item]:
    """One formula; or its parts, and what stands between them, if text interrupts it."""
    if environment not in _TAKES_ARGUMENT and not _NEEDS_WORK.search(latex.text):
        return [Formula(latex, display, environment)] if latex.text.strip() else []
    text = _NO_OUTPUT.sub(lambda found: " " * len(found[0]) if found[1] else found[0], latex.text)
    latex, inner = _unwrapped(replace(latex, text=text))
    display, environment = display or bool(inner), inner or environment
    cursor = Cursor(latex.text)
    if environment in _TAKES_ARGUMENT:
        cursor.option()
        cursor.argument()
    items: list[Item] = []
    start, resumed = cursor.position, False
    while True:
        found = _INTERTEXT.search(latex.text, cursor.position)
        end = found.start() if found else len(latex.text)
        cursor.position = found.end() if found else end
        words = cursor.group()
        if found and (words is None or _within_environment(latex.text, start, end)):
            continue
        if latex.text[start:end].strip():
            items.append(Formula(latex.cut(start, end), display, environment, resumed))
            resumed = True
        if words is None:
            return items
        items += _interruption(latex.cut(*words))
        start = cursor.position


def _within_environment(text: str, start: int, end: int) -> bool:
    return text.count(r"\begin", start, end) != text.count(r"\end", start, end)


def _unwrapped(latex: Excerpt) -> tuple[Excerpt, str]:
    """Markdown puts a display environment between dollars."""
    if found := _WRAPPED.match(latex.text):
        body, closer, rest = latex.text.partition(rf"\end{{{found[1]}{found[2]}}}")
        if closer and not rest.strip(" \t\n.,;"):
            return latex.cut(found.end(), len(body)), found[1]
    return latex, ""


def _interruption(words: Excerpt) -> list[Item]:
    items, delimiters = Items(words), Delimiters(words.text, markdown=False)
    position = 0
    while token := _INLINE.search(words.text, position):
        position = token.end()
        if token[1] and (found := delimiters.formula(*token.span())):
            items.formula(found, words.cut(found.low, found.high))
            position = found.end
    return items.finish()


def _fault(text: str) -> str | None:
    """Why a formula cannot be typeset, as far as its groups tell."""
    if len(text) > MAX_FORMULA:
        return f"the formula is longer than the limit of {MAX_FORMULA:,} characters"
    if len(text) < MAX_NESTING and r"\begin" not in text and r"\end" not in text:
        if SHALLOW_GROUP.fullmatch(f"{{{text}}}"):
            return None
    opened: list[str] = []
    for found in _STRUCTURE.finditer(text):
        if found[0] == "{" or found[1] == "begin":
            opened.append(rf"\begin{{{found[2]}}}" if found[1] else "{")
            if len(opened) > MAX_NESTING:
                return f"groups are nested deeper than the limit of {MAX_NESTING}"
        elif found[0] == "}" or found[1] == "end":
            partner = rf"\begin{{{found[2]}}}" if found[1] else "{"
            if partner not in opened:
                return f"{found[0]} closes nothing"
            if (last := opened.pop()) != partner:
                return f"{last} is never closed"
    return f"{opened[-1]} is never closed" if opened else None
