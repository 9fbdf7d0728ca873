"""How an expression is written: its terms, its factors, and the arithmetic that it leaves undone."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import sympy as sp

from stepcheck.grading.text.leaves import Leaves
from stepcheck.grading.text.page import Page
from stepcheck.grading.text.syntax import is_label, unbracketed, with_signs
from stepcheck.notation import free_names, tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic.algebra import tidy


def unsigned(node: Node) -> Node:
    node = unbracketed(node)
    return unsigned(node.terms[0]) if isinstance(node, tree.Add) and len(node.terms) == 1 else node


def terms(node: Node) -> list[Node]:
    node = unsigned(node)
    return list(node.terms) if isinstance(node, tree.Add) else [node]


def is_sum(node: Node) -> bool:
    return isinstance(unsigned(node), tree.Add)


def is_whole(node: Node) -> bool:
    return isinstance(node, tree.Number) and node.text.replace(",", "").isdigit()


def is_ratio(node: Node) -> bool:
    return isinstance(node, tree.Group) and set(node.separators) == {":"} and not node.open


def has_variables(node: Node) -> bool:
    return bool(free_names(node) - {"e", "i"})


def mixed_fraction(node: Node) -> Node | None:
    """The fraction in a mixed number such as 2 1/2."""
    match unsigned(node):
        case tree.Product((whole, tree.Fraction(top, bottom)), ("",)) | tree.Product(
            (whole, top, bottom), ("", "/")
        ):
            if all(map(is_whole, (whole, top, bottom))):
                return tree.Fraction(top, bottom, start=top.start, end=node.end)
    return None


@dataclass(frozen=True)
class Writing:
    leaves: Leaves
    page: Page
    expected: tuple[sp.Basic, ...]
    """The expressions in the expected answer, which show how far a form is meant to be taken."""
    model: Node | None = None

    @property
    def model_denominators(self) -> list[Node]:
        """As the expected answer is written, since SymPy would turn 1/sqrt(2) into sqrt(2)/2."""
        quotients = (tree.Fraction, tree.Product)
        parts = [each for each in tree.walk(self.model) if isinstance(each, quotients)] if self.model else []
        return [factor for each in parts for factor in self.parts(each)[1]]

    def source(self, node: Node) -> str:
        return self.page.source(node)

    def value(self, node: Node) -> sp.Basic:
        return tidy(self.leaves.value(with_signs(node)[0]))

    def is_given(self, value: sp.Basic) -> bool:
        return any(part in (value, -value) for each in self.expected for part in sp.preorder_traversal(each))

    def parts(self, node: Node) -> tuple[list[Node], list[Node]]:
        """The factors above and below the line."""
        node = unsigned(node)
        pairs: list[tuple[Node, bool]]
        if isinstance(node, tree.Fraction):
            pairs = [(node.numerator, False), (node.denominator, True)]
        elif is_ratio(node) and len(tree.children(node)) == 2:
            pairs = list(zip(tree.children(node), (False, True), strict=True))
        elif isinstance(node, tree.Product):
            pairs = list(zip(node.factors, (sign == "/" for sign in ("", *node.operators)), strict=True))
        elif isinstance(node, tree.Apply) and not self.leaves.value(with_signs(node)[0]).is_Function:
            pairs = [(node.head, False), (node.group, False)]
        else:
            return [node], []
        above: list[Node] = []
        below: list[Node] = []
        for factor, divides in pairs:
            top, bottom = self.parts(factor)
            above += bottom if divides else top
            below += top if divides else bottom
        return above, below

    def bases(self, *nodes: Node) -> Iterator[Node]:
        """The factors of products, each without its whole exponent."""
        for factor in (factor for node in nodes for side in self.parts(node) for factor in side):
            if isinstance(factor, tree.Power) and is_whole(unsigned(factor.exponent)):
                yield from self.bases(factor.base)
            else:
                yield factor

    def uncollected(self, term: Node) -> Iterator[str]:
        """A term should have one number above the line and one below, and each letter once."""
        above, below = self.parts(term)
        letters = [base for base in self.bases(term) if is_label(base) or base == tree.Name("i")]
        numbers = [
            [f for f in side if not has_variables(f) and self.value(f).is_Rational] for side in (above, below)
        ]
        powered = any(isinstance(f, tree.Power) and self._is_compound(f) for f in (*above, *below))
        undone = any(not isinstance(f, tree.Number) for side in numbers for f in side)
        several = any(sum(f != tree.Number("1") for f in side) > 1 for side in numbers)
        if not mixed_fraction(term) and (len(set(letters)) < len(letters) or several or undone or powered):
            yield f"{self.source(term)} can be worked out"

    def _is_compound(self, power: tree.Power) -> bool:
        """Such as (2x)^3 and (x^2)^3."""
        inner = [factor for side in self.parts(power.base) for factor in side]
        return is_whole(unsigned(power.exponent)) and (len(inner) > 1 or isinstance(inner[0], tree.Power))

    def disguises(self, node: Node) -> Iterator[str]:
        """Functions and exponents that would hide a polynomial from a look at its terms and factors."""
        if not all(each.is_rational_function() for each in self.expected):
            return
        for part in tree.walk(node):
            is_function = isinstance(part, tree.Function | tree.Derivative | tree.Integral | tree.BigOperator)
            is_bars = isinstance(part, tree.Group) and part.open not in ("(", "[", "{", "")
            is_power = isinstance(part, tree.Power) and not is_whole(unsigned(part.exponent))
            if (is_function or is_bars or is_power) and (has_variables(part) or self.value(part).is_Rational):
                yield f"{self.source(part)} can be simplified"

    def like_terms(self, node: Node) -> Iterator[str]:
        kinds = [(term, self.value(term).as_coeff_Mul()[1]) for term in terms(node)]
        for (a, kind), (b, other) in combinations(kinds, 2):
            if kind == other:
                yield f"{self.source(a)} and {self.source(b)} can be combined"
