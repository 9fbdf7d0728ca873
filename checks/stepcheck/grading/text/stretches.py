"""The stretches of mathematics in a sentence, each with the words of its clause."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from stepcheck.grading.text import english
from stepcheck.grading.text.wording import Span, Word

_RELATION = re.compile(r"[=≈<>≤≥≠∈]|\\(?:[lg]eq?|[lg]t|neq?|approx|in)(?![a-zA-Z])| in ")
_EDGE = re.compile(r"(?:[\s,;:.&?\"“”—–*]|\\[,; ]|\\q?quad\b|(?<=[a-zA-Z])!)*")
PAUSE = re.compile(r"[,;:()—–?.]| - ")
_CUT = re.compile(r"[(\[{]|[)\]}]|,(?=\s)|:(?=\s)|;|\band\b")


@dataclass(frozen=True)
class Piece:
    """A line, a sentence, or what stands between arrows."""

    start: int
    end: int
    new_line: bool
    lead: str = ""
    """The linking words that open it, such as "Answer:"."""


@dataclass(frozen=True)
class Stretch:
    """Mathematics, with the words of its clause."""

    start: int
    end: int
    piece: int
    relates: bool
    before: tuple[str, ...] = ()
    """The words from the start of the clause."""
    near: tuple[str, ...] = ()
    """Those of them that follow any other mathematics."""
    after: tuple[str, ...] = ()
    in_prose: bool = False

    @property
    def denied(self) -> bool:
        return not english.NEGATIONS.isdisjoint((*self.before, *self.after))

    @property
    def is_reason(self) -> bool:
        return not english.REASONS.isdisjoint(self.before) or self.near == ("as",)

    @property
    def is_check(self) -> bool:
        return not english.CHECKS.isdisjoint((*self.before, *self.after))

    @property
    def is_condition(self) -> bool:
        """It is supposed, or says where something holds, and so is not asserted."""
        words = [word for word in self.near if word not in ("in", "that")]
        return not (english.SUPPOSITIONS.isdisjoint(words) and english.CONDITIONS.isdisjoint(words[-1:]))

    @property
    def is_offered(self) -> bool:
        """Whether it is asserted, or put forward as a result."""
        if self.relates:
            return not self.is_condition
        words = [word for word in self.near if word not in english.FILLERS]
        opens = not words and self.before == self.near and "of" not in self.near
        return opens or bool(words and words[-1] in english.LEADS)

    def is_an_amount(self, counted: bool) -> bool:
        """Whether a verb of word problems leads to it: "she pays 7", "they differ by 7"."""
        words = [word for word in self.near if word not in (*english.FILLERS, "him", "her", "them")]
        verb = words[-1] if words else None
        lasts = counted and verb in ("take", "took") and len(words) > 1 and "away" not in self.after
        return lasts or verb in english.AMOUNTS or bool(english.ARRIVALS.search(" ".join(self.near)))


def stretches(text: str, number: int, piece: Piece, words: Sequence[Word]) -> list[Stretch]:
    own = [word for word in words if piece.start <= word.start < piece.end]
    if not own:
        return [Stretch(piece.start, piece.end, number, bool(_RELATION.search(text, piece.start, piece.end)))]
    found: list[Stretch] = []
    clause: list[str] = []
    near: list[str] = []
    open_from = 0

    def pause() -> None:
        nonlocal open_from
        open_from = len(found)
        clause.clear()
        near.clear()

    for gap, word in zip(_gaps(piece, own), (*own, None), strict=True):
        start, end = _trimmed(text, *gap)
        lead_in = text[gap[0] : start] if start < end else text[gap[0] : gap[1]]
        if PAUSE.search(lead_in) and not (
            start < end and (lead_in.strip() in (":", "(") or "," not in lead_in)
        ):
            pause()
        for at, (first, last) in enumerate(_parts(text, start, end, clause) if start < end else ()):
            if at:
                pause()
            relates = bool(_RELATION.search(text, first, last))
            found.append(Stretch(first, last, number, relates, tuple(clause), tuple(near), in_prose=True))
            near.clear()
        if (start < end and PAUSE.search(text, end, gap[1])) or (word and word.text in english.CONJUNCTIONS):
            pause()
        if word is not None:
            if word.text in ("not", "as") and found[open_from:] and not near:
                pause()  # "6 not 5" denies only the 5.
            clause.append(word.text)
            near.append(word.text)
            found[open_from:] = [replace(each, after=(*each.after, word.text)) for each in found[open_from:]]
    return found


def _gaps(piece: Piece, words: list[Word]) -> Iterator[Span]:
    return zip((piece.start, *(w.end for w in words)), (*(w.start for w in words), piece.end), strict=True)


def _trimmed(text: str, start: int, end: int) -> Span:
    """Without the punctuation of the sentence, and brackets that hold words too."""
    while True:
        before = start, end
        edge = _EDGE.match(text, start, end)
        start = edge.end() if edge else start
        start -= start > before[0] and text[start - 1] == "." and text[start : start + 1].isdigit()
        while end > start and (text[end - 1].isspace() or text[end - 1] in ',;:.&?"“”—–'):
            end -= 1 + (text[end - 2 : end] in ("\\,", "\\;", "\\ "))
        tail = re.search(r"(?:\\q?quad| -)$", text[start:end])
        end -= len(tail[0]) if tail else 0
        if (
            text.startswith("- ", start)
            and text[start - 1 : start] == " "
            and text[: start - 1][-1:].isalpha()
        ):
            start += text[start + 2 : start + 3] != " "
        stretch = text[start:end]
        depth = sum(map(stretch.count, "([")) - sum(map(stretch.count, ")]"))
        if depth:
            start += stretch[:1] == ")" or (depth > 0 and stretch[:1] == "(" and stretch[-1] != "(")
            end -= stretch[-1:] == "(" or (depth < 0 and stretch[-1:] == ")" and stretch[0] != ")")
        if (start, end) == before or start >= end:
            return (start, end) if re.search(r"[\w∞∅]", text[start:end]) else (end, end)


def _parts(text: str, start: int, end: int, clause: list[str]) -> list[Span]:
    """`divide by 3: x = 4` and `since x > 0, x = 2` each hold two things."""
    depth, cuts = 0, []
    for cut in _CUT.finditer(text, start, end):
        depth += (cut[0] in "([{") - (cut[0] in ")]}")
        cuts += [cut] if depth == 0 and cut[0] not in ")]}" else []
    opening = not (english.REASONS | english.CONDITIONS).isdisjoint(clause) and english.LEADS.isdisjoint(
        clause[-1:]
    )
    for cut in cuts if clause else ():
        first, second = (
            bool(_RELATION.search(text, *span)) for span in ((start, cut.start()), (cut.end(), end))
        )
        if (second and not first) or (first and opening and cut[0] != "and") or cut[0] == ":":
            return [_trimmed(text, start, cut.start()), _trimmed(text, cut.end(), end)]
    return [(start, end)]
