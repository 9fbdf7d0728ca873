"""The refutation of a failing link, where there is reason enough to think it a slip."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import islice

import sympy as sp

from stepcheck.documents.judge import advice, conditions, figures
from stepcheck.documents.judge.accidents import is_accident
from stepcheck.documents.judge.doubts import doubt
from stepcheck.documents.judge.evidence import Need, need
from stepcheck.documents.judge.fallacies import is_fallacy
from stepcheck.documents.judge.fixes import Repair, Which, find_repair, find_rewrite
from stepcheck.documents.judge.persuasion import convinces, could_convince
from stepcheck.documents.judge.rules import substituted
from stepcheck.documents.judge.search import Findings
from stepcheck.documents.judge.terms import computes, symbols_of, vocabulary, voided
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.notation import tree
from stepcheck.results import Outcome, Verdict

_VERSIONS_TO_REPAIR = 2


def accused(trial: Trial, findings: Findings) -> Outcome | None:
    """The refutation, or a last doubt about it. None if the link cannot be accused."""
    link, suspects = trial.link, _suspects(trial, findings)
    if not suspects:
        return None
    first = suspects[0]
    if link.asserted and not trial.settings.explain:
        return refutation(trial, first, None)
    certain = need(link, first) is Need.NOTHING or is_fallacy(trial, first)
    if certain and (fix := figures.corrected(trial, first)) is not None:
        return doubt(trial, first, mended=True) or replace(
            refutation(trial, first, None, rewrite=False), fix=fix
        )
    sides = _sides(trial, first, certain=certain)
    for version in suspects:
        wanted = None if certain else partial(could_convince, link, version)
        repair = find_repair(trial, conditions.lenient(trial, version), sides=sides, wanted=wanted)
        if repair is not None and (certain or (convinces(link, version, repair) and _fits(trial, repair))):
            return doubt(trial, first, mended=True) or refutation(trial, version, repair)
    return (doubt(trial, first, mended=False) or refutation(trial, first, None)) if certain else None


def refutation(trial: Trial, version: Version, repair: Repair | None, *, rewrite: bool = True) -> Outcome:
    outcome = trial.decide(version, figures.rounding_claim(trial, version) if version.closed else None)
    if outcome.verdict.holds and is_accident(trial, version):
        return advice.undecided("the terms outside the integrals differ, but are in another variable")
    if outcome.verdict is not Verdict.REFUTED:
        return outcome
    if repair is None and rewrite and trial.settings.explain:
        repair = find_rewrite(trial, version)
    return replace(outcome, fix=repair.fix(trial.link) if repair else None)


def _fits(trial: Trial, repair: Repair) -> bool:
    """An edit that mends the 1 by 1 case must make sense for matrices too. A vector has no cube."""
    if not trial.plain.has_matrices:
        return True
    edited = trial.reread(trial.plain, *repair.version.reading.nodes[:2])
    return edited is not None and len(edited.opaque) <= len(trial.plain.opaque)


def _suspects(trial: Trial, findings: Findings) -> list[Version]:
    """The refuted versions by which the link could be accused, the likeliest first."""
    link = trial.link
    findings = _in_one_dimension(trial) or _without_a_value(trial) or findings
    failures = findings.best()
    if (
        findings.stale
        or not findings.complete
        or any(outcome.verdict is not Verdict.REFUTED for _, outcome in failures[:1])
    ):
        return []
    versions = [version for version, outcome in failures if outcome.verdict is Verdict.REFUTED]
    versions[1:] = sorted(versions[1:], key=lambda version: not version.likeliest)
    chosen = list(
        islice((each for each in versions if need(link, each) is not Need.MORE), _VERSIONS_TO_REPAIR)
    )
    if versions and versions[0].closed and versions[0] not in chosen:
        return []
    chosen = chosen or [each for each in _runners_up(findings) if need(link, each) is Need.REPAIR][:1]
    return [each for version in chosen if (each := _as_scalars(trial, version))]


def _runners_up(findings: Findings) -> list[Version]:
    """The link as it stands, when the facts that bring its sides closer are too doubtful to accuse it by."""
    refuted = (version for version, outcome in findings.failures if outcome.verdict is Verdict.REFUTED)
    return [
        version
        for version in refuted
        if version.likeliest and not version.used and len(version.one_sided) == 1
    ]


def _as_scalars(trial: Trial, version: Version) -> Version | None:
    """Matrices may be symmetric, or commute, without a word said. A slip shows in the 1 by 1 case too."""
    if trial.link.asserted or not any(each.kind == "matrices" for each in version.reading.ambiguities):
        return version
    scalars = trial.choosing(version, "matrices", "scalars")
    if scalars is None:
        return None
    sizes = [
        size for each in sp.Tuple(version.lhs, version.rhs).atoms(sp.MatrixSymbol) for size in each.shape
    ]
    if vocabulary(sp.Tuple(*sizes)) & (scalars.names[0] | scalars.names[1]):
        ones = dict.fromkeys(symbols_of(*sizes), sp.S.One)
        one = replace(scalars, lhs=substituted(ones, scalars.lhs), rhs=substituted(ones, scalars.rhs))
        if trial.probe(conditions.gentle(trial, one)).verdict is not Verdict.REFUTED:
            return None
    scalars = conditions.gentle(trial, scalars.under())
    return scalars if trial.probe(scalars).verdict is Verdict.REFUTED else None


def _in_one_dimension(trial: Trial) -> Findings | None:
    """An integral over vectors cannot be evaluated, but it can in the case where they are numbers."""
    plain = trial.plain
    if not any(text.startswith(r"\int") for text in plain.opaque):
        return None
    scalars = trial.choosing(plain, "matrices", "scalars")
    if scalars is None or scalars.opaque or scalars.one_sided:
        return None
    sizes = [symbol for symbol in symbols_of(scalars.lhs, scalars.rhs) if _is_dimension(trial, symbol)]
    scalars = conditions.gentle(trial, scalars)
    scalars = scalars.under(*scalars.conditions, *(sp.Eq(size, 1) for size in sizes))
    return Findings(failures=[(scalars, trial.probe(scalars))])


def _is_dimension(trial: Trial, symbol: sp.Symbol) -> bool:
    space = tree.Power(tree.Name(r"\mathbb{R}"), tree.Name(symbol.name))
    return space in (*tree.walk(trial.link.left.node), *tree.walk(trial.link.right.node))


def _without_a_value(trial: Trial) -> Findings | None:
    """A logarithm of 0 or a division by 0 on one side leaves no point at which to compare as usual."""
    plain = trial.plain
    lhs, rhs = voided(plain.lhs), voided(plain.rhs)
    if (lhs is plain.lhs) == (rhs is plain.rhs):
        return None
    void = conditions.gentle(trial, replace(plain, lhs=lhs, rhs=rhs))
    return Findings(failures=[(void, trial.probe(void))])


def _sides(trial: Trial, version: Version, *, certain: bool) -> tuple[Which, ...]:
    """The side to mend first: the left, if the right agrees with the member before that."""
    if not (certain or all(version.names) or version.closed or computes(version.lhs)):
        # An edit that makes the unknowns cancel would only do away with an equation.
        return ("rhs",) if version.names[0] else ("lhs",)
    for earlier in trial.link.earlier[-1:]:
        skipping = trial.reread(version, earlier, trial.link.right.node)
        if skipping is not None and trial.probe(skipping).verdict.holds:
            return ("lhs", "rhs")
    return ("rhs", "lhs")
