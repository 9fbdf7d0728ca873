"""An equation in a run of rows: does it follow from those before it?"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.claims import Claim
from stepcheck.documents import shapes
from stepcheck.documents.judge import advice, conditions
from stepcheck.documents.judge.edits import Kind
from stepcheck.documents.judge.fixes import find_repair
from stepcheck.documents.judge.persuasion import is_large
from stepcheck.documents.judge.rules import Rule
from stepcheck.documents.judge.search import with_facts
from stepcheck.documents.judge.solving import Solved, solutions
from stepcheck.documents.judge.terms import OPERATORS, abstractions, effort, is_branched, normal
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.documents.link import Cue, Fact
from stepcheck.notation import tree
from stepcheck.results import Outcome, Verdict

_VERSIONS = 5


@dataclass(frozen=True)
class Step:
    """A row, and the row before it, in one reading."""

    row: Version
    before: Version
    premise: Fact


def following(trial: Trial) -> Outcome | None:
    """The outcome of a row that follows from one before it, or fails to where it is plainly meant to."""
    steps = [step for premise in trial.link.premises if (step := _step(trial, premise)) is not None]
    for step in steps:
        if not _is_special_case(trial, step) and (outcome := _follows(trial, step)) is not None:
            return outcome
    if not steps or not steps[0].premise.near:
        return None
    return _narrows(trial, steps[0]) or _slip(trial, steps[0])


def leads_on(trial: Trial) -> bool:
    """Whether the next row follows from this one, which shows that it is an equation being solved."""
    sequel = trial.link.sequel
    step = None if sequel is None else _step(trial, sequel)
    if step is None or trial.look(trial.claim(step.before)):  # An identity follows from anything.
        return False
    return _implies(trial, step.row, step.before) or _implies(trial, step.before, step.row)


def _step(trial: Trial, premise: Fact) -> Step | None:
    pair = trial.beside(premise)
    if pair is None or any(
        not isinstance(side, sp.Expr) or side.is_Matrix for each in pair for side in (each.lhs, each.rhs)
    ):
        return None
    return Step(*pair, premise)


def _claim(trial: Trial, row: Version, roots: list[Solved]) -> Claim | None:
    """That the row holds at each solution of the premise, as one claim."""
    if not roots:
        return None
    sides = [[root.put(side) for root in roots] for side in (row.lhs, row.rhs)]
    lhs, rhs = (each[0] if len(roots) == 1 else sp.ImmutableMatrix(each) for each in sides)
    if effort(lhs) > 1 or effort(rhs) > 1:
        return None
    assumed = tuple(roots[0].put(each) for each in row.assumed) if len(roots) == 1 else ()
    there = replace(row, lhs=lhs, rhs=rhs, assumed=assumed)
    if len(roots) == 1 and (is_branched(lhs) or is_branched(rhs)):
        there = there.under(*conditions.positive(there, []))
    return trial.claim(there)


def _implies(trial: Trial, premise: Version, row: Version) -> bool:
    claim = _claim(trial, row, solutions(premise, row))
    return claim is not None and _holds(trial, claim)


def _holds(trial: Trial, claim: Claim) -> bool:
    return bool(trial.look(claim)) and trial.probe(claim).verdict.holds


def _follows(trial: Trial, step: Step) -> Outcome | None:
    link = trial.link
    for row, before in _versions(trial, step):
        if len(_names(row) ^ _names(before)) > 2:
            continue
        claim = _claim(trial, row, solutions(before, row))
        if claim is None or not _holds(trial, claim):
            continue
        if link.arrow in ("<=>", "<==") and step.premise.near and not _implies(trial, row, before):
            doubt = advice.undecided(f"it follows from `{step.premise.text}`, but the converse was not shown")
            return replace(doubt, reading=trial.reading(row))
        outcome = trial.decide(replace(row, conditions=claim.assumptions[len(row.assumed) :]), claim)
        if outcome.verdict.holds:
            return replace(outcome, reason=f"it follows from `{step.premise.text}`: {outcome.reason}")
    return None


def _is_special_case(trial: Trial, step: Step) -> bool:
    """Much holds at `x = 0` by chance. Only an arrow, or a number for a side, says that it is meant there."""
    sides = step.before.lhs, step.before.rhs
    naming = any(side.is_Symbol for side in sides) and any(isinstance(side, AppliedUndef) for side in sides)
    if naming and any(side.has(*OPERATORS) for side in (step.row.lhs, step.row.rhs)):
        return True  # To solve `u = f(x)` for f(x) would make it a constant.
    setting = shapes.is_quantity(step.premise.left) and shapes.is_value(step.premise.right)
    evaluated = not all(step.row.names) and _names(step.row) <= _names(step.before)
    return setting and not (trial.link.arrow or evaluated)


def _versions(trial: Trial, step: Step) -> Iterator[tuple[Version, Version]]:
    """The two rows as they stand, then with facts put in for the names that only one of them has."""
    yield step.row, step.before
    both = replace(
        step.row, lhs=sp.Tuple(step.before.lhs, step.before.rhs), rhs=sp.Tuple(step.row.lhs, step.row.rhs)
    )
    if both.one_sided:
        for _, version in zip(range(_VERSIONS), with_facts(both), strict=False):
            named = all(shapes.is_quantity(fact.left) for fact in version.facts)
            if version.used and named and not (version.is_doubtful or any(map(_is_aside, version.used))):
                yield tuple(replace(version, lhs=pair[0], rhs=pair[1]) for pair in (version.rhs, version.lhs))  # type: ignore[misc]


def _is_aside(rule: Rule) -> bool:
    """Whether the fact may belong to another case. Much follows from anything once a name is 0."""
    fact = rule.fact
    return not fact.ordered and (fact.right == tree.Number("0") or (fact.contested and not fact.near))


def _narrows(trial: Trial, step: Step) -> Outcome | None:
    """A row that keeps some solutions of the one before, as `x = 2` does of `x^2 = 4`."""
    if _names(step.row) != _names(step.before) or not _implies(trial, step.row, step.before):
        return None
    reason = f"it satisfies `{step.premise.text}`, which may have other solutions"
    if not trial.link.arrow:
        return Outcome(
            Verdict.ASSUMED, f"one of the solutions of `{step.premise.text}`", reading=trial.reading(step.row)
        )
    note = "A comment such as `stepcheck: assume x > 0` would rule them out."
    return replace(advice.undecided(reason, note), reading=trial.reading(step.row))


def _slip(trial: Trial, step: Step) -> Outcome | None:
    link, row, before = trial.link, step.row, step.before
    same = _names(row) == _names(before) and _abstractions(row) == _abstractions(before)
    defining = shapes.is_quantity(step.premise.left) and shapes.subject(step.premise.left).isdisjoint(
        shapes.mentions(step.premise.right)
    )
    meant = link.arrow in ("=>", "<=>") or (Cue.SOLVING in link.cues and not defining)
    if (
        not (same and (meant or (is_large(link) and not defining)))
        or link.cues & {Cue.DENIED, Cue.MODULAR}
        or row.opaque
    ):
        return None
    roots = solutions(before, row)
    claim = _claim(trial, row, roots)
    if claim is None or trial.probe(claim).verdict is not Verdict.REFUTED:
        return None
    repair = find_repair(trial, row, pose=partial(_claim, trial, roots=roots))
    if repair is not None and trial.probe(repair.version).verdict.holds:
        repair = None  # The edit made an identity of it, which follows from anything.
    if repair is not None and not meant and _is_copy(repair.version, before):
        return None  # Two equations of a system may be one edit apart.
    one_unknown = meant and len(_names(row)) == 1 and not row.abstract
    system = not link.arrow and (repair is None or repair.edit.kind is Kind.NAME or _is_linear_system(step))
    if not one_unknown and (repair is None or system):
        return None
    failing = next((each for each in roots if not _holds_at(trial, row, each)), roots[0])
    outcome = trial.decide(row, _claim(trial, row, [failing]))
    if outcome.verdict is not Verdict.REFUTED:
        return None
    reason = f"it does not follow from `{step.premise.text}`, which holds at {failing}"
    return replace(outcome, reason=reason, fix=repair.fix(link) if repair else None)


def _is_copy(row: Version, before: Version) -> bool:
    return bool(normal(row.lhs) - normal(row.rhs) == normal(before.lhs) - normal(before.rhs))


def _holds_at(trial: Trial, row: Version, root: Solved) -> bool:
    claim = _claim(trial, row, [root])
    return claim is not None and trial.probe(claim).verdict.holds


def _names(version: Version) -> frozenset[str]:
    return version.names[0] | version.names[1]


def _abstractions(version: Version) -> frozenset[sp.Basic]:
    return abstractions(version.lhs) | abstractions(version.rhs)


def _is_linear_system(step: Step) -> bool:
    """Two linear equations with plain numbers for coefficients are more likely a system than a step."""
    gaps = [each.lhs - each.rhs for each in (step.row, step.before)]
    return all(
        gap.diff(symbol).doit().is_number for gap in gaps for symbol in gap.free_symbols if symbol.is_Symbol
    )
