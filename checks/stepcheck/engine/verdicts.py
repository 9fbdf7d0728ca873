"""The order of work on one claim, and the verdict that comes of it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import sympy as sp

from stepcheck import faults
from stepcheck.claims import Claim, Relation
from stepcheck.display import show
from stepcheck.engine import counterexamples, evidence
from stepcheck.engine.comparison import BITS, Comparison, Observation, Status
from stepcheck.engine.evaluation.values import Unsupported, precision
from stepcheck.engine.problem import Problem
from stepcheck.engine.repair import find_fix
from stepcheck.engine.sampling.styles import Style
from stepcheck.engine.shrinking import fails_at_small_numbers, shrink
from stepcheck.engine.spot_checks import SpotChecks, lacks_value
from stepcheck.engine.strategies import Proof
from stepcheck.limits import remaining, time_limit
from stepcheck.results import Outcome, Plot, Verdict
from stepcheck.settings import Settings
from stepcheck.subexpressions import has_part, parts_of

T = TypeVar("T")

_DEFAULTS = Settings()
_EXAMPLES = {False: 300, True: 20}
"""For a search that `Settings.examples` does not size, by whether each point is slow."""
_MOST_ANSWERS = 2000
_answers: dict[Hashable, Outcome] = {}
_MOST_BEGUN = 8
_begun: dict[tuple[Claim, int], SpotChecks] = {}
"""First rounds that `spot_check` has made, from which `decide` goes on."""


def decide(
    claim: Claim,
    settings: Settings = _DEFAULTS,
    *,
    repair: bool = True,
    plot: bool = True,
    search: bool = False,
    patient: bool = True,
) -> Outcome:
    """The verdict on a claim, within `settings.timeout` and any enclosing time limit. It never raises.

    `repair` and `plot` say whether a refutation that is explained gets a fix and a plot. With `search`, a
    claim that gets no proof is searched by Hypothesis even if `settings.examples` does not ask for that.
    Unless it is `patient`, a claim that is `tested` already is not handed to SymPy's own searches,
    an identity that the normal form proves gets half the spot checks, and nested integrals get two.
    """
    return _answer(_Case if patient else _HastyCase, claim, settings, repair, plot, search)


def spot_check(claim: Claim, settings: Settings = _DEFAULTS) -> Outcome:
    """Whether a claim is `tested` or `refuted` at the first points, to choose it among many.

    Nothing is proved or explained, and an estimate is not weighed, so only `decide` may be reported.
    """
    return _answer(_BriefCase, claim, settings, False, False, False)


def _answer(
    kind: type[_Case], claim: Claim, settings: Settings, repair: bool, plot: bool, search: bool
) -> Outcome:
    question = (kind, replace(claim, place=None) if claim.place else claim, settings, repair, plot, search)
    with suppress(RecursionError, KeyError):
        return _answers[question]
    seconds = max(min(settings.timeout, remaining() * 0.95), 0.001)
    case = kind(claim, settings, seconds, repair, plot, search)
    # SymPy shuffles the order in which it tries its assumption rules.
    sp.core.random.seed(settings.seed)
    with faults.recording() as noted, time_limit(seconds) as limit, precision(BITS):
        try:
            case.work()
        except (RecursionError, MemoryError):
            case.give_up("it is too large or too deeply nested to check")
        except Exception as error:
            faults.note(error)
            case.give_up(f"the engine could not handle it ({faults.describe(error)})")
    outcome = replace(
        case.outcome, limited=case.outcome.limited or limit.expired, fault=next(iter(noted), None)
    )
    if not (outcome.limited or outcome.fault):
        if len(_answers) >= _MOST_ANSWERS:
            _answers.clear()
        with suppress(RecursionError):
            _answers[question] = outcome
    return outcome


def first_holding(candidates: Iterable[tuple[T, Claim]], settings: Settings = _DEFAULTS) -> T | None:
    """The label of the first claim that holds. A false one usually costs a single point."""
    return next((label for label, claim in candidates if _holds(claim, settings)), None)


def _holds(claim: Claim, settings: Settings) -> bool:
    return decide(claim, replace(settings, prove=False, explain=False), repair=False).verdict.holds


class _Case:
    """`outcome` is at every moment the best that is known, so the time limit may strike anywhere."""

    patient = True

    def __init__(
        self, claim: Claim, settings: Settings, seconds: float, repair: bool, plot: bool, search: bool
    ) -> None:
        self.claim, self.settings, self.seconds = claim, settings, seconds
        self.repair, self.plot, self.search = repair, plot, search
        self.outcome = self._out_of_time = _undecided(f"the time limit of {settings.timeout:g} s ran out")

    def give_up(self, reason: str) -> None:
        if self.outcome is self._out_of_time:
            self.outcome = _undecided(reason)

    def work(self) -> None:
        checks = _begun.pop((self.claim, self.settings.seed), None) if _begun else None
        problem = checks.problem if checks else Problem(self.claim, self.settings.seed)
        proof = Proof(problem, self.seconds)
        if checks is None:
            try:
                checks = SpotChecks(problem)
            except Unsupported as unknown:
                self.outcome = self._without_numbers(problem, proof, unknown)
                return
            if self._is_sparing(problem):
                checks.two_points()
            if not (self._is_sparing(problem) and checks.is_test):
                checks.first_round(far=self.patient or problem.has_corners)
        if not checks.counts.total():
            checks.try_hint(proof.hint(of_failure=False))
        if checks.counts.total():
            self._conclude(checks, proof)
        else:
            self.outcome = _no_admissible_point(proof)

    def _is_sparing(self, problem: Problem) -> bool:
        return problem.is_nested and not (self.patient or problem.has_corners)

    def _conclude(self, checks: SpotChecks, proof: Proof) -> None:
        problem = checks.problem
        strategy = self._prove(checks, proof) if checks.failure is None else None
        if checks.failure is None:
            self._search(checks, strategy)
        if checks.failure is not None:
            doubt = _doubt(checks.failure, checks, proof)
            if doubt is None:
                self._refute(checks, checks.failure)
            else:
                self.outcome = _undecided(doubt)
        elif strategy is not None or checks.is_test:
            self.outcome = evidence.holding(problem, checks, strategy, limited=proof.ran_out)
        else:
            self.outcome = replace(_undecided(evidence.why_undecided(checks)), limited=proof.ran_out)
        self.outcome = replace(self.outcome, examples=checks.examples)

    def _search(self, checks: SpotChecks, strategy: str | None) -> None:
        problem, examples = checks.problem, self.settings.examples
        if examples is None:
            examples = _EXAMPLES[problem.is_slow] if self.search and strategy is None else 0
        if not examples or problem.is_one_point:
            return
        if strategy is not None:
            self.outcome = evidence.holding(problem, checks, strategy, limited=False)
        from stepcheck.engine.search import search  # Hypothesis takes long to import.

        # An estimate that fails must still be weighed, and a failure explained.
        with time_limit(remaining() * (0.5 if self.settings.examples is None else 0.8)):
            search(checks, examples)

    def _prove(self, checks: SpotChecks, proof: Proof) -> str | None:
        """Quick strategies, then a harder search for a failure, then slow strategies."""
        problem, counts = checks.problem, checks.counts
        supported = bool(counts[Status.AGREES] or counts[Status.CONSISTENT])
        if (strategy := _by_evaluation(checks)) is not None:
            return strategy
        # A divergent integral or series obeys the rules of calculus formally, so these need numbers.
        formal = has_part(problem.sides, sp.Integral, sp.Sum, sp.Product) and not supported
        # Sides that are real together at a point or two can be proved equal there, which says nothing.
        formal |= not checks.is_test and counts[Status.OUTSIDE] > 0 and not counts[Status.UNSURE]
        may_prove = self.settings.prove and (supported or counts[Status.UNSURE] > 0)
        if not (may_prove and (strategy := proof.by_identity())):
            checks.far_points()
            if checks.failure is not None:
                return None
            strategy = proof.quickly() if may_prove and not formal else None
        if strategy is not None:
            return None if _is_vacuous(checks) else strategy
        if not self.settings.prove and checks.is_test and proof.by_identity() is not None:
            # No search can find a failure then, and the search costs more.
            return None
        if not (self._is_sparing(problem) and checks.is_test):
            checks.second_round(thorough=self.patient or problem.has_corners)
        with time_limit(self.seconds / 3):
            checks.closer_look()
        if checks.failure is None and self.settings.prove and problem.has_corners:
            checks.try_hint(proof.hint(of_failure=True))
        if checks.failure is not None:
            return None
        if checks.is_test:
            self.outcome = evidence.holding(problem, checks, None, limited=True)
        if not may_prove or formal:
            return None
        searching = self.patient or not checks.is_test
        if problem.is_slow and _contradicted_in_closed_form(checks, proof, searching=searching):
            return None
        strategy = proof.slowly(searching=searching)
        return None if strategy is not None and _is_vacuous(checks) else strategy

    def _without_numbers(self, problem: Problem, proof: Proof, unknown: Unsupported) -> Outcome:
        with suppress(Unsupported):
            admissible = problem.sampler.point(Style.PLAIN) is not None
            if admissible and self.settings.prove and (strategy := proof.by_identity()) is not None:
                return evidence.holding(problem, None, strategy, limited=False)
        return _undecided(f"there is no way to evaluate {unknown}")

    def _refute(self, checks: SpotChecks, failure: Observation) -> None:
        problem = checks.problem
        self.outcome = _refuted(failure, problem)
        if self.settings.explain:
            with time_limit(self.seconds / 4):
                shrunk = shrink(failure, checks.comparison, checks.sampler)
                self.outcome = _refuted(shrunk, problem)
                if self.plot:
                    curves = counterexamples.plot(shrunk, checks.comparison, checks.sampler)
                    self.outcome = _refuted(shrunk, problem, curves)
        if self.settings.explain and self.repair:
            with time_limit(self.seconds / 2):
                fix = find_fix(self.claim, problem, failure, lambda edited: _holds(edited, self.settings))
                self.outcome = replace(self.outcome, fix=fix)


class _HastyCase(_Case):
    patient = False


class _BriefCase(_Case):
    def _is_sparing(self, problem: Problem) -> bool:
        return problem.is_nested and not problem.has_corners

    def _conclude(self, checks: SpotChecks, proof: Proof) -> None:
        problem = checks.problem
        # Without corners, what agrees at the first points does not fail on a small region only.
        unsure = problem.has_corners or (bool(checks.agreements) and not checks.is_test)
        unsure = unsure or any(map(_alternates, parts_of(problem.sides, sp.Pow)))
        if checks.failure is None and unsure and not problem.is_one_point:
            checks.patience = 0
            checks.second_round(thorough=problem.claim.relation is not Relation.EQ)
        elif checks.failure is None:
            if len(_begun) >= _MOST_BEGUN:
                _begun.clear()
            _begun[self.claim, self.settings.seed] = checks
        if checks.failure is not None and problem.unmodelled_assumption is None:
            self.outcome = Outcome(Verdict.REFUTED, "the sides differ at a first look")
        elif checks.failure is None and checks.is_test:
            self.outcome = Outcome(Verdict.TESTED, "the sides agree at a first look")
        else:
            self.outcome = _undecided(evidence.why_undecided(checks))


def _alternates(power: sp.Pow) -> bool:
    """`(-1)^x` is real at scattered points only, and the whole numbers are not all of them."""
    return bool(
        power.base.is_Number and power.base < 0 and power.exp.free_symbols and not power.exp.is_integer
    )


def _undecided(reason: str) -> Outcome:
    return Outcome(Verdict.UNDECIDED, reason)


def _refuted(seen: Observation, problem: Problem, plot: Plot | None = None) -> Outcome:
    found = counterexamples.counterexample(seen, problem, plot)
    return Outcome(Verdict.REFUTED, evidence.failure_in_words(seen, problem), counterexample=found)


def _doubt(failure: Observation, checks: SpotChecks, proof: Proof) -> str | None:
    """Why a failure at a point may not be the claim's fault."""
    problem = checks.problem
    if problem.unmodelled_assumption is not None:
        return (
            f"it fails on a model that meets {show(problem.unmodelled_assumption)} at one point only; "
            "if that is meant everywhere, substitute it into the step"
        )
    # Divergence is no match for a proof, since the formal rules of calculus overlook it.
    formal = has_part(problem.sides, sp.Integral, sp.Sum) and (
        lacks_value(failure.lhs) or lacks_value(failure.rhs)
    )
    # Estimates go wrong at extreme scales. At small numbers it is a proof that has missed a special case.
    if (
        failure.estimated
        and not formal
        and (
            problem.is_closed
            or problem.literal_bits >= 8
            or not fails_at_small_numbers(failure, checks.comparison, checks.sampler)
        )
        and (strategy := proof.quickly())
    ):
        return f"an estimate contradicts a proof by {strategy}"
    return None


