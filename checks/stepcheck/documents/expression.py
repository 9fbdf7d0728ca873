"""A chain that is given on the command line, every link of which the user asserts."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from stepcheck import notation
from stepcheck.documents import triage
from stepcheck.documents.context import directives
from stepcheck.documents.context.directives import Directives
from stepcheck.documents.job import LinkJob
from stepcheck.documents.link import Link, Mark, Position
from stepcheck.documents.planning import Planned
from stepcheck.documents.readers import read_formula
from stepcheck.documents.steps import Steps
from stepcheck.documents.structure.arrows import Arrow, find_arrows
from stepcheck.documents.structure.chains import Chain, find_chains, habits_of
from stepcheck.documents.structure.members import Member
from stepcheck.documents.structure.outline import Entry, outline
from stepcheck.documents.structure.relations import ARROWS, CHECKED
from stepcheck.errors import UsageError
from stepcheck.jobs import Plan
from stepcheck.notation import Dialect
from stepcheck.results import Section
from stepcheck.symbolic import trees

SHOWN = "<expression>"


def plan_expression(text: str, assume: Sequence[str] = ()) -> Plan:
    """The steps of `A = B = C`, in LaTeX or as typed on a calculator. Raises UsageError."""
    given = directives.assuming(tuple(assume))
    formula = read_formula(text, SHOWN)
    dialect: Dialect = "latex" if re.search(r"\\|[_^]\{", formula.latex.text) else "typed"
    habits = habits_of([formula], dialect)
    entries = outline(find_chains([formula], habits), habits.lexicon, SHOWN).entries
    steps = tuple(_planned(list(_links(entries)), given))
    if not steps:
        raise UsageError(
            f"there is no relation to check in '{text}'; write one such as '(x + 1)^2 = x^2 + 2x + 1'"
        )
    return Plan(steps, (Section(SHOWN, "Expression", SHOWN),))


def _links(entries: list[Entry]) -> Iterator[tuple[Member | None, str, Member | None]]:
    """Every relation; but where there are arrows, only they are claims."""
    arrows: dict[Entry, Arrow] = find_arrows(entries, plain_too=True)
    chains = [entry.item for entry in entries if isinstance(entry.item, Chain)]
    if arrows:
        yield from ((arrow.left, arrow.relation, arrow.right) for arrow in arrows.values())
    if sum(chain.joiner in ARROWS for chain in chains) > len(arrows):
        raise UsageError(
            "an arrow needs a single equation or inequality, or several joined by 'or', on each side"
        )
    if not arrows:
        if any(chain.joiner == "or" for chain in chains):
            raise UsageError(
                "'or' can only be checked on one side of an arrow, as in 'x^2 = 1 <=> x = 1 or x = -1'"
            )
        for chain in chains:
            yield from zip(chain.members, chain.relations, chain.members[1:], strict=False)


def _planned(links: list[tuple[Member | None, str, Member | None]], given: Directives) -> Iterator[Planned]:
    steps = Steps(SHOWN)
    integrating = any(left and left.node and trees.has_antiderivative(left.node) for left, _, _ in links)
    for left, relation, right in links:
        assert right is not None
        step = steps.of_link(left, relation, right, SHOWN, given.conditions)
        if left is None:
            yield step, triage.unread("the left side is missing")
        elif left.node is None or right.node is None:
            yield step, triage.unreadable(right if left.node else left)
        elif relation not in CHECKED:
            yield step, triage.unread(f"the relation {relation} cannot be checked")
        else:
            yield LinkJob(step, _asserted(left, relation, right, given, integrating))


def job_of_sides(lhs: str, relation: str, rhs: str, given: Directives) -> LinkJob:
    """One step, from the text of each side. Raises NotationError."""
    left, right = (
        Member(
            notation.parse(text),
            None,
            read_formula(text, SHOWN),
            0,
            0,
            len(text),
            notation.detect_dialect(text),
        )
        for text in (lhs, rhs)
    )
    link = _asserted(left, relation, right, given, trees.has_antiderivative(left.side.node))
    return LinkJob(Steps(SHOWN).of_link(left, relation, right, "", given.conditions), link)


def _asserted(left: Member, relation: str, right: Member, given: Directives, integrating: bool) -> Link:
    return Link(
        left.side,
        relation,
        right.side,
        Position.LATER,
        frozenset({Mark.ANTIDERIVATIVE} if integrating else ()),
        context=given.context,
        assumed=given.conditions,
        dialect=right.dialect,
        asserted=True,
    )
