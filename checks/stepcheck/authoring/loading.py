"""Running a derivation file. This runs the user's code, so it belongs in a worker process."""

from __future__ import annotations

import contextlib
import hashlib
import importlib.util
import io
import sys
import traceback
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import ModuleType

from stepcheck.authoring import entry as entries
from stepcheck.authoring import sides
from stepcheck.authoring.derivation import Derivation
from stepcheck.authoring.entry import Entry
from stepcheck.authoring.record import Record, Statement
from stepcheck.engine.job import claim_job
from stepcheck.errors import InputError, StepcheckError
from stepcheck.jobs import Job, Plan
from stepcheck.results import Message, Role, Section, Topic

_PACKAGE = Path(__file__).resolve().parents[1]


def derivation_names(path: Path, shown: str) -> list[str]:
    """The derivations in a file, in order. `shown` is the file's name in reports.

    Raises InputError when the file cannot be run.
    """
    return list(_load(path.resolve(), shown)[0])


def plan_derivation(path: Path, shown: str, name: str) -> Plan:
    """Run one derivation. If it raises, the steps that it had stated by then are kept."""
    path = path.resolve()
    found, topic, files = _load(path, shown)
    entry = found[name]
    line = entry.body.__code__.co_firstlineno
    record = Record(str(path), shown)
    errors = []
    try:
        with _reported(path, shown, line):
            entry.body(Derivation(record))
            record.finish()
    except InputError as error:
        errors.append(Message(shown, error.line, f"in {name}: {error.cause}"))
    title, summary = entry.title_and_summary
    heading = entry.topic or Topic(topic)
    section = Section(
        f"{shown}::{name}",
        title,
        shown,
        line,
        heading.title,
        summary,
        entry.source,
        tuple(record.unchecked),
        tuple(record.model),
        heading.rank,
    )
    seen: Counter[str] = Counter()
    jobs = tuple(_job(statement, section, seen) for statement in record.statements)
    return Plan(jobs, (section,), tuple(errors), files=files)


def _job(statement: Statement, section: Section, seen: Counter[str]) -> Job:
    claim, block = statement.claim, statement.block
    erratum = None if statement.erratum is None else f"{section.id}::erratum-{statement.erratum}"
    job = claim_job(claim, section=section, note=statement.note, role=block.role, erratum=erratum, seen=seen)
    step = replace(
        sides.shown(job.step, claim, statement.left, statement.right),
        quote=block.quotes and block.quotes[block.role is Role.CORRECTED],
        in_words=block.in_words,
        mistake=f"{section.file}::mistake::{block.mistake}" if block.mistake else erratum,
        severity=block.severity,
        instance=claim.instance,
    )
    return replace(job, step=step)


@contextlib.contextmanager
def _reported(path: Path, shown: str, line: int | None) -> Iterator[None]:
    """Keep the user's prints off standard output, and turn what they raise into an InputError."""
    try:
        with contextlib.redirect_stdout(sys.stderr or io.StringIO()):
            yield
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        cause = str(error) if isinstance(error, StepcheckError) else f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError) and error.filename == str(path):
            lines, cause = [error.lineno], f"{type(error).__name__}: {error.msg}"
        raise InputError(shown, cause, lines[-1] if lines else line) from None


@cache
def _load(path: Path, shown: str) -> tuple[dict[str, Entry], str, tuple[str, ...]]:
    """A file's derivations by name, its topic, and the files of the user's that it imported."""
    root = path.parent
    while (root / "__init__.py").is_file() and root not in (root.parent, _PACKAGE):
        root = root.parent
    # A private top package gives relative imports a home, and keeps two folders' namesakes apart.
    top = "_stepcheck_" + hashlib.sha256(str(root).encode(errors="replace")).hexdigest()[:12]
    if top not in sys.modules:
        sys.modules[top] = ModuleType(top)
        sys.modules[top].__path__ = [str(root)]
    package = ".".join((top, *path.parent.relative_to(root).parts))
    module = ModuleType(f"{package}.{path.stem}")
    module.__file__, module.__package__ = str(path), package
    with _reported(path, shown, None), _importing_from(path.parent, root) as files:
        parent = importlib.import_module(package)
        start = len(entries.registered)
        sys.modules[module.__name__] = module
        exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), module.__dict__)
    found: dict[str, Entry] = {}
    uses: Counter[str] = Counter()
    for entry in entries.registered[start:]:
        if entry.body.__code__.co_filename == str(path):
            uses[entry.name] += 1
            found[entry.name if uses[entry.name] == 1 else f"{entry.name}-{uses[entry.name]}"] = entry
    topic = (parent.__doc__ or module.__doc__ or "").strip().partition("\n")[0].rstrip(".")
    return found, topic, tuple(dict.fromkeys((str(path), *files)))


@contextlib.contextmanager
def _importing_from(folder: Path, root: Path) -> Iterator[list[str]]:
    """Let a file import its neighbours. The list is filled with the ones that are loaded.

    Neighbours imported by a bare name are forgotten afterwards, since another folder may have its
    own `helpers.py`.
    """
    before, files = set(sys.modules), list[str]()
    added = list(dict.fromkeys(str(each) for each in (folder, root) if not each.is_relative_to(_PACKAGE)))
    sys.path[:0] = added
    writes, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield files
    finally:
        sys.dont_write_bytecode = writes
        for each in added:
            sys.path.remove(each)
        for name, module in list(sys.modules.items()):
            file = Path(getattr(module, "__dict__", {}).get("__file__") or "")
            private = name.startswith("_stepcheck_")
            first = name.partition(".")[0]
            neighbour = name not in before and any(
                file == base / f"{first}.py" or file.is_relative_to(base / first) for base in (folder, root)
            )
            if file.name and ((private and file.is_relative_to(root)) or neighbour):
                files.append(str(file))
            if neighbour and first != "stepcheck":
                del sys.modules[name]
