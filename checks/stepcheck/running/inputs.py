"""From the paths that were asked for to the files to check."""

from __future__ import annotations

import ast
import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from stepcheck.decoding import read_text
from stepcheck.errors import InputError
from stepcheck.files import why
from stepcheck.results import Message
from stepcheck.running.ignoring import Rules
from stepcheck.running.options import Options

_IMPORT = re.compile(r"^[ \t]*(?:from[ \t]+|import[ \t]+(?:[\w. ]+,[ \t]*)*)stepcheck\b", re.MULTILINE)
_REPORT_MARK = b"<!-- Written by stepcheck"


@dataclass(frozen=True)
class Input:
    path: Path
    """Absolute."""
    shown: str
    named: bool = False
    """It was asked for by name, rather than found in a folder."""
    builtin: bool = False
    covered: tuple[str, ...] = field(default=(), compare=False)
    """The real paths of the files that it includes, and that another book has read already."""

    @property
    def is_python(self) -> bool:
        return self.path.suffix.lower() == ".py"


@dataclass
class Found:
    inputs: list[Input] = field(default_factory=list)
    errors: list[Message] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)


def shown_name(path: Path) -> str:
    """What reports call a file: the same however it was spelt, and relative where that is natural."""
    whole = _absolute(path)
    inside = whole.is_relative_to(Path.cwd()) or not path.is_absolute()
    return Path(os.path.relpath(whole) if inside else whole).as_posix()


def _absolute(path: Path) -> Path:
    plain = os.path.abspath(path)
    # After a link to a folder, ".." does not lead back to where the link is.
    return Path(plain if os.path.realpath(plain) == os.path.realpath(path) else os.path.realpath(path))


def catalogue() -> Path:
    """The built-in derivations: inside the package in a wheel, and beside `checks/` in a checkout."""
    package = Path(__file__).resolve().parents[1]
    packed = package / "derivations"
    return packed if packed.is_dir() else package.parents[1] / "derivations"


def find_inputs(options: Options) -> Found:
    """Every file to check, once, in the order asked for; a folder's files in natural order."""
    found = Found()
    candidates = list(_builtin(found)) if options.builtin else []
    for path in options.paths:
        if os.path.isdir(path):
            candidates += _in_folder(path, options, found)
        else:
            candidates.append(Input(_absolute(path), shown_name(path), named=True))
    unique: dict[str, Input] = {}
    for each in candidates:
        unique.setdefault(os.path.realpath(each.path), each)
    found.inputs = list(unique.values())
    return found


def _builtin(found: Found) -> Iterator[Input]:
    root = catalogue()
    for path in _walk(root, Rules(), found):
        if path.suffix == ".py" and imports_stepcheck(path):
            yield Input(path, path.relative_to(root.parent).as_posix(), builtin=True)


def _in_folder(folder: Path, options: Options, found: Found) -> list[Input]:
    from stepcheck.documents.readers import is_document

    start, inputs, problems = _absolute(folder), [], len(found.errors)
    for path in _walk(start, Rules.above(start, options.config, options.exclude), found):
        suffix = path.suffix.lower()
        shown = Path(shown_name(folder), path.relative_to(start))
        if imports_stepcheck(path) if suffix == ".py" else is_document(path) and not is_report(path):
            inputs.append(Input(path, shown_name(shown)))
        elif path.name == "stepcheck.toml" and path != _absolute(options.config or folder):
            text = "not used, since a run has one configuration; check this folder by itself to use it"
            found.notices.append(Message(shown_name(shown), None, text))
    if not inputs and len(found.errors) == problems and options.changed is None:
        kinds = "no document (such as .md, .tex or .ipynb) and no .py file that imports stepcheck"
        found.errors.append(Message(shown_name(folder), None, f"the folder has {kinds}, or all are ignored"))
    return inputs


def _walk(start: Path, rules: Rules, found: Found) -> Iterator[Path]:
    pending = [(start, True, rules)]
    while pending:
        path, is_folder, rules = pending.pop()
        if not is_folder:
            yield path
        elif path != start and path.is_symlink():
            if not path.resolve().is_relative_to(start.resolve()):
                text = "a link to a folder is not followed; name it to have it checked"
                found.notices.append(Message(shown_name(path), None, text))
        else:
            try:
                names = sorted(os.listdir(path), key=_natural, reverse=True)
            except OSError as error:
                found.errors.append(Message(shown_name(path), None, f"cannot be read: {why(error)}"))
                continue
            rules = rules.inside(path)
            children = ((path / name, os.path.isdir(path / name)) for name in names)
            pending += [(*child, rules) for child in children if not rules.skips(*child)]


def _natural(name: str) -> tuple[str, str]:
    """Puts chapter2 before chapter10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), name.casefold()), name


def imports_stepcheck(path: Path) -> bool:
    """Whether a Python file has a statement that imports stepcheck. It is not run to find out."""
    try:
        text = read_text(path, "")
    except InputError:
        return not os.access(path, os.R_OK)  # So that a file that we may not read is reported.
    if "stepcheck" not in text:
        return False
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = list(ast.walk(ast.parse(text)))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return _IMPORT.search(text) is not None
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    return any(module.partition(".")[0] == "stepcheck" for module in modules)


def is_report(path: Path) -> bool:
    """Whether this is a Markdown report of ours, which quotes false steps on purpose."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(len(_REPORT_MARK)) == _REPORT_MARK
    except OSError:
        return False
