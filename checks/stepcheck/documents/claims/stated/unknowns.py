"""The unknowns that a sentence gives values, matched with those of some equations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from stepcheck.documents.claims.stated.frame import alternatives, frames
from stepcheck.documents.claims.stated.zeros import Problem
from stepcheck.documents.context.model import Premise, Where
from stepcheck.documents.context.origins import is_supposed, unknown_in
from stepcheck.documents.link import Link, Position
from stepcheck.documents.structure.relations import APPROXIMATELY
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.notation.tree import Node
from stepcheck.symbolic import states, trees


def gives_a_value(link: Link) -> bool:
    """Whether the link opens with an unknown, and is not a mere hypothesis."""
    opening = link.relation in ("=", APPROXIMATELY) and link.position is not Position.LATER
    supposed = is_supposed(link.words) and not link.phrasing.commented
    return opening and bool(link.premises) and bool(states.named_by(link.left.node)) and not supposed


def companions(link: Link) -> list[Premise]:
    """The values that the same sentence gives other unknowns."""
    own = states.named_by(link.left.node)[0]
    return [
        each
        for each in link.premises
        if not each.sentences
        and not each.cited
        and each.is_equation
        and trees.is_variable(each.left)
        and not trees.has_rate(each.left)
        and states.bases(each.left)[:2] != states.bases(own)[:2]
        and each.left not in states.names_in(link.right.node)
        and own not in states.names_in(each.right)
        and not each.words.find((Cue.SUPPOSE, Cue.IF), Where.CLAUSE)
    ]


def problems(
    check: Check,
    sources: Sequence[Premise],
    equations: Sequence[tuple[Node, Node]],
    others: Sequence[Node] = (),
) -> Iterator[Problem]:
    """The link's unknowns in these equations, in each reading. `others` are known to be unknowns too."""
    link = check.link
    everything = Premise(tuple(side for pair in equations for side in pair), (), "")
    targets = [found for name in states.named_by(link.left.node) if (found := unknown_in(everything, name))]
    if len(targets) < len(states.named_by(link.left.node)):
        return
    beside = companions(link) if len(equations) > len(targets) else []
    given = [
        (name, value)
        for each in beside
        if (name := unknown_in(everything, each.left)) and name not in targets
        for value in alternatives(each.right)
    ]
    rest = [each for each in dict.fromkeys((*others, *(name for name, _ in given))) if each not in targets]
    nodes = [*targets, *rest, *everything.members, *(value for _, value in given)]
    for frame in frames(check, nodes, unknowns=(*targets, *rest), without=sources):
        exprs = iter(frame.exprs)
        symbols = {name: next(exprs) for name in (*targets, *rest)}
        written = [(next(exprs), next(exprs)) for _ in equations]
        values: dict[sp.Symbol, list[sp.Expr]] = {symbols[name]: [] for name in rest}
        for name, _ in given:
            values[symbols[name]].append(next(exprs))
        problem = Problem(frame, written, [symbols[each] for each in targets], tuple(sources), values)
        if problem.is_posed:
            yield problem
