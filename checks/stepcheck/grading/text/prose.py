"""Taking the mathematics out of prose: which stretches are steps, and which one is the final answer.

Words are never understood. Where one that would change the answer stands by it, or its sentence does not
plainly assert it, it is left for a person.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from stepcheck.errors import NotationError
from stepcheck.grading.text import english
from stepcheck.grading.text.assertion import is_counted, unasserted
from stepcheck.grading.text.stretches import Piece, Stretch, stretches
from stepcheck.grading.text.wording import Span, Word, inside

_BOXED = re.compile(r"\\(?:boxed|fbox)\s*\{")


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
    wording: tuple[str, ...] = ()
    """The words of the final answer's clause."""
    label: tuple[str, ...] = ()
    """Those of them that follow it."""


def read_prose(text: str, pieces: Sequence[Piece], words: Sequence[Word], units: Sequence[Span]) -> Reading:
    """Raises NotationError where no final answer can be told for certain."""
    every = [each for at, piece in enumerate(pieces) for each in stretches(text, at, piece, words)]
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
    final = _final(text, standing or every, pieces, units)
    if late := next((each for each in withdrawn if each.start() >= final.end), None):
        raise NotationError(f"the answer is taken back by '{late[0]}'", *late.span())
    counted = is_counted(text, final, units)
    _require_plain(final, every, words, text, counted)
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
        None
        if _BOXED.search(text)
        else _doubt(text, final, kept, words, pieces)
        or unasserted(text, final, kept, words, pieces, counted),
        any(each.denied or (each.relates and each.is_condition) for each in kept)
        or any(w.text in english.BRANCHES for w in words)
        or any("case" in piece.lead.lower() for piece in pieces),
        (*final.before, *final.after),
        final.after,
    )


def _is_equation(text: str, stretch: Stretch) -> bool:
    return bool(re.search(r"(?<![<>!])=", text[stretch.start : stretch.end]))


def _final(text: str, every: list[Stretch], pieces: Sequence[Piece], units: Sequence[Span]) -> Stretch:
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
    if last[0].is_an_amount(is_counted(text, last[0], units)):
        return last[0]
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


def _require_plain(
    final: Stretch, every: list[Stretch], words: Sequence[Word], text: str, counted: bool
) -> None:
    """No word may change the final answer, or deny it afterwards."""
    lead = max((at for at, word in enumerate(final.near) if word in english.LEADS), default=-1)
    before = (
        final.near[lead + 1 :][-1:]
        if final.relates or (lead < 0 and len(final.near) > 3)
        else final.near[lead + 1 :]
    )
    before = () if english.ARRIVALS.search(" ".join(final.near)) else before
    following = [word for word in words if word.start >= final.end]
    next_maths = min((each.start for each in every if each.start > final.start), default=len(text))
    beside = [
        each.text
        for each in following[:4]
        if each.start < next_maths and not re.search(r"[.\n]", text[final.end : each.start])
    ]
    for stop in ("is", "are", "because", "since", "as", "which", "when", "if", "for", "where", "using"):
        beside = beside[: beside.index(stop)] if stop in beside else beside
    if final.relates or counted or final.is_an_amount(counted):
        beside = _without_comparison(beside)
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


def _without_comparison(words: list[str]) -> list[str]:
    """In "7 more apples than Tom" and "7 m up the wall", the amount is 7 all the same."""
    at = next((n for n, word in enumerate(words) if word in english.COMPARISONS), None)
    open_ended = at is None or not {"or", "and"}.isdisjoint(words[:at]) or words[at:] == ["up"]
    return words if open_ended else words[:at]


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
    if not (english.CONTRASTS.isdisjoint(following) or excused):
        return "The words after the answer may take it back."
    values = [each for each in own if each.is_offered and each.near and not each.relates]
    if values and not final.relates and final.before[:1] == ("and",):
        return "It gives several results, and it is not clear which is the answer."
    answers = [each for each in others if not each.relates and each.is_offered and "answer" in each.near]
    return (
        "It gives more than one answer." if answers and not final.relates and "answer" in final.near else None
    )
