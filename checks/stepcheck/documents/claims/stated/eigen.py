"""Eigenvalues and eigenvectors of a matrix that the text writes out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from stepcheck.claims import Claim, Relation
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled
from stepcheck.documents.claims.stated.restating import Restated, choosing, in_time, premise_of, to_places_of
from stepcheck.documents.context.implied.model import Spectrum
from stepcheck.documents.context.implied.spectra import vector_of
from stepcheck.documents.context.model import SENTENCE, Where
from stepcheck.documents.link import Link
from stepcheck.documents.structure.relations import APPROXIMATELY
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import explicit, trees
from stepcheck.symbolic.expressions import is_modest, is_scalar, normal
from stepcheck.symbolic.figures import figure_of

_CLOSE = 1e-9


def recognises(link: Link) -> bool:
    return premise_of(link, Spectrum) is not None


def examine(check: Check) -> Iterator[Finding]:
    link, said = check.link, premise_of(check.link, Spectrum)
    assert said is not None
    posed = replace(choosing(link, "constant:i", "constant"), kinds=(), facts=())
    inner = Restated(check, posed, said.left, _as_column if said.vector else _as_list)
    variant = inner.plain
    matrix, stated = explicit.written_out(variant.lhs), explicit.written_out(variant.rhs)
    if matrix is None or stated is None or variant.opaque or not matrix.is_square:
        return
    if matrix.rows > thresholds.LARGEST_MATRIX or not stated.free_symbols <= matrix.free_symbols:
        return
    if said.vector and (stated.rows != matrix.rows or stated.is_zero_matrix):
        return
    kind = _Vector if said.vector else _Values
    found = in_time(check, kind(inner, said, matrix, stated).judged)
    if found is not None and inner.holds(found.claim):
        outcome = inner.decide(variant, found.claim, said, reason=f"it is {found.what}")
        yield from [outcome] if not said.vector or _is_as_described(link, matrix, stated) else ()
    elif found and found.firm and said.tie and not _may_be_a_case(link, matrix, stated):
        if inner.fails(found.claim):
            reason = f"it is not {found.what}"
            if found.claim.relation is Relation.EQ:
                reason += ": Av is not λv" if said.vector else ", by its characteristic polynomial"
            yield Failure(
                inner,
                variant,
                Form.RESULT,
                triage.RESULT,
                found.claim,
                found.build,
                (said,),
                reason,
                said.tie,
                found.value,
            )
    yield Unsettled(triage.RESULT)


def _is_as_described(link: Link, matrix: Matrix, vector: Matrix) -> bool:
    """Whether an eigenvector has length 1, and belongs to the larger or smaller value, if that is said."""
    if matrix.free_symbols:
        return True
    if link.words.find(Cue.UNIT_LENGTH, Where.CLAUSE):
        factors = link.right.node.factors[:-1] if isinstance(link.right.node, tree.Product) else ()
        if not factors and abs(complex(vector.norm()) - 1) > thresholds.CARRIED_ERROR:
            return False
    word = link.words.find((Cue.LARGER, Cue.SMALLER), Where.CLAUSE)
    if word is None or link.words.find(Cue.LEFT):
        return True
    value, roots = complex((vector.H * matrix * vector)[0] / vector.norm() ** 2), explicit.eigenvalues(matrix)
    pick = max if word.cue is Cue.LARGER else min
    own = min(roots, key=lambda root: abs(root - value))
    return own in (pick(roots, key=abs), pick(roots, key=lambda root: root.real))


def _may_be_a_case(link: Link, matrix: Matrix, stated: Matrix) -> bool:
    """The matrix has parameters, and the text may have fixed them or tied them together."""
    related = any(trees.variables(fact.left) & trees.variables(link.right.node) for fact in link.facts)
    unsaid = link.words.find((Cue.IF, Cue.EQUILIBRIUM, Cue.RANGE), *SENTENCE) or not stated.free_symbols
    return bool(matrix.free_symbols and (related or unsaid or link.relation == APPROXIMATELY))


@dataclass(frozen=True)
class _Judged:
    claim: Claim
    what: str
    build: Callable[[Variant], Claim | None]
    firm: bool = True
    """False if rounding, or another convention, may account for its failing."""
    value: sp.Basic | None = None


def _column(entries: tuple[Node, ...], node: Node) -> Node:
    return tree.Matrix(tuple((each,) for each in entries), start=node.start, end=node.end)


def _as_column(node: Node) -> Node:
    entries = vector_of(node)
    return node if entries is None else _column(entries, node)


def _as_list(node: Node) -> Node:
    """The values of `1, 3` or `1 ± i`, as a column."""
    if isinstance(node, tree.Matrix):
        return node
    listed = node.items if isinstance(node, tree.Group) and node.open in ("", "{") else (node,)
    both = (dict.fromkeys(_signed(each, signs) for signs in ("+-", "-+")) for each in listed)
    return _column(tuple(each for pair in both for each in pair), node)


def _signed(node: Node, signs: str) -> Node:
    node = tree.map_children(node, lambda child: _signed(child, signs))
    table = dict(zip("±∓", signs, strict=True))
    return (
        replace(node, signs=tuple(table.get(s, s) for s in node.signs))
        if isinstance(node, tree.Add)
        else node
    )


def _exact(number: complex) -> sp.Expr:
    return sp.Rational(f"{number.real:.13g}") + sp.I * sp.Rational(f"{number.imag:.13g}")


class _Judge:
    def __init__(self, check: Check, said: Spectrum, matrix: Matrix, stated: Matrix) -> None:
        self.check, self.said, self.matrix, self.stated = check, said, matrix, stated
        link = check.link
        assert isinstance(link.right.node, tree.Matrix)
        about = link.relation == APPROXIMATELY or link.words.find(Cue.ROUNDED, Where.CLAUSE) is not None
        self.units = [self._unit(row[0], about=about) for row in link.right.node.rows]
        """The place value of the last digit of each entry; 0 for an exact one."""
        self.numeric = not matrix.free_symbols
        long = (each for each in decimals_in(said.left) if each.unit < Fraction(1, 10))
        self.inherited = float(max((each.unit for each in long), default=0)) * matrix.rows / 2
        """How far the rounding of the matrix's own entries may move a result."""

    @staticmethod
    def _unit(node: Node, *, about: bool) -> Fraction:
        figure = figure_of(node)
        if figure is not None and (about or not figure.whole):
            return figure.unit
        return max((each.unit for each in decimals_in(node)), default=Fraction(0))


