"""The files of a PreTeXt or Typst project, and the edge that no include may cross."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from stepcheck.decoding import MAX_BYTES, read_text
from stepcheck.documents.source import Item, Source
from stepcheck.errors import InputError
from stepcheck.results import Message, Place

MAX_FILES = 2000
MAX_DEPTH = 40
_MARKS = ("project.ptx", "typst.toml", "stepcheck.toml")
_FOLDERS_ABOVE = 3
"""How far above a chapter its book is looked for."""
COVERED: ContextVar[frozenset[str]] = ContextVar("covered", default=frozenset())
"""The real paths of the files that another book of this run has read."""


@contextmanager
def covering(paths: Iterable[str]) -> Iterator[None]:
    """Meanwhile, a book may leave out these chapters, as a workbook those that it shares with its text."""
    token = COVERED.set(frozenset(paths))
    try:
        yield
    finally:
        COVERED.reset(token)


@dataclass(frozen=True)
class File:
    path: Path
    shown: str
    text: str


@dataclass(frozen=True)
class Includes:
    """How the files of one format name each other, as far as that shows without parsing them."""

    suffixes: tuple[str, ...]
    names: Callable[[str], Iterable[str]]
    """The files that a text includes."""
    may_be_book: Callable[[str], bool]

    def of(self, path: Path) -> list[Path]:
        names = self.names(_text(path))
        return [Path(os.path.normpath(path.parent / name)) for name in names if "\0" not in name]

    def reaches(self, book: Path, chapter: Path) -> bool:
        """Whether a book includes a chapter by way of files in or below its own folder."""
        seen, pending = {book}, [book]
        while pending and chapter not in seen and len(seen) < MAX_FILES:
            found = {path for path in self.of(pending.pop()) if path.is_relative_to(book.parent)}
            pending += found - seen
            seen |= found
        return chapter in seen


def _text(path: Path) -> str:
    try:
        return read_text(path, "")
    except InputError:
        return ""


class Project:
    """Opens what a document includes, and keeps the list of those files and the remarks on them."""

    def __init__(self, path: Path, shown: str, includes: Includes) -> None:
        self.path = Path(os.path.abspath(path))
        self.shown = shown
        self.read = {path: None}
        self.notices: list[Message] = []
        self.errors: list[Message] = []
        self._includes = includes
        self._absent: dict[Path, None] = {}
        self._open = [Path(os.path.realpath(path))]
        self._size = 0

    @cached_property
    def book(self) -> Path:
        """The main file that includes the document; the document itself if there is none."""
        for folder in self.path.parents[: _FOLDERS_ABOVE + 1]:
            for path in self._documents_in(folder):
                if self._includes.may_be_book(_text(path)) and self._includes.reaches(path, self.path):
                    return path
            if folder == self._marked:
                break
        return self.path

    def _documents_in(self, folder: Path) -> list[Path]:
        try:
            paths = [path for path in folder.iterdir() if path.suffix.lower() in self._includes.suffixes]
        except OSError:
            return []
        return sorted(set(paths) - {self.path}, key=lambda path: (path.stem != "main", path))

    @cached_property
    def _marked(self) -> Path | None:
        folders = self.path.parents
        found = (f for marks in ((".git",), _MARKS) for f in folders for m in marks if os.path.exists(f / m))
        return next(found, None)

    def tops(self) -> Iterator[Path]:
        """The folders that make up the project, the cheapest to find first."""
        yield self.path.parent
        here = Path.cwd()
        if self._marked is not None:
            yield self._marked
            return
        if self.path.is_relative_to(here) and here not in (here.parent, Path(os.path.expanduser("~"))):
            yield here
        yield self.book.parent

    def notice(self, place: Place, text: str) -> None:
        self.notices.append(Message(place.file, place.line, text))

    def error(self, error: InputError) -> None:
        self.errors.append(Message(error.file, error.line, error.cause))

    def find(self, name: str, folder: Path, place: Place, *, quiet: bool = False) -> Path | None:
        """The real path of a file that the text names at `place`. Says why if it may not be read."""
        if "://" in name or "\0" in name:
            self.notice(place, f"{name} was not read: only files of the project are, and nothing is fetched")
            return None
        path = Path(os.path.realpath(folder / name))
        if not any(path.is_relative_to(os.path.realpath(top)) for top in self.tops()):
            advice = "if it belongs to it, put a stepcheck.toml in the folder that holds both"
            self.notice(place, f"{name} was not read, since it lies outside the project; {advice}")
            return None
        if not os.path.lexists(path):
            self._absent[path] = None
            if not quiet:
                self.notice(place, f"cannot find {name}, so its formulas and macros were not read")
            return None
        return path

    def is_open(self, path: Path) -> bool:
        return path in self._open

    def load(self, path: Path) -> File:
        """Raises InputError."""
        self.read[path] = None
        shown = self._name(path)
        if len(self.read) > MAX_FILES or self._size > MAX_BYTES:
            cause = f"the includes pass the limit of {MAX_FILES} files or {MAX_BYTES // 10**6} MB in all"
            raise InputError(self.shown, f"{cause}; check the chapters one by one")
        text = read_text(path, shown)
        self._size += len(text)
        return File(path, shown, text)

    def include(self, path: Path, place: Place, read: Callable[[File], None]) -> None:
        """Have a file read. If it is damaged or includes itself, that is an error which costs no other."""
        try:
            with self._entered(path, place):
                read(self.load(path))
        except InputError as error:
            self.error(error)

    @contextmanager
    def _entered(self, path: Path, place: Place) -> Iterator[None]:
        if path in self._open:
            circle = " -> ".join(each.name for each in [*self._open[self._open.index(path) :], path])
            raise InputError(place.file, f"the includes are recursive: {circle}", place.line)
        if len(self._open) > MAX_DEPTH:
            raise InputError(place.file, f"includes are nested more than {MAX_DEPTH} deep", place.line)
        self._open.append(path)
        try:
            yield
        finally:
            self._open.pop()

    def _name(self, path: Path) -> str:
        relative = os.path.relpath(os.path.realpath(path), os.path.realpath(self.path.parent))
        return Path(os.path.normpath(Path(self.shown).parent / relative)).as_posix()

    def source(self, items: Iterable[Item]) -> Source:
        notices, errors = (tuple(dict.fromkeys(each)) for each in (self.notices, self.errors))
        return Source(tuple(items), notices, (*self.read, *self._absent), errors=errors)
