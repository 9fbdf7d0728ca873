"""The arguments of `stepcheck server`."""

from __future__ import annotations

from importlib.util import find_spec

import click

from stepcheck.errors import UsageError


@click.command(short_help="Check documents in an editor, as you type.")
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # VS Code's client passes it.
def server() -> None:
    """Run a language server on standard input and output, for an editor to start.

    It takes its settings from the project's configuration, and never runs a derivation file.
    """
    if find_spec("pygls") is None:
        raise UsageError("the language server needs pygls; install it with: pip install 'pygls>=2'")
    from stepcheck.server import serve

    serve()
