"""PreTeXt and Typst books: main files are read first, so that no chapter is read or checked twice."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace

from stepcheck.jobs import Plan
from stepcheck.running.inputs import Input

_SUFFIXES = (".ptx", ".xml", ".typ")


def may_be_book(source: Input) -> bool:
    return source.path.suffix.lower() in _SUFFIXES


class Books:
    def __init__(self, inputs: Sequence[Input]) -> None:
        self._inputs = inputs
        self._paths = {each: os.path.realpath(each.path) for each in inputs if may_be_book(each)}
        self._includes: dict[str, set[str]] = {}
        if len(self._paths) > 1:
            from stepcheck.documents.readers import included_by  # Slow to import, and seldom needed.

            for each, path in self._paths.items():
                self._includes[path] = set(map(os.path.realpath, included_by(each.path)))

    def due(self, plans: Mapping[Input, Plan]) -> list[Input]:
        """What to read next. A chapter is due only if every book that includes it has failed to read it."""
        read = {os.path.realpath(file) for each in self._paths if each in plans for file in plans[each].files}
        read &= {path for paths in self._includes.values() for path in paths}
        waiting = [each for each in self._inputs if each not in plans and self._paths.get(each) not in read]
        included = {path for each in waiting for path in self._includes.get(self._paths.get(each, ""), ())}
        mains = [each for each in waiting if self._paths.get(each) not in included] or waiting[:1]
        reaches = {each: self._reach(each) for each in mains}
        due: list[Input] = []
        taken: set[str] = set()
        for each in sorted(mains, key=lambda each: -len(reaches[each])):
            if taken.isdisjoint(reaches[each]):
                due.append(replace(each, covered=tuple(sorted(reaches[each] & read))))
                taken |= reaches[each] - read
        return due

    def _reach(self, source: Input) -> set[str]:
        reached: set[str] = set()
        pending = [self._paths.get(source, "")]
        while pending:
            new = self._includes.get(pending.pop(), set()) - reached
            reached |= new
            pending += new
        return reached


def each_step_once(plans: list[tuple[Input, Plan]]) -> list[tuple[Input, Plan]]:
    """A file that several documents include counts in the one that has most files."""
    seen: set[object] = set()
    kept = dict(plans)
    for source in sorted(filter(may_be_book, kept), key=lambda source: -len(kept[source].files)):
        plan = kept[source]
        steps = [each[0] if isinstance(each, tuple) else each.step for each in plan.steps]
        new = [(each, step) for each, step in zip(plan.steps, steps, strict=True) if step.place not in seen]
        emptied = {step.section for step in steps} - {step.section for _, step in new}
        sections = tuple(section for section in plan.sections if section.id not in emptied)
        kept[source] = replace(plan, steps=tuple(each for each, _ in new), sections=sections)
        seen.update(step.place for step in steps)
    return list(kept.items())
