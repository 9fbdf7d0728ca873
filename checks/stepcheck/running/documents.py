"""Documents and expressions -> plans. They are read in workers, so that no text can stop the run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from stepcheck.errors import InputError, StepcheckError
from stepcheck.jobs import Job, Plan
from stepcheck.results import Message, Outcome, Step
from stepcheck.running.cache import Cache, digest
from stepcheck.running.inputs import Input
from stepcheck.running.options import Options
from stepcheck.running.pool import Lost, Pool
from stepcheck.running.remembered import Memory
from stepcheck.settings import Settings

_READING_SECONDS = 60
_READERS = ("stepcheck.documents",)


def plan_documents(
    inputs: Sequence[Input], options: Options, cache: Cache | None
) -> list[tuple[Input, Plan]]:
    memory = Memory(cache, options) if cache else None
    plans = {each: plan for each in inputs if memory and (plan := memory.recall(each))}
    unread = [each for each in inputs if each not in plans]
    read = partial(_plan_document, macros=options.macros, assume=options.assume)
    with Pool(options.jobs, preload=_READERS, fork=options.fork) as pool:
        for index, result in pool.stream(read, unread, timeout=max(_READING_SECONDS, options.timeout)):
            source = unread[index]
            plans[source] = _or_error(result, source.shown)
            if memory and isinstance(result, Plan):
                memory.remember(source, result)
    return [(each, plans[each]) for each in inputs]


def plan_expressions(options: Options) -> list[Plan]:
    with Pool(1, preload=_READERS, fork=options.fork) as pool:
        read = partial(_plan_expression, assume=options.assume)
        plans = pool.map(read, options.expressions, timeout=_READING_SECONDS)
    return [_or_error(plan, "<expression>") for plan in plans]


def _or_error(plan: Plan | StepcheckError | Lost, shown: str) -> Plan:
    if isinstance(plan, Lost):
        return Plan(errors=(Message(shown, None, f"could not be read: {plan}"),))
    if isinstance(plan, InputError):
        return Plan(errors=(Message(plan.file, plan.line, plan.cause),))
    if isinstance(plan, StepcheckError):  # It is about an option, not about this file.
        raise plan
    return plan


# What follows runs in a worker.


@dataclass(frozen=True)
class _Keyed:
    """A job whose key, which spells out all that is in its scope, is worked out once and kept short."""

    job: Job
    key: str

    @property
    def step(self) -> Step:
        return self.job.step

    def run(self, settings: Settings) -> Outcome:
        return self.job.run(settings)


def _plan_document(source: Input, *, macros: Sequence[Path], assume: Sequence[str]) -> Plan | StepcheckError:
    from stepcheck.documents import plan_document

    try:
        if source.path.suffix.lower() in (".csv", ".tsv", ".xlsx") and source.path.exists():
            raise InputError(source.shown, "this is a sheet; to mark its answers, use `stepcheck grade`")
        plan = plan_document(source.path, source.shown, macros=macros, assume=assume)
    except StepcheckError as error:
        return error
    steps = (each if isinstance(each, tuple) else _Keyed(each, digest(each.key)) for each in plan.steps)
    plan = replace(plan, steps=tuple(steps))
    # In a folder, pages without mathematics are to be expected.
    quiet = not source.named and not plan.steps
    return replace(plan, notices=tuple(n for n in plan.notices if n.line is not None)) if quiet else plan


def _plan_expression(text: str, *, assume: Sequence[str]) -> Plan | StepcheckError:
    from stepcheck.documents import plan_expression

    try:
        return plan_expression(text, assume)
    except StepcheckError as error:
        return error
