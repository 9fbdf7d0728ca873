"""The folder that `--report` writes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from stepcheck.files import write_atomically
from stepcheck.output import html_report, json_report, markdown_report
from stepcheck.output.outline import outline
from stepcheck.results import Report


def write_folder(report: Report, folder: Path, *, strict: bool) -> list[Path]:
    """Every page is made before any is written, so that a failure leaves the old set whole."""
    pages = dict(_pages(report, strict=strict))
    folder.mkdir(parents=True, exist_ok=True)
    for name, page in pages.items():
        write_atomically(folder / name, page.encode())
    return [folder / name for name in pages]


def _pages(report: Report, *, strict: bool) -> Iterator[tuple[str, str]]:
    yield "report.html", html_report.render(report, strict=strict)
    yield "report.md", markdown_report.render(report, strict=strict)
    yield "report.json", json_report.render(report, strict=strict)
    taken: set[str] = set()
    for text in outline(report).texts:
        if text.work is not None:
            name = _file_name(text.work.key, taken)
            taken.add(name)
            yield f"errata-{name}.html", html_report.render_sheet(text)
            yield f"errata-{name}.md", markdown_report.render_sheet(text)


def _file_name(key: str, taken: set[str]) -> str:
    """A work's key is the user's text, so it may hold slashes, or differ from another only in case."""
    stem = re.sub(r"\W+", "-", key.lower()).strip("-")[:50] or "text"
    names = (stem, *(f"{stem}-{number}" for number in range(2, len(taken) + 2)))
    return next(name for name in names if name not in taken)
