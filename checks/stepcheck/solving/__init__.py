"""Solutions of equations, inequalities and systems, over the real numbers unless said otherwise.

A condition is a `Comparison`, or several joined by `all_of` and `any_of`. Its sides stay as they were
written, so x/x = 1 keeps its hole. `from_sympy` makes one from a SymPy relation.

| question | function | when it cannot tell |
|---|---|---|
| which points solve these equations? | `solve` | None |
| which intervals solve this condition on one variable? | `intervals` | None |
| have these two the same solutions? | `same_solutions` | a `Finding` with no argument and no witness |
| does this follow from that? | `follows` | the same |

A difference is shown by a point that solves one and not the other. Sameness needs an argument: sampling
alone would call any two equations the same, since both are false almost everywhere. Nothing here has a
time limit of its own.
"""

from stepcheck.solving.conditions import ALWAYS, Comparison, Condition, all_of, any_of, from_sympy
from stepcheck.solving.elimination import solve
from stepcheck.solving.line import Piece, intervals
from stepcheck.solving.problem import Finding, Witness
from stepcheck.solving.sameness import follows, same_solutions

__all__ = [
    "ALWAYS",
    "Comparison",
    "Condition",
    "Finding",
    "Piece",
    "Witness",
    "all_of",
    "any_of",
    "follows",
    "from_sympy",
    "intervals",
    "same_solutions",
    "solve",
]
