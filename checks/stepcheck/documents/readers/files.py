"""The files that one document draws on."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from stepcheck.decoding import MAX_BYTES, read_text
from stepcheck.documents.readers.comments import without_comments
from stepcheck.documents.source import Directive, Origin
from stepcheck.errors import InputError
from stepcheck.results import Message, Place

MAX_INCLUDES = 2000


@dataclass(frozen=True)
class TexFile:
    path: Path
    origin: Origin
    directives: dict[int, Directive]


class Files:
    """Finds and reads included files, and keeps the list of them and the remarks on them."""

    def __init__(self, path: Path, shown: str) -> None:
        self.path = path
        self.shown = shown
        self.read = {path: None}
        self.absent: dict[Path, None] = {}
        self.messages: list[Message] = []
        self.folders = [path.parent]
        """Where TeX would be run: the document's folder, and that of a main file that it names."""
        self.size = 0
        self._includes = 0

    def remark(self, place: Place, text: str) -> None:
        self.messages.append(Message(place.file, place.line, text))

    def tex(self, path: Path, shown: str, text: str | None = None) -> TexFile:
        text = read_text(path, shown) if text is None else text
        self.read[path] = None
        self.size += len(text)
        return TexFile(path, *without_comments(text, shown, self.messages))

    def find(self, names: Iterable[str], beside: Path | None) -> Path | None:
        folders = [*self.folders, beside.parent] if beside else self.folders
        for path in (folder / name for name in names for folder in folders):
            # Unlike Path.exists, this is False for a name that the system rejects.
            if os.path.isfile(path):
                return path
            if "\0" not in str(path):
                self.absent[path] = None
        return None

    def include(self, path: Path, place: Place) -> TexFile | None:
        """Read a file that the text names at `place`. If that fails, say so and go on without it."""
        self._includes += 1
        if self._includes > MAX_INCLUDES or self.size > MAX_BYTES:
            cause = f"the includes pass the limit of {MAX_INCLUDES} files or {MAX_BYTES // 10**6} MB in all"
            raise InputError(place.file, f"{cause}; check the chapters one by one", place.line)
        try:
            return self.tex(path, self._shown(path))
        except InputError as error:
            self.read[path] = None
            self.remark(place, f"{error.file} was not checked: {error.cause}")
            return None

    def _shown(self, path: Path) -> str:
        if not path.is_relative_to(self.path.parent):
            return path.as_posix()
        beside = Path(self.shown).parent / path.relative_to(self.path.parent)
        return Path(os.path.normpath(beside)).as_posix()
