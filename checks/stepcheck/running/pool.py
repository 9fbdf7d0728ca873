"""Running tasks in worker processes that can be killed.

The pools of the standard library and of Pebble share one locked queue, which a dying worker can
leave locked, and their time limits count the clock, so that a busy machine would change verdicts.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from multiprocessing.connection import wait
from typing import Any, Self, TypeVar

from stepcheck.errors import StepcheckError
from stepcheck.files import why
from stepcheck.running import worker
from stepcheck.running.backlog import Backlog
from stepcheck.running.process import Process, can_fork, uninterrupted
from stepcheck.running.worker import Lost

__all__ = ["Lost", "Pool", "default_jobs", "run_tasks"]

A = TypeVar("A")
T = TypeVar("T")

ENGINE = ("stepcheck.engine",)
_LARGEST_BATCH = 32
_GRACE = 2.0
_LONGEST = 1e7
_PATIENCE = 0.25
"""Seconds between looks at workers that have not answered."""
_FEW = 10
_ALONE_SECONDS = 0.75
"""How long a worker that has rehearsed is left alone with a few items: about the time to start another."""


def default_jobs() -> int:
    """The processors that this process may use, up to a number that fits in a laptop's memory."""
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, 8)


def run_tasks(
    function: Callable[[A], T],
    items: Iterable[A],
    *,
    jobs: int | None,
    timeout: float,
    on_done: Callable[[int, int], None] | None = None,
    preload: Sequence[str] = ENGINE,
) -> list[T | Lost]:
    """`function(item)` for each item, in order. `on_done(done, total)` is called after each."""
    with Pool(jobs, preload=preload) as pool:
        return pool.map(function, items, timeout=timeout, on_done=on_done)


@dataclass(eq=False)
class _Worker:
    process: Process
    batch: deque[int] = field(default_factory=deque)
    """The items that it has been sent and has not answered. It is working on the first."""
    answered: int = 0
    heard: float = 0.0


class Pool:
    """Up to `jobs` workers, started when first needed and kept until `close`. For one thread at a time.

    The modules in `preload` are imported outside any time limit, and only once if workers are forked.
    With `fork=False` they are fresh interpreters, which share no state with the caller.
    """

    def __init__(self, jobs: int | None, *, preload: Sequence[str] = ENGINE, fork: bool = True) -> None:
        self._jobs = jobs or default_jobs()
        self._preload = tuple(preload)
        self._fork = fork
        self._workers: list[_Worker] = []
        self._rehearsed = self._started = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def prepare(self, rehearsal: Callable[[], object]) -> None:
        """Start one worker now, which does its imports and calls `rehearsal` while the caller goes on."""
        if not self._workers:
            self._start(rehearsal)
            self._rehearsed = True

    def close(self) -> None:
        """Kill the workers. The pool may be used again, and then starts new ones."""
        with uninterrupted():
            while self._workers:
                self._retire(self._workers[-1])

    def disown(self) -> None:
        """In a fork of the process that made the pool, let go of the workers without killing them."""
        while self._workers:
            self._workers.pop().process.disown()

    def map(
        self,
        function: Callable[[A], T],
        items: Iterable[A],
        *,
        timeout: float,
        on_done: Callable[[int, int], None] | None = None,
    ) -> list[T | Lost]:
        """The results of `stream`, in the order of the items."""
        listed = list(items)
        results: dict[int, T | Lost] = {}
        for index, result in self.stream(function, listed, timeout=timeout):
            results[index] = result
            if on_done is not None:
                on_done(len(results), len(listed))
        return [results[index] for index in range(len(listed))]

    def stream(
        self,
        function: Callable[[A], T],
        items: Sequence[A],
        *,
        timeout: float,
        runs: Sequence[Sequence[int]] = (),
    ) -> Iterator[tuple[int, T | Lost]]:
        """Yield each item's index and result as it comes. The function and the items must pickle.

        A task should stop by itself after `timeout` seconds of processor time (see `limits`). One that
        runs or sleeps well past that is killed, and only its own result is `Lost`. `runs` divides the indices
        into groups that are best done by one worker, in the order in which to begin them.
        """
        limit = min(1.5 * timeout + _GRACE, _LONGEST)
        pickled = pickle.dumps(function)
        if self._jobs == 1:
            runs = [range(len(items))]
        waiting = Backlog(runs or ([index] for index in range(len(items))))
        for each in list(self._workers):
            if each.batch or each.process.connection.poll():  # Abandoned, or dead since it was last used.
                self._retire(each)
        alone_until = time.monotonic() + _ALONE_SECONDS * (self._rehearsed and len(items) <= _FEW)
        try:
            while waiting or self._busy():
                while waiting and (free := self._free_worker(grow=time.monotonic() >= alone_until)):
                    size = min(2 * free.answered, _LARGEST_BATCH, len(waiting) // (2 * self._jobs)) or 1
                    free.batch.extend(waiting.take(free, size))
                    _send(free, (pickled, [pickle.dumps(items[i]) for i in free.batch], limit))
                yield from self._collect(waiting, limit)
        finally:
            for each in self._busy():
                self._retire(each)

    def _busy(self) -> list[_Worker]:
        return [each for each in self._workers if each.batch]

    def _free_worker(self, *, grow: bool) -> _Worker | None:
        idle = next((each for each in self._workers if not each.batch), None)
        if idle is not None or len(self._workers) >= (self._jobs if grow else 1):
            return idle
        if self._fork and can_fork() and (self._jobs > 1 or self._started):  # One worker shares with none.
            worker.preload(self._preload)
        return self._start()

    def _start(self, rehearsal: Callable[[], object] | None = None) -> _Worker | None:
        fork, siblings = self._fork and can_fork(), [each.process for each in self._workers]
        try:
            with uninterrupted():
                process = Process(self._preload, rehearsal, fork=fork, siblings=siblings)
                self._workers.append(_Worker(process))
        except OSError as error:
            if not self._workers:
                raise StepcheckError(f"cannot start a worker process: {why(error)}") from None
            self._jobs = len(self._workers)
            return None
        self._started = True
        return self._workers[-1]

    def _collect(self, waiting: Backlog, limit: float) -> Iterator[tuple[int, Any]]:
        busy = self._busy()
        ready = wait([each.process.connection for each in busy], timeout=_PATIENCE)
        for each in busy:
            if each.process.connection in ready:
                result, state = self._receive(each)
            elif time.monotonic() - each.heard > 60 + 30 * limit:  # Frozen, so that it cannot end itself.
                result, state = Lost("time"), "gone"
            else:
                continue
            index = each.batch.popleft()
            each.answered += 1
            each.heard = time.monotonic()
            if state != "more":
                waiting.give_back(each, each.batch)
                each.batch.clear()
            if state == "gone":
                waiting.release(each)
                self._retire(each)
            yield index, result

    def _receive(self, sender: _Worker) -> worker.Reply:
        try:
            data = sender.process.connection.recv_bytes()
        except (EOFError, OSError):
            return self._retire(sender), "gone"
        try:
            reply: worker.Reply = pickle.loads(data)
        except Exception as error:
            return Lost("error", f"its result cannot be read: {error}"), "gone"
        return reply

    def _retire(self, leaver: _Worker) -> Lost | None:
        with uninterrupted():
            if leaver not in self._workers:
                return None
            self._workers.remove(leaver)
            return leaver.process.kill()


def _send(receiver: _Worker, batch: worker.Batch) -> None:
    receiver.answered, receiver.heard = 0, time.monotonic()
    # A worker that has died is noticed when its answer is awaited.
    with contextlib.suppress(OSError):
        receiver.process.connection.send(batch)
