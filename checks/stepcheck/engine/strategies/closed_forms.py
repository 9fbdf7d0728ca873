"""Working out integrals, sums, limits and brackets, innermost first."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.engine.algebra.facts import Facts, between
from stepcheck.engine.algebra.normal_form import vanishes
from stepcheck.engine.strategies.antiderivatives import antiderivative, gamma_integral
from stepcheck.engine.strategies.cases import chosen_pieces
from stepcheck.engine.strategies.continuity import is_smooth
from stepcheck.engine.strategies.goal import Goal, Prover
from stepcheck.engine.strategies.limits import signed, value_at
from stepcheck.engine.strategies.searches import once
from stepcheck.engine.strategies.summation import known_sum
from stepcheck.nodes import Bracket, without_normals

_OPEN = (sp.Integral, sp.Sum, sp.Product, sp.Limit, Bracket, sp.Subs)


def by_known_forms(goal: Goal, prove: Prover) -> bool:
    """With the rules of this package only."""
    worked = goal.rewritten(lambda side: closed(side, goal.facts, search=False))
    return worked != goal and prove(worked)


def by_closed_forms(goal: Goal, prove: Prover) -> bool:
    """With SymPy's search for antiderivatives and sums too."""
    worked = goal.rewritten(lambda side: closed(side, goal.facts))
    return worked != goal and prove(worked)


def closed(expr: Any, facts: Facts, *, search: bool = True) -> sp.Basic:
    """The expression with whatever could be worked out replaced by its value."""
    if not expr.has(*_OPEN, sp.MatPow):
        return expr
    if (expr, search) not in facts.worked_out:
        facts.worked_out[expr, search] = _worked_out(expr, facts, search)
    return facts.worked_out[expr, search]


def _worked_out(expr: Any, facts: Facts, search: bool) -> sp.Basic:
    if isinstance(expr, sp.Integral | sp.Sum | sp.Product):
        return _over_range(expr, facts, search)
    if isinstance(expr, sp.Limit):
        return _limit(expr, facts, search)
    node = expr.func(*(closed(arg, facts, search=search) for arg in expr.args))
    if isinstance(node, Bracket):
        body, x, low, high = node.args
        found = _between_ends(body, x, low, high, facts)
        return node if found is None else found
    return (
        node.doit(deep=False)
        if isinstance(node, sp.Subs) or (search and isinstance(node, sp.MatPow))
        else node
    )


def _limit(expr: Any, facts: Facts, search: bool) -> sp.Basic:
    body, x, point, direction = expr.args
    sides = [-sp.sign(point)] if point.is_infinite else [{"+": 1, "-": -1}[mark] for mark in str(direction)]
    values: list[sp.Expr] = []
    for side in sides:
        near = sp.Dummy(
            x.name,
            real=True,
            integer=x.is_integer,
            positive=point is sp.oo or (point == 0 and side > 0) or None,
        )
        close_by = facts.given(*_eventually(near, point, side, body, facts))
        inner = chosen_pieces(closed(body.subs(x, near), close_by, search=search), close_by)
        entries = [
            value_at(entry, near, point, side, facts) for entry in (inner if inner.is_Matrix else [inner])
        ]
        if any(entry is None for entry in entries):
            return expr
        values.append(sp.ImmutableMatrix(*inner.shape, entries) if inner.is_Matrix else entries[0])
    same = values[0] == values[-1] or vanishes(values[0] - values[-1], facts)
    return values[0] if same else expr


def _eventually(x: sp.Symbol, point: sp.Expr, side: int, body: sp.Basic, facts: Facts) -> list[sp.Basic]:
    """Conditions that hold once x is close enough to the point."""
    if not point.is_infinite:
        return [x > point if side > 0 else x < point]
    others = [sp.S.One, *sorted((s for s in body.free_symbols if s.is_Symbol and not s.is_Dummy), key=str)]
    return [-side * x > other for other in others]


