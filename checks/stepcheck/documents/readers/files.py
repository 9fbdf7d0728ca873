"""The files that one document draws on."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from stepcheck.decoding import MAX_BYTES, read_text
from stepcheck.documents.readers.comments import without_comments
from stepcheck.documents.readers.tex import line_starts
from stepcheck.documents.source import Directive, Origin
from stepcheck.errors import InputError
from stepcheck.results import Message, Place

MAX_INCLUDES = 2000
MAX_NESTING = 100


@dataclass(frozen=True)
class TexFile:
    path: Path
    origin: Origin
    directives: dict[int, Directive]


class Files:
    """Finds and reads included files, and keeps the list of them and the remarks on them."""

    def __init__(self, path: Path, shown: str) -> None:
        self.path = path
        self.real_path = Path(os.path.realpath(path))
        self.shown = shown
        self.read = {path: None}
        self.absent: dict[Path, None] = {}
        self.messages: list[Message] = []
        self.folders = [path.parent]
        """Where TeX would be run: the document's folder, and that of a main file that it names."""
        self.top = path.parent
        """The folder of the project's configuration."""
        self.size = 0
        self._includes = 0
        self._said: set[str] = set()

    def remark(self, place: Place, text: str) -> None:
        self.messages.append(Message(place.file, place.line, text))

    def remark_once(self, place: Place, text: str) -> None:
        """A remark on what a document does throughout, made at the first place."""
        if text not in self._said:
            self._said.add(text)
            self.remark(place, text)

    def tex(self, path: Path, shown: str, text: str | None = None) -> TexFile:
        text = read_text(path, shown) if text is None else text
        self.read[path] = None
        self.size += len(text)
        return TexFile(path, *without_comments(text, shown, self.messages))

    def find(self, names: Iterable[str], beside: Path | None, first: Path | None = None) -> Path | None:
        """Look in the folder `first`, in the document's own, and then beside a file."""
        folders = [each for each in (first, *self.folders, beside and beside.parent) if each]
        paths = (folder / name for name, folder in product(names, folders))
        return next(filter(None, map(self.look_for, paths)), None)

    def look_for(self, path: Path) -> Path | None:
        # Unlike Path.exists, this is False for a name that the system rejects.
        if os.path.isfile(path):
            return path
        if "\0" not in str(path):
            self.absent[path] = None
        return None

    def include(self, path: Path, place: Place) -> TexFile | None:
        """Read a LaTeX file that the text names at `place`. If that fails, say so and go on without it."""
        raw = self.text(path, place)
        return TexFile(path, *without_comments(raw.text, raw.file, self.messages)) if raw else None

    def text(self, path: Path, place: Place) -> Origin | None:
        """Likewise a file of any kind, with its comments."""
        self._includes += 1
        if self._includes > MAX_INCLUDES or self.size > MAX_BYTES:
            cause = f"the includes pass the limit of {MAX_INCLUDES} files or {MAX_BYTES // 10**6} MB in all"
            raise InputError(place.file, f"{cause}; check the chapters one by one", place.line)
        self.read[path] = None
        try:
            text = read_text(path, self._shown(path))
        except InputError as error:
            self.remark(place, f"{error.file} was not checked: {error.cause}")
            return None
        self.size += len(text)
        return Origin(self._shown(path), text, line_starts(text))

    def _shown(self, path: Path) -> str:
        if not path.is_relative_to(self.path.parent):
            return path.as_posix()
        beside = Path(self.shown).parent / path.relative_to(self.path.parent)
        return Path(os.path.normpath(beside)).as_posix()


def refuse_circle(path: Path, reading: Sequence[Path], place: Place) -> None:
    """Raise InputError if a file cannot be included within those that are being read."""
    if os.path.realpath(path) in map(os.path.realpath, reading):
        circle = " -> ".join(each.name for each in [*reading, path])
        raise InputError(place.file, f"the includes are recursive: {circle}", place.line)
    if len(reading) > MAX_NESTING:
        raise InputError(place.file, f"includes are nested more than {MAX_NESTING} deep", place.line)
