"""Files that need not be read again, because neither they nor the files that they draw on changed."""

from __future__ import annotations

import hashlib
import os
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from stepcheck.jobs import Plan, Stamp
from stepcheck.results import Message, Outcome, Section, Step
from stepcheck.running.cache import Cache
from stepcheck.running.inputs import Input
from stepcheck.running.options import Options
from stepcheck.running.packed import Answered

_SETTLED_SECONDS = 2.0
"""The coarsest step of a file system's clock."""


@dataclass(frozen=True)
class _Record:
    files: tuple[tuple[str, str], ...]
    """Each with a digest of its content."""
    steps: tuple[tuple[Step, str, Outcome | None], ...]
    """Each with its job's key, or else with the outcome that reading alone gave."""
    sections: tuple[Section, ...]
    errors: tuple[Message, ...]
    notices: tuple[Message, ...]
    stamps: tuple[Stamp, ...]


@dataclass(frozen=True)
class Earlier:
    """What a document came to when it was last read."""

    answers: Mapping[str, Outcome] = field(default_factory=dict)
    """By the keys of its jobs."""
    portions: Mapping[str, tuple[Stamp, Sequence[Answered | tuple[Step, Outcome]]]] = field(
        default_factory=dict
    )
    """By their digests, those that have an outcome for every step."""


class Memory:
    """Call `recall` before reading a document, and `remember` after."""

    def __init__(self, cache: Cache, options: Options) -> None:
        self._cache, self._options = cache, options
        self._began = time.time()
        self._contents: dict[str, str] = {}
        self.earlier: dict[Input, Earlier] = {}
        """For each document that was asked for and has to be read again."""

    def recall(self, source: Input) -> Plan | None:
        """The document's plan, if it is unchanged and the cache has the outcome of every step."""
        for path in (source.path, *self._options.macros):
            self._content(str(path))
        record = self._cache.fetch(self._key(source), _Record)
        if record is None:
            return None
        keys = {key for _, key, settled in record.steps if settled is None}
        settings = self._options.settings
        answers = {key: hit for key in keys if (hit := self._cache.get(key, settings))}
        steps: list[Answered | tuple[Step, Outcome] | None] = [
            (step, settled) if settled else Answered(step, key, answers[key]) if key in answers else None
            for step, key, settled in record.steps
        ]
        changed = [file for file, before in record.files if self._content(file) != before]
        if len(answers) == len(keys) and not changed:
            files = tuple(file for file, _ in record.files)
            return Plan(
                tuple(filter(None, steps)),
                record.sections,
                record.errors,
                record.notices,
                files,
                record.stamps,
            )
        rest = iter(steps)
        portions = ((stamp, [each for each in islice(rest, stamp.size) if each]) for stamp in record.stamps)
        whole = {stamp.digest: (stamp, own) for stamp, own in portions if len(own) == stamp.size}
        self.earlier[source] = Earlier(answers, whole)
        return None

    def remember(self, source: Input, plan: Plan) -> None:
        # A digest taken only now may be of a later text than the one that was read.
        if any(file not in self._contents and self._is_fresh(file) for file in plan.files):
            return
        files = tuple((file, self._content(file)) for file in dict.fromkeys(plan.files))
        steps = tuple((e[0], "", e[1]) if isinstance(e, tuple) else (e.step, e.key, None) for e in plan.steps)
        self._cache.keep(
            self._key(source), _Record(files, steps, plan.sections, plan.errors, plan.notices, plan.stamps)
        )

    def _key(self, source: Input) -> str:
        return repr((source, self._options.macros, self._options.assume))

    def _content(self, file: str) -> str:
        if file not in self._contents:
            self._contents[file] = _digest(Path(file))
        return self._contents[file]

    def _is_fresh(self, file: str) -> bool:
        try:
            return os.stat(file).st_ctime > self._began - _SETTLED_SECONDS
        except OSError:
            return False


def _digest(path: Path) -> str:
    if not os.path.isfile(path):
        return "absent"
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "unreadable"
