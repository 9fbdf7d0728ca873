"""Conditions on real numbers, put to Z3.

Roots, absolute values and pieces are translated exactly. Any other function becomes an unknown of
which a few true facts are stated, so "no counterexample" is a proof, while a model is only a hint.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from functools import lru_cache, reduce
from itertools import combinations
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from stepcheck.limits import remaining
from stepcheck.nodes import Moment, NormalCdf, NormalPdf, Pr, Var

_STEPS = 150_000
"""Z3's budget for a routine question. Counting steps rather than time makes its answers repeatable."""
_ABSTRACT = (AppliedUndef, sp.Derivative, sp.Subs, sp.Indexed, Moment)
_COMPARE = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class _Untranslatable(Exception):
    pass


class _Term(NamedTuple):
    value: Any
    real: Any
    """When the expression has a real value. `value` means nothing otherwise."""


class _Truth(NamedTuple):
    """A condition may be neither true nor false, where a side of it has no real value."""

    true: Any
    false: Any


class Solver:
    """Holds a Z3 context of its own, so that no answer depends on what was asked of another claim."""

    def entails(self, premises: Iterable[sp.Basic], conclusion: sp.Basic, total: bool, effort: int) -> bool:
        return self._ask(premises, conclusion, total, effort)[0]

    def counterexample(
        self, premises: Iterable[sp.Basic], conclusion: sp.Basic
    ) -> dict[sp.Basic, sp.Rational]:
        """Rational values at or near which the conclusion may fail; empty if none is found."""
        return self._ask(premises, conclusion, False, 10)[1]()

    def _ask(
        self, premises: Iterable[sp.Basic], conclusion: sp.Basic, total: bool, effort: int
    ) -> tuple[bool, Callable[[], dict[sp.Basic, sp.Rational]]]:
        translation = _Translation(context := _context_of(self))
        z3 = translation.z3
        try:
            goal = translation.truth(conclusion)
        except _Untranslatable:
            return False, dict
        formulas = [z3.Not(goal.true) if total else goal.false]
        for premise in premises:
            try:
                formulas.append(translation.truth(premise).true)
            except _Untranslatable:
                continue
        formulas += translation.axioms()
        for logic in ("QF_NRA", None) if translation.integers else ("QF_NRA",):
            # Over the reals the question is decidable, and a proof there holds for integers too.
            solver = z3.SolverFor(logic, ctx=context) if logic else z3.Solver(ctx=context)
            solver.set(
                rlimit=_STEPS * effort, timeout=int(1000 * max(0.1, min(remaining() * 4, 30))), ctrl_c=False
            )
            solver.add(*formulas, *([] if logic else map(z3.IsInt, translation.integers)))
            answer = solver.check()
            if answer == z3.unsat:
                return True, dict
        return False, (lambda: translation.values(solver.model())) if answer == z3.sat else dict


@lru_cache(maxsize=2)
def _context_of(solver: Solver) -> Any:
    """Each takes megabytes, which the collector of cycles would leave for too long."""
    import z3

    return z3.Context()


