"""Sums of terms: signs, dots, and operators that reach over more than their own term."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, calculus, patterns
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.names import bound_names, free_names
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

Term = tuple[str, Node]


def add(converter: Converter, node: tree.Add) -> sp.Expr:
    terms = [(_sign(converter, node, sign), term) for sign, term in zip(node.signs, node.terms, strict=True)]
    terms = _reach_back(converter, _reach_on(converter, terms))
    if tree.Dots() in node.terms:
        return patterns.dotted(converter, terms, sp.Sum)
    values = [(sign, converter.value(term)) for sign, term in terms]
    values = converter.shapes.fitted(
        [arithmetic.negate(value) if sign == "-" else value for sign, value in values]
    )
    return arithmetic.add(values)


def _sign(converter: Converter, node: Node, sign: str) -> str:
    if sign not in ("±", "∓"):
        return sign
    upper = converter.choose("sign", node, "upper", "lower") == "upper"
    if not converter.has_chosen("sign"):
        raise Meaningless(f"{sign} stands for two values")
    return "+" if upper == (sign == "±") else "-"


def _sum(terms: list[Term]) -> Node:
    signs, nodes = zip(*terms, strict=True)
    return tree.Add(nodes, signs, start=nodes[0].start, end=nodes[-1].end)


def _last_factor(term: Node) -> Node:
    return term.factors[-1] if isinstance(term, tree.Product) else term


def _swap(term: Node, old: Node, new: Node) -> Node:
    return tree.replace(term, lambda each: new if each is old else None)


def _reach_on(converter: Converter, terms: list[Term]) -> list[Term]:
    r"""In `\lim_{n \to \infty} 1 + 1/n`, the second term has no meaning outside the limit."""
    for at, (sign, term) in enumerate(terms[:-1]):
        operator = _last_factor(term)
        if not isinstance(operator, tree.BigOperator | tree.Derivative):
            continue
        last = _last_reached(converter, operator, terms, at)
        if last == at:
            continue
        options = ("sum", "term") if isinstance(operator, tree.BigOperator) else ("term", "sum")
        if converter.choose(f"reach:{operator.start}", operator, *options) == "sum":
            wider = replace(operator, body=_sum([("", operator.body), *terms[at + 1 : last + 1]]))
            return [
                *terms[:at],
                (sign, _swap(term, operator, wider)),
                *_reach_on(converter, terms[last + 1 :]),
            ]
    return terms


def _last_reached(
    converter: Converter, operator: tree.BigOperator | tree.Derivative, terms: list[Term], at: int
) -> int:
    if isinstance(operator, tree.Derivative):
        is_open = operator.body.end == operator.end and not isinstance(operator.body, tree.Group)
        alone = at == 0 and not any(isinstance(_last_factor(term), tree.Derivative) for _, term in terms[1:])
        return len(terms) - 1 if is_open and alone else at
    names = set(map(canonical, bound_names(operator))) - converter.bound.keys()
    return max(
        (later for later in range(at + 1, len(terms)) if names & free_names(terms[later][1])), default=at
    )


def _reach_back(converter: Converter, terms: list[Term]) -> list[Term]:
    r"""In `x^2 + x \Big|_0^1`, the bar takes in the earlier terms that have its variable."""
    for at, (sign, bar) in enumerate(terms):
        if (
            not at
            or not isinstance(bar, tree.Evaluation)
            or (isinstance(bar.body, tree.Group) and bar.body.open == "[")
        ):
            continue
        name = canonical(calculus.evaluated_variable(converter, bar))
        closed = [
            i for i in range(at) if isinstance(_last_factor(terms[i][1]), tree.Evaluation | tree.Integral)
        ]
        earlier = range(max(closed, default=-1) + 1, at)
        first = next((i for i in earlier if name in free_names(terms[i][1])), None)
        if first is not None and converter.choose(f"reach:{bar.start}", bar, "sum", "term") == "sum":
            wider = replace(bar, body=_sum([*terms[first:at], (sign, bar.body)]))
            return _reach_back(converter, [*terms[:first], ("+", wider), *terms[at + 1 :]])
    return terms
