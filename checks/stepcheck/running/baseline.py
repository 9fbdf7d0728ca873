"""Comparing a run with the verdicts that were recorded earlier.

A step is known by what it says. Its section only tells apart steps that say the same, so lines may
move and headings, functions and files may be renamed.
"""

from __future__ import annotations

import os
import re
import unicodedata
from collections import defaultdict, deque
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from stepcheck.errors import InputError
from stepcheck.results import Message, Report, Result, Verdict
from stepcheck.running.baseline_file import Entries, Entry, read_baseline, write_baseline
from stepcheck.running.inputs import shown_name

_UNSETTLED = (Verdict.UNDECIDED, Verdict.UNREAD)
_BUILTIN = "builtin:"
_REFRESH = "run with --update-baseline to record that"
_LOOKS = re.compile(r"(\\\\)|\\(?:left|right|[bB]igg?[lr]?|displaystyle|q?quad)(?![A-Za-z])|\\[,;:! ]|\s")

Located = tuple[str, Entry]


def _standing(entry: Entry) -> str:
    """Proved and tested are alike here, since a slower machine can turn one into the other."""
    return "holds" if entry.verdict.holds else "unsettled" if entry.verdict in _UNSETTLED else entry.verdict


@lru_cache(maxsize=2**16)
def _bare(latex: str) -> str:
    """Without what only changes the look: spaces, the size of brackets, and braces round one character."""
    latex = _LOOKS.sub(lambda match: match[1] or "", re.sub(r"\\[dt]frac", r"\\frac", latex))
    return unicodedata.normalize("NFC", re.sub(r"([_^])\{(\w)\}(?!\d)", r"\1\2", latex))


def _says(entry: Entry) -> tuple[str, ...]:
    return _bare(entry.lhs), _bare(entry.relation), _bare(entry.rhs)


_SAME: Sequence[Callable[[str, Entry], Hashable]] = (
    lambda file, entry: (file, entry.section, _says(entry), _standing(entry)),
    lambda file, entry: (file, entry.section, _says(entry)),
    lambda file, entry: (file, _says(entry), _standing(entry)),
    lambda file, entry: (file, _says(entry)),
    lambda file, entry: (_says(entry), _standing(entry)),
    lambda file, entry: _says(entry),
)
_EDITED: Sequence[Callable[[str, Entry], Hashable]] = (
    lambda file, entry: (file, entry.section, _bare(entry.lhs)),
    lambda file, entry: (file, entry.section, _bare(entry.rhs)),
    lambda file, entry: (file, _bare(entry.lhs)),
    lambda file, entry: (entry.section, _bare(entry.lhs)),
)