class _Translation:
    def __init__(self, context: Any) -> None:
        import z3

        self.z3, self._context = z3, context
        self._yes = z3.BoolVal(True, context)
        self._terms: dict[sp.Basic, _Term] = {}
        self._facts: list[Any] = []
        self._increasing: dict[object, list[tuple[_Term, Any]]] = {}
        self._unknowns = 0
        self.integers: list[Any] = []

    def axioms(self) -> list[Any]:
        z3, ordered = self.z3, []
        for calls in self._increasing.values():
            for (fx, x), (fy, y) in combinations(calls[:8], 2):
                same_order = z3.And((x < y) == (fx.value < fy.value), (y < x) == (fy.value < fx.value))
                ordered.append(z3.Implies(z3.And(fx.real, fy.real), same_order))
        for power, x in self._increasing.get(sp.exp, [])[:8]:
            for log, y in self._increasing.get(sp.log, [])[:8]:
                inverse = z3.And((x < log.value) == (power.value < y), (x > log.value) == (power.value > y))
                ordered.append(z3.Implies(z3.And(power.real, log.real), inverse))
        return self._facts + ordered

    def values(self, model: Any) -> dict[sp.Basic, sp.Rational]:
        found = {}
        for expr, term in self._terms.items():
            if expr.is_Symbol:
                value = model.eval(term.value, model_completion=True)
                value = value.approx(40) if self.z3.is_algebraic_value(value) else value
                found[expr] = sp.Rational(value.numerator_as_long(), value.denominator_as_long())
        return found

    def _all(self, parts: Iterable[Any]) -> Any:
        needed = [part for part in parts if part is not self._yes]
        return self.z3.And(*needed) if needed else self._yes

    def truth(self, condition: Any) -> _Truth:
        z3 = self.z3
        if isinstance(condition, BooleanAtom):
            return _Truth(
                z3.BoolVal(bool(condition), self._context), z3.BoolVal(not condition, self._context)
            )
        if isinstance(condition, sp.Rel):
            left, right = self.term(condition.lhs), self.term(condition.rhs)
            holds = _COMPARE[condition.rel_op](left.value, right.value)
            real = self._all((left.real, right.real))
            return _Truth(self._all((real, holds)), self._all((real, z3.Not(holds))))
        if not isinstance(condition, BooleanFunction):
            raise _Untranslatable
        trues, falses = zip(*map(self.truth, condition.args), strict=True)
        if isinstance(condition, sp.And):
            return _Truth(z3.And(*trues), z3.Or(*falses))
        if isinstance(condition, sp.Or):
            return _Truth(z3.Or(*trues), z3.And(*falses))
        if isinstance(condition, sp.Not):
            return _Truth(falses[0], trues[0])
        return self.truth(condition.to_nnf(simplify=False))

    def term(self, expr: sp.Basic) -> _Term:
        if expr not in self._terms:
            self._terms[expr] = self._term(expr)
        return self._terms[expr]

    def _term(self, expr: Any) -> _Term:
        z3 = self.z3
        if not isinstance(expr, sp.Expr) or expr.is_Matrix or expr in (sp.oo, -sp.oo, sp.zoo, sp.nan, sp.I):
            raise _Untranslatable
        if expr.is_Rational:
            return _Term(z3.RealVal(f"{expr.p}/{expr.q}", self._context), self._yes)
        if expr.is_Add or expr.is_Mul or isinstance(expr, sp.Max | sp.Min | sp.Abs | sp.sign):
            parts = [self.term(arg) for arg in expr.args]
            return _Term(
                self._combined(expr, [part.value for part in parts]), self._all(p.real for p in parts)
            )
        if isinstance(expr, sp.exp):
            times, unit = expr.exp.as_coeff_Mul()
            if times.is_Integer and times != 1 and abs(times) <= 12 and sp.exp(unit) != expr:
                return self._power(sp.exp(unit), times)
        if expr.is_Pow and expr.exp.is_Rational and abs(expr.exp.p) <= 40 and expr.exp.q <= 12:
            return self._power(expr.base, expr.exp)
        if isinstance(expr, sp.Piecewise):
            term = _Term(z3.RealVal(0, self._context), z3.Not(self._yes))
            for value, condition in reversed(expr.args):
                piece, applies = self.term(value), self.truth(condition)
                real = z3.Or(z3.And(applies.true, piece.real), z3.And(applies.false, term.real))
                term = _Term(z3.If(applies.true, piece.value, term.value), real)
            return term
        return self._opaque(expr)

    def _combined(self, expr: sp.Expr, values: list[Any]) -> Any:
        pick = self.z3.If
        if isinstance(expr, sp.Abs):
            return pick(values[0] < 0, -values[0], values[0])
        if isinstance(expr, sp.sign):
            one = self.z3.RealVal(1, self._context)
            return pick(values[0] < 0, -one, pick(values[0] > 0, one, one - 1))
        if isinstance(expr, sp.Max | sp.Min):
            return reduce(
                lambda a, b: pick(a > b, a, b) if isinstance(expr, sp.Max) else pick(a < b, a, b), values
            )
        return reduce(operator.add if expr.is_Add else operator.mul, values)

    def _unknown(self) -> Any:
        self._unknowns += 1
        return self.z3.Real(f"v{self._unknowns}", self._context)

    def _power(self, base: sp.Expr, exponent: sp.Rational) -> _Term:
        z3 = self.z3
        if exponent.p != 1 and exponent != -1:
            unit = sp.Rational(-1) if exponent < 0 and exponent.q == 1 else sp.Rational(1, exponent.q)
            inner = sp.Pow(base, unit, evaluate=False) if unit != 1 else base
            if exponent < 0 and exponent.q > 1:
                inner = sp.Pow(inner, -1, evaluate=False)
            value, real = self.term(inner)
            return _Term(reduce(operator.mul, [value] * abs(exponent.p), z3.RealVal(1, self._context)), real)
        (x, real), y = self.term(base), self._unknown()
        domain = x != 0 if exponent == -1 else x >= 0
        meaning = (
            x * y == 1 if exponent == -1 else z3.And(y >= 0, reduce(operator.mul, [y] * exponent.q) == x)
        )
        self._facts.append(z3.Implies(domain, meaning))
        return _Term(y, self._all((real, domain)))

    def _opaque(self, expr: Any) -> _Term:
        z3, y = self.z3, self._unknown()
        known, real = self._signs(expr, y), self._yes
        if expr.is_number and expr.is_real and not expr.has(sp.Integral, sp.Sum, sp.Product, sp.Limit):
            known += self._enclosure(expr, y)
        if expr.is_Pow:
            (b, b_real), (e, e_real) = self.term(expr.base), self.term(expr.exp)
            whole = bool(expr.exp.is_integer)
            has_value = z3.Or(b != 0, e >= 0) if whole else z3.Or(b > 0, z3.And(b == 0, e > 0))
            real = self._all((b_real, e_real, has_value))
            growth = (b - 1) * e
            known.append(z3.Implies(b > 0, z3.And(y > 0, (y > 1) == (growth > 0), (y < 1) == (growth < 0))))
            known.append(z3.Implies(z3.And(b == 0, e > 0), y == 0))
            # A power increases with the exponent times the sign of log(base), and likewise with the base.
            positive = _Term(y, z3.And(real, b > 0, b != 1, e != 0))
            self._increasing.setdefault(("base", expr.base), []).append((positive, z3.If(b > 1, e, -e)))
            self._increasing.setdefault(("power", expr.exp), []).append((positive, z3.If(e > 0, b, -b)))
        elif expr is sp.E:
            self._increasing.setdefault(sp.exp, []).append((_Term(y, real), self.term(sp.S.One).value))
        elif expr.func in _FUNCTIONS and len(expr.args) == 1:
            x, real = self.term(expr.args[0])
            real = self._all((real, x > 0)) if expr.func is sp.log else real
            known += _FUNCTIONS[expr.func](x, y)
            if expr.func in (sp.sin, sp.cos):
                pi = self.term(sp.pi).value
                angle = x if expr.func is sp.sin else x + pi / 2
                for turn, sign in ((-1, y < 0), (0, y > 0), (1, y < 0)):
                    known.append(z3.Implies(z3.And(turn * pi < angle, angle < (turn + 1) * pi), sign))
            if expr.func in _INCREASING:
                self._increasing.setdefault(expr.func, []).append((_Term(y, real), x))
        elif not (expr.is_Symbol or expr.is_real or isinstance(expr, _ABSTRACT)):
            # Nothing is known of it, not even that it is real.
            real = z3.Bool(f"real{self._unknowns}", self._context)
        if known:
            self._facts.append(z3.Implies(real, z3.And(*known)))
        return _Term(y, real)

    def _signs(self, expr: Any, y: Any) -> list[Any]:
        whole = bool(expr.is_integer)
        if whole:
            self.integers.append(y)
        signs = [
            (expr.is_positive, y >= 1 if whole else y > 0),
            (expr.is_negative, y <= -1 if whole else y < 0),
            (expr.is_nonnegative or isinstance(expr, Var | Pr), y >= 0),
            (expr.is_nonpositive, y <= 0),
            (expr.is_nonzero, y != 0),
            (isinstance(expr, Pr), y <= 1),
        ]
        return [fact for applies, fact in signs if applies]

    def _enclosure(self, number: sp.Expr, y: Any) -> list[Any]:
        try:
            near = sp.Rational(str(number.evalf(40, strict=True)))
        except (sp.PrecisionExhausted, TypeError, ValueError):
            return []
        low, high = (self.term(near + side * abs(near) / 10**30).value for side in (-1, 1))
        return [low <= y, y <= high]


