"""Starting and killing one worker process.

`multiprocessing` does not start them, since it runs the caller's main script again and refuses to
work inside a daemon process.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import secrets
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator

from stepcheck.running import worker
from stepcheck.running.worker import Lost

_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from stepcheck.running.worker import main; main()"
_INHERITS_SOCKETS = sys.platform != "win32"
_STARTING_SECONDS = 120


def can_fork() -> bool:
    """Forking shares one import of SymPy, but is safe only on Linux and without other threads."""
    return sys.platform == "linux" and threading.active_count() == 1


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and SIGTERM, so that no process is ever half started or half killed."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGINT, signal.SIGTERM))
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Process:
    """A worker, with a connection of its own, so that its death cannot block another."""

    def __init__(
        self,
        preload: tuple[str, ...],
        rehearsal: Callable[[], object] | None,
        *,
        fork: bool,
        siblings: Iterable[Process],
    ) -> None:
        on_main_thread = threading.current_thread() is threading.main_thread()
        start = worker.Start(preload, on_main_thread, rehearsal)
        self._popen: subprocess.Popen[bytes] | None = None
        if not (fork or _INHERITS_SOCKETS):
            self._popen, ours = _spawn_and_await(start)
            self.connection, self.pid = worker.connection_of(ours), self._popen.pid
            return
        ours, theirs = socket.socketpair()
        self.connection = worker.connection_of(ours)
        with theirs:
            if not fork:
                self._popen = _spawn(theirs.fileno(), start)
            self.pid = self._popen.pid if self._popen else os.fork()
            if self.pid == 0:
                for process in (self, *siblings):
                    process.disown()
                worker.serve(worker.connection_of(theirs), start)

    def disown(self) -> None:
        """For a fork of the parent, which must neither use this process nor wait for it."""
        self.connection.close()
        if self._popen is not None:
            self._popen.returncode = 0

    def kill(self) -> Lost:
        """End the process and all that it started. The result says why it had ended, if it had."""
        self.connection.close()
        with contextlib.suppress(OSError):
            os.kill(self.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(self.pid, signal.SIGKILL)
        try:
            code = (
                self._popen.wait() if self._popen else os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
            )
        except ChildProcessError:  # The caller reaps its own children.
            return Lost("death")
        if -code == getattr(signal, "SIGVTALRM", None):
            return Lost("time")
        return Lost("death", f"exit code {code}" if code >= 0 else (signal.strsignal(-code) or "").lower())


def _spawn(channel: int | worker.Callback, start: worker.Start) -> subprocess.Popen[bytes]:
    process = subprocess.Popen(
        [sys.executable, "-c", _BOOT, *(os.path.abspath(entry) for entry in sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        pass_fds=(channel,) if isinstance(channel, int) else (),
        # The order of SymPy's sets, and with it the course of a proof, depends on the hash seed.
        env={**os.environ, "PYTHONHASHSEED": "0"},
    )
    assert process.stdin is not None
    with contextlib.suppress(OSError), process.stdin:
        pickle.dump((channel, start), process.stdin)
    return process


def _spawn_and_await(start: worker.Start) -> tuple[subprocess.Popen[bytes], socket.socket]:
    """Start a worker that calls back on the loopback interface, and proves itself by a secret.

    A socket cannot be shared with it by its process id, since in a virtual environment on Windows the
    process that we start is only a launcher. Killing the launcher ends the worker too.
    """
    with socket.create_server((worker.LOOPBACK, 0)) as listener:
        callback = worker.Callback(listener.getsockname()[1], secrets.token_bytes(32))
        process, deadline = _spawn(callback, start), time.monotonic() + _STARTING_SECONDS
        listener.settimeout(0.1)
        try:
            while process.poll() is None and time.monotonic() < deadline:
                if (caller := _caller(listener, callback.secret)) is not None:
                    return process, caller
            raise OSError(f"{sys.executable} did not answer")
        except BaseException:
            process.kill()
            process.wait()
            raise


def _caller(listener: socket.socket, secret: bytes) -> socket.socket | None:
    try:
        caller = listener.accept()[0]
    except TimeoutError:
        return None
    caller.settimeout(10)
    with contextlib.suppress(OSError), caller.makefile("rb") as stream:
        if secrets.compare_digest(stream.read(len(secret)), secret):
            return caller
    caller.close()
    return None