class Baseline:
    """Read at once, so that a damaged file stops the run before any work is done."""

    def __init__(self, path: Path, *, create: bool = False, builtin: Collection[str] = ()) -> None:
        self._path, self._shown, self._builtin = path, shown_name(path), builtin
        self._folder = Path(os.path.realpath(path.parent))
        self._entries: Entries = {}
        self._recorded: set[tuple[tuple[str, ...], str]] | None = None
        if os.path.exists(path):
            self._entries = read_baseline(path, self._shown)
        elif not create:
            raise InputError(self._shown, "no such baseline; run once with --update-baseline to make it")

    def update(self, report: Report, covered: Collection[str]) -> Message:
        """Record the report. Files that it does not wholly cover keep their entries, if they still exist."""
        fresh: Entries = defaultdict(list)
        for file, entry in self._located(report):
            fresh[file].append(entry)
        whole = set(map(self._name, covered))
        kept = {file: old for file, old in self._entries.items() if file not in whole and self._exists(file)}
        entries = {**fresh, **kept}
        write_baseline(self._path, self._shown, entries)
        self._entries = entries
        verdicts = [entry.verdict for steps in entries.values() for entry in steps]
        counts = f"steps: {len(verdicts):,}, refuted: {verdicts.count(Verdict.REFUTED):,}"
        return Message(self._shown, None, f"the baseline is recorded ({counts})")

    def may_know(self, result: Result) -> bool:
        """Whether a step that says the same is recorded with such a verdict. Only `compare` can be sure."""
        if self._recorded is None:
            self._recorded = {(_says(e), _standing(e)) for entries in self._entries.values() for e in entries}
        [(_, entry)] = self._located(Report((result,)))
        return (_says(entry), _standing(entry)) in self._recorded

    def compare(self, report: Report, covered: Collection[str]) -> Report:
        """Mark the steps that are as recorded as known, and say what has changed."""
        located = self._located(report)
        whole = {self._name(file): file for file in covered}
        present = {*whole, *(file for file, _ in located)}
        files = [file for file in self._entries if file in present or not self._exists(file)]
        old = dict(enumerate((file, entry) for file in files for entry in self._entries[file]))
        new = dict(enumerate(located))
        same = _pair_off(new, old, _SAME)
        edited = _pair_off(new, old, _EDITED)
        # A formula that can no longer be read is one unread step, with neither side of those it had.
        vacated = {(file, entry.section) for file, entry in old.values() if entry.verdict.holds}
        steps = list(report.steps)
        for index, before in (*same.items(), *edited.items()):
            unchanged = _standing(before) == _standing(located[index][1])
            steps[index] = replace(
                steps[index],
                known=steps[index].known or (unchanged and index in same),
                change=None if unchanged else _change(before.verdict, steps[index]),
            )
        for index, (file, entry) in new.items():
            if entry.verdict in _UNSETTLED and (file, entry.section) in vacated:
                steps[index] = replace(
                    steps[index], change="cannot be checked, and replaces a step that held"
                )
        gone = [
            Message(whole[file], None, f"a known error is gone: {e.lhs} {e.relation} {e.rhs}; {_REFRESH}")
            for file, e in old.values()
            if e.verdict is Verdict.REFUTED and file in whole
        ]
        return replace(report, steps=tuple(steps), notices=(*report.notices, *gone))

    def _located(self, report: Report) -> list[Located]:
        titles = {section.id: section.title for section in report.sections}
        names = {file: self._name(file) for file in {result.step.place.file for result in report.steps}}
        located = []
        for result in report.steps:
            step = result.step
            sides = (" ".join(side.latex.split()) for side in step.identity)
            located.append(
                (names[step.place.file], Entry(result.verdict, titles.get(step.section, ""), *sides))
            )
        return located

    def _name(self, shown: str) -> str:
        """A file's name in the baseline, which is the same from any working folder."""
        if shown in self._builtin or shown.startswith("<"):
            return _BUILTIN + shown
        path = Path(os.path.realpath(shown))
        relative = os.path.relpath(path, self._folder) if path.drive == self._folder.drive else path
        return Path(relative).as_posix()

    def _exists(self, name: str) -> bool:
        return name.startswith(_BUILTIN) or os.path.exists(self._folder / name)


def _pair_off(
    new: dict[int, Located], old: dict[int, Located], keys: Sequence[Callable[[str, Entry], Hashable]]
) -> dict[int, Entry]:
    """Pair steps with entries by each key in turn, and remove both. One entry excuses only one step."""
    pairs = {}
    for key in keys:
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for index, each in old.items():
            waiting[key(*each)].append(index)
        for index, each in list(new.items()):
            if queue := waiting.get(key(*each)):
                pairs[index] = old.pop(queue.popleft())[1]
                del new[index]
    return pairs


def _change(before: Verdict, now: Result) -> str | None:
    if before is Verdict.REFUTED:
        if now.holds:
            return f"a known error is now fixed; {_REFRESH}"
        return "was a known error, and can no longer be checked"
    if now.verdict is Verdict.REFUTED:
        return "held before this change" if before.holds else f"was {before} before this change"
    return "held before, and can no longer be checked" if before.holds else None
