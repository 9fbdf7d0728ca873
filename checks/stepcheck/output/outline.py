"""A report's steps, grouped as a reader meets them: by text, by topic and by erratum."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from stepcheck.results import Citation, Report, Result, Role, Section, Unchecked, Verdict, Work


@dataclass(frozen=True)
class Finding:
    """A recorded erratum with its correction, or a single refuted step."""

    section: Section
    printed: tuple[Result, ...]
    corrected: tuple[Result, ...] = ()

    @property
    def first(self) -> Result:
        return self.printed[0]

    @property
    def source(self) -> Citation | None:
        return self.first.step.source or self.section.source


@dataclass(frozen=True)
class Part:
    """A section with its steps."""

    section: Section
    results: tuple[Result, ...]

    @cached_property
    def errata(self) -> list[Finding]:
        """The recorded errata that check out: the printed form is refuted and the correction holds."""
        groups: dict[str, list[Result]] = defaultdict(list)
        for result in self.results:
            if result.step.erratum is not None:
                groups[result.step.erratum].append(result)
        found = []
        for group in groups.values():
            printed = [r for r in group if r.step.role is Role.PRINTED and r.verdict is Verdict.REFUTED]
            corrected = [r for r in group if r.step.role is Role.CORRECTED]
            if printed and corrected and all(corrected) and not any(r.alert for r in group):
                found.append(Finding(self.section, tuple(printed), tuple(corrected)))
        return found

    @property
    def answer(self) -> list[Result]:
        """The steps that check the text's own answer, if they all hold: wrong working can end rightly."""
        steps = [result for result in self.results if result.step.role is Role.ANSWER]
        return steps if all(steps) else []

    @property
    def place(self) -> str:
        """Where it stands in the text that it cites, or else in its file."""
        section = self.section
        return section.source.at if section.source else f"{section.file}:{section.line}"

    @cached_property
    def findings(self) -> list[Finding]:
        """The other refuted steps, and those with an alert."""
        recorded = {id(result) for erratum in self.errata for result in erratum.printed}
        return [
            Finding(self.section, (result,))
            for result in self.results
            if (result.verdict is Verdict.REFUTED or result.alert) and id(result) not in recorded
        ]

    @cached_property
    def counts(self) -> Counter[str]:
        """Steps by verdict, but that a recorded erratum counts under `errata` instead of `refuted`."""
        counts = Counter(result.verdict.value for result in self.results)
        counts[Verdict.REFUTED] -= sum(len(erratum.printed) for erratum in self.errata)
        counts.update(errata=len(self.errata), unchecked=len(self.section.unchecked))
        return counts


@dataclass(frozen=True)
class Text:
    """A cited work, or a file that cites none, with all that was checked of it."""

    title: str
    work: Work | None
    parts: tuple[Part, ...]

    @cached_property
    def counts(self) -> Counter[str]:
        counts = sum((part.counts for part in self.parts), Counter[str]())
        counts.update(results=len(self.parts), steps=sum(len(part.results) for part in self.parts))
        return counts

    @cached_property
    def with_errata(self) -> list[Part]:
        """In the order of the text."""
        return sorted((part for part in self.parts if part.errata), key=lambda part: _natural(part.place))


@dataclass(frozen=True)
class Outline:
    parts: tuple[Part, ...]

    @cached_property
    def topics(self) -> dict[str, list[Part]]:
        """A document, which has no topic, goes under its file's name."""
        topics: dict[str, list[Part]] = defaultdict(list)
        for part in self.parts:
            topics[part.section.topic or part.section.file].append(part)
        return dict(topics)

    @cached_property
    def texts(self) -> list[Text]:
        groups: dict[Work | str, list[Part]] = defaultdict(list)
        for part in self.parts:
            groups[part.section.source.work if part.section.source else part.section.file].append(part)
        return [
            Text(key.title or key.key, key, tuple(parts))
            if isinstance(key, Work)
            else Text(key, None, tuple(parts))
            for key, parts in groups.items()
        ]

    @cached_property
    def counts(self) -> Counter[str]:
        return sum((text.counts for text in self.texts), Counter[str]())

    @property
    def cites(self) -> bool:
        return any(text.work for text in self.texts)

    @property
    def columns(self) -> dict[str, str]:
        """The headings of the table of texts, by the key of `counts`. Empty columns are left out."""
        always = {"results": "Results" if self.cites else "Sections", "steps": "Steps"}
        always |= {"proved": "Proved", "tested": "Tested"} | ({"errata": "Errata"} if self.cites else {})
        others = {key: key.capitalize() for key in ("errata", "refuted", "undecided", "assumed", "unread")}
        others["unchecked"] = "Not checked"
        return always | {key: heading for key, heading in others.items() if self.counts[key]}

    @cached_property
    def findings(self) -> list[Finding]:
        """What fails the run comes before what the baseline knows."""
        found = [finding for part in self.parts for finding in part.findings]
        return sorted(found, key=lambda finding: not finding.first.fails())

    @cached_property
    def unchecked(self) -> list[tuple[Section, Unchecked]]:
        return [(part.section, each) for part in self.parts for each in part.section.unchecked]


def outline(report: Report) -> Outline:
    return Outline(tuple(part for part in _parts(report) if part.results or part.section.unchecked))


def _parts(report: Report) -> Iterator[Part]:
    """A step whose section the report lacks gets one for its file, so that no step is lost."""
    sections = {section.id: section for section in report.sections}
    groups: dict[Section, list[Result]] = {section: [] for section in sections.values()}
    for result in report.steps:
        step = result.step
        file = step.place.file
        section = sections.get(step.section) or Section(file, "", file, source=step.source)
        groups.setdefault(section, []).append(result)
    return (Part(section, tuple(results)) for section, results in groups.items())


def _natural(place: str) -> list[tuple[int, str]]:
    """Sorts 3.9 before 3.10."""
    return [(len(piece) if piece.isdigit() else 0, piece) for piece in re.findall(r"\d+|\D+", place)]
