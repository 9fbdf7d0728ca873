"""What can be said only once all the steps have their outcomes. None of it is cached."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from stepcheck.results import Message, Report, Result
from stepcheck.running.inputs import Input
from stepcheck.settings import Settings


def reviewed(results: Sequence[Result], origins: Mapping[str, Input], settings: Settings) -> Report:
    """The results after each document's last pass. `origins` has the input of each section, by its id."""
    documents: dict[Input, list[int]] = defaultdict(list)
    for index, result in enumerate(results):
        if (source := origins.get(result.step.section)) and not source.is_python:
            documents[source].append(index)
    final, notices = list(results), list[Message]()
    for indices in documents.values():
        from stepcheck.documents.review import review

        changed, remarks = review([results[index] for index in indices], settings)
        for index, result in zip(indices, changed, strict=True):
            final[index] = result
        notices += remarks
    return Report(tuple(final), errors=_faults(results), notices=tuple(notices))


def _faults(results: Sequence[Result]) -> tuple[Message, ...]:
    """One error for each fault of our own, at the first step that it struck."""
    struck = defaultdict(list)
    for result in results:
        if result.outcome.fault is not None:
            struck[result.outcome.fault].append(result.step.place)
    return tuple(
        Message(
            first.file,
            first.line,
            f"stepcheck itself failed on this step{f' and {len(rest)} more' if rest else ''} ({fault}); "
            "this is a bug, or a library is broken or of a version that it does not know",
        )
        for fault, (first, *rest) in struck.items()
    )
