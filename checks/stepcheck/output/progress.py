"""The progress bar and the findings so far, which go to standard error and only to a terminal."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from stepcheck.output import terminal
from stepcheck.output.findings import is_suspect
from stepcheck.results import Result, Verdict

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live

_REDRAW_SECONDS = 0.1


@contextmanager
def progress_bar(label: str = "Checking") -> Iterator[Bar]:
    """The bar appears at its first update, and is erased at the end, when the report takes its place."""
    on_terminal = bool(sys.stderr and sys.stderr.isatty()) and os.environ.get("TERM") != "dumb"
    bar = Bar(label)
    try:
        if on_terminal:
            with bar.live():
                yield bar
        else:
            yield bar
    except KeyboardInterrupt:
        if bar.findings:
            lines = [line for result in bar.findings for line in terminal.preview(result)]
            terminal.print_lines([[("Stopped. Found so far:", "bold")], *lines], sys.stderr)
        raise


class Bar:
    """Call it with how much is done, and how much there is to do."""

    def __init__(self, label: str) -> None:
        self.findings: list[Result] = []
        """Those that were shown."""
        self._label = label
        self._draw: Callable[[int, int], None] | None = None
        self._drawn = (0.0, 0)

    def __call__(self, done: int, total: int) -> None:
        when, findings = self._drawn
        due = done == total or len(self.findings) > findings or time.monotonic() - when >= _REDRAW_SECONDS
        if self._draw is not None and due:
            self._drawn = time.monotonic(), len(self.findings)
            self._draw(done, total)

    def found(self, result: Result) -> None:
        """Show a result above the bar from its next update on, if it is a finding or a suspect."""
        if self._draw is not None and (result.verdict is Verdict.REFUTED or is_suspect(result)):
            self.findings.append(result)

    def live(self) -> Live:
        from rich.console import Console, Group
        from rich.live import Live
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

        console = Console(file=sys.stderr)
        columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
        bar = Progress(*columns, TimeElapsedColumn(), console=console)
        task = bar.add_task(self._label, total=None)
        # Workers may be forked while the bar is up, so it starts no thread and replaces no stream.
        live = Live(
            console=console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
        )

        def draw(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            live.update(Group(*self._latest(console.height), bar), refresh=True)

        self._draw = draw
        return live

    def _latest(self, height: int) -> Iterator[RenderableType]:
        """As many findings as the window holds. What scrolls out of it could not be erased."""
        from rich.text import Text

        shown = self.findings[-max((height - 3) // 3, 1) :]
        if earlier := len(self.findings) - len(shown):
            yield Text(f"{earlier:,} more before these", "dim")
        for result in shown:
            yield from (
                Text.assemble(*line, no_wrap=True, overflow="ellipsis") for line in terminal.preview(result)
            )
