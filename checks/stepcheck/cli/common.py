"""Options and output that the commands share."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from stepcheck.errors import InputError, StepcheckError
from stepcheck.files import why, write_atomically
from stepcheck.output.text import one_line
from stepcheck.running.options import check_limits
from stepcheck.settings import Settings

# Click must not look at the files: one that cannot be read is reported with the rest.
PATH = click.Path(path_type=Path, readable=False)


def _limit(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    if value is not None:
        check_limits(**{str(option.name): value})
    return value


jobs_option = click.option(
    "--jobs", "-j", type=int, metavar="N", callback=_limit, help="Worker processes. [default: one a core]"
)
timeout_option = click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    callback=_limit,
    help=f"Processor time for one step or answer. [default: {Settings.timeout:g}]",
)
output_option = click.option(
    "--output",
    "-o",
    type=PATH,
    metavar="FILE",
    callback=lambda context, option, value: None if value == Path("-") else value,
    help="Write here instead of to standard output.",
)


def check_output(output: Path | None, inputs: Iterable[Path | str] = (), *, folder: bool = False) -> None:
    """Refuse, before any work is done, a place that cannot be written or that is one of the inputs."""
    if output is None:
        return
    if any(_same(output, each) for each in inputs):
        raise InputError(str(output), "this is an input too, and would be overwritten; name another file")
    existing = next(path for path in (output, *output.absolute().parents) if os.path.exists(path))
    if existing.is_dir() != (folder or existing != output):
        kind = "a folder, not a file" if existing.is_dir() else "a file, not a folder"
        raise InputError(str(output), f"cannot be written: {existing} is {kind}")
    if not os.access(existing, os.W_OK):
        raise InputError(str(output), "cannot be written: permission denied")


def _same(one: Path, other: Path | str) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def emit(content: str | bytes, output: Path | None) -> None:
    """Write to a file, or to standard output. Text is UTF-8 whatever the terminal's encoding."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    # Replacing the file behind /dev/stdout would cut it off from the shell that opened it.
    if output is not None and output != Path("/dev/stdout"):
        with writing(output):
            write_atomically(output, data)
    elif sys.stdout is not None:
        with standard_output():
            sys.stdout.flush()
            sys.stdout.buffer.write(data)


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(str(path), f"cannot be written: {why(error)}") from None


@contextlib.contextmanager
def standard_output() -> Iterator[None]:
    """A reader that stops early, as `head` does, is no error and does not change the exit code."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        # Otherwise Python fails again as it flushes on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError("standard output", f"cannot be written: {why(error)}") from None


def complain(error: StepcheckError | OSError) -> None:
    text = (
        f"{error.filename or 'the system says'}: {why(error)}" if isinstance(error, OSError) else str(error)
    )
    remark(f"stepcheck: error: {text}")


def remark(text: str) -> None:
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(one_line(text), file=sys.stderr, flush=True)
