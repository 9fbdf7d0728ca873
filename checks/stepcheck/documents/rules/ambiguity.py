"""Rules that hold back because the notation has a second meaning, which the checker cannot work with."""

from __future__ import annotations

import re

import sympy as sp

from stepcheck import notation
from stepcheck.documents.claims.interface import Failure, Form
from stepcheck.documents.link import Position
from stepcheck.documents.rules.registry import Hold, rule
from stepcheck.notation import tree
from stepcheck.symbolic import trees

_TWO_NUMBERS = re.compile(r"-?\d+,\d+")


@rule("H312", "second meaning")
def second_meaning(step: Failure) -> Hold | None:
    r"""A product may be a function's value or a cross product, a differential a length, or a decimal a list.

    Fires:    $$F = -k\hat{u} \times (\hat{u} \times \hat{u}') = k(\hat{u} \times \hat{u}') \times \hat{u}$$
    Does not: $$F = -k\hat{u} (\hat{u} + \hat{u}') = k(\hat{u} + \hat{u}') \hat{u}$$
    """
    link, variant = step.link, step.variant
    calls = (each for each in variant.reading.ambiguities if each.kind == "call" and each.key.count(":") == 1)
    if variant.one_sided and any(each.chosen == "product" != each.options[0] for each in calls):
        return Hold("it has been read with a product where a function is likelier")
    if isinstance(link.left.node, tree.Apply) and variant.reading.exprs[0].is_Mul:
        defined = (each for each in link.facts if each.near and trees.is_quantity(each.left))
        if any(
            isinstance(each.left, tree.Apply) and each.left.head == link.left.node.head for each in defined
        ):
            return Hold("its left side has been read as a product, and may be a function's value")
    if _lists_two_results(step):
        return Hold("the comma may part two values")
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


def _lists_two_results(step: Failure) -> bool:
    """Whether a stated result such as `1,3` holds as a list."""
    text = step.link.right.latex.strip()
    if step.form is not Form.RESULT or step.build is None or not _TWO_NUMBERS.fullmatch(text):
        return False
    listed = step.check.reread(step.variant, step.link.left.node, notation.parse(text.replace(",", ", ")))
    return listed is not None and step.check.holds(step.build(listed))


def _crosses_hats(node: tree.Node) -> bool:
    products = (part for part in tree.walk(node) if isinstance(part, tree.Product))
    return any(
        sign == "×" and all(trees.stem(each).startswith(r"\hat") for each in part.factors[at : at + 2])
        for part in products
        for at, sign in enumerate(part.operators)
    )


def _is_polar(base: sp.Basic) -> bool:
    return any(each.has(sp.I) for each in base.atoms(sp.exp))
