"""Limits on processor time that interrupt Python code, SymPy included.

They cannot interrupt one long call into C, and need a POSIX main thread. The worker pool's kill is
the backstop for both cases.
"""

from __future__ import annotations

import ctypes
import math
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType

_REPEAT = 0.05
"""Seconds until the alarm rings again, in case library code swallowed it."""


@dataclass(eq=False)
class Limit:
    deadline: float
    frame: FrameType
    expired: bool = False


class _OutOfTime(BaseException):
    """Not an Exception, so that `except Exception` in a library lets it through."""


_active: list[Limit] = []


def remaining() -> float:
    """Seconds until the nearest enclosing limit runs out; infinite when there is none."""
    return min((limit.deadline for limit in _active), default=math.inf) - time.process_time()


@contextmanager
def time_limit(seconds: float) -> Iterator[Limit]:
    """Leave the block quietly after `seconds` of processor time, and set `expired`. Limits nest."""
    limit = Limit(time.process_time() + seconds, sys._getframe(2))
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield limit
        return
    depth = len(_active)
    handler = signal.signal(signal.SIGPROF, _ring) if depth == 0 else None
    try:
        _active.append(limit)
        _arm()
        yield limit
    except (_OutOfTime, ctypes.ArgumentError) as error:
        # ctypes turns whatever is raised while it converts an argument into an error of its own.
        if isinstance(error, ctypes.ArgumentError) and remaining() > 0:
            raise
        if any(outer.deadline <= time.process_time() for outer in _active[:depth]):
            raise
        limit.expired = True
    finally:
        del _active[depth:]
        _arm()
        if depth == 0:
            signal.signal(signal.SIGPROF, handler or signal.SIG_IGN)


def _arm() -> None:
    left = remaining()
    signal.setitimer(signal.ITIMER_PROF, 0 if left > 1e8 else max(left, 1e-3), _REPEAT)


def _ring(number: int, frame: FrameType | None) -> None:
    if remaining() <= 0 and _can_interrupt(frame):
        raise _OutOfTime


def _can_interrupt(frame: FrameType | None) -> bool:
    """Not while a limit is being entered or left, nor inside anything that must finish."""
    if frame is not None and frame.f_globals.get("__name__") in (__name__, "contextlib"):
        return False
    while frame is not None and frame is not _active[0].frame:
        if _must_finish(frame):
            return False
        frame = frame.f_back
    return True


def _must_finish(frame: FrameType) -> bool:
    """An import, a finaliser, or the constructor of an object whose finaliser would find it half made."""
    code = frame.f_code
    if code.co_name == "__init__":
        return hasattr(type(frame.f_locals.get("self")), "__del__")
    return code.co_name in ("__del__", "gc_callback") or code.co_filename.startswith("<frozen importlib")
