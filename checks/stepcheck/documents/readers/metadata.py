"""Macros in YAML, as front matter and configurations hold them, and in the settings of MathJax or KaTeX."""

from __future__ import annotations

import os
import re
from pathlib import Path

from stepcheck.documents.readers.expansion import Expander
from stepcheck.documents.readers.macros import Macro, compiled
from stepcheck.documents.readers.packages import load_package
from stepcheck.documents.readers.tex import Cursor
from stepcheck.results import Place

_NAMES_FILES = re.compile(r"include-(?:in-header|before-body)|in_header|before_body|metadata-files?")
_MAY_HOLD_MACROS = re.compile(rf"\\|[Mm]acros|math:|physics|{_NAMES_FILES.pattern}")
_STRING = r"""r?(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')"""
_TABLE = re.compile(r"""\b[Mm]acros["']?\s*[:=]\s*(?=\{)""")
_ENTRY = re.compile(
    rf"(?P<name>\w++|{_STRING})\s*:\s*(?:(?P<plain>{_STRING})"
    rf"|\[\s*(?P<body>{_STRING})\s*(?:,\s*(?P<count>\d)\s*(?:,\s*(?P<default>{_STRING})\s*)?)?,?\s*\])"
)
_PHYSICS = re.compile(r"""\[tex\]/physics|["']physics["']|physics\.js""")
_READ = (".tex", ".sty", ".html", ".htm", ".js", ".md", ".qmd", ".txt", ".yml", ".yaml", ".py")


def learn_file(path: Path, expander: Expander, place: Place) -> None:
    files = expander.files
    if os.path.realpath(path) in map(os.path.realpath, files.read) or not (raw := files.text(path, place)):
        return
    if path.suffix in (".yml", ".yaml"):
        learn_yaml(raw.text, path, expander, Place(raw.file, 1, 1))
    else:
        learn_script(raw.text, expander)
        if path.suffix not in (".js", ".py"):
            expander.learn(files.tex(path, raw.file, raw.text))


def learn_yaml(text: str, path: Path, expander: Expander, place: Place) -> None:
    """`path` holds the text, and the files that it names lie beside it."""
    if not _MAY_HOLD_MACROS.search(text):
        return
    import yaml  # It is slow to load, and most documents need none.

    try:
        # This loader takes every value for text, and runs no tag such as R's `!expr`.
        pending: list[tuple[str, object]] = [("", next(yaml.load_all(text, yaml.BaseLoader), None))]
    except (yaml.YAMLError, RecursionError) as error:
        cause = getattr(error, "problem", None) or "it cannot be read"
        expander.files.remark(
            place, f"this YAML is not valid ({cause}), so some of its macros may be missing"
        )
        pending = [("", text)]
    seen: set[int] = set()
    while pending:
        key, value = pending.pop()
        if isinstance(value, str):
            _learn_value(key, value, path, expander, place)
        elif id(value) not in seen:  # An alias may repeat a part without end.
            seen.add(id(value))
            if isinstance(value, list):
                pending += [(key, each) for each in reversed(value)]
            elif isinstance(value, dict) and key.lower() in ("macros", "math"):
                for name, definition in value.items():
                    _learn_entry(name, definition, expander, bare=key != "math")
            elif isinstance(value, dict):
                pending += [(key if name == "file" else name, each) for name, each in reversed(value.items())]


def _learn_value(key: str, value: str, path: Path, expander: Expander, place: Place) -> None:
    files = expander.files
    if _NAMES_FILES.fullmatch(key) and value.lower().endswith(_READ):
        if named := files.find([value.lstrip("/")], None, path.parent) or files.look_for(files.top / value):
            learn_file(named, expander, place)
        else:
            files.remark(place, f"cannot find {value}, so its macros were not read")
    elif value in ("physics", "[tex]/physics") and key in ("[+]", "load", "packages", "extra_dependencies"):
        load_package("physics", expander.macros)
    elif "\\" in value:
        learn_script(value, expander)
        expander.learn(files.tex(path, place.file, value))


def _learn_entry(name: str, definition: object, expander: Expander, *, bare: bool) -> None:
    if isinstance(definition, dict):
        definition = definition.get("macro")
    given = definition if isinstance(definition, list) else [definition]
    parts = [part for part in given if isinstance(part, str)]
    if parts and (bare or name.startswith("\\")):
        _define(name, parts[0], parts[1] if parts[1:] else None, parts[2] if parts[2:] else None, expander)


def learn_script(text: str, expander: Expander) -> None:
    """Take the table of macros from JavaScript or Python, without running it."""
    if _PHYSICS.search(text) and "mathjax" in text.lower():
        load_package("physics", expander.macros)
    cursor = Cursor(text)
    while table := _TABLE.search(text, cursor.position):
        cursor.position = table.end()
        start, end = cursor.group() or (table.end(), table.end())
        for entry in _ENTRY.finditer(text, start, end):
            default = entry["default"] and _unquoted(entry["default"])
            _define(
                _unquoted(entry["name"]),
                _unquoted(entry["plain"] or entry["body"]),
                entry["count"],
                default,
                expander,
            )


def _unquoted(string: str) -> str:
    if string[-1] not in "\"'":
        return string
    return string[2:-1] if string[0] == "r" else re.sub(r"""\\([\\"'])""", r"\1", string[1:-1])


def _define(name: str, body: str, given: str | None, default: str | None, expander: Expander) -> None:
    count = int(max(re.findall(r"#([1-9])", body) + re.findall(r"\A[0-9]\Z", given or ""), default=0))
    macro = Macro(compiled(body, count), ("",) * (count - (default is not None)), default if count else None)
    expander.macros.define("\\" + name.lstrip("\\"), macro)
