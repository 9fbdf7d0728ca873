"""A value that solves an equation or a system: a root, an unknown made the subject, an estimator."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, takewhile

import sympy as sp

from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Failure, Finding
from stepcheck.documents.claims.stated import choice, optimum, stability, ties
from stepcheck.documents.claims.stated.frame import leniently, names_of
from stepcheck.documents.claims.stated.unknowns import companions, gives_a_value, problems
from stepcheck.documents.claims.stated.zeros import (
    Problem,
    by_likeness,
    constants_of_integration,
    is_close,
    quoted,
)
from stepcheck.documents.context.model import SENTENCE, Premise, Reach, Where
from stepcheck.documents.context.origins import defined, is_bound, is_result_for, sides_of, unknown_in, whole
from stepcheck.documents.link import Link, Mark
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import FORMULA, Cue
from stepcheck.notation import tree
from stepcheck.notation.names import USUAL_VARIABLES
from stepcheck.symbolic import states, trees
from stepcheck.symbolic.algebra import tidy
from stepcheck.symbolic.expressions import symbols_of
from stepcheck.symbolic.substitution import linear_solution

_TOPICS = (Cue.ROOT, Cue.SOLUTION)
_OF_A_CONDITION = (Cue.EQUILIBRIUM, Cue.ESTIMATOR, Cue.OPTIMUM, Cue.EIGENVALUE)
_AVERAGED = (r"\bar", r"\tilde")
"""Accents that make another quantity of a letter, unless the words say that it is a solution."""
_ZERO = tree.Number("0")


def recognises(link: Link) -> bool:
    return gives_a_value(link) and not trees.has_rate(link.left.node) and bool(_sources(link))


def _sources(link: Link) -> list[Premise]:
    """The equations in the unknown, the nearest first, back to where it was last solved for."""
    name = states.named_by(link.left.node)[0]
    found: list[Premise] = []
    for premise in link.premises:
        if premise.cited and premise.is_equation:
            found += [premise] if unknown_in(premise, name) else []
        elif premise.reach > Reach.SIBLING or (premise.after and not ties.called(link, *_TOPICS)):
            continue
        elif is_result_for(premise, name) and not _is_substituted_into(link, premise):
            if found and not premise.after:
                break
        elif (equation := _as_equation(link, premise)) and unknown_in(equation, name):
            found.append(equation)
    own = {link.left.node, link.right.node}
    return [each for each in found if {each.left, each.right} != own][: thresholds.MOST_ROWS]


def _is_substituted_into(link: Link, premise: Premise) -> bool:
    """As the second formula of "putting v = p/m in E = mv^2/2 gives E = ..." is."""
    spoken = link.words.find(Cue.SUBSTITUTE, Where.CLAUSE, Where.BEFORE) and not premise.after
    return bool(
        spoken
        and premise.left == link.left.node
        and premise.sentences <= thresholds.ADJACENT
        and not trees.is_value(premise.right)
    )


def _as_equation(link: Link, premise: Premise) -> Premise | None:
    """The roots of a function, or of a bare expression, are where it vanishes."""
    again = any(each.left == premise.left and each.right != premise.right for each in link.premises)
    posed = again and premise.words.find(Cue.SOLVE, Where.CLAUSE)
    function = isinstance(premise.left, tree.Apply) and defined(premise) and not posed
    if (function or not premise.relations) and ties.called(link, Cue.ROOT):
        return replace(premise, members=(premise.right, _ZERO), relations=("=",))
    if any(map(trees.has_antiderivative, premise.members)):
        return None
    changing = states.changing(whole(premise))
    fits = (
        premise.is_equation
        and not function
        and set(states.bases(states.named_by(link.left.node)[0])).isdisjoint(changing)
    )
    return premise if fits else None


def _system(link: Link, source: Premise) -> list[Premise]:
    """The equations that stand together with one, and share its names."""
    beside, names = companions(link), states.names_in(whole(source))
    found = [source]
    for each in link.premises:
        together = (
            each.cited
            if source.cited
            else abs(each.sentences - source.sentences) <= 1 and each.reach <= Reach.OWN
        )
        if (
            not together
            or (each.origin == source.origin and each.text == source.text)
            or not each.is_equation
            or each in beside
        ):
            continue
        setting = trees.is_quantity(each.left) and states.names_in(each.right).isdisjoint(names)
        if not (
            setting
            or each.after
            or trees.has_rate(whole(each))
            or (isinstance(each.left, tree.Apply) and defined(each))
        ):
            found += [each] if len(states.names_in(whole(each)) & names) > 0 else []
    return found[::-1] if len(found) <= thresholds.LARGEST_SYSTEM else [source]


def _problems(check: Check, sources: Sequence[Premise]) -> Iterator[Problem]:
    return problems(check, sources, [sides_of(each) for each in sources])


@leniently
def examine(check: Check) -> Iterator[Finding]:
    link = check.link
    if ties.is_denied(link) and not link.phrasing.commented:
        return
    failing: list[Problem] = []
    sources = _sources(link)
    # Squaring or clearing a denominator may have brought in a root.
    original = link.words.find(Cue.ORIGINAL, Where.CLAUSE, Where.BEFORE)
    for number, source in enumerate(sources[-1:] if original else sources):
        for problem in _attempts(check, source):
            if (outcome := problem.upheld(f"it solves {quoted(problem.sources)}")) is not None:
                misnamed = optimum.is_misnamed(check) or stability.is_misnamed(check)
                if not choice.is_the_one(problem):
                    yield from filter(None, [choice.misnamed(problem)])
                elif _is_meant(link, problem) and not misnamed:
                    yield outcome
                return
            # A cited definition that was put into itself has nothing left to say.
            spent = source.cited and not problem.is_posed
            failing += [problem] if (source.cited or not number) and not spent else []
    if failing and (failure := _failure(link, failing[0])) is not None:
        yield failure


def _attempts(check: Check, source: Premise) -> list[Problem]:
    """An equation in several unknowns is taken with its system, if that determines them."""
    link, system = check.link, _system(check.link, source)
    alone = (
        states.names_in(whole(source))
        - states.names_in(link.right.node)
        - {tree.Name("e"), tree.Name(r"\pi")}
    )
    if system[1:] and states.named_by(link.left.node)[1:]:
        return list(islice(_problems(check, system), 1))
    single = list(_problems(check, [source]))
    if len(system) == 1 or len(alone) == 1:
        return single
    beside = companions(link)
    if single and not any(each in beside for each in _given(single[0])):
        # What is put in may make one equation of the system.
        if single[0].substitution().holds or {each.text for each in system} <= _texts(single[0]):
            return single
    for problem in islice(_problems(check, system), 1):
        problem.frame.reconcile(problem.gaps, [*problem.frame.values, *problem.targets, *problem.others])
        if problem.points:
            return [problem]
    return single


def _texts(problem: Problem) -> set[str]:
    return {each.text for each in (*problem.sources, *problem.frame.used)}


def _given(problem: Problem) -> list[Premise]:
    frame = problem.frame
    frame.reconcile(problem.gaps, [*frame.values, *problem.targets])
    return frame.used


def _is_meant(link: Link, problem: Problem) -> bool:
    """A zero solves much by chance, and a negative root is not "the positive root"."""
    values = problem.frame.values
    sign = ties.called(link, Cue.POSITIVE) and any(getattr(each, "is_nonpositive", False) for each in values)
    chance = values == [0] and not (
        ties.drawn(link, directly=False)
        or ties.called(link, *_TOPICS, *_OF_A_CONDITION, Cue.MAXIMUM, Cue.MINIMUM)
        or link.arrow
        or problem.sources[0].cited
        or link.phrasing.listed
    )
    later = any(each.after for each in problem.frame.used) and not (
        ties.called(link, *_TOPICS) or ties.drawn(link, directly=False)
    )
    given = not (
        ties.is_asserted(link)
        or ties.is_placed(link)
        or ties.called(link, *_TOPICS)
        or link.phrasing.commented
    )
    # Every point of a constraint solves it, and only one is the optimum.
    loose = len(problem.written) < len(problem.targets) and link.words.find(
        (Cue.MAXIMUM, Cue.MINIMUM, Cue.OPTIMUM)
    )
    return not (sign or chance or later or given or loose)


def _failure(link: Link, problem: Problem) -> Failure | None:
    frame, sources = problem.frame, problem.sources
    unknowns = [each for name in states.named_by(link.left.node) for each in states.bases(name)]
    beside = companions(link)
    unknowns += [each for other in beside for each in states.bases(other.left)] if sources[1:] else []
    if not (link.phrasing.commented or (ties.is_offered(link) and _is_sole(link, sources))):
        return None
    if (
        _is_no_result(link, sources)
        or frame.is_in_doubt(sources, unknowns)
        or any(each.after and each in beside for each in frame.used)
    ):
        return None
    conditional = any(trees.has_rate(each.left) for each in sources)
    topics = (*_TOPICS, *_OF_A_CONDITION, *((Cue.MAXIMUM, Cue.MINIMUM) if conditional else ()))
    named = ties.called(link, *topics)
    if not named and not conditional and _takes_calculus(link, sources):
        return None
    nearest = min(sources, key=lambda each: each.sentences)
    name = states.named_by(link.left.node)[0]
    if not named and trees.stem(name).startswith(_AVERAGED) and unknown_in(nearest, name) != name:
        return None
    word = named or ties.drawn(link, directly=bool(not names_of(*frame.values)))
    if (
        not word
        and not nearest.sentences
        and Mark.DISPLAYED in link.marks
        and (listing := link.words.find(Cue.OR, Where.CLAUSE))
    ):
        word = listing.text
    tie = ties.quoting(link, sources, word, named=bool(named))
    adjacent = "" if tie else ties.adjacency(link, sources, *topics, Cue.REARRANGE)
    if not (tie or named or adjacent) or _renames_a_constant(problem):
        return None
    failure = problem.refuted(f"it does not solve {quoted(sources)}", tie or adjacent)
    if adjacent:
        return by_likeness(failure, named=bool(named))
    direct = not nearest.sentences and ties.drawn(link, directly=True) and _is_alike(problem)
    plain = named or direct or nearest.cited or not names_of(*frame.values)
    return failure if failure and (plain or is_close(failure)) else None


def _is_no_result(link: Link, sources: Sequence[Premise]) -> bool:
    """A numbered value may be a step of a method, and what "gives" something is a premise.
    In `x = y = 7`, the y is not the value of x.
    """
    method = link.words.find(Cue.ESTIMATE, *SENTENCE, Where.PREVIOUS)
    method = method or next(filter(None, (each.words.find(Cue.ESTIMATE) for each in sources)), None)
    step = method and isinstance(link.left.node, tree.Subscript) and trees.is_value(link.right.node)
    subject = any(each.has(Cue.CONSEQUENCE) and not each.has(Cue.COPULA) for each in link.phrasing.after[:1])
    return bool(step or subject or (link.following and trees.is_variable(link.right.node)))


def _takes_calculus(link: Link, sources: Sequence[Premise]) -> bool:
    """Whether the words put a derivative, an integral or an optimum between the source and the result."""
    word = link.words.find((Cue.DIFFERENTIATE, Cue.INTEGRATE))
    done = word and not any(
        each.has(word.cue) for each in takewhile(lambda each: each.text != FORMULA, link.phrasing.before)
    )
    spent = done and all(
        not each.sentences and each.words.find(Cue.CONSEQUENCE, Where.CLAUSE) for each in sources
    )
    return bool((word and not spent) or link.words.find((Cue.MAXIMUM, Cue.MINIMUM)))


def _is_alike(problem: Problem) -> bool:
    """Whether the value has a radical if the solutions do, as a line or an approximation would not."""
    radical = (
        any(not power.exp.is_Integer for power in sp.Tuple(*each).atoms(sp.Pow))
        for each in (problem.roots, problem.frame.values)
    )
    return len(set(radical)) == 1 and len(problem.roots) <= 2


def _is_sole(link: Link, sources: Sequence[Premise]) -> bool:
    """Whether nothing else could be the source: no nearer formula in the unknown, and no other case."""
    if all(each.cited for each in sources):
        return True
    name, farthest = states.named_by(link.left.node)[0], max(each.sentences for each in sources)
    if link.phrasing.unread <= farthest or len({each.sentences for each in sources}) > 1:
        return False
    if any(each.words.find((Cue.OR, Cue.ALTERNATIVE), Where.CLAUSE) for each in sources):
        return False
    texts = {each.text for each in sources}
    for each in link.premises:
        if each.text in texts:
            return True
        if not each.after and unknown_in(each, name) and not is_bound(each):
            if not is_result_for(each, name) or (each.sentences and not ties.called(link, *_TOPICS)):
                return False
    return True


def _renames_a_constant(problem: Problem) -> bool:
    """`ln y = kt + C` gives `y = Ce^{kt}`, where the C is another."""
    value, gap = problem.frame.put(problem.frame.values[0]), problem.gaps[0]
    variables = [
        each for each in symbols_of(gap) if each.name in USUAL_VARIABLES and each not in problem.targets
    ]
    if not variables or isinstance(value, sp.Tuple):
        return False
    frame = problem.frame
    for constant in set(constants_of_integration(frame.check.link, gap)) - set(problem.targets):
        if (former := linear_solution(gap, constant)) is None:
            return True
        slopes = [(tidy(former, {problem.targets[0]: value}).diff(each), sp.S.Zero) for each in variables]
        if frame.check.look(frame.claim(slopes)) is not False:
            return True
    return False
