"""An equality as a rewriting: it holds if it does in some fair variant."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy as sp

from stepcheck import notation
from stepcheck.claims import Claim
from stepcheck.display import as_text
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims import equations, values
from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled, undecided
from stepcheck.documents.context.model import Reach, Reliance
from stepcheck.documents.link import Link
from stepcheck.documents.structure.relations import APPROXIMATELY, EQUALS
from stepcheck.documents.variants import conditions, figures, matrices
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import has_decimals
from stepcheck.documents.variants.search import Search, search
from stepcheck.documents.variants.vacuous import is_vacuous
from stepcheck.documents.variants.variant import Variant
from stepcheck.results import Outcome, Verdict
from stepcheck.subexpressions import parts_of
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import effort, normal, rebuilt, voided
from stepcheck.symbolic.substitution import substituted

_TWO_SIGNS = re.compile(r"\\(?:pm|mp)(?![a-z])")


def recognises(link: Link) -> bool:
    return link.relation in (*EQUALS, APPROXIMATELY)


def examine(check: Check) -> Iterator[Finding]:
    link, found = check.link, search(check)
    if (outcome := upheld(check, found)) is not None:
        case = _failing_case(check, found.holding) if outcome.verdict is Verdict.REFUTED else None
        yield outcome if case is None else case
    elif link.relation == APPROXIMATELY:
        return
    elif link.is_naming and not link.asserted:
        named = (each for each in failing(check, found) if values.is_worked_out(link, each))
        yield from (Failure(check, each, Form.VALUE, triage.stated(link)) for each in named)
        yield Unsettled(triage.stated(link))
    else:
        otherwise = None if link.asserted else _as_premise(check)
        yield from (Failure(check, each, Form.REWRITING, otherwise) for each in failing(check, found))
        outcome = otherwise or _unsettled(check, found)
        yield outcome if outcome.verdict.holds else Unsettled(outcome)


def upheld(check: Check, found: Search) -> Outcome | None:
    """The outcome of a link that holds: as it stands, for either sign, to its digits, or on a condition."""
    if found.holding is not None:
        return _holding(check, found.holding)
    if (signed := _with_signs(check, found)) is not None:
        return signed
    for variant, outcome in found.best()[: thresholds.VARIANTS_TO_REPAIR]:
        if variant.reliance >= Reliance.SPECIAL_CASE:
            continue
        if outcome.verdict is Verdict.REFUTED and (rounded := figures.rounded(check, variant)) is not None:
            return _said_before(check, variant) or rounded
        if outcome.limited or len(variant.one_sided) > thresholds.MOST_UNEXPLAINED:
            continue
        for narrowed in conditions.alternatives(check, variant):
            if check.link.is_naming and variant.used and not check.look(check.claim(narrowed)):
                continue  # A name that is defined anew.
            if check.holds(narrowed) and not is_vacuous(check, narrowed):
                return _holding(check, narrowed)
    return None


def _failing_case(check: Check, variant: Variant | None) -> Failure | None:
    """For sides that agree but in a case such as s = 0, which the first points pass by."""
    link = check.link
    if variant is None or link.asserted or not parts_of(variant.rhs, sp.Piecewise):
        return None
    cases = (case.cond for each in parts_of(variant.rhs, sp.Piecewise) for case in each.args)
    for name, value in (each.args for each in cases if isinstance(each, sp.Eq | sp.Ne)):
        if name.is_Symbol and value.is_number:
            build = partial(_in_case, check, {name: value})
            if check.fails(claim := build(variant)):
                form = Form.VALUE if link.is_naming else Form.REWRITING
                reason = f"the sides differ in the case {as_text(sp.Eq(name, value))}"
                return Failure(check, variant, form, None, claim, build, reason=reason)
    return None


def _in_case(check: Check, case: dict[sp.Basic, sp.Basic], variant: Variant) -> Claim:
    def chosen(part: sp.Basic) -> sp.Basic | None:
        cases = part.args if isinstance(part, sp.Piecewise) else ()
        settled = [(each.expr, each.cond.subs(case)) for each in cases]
        first = next((pair for pair in settled if pair[1] is not sp.false), None)
        return first[0] if first and first[1] is sp.true else None

    lhs, rhs = (substituted(case, rebuilt(side, chosen)) for side in variant.sides)
    return check.claim(replace(variant, lhs=lhs, rhs=rhs).under())


def _holding(check: Check, variant: Variant) -> Outcome:
    if (again := _said_before(check, variant)) is not None:
        return again
    if _is_infinite(check, variant):
        return replace(undecided("both sides diverge"), reading=check.reading(variant))
    return check.decide(variant)


def _said_before(check: Check, variant: Variant) -> Outcome | None:
    """No fact proves itself."""
    link = check.link
    again = [
        fact for fact in variant.facts if link.left.node in (fact.left, fact.right) and not fact.declared
    ]
    if not (again and link.is_naming):
        return None
    figures_only = trees.is_literal(again[0].right) and trees.is_literal(link.right.node)
    restated = len(variant.facts) == 1 and normal(variant.lhs) == normal(variant.rhs)
    if figures_only or restated or link.right.node in (again[0].left, again[0].right):
        return replace(triage.DEFINITION, notes=(f"It agrees with `{again[0].text}`.",))
    return None


def _is_infinite(check: Check, variant: Variant) -> bool:
    """Any two integrals or series that diverge are equal, whatever slip lies between them.

    So are two limits that run off, which is too little to show that a fact from afar is meant.
    """
    claim = check.claim(variant)
    afar = any(each.reach is Reach.OUTSIDE for each in variant.facts)
    if check.look(claim) is not None or (variant.closed and not afar):
        return False
    sides = claim.lhs, claim.rhs
    if all(side.has(sp.Integral, *[sp.Limit] * afar) for side in sides):
        size = sp.Abs(variant.lhs, evaluate=False)
        return effort(size) > 0 and check.holds(replace(variant, lhs=size, rhs=sp.oo))
    if variant.conditions and all(side.has(sp.Integral, sp.Sum) for side in sides):
        return not check.holds(replace(variant, convergent=True))
    return False


def _with_signs(check: Check, found: Search) -> Outcome | None:
    """A link with ± holds if it does with the upper signs and with the lower."""
    if not any(each.kind == "sign" for each in check.plain.reading.ambiguities):
        return None
    for variant, _ in found.failures[: thresholds.VARIANTS_TO_REPAIR]:
        both = [check.choosing(variant, "sign", option) for option in ("upper", "lower")]
        if both[0] is not None and all(map(check.holds, both)):
            outcome = check.decide(both[0])
            return replace(outcome, notes=(*outcome.notes, "It holds for either sign of ±."))
    return None


def failing(check: Check, found: Search) -> Iterator[Variant]:
    """The false variants whose sides have most in common, provided that no other might have held."""
    if (
        special := matrices.evaluable_case(check) or _without_a_value(check) or _for_no_sign(check)
    ) is not None:
        yield from filter(check.fails, [special])
        return
    reliable = found.best(reliable=True)
    best = found.best()
    if reliable and not reliable[0][0].one_sided:
        best = reliable + [pair for pair in best if all(pair is not each for each in reliable)]
    if found.doubtful or not found.complete or not best or best[0][1].verdict is not Verdict.REFUTED:
        return
    first, *others = (variant for variant, outcome in best if outcome.verdict is Verdict.REFUTED)
    # Last comes a plainer variant, in case the facts that bring its sides closer are too doubtful.
    bare = (pair for pair in found.failures if pair[0].likeliest and not pair[0].used)
    last = [
        each
        for each, outcome in (*reliable[:1], *bare)
        if outcome.verdict is Verdict.REFUTED and len(each.one_sided) <= 1 and first.used
        if not any(each is other for other in (first, *others)) and (each.used or not first.closed)
    ]
    for variant in (
        first,
        *sorted(others, key=lambda each: not each.likeliest)[: thresholds.MOST_ROWS],
        *last[:1],
    ):
        yield matrices.scalar_case(check, variant) or variant


def _for_no_sign(check: Check) -> Variant | None:
    """With the upper signs, if that value of the left side is neither of the right side's two."""
    link, plain = check.link, check.plain
    counts = [len(_TWO_SIGNS.findall(notation.canonical(side.node))) for side in (link.left, link.right)]
    if counts != [1, 1] or not any(each.kind == "sign" for each in plain.reading.ambiguities):
        return None
    upper, lower = (check.choosing(plain, "sign", option) for option in ("upper", "lower"))
    if upper is None or lower is None or upper.opaque or upper.one_sided:
        return None
    if has_decimals(link) or (upper.closed and not _may_be_roots(upper)):
        return None  # A measurement with its error.
    upper = conditions.lenient(check, conditions.usual(check, upper))
    return upper if check.fails(replace(upper, rhs=lower.rhs)) else None


