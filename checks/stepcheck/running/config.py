"""The configuration: stepcheck.toml, or `[tool.stepcheck]` in pyproject.toml."""

from __future__ import annotations

import difflib
import os
import re
import tomllib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from stepcheck.decoding import read_text
from stepcheck.errors import InputError, UsageError
from stepcheck.running.ignoring import lineage, patterns
from stepcheck.running.inputs import shown_name
from stepcheck.running.options import Options, check_limits

_LISTS = ("paths", "exclude", "macros", "assume", "disable")
_SWITCHES = ("strict", "cache")
_LIMITS = ("timeout", "jobs", "seed", "examples")
KEYS = (*_LISTS, "baseline", *_SWITCHES, *_LIMITS)


def configure(
    paths: Sequence[Path] = (), *, config: Path | None = None, changed: bool = False, **given: Any
) -> Options:
    """Options from the caller's values and, where one is None, from the project's configuration.

    The caller's `macros`, `assume` and `disable` add to the project's. With `changed`, `paths` are
    edited files, and what is checked is the part of the project that reads them.
    """
    config = config or find_config(paths)
    values = read_config(config) if config else {}
    if not paths and (given.get("builtin") or given.get("expressions")):
        values = {key: values[key] for key in (*_SWITCHES, *_LIMITS) if key in values}
    elif config:
        values.setdefault("paths", (config.parent,))
    for key, value in {**given, "paths": tuple(paths) if paths and not changed else None}.items():
        if value is not None:
            values[key] = (*values.get(key, ()), *value) if key in ("macros", "assume", "disable") else value
    options = Options(config=config, **values)
    return _after_edits(options, paths) if changed else options


def _after_edits(options: Options, edited: Sequence[Path]) -> Options:
    project = options.paths or (Path(),)
    general = {os.path.realpath(path) for path in (options.config, options.baseline) if path}
    everything = any(os.path.isdir(path) or os.path.realpath(path) in general for path in edited)
    return replace(options, paths=project, changed=None if everything else tuple(edited))


def find_config(paths: Sequence[Path]) -> Path | None:
    """The nearest configuration above all of `paths`, or else above the working folder."""
    try:
        starts = [Path(os.path.commonpath([os.path.abspath(path) for path in paths]))]
    except ValueError:  # No paths, or paths on different drives.
        starts = []
    for start in (*starts, Path.cwd()):
        for folder in lineage(start):
            if os.path.isfile(own := folder / "stepcheck.toml"):
                return own
            if os.path.isfile(shared := folder / "pyproject.toml") and _has_table(shared):
                return shared
    return None


def _has_table(pyproject: Path) -> bool:
    """Another tool's broken file is no concern of ours, unless it is meant to configure us."""
    try:
        text = read_text(pyproject, "")
    except InputError:
        return False
    try:
        return "stepcheck" in text and "stepcheck" in tomllib.loads(text).get("tool", {})
    except (ValueError, TypeError, RecursionError):
        return "tool.stepcheck" in text


def read_config(path: Path) -> dict[str, Any]:
    """A configuration file's values, as fields of `Options`. Raises InputError."""
    shown = shown_name(path)
    # A sample pasted from a web page may bring no-break spaces.
    text = re.sub("(?m)(^|=)\xa0+|\xa0+(?==)", r"\1 ", read_text(path, shown))
    table = _table(text, shown, nested=path.name == "pyproject.toml")
    values = {}
    for key, value in table.items():
        try:
            values[key] = _value(key, value, path.parent)
        except UsageError as error:
            raise InputError(shown, str(error), _line_of(key, text)) from None
    return values


def _table(text: str, shown: str, *, nested: bool) -> dict[str, Any]:
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        hint = "; write LaTeX and Windows paths in 'single quotes'" if "'\\'" in str(error) else ""
        raise InputError(shown, f"not valid TOML: {error}{hint}", int(line[1]) if line else None) from None
    if not nested and list(data) != ["tool"]:
        return data
    table = data["tool"].get("stepcheck") if isinstance(data.get("tool"), dict) else None
    if not isinstance(table, dict):
        raise InputError(shown, "there is no [tool.stepcheck] table")
    return table


def _value(key: str, value: Any, folder: Path) -> object:
    if key not in KEYS:
        close = difflib.get_close_matches(key.lower(), KEYS, 1, 0.55)
        guess = f"did you mean {close[0]!r}? The" if close else "the"
        raise UsageError(f"unknown key {key!r}; {guess} keys are {', '.join(KEYS)}")
    if key in _LIMITS:
        check_limits(**{key: value})
    elif key in _SWITCHES:
        if not isinstance(value, bool):
            raise UsageError(f"{key} must be true or false, not {value!r}")
    elif key == "baseline":
        if not _is_text(value):
            raise UsageError(f"baseline must be the name of a file, in quotes, not {value!r}")
        return folder / value
    else:
        items = value if isinstance(value, list) else [value]
        if not all(map(_is_text, items)):
            raise UsageError(f'{key} must be a list of strings such as ["a", "b"], not {value!r}')
        if key == "disable" and items:
            from stepcheck.documents.rules.manual import find  # The rules import SymPy.

            return tuple(find(item).code for item in items)
        if key == "exclude":
            patterns(items, strict=True)
        return tuple(folder / item for item in items) if key in ("paths", "macros") else tuple(items)
    return value


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip()) and "\0" not in value


def _line_of(key: str, text: str) -> int | None:
    pattern = re.compile(rf"^[ \t\[]*(?:tool\.stepcheck\.)?[\"']?{re.escape(key)}[\"']?[ \t]*[=.\]]", re.M)
    found = pattern.search(text, max(text.find("[tool.stepcheck"), 0))
    return text.count("\n", 0, found.start()) + 1 if found else None
