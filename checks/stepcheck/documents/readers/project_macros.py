"""The macros that a document gets from its project: from a book's main file, or from a configuration."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from stepcheck.decoding import read_text
from stepcheck.documents.readers.expansion import Expander
from stepcheck.documents.readers.files import Files
from stepcheck.documents.readers.metadata import learn_file
from stepcheck.errors import InputError
from stepcheck.results import Place

_NAMED_ROOT = re.compile(r"^%\s?!\s?TeX root\s?=(.+)", re.IGNORECASE | re.MULTILINE)
_CLASS = re.compile(
    r"^[^%\n]*\\documentclass(?!\s*(?:\[[^]]*\])?\s*\{(?:subfiles|standalone)\})", re.MULTILINE
)
_INCLUDING = re.compile(
    r"^[^%\n]*?\\\w*?(?:input|include|import|file|path|chap|lect)\w*([^%\n]*)", re.I | re.M
)
_SEPARATOR = re.compile(r"\.tex\b|[{}/ ]")
_CONFIGURATIONS = (
    "_quarto.yml",
    "_quarto.yaml",
    "_config.yml",
    "myst.yml",
    "_bookdown.yml",
    "_output.yml",
    "_site.yml",
)
_OTHER_SETTINGS = ("_metadata.yml", "conf.py", "latexdefs.tex")
_MAX_LEVELS = 6
_MAX_NEIGHBOURS = 300
_HEAD = 4096


def _folders(files: Files) -> Iterator[Path]:
    """The document's own, and those above it as far as the top of its repository."""
    folder = files.path.parent
    for _ in range(_MAX_LEVELS):
        yield folder
        tops = (folder / ".git", folder / "stepcheck.toml")
        if any(map(os.path.exists, tops)) or os.path.realpath(folder) == os.path.realpath(folder / ".."):
            return
        folder /= ".."


def learn_from_main_file(text: str, expander: Expander) -> None:
    """A chapter may name its main file for editors. Otherwise that is the nearest which names the chapter."""
    files = expander.files
    if re.search(r"^[^%\n]*\\documentclass", text, re.MULTILINE):
        return
    named = _NAMED_ROOT.search(text, 0, 2000)
    path = (named and files.find([named[1].strip()], None)) or _main_file(files)
    if path and (root := files.include(path, Place(files.shown, 1, 1))):
        files.folders.insert(0, path.parent)
        given = {} if named else dict(expander.macros.known)
        expander.learn(root)
        expander.macros.known.update(given)


def _main_file(files: Files) -> Path | None:
    names = [files.path.stem]
    for folder in _folders(files):
        mains = list(_main_files(folder))
        files.read.update(dict.fromkeys(path for path, _ in mains))  # An edit may make one name the chapter.
        # A main file may reach the chapter through a file that is named after its folder.
        for name, (path, text) in product(names, mains):
            if name in text and any(name in _SEPARATOR.split(line) for line in _INCLUDING.findall(text)):
                return path
        names.append(os.path.basename(os.path.abspath(folder)))
    return None


def _main_files(folder: Path) -> Iterator[tuple[Path, str]]:
    try:
        names = sorted(name for name in os.listdir(folder) if name.lower().endswith(".tex"))
    except OSError:
        return
    for path in (folder / name for name in names[:_MAX_NEIGHBOURS] if os.path.isfile(folder / name)):
        try:
            with path.open("rb") as file:
                head = file.read(_HEAD).replace(b"\0", b"")
            if rb"\documentclass" in head or rb"\begin{document}" in head:
                text = read_text(path, path.name)
                if _CLASS.search(text) or r"\documentclass" not in text:
                    yield path, text
        except (OSError, InputError):
            continue


def learn_from_configuration(expander: Expander) -> Path | None:
    """Of Quarto, Jupyter Book, MyST, Sphinx or bookdown. Gives the first page, whose macros all get."""
    files, found = expander.files, list[Path]()
    for folder in _folders(files):
        settings = [path for name in _OTHER_SETTINGS if (path := files.look_for(folder / name))]
        tops = [path for name in _CONFIGURATIONS if (path := files.look_for(folder / name))]
        found = [*tops, *settings, *found]
        first = files.look_for(folder / "index.Rmd") if files.path.suffix.lower() == ".rmd" else None
        if tops or first:
            files.top = folder
            break
    for path in found:
        learn_file(path, expander, Place(files.shown, 1, 1))
    if first is None and any(path.name.startswith("_quarto") for path in found):
        first = files.look_for(files.top / "index.qmd")
    return None if first and os.path.realpath(first) == os.path.realpath(files.path) else first
