"""The strategies, cheapest first. A harder search for a counterexample precedes the slow ones."""

from __future__ import annotations

from stepcheck.claims import INEQUALITIES, LOGICAL, Relation
from stepcheck.engine.strategies import (
    cases,
    closed_forms,
    identities,
    induction,
    integrals,
    logic,
    matrices,
    series,
)
from stepcheck.engine.strategies.goal import Strategy
from stepcheck.engine.strategies.monotonicity import by_monotonicity

_EQ = (Relation.EQ,)
_ORDERED = (*INEQUALITIES, Relation.NE)
_QUANTITIES = (*_EQ, *_ORDERED)

CLOSED_FORMS = "closed forms"
IDENTITY = Strategy("normal form", (*_EQ, Relation.LE, Relation.GE, *LOGICAL), identities.by_normal_form)

QUICK = [
    Strategy("matrix algebra", _QUANTITIES, matrices.by_entries),
    Strategy("cases", _QUANTITIES, cases.by_cases),
    Strategy("differentiation", _EQ, integrals.by_differentiation),
    Strategy("induction", _EQ, induction.by_induction),
    Strategy("Taylor expansion", (Relation.ORDER,), series.by_taylor),
    Strategy("Z3", (*_ORDERED, *LOGICAL), logic.by_solver),
    Strategy("substitution of each case", LOGICAL, logic.by_each_case),
    Strategy(CLOSED_FORMS, _QUANTITIES, closed_forms.by_known_forms),
]

SEARCHES = (
    Strategy(CLOSED_FORMS, _QUANTITIES, closed_forms.by_closed_forms),
    Strategy("simplification", _EQ, identities.by_simplify),
)

SLOW = [
    Strategy("monotonicity", INEQUALITIES, by_monotonicity),
    SEARCHES[0],
    Strategy("the limit of the remainder", (Relation.ORDER,), series.by_limit),
    Strategy("Z3", _EQ, logic.by_solver),
    SEARCHES[1],
]
"""The last is never used on subgoals."""
