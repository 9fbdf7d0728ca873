"""Steps as people are told of them: one slip is one finding, and suspects stand apart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from stepcheck.results import Report, Result, Verdict


@dataclass(frozen=True)
class Sifted:
    steps: tuple[Result, ...]
    """The report's steps, less those that are folded into another."""
    folded: Mapping[str, list[Result]]
    """By the id of the step that reports the slip."""

    @property
    def suspects(self) -> list[Result]:
        return [result for result in self.steps if is_suspect(result)]

    def bordering(self, result: Result) -> list[Result]:
        """The steps that fail through the slip that `result` reports."""
        return self.folded.get(result.step.id, [])


def is_suspect(result: Result) -> bool:
    return result.outcome.suspect and result.verdict is Verdict.UNDECIDED


def sift(report: Report, *, strict: bool = False) -> Sifted:
    """A step is folded only into one that is told of at least as loudly, so that no failure is hidden."""
    reporters = {each.step.id: each for each in report.steps if each.outcome.slip in (None, each.step.id)}
    steps: list[Result] = []
    folded: dict[str, list[Result]] = defaultdict(list)
    for result in report.steps:
        into = reporters.get(result.outcome.slip or "")
        if into is not None and into is not result and _speaks_for(into, result, strict=strict):
            folded[into.step.id].append(result)
        else:
            steps.append(result)
    return Sifted(tuple(steps), dict(folded))


def _speaks_for(reporter: Result, other: Result, *, strict: bool) -> bool:
    if other.alert or other.holds or (other.fails(strict=strict) and not reporter.fails(strict=strict)):
        return False
    return reporter.verdict is Verdict.REFUTED or (
        is_suspect(reporter) and other.verdict is not Verdict.REFUTED
    )
