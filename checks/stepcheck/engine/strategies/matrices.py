"""Claims about matrices."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from stepcheck.claims import Relation
from stepcheck.engine.strategies.goal import Goal, Prover


def by_entries(goal: Goal, prove: Prover) -> bool:
    """Multiply out. Written-out matrices are then compared entry by entry, and symbolic ones term by term."""
    if not goal.sides.has(sp.MatrixExpr):
        return False
    worked = goal.rewritten(written_out)
    lhs, rhs = worked.lhs, worked.rhs
    if not (lhs.is_Matrix or rhs.is_Matrix):
        return worked != goal and prove(worked)
    if worked.sides.has(sp.MatrixSymbol):
        return goal.relation is Relation.EQ and isinstance((lhs - rhs).doit().expand().doit(), sp.ZeroMatrix)
    shape = lhs.shape if lhs.is_Matrix else rhs.shape
    if not all(
        isinstance(side, sp.MatrixBase) and side.shape == shape for side in (lhs, rhs) if side.is_Matrix
    ):
        return False
    left, right = (list(side) if side.is_Matrix else [side] * (shape[0] * shape[1]) for side in (lhs, rhs))
    entries = (prove(replace(goal, lhs=a, rhs=b)) for a, b in zip(left, right, strict=True))
    return any(entries) if goal.relation is Relation.NE else all(entries)


def written_out(expr: sp.Basic) -> sp.Basic:
    """Carry out matrix operations, but leave a power with an unknown exponent to induction."""

    def work(node: sp.Basic) -> sp.Basic:
        if isinstance(node, sp.Identity | sp.ZeroMatrix | sp.OneMatrix):
            return node.as_explicit() if all(sp.S(size).is_Integer for size in node.shape) else node
        if any(not power.exp.is_Integer for power in node.atoms(sp.MatPow)):
            return node
        if isinstance(node, sp.Determinant) and isinstance(node.arg, sp.MatrixBase):
            return node.arg.det(method="berkowitz")
        if isinstance(node, sp.Inverse) and isinstance(node.arg, sp.MatrixBase):
            return node.arg.adjugate(method="berkowitz") / node.arg.det(method="berkowitz")
        return node.doit(deep=False)

    operations = sp.MatrixExpr | sp.Determinant | sp.Trace | MatrixElement
    return expr.replace(
        lambda node: isinstance(node, operations) and not isinstance(node, sp.MatrixBase), work
    )
