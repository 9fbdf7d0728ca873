"""Documents and derivation files as pytest's collectors and items."""

from __future__ import annotations

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import pytest

from stepcheck.errors import StepcheckError
from stepcheck.output import wording
from stepcheck.output.text import count, one_line
from stepcheck.pytest_plugin.project import Project
from stepcheck.results import Message, Result, Section, Verdict


class Collecting:
    """The hooks that `--stepcheck` adds."""

    def __init__(self) -> None:
        self._project: Project | None = None
        self._parts: dict[str, list[Section | Message]] = defaultdict(list)

    def _parts_of(self, path: Path, config: pytest.Config) -> list[Section | Message]:
        if self._project is None:
            folder = config.invocation_params.dir
            named = config.args_source is not pytest.Config.ArgsSource.TESTPATHS
            paths = [folder / argument.partition("::")[0] for argument in config.args] if named else [folder]
            try:
                self._project = Project(paths)
            except StepcheckError as error:
                pytest.exit(f"stepcheck: {one_line(str(error))}", pytest.ExitCode.USAGE_ERROR)
            for file, part in self._project.parts():
                self._parts[file].append(part)
        return self._parts.get(os.path.realpath(path), [])

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
        parts = self._parts_of(file_path, parent.config)
        # Pytest refuses a file named on its command line that no plugin collects.
        named = parent.session.isinitpath(file_path) and self._project and self._project.reads(file_path)
        if not (parts or named):
            return None
        return Source.from_parent(parent, path=file_path, project=self._project, parts=parts)

    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makemodule(self, module_path: Path, parent: pytest.Collector) -> Source | None:
        """Pytest would import a derivation file that is named, outside any limit and its package."""
        is_test = any(fnmatch(module_path.name, each) for each in parent.config.getini("python_files"))
        if is_test or not self._parts_of(module_path, parent.config):
            return None
        return Source.from_parent(parent, path=module_path, project=self._project, parts=[])

    def pytest_sessionfinish(self) -> None:
        if self._project is not None:
            self._project.close()


class Source(pytest.File):
    def __init__(self, *, project: Project, parts: list[Section | Message], **node: Any) -> None:
        super().__init__(**node)
        self._project, self._parts = project, parts

    def collect(self) -> Iterator[pytest.Item]:
        uses: Counter[str] = Counter()
        broken = {self._name(part) for part in self._parts if isinstance(part, Message)}
        for part in self._parts:
            name = self._name(part)
            if name in broken and isinstance(part, Section) and self.path.suffix == ".py":
                continue  # The error is that derivation's test.
            uses[name] += 1
            name = name if uses[name] == 1 else f"{name}-{uses[name]}"
            yield Part.from_parent(self, name=name, project=self._project, part=part)

    def _name(self, part: Section | Message) -> str:
        if isinstance(part, Message):
            derivation = re.match(r"in ([\w-]+): ", part.text)
            return derivation[1] if derivation else "error"
        name = part.id.rpartition("::")[2] if self.path.suffix == ".py" else part.title
        # Pytest reads brackets and double colons in an id as its own syntax.
        return one_line(name).replace("::", ":").replace("[", "(").replace("]", ")") or self.path.stem


class Part(pytest.Item):
    """A derivation or a section; or an error in the file, as a test that fails."""

    def __init__(self, *, project: Project, part: Section | Message, **node: Any) -> None:
        super().__init__(**node)
        self._project, self._part = project, part
        self.add_marker("stepcheck")

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, (self._part.line or 1) - 1, self.name

    def runtest(self) -> None:
        if isinstance(self._part, Message):
            pytest.fail(one_line(str(self._part)), pytrace=False)
        results = self._project.results(self._part)
        if failing := [result for result in results if result.fails(strict=self._project.strict)]:
            pytest.fail("\n\n".join(map(_finding, failing)), pytrace=False)
        for result in results:
            if result.change:
                self.warn(pytest.PytestWarning(f"{_where(result)}: {result.change}"))
        if known := [result for result in results if result.verdict is Verdict.REFUTED]:
            pytest.xfail(f"known to be refuted: {', '.join(map(_where, known))}")
        if not any(result.holds for result in results):
            verdicts = Counter(result.verdict for result in results)
            found = ", ".join(count(number, f"{verdict} step") for verdict, number in verdicts.items())
            reason = f"nothing was shown to hold: {found or 'no steps'}"
            raise pytest.skip.Exception(reason, _use_item_location=True)


def _where(result: Result) -> str:
    return one_line(wording.where(result.step.place))


def _finding(result: Result) -> str:
    return f"{_where(result)}: {wording.explain(result)}".replace("\n", "\n    ")
