"""What the feedback says of how an answer was read."""

from __future__ import annotations

from stepcheck.grading.conventions import Convention
from stepcheck.grading.rules import sentence
from stepcheck.grading.scope import Scope
from stepcheck.grading.text.page import Page

_SKIPPED_SHOWN = 4
_LONGEST_QUOTE = 50


def convention_note(convention: Convention, expected: str, page: Page, scope: Scope) -> str | None:
    notes = []
    if convention.degrees and scope.fixed.degrees is None:
        signs = ["°" in each or r"\circ" in each for each in (expected, page.text)]
        notes += (
            [] if all(signs) else ["the degree sign is noted" if signs[1] else "angles are read in degrees"]
        )
    if convention.base_ten and scope.fixed.base_ten is None:
        notes.append("log is read to base 10")
    return sentence(", and ".join(notes)) if notes else None


def skipped_note(page: Page) -> str | None:
    short = (
        each if len(each) <= _LONGEST_QUOTE else f"{each[: _LONGEST_QUOTE - 4]} ..." for each in page.skipped
    )
    quotes = [f'"{each}"' for each in short]
    more = f" and {len(quotes) - _SKIPPED_SHOWN} more" if quotes[_SKIPPED_SHOWN:] else ""
    return f"Skipped: {', '.join(quotes[:_SKIPPED_SHOWN])}{more}." if quotes else None
