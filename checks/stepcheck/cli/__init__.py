"""The `stepcheck` command."""

from __future__ import annotations

import atexit
import gc
import io
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from stepcheck.errors import StepcheckError


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command and exit with its code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    atexit.register(gc.freeze)  # Otherwise Python searches all of SymPy for garbage on its way out.
    # Unwinding, rather than dying at once, removes draft files and restores the terminal's cursor.
    handler = signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        sys.exit(_run(arguments))
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    finally:
        signal.signal(signal.SIGTERM, handler)


def _run(arguments: Sequence[str] | None) -> int:
    """Click's own loop would exit with 1 after Ctrl-C or a crash, which means that a step is refuted."""
    import click

    from stepcheck.cli.app import app
    from stepcheck.cli.common import complain, remark

    try:
        app.main(arguments, "stepcheck", standalone_mode=False)
        return 0
    except click.Abort:
        raise KeyboardInterrupt from None
    except click.ClickException as error:
        error.show()
    except (StepcheckError, OSError) as error:
        complain(error)
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        remark(f"stepcheck: internal error: {error!r}; PYTHONDEVMODE=1 shows where")
    return 2
