"""One run, from options to a report."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import replace

from stepcheck.errors import InputError
from stepcheck.results import Message, Report
from stepcheck.running.baseline import Baseline
from stepcheck.running.cache import Cache
from stepcheck.running.checking import check_steps
from stepcheck.running.inputs import Found, find_inputs
from stepcheck.running.options import CACHE_FOLDER, Options
from stepcheck.running.planning import read
from stepcheck.running.pool import Pool


class Run:
    """Making one finds and reads the files. Raises StepcheckError when an option cannot be used."""

    def __init__(
        self, options: Options, progress: Callable[[int, int], None] | None = None, found: Found | None = None
    ) -> None:
        found = found or find_inputs(options)
        self._options, self._progress = options, progress
        self._baseline = None
        if options.baseline is not None:
            builtin = {each.shown for each in found.inputs if each.builtin}
            self._baseline = Baseline(options.baseline, create=options.update_baseline, builtin=builtin)
        reading = read(found, options, progress)
        self.plan, self.origins, self._covered = reading.plan, reading.origins, reading.covered

    def report(self) -> Report:
        """Check every step, and compare with the baseline or record it."""
        options, plan = self._options, self.plan
        cache = Cache(CACHE_FOLDER) if options.cache and (options.paths or options.builtin) else None
        with cache or contextlib.nullcontext(), Pool(options.jobs, fork=options.fork) as pool:
            results = check_steps(plan.steps, options.settings, pool, cache, self._progress)
        return self.against_baseline(Report(tuple(results), plan.sections, plan.errors, plan.notices))

    def against_baseline(self, report: Report) -> Report:
        if self._baseline is None:
            return report
        if self._options.update_baseline:
            try:
                recorded = self._baseline.update(report, self._covered)
                report = replace(report, notices=(*report.notices, recorded))
            except InputError as error:
                report = replace(report, errors=(*report.errors, Message(error.file, None, error.cause)))
        return self._baseline.compare(report, self._covered)
