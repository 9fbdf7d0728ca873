"""The commands, gathered. Nothing that this imports may import SymPy, so that --help is quick."""

from __future__ import annotations

from typing import Annotated

import typer

from stepcheck.cli.check import check
from stepcheck.cli.grade import grade
from stepcheck.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command()(check)
app.command()(grade)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"stepcheck {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Check every step of a mathematical derivation."""
