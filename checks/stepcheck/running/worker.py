"""What happens inside a worker process: it runs tasks, and ends itself when one goes too far."""

from __future__ import annotations

import contextlib
import gc
import importlib
import mmap
import os
import pickle
import signal
import socket
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from types import FrameType
from typing import Literal, NoReturn

from stepcheck import faults

MEMORY = 2**30
"""Bytes that a worker may take, beyond what it needs to start."""

GROWTH = 300 * 2**20
"""Bytes that a worker may keep from its past tasks. Beyond that it makes way for a new one."""

LOOPBACK = "127.0.0.1"

_TICK = 0.2
_BATCH_SECONDS = 0.05
_YOUNG_OBJECTS = 200_000
_PR_SET_PDEATHSIG = 1


@dataclass(frozen=True)
class Lost:
    """Stands for the result of a task that was stopped, that took its worker down, or that raised."""

    reason: Literal["time", "memory", "death", "error"]
    detail: str = ""
    stack: tuple[tuple[str, int], ...] = ()
    """The files and lines that the task had reached, outermost first, where that is known."""
    fault: bool = False
    """The error is stepcheck's own."""

    @classmethod
    def by(cls, error: BaseException) -> Lost:
        stack = _places(traceback.walk_tb(error.__traceback__))
        if isinstance(error, MemoryError):
            return cls("memory", stack=stack)
        return cls("error", faults.describe(error), stack, faults.is_fault(error))

    def __str__(self) -> str:
        words = {
            "time": "the time limit ran out",
            "memory": "the memory limit ran out",
            "death": "the worker process died",
            "error": "the work stopped on an unexpected error",
        }[self.reason]
        return f"{words} ({self.detail})" if self.detail else words


@dataclass(frozen=True)
class Start:
    """What a worker is told once."""

    preload: tuple[str, ...]
    from_main_thread: bool
    rehearsal: Callable[[], object] | None = None
    """Called before the first task, to load what the modules load only on first use."""


@dataclass(frozen=True)
class Callback:
    """How a worker that cannot inherit a socket reaches its parent."""

    port: int
    secret: bytes


Batch = tuple[bytes, list[bytes], float]
"""A pickled function, its pickled items, and the seconds after which an item is stopped."""

Reply = tuple[object, Literal["more", "idle", "gone"]]
"""The result for the next item, and the state that the worker is then in."""


def main() -> NoReturn:
    """The entry point of a worker that is a fresh interpreter."""
    channel, start = pickle.load(sys.stdin.buffer)
    if not isinstance(channel, Callback):
        serve(connection_of(socket.socket(fileno=channel)), start)
    parent = socket.create_connection((LOOPBACK, channel.port))
    parent.sendall(channel.secret)
    serve(connection_of(parent), start)


def connection_of(end: socket.socket) -> Connection:
    end.setblocking(True)  # Whatever default timeout the caller has set for sockets.
    if end.family == socket.AF_INET:
        end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return Connection(end.detach())


