"""A last pass over all the results of one document."""

from __future__ import annotations

from collections.abc import Sequence

from stepcheck.results import Message, Result
from stepcheck.settings import Settings


def review(results: Sequence[Result], settings: Settings) -> tuple[list[Result], list[Message]]:
    return list(results), []
