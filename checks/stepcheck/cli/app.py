"""The commands, gathered. Nothing that this imports may import SymPy, so that --help is quick."""

from __future__ import annotations

import click

from stepcheck.cli.check import check
from stepcheck.cli.grade import grade
from stepcheck.cli.rule import rule
from stepcheck.cli.server import server
from stepcheck.version import __version__


@click.group(
    commands=[check, grade, rule, server],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="stepcheck %(version)s")
def app() -> None:
    """Check every step of a mathematical derivation."""
