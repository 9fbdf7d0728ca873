"""Which question of a sheet each row of the key means. What is left over on either side is named."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from stepcheck.errors import InputError
from stepcheck.grading.sheets.columns import compact, plain
from stepcheck.grading.sheets.key import Entry, Key, number_of
from stepcheck.results import Message

_OPENS_WITH_NUMBER = re.compile(r"\s*(?:(?:q|question) ?(\d{1,4})[.:)]?|(\d{1,4})[.)])\s+\S", re.IGNORECASE)
_LISTED = 10


@dataclass(frozen=True)
class Named:
    """A question of a sheet, or one input of a question."""

    names: tuple[str, ...]
    has_answer: bool
    """The sheet says what is right."""
    whole: int | None = None
    """The index of the question that it is an input of. Inputs come after all questions."""
    divided: bool = False


def match(
    key: Key, questions: Sequence[Named], shown: str, *, in_order: bool
) -> tuple[dict[int, Entry], list[Message]]:
    """The entries by the index of their question, and notices. Raises InputError."""
    found = list(_pairs(key, questions, in_order))
    entries = {at: entry for at, entry, _ in found}
    if not entries:
        theirs = listed([f"'{each.names[0][:40]}'" for each in questions])
        raise InputError(key.file, f"none of its questions is in {shown}, which has {theirs}")
    notices = [
        Message(
            key.file, entry.line, f"the question '{entry.name}' is not in {shown}, and counts for nothing"
        )
        for entry in key.entries
        if entry not in entries.values()
    ]
    for at, question in enumerate(questions):
        entry = entries.get(at) or (None if question.whole is None else entries.get(question.whole))
        if question.divided:
            continue
        if entry is None:
            fate = "the sheet's own answer is used" if question.has_answer else "it is left out of the totals"
            notices.append(Message(shown, None, f"the key has no row for '{question.names[0]}'; {fate}"))
        elif entry.scheme.points and not (entry.question.expected or question.has_answer):
            cause = f"{entry.name} has no expected answer; give one, or 0 points to leave it unmarked"
            raise InputError(key.file, cause, entry.line)
    guessed = [f"{entry.name} is '{questions[at].names[0][:40]}'" for at, entry, placed in found if placed]
    if guessed and len(questions) > 1:
        words = f"by their order, {listed(guessed)}; name them in the key by their headings to be sure"
        notices.append(Message(shown, None, words))
    return entries, notices


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_LISTED]) + (f" and {len(names) - _LISTED:,} more" if names[_LISTED:] else "")


def _pairs(key: Key, questions: Sequence[Named], in_order: bool) -> Iterator[tuple[int, Entry, bool]]:
    """The index of a question, its entry, and whether only its position says so."""
    numbers = [_own_number(each.names) for each in questions if each.whole is None]
    taken: dict[int, Entry] = {}
    for entry in key.entries:
        number = number_of(entry.name)
        found = _named(entry.name, [each.names for each in questions])
        found = found or [at for at, own in enumerate(numbers) if number and own == number]
        by_position = not found and in_order and not any(numbers)
        if by_position and number and number <= len(numbers):
            found = [number - 1]
        if len(found) > 1 and in_order:
            cause = f"'{entry.name}' fits {len(found)} questions of the sheet; name each by its number"
            raise InputError(key.file, cause, entry.line)
        for at in found:
            if at in taken:
                cause = f"'{entry.name}' and '{taken[at].name}' both mean '{questions[at].names[0]}'"
                raise InputError(key.file, f"{cause}; give the rows of a question one name", entry.line)
            taken[at] = entry
            yield at, entry, by_position


def _named(name: str, questions: Sequence[Sequence[str]]) -> list[int]:
    signs = re.compile(r"[-+*/^=<>]")
    exact = [at for at, names in enumerate(questions) if compact(name) in map(compact, names)]
    return exact or [
        at
        for at, names in enumerate(questions)
        if any(plain(name) == plain(each) and signs.findall(name) == signs.findall(each) for each in names)
    ]


def _own_number(names: Sequence[str]) -> int | None:
    found = _OPENS_WITH_NUMBER.match(names[0])
    return int(found[1] or found[2]) if found else number_of(names[0])
