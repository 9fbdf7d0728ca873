"""Outcomes kept between runs.

The store is one file to which each outcome is appended as a signed line of JSON. A line that is torn,
damaged or foreign fails its signature and is a miss, so no lock is needed and a kill loses nothing.

A cache may arrive with a cloned repository and claim that a false step holds. So the signing key comes
from what no clone or archive can set: the inode and change time of a file that we made here.
"""

from __future__ import annotations

import contextlib
import hashlib
import hmac
import importlib.util
import os
import stat
import sys
from functools import cache, lru_cache
from pathlib import Path
from typing import TypeVar

from stepcheck.files import write_atomically
from stepcheck.results import Outcome
from stepcheck.running.plain_json import from_json, to_json
from stepcheck.settings import Settings
from stepcheck.version import __version__

T = TypeVar("T")

SECRET = "STEPCHECK_CACHE_SECRET"
"""An environment variable that replaces the signing key, so that machines that know it share a cache."""

MAX_BYTES = 16_000_000

_LIBRARIES = ("sympy", "mpmath", "flint", "z3", "hypothesis", "markdown_it")
_MARKERS = {
    ".gitignore": "# Made by stepcheck.\n*\n",
    "CACHEDIR.TAG": "Signature: 8a477f597d28d172789f06886806bc55\n",
}
_STORE = "outcomes"


@cache
def fingerprint() -> str:
    """Covers our version and source, Python's version, and those of SymPy and the other libraries."""
    summed = hashlib.sha256(f"{__version__} {sys.version_info[:2]} {library_versions()}".encode())
    package = Path(__file__).parents[1]
    for path in sorted((*package.rglob("*.py"), *package.glob("documents/words/*.toml"))):
        summed.update(path.read_bytes())
    return summed.hexdigest()


def library_versions() -> list[str]:
    """Read from the names of installed metadata, since importing SymPy would outlast a cached run."""
    versions = []
    for name in _LIBRARIES:
        spec = importlib.util.find_spec(name)
        if spec is not None and spec.origin is not None:
            package = Path(spec.origin).parent
            installed = sorted(path.name for path in package.parent.glob(f"*{name}*-info"))
            # A checkout or a system package may have no such metadata.
            versions += installed or [f"{name} {package.stat().st_mtime_ns}"]
    return versions


class Cache:
    """Never raises: in a folder that cannot be read or written, it only finds and keeps less."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.absolute()
        self._secret: bytes | None = None
        self._lines: dict[bytes, bytes] | None = None
        self._used: set[bytes] = set()
        self._size = 0

    def get(self, key: str, settings: Settings) -> Outcome | None:
        return self.fetch(f"{_spelt(settings)}\n{key}", Outcome)

    def put(self, key: str, settings: Settings, outcome: Outcome) -> None:
        self.keep(f"{_spelt(settings)}\n{key}", outcome)

    def fetch(self, key: str, kind: type[T]) -> T | None:
        """The value kept under `key`, if it is ours, whole, and of that dataclass."""
        if self._lines is None and not os.path.isdir(self._folder):  # Only keeping something makes it.
            return None
        name = _name(key)
        line = self._load().get(name, b"")
        signature, _, body = line[len(name) + 1 :].partition(b" ")
        if self._secret is None or not hmac.compare_digest(signature, self._sign(name, body)):
            return None
        try:
            value = from_json(kind, body)
        except (ValueError, TypeError, RecursionError):
            return None
        self._used.add(name)
        return value

    def keep(self, key: str, value: object) -> None:
        lines, name = self._load(), _name(key)
        if self._secret is None:
            return
        body = to_json(value)
        lines[name] = b" ".join((name, self._sign(name, body), body))
        self._used.add(name)
        # The newline goes first, to end whatever a killed run left unfinished.
        with contextlib.suppress(OSError), open(self._folder / _STORE, "ab", buffering=0) as file:
            self._size += file.write(b"\n" + lines[name])

    def trim(self) -> None:
        """Once the store is too large, keep what this run used and the newest of the rest."""
        lines = self._lines or {}
        kept = [lines[name] for name in self._used]
        needed = sum(map(len, kept))
        if self._size <= max(MAX_BYTES, 2 * needed):
            return
        for name in reversed(lines):
            if name not in self._used and (needed := needed + len(lines[name])) < MAX_BYTES // 2:
                kept.append(lines[name])
        with contextlib.suppress(OSError):
            write_atomically(self._folder / _STORE, b"\n".join(reversed(kept)))
            self._size = sum(map(len, kept))

    def _sign(self, name: bytes, body: bytes) -> bytes:
        return hmac.digest(self._secret or b"", name + body, "sha256").hex()[:32].encode()

    def _load(self) -> dict[bytes, bytes]:
        if self._lines is None:
            self._lines = {}
            with contextlib.suppress(OSError):
                self._prepare()
                with open(self._folder / _STORE, "rb") as file:
                    self._size = file.seek(0, os.SEEK_END)
                    file.seek(max(self._size - 8 * MAX_BYTES, 0))
                    self._lines = {line[:32]: line for line in file.read().split(b"\n")}
        return self._lines

    def _prepare(self) -> None:
        """Make the folder and find the key. Links are not followed, as they could lead to any file."""
        if self._folder.is_symlink():
            return
        self._folder.mkdir(exist_ok=True)
        for name in (*_MARKERS, _STORE):
            path = self._folder / name
            if os.path.lexists(path) and not stat.S_ISREG(path.lstat().st_mode):
                path.unlink()
            if name in _MARKERS:
                with contextlib.suppress(FileExistsError), path.open("x") as file:
                    file.write(_MARKERS[name])
        made = (self._folder / "CACHEDIR.TAG").stat()
        self._secret = os.fsencode(os.environ.get(SECRET) or f"{made.st_ino} {made.st_ctime_ns}")


_spelt = lru_cache(maxsize=8)(repr)


def _name(key: str) -> bytes:
    return digest(f"{fingerprint()}\n{key}")[:32].encode()


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()
