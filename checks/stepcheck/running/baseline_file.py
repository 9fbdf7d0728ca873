"""The baseline's file format: JSON with a line a step and no line numbers, so that it diffs well."""

from __future__ import annotations

import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from stepcheck.decoding import read_text
from stepcheck.errors import InputError
from stepcheck.files import why, write_atomically
from stepcheck.results import Verdict

VERSION = 1
_MARK = "stepcheck_baseline"
_LARGEST = 200_000_000


@dataclass(frozen=True)
class Entry:
    verdict: Verdict
    section: str
    lhs: str
    relation: str
    rhs: str


Entries = dict[str, list[Entry]]
"""By file, named relative to the baseline's folder."""


def read_baseline(path: Path, shown: str) -> Entries:
    """Raises InputError unless the file is a whole baseline in a format that we know."""
    text = read_text(path, shown, limit=_LARGEST)
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        if conflict := re.search(r"^<{7} ", text, re.MULTILINE):
            line = text.count("\n", 0, conflict.start()) + 1
            raise _damaged(shown, "it has an unresolved merge conflict", line) from None
        cause = f"not JSON: {getattr(error, 'msg', error)}" if text.strip() else "it is empty"
        raise _damaged(shown, cause, getattr(error, "lineno", None)) from None
    if not isinstance(data, dict) or _MARK not in data:
        raise InputError(shown, "this is not a stepcheck baseline, and is left as it is; name another file")
    version = data[_MARK]
    if type(version) is not int or version < 1:
        raise _damaged(shown, f'"{_MARK}" is {version!r}, not a format number')
    if version > VERSION:
        cause = f"this baseline is from a newer stepcheck (format {version}; this one reads up to {VERSION})"
        raise InputError(shown, f"{cause}, and is left as it is; upgrade stepcheck")
    files = data.get("files")
    if not isinstance(files, dict) or not all(isinstance(steps, list) for steps in files.values()):
        raise _damaged(shown, '"files" does not give a list of steps for each file')
    return {
        file: [_entry(step, shown, f"step {number} of {file}") for number, step in enumerate(steps, 1)]
        for file, steps in files.items()
    }


def _entry(step: object, shown: str, which: str) -> Entry:
    values = []
    for name in Entry.__annotations__:
        if not isinstance(step, dict) or not isinstance(step.get(name), str):
            raise _damaged(shown, f'{which} has no "{name}"')
        values.append(step[name])
    if values[0] not in tuple(Verdict):
        raise _damaged(shown, f"{which} has the unknown verdict {values[0]!r}")
    return Entry(Verdict(values[0]), *values[1:])


def _damaged(shown: str, cause: str, line: int | None = None) -> InputError:
    advice = "restore it, or delete it and run with --update-baseline"
    return InputError(shown, f"the baseline is damaged ({cause}) and is left as it is; {advice}", line)


def write_baseline(path: Path, shown: str, entries: Entries) -> None:
    blocks = [
        f"    {_dump(file)}: [\n" + ",\n".join(f"      {_dump(asdict(e))}" for e in entries[file]) + "\n    ]"
        for file in sorted(entries)
        if entries[file]
    ]
    lines = ["{", f'  "{_MARK}": {VERSION},', '  "files": {', ",\n".join(blocks), "  }", "}"]
    try:
        write_atomically(
            path, "".join(f"{line}\n" for line in lines if line).encode(errors="backslashreplace")
        )
    except OSError as error:
        raise InputError(shown, f"cannot be written: {why(error)}") from None


def _dump(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
