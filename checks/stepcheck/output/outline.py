"""A report's steps, grouped as a reader meets them: by text, by topic and by mistake."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from math import inf

from stepcheck.output.findings import Sifted, sift
from stepcheck.results import Citation, Report, Result, Role, Section, Severity, Unchecked, Verdict, Work


class Standing(StrEnum):
    """What became of a derivation as a whole."""

    HOLDS = "holds"
    SLIP = "slip"
    """It holds, with a slip in the working."""
    WRONG = "wrong"
    OPEN = "open"
    """A step is undecided or has an alert, or the derivation raised an error before its end."""
    UNCHECKED = "unchecked"


@dataclass(frozen=True)
class Finding:
    """A recorded erratum with its correction, or a single step that needs attention."""

    section: Section
    printed: tuple[Result, ...]
    corrected: tuple[Result, ...] = ()
    severity: Severity | None = None
    """Set for an erratum."""
    bordering: tuple[Result, ...] = ()
    """The steps of a document that fail through the same slip."""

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
    sifted: Sifted = field(repr=False)
    severities: Mapping[str, Severity] = field(repr=False)
    """The first that is declared for each mistake of the report."""
    broken: bool = False
    """The derivation raised an error, so it may lack steps."""

    @property
    def is_derivation(self) -> bool:
        return self.section.file.lower().endswith(".py")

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
                step = printed[0].step
                declared = step.severity or self.severities.get(step.mistake or "")
                severity = declared or (Severity.SLIP if self.answer else Severity.ERROR)
                found.append(Finding(self.section, tuple(printed), tuple(corrected), severity))
        return found

    @property
    def answer(self) -> list[Result]:
        """The steps that check the text's own answer, if they all hold: wrong working can end rightly."""
        steps = [result for result in self.results if result.step.role is Role.ANSWER]
        return steps if all(steps) else []

    @cached_property
    def standing(self) -> Standing:
        severities = {erratum.severity for erratum in self.errata}
        if Severity.ERROR in severities or self.counts[Verdict.REFUTED]:
            return Standing.WRONG
        if self.broken or self.findings or self.counts[Verdict.UNDECIDED] or self.counts[Verdict.UNREAD]:
            return Standing.OPEN
        if not any(self.results):
            return Standing.UNCHECKED
        return Standing.SLIP if Severity.SLIP in severities else Standing.HOLDS

    @property
    def place(self) -> str:
        """Where it stands in the text that it cites, or else in its file."""
        section = self.section
        return section.source.at if section.source else f"{section.file}:{section.line}"

    @cached_property
    def findings(self) -> list[Finding]:
        """The other refuted steps, and those with an alert or a fault, but none folded into another."""
        recorded = {id(result) for erratum in self.errata for result in erratum.printed}
        return [
            self.finding(result)
            for result in self.told
            if (result.verdict is Verdict.REFUTED or result.alert or result.outcome.fault)
            and id(result) not in recorded
        ]

    @cached_property
    def told(self) -> list[Result]:
        """Its steps, less those whose slip another step reports."""
        if not any(result.outcome.slip for result in self.results):
            return list(self.results)
        folded = {id(result) for group in self.sifted.folded.values() for result in group}
        return [result for result in self.results if id(result) not in folded]

    def finding(self, result: Result) -> Finding:
        return Finding(self.section, (result,), bordering=tuple(self.sifted.bordering(result)))

    @cached_property
    def counts(self) -> Counter[str]:
        """Steps by verdict, but that recorded errata and unchecked stated results count apart."""
        counts = Counter(
            "stated"
            if result.verdict is Verdict.ASSUMED and result.outcome.unchecked_result
            else result.verdict
            for result in self.results
        )
        counts[Verdict.REFUTED] -= sum(len(erratum.printed) for erratum in self.errata)
        counts.update(errata=len(self.errata), unchecked=len(self.section.unchecked))
        return counts


