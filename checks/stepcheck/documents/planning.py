"""From a document to its plan: a step for each relation, with a job or with its outcome."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from stepcheck.documents import triage
from stepcheck.documents.context import directives
from stepcheck.documents.context.chance.selection import derives_a_law, shapes_a_density
from stepcheck.documents.context.cues import Passage
from stepcheck.documents.context.implied import Implications
from stepcheck.documents.context.implied.model import Implied
from stepcheck.documents.context.records import Site
from stepcheck.documents.context.table import ContextTable
from stepcheck.documents.job import LinkJob
from stepcheck.documents.linking import Linker
from stepcheck.documents.readers import read_source
from stepcheck.documents.reuse import identify, moved
from stepcheck.documents.source import Broken, Directive, Formula, Heading
from stepcheck.documents.steps import Steps, numbered
from stepcheck.documents.structure.arrows import find_arrows
from stepcheck.documents.structure.chains import Chain, Habits, find_chains, habits_of
from stepcheck.documents.structure.limits import find_limits
from stepcheck.documents.structure.outline import Entry, outline
from stepcheck.documents.structure.portions import Portion, portions_of
from stepcheck.documents.structure.relations import CHECKED, DEFINES
from stepcheck.jobs import Job, Plan, Stamp, Start
from stepcheck.results import Message, Outcome, Place, Step

Planned = Job | tuple[Step, Outcome]
Known = Mapping[str, tuple[Stamp, Sequence[Planned]]]
"""Portions that were planned before, by their digests. Their jobs are dataclasses."""


def plan_document(
    path: Path,
    shown: str,
    *,
    macros: Sequence[Path] = (),
    assume: Sequence[str] = (),
    wanted: Callable[[Place], bool] | None = None,
    known: Known | None = None,
) -> Plan:
    """Read a document and list its steps, or those whose right sides are `wanted`.
    `shown` is its name in reports. With `known`, the plan has stamps.

    Raises InputError for a file that cannot be read, and UsageError for an assumption that cannot.
    """
    given = directives.assuming(tuple(assume))
    source = read_source(path, shown, macros)
    habits = habits_of(source.items)
    skeleton = outline(
        (item for item in source.items if isinstance(item, Heading | Directive)), habits.lexicon, shown
    )
    planned: list[Planned] = []
    stamps: list[Stamp] = []
    lasting: tuple[tuple[str, str], ...] = ()
    for portion in portions_of(source.items, skeleton.parts):
        digest, starts = ("", ()) if known is None else identify(portion, (habits, lasting))
        if known and digest in known:
            stamp, before = known[digest]
            own, lasting = _moved(before, stamp.starts, starts), stamp.lasting
        else:
            passage = Passage(lasting)
            own = list(_Planner(portion, habits, given, passage, shown, wanted).steps())
            lasting = passage.lasting()
        planned += own
        stamps += [] if known is None else [Stamp(digest, len(own), starts, lasting)]
    steps = tuple(map(_with_step, planned, numbered(map(_step_of, planned))))
    used = {_step_of(each).section for each in steps}
    sections = tuple(part.section for part in skeleton.parts if part.section.id in used)
    notices = source.messages
    if not steps and wanted is None:
        has_formulas = any(isinstance(item, Formula) for item in source.items)
        remark = "its formulas have no relation to check" if has_formulas else "no mathematics found"
        notices += (Message(shown, None, remark),)
    errors = (*source.errors, *directives.errors_in(skeleton.comments))
    return Plan(steps, sections, errors, notices, tuple(map(str, source.files)), tuple(stamps))


def _step_of(planned: Planned) -> Step:
    return planned[0] if isinstance(planned, tuple) else planned.step


def _with_step(planned: Planned, step: Step) -> Planned:
    if step is _step_of(planned):
        return planned
    return (
        (step, planned[1])
        if isinstance(planned, tuple)
        else cast(Job, replace(cast(Any, planned), step=step))
    )


def _moved(planned: Sequence[Planned], old: Sequence[Start], new: Sequence[Start]) -> list[Planned]:
    if old == new:
        return list(planned)
    before, now = ({each.file: each for each in starts} for starts in (old, new))
    return [_with_step(each, moved(_step_of(each), before, now)) for each in planned]


class _Planner:
    def __init__(
        self,
        portion: Portion,
        habits: Habits,
        given: directives.Directives,
        passage: Passage,
        shown: str,
        wanted: Callable[[Place], bool] | None,
    ) -> None:
        found = outline(find_chains([*portion.borrowed, *portion.items], habits), habits.lexicon, shown)
        own = dict(zip(reversed(found.parts), reversed(portion.sections), strict=False))
        for part in found.parts:
            part.section, part.borrowed = own.get(part, part.section), part not in own
        self._entries = entries = [entry for entry in found.entries if not entry.part.borrowed]
        self._table = table = ContextTable(found, given, passage)
        self._implied, self._wanted = Implications(entries, portion.items), wanted
        self._linker = Linker(table)
        self._arrows = find_arrows(entries)
        self._limits = find_limits(entries)
        self._steps = Steps(shown)

    def steps(self) -> Iterator[Planned]:
        covered = {entry for arrow in self._arrows.values() for entry in arrow.covers}
        for entry in self._entries:
            item = entry.item
            if isinstance(item, Broken):
                outcome = triage.IGNORED if self._is_ignored(entry) else triage.unread(item.cause)
                yield self._steps.of_broken(item, entry.part.section.id), outcome
            elif entry in self._arrows:
                arrow = self._arrows[entry]
                yield from self._between(item, Implied(entry, arrow.left, arrow.relation, arrow.right))
            elif entry not in covered:
                for index in (i for i, sign in enumerate(item.relations) if sign in (*CHECKED, *DEFINES)):
                    yield from self._link(entry, item, index)
                if item.relations[-1:] == ["~"] and self._derives_a_law(entry, item):
                    yield from self._link(entry, item, len(item.relations) - 1)
                if shapes_a_density(self._table.chance, item):
                    yield from self._link(entry, item, 0)
                if entry in self._limits and (value := item.members[-1]) is not None:
                    yield from self._between(item, Implied(entry, self._limits[entry], "=", value))
            if isinstance(item, Chain):
                for each in self._implied.steps.get(entry, ()):
                    yield from self._between(item, each)

    def _derives_a_law(self, entry: Entry, chain: Chain) -> bool:
        last = chain.members[-1]
        return last is not None and derives_a_law(self._table.chance, Site(entry, chain, last.order))

    def _is_ignored(self, entry: Entry) -> bool:
        return entry.ignored or self._table.directives(entry).ignoring

    def _link(self, entry: Entry, chain: Chain, index: int) -> Iterator[Planned]:
        left, relation, right = chain.members[index], chain.relations[index], chain.members[index + 1]
        assert right is not None
        if self._wanted and not self._wanted(right.place):
            return
        section = entry.part.section.id
        outcome = (
            triage.IGNORED if self._is_ignored(entry) else triage.QUERIED if index in chain.queried else None
        )
        outcome = outcome or triage.before_context(left, relation, right, opening=index == 0)
        if outcome is None:
            link = self._linker.link(entry, chain, index)
            if given := self._implied.premises.get((chain, index)):
                link = replace(link, premises=(*link.premises, *given))
            if (outcome := triage.within_context(link)) is None:
                yield LinkJob(self._steps.of_link(left, relation, right, section, link.assumed), link)
                return
        yield self._steps.of_link(left, relation, right, section), outcome

    def _between(self, chain: Chain, said: Implied) -> Iterator[Planned]:
        entry, left, relation, right = said.entry, said.left, said.relation, said.right
        if not self._wanted or self._wanted(right.place):
            link = replace(self._linker.between(entry, chain, left, relation, right), premises=said.premises)
            step = self._steps.of_link(left, relation, right, entry.part.section.id, link.assumed)
            step = replace(step, relation=said.sign or step.relation)
            yield (step, triage.IGNORED) if self._is_ignored(entry) else LinkJob(step, link)
