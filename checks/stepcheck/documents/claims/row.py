"""A row of a solution: does this equation, or this inequality, follow from those before it?"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims.interface import Failure, Finding, Form, undecided
from stepcheck.documents.context.model import Fact, Premise, Reliance
from stepcheck.documents.link import Link, Mark, Position
from stepcheck.documents.structure.relations import EQUALS, INEQUALITIES
from stepcheck.documents.variants import conditions
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import has_decimals
from stepcheck.documents.variants.search import may_be_another_case, picks_a_case, with_facts
from stepcheck.documents.variants.solutions import Solution, solutions
from stepcheck.documents.variants.variant import Variant
from stepcheck.notation import tree
from stepcheck.results import Outcome, Verdict
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import (
    OPERATORS,
    abstractions,
    difference,
    effort,
    is_branched,
    is_modest,
    is_scalar,
    normal,
    vocabulary,
)

_CONSTANTS = ("", "e", "i", "j")


@dataclass(frozen=True)
class Pair:
    """A row and another, in one reading."""

    row: Variant
    other: Variant
    premise: Premise


def recognises(link: Link) -> bool:
    """Congruences and Itô differentials obey other rules."""
    other = bool(link.randomness.noises and trees.differentials(link.left.node))
    other = other or any(notation.split_modulus(each.right)[1] for each in link.rows)
    return bool(link.rows) and link.relation in (*EQUALS, *INEQUALITIES) and not (link.derivation or other)


def examine(check: Check) -> Iterator[Finding]:
    if check.link.relation in INEQUALITIES:
        found = filter(None, (pair_with(check, premise) for premise in check.link.rows))
        yield from (each for pair in islice(found, 1) for each in _as_inequalities(check, pair))
        return
    pairs = []
    for premise in check.link.rows:
        passed = _has_free_side(check.link, premise) or _is_replaced(check.link, premise)
        facts = None if passed else _bridging(check.link, premise)
        if facts is not None and (pair := pair_with(check, premise, facts)) is not None:
            pairs.append(pair)
            yield from () if _is_special_case(check, pair) else _follows(check, pair)
    if pairs and pairs[0].row.all_names in (pairs[0].other.all_names, _left_after_cancelling(pairs[0].other)):
        yield from _narrows(check, pairs[0]) if pairs[0].premise.above else ()
        yield from _fails(check, pairs[0]) if _is_next(check.link, pairs[0].premise) else ()


def _left_after_cancelling(row: Variant) -> frozenset[str]:
    """`1 = A(3 - 3) + B(3 + 1)` is an equation in B alone."""
    gap = difference(row.lhs, row.rhs)
    return vocabulary(normal(gap)) if is_modest(gap) else row.all_names


def _is_next(link: Link, premise: Premise) -> bool:
    """It is the row below, or a long display after prose that is no definition and no second case."""
    if premise.above:
        return True
    long = Mark.DISPLAYED in link.marks and link.size >= thresholds.LARGE and premise == link.rows[0]
    named = link.is_naming or trees.is_quantity(premise.left) or trees.has_rate(link.left.node)
    return long and not (named or link.supposition) and link.position is Position.ALONE


def _is_replaced(link: Link, premise: Premise) -> bool:
    """Whether it gives a name a number, and a nearer row gives it another."""
    nearer = link.rows[: link.rows.index(premise)]
    settings = [
        each for each in (premise, *nearer) if each.left == premise.left and trees.is_value(each.right)
    ]
    return (
        trees.is_quantity(premise.left) and premise in settings and len({each.right for each in settings}) > 1
    )


def _has_free_side(link: Link, premise: Premise) -> bool:
    """Whether one of two rows only defines a name that is nowhere else, so that neither gives the other."""
    sides = [link.left.node, link.right.node, premise.left, premise.right]
    named = (fact for fact in _facts_for(link, premise) if trees.is_quantity(fact.left))
    given = [side for fact in named for side in (fact.left, fact.right)]
    return not any(map(trees.has_rate, sides)) and any(
        trees.is_variable(side)
        and trees.stem(side) not in _CONSTANTS
        and "{" not in trees.stem(side)
        and not any(
            trees.stem(side) in trees.letters(each) for each in (*sides[:at], *sides[at + 1 :], *given)
        )
        for at, side in enumerate(sides)
    )


def pair_with(check: Check, premise: Premise, facts: Sequence[Fact] = ()) -> Pair | None:
    found = check.beside([premise.left, premise.right], facts)
    if found is None or not all(map(is_scalar, (found[0].lhs, found[0].rhs, *found[1]))):
        return None
    return Pair(found[0], replace(found[0], lhs=found[1][0], rhs=found[1][1]), premise)


def _facts_for(link: Link, premise: Premise) -> list[Fact]:
    return [fact for fact in link.facts if fact.left != premise.left and not fact.approximate]


def _bridging(link: Link, premise: Premise) -> list[Fact] | None:
    """The definitions of the names that only one of two rows has. None if too many such have none."""
    rows = (link.left.node, link.right.node), (premise.left, premise.right)
    ours, theirs = (trees.mentions(left) | trees.mentions(right) for left, right in rows)
    usable = [
        fact
        for fact in _facts_for(link, premise)
        if trees.is_quantity(fact.left) and fact.reliance < Reliance.SPECIAL_CASE
    ]
    wanted = ours ^ theirs
    wanted = wanted.union(
        *(trees.mentions(each.right) for each in usable if trees.subject(each.left) & wanted)
    )
    facts = [each for each in usable if each.declared or trees.subject(each.left) & wanted]
    if len(facts) > thresholds.MOST_BRIDGES and not premise.above:
        direct = [each for each in facts if each.declared or trees.subject(each.left) & (ours ^ theirs)]
        facts = direct[: thresholds.MOST_BRIDGES]
    return None if are_apart(*rows, facts) else facts


def are_apart(row: Sequence[tree.Node], other: Sequence[tree.Node], facts: Sequence[Fact] = ()) -> bool:
    """Whether each row has a letter that the other lacks, or one has several, and no fact accounts for it."""
    given = frozenset[str]().union(
        *(trees.letters(side) for each in facts for side in (each.left, each.right))
    )
    ours, theirs = (
        frozenset[str]().union(*map(trees.free_stems, one)).difference(given, *map(trees.letters, two))
        for one, two in ((row, other), (other, row))
    )
    return bool(ours and theirs) or len(ours | theirs) > thresholds.MOST_UNEXPLAINED


def implies(check: Check, premise: Variant, row: Variant) -> bool:
    return _holds(check, _implication(check, premise, row))


def _implication(check: Check, premise: Variant, row: Variant) -> Claim | None:
    """None if the row plainly does not follow."""
    roots = _roots(check, premise, row, linear=True)
    if not roots and not (is_branched(premise.lhs) or is_branched(premise.rhs)):
        # The one solution of a linear row must be among those of the premise, which are slow to find.
        converse = _at(check, premise, _roots(check, row, premise, linear=True))
        if converse is not None and check.look(converse) is False:
            return None
    return _at(check, row, roots or _roots(check, premise, row))


def _roots(check: Check, equation: Variant, other: Variant, *, linear: bool = False) -> list[Solution]:
    gap, seconds = difference(equation.lhs, equation.rhs), check.settings.timeout
    return solutions(gap, sp.Tuple(other.lhs, other.rhs), equation.assumed, seconds, linear=linear)


def _at(check: Check, row: Variant, roots: list[Solution]) -> Claim | None:
    """That the row holds at each solution of the premise, as one claim."""
    if not roots:
        return None
    sides = [[root.put(side) for root in roots] for side in (row.lhs, row.rhs)]
    lhs, rhs = (each[0] if len(roots) == 1 else sp.ImmutableMatrix(each) for each in sides)
    if effort(lhs) > 1 or effort(rhs) > 1:
        return None
    there = replace(
        row, lhs=lhs, rhs=rhs, assumed=tuple(map(roots[0].put, row.assumed)) if len(roots) == 1 else ()
    )
    if len(roots) == 1 and (is_branched(lhs) or is_branched(rhs)):
        there = there.under(
            *conditions.nearest(conditions.binding(check, there)), *conditions.positive(check, there)
        )
    return check.claim(there)


def _holds(check: Check, claim: Claim | None) -> bool:
    return claim is not None and bool(check.look(claim)) and check.holds(claim)


def _follows(check: Check, pair: Pair) -> Iterator[Outcome]:
    for row, before in _variants(check.link.left.node, pair):
        if len(row.all_names ^ before.all_names) > thresholds.MOST_UNEXPLAINED:
            continue
        claim = _implication(check, before, row)
        if claim is None or not _holds(check, claim):
            continue
        if _is_at_an_excluded_root(check, before, row):
            continue
        if check.link.arrow in ("<=>", "<==") and pair.premise.above and not implies(check, row, before):
            doubt = undecided(f"it follows from `{pair.premise.text}`, but the converse was not shown")
            yield replace(doubt, reading=check.reading(row))
        yield from _following(check, row.under(*claim.assumptions[len(row.assumed) :]), claim, pair.premise)


def _is_at_an_excluded_root(check: Check, premise: Variant, row: Variant) -> bool:
    """`w^3 = 1` has other roots than the real one, if the text says that w is not 1."""
    excluded = [each for each in conditions.stated(check, premise) if isinstance(each, sp.Ne)]
    roots = _roots(check, premise, row) if excluded else []
    return bool(roots) and all(any(root.put(each).doit() is sp.false for each in excluded) for root in roots)


def _following(check: Check, row: Variant, claim: Claim, premise: Premise) -> Iterator[Outcome]:
    outcome = check.decide(row, claim, premise, reason=f"it follows from `{premise.text}`")
    if outcome.verdict.holds:
        yield outcome


def _is_special_case(check: Check, pair: Pair) -> bool:
    """Much holds at `x = 0` by chance. Only an arrow, or a number for a side, says that it is meant there."""
    link, sides = check.link, (pair.other.lhs, pair.other.rhs)
    if {pair.premise.left, pair.premise.right} == {link.left.node, link.right.node}:
        return True  # No fact proves itself.
    naming = any(side.is_Symbol for side in sides) and any(isinstance(side, AppliedUndef) for side in sides)
    if naming and any(side.has(*OPERATORS) for side in (pair.row.lhs, pair.row.rhs)):
        return True  # To solve `u = f(x)` for f(x) would make it a constant.
    setting = trees.is_quantity(pair.premise.left) and trees.is_value(pair.premise.right)
    if all(side.is_Symbol for side in sides) and pair.other.all_names < pair.row.all_names:
        setting = True
    evaluated = not all(pair.row.names) and pair.row.all_names <= pair.other.all_names
    return setting and not (link.arrow or evaluated)


def _variants(left: tree.Node, pair: Pair) -> Iterator[tuple[Variant, Variant]]:
    """The two rows as they stand, then with facts put in for the names that only one of them has."""
    yield pair.row, pair.other
    both = replace(
        pair.row, lhs=sp.Tuple(pair.other.lhs, pair.other.rhs), rhs=sp.Tuple(pair.row.lhs, pair.row.rhs)
    )
    for variant in islice(with_facts(both), thresholds.VARIANTS_OF_A_ROW if both.one_sided else 0):
        named = all(trees.is_quantity(fact.left) for fact in variant.facts)
        aside = any(
            may_be_another_case(fact) and (not fact.near or fact.right == tree.Number("0"))
            for fact in variant.facts
            if not fact.declared
        )
        aside = aside or picks_a_case(variant, pair.row.rhs)
        # A function that the row defines anew belongs to another model than its earlier formula does.
        rival = isinstance(left, tree.Apply) and any(
            fact.left == left and not trees.is_value(fact.right) for fact in variant.facts
        )
        # `N(t) = K` is said of one moment, and says nothing of the rate at others.
        moment = trees.has_rate(left) and any(
            trees.is_variable(fact.left)
            and isinstance(fact.right, tree.Apply)
            and trees.is_quantity(fact.right)
            and trees.stem(fact.right) in trees.letters(left)
            for fact in variant.facts
        )
        if (
            variant.used
            and named
            and variant.reliance < Reliance.SPECIAL_CASE
            and not (aside or rival or moment)
        ):
            row, before = (
                replace(variant, lhs=sides[0], rhs=sides[1]) for sides in (variant.rhs, variant.lhs)
            )
            yield row, before


def _narrows(check: Check, pair: Pair) -> Iterator[Outcome]:
    """A row that keeps some solutions of the one before, as `x = 2` does of `x^2 = 4`."""
    if implies(check, pair.row, pair.other):
        text = pair.premise.text
        outcome = Outcome(Verdict.ASSUMED, f"one of the solutions of `{text}`")
        if check.link.arrow:
            hints = (triage.hint(f"assume {name} > 0") for name in pair.row.spelt(pair.row.all_names)[:1])
            outcome = undecided(f"it satisfies `{text}`, which may have other solutions", *hints)
        yield replace(outcome, reading=check.reading(pair.row))


def _fails(check: Check, pair: Pair) -> Iterator[Failure]:
    row, before = pair.row, pair.other
    if abstractions(row.lhs) | abstractions(row.rhs) != abstractions(before.lhs) | abstractions(before.rhs):
        return
    roots = _roots(check, before, row)
    if check.fails(_at(check, row, roots)):
        root = next((each for each in roots if not check.holds(_at(check, row, [each]))), roots[0])
        reason = f"it does not follow from `{pair.premise.text}`, which holds at {root}"
        claim = _at(check, row, [root])
        yield Failure(
            check, row, Form.ROW, None, claim, partial(_at, check, roots=roots), (pair.premise,), reason
        )


def _as_inequalities(check: Check, pair: Pair) -> Iterator[Finding]:
    """Two inequalities in one unknown. The second must take in every solution of the first."""
    link, premise = check.link, pair.premise
    solved = trees.is_variable(premise.left) and trees.is_value(premise.right)
    if (
        solved
        or link.position is not Position.ALONE
        or len(pair.row.all_names | pair.other.all_names) != 1
        or pair.row.abstract
    ):
        return
    before = sp.Rel(pair.other.lhs, pair.other.rhs, premise.relations[0], evaluate=False)

    def claim(row: Variant, relation: Relation) -> Claim:
        after = sp.Rel(row.lhs, row.rhs, link.relation, evaluate=False)
        return Claim(before, relation, after, row.assumed + row.conditions)

    if {premise.left, premise.right} == {link.left.node, link.right.node}:
        return
    row = pair.row
    curved = any(not side.is_polynomial() or sp.total_degree(normal(side)) > 1 for side in before.args)
    for each in (row, row.under(*conditions.positive(check, row)))[: 1 + curved]:
        if check.holds(claim(each, Relation.IMPLIES)):
            yield from _following(check, each, claim(each, Relation.IMPLIES), premise)
    if premise.above and not has_decimals(link) and check.fails(claim(row, Relation.IMPLIES)):
        reason = f"it does not follow from `{premise.text}`"
        yield Failure(
            check,
            row,
            Form.ROW,
            triage.CONDITION,
            claim(row, Relation.IMPLIES),
            partial(claim, relation=Relation.IFF),
            (premise,),
            reason,
        )