def _over_range(expr: Any, facts: Facts, search: bool) -> sp.Basic:
    *inner, (variable, low, high) = expr.limits
    low, high = (closed(end, facts, search=search) for end in (low, high))
    is_integral = isinstance(expr, sp.Integral)
    inside = low.is_extended_nonnegative and (not is_integral or facts.sign(high) == 1)
    signs = {"positive" if is_integral or low.is_positive else "nonnegative": True} if inside else {}
    x = sp.Dummy(variable.name, real=True, integer=not is_integral or None, **signs)
    within = facts.given(between(x, low, high) if is_integral else sp.And(low <= x, x <= high))
    body = (expr.func(expr.function, *inner) if inner else expr.function).subs(variable, x)
    body = chosen_pieces(closed(body, within, search=search), within)
    node = expr.func(body, (x, low, high))
    if is_integral:
        found = _integral(body, x, low, high, facts, within, search)
    else:
        found = known_sum(body, x, low, high, facts) if isinstance(expr, sp.Sum) else None
    if found is None and search and (not is_integral or _may_be_exact(body, x)):
        found = _searched(node, facts)
    if found is not None:
        return found
    return expr if body == expr.function.subs(variable, x) else node


def _integral(
    body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts, within: Facts, search: bool
) -> sp.Expr | None:
    if (low, high) == (0, sp.oo) and (value := gamma_integral(body, x, facts)) is not None:
        return value
    primitive = antiderivative(body, x, within)
    if primitive is None and search and not (low.is_infinite or high.is_infinite) and _may_be_exact(body, x):
        primitive = once(_primitive, without_normals(body), x)
        if primitive.has(sp.Integral) or not vanishes(primitive.diff(x) - body, within):
            return None
    if primitive is None or not is_smooth(primitive, x, within):
        return None
    return _between_ends(primitive, x, low, high, facts)


def _may_be_exact(body: sp.Expr, x: sp.Symbol) -> bool:
    """With unknown functions in it, it has an antiderivative only if it meets Euler's equation in each."""
    if body.has(sp.DiracDelta, sp.Subs):
        return True
    for call in sp.ordered(each for each in body.atoms(AppliedUndef) if each.has(x)):
        slopes = [each for each in body.atoms(sp.Derivative) if each.expr == call]
        if call.args != (x,) or not all(each.derivative_count.is_Integer for each in slopes):
            return bool(body.has(sp.Derivative))
        orders = {each: each.derivative_count for each in slopes}
        terms = ((-1) ** n * body.diff(each).diff(x, n) for each, n in orders.items())
        if sp.expand(sp.Add(body.diff(call), *terms)) != 0:
            return False
    return True


def _primitive(body: sp.Expr, x: sp.Symbol) -> sp.Expr:
    return sp.integrate(body, x, conds="none", meijerg=False, **_budget(body))


def _value(node: sp.Expr) -> sp.Expr:
    return sp.hyperexpand(
        node.doit(**_budget(node.args[0])) if isinstance(node, sp.Integral) else node.doit()
    )


def _budget(body: sp.Expr) -> dict[str, bool]:
    """Which of SymPy's methods to leave out: on such an integrand they take seconds, and seldom succeed."""
    roots = {each.base for each in body.atoms(sp.Pow) if not each.exp.is_Integer and not each.is_number}
    calls = {each for each in body.atoms(sp.Function) if not each.is_number}
    if any(root.has(*calls) for root in roots) or any(arg.has(*calls) for call in calls for arg in call.args):
        return {"heurisch": False, "manual": False}
    return {"heurisch": False} if len(roots | calls) > 1 or body.has(sp.tan, sp.cot, sp.sec, sp.csc) else {}


def _between_ends(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts) -> sp.Expr | None:
    side = 1 if high is sp.oo or low is -sp.oo else facts.sign(high - low) or 1
    top, bottom = value_at(body, x, high, -side, facts), value_at(body, x, low, side, facts)
    if top is None or bottom is None or (found := top - bottom).has(sp.nan):
        return None
    infinite = [end for end in (top, -bottom) if end in (sp.oo, -sp.oo)]
    return infinite[0] if infinite else found


def _searched(node: sp.Expr, facts: Facts) -> sp.Expr | None:
    """SymPy's own answer, with the facts made visible to it and used on the conditions that it attaches."""
    if node.has(sp.Indexed):
        return None
    forth, back = signed(facts, node.free_symbols)
    for variable, value in forth:
        node = node.subs(variable, value)
    found = once(_value, without_normals(node))
    for variable, meaning in back:
        found = found.subs(variable, meaning)
    found = chosen_pieces(found, facts)
    return None if found.has(*_OPEN, sp.nan, sp.zoo) else found
