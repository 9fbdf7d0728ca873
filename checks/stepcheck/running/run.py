"""One run, from options to a report."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from stepcheck.errors import InputError
from stepcheck.results import Message, Report, Result
from stepcheck.running.baseline import Baseline
from stepcheck.running.cache import Cache
from stepcheck.running.checking import check_steps
from stepcheck.running.documents import rehearse
from stepcheck.running.inputs import Found, find_inputs
from stepcheck.running.options import CACHE_FOLDER, Options
from stepcheck.running.planning import Planned, read
from stepcheck.running.pool import ENGINE, Pool


class Run:
    """Making one finds and reads the files, and raises StepcheckError when an option cannot be used.

    It may hold workers until `close`.
    """

    def __init__(
        self, options: Options, progress: Callable[[int, int], None] | None = None, found: Found | None = None
    ) -> None:
        found = found or find_inputs(options)
        self._options, self._progress = options, progress
        self._baseline = None
        if options.baseline is not None:
            builtin = {each.shown for each in found.inputs if each.builtin}
            self._baseline = Baseline(options.baseline, create=options.update_baseline, builtin=builtin)
        self._cache = Cache(CACHE_FOLDER) if options.cache and found.inputs else None
        reads_text = options.expressions or not all(each.is_python for each in found.inputs)
        preload = [*ENGINE, "stepcheck.documents.judge"] if reads_text else ENGINE
        self._pool = Pool(options.jobs, preload=preload, fork=options.fork)
        try:
            reading = read(found, options, self._cache, progress, partial(self._pool.prepare, rehearse))
        except BaseException:
            self._pool.close()
            raise
        self.plan, self.origins, self._covered = reading.plan, reading.origins, reading.covered

    def report(self) -> Report:
        """Check every step, and compare with the baseline or record it."""
        plan = self.plan
        results = self.check(plan.steps)
        return self.against_baseline(Report(tuple(results), plan.sections, plan.errors, plan.notices))

    def check(self, planned: Sequence[Planned]) -> list[Result]:
        """Check some of the plan's steps. The workers stay until `close`."""
        return check_steps(planned, self._options.settings, self._pool, self._cache, self._progress)

    def close(self) -> None:
        self._pool.close()
        if self._cache is not None:
            self._cache.trim()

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
