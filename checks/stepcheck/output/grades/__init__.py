"""A graded sheet in every format."""

from __future__ import annotations

from importlib import import_module

from stepcheck.errors import UsageError
from stepcheck.grading.marks import GradedSheet

# Each module is imported when it is first needed, so that a text or JSON run starts fast.
_MODULES = {"text": "terminal", "json": "json_report", "csv": "csv_report", "html": "html_report"}
FORMATS = tuple(_MODULES)


def render_grades(graded: GradedSheet, format: str) -> str:
    """The grades in one of `FORMATS`."""
    if format not in _MODULES:
        raise UsageError(f"there is no format {format!r}; choose one of {', '.join(FORMATS)}")
    text: str = import_module(f"{__name__}.{_MODULES[format]}").render(graded)
    return text
