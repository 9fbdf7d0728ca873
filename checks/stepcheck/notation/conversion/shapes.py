"""Which names are matrices and vectors: by the context, by bold type, or by standing near a transpose."""

from __future__ import annotations

import re
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.notation import tree
from stepcheck.notation.context import Shape
from stepcheck.notation.conversion.spelling import symbol_name
from stepcheck.notation.names import is_name, letter_of, moment_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_CAPITAL = re.compile(r"(\\[a-z]+\{)*(\\[A-Z][a-z]+|[A-Z])\}*")
_AXIS = re.compile(r"(?:\\(?:hat|vec|mathbf)\{)+\\?([ijk])(?:math)?\}+")
_IDENTITIES = ("I", r"\mathbf{I}", r"\mathrm{I}", r"\mathbb{I}", r"\mathbb{1}")
_OF_MATRICES = ("det", "trace", "rank", "transpose")


class Shapes:
    def __init__(self, converter: Converter) -> None:
        self._converter = converter
        self._survey = converter.survey
        self._declared = dict(converter.context.matrices)

    @cached_property
    def _inferred(self) -> dict[str, bool]:
        """For each name that seems to be one, whether it is a vector, as against a square matrix."""
        if self._converter.context.answer:
            return {}
        seeds = [operand for node in self._survey.nodes if (operand := self._matrix_operand(node))]
        if not seeds and not any(_is_bold(tree.Name(letter)) for letter in self._survey.letters):
            return {}
        names = [node for root in self._survey.roots for node in _names(root)]
        are_fields = self._has_cross and not seeds
        found = {canonical(node): are_fields or not _is_capital(node) for node in names if _is_bold(node)}
        if not found and any(not isinstance(seed, tree.Matrix) for seed in seeds):
            found = self._by_convention(seeds, names)
        if found.keys() - self._declared.keys() and any(_is_bold(node) for node in names):
            found |= {canonical(node): False for node in self._capitals_before(found)}
        letters = self._converter.context.letters
        return {
            name: is_vector
            for name, is_vector in found.items()
            if name not in letters and name not in self._declared
        }

    def _matrix_operand(self, node: Node) -> Node | None:
        if isinstance(node, tree.Function) and node.name in _OF_MATRICES:
            return node.arguments[0]
        if isinstance(node, tree.Product) and _is_product_with_inverse(node):
            return node
        return tree.children(node)[0] if self._is_written_transpose(node) else None

    def _by_convention(self, seeds: list[Node], names: list[Node]) -> dict[str, bool]:
        """Capitals are matrices. A vector is transposed, follows a matrix, or is added to a vector."""
        entries = {
            canonical(name)
            for node in self._survey.nodes
            if isinstance(node, tree.Matrix)
            for name in _names(node)
        }
        found = {
            canonical(node): False for node in names if _is_capital(node) and canonical(node) not in entries
        }
        ends = [end for seed in seeds for end in _ends(seed)]
        for node in self._survey.nodes:
            if isinstance(node, tree.Product | tree.Apply):
                factors = [part for factor in tree.children(node) for part in _opened(factor)]
                for before, after in pairwise(factors):
                    if self._is_written_transpose(before) or (letter_of(before) and _is_capital(before)):
                        ends += _ends(after)
        vectors = {canonical(end) for end in ends} - found.keys() - entries
        for node in self._survey.nodes:
            if isinstance(node, tree.Add) and any(
                is_name(term) and canonical(term) in vectors for term in node.terms
            ):
                vectors |= {canonical(end) for end in _ends(node)} - found.keys()
        return found | dict.fromkeys(vectors, True)

    def _capitals_before(self, found: dict[str, bool]) -> list[Node]:
        r"""The A of `A\mathbf{v}` is a matrix, though it is not bold."""
        if any(not is_vector for is_vector in found.values()):
            return []
        leads: list[Node] = []
        for node in self._survey.nodes:
            if isinstance(node, tree.Product | tree.Apply):
                *before, last = tree.children(node)
                if any(canonical(end) in found for end in _ends(last)):
                    leads += [name for factor in before for name in _names(factor) if _is_capital(name)]
        return leads

    @cached_property
    def as_scalars(self) -> bool:
        """The 1 by 1 case, which a caller may ask for: a step that fails in it fails for any shapes."""
        if not self._inferred:
            return False
        if self._has_cross:
            return False  # A cross product has no such case.
        return self._converter.choose("matrices", self._survey.roots[0], "inferred", "scalars") == "scalars"

    @cached_property
    def _axes(self) -> dict[str, str]:
        """The unit vectors i, j and k, in a step that has two of them."""
        found = {letter: axis[1] for letter in self._survey.letters if (axis := _AXIS.fullmatch(letter))}
        return found if len(found) > 1 else {}

    @cached_property
    def _has_cross(self) -> bool:
        """Some × has bold names on both sides."""
        for node in self._survey.nodes:
            if isinstance(node, tree.Product) and "×" in node.operators:
                cut = node.operators.index("×") + 1
                halves = node.factors[:cut], node.factors[cut:]
                if all(any(_is_bold(name) for each in half for name in _names(each)) for half in halves):
                    return True
        return False

    @cached_property
    def _size(self) -> int | str:
        if self._axes or self._has_cross:
            return 3
        written = {len(node.rows) for node in self._survey.nodes if isinstance(node, tree.Matrix)} - {1}
        written |= {len(root.items) for root in self._survey.roots if isinstance(root, tree.Group)} - {1}
        sizes: set[int | str] = {*written} or {rows for rows, _ in self._declared.values()}
        return next(iter(sizes)) if len(sizes) == 1 else "n"

    def _shape(self, node: Node) -> Shape | None:
        if not (self._declared or self._inferred):
            return None
        text = canonical(node)
        if text in self._declared:
            return self._declared[text]
        if text not in self._inferred or self.as_scalars:
            return None
        return self._size, 1 if self._inferred[text] and self._converter.attempt != "square" else self._size

    def is_matrix(self, node: Node) -> bool:
        return self._shape(node) is not None

    def has_matrix(self, node: Node) -> bool:
        return any(isinstance(each, tree.Matrix) for each in tree.walk(node)) or any(
            map(self.is_matrix, _names(node))
        )

    def matrix(self, node: Node) -> sp.Expr | None:
        text, shape = canonical(node), self._shape(node)
        if text in self._axes:
            return sp.ImmutableMatrix([int(axis == self._axes[text]) for axis in "ijk"])
        is_identity = letter_of(node) in _IDENTITIES and text not in self._declared
        if shape is None:
            if self.as_scalars and text in self._inferred and (is_identity or text == r"\mathbf{0}"):
                return sp.Integer(int(is_identity))
            return None
        rows, cols = map(self._dimension, shape)
        if is_identity or text == r"\mathbf{0}":
            return sp.Identity(rows) if is_identity else sp.ZeroMatrix(rows, cols)
        if text in self._inferred:
            self._converter.guesses[f"{text} is a {'vector' if cols == 1 else 'square matrix'}"] = None
            if self._converter.attempt != "inferred" or (cols == 1 and _is_capital(node)):
                self._converter.doubt(node)
        self._converter.symbols[text] = sp.MatrixSymbol(symbol_name(node), rows, cols)
        return self._converter.symbols[text]

    def _dimension(self, size: int | str) -> sp.Expr:
        return sp.Integer(size) if isinstance(size, int) else sp.Symbol(size, integer=True, positive=True)

    @cached_property
    def dimensions(self) -> set[str]:
        """The letters that count rows or columns, and so are positive whole numbers all through the step."""
        shapes = [
            *self._declared.values(),
            *([(self._size,)] if self._inferred and not self.as_scalars else []),
        ]
        return {size for shape in shapes for size in shape if isinstance(size, str)}

    def fitted(self, terms: list[sp.Expr]) -> list[sp.Expr]:
        r"""In `A - \lambda I` beside a matrix, I is the identity and 0 the zero matrix."""
        shape = next((term.shape for term in terms if term.is_Matrix), None)
        if shape is None or "I" in self._converter.context.letters:
            return terms
        return [term if term.is_Matrix else _as_matrix(term, shape) for term in terms]

    def _is_written_transpose(self, node: Node) -> bool:
        match node:
            case tree.Postfix(_, "⊤"):
                return True
            case tree.Postfix(_, "'"):
                return self._survey.primes_transpose
            case tree.Power(base, tree.Name("T")):
                if isinstance(base, tree.Matrix) or (
                    is_name(base) and (_is_bold(base) or canonical(base) in self._declared)
                ):
                    return True
                if self._converter.context.answer or base == tree.Name("e") or not _may_be_matrix(base):
                    return False
                options = ("power", "transpose") if "T" in self._survey.bare else ("transpose", "power")
                return self._converter.choose("transpose", node, *options) == "transpose"
        return False

    def is_transpose(self, node: Node) -> bool:
        if isinstance(node, tree.Postfix) and node.operator == "'" and not self._survey.primes_transpose:
            names = _names(node.operand)
            is_applied = canonical(node.operand) in self._survey.applications
            return isinstance(node.operand, tree.Matrix) or (
                not is_applied and any(map(self._is_known, names))
            )
        return self._is_written_transpose(node)

    def _is_known(self, node: Node) -> bool:
        return canonical(node) in self._declared or (
            canonical(node) in self._inferred and not self._survey.variables
        )


