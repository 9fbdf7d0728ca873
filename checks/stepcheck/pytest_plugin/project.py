"""The files of a pytest session: read together, then checked a section at a time."""

from __future__ import annotations

import contextlib
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from stepcheck.decoding import read_text
from stepcheck.documents import SUFFIXES
from stepcheck.errors import InputError
from stepcheck.results import Message, Report, Result, Section
from stepcheck.running.config import configure
from stepcheck.running.inputs import Found, Input, find_inputs, imports_stepcheck
from stepcheck.running.planning import Planned, step_of
from stepcheck.running.run import Run


class Project:
    """Raises StepcheckError when the configuration or the baseline cannot be used."""

    def __init__(self, paths: Sequence[Path]) -> None:
        # Under xdist, pytest already has a process a core.
        options = configure(paths, fork=False, jobs=1 if "PYTEST_XDIST_WORKER" in os.environ else None)
        wanted = configure(config=options.config).paths if options.config else ()
        options = replace(options, paths=tuple(_narrowed(paths, wanted)))
        found = find_inputs(options)
        inputs = list(filter(_is_ours, found.inputs))
        self._options, self._folder = options, Path.cwd()
        self._files = {os.path.realpath(each.path) for each in inputs}
        self._run = Run(options, found=Found(inputs))
        self._steps: dict[str, list[Planned]] = defaultdict(list)
        for planned in self._run.plan.steps:
            self._steps[step_of(planned).section].append(planned)
        self._results: dict[str, list[Result]] = {}
        self.strict = options.strict

    def reads(self, path: Path) -> bool:
        return os.path.realpath(path) in self._files

    def parts(self) -> Iterator[tuple[str, Section | Message]]:
        """Each section and error, with the real path of the file that pytest is to collect it from."""
        parts: list[Section | Message] = [*self._run.plan.sections, *self._run.plan.errors]
        for part in parts:
            file = os.path.realpath(part.file)
            yield file if file in self._files else os.path.realpath(self._run.origins[part].path), part

    def results(self, section: Section) -> list[Result]:
        if section.id not in self._results:
            # A document is reviewed as a whole, and steps of a baseline may have moved between sections.
            origins = self._run.origins
            whole = self._options.baseline is not None or not origins[section].is_python
            same = [each for each in self._run.plan.sections if origins[each] == origins[section]]
            self._check(same if whole else [section])
        return self._results[section.id]

    def _check(self, sections: list[Section]) -> None:
        planned = [step for section in sections for step in self._steps[section.id]]
        results = self._run.check(planned).steps
        with contextlib.chdir(self._folder):  # Another test may have moved.
            report = self._run.against_baseline(Report(results, tuple(sections)))
        self._results |= {section.id: [] for section in sections}
        for result in report.steps:
            self._results[result.step.section].append(result)

    def close(self) -> None:
        self._run.close()


def _narrowed(paths: Sequence[Path], wanted: Sequence[Path]) -> Iterator[Path]:
    """A folder that holds some of the configured paths stands for those."""
    for path in paths:
        yield from [each for each in wanted if each.resolve().is_relative_to(path.resolve())] or [path]


def _is_ours(source: Input) -> bool:
    """Test modules and conftest.py may import stepcheck too, and are pytest's to run."""
    if not source.is_python:
        return source.path.suffix.lower() in SUFFIXES
    try:
        return imports_stepcheck(source.path) and "derivation" in read_text(source.path, source.shown)
    except InputError:
        return True
