"""Numbers that must never be written out."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from stepcheck.engine.evaluation.compiler import evaluator
from stepcheck.engine.evaluation.point import Point
from stepcheck.engine.evaluation.values import ONE, Failure, Unsupported, log2
from stepcheck.subexpressions import parts_of


def is_astronomical(expr: sp.Basic) -> bool:
    """Whether SymPy, asked to rebuild the expression, would set about a number too long to write down."""
    for node in parts_of(expr, sp.Pow, sp.factorial, sp.gamma, sp.binomial, sp.factorial2):
        size = node.args[-1]
        if not size.free_symbols and not (node.is_Pow and (node.base.is_Symbol or node.base.is_Add)):
            with suppress(Unsupported):
                try:
                    if size.is_finite is not False and log2(evaluator(size)(Point(lambda slot: ONE))) > 17:
                        return True
                except Failure:
                    return size.has(sp.Pow, sp.factorial) and not size.has(sp.zoo, sp.nan)
    return False
