"""An equation that is read off from an augmented matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.claims.stated.restating import premise_of
from stepcheck.documents.context.implied.model import Augmented
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.variants.variant import Variant
from stepcheck.symbolic import explicit
from stepcheck.symbolic.expressions import is_scalar, normal
from stepcheck.symbolic.substitution import substituted


def recognises(link: Link) -> bool:
    return premise_of(link, Augmented) is not None and not link.supposition


def examine(check: Check) -> Iterator[Finding]:
    link, said = check.link, premise_of(check.link, Augmented)
    assert said is not None
    found = check.beside([said.left, *said.unknowns, *(side for pair in said.others for side in pair)])
    if found is None or found[0].reading.opaque:
        return
    variant, (written, *rest) = found
    unknowns, sides = rest[: len(said.unknowns)], rest[len(said.unknowns) :]
    matrix = explicit.written_out(written)
    if matrix is None or not all(each.is_Rational for each in matrix) or not all(map(is_scalar, rest)):
        return
    if max(matrix.shape) > thresholds.LARGEST_MATRIX or len(unknowns) < matrix.cols - 1:
        return
    homogeneous = len(unknowns) == matrix.cols and sp.Tuple(variant.lhs, variant.rhs, *sides).has(
        unknowns[-1]
    )
    form = explicit.reduced(matrix.row_join(sp.zeros(matrix.rows, 1)) if homogeneous else matrix)
    solution = _solution(form, unknowns[: form.cols - 1])
    if solution is None or not (is_scalar(variant.lhs) and is_scalar(variant.rhs)):
        return

    def build(result: Variant) -> Claim:
        return Claim(substituted(solution, result.lhs), Relation.EQ, substituted(solution, result.rhs))

    pairs = list(zip(sides[::2], sides[1::2], strict=True))
    borne_out = [sp.expand(normal(a - b).xreplace(solution)) == 0 for a, b in pairs if a != b]
    if normal(variant.lhs) == normal(variant.rhs) or not (any(borne_out) or len(solution) == 1):
        return
    if check.holds(claim := build(variant)):
        yield check.decide(variant, claim, said, reason="the rows of the matrix give it")
    # With one equation for each pivot, none of them chooses a value for a free variable.
    complete = len(borne_out) + 1 == len(solution) > 1 and all(borne_out)
    basic = all(each in solution for each in (variant.lhs, *sides[::2]) if each in unknowns)
    if complete and basic and not decimals_in(said.left, link.right.node) and check.fails(claim):
        reason, tie = "the rows of the matrix do not give it", "the other equations beside it, which agree,"
        value = solution.get(variant.lhs)
        yield Failure(
            check, variant, Form.RESULT, triage.stated(link), claim, build, (said,), reason, tie, value
        )


def _solution(form: sp.ImmutableMatrix, unknowns: Sequence[sp.Basic]) -> dict[sp.Basic, sp.Basic] | None:
    """Each basic variable in terms of the free ones. None if there is no solution."""
    columns = explicit.pivots(form)
    if len(unknowns) in columns:
        return None
    return {
        unknowns[pivot]: form[row, -1]
        - sum(form[row, at] * each for at, each in enumerate(unknowns) if at != pivot)
        for row, pivot in enumerate(columns)
    }
