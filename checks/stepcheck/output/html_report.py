"""The report as one HTML page, and the errata sheet of a text as another."""

from __future__ import annotations

from stepcheck.output import overview, plot, text_view, wording
from stepcheck.output.outline import Text, outline
from stepcheck.output.page import render_page
from stepcheck.results import Report


def render(report: Report, *, strict: bool = False) -> str:
    return render_page(
        "report.html",
        title="stepcheck report",
        styles=["report.css", "text.css"],
        scripts=["filter.js", "text.js"],
        pages=text_view.pages(report),
        report=report,
        outline=outline(report, strict=strict),
        overview=overview,
        strict=strict,
        wording=wording,
        plot=plot,
    )


def render_sheet(text: Text) -> str:
    return render_page(
        "errata.html",
        title=f"Errata: {text.title}",
        styles=["report.css"],
        text=text,
        overview=overview,
        wording=wording,
        plot=plot,
    )