def _as_matrix(term: sp.Expr, shape: tuple[sp.Expr, sp.Expr]) -> sp.Expr:
    if term is sp.S.Zero:
        return sp.ZeroMatrix(*shape)
    factors = list(sp.Mul.make_args(term))
    if factors[-1].is_Symbol and factors[-1].name == "I" and shape[0] == shape[1]:
        return sp.MatMul(*factors[:-1], sp.Identity(shape[0]))
    return term


def _is_bold(node: Node) -> bool:
    return r"\mathbf{" in letter_of(node) or r"\vec{" in letter_of(node)


def _is_capital(node: Node) -> bool:
    return bool(_CAPITAL.fullmatch(letter_of(node))) and r"\vec{" not in letter_of(node)


def _is_product_with_inverse(node: tree.Product) -> bool:
    """`B^{-1}A^{-1}` and `P^{-1}AP`. Numbers would have been written as a fraction."""
    bases = [factor.base if isinstance(factor, tree.Power) else factor for factor in node.factors]
    minus_one = tree.Add((tree.Number("1"),), ("-",))
    has_inverse = any(
        isinstance(factor, tree.Power) and factor.exponent == minus_one for factor in node.factors
    )
    return has_inverse and all(is_name(base) and _is_capital(base) for base in bases)


def _may_be_matrix(base: Node) -> bool:
    """Not `2^T`, nor the `(1+r)^T` of compound interest."""
    inside = base.items[0] if isinstance(base, tree.Group) and len(base.items) == 1 else base
    terms = inside.terms if isinstance(inside, tree.Add) else (inside,)
    return not any(isinstance(term, tree.Number) for term in terms)


def _opened(factor: Node) -> list[Node]:
    return (
        [factor.head, factor.group] if isinstance(factor, tree.Apply) and not moment_of(factor) else [factor]
    )


def _names(node: Node) -> list[Node]:
    """The names that could be matrices: not those in exponents, nor the E of an expectation."""
    match node:
        case tree.Postfix(inner, "'") | tree.Power(inner, tree.Name("T")):
            return _names(inner)
        case _ if is_name(node):
            return [node]
        case tree.Apply(head, group) if (
            moment_of(node) or len(group.items) != 1 or letter_of(head) == r"\Gamma"
        ):
            return _names(group)
    return [name for child in tree.children(node) for name in _names(child)]


def _ends(node: Node) -> list[Node]:
    """The last name of each term, which has the shape of the whole, since scalars are written first."""
    match node:
        case tree.Group("(" | "[", _, (inner,)) | tree.Product((*_, inner)) | tree.Apply(_, inner):
            return _ends(inner)
        case tree.Add(terms):
            return [end for term in terms for end in _ends(term)]
    return [node] if is_name(node) else []
