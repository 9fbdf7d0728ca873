"""The stability of an equilibrium of one equation or map: its multiplier, and where it is stable."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import dropwhile, takewhile

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.display import show
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated import ties
from stepcheck.documents.claims.stated.frame import (
    Frame,
    Trial,
    frames,
    is_plain,
    leniently,
    names_of,
    stand_in,
)
from stepcheck.documents.claims.stated.models import coupled, is_model, models_of
from stepcheck.documents.claims.stated.zeros import is_close, solved
from stepcheck.documents.context.model import SENTENCE, Premise, Where
from stepcheck.documents.context.origins import ORDERS, evolving, is_result_for, is_supposed, whole
from stepcheck.documents.context.phrasing import Token
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import states, trees
from stepcheck.symbolic.algebra import tidy
from stepcheck.symbolic.substitution import linear_solution

_WORDS = (Cue.STABLE, Cue.UNSTABLE)
_JUST = sp.Rational(1, 10**6)


@dataclass(frozen=True)
class _Dynamics:
    """x' = law, or x ↦ law."""

    frame: Frame
    premise: Premise
    state: sp.Symbol
    law: sp.Expr
    discrete: bool
    rest: list[sp.Basic]

    def is_at_rest(self, value: sp.Expr) -> bool:
        return self.frame.agree(tidy(self.law, {self.state: value}), value if self.discrete else sp.S.Zero)

    def multiplier(self, value: sp.Expr) -> sp.Expr:
        found = tidy(self.law.diff(self.state), {self.state: value})
        with self.frame.limited():
            found = sp.factor(found)
        return found

    def margin(self, value: sp.Expr) -> sp.Expr:
        """Negative where the equilibrium is stable, and positive where it is unstable."""
        return self.multiplier(value) ** 2 - 1 if self.discrete else self.multiplier(value)


def recognises(link: Link) -> bool:
    if not link.premises or ties.is_denied(link):
        return False
    spoken = (
        _range_word(link)
        if link.relation in ORDERS
        else link.relation == "="
        and link.position is not Position.LATER
        and (_is_multiplier(link) or _own_word(link))
    )
    return bool(spoken) and bool(models_of(link))


def _is_multiplier(link: Link) -> bool:
    left = link.left.node
    slope = isinstance(left, tree.Apply) and trees.has_rate(left.head) and states.is_marked(left.group)
    return (
        link.is_naming
        and not is_supposed(link.words)
        and bool(
            slope
            or ties.called(link, Cue.EIGENVALUE)
            or link.words.find(Cue.MULTIPLIER, Where.CLAUSE, Where.BEFORE)
        )
    )


def _sole(tokens: list[Token]) -> Token | None:
    found = [each for each in tokens if each.has(*_WORDS)]
    return found[0] if len(found) == 1 else None


def _own_word(link: Link) -> Token | None:
    """As in "N = K is stable" and "the stable equilibrium N = K", with no condition."""
    phrasing = link.phrasing
    if (
        phrasing.listed
        or link.stated
        or link.words.find((Cue.IF, Cue.NEGATIVE, Cue.TRIAL))
        or not trees.is_variable(link.left.node)
    ):
        return None
    after = list(dropwhile(lambda each: each.is_mark or each.has(Cue.POINTER), phrasing.after))
    clause = list(
        takewhile(lambda each: not (each.is_mark or each.has(Cue.RELATIVE) or each.text == "_"), after)
    )
    if any(each.has(Cue.RANGE) for each in clause):
        return None
    if clause and (clause[0].has(Cue.COPULA) or phrasing.after[0].text == "("):
        return _sole(clause) if _sole(clause[: thresholds.WORDS_OF_A_NOUN]) else None
    noun = list(dropwhile(lambda each: each.has(Cue.COPULA, Cue.AT), phrasing.before))[: thresholds.MOST_ROWS]
    return _sole(noun) if noun and noun[0].has(Cue.EQUILIBRIUM, Cue.ONE) else None


def _range_word(link: Link) -> Token | None:
    """As in "stable if" and "unstable for"."""
    before = link.phrasing.before
    rest = list(dropwhile(lambda each: each.has(Cue.IF, Cue.RANGE, Cue.EXACTLY, Cue.COMMON), before))
    fits = (
        len(rest) < len(before) and set(link.phrasing.relations) <= set(ORDERS) and not link.phrasing.listed
    )
    return _sole(rest[:1]) if fits else None


