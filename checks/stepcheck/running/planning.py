"""Files -> one plan, in which each step stands once."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from stepcheck.decoding import read_bytes
from stepcheck.jobs import Job, Plan
from stepcheck.results import Message, Outcome, Place, Section, Step
from stepcheck.running.cache import Cache
from stepcheck.running.derivations import plan_derivations
from stepcheck.running.documents import plan_documents, plan_expressions
from stepcheck.running.inputs import Found, Input, shown_name
from stepcheck.running.options import Options
from stepcheck.running.pool import Pool

Planned = Job | tuple[Step, Outcome]


def step_of(planned: Planned) -> Step:
    return planned[0] if isinstance(planned, tuple) else planned.step


@dataclass(frozen=True)
class Reading:
    plan: Plan
    """Its `files` are real paths."""
    covered: frozenset[str]
    """The names of the files whose steps are all in the plan."""
    origins: dict[Section | Message, Input]
    """The input through which each section and each file's error was reached."""


def read(
    found: Found,
    options: Options,
    cache: Cache | None,
    progress: Callable[[int, int], None] | None,
    meanwhile: Callable[[], None],
    pool: Pool | None = None,
) -> Reading:
    """Plan every input. A file that cannot be read becomes an error, and costs no other.

    Documents are read in `pool` if there is one.
    """
    for path in options.macros:
        read_bytes(path, shown_name(path))
    code = [each for each in found.inputs if each.is_python]
    if options.changed is not None and not any(path.suffix == ".py" for path in options.changed):
        code = []
    documents = [each for each in found.inputs if not each.is_python]
    plans = _without_included(plan_documents(documents, options, cache, meanwhile, pool))
    plans += plan_derivations(code, options, cache, progress)
    order = {each: index for index, each in enumerate(found.inputs)}
    real = lru_cache(maxsize=None)(os.path.realpath)  # Chapters draw on the same files.
    plans = [(source, _with_real_files(plan, source, real)) for source, plan in plans]
    plans.sort(key=lambda pair: order[pair[0]])
    if options.changed is not None:
        plans = _affected(plans, options.changed)
    general = Plan(errors=tuple(found.errors), notices=tuple(found.notices))
    merged = _merge([general, *(plan for _, plan in plans), *plan_expressions(options)])
    seen = {name for source, plan in plans for name in (source.shown, *_files_reported(plan))}
    failed = {name for source, plan in plans if plan.errors for name in (source.shown, *_files_failed(plan))}
    origins: dict[Section | Message, Input] = {s: source for source, plan in plans for s in plan.sections}
    origins |= {error: source for source, plan in plans for error in plan.errors}
    return Reading(merged, frozenset(seen - failed), origins)


def _with_real_files(plan: Plan, source: Input, real: Callable[[str], str]) -> Plan:
    return replace(plan, files=tuple(map(real, (str(source.path), *plan.files))))


def _files_reported(plan: Plan) -> set[str]:
    return {step_of(each).place.file for each in plan.steps} | {section.file for section in plan.sections}


def _files_failed(plan: Plan) -> set[str]:
    return {error.file for error in plan.errors}


def _without_included(plans: list[tuple[Input, Plan]]) -> list[tuple[Input, Plan]]:
    """Drop a file that another includes, since there it is read with the right macros."""
    kept = []
    included: set[str] = set()
    for source, plan in sorted(plans, key=lambda pair: _reach(*pair), reverse=True):
        if os.path.realpath(source.path) not in included:
            kept.append((source, plan))
            included.update(map(os.path.realpath, _files_reported(plan)))
    return kept


def _reach(source: Input, plan: Plan) -> tuple[int, int]:
    """How many other files a document reports on, and how many it reads."""
    return len(_files_reported(plan) - {source.shown}), sum(map(os.path.isfile, plan.files))


def _affected(plans: list[tuple[Input, Plan]], changed: Iterable[Path]) -> list[tuple[Input, Plan]]:
    edited = set(map(os.path.realpath, changed))
    # A derivation file that failed may have done so before saying which helpers it imports.
    return [
        (source, plan)
        for source, plan in plans
        if edited.intersection(plan.files) or (source.is_python and plan.errors)
    ]


def _merge(plans: Sequence[Plan]) -> Plan:
    """Join plans. A step that two documents both include, and read alike, is kept once."""
    steps: list[Planned] = []
    sections: dict[str, Section] = {}
    earlier: dict[Place, list[Planned]] = defaultdict(list)
    for plan in plans:
        new = [
            each for each in plan.steps if not any(_alike(each, old) for old in earlier[step_of(each).place])
        ]
        for each in new:
            earlier[step_of(each).place].append(each)
        emptied = {step_of(each).section for each in plan.steps} - {step_of(each).section for each in new}
        sections |= {section.id: section for section in plan.sections if section.id not in emptied}
        steps += new
    return Plan(
        tuple(steps),
        tuple(sections.values()),
        tuple(dict.fromkeys(error for plan in plans for error in plan.errors)),
        tuple(dict.fromkeys(notice for plan in plans for notice in plan.notices)),
        tuple(dict.fromkeys(file for plan in plans for file in plan.files)),
    )


def _alike(one: Planned, other: Planned) -> bool:
    """Of two steps in one place. Derivations that share a helper's line each keep their own step."""
    first, second = step_of(one), step_of(other)
    if first.place.file.lower().endswith(".py") or first.statement() != second.statement():
        return False
    return _content(one) == _content(other)


def _content(planned: Planned) -> object:
    return planned[1] if isinstance(planned, tuple) else planned.key
