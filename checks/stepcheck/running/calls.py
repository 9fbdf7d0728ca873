"""Workers for single calls from Python, kept between calls so that only the first waits for SymPy."""

from __future__ import annotations

import atexit
import os
import pickle
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from stepcheck.errors import UsageError
from stepcheck.running.pool import Pool, default_jobs


class _Kept:
    """Each calling thread borrows a pool of one worker, and waits if all are lent."""

    def __init__(self) -> None:
        self.idle: list[Pool] = []
        self.forget()

    def forget(self) -> None:
        while self.idle:
            self.idle.pop().disown()
        self.turns = threading.Semaphore(default_jobs())

    def close(self) -> None:
        for pool in list(self.idle):
            pool.close()


_kept = _Kept()
atexit.register(_kept.close)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_kept.forget)  # The parent's workers stay the parent's.


def pack(*arguments: object) -> bytes:
    """Pickle a call's arguments. A caller who passes only text is spared the import of SymPy."""
    try:
        if "sympy" not in sys.modules:
            return pickle.dumps(arguments)
        from stepcheck.claims import freeze

        return freeze(arguments)
    except (pickle.PicklingError, TypeError, AttributeError, RecursionError) as error:
        raise UsageError(f"expected text, numbers or SymPy objects that can be pickled: {error}") from None


@contextmanager
def borrowed_pool(packed: bytes) -> Iterator[Pool]:
    """A pool that can work on these arguments."""
    if b"__main__" in packed:  # A class of the caller's own script, which only a fork knows.
        with Pool(1) as pool:
            yield pool
        return
    with _kept.turns:
        try:
            pool = _kept.idle.pop()
        except IndexError:
            pool = Pool(1, fork=False)
        try:
            yield pool
        finally:
            _kept.idle.append(pool)
