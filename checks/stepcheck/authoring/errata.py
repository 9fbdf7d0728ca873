"""When a recorded erratum counts as known."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from stepcheck.results import Fix, Result, Role, Verdict


def settle_errata(results: Iterable[Result]) -> list[Result]:
    """Mark each erratum as known if its printed form is refuted and its correction holds.

    Otherwise the part at fault gets an alert, which fails the run.
    """
    settled = list(results)
    errata: dict[str, list[int]] = defaultdict(list)
    for index, result in enumerate(settled):
        if result.step.erratum is not None:
            errata[result.step.erratum].append(index)
    for indices in errata.values():
        printed = [i for i in indices if settled[i].step.role is Role.PRINTED]
        corrected = [i for i in indices if settled[i].step.role is Role.CORRECTED]
        refuted = [i for i in printed if settled[i].verdict is Verdict.REFUTED]
        failing = [i for i in corrected if not settled[i].holds]
        for i in failing:
            settled[i] = replace(settled[i], alert="the correction of this erratum is not shown to hold")
        for i in printed if not refuted else ():
            settled[i] = replace(
                settled[i], alert="recorded as an erratum, but the printed form is not refuted"
            )
        if corrected and not failing:
            for i in refuted:
                settled[i] = _known(settled[i], [settled[j] for j in corrected])
    return settled


def _known(printed: Result, corrections: list[Result]) -> Result:
    """The correction serves as the fix where it changes one side only."""
    wrong, fix = printed.step, None
    for right in (each.step for each in corrections):
        changed = [new != old for new, old in zip(right.identity, wrong.identity, strict=True)]
        if changed == [False, False, True] and right.rhs.text:
            fix = Fix("rhs", right.rhs, "the recorded correction")
        elif changed == [True, False, False]:
            fix = Fix("lhs", right.lhs, "the recorded correction")
    return replace(printed, known=True, outcome=replace(printed.outcome, fix=fix))
