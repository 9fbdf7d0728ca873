"""The progress bar, which goes to standard error and only to a terminal."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_REDRAW_SECONDS = 0.1


@contextmanager
def progress_bar(label: str = "Checking") -> Iterator[Callable[[int, int], None]]:
    """Yield `update(done, total)`. The bar appears at the first update, and is erased at the end."""
    if not (sys.stderr and sys.stderr.isatty()) or os.environ.get("TERM") == "dumb":
        yield lambda done, total: None
        return
    bar = _bar()
    task = bar.add_task(label, total=None, visible=False)
    drawn = 0.0

    def update(done: int, total: int) -> None:
        nonlocal drawn
        bar.update(task, completed=done, total=total, visible=True)
        if done == total or time.monotonic() - drawn >= _REDRAW_SECONDS:
            drawn = time.monotonic()
            bar.refresh()

    with bar:
        yield update


def _bar() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    # Workers may be forked while the bar is up, so it starts no thread and replaces no stream.
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=Console(file=sys.stderr),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
