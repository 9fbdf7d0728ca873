"""Which files a walk through a folder leaves out."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from stepcheck.decoding import read_text
from stepcheck.errors import InputError, UsageError

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

_NEVER = frozenset({"__pycache__", "node_modules", "site-packages"})


def lineage(path: Path) -> Iterator[Path]:
    """A path and the folders above it, nearest first, up to the top of its git repository if any."""
    for folder in (path, *path.parents):
        yield folder
        if os.path.exists(folder / ".git"):
            return


def patterns(lines: Iterable[str], *, strict: bool = False) -> GitIgnoreSpec:
    """Compile lines of a .gitignore. Like git, it passes over a malformed one, unless `strict`."""
    from pathspec import GitIgnoreSpec  # Slow to import, and not needed for named files.

    spec = GitIgnoreSpec.from_lines([])
    for line in lines:
        try:
            spec += GitIgnoreSpec.from_lines([line])
        except Exception:  # Its own errors, and those of `re`.
            if strict:
                raise UsageError(f"{line!r} is not a pattern that .gitignore would accept") from None
    return spec


@dataclass(frozen=True)
class _Rule:
    folder: Path
    spec: GitIgnoreSpec

    def ignores(self, path: Path, is_folder: bool) -> bool | None:
        """None when no pattern speaks of the path."""
        if path == self.folder or not path.is_relative_to(self.folder):
            return None
        return self.spec.check_file(path.relative_to(self.folder).as_posix() + "/" * is_folder).include


@dataclass(frozen=True)
class Rules:
    """The patterns in force in one folder, strongest first. Paths are absolute."""

    excludes: tuple[_Rule, ...] = ()
    ignores: tuple[_Rule, ...] = ()

    @classmethod
    def above(cls, start: Path, config: Path | None, exclude: Iterable[str]) -> Rules:
        """The rules that `start` inherits. One that covers all of it is dropped, since it was asked for."""
        excludes = (
            [_Rule(Path(os.path.abspath(config.parent)), patterns(exclude))] if config and exclude else []
        )
        folders = list(lineage(start))
        top = folders[-1]
        if not os.path.exists(top / ".git"):
            folders = [folder for folder in folders if folder.is_relative_to(Path.cwd())]
        ignores = [rule for folder in folders[1:] for rule in _read(folder, ".gitignore")]
        ignores += _read(top, ".git/info/exclude")
        return cls(*(tuple(r for r in rules if not r.ignores(start, True)) for rules in (excludes, ignores)))

    def inside(self, folder: Path) -> Rules:
        return Rules(self.excludes, (*_read(folder, ".gitignore"), *self.ignores))

    def skips(self, path: Path, is_folder: bool) -> bool:
        if path.name.startswith("."):
            return True
        if is_folder and (path.name in _NEVER or os.path.exists(path / "pyvenv.cfg")):
            return True
        verdicts = (rule.ignores(path, is_folder) for rule in (*self.excludes, *self.ignores))
        return next((verdict for verdict in verdicts if verdict is not None), False)


def _read(folder: Path, name: str) -> list[_Rule]:
    try:
        return [_Rule(folder, patterns(read_text(folder / name, name).split("\n")))]
    except InputError:
        return []
