"""Decimal figures, which hold when they agree to the digits that are printed."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.documents import thresholds
from stepcheck.documents.structure.relations import APPROXIMATELY
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.variants.repairs import Repair
from stepcheck.documents.variants.variant import Variant
from stepcheck.fixes.edits import Edit, Slip
from stepcheck.fixes.sites import EditSite, SideText
from stepcheck.fixes.splicing import reparsed
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome, Verdict
from stepcheck.symbolic import figures, trees
from stepcheck.symbolic.expressions import difference, is_modest, is_scalar, normal, rebuilt

_AGREES = Outcome(Verdict.TESTED, "it agrees to the digits printed", points=1)


def rounded(check: Check, variant: Variant) -> Outcome | None:
    """The outcome of a link that fails exactly, if it holds to the digits printed."""
    claim = rounding_claim(check, variant)
    if claim is not None:
        if check.holds(claim):
            return check.decide(variant, claim)
        dotted = (
            any(isinstance(part, tree.Dots) for part in tree.walk(check.link.right.node))
            or "dots" in check.link.right.latex
        )
        return check.annotated(_AGREES, variant) if dotted and is_cut_off(check, claim) else None
    return (
        check.annotated(_AGREES, variant) if _within(check, variant, _output_slack(check, variant)) else None
    )


def rounding_claim(check: Check, variant: Variant) -> Claim | None:
    """That one side rounds to the figure, or the matrix of figures, on the other."""
    link = check.link
    about = link.relation == APPROXIMATELY
    for figure, other, flipped in (
        (link.right.node, link.left.node, False),
        (link.left.node, link.right.node, True),
    ):
        inexact = about or (not flipped and bool(decimals_in(other, *(fact.right for fact in variant.facts))))
        unit = _unit(figure, whole_too=inexact, about=about)
        if unit is not None and not (flipped and _unit(other, whole_too=False, about=False) is not None):
            lhs, rhs = (variant.rhs, variant.lhs) if flipped else (variant.lhs, variant.rhs)
            unit *= 100 if _is_labelled(variant, figure) else 1
            claim = check.claim(variant, Relation.LE)
            return replace(claim, lhs=lhs, rhs=normal(rhs), relation=Relation.ROUNDS_TO, unit=unit)
    return None


def _is_labelled(variant: Variant, figure: Node) -> bool:
    """Whether the figure's per cent sign is read as a mere label."""
    label = any(each.kind == "percent" and each.chosen == "label" for each in variant.reading.ambiguities)
    return label and any(
        isinstance(part, tree.Postfix) and part.operator == "%" for part in tree.walk(figure)
    )


def _unit(node: Node, *, whole_too: bool, about: bool) -> sp.Basic | None:
    """The place value of the last digit of a figure, or a matrix of such. A short whole number is exact."""
    node = trees.unwrapped(trees.without_unit(node))
    if isinstance(node, tree.Matrix):
        units = [[_unit(entry, whole_too=about, about=False) or 0 for entry in row] for row in node.rows]
        literal = all(trees.is_literal(entry) for row in node.rows for entry in row)
        return sp.ImmutableMatrix(units) if literal and any(map(any, units)) else None
    figure = figures.figure_of(node)
    if figure is None or (
        figure.whole and not (whole_too and (about or figure.digits >= thresholds.ROUNDED_FROM))
    ):
        return None
    return sp.Rational(figure.rough_unit if about else figure.unit)


def corrected(check: Check, variant: Variant) -> Repair | None:
    """The figure as it should be printed, to the same digits."""
    link = check.link
    node = trees.without_unit(link.right.node)
    number = node.terms[0] if isinstance(node, tree.Add) and len(node.terms) == 1 else node
    if not (
        isinstance(number, tree.Number) and variant.closed and "." in number.text and "e" not in number.text
    ):
        return None
    value = sp.N(normal(variant.lhs), 30) if is_scalar(variant.lhs) else sp.nan
    if not (value.is_Float or value.is_Rational) or abs(value) > 1e20:
        return None
    text = SideText(link.right, link.dialect)
    spelt = text.like(number, figures.rounded(Fraction(str(value)), len(number.text.partition(".")[2])))
    edit = Edit(
        Slip.NUMBER, text.put(EditSite(node), spelt), f"write {spelt} for {text.of(node)}", EditSite(node)
    )
    new = reparsed(link.right, edit.text, link.dialect)
    changed = None if new is None else check.reread(variant, link.left.node, new)
    if new is None or changed is None or not check.holds(rounding_claim(check, changed)):
        return None
    return Repair("rhs", edit, new, changed)


def mistyped(check: Check, variant: Variant) -> Repair | None:
    """The corrected figure, if only one digit changes and later ones stay, as rounding would hardly do."""
    repair = None if variant.used else corrected(check, variant)
    if repair is None:
        return None
    old, new = (each[0].text for each in map(decimals_in, (check.link.right.node, repair.node)))
    alike = len(old) == len(new) and sum(map(str.__ne__, old, new)) == 1 and old[-1] == new[-1]
    return repair if alike and _digits(tree.Number(old)) >= thresholds.ROUNDED_FROM else None


