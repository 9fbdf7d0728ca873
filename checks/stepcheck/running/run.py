"""One run, from options to a report."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from stepcheck.errors import InputError
from stepcheck.results import Document, Message, Report, Result
from stepcheck.running.baseline import Baseline
from stepcheck.running.cache import Cache
from stepcheck.running.checking import check_steps
from stepcheck.running.documents import rehearse
from stepcheck.running.inputs import Found, find_inputs
from stepcheck.running.options import CACHE_FOLDER, Options
from stepcheck.running.planning import Planned, read
from stepcheck.running.pool import ENGINE, Pool
from stepcheck.running.reviewing import reviewed

_DOCUMENTS = (*ENGINE, "stepcheck.documents.checking")


def warm_pool(options: Options) -> Pool:
    """Workers for many runs. The first starts now, and loads the engine while the caller goes on."""
    pool = Pool(options.jobs, preload=_DOCUMENTS, fork=False)
    pool.prepare(rehearse)
    return pool


class Run:
    """Making one finds and reads the files, and raises StepcheckError when an option cannot be used.

    It may hold workers until `close`. A `pool` of the caller's is used instead, and is left open.
    `on_result` gets results as they are found, but for errata and what the baseline knows. They are
    provisional, and the report has the last word.
    """

    def __init__(
        self,
        options: Options,
        progress: Callable[[int, int], None] | None = None,
        found: Found | None = None,
        *,
        on_result: Callable[[Result], None] | None = None,
        pool: Pool | None = None,
    ) -> None:
        found = found or find_inputs(options)
        self._options, self._progress, self._on_result = options, progress, on_result
        self._baseline = None
        if options.baseline is not None:
            builtin = {each.shown for each in found.inputs if each.builtin}
            self._baseline = Baseline(options.baseline, create=options.update_baseline, builtin=builtin)
        self._cache = Cache(CACHE_FOLDER) if options.cache and found.inputs else None
        reads_text = options.expressions or not all(each.is_python for each in found.inputs)
        self._owns_pool = pool is None
        self._pool = pool or Pool(
            options.jobs, preload=_DOCUMENTS if reads_text else ENGINE, fork=options.fork
        )
        try:
            reading = read(found, options, self._cache, progress, partial(self._pool.prepare, rehearse), pool)
        except BaseException:
            self.close()
            raise
        self.plan, self.origins, self._covered = reading.plan, reading.origins, reading.covered

    def report(self) -> Report:
        """Check every step, and compare with the baseline or record it."""
        plan, found = self.plan, self.check(self.plan.steps)
        errors, notices = plan.errors + found.errors, plan.notices + found.notices
        return self.against_baseline(Report(found.steps, plan.sections, errors, notices, self._documents()))

    def _documents(self) -> tuple[Document, ...]:
        sources = dict.fromkeys(self.origins.get(section) for section in self.plan.sections)
        macros = tuple(str(path.absolute()) for path in self._options.macros)
        return tuple(
            Document(str(each.path.absolute()), each.shown, macros)
            for each in sources
            if each and not each.is_python
        )

    def check(self, planned: Sequence[Planned]) -> Report:
        """Check some of the plan's steps: of a document, all or none. The workers stay until `close`."""
        results = check_steps(
            planned,
            self._options.settings,
            self._pool,
            self._cache,
            self._progress,
            self._announce if self._on_result else None,
        )
        origins = {
            section.id: self.origins[section] for section in self.plan.sections if section in self.origins
        }
        return reviewed(results, origins, self._options.settings)

    def _announce(self, result: Result) -> None:
        known = self._baseline and (self._options.update_baseline or self._baseline.may_know(result))
        if self._on_result and not known:
            self._on_result(result)

    def close(self) -> None:
        if self._owns_pool:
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
