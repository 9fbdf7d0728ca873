"""The arguments of `stepcheck check`."""

from __future__ import annotations

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from stepcheck.cli.common import Jobs, Output, Timeout
from stepcheck.errors import UsageError
from stepcheck.output import FORMATS

Format = StrEnum("Format", FORMATS)  # type: ignore[misc]

# Typer must not look at the files: one that cannot be read is reported with the rest.
_file = partial(typer.Option, metavar="FILE", readable=False)


def check(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="PATH...", readable=False, help="Documents, derivation files or folders."),
    ] = None,
    expression: Annotated[
        list[str] | None,
        typer.Option("--expression", "-e", metavar="'A = B = C'", help="Check a chain typed here."),
    ] = None,
    assume: Annotated[
        list[str] | None, typer.Option(metavar="'x > 0'", help="A condition for -e and for documents.")
    ] = None,
    builtin: Annotated[bool, typer.Option("--builtin", help="Check the built-in catalogue.")] = False,
    format: Annotated[
        Format | None, typer.Option(help="[default: text, or what the suffix of --output implies]")
    ] = None,
    output: Output = None,
    report: Annotated[
        Path | None, _file(metavar="DIR", help="Also write HTML, Markdown and JSON reports here.")
    ] = None,
    macros: Annotated[list[Path] | None, _file(help="LaTeX macros for every document.")] = None,
    baseline: Annotated[Path | None, _file(help="Fail only on what is not recorded here.")] = None,
    update_baseline: Annotated[
        bool, typer.Option("--update-baseline", help="Record today's verdicts in the baseline.")
    ] = False,
    jobs: Jobs = None,
    timeout: Timeout = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Try other points. [default: 0]")] = None,
    strict: Annotated[
        bool | None, typer.Option("--strict/--no-strict", help="Fail on undecided and unread steps too.")
    ] = None,
    cache: Annotated[
        bool | None, typer.Option("--cache/--no-cache", help="Use .stepcheck_cache/. [default: cache]")
    ] = None,
    config: Annotated[Path | None, _file(help="Use this configuration, not the nearest.")] = None,
    changed: Annotated[
        bool, typer.Option("--changed", help="PATHs are edited files: check what reads them.")
    ] = False,
    watch: Annotated[bool, typer.Option("--watch", help="Check again whenever a file changes.")] = False,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="List every step.")] = False,
) -> None:
    """Check the steps in documents (.md, .tex, .ipynb) and derivation files (.py).

    Derivation files run as Python code. In a folder, these are the .py files that import stepcheck.

    Exits with 0 when nothing new is refuted, 1 when something is, and 2 on a usage error or an
    unreadable file.
    """
    from stepcheck.cli.session import Destination, check_once, keep_checking
    from stepcheck.running.config import configure

    if watch and update_baseline:
        raise UsageError("--watch with --update-baseline would accept every new error; use one of them")
    options = partial(
        configure,
        paths or (),
        config=config,
        changed=changed,
        builtin=builtin,
        expressions=tuple(expression or ()),
        assume=assume,
        macros=macros,
        baseline=baseline,
        update_baseline=update_baseline,
        jobs=jobs,
        timeout=timeout,
        seed=seed,
        strict=strict,
        cache=cache,
    )
    destination = Destination(format, output, report, verbose)
    if watch:
        keep_checking(options, destination)
    raise typer.Exit(check_once(options(), destination))
