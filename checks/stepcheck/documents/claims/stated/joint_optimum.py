"""Where a function of two variables is greatest or least, freely or along one constraint."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from stepcheck import notation
from stepcheck.claims import Relation
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated import choice, ties
from stepcheck.documents.claims.stated.frame import frames, leniently
from stepcheck.documents.claims.stated.objectives import BENDS
from stepcheck.documents.claims.stated.unknowns import companions, gives_a_value, problems
from stepcheck.documents.claims.stated.zeros import Problem
from stepcheck.documents.context.model import SENTENCE, Premise, Reach, Where
from stepcheck.documents.context.origins import ORDERS, defined, is_bound, unknown_in
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.notation.tree import Node
from stepcheck.symbolic import states, trees
from stepcheck.symbolic.algebra import tidy

_TOPICS = (Cue.MAXIMUM, Cue.MINIMUM, Cue.OPTIMUM)
_AROUND = (*SENTENCE, Where.PREVIOUS)


@dataclass(frozen=True)
class _Task:
    objective: Premise
    constraint: Premise | None
    variables: tuple[Node, ...]

    @property
    def sources(self) -> list[Premise]:
        return [self.objective, *filter(None, [self.constraint])]

    def conditions(self) -> list[tuple[Node, Node]]:
        """Those of the first order."""
        (f_x, f_y), zero = self._slopes(self.objective.right), notation.parse("0")
        if self.constraint is None:
            return [(_parsed(f_x), zero), (_parsed(f_y), zero)]
        g_x, g_y = self._slopes(self.constraint.left)
        parallel = _parsed(rf"{f_x} \cdot {g_y}"), _parsed(rf"{f_y} \cdot {g_x}")
        return [(self.constraint.left, self.constraint.right), parallel]

    def _slopes(self, function: Node) -> list[str]:
        body = notation.canonical(function)
        return [
            rf"\left(\frac{{\partial}}{{\partial {name}}} \left({body}\right)\right)"
            for name in map(notation.canonical, self.variables)
        ]


def _parsed(latex: str) -> Node:
    return notation.parse(latex, "latex")


def recognises(link: Link) -> bool:
    spoken = gives_a_value(link) and link.words.find(_TOPICS, *_AROUND) and not ties.is_denied(link)
    return bool(spoken) and _task(link) is not None


def _task(link: Link) -> _Task | None:
    """The nearest function of both unknowns, with the one equation in them that stands beside it."""
    names = (*states.named_by(link.left.node), *(each.left for each in companions(link)))
    both = [
        each
        for each in link.premises
        if each.reach is Reach.NEAR and not each.after and all(unknown_in(each, name) for name in names)
    ]
    objectives = [each for each in both if not each.relations or (each.is_equation and defined(each))]
    others = [each for each in both if each not in objectives]
    if len(names) != 2 or len(objectives) != 1 or others[1:]:
        return None
    if others and not (others[0].is_equation and _is_a_level(others[0], names)):
        return None
    variables = tuple(filter(None, (unknown_in(objectives[0], name) for name in names)))
    return _Task(objectives[0], next(iter(others), None), variables) if len(set(variables)) == 2 else None


def _is_a_level(premise: Premise, names: tuple[Node, ...]) -> bool:
    right = Premise((premise.right,), (), "")
    return not (trees.has_rate(premise.left) or any(unknown_in(right, name) for name in names))


@leniently
def examine(check: Check) -> Iterator[Finding]:
    link, task = check.link, _task(check.link)
    assert task is not None
    problem = next(problems(check, task.sources, task.conditions(), task.variables), None)
    if problem is None:
        return
    senses = [cue for cue in BENDS if link.words.find(cue, *_AROUND)]
    what = f"stationary point of `{task.objective.text}`"
    what += f" subject to `{task.constraint.text}`" if task.constraint else ""
    if (outcome := problem.upheld(f"it is a {what}")) is not None:
        apt = len(senses) != 1 or _bends(check, task, problem, BENDS[senses[0]])
        yield from [outcome] if apt and choice.is_the_one(problem) else ()
        return
    unknowns = [*task.variables, *states.named_by(link.left.node), *(each.left for each in companions(link))]
    if not ties.is_offered(link) or _may_be_a_corner(link, task, problem):
        return
    word = link.words.find(_TOPICS, Where.CLAUSE, Where.BEFORE)
    tie = ties.quoting(link, task.sources, word.text if word else "", named=True)
    if tie and not problem.frame.is_in_doubt(task.sources, unknowns):
        yield from filter(None, [problem.refuted(f"it is no {what}", tie)])


def _may_be_a_corner(link: Link, task: _Task, problem: Problem) -> bool:
    """Whether the point lies on an axis, or the text has further bounds than the constraint."""
    values = sp.Tuple(*problem.frame.values, *(each for some in problem.others.values() for each in some))
    ranges = (each for each in link.premises if each.relations and set(each.relations) <= set(ORDERS))
    bounded = any(not is_bound(each) or "0" not in map(notation.canonical, each.members) for each in ranges)
    spoken = task.constraint is None and link.words.find(Cue.BOUNDARY, *_AROUND, Where.HEADING)
    unread = link.phrasing.unread <= max(each.sentences for each in task.sources) + thresholds.ADJACENT
    return bool(0 in sp.flatten(values) or bounded or spoken or unread)


def _bends(check: Check, task: _Task, problem: Problem, relation: Relation) -> bool:
    """The test of the second order, at the point that the link gives."""
    level = task.constraint.left if task.constraint else task.objective.right
    nodes = [task.objective.right, level, *task.variables]
    frame = next(frames(check, nodes, unknowns=task.variables, without=task.sources), None)
    stated = problem.point(problem.frame.put(problem.frame.values[0]))
    points = [
        at for at in problem.points or () if all(problem.frame.agree(at[k], v) for k, v in stated.items())
    ]
    if frame is None or len(points) != 1:
        return False
    f, g, x, y = map(problem.frame.put, frame.exprs)
    hessian = sp.hessian(f, (x, y))
    if task.constraint is None:
        tests = [(hessian[0, 0], relation), (hessian.det(), Relation.GT)]
    else:
        along = sp.Matrix([g.diff(y), -g.diff(x)])
        multiplier = (f.diff(x) * g.diff(x) + f.diff(y) * g.diff(y)) / along.dot(along)
        tests = [(along.dot((hessian - multiplier * sp.hessian(g, (x, y))) * along), relation)]
    return all(frame.is_always(tidy(value, points[0]), sign) for value, sign in tests)
