"""The `stepcheck` command."""

from __future__ import annotations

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
    # Unwinding, rather than dying at once, removes draft files and restores the terminal's cursor.
    handler = signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        from stepcheck.cli.app import app

        app(arguments, prog_name="stepcheck")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except (StepcheckError, OSError) as error:
        from stepcheck.cli.common import complain

        complain(error)
        sys.exit(2)
    finally:
        signal.signal(signal.SIGTERM, handler)
    sys.exit(0)
