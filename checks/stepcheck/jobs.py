"""What a reader hands to the runner: the steps of a file, each ready to be checked in a worker."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from stepcheck.results import Message, Outcome, Section, Step
from stepcheck.settings import Settings


class Job(Protocol):
    """One step's work. It is picklable, and unpickling it does no mathematics."""

    @property
    def step(self) -> Step: ...

    @property
    def key(self) -> str:
        """Text that covers all that the outcome depends on, but for settings and versions."""

    def run(self, settings: Settings) -> Outcome: ...


@dataclass(frozen=True)
class Start:
    """Where a portion of a document starts in one of its files."""

    file: str
    line: int
    offset: int


@dataclass(frozen=True)
class Stamp:
    """Of a portion of a document. While its digest is the same, so are its steps, but for their places."""

    digest: str
    size: int
    """The number of its steps."""
    starts: tuple[Start, ...]
    lasting: tuple[tuple[str, str], ...]
    """The conventions that it hands on to the next."""


@dataclass(frozen=True)
class Plan:
    """A file, or a part of one, that has been read but not yet checked."""

    steps: tuple[Job | tuple[Step, Outcome], ...] = ()
    """In reading order. A pair is a step that reading alone settles: assumed or unread."""
    sections: tuple[Section, ...] = ()
    errors: tuple[Message, ...] = ()
    notices: tuple[Message, ...] = ()
    files: tuple[str, ...] = ()
    """Every file that was read: includes, macro files and imported helpers too."""
    stamps: tuple[Stamp, ...] = ()
    """For a document, those of its portions. Their steps follow each other."""
