"""Whether a fact is the one that relates the names of a step, or a nearer one takes its place."""

from __future__ import annotations

from itertools import takewhile

from stepcheck.documents.context.model import Fact, Reach, Reliance
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.symbolic import trees


def _nearer(link: Link, variant: Variant, fact: Fact) -> list[Fact]:
    """The nearer facts of other formulas that the variant does not use."""
    nearer = takewhile(lambda each: each != fact, link.facts if fact in link.facts else ())
    return [each for each in nearer if each not in variant.facts and set(each.origin).isdisjoint(fact.origin)]


def _rivals(link: Link, variant: Variant, fact: Fact) -> list[Fact]:
    names = fact.names
    return [each for each in _nearer(link, variant, fact) if not each.has_rates and each.names == names]


def follows(check: Check, variant: Variant, other: Fact) -> bool:
    """Whether another fact looks true, once those of the variant are put in."""
    there = check.reread(variant, other.left, other.right)
    return there is not None and bool(check.look(check.claim(there.under())))


def is_passed_over(check: Check, variant: Variant, fact: Fact) -> bool:
    """Whether a nearer fact about the same thing could not be used, or relates the same names anew."""
    link, usable = check.link, {each.fact for each in variant.available}
    if any(each.left == fact.left and each not in usable for each in _nearer(link, variant, fact)):
        return True
    return any(
        not (trees.is_quantity(each.left) and trees.is_quantity(fact.left))
        and not follows(check, variant, each)
        for each in _rivals(link, variant, fact)
    )


def is_from_another_case(check: Check, variant: Variant, fact: Fact) -> bool:
    """Whether a fact is of another item, and this one has a definition of its own in the same names."""
    if fact.reach < Reach.SIBLING or not fact.has_rates:
        return False
    names = fact.names
    return any(
        each.reach <= Reach.OWN and trees.is_variable(each.left) and each.names == names
        for each in _nearer(check.link, variant, fact)
    )


def change_of_variable(check: Check, variant: Variant) -> Fact | None:
    """The one fact that a step needs to bring its sides into one variable, if no nearer one disagrees.

    A step that is in x on one side and in u on the other rests on some relation between the two.
    """
    plain = check.plain
    if len(variant.facts) != 1 or variant.abstract or variant.closed or variant.opaque:
        return None
    [fact] = variant.facts
    names = fact.names
    written = trees.mentions(check.link.left.node) | trees.mentions(check.link.right.node)
    bridging = len(names) > 1 and names <= written and bool(plain.unshared or plain.abstract)
    if not set(variant.spelt(variant.one_sided)) < names - trees.variables(fact.left) or not all(
        variant.names
    ):
        return None
    if not (bridging and variant.likeliest) or fact.has_rates:
        return None
    if (
        fact.reach > Reach.SIBLING
        or variant.reliance >= Reliance.SPECIAL_CASE
        or Reliance.FORCED in variant.uses
    ):
        return None
    nearer = _nearer(check.link, variant, fact)
    anew = (each for each in nearer if each.left == fact.left and trees.variables(each.right))
    others = (*_rivals(check.link, variant, fact), *anew)
    return fact if all(follows(check, variant, each) for each in others) else None
