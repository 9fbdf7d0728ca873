"""Planned steps -> results, from the cache or from workers."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from stepcheck import faults
from stepcheck.jobs import Job
from stepcheck.results import Outcome, Result, Step, Verdict
from stepcheck.running import schedule
from stepcheck.running.cache import Cache
from stepcheck.running.packed import Answered
from stepcheck.running.pool import Lost, Pool
from stepcheck.settings import Settings


def check_steps(
    planned: Sequence[Job | tuple[Step, Outcome]],
    settings: Settings,
    pool: Pool,
    cache: Cache | None = None,
    progress: Callable[[int, int], None] | None = None,
    on_result: Callable[[Result], None] | None = None,
) -> list[Result]:
    """A result for each step, with errata settled. Steps that say the same are checked once.

    `on_result` gets each job's result as soon as it is known, unless it is part of an erratum.
    """
    keys = ["" if isinstance(each, tuple) else each.key for each in planned]
    pairs = list(zip(keys, planned, strict=True))
    jobs = {key: job for key, job in pairs if not isinstance(job, tuple)}
    outcomes = {key: job.outcome for key, job in jobs.items() if isinstance(job, Answered)}
    outcomes |= {
        key: hit for key in jobs if key not in outcomes and cache and (hit := cache.get(key, settings))
    }
    steps = defaultdict(list)
    for key, job in pairs:
        if on_result and not isinstance(job, tuple) and not job.step.erratum:
            steps[key].append(job.step)

    def announce(key: str) -> None:
        for step in steps[key]:
            assert on_result is not None
            on_result(Result(step, outcomes[key]))

    for key in outcomes:
        announce(key)
    missing = [key for key in jobs if key not in outcomes]
    if missing and progress:
        progress(0, len(missing))
    finished = _outcomes([jobs[key] for key in missing], settings, pool)
    for done, (index, outcome, repeatable) in enumerate(finished, 1):
        outcomes[missing[index]] = outcome
        if cache and repeatable and outcome.fault is None:
            cache.put(missing[index], settings, outcome)
        announce(missing[index])
        if progress:
            progress(done, len(missing))
    results = [Result(*e) if isinstance(e, tuple) else Result(e.step, outcomes[key]) for key, e in pairs]
    return _settled(_with_unique_ids(results))


def _outcomes(jobs: Sequence[Job], settings: Settings, pool: Pool) -> Iterator[tuple[int, Outcome, bool]]:
    """Each job's index and outcome, and whether another run would find the same."""
    lost: list[tuple[int, Lost]] = []
    runs = schedule.runs([job.step for job in jobs])
    for index, outcome in pool.stream(partial(_run, settings), jobs, timeout=settings.timeout, runs=runs):
        if isinstance(outcome, Lost):
            lost.append((index, outcome))
        else:
            yield index, outcome, True
    # It is nearly always a proof or a repair that goes too far, and the spot checks can stand alone.
    plain = partial(_run, replace(settings, prove=False, explain=False, examples=0))
    for again, outcome in pool.stream(plain, [jobs[index] for index, _ in lost], timeout=settings.timeout):
        index, first = lost[again]
        # A worker that died may have been killed from outside.
        died = any(isinstance(each, Lost) and each.reason == "death" for each in (first, outcome))
        yield index, _second_outcome(outcome, first), not died


def _run(settings: Settings, job: Job) -> Outcome:
    with faults.recording() as noted:
        outcome = job.run(settings)
    return replace(outcome, fault=noted[0]) if noted else outcome


def undecided(lost: Lost) -> Outcome:
    return Outcome(
        Verdict.UNDECIDED, str(lost), limited=lost.reason == "time", fault=lost.detail if lost.fault else None
    )


def _second_outcome(outcome: Outcome | Lost, first: Lost) -> Outcome:
    if isinstance(outcome, Lost):
        return undecided(outcome)
    if first.fault:
        outcome = replace(outcome, fault=first.detail)
    if outcome.verdict in (Verdict.TESTED, Verdict.UNDECIDED):
        notes = (*outcome.notes, f"no proof was finished: {first}")
        return replace(outcome, limited=outcome.limited or first.reason == "time", notes=notes)
    return outcome


def _with_unique_ids(results: list[Result]) -> list[Result]:
    """An id is unique in its plan, but two -e expressions may share a link."""
    seen: Counter[str] = Counter()
    for index, result in enumerate(results):
        name = result.step.id
        seen[name] += 1
        if seen[name] > 1:
            results[index] = replace(result, step=replace(result.step, id=f"{name}~{seen[name]}"))
    return results


def _settled(results: list[Result]) -> list[Result]:
    if not any(result.step.erratum for result in results):
        return results
    from stepcheck.authoring.errata import settle_errata  # Its package imports SymPy.

    return settle_errata(results)
