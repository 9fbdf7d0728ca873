"""`stepcheck rule`."""

from __future__ import annotations

import click


@click.command()
@click.argument("code", required=False)
def rule(code: str | None) -> None:
    """List the rules that decide a step of a document, or explain the one with this CODE."""
    from stepcheck.documents.rules import manual

    click.echo(manual.listed(manual.all_rules()) if code is None else manual.explained(manual.find(code)))
