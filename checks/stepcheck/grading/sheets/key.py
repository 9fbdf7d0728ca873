"""The key: what each question expects and is worth."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from stepcheck.errors import InputError, UsageError
from stepcheck.grading.marks import OtherAnswer, Question, Scheme
from stepcheck.grading.options import BLANKS, read_forms, read_tolerance
from stepcheck.grading.points import points_text, spelling
from stepcheck.grading.sheets.columns import NAMES, Layout, compact, plain
from stepcheck.grading.sheets.files import converted, headed_tables, typed
from stepcheck.results import Message

_NAMES = {
    "question": (*NAMES["question"], "q", "number", "no", "id"),
    "expected": (*NAMES["expected"], "answer", "key"),
    **{role: NAMES[role] for role in ("assume", "tolerance", "form", "points")},
    "form points": ("form points", "wrong form points", "points for wrong form", "wrong form"),
    "slip points": ("slip points", "follow through points", "follow through", "one slip", "method points"),
    "feedback": ("feedback", "comment"),
}
_FOR_PEOPLE = ("students", "why", "notes", "note", "text", "question text")
_POINTS = re.compile(r"(\d{1,6}(?:[.,]\d{0,20})?(?:[eE][-+]?0?\d)?|[.,]\d{1,20}|\d{1,3}/[1-9]\d{0,2})\s*(%)?")
_NUMBERED = re.compile(r"(?:q|question|problem|exercise|response|answer|no)? ?0*(\d{1,9})(?: 0+)?")


@dataclass(frozen=True)
class Entry:
    """A question's first row, with the other answers of its further rows."""

    name: str
    line: int
    question: Question
    """A blank field is left to the sheet."""
    scheme: Scheme
    has_points: bool = True


@dataclass(frozen=True)
class Key:
    file: str
    entries: tuple[Entry, ...]
    faults: tuple[Message, ...] = ()
    """What must be mended before anything is marked."""
    notices: tuple[Message, ...] = ()


def read_key(path: Path, shown: str) -> Key:
    """Raises InputError if the file is no key at all."""

    def rate(cells: Sequence[str]) -> tuple[bool, int]:
        found = Layout().find(cells, _NAMES)
        return "question" in found and len(found) > 1, len(found)

    table = headed_tables(path, shown, None, rate)[0]
    header, found = table.header, Layout().find(table.header.cells, _NAMES)
    if not table.usable:
        cause = f"a key needs the columns 'question' and 'expected' (found {table.headings})"
        raise InputError(shown, cause, header.line)
    for places in found.values():
        if len(places) > 1:
            raise InputError(
                shown, f"two columns are headed '{header.cells[places[0]].strip()}'", header.line
            )
    used = {places[0] for places in found.values()}
    notices = [
        Message(
            shown, header.line, f"the column '{heading.strip()}' is not used; a key has {', '.join(_NAMES)}"
        )
        for at, heading in enumerate(header.cells)
        if at not in used and heading.strip() and plain(heading) not in _FOR_PEOPLE
    ]
    entries: dict[object, Entry] = {}
    faults = []
    last: object = None
    for record in table.records():
        cells = {role: typed(record.cells[found[role][0]]) if role in found else "" for role in _NAMES}
        if record.cells == header.cells:
            continue
        if cells["question"]:
            last = number_of(cells["question"]) or compact(cells["question"])
        try:
            if record.damage or last is None:
                raise UsageError(record.damage or "this row names no question")
            if last not in entries:
                entries[last] = Entry(cells["question"], record.line, Question(""), Scheme(Fraction(10**6)))
                entries[last] = _first(cells, record.line)
            elif cells["points"] in BLANKS:
                words = f"this further answer to {entries[last].name} has no points yet, and is not used"
                notices.append(Message(shown, record.line, words))
            else:
                entries[last] = _with_other(entries[last], cells)
        except UsageError as error:
            faults.append(Message(shown, record.line, str(error)))
    if not (entries or faults):
        raise InputError(shown, "there are no rows below the header", header.line)
    return Key(shown, tuple(entries.values()), tuple(faults), tuple(notices))


def _first(cells: dict[str, str], line: int) -> Entry:
    if damage := converted(cells["expected"], "the expected answer"):
        raise UsageError(damage)
    points = read_points(cells["points"], "points")
    whole = Fraction(1) if points is None else points
    form, slip = (
        read_points(cells[role], role, whole) or Fraction(0) for role in ("form points", "slip points")
    )
    scheme = Scheme(whole, form, slip, cells["feedback"], name=cells["question"])
    return Entry(cells["question"], line, _question(cells), scheme, has_points=points is not None)


def _with_other(entry: Entry, cells: dict[str, str]) -> Entry:
    points = read_points(cells["points"], "points", entry.scheme.points) or Fraction(0)
    if cells["expected"] in BLANKS:
        raise UsageError(f"this further row for {entry.name} gives no answer")
    earlier = [(entry.question, entry.scheme.points), *((o.question, o.points) for o in entry.scheme.others)]
    own = _question(cells)
    for question, worth in earlier:
        same = spelling(question.expected) == spelling(own.expected)
        if same and worth != points and (question.form, question.tolerance) == (own.form, own.tolerance):
            raise UsageError(f"a row above gives this answer to {entry.name} {points_text(worth)} points")
    other = OtherAnswer(own, points, cells["feedback"])
    return replace(entry, scheme=replace(entry.scheme, others=(*entry.scheme.others, other)))


def _question(cells: dict[str, str]) -> Question:
    read_tolerance(cells["tolerance"])
    read_forms(cells["form"])
    return Question(cells["expected"], cells["assume"], cells["tolerance"], cells["form"])


def read_points(text: str, role: str, whole: Fraction | None = None) -> Fraction | None:
    """None for a blank. Part of a `whole` may be a percentage of it. Raises UsageError.

    >>> read_points("0,5", "points"), read_points("25%", "points", Fraction(2))
    (Fraction(1, 2), Fraction(1, 2))
    """
    if text in BLANKS:
        return None
    found = _POINTS.fullmatch(text)
    if found is None or (found[2] and whole is None):
        raise UsageError(f"the {role} {text[:40]!r} are not understood; write a number such as 2 or 0.5")
    points = Fraction(found[1].replace(",", ".")) * (whole / 100 if found[2] and whole is not None else 1)
    if whole is not None and points > whole:
        raise UsageError(f"the {role}, {text}, are more than the question's {points_text(whole)}")
    return points


def number_of(name: str) -> int | None:
    """
    >>> number_of("Q 2"), number_of("Question 02"), number_of("2b")
    (2, 2, None)
    """
    found = _NUMBERED.fullmatch(plain(name))
    return int(found[1]) if found else None
