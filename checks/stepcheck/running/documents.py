"""Documents and expressions -> plans. They are read in workers, so that no text can stop the run."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

from stepcheck.errors import InputError, MissingExtra, StepcheckError
from stepcheck.jobs import Plan
from stepcheck.results import Message
from stepcheck.running.books import Books, each_step_once, may_be_book
from stepcheck.running.cache import Cache
from stepcheck.running.inputs import Input
from stepcheck.running.options import Options
from stepcheck.running.packed import pack_job
from stepcheck.running.pool import Lost, Pool, default_jobs
from stepcheck.running.remembered import Earlier, Memory
from stepcheck.settings import Settings

_READING_SECONDS = 60
_BOOK_SECONDS = 600
_READERS = ("stepcheck.documents.planning",)


def plan_documents(
    inputs: Sequence[Input],
    options: Options,
    cache: Cache | None,
    meanwhile: Callable[[], None] | None = None,
    pool: Pool | None = None,
) -> list[tuple[Input, Plan]]:
    """A plan for each document, but for the chapters that a PreTeXt or Typst book among them has read.

    `meanwhile` is called first if the reading leaves a processor idle.
    """
    memory = Memory(cache, options) if cache else None
    books = Books(inputs)
    plans: dict[Input, Plan] = {}
    while due := books.due(plans):
        plans |= _plan_all(due, options, memory, None if plans else meanwhile, pool)
    return each_step_once([(each, plans[each]) for each in inputs if each in plans])


def _plan_all(
    inputs: Sequence[Input],
    options: Options,
    memory: Memory | None,
    meanwhile: Callable[[], None] | None,
    pool: Pool | None,
) -> dict[Input, Plan]:
    plans: dict[Input, Plan] = {}
    spare = (options.jobs or default_jobs()) - 1
    # The latest edits come first, so that the engine loads while the other files are recalled.
    for seen, each in enumerate(sorted(inputs, key=_edited, reverse=True) if memory else ()):
        if memory and (plan := memory.recall(each)):
            if meanwhile and not plans and 0 < seen <= spare:
                meanwhile()
            plans[each] = plan
    # The largest go first, so that no worker is left alone with one at the end.
    unread = sorted((each for each in inputs if each not in plans), key=_size, reverse=True)
    if meanwhile and 0 < len(unread) <= spare:
        meanwhile()
    tasks = [(each, memory.earlier.pop(each, Earlier()) if memory else None) for each in unread]
    seconds = _BOOK_SECONDS if any(map(may_be_book, unread)) else _READING_SECONDS
    read = partial(_plan_document, macros=options.macros, assume=options.assume)
    with nullcontext(pool) if pool else Pool(options.jobs, preload=_READERS, fork=options.fork) as readers:
        for index, result in readers.stream(read, tasks, timeout=max(seconds, options.timeout)):
            source = unread[index]
            plans[source] = _or_error(result, source.shown)
            if memory and isinstance(result, Plan) and result.files:
                memory.remember(source, result)
    return plans


def _edited(source: Input) -> float:
    try:
        return os.path.getmtime(source.path)
    except OSError:
        return 0


def _size(source: Input) -> int:
    try:
        return os.path.getsize(source.path)
    except OSError:
        return 0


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


def rehearse() -> None:
    """Check one small step, which makes the engine load all that it loads on first use."""
    from stepcheck.documents import plan_expression

    for job in plan_expression("(x + 1)^2 = x^2 + 2x + 1").steps:
        if not isinstance(job, tuple):
            job.run(Settings())


def _plan_document(
    task: tuple[Input, Earlier | None], *, macros: Sequence[Path], assume: Sequence[str]
) -> Plan | StepcheckError:
    from stepcheck.documents import plan_document
    from stepcheck.documents.readers.project import covering

    source, earlier = task
    known, answers = (earlier.portions, earlier.answers) if earlier else (None, {})
    try:
        if source.path.suffix.lower() in (".csv", ".tsv", ".xlsx") and source.path.exists():
            raise InputError(source.shown, "this is a sheet; to mark its answers, use `stepcheck grade`")
        with covering(source.covered):
            plan = plan_document(source.path, source.shown, macros=macros, assume=assume, known=known)
    except MissingExtra as error:  # A folder that happens to hold a Word file should still pass.
        return (
            error
            if source.named
            else Plan(notices=(Message(error.file, None, f"not checked: {error.cause}"),))
        )
    except StepcheckError as error:
        return error
    steps = (each if isinstance(each, tuple) else pack_job(each, answers) for each in plan.steps)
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
