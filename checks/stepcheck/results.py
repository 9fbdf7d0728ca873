"""What a check finds, as plain data.

Nothing here imports SymPy: reports do no mathematics, and the cache stores outcomes as JSON.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal


class Verdict(StrEnum):
    """What is known of one step."""

    PROVED = "proved"
    TESTED = "tested"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    ASSUMED = "assumed"
    UNREAD = "unread"

    @property
    def holds(self) -> bool:
        return self in (Verdict.PROVED, Verdict.TESTED)


@dataclass(frozen=True)
class Math:
    """A piece of mathematics, written for a terminal and for typesetting."""

    text: str
    latex: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Place:
    """Where a step stands. Lines are 1-based lines of the file itself, in a notebook too."""

    file: str
    line: int
    end_line: int
    cell: int | None = None


@dataclass(frozen=True)
class Work:
    """A text that derivations cite."""

    key: str
    title: str = ""
    credit: str = ""

    def at(self, place: str) -> Citation:
        """Cite an exercise, a section or an equation of this text."""
        return Citation(self, place)


@dataclass(frozen=True)
class Citation:
    work: Work
    at: str


@dataclass(frozen=True)
class Plot:
    """Both sides as one variable moves through a counterexample. None marks a gap in a curve."""

    variable: Math
    at: float
    xs: tuple[float, ...]
    lhs: tuple[float | None, ...]
    rhs: tuple[float | None, ...]
    discrete: bool = False


@dataclass(frozen=True)
class Counterexample:
    """A point that meets a claim's assumptions, with the value of each side there."""

    point: tuple[tuple[Math, Math], ...]
    """Pairs of a name and its value; empty when the claim has no variables."""
    lhs: Math
    rhs: Math
    certified: bool = True
    """False when it rests on quadrature, a series or a limit that two precisions agree on."""
    plot: Plot | None = None


@dataclass(frozen=True)
class Fix:
    """A replacement for one side, under which the step was checked and holds."""

    side: Literal["lhs", "rhs"]
    replacement: Math
    edit: str
    """The change in words, such as "change the sign of 2*x"."""


@dataclass(frozen=True)
class Outcome:
    """A verdict with its evidence."""

    verdict: Verdict
    reason: str
    strategy: str | None = None
    points: int = 0
    """How many spot checks agreed."""
    digits: int | None = None
    """The fewest digits to which they agreed; None when all were exact."""
    counterexample: Counterexample | None = None
    fix: Fix | None = None
    notes: tuple[str, ...] = ()
    """What else a reader must know: conditions, definitions used, a comment that would help."""
    reading: str | None = None
    """For a step that came from text, how that text was read."""
    limited: bool = False
    """A time or memory limit cut the work short, so more time might give a stronger verdict."""


class Role(StrEnum):
    """The part that a step plays in a derivation file."""

    STEP = "step"
    PRINTED = "printed"
    CORRECTED = "corrected"


@dataclass(frozen=True)
class Step:
    """A step as a reader sees it."""

    id: str
    """Unique in a run, and the same when lines move or the text around the step changes."""
    place: Place
    lhs: Math
    relation: Math
    rhs: Math
    section: str = ""
    """The id of the `Section` that it belongs to."""
    note: str = ""
    assumptions: tuple[Math, ...] = ()
    source: Citation | None = None
    role: Role = Role.STEP
    erratum: str | None = None
    """Shared by the printed and the corrected steps of one erratum."""


@dataclass(frozen=True)
class Result:
    """A step with its outcome."""

    step: Step
    outcome: Outcome
    known: bool = False
    """A recorded erratum, or a step that the baseline holds with this verdict."""
    alert: str | None = None
    """Why the step fails the run whatever its verdict, as when an erratum no longer checks out."""
    change: str | None = None
    """How the step differs from the baseline."""

    @property
    def verdict(self) -> Verdict:
        return self.outcome.verdict

    @property
    def holds(self) -> bool:
        return self.outcome.verdict.holds

    @property
    def reason(self) -> str:
        return self.outcome.reason

    @property
    def counterexample(self) -> Counterexample | None:
        return self.outcome.counterexample

    @property
    def fix(self) -> Fix | None:
        return self.outcome.fix

    def __bool__(self) -> bool:
        """True when the step holds, so that `assert verify(...)` can fail."""
        return self.holds

    def fails(self, *, strict: bool = False) -> bool:
        """Whether this step makes the run exit with 1."""
        if self.alert is not None:
            return True
        unsettled = self.verdict in (Verdict.UNDECIDED, Verdict.UNREAD)
        return not self.known and (self.verdict is Verdict.REFUTED or (strict and unsettled))


@dataclass(frozen=True)
class Unchecked:
    """A statement that a derivation declares to be out of reach."""

    statement: str
    reason: str


@dataclass(frozen=True)
class Section:
    """A derivation, or a section of a document."""

    id: str
    title: str
    file: str
    line: int = 1
    topic: str = ""
    summary: str = ""
    source: Citation | None = None
    unchecked: tuple[Unchecked, ...] = ()


@dataclass(frozen=True)
class Message:
    """Something to say of a file rather than of a step."""

    file: str
    line: int | None
    text: str

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.text}"


@dataclass(frozen=True)
class Report:
    """Everything that one run found, in the order of its input."""

    steps: tuple[Result, ...] = ()
    sections: tuple[Section, ...] = ()
    errors: tuple[Message, ...] = ()
    """Input that could not be used. Any of these makes the run exit with 2."""
    notices: tuple[Message, ...] = ()
    """Remarks that do not fail the run, such as a file without mathematics."""

    @property
    def summary(self) -> dict[str, int]:
        counts = Counter(result.verdict for result in self.steps)
        return {verdict.value: counts[verdict] for verdict in Verdict}

    def exit_code(self, *, strict: bool = False) -> int:
        if self.errors:
            return 2
        return int(any(result.fails(strict=strict) for result in self.steps))
