r"""`\approx`: a rounded figure, a truncated series, or something that cannot be judged."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from stepcheck.claims import Relation, Remainder
from stepcheck.documents import shapes
from stepcheck.documents.judge import accusation, advice, figures
from stepcheck.documents.judge.doubts import doubt
from stepcheck.documents.judge.edits import Kind
from stepcheck.documents.judge.fixes import find_repair
from stepcheck.documents.judge.search import Findings
from stepcheck.documents.judge.terms import OPERATORS, normal, symbols_of
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.documents.link import Cue, Position
from stepcheck.results import Outcome, Verdict

_HIGHEST_DEGREE = 12


def approximation(trial: Trial, findings: Findings) -> Outcome:
    """The outcome of an approximation that is neither exact nor a figure rounded as it should be."""
    version, outcome = findings.failures[0]
    found = None
    if outcome.verdict is Verdict.REFUTED and not version.mismatch:
        found = (
            _misrounded(trial, version)
            if version.closed
            else _series(trial, version) or _wrong_sign(trial, version)
        )
    if found is not None:
        return found
    if shapes.is_quantity(trial.link.left.node):
        return Outcome(Verdict.ASSUMED, "a stated approximation")
    unsure = advice.undecided("the sides are not equal, and the text does not say how near they should be")
    return replace(unsure, reading=trial.reading(version))


def _misrounded(trial: Trial, version: Version) -> Outcome | None:
    """A figure for plain arithmetic must be rounded rightly. The result of a numerical method need not be."""
    link = trial.link
    claim = figures.rounding_claim(trial, version)
    if (
        claim is None
        or version.used
        or claim.lhs.has(*OPERATORS)
        or link.cues & {Cue.DENIED, Cue.MODULAR, Cue.LOOSE}
    ):
        return None
    arithmetic = not claim.lhs.atoms(sp.Function, sp.NumberSymbol) and normal(claim.lhs).is_Rational
    if (
        not link.asserted
        and not arithmetic
        and (Cue.ESTIMATE in link.cues or link.position is Position.FIRST)
    ):
        return None
    loosely = replace(claim, unit=sp.S(claim.unit) * 4)
    if (
        not link.asserted
        and "." not in link.right.written.replace(",", ".")
        and trial.probe(loosely).verdict.holds
    ):
        return None
    if (other := doubt(trial, version, mended=True)) is not None:
        return other
    outcome = trial.decide(version, claim)
    return (
        replace(outcome, fix=figures.corrected(trial, version))
        if outcome.verdict is Verdict.REFUTED
        else None
    )


def _series(trial: Trial, version: Version) -> Outcome | None:
    """It holds if the right side is the left side's Taylor polynomial, term for term."""
    if not isinstance(version.rhs, sp.Expr) or version.rhs.is_Matrix or version.abstract:
        return None
    rhs = normal(version.rhs)
    for symbol in symbols_of(rhs)[:4]:
        if (
            not rhs.is_polynomial(symbol)
            or sp.count_ops(rhs) > 60
            or not 0 < sp.degree(rhs, symbol) <= _HIGHEST_DEGREE
        ):
            continue
        remainder = Remainder(symbol ** (sp.degree(rhs, symbol) + 1), symbol, sp.S.Zero)
        others = tuple(each for each in version.conditions if not each.has(symbol))
        claim = replace(trial.claim(version.under(*others)), relation=Relation.ORDER, remainder=remainder)
        if trial.probe(claim).verdict.holds:
            outcome = trial.decide(version.under(*others), claim)
            note = f"It holds for small {symbol}: the sides agree up to the last power printed."
            return replace(outcome, notes=(note, *outcome.notes))
    return None


def _wrong_sign(trial: Trial, version: Version) -> Outcome | None:
    """No approximation turns the sign of one term and leaves all else exact."""
    if trial.link.position is not Position.LATER or not all(fact.own for fact in version.facts):
        return None
    repair = find_repair(trial, version, wanted=lambda edit: edit.kind is Kind.SIGN)
    return None if repair is None else accusation.refutation(trial, version, repair)
