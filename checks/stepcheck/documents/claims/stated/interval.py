"""The solution of an inequality: `x > 3`, `-2 < x < 2`, `x < -1 or x > 1`, and bounds with parameters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from stepcheck import solving
from stepcheck.claims import Claim, Relation
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated import ties
from stepcheck.documents.claims.stated.frame import Frame, Trial, frames, is_plain, leniently, names_of
from stepcheck.documents.claims.stated.zeros import solved
from stepcheck.documents.context.model import Premise, Reach, Where
from stepcheck.documents.context.origins import ORDERS, is_bound, unknown_in
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.words import Cue
from stepcheck.notation.tree import Node
from stepcheck.symbolic import states, trees
from stepcheck.symbolic.algebra import tidy
from stepcheck.symbolic.expressions import symbols_of

_JUST = sp.Rational(1, 10**6)


def _unknown(link: Link) -> Node | None:
    members = link.phrasing.members
    if len(members) not in (2, 3) or not set(link.phrasing.relations) <= set(ORDERS):
        return None
    name = members[1] if members[2:] or not trees.is_variable(members[0]) else members[0]
    apart = all(name not in states.names_in(each) for each in members if each is not name)
    return name if trees.is_variable(name) and apart else None


def _is_solved_for(premise: Premise, name: Node) -> bool:
    return name in premise.members and sum(name in states.names_in(each) for each in premise.members) == 1


def _source(link: Link, name: Node) -> Premise | None:
    """The nearest formula in the unknown that is not a bound on it, if that is an inequality."""
    for each in link.premises:
        if each.after or unknown_in(each, name) != name or _is_solved_for(each, name) or is_bound(each):
            continue
        reach = thresholds.ADJACENT + 2 * bool(ties.called(link, Cue.SOLUTION))
        near = each.cited or (each.reach is Reach.NEAR and each.sentences <= reach)
        return each if near and each.relations and set(each.relations) <= set(ORDERS) else None
    return None


def recognises(link: Link) -> bool:
    name = _unknown(link) if link.relation in ORDERS else None
    return name is not None and _source(link, name) is not None and not ties.is_denied(link)


def _condition(members: Sequence[sp.Basic], relations: Sequence[str]) -> sp.Basic:
    parts = [
        sp.Rel(a, b, sign, evaluate=False)
        for a, b, sign in zip(members, members[1:], relations, strict=False)
    ]
    return sp.And(*parts, evaluate=False) if parts[1:] else parts[0]


@leniently
def examine(check: Check) -> Iterator[Finding]:
    link, name = check.link, _unknown(check.link)
    source = name and _source(link, name)
    assert name is not None and source
    joined = link.words.find(Cue.OR, Where.CLAUSE)
    others = [
        each
        for each in link.premises
        if joined and not each.sentences and _is_solved_for(each, name) and set(each.relations) <= set(ORDERS)
    ]
    statements = [
        (source.members, source.relations),
        (link.phrasing.members, link.phrasing.relations),
        *((each.members, each.relations) for each in others),
    ]
    on_left = link.left.node == name
    bound = link.right.node if on_left else link.left.node
    nodes = [name, *(node for members, _ in statements for node in members)]
    for frame in frames(check, nodes, unknowns=[name], without=[source], result=bound):
        if not is_plain(*frame.exprs, *frame.values) or frame.values[1:]:
            return
        x, *rest = frame.exprs
        exprs = iter(rest)
        given, *parts = (
            _condition([next(exprs) for _ in members], relations) for members, relations in statements
        )
        if names_of(*parts) <= names_of(given):
            yield from _compared(
                frame, source, x, given, sp.Or(*parts), below=on_left == link.relation.startswith("<")
            )
        return


def _are_the_same(frame: Frame, claim: Claim) -> bool:
    """Spot checks alone could miss a short stretch in which two conditions differ."""
    first, second, *given = map(solving.from_sympy, (claim.lhs, claim.rhs, *claim.assumptions))
    with frame.limited():
        return (
            solving.same_solutions(
                first, second, given=solving.all_of(*given), settings=frame.check.quick
            ).argument
            is not None
        )
    return False


def _compared(
    frame: Frame, source: Premise, x: sp.Symbol, given: sp.Basic, stated: sp.Basic, *, below: bool
) -> Iterator[Finding]:
    check, link, limit = frame.check, frame.check.link, frame.values[0]
    parameters = [each for each in symbols_of(given) if each != x]
    signs = frame.signs(*parameters)
    claim = Claim(given, Relation.IFF, stated, signs, real_only=True)
    for each in (claim, replace(claim, assumptions=(*signs, sp.Gt(x, 0, evaluate=False)))):
        if (
            (each is claim or (frame.is_always(limit, Relation.GE) and frame.is_always(x, Relation.GT)))
            and _are_the_same(frame, each)
            and check.holds(each)
        ):
            outcome = frame.outcome(each, [source], f"it solves `{source.text}`")
            yield replace(outcome, conditions=tuple(map(str, each.assumptions)))
            return
    named = ties.called(link, Cue.SOLUTION)
    word = named or ties.drawn(link, directly=True) or ties.as_equivalent(link)
    solving = link.words.find(Cue.SOLVE, Where.CLAUSE, Where.BEFORE)
    if not word and solving and link.words.find(Cue.REARRANGE, Where.CLAUSE, Where.BEFORE):
        word = solving.text
    tie = ties.quoting(link, [source], word, named=bool(named))
    if (
        not tie
        or link.words.find(Cue.TRIAL)
        or link.phrasing.unread <= source.sentences
        or decimals_in(link.left.node, link.right.node)
    ):
        return
    comparisons = [given] if isinstance(given, sp.Rel) else list(given.args)
    gaps = [each.lhs - each.rhs for each in comparisons]
    roots = [solved(frame, [each], [x]) for each in gaps]
    ends = [at[x] for some in roots for at in some or ()]
    if (
        None in roots
        or not any(names_of(each) == names_of(limit) for each in ends)
        or frame.is_in_doubt([source], states.names_in(link.left.node) | states.names_in(link.right.node))
    ):
        return
    if (
        limit.is_Integer
        and not any(each.is_Integer for each in ends)
        and any(each.is_number and abs(each - limit) < 1 for each in ends)
        and (x.is_integer or x.name.lower() in trees.INDICES)
    ):
        return  # It counts something.
    # A bound is at fault if values just within it do not satisfy the inequality, and so are no solutions.
    step = _JUST * (abs(limit) or 1)
    inside = [
        tidy(gap if each.rel_op.startswith(">") else -gap, {x: limit - step if below else limit + step})
        for gap, each in zip(gaps, comparisons, strict=True)
    ]
    outside = [
        tidy(gap if each.rel_op.startswith(">") else -gap, {x: limit + step if below else limit - step})
        for gap, each in zip(gaps, comparisons, strict=True)
    ]
    wide = any(frame.is_always(each, Relation.LT) for each in inside)
    narrow = all(frame.is_always(each, Relation.GT) for each in outside)
    if parameters and narrow and wide and link.stated[1:]:
        return  # A parameter may be negative.
    equivalent = (
        named
        or ties.as_equivalent(link)
        or link.words.find(Cue.SOLVE, Where.CLAUSE, Where.BEFORE, Where.PREVIOUS)
        or link.phrasing.commented
        or link.words.find(Cue.IF, Where.CLAUSE)
    )
    if (narrow and limit != 0 and (equivalent or len(ends) == 1)) or (wide and (equivalent or narrow)):
        edge = Trial(frame, lambda value: [(sp.Mul(*(value - each for each in ends)), sp.S.Zero)], (source,))
        failure = edge.failure(f"it does not solve `{source.text}`", tie)
        mendable = link.right.node != _unknown(link) and edge.fails
        yield replace(failure, claim=claim, build=edge.build if mendable else lambda _: None)