_FUNCTIONS: dict[Any, Callable[[Any, Any], list[Any]]] = {
    sp.exp: lambda x, y: [y > 0, y >= 1 + x, (y == 1 + x) == (x == 0), y * (1 - x) <= 1, (x < 0) == (y < 1)],
    sp.log: lambda x, y: [y <= x - 1, (y == x - 1) == (x == 1), x * y >= x - 1],
    sp.sin: lambda x, y: [y * y <= 1, y * y <= x * x],
    sp.cos: lambda x, y: [y * y <= 1, 2 * y >= 2 - x * x],
    sp.atan: lambda x, y: [y * y <= x * x, (x > 0) == (y > 0), (x < 0) == (y < 0)],
    sp.tanh: lambda x, y: [y * y < 1, (x > 0) == (y > 0), (x < 0) == (y < 0)],
    sp.erf: lambda x, y: [y * y < 1, (x > 0) == (y > 0), (x < 0) == (y < 0)],
    sp.floor: lambda x, y: [y <= x, x < y + 1],
    sp.ceiling: lambda x, y: [y >= x, x > y - 1],
    NormalCdf: lambda x, y: [y > 0, y < 1, (x > 0) == (2 * y > 1), (x < 0) == (2 * y < 1)],
    NormalPdf: lambda x, y: [y > 0, 5 * y < 2],
}
"""True statements about y = f(x), for real x in the function's domain."""
_INCREASING = (sp.exp, sp.log, sp.atan, sp.tanh, sp.erf, NormalCdf)
