"""Taking the mathematics out of prose: which stretches are steps, and which one is the final answer.

Words are never understood, only watched for those that would change the answer or take it back. Where one
of them stands by the answer, it is left for a person.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from stepcheck.errors import NotationError
from stepcheck.grading.text import english
from stepcheck.grading.text.wording import Span, Word, inside

_RELATION = re.compile(r"[=≈<>≤≥≠∈]|\\(?:[lg]eq?|[lg]t|neq?|approx|in)(?![a-zA-Z])| in ")
_EDGE = re.compile(r"(?:[\s,;:.&?\"“”—–*]|\\[,; ]|\\q?quad\b|(?<=[a-zA-Z])!)*")
_PAUSE = re.compile(r"[,;:()—–?.]| - ")
_CUT = re.compile(r"[(\[{]|[)\]}]|,(?=\s)|:(?=\s)|;|\band\b")
_BOXED = re.compile(r"\\(?:boxed|fbox)\s*\{")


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


@dataclass
class Reading:
    steps: list[Stretch] = field(default_factory=list)
    """They end with the final answer, or with the sums that test it."""
    denied: list[Stretch] = field(default_factory=list)
    """What is denied after the final answer."""
    rivals: list[Stretch] = field(default_factory=list)
    """Other results, one of which may be the answer meant."""
    places: list[tuple[Stretch, Stretch]] = field(default_factory=list)
    """A condition and the step that it governs, as in "when x = 3, y = 7"."""
    doubt: str | None = None
    branches: bool = False
    """It supposes or denies something, so that a step need not follow from the one before."""


def read_prose(text: str, pieces: Sequence[Piece], words: Sequence[Word]) -> Reading:
    """Raises NotationError where no final answer can be told for certain."""
    every = [each for at, piece in enumerate(pieces) for each in _stretches(text, at, piece, words)]
    if not words:
        return Reading(every)
    if not every:
        raise NotationError("there is no mathematics in it", 0, len(text))
    withdrawn = [
        each
        for each in english.WITHDRAWAL.finditer(text)
        if inside(each.start(), [(w.start, w.end) for w in words])
    ]
    standing = [each for each in every if not withdrawn or each.start > withdrawn[-1].start()]
    final = _final(text, standing or every, pieces)
    if late := next((each for each in withdrawn if each.start() >= final.end), None):
        raise NotationError(f"the answer is taken back by '{late[0]}'", *late.span())
    _require_plain(final, every, words, text)
    kept = standing or every
    earlier = [each for each in kept if each.start < final.start and not (each.denied or each.is_check)]
    later = [each for each in kept if each.start > final.start]
    reasons = [each for each in later if each.is_reason and not each.denied and _is_equation(text, each)]
    steps = [
        each
        for each in earlier
        if not each.in_prose
        or (each.relates and each.is_offered and (_is_equation(text, each) or not each.is_reason))
    ]
    sure = _BOXED.search(text) or "answer" in f"{pieces[final.piece].lead} {final.before}".lower()
    results = [
        each
        for each in (*earlier, *later)
        if each.in_prose and not each.denied and (each.is_offered or each.relates)
    ]
    return Reading(
        [*steps, *reasons, final],
        [each for each in later if each.denied and not each.is_reason],
        [] if sure else [each for each in results if not each.relates or each.piece == final.piece],
        [
            (a, b)
            for a, b in pairwise(kept)
            if a.piece == b.piece and a.relates and a.is_condition and not a.denied
        ],
        None if _BOXED.search(text) else _doubt(text, final, kept, words, pieces),
        any(each.denied or (each.relates and each.is_condition) for each in kept)
        or any(w.text in english.BRANCHES for w in words)
        or any("case" in piece.lead.lower() for piece in pieces),
    )


def _is_equation(text: str, stretch: Stretch) -> bool:
    return bool(re.search(r"(?<![<>!])=", text[stretch.start : stretch.end]))


def _final(text: str, every: list[Stretch], pieces: Sequence[Piece]) -> Stretch:
    usable = [each for each in every if not each.denied]
    if not usable:
        raise NotationError("it says only what the answer is not", every[-1].start, every[-1].end)
    if boxed := [each for each in usable if _BOXED.search(text, each.start, each.end)]:
        if len({"".join(text[each.start : each.end].partition("boxed")[2].split()) for each in boxed}) > 1:
            if not all(each.relates for each in boxed):
                raise NotationError("more than one answer is boxed", boxed[-1].start, boxed[-1].end)
        return boxed[-1]
    checking = {
        each.piece for each in every if each.is_check and not english.CHECKS.isdisjoint(each.before[:3])
    }
    checking |= {at for at, piece in enumerate(pieces) if "check" in piece.lead.lower()}
    usable = [
        each for each in usable if not (each.is_reason or each.is_check or each.piece in checking)
    ] or usable
    last = [each for each in usable if each.piece == usable[-1].piece]
    chosen = [each for each in last if each.is_offered] or [each for each in last if each.relates]
    # In "5 boxes hold 20 eggs", the number that opens the sentence is no more the answer than the other.
    if chosen and (chosen[-1].relates or chosen[-1].near or len(last) == 1 or "answer" in chosen[-1].after):
        return chosen[-1]
    if len(last) > 1:
        raise NotationError("it is not clear which of these is the answer", last[0].start, last[-1].end)
    if operation := next((word for word in last[0].near if word in english.OPERATIONS), None):
        raise NotationError(f"it ends with something still to do ('{operation}')", last[0].start, last[0].end)
    if (
        english.KNOWN.isdisjoint(last[0].near)
        and len(last[0].near) < 2
        and not text[: last[0].start].rstrip().endswith(":")
    ):
        raise NotationError(
            f"the word '{last[0].near[-1][:40]}' is not understood", last[0].start, last[0].end
        )
    return last[0]


def _require_plain(final: Stretch, every: list[Stretch], words: Sequence[Word], text: str) -> None:
    """No word may change the final answer, or deny it afterwards."""
    lead = max((at for at, word in enumerate(final.near) if word in english.LEADS), default=-1)
    before = (
        final.near[lead + 1 :][-1:]
        if final.relates or (lead < 0 and len(final.near) > 3)
        else final.near[lead + 1 :]
    )
    following = [word for word in words if word.start >= final.end]
    next_maths = min((each.start for each in every if each.start > final.start), default=len(text))
    beside = [
        each.text
        for each in following[:4]
        if each.start < next_maths and not re.search(r"[.\n]", text[final.end : each.start])
    ]
    for stop in ("is", "are", "because", "since", "as", "which", "when", "if", "for", "where"):
        beside = beside[: beside.index(stop)] if stop in beside else beside
    if word := next((each for each in (*before, *beside) if each in english.MODIFIERS), None):
        if not ((final.relates and word in ("point", "root", "tangent", "square")) or "units" in beside):
            raise NotationError(f"the word '{word}' may change what the answer means", final.start, final.end)
    explained = False
    for previous, each in zip((None, *following), following, strict=False):
        new_sentence = previous is not None and re.search(r"[.!?\n]|\bbut\b", text[previous.end : each.end])
        explained = (explained and not new_sentence) or each.text in english.REASONS or each.text == "as"
        denies = any(s.denied and s.start > final.start and each.text in (*s.before, *s.after) for s in every)
        if each.text in english.NEGATIONS and not (explained or denies):
            raise NotationError(f"the word '{each.text}' may take the answer back", each.start, each.end)
    if (
        not final.relates
        and final.after[:1] in (("to",), ("of",), ("by",), ("in",))
        and next_maths < len(text)
    ):
        if len(text[final.end : next_maths].split()) == 1:
            raise NotationError("it is not clear how these two numbers go together", final.start, next_maths)


def _doubt(
    text: str, final: Stretch, every: list[Stretch], words: Sequence[Word], pieces: Sequence[Piece]
) -> str | None:
    piece = pieces[final.piece]
    others = [each for each in every if each is not final and not (each.denied or each.is_reason)]
    own = [each for each in others if each.piece == final.piece]
    hedges = [word for word in words if word.text in english.HEDGES and word.start >= piece.start]
    if (hedges and own) or (others and any(w.start < final.start or w.text == "or" for w in hedges[:1])):
        return "It offers more than one answer."
    if others and text.count("?") > 1:
        return "It offers more than one answer."
    following = [word.text for word in words if word.start >= final.end]
    excused = any(each.denied and each.start > final.start for each in every)
    verdict = final.after[:1] in (("is",), ("was",)) and english.APPROVALS.isdisjoint(final.after[1:2])
    if verdict or not (english.CONTRASTS.isdisjoint(following) or excused):
        return "The words after the answer may take it back."
    values = [each for each in own if each.is_offered and each.near and not each.relates]
    if values and not final.relates and final.before[:1] == ("and",):
        return "It gives several results, and it is not clear which is the answer."
    answers = [each for each in others if not each.relates and each.is_offered and "answer" in each.near]
    return (
        "It gives more than one answer." if answers and not final.relates and "answer" in final.near else None
    )


def _stretches(text: str, number: int, piece: Piece, words: Sequence[Word]) -> list[Stretch]:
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
        if _PAUSE.search(lead_in) and not (
            start < end and (lead_in.strip() in (":", "(") or "," not in lead_in)
        ):
            pause()
        for at, (first, last) in enumerate(_parts(text, start, end, clause) if start < end else ()):
            if at:
                pause()
            relates = bool(_RELATION.search(text, first, last))
            found.append(Stretch(first, last, number, relates, tuple(clause), tuple(near), in_prose=True))
            near.clear()
        if (start < end and _PAUSE.search(text, end, gap[1])) or (word and word.text in english.CONJUNCTIONS):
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
