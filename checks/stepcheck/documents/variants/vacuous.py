"""Variants that hold only because what the step says has been wiped out."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.documents.context.model import Reliance
from stepcheck.documents.link import Mark
from stepcheck.documents.variants import building
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.substitutions import Substitution
from stepcheck.documents.variants.variant import Variant
from stepcheck.engine import rough
from stepcheck.nodes import Cov, Var
from stepcheck.notation import tree
from stepcheck.notation.names import USUAL_VARIABLES
from stepcheck.subexpressions import parts_of
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import antiderivatives, is_scalar, normal, vocabulary


def is_vacuous(check: Check, variant: Variant) -> bool:
    if _hides_other_terms(check, variant) or _has_nothing_random(check, variant):
        return True
    named = (each for each in variant.used if each.name == "value" and not each.fact.declared)
    if any(_wipes_out_a_factor(each, check.plain) for each in named):
        return True
    special = variant.special
    values = [each for each in special if each.name == "value"]
    if values and (
        _fixes_the_variable(check, variant, values) or _fixes_both_sides(variant, special, values)
    ):
        return True
    # A column such as (1, 9), read as a binomial coefficient, is 0.
    if not special and (variant.likeliest or not sp.Tuple(variant.lhs, variant.rhs).has(sp.binomial)):
        written_out = all(isinstance(fact.right, tree.Matrix | tree.Group) for fact in variant.facts)
        meant = variant.likeliest and (variant.reliance is Reliance.DECLARED or written_out)
        return not meant and _vanishes_by_facts(check, variant)
    is_zero = variant.closed and any(
        trees.is_literal(side.node) for side in (check.link.left, check.link.right)
    )
    return not is_zero and rough.looks_zero(check.claim(variant))


def _wipes_out_a_factor(each: Substitution, plain: Variant) -> bool:
    """At `x = a` any two multiples of x - a agree."""
    left, right = (
        {normal(part) for product in parts_of(side, sp.Mul) for part in product.args if part.is_Add}
        for side in (plain.lhs, plain.rhs)
    )
    return any(normal(each.applied(factor)) == 0 for factor in left & right)


def _has_nothing_random(check: Check, variant: Variant) -> bool:
    """Variances agree whatever is in them, if their names were taken for constants."""
    spreads = all(side.has(Var, Cov) for side in (variant.lhs, variant.rhs))
    return spreads and rough.looks_zero(check.claim(variant))


def _vanishes_by_facts(check: Check, variant: Variant) -> bool:
    """Whether both sides are 0, though neither is as it was written."""
    plain = check.claim(check.plain)
    written = plain, replace(plain, lhs=plain.rhs)
    cases = bool(parts_of(sp.Tuple(plain.lhs, plain.rhs), sp.Piecewise))  # One point may lie in a case of 0.
    return _is_zero(check, variant) and (cases or not any(map(rough.looks_zero, written)))


def _is_zero(check: Check, variant: Variant) -> bool:
    claim = check.claim(variant)
    if check.look(claim) is not None or not (variant.used and is_scalar(variant.lhs)):
        return rough.looks_zero(claim)
    written = (normal(side) == 0 for side in (variant.lhs, variant.rhs))
    return not any(written) and check.holds(replace(variant, rhs=sp.S.Zero))


def _fixes_both_sides(variant: Variant, special: list[Substitution], values: list[Substitution]) -> bool:
    """Whether a name that was given a value is on both sides once the other facts are in."""
    general = replace(variant, lhs=variant.reading.exprs[0], rhs=variant.reading.exprs[1], used=(), uses=())
    for each in variant.used:
        general = (each not in special and general.applying(each)) or general
    return any(each.needs <= general.names[0] & general.names[1] for each in values)


def _fixes_the_variable(check: Check, variant: Variant, values: list[Substitution]) -> bool:
    """Any two antiderivatives agree up to a constant at one point."""
    integrating = Mark.ANTIDERIVATIVE in check.link.marks or building.arbitrary_constants(
        variant.lhs, variant.rhs
    )
    return bool(integrating) and any(each.needs <= set(USUAL_VARIABLES) for each in values)


def _hides_other_terms(check: Check, variant: Variant) -> bool:
    """Midway through a substitution, the terms still in x are no constants of an integral over u."""
    variables = {
        each.limits[-1][0].name for side in (variant.lhs, variant.rhs) for each in antiderivatives(side)
    }
    if not (variables and is_scalar(variant.lhs) and is_scalar(variant.rhs)):
        return False
    outside = [
        sp.Add(*(term for term in sp.Add.make_args(normal(side)) if not vocabulary(term) & variables))
        for side in (variant.lhs, variant.rhs)
    ]
    brought = set(USUAL_VARIABLES) - vocabulary(sp.Tuple(*variant.reading.exprs[:2]))
    others = (
        each for each in sp.Tuple(*outside).free_symbols if str(each) in {*USUAL_VARIABLES[:3], *brought}
    )
    claims = (Claim(outside[0], Relation.UP_TO_CONSTANT, outside[1], variable=each) for each in others)
    return any(check.look(claim) is False for claim in claims)
