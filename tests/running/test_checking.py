from pathlib import Path

import pytest

from running_samples import FakeJob, step
from stepcheck.results import Outcome, Verdict
from stepcheck.running import pool as pools
from stepcheck.running import schedule
from stepcheck.running.cache import Cache
from stepcheck.running.checking import check_steps
from stepcheck.running.packed import pack_job
from stepcheck.running.pool import Pool
from stepcheck.settings import Settings


def run(*planned):
    """The results, and how many jobs were sent to workers."""
    totals = [0]
    with Pool(2, preload=()) as pool:
        results = check_steps(
            planned, Settings(), pool, Cache(Path("cache")), lambda done, total: totals.append(total)
        )
    return results, totals[-1]


def test_a_lost_proof_leaves_the_step_tested_and_a_lost_check_undecided():
    results, _ = run(FakeJob("a"), FakeJob("b", in_proof="killed"), FakeJob("c", always="exit"), FakeJob("d"))
    assert [(r.verdict, r.outcome.limited) for r in results] == [
        ("proved", False),
        ("tested", False),
        ("undecided", False),
        ("proved", False),
    ]
    assert "died" in results[1].outcome.notes[0]
    assert "died" in results[2].reason


def test_a_job_that_raises_is_undecided_and_says_why():
    [result], _ = run(FakeJob("a", always="raise"))
    assert result.verdict is Verdict.UNDECIDED
    assert "ValueError: no good" in result.reason


def test_a_step_that_cannot_be_packed_costs_no_other():
    unpicklable = FakeJob("b", always=lambda: 0)
    results, _ = run(*(pack_job(job, {}) for job in (FakeJob("a"), unpicklable)))
    assert [result.verdict for result in results] == ["proved", "undecided"]
    assert "unexpected error" in results[1].reason


def test_a_step_that_outruns_its_limit_is_not_waited_for_again(monkeypatch):
    monkeypatch.setattr(pools, "_GRACE", -14.5)  # The default timeout then leaves half a second.
    [first], _ = run(FakeJob("a", in_proof="spin"))
    assert (first.verdict, first.outcome.limited) == ("tested", True)
    assert run(FakeJob("a", in_proof="spin")) == ([first], 0)


def test_only_new_steps_and_those_of_dead_workers_are_checked_again():
    jobs = FakeJob("a"), FakeJob("b", in_proof="allocate"), FakeJob("c", in_proof="killed")
    first, _ = run(*jobs)
    second, sent = run(*jobs, FakeJob("d"))
    assert (second[:3], sent) == (first, 2)


def test_steps_that_say_the_same_are_checked_once_and_keep_their_places():
    given = step("given"), Outcome(Verdict.ASSUMED, "a definition")
    results, sent = run(FakeJob("a"), given, FakeJob("a"))
    assert ([r.verdict for r in results], sent) == (["proved", "assumed", "proved"], 1)
    assert len({r.step.id for r in results}) == 3


def test_results_are_announced_as_they_come_and_an_interruption_keeps_them():
    jobs, seen = [FakeJob(name) for name in "abcd"], []

    def interrupt(result):
        seen.append(result.reason)
        if len(seen) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), Pool(1, preload=()) as pool:
        check_steps(jobs, Settings(), pool, Cache(Path("cache")), on_result=interrupt)
    assert seen == ["a", "b"]
    assert run(*jobs)[1] == 2


def test_the_section_that_looks_slowest_is_begun_first_and_stays_together():
    steps = [step("a"), step("b"), step("c", section="Two"), step(r"\int_0^\infty f", section="Two")]
    assert schedule.runs(steps) == [[2, 3], [0, 1]]
