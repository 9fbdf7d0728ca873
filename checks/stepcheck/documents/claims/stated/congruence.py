"""Congruences between whole numbers, and remainders."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import sympy as sp

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled
from stepcheck.documents.claims.stated.restating import Restated, premise_of, with_definitions
from stepcheck.documents.context.implied.model import Modulus
from stepcheck.documents.context.model import Kind, Words
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import is_modest, is_scalar, normal, symbols_of

_MOST_CASES = 2000


def recognises(link: Link) -> bool:
    return _modulus(link) is not None


def _modulus(link: Link) -> Node | None:
    if said := premise_of(link, Modulus):
        return said.left
    sides = (link.right.node, link.left.node) if link.relation in ("=", "≡") else ()
    return next(filter(None, (notation.split_modulus(side)[1] for side in sides)), None)


def examine(check: Check) -> Iterator[Finding]:
    link, node = check.link, _modulus(check.link)
    assert node is not None
    # The arithmetic is known here, so the words for it are no reason to hold back.
    words = Words(each for each in link.words if each.cue is not Cue.ARITHMETIC)
    left = notation.split_modulus(link.left.node)[0]
    inner = Restated(
        check, replace(link, relation="=", words=words), left, lambda side: notation.split_modulus(side)[0]
    )
    variant, found = with_definitions(inner), inner.beside([node])
    modulus = normal(found[1][0]) if found and is_modest(found[1][0]) else sp.nan
    if not (modulus.is_Integer and modulus > 1) or variant.opaque or variant.abstract:
        return
    if link.is_naming and (variant.used or not variant.closed):
        return

    def build(result: Variant) -> Claim | None:
        return _claim(result, int(modulus))

    claim, free = build(variant), symbols_of(variant.lhs, variant.rhs)
    if claim is None:
        return
    if inner.holds(claim):
        outcome = inner.decide(variant, claim, reason=f"the sides leave the same remainder modulo {modulus}")
        yield replace(outcome, conditions=(f"{', '.join(map(str, free))} whole",) if free else ())
    general = {each.name for each in link.declared(Kind.ARBITRARY)} >= {each.name for each in free}
    # `1 ≡ 0` ends an argument by contradiction, and a congruence in an unknown is one to solve.
    absurd = all(trees.is_literal(side.node) for side in (inner.link.left, inner.link.right)) and all(
        abs(normal(side)) < modulus for side in variant.sides
    )
    supposed = link.supposition and link.position is not Position.LATER
    if general and not (absurd or supposed) and inner.fails(claim):
        reason = f"the sides leave different remainders modulo {modulus}"
        tie, value = "it is arithmetic with whole numbers", None if free else claim.lhs
        mend = build if value is None else lambda result: Claim(value, Relation.EQ, result.rhs)
        yield Failure(inner, variant, Form.RESULT, None, claim, mend, (), reason, tie, value)
    yield Unsettled(triage.EQUATION)


def _claim(variant: Variant, modulus: int) -> Claim | None:
    """That the remainders agree: with unknowns, in the first class of them in which they do not, if any."""
    free = symbols_of(variant.lhs, variant.rhs)
    in_exponent = any(each.exp.free_symbols for each in sp.Tuple(*variant.sides).atoms(sp.Pow))
    if not all(map(is_scalar, variant.sides)) or in_exponent or modulus ** len(free) > _MOST_CASES:
        return None
    if free and not all(is_modest(side) and _is_integral(side, free) for side in variant.sides):
        return None
    pair = 0, 0
    for values in product(range(modulus if free else 1), repeat=len(free)):
        point = dict(zip(free, values, strict=True))
        left, right = (_remainder(side, modulus, point) for side in variant.sides)
        if left is None or right is None:
            return None
        pair = left, right
        if left != right:
            break
    return Claim(sp.Integer(pair[0]), Relation.EQ, sp.Integer(pair[1]))


def _is_integral(side: sp.Expr, free: list[sp.Symbol]) -> bool:
    return bool(side.is_polynomial(*free)) and all(each.is_Integer for each in normal(side).atoms(sp.Number))


def _remainder(expr: sp.Basic, modulus: int, point: dict[sp.Symbol, int]) -> int | None:
    """A huge power is never worked out. Dividing is multiplying by the inverse, if there is one."""
    if expr in point:
        return point[expr]
    if expr.is_Integer:
        return int(expr) % modulus
    if isinstance(expr, sp.Add | sp.Mul):
        parts = [_remainder(each, modulus, point) for each in expr.args]
        if None not in parts:
            return int(expr.func(*parts)) % modulus
    elif isinstance(expr, sp.Pow) and is_modest(expr.exp) and (exponent := expr.exp.doit()).is_Integer:
        base = _remainder(expr.base, modulus, point)
        invertible = base is not None and (exponent >= 0 or sp.igcd(base, modulus) == 1)
        return pow(base, int(exponent), modulus) if base is not None and invertible else None
    value = expr.doit() if expr.is_number and is_modest(expr) else sp.nan
    return int(value) % modulus if value.is_Integer else None
