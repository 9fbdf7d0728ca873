"""Which column holds what."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

_NAMES = {
    "answer": ("answer", "student answer", "response", "student response", "submission", "answers"),
    "expected": ("expected", "expected answer", "correct answer", "right answer", "model answer", "solution"),
    "id": ("id", "student id", "id number", "student", "username", "name"),
    "question": ("question", "question id", "problem", "exercise"),
    "assume": ("assume", "assuming", "assumptions"),
    "tolerance": ("tolerance",),
    "form": ("form",),
}
"""The headings that each role is known by. The first that a sheet has is taken."""


@dataclass(frozen=True)
class Layout:
    """What the user says of a sheet. The keys are the usual headings, such as "answer"."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """The sheet's own heading for a role."""
    values: Mapping[str, str] = field(default_factory=dict)
    """One value for all rows, in place of a column."""
    worksheet: str | None = None

    @property
    def required(self) -> list[str]:
        roles = dict.fromkeys(("answer", "expected", *self.columns))
        return [role for role in roles if role not in self.values]

    def find(self, header: Sequence[str]) -> dict[str, list[int]]:
        """The positions of the columns headed for each role; more than one if a heading is repeated."""
        headings = [plain(cell) for cell in header]
        taken = {plain(name) for name in self.columns.values()}
        found = {}
        for role, usual in _NAMES.items():
            names = (
                [plain(self.columns[role])] if role in self.columns else [n for n in usual if n not in taken]
            )
            name = next((name for name in names if name in headings), None)
            if name is not None and role not in self.values:
                found[role] = [index for index, heading in enumerate(headings) if heading == name]
        return found


def plain(heading: str) -> str:
    """A heading without its case, spacing and punctuation.

    >>> plain(" Expected_Answer: ")
    'expected answer'
    """
    folded = unicodedata.normalize("NFKC", heading).casefold()
    return " ".join(re.findall(r"[^\W_]+", folded)) or folded.strip()