def _dynamics(check: Check, nodes: list[Node], result: Node | None = None) -> _Dynamics | None:
    link = check.link
    premise = models_of(link)[0]
    state, *more = evolving(premise)
    found = list(states.occurrences(whole(premise), [state]))
    shifts = {shift[1] for each in found if each.at and (shift := states.shift_of(each.at[0]))}
    delayed = any(each.at and not states.shift_of(each.at[0]) for each in found)
    rates = {each.by for each in found} - {()}
    if (
        more
        or delayed
        or coupled(link, premise)[1:]
        or [*map(len, rates)] not in ([], [1])
        or len(shifts) > 2 - len(rates)
    ):
        return None
    if not rates and (len(shifts) != 2 or max(shifts) - min(shifts) != 1):
        return None

    def change(each: states.Occurrence) -> Node:
        shift = states.shift_of(each.at[0]) if each.at else None
        return stand_in(0) if each.by or (not rates and shift and shift[1] == max(shifts)) else state

    sides = [states.with_occurrences(each, [state], change) for each in (premise.left, premise.right)]
    for frame in frames(
        check, [state, stand_in(0), *sides, *nodes], unknowns=[state], without=[premise], result=result
    ):
        x, new, lhs, rhs, *rest = frame.exprs
        if (
            not (x.is_Symbol and is_plain(lhs, rhs, *rest, *frame.values))
            or (law := linear_solution(lhs - rhs, new)) is None
        ):
            return None
        differences = rates == {(states.STEP,)}
        return _Dynamics(frame, premise, x, x + law if differences else law, differences or not rates, rest)
    return None


def _mentioned(link: Link) -> list[Premise]:
    """The equilibria that the text has given last."""
    state = evolving(models_of(link)[0])[0]
    found = [
        each
        for each in link.premises
        if is_result_for(each, state) and each.is_equation and not is_model(each)
    ]
    return [each for each in found if each.sentences == found[0].sentences]


def _equilibria(dynamics: _Dynamics, stated: list[sp.Basic]) -> list[sp.Expr]:
    if stated:
        return [each for each in dict.fromkeys(stated) if dynamics.is_at_rest(each)]
    x = dynamics.state
    points = solved(dynamics.frame, [dynamics.law - x if dynamics.discrete else dynamics.law], [x])
    return [each[x] for each in points or ()]


@leniently
def examine(check: Check) -> Iterator[Finding]:
    link = check.link
    if link.relation in ORDERS:
        yield from _range(check)
    elif _is_multiplier(link):
        yield from _multiplier(check)
    else:
        yield from _equilibrium(check)


def _multiplier(check: Check) -> Iterator[Finding]:
    link, mentioned = check.link, _mentioned(check.link)
    dynamics = _dynamics(check, [each.right for each in mentioned])
    if dynamics is None or len(dynamics.frame.values) > 1:
        return
    frame, premise = dynamics.frame, dynamics.premise
    frame.reconcile([dynamics.law], [*frame.values, dynamics.state])
    dynamics = replace(dynamics, law=frame.put(dynamics.law))
    rights = [dynamics.multiplier(each) for each in _equilibria(dynamics, [*map(frame.put, dynamics.rest)])]
    trials = [frame.equality(each, premise, *mentioned) for each in rights]
    for trial in trials:
        if trial.holds:
            yield trial.outcome(f"it is the multiplier of `{premise.text}` at an equilibrium")
            return
    word = ties.called(link, Cue.MULTIPLIER, Cue.EIGENVALUE)
    names = names_of(frame.put(frame.values[0]))
    alike = [(trial, right) for trial, right in zip(trials, rights, strict=True) if names_of(right) == names]
    tie = ties.quoting(link, [premise], word, named=True)
    if not tie and link.words.find(Cue.MULTIPLIER) and alike:
        adjacent = ties.adjacency(link, [premise], Cue.MULTIPLIER)
        tie = adjacent if adjacent and is_close(alike[-1][0].failure("", "", alike[-1][1])) else ""
    unknowns = [*evolving(premise), *(each.left for each in mentioned)]
    if (
        alike
        and tie
        and ties.is_offered(link, Cue.ESTIMATE)
        and all(each.fails for each in trials)
        and not frame.is_in_doubt([premise, *mentioned], unknowns)
    ):
        trial, right = alike[-1]
        yield trial.failure(
            f"it is not the multiplier of `{premise.text}`, which is {show(right).text}", tie, right
        )


