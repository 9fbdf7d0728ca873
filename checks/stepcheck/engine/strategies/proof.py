"""One claim's way up the ladder of strategies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, TypeVar

import sympy as sp

from stepcheck import faults
from stepcheck.claims import Relation, Remainder
from stepcheck.engine.algebra.derivatives import differentiated
from stepcheck.engine.algebra.facts import Facts
from stepcheck.engine.evaluation import name_of
from stepcheck.engine.evaluation.sizes import is_astronomical
from stepcheck.engine.evaluation.values import ZERO
from stepcheck.engine.problem import Problem
from stepcheck.engine.strategies.closed_forms import closed
from stepcheck.engine.strategies.goal import Goal, Strategy
from stepcheck.engine.strategies.ladder import CLOSED_FORMS, IDENTITY, QUICK, SEARCHES, SLOW
from stepcheck.engine.strategies.logic import as_condition
from stepcheck.limits import time_limit
from stepcheck.nodes import Bracket

T = TypeVar("T")

_DEPTH = 5


class Proof:
    def __init__(self, problem: Problem, seconds: float) -> None:
        self._problem, self._seconds = problem, seconds
        self._stopped: set[str] = set()
        """Work that used up its share of the time limit. A later rung of its name would do so again."""

    @property
    def ran_out(self) -> bool:
        return bool(self._stopped)

    def by_identity(self) -> str | None:
        return self._identity

    @cached_property
    def _identity(self) -> str | None:
        claim = self._problem.claim
        same = claim.lhs == claim.rhs and claim.relation in IDENTITY.relations
        return IDENTITY.name if same else self._climb([IDENTITY])

    def quickly(self) -> str | None:
        return self.by_identity() or self._climb(QUICK)

    def slowly(self, *, searching: bool = True) -> str | None:
        """`searching` admits SymPy's own searches, which take seconds and mostly fail."""
        slow = [each for each in SLOW if searching or each not in SEARCHES]
        return self._climb(slow, [each for each in slow if each is not SLOW[-1]])

    def _climb(self, strategies: Sequence[Strategy], further: Sequence[Strategy] = ()) -> str | None:
        """Subgoals get the quick strategies, and the `further` ones."""
        if (goal := self._goal) is None:
            return None
        rungs = [IDENTITY, *QUICK, *further]
        for strategy in strategies:
            if strategy.name not in self._stopped:
                if self._guarded(partial(_attempt, strategy, goal, rungs, _DEPTH), strategy.name):
                    return strategy.name
        return None

    def _guarded(self, work: Callable[[], T], name: str = "") -> T | None:
        with time_limit(self._seconds * 0.3) as limit:
            return _unless_refused(work)
        if limit.expired:
            self._stopped.add(name)
        return None

    @cached_property
    def _plain_goal(self) -> Goal | None:
        return (
            None if is_astronomical(self._problem.sides) else self._guarded(lambda: _goal_of(self._problem))
        )

    @cached_property
    def _goal(self) -> Goal | None:
        return self._plain_goal and self._guarded(self._plain_goal.given)

    def hint(self, *, of_failure: bool) -> dict[sp.Basic, sp.Rational]:
        """A point, from Z3, that may meet the assumptions and, if asked, fail the claim."""

        def ask(goal: Goal) -> dict[sp.Basic, sp.Rational]:
            claimed = as_condition(goal) if of_failure else sp.false
            return {} if claimed is None else goal.facts.solver.counterexample(goal.facts.conditions, claimed)

        return (self._plain_goal and self._guarded(partial(ask, self._plain_goal))) or {}

    def assumptions_conflict(self) -> bool:
        goal = self._plain_goal
        return goal is not None and bool(self._guarded(lambda: goal.facts.proves(sp.false, effort=10)))

    def closed_sides(self, *, searching: bool) -> tuple[sp.Basic, sp.Basic] | None:
        """The sides with their integrals, sums and limits worked out."""
        if (goal := self._plain_goal) is None or CLOSED_FORMS in self._stopped:
            return None
        return self._guarded(
            lambda: (
                closed(goal.lhs, goal.facts, search=searching),
                closed(goal.rhs, goal.facts, search=searching),
            ),
            CLOSED_FORMS,
        )


