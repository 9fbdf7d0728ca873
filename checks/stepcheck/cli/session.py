"""What `stepcheck check` does with its arguments: one run, or one after every change."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NoReturn

from stepcheck import output
from stepcheck.cli.common import check_output, complain, emit, remark, standard_output, writing
from stepcheck.errors import StepcheckError, UsageError
from stepcheck.output import terminal
from stepcheck.output.progress import progress_bar
from stepcheck.output.text import count
from stepcheck.results import Report, Verdict
from stepcheck.running.inputs import find_inputs
from stepcheck.running.options import Options
from stepcheck.running.run import Run
from stepcheck.running.watch import Stamps, stamps, wait_for_change

_IMPLIED = {".json": "json", ".md": "markdown", ".html": "html", ".sarif": "sarif", ".xml": "junit"}


@dataclass(frozen=True)
class Destination:
    format: str | None
    file: Path | None
    folder: Path | None
    verbose: bool
    diff: bool = False

    def deliver(self, report: Report, *, strict: bool) -> None:
        """Standard output comes first, so that a file that cannot be written loses no finding."""
        format = self.format or _IMPLIED.get(self.file.suffix.lower() if self.file else "", "text")
        if self.diff:
            self._deliver_patch(report, strict=strict)
        elif format != "text":
            emit(output.render(report, format, strict=strict), self.file)
        elif self.file is not None:
            emit(terminal.render(report, strict=strict, verbose=self.verbose), self.file)
        elif sys.stdout is not None:
            with standard_output():
                terminal.print_report(report, strict=strict, verbose=self.verbose)
        if self.diff or format != "text" or self.file is not None:
            for error in report.errors:
                remark(f"stepcheck: error: {error}")
        if self.folder is not None:
            with writing(self.folder):
                written = output.write_reports(report, self.folder, strict=strict)
            remark(f"Wrote {written[0]} and {count(len(written) - 1, 'more file')} beside it.")

    def _deliver_patch(self, report: Report, *, strict: bool) -> None:
        from stepcheck.output.patch import make_patch

        patch = make_patch(report, strict=strict)
        if self.file is None and sys.stdout is not None and sys.stdout.isatty():
            terminal.print_patch(patch.data)
        else:
            emit(patch.data, self.file)
        for each in patch.remarks:
            remark(each)


def check_once(options: Options, destination: Destination, seen: Stamps | None = None) -> int:
    """Check and report, and return the exit code. The files that were read are added to `seen`."""
    if not (options.paths or options.builtin or options.expressions):
        raise UsageError(
            "nothing to check: name a file or a folder, give -e 'A = B' or --builtin, or add a stepcheck.toml"
        )
    found = find_inputs(options)
    check_output(destination.file, [*(each.path for each in found.inputs), *_settings_files(options)])
    check_output(destination.folder, folder=True)
    if options.update_baseline:
        check_output(options.baseline)
    with progress_bar() as bar, closing(Run(options, bar, found, on_result=bar.found)) as run:
        check_output(destination.file, run.plan.files)
        if seen is not None:
            seen.update(stamps(run.plan.files) | seen)
        report = run.report()
    destination.deliver(report, strict=options.strict)
    accused = {
        (each.step.place, each.step.statement()) for each in report.steps if each.verdict is Verdict.REFUTED
    }
    shown = (each.step for each in bar.findings if each.verdict is Verdict.REFUTED)
    if withdrawn := sum((step.place, step.statement()) not in accused for step in shown):
        remark(
            f"Seen with the rest of the text, {count(withdrawn, 'finding')} shown on the way did not stand."
        )
    return report.exit_code(strict=options.strict)


def keep_checking(configure: Callable[[], Options], destination: Destination) -> NoReturn:
    """Check after every change, until interrupted. A mistake made meanwhile is shown, and is not fatal."""
    options = configure()
    if not (options.paths or options.builtin):
        raise UsageError("--watch needs a file or a folder to watch")
    seen: Stamps = {}
    while True:
        if destination.file is None and sys.stdout is not None and sys.stdout.isatty():
            print("\x1b[2J\x1b[H" * (os.environ.get("TERM") != "dumb"), end="", flush=True)
        seen = _look(options, seen)  # Before reading, so that an edit during the run is not missed.
        try:
            options = configure()
            check_once(options, destination, seen)
        except StepcheckError as error:
            complain(error)
        remark(f"Checked at {time.strftime('%H:%M:%S')}. Watching for changes; Ctrl-C stops.")
        wait_for_change(seen, partial(_look, options, seen))


def _look(options: Options, known: Stamps) -> Stamps:
    return stamps([*known, *(each.path for each in find_inputs(options).inputs), *_settings_files(options)])


def _settings_files(options: Options) -> list[Path]:
    return [path for path in (options.config, options.baseline, *options.macros) if path is not None]
