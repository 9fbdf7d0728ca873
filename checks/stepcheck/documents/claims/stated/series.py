"""A power series that is cut off with dots: its printed terms are those of the function, in order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import sympy as sp

from stepcheck.claims import Claim, Relation, Remainder
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.claims.stated.restating import Restated, in_time, noted, verbatim, with_definitions
from stepcheck.documents.link import Link
from stepcheck.documents.structure.relations import APPROXIMATELY
from stepcheck.documents.variants import conditions
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.variants.variant import Variant
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import is_modest, is_scalar, normal, symbols_of, vocabulary


def recognises(link: Link) -> bool:
    printed = _printed(link.right.node)
    if link.relation not in ("=", APPROXIMATELY) or printed is link.right.node or trees.has_order(printed):
        return False
    dots = (
        part for side in (link.left.node, printed) for part in tree.walk(side) if isinstance(part, tree.Dots)
    )
    return not any(dots) and not trees.is_value(printed)


def _printed(node: Node) -> Node:
    """The terms before the dots that end a sum."""
    if isinstance(node, tree.Add) and node.terms[2:] and isinstance(node.terms[-1], tree.Dots):
        return tree.Add(node.terms[:-1], node.signs[:-1], start=node.start, end=node.terms[-2].end)
    return node


def examine(check: Check) -> Iterator[Finding]:
    link = check.link
    inner = Restated(check, link, link.left.node, _printed)
    variant = with_definitions(inner)
    if (
        variant.opaque
        or variant.abstract
        or not all(is_scalar(side) and is_modest(side) for side in variant.sides)
    ):
        return
    if not variant.names[1] <= variant.names[0] or _is_another_sum(variant.lhs):
        return
    failing = []
    for remainder in _remainders(variant):

        def build(result: Variant, remainder: Remainder = remainder) -> Claim:
            others = (
                each
                for each in conditions.usual(inner, result).conditions
                if not each.has(remainder.variable)
            )
            return replace(inner.claim(result.under(*others)), relation=Relation.ORDER, remainder=remainder)

        where = f"as {remainder.variable} tends to {remainder.point}"
        if inner.holds(claim := build(variant)):
            outcome = inner.decide(variant, claim)
            yield noted(outcome, f"The terms printed are the first of its series, {where}.")
        failing.append((claim, build, where))
    if not failing or decimals_in(link.right.node) or not all(inner.fails(each[0]) for each in failing):
        return
    claim, build, where = failing[0]
    if (terms := in_time(inner, lambda: _expansion(claim))) and not variant.one_sided:
        printed = [each.doit() for each in variant.reading.exprs[1].args]
        agreeing = sum(any(sp.expand(each - term) == 0 for term in terms) for each in printed)
        if 2 * agreeing >= len(printed):
            reason, tie = f"these are not the first terms of its series, {where}", "the other terms agree"
            value = verbatim(" + ".join(map(sp.latex, terms)).replace("+ -", "-"))
            yield Failure(inner, variant, Form.RESULT, None, claim, build, (), reason, tie, value)


def _expansion(claim: Claim) -> list[sp.Expr]:
    """The terms of the left side's series, as far as the right side goes."""
    assert claim.remainder is not None
    degree = claim.remainder.size.as_base_exp()[1]
    variable, point, step = claim.remainder.variable, claim.remainder.point, sp.Dummy(positive=True)
    there, back = (1 / step, 1 / variable) if point is sp.oo else (point + step, variable - point)
    last = -degree if point is sp.oo else degree
    series = (
        claim.lhs.doit().xreplace({variable: there}).series(step, 0, max(sp.floor(last) + 1, 0)).removeO()
    )
    parts = sp.collect(sp.expand(series), step, evaluate=False).items()
    ordered = sorted((power.as_coeff_exponent(step)[1], factor) for power, factor in parts)
    return [
        sp.Mul(factor, back**power, evaluate=factor == 1 or not (back**power).is_Add)
        for power, factor in ordered
        if power <= last
    ]


def _is_another_sum(side: sp.Basic) -> bool:
    """The terms after a sum are its own, whatever their powers."""
    return bool(side.has(sp.Sum, sp.Product))


def _remainders(variant: Variant) -> Iterator[Remainder]:
    """What the dots may stand for: less than the last power, of anything whose powers rise or fall."""
    terms = [normal(each) for each in variant.reading.exprs[1].args]
    for symbol in symbols_of(variant.rhs)[: thresholds.SIMPLE_RELATION]:
        shifted = (
            each.base for each in terms[-1].atoms(sp.Pow) if each.base.is_Add and each.base.has(symbol)
        )
        base = next((each for each in shifted if each.diff(symbol) in (1, -1)), symbol)
        centre = symbol - base * base.diff(symbol)
        step = sp.Dummy(positive=True)
        parts = [
            sp.factor_terms(sp.expand(each.xreplace({symbol: centre + step}))).as_coeff_exponent(step)
            for each in terms
            if each != 0
        ]
        degrees = [degree for _, degree in parts]
        if any(factor.has(step) or not degree.is_Rational for factor, degree in parts) or not vocabulary(
            base
        ):
            continue
        if len(set(degrees)) < 2 or abs(degrees[-1]) > thresholds.HIGHEST_DEGREE:
            continue
        if all(a <= b for a, b in pairwise(degrees)) and degrees[-2] < degrees[-1]:
            yield Remainder(base ** degrees[-1], symbol, centre, little=True)
        elif all(a > b for a, b in pairwise(degrees)):
            yield Remainder(base ** degrees[-1], symbol, sp.oo, little=True)