def _no_admissible_point(proof: Proof) -> Outcome:
    if proof.assumptions_conflict():
        return _undecided("no point meets the assumptions: they contradict each other")
    return _undecided("no point that meets the assumptions was found")


def _is_vacuous(checks: SpotChecks) -> bool:
    """An implication whose premise no point meets is true, and says nothing."""
    if checks.problem.claim.relation is not Relation.IMPLIES or checks.counts[Status.AGREES]:
        return False
    checks.second_round()
    return not checks.counts[Status.AGREES]


def _by_evaluation(checks: SpotChecks) -> str | None:
    """Where there is only one point, a certified comparison there is a proof."""
    if not checks.agreements or checks.agreements[0].estimated or not checks.problem.is_one_point:
        return None
    if checks.problem.claim.relation is not Relation.EQ:
        return "exact and interval arithmetic"
    return "exact arithmetic" if checks.agreements[0].digits is None else None


def _contradicted_in_closed_form(checks: SpotChecks, proof: Proof, *, searching: bool) -> bool:
    """Look for a gap too small for an estimate to see, by comparing closed forms where estimates agree."""
    problem = checks.problem
    if (
        problem.claim.relation not in (Relation.EQ, Relation.LE, Relation.GE)
        or problem.is_abstract
        or (sides := proof.closed_sides(searching=searching)) is None
    ):
        return False
    with suppress(Unsupported):
        closed = Comparison(problem, *sides)
        for seen in checks.agreements[:3]:
            exact = closed.at(seen.point.moved({}), 8 * BITS)
            if exact.status is Status.DIFFERS and not exact.estimated and exact.confirms(seen):
                checks.failure = replace(exact, estimated=True)
                return True
    return False
