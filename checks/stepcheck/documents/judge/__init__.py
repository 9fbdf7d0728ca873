"""Gives each link of a document one verdict.

`search` looks for a fair version under which a link holds. If there is none, `accusation` refutes it, unless
it has one of the `alibis` or leaves one of the `doubts`. Mostly that also takes an edit, which `fixes` finds
and `persuasion` accepts. Whatever is left is a definition, an equation, or undecided.
"""

from __future__ import annotations

from dataclasses import replace

from stepcheck.documents import shapes, triage
from stepcheck.documents.judge import accusation, advice, equations, inequalities, rewriting, statements
from stepcheck.documents.judge.approximations import approximation
from stepcheck.documents.judge.evidence import is_premise
from stepcheck.documents.judge.search import Findings, search
from stepcheck.documents.judge.terms import computes
from stepcheck.documents.judge.trial import Trial
from stepcheck.documents.link import APPROXIMATELY, ARROWS, INEQUALITIES, Link
from stepcheck.errors import SYMPY_REFUSALS, NotationError
from stepcheck.limits import time_limit
from stepcheck.results import Outcome, Verdict
from stepcheck.settings import Settings

_EQUATION = Outcome(Verdict.ASSUMED, "an equation or a premise, not an identity")


def judge(link: Link, settings: Settings) -> Outcome:
    trial = Trial(link, settings)
    # The engine stops a proof at the timeout and keeps what it has. This limit is for the search around it.
    with time_limit(1.5 * settings.timeout):
        try:
            return _judged(trial)
        except NotationError as error:
            if trial.naming and not link.asserted:
                return replace(triage.DEFINITION, notes=(f"It was not read in full: {error.cause}.",))
            return triage.unread(error.cause)
        except SYMPY_REFUSALS as error:
            return advice.undecided(f"SymPy could not handle it ({type(error).__name__})")
    return replace(advice.undecided("the time ran out", "A larger `--timeout` may settle it."), limited=True)


def _judged(trial: Trial) -> Outcome:
    link = trial.link
    if link.relation in ARROWS:
        return inequalities.arrow(trial)
    if link.relation in INEQUALITIES:
        return inequalities.inequality(trial)
    if link.derivation:
        return statements.against_derivation(trial, judge)
    findings = search(trial)
    if (outcome := rewriting.upheld(trial, findings)) is not None:
        return outcome
    if link.relation == APPROXIMATELY:
        return approximation(trial, findings)
    if link.asserted:
        return accusation.accused(trial, findings) or rewriting.unsettled(trial, findings)
    return equations.following(trial) or _failing(trial, findings)


def _failing(trial: Trial, findings: Findings) -> Outcome:
    link, plain = trial.link, trial.plain
    if trial.naming:
        checkable = statements.checkable(link, findings)
        return (accusation.accused(trial, checkable) if checkable.failures else None) or triage.DEFINITION
    if not computes(plain.lhs) and equations.leads_on(trial):
        return _EQUATION
    if (outcome := accusation.accused(trial, findings)) is not None:
        return outcome
    if shapes.is_quantity(link.right.node) and not link.arrow:
        return triage.DEFINITION
    if is_premise(link, plain):
        return replace(_EQUATION, reading=trial.reading(plain))
    return rewriting.unsettled(trial, findings)
