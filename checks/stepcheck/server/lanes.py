"""Workers that the server can wait for without holding up the editor."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Any, TypeVar

from stepcheck.running.pool import Pool

T = TypeVar("T")


class Lane:
    """A thread with a pool of its own, which does one thing at a time.

    Unlike an executor's thread it does not delay the exit, and a worker ends with its parent.
    """

    def __init__(self, make_pool: Callable[[], Pool]) -> None:
        self._calls: SimpleQueue[tuple[Callable[[Pool], Any], Future[Any]]] = SimpleQueue()
        threading.Thread(target=self._serve, args=(make_pool,), daemon=True).start()

    async def run(self, call: Callable[[Pool], T]) -> T:
        future: Future[T] = Future()
        self._calls.put((call, future))
        return await asyncio.wrap_future(future)

    def _serve(self, make_pool: Callable[[], Pool]) -> None:
        pool = None
        while True:
            call, future = self._calls.get()
            if future.set_running_or_notify_cancel():
                try:
                    pool = pool or make_pool()
                    future.set_result(call(pool))
                except Exception as error:
                    future.set_exception(error)