def _equilibrium(check: Check) -> Iterator[Finding]:
    """An equilibrium that is called stable or unstable."""
    link, word = check.link, _own_word(check.link)
    dynamics = _dynamics(check, [])
    if word is None or dynamics is None or evolving(dynamics.premise)[0] not in states.bases(link.left.node):
        return
    frame, premise = dynamics.frame, dynamics.premise
    if frame.values[1:] or not dynamics.is_at_rest(frame.values[0]):
        return
    margin, stable = dynamics.margin(frame.values[0]), word.has(Cue.STABLE)
    said, opposite = (Relation.LT, Relation.GT) if stable else (Relation.GT, Relation.LT)
    claim = Claim(margin, said, sp.S.Zero, frame.signs(margin), real_only=True)
    adjective = "a stable" if stable else "an unstable"
    if check.holds(claim):
        yield frame.outcome(claim, [premise], f"it is {adjective} equilibrium of `{premise.text}`")
    elif frame.is_always(margin, opposite) and not frame.is_in_doubt([premise], states.bases(link.left.node)):
        multiplier = show(dynamics.multiplier(frame.values[0])).text
        reason = f"it is not {adjective} equilibrium of `{premise.text}`: the multiplier is {multiplier}"
        yield frame.failure(claim, [premise], reason, ties.quoting(link, [premise], word.text, named=True))


def is_misnamed(check: Check) -> bool:
    """Whether it is an equilibrium, but not of the kind that the text says."""
    link = check.link
    return link.relation == "=" and recognises(link) and not _is_multiplier(link) and any(examine(check))


def _range(check: Check) -> Iterator[Finding]:
    """One bound of the range of a parameter in which an equilibrium is said to be stable, or unstable."""
    link, word, mentioned = check.link, _range_word(check.link), _mentioned(check.link)
    members = link.phrasing.members
    name = members[1] if len(members) == 3 else next(filter(trees.is_variable, members), None)
    if word is None or name not in (link.left.node, link.right.node) or not trees.is_variable(name):
        return
    on_left = name == link.left.node
    bound = link.right.node if on_left else link.left.node
    dynamics = _dynamics(check, [name, *(each.right for each in mentioned)], result=bound)
    if dynamics is None:
        return
    frame, premise, (parameter, *stated) = dynamics.frame, dynamics.premise, dynamics.rest
    found = _equilibria(dynamics, stated)
    found = [each for each in found if each != 0] if found[1:] and not stated else found
    if len(found) != 1 or not names_of(parameter, *frame.values) <= names_of(
        margin := dynamics.margin(found[0])
    ):
        return
    limit, below = frame.values[0], on_left == link.relation.startswith("<")
    if parameter == dynamics.state or limit.has(parameter) or (limit == 0 and below):
        return
    step = _JUST * (abs(limit) or 1)
    inside = tidy(margin, {parameter: limit - step if below else limit + step})
    said, opposite = (Relation.LT, Relation.GT) if word.has(Cue.STABLE) else (Relation.GT, Relation.LT)
    edge = Trial(frame, lambda value: [(tidy(margin, {parameter: value}), sp.S.Zero)], (premise, *mentioned))
    tie = (
        ties.quoting(link, [premise], word.text, named=True)
        if stated
        or link.words.find(Cue.POSITIVE, *SENTENCE, Where.PREVIOUS)
        or len(_equilibria(dynamics, [])) == 1
        else ""
    )
    place = f"the equilibrium {show(found[0]).text} of `{premise.text}`"
    if frame.is_always(inside, said):
        if edge.holds and link.relation in ("<", ">"):
            yield edge.outcome(f"{place} gains or loses its stability at that bound")
        elif edge.fails and limit != 0 and link.words.find(Cue.EXACTLY):
            yield edge.failure(f"{place} keeps its stability across that bound", tie)
    elif frame.is_always(inside, opposite):
        claim = Claim(inside, said, sp.S.Zero, frame.signs(inside), real_only=True)
        failure = edge.failure(f"{place} is not {word.text} just within that bound", tie)
        yield replace(failure, claim=claim, build=edge.build if on_left and edge.fails else lambda _: None)
