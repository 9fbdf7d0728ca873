"""Starting and killing one worker process.

`multiprocessing` does not start them, since it runs the caller's main script again and refuses to
work inside a daemon process.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import Connection

from stepcheck.running import worker
from stepcheck.running.worker import Lost

_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from stepcheck.running.worker import main; main()"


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
        start = worker.Start(os.getpid(), preload, on_main_thread, rehearsal)
        ours, theirs = socket.socketpair()
        for end in (ours, theirs):
            end.setblocking(True)  # Whatever default timeout the caller has set for sockets.
        self.connection = Connection(ours.detach())
        self._popen: subprocess.Popen[bytes] | None = None
        with theirs:
            if not fork:
                self._popen = _spawn(theirs, start)
            self.pid = self._popen.pid if self._popen else os.fork()
            if self.pid == 0:
                for process in (self, *siblings):
                    process.disown()
                worker.serve(Connection(theirs.detach()), start)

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


def _spawn(channel: socket.socket, start: worker.Start) -> subprocess.Popen[bytes]:
    process = subprocess.Popen(
        [sys.executable, "-c", _BOOT, *(os.path.abspath(entry) for entry in sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        pass_fds=() if sys.platform == "win32" else (channel.fileno(),),
        # The order of SymPy's sets, and with it the course of a proof, depends on the hash seed.
        env={**os.environ, "PYTHONHASHSEED": "0"},
    )
    if sys.platform == "win32":
        handle = channel.share(process.pid)
    else:
        handle = channel.fileno()
    assert process.stdin is not None
    with contextlib.suppress(OSError), process.stdin:
        pickle.dump((handle, start), process.stdin)
    return process
