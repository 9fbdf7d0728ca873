"""Whether a sentence puts its value forward as the answer.

No list holds every way to deny something. So this asks for signs that the value is asserted, and that nothing
more is said about it, and leaves any other wording to a person.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from stepcheck.grading.text import english
from stepcheck.grading.text.stretches import PAUSE, Piece, Stretch
from stepcheck.grading.text.wording import Span, Word, inside

_SOLVED = re.compile(r"[a-zA-Zθ]\s*=[^=]*")
_COPULAS = ("is", "was", "would", "seems", "looks")
_NEAR = 3
"""How many words after a calculation are about its result, and not about the story."""
_FULL_STOP = re.compile(r"[.!?](?!\d)|\n")


def is_counted(text: str, value: Stretch, units: Sequence[Span]) -> bool:
    """Whether it is an amount of something, as in `7 sweets`, `7 more bags` and `£7`."""
    gaps = (
        text[end : value.start] if end <= value.start else text[value.end : start] for start, end in units
    )
    nouns = value.after[1:2] if value.after[:1] in (("more",), ("fewer",)) else value.after[:1]
    return any(not gap.strip() for gap in gaps) or any(word not in english.NO_NOUNS for word in nouns)


def unasserted(
    text: str,
    final: Stretch,
    every: Sequence[Stretch],
    words: Sequence[Word],
    pieces: Sequence[Piece],
    counted: bool,
) -> str | None:
    """Why the final value may not be meant as the answer."""
    if not _is_put_forward(text, final, every, counted):
        return "Its words do not plainly give this as the answer."
    checks = [(each.start, each.end) for each in pieces if "check" in each.lead.lower()]
    later = [word for word in words if word.start >= final.end][len(final.after) :]
    later = [word for word in later if not inside(word.start, checks)]
    if _is_judged(text, final) or any(_comments(text, final, later, every, counted)):
        return "The words after the answer may take it back."
    return None


def _is_calculation(text: str, value: Stretch) -> bool:
    return value.relates and not _SOLVED.fullmatch(text, value.start, value.end)


def _is_put_forward(text: str, final: Stretch, every: Sequence[Stretch], counted: bool) -> bool:
    opens = not any(each.piece == final.piece and each.start < final.start for each in every)
    after = final.after[:_NEAR] if _is_calculation(text, final) else final.after
    if english.DISTANCING.search(" ".join((*final.before, "#", *after))):
        return False
    if opens and english.TRIALS.intersection(final.before[:1]):
        return False
    if final.relates:
        return True
    if (final.near == ("to",) and not opens) or english.CONTRASTS.intersection(final.near[-1:]):
        return False  # "3 to 4", "anything but 7"
    named = text[: final.start].rstrip().endswith(":") or final.near[-1:] in (("at",), ("and",))
    return named or counted or final.is_offered or final.is_an_amount(counted)


def _is_judged(text: str, final: Stretch) -> bool:
    """Whether its clause goes on to judge it: "7 is a common slip", "x = 7 breaks the rule"."""
    after = final.after
    if english.CLOSINGS.issuperset(after):
        return False
    verbs = (at for at, word in enumerate(after[: 1 if final.before else 2]) if word in _COPULAS)
    if (at := next(verbs, None)) is not None:
        names = {"the", "what", "how", "left", "needed", "required", "enough"}.intersection(
            after[at + 1 : at + 2]
        )
        return not names or not english.REVISIONS.isdisjoint(set(after) - english.CLOSINGS)
    is_subject = not final.before and _SOLVED.fullmatch(text, final.start, final.end)
    return bool(is_subject) and len(after) > 2 and after[0] not in english.PREPOSITIONS


def _comments(
    text: str, final: Stretch, later: Sequence[Word], every: Sequence[Stretch], counted: bool
) -> Iterator[bool]:
    """For each clause after the answer that gives no reason or check, whether it may be about the answer."""
    calculation, explained = _is_calculation(text, final), False
    for clause, new_sentence in _clauses(text, final.end, later):
        said = [word.text for word in clause]
        own = [each for each in every if each.start > final.start and said[0] in (*each.before, *each.after)]
        explains = said[0] in (*english.REASONS, "as") or english.METHODS.intersection(said[:2])
        explains = explains or english.CHECKS.intersection(said)
        explained = bool(explains) or (explained and not new_sentence)
        if explained or english.CLOSINGS.issuperset(said) or any(each.denied for each in own):
            continue
        if said[0] in ("if", "unless", "provided"):
            yield not (counted or calculation or any(each.relates for each in own))
        elif said[0] not in ("when", "where", "while"):
            yield (
                (new_sentence and len(said) == 1)
                or said[0] == "or"
                or not english.REVISIONS.isdisjoint(said)
                or not (calculation or english.PRONOUNS.isdisjoint(said))
            )


def _clauses(text: str, end: int, words: Sequence[Word]) -> list[tuple[list[Word], bool]]:
    """Each with whether it opens a sentence."""
    found: list[tuple[list[Word], bool]] = []
    for word in words:
        new_sentence = bool(_FULL_STOP.search(text, end, word.start))
        if (
            not found
            or new_sentence
            or PAUSE.search(text, end, word.start)
            or word.text in english.CONJUNCTIONS
        ):
            found.append(([], new_sentence))
        found[-1][0].append(word)
        end = word.end
    return found
