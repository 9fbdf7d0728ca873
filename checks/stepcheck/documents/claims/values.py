"""Telling a value that is worked out, as `f'(2)` is, from a name that is given a new one."""

from __future__ import annotations

import sympy as sp

from stepcheck import notation
from stepcheck.documents.context.model import Fact
from stepcheck.documents.link import Link
from stepcheck.documents.variants.figures import is_near_miss
from stepcheck.documents.variants.variant import Variant
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import computes, is_modest, normal, vocabulary


def is_worked_out(link: Link, variant: Variant) -> bool:
    """A name may be given a new value at any time. But once f is defined, f'(x) and f(2) are not free."""
    quantity = link.left.node
    if not variant.used:
        moments = trees.has_moment(quantity) and trees.has_moment(link.right.node)
        # `a(b) = ab` and `r(1/N) = r/N` only look like definitions.
        operation = isinstance(quantity, tree.Apply) and not variant.abstract and not variant.one_sided
        constant = variant.closed and trees.mentions(quantity) <= trees.CONSTANTS
        constant = constant and (computes(variant.rhs) or is_near_miss(variant.lhs, variant.rhs))
        return moments or constant or (operation and not notation.is_name(quantity))
    if all(fact.declared for fact in variant.facts):
        return True
    if notation.is_name(quantity) and variant.closed and len(variant.facts) > 1:
        # A formula for the name, and then numbers for the names in that.
        formula = [fact for fact in variant.facts if fact.left == quantity]
        if not formula or trees.is_value(formula[0].right) or not trees.is_value(link.right.node):
            return False
        return _is_nearest(formula[0], link) or link.is_substitution(formula[0])
    if notation.is_name(quantity) and len(variant.facts) == 1 and variant.facts[0].left != quantity:
        # A substitution that is solved for its other variable.
        if _is_within(variant, variant.facts[0]) and link.is_substitution(variant.facts[0]):
            return True
    if isinstance(quantity, tree.Postfix) and variant.lhs.is_Matrix:
        return False  # A primed matrix is as often a new one as a transpose.
    letters = {trees.stem(quantity), *trees.differentiated(quantity)}
    defining = [fact for fact in variant.facts if trees.stem(fact.left) in letters]
    if trees.has_rate(quantity) and any(trees.is_value(each.right) for each in defining):
        return False  # That is its value at one moment.
    derived = not notation.is_name(quantity) or trees.has_rate(quantity) or _is_partial(quantity, defining)
    return (
        bool(defining)
        and derived
        and (_has_no_new_names(variant) or keeps_a_parameter(link, variant))
        and all(_is_source(each, link) for each in defining)
    )


def keeps_a_parameter(link: Link, variant: Variant) -> bool:
    """Whether `f(a)` has both the a and, as its only new name, the x of the `f(x)` that it is worked from."""
    quantity, written = link.left.node, trees.variables(link.right.node)
    if not isinstance(quantity, tree.Apply) or not trees.variables(quantity.group):
        return False
    calls = (
        each.left
        for each in variant.facts
        if isinstance(each.left, tree.Apply) and each.left.head == quantity.head
    )
    parameters = frozenset[str]().union(*(trees.variables(each.group) for each in calls))
    stray = set(variant.spelt(variant.one_sided))
    return bool(stray) and stray <= parameters & written and trees.variables(quantity.group) <= written


def _is_within(variant: Variant, fact: Fact) -> bool:
    return set(variant.spelt(variant.one_sided)) <= fact.names


def _has_no_new_names(variant: Variant) -> bool:
    """A slip may lose a name, but a new one is a new notation.

    `f'(x) = 0` is an equation, unless f is linear.
    """
    if not variant.mismatch or variant.abstract:
        return not variant.mismatch
    if variant.names[1]:
        return variant.names[1] < variant.names[0]
    slope = variant.lhs
    straight = isinstance(slope, sp.Derivative) and len(variant.names[0]) == 1 and is_modest(slope)
    return straight and normal(slope.expr).is_polynomial() and not vocabulary(slope.doit())


def _is_partial(quantity: tree.Node, defining: list[Fact]) -> bool:
    return isinstance(quantity, tree.Subscript) and any(
        isinstance(each.left, tree.Apply)
        or (isinstance(each.left, tree.Subscript) and trees.variables(each.left.index))
        for each in defining
    )


def _is_source(fact: Fact, link: Link) -> bool:
    """Whether a fact defines the function, and this is the first word on the quantity since."""
    quantity = link.left.node
    if fact.left == quantity:
        return False
    if (
        isinstance(fact.left, tree.Apply)
        and isinstance(quantity, tree.Apply)
        and fact.left.head == quantity.head
    ):
        if trees.has_parameters(quantity) and trees.stem(quantity.group.items[0]) not in trees.mentions(
            fact.right
        ):
            return False
    return _is_nearest(fact, link)


def _is_nearest(fact: Fact, link: Link) -> bool:
    nearer = link.facts[: link.facts.index(fact)] if fact in link.facts else ()
    return not any(each.left == link.left.node and each.right != fact.right for each in nearer)
