"""A link as a rewriting: does it hold in some fair version, and if not, is it a slip?"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import takewhile

import sympy as sp

from stepcheck.documents.judge import advice, conditions, figures
from stepcheck.documents.judge.doubts import doubt
from stepcheck.documents.judge.evidence import Need, convinces, could_convince, need
from stepcheck.documents.judge.fallacies import is_fallacy
from stepcheck.documents.judge.fixes import Repair, Which, find_repair, find_rewrite
from stepcheck.documents.judge.rules import substituted
from stepcheck.documents.judge.search import Findings
from stepcheck.documents.judge.terms import symbols_of, vocabulary, voided
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.notation import tree
from stepcheck.results import Outcome, Verdict

_VERSIONS_TO_REPAIR = 2


def upheld(trial: Trial, findings: Findings) -> Outcome | None:
    """The outcome of a link that holds, or that rounding or a possible condition keeps from being accused."""
    if findings.holding is not None:
        return _holding(trial, findings.holding)
    if (signed := _with_signs(trial, findings)) is not None:
        return signed
    for version, outcome in best(findings)[:2]:
        if outcome.verdict is Verdict.REFUTED and (rounded := figures.rounded(trial, version)) is not None:
            return rounded
        if outcome.limited or len(version.one_sided) > 2 or any(fact.superseded for fact in version.facts):
            continue
        for narrowed in conditions.excuses(trial, version):
            if trial.probe(narrowed).verdict.holds:
                return _holding(trial, narrowed)
    return None


def _outdated(trial: Trial, version: Version) -> Outcome:
    text = next(fact.text for fact in version.facts if fact.superseded)
    reason = f"it holds with `{text}`, but a later formula gives another value"
    note = f"If the first still applies, add the comment `stepcheck: let {text}`."
    return trial.annotated(advice.undecided(reason, note), version)


def _holding(trial: Trial, version: Version) -> Outcome:
    outcome = trial.decide(version)
    if outcome.verdict is Verdict.REFUTED and not trial.link.asserted:
        return replace(advice.undecided("it agrees at most points, but not at all"), reading=outcome.reading)
    return outcome


def _with_signs(trial: Trial, findings: Findings) -> Outcome | None:
    """A link with ± holds if it does with the upper signs and with the lower."""
    if not any(each.kind == "sign" for each in trial.plain.reading.ambiguities):
        return None
    for version, _ in findings.failures[:2]:
        both = [trial.choosing(version, "sign", option) for option in ("upper", "lower")]
        if both[0] is not None and all(each is not None and trial.probe(each).verdict.holds for each in both):
            outcome = trial.decide(both[0])
            return replace(outcome, notes=(*outcome.notes, "It holds for either sign of ±."))
    return None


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
        one = replace(
            scalars,
            **{
                side: substituted(dict.fromkeys(symbols_of(*sizes), sp.S.One), getattr(scalars, side))
                for side in ("lhs", "rhs")
            },
        )
        if trial.probe(conditions.gentle(trial, one)).verdict is not Verdict.REFUTED:
            return None
    scalars = conditions.gentle(trial, scalars.under())
    return scalars if trial.probe(scalars).verdict is Verdict.REFUTED else None


def best(findings: Findings) -> list[tuple[Version, Outcome]]:
    """The failures whose sides have most in common."""
    return list(
        takewhile(lambda pair: pair[0].mismatch == findings.failures[0][0].mismatch, findings.failures)
    )


def accused(trial: Trial, findings: Findings) -> Outcome | None:
    """The refutation of a failing link, if there is reason enough to think it a slip."""
    link, failures = trial.link, best(_in_one_dimension(trial) or _without_a_value(trial) or findings)
    if findings.stale or any(outcome.verdict is not Verdict.REFUTED for _, outcome in failures[:1]):
        return None
    versions = [version for version, outcome in failures if outcome.verdict is Verdict.REFUTED]
    suspects = [version for version in versions if need(link, version) is not Need.MORE][:_VERSIONS_TO_REPAIR]
    suspects = (
        suspects or [version for version in _runners_up(findings) if need(link, version) is Need.REPAIR][:1]
    )
    suspects = [each for version in suspects if (each := _as_scalars(trial, version))]
    if not suspects or (versions[0].closed and need(link, versions[0]) is Need.MORE):
        return None
    certain = need(link, suspects[0]) is Need.NOTHING or is_fallacy(trial, suspects[0])
    if link.asserted and not trial.settings.explain:
        return refutation(trial, suspects[0], None)
    if certain and (fix := figures.corrected(trial, suspects[0])) is not None:
        return doubt(trial, suspects[0], mended=True) or replace(
            refutation(trial, suspects[0], None, rewrite=False), fix=fix
        )
    sides = _sides(trial, suspects[0])
    for version in suspects:
        wanted = partial(could_convince, link, version, certain)
        repair = find_repair(trial, conditions.converging(trial, version), sides=sides, wanted=wanted)
        if repair is not None and (certain or convinces(link, version, repair)):
            return doubt(trial, suspects[0], mended=True) or refutation(trial, version, repair)
    if not certain:
        return None
    return doubt(trial, suspects[0], mended=False) or refutation(trial, suspects[0], None)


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


def _without_a_value(trial: Trial) -> Findings | None:
    """A logarithm of 0 or a division by 0 on one side leaves no point at which to compare as usual."""
    plain = trial.plain
    lhs, rhs = voided(plain.lhs), voided(plain.rhs)
    if (lhs is plain.lhs) == (rhs is plain.rhs):
        return None
    void = conditions.gentle(trial, replace(plain, lhs=lhs, rhs=rhs))
    return Findings(failures=[(void, trial.probe(void))])


def _is_dimension(trial: Trial, symbol: sp.Symbol) -> bool:
    space = tree.Power(tree.Name(r"\mathbb{R}"), tree.Name(symbol.name))
    return space in (*tree.walk(trial.link.left.node), *tree.walk(trial.link.right.node))


def _runners_up(findings: Findings) -> list[Version]:
    """The link as it stands, when the facts that bring its sides closer are too doubtful to accuse it by."""
    refuted = (version for version, outcome in findings.failures if outcome.verdict is Verdict.REFUTED)
    return [
        version
        for version in refuted
        if version.likeliest and not version.used and len(version.one_sided) == 1
    ]


def refutation(trial: Trial, version: Version, repair: Repair | None, *, rewrite: bool = True) -> Outcome:
    outcome = trial.decide(version, figures.rounding_claim(trial, version) if version.closed else None)
    if outcome.verdict is not Verdict.REFUTED:
        return outcome
    if repair is None and rewrite and trial.settings.explain:
        repair = find_rewrite(trial, version)
    return replace(outcome, fix=repair.fix(trial.link) if repair else None)


def unsettled(trial: Trial, findings: Findings) -> Outcome:
    if findings.stale is not None:
        return _outdated(trial, findings.stale)
    version, outcome = findings.failures[0]
    if outcome.verdict is not Verdict.REFUTED and (not version.mismatch or trial.link.asserted):
        # The full check can prove what spot checks cannot evaluate.
        outcome = (
            trial.decide(version)
            if trial.settings.prove and not outcome.limited
            else trial.annotated(outcome, version)
        )
        if outcome.verdict is not Verdict.REFUTED or trial.link.asserted:
            notes = (
                () if outcome.verdict.holds or trial.link.asserted else advice.on_silence(trial.link, outcome)
            )
            return replace(outcome, notes=(*outcome.notes, *notes))
    return replace(
        advice.on_failure(trial.link, version), reading=trial.reading(version), limited=outcome.limited
    )


def _sides(trial: Trial, version: Version) -> tuple[Which, ...]:
    """The side to mend first: the left, if the right agrees with the member before that."""
    for earlier in trial.link.earlier[-1:]:
        skipping = trial.reread(version, earlier, trial.link.right.node)
        if skipping is not None and trial.probe(skipping).verdict.holds:
            return ("lhs", "rhs")
    return ("rhs", "lhs")
