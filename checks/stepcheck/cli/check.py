"""The arguments of `stepcheck check`."""

from __future__ import annotations

import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

from stepcheck.cli.common import PATH, jobs_option, output_option, timeout_option
from stepcheck.errors import UsageError
from stepcheck.output import FORMATS

_file = partial(click.option, type=PATH, metavar="FILE")
_flag = partial(click.option, is_flag=True)


@click.command(short_help="Check documents and derivation files.")
@click.argument("paths", nargs=-1, type=PATH, metavar="[PATH]...")
@click.option(
    "--expression",
    "-e",
    "expressions",
    multiple=True,
    metavar="'A = B = C'",
    help="Check a chain typed here.",
)
@click.option("--assume", multiple=True, metavar="'x > 0'", help="A condition for -e and for documents.")
@_flag("--builtin", help="Check the built-in catalogue.")
@click.option(
    "--format",
    type=click.Choice(FORMATS, case_sensitive=False),
    help="[default: text, or what the suffix of --output implies]",
)
@output_option
@_file("--report", metavar="DIR", help="Also write HTML, Markdown and JSON reports here.")
@_flag("--diff", help="Print the checked fixes as a patch for `git apply`.")
@_file("--macros", multiple=True, help="LaTeX macros for every document.")
@_file("--baseline", help="Fail only on what is not recorded here.")
@_flag("--update-baseline", help="Record today's verdicts in the baseline.")
@jobs_option
@timeout_option
@click.option("--seed", type=int, metavar="N", help="Try other points. [default: 0]")
@click.option(
    "--examples",
    type=int,
    metavar="N",
    help="Search every step for a counterexample with N Hypothesis examples.",
)
@click.option("--strict/--no-strict", default=None, help="Fail on undecided and unread steps too.")
@click.option("--cache/--no-cache", default=None, help="Use .stepcheck_cache/. [default: cache]")
@_file("--config", help="Use this configuration, not the nearest.")
@_flag("--changed", help="PATHs are edited files: check what reads them.")
@_flag("--watch", help="Check again whenever a file changes.")
@_flag("--verbose", "-v", help="List every step.")
def check(
    *,
    format: str | None,
    output: Path | None,
    report: Path | None,
    diff: bool,
    watch: bool,
    verbose: bool,
    **given: Any,
) -> None:
    """Check the steps in documents (.md, .tex, .ipynb and others), derivation files (.py) and folders.

    Derivation files run as Python code. In a folder, these are the .py files that import stepcheck.

    Exits with 0 when nothing new is refuted, 1 when something is, and 2 on a usage error or an
    unreadable file.
    """
    from stepcheck.cli.session import Destination, check_once, keep_checking
    from stepcheck.running.config import configure

    if watch and given["update_baseline"]:
        raise UsageError("--watch with --update-baseline would accept every new error; use one of them")
    if diff and format is not None:
        raise UsageError(
            "--diff and --format both choose what is printed; --report DIR writes reports as well"
        )
    options = partial(configure, **given)
    destination = Destination(format, output, report, verbose, diff)
    if watch:
        keep_checking(options, destination)
    sys.exit(check_once(options(), destination))
