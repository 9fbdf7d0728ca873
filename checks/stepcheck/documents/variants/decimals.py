"""Decimals are exact fractions to the engine. A report gives them back as the author wrote them."""

from __future__ import annotations

import re
from dataclasses import replace
from decimal import Decimal

import sympy as sp

from stepcheck.documents.link import Link
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Counterexample, Math
from stepcheck.symbolic.expressions import rebuilt

_FRACTION = re.compile(r"(-?\d{1,12})/(\d{1,9})")


def decimals_in(*nodes: tree.Node) -> list[tree.Number]:
    parts = (part for node in nodes for part in tree.walk(node))
    return [part for part in parts if isinstance(part, tree.Number) and "." in part.text]


def has_decimals(link: Link) -> bool:
    return bool(decimals_in(link.left.node, link.right.node))


def as_written(expr: sp.Basic, node: tree.Node) -> sp.Basic:
    """For printing only: each fraction that the tree has as a decimal becomes a name that reads so."""
    texts = {sp.Rational(each.value): each.text for each in decimals_in(node) if each.value.denominator > 1}

    def change(part: sp.Basic) -> sp.Basic | None:
        if not (part.is_Rational and abs(part) in texts):
            return None
        name = sp.Symbol(texts[abs(part)])
        return name if part > 0 else -name

    return rebuilt(expr, change) if texts and not expr.has(sp.MatrixExpr) else expr


def in_decimals(found: Counterexample) -> Counterexample:
    return replace(found, lhs=_decimal(found.lhs), rhs=_decimal(found.rhs))


def _decimal(value: Math) -> Math:
    fraction = _FRACTION.fullmatch(value.text)
    if fraction is None or 10**12 % int(fraction[2]):
        return value
    text = f"{Decimal(fraction[1]) / Decimal(fraction[2]):f}"
    return Math(text, text)


def without_dots(node: Node, *, beside: Node) -> Node:
    """The digits of `1.414…`, if that is a whole side. Beside other dots it may stand for its exact value."""
    match node:
        case tree.Product((figure, tree.Dots())) if tree.Dots not in tree.by_kind(beside):
            return figure if isinstance(figure, tree.Number) and "." in figure.text else node
        case tree.Add((term,), ("-",)):
            return tree.map_children(node, lambda _: without_dots(term, beside=beside))
    return node
