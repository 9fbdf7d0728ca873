"""The value of an expression at a point: exactly where possible, otherwise in ball arithmetic."""

# Importing a family of nodes registers it with the compiler.
from stepcheck.engine.evaluation import (  # noqa: F401
    conditions,
    derivatives,
    functions,
    integrals,
    limits,
    matrices,
    moments,
    sums,
)
from stepcheck.engine.evaluation.compiler import Evaluator, evaluator
from stepcheck.engine.evaluation.point import Point, Slot, name_of

__all__ = ["Evaluator", "Point", "Slot", "evaluator", "name_of"]
