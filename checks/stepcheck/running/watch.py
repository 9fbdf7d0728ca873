"""Noticing that a file has changed. It polls, which also works on network drives and in containers."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable

_PAUSE = 0.25

Stamps = dict[str, tuple[int, int, int] | None]


def stamps(files: Iterable[str | os.PathLike[str]]) -> Stamps:
    return {os.path.realpath(file): _stamp(file) for file in files}


def _stamp(file: str | os.PathLike[str]) -> tuple[int, int, int] | None:
    try:
        status = os.stat(file)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def wait_for_change(before: Stamps, look: Callable[[], Stamps]) -> None:
    """Return once `look()` differs from `before` and has settled, as editors save in several steps."""
    last = before
    while True:
        began = time.monotonic()
        now = look()
        if now != before and now == last:
            return
        last = now
        time.sleep(max(_PAUSE, 5 * (time.monotonic() - began)))
