"""The 1 by 1 case of a step about matrices. A step that fails in it fails whatever else is known of them."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from stepcheck.documents.context.model import Kind
from stepcheck.documents.variants import conditions
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.notation import tree
from stepcheck.subexpressions import parts_of
from stepcheck.symbolic.expressions import symbols_of, vocabulary
from stepcheck.symbolic.substitution import substituted


def scalar_case(check: Check, variant: Variant) -> Variant | None:
    """The variant with its matrices as numbers, if it has some and still fails."""
    named = variant.has_matrices and sp.Tuple(*variant.sides).has(sp.MatrixSymbol)
    # The trace of the identity is its size, which the text may have put in as a number.
    sized = any(each.has(sp.Identity) for each in parts_of(sp.Tuple(*variant.sides), sp.Trace))
    scalars = as_scalars(check, variant) if named and not (check.link.asserted or sized) else None
    if scalars is None:
        return None
    ones = dict.fromkeys(_dimensions(check, variant, scalars), sp.S.One)
    one = replace(scalars, lhs=substituted(ones, scalars.lhs), rhs=substituted(ones, scalars.rhs))
    scalars = conditions.usual(check, scalars.under())
    return (
        scalars if check.fails(scalars) and (not ones or check.fails(conditions.usual(check, one))) else None
    )


def evaluable_case(check: Check) -> Variant | None:
    """For a step that has no computable meaning as one about matrices, and has one in one dimension."""
    plain = check.plain
    if not (plain.opaque and plain.has_matrices) or (
        check.link.declared(Kind.MATRIX, Kind.VECTOR) and not _spaces(check)
    ):
        return None
    scalars = as_scalars(check, plain)
    if scalars is None or scalars.opaque or scalars.one_sided or not _spaces(check):
        return None
    scalars = conditions.usual(check, scalars)
    return scalars.under(
        *scalars.conditions, *(sp.Eq(size, 1) for size in _dimensions(check, plain, scalars))
    )


def as_scalars(check: Check, variant: Variant) -> Variant | None:
    context = variant.reading.context
    if context.properties or any(
        isinstance(size, int) and size > 1 for _, shape in context.matrices for size in shape
    ):
        return None
    scalars = check.read_with(
        variant, replace(context, matrices=(), vectors=frozenset()).choosing("matrices", "scalars")
    )
    return None if scalars is None or scalars.has_matrices else scalars


def _spaces(check: Check) -> set[str]:
    r"""The n of each `\mathbb{R}^n`."""
    parts = (*tree.walk(check.link.left.node), *tree.walk(check.link.right.node))
    powers = (
        each for each in parts if isinstance(each, tree.Power) and each.base == tree.Name(r"\mathbb{R}")
    )
    return {each.exponent.text for each in powers if isinstance(each.exponent, tree.Name)}


def _dimensions(check: Check, variant: Variant, scalars: Variant) -> list[sp.Symbol]:
    sizes = (
        size for each in sp.Tuple(variant.lhs, variant.rhs).atoms(sp.MatrixSymbol) for size in each.shape
    )
    names = vocabulary(sp.Tuple(*sizes)) | _spaces(check)
    return [each for each in symbols_of(scalars.lhs, scalars.rhs) if each.name in names]
