"""A seeded search for a counterexample: Hypothesis draws, climbs towards a failure, and shrinks one."""

from __future__ import annotations

import math
from contextlib import suppress

import hypothesis

from stepcheck.claims import LOGICAL, Relation
from stepcheck.engine.comparison import Observation, Status
from stepcheck.engine.evaluation.conditions import entry_pairs
from stepcheck.engine.evaluation.values import Failure, Value, ball, log2, precision, real
from stepcheck.engine.sampling.examples import candidates
from stepcheck.engine.sampling.sampler import Candidate
from stepcheck.engine.spot_checks import SpotChecks, lacks_value

_PHASES = (hypothesis.Phase.generate, hypothesis.Phase.target, hypothesis.Phase.shrink)
_MOST_SHRINKS = {False: 300, True: 12}
"""Points that are tried after a failure, by whether each is slow."""


class _Fails(Exception):
    pass


def search(checks: SpotChecks, examples: int) -> None:
    """Try up to so many examples. `checks` counts them, and gets the simplest failure."""
    problem, sampler = checks.problem, checks.problem.sampler
    tried: dict[Candidate, Observation | None] = {}
    shrinks = _MOST_SHRINKS[problem.is_slow]

    def observe(candidate: Candidate) -> Observation | None:
        nonlocal shrinks
        shrinks -= checks.failure is not None
        if shrinks < 0 or (point := sampler.near(candidate)) is None:
            return None
        seen = checks.comparison.at(point)
        if not sampler.space.in_range(seen.point) and problem.claim.remainder is None:
            return None
        checks.examples += checks.failure is None and seen.status is not Status.UNSURE
        return seen

    def holds(candidate: Candidate) -> None:
        if candidate not in tried:
            tried[candidate] = observe(candidate)
        if (seen := tried[candidate]) is None:
            return
        if seen.status is Status.DIFFERS:
            checks.failure, checks.sampler = seen, sampler
            raise _Fails
        if (score := _closeness_to_failing(seen, problem.claim.relation)) is not None:
            hypothesis.target(score)

    test = hypothesis.given(candidates(sampler.space, mild=problem.is_slow))(holds)
    with suppress(_Fails):
        hypothesis.seed(problem.seed)(_settings(examples)(test))()


def _settings(examples: int) -> hypothesis.settings:
    """No profile or database of the user's has a say."""
    return hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=examples,
        database=None,
        deadline=None,
        phases=_PHASES,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
        report_multiple_bugs=False,
    )


def _closeness_to_failing(seen: Observation, relation: Relation) -> float | None:
    """It grows as the gap of an inequality closes, or as that of an equality opens."""
    if relation in (*LOGICAL, Relation.ORDER) or lacks_value(seen.lhs) or lacks_value(seen.rhs):
        return None
    with suppress(Failure), precision(128):
        if gaps := [_relative_gap(a, b) for a, b in entry_pairs(seen.lhs, seen.rhs) or ()]:
            return max(gaps) if relation in (Relation.EQ, Relation.ROUNDS_TO) else -min(gaps)
    return None


def _relative_gap(a: Value, b: Value) -> float:
    """Its binary logarithm. Against 0, a gap is taken as it is."""
    sizes = [log2(ball(real(each))) for each in (a, b)]
    scale = max(sizes) if min(sizes) > -math.inf else 0.0
    return max(-1e9, min(log2(a - b) - scale, 1e9))