def _may_be_roots(variant: Variant) -> bool:
    """Whether the left side has a radical, and the right is not its rounded value."""
    radical = any(each.exp == sp.S.Half for each in parts_of(variant.lhs, sp.Pow))
    return radical and bool(normal(variant.lhs).is_Rational or not normal(variant.rhs).is_Rational)


def _without_a_value(check: Check) -> Variant | None:
    """A logarithm of 0 or a division by 0 on one side leaves no point at which to compare as usual."""
    plain = check.plain
    lhs, rhs = voided(plain.lhs), voided(plain.rhs)
    return (
        None
        if (lhs is plain.lhs) == (rhs is plain.rhs)
        else conditions.usual(check, replace(plain, lhs=lhs, rhs=rhs))
    )


def _as_premise(check: Check) -> Outcome | None:
    link = check.link
    if trees.is_quantity(link.right.node) and not link.arrow:
        return triage.stated(link)
    return (
        replace(triage.EQUATION, reading=check.reading(check.plain))
        if equations.is_premise(link, check.plain)
        else None
    )


def _unsettled(check: Check, found: Search) -> Outcome:
    if found.doubtful is not None:
        fact = found.doubtful.weakest
        doubt = (
            "a later formula gives another value"
            if fact.reliance is Reliance.REPLACED
            else "that may be a special case"
        )
        outcome = undecided(f"it holds with `{fact.text}`, but {doubt}", triage.hint(f"let {fact.text}"))
        return replace(check.annotated(outcome, found.doubtful), rests_on=())
    variant, outcome = found.failures[0]
    if outcome.verdict is not Verdict.REFUTED and (not variant.mismatch or check.link.asserted):
        # The full check can prove what spot checks cannot evaluate.
        proving = check.settings.prove and not outcome.limited
        outcome = check.decide(variant) if proving else check.annotated(outcome, variant)
        if outcome.verdict is not Verdict.REFUTED or check.link.asserted:
            return outcome
    doubt = "the sides differ as they stand, but other variants of the step could not be evaluated"
    if variant.mismatch:
        doubt = "nothing in force accounts for the difference between its sides"
    return replace(undecided(doubt), reading=check.reading(variant), limited=outcome.limited)
