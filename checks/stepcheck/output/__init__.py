"""Reports in every format, written from the plain data in `stepcheck.results`."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path

from stepcheck.errors import UsageError
from stepcheck.results import Report

# Each module is imported when it is first needed, so that a text or JSON run starts fast.
_MODULES = {
    "text": "terminal",
    "json": "json_report",
    "markdown": "markdown_report",
    "html": "html_report",
    "sarif": "sarif",
    "junit": "junit",
    "github": "github",
}
FORMATS = tuple(_MODULES)


def render(report: Report, format: str, *, strict: bool = False) -> str:
    """The report in one of `FORMATS`. With `strict`, undecided and unread steps count as failures."""
    if format not in _MODULES:
        raise UsageError(f"there is no format {format!r}; choose one of {', '.join(FORMATS)}")
    text: str = import_module(f"{__name__}.{_MODULES[format]}").render(report, strict=strict)
    return text


def write_reports(report: Report, folder: Path, *, strict: bool = False) -> list[Path]:
    """Write the HTML, Markdown and JSON reports and the errata sheets. Returns the files written."""
    from stepcheck.output.folder import write_folder

    return write_folder(report, Path(folder), strict=strict)
