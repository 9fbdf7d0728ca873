"""Whether a right answer is written as asked. This looks at the syntax tree, where nothing is simplified."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations
from math import gcd

import sympy as sp

from stepcheck.grading.algebra import tidy
from stepcheck.grading.answers import Answer, Statement, expressions, is_solved
from stepcheck.grading.options import Form
from stepcheck.grading.solutions.polynomials import factors
from stepcheck.grading.text.leaves import Leaves, is_label
from stepcheck.grading.text.reader import unbracketed
from stepcheck.notation import free_names, tree
from stepcheck.notation.tree import Node

_CALCULUS = (tree.Integral, tree.Derivative, tree.BigOperator, tree.Evaluation)
_LONGEST_PRIME = 10**30


def form_fault(
    form: Form, node: Node, answer: Answer, expected: Answer, leaves: Leaves, source: Callable[[Node], str]
) -> str | None:
    """Why the answer is not in this form, or None if it is. Raises Unsure."""
    if form is Form.EVALUATED and isinstance(answer, Statement) and not is_solved(answer):
        return "it is not yet solved"
    judge = _Judge(leaves, source, tuple(tidy(each) for each in expressions(expected)))
    check = {
        Form.FACTORED: judge.factored,
        Form.EXPANDED: judge.expanded,
        Form.LOWEST_TERMS: judge.lowest_terms,
        Form.EVALUATED: judge.evaluated,
    }.get(form)
    faults = (fault for leaf in _leaves(node) if check and not is_label(leaf) for fault in check(leaf))
    return next(faults, None)


def _leaves(node: Node) -> Iterator[Node]:
    """The expressions in equations, lists and matrices."""
    node = unbracketed(node)
    is_collection = isinstance(node, tree.Group) and (len(node.items) != 1 or node.open in ("{", ""))
    if is_collection or isinstance(node, tree.Chain | tree.Operation | tree.Matrix):
        yield from (leaf for child in tree.children(node) for leaf in _leaves(child))
    else:
        yield node


def _unsigned(node: Node) -> Node:
    node = unbracketed(node)
    return _unsigned(node.terms[0]) if isinstance(node, tree.Add) and len(node.terms) == 1 else node


def _is_sum(node: Node) -> bool:
    return isinstance(_unsigned(node), tree.Add)


def _is_whole(node: Node) -> bool:
    return isinstance(node, tree.Number) and node.text.replace(",", "").isdigit()


def _has_variables(node: Node) -> bool:
    return bool(free_names(node) - {"e", "i"})


@dataclass(frozen=True)
class _Judge:
    leaves: Leaves
    source: Callable[[Node], str]
    expected: tuple[sp.Basic, ...]

    def value(self, node: Node) -> sp.Basic:
        def definite(each: Node) -> Node | None:
            if isinstance(each, tree.Add) and {"±", "∓"} & set(each.signs):
                signs = tuple({"±": "+", "∓": "-"}.get(sign, sign) for sign in each.signs)
                return tree.replace(tree.Add(each.terms, signs), definite)
            return None

        return tidy(self.leaves.value(tree.replace(node, definite)))

    def parts(self, node: Node) -> tuple[list[Node], list[Node]]:
        """The factors above and below the line."""
        node = _unsigned(node)
        pairs: list[tuple[Node, bool]]
        if isinstance(node, tree.Fraction):
            pairs = [(node.numerator, False), (node.denominator, True)]
        elif isinstance(node, tree.Product):
            pairs = list(zip(node.factors, (sign == "/" for sign in ("", *node.operators)), strict=True))
        elif (
            isinstance(node, tree.Apply)
            and not self.value(node).is_Function
            and not self.value(node).is_Symbol
        ):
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

    def bases(self, node: Node) -> Iterator[Node]:
        """The factors of a product, each without its whole exponent."""
        above, below = self.parts(node)
        for factor in (*above, *below):
            if isinstance(factor, tree.Power) and _is_whole(_unsigned(factor.exponent)):
                yield from self.bases(factor.base)
            else:
                yield factor

    def factored(self, node: Node) -> Iterator[str]:
        if not _has_variables(node) and all(each.is_Integer for each in self.expected):
            yield from self._prime_factors(node)
            return
        for base in self.bases(node):
            if _is_sum(base) and _has_variables(base):
                yield from self._irreducible(base)

    def _prime_factors(self, node: Node) -> Iterator[str]:
        for base in self.bases(node):
            number = self.value(base)
            if not (_is_whole(base) and (sp.isprime(number) or (base is _unsigned(node) and number < 2))):
                yield f"{self.source(base)} is not a prime"

    def _irreducible(self, node: Node) -> Iterator[str]:
        value, text = self.value(node), self.source(node)
        if any(self.expanded(node)) and not any(each.has(value) for each in self.expected):
            yield (
                f"{text} is a sum, not a product"
                if len(factors(value)) > 1
                else f"{text} is not yet multiplied out"
            )
        content, pieces = sp.factor_list(value.as_numer_denom()[0])
        kept = any(part in (value, -value) for each in self.expected for part in sp.preorder_traversal(each))
        if sum(power for _, power in pieces) > 1 or self._splits_further(value):
            yield f"{text} can be factored further"
        elif abs(content) != 1 and value.as_numer_denom()[1] == 1 and not (kept and self._is_given_as(value)):
            yield f"{text} has the common factor {abs(content)}"

    def _is_given_as(self, value: sp.Expr) -> bool:
        """SymPy multiplies out 2*(x + 1), so only a factor of a larger product shows how it was given."""
        return any(each.is_Mul and value in each.args for each in self.expected)

    def _splits_further(self, value: sp.Expr) -> bool:
        """Whether the expected answer uses surds or i to split what cannot be split with fractions."""
        given = [
            f.as_base_exp()[0] for each in self.expected for f in sp.Mul.make_args(each) if f.free_symbols
        ]
        if not any(f.has(sp.I) or any(p.is_number for p in f.atoms(sp.Pow)) for f in given):
            return False
        degrees = [sp.total_degree(f, *f.free_symbols) for f in (value, *given) if f.is_polynomial()]
        return bool(value.is_polynomial() and degrees[0] > max(degrees[1:], default=degrees[0]))

    def terms(self, node: Node) -> list[Node]:
        node = _unsigned(node)
        return list(node.terms) if isinstance(node, tree.Add) else [node]

    def expanded(self, node: Node) -> Iterator[str]:
        terms = self.terms(node)
        for term in terms:
            above, below = self.parts(term)
            sums = [base for factor in above for base in self.bases(factor) if _is_sum(base)]
            if any(_has_variables(each) or not _has_variables(node) for each in sums):
                yield f"{self.source(term)} can be multiplied out"
            yield from self._collected(term, above, below)
        yield from self._like_terms(terms)
        if not any(each.has(sp.log) for each in self.expected):
            return
        value = self.value(node)
        if len(value.atoms(sp.log)) < max(len(each.atoms(sp.log)) for each in self.expected):
            yield "a logarithm can be split further"

    def _collected(self, term: Node, above: list[Node], below: list[Node]) -> Iterator[str]:
        """Whether a term has one number above and one below the line, and each letter once."""
        letters = [base for factor in (*above, *below) for base in self.bases(factor) if is_label(base)]
        numbers = [
            [f for f in side if not _has_variables(f) and self.value(f).is_Rational]
            for side in (above, below)
        ]
        powered = any(isinstance(f, tree.Power) and len(sum(self.parts(f.base), [])) > 1 for f in above)
        undone = any(not isinstance(f, tree.Number) for side in numbers for f in side)
        counts = [sum(f != tree.Number("1") for f in side) for side in numbers]
        if len(set(letters)) < len(letters) or max(counts) > 1 or undone or powered:
            yield f"{self.source(term)} can be worked out"

    def _like_terms(self, terms: list[Node]) -> Iterator[str]:
        kinds = [self.value(term).as_coeff_Mul()[1] for term in terms]
        for (a, kind), (b, other) in combinations(zip(terms, kinds, strict=True), 2):
            if kind == other:
                yield f"{self.source(a)} and {self.source(b)} can be combined"

    def lowest_terms(self, node: Node) -> Iterator[str]:
        terms = self.terms(node)
        single = all(not each.is_Add or not each.as_numer_denom()[1].free_symbols for each in self.expected)
        if (
            len(terms) > 1
            and single
            and any(_has_variables(f) for term in terms for f in self.parts(term)[1])
        ):
            yield "it is not a single fraction"
        if not _is_mixed_number(node):
            yield from self._like_terms(terms)
        for term in terms:
            yield from self._reduced(term)

    def _reduced(self, term: Node) -> Iterator[str]:
        above, below = self.parts(term)
        text = self.source(term)
        lines = [each for each in tree.walk(term) if isinstance(each, tree.Fraction)]
        slashes = sum(each.operators.count("/") for each in tree.walk(term) if isinstance(each, tree.Product))
        inner = [
            t for f in (*above, *below) for base in self.bases(f) if _is_sum(base) for t in self.terms(base)
        ]
        if below and (
            any(self.parts(t)[1] for t in inner) or (len(lines) + slashes > 1 and not _has_variables(term))
        ):
            yield f"{text} has a fraction inside a fraction"
        if not _has_variables(term) or below:
            yield from self._collected(term, above, below)
        if any(isinstance(f, tree.Number) and not _is_whole(f) for f in (*above, *below)):
            if below or not _has_variables(term):
                yield f"{text} is not a fraction of whole numbers"
        if below:
            top, bottom = (sp.Mul(*map(self.value, side)) for side in (above, below))
            common = _common_factor(top, bottom)
            if common != 1 or bottom == 1:
                yield (
                    f"{text} can be cancelled by {common}".replace("**", "^")
                    if common != 1
                    else f"{text} needs no denominator"
                )
        for factor in (*above, *below):
            if _is_sum(factor):
                yield from self._like_terms(self.terms(factor))

    def evaluated(self, node: Node) -> Iterator[str]:
        for each in tree.walk(node):
            if isinstance(each, _CALCULUS) and not is_label(each):
                yield f"{self.source(each)} is not worked out"
        if self.value(node).is_Matrix:
            yield "it is not written as one matrix"
        yield from self._arithmetic(node)

    def _arithmetic(self, node: Node) -> Iterator[str]:
        """Sums that are left undone anywhere inside."""
        node = _unsigned(node)
        if isinstance(node, tree.Number) or is_label(node) or _is_mixed_number(node) or _is_scientific(node):
            return
        value, (above, below) = self.value(node), self.parts(node)
        if isinstance(node, tree.Add):
            both_signs = {"±", "∓"} & set(node.signs[1:]) and not self.value(node).is_Rational
            yield from () if both_signs else self._like_terms(list(node.terms))
            inner = list(node.terms)
        elif above != [node]:
            yield from self._collected(node, above, below)
            plain = all(isinstance(f, tree.Number) for f in (*above, *below))
            if value.is_Rational and (not plain or (below and value.is_Integer)):
                yield f"{self.source(node)} can be worked out"
            inner = [*above, *below]
        else:
            if not _has_variables(node) and _simplifies(node, value, self.expected):
                yield f"{self.source(node)} can be worked out"
            inner = tree.children(node)
        for part in inner:
            yield from self._arithmetic(part)


def _simplifies(node: Node, value: sp.Basic, expected: tuple[sp.Basic, ...]) -> bool:
    """Whether a power or a function of numbers comes to something plainer, as sqrt(4) and sin(pi/4) do."""
    if isinstance(node, tree.Name) or (isinstance(node, tree.Postfix) and node.operator in ("%", "°")):
        return False
    if isinstance(node, tree.Function) and node.name not in ("sqrt", "cbrt", "root", "exp", "ln", "log"):
        return not value.atoms(sp.Function) or not any(each.atoms(sp.Function) for each in expected)
    if isinstance(node, tree.Power) and _is_sum(node.base) and _is_whole(node.exponent):
        return not any(each.has(value) for each in expected)
    return bool(value.is_Rational or value in (sp.I, -sp.I) or isinstance(node, tree.Group))


def _is_mixed_number(node: Node) -> bool:
    return False


def _is_scientific(node: Node) -> bool:
    match node:
        case tree.Product((tree.Number() as figure, tree.Power(tree.Number("10"), exponent)), ("*" | "×",)):
            return _is_whole(_unsigned(exponent)) and 1 <= figure.value < 10
    return False


def _common_factor(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    if top.is_Integer and bottom.is_Integer:
        return sp.Integer(gcd(int(top), int(bottom)))
    (a, top), (b, bottom) = (each.as_content_primitive() for each in (top, bottom))
    shared = set(factors(top)) & set(factors(bottom))
    return sp.Mul(gcd(a.p, b.p), *shared)
