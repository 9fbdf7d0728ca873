"""Rules that hold back because the notation has a second meaning, which the checker cannot work with."""

from __future__ import annotations

import sympy as sp

from stepcheck.documents.claims.interface import Failure
from stepcheck.documents.link import Position
from stepcheck.documents.rules.registry import Hold, rule
from stepcheck.notation import tree
from stepcheck.symbolic import trees


@rule("H312", "second meaning")
def second_meaning(step: Failure) -> Hold | None:
    r"""A product may be a function's value or a cross product, or a differential may be a length.

    Fires:    $$F = -k\hat{u} \times (\hat{u} \times \hat{u}') = k(\hat{u} \times \hat{u}') \times \hat{u}$$
    Does not: $$F = -k\hat{u} (\hat{u} + \hat{u}') = k(\hat{u} + \hat{u}') \hat{u}$$
    """
    link, variant = step.link, step.variant
    calls = (each for each in variant.reading.ambiguities if each.kind == "call" and each.key.count(":") == 1)
    if variant.one_sided and any(each.chosen == "product" != each.options[0] for each in calls):
        return Hold("it has been read with a product where a function is likelier")
    if not (variant.has_matrices or variant.lhs.is_Matrix) and _crosses_hats(link.left.node):
        return Hold("`×` between names with hats may be a cross product")
    sizes = sp.Tuple(*variant.sides).has(sp.Abs) and link.position is Position.LATER
    if sizes and trees.differentials(link.left.node) and trees.differentials(link.right.node):
        return Hold("a differential may stand for a length, which has no sign")
    return None


@rule("H313", "several values")
def several_values(step: Failure) -> Hold | None:
    r"""It takes a root, a power or a logarithm of a complex number, and may mean another branch.

    Fires:    $$w = (4 e^{3 \pi i / 2})^{1/2} = 2 e^{3 \pi i / 4}$$
    Does not: $$w = (s e^{i\phi})^2 = s^2 e^{3i\phi}$$
    """
    variant = step.variant
    powers = (
        each.base for each in variant.lhs.atoms(sp.Pow) if not each.exp.is_Integer and each.base != sp.E
    )
    roots = (each.base for each in variant.lhs.atoms(sp.Pow) if each.exp.is_Rational and each.exp.q > 1)
    several = (*powers, *variant.lhs.atoms(sp.log, sp.arg)) if variant.closed else filter(_is_polar, roots)
    if any(each.has(sp.I) for each in several):
        return Hold("a complex power or logarithm has several values")
    return None


def _crosses_hats(node: tree.Node) -> bool:
    products = (part for part in tree.walk(node) if isinstance(part, tree.Product))
    return any(
        sign == "×" and all(trees.stem(each).startswith(r"\hat") for each in part.factors[at : at + 2])
        for part in products
        for at, sign in enumerate(part.operators)
    )


def _is_polar(base: sp.Basic) -> bool:
    return any(each.has(sp.I) for each in base.atoms(sp.exp))
