"""Keeping the open files checked. All state is on the event loop, and all work is in lanes.

An edit gets a first look, which reads only the steps that it touches and checks them on a worker
kept free for that. The whole file follows when typing pauses, and has the last word.
"""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from stepcheck.errors import StepcheckError
from stepcheck.jobs import Job, Plan
from stepcheck.results import Message, Outcome, Verdict
from stepcheck.running.baseline import Baseline
from stepcheck.running.cache import Cache
from stepcheck.running.checking import check_steps
from stepcheck.running.options import Options
from stepcheck.running.pool import Lost, Pool, default_jobs
from stepcheck.running.run import warm_pool
from stepcheck.server import reading
from stepcheck.server.buffer import Buffer, Mark
from stepcheck.server.lanes import Lane
from stepcheck.server.reading import Project, Reading, Request
from stepcheck.settings import Settings

A = TypeVar("A")
T = TypeVar("T")

_KEYSTROKE = 0.08
"""Seconds without an edit before the first look."""
_PAUSE = 0.8
"""The same, before the whole file is read."""
_READING_SECONDS = 60
_MOST_REMEMBERED = 20_000
_MOST_BACKGROUND_WORKERS = 3


class Checker:
    """`changed` is called when there is something new to say of a buffer; with True, if the user waits."""

    def __init__(
        self,
        cache_folder: Path | None,
        changed: Callable[[Buffer, bool], None],
        failed: Callable[[Exception], None],
    ) -> None:
        self.buffers: dict[str, Buffer] = {}
        """By their URIs."""
        self._cache_folder, self._changed, self._failed = cache_folder, changed, failed
        self._cache: Cache | None = None
        self._outcomes: dict[tuple[str, Settings], Outcome] = {}
        self._running: set[tuple[str, Settings]] = set()
        self._unread: set[Buffer] = set()
        self._last_edit = 0.0
        self._wakers: list[asyncio.Event] = []
        self._tasks: list[asyncio.Task[None]] = []

    def open(self, buffer: Buffer) -> None:
        self._start()
        self.buffers[buffer.uri] = buffer
        # A run on the command line may have added to it.
        self._cache = Cache(self._cache_folder) if self._cache_folder else None
        buffer.edited = 0, 0  # A first look at nothing, which leaves the reader warm.
        self._reread(buffer.path)

    def edit(self, buffer: Buffer, text: str, version: int) -> None:
        buffer.change(text, version)
        self._last_edit = asyncio.get_running_loop().time()
        self._reread(buffer.path)

    def close(self, uri: str) -> None:
        if buffer := self.buffers.pop(uri, None):
            self._unread.discard(buffer)
            self._reread(buffer.path)

    def saved(self, uri: str) -> None:
        """Any file may be the configuration, or may now include another."""
        for buffer in self.buffers.values():
            if buffer.uri != uri or buffer.project is None or not buffer.project.roots:
                buffer.project = None
            self._unread.add(buffer)
        self._wake()

    def stop(self) -> None:
        for task in self._tasks:
            task.cancel()
        if self._cache is not None:
            self._cache.trim()

    def _reread(self, path: Path) -> None:
        self._unread.update(b for b in self.buffers.values() if b.path == path or str(path) in b.plan.files)
        self._wake()

    def _wake(self) -> None:
        for event in self._wakers:
            event.set()

    def _start(self) -> None:
        if self._tasks:
            return
        reader = partial(Pool, 1, preload=(reading.__name__,), fork=False)
        engine = partial(warm_pool, Options(jobs=1))
        background = max(1, min(default_jobs() // 2, _MOST_BACKGROUND_WORKERS))
        duties = [(self._read_whole, reader), (self._read_edit, reader)]
        duties += [
            (partial(self._check, urgent_only=number == 0), engine) for number in range(1 + background)
        ]
        self._tasks = [asyncio.create_task(self._repeat(duty, Lane(pool))) for duty, pool in duties]

    async def _repeat(self, duty: Callable[[Lane], Awaitable[bool]], lane: Lane) -> None:
        """Call `duty` for as long as it finds work, and again whenever there may be more."""
        self._wakers.append(event := asyncio.Event())
        with suppress(StepcheckError):  # The first duty reports it.
            await lane.run(lambda pool: pool.map(bool, [0], timeout=_READING_SECONDS))
        while True:
            event.clear()
            try:
                if await duty(lane):
                    continue
            except Exception as error:
                self._failed(error)
            await event.wait()

    async def _quiet(self, seconds: float) -> None:
        while (left := self._last_edit + seconds - asyncio.get_running_loop().time()) > 0:
            await asyncio.sleep(left)

    async def _read_edit(self, lane: Lane) -> bool:
        await self._quiet(_KEYSTROKE)
        for buffer in list(self.buffers.values()):
            if buffer.edited and (request := self._request(buffer)):
                file, request = (
                    buffer.file,
                    replace(request, lines=buffer.edited_lines(), chapters=buffer.chapters),
                )
                if not buffer.plan.files:  # The book is still being read, and may be long.
                    request = replace(request, root=buffer.path)
                found = await _in_worker(lane, reading.read, request)
                if buffer.file is file and buffer.edited:
                    buffer.take(() if isinstance(found, Lost) else found.plan.steps, whole=False)
                    self._taken(buffer, request.options)
                return True
        return False

    async def _read_whole(self, lane: Lane) -> bool:
        await self._quiet(_PAUSE)
        if not self._unread:
            return False
        buffer = self._unread.pop()
        found: Reading | StepcheckError | Lost = Reading(Plan())
        if buffer.project is None:
            found = await self._find_project(buffer, lane) or found
        file, request = buffer.file, self._request(buffer)
        if request is not None:
            found = await _in_worker(lane, reading.read, request)
        if buffer.file is not file:  # The steps are out of date, but not what the book is made of.
            if isinstance(found, Reading) and str(buffer.path) in found.plan.files:
                buffer.plan, buffer.chapters = replace(buffer.plan, files=found.plan.files), found.chapters
            return True
        if not isinstance(found, Reading):
            found = Reading(Plan(errors=(Message(str(buffer.path), None, f"not checked: {found}"),)))
        elif request is not None and request.root != buffer.path and str(buffer.path) not in found.plan.files:
            roots = buffer.project.roots if buffer.project else (buffer.path,)
            buffer.project = Project(request.options, tuple(each for each in roots if each != request.root))
            self._unread.add(buffer)
            return True
        buffer.take(found.plan.steps, whole=True)
        buffer.plan, buffer.chapters = replace(found.plan, steps=()), found.chapters
        self._taken(buffer, request.options if request else Options())
        return True

    async def _find_project(self, buffer: Buffer, lane: Lane) -> StepcheckError | Lost | None:
        project = await _in_worker(lane, reading.find_project, buffer.path)
        if not isinstance(project, Project):
            return project
        try:
            buffer.baseline = Baseline(path, create=True) if (path := project.options.baseline) else None
        except StepcheckError as error:
            return error
        buffer.project = project
        self._wake()
        return None

    def _request(self, buffer: Buffer) -> Request | None:
        if buffer.project is None or not buffer.project.roots:
            return None
        contents = {str(each.path): each.file.data for each in self.buffers.values()}
        return Request(buffer.path, buffer.project.roots[0], buffer.project.options, contents)

    def _taken(self, buffer: Buffer, options: Options) -> None:
        cache, settings = self._cache if options.cache else None, options.settings
        for mark in buffer.marks:
            if mark.job is not None:
                key = mark.job.key
                if known := self._outcomes.get((key, settings)) or (cache and cache.get(key, settings)):
                    mark.job, mark.outcome = None, known
        self._changed(buffer, True)
        self._wake()

    async def _check(self, lane: Lane, *, urgent_only: bool) -> bool:
        if (next_job := self._next_job(urgent_only)) is None:
            return False
        job, options = next_job
        key, cache = (job.key, options.settings), self._cache if options.cache else None
        self._running.add(key)
        try:
            outcome = (await lane.run(lambda pool: check_steps([job], key[1], pool, cache)))[0].outcome
        except StepcheckError as error:
            outcome = Outcome(Verdict.UNDECIDED, str(error), fault=str(error))
        finally:
            self._running.discard(key)
        self._outcomes[key] = outcome
        if len(self._outcomes) > _MOST_REMEMBERED:
            del self._outcomes[next(iter(self._outcomes))]
        for buffer in self.buffers.values():
            if buffer.project and buffer.project.options.settings == key[1]:
                marks = [mark for mark in buffer.marks if mark.job and mark.job.key == job.key]
                for mark in marks:
                    mark.job, mark.outcome = None, outcome
                if marks:
                    self._changed(buffer, any(mark.urgent for mark in marks))
        return True

    def _next_job(self, urgent_only: bool) -> tuple[Job, Options] | None:
        """What was just edited comes first, and then what is nearest to that."""
        waiting: list[tuple[tuple[bool, int], Mark, Options]] = []
        for buffer in self.buffers.values():
            if buffer.project is not None:
                options, settings = buffer.project.options, buffer.project.options.settings
                waiting += [
                    ((not mark.urgent, abs(mark.sign - buffer.focus)), mark, options)
                    for mark in buffer.marks
                    if mark.job
                    and (mark.urgent or not urgent_only)
                    and (mark.job.key, settings) not in self._running
                ]
        first = min(waiting, key=lambda each: each[0], default=None)
        return (first[1].job, first[2]) if first and first[1].job else None


async def _in_worker(lane: Lane, function: Callable[[A], T], argument: A) -> T | Lost:
    return (await lane.run(lambda pool: pool.map(function, [argument], timeout=_READING_SECONDS)))[0]
