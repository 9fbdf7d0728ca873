"""Which column holds what."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

NAMES = {
    "answer": ("answer", "student answer", "response", "student response", "submission", "answers"),
    "expected": ("expected", "expected answer", "correct answer", "right answer", "model answer", "solution"),
    "id": ("id", "student id", "id number", "student", "username", "email", "email address", "name"),
    "question": ("question", "question id", "question number", "problem", "exercise"),
    "assume": ("assume", "assuming", "assumptions"),
    "tolerance": ("tolerance",),
    "form": ("form",),
    "points": ("max points", "points possible", "out of", "points", "marks"),
    "attempt": ("attempt",),
}
"""The headings that each role is known by. The first that a sheet has is taken."""

_OWN = r"(?:(?:what is|what s|enter|please enter|type|write) )?(?:your )?"
_PERSON = "(?:(?:student|pupil|candidate|user|sis|sis user|sis login|matriculation) ?)"
_UNIQUE = (
    re.compile(rf"{_OWN}(?:{_PERSON}?id|{_PERSON}(?:number|no)|id number|matrikelnummer)"),
    re.compile(rf"{_OWN}(?:e ?mail(?: address| adresse)?|adresse (?:de courriel|de messagerie|e mail))"),
    re.compile(rf"{_OWN}(?:user ?name|login|student|pupil|candidate)"),
)
"""What tells one student from another, the surest first."""
_NAME = re.compile(
    rf"{_OWN}(?:(?:student|pupil|full|first|last|given|family|first and last) ?)?name\d?"
    r"|surname|forename|vorname|nachname|nom(?: de famille)?|prénom"
)
_GROUP = re.compile(rf"{_OWN}(?:class|section|groups?|period|tutor group|institution|department)")


@dataclass(frozen=True)
class Layout:
    """What the user says of a sheet. The keys are the usual headings, such as "answer"."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """The sheet's own heading for a role."""
    values: Mapping[str, str] = field(default_factory=dict)
    """One value for all rows, in place of a column."""
    worksheet: str | None = None
    several: tuple[tuple[str, str | None], ...] = ()
    """The headings of several columns of answers, each with that of its expected answers if it has one."""

    def find(self, header: Sequence[str], names: Mapping[str, Sequence[str]] = NAMES) -> dict[str, list[int]]:
        """The positions of the columns headed for each role; more than one if a heading is repeated."""
        headings = [plain(cell) for cell in header]
        taken = {plain(name) for name in self.columns.values()}
        found = {}
        for role, usual in names.items():
            if role in self.columns:
                places = places_of(self.columns[role], header)
            else:
                name = next((name for name in usual if name in headings and name not in taken), None)
                places = [index for index, heading in enumerate(headings) if heading == name]
            if places and role not in self.values:
                found[role] = places
        return found


def places_of(name: str, headings: Sequence[str]) -> list[int]:
    """Where a heading stands. Its signs are ignored only if none has them as given."""
    for form in (compact, plain):
        if places := [index for index, heading in enumerate(headings) if form(heading) == form(name)]:
            return places
    return []


def compact(heading: str) -> str:
    """A heading without its case and spacing, so that `Expand (x+3)^2` is still not `Expand (x-3)^2`."""
    return "".join(unicodedata.normalize("NFKC", heading).casefold().replace("−", "-").split()).rstrip(
        ".:?\0"
    )


def plain(heading: str) -> str:
    """A heading without its case, spacing and punctuation.

    >>> plain(" Expected_Answer: ")
    'expected answer'
    """
    folded = unicodedata.normalize("NFKC", heading).casefold()
    return " ".join(re.findall(r"[^\W_]+", folded)) or folded.strip()


def identifies(heading: str) -> bool:
    """Whether a column says who a student is."""
    return any(pattern.fullmatch(plain(heading)) for pattern in (*_UNIQUE, _NAME, _GROUP))


def id_columns(header: Sequence[str], among: Sequence[int]) -> list[tuple[int, ...]]:
    """The ways to tell students apart, the surest first. The parts of a name go together."""
    unique = [(at,) for pattern in _UNIQUE for at in among if pattern.fullmatch(plain(header[at]))]
    return [*unique, tuple(at for at in among if _NAME.fullmatch(plain(header[at])))]
