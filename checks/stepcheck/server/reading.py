"""Reading an open file as part of its project. All of this runs in a worker."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from stepcheck.decoding import read_bytes, unsaved
from stepcheck.documents import SUFFIXES, plan_document
from stepcheck.documents.readers import is_document
from stepcheck.errors import InputError, StepcheckError
from stepcheck.jobs import Plan
from stepcheck.results import Message, Place
from stepcheck.running.config import configure
from stepcheck.running.ignoring import Rules, lineage
from stepcheck.running.inputs import is_report, shown_name
from stepcheck.running.options import Options
from stepcheck.running.packed import pack_job
from stepcheck.running.planning import step_of

_INCLUDES = re.compile(rb"\b(?:input|include|subfile|(?:sub)?import|child)\b")
_INCLUDING = set(SUFFIXES) - {".txt", ".ipynb", ".docx"}
_EMPTY = {".xml": b"<section/>", ".ptx": b"<section/>"}


@dataclass(frozen=True)
class Project:
    """How a file is checked."""

    options: Options
    roots: tuple[Path, ...] = ()
    """The documents that seem to include it, outermost first, then itself. Empty if it is not checked."""


@dataclass(frozen=True)
class Request:
    path: Path
    root: Path
    options: Options
    contents: Mapping[str, bytes]
    """The text of the open files, by their real paths."""
    lines: tuple[int, int] | None = None
    """For a first look at an edit: only the steps in these lines are wanted."""
    chapters: tuple[str, ...] = ()
    """The other files with steps, which a first look passes over."""


@dataclass(frozen=True)
class Reading:
    plan: Plan
    """The steps and messages of the open file alone. Its `files` are real paths."""
    chapters: tuple[str, ...] = ()


def find_project(path: Path) -> Project | StepcheckError:
    try:
        options = configure([path])
    except StepcheckError as error:
        return error
    pretext = path.suffix.lower() == ".ptx"  # Any other XML must show that it is PreTeXt.
    if not (is_document(path) or pretext) or is_report(path) or _is_excluded(path, options):
        return Project(options)
    return Project(options, (*_includers(path), path))


def _is_excluded(path: Path, options: Options) -> bool:
    if options.config is None or not path.is_relative_to(top := options.config.resolve().parent):
        return False
    rules = Rules(Rules.above(top, options.config.resolve(), options.exclude).excludes)
    return any(rules.skips(each, each != path) for each in (path, *path.parents) if top in each.parents)


def _includers(path: Path) -> list[Path]:
    """Those that name the file, or name one that does, and so on. To read each would take too long."""
    texts = dict(_neighbours(path))
    levels = [[path]]
    while levels[-1]:
        naming = [each for each, text in texts.items() if any(_names(text, inner) for inner in levels[-1])]
        sizes = {each: len(_INCLUDES.findall(texts.pop(each))) for each in naming}
        levels.append(sorted(naming, key=lambda each: -sizes[each]))
    return [each for level in reversed(levels[1:]) for each in level]


def _neighbours(path: Path) -> Iterator[tuple[Path, bytes]]:
    """The documents beside a file and above it, within its project, that include anything."""
    folders = list(lineage(path.parent))
    if not (folders[-1] / ".git").exists():
        folders = [each for each in folders if each == path.parent or each.is_relative_to(Path.cwd())]
    for folder in folders:
        with suppress(OSError):
            for each in sorted(folder.iterdir()):
                if each != path and each.suffix.lower() in _INCLUDING:
                    with suppress(InputError):
                        if _INCLUDES.search(text := read_bytes(each, "")):
                            yield each, text


def _names(text: bytes, path: Path) -> bool:
    """Whether a text has what may be a command to include this file."""
    stem, name = (re.escape(os.fsencode(each)) for each in (path.stem, path.name))
    return (
        re.search(
            rb"(?<![\w-])%s|\\\w*(?:input|include|subfile|import)\b.*?[{/ ]%s[}\s]" % (name, stem), text
        )
        is not None
    )


def read(request: Request) -> Reading:
    options, real = request.options, cache(os.path.realpath)
    first, last = request.lines or (1, 10**9)
    chapters: dict[str, None] = {}

    def wanted(place: Place) -> bool:
        chapters[real(place.file)] = None
        return real(place.file) == str(request.path) and first <= place.end_line and place.line <= last

    def own(messages: tuple[Message, ...]) -> tuple[Message, ...]:
        return tuple(each for each in messages if real(each.file) == str(request.path))

    try:
        with unsaved({**request.contents, **dict(_passed_over(request))}):
            plan = plan_document(
                request.root,
                shown_name(request.root),
                macros=options.macros,
                assume=options.assume,
                wanted=wanted,
            )
    except StepcheckError as error:
        here = isinstance(error, InputError) and real(error.file) == str(request.path)
        said = (error.line, error.cause) if here and isinstance(error, InputError) else (None, str(error))
        files = (request.path, request.root, *options.macros)
        return Reading(Plan(errors=(Message(str(request.path), *said),), files=tuple(map(real, files))))
    steps = [each for each in plan.steps if wanted(step_of(each).place)]
    packed = tuple(each if isinstance(each, tuple) else pack_job(each, {}) for each in steps)
    notices = tuple(each for each in own(plan.notices) if each.line is not None)
    plan = replace(
        plan, steps=packed, errors=own(plan.errors), notices=notices, files=tuple(map(real, plan.files))
    )
    return Reading(
        plan, tuple(each for each in chapters if each not in (str(request.path), real(request.root)))
    )


def _passed_over(request: Request) -> Iterator[tuple[str, bytes]]:
    """Empty texts for the other chapters, unless one names the file and so may be what includes it."""
    for name in request.chapters:
        with suppress(InputError):
            if not _names(read_bytes(Path(name), name), request.path):
                yield name, _EMPTY.get(Path(name).suffix.lower(), b"")