class _Values(_Judge):
    def judged(self) -> _Judged:
        which = "the dominant eigenvalue" if self._is_dominant else "an eigenvalue"
        what = f"{'a list of eigenvalues' if self.stated.rows > 1 else which} of `{self.said.text}`"
        what += f", counted {self.said.times} times" if self.said.times > 1 else ""
        exact = self._claim(self.stated)
        if not self.numeric or (self.check.holds(exact) and not self._is_outdone()):
            return _Judged(exact, what, self._build)
        nearest = self._nearest()
        gaps = [abs(complex(each) - root) for each, root in zip(self.stated, nearest, strict=True)]
        slacks = (float(unit) * thresholds.CARRIED_UNITS / 2 + self.inherited for unit in self.units)
        firm = any(gap > slack + _CLOSE for gap, slack in zip(gaps, slacks, strict=True))
        value = self._value(nearest[0]) if self.stated.rows == 1 else None
        if not any(self.units) and not self._is_outdone():
            return _Judged(exact, what, self._build, firm, value)
        units = Matrix([[sp.Rational(each) or sp.Rational(1, 10**9)] * 2 for each in self.units])

        def build(result: Variant) -> Claim | None:
            stated = explicit.written_out(result.rhs)
            if stated is None or stated.shape != self.stated.shape:
                return None
            lhs, rhs = (Matrix([z.as_real_imag() for z in each]) for each in (map(_exact, nearest), stated))
            return Claim(lhs, Relation.ROUNDS_TO, rhs, unit=units)

        claim = build(self.check.plain)
        assert claim is not None
        return _Judged(claim, what, build, firm, value)

    @property
    def _is_dominant(self) -> bool:
        return self.said.dominant and self.stated.rows == 1 and self.numeric

    def _candidates(self) -> list[complex]:
        """The largest may be so in modulus or in real part."""
        roots = explicit.eigenvalues(self.matrix)
        if not self._is_dominant:
            return list(roots)
        return [roots[0], max(roots, key=lambda root: root.real)]

    def _is_outdone(self) -> bool:
        return self._is_dominant and abs(complex(self.stated[0]) - self._nearest()[0]) > _CLOSE

    def _nearest(self) -> list[complex]:
        """An eigenvalue for each value. None is taken more often than it occurs, while others are left."""
        left, found = self._candidates(), []
        for number in map(complex, [*self.stated] * self.said.times):
            found.append(min(left or self._candidates(), key=lambda root: abs(root - number)))
            left = left[: left.index(found[-1])] + left[left.index(found[-1]) + 1 :] if left else []
        return found[-self.stated.rows :]

    def _claim(self, stated: Matrix) -> Claim:
        """The characteristic polynomial vanishes at each value, and so does its slope at a repeated one."""
        polynomial, values = explicit.characteristic(self.matrix), list(stated)
        orders = (self.said.times - 1 + values[:at].count(each) for at, each in enumerate(values))
        at = [
            polynomial.as_expr().diff(polynomial.gen, order).xreplace({polynomial.gen: each})
            for each, highest in zip(values, orders, strict=True)
            for order in range(highest + 1)
        ]
        lhs, rhs = (Matrix(at), Matrix([0] * len(at))) if at[1:] else (at[0], sp.S.Zero)
        return Claim(lhs, Relation.EQ, rhs, self.check.plain.assumed)

    def _build(self, result: Variant) -> Claim | None:
        stated = explicit.written_out(result.rhs)
        return None if stated is None or stated.shape != self.stated.shape else self._claim(stated)

    def _value(self, root: complex) -> sp.Basic | None:
        if self.units[0] and abs(root.imag) < _CLOSE:
            return to_places_of(self.units[0], root.real)
        polynomial = explicit.characteristic(self.matrix)
        roots = sp.roots(polynomial.as_expr(), polynomial.gen, cubics=False, quartics=False)
        return next((each for each in roots if abs(complex(each) - root) < _CLOSE), None)


