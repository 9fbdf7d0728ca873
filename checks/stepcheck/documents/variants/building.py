"""The engine's claim for a variant, with its constant of integration or its big-O term."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import count
from typing import Protocol

import sympy as sp

from stepcheck.claims import Claim, Relation, Remainder
from stepcheck.documents.link import Link, Mark
from stepcheck.documents.structure.relations import INEQUALITIES
from stepcheck.notation import conversion, tree
from stepcheck.notation.names import USUAL_VARIABLES
from stepcheck.notation.terms import order_of
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees
from stepcheck.symbolic.constants import Setting, is_constant_name, summands, written_constant
from stepcheck.symbolic.expressions import antiderivatives, normal, symbols_of, vocabulary
from stepcheck.symbolic.substitution import linear_solution, substituted

_BOUNDED = re.compile(r"(?:\\mathrm\{)?(big|little)([A-Z])\}?")
_LARGE = ("n", "N", "m", "M", "k")


def relation_of(link: Link) -> Relation:
    if link.relation == "<==":
        return Relation.IMPLIES
    return Relation(link.relation) if link.relation in (*INEQUALITIES, "=>", "<=>") else Relation.EQ


class Sides(Protocol):
    """What a claim is built from."""

    @property
    def reading(self) -> conversion.Reading: ...
    @property
    def sides(self) -> tuple[sp.Basic, sp.Basic]: ...
    @property
    def assumed(self) -> tuple[sp.Basic, ...]: ...
    @property
    def conditions(self) -> tuple[sp.Basic, ...]: ...
    @property
    def convergent(self) -> bool: ...


def claim_of(link: Link, variant: Sides, relation: Relation | None = None) -> Claim:
    turned = link.relation == "<==" and relation is None
    lhs, rhs = variant.sides[::-1] if turned else variant.sides
    claim = Claim(
        lhs,
        relation or relation_of(link),
        rhs,
        variant.assumed + variant.conditions + variant.reading.conditions,
        frozenset(variant.reading.random),
        real_only=not link.asserted,
        convergent_only=variant.convergent,
    )
    return _refined(claim, link)


def _refined(claim: Claim, link: Link) -> Claim:
    """The equality up to a constant, or up to a remainder, that the sides call for."""
    if claim.relation is not Relation.EQ:
        return claim
    if _bounded_factors(claim.rhs):
        return _to_order(claim) or claim
    if antiderivatives(claim.lhs) or antiderivatives(claim.rhs):
        return claim
    if Mark.ANTIDERIVATIVE in link.marks:
        arbitrary = bool(arbitrary_constants(claim.lhs, claim.rhs))
    else:
        arbitrary = all(written_constant(side.node) for side in (link.left, link.right))
    variable = variable_of(claim) if arbitrary else None
    return (
        replace(claim, relation=Relation.UP_TO_CONSTANT, variable=variable) if variable is not None else claim
    )


def arbitrary_constants(lhs: sp.Basic, rhs: sp.Basic) -> frozenset[str]:
    """The names such as C that a side adds on, and the stand-ins for big-O terms."""
    setting = Setting.INTEGRATING if antiderivatives(lhs) or antiderivatives(rhs) else Setting.ANYWHERE
    terms = (term for side in (lhs, rhs) if side.is_Add for term in summands(side))
    added = {term.name for term in terms if term.is_Symbol and is_constant_name(term.name, setting)}
    return frozenset(added | {each.name for side in (lhs, rhs) for each in _bounded_factors(side)})


def variable_of(claim: Claim) -> sp.Symbol | None:
    """The variable of an antiderivative. With two that could be it, the sides are compared as they are."""
    constants = arbitrary_constants(claim.lhs, claim.rhs)
    symbols = [each for each in symbols_of(claim.lhs, claim.rhs) if each.name not in constants]
    usual = [each for each in symbols if each.name in USUAL_VARIABLES] or symbols
    return usual[0] if len(usual) == 1 else None


def is_expansion(link: Link) -> bool:
    """Whether the right side has several terms before a remainder, which show where it is taken."""
    return trees.has_order(link.right.node) and len(getattr(link.right.node, "terms", ())) > 2


def without_orders(left: Node, right: Node) -> tuple[Node, Node]:
    """Write each O(size) as the size times a bounded factor of its own, so that it may stand anywhere."""
    if not (trees.has_order(left) or trees.has_order(right)):
        return left, right
    letters = (chr(ord("A") + number % 26) for number in count())

    def change(node: Node) -> Node | None:
        if (order := order_of(node)) is None:
            return None
        factor = tree.Name(rf"\mathrm{{{'little' if order[1] else 'big'}{next(letters)}}}")
        return tree.Product((factor, tree.Group("(", ")", (trees.unwrapped(order[0]),))), ("*",))

    return tree.replace(left, change), tree.replace(right, change)


def with_orders(text: str) -> str:
    return _BOUNDED.sub(lambda found: "O(1)" if found[1] == "big" else "o(1)", text)


def _bounded_factors(expr: sp.Basic) -> list[sp.Symbol]:
    if not any(map(_BOUNDED.fullmatch, vocabulary(expr))):
        return []
    return sorted((each for each in expr.atoms(sp.Symbol) if _BOUNDED.fullmatch(each.name)), key=str)


def _to_order(claim: Claim) -> Claim | None:
    if claim.rhs.has(sp.Limit):
        return None
    factors = _bounded_factors(claim.rhs)
    nothing = dict.fromkeys(factors, sp.S.Zero)
    sizes = [normal(claim.rhs).diff(factor).xreplace(nothing) for factor in factors]
    rhs = substituted(nothing, claim.rhs)
    approach = _approach(sizes[0], normal(rhs))
    if approach is None:
        return None
    size = sizes[0] if len(sizes) == 1 else sp.Add(*map(sp.Abs, sizes))
    little = all("little" in factor.name for factor in factors)
    lhs = claim.lhs
    if little:  # What is o(size) on the left is covered by the remainder on the right.
        lhs = substituted(
            {f: approach[0] - approach[1] for f in _bounded_factors(lhs) if "little" in f.name}, lhs
        )
    return replace(
        claim, lhs=lhs, rhs=rhs, relation=Relation.ORDER, remainder=Remainder(size, *approach, little)
    )


def _approach(size: sp.Expr, kept: sp.Expr) -> tuple[sp.Symbol, sp.Expr] | None:
    """The variable of a remainder, and where it goes: to where the remainder is the smallest term."""
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(size) if vocabulary(factor)]
    if not powers:
        return None
    base, exponent = max(powers, key=lambda pair: abs(pair[1]) if pair[1].is_number else 99)
    symbols = symbols_of(base)
    if not symbols:
        return None
    variable = next((each for each in symbols if each.name in USUAL_VARIABLES), symbols[0])
    if isinstance(base, sp.Add):
        point = linear_solution(base, variable)
        return None if point is None else (variable, point)
    parts = (term.as_independent(variable, as_Add=False)[1].as_base_exp() for term in sp.Add.make_args(kept))
    known = [degree for part, degree in parts if part == variable and degree.is_number]
    large = variable.name in _LARGE or bool(exponent.is_negative)
    if known and exponent.is_number and not large:
        large = bool(min(known) > exponent)
    return variable, sp.oo if large else sp.S.Zero