def is_cut_off(check: Check, claim: Claim) -> bool:
    """Whether the value lies between the figure and the next one away from zero."""
    if claim.rhs.is_Matrix:
        signs = claim.rhs.applyfunc(sp.sign)
        return check.holds(replace(claim, rhs=claim.rhs + signs.multiply_elementwise(claim.unit) / 2))
    middle = claim.rhs + sp.S(claim.unit) / (-2 if claim.rhs.is_negative else 2)
    beyond = replace(claim, relation=Relation.EQ, rhs=2 * middle - claim.rhs, unit=None)
    nines = "99" in check.link.right.latex  # 0.999… is 1.
    return check.holds(replace(claim, rhs=middle)) and (nines or not check.holds(beyond))


def within_inputs(check: Check, variant: Variant) -> bool:
    """Whether the rounding of the figures that were put in, here or in facts, accounts for the difference."""
    link = check.link
    carried = [each for fact in variant.facts for each in decimals_in(fact.right) if fact.approximate]
    given = decimals_in(*(fact.right for fact in variant.facts))
    if variant.lhs.is_Matrix and (carried or any(_digits(each) > 1 for each in given)):
        return True  # Their rounding is not followed through a matrix.
    inputs = decimals_in(link.left.node, *(fact.right for fact in variant.facts))
    # What does not come out evenly was hardly worked from exact figures.
    value = normal(variant.lhs) if is_scalar(variant.lhs) and is_modest(variant.lhs) else None
    even = (
        value is None
        or not variant.closed
        or (value.is_Rational and not 10**12 % value.q and not _has_roots(variant.lhs))
    )
    long = [each for each in inputs if _digits(each) >= thresholds.ROUNDED_FROM - (not even)]
    slack = _slack(variant.lhs, {*carried, *long} - set(decimals_in(link.right.node)))
    claim = rounding_claim(check, variant) if slack else None
    last = [sp.S(claim.unit) / 2] if claim is not None else _output_slack(check, variant)
    return bool(slack) and _within(check, variant, [*slack, *last])


def _has_roots(expr: sp.Basic) -> bool:
    return any(not normal(power.exp).is_Integer for power in expr.atoms(sp.Pow))


def _output_slack(check: Check, variant: Variant) -> list[sp.Basic]:
    """As `_slack`, for the right side's own figures. They are moved in its tree, where 1.0 is not every 1."""
    link = check.link
    given = decimals_in(link.left.node, *(fact.right for fact in variant.facts))
    own = {each for each in decimals_in(link.right.node) if _digits(each) > 1} - set(given)
    numbers = sorted(own, key=str)[: thresholds.MOST_DECIMALS] if is_scalar(variant.rhs) else ()
    changes: list[dict[Node, Node]] = [{each: _half_up(each)} for each in numbers]
    nodes = (tree.replace(link.right.node, change.get) for change in changes)
    moved = (each.rhs for node in nodes if (each := check.edited(variant, False, node)))
    return [sp.Abs(difference(each, variant.rhs), evaluate=False) for each in moved if is_scalar(each)]


def _half_up(number: tree.Number) -> tree.Number:
    digits, mark, exponent = number.text.partition("e")
    return replace(number, text=f"{digits}{'5' if '.' in digits else '.5'}{mark}{exponent}")


def _digits(number: tree.Number) -> int:
    return len(number.text.partition("e")[0].replace(".", "").lstrip("0"))


def _slack(side: sp.Basic, numbers: set[tree.Number]) -> list[sp.Basic]:
    """How far a side moves when each of these decimals moves by half a unit in its last digit."""
    moves = []
    for number in sorted(numbers, key=str)[: thresholds.MOST_DECIMALS] if is_scalar(side) else ():
        old, new = sp.Rational(number.value), sp.Rational(number.value + number.unit / 2)
        if (moved := rebuilt(side, {old: new, -old: -new}.get)) is not side:
            moves.append(sp.Abs(difference(moved, side), evaluate=False))
    return moves


def _within(check: Check, variant: Variant, bounds: list[sp.Basic]) -> bool:
    if not (bounds and is_scalar(variant.lhs) and is_scalar(variant.rhs)):
        return False
    gap = sp.Abs(difference(variant.lhs, variant.rhs), evaluate=False)
    return check.holds(
        replace(check.claim(variant, Relation.LE), lhs=gap, rhs=sp.Add(*bounds, evaluate=False))
    )


def is_near_miss(lhs: sp.Basic, rhs: sp.Basic) -> bool:
    """Whether two numbers are too near for a change of units to account for the difference."""
    if not all(is_scalar(side) and is_modest(side) for side in (lhs, rhs)):
        return False
    ratio = (normal(lhs) / normal(rhs)).evalf(5)
    return bool(ratio.is_comparable and abs(ratio - 1) < thresholds.NEAR_MISS)
