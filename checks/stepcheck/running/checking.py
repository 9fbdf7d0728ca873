"""Planned steps -> results, from the cache or from workers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from stepcheck.jobs import Job
from stepcheck.results import Outcome, Result, Step, Verdict
from stepcheck.running.cache import Cache
from stepcheck.running.pool import Lost, Pool
from stepcheck.settings import Settings


def check_steps(
    planned: Sequence[Job | tuple[Step, Outcome]],
    settings: Settings,
    pool: Pool,
    cache: Cache | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[Result]:
    """A result for each step, with errata settled. Steps that say the same are checked once."""
    keys = [None if isinstance(each, tuple) else each.key for each in planned]
    jobs = {key: job for key, job in zip(keys, planned, strict=True) if not isinstance(job, tuple)}
    outcomes = {key: hit for key, job in jobs.items() if cache and (hit := cache.get(job.key, settings))}
    missing = [job for key, job in jobs.items() if key not in outcomes]
    if missing and progress:
        progress(0, len(missing))
    for done, (job, outcome, lost) in enumerate(_outcomes(missing, settings, pool), 1):
        outcomes[job.key] = outcome
        if cache and not lost:
            cache.put(job.key, settings, outcome)
        if progress:
            progress(done, len(missing))
    pairs = zip(keys, planned, strict=True)
    results = [Result(*e) if isinstance(e, tuple) else Result(e.step, outcomes[key]) for key, e in pairs]
    return _settled(_with_unique_ids(results))


def _outcomes(jobs: Sequence[Job], settings: Settings, pool: Pool) -> Iterator[tuple[Job, Outcome, bool]]:
    """Each job with its outcome, and whether its first worker was lost."""
    lost: list[tuple[Job, Lost]] = []
    for index, outcome in pool.stream(partial(_run, settings), jobs, timeout=settings.timeout):
        if isinstance(outcome, Lost):
            lost.append((jobs[index], outcome))
        else:
            yield jobs[index], outcome, False
    # It is nearly always a proof or a repair that goes too far, and the spot checks can stand alone.
    plain = partial(_run, replace(settings, prove=False, explain=False))
    for index, outcome in pool.stream(plain, [job for job, _ in lost], timeout=settings.timeout):
        job, first = lost[index]
        yield job, _second_outcome(outcome, first), True


def _run(settings: Settings, job: Job) -> Outcome:
    return job.run(settings)


def _second_outcome(outcome: Outcome | Lost, first: Lost) -> Outcome:
    if isinstance(outcome, Lost):
        return Outcome(Verdict.UNDECIDED, str(outcome), limited=outcome.reason != "error")
    if outcome.verdict in (Verdict.TESTED, Verdict.UNDECIDED):
        return replace(outcome, limited=True, notes=(*outcome.notes, f"no proof was finished: {first}"))
    return outcome


def _with_unique_ids(results: list[Result]) -> list[Result]:
    """Ids can clash when two documents include one file under different definitions."""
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