@dataclass(frozen=True)
class Mistake:
    """The erratum in which a mistake arises, and then those that inherit it, each with its derivation."""

    rows: tuple[tuple[Part, Finding], ...]

    @property
    def part(self) -> Part:
        return self.rows[0][0]

    @property
    def severity(self) -> Severity:
        """The gravest of its rows'."""
        return next(each for each in Severity if any(row.severity is each for _, row in self.rows))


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
        counts.update(mistakes=len(self.mistakes))
        counts.update(mistake.severity for mistake in self.mistakes)
        return counts

    @cached_property
    def mistakes(self) -> list[Mistake]:
        """In the order of the text."""
        groups: dict[str | None, list[tuple[Part, Finding]]] = defaultdict(list)
        for part in self.parts:
            for erratum in part.errata:
                groups[erratum.first.step.mistake or erratum.first.step.erratum].append((part, erratum))
        found = (Mistake(tuple(rows)) for rows in groups.values())
        return sorted(found, key=lambda mistake: _natural(mistake.part.place))

    def of(self, severity: Severity) -> list[Mistake]:
        return [mistake for mistake in self.mistakes if mistake.severity is severity]


@dataclass(frozen=True)
class Outline:
    parts: tuple[Part, ...]
    sifted: Sifted

    @cached_property
    def topics(self) -> dict[str, list[Part]]:
        """By rank, and then as they come. A document, which has no topic, goes under its file's name."""
        topics: dict[str, list[Part]] = defaultdict(list)
        for part in sorted(
            self.parts, key=lambda part: inf if part.section.rank is None else part.section.rank
        ):
            topics[part.section.topic or part.section.file].append(part)
        return dict(topics)

    @cached_property
    def results(self) -> dict[str, list[Part]]:
        """The derivations of each topic that has any."""
        found = {
            topic: [each for each in parts if each.is_derivation] for topic, parts in self.topics.items()
        }
        return {topic: parts for topic, parts in found.items() if parts}

    @property
    def only_derivations(self) -> bool:
        return bool(self.parts) and all(part.is_derivation for part in self.parts)

    @cached_property
    def standings(self) -> Counter[Standing]:
        return Counter(part.standing for part in self.parts if part.is_derivation)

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

    @property
    def mistakes(self) -> list[Mistake]:
        return [mistake for text in self.texts for mistake in text.mistakes]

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
        always |= {"proved": "Proved", "tested": "Tested"}
        others = {"error": "Errors", "slip": "Slips", "loose": "Loose", "rounding": "Rounding"}
        others |= {"refuted": "Refuted", "undecided": "Undecided", "assumed": "Definitions"}
        others |= {"stated": "Stated results", "unread": "Unread", "unchecked": "Not checked"}
        return always | {key: heading for key, heading in others.items() if self.counts[key]}

    @cached_property
    def findings(self) -> list[Finding]:
        """What fails the run comes before what the baseline knows."""
        found = [finding for part in self.parts for finding in part.findings]
        return sorted(found, key=lambda finding: not finding.first.fails())

    @cached_property
    def suspects(self) -> list[Finding]:
        listed = {id(each) for each in self.sifted.suspects} - {id(each.first) for each in self.findings}
        return [part.finding(each) for part in self.parts for each in part.results if id(each) in listed]

    @cached_property
    def conditional(self) -> list[Result]:
        """The steps that hold only under a condition that the text does not state."""
        return [
            each for part in self.parts for each in part.results if each.holds and each.outcome.conditions
        ]

    @cached_property
    def unchecked(self) -> list[tuple[Section, Unchecked]]:
        return [(part.section, each) for part in self.parts for each in part.section.unchecked]


def outline(report: Report, *, strict: bool = False) -> Outline:
    sifted = sift(report, strict=strict)
    parts = (part for part in _parts(report, sifted) if part.results or part.section.unchecked)
    return Outline(tuple(parts), sifted)


def _parts(report: Report, sifted: Sifted) -> Iterator[Part]:
    """A step whose section the report lacks gets one for its file, so that no step is lost."""
    sections = {section.id: section for section in report.sections}
    groups: dict[str, list[Result]] = {name: [] for name in sections}
    severities: dict[str, Severity] = {}
    for result in report.steps:
        step = result.step
        name = step.section
        if name not in sections:
            name = f"{step.place.file}\0{step.source}"
            sections.setdefault(name, Section(step.place.file, "", step.place.file, source=step.source))
        groups.setdefault(name, []).append(result)
        if step.mistake and step.severity:
            severities.setdefault(step.mistake, step.severity)
    raised = {f"{error.file}::{error.text.removeprefix('in ').partition(':')[0]}" for error in report.errors}
    return (
        Part(sections[name], tuple(each), sifted, severities, name in raised) for name, each in groups.items()
    )


def _natural(place: str) -> list[tuple[int, str]]:
    """Sorts 3.9 before 3.10."""
    return [(len(piece) if piece.isdigit() else 0, piece) for piece in re.findall(r"\d+|\D+", place)]
