"""The search for a reading, and for facts in force, under which a link holds."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, count, islice, takewhile
from operator import itemgetter

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.conventions import conventions
from stepcheck.documents.context.model import Fact, Reach, Reliance, Where
from stepcheck.documents.link import Link, Position
from stepcheck.documents.structure.relations import APPROXIMATELY
from stepcheck.documents.variants import conditions, relations
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import has_decimals
from stepcheck.documents.variants.substitutions import Substitution
from stepcheck.documents.variants.vacuous import is_vacuous
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.errors import NotationError
from stepcheck.notation import tree
from stepcheck.results import Outcome, Verdict
from stepcheck.subexpressions import parts_of
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import in_moments, is_scalar, moments, name_of_head, normal, vocabulary

_MIXED = Outcome(Verdict.REFUTED, "the terms outside the integrals differ")
_SAME = Outcome(Verdict.TESTED, "it says a fact again")
_NEW = Outcome(Verdict.REFUTED, "only one side has the name")


@dataclass
class Search:
    holding: Variant | None = None
    complete: bool = True
    """False if variants are left that might have held."""
    doubtful: Variant | None = None
    """A variant that holds only by a fact that may not apply."""
    failures: list[tuple[Variant, Outcome]] = field(default_factory=list)
    """Variants that were refuted or undecided, those whose sides have most in common first."""

    def best(self, *, reliable: bool = False) -> list[tuple[Variant, Outcome]]:
        """The failures whose sides have most in common; with `reliable`, by no fact that is in much doubt."""
        found = [pair for pair in self.failures if not reliable or _is_reliable(pair[0])]
        return list(takewhile(lambda pair: pair[0].mismatch == found[0][0].mismatch, found))


def _is_reliable(variant: Variant) -> bool:
    sure = variant.reliance < Reliance.SPECIAL_CASE and all(
        each.reach < Reach.OUTSIDE for each in variant.facts
    )
    return sure and Reliance.FORCED not in variant.uses and variant.likeliest and variant.is_evaluable


def search(check: Check) -> Search:
    return check.once(_searched)  # Several kinds of claim ask.


def _searched(check: Check) -> Search:
    found = Search()
    seen = set()
    for variant in _variants(check):
        if (variant.lhs, variant.rhs, variant.reading.random) in seen or _is_more_general(
            variant, check.plain
        ):
            continue
        seen.add((variant.lhs, variant.rhs, variant.reading.random))
        variant, outcome = _tried(check, variant)
        if outcome.verdict.holds and is_vacuous(check, variant):
            found.failures += [] if variant.used or not variant.likeliest else [(variant, _MIXED)]
            continue
        if outcome.verdict.holds and (
            variant.reliance >= Reliance.SPECIAL_CASE
            or _collapses(check, variant)
            or _is_narrowed_from_afar(check, variant)
            or _is_of_a_named_case(check.link, variant)
            or any(relations.is_from_another_case(check, variant, each) for each in variant.facts)
        ):
            # A function that is taken for a constant makes anything of a step that needs no fact.
            if check.plain.one_sided or not any(each.local for each in variant.used):
                found.doubtful = found.doubtful or variant
            continue
        if outcome.verdict.holds:
            found.holding = _pruned(check, variant)
            break
        found.failures.append((variant, outcome))
        if outcome.limited or (
            outcome.verdict is Verdict.UNDECIDED
            and variant.is_evaluable
            and not (variant.mismatch or variant.used)
        ):
            found.complete = False
            break
    found.failures.sort(key=lambda pair: _rank(pair[0]))
    return found


def _collapses(check: Check, variant: Variant) -> bool:
    """Whether the values put in hide part of the right side: a factor 0, a power 0, or one of its cases."""
    values = [each for each in variant.used if each.name == "value" and not each.fact.declared]
    plain = check.plain
    if not values or not is_scalar(variant.rhs) or not is_scalar(plain.rhs):
        return False
    varying = [
        each for side in (check.link.left, check.link.right) for each in trees.differentials(side.node)
    ]
    for fact in (each.fact for each in values):
        if fact.left in varying and trees.is_variable(fact.right) and fact.right not in varying:
            return True  # The end of a range, such as x = r, says nothing of dx.
    if picks_a_case(variant, plain.rhs) or _silences_a_name(variant, plain):
        return True
    return bool(vocabulary(variant.rhs) & plain.names[1]) and any(
        check.look(check.claim(replace(variant, lhs=number)))
        and not check.look(check.claim(replace(plain, lhs=number)))
        for number in (sp.S.Zero, sp.S.One)
        if len(values) > 1 and variant.lhs != number
    )


def _silences_a_name(variant: Variant, plain: Variant) -> bool:
    """Whether a special value leaves other names on the right with no effect, as k = 0 does in cos(kx)."""
    values = (each for each in variant.used if each.name == "value" and not each.fact.declared)
    special = [each for each in values if each.particular or trees.is_variable(each.fact.right)]
    parts = parts_of(plain.rhs, sp.Add, sp.Mul) - {plain.rhs} if special else ()
    return any(
        each.needs < vocabulary(part) and normal(each.applied(part)) == 0 and normal(part) != 0
        for each in special
        for part in parts
    )


def _is_narrowed_from_afar(check: Check, variant: Variant) -> bool:
    """Whether a step about any function holds only for one that another passage has defined."""
    shared = check.plain.names[0] & check.plain.names[1]
    afar = (each for each in variant.used if each.name == "formula" and each.fact.reach is Reach.OUTSIDE)
    return not check.plain.one_sided and any(each.needs <= shared for each in afar)


def _is_of_a_named_case(link: Link, variant: Variant) -> bool:
    """Whether the step names its case, and takes a value from a sentence that gives several."""
    values = [
        each for each in variant.facts if trees.is_value(each.right) and not (each.together or each.declared)
    ]
    rivals = (
        other
        for each in values
        for other in link.facts
        if other.left == each.left and other.right != each.right
    )
    return bool(link.words.find(Cue.CASE, Where.CLAUSE, Where.BEFORE)) and any(
        each.adjacent for each in rivals
    )


def picks_a_case(variant: Variant, side: sp.Basic) -> bool:
    """Whether a special value that was put in decides among the cases of a side."""
    tested = [vocabulary(case.cond) for each in parts_of(side, sp.Piecewise) for case in each.args]
    return any(names & each.needs for names in tested for each in variant.special)


def _pruned(check: Check, variant: Variant) -> Variant:
    """Without the facts that it holds without."""
    for fact in variant.facts if len(variant.facts) > 1 else ():
        others = tuple(each for each in variant.used if each.fact != fact)
        fewer = (
            None
            if fact.declared
            else check.reread(replace(variant, used=others), check.link.left.node, check.link.right.node)
        )
        if fewer is not None and check.look(check.claim(fewer)) and not is_vacuous(check, fewer):
            variant = fewer
    return variant


def _tried(check: Check, variant: Variant) -> tuple[Variant, Outcome]:
    """For all values first, so that no condition is named that is not needed."""
    if _names_something_new(check, variant) or _are_strangers(check, variant):
        return variant, _NEW
    if variant.lhs == variant.rhs and _repeated(check.link) == variant.facts != ():
        return variant, _SAME
    if not conditions.matter(check, variant):
        return variant, check.sample(variant)
    if not variant.has_matrices:  # Hardly any matrices but definite ones would give a real value.
        outcome = check.sample(variant)
        if (
            outcome.verdict.holds
            and (bound := conditions.as_stated(check, variant))
            and not check.holds(bound)
        ):
            return bound, check.probe(bound)  # It holds where it has a value, and the text excludes that.
        if (
            outcome.verdict.holds
            or outcome.limited
            or len(variant.one_sided) > thresholds.MOST_UNEXPLAINED + 1
        ):
            return variant, outcome
    usual = conditions.usual(check, variant)
    outcome = check.sample(usual)
    if (
        outcome.verdict is Verdict.UNDECIDED
        and not outcome.limited
        and check.look(check.claim(variant)) is False
    ):
        # A range that the text merely mentions may leave no point at which the step has a value.
        binding = conditions.nearest(conditions.binding(check, variant, near=True))
        wider = variant.under(*binding, *conditions.positive(check, variant, near=True))
        if wider.conditions != usual.conditions and check.fails(wider):
            return wider, check.probe(wider)
    return usual, outcome


def _names_something_new(check: Check, variant: Variant) -> bool:
    """`y = ...` or `f(x) = ...` with no y or f on its right, which is false for some y or f."""
    left, right = variant.sides
    if check.link.asserted or not check.link.is_naming or variant.assumed:
        return False
    if not isinstance(left, sp.Symbol | AppliedUndef | sp.Indexed):
        return False
    name = left.name if left.is_Symbol else name_of_head(left)
    by_comments = variant.used and variant.reliance is Reliance.DECLARED
    return name in variant.one_sided and name not in vocabulary(right) and not by_comments


def _are_strangers(check: Check, variant: Variant) -> bool:
    """Whether each side has names that the other lacks, and more of them than a slip explains."""
    if len(variant.one_sided) <= thresholds.MOST_UNEXPLAINED or check.link.asserted or variant.assumed:
        return False
    return all(names & variant.one_sided for names in variant.names) and variant.is_evaluable


def _rank(variant: Variant) -> tuple[bool, bool, int, bool, int]:
    """An equation solved for a name may save a link, but says little of one that still fails."""
    solved = any(each.solves for each in variant.used) and not all(variant.names)
    return solved, Reliance.FORCED in variant.uses, variant.mismatch, not variant.likeliest, len(variant.used)


def _variants(check: Check) -> Iterator[Variant]:
    yield check.plain
    facts = usable_facts(check)
    naming = check.link.is_naming
    # A figure may be worked out from many values, each of which is one more variant.
    values = sum(trees.is_value(each.right) for each in facts) if trees.is_value(check.link.right.node) else 0
    facts = () if _is_beyond(check.link, facts) else facts
    try:
        readings = (each for each in check.readings(facts) if _plausible(check, each))
        for first in islice(readings, 1 if facts else 0):
            yield from islice(
                with_facts(first),
                thresholds.VARIANTS_OF_A_DEFINITION + values
                if naming
                else thresholds.VARIANTS_OF_FIRST_READING,
            )
        if not _is_plain_definition(check):
            yield from (each for each in check.readings(()) if _plausible(check, each))
        for other in readings if facts and not naming else ():
            yield from islice(with_facts(other), thresholds.VARIANTS_OF_OTHER_READINGS)
    except NotationError:  # Facts that each make sense may still clash in what they take a name to be.
        yield from (each for each in check.readings(()) if _plausible(check, each))


def _repeated(link: Link) -> tuple[Fact, ...]:
    """The fact that a definition says again, if it is beyond doubt."""
    sides = link.left.node, link.right.node
    same = (each for each in link.facts if (each.left, each.right) == sides and not each.approximate)
    sure = (each for each in same if Reliance.DECLARED < each.reliance < Reliance.SPECIAL_CASE)
    return tuple(islice(sure, 1)) if link.is_naming and not link.asserted else ()


def _is_beyond(link: Link, facts: tuple[Fact, ...]) -> bool:
    """Whether the sides differ in letters that no fact has, so that no use of facts can make them agree."""
    if any(fact.declared for fact in facts) or link.assumed:
        return False
    given = frozenset[str]().union(
        *(trees.letters(side) for each in facts for side in (each.left, each.right))
    )
    left, right = link.left.node, link.right.node
    new = trees.free_stems(right) - trees.letters(left) - given
    lost = trees.free_stems(left) - trees.letters(right) - given
    if link.is_naming:
        return bool(new) or (trees.stem(left) in lost and not trees.has_moment(left))
    return bool(new and lost) and len(new | lost) > thresholds.MOST_UNEXPLAINED


def _is_plain_definition(check: Check) -> bool:
    """No other reading can bring the name on its left to its right."""
    left, right = check.link.left.node, check.link.right.node
    if not (check.plain.lhs.is_Symbol and _names_something_new(check, check.plain)):
        return False
    letter = trees.stem(left)
    doubtful = any(letter in each.key.partition(":")[2] for each in check.plain.reading.ambiguities)
    return not doubtful and letter not in map(trees.stem, tree.walk(right))


def _is_more_general(variant: Variant, plain: Variant) -> bool:
    """What fails for the constant e, or for the factor r, fails for any letter e and any function r."""
    if variant.likeliest or variant.used:
        return False
    wider = variant.all_names > plain.all_names
    return wider or (variant.abstract and not plain.abstract)


def usable_facts(check: Check) -> tuple[Fact, ...]:
    link = check.link
    rounded = link.relation == APPROXIMATELY or has_decimals(link)
    facts = (fact for fact in link.facts if rounded or not fact.approximate)
    if link.position is not Position.LATER and not link.is_naming:
        # To say something again is no proof of it, and to say otherwise may be another case.
        facts = (fact for fact in facts if fact.declared or fact.left != link.left.node)
    sides = {link.left.node, link.right.node}
    facts = (fact for fact in facts if {fact.left, fact.right} != sides or trees.is_quantity(fact.left))
    return () if link.asserted else (*facts, *conventions(link.left.node, link.right.node))


def _plausible(check: Check, variant: Variant) -> bool:
    """`f(a + b) = f(a) + f(b)` is not saved by reading f as a factor, unless f is a factor somewhere."""
    if variant.likeliest:
        return True
    turned = {
        each.key.partition(":")[2]
        for each in variant.reading.ambiguities
        if each.kind == "call" and each.chosen == "product" and each.options[0] != "product"
    }
    link = check.link
    nodes = (link.left.node, link.right.node, *link.earlier, *(fact.right for fact in link.facts))
    return turned <= frozenset(chain.from_iterable(map(_factors, nodes)))


def _factors(node: tree.Node) -> Iterator[str]:
    """The names that stand in a tree with no bracket after them."""
    if notation.is_name(node):
        yield notation.canonical(node)
    else:
        below = [node.group] if isinstance(node, tree.Apply) else tree.children(node)
        for child in below:
            yield from _factors(child)


def with_facts(start: Variant) -> Iterator[Variant]:
    """Variants with more and more facts put in, those whose sides have most in common first."""
    tick = count()
    pending: list[tuple[int, int, int, Variant, Substitution | None]] = [(0, 0, next(tick), start, None)]
    seen = {(start.lhs, start.rhs)}
    fewest, idle = len(start.one_sided), 0
    while pending and (idle <= thresholds.MOST_IDLE or fewest <= thresholds.MOST_UNEXPLAINED):
        _, size, turn, variant, due = heapq.heappop(pending)
        if due is None:
            yield variant
            fewest, idle = min((fewest, idle + 1), (len(variant.one_sided), 0), key=itemgetter(0))
            # Most are never reached, so each waits under the best rank that it could have.
            for each in variant.available if size < thresholds.MOST_SUBSTITUTIONS else ():
                if _allowed(each, variant):
                    best = _least_mismatch(each, variant) + _penalty((*variant.facts, each.fact))
                    heapq.heappush(pending, (best, size + 1, next(tick), variant, each))
        elif (changed := variant.applying(due)) is not None and (changed.lhs, changed.rhs) not in seen:
            if not (due.name == "value" and variant.reading.random and _freezes(variant, changed)):
                seen.add((changed.lhs, changed.rhs))
                heapq.heappush(
                    pending, (changed.mismatch + _penalty(changed.facts), size, turn, changed, None)
                )


def _least_mismatch(each: Substitution, variant: Variant) -> int:
    if variant.sides[0] is not variant.lhs or variant.sides[1] is not variant.rhs:
        return 0  # What is worked out afterwards may change any name.
    brings = each.brings
    one_side = not all(each.needs <= names for names in variant.names)
    fresh = brings - variant.all_names if one_side else ()
    return 2 * (len(variant.one_sided - each.needs - brings) + len(fresh))


def _penalty(facts: tuple[Fact, ...]) -> int:
    return 4 * len({id(fact) for fact in facts if fact.reliance is Reliance.REPLACED})


def _freezes(before: Variant, after: Variant) -> bool:
    """Whether a random variable was replaced by names that are not known to be random."""
    random = before.reading.random
    sure = [sum(not vocabulary(each) & random for each in moments(v.lhs, v.rhs)) for v in (before, after)]
    return sure[1] > sure[0]


def _allowed(each: Substitution, variant: Variant) -> bool:
    """A special value must not make a false identity look true, as x = 0 would (x + 1)^2 = x^2 + 1."""
    fact, (left, right) = each.fact, map(vocabulary, (variant.lhs, variant.rhs))
    inside = fact.reach < Reach.OUTSIDE
    if fact.declared or not (each.needs <= left or each.needs <= right) or _is_circular(each, variant):
        return False
    if each.particular and each.name != "same" and each.needs & in_moments(variant.lhs, variant.rhs):
        return False
    if each.particular and each.name == "value" and not fact.near and may_be_another_case(fact):
        return False
    if each.name == "value" and any(_is_rival(each, other) for other in variant.used):
        return False
    if variant.used.count(each) >= (1 if each.name == "same" else 2):
        return False
    if each.name == "same" and each.particular:
        return inside and any(each.applied(side) is side for side in (variant.lhs, variant.rhs))
    if each.by_form:
        return inside or each.name not in ("recurrence", "term")
    return (
        (inside or not each.particular) if each.needs <= variant.unshared else inside and not each.particular
    )


def _is_rival(each: Substitution, other: Substitution) -> bool:
    """A name cannot have a special value in one part of a step, and another value in the rest."""
    alike = other.name == "value" and other.needs == each.needs and other.fact.right != each.fact.right
    return alike and (each.particular or other.particular)


def may_be_another_case(fact: Fact) -> bool:
    """Much follows from anything once a name is 0."""
    return fact.reliance is Reliance.ONE_OF_SEVERAL or fact.right == tree.Number("0")


def _is_circular(each: Substitution, variant: Variant) -> bool:
    """Whether it brings back a name whose own definition brought in the name that it replaces."""
    earlier = (other.fact for other in variant.used if other.name == "value" and other.fact is not each.fact)
    own, brings = trees.subject(each.fact.left), trees.mentions(each.fact.right)
    return each.name in ("value", "formula") and any(
        trees.subject(fact.left) <= brings and own <= trees.mentions(fact.right) for fact in earlier
    )