class _Vector(_Judge):
    def judged(self) -> _Judged:
        said, link = self.said, self.check.link
        transposed = Matrix(self.matrix.T)
        own = self._against(transposed if said.side == "left" else self.matrix, said.side)
        if said.side or self.check.holds(own.claim):
            return own
        other = self._against(transposed, "left")
        if not self.check.holds(other.claim):
            return own
        # Unless the text speaks of left ones, this may be a slip, or the convention of Markov chains.
        return other if link.words.find(Cue.LEFT, *SENTENCE, Where.PREVIOUS) else replace(own, firm=False)

    def _eigenvalue(self) -> tuple[sp.Expr | None, list[complex]]:
        """The exact one that goes with the vector, if the text gives it, and those that it may belong to."""
        roots = list(explicit.eigenvalues(self.matrix)) if self.numeric else []
        node = self.said.value
        plural = node is not None and len(tree.children(_as_list(node))) > 1
        found = None if node is None or plural else self.check.beside([node])
        value = found[1][0] if found and is_scalar(found[1][0]) and is_modest(found[1][0]) else None
        if node is None or value is None or not value.free_symbols <= self.matrix.free_symbols:
            return None, roots[:1] if self.said.dominant else roots
        polynomial, value = explicit.characteristic(self.matrix), normal(value)
        exact = sp.simplify(polynomial.as_expr().xreplace({polynomial.gen: value})) == 0
        slack = float(self._unit(node, about=False)) + _CLOSE
        return value if exact else None, [z for z in roots if abs(z - complex(value)) <= slack] or roots

    def _against(self, matrix: Matrix, side: str) -> _Judged:
        value, roots = self._eigenvalue()
        what = f"{f'a {side}' if side else 'an'} eigenvector of `{self.said.text}`"
        what += f" for the eigenvalue {value}" if value is not None else ""

        def exactly(result: Variant) -> Claim | None:
            vector = explicit.written_out(result.rhs)
            if vector is None or vector.shape != self.stated.shape or vector.is_zero_matrix:
                return None
            at = next(at for at, entry in enumerate(vector) if entry != 0)
            image = matrix * vector
            factor = image[at] / vector[at] if value is None else value
            if roots and not vector.free_symbols and len(roots) < matrix.rows and value is None:
                if all(abs(complex(factor) - root) > _CLOSE for root in roots):
                    factor = _exact(roots[0])
            return Claim(image, Relation.EQ, factor * vector, result.assumed)

        claim = exactly(self.check.plain)
        assert claim is not None
        if not (any(self.units) or self.inherited) or self.check.holds(claim):
            return _Judged(claim, what, exactly, value=self._spanning(matrix, value))
        vectors = [explicit.eigenvector(matrix, root) for root in roots if abs(root.imag) < _CLOSE]
        if not (vectors and all(vectors) and all(each.is_real for each in self.stated)):
            return _Judged(claim, what, exactly, firm=False)
        known = [each for each in vectors if each]

        def roughly(result: Variant) -> Claim | None:
            vector = explicit.written_out(result.rhs)
            fits = vector is not None and vector.shape == self.stated.shape and not vector.free_symbols
            return self._rounding(known, vector, 1) if fits else None

        close = roughly(self.check.plain)
        firm = self._rounding(known, self.stated, thresholds.CARRIED_UNITS, self.inherited) is None
        return _Judged(close or claim, what, roughly, firm)

    def _rounding(
        self, vectors: list[list[float]], stated: Matrix, units: int, more: float = 0
    ) -> Claim | None:
        """That a multiple of a vector rounds to the figures, if one comes within so many half units."""
        slacks = [float(each) * units / 2 + more for each in self.units]
        for vector in vectors:
            if (scale := explicit.scale_to(vector, [float(each) for each in stated], slacks)) is not None:
                unit = Matrix([sp.Rational(each) + sp.Rational(1, 10**8) for each in self.units])
                return Claim(
                    Matrix([_exact(scale * each) for each in vector]), Relation.ROUNDS_TO, stated, unit=unit
                )
        return None

    def _spanning(self, matrix: Matrix, value: sp.Expr | None) -> sp.Basic | None:
        """The eigenvector that has most in common with the one stated."""
        if value is None or not value.is_Rational or not all(each.is_Rational for each in matrix):
            return None
        space = (matrix - value * sp.eye(matrix.rows)).nullspace()
        pairs = zip(self.stated, space[0], strict=True) if len(space) == 1 else ()
        scaled = [Matrix(space[0] * a / b) for a, b in pairs if a != 0 and b != 0]
        return max(scaled, key=lambda each: list(each - self.stated).count(0), default=None)
