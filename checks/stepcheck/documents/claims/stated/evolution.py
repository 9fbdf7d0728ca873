"""A solution of a differential equation, ordinary or partial, or of a recurrence, with its initial values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from stepcheck import notation
from stepcheck.documents.claims.interface import Failure, Finding
from stepcheck.documents.claims.stated import choice, ties
from stepcheck.documents.claims.stated.frame import (
    Frame,
    Sides,
    Trial,
    frames,
    is_plain,
    leniently,
    names_of,
    stand_in,
)
from stepcheck.documents.claims.stated.zeros import quoted
from stepcheck.documents.context.model import Premise, Reach, Where
from stepcheck.documents.context.origins import evolving, is_supposed, unknown_in, whole
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import states, trees
from stepcheck.symbolic.algebra import tidy
from stepcheck.symbolic.constants import Setting, is_constant_name
from stepcheck.symbolic.expressions import is_scalar, symbols_of
from stepcheck.symbolic.states import PRIME, STEP, Occurrence

_TIMES = tuple(map(tree.Name, ("t", "x", r"\theta", "s", "z")))
_ZERO = tree.Number("0")


@dataclass(frozen=True)
class _Equation:
    premise: Premise
    state: Node
    variables: tuple[Node, ...]
    stepping: bool
    partial: bool
    """Its subscripts are derivatives."""


def recognises(link: Link) -> bool:
    if link.relation != "=" or link.position is Position.LATER or not link.premises or ties.is_denied(link):
        return False
    offered = not is_supposed(link.words) or link.phrasing.commented or ties.called(link, Cue.SOLUTION)
    return bool(offered) and _equation(link) is not None


def _equation(link: Link) -> _Equation | None:
    """The nearest one for the function that the link gives."""
    own = states.occurrence(link.left.node)
    if own is None or own.by or not all(isinstance(each, tree.Name) for each in own.at):
        return None
    for premise in link.premises:
        state = next((each for each in states.bases(own.state) if each in evolving(premise)), None)
        if (
            state is None
            or premise.reach > Reach.OWN
            or (premise.after and not link.words.find(Cue.SOLUTION))
        ):
            continue
        equation = whole(premise)
        stepping = state in states.stepping(equation)
        partial = not stepping and state in states.spreading(equation) and len(own.at) != 1
        found = list(states.occurrences(equation, [state], partial=partial))
        if any(trees.is_value(place) for each in found for place in each.at):
            continue
        if len(found) == 1 and len(found[0].by) == 1 and premise.right == _ZERO and len(premise.members) == 2:
            continue
        variables = own.at or _variables(found, state, (equation, link.right.node))
        implicit = any(
            not each.at or not (each.indexed or trees.is_value(each.at[0])) or (stepping and each.indexed)
            for each in states.occurrences(link.right.node, [state])
        )
        return (
            None
            if implicit or not variables or (stepping and not own.at)
            else _Equation(premise, state, variables, stepping, partial)
        )
    return None


def _variables(found: Sequence[Occurrence], state: Node, nodes: Sequence[Node]) -> tuple[Node, ...]:
    named = sorted({name for each in found for name in each.by} - {PRIME, STEP})
    placed = [each.at for each in found if each.at and not each.indexed]
    if named or placed:
        return placed[0] if placed else tuple(map(notation.parse, named))
    present = frozenset().union(*map(states.names_in, nodes)) - {state}
    usual = [each for each in _TIMES if each in present]
    return () if set(_TIMES[:2]) <= present else tuple(usual[:1])


def _initial_values(link: Link, equation: _Equation) -> list[tuple[Premise, Occurrence]]:
    """What is said of the function at particular places, from the equation on."""
    found = []
    for premise in link.premises:
        since = premise.sentences <= equation.premise.sentences or premise.cited
        if not (premise.is_equation and since and premise.reach <= Reach.OWN) or premise is equation.premise:
            continue
        if premise.after and premise.words.find(Cue.CONSEQUENCE, Where.CLAUSE):
            continue
        for member in premise.members[:-1]:
            value = states.occurrence(member, [equation.state], partial=equation.partial)
            if equation.stepping and isinstance(member, tree.Subscript) and member.base == equation.state:
                value = (
                    Occurrence(member.base, at=(member.index,)) if trees.is_literal(member.index) else None
                )
            if value and len(value.at) == len(equation.variables) and value.at != equation.variables:
                if not any(not each.indexed for each in states.occurrences(premise.right, [equation.state])):
                    found.append((premise, value))
    return found


class _Solution:
    """The stated function, put into the equation and into its initial values."""

    def __init__(
        self, frame: Frame, equation: _Equation, terms: Sequence[Occurrence], starts: Sequence[Premise]
    ) -> None:
        self.frame, self.equation, self.starts = frame, equation, starts
        exprs = iter(frame.exprs)
        self.variables = [next(exprs) for _ in equation.variables]
        self.sides = next(exprs), next(exprs)
        self.start = next(exprs)
        self.terms = [(next(exprs), each, [next(exprs) for _ in each.at]) for each in terms]
        self.initial = list(exprs)

    def _term(self, value: sp.Expr, term: Occurrence, places: Sequence[sp.Expr]) -> sp.Expr:
        named = dict(zip(map(notation.canonical, self.equation.variables), self.variables, strict=True))
        first = self.variables[0]
        for name in term.by:
            value = (
                tidy(value, {first: first + 1}) - value
                if name == STEP
                else value.diff(named.get(name, first))
            )
        return (
            tidy(value, dict(zip(self.variables, map(self.frame.put, places), strict=False)))
            if places and places != self.variables
            else value
        )

    def _put_in(self, value: sp.Expr) -> list[Sides]:
        inside = self.terms[: len(self.terms) - len(self.initial)]
        terms = {symbol: self._term(value, term, places) for symbol, term, places in inside}
        lhs, rhs = (self.frame.put(side).xreplace(terms) for side in self.sides)
        return [(lhs, rhs)]

    def _at_start(self, value: sp.Expr) -> list[Sides]:
        given = self.terms[len(self.terms) - len(self.initial) :]
        return [
            (self._term(value, term, places), self.frame.put(wanted))
            for (_, term, places), wanted in zip(given, self.initial, strict=True)
        ]

    def trial(self, *, starting: bool = False, implied: bool = False) -> Trial:
        def pose(value: sp.Expr) -> list[Sides]:
            pairs = self._put_in(value) + (self._at_start(value) if starting else [])
            return [*pairs, (tidy(value, {self.variables[0]: sp.S.Zero}), self.start)] if implied else pairs

        index = self.variables[0]
        whole_number = (sp.Q.integer(index), sp.Ge(index, 2)) if self.equation.stepping else ()
        sources = (self.equation.premise, *(dict.fromkeys(self.starts) if starting else ()))
        return Trial(self.frame, pose, sources, whole_number)

    @property
    def value(self) -> sp.Expr:
        return self.frame.put(self.frame.values[0])

    @property
    def known(self) -> list[sp.Basic]:
        return [
            *map(self.frame.put, (*self.sides, *self.initial)),
            *self.variables,
            *(place for *_, places in self.terms for place in places),
        ]

    @property
    def free(self) -> list[sp.Symbol]:
        """The names that only the solution has: its arbitrary constants, if all is well."""
        return [each for each in symbols_of(self.value) if each.name not in names_of(*self.known)]

    def first_missed(self) -> tuple[Premise, Sides]:
        pairs = list(zip(self.starts, self._at_start(self.value), strict=True))
        return next((each for each in pairs if not self.frame.agree(*each[1])), pairs[0])

    def reconcile(self) -> bool:
        """Put in the definitions that it needs. False if there are none, or they leave nothing of it."""
        stated = [self.value, *self.variables]
        return self.frame.reconcile([*self.sides, *self.variables], stated) and self.value.has(
            *self.variables
        )

    @property
    def is_forced(self) -> bool:
        return not self.frame.agree(*self._put_in(sp.S.Zero)[0])

    def solves_the_homogeneous_equation(self) -> bool:
        (lhs, rhs), (bare_lhs, bare_rhs) = self._put_in(self.value)[0], self._put_in(sp.S.Zero)[0]
        return self.frame.agree(lhs - bare_lhs, rhs - bare_rhs)


def _solutions(check: Check, equation: _Equation) -> Iterator[_Solution]:
    link, state, variables = check.link, equation.state, equation.variables
    terms: list[Occurrence] = []
    start = tree.Subscript(state, _ZERO)

    def change(term: Occurrence) -> Node | None:
        if term.indexed and states.names_in(term.at[0]).isdisjoint(variables):
            return None
        terms.extend([] if term in terms else [term])
        return stand_in(terms.index(term))

    def at_start(term: Occurrence) -> Node | None:
        return start if term.at == (_ZERO,) and not term.by else None

    premise = equation.premise
    sides = [
        states.with_occurrences(each, [state], change, partial=equation.partial)
        for each in (premise.left, premise.right)
    ]
    names = {*map(notation.canonical, variables), *([PRIME, STEP] if len(variables) == 1 else [])}
    if not all(set(each.by) <= names and len(each.at) in (0, len(variables)) for each in terms):
        return
    if any(states.changing(side) for side in sides) or any(
        each.at and states.names_in(each.at[0]).isdisjoint(variables) for each in terms
    ):
        return
    initial = [each for each in _initial_values(link, equation) if set(each[1].by) <= names]
    terms += [term for _, term in initial]
    nodes = [
        *variables,
        *sides,
        start,
        *(node for number, term in enumerate(terms) for node in (stand_in(number), *term.at)),
    ]
    starts = [each for each, _ in initial]
    result = states.with_occurrences(link.right.node, [state], at_start)
    for frame in frames(
        check,
        [*nodes, *(each.right for each in starts)],
        unknowns=(state, *variables),
        without=(premise, *starts),
        result=result,
    ):
        solution = _Solution(frame, equation, terms, starts)
        value = frame.values[0]
        if (
            all(each.is_Symbol for each in solution.variables)
            and is_scalar(value)
            and not frame.totals.are_used
            and is_plain(*solution.known)
        ):
            if value.has(*solution.variables) or ties.called(link, Cue.SOLUTION):
                yield from () if frame.agree(*solution.sides) else [solution]


@leniently
def examine(check: Check) -> Iterator[Finding]:
    link, equation = check.link, _equation(check.link)
    assert equation is not None
    found = list(_solutions(check, equation))
    for solution in found:
        if solution.trial().holds or (solution.reconcile() and solution.trial().holds):
            findings = _with_initial_values(link, solution)
            shown = _is_all_that_is_said(link, solution)
            yield from (each for each in findings if shown or isinstance(each, Failure))
            return
    if found and (failure := _failure(link, found[0])) is not None:
        yield failure


def _is_all_that_is_said(link: Link, solution: _Solution) -> bool:
    """Words may ask more than that it solves the equation: that it is bounded, or is the general solution."""
    equation, value, x = solution.equation, solution.value, solution.variables[0]
    order = max(len(term.by) for _, term, _ in solution.terms)
    if link.words.find(Cue.ALL_SOLUTIONS, Where.CLAUSE) and not (equation.stepping or solution.variables[1:]):
        slopes = sp.Matrix([[value.diff(x, k).diff(each) for each in solution.free] for k in range(order)])
        if len(solution.free) < order or solution.frame.agree((slopes * slopes.T).det(), sp.S.Zero):
            return bool(solution.starts and not solution.free)
    determined = len(solution.starts) >= order and not solution.variables[1:]
    return determined or choice.word_for(link, [equation.premise], Cue.CHOSEN) is None


def _with_initial_values(link: Link, solution: _Solution) -> Iterator[Finding]:
    """They bind a solution that has no constant left to choose."""
    equation, frame, bare = solution.equation, solution.frame, solution.trial()
    own = states.occurrence(link.left.node)
    reason = f"it solves `{equation.premise.text}`"
    labelled = own is None or own.state != equation.state
    first_order = all(len(term.by) <= 1 for _, term, _ in solution.terms) and len(solution.terms) <= 2
    if (
        not solution.starts
        and solution.free == [solution.start]
        and first_order
        and not solution.variables[1:]
    ):
        implied = solution.trial(implied=True)
        if implied.fails and not equation.stepping:
            yield implied.failure(f"it does not start from `{notation.canonical(equation.state)}_0`", "")
            return
    if not solution.starts or solution.free:
        yield bare.outcome(reason)
        return
    if not solution.trial(starting=True).holds:
        frame.reconcile(solution.initial)
    full = solution.trial(starting=True)
    if full.holds:
        yield full.outcome(f"{reason} with {quoted(full.sources[1:])}")
    elif labelled or link.words.find(Cue.PARTICULAR, Where.CLAUSE):
        yield bare.outcome(reason)
    elif full.fails and _is_fair(link, solution, full.sources):
        places = [(term.by, term.at) for _, term, _ in solution.terms[-len(solution.starts) :]]
        if len(set(places)) == len(places) and names_of(*solution.initial) <= names_of(
            solution.value, *solution.variables
        ):
            missed, pair = solution.first_missed()
            failure = full.failure(f"it does not meet `{missed.text}`", _tie(link, equation))
            if not failure.tie and _adjacency(link, equation) and failure.repair():
                failure = replace(failure, tie=_adjacency(link, equation))
            yield replace(failure, claim=frame.claim([pair]))


def _is_fair(link: Link, solution: _Solution, sources: Sequence[Premise]) -> bool:
    equation = solution.equation
    unknowns = (*states.bases(equation.state), *equation.variables, *states.names_in(link.left.node))
    offered = link.phrasing.commented or (
        ties.is_offered(link, Cue.START) and link.phrasing.unread > equation.premise.sentences
    )
    return (
        offered
        and is_plain(solution.value)
        and not solution.frame.is_in_doubt((*sources, *solution.starts), unknowns)
    )


def _is_interrupted(link: Link, equation: _Equation) -> bool:
    """Whether more than its initial values is said of the function between the equation and the link."""
    earlier = link.premises[: link.premises.index(equation.premise)]
    starts = [each for each, _ in _initial_values(link, equation)]
    return any(not each.after and each not in starts and unknown_in(each, equation.state) for each in earlier)


def _adjacency(link: Link, equation: _Equation) -> str:
    if _is_interrupted(link, equation) or states.is_marked(link.left.node):
        return ""
    return ties.adjacency(link, [equation.premise], Cue.SOLUTION)


def _tie(link: Link, equation: _Equation) -> str:
    premise = equation.premise
    named = ties.called(link, Cue.SOLUTION)
    if (
        link.words.find(Cue.ESTIMATE, Where.CLAUSE, *(() if named else (Where.BEFORE,)))
        and not link.phrasing.commented
    ):
        return ""
    starts = [each for each, _ in _initial_values(link, equation)]
    between = _is_interrupted(link, equation)
    drawn = ties.drawn(link, directly=trees.is_variable(link.left.node) and not equation.stepping)
    before = link.phrasing.before
    led = (
        before[0].text
        if before
        and before[0].has(Cue.WITH)
        and link.phrasing.listed
        and any(not (each.sentences or each.after) for each in starts)
        and equation.premise.sentences
        else ""
    )
    if (
        before
        and before[0].has(Cue.GIVEN)
        and not premise.sentences
        and isinstance(link.left.node, tree.Apply)
    ):
        led = " ".join(each.text for each in before[1::-1])
    solving = drawn and link.words.find((Cue.SOLVE, Cue.INTEGRATE, Cue.SOLUTION), Where.CLAUSE, Where.BEFORE)
    return ties.quoting(
        link, [premise], named or ("" if between else drawn or led), named=bool(named or solving)
    )


def _failure(link: Link, solution: _Solution) -> Failure | None:
    """Unless its letters are yet to be found, or it is one part of the solution."""
    equation, trial = solution.equation, solution.trial()
    tie = _tie(link, equation)
    if not ((tie or _adjacency(link, equation)) and _is_fair(link, solution, trial.sources) and trial.fails):
        return None
    stand_ins = names_of(*(symbol for symbol, _, _ in solution.terms))
    missing = names_of(*solution.known[:2]) - stand_ins - names_of(solution.value, *solution.variables)
    free = [each for each in solution.free if each != solution.start]
    setting = Setting.INTEGRATING if solution.is_forced else Setting.GENERAL_SOLUTION
    if not all(is_constant_name(each.name, setting) or each.name in ("phi", "varphi") for each in free):
        return None
    inside = sp.Tuple(
        *(power.exp for power in solution.value.atoms(sp.Pow, sp.exp)),
        *(each.args[0] for each in solution.value.atoms(sp.Function)),
    )
    rates = (part.diff(variable) for part in inside for variable in solution.variables)
    bases = (power.base for power in solution.value.atoms(sp.Pow) if power.exp.has(*solution.variables))
    if free and any(each.has(*free) for each in (*rates, *bases)):
        return None
    if missing or (solution.is_forced and solution.solves_the_homogeneous_equation()):
        return None
    failure = trial.failure(f"it does not solve `{equation.premise.text}`", tie or _adjacency(link, equation))
    return failure if tie or failure.repair() else None
