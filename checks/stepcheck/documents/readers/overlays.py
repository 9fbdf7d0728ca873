"""Beamer's overlays: the formulas that one piece of LaTeX shows on the slides of a frame.

What is merely covered keeps its place in the formula, and so is always part of it. What `\\only` and
`\\alt` exchange makes a formula for each slide. One that is still being built up is no claim.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import groupby

from stepcheck.documents.readers.splicing import Parts, rewritten, unknown
from stepcheck.documents.readers.tex import OVERLAY, Cursor, Span
from stepcheck.documents.source import Excerpt

_EXCHANGES = {"only": 1, "onslide*": 1, "alt": 2, "temporal": 3, "begin{onlyenv}": 1}
_COMMAND = re.compile(
    r"\\(?:(?P<name>only|onslide[*+]?|alt|temporal|uncover|visible|invisible|action|structure|pause"
    r"|(?:begin|end)\{(?:only|uncover|visible|invisible|alert|action)env\})(?![A-Za-z])"
    r"|(?P<styled>alert|(?:text)?color|text(?:bf|it|sl|rm|sf)|emph|label|[bx]?cancel|boxed)(?=\s*<)|\\)"
)
_RANGE = re.compile(r"(\d*)(-?)(\d*)")
_RELATIVE = re.compile(r"([+.])(?:\((-?\d{1,3})\))?")
_STYLE = re.compile(
    rf"\\(?:text)?color\s*(?:{OVERLAY.pattern})?\{{[^{{}}]*\}}|\\(?:alert|uncover)\s*(?:{OVERLAY.pattern})?"
    r"|\\(?:displaystyle|boldmath|q?quad|[,;:! ])|[{}\s~]"
)
_BLANK = re.compile(
    r"\\(?:[hv]?phantom|hspace\*?|rule)(?:\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})+"
    r"|\\(?:text\w*|math(?:bf|rm)|mbox|underline|boxed|fbox|[lr]lap|[lc]?dots|square|Box|_)|\?|\.\.\."
)
_ROW = re.compile(r"\\(?:begin|end)\b|\\\\|\\.|[{}]")
_CONTINUES = re.compile(
    r"(?:[\s&]|\[[^]]*\]|\\q?quad)*(?:[-+=<>]|\\(?:[lg]eq?|approx|equiv|times|cdot)(?![a-z]))"
)
_MAX_SLIDES = 200


@dataclass(frozen=True)
class Slides:
    ranges: tuple[tuple[int, int], ...]

    def __contains__(self, slide: int) -> bool:
        return any(low <= slide <= high for low, high in self.ranges)

    @property
    def lasting(self) -> bool:
        """What they show stays to the end of the frame."""
        return _MAX_SLIDES in self


def slides_of(overlay: str, pauses: int = 1) -> Slides | None:
    """Read such as `<2-4,6->`. None if it takes TeX to count them."""
    ranges, given = [], False
    for part in "".join(overlay.strip("<>").split()).split("|"):
        mode, _, numbers = part.rpartition(":")
        if "@" in part or mode not in ("", "beamer", "presentation", "all"):
            continue
        given = True
        if numbers.isalpha():
            ranges += [(1, _MAX_SLIDES)] * (numbers in ("beamer", "presentation", "all"))
            continue
        numbers = _RELATIVE.sub(lambda m: str(max(pauses - (m[1] == ".") + int(m[2] or 0), 1)), numbers)
        for each in numbers.split(","):
            if not (found := _RANGE.fullmatch(each)) or len(each) > 9:
                return None
            ranges.append((int(found[1] or 1), int(found[3] or (_MAX_SLIDES if found[2] else found[1] or 0))))
    return Slides(tuple(ranges) if given else ((1, _MAX_SLIDES),))


@dataclass
class _Slide:
    """Rewrites a formula as one slide shows it."""

    number: int
    pauses: int = 1
    changes: set[int] = field(default_factory=set)
    """The slides on which something is exchanged."""
    places: list[str] = field(default_factory=list)
    """What is shown in each place of exchange, without its styling. Neighbours are one place."""
    offered: set[str] = field(default_factory=set)
    _last: tuple[Cursor, int] | None = None

    def rule(self, found: re.Match[str], cursor: Cursor) -> Parts | None:
        name = found["name"]
        if found["styled"]:
            return [found[0]] if self._slides(cursor) else None
        if name is None:
            return None
        if name == "pause":
            cursor.option()
            self.pauses += 1
            return ()
        given = self._slides(cursor)
        if name in _EXCHANGES:
            return self._exchange(found, cursor, given)
        body = None if "{" in name else cursor.group()
        fleeting = name == "invisible" or (given and given[0] and not given[0].lasting)
        if body is None or (fleeting and _is_placeholder(cursor.text[slice(*body)])):
            return ()
        return _in_place(found, body)

    def _slides(self, cursor: Cursor) -> list[Slides | None]:
        """Those that are given here, if any."""
        if not (found := cursor.match(OVERLAY)):
            return []
        slides = slides_of(found[0], self.pauses)
        self.pauses += "+" in found[0]
        return [slides]

    def _exchange(self, found: re.Match[str], cursor: Cursor, given: list[Slides | None]) -> Parts | None:
        name = found["name"]
        if "{" in name:
            spans = [cursor.until(r"\end{onlyenv}")]
        else:
            spans = [cursor.argument() for _ in range(_EXCHANGES[name])]
        choices = [span for span in spans if span]
        if len(choices) < len(spans):
            return None
        given = given or self._slides(cursor)
        if not given:
            return _in_place(found, choices[len(choices) // 3])
        texts = [_content(cursor.text[slice(*span)]) for span in choices]
        if not any(_STYLE.sub("", cursor.text[slice(*span)]) for span in choices):
            return ()
        if (slides := given[0]) is None:
            return _in_place(found, choices[0]) if len(set(texts)) == 1 < len(texts) else [unknown("overlay")]
        self.changes.update(edge for low, high in slides.ranges for edge in (low, high + 1))
        self.offered.update(texts)
        index = 0 if self.number in slides else 1
        if len(choices) == 3:
            index = 1 if index == 0 else 2 * any(low <= self.number for low, _ in slides.ranges)
        last = self._last
        if not (last and last[0] is cursor and not cursor.text[last[1] : found.start()].strip()):
            self.places.append("")
        self._last = cursor, cursor.position
        if index >= len(choices) or not texts[index]:
            return ()
        self.places[-1] += texts[index] + "\0"
        return _in_place(found, choices[index])


def _content(text: str) -> str:
    return "" if _is_placeholder(text) else _STYLE.sub("", text)


def _is_placeholder(text: str) -> bool:
    """Such as a question mark or a blank, which stands where the answer will."""
    return not _STYLE.sub("", _BLANK.sub("", text))


def _in_place(found: re.Match[str], body: Span) -> Parts:
    is_script = found.string[max(found.start() - 20, 0) : found.start()].rstrip().endswith(("^", "_"))
    return ("{", body, "}") if is_script else (body,)


def versions_of(latex: Excerpt) -> tuple[list[Excerpt], bool]:
    """The finished formula, then the rows that earlier slides show otherwise; and whether any is lost."""
    if not any(found["name"] or found["styled"] for found in _COMMAND.finditer(latex.text)):
        return [latex], False
    shown: dict[int, tuple[Excerpt, _Slide]] = {}
    due = {1}
    while due:
        slide = _Slide(min(due))
        shown[slide.number] = rewritten(latex, _COMMAND, slide.rule), slide
        due = {n for n in due | slide.changes if 0 < n <= _MAX_SLIDES} - shown.keys()
    slides = [shown[number] for number in sorted(shown, reverse=True)]
    final, last = next(each for each in slides if not any(_is_less(each[1], other) for _, other in slides))
    versions, seen = [final], {_STYLE.sub("", final.text)}
    lost = {text for _, slide in slides for text in slide.offered if text} - _parts(last)
    for version, slide in slides:
        unfinished = any(new and not old for old, new in zip(slide.places, last.places, strict=False))
        if not unfinished and not any(_is_less(slide, other) for _, other in slides):
            lost -= _parts(slide)
            if (key := _STYLE.sub("", version.text)) not in seen:
                seen.add(key)
                versions.append(_changed_rows(version, final.text))
    return versions, bool(lost)


def _parts(slide: _Slide) -> set[str]:
    return {part for place in slide.places for part in place.split("\0")}


def _is_less(slide: _Slide, other: _Slide) -> bool:
    """Whether a slide shows only a part of what another does."""
    if len(slide.places) != len(other.places):  # One of them opens a place within a place.
        return _parts(slide) < _parts(other) or (
            _parts(slide) <= _parts(other) and len(slide.places) < len(other.places)
        )
    pairs = list(zip(slide.places, other.places, strict=True))
    within = all(
        set(own.split("\0")) <= set(more.split("\0")) or more.startswith(own[:-1]) for own, more in pairs
    )
    return within and slide.places != other.places


def _rows(text: str) -> list[Span]:
    edges, depth = [0], 0
    for found in _ROW.finditer(text):
        depth += (found[0] in ("{", r"\begin")) - (found[0] in ("}", r"\end"))
        if found[0] == r"\\" and not depth:
            edges += found.span()
    return list(zip(edges[::2], [*edges[1::2], len(text)], strict=True))


def _changed_rows(version: Excerpt, final: str) -> Excerpt:
    """Leave out the statements at either end that the finished formula has too."""
    rows, count = _rows(version.text), 0
    numbered = [(count := count + (not _CONTINUES.match(version.text, *row)), row) for row in rows]
    old = {_STYLE.sub("", final[slice(*row)]) for row in _rows(final)}
    statements = [[row for _, row in group] for _, group in groupby(numbered, key=lambda each: each[0])]
    new = [
        each
        for each in statements
        if any(_STYLE.sub("", version.text[slice(*row)]) not in old for row in each)
    ]
    return version.cut(new[0][0][0], new[-1][-1][1]) if new else version
