"""From a document to its plan: a step for each relation, with a job or with its outcome."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from stepcheck.documents import directives, triage
from stepcheck.documents.chains import Chain, find_chains
from stepcheck.documents.clauses import find_arrows
from stepcheck.documents.link import DEFINES, LinkJob, Position
from stepcheck.documents.linking import Linker
from stepcheck.documents.members import Member
from stepcheck.documents.outline import Entry, outline
from stepcheck.documents.readers import read_source
from stepcheck.documents.source import Boundary, Broken, Formula
from stepcheck.documents.steps import Steps
from stepcheck.documents.tending import find_limits
from stepcheck.jobs import Plan
from stepcheck.results import Message, Outcome, Step

Planned = LinkJob | tuple[Step, Outcome]


def plan_document(path: Path, shown: str, *, macros: Sequence[Path] = (), assume: Sequence[str] = ()) -> Plan:
    """Read a document and list its steps. `shown` is its name in reports.

    Raises InputError for a file that cannot be read, and UsageError for an assumption that cannot.
    """
    orders = directives.assuming(tuple(assume))
    source = read_source(path, shown, macros)
    found = outline(find_chains([i for i in source.items if not isinstance(i, Boundary)]), shown, orders)
    steps = tuple(_Planner(found.entries, shown).steps())
    used = {(each.step if isinstance(each, LinkJob) else each[0]).section for each in steps}
    sections = dict.fromkeys(entry.part.section for entry in found.entries if entry.part.section.id in used)
    notices = source.messages
    if not steps:
        has_formulas = any(isinstance(item, Formula) for item in source.items)
        remark = "its formulas have no relation to check" if has_formulas else "no mathematics found"
        notices += (Message(shown, None, remark),)
    return Plan(steps, tuple(sections), tuple(found.errors), notices, tuple(map(str, source.files)))


class _Planner:
    def __init__(self, entries: list[Entry], shown: str) -> None:
        self._entries = entries
        self._linker = Linker(entries)
        self._arrows = find_arrows(entries)
        self._limits = find_limits(entries)
        self._steps = Steps(shown)

    def steps(self) -> Iterator[Planned]:
        covered = {entry for arrow in self._arrows.values() for entry in arrow.covers}
        for entry in self._entries:
            item = entry.item
            if isinstance(item, Broken):
                outcome = triage.IGNORED if entry.ignored else triage.unread(item.cause)
                yield self._steps.of_broken(item, entry.part.section.id), outcome
            elif entry in self._arrows:
                arrow = self._arrows[entry]
                yield self._between(entry, item, arrow.left, arrow.relation, arrow.right)
            elif entry not in covered:
                checked = (i for i, sign in enumerate(item.relations) if sign in (*triage.CHECKED, *DEFINES))
                yield from (self._link(entry, item, index) for index in checked)
                if entry in self._limits and (value := item.members[-1]) is not None:
                    yield self._between(entry, item, self._limits[entry], "=", value)

    def _link(self, entry: Entry, chain: Chain, index: int) -> Planned:
        left, relation, right = chain.members[index], chain.relations[index], chain.members[index + 1]
        assert right is not None
        section = entry.part.section.id
        outcome = triage.IGNORED if entry.ignored else triage.QUERIED if index in chain.queried else None
        outcome = outcome or triage.before_scope(left, relation, right, opening=index == 0)
        if outcome is None:
            link = self._linker.link(entry, chain, index)
            outcome = triage.within_scope(link)
            if outcome is None:
                return LinkJob(self._steps.of_link(left, relation, right, section, link.assumed), link)
        return self._steps.of_link(left, relation, right, section), outcome

    def _between(self, entry: Entry, chain: Chain, left: Member, relation: str, right: Member) -> Planned:
        link = self._linker.between(entry, chain, left, relation, right, Position.ALONE)
        step = self._steps.of_link(left, relation, right, entry.part.section.id, link.assumed)
        return (step, triage.IGNORED) if entry.ignored else LinkJob(step, link)
