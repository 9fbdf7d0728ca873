"""Derivation files -> plans. The files are the user's code, so all of it runs in workers."""

from __future__ import annotations

import contextlib
import hashlib
import os
import pickle
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path

from stepcheck.decoding import read_bytes, read_text
from stepcheck.errors import InputError
from stepcheck.jobs import Job, Plan
from stepcheck.results import Message, Outcome, Step
from stepcheck.running.cache import Cache
from stepcheck.running.inputs import Input
from stepcheck.running.options import Options
from stepcheck.running.packed import pack_job
from stepcheck.running.pool import Lost, Pool
from stepcheck.running.remembered import Memory
from stepcheck.settings import Settings

LOADING = "STEPCHECK_LOADING"
"""Set in the environment while a derivation file runs, so that it cannot start a check of itself."""

_LEAST_SECONDS = 4


def plan_derivations(
    inputs: Sequence[Input],
    options: Options,
    cache: Cache | None,
    progress: Callable[[int, int], None] | None,
) -> list[tuple[Input, Plan]]:
    """A plan for each file. Only the catalogue's are remembered, since other code may read anything."""
    memory = Memory(cache, options) if cache else None
    plans = {each: plan for each in inputs if memory and each.builtin and (plan := memory.recall(each))}
    parts: dict[Input, list[Plan]] = defaultdict(list)
    for source, part in _parts([each for each in inputs if each not in plans], options, progress):
        parts[source].append(part)
    for source, listed in parts.items():
        columns = ((getattr(part, field.name) for part in listed) for field in fields(Plan))
        plans[source] = Plan(*(sum(column, ()) for column in columns))
        if memory and source.builtin and not plans[source].errors:
            memory.remember(source, plans[source])
    return list(plans.items())


def _parts(
    inputs: Sequence[Input], options: Options, progress: Callable[[int, int], None] | None
) -> list[tuple[Input, Plan]]:
    """A plan for each derivation, and one for each file that has none or cannot be run."""
    seconds = max(2 * options.timeout, _LEAST_SECONDS)
    plans: list[tuple[Input, Plan]] = []
    tasks: list[tuple[Input, str]] = []
    # These workers check no step afterwards, since a file may have changed SymPy's global state.
    with Pool(options.jobs, preload=["stepcheck.authoring.loading"], fork=options.fork) as pool:
        for source, names in zip(inputs, pool.map(_names, inputs, timeout=seconds), strict=True):
            if isinstance(names, Lost):
                plans.append((source, _failure(source, None, names)))
            elif isinstance(names, Message):
                plans.append((source, Plan(errors=(names,))))
            elif names:
                tasks += [(source, name) for name in names]
            elif source.named:
                text = "nothing to check: no function in this file is marked with @derivation"
                plans.append((source, Plan(notices=(Message(source.shown, None, text),))))
        built = pool.map(_build, tasks, timeout=seconds, on_done=progress)
    for (source, name), plan in zip(tasks, built, strict=True):
        plans.append((source, _failure(source, name, plan) if isinstance(plan, Lost) else plan))
    return plans


def _names(source: Input) -> list[str] | Message:
    from stepcheck.authoring.loading import derivation_names

    os.environ[LOADING] = "1"
    try:
        read_bytes(source.path, source.shown)
        with contextlib.chdir(os.curdir):  # Comes back, if the file moves elsewhere.
            return derivation_names(source.path, source.shown)
    except InputError as error:
        return Message(error.file, error.line, error.cause)


def _build(task: tuple[Input, str]) -> Plan:
    from stepcheck.authoring.loading import plan_derivation

    source, name = task
    os.environ[LOADING] = "1"
    with contextlib.chdir(os.curdir):
        plan = plan_derivation(source.path, source.shown, name)
    steps = (
        job if isinstance(job, tuple) else pack_job(_portable(job, source, plan.files), {})
        for job in plan.steps
    )
    return replace(plan, steps=tuple(steps))


def _portable(job: Job, source: Input, files: Sequence[str]) -> Job:
    if b"_stepcheck_" not in pickle.dumps(job):  # The prefix of the modules that the loader makes.
        return job
    code = hashlib.sha256(b"\0".join(Path(file).read_bytes() for file in sorted(files)))
    return _OwnClassJob(job, source, code.hexdigest())


@dataclass(frozen=True)
class _OwnClassJob:
    """A step with a SymPy class that its file defines. The verdict depends on that file's code."""

    job: Job
    source: Input
    code: str

    @property
    def step(self) -> Step:
        return self.job.step

    @property
    def key(self) -> str:
        return self.job.key + self.code

    def run(self, settings: Settings) -> Outcome:
        _names(self.source)
        return self.job.run(settings)


def _failure(source: Input, name: str | None, lost: Lost) -> Plan:
    lines = [line for file, line in lost.stack if file == os.path.realpath(source.path)]
    line = lines[-1] if lines else _definition_line(source, name) if name else None
    where = f"in {name}" if name else "while the file was loading"
    hint = "; if it only needs longer, raise --timeout" if lost.reason == "time" else ""
    return Plan(errors=(Message(source.shown, line, f"{where}: {lost}{hint}"),))


def _definition_line(source: Input, name: str) -> int | None:
    """Where a derivation starts, for a death so sudden that it left no traceback."""
    try:
        text = read_text(source.path, source.shown)
    except InputError:
        return None
    found = re.search(rf"\bdef +{re.escape(name)}\b", text)
    return text.count("\n", 0, found.start()) + 1 if found else None
