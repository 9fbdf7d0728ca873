"""Which names are matrices and vectors: by the context, by bold type, or by standing near a transpose."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.nodes import MatrixFunction
from stepcheck.notation import tree
from stepcheck.notation.context import Shape
from stepcheck.notation.conversion.spelling import symbol_name
from stepcheck.notation.conversion.survey import CURL, DIVERGENCE, UNIT_VECTOR, is_vector_name
from stepcheck.notation.names import is_name, letter_of, moment_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_CAPITAL = re.compile(r"(\\[a-z]+\{)*(\\[A-Z][a-z]+|[A-Z])\}*")
_USUAL_VECTORS = frozenset("buvwxyz")
_PROPERTIES: dict[str, Callable[[sp.Expr], sp.Basic]] = {
    "symmetric": sp.Q.symmetric,
    "skew": lambda matrix: sp.Eq(sp.Transpose(matrix), -matrix, evaluate=False),
    "orthogonal": sp.Q.orthogonal,
    "diagonal": sp.Q.diagonal,
    "idempotent": lambda matrix: sp.Eq(sp.MatPow(matrix, 2), matrix, evaluate=False),
    "definite": sp.Q.positive_definite,
}
_IDENTITIES = ("I", r"\mathbf{I}", r"\mathrm{I}", r"\mathbb{I}", r"\mathbb{1}")
_OF_MATRICES = ("det", "trace", "rank", "transpose")


class Shapes:
    def __init__(self, converter: Converter) -> None:
        self._converter = converter
        self._survey = converter.survey
        context = converter.context
        self._stated: dict[str, Shape] = {name: ("n", "n") for name, _ in context.properties}
        self._stated = {name: shape for name, shape in self._stated.items() if name not in context.vectors}
        self._stated |= dict(context.matrices)
        self._declared = self._stated.keys() | context.vectors

    @cached_property
    def _inferred(self) -> dict[str, bool]:
        """For each name that seems to be one, whether it is a vector, as against a square matrix."""
        context, survey = self._converter.context, self._survey
        if context.answer:
            return {}
        seeds = [operand for node in survey.nodes if (operand := self._matrix_operand(node))]
        has_bold = any(self._is_bold(tree.Name(letter)) for letter in survey.letters)
        if not (seeds or has_bold or self._declared or survey.nablas):
            return {}
        names = [node for root in survey.roots for node in _names(root)]
        are_fields = (self._has_cross or bool(survey.nablas or survey.axes)) and not seeds
        found = {
            canonical(node): are_fields or not _is_capital(node) for node in names if self._is_bold(node)
        }
        if not found and any(not isinstance(seed, tree.Matrix) for seed in seeds):
            found = self._by_convention(seeds, names)
        if found.keys() - self._declared and has_bold and not are_fields:
            found |= {canonical(node): False for node in self._capitals_before(found)}
        found = self._beside_declared() | found
        for node in survey.nablas:
            if node.operator in (DIVERGENCE, CURL) and not any(map(self._is_bold, _names(node.operand))):
                found |= {canonical(end): True for end in _ends(node.operand)}
        taken = context.letters | context.integers | context.positive | context.events | context.processes
        return {name: is_vector for name, is_vector in found.items() if name not in taken | self._declared}

    def _is_bold(self, node: Node) -> bool:
        letter = letter_of(node)
        if r"\mathbf{" in letter or r"\vec{" in letter or letter in self._survey.axes:
            return True
        return (
            letter.startswith(r"\hat")
            and self._survey.has_hatted_vectors
            and bool(UNIT_VECTOR.fullmatch(letter))
        )

    def _beside_declared(self) -> dict[str, bool]:
        """Beside a stated matrix, a capital is one too, and a small letter that it multiplies is a vector."""
        matrices = {name for name, (_, columns) in self._stated.items() if columns != 1}
        found: dict[str, bool] = {}
        for node in self._survey.nodes if matrices else ():
            if isinstance(node, tree.Product | tree.Add | tree.Apply) and not moment_of(node):
                parts = [name for child in tree.children(node) for name in _factors(child)]
                if any(canonical(part) in matrices for part in parts):
                    found |= {canonical(part): False for part in parts if _is_capital(part)}
                    is_applied = isinstance(node, tree.Product) and node.operators[-1] != "/"
                    last = tree.children(node)[-1]
                    if is_applied and is_name(last) and letter_of(last) in _USUAL_VECTORS:
                        found[canonical(last)] = True
        if matrices & self._survey.letters:
            found |= {letter: False for letter in _IDENTITIES if letter in self._survey.letters}
        return found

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
                if isinstance(node, tree.Apply) and all(map(is_name, node.group.items)):
                    continue  # Nobody brackets a lone vector in order to multiply it.
                if any(canonical(end) in found for end in _ends(last)):
                    leads += [name for factor in before for name in _names(factor) if _is_capital(name)]
        return leads

    @cached_property
    def as_scalars(self) -> bool:
        """The 1 by 1 case, which a caller may ask for: a step that fails in it fails for any shapes."""
        if not self._inferred:
            return False
        if self._has_cross or self._survey.nablas or self._survey.axes or self._plain_axes:
            return False  # These have no such case.
        if any(canonical(node) in self._declared for node in self._survey.nodes if is_name(node)):
            return False
        return self._converter.choose("matrices", self._survey.roots[0], "inferred", "scalars") == "scalars"

    @cached_property
    def _plain_axes(self) -> dict[str, int]:
        """`3i - 2j`: each term ends in one of i, j and k. It is likely a vector only beside another."""
        survey, converter = self._survey, self._converter
        letters = {
            each: at for at, each in enumerate("ijk") if each in survey.letters - converter.context.letters
        }
        if not letters or converter.stated("axes") in ("plane", "space"):
            return letters
        sums = [node for node in survey.nodes if isinstance(node, tree.Add) and _is_along_axes(node)]
        if not sums or survey.indices & letters.keys():
            return {}
        has_vector = bool(survey.nablas) or any(
            (isinstance(root, tree.Group) and len(root.items) > 1)
            or isinstance(root, tree.Matrix)
            or (is_name(root) and (self._is_bold(root) or canonical(root) in self._declared))
            for root in survey.roots
        )
        options = ("space", "letters") if has_vector else ("letters", "space")
        return {} if converter.choose("axes", sums[0], *options) == "letters" else letters

    @cached_property
    def _has_cross(self) -> bool:
        """Some × has bold names on both sides."""
        for node in self._survey.nodes:
            if isinstance(node, tree.Product) and "×" in node.operators:
                cut = node.operators.index("×") + 1
                halves = node.factors[:cut], node.factors[cut:]
                if all(
                    any(self._is_vector(name) for each in half for name in _names(each)) for half in halves
                ):
                    return True
        return False

    def _is_vector(self, node: Node) -> bool:
        text = canonical(node)
        return (
            self._is_bold(node)
            or text in self._converter.context.vectors
            or self._stated.get(text, "  ")[1] == 1
        )

    @cached_property
    def _size(self) -> int | str:
        survey, axes = self._survey, self._survey.axes | self._plain_axes
        if survey.nablas:
            return len(survey.coordinates)
        written = {len(node.rows) for node in survey.nodes if isinstance(node, tree.Matrix)} - {1}
        written |= {len(node.items) for node in survey.nodes if self._is_written_vector(node)} - {1}  # type: ignore[attr-defined]
        if axes or self._has_cross:
            is_plane = written == {2} or self._converter.stated("axes") == "plane"
            return 2 if is_plane and not self._has_cross and 2 not in axes.values() else 3
        present = (shape for name, shape in self._stated.items() if name.partition("_")[0] in survey.letters)
        sizes: set[int | str] = {*written} or {rows for rows, _ in present}
        return next(iter(sizes)) if len(sizes) == 1 else "n"

    def _is_written_vector(self, node: Node) -> bool:
        if not isinstance(node, tree.Group):
            return False
        is_root = any(node is root for root in self._survey.roots)
        is_argument = any(use.group is node for uses in self._survey.applications.values() for use in uses)
        return (is_root or len(node.items) == 3) and not is_argument and tree.Dots() not in node.items

    def _shape(self, node: Node) -> Shape | None:
        if not (self._declared or self._inferred):
            return None
        text = canonical(node)
        if text in self._stated:
            rows, columns = self._stated[text]
            if text not in dict(self._converter.context.matrices):
                return self._size, self._size
            return (3, 1) if columns == 1 and isinstance(rows, str) and self._has_cross else (rows, columns)
        if text in self._declared:
            return self._size, 1
        if text in self._inferred and not self.as_scalars:
            return self._size, 1 if self._inferred[
                text
            ] and self._converter.attempt != "square" else self._size
        return self._derived_shape(node)

    def _derived_shape(self, node: Node) -> Shape | None:
        r"""`A^*` and `\dot{v}` are of a kind with a stated A or v. So is `A_1`, where no plain A stands."""
        match node:
            case tree.Postfix(inner, "*" | "†" | "+" as mark) if canonical(inner) in self._declared:
                shape = self._shape(inner)
                return shape and (shape if mark == "*" else (shape[1], shape[0]))
            case tree.Name(text) if text.startswith((r"\dot{", r"\ddot{", r"\tilde{", r"\bar{", r"\hat{")):
                plain = text[text.index("{") + 1 : -1]
                return self._shape(tree.Name(plain)) if plain in self._declared else None
            case tree.Subscript(base, tree.Name() | tree.Number() as index) if (
                canonical(base) in self._stated
            ):
                shape = self._shape(base)
                is_one = len(canonical(index)) == 1 and canonical(base) not in self._survey.bare
                return shape if is_one and shape and shape[1] != 1 else None
        return None

    def of_unknown(self, node: Node) -> tuple[sp.Expr, sp.Expr] | None:
        """The shape of `e^A` or `f(A)`, which have no computable meaning, and yet do not commute."""
        match node:
            case tree.Power(tree.Name("e"), inside) | tree.Function("exp" | "sqrt" | "ln" | "log", (inside,)):
                pass
            case tree.Apply(tree.Name("f" | "g" | "p" | "q"), tree.Group("(", ")", (tree.Name() as inside,))):
                pass
            case _:
                return None
        factors = _factors(inside)
        shapes = {self._shape(each) for each in factors} - {None}
        is_number = any(
            isinstance(each, tree.Function | tree.Power | tree.Postfix) for each in tree.walk(inside)
        )
        shape = shapes.pop() if len(shapes) == 1 and not is_number else None
        if shape is None or shape[0] != shape[1]:
            return None
        return self._dimension(shape[0]), self._dimension(shape[1])

    @cached_property
    def has_square_matrix(self) -> bool:
        return any(
            len(node.rows[0]) > 1
            if isinstance(node, tree.Matrix)
            else is_name(node) and (self._shape(node) or (1, 1))[1] != 1
            for node in self._survey.nodes
        )

    def assume_properties(self, node: Node, matrix: sp.Expr) -> None:
        for name, kind in self._converter.context.properties:
            if name == canonical(node) and kind in _PROPERTIES and matrix.cols != 1:
                if matrix.rows == matrix.cols and not isinstance(matrix, MatrixFunction):
                    self._converter.conditions[_PROPERTIES[kind](matrix)] = None
                else:
                    self._converter.doubt(node, f"it is not clear how this is {kind}")

    def is_matrix(self, node: Node) -> bool:
        return self._shape(node) is not None or self.axis(node) is not None

    def has_matrix(self, node: Node) -> bool:
        return any(isinstance(each, tree.Matrix) for each in tree.walk(node)) or any(
            map(self.is_matrix, _names(node))
        )

    def zero_vector(self) -> sp.Expr:
        return sp.S.Zero if self.as_scalars else sp.ZeroMatrix(self._dimension(self._size), 1)

    def axis(self, node: Node) -> int | None:
        """Which unit vector this is, if it is one of i, j and k."""
        if not isinstance(node, tree.Name):
            return None
        return (self._plain_axes if node.text in "ijk" else self._survey.axes).get(node.text)

    def matrix(self, node: Node) -> sp.Expr | None:
        text, shape = canonical(node), self._shape(node)
        if (axis := self.axis(node)) is not None:
            return sp.ImmutableMatrix([int(at == axis) for at in range(max(int(self._size), axis + 1))])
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
            is_field = bool(self._survey.nablas or self._survey.axes)
            if self._converter.attempt != "inferred" or (cols == 1 and _is_capital(node) and not is_field):
                self._converter.doubt(node)
            if self._survey.has_hatted_vectors and UNIT_VECTOR.fullmatch(letter_of(node)):
                self._converter.doubt(node, "the length of this vector is not taken into account")
        elif isinstance(node, tree.Postfix) and text not in self._declared:
            self._converter.doubt(node)
        self._converter.symbols[text] = sp.MatrixSymbol(symbol_name(node), rows, cols)
        return self._converter.symbols[text]

    def _dimension(self, size: int | str) -> sp.Expr:
        if isinstance(size, str) and size in self._fixed_sizes:
            self._converter.guesses[f"the size {size} is taken as {self._fixed_sizes[size]}"] = None
            size = self._fixed_sizes[size]
        return sp.Integer(size) if isinstance(size, int) else sp.Symbol(size, integer=True, positive=True)

    @cached_property
    def _fixed_sizes(self) -> dict[str, int]:
        """A matrix that is a function is written out, so sizes that the step does not name get values."""
        names = (node for node in self._survey.nodes if is_name(node))
        if not any(canonical(node) in self._survey.dependents and self._shape(node) for node in names):
            return {}
        return dict(
            zip(sorted(self.dimensions - self._survey.letters, reverse=True), (3, 2, 4), strict=False)
        )

    @cached_property
    def dimensions(self) -> set[str]:
        """The letters that count rows or columns, and so are positive whole numbers all through the step."""
        is_sized = (self._inferred and not self.as_scalars) or self._declared - self._stated.keys()
        is_sized = bool(is_sized or self._converter.context.properties)
        shapes = [
            *(shape for _, shape in self._converter.context.matrices),
            *([(self._size,)] if is_sized else []),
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
                if isinstance(base, tree.Matrix) or (is_name(base) and self._is_bold(base)):
                    return True
                if any(canonical(name) in self._declared for name in _factors(base)):
                    return True
                if self._converter.context.answer or base == tree.Name("e") or not _may_be_matrix(base):
                    return False
                options = ("power", "transpose") if "T" in self._survey.bare else ("transpose", "power")
                return self._converter.choose("transpose", node, *options) == "transpose"
        return False

    def is_transpose(self, node: Node) -> bool:
        if isinstance(node, tree.Postfix) and node.operator == "'" and not self._survey.primes_transpose:
            names = _names(node.operand)
            stated = dict(self._converter.context.dependent)
            if self._survey.has_vector_product or any(
                r"\vec" in letter_of(name) or canonical(name) in stated for name in names
            ):
                return False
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


def _is_along_axes(node: tree.Add) -> bool:
    lasts = [canonical(term.factors[-1] if isinstance(term, tree.Product) else term) for term in node.terms]
    return len(set(lasts)) == len(lasts) > 1 and set(lasts) <= set("ijk")


def _factors(node: Node) -> list[Node]:
    """The names that are added or multiplied here: not in a function, bars or an exponent."""
    match node:
        case _ if is_name(node):
            return [node]
        case (
            tree.Power(inner)
            | tree.Postfix(inner)
            | tree.Fraction(inner)
            | tree.Group("(" | "[", _, (inner,))
        ):
            return _factors(inner)
        case tree.Add() | tree.Product():
            return [name for child in tree.children(node) for name in _factors(child)]
    return []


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
        case tree.Postfix(inner, "'" | "''") | tree.Power(inner, tree.Name("T")):
            return _names(inner)
        case _ if is_name(node):
            return [node]
        case tree.Apply(head, group) if (
            moment_of(node)
            or letter_of(head) == r"\Gamma"
            or (len(group.items) != 1 and not is_vector_name(head))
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
