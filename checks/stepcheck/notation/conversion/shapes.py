"""The sizes of matrices and vectors, and the SymPy objects that stand for them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.nodes import MatrixFunction
from stepcheck.notation import tree
from stepcheck.notation.context import Shape
from stepcheck.notation.conversion.caching import cached_property
from stepcheck.notation.conversion.inference import IDENTITIES, Inference, factor_names, is_capital, names_in
from stepcheck.notation.conversion.spelling import symbol_name
from stepcheck.notation.conversion.survey import UNIT_VECTOR
from stepcheck.notation.names import is_name, letter_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    pass

_PROPERTIES: dict[str, Callable[[sp.Expr], sp.Basic]] = {
    "symmetric": sp.Q.symmetric,
    "skew": lambda matrix: sp.Eq(sp.Transpose(matrix), -matrix, evaluate=False),
    "orthogonal": sp.Q.orthogonal,
    "diagonal": sp.Q.diagonal,
    "idempotent": lambda matrix: sp.Eq(sp.MatPow(matrix, 2), matrix, evaluate=False),
    "definite": sp.Q.positive_definite,
}


class Shapes(Inference):
    @cached_property
    def as_scalars(self) -> bool:
        """The 1 by 1 case, which a caller may ask for: a step that fails in it fails for any shapes."""
        if not self._inferred:
            return False
        if self._has_cross or self._by_use or self._survey.nablas or self._survey.axes or self._plain_axes:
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
        sums = [node for node in survey.of(tree.Add) if _is_along_axes(node)]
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
    def _size(self) -> int | str:
        survey, axes = self._survey, self._survey.axes | self._plain_axes
        if survey.nablas:
            return len(survey.coordinates)
        written = {len(node.rows) for node in survey.of(tree.Matrix)} - {1}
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
        is_angled = node.open == "⟨" and not any(map(self._is_vector, names_in(node))) and not self._by_use
        return (
            (is_root or is_angled or len(node.items) == 3)
            and not is_argument
            and tree.Dots() not in node.items
        )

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
        factors = factor_names(inside)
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
            map(self.is_matrix, names_in(node))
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
        is_identity = letter_of(node) in IDENTITIES and text not in self._declared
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
            if self._converter.attempt != "inferred" or (cols == 1 and is_capital(node) and not is_field):
                self._converter.doubt(node)
            if text in self._by_use:
                self._converter.doubt(node, "this may belong to any space")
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
        context = self._converter.context
        is_sized = (self._inferred and not self.as_scalars) or context.vectors or context.properties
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
