"""A link that gives a named quantity its value, when the scope gives it another."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from stepcheck.documents import shapes
from stepcheck.documents.judge import accusation, rewriting
from stepcheck.documents.judge.fixes import find_repair
from stepcheck.documents.judge.search import Findings, search
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.documents.link import APPROXIMATELY, Cue, Fact, Link
from stepcheck.documents.triage import DEFINITION
from stepcheck.notation import tree
from stepcheck.results import Outcome, Verdict
from stepcheck.settings import Settings


def against_derivation(trial: Trial, judge: Callable[[Link, Settings], Outcome]) -> Outcome:
    """A "show that" result beside the result that is derived further down."""
    link, derived = trial.link, trial.link.derivation[-1].right
    comparison = Trial(replace(link, left=derived, relation="=", facts=(), premises=()), trial.settings)
    findings = search(comparison)
    text = f"{link.left.written} = {derived.written}"
    if findings.holding is not None or rewriting.upheld(comparison, findings) is not None:
        return replace(DEFINITION, notes=(f"It agrees with `{text}`, which is derived below.",))
    version, outcome = findings.failures[0]
    rough = any(each.relation == APPROXIMATELY for each in (link, *link.derivation))
    if outcome.verdict is not Verdict.REFUTED or version.mismatch or rough:
        return DEFINITION
    if any(judge(each, trial.quick).verdict is Verdict.REFUTED for each in link.derivation):
        return replace(DEFINITION, notes=("The derivation below arrives elsewhere, but has a refuted step.",))
    repair = find_repair(comparison, version, sides=("rhs",))
    if repair is None and (version.closed or len(link.derivation) < 2):
        return replace(DEFINITION, notes=(f"It differs from `{text}` below, which may be another case.",))
    outcome = accusation.refutation(comparison, version, repair, rewrite=False)
    return replace(
        outcome, reason=f"it contradicts `{text}`, which is derived below", reading=trial.reading(trial.plain)
    )


def checkable(link: Link, findings: Findings) -> Findings:
    """The failures that would show a named result to be wrong, rather than newly defined.

    A name may be given another value at any time. But once f is defined, f'(x) and f(2) are calculations.
    """
    quantity = link.left.node if shapes.is_quantity(link.left.node) else link.right.node
    failures = [pair for pair in findings.best() if _is_calculation(link, quantity, pair[0])]
    return replace(findings, failures=failures)


def _is_calculation(link: Link, quantity: tree.Node, version: Version) -> bool:
    if not version.used:
        return (
            (shapes.has_moment(link.left.node) and shapes.has_moment(link.right.node))
            or version.closed
            or _is_operation(link, version)
        )
    defining = [fact for fact in version.facts if shapes.subject(fact.left) & shapes.subject(quantity)]
    if all(fact.ordered for fact in version.facts):
        return True
    if (
        not defining
        or version.mismatch
        or link.cues & {Cue.SOLVE, Cue.IF}
        or not isinstance(quantity, tree.Apply | tree.Derivative)
    ):
        return False
    return all(_is_source(fact, quantity, link) for fact in defining)


def _is_operation(link: Link, version: Version) -> bool:
    """`a(b) = ab` and `r(1/N) = r/N` only look like definitions."""
    return isinstance(link.left.node, tree.Apply) and not version.abstract and not version.one_sided


def _is_source(fact: Fact, quantity: tree.Node, link: Link) -> bool:
    """Whether a fact defines the function, and this is the first word on the quantity since."""
    same_head = (
        isinstance(fact.left, tree.Apply)
        and isinstance(quantity, tree.Apply)
        and fact.left.head == quantity.head
    )
    if same_head and shapes.variables(quantity.group):  # type: ignore[attr-defined]
        return False
    nearer = link.facts[: link.facts.index(fact)] if fact in link.facts else ()
    return fact.near and not any(
        each.left in (quantity, fact.left)
        and each.right != fact.right
        and each.superseded is False
        and each.left == quantity
        for each in nearer
    )