def serve(connection: Connection, start: Start) -> NoReturn:
    """Answer batches until the parent hangs up. It never returns into code inherited by a fork."""
    try:
        _detach(start)
        watchdog = _Watchdog(connection)
        watchdog.start()
        preload(start.preload)
        gc.set_threshold(_YOUNG_OBJECTS)
        if start.rehearsal is not None:
            with contextlib.suppress(Exception):
                start.rehearsal()
        gc.freeze()
        _limit_memory()
        roomy = _sizes()[1] + GROWTH
        while True:
            _answer(connection.recv(), connection, watchdog, roomy)
    except (EOFError, ConnectionError):
        pass
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def preload(modules: Iterable[str]) -> None:
    """Import without collecting garbage, which would only slow that down."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        for module in modules:
            importlib.import_module(module)
    finally:
        if collecting:
            gc.enable()


def _answer(batch: Batch, connection: Connection, watchdog: _Watchdog, roomy: int) -> None:
    function, items, limit = batch
    began = time.monotonic()
    for count, item in enumerate(items, 1):
        watchdog.arm(limit)
        try:
            result = pickle.loads(function)(pickle.loads(item))
            # After slow items the rest go back, since another worker may be free.
            more = count < len(items) and time.monotonic() - began < _BATCH_SECONDS
            reply = pickle.dumps((result, "more" if more else "gone" if _sizes()[1] > roomy else "idle"))
        except BaseException as error:
            more = False
            reply = pickle.dumps((Lost.by(error), "gone" if isinstance(error, MemoryError) else "idle"))
        watchdog.arm(None)
        connection.send_bytes(reply)
        _tidy()
        if not more:
            return


def _tidy() -> None:
    """The search for garbage is quickest while a task's objects are in the processor's cache.

    What outlasts the task lies in a cache of ours, so it is not searched again.
    """
    gc.collect(2 if any(gc.get_count()[1:]) else 0)
    gc.freeze()


def _places(frames: Iterable[tuple[FrameType, int]]) -> tuple[tuple[str, int], ...]:
    return tuple((frame.f_code.co_filename, line or frame.f_code.co_firstlineno) for frame, line in frames)


class _Watchdog(threading.Thread):
    """Ends the process when its parent has gone, or when a task computes or sleeps past its limit.

    It counts processor time and ticks spent asleep, not the clock, so a busy machine does not set it off.
    """

    def __init__(self, connection: Connection) -> None:
        super().__init__(daemon=True)
        self._connection = connection
        self._parent = os.getppid()
        self._lock = threading.Lock()
        self._deadline: float | None = None

    def arm(self, limit: float | None) -> None:
        with self._lock:
            self._deadline = None if limit is None else time.process_time() + limit
        if sys.platform != "win32":
            # No thread runs during a long call into C, but this signal's default action ends the process.
            signal.setitimer(signal.ITIMER_VIRTUAL, 0 if limit is None else limit + 1)

    def run(self) -> None:
        used = 0.0
        while sys.platform == "win32" or os.getppid() == self._parent:
            time.sleep(_TICK)
            before, used = used, time.process_time() - time.thread_time()
            with self._lock, contextlib.suppress(MemoryError):
                if self._deadline is not None:
                    self._deadline -= _TICK if used - before < _TICK / 200 else 0
                    if time.process_time() > self._deadline:
                        self._give_up()
        os._exit(1)

    def _give_up(self) -> NoReturn:
        try:
            frame = sys._current_frames()[threading.main_thread().ident or 0]
            self._connection.send((Lost("time", stack=_places(traceback.walk_stack(frame))[::-1]), "gone"))
        finally:
            os._exit(1)


def _detach(start: Start) -> None:
    """Leave the keyboard and standard output to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    if not sys.flags.dev_mode:
        # A time limit can leave a library's object half made, and its finaliser then prints a traceback.
        sys.unraisablehook = lambda unraisable: None
    with contextlib.suppress(OSError):
        os.dup2(2, 1)
        sys.stdout = sys.stderr = open(2, "w", 1, errors="backslashreplace", closefd=False)  # noqa: SIM115
    if sys.platform != "win32":
        signal.signal(signal.SIGVTALRM, signal.SIG_DFL)
        os.setsid()  # A group of its own, so that whatever a task starts is killed with it.
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
    # Linux ties this to the thread that started us, and only the main one lasts as long as its process.
    if sys.platform == "linux" and start.from_main_thread:
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _limit_memory() -> None:
    """Only Linux enforces a limit on the address space."""
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            if size := _sizes()[0]:
                resource.setrlimit(resource.RLIMIT_AS, (size + MEMORY, size + MEMORY))


def _sizes() -> tuple[int, int]:
    """The address space and the resident part of it, in bytes; zeros where the system does not tell."""
    try:
        with open("/proc/self/statm", "rb") as file:
            whole, resident = map(int, file.read().split()[:2])
    except OSError:
        return 0, 0
    return whole * mmap.PAGESIZE, resident * mmap.PAGESIZE
