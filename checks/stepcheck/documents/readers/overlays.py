"""Beamer's overlays: the formulas that one piece of LaTeX shows on the slides of a frame.

Each slide shows a formula of its own. One that is still being built up is no claim.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from itertools import groupby

from stepcheck.documents.readers.slides import LAST, Slides, slides_of
from stepcheck.documents.readers.splicing import Parts, rewritten, unknown
from stepcheck.documents.readers.tex import OVERLAY, Cursor, Span
from stepcheck.documents.source import Excerpt

_COMMAND = re.compile(
    r"\\(?:(?P<name>only|onslide[*+]?|alt|temporal|uncover|visible|invisible|action|structure|pause"
    r"|begin\{(?:only|uncover|visible|invisible|alert|action)env\})(?![A-Za-z])"
    r"|(?P<styled>alert|(?:text)?color|text(?:bf|it|sl|rm|sf)|emph|label|[bx]?cancel|boxed)(?=\s*<)|\\)"
)
_CHOICES = {"alt": 2, "temporal": 3}
_STYLE = re.compile(
    rf"\\(?:text)?color\s*(?:{OVERLAY.pattern})?\{{[^{{}}]*\}}|\\alert\s*(?:{OVERLAY.pattern})?"
    r"|\\(?:displaystyle|boldmath|[bx]?cancel|q?quad|[,;:! ])|[{}\s~\ue000-\uefff]"
)
_BLANK = re.compile(
    r"\\(?:[hv]?phantom|hspace\*?|rule)(?:\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})+"
    r"|\\(?:text(?!color)[a-z]*|math(?:bf|rm)|mbox|underline|boxed|fbox|(?:math)?[lr]lap|square|Box|_)|\?"
)
_DOTS = re.compile(r"\\[lc]?dots|\.\.\.")
_ROW = re.compile(r"\\(?:begin|end)\b|\\\\|\\.|[{}]")
_CONTINUES = re.compile(
    r"(?:[\s&]|\[[^]]*\]|\\q?quad)*(?:[-+=<>]|\\(?:[lg]eq?|approx|equiv|times|cdot)(?![a-z]))"
)
_GRID = re.compile(
    r"\s*\\begin\{(aligned|split|gathered|array)\}(?:(?<=y\})\{(?:[^{}]|\{[^{}]*\})*\})?(.*)\\end\{\1\}\s*",
    re.S,
)
# Each place of change leaves a mark of its own, from Unicode's private area, while the slides are compared.
_FIRST_MARK, _MARKS = 0xE000, 0x1000
_MARK = re.compile("[\ue000-\uefff]")
_MAX_COMMANDS = 400
_MAX_WORK = 150_000

_Place = tuple[str, int]
"""Where a command stands: the text that holds it, and its offset there."""


@dataclass
class _Slide:
    """Rewrites a formula as one slide shows it."""

    number: int
    pauses: int = 1
    changes: set[int] = field(default_factory=set)
    """The slides on which something changes."""
    places: dict[_Place, list[str]] = field(default_factory=dict)
    """What is shown in each place of change, without its styling. Neighbours are one place."""
    offered: set[str] = field(default_factory=set)
    """What any slide shows there."""
    _last: tuple[_Place, int] = ("", 0), 0

    @property
    def shown(self) -> set[str]:
        return {text for texts in self.places.values() for text in texts}

    def rule(self, found: re.Match[str], cursor: Cursor) -> Parts | None:
        name = found["name"]
        if found["styled"]:
            return [found[0]] if self._slides(cursor) else None
        if name is None:
            return None
        if name == "pause":
            cursor.option()
            self.pauses += 1
            return self._switch(found, Slides(((self.pauses, LAST),)))
        slides = self._slides(cursor)
        if "{" in name:
            spans = [cursor.until(found[0].replace("begin", "end"))]
        elif not name.startswith("onslide") or cursor.text.startswith("{", cursor.ahead()):
            spans = [cursor.argument() for _ in range(_CHOICES.get(name, 1))]
        elif slides is None or LAST in slides:
            return self._switch(found, slides or Slides(((1, LAST),)))
        else:
            following = cursor.text.find(r"\onslide", cursor.position)
            spans = [(cursor.position, len(cursor.text) if following < 0 else following)]
            cursor.position = len(cursor.text) if following < 0 else following
        choices = [span for span in spans if span]
        if len(choices) < len(spans):
            return None
        if name in ("only", "alt"):
            slides = slides or self._slides(cursor)
        if slides is None or "alert" in name or name == "structure":
            return _in_place(found, choices[len(choices) // 3])
        return self._choose(found, cursor, slides, choices)

    def _slides(self, cursor: Cursor) -> Slides | None:
        if not (found := cursor.match(OVERLAY)):
            return None
        slides = slides_of(found[0], self.pauses)
        self.pauses += "+" in found[0] and "\\" not in found[0]
        return slides

    def _mark(self, place: _Place, slides: Slides) -> str:
        self.changes.update(edge for low, high in slides.ranges for edge in (low, high + 1))
        self.places.setdefault(place, [])
        return self.mark_of(place)

    def mark_of(self, place: _Place) -> str:
        return chr(_FIRST_MARK + list(self.places).index(place) % _MARKS)

    def _switch(self, found: re.Match[str], slides: Slides) -> Parts:
        """All that follows is still to come on the slides before these."""
        mark = self._mark(place := (found.string, found.start()), slides)
        self.places[place] += [""] * (self.number in slides)
        return [mark]

    def _choose(self, found: re.Match[str], cursor: Cursor, slides: Slides, choices: list[Span]) -> Parts:
        texts = [_content(cursor.text[slice(*span)]) for span in choices]
        if not any(texts):
            return _in_place(found, choices[0]) if LAST in slides and len(choices) == 1 else ()
        place, end = self._last
        if place[0] is not cursor.text or cursor.text[end : found.start()].strip() or end > found.start():
            place = cursor.text, found.start()
        self._last = place, cursor.position
        mark = self._mark(place, slides)
        self.offered.update(texts)
        index = int((self.number in slides) == ("invisible" in found["name"]))
        if len(choices) == 3:
            index = 1 if self.number in slides else 2 * any(low <= self.number for low, _ in slides.ranges)
        if index >= len(choices) or not texts[index]:
            return [mark]
        self.places[place].append(texts[index])
        if not slides.known and self.number in slides and (len(choices) == 1 or len(set(texts)) > 1):
            return [unknown("overlay"), mark]
        return [*_in_place(found, choices[index]), mark]


def _content(text: str) -> str:
    """Nothing for a question mark or a blank, which stands where the answer will."""
    return _STYLE.sub("", text) if _STYLE.sub("", _BLANK.sub("", text)) else ""


def _in_place(found: re.Match[str], body: Span) -> Parts:
    is_script = found.string[max(found.start() - 20, 0) : found.start()].rstrip().endswith(("^", "_"))
    return ("{", body, "}") if is_script else (body,)


def versions_of(latex: Excerpt) -> tuple[list[Excerpt], bool]:
    """The finished formula, then the rows that earlier slides show otherwise; and whether any is lost."""
    count = sum(bool(found["name"] or found["styled"]) for found in _COMMAND.finditer(latex.text))
    if not 0 < count <= _MAX_COMMANDS:  # With too many it stays as it is, and is unread.
        return [latex], False
    slides = _all_slides(latex)
    full = [each for each in slides if not any(_is_less(each[1], other) for _, other in slides)] or slides[:1]
    final, last = full[0]
    versions, seen = [_unmarked(final)], {_STYLE.sub("", final.text)}
    lost = {text for _, slide in slides for text in slide.offered if text} - last.shown
    for version, slide in full[1:]:
        missing = [
            slide.mark_of(place)
            for place, texts in slide.places.items()
            if last.places.get(place) and not texts
        ]
        rows = _changed_rows(version, final.text, missing)
        if rows and not _DOTS.fullmatch("".join(slide.shown - last.shown)):
            if (key := _STYLE.sub("", rows.text)) not in seen:
                versions.append(_unmarked(rows))
            seen.add(key)
            lost -= slide.shown
    return versions, any(not _DOTS.fullmatch(text) for text in lost)


def _all_slides(latex: Excerpt) -> list[tuple[Excerpt, _Slide]]:
    """One for each state of the formula, the last first."""
    shown: dict[int, tuple[Excerpt, _Slide]] = {}
    due = {1, LAST}
    while due and (len(shown) < 2 or len(shown) * len(latex.text) < _MAX_WORK):
        slide = _Slide(max(due))
        shown[slide.number] = rewritten(latex, _COMMAND, slide.rule), slide
        due = {number for number in due | slide.changes if 0 < number < LAST} - shown.keys()
    return [shown[number] for number in sorted(shown, reverse=True)]


def _unmarked(version: Excerpt) -> Excerpt:
    return replace(version, text=_MARK.sub(" ", version.text))


def _is_less(slide: _Slide, other: _Slide) -> bool:
    """Whether a slide shows only a part of what another does."""
    return slide.places != other.places and all(
        set(texts) <= set(more := other.places.get(place, [])) or _goes_on("".join(texts), "".join(more))
        for place, texts in slide.places.items()
    )


def _goes_on(text: str, longer: str) -> bool:
    return len(longer) > len(text) > 0 and longer.startswith(text)


def _rows(text: str) -> list[Span]:
    grid = _GRID.fullmatch(text)
    start, end = grid.span(2) if grid and grid[1] not in grid[2] else (0, len(text))
    edges, depth = [start], 0
    for found in _ROW.finditer(text, start, end):
        depth += (found[0] in ("{", r"\begin")) - (found[0] in ("}", r"\end"))
        if found[0] == r"\\" and not depth:
            edges += found.span()
    return list(zip(edges[::2], [*edges[1::2], end], strict=True))


def _changed_rows(version: Excerpt, final: str, missing: list[str]) -> Excerpt | None:
    """From the statement with the first row that the finished formula lacks, to that with the last.

    A row that is still to be filled in ends its statement before the relation that it belongs to.
    """
    text, count = _unmarked(version).text, 0
    old = {_STYLE.sub("", final[slice(*row)]) for row in _rows(final)} | {""}
    gap = min((at for mark in missing if (at := version.text.find(mark)) >= 0), default=len(text) + 1)
    rows = [row for row in _rows(text) if row[1] < gap]
    unfinished = _rows(final)[len(rows) : len(rows) + 1] if gap <= len(text) else []
    if any(re.match(r"[\s&]*(?:\\q?quad\s*)*[-+]", _MARK.sub("", final[slice(*row)])) for row in unfinished):
        rows = rows[:-1]
    numbered = [(count := count + (not _CONTINUES.match(text, *row)), row) for row in rows]
    statements = [[row for _, row in group] for _, group in groupby(numbered, key=lambda each: each[0])]
    new = [each for each in statements if any(_STYLE.sub("", text[slice(*row)]) not in old for row in each)]
    return version.cut(new[0][0][0], new[-1][-1][1]) if new else None
