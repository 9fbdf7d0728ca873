"""Where a function is greatest or least, and its value there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from stepcheck.claims import Claim
from stepcheck.display import as_text
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims.interface import Failure, Finding, Unsettled
from stepcheck.documents.claims.stated import choice, extremes, ties
from stepcheck.documents.claims.stated.frame import Frame, frames, is_plain, leniently, names_of
from stepcheck.documents.claims.stated.models import is_model
from stepcheck.documents.claims.stated.objectives import (
    BENDS,
    TOPICS,
    Objective,
    adjacency_to,
    are_ends_known,
    is_about_another,
    is_bounded,
    is_its_value,
    objectives_of,
    sense_of,
    tie_to,
    worked_out,
)
from stepcheck.documents.claims.stated.unknowns import companions, gives_a_value
from stepcheck.documents.claims.stated.zeros import Problem, by_likeness, is_close, solved
from stepcheck.documents.context.model import SENTENCE, Premise, Where
from stepcheck.documents.context.origins import (
    extreme_of,
    is_result_for,
    unknown_in,
)
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome
from stepcheck.symbolic import states, trees
from stepcheck.symbolic.algebra import tidy
from stepcheck.symbolic.expressions import symbols_of

_NOUNS = {Cue.MAXIMUM: "maximum", Cue.MINIMUM: "minimum", None: "stationary point"}
_COUNTS = frozenset("nkm")


def _names(link: Link) -> tuple[Node, ...]:
    left = link.left.node
    return (left,) if isinstance(left, tree.Text) else states.named_by(left)


def recognises(link: Link) -> bool:
    names = _names(link)
    if len(names) != 1 or link.position is Position.LATER or not link.premises or ties.is_denied(link):
        return False
    spoken = (
        ties.called(link, *TOPICS)
        or worked_out(link)
        or (
            gives_a_value(link)
            and (extreme_of(names[0]) or link.words.find(TOPICS) or _is_only_starred(link))
        )
    )
    return bool(spoken) and link.relation in ("=", "≈") and not trees.has_rate(link.left.node)


def _is_only_starred(link: Link) -> bool:
    """A star marks an optimum, unless there is a model or a word for another kind of result."""
    other = link.words.find((Cue.ROOT, Cue.EQUILIBRIUM, Cue.FIXED_POINT), *SENTENCE, Where.PREVIOUS)
    return states.is_marked(link.left.node) and not other and not any(map(is_model, link.premises))


@leniently
def examine(check: Check) -> Iterator[Finding]:
    link = check.link
    name = _names(link)[0]
    objectives = [
        each for each in objectives_of(link) if each.premise.left != link.left.node or not each.premise.after
    ]
    own = [
        each
        for each in objectives
        if each.name in states.bases(name) and (each.name != name or not ties.is_placed(link))
    ]
    having = [each for each in objectives if not is_result_for(each.premise, name) and _variable(each, name)]
    if own and not (having and ties.is_placed(link)):
        yield from _value(check, own[0], named=True)
    elif having:
        findings = [
            list(_place(check, each, name, [other for other in having if other is not each]))
            for each in having[: thresholds.MOST_ROWS]
        ]
        held = [each for some in findings for each in some if isinstance(each, Outcome)]
        yield from held or findings[0]
    elif not ties.is_placed(link):
        for objective in [each for each in objectives if each.parameters][:1]:
            yield from _value(check, objective, named=False)


def is_misnamed(check: Check) -> bool:
    """For a value that solves a first-order condition: whether it is not the optimum that it is called."""
    return recognises(check.link) and any(isinstance(each, Failure) for each in examine(check))


def _variable(objective: Objective, name: Node) -> Node | None:
    found = unknown_in(Premise((objective.premise.right,), (), ""), name)
    return found if not objective.parameters or found in objective.parameters else None


def _bend(frame: Frame, curvature: sp.Expr) -> Cue | None:
    return next((cue for cue, relation in BENDS.items() if frame.is_always(curvature, relation)), None)


def _place(check: Check, objective: Objective, name: Node, rivals: list[Objective]) -> Iterator[Finding]:
    link, premise, variable = check.link, objective.premise, _variable(objective, name)
    assert variable is not None
    others = [
        each
        for each in objective.parameters
        if each != variable and any(each in states.bases(other.left) for other in companions(link))
    ]
    present = states.names_in(premise.right) - {variable, *others}
    if any(
        present.intersection(states.bases(each.left)) and not each.words.find(Cue.RANGE, Where.CLAUSE)
        for each in companions(link)
    ):
        return  # It is one coordinate of a point.
    for frame in frames(
        check, [premise.right, variable, *others], unknowns=[variable, *others], without=[premise]
    ):
        function, x, *rest = frame.exprs
        if not (is_plain(function) and all(each.is_Symbol for each in (x, *rest))):
            return
        frame.expand(function, x)
        function = frame.put(function)
        slopes = [(function.diff(each), sp.S.Zero) for each in (x, *rest)]
        problem = Problem(frame, slopes, [x], (premise,), dict.fromkeys(rest, ()))
        if not problem.is_posed:
            return
        sense = None if rest else sense_of(link)
        text = f"`{premise.text}`"
        best = None if frame.values[1:] else extremes.on_interval(frame, premise, function, x, sense)
        if best is not None and (found := _on_interval(frame, objective, best, best.places, rivals)):
            yield found
            return
        if (outcome := problem.upheld(f"it is a stationary point of {text}")) is not None:
            curvatures = [
                tidy(frame.put(function).diff(x, 2), problem.point(frame.put(each))) for each in frame.values
            ]
            bends = {_bend(frame, each) for each in curvatures} if sense else set()
            places = [problem.point(frame.put(each))[x] for each in frame.values]
            if not places[1:] and extremes.is_outdone(frame, frame.put(function), x, places[0], sense):
                return
            if not choice.is_the_one(problem) or (rivals and is_about_another(link, objective)):
                return
            if sense and bends == {sense}:
                yield problem.upheld(f"it is a local {_NOUNS[sense]} of {text}") or outcome
            elif sense is None or None in bends or len(bends) > 1:
                yield outcome
            elif ties.called(link, sense) and not is_bounded(link, objective):
                claim = Claim(curvatures[0], BENDS[sense], sp.S.Zero, frame.signs(curvatures[0]))
                reason = f"it is a {_NOUNS[bends.pop()]} of {text}, not a {_NOUNS[sense]}"
                yield frame.failure(claim, (premise,), reason, tie_to(link, objective, rivals))
            return
        unknowns = [
            each
            for node in (name, *others, *(each.left for each in companions(link)))
            for each in states.bases(node)
        ]
        if (
            is_bounded(link, objective, place=True)
            or frame.values == [0]
            or link.words.find(Cue.TRIAL)
            or frame.is_in_doubt([premise], unknowns)
            or not problem.roots
        ):
            return
        if (
            function.has(sp.Abs, sp.Piecewise, sp.Max, sp.Min, sp.floor)
            or _is_an_edge(frame, function, problem)
            or _is_a_count(frame, x, problem)
        ):
            return
        if is_model(premise) and frame.agree(
            tidy(frame.put(function), problem.point(frame.put(frame.values[0]))), sp.S.Zero
        ):
            return
        curvatures = [tidy(frame.put(function).diff(x, 2), problem.point(each)) for each in problem.roots]
        if sense and all(each == 0 or _bend(frame, each) not in (sense, None) for each in curvatures):
            return
        spoken = ties.called(link, *TOPICS) or worked_out(link) or extreme_of(name)
        located = ties.is_placed(link) or name != variable or ties.called(link, Cue.OPTIMUM, Cue.ESTIMATOR)
        tie = tie_to(link, objective, rivals) if spoken else ""
        adjacent = "" if tie or rivals or name == variable else adjacency_to(link, objective)
        if (spoken and located) or adjacent:
            failure = problem.refuted(f"it is no {_NOUNS[sense]} of {text}", tie or adjacent)
            failure = by_likeness(failure, named=bool(spoken)) if adjacent else failure
            apt = [
                root
                for root, each in zip(problem.roots, curvatures, strict=True)
                if sense and _bend(frame, each) is sense
            ]
            if failure and len(apt) == 1 < len(problem.roots) and problem.point(apt[0]) == {x: apt[0]}:
                failure = replace(failure, value=apt[0], build=frame.equality(apt[0]).build)
            yield from filter(None, [failure])
        return


def _on_interval(
    frame: Frame,
    objective: Objective,
    best: extremes.Extreme,
    rights: list[sp.Expr],
    rivals: list[Objective],
) -> Finding | None:
    """None where a local extreme within the interval may be meant, or a figure may be rounded."""
    link, stated = frame.check.link, frame.put(frame.values[0])
    sense, span = sense_of(link), f"[{as_text(best.interval.start)}, {as_text(best.interval.end)}]"
    what = f"the {_NOUNS[sense]} of `{objective.premise.text}` on {span}"
    what = f"where {what} lies" if rights is best.places else what
    trials = [frame.equality(each, objective.premise) for each in rights]
    if holding := next((each for each in trials if each.holds), None):
        return holding.outcome(f"it is {what}")
    if names_of(stated) or decimals_in(link.right.node) or link.relation != "=":
        return None
    outside = rights is best.places and best.interval.contains(stated) is sp.false
    if not (outside or link.words.find(Cue.GLOBAL, Where.CLAUSE)):
        return None
    tie = tie_to(link, objective, rivals)
    if (
        tie
        and ties.is_offered(link)
        and are_ends_known(link, objective)
        and not link.words.find(Cue.INTEGER, *Where)
    ):
        return trials[0].failure(f"it is not {what}", tie, rights[0])
    return Unsettled(triage.RESULT)


def _is_an_edge(frame: Frame, function: sp.Expr, problem: Problem) -> bool:
    """Whether a root or a logarithm in the function ends there."""
    at = problem.point(frame.put(frame.values[0]))
    insides = [each.base for each in function.atoms(sp.Pow) if not each.exp.is_Integer] + [
        each.args[0] for each in function.atoms(sp.log)
    ]
    return any(frame.agree(tidy(frame.put(each), at), sp.S.Zero) for each in insides)


def _is_a_count(frame: Frame, x: sp.Symbol, problem: Problem) -> bool:
    """The best whole number lies next to the stationary point."""
    value = frame.values[0]
    near = (
        any(root.is_number and not root.is_Integer and abs(sp.N(root - value)) < 1 for root in problem.roots)
        if value.is_Integer
        else False
    )
    return near and bool(x.is_integer or x.name in _COUNTS or abs(value) >= 10)


def _value(check: Check, objective: Objective, *, named: bool) -> Iterator[Finding]:
    """`named` says that the link names the function. Otherwise it may be about another."""
    link, premise, sense = check.link, objective.premise, sense_of(check.link)
    for frame in frames(
        check,
        [premise.right, *objective.parameters],
        unknowns=objective.parameters,
        without=[premise, *companions(link)],
    ):
        function, *variables = frame.exprs
        if not is_plain(function, *frame.values) or frame.values[1:] or function.has(sp.Abs, sp.Piecewise):
            return
        absent = [each for each in symbols_of(function) if not frame.values[0].has(each)]
        variables = variables or absent
        if len(variables) != 1 or not variables[0].is_Symbol or frame.values[0].has(*variables):
            return
        [x] = variables
        frame.reconcile([function], [*frame.values, x])
        function = frame.put(function)
        best = extremes.on_interval(frame, premise, function, x, sense) if named else None
        if best is not None and (found := _on_interval(frame, objective, best, [best.value], [])):
            yield found
            return
        points = solved(frame, [function.diff(x)], [x]) or []
        bends = [(_bend(frame, tidy(function.diff(x, 2), at)), at) for at in points]
        places = [at for bend, at in bends if bend and sense in (bend, None)]
        values = [
            tidy(function, at) for at in places if not extremes.is_outdone(frame, function, x, at[x], sense)
        ]
        noun = _NOUNS[sense] if sense else "extreme value"
        trials = [frame.equality(each, premise) for each in values]
        for trial in trials:
            if trial.holds:
                yield trial.outcome(f"it is a local {noun} of `{premise.text}`")
                return
        unknowns = [
            *objective.parameters,
            *(each for other in companions(link) for each in states.bases(other.left)),
        ]
        if (
            len(trials) != 1
            or decimals_in(link.right.node)
            or link.relation != "="
            or is_bounded(link, objective)
        ):
            return
        if len(points) > 1 and not names_of(function) - {x.name} and not ties.called(link, Cue.LOCAL):
            return
        same = names_of(values[0]) == names_of(frame.put(frame.values[0]))
        if same and ties.is_offered(link) and trials[0].fails and not frame.is_in_doubt([premise], unknowns):
            with frame.limited():
                values[0] = sp.factor(values[0])
            tie = tie_to(link, objective, [])
            adjacent = adjacency_to(link, objective) if len(names_of(values[0])) > 1 else ""
            failure = trials[0].failure(
                f"it is not the {noun} of `{premise.text}`", tie or adjacent, values[0]
            )
            close = (adjacent or (tie and is_its_value(link))) and names_of(values[0]) and is_close(failure)
            if (tie and named) or close:
                yield failure
        return
