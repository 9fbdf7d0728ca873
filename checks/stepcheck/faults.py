"""Errors in stepcheck itself. A step survives one, but the run must not look clean."""

from __future__ import annotations

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from stepcheck.errors import StepcheckError

_MAY_REFUSE = ("sympy", "mpmath", "z3")
"""These libraries refuse what they cannot do with errors of every kind."""

_ledgers: list[list[str]] = []


def is_fault(error: BaseException) -> bool:
    """False for what the input is to blame for: its size, or its making no sense to a library."""
    if isinstance(error, ImportError):
        return True
    if isinstance(error, RecursionError | MemoryError | OverflowError | StepcheckError):
        return False
    packages = [
        frame.f_globals.get("__name__", "").partition(".")[0]
        for frame, _ in traceback.walk_tb(error.__traceback__)
    ]
    last = next((each for each in reversed(packages) if each in (*_MAY_REFUSE, "stepcheck")), None)
    return last not in _MAY_REFUSE


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"[:300].removesuffix(": ")


def note(error: BaseException) -> None:
    """Call this for an error that is caught so that the work can go on."""
    if is_fault(error):
        for ledger in _ledgers:
            ledger.append(describe(error))


@contextmanager
def recording() -> Iterator[list[str]]:
    """The faults that are noted inside the block."""
    depth = len(_ledgers)
    _ledgers.append([])
    try:
        yield _ledgers[depth]
    finally:
        del _ledgers[depth:]
