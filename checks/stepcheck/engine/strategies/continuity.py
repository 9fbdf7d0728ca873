"""What arguments by calculus need: that nothing jumps on the way."""

from __future__ import annotations

import sympy as sp

from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.evaluation.breakpoints import critical

JUMPS = (
    sp.Piecewise,
    sp.floor,
    sp.ceiling,
    sp.frac,
    sp.Mod,
    sp.sign,
    sp.Heaviside,
    sp.arg,
    sp.atan2,
    sp.gamma,
)


def is_smooth(expr: sp.Expr, variable: sp.Symbol, facts: Facts) -> bool:
    """Whether the expression is differentiable in the variable wherever the facts hold."""
    if any(_may_jump(node, facts) for node in expr.atoms(*JUMPS) if node.has(variable)):
        return False
    marks = [mark for mark in critical(expr, peaks=False) if mark.has(variable)]
    return all(mark.is_nonzero or facts.proves(sp.Ne(mark, 0, evaluate=False), total=True) for mark in marks)


def _may_jump(node: sp.Basic, facts: Facts) -> bool:
    return not (isinstance(node, sp.gamma) and facts.proves(node.args[0] > 0, total=True))
