"""Two matrices that are said to be row equivalent, perhaps by operations that are named."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled, undecided
from stepcheck.documents.claims.stated.restating import Restated, choosing, in_time, premise_of
from stepcheck.documents.context.implied.model import ROW_EQUIVALENT, Reduction, shape_of
from stepcheck.documents.context.model import Fact, Reach, Reliance
from stepcheck.documents.link import Link
from stepcheck.documents.variants import figures
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.variants.variant import Variant
from stepcheck.notation import conversion, tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import explicit, trees
from stepcheck.symbolic.expressions import normal


def recognises(link: Link) -> bool:
    return link.relation == ROW_EQUIVALENT and premise_of(link, Reduction) is not None


def examine(check: Check) -> Iterator[Finding]:
    link, said = check.link, premise_of(check.link, Reduction)
    assert said is not None
    written = _Writer(link)
    left = written.matrix(link.left.node)
    inner = Restated(check, choosing(link, "constant:i", "constant"), left, _joined)
    variant = inner.plain
    before, after = explicit.written_out(variant.lhs), explicit.written_out(variant.rhs)
    if before is None or after is None or variant.opaque or not _is_a_reduction(said, before, after):
        yield Unsettled(triage.RESULT)
    else:
        said = replace(said, origin=tuple(each for fact in written.used for each in fact.origin))
        sure = all(fact.reliance <= Reliance.SOLE and fact.reach <= Reach.OWN for fact in written.used)
        yield from _compared(inner, said, before, after, sure=sure and not said.in_words)
        yield Unsettled(undecided("it was not shown that row operations lead from the one to the other"))


def _is_a_reduction(said: Reduction, before: Matrix, after: Matrix) -> bool:
    """Two matrices in echelon form, with only words between them, are two examples."""
    fits = before.cols == after.cols and max(before.shape) <= thresholds.LARGEST_MATRIX
    return fits and not (said.in_words and explicit.is_echelon(before))


def _compared(
    check: Check, said: Reduction, before: Matrix, after: Matrix, *, sure: bool
) -> Iterator[Finding]:
    variant, link = check.plain, check.link
    made = list(dict.fromkeys(_results(before, said.members))) if before.shape == after.shape else []

    def equivalent(result: Variant) -> Claim | None:
        matrix = explicit.written_out(result.rhs)
        if matrix is None or matrix.cols != before.cols:
            return None
        rows = max(before.rows, matrix.rows)
        lhs, rhs = (explicit.padded(explicit.reduced(each), rows) for each in (before, matrix))
        return Claim(lhs, Relation.EQ, rhs, variant.assumed)

    def by_label(result: Variant, matrix: Matrix) -> Claim:
        return Claim(matrix, Relation.EQ, result.rhs, variant.assumed)

    for matrix in made:
        if check.holds(claim := by_label(variant, matrix)):
            yield check.decide(variant, claim, said, reason="the operations named give it")
    if (same := in_time(check, lambda: equivalent(variant))) is None:
        return
    value = min(made, key=lambda each: len(_differences(each, after)), default=None)
    if check.holds(same):
        if value is None:
            yield check.decide(variant, same, said, reason="both have the same reduced form")
        elif not _is_a_slip(value, after):
            yield undecided("the matrices are row equivalent, but the operations named give another")
    if decimals_in(link.left.node, link.right.node):
        for exact in (*made, same.lhs):
            rounding = figures.rounding_claim(check, replace(variant, lhs=exact))
            if exact.shape == after.shape and check.holds(rounding):
                yield check.decide(
                    variant, rounding, said, reason="it is row equivalent, to the digits printed"
                )
        if any(each.unit < sp.Rational(1, 10) for each in decimals_in(link.left.node, link.right.node)):
            return
    if after.free_symbols != before.free_symbols or _may_be_similar(said, before, after):
        return
    reason = "no row operations lead from the one to the other"
    if value is not None:
        reason, same = "the operations named give another matrix", by_label(variant, value)
    elif explicit.reduced(after) == after and same.lhs.shape == after.shape:
        value = same.lhs
    if check.fails(same):
        build = equivalent if value is None else partial(by_label, matrix=value)
        yield Failure(check, variant, Form.RESULT, None, same, build, (said,), reason, said.tie * sure, value)


def _differences(first: Matrix, second: Matrix) -> list[tuple[int, int]]:
    return [divmod(at, first.cols) for at, gap in enumerate(first - second) if sp.cancel(gap) != 0]


def _is_a_slip(made: Matrix, stated: Matrix) -> bool:
    """One entry differs, and not by a further step that scales its row or clears it."""
    (place, *others) = _differences(made, stated) or [(0, 0), (0, 0)]
    return not others and stated[place] != 0 and made.row(place[0]).col_join(stated.row(place[0])).rank() == 2


def _may_be_similar(said: Reduction, before: Matrix, after: Matrix) -> bool:
    square = before.is_square and after.is_square and not said.tie
    return bool(square and explicit.characteristic(before) == explicit.characteristic(after))


def _results(matrix: Matrix, operations: Sequence[Node]) -> Iterator[Matrix]:
    """What the operations give, made in turn or all at once, for each row that each may replace."""
    rows = [sp.Symbol(f"R_{at + 1}") for at in range(matrix.rows)]
    choices = [list(_meanings(each, rows)) for each in operations[: thresholds.SIMPLE_RELATION]]
    for chosen in product(*choices) if 0 < len(operations) == len(choices) else ():
        in_turn, at_once = sp.eye(matrix.rows), sp.eye(matrix.rows)
        for step in chosen:
            in_turn, at_once = step * in_turn, at_once + step - sp.eye(matrix.rows)
        yield from (
            Matrix((each * matrix).applyfunc(sp.cancel)) for each in (in_turn, at_once) if each.det() != 0
        )


def _meanings(operation: Node, rows: list[sp.Symbol]) -> Iterator[sp.Matrix]:
    """The elementary matrices that a label may stand for."""
    assert isinstance(operation, tree.Chain)
    reading = conversion.convert(operation.sides)
    names = {reading.symbols.get(f"R_{{{at + 1}}}"): row for at, row in enumerate(rows)}
    sides = [normal(each).xreplace(names) for each in reading.exprs]
    if reading.opaque or any(each.is_Matrix for each in sides):
        return
    if operation.relations == ("<=>",):
        if set(sides) <= set(rows):
            yield sp.eye(len(rows)).elementary_row_op(
                "n<->m", row1=rows.index(sides[0]), row2=rows.index(sides[1])
            )
        return
    value = max(sides, key=lambda each: each not in rows)
    weights = [value.diff(row) for row in rows]
    if sp.Tuple(*weights).has(*rows) or sp.expand(value.xreplace(dict.fromkeys(rows, 0))) != 0:
        return
    for at, row in enumerate(rows):
        if weights[at] != 0 and value not in rows and (row in sides or len(sides) == 1):
            step = sp.eye(len(rows))
            step[at, :] = sp.Matrix([weights])
            yield step


def _joined(node: Node) -> Node:
    """Blocks side by side, as one matrix."""
    if isinstance(node, tree.Group) and shape_of(node):
        blocks = [each.rows for each in map(_joined, node.items) if isinstance(each, tree.Matrix)]
        rows = tuple(sum(parts, ()) for parts in zip(*blocks, strict=True))
        return tree.Matrix(rows, start=node.start, end=node.end)
    return node


class _Writer:
    """Writes out `[A | I]`, `[v_1 \\ v_2]` and `A - 2I`, from the matrices that the text has given."""

    def __init__(self, link: Link) -> None:
        self._facts = [each for each in link.facts if each.reach < Reach.OUTSIDE and shape_of(each.right)]
        self._rows = (shape_of(link.right.node) or (0, 0))[0]
        self.used: list[Fact] = []

    def matrix(self, node: Node) -> Node:
        node = tree.replace(node, self._named)
        if isinstance(node, tree.Matrix) and len(node.rows) == 1 and all(map(shape_of, node.rows[0])):
            node = tree.Group("[", "]", node.rows[0], ("|",) * (len(node.rows[0]) - 1))
        return _joined(node)

    def _named(self, node: Node) -> Node | None:
        if not notation.is_name(node):
            return None
        if fact := next((each for each in self._facts if each.left == node), None):
            self.used.append(fact)
            return _joined(fact.right)
        if trees.stem(node) in ("I", r"\mathbf{I}"):
            places = range(self._rows)
            return tree.Matrix(tuple(tuple(tree.Number(str(int(a == b))) for b in places) for a in places))
        return node