def _unless_refused(work: Callable[[], T]) -> T | None:
    """SymPy refuses what it cannot do with errors of every kind. A strategy that meets one has failed."""
    try:
        return work()
    except Exception as error:
        if not isinstance(getattr(error, "obj", None), sp.Basic):  # A kind of node that it is not meant for.
            faults.note(error)
        return None


def _attempt(strategy: Strategy, goal: Goal, rungs: Sequence[Strategy], depth: int) -> bool:
    def prove(subgoal: Goal) -> bool:
        attempts = (partial(_attempt, rung, subgoal, rungs, depth - 1) for rung in rungs)
        return depth > 0 and any(map(_unless_refused, attempts))

    return goal.relation in strategy.relations and strategy.attempt(goal, prove)


def _goal_of(problem: Problem) -> Goal:
    """The claim on symbols that carry all that is known of their signs, with no two binders alike."""
    claim, space = problem.claim, problem.sampler.space
    symbols = {}
    for name, symbol in space.symbols.items():
        domain = space.domains[name]
        low, high = domain.low, domain.high
        above, below = low is not None and low >= 0, high is not None and high <= 0
        known = {
            "real": True,
            "integer": domain.integer,
            "even": symbol.is_even,
            "odd": symbol.is_odd,
            "nonnegative": above,
            "nonpositive": below,
            "nonzero": (above or below or 0 in domain.excluded) and ZERO not in domain,
        }
        symbols[name] = sp.Symbol(name, **{key: True for key, value in known.items() if value})

    def standard(expr: sp.Basic) -> sp.Basic:
        return differentiated(_renamed(expr, symbols))

    conditions = [standard(each) for each in problem.conditions if not each.has(sp.AppliedPredicate)]
    if claim.real_only and claim.relation is Relation.EQ:
        conditions += [each for side in (claim.lhs, claim.rhs) for each in _needed_to_be_real(standard(side))]
    if (remainder := claim.remainder) is not None:
        size, variable, point = map(standard, (remainder.size, remainder.variable, remainder.point))
        remainder = Remainder(size, variable, point, remainder.little)
    facts = Facts(random=claim.random).given(*conditions)
    return Goal(standard(claim.lhs), claim.relation, standard(claim.rhs), facts, remainder)


def _needed_to_be_real(side: sp.Basic) -> list[sp.Basic]:
    """A rational function plus a multiple of one logarithm or square root is real only where that is."""
    if not isinstance(side, sp.Expr) or side.is_Matrix or side.has(sp.I):
        return []
    others = [term.as_coeff_Mul()[1] for term in sp.Add.make_args(side) if not _is_rational(term)]
    if len(others) != 1 or not (others[0].args and _is_rational(inside := others[0].args[0])):
        return []
    if isinstance(others[0], sp.log) and len(others[0].args) == 1:
        return [inside > 0]
    return [inside >= 0] if others[0].is_Pow and others[0].exp == sp.S.Half else []


def _is_rational(expr: sp.Basic) -> bool:
    return all(
        node.is_Atom or node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)
        for node in sp.preorder_traversal(expr)
    )


def _renamed(expr: Any, symbols: dict[str, sp.Symbol]) -> sp.Basic:
    if isinstance(expr, sp.Symbol):
        return symbols.get(name_of(expr), expr)
    if not expr.args or isinstance(expr, sp.IndexedBase | sp.CRootOf):
        return expr
    if isinstance(expr, sp.Limit | Bracket):
        bound = sp.Dummy(expr.args[1].name, real=True, integer=expr.args[1].is_integer or None)
        body = _renamed(expr.args[0], {**symbols, name_of(expr.args[1]): bound})
        rest = [
            _renamed(expr.args[2], symbols),
            _renamed(expr.args[3], symbols) if isinstance(expr, Bracket) else expr.args[3],
        ]
        return expr.func(body, bound, *rest)
    if isinstance(expr, sp.Sum | sp.Product | sp.Integral) and len(expr.limits[-1]) == 3:
        *inner, (variable, *ends) = expr.limits
        low, high = (_renamed(end, symbols) for end in ends)
        bound = sp.Dummy(variable.name, real=True, integer=not isinstance(expr, sp.Integral) or None)
        body = expr.func(expr.function, *inner) if inner else expr.function
        return expr.func(_renamed(body, {**symbols, name_of(variable): bound}), (bound, low, high))
    return expr.func(*(_renamed(arg, symbols) for arg in expr.args))
