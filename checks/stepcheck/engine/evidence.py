"""Outcomes, with their evidence in words."""

from __future__ import annotations

from stepcheck.claims import LOGICAL, Relation
from stepcheck.display import show
from stepcheck.engine.comparison import Missing, Observation, Status
from stepcheck.engine.counterexamples import described, written
from stepcheck.engine.evaluation.values import Infinity
from stepcheck.engine.problem import Problem
from stepcheck.engine.spot_checks import SpotChecks, lacks_value
from stepcheck.results import Outcome, Verdict

DOMAINS_DIFFER = "the domains differ"
"""Opens the note that says one side has a real value where the other has none."""


def holding(problem: Problem, checks: SpotChecks | None, strategy: str | None, *, limited: bool) -> Outcome:
    agreements = checks.agreements if checks else []
    points = len(agreements)
    if checks and problem.claim.relation in LOGICAL:
        points += checks.counts[Status.CONSISTENT]
    digits = min((seen.digits for seen in agreements if seen.digits is not None), default=None)
    notes = _notes(checks) if checks else ()
    if strategy is None:
        assert checks is not None
        reason = _agreement(checks, points, digits) + ("; the proof ran out of time" if limited else "")
    else:
        reason = f"proved by {strategy}" + ("" if points else "; no spot check was possible")
    if checks and checks.examples:
        examples = f"{checks.examples:,} example{'s' * (checks.examples > 1)}"
        reason += f"; Hypothesis found no counterexample in {examples}"
    if problem.claim.instance is not None:
        reason = f"checked on an instance only ({problem.claim.instance}): {reason}"
    proved = strategy is not None and problem.claim.instance is None
    verdict = Verdict.PROVED if proved else Verdict.TESTED
    return Outcome(
        verdict, reason, strategy, points, digits, notes=notes, limited=limited and strategy is None
    )


def _agreement(checks: SpotChecks, points: int, digits: int | None) -> str:
    problem = checks.problem
    words = "agrees"
    estimated = any(seen.estimated for seen in checks.agreements)
    if problem.claim.relation is Relation.EQ:
        words += f" to {digits} digits" if digits else "" if estimated else " exactly"
    if estimated:
        words += " (by estimates)"
    if not problem.is_closed:
        words += f" at {points} point{'s' * (points != 1)}"
    if problem.is_abstract:
        words += " on random models"
    sizes = [f"{name} = {_span(values)}" for name, values in checks.sizes().items() if values]
    return words + (f", with {' and '.join(sizes)}" if sizes else "")


def _span(values: list[int]) -> str:
    if len(values) > 2 and values[-1] - values[0] == len(values) - 1:
        return f"{values[0]} to {values[-1]}"
    return ", ".join(map(str, values))


def _notes(checks: SpotChecks) -> tuple[str, ...]:
    """Say where the claim was silent: the reader may have meant it to hold there too."""
    notes = []
    divergent = [seen for seen in checks.outside if _diverges(seen.lhs) or _diverges(seen.rhs)]
    others = [seen for seen in checks.outside if seen not in divergent and seen.lhs is not None]
    if divergent and not checks.problem.models:
        notes.append(
            f"holds only where it converges, which it does not at {_place(divergent[0], checks.problem)}"
        )
    one_sided = [seen for seen in others if lacks_value(seen.lhs) != lacks_value(seen.rhs)]
    if one_sided and not checks.problem.is_abstract:
        seen = min(one_sided, key=lambda each: len(str(list(each.point.values.values()))))
        side = "right" if lacks_value(seen.lhs) else "left"
        notes.append(
            f"{DOMAINS_DIFFER}: at {_place(seen, checks.problem)} only the {side} side has a real value"
        )
    elif any(not isinstance(seen.lhs, Missing) and not isinstance(seen.rhs, Missing) for seen in others):
        notes.append("compared only where both sides are real")
    return tuple(notes)


def _diverges(value: object) -> bool:
    return value is Missing.DIVERGES or isinstance(value, Infinity)


def _place(seen: Observation, problem: Problem) -> str:
    return ", ".join(f"{name} = {value}" for name, value in described(seen.point, problem))


def failure_in_words(seen: Observation, problem: Problem) -> str:
    claim = problem.claim
    if (remainder := claim.remainder) is not None:
        trend = (
            "has no limit" if isinstance(seen.excess, Missing) else f"tends to {written(seen.excess)} in size"
        )
        variable, point, size = map(show, (remainder.variable, remainder.point, remainder.size))
        words = f"as {variable} -> {point}, the difference divided by {size} {trend}"
    elif seen.excess is not None:
        words = f"the sides differ by {written(seen.excess)}"
    else:
        words = {
            Relation.EQ: "the derivatives of the sides differ"
            if problem.differentiated
            else "the sides differ",
            Relation.NE: "the sides are equal",
            Relation.IFF: "one condition is true where the other is false",
            Relation.IMPLIES: "the conclusion is false where the premise is true",
            Relation.ROUNDS_TO: "the value does not round to the figure",
        }.get(claim.relation, "the inequality fails")
    return words + (" (uncertified: an estimate, confirmed at two precisions)" if seen.estimated else "")


def why_undecided(checks: SpotChecks) -> str:
    counts = checks.counts
    if checks.too_coarse:
        return "it agrees with the estimates, but its numbers have more digits than they do"
    if counts[Status.AGREES]:
        return f"it could be compared at only {counts[Status.AGREES]} of {counts.total()} points"
    if counts[Status.CONSISTENT] and checks.problem.claim.relation in LOGICAL:
        return "no point was found at which the first condition is true"
    if counts[Status.UNSURE] or counts[Status.CONSISTENT]:
        return "the sides could not be evaluated accurately enough to compare them"
    return "no point was found at which both sides have a real value"
