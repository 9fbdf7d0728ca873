"""The errors that stepcheck raises. Each is meant to be shown to the user as it is."""

from __future__ import annotations

SYMPY_REFUSALS = (TypeError, ValueError, NotImplementedError, AttributeError, ArithmeticError, IndexError)
"""SymPy refuses what makes no sense to it, such as `1/0 < 2`, in all these ways."""


class StepcheckError(Exception):
    """Base of every error that stepcheck raises on purpose."""


class UsageError(StepcheckError, ValueError):
    """An option or an argument makes no sense. The message says what to do instead."""


class Undetermined(StepcheckError, ValueError):
    """What is known of a model does not give the quantity that was asked for."""


class InputError(StepcheckError):
    """A file cannot be used. `line` is 1-based, or None when the whole file is at fault."""

    def __init__(self, file: str, cause: str, line: int | None = None) -> None:
        super().__init__(file, cause, line)
        self.file = file
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.cause}"


class MissingExtra(InputError):
    """A file needs an optional extra that is not installed. The cause gives the command that installs it."""


class NotationError(StepcheckError):
    """Text is not understood as mathematics. `start` and `end` are offsets into that text."""

    def __init__(self, cause: str, start: int = 0, end: int | None = None) -> None:
        super().__init__(cause, start, end)
        self.cause = cause
        self.start = start
        self.end = start + 1 if end is None else end

    def __str__(self) -> str:
        return f"{self.cause} (at character {self.start + 1})"
