import os
import signal
import sys
from functools import partial
from pathlib import Path

import pytest

from running_samples import act, alive, eventually
from stepcheck.errors import StepcheckError
from stepcheck.running import pool as pools
from stepcheck.running import worker
from stepcheck.running.pool import Lost, Pool, run_tasks

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and a limit on address space")


@pytest.mark.parametrize("fork", [True, False])
@pytest.mark.parametrize("jobs", [1, 3])
def test_results_come_in_order(jobs, fork):
    seen = []
    with Pool(jobs, preload=(), fork=fork) as pool:
        results = pool.map(abs, range(0, -500, -1), timeout=5, on_done=lambda *counts: seen.append(counts))
    assert results == list(range(500))
    assert seen == [(done, 500) for done in range(1, 501)]


def test_no_items_start_nothing():
    assert run_tasks(abs, [], jobs=2, timeout=1, preload=["no.such.module"]) == []


@pytest.mark.parametrize("fork", [True, False])
@pytest.mark.parametrize(
    ("order", "reason", "words"),
    [
        ("exit", "death", "exit code 3"),
        ("killed", "death", "killed"),
        ("raise", "error", "ValueError: no good"),
        ("unpicklable", "error", "local object"),
        pytest.param("allocate", "memory", "memory limit", marks=linux),
    ],
)
def test_a_failure_costs_one_item(order, reason, words, fork):
    items = [*range(40), order, *range(40)]
    with Pool(1, preload=(), fork=fork) as pool:
        results = pool.map(act, items, timeout=5)
    lost = results.pop(40)
    assert (lost.reason, results) == (reason, [*range(40)] * 2)
    assert words in str(lost)


def test_tasks_that_never_end_are_stopped(monkeypatch):
    monkeypatch.setattr(pools, "_GRACE", 0.1)
    spin, in_c, sleep, last = run_tasks(
        act, ["spin", "spin in C", "sleep", 1], jobs=3, timeout=0.1, preload=()
    )
    assert [spin.reason, in_c.reason, sleep.reason, last] == ["time", "time", "time", 1]
    assert spin.stack[-1][0] == sleep.stack[-1][0] == act.__code__.co_filename


@linux
def test_time_during_which_a_worker_is_not_scheduled_does_not_count(monkeypatch):
    monkeypatch.setattr(pools, "_GRACE", 0.5)
    pause = "import os; os.system(f'kill -STOP {os.getpid()}; sleep 1.5; kill -CONT {os.getpid()}')"
    assert run_tasks(exec, [pause], jobs=1, timeout=0.1, preload=()) == [None]


@linux
def test_a_worker_killed_while_idle_costs_nothing():
    with Pool(1, preload=()) as pool:
        [first] = pool.map(act, ["pid"], timeout=5)
        assert pool.map(act, ["pid"], timeout=5) == [first]
        os.kill(first, signal.SIGKILL)
        eventually(
            lambda: not os.path.exists(f"/proc/{first}/fd/0") and len(os.listdir(f"/proc/{first}/task")) == 1
        )
        [second] = pool.map(act, ["pid"], timeout=5)
    assert not isinstance(second, Lost)
    assert not alive(second)


@linux
def test_what_a_task_starts_is_killed_with_it():
    code = "__import__('os').spawnlp(1, 'sleep', 'sleep', '600')"
    [pid] = run_tasks(eval, [code], jobs=1, timeout=5, preload=())
    assert eventually(lambda: not alive(pid))


def test_an_interrupted_map_leaves_no_answer_for_the_next():
    def interrupt(done, total):
        raise KeyboardInterrupt

    with Pool(2, preload=()) as pool:
        with pytest.raises(KeyboardInterrupt):
            pool.map(act, [1, "sleep", 3], timeout=5, on_done=interrupt)
        assert pool.map(act, [4, 5], timeout=5) == [4, 5]


def test_a_worker_cannot_write_to_standard_output(capfd):
    run_tasks(act, ["print"], jobs=1, timeout=5, preload=())
    assert tuple(capfd.readouterr()) == ("", "noise\n")


def test_large_items_and_results_do_not_block():
    items = [bytes([n]) * 1_000_000 for n in range(12)]
    assert run_tasks(bytes, items, jobs=2, timeout=5, preload=()) == items


@linux
def test_a_worker_that_has_grown_makes_way_for_a_new_one(monkeypatch):
    monkeypatch.setattr(worker, "GROWTH", 2**24)
    with Pool(1, preload=()) as pool:
        before, _, again, hoarded, after = (
            pool.map(act, [order], timeout=5)[0] for order in ("pid", 1, "pid", "hoard", "pid")
        )
    assert (hoarded, before == again != after) == ("hoard", True)


def test_a_failing_finaliser_prints_no_traceback(capfd):
    with Pool(1, preload=(), fork=False) as pool:
        assert pool.map(act, ["half made"], timeout=5) == ["half made"]
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("fork", [True, False])
def test_a_prepared_worker_rehearses_unasked_and_then_works(fork, tmp_path):
    with Pool(1, preload=(), fork=fork) as pool:
        pool.prepare(partial(os.mkdir, tmp_path / "rehearsed"))
        eventually((tmp_path / "rehearsed").exists)
        assert pool.map(abs, [-1, -2], timeout=5) == [1, 2]


def test_a_rehearsal_that_fails_costs_nothing():
    with Pool(2, preload=()) as pool:
        pool.prepare(partial(act, "raise"))
        assert pool.map(abs, [-1, -2], timeout=5) == [1, 2]


@linux
@pytest.mark.parametrize("works", [True, False])
def test_a_worker_starts_behind_a_launcher_as_in_a_virtual_environment_on_windows(works, monkeypatch):
    launcher = Path("python").absolute()
    run = f"sys.exit(subprocess.call([{sys.executable!r}, *sys.argv[1:]]))" if works else "sys.exit(1)"
    launcher.write_text(f"#!{sys.executable}\nimport subprocess, sys\n{run}\n")
    launcher.chmod(0o700)
    monkeypatch.setattr(sys, "executable", str(launcher))
    monkeypatch.setattr("stepcheck.running.process._INHERITS_SOCKETS", False)
    with Pool(1, preload=(), fork=False) as pool:
        if works:
            answer, lost, pid = pool.map(act, ["a", "exit", "pid"], timeout=5)
            assert (answer, lost.reason) == ("a", "death")
        else:
            with pytest.raises(StepcheckError, match="cannot start a worker process"):
                pool.map(act, ["a"], timeout=5)
    assert not works or eventually(lambda: not alive(pid))
