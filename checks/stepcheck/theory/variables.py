"""Moments and probabilities of expressions in several random variables, each with a `Family`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from itertools import combinations
from typing import Any

import sympy as sp

from stepcheck import nodes
from stepcheck.errors import Undetermined
from stepcheck.theory import families
from stepcheck.theory.families import Family, K, T, X
from stepcheck.theory.moments import Law

_HIGHEST_MOMENT = 8
_Bound = tuple[str, sp.Expr]


class Variables(Law):
    """Random variables with `laws`. A law whose parameters hold another variable is conditional on it.

    Whatever needs the joint law of two that are not `independent` raises Undetermined, unless their
    `covariances` are enough. `conditions` gathers what the results so far take for granted.

    >>> x, m = sp.symbols("x m", real=True)
    >>> Variables({x: families.poisson(m)}).variance(2 * x)
    4*m
    """

    def __init__(
        self,
        laws: Mapping[sp.Symbol, Family],
        independent: Callable[[sp.Symbol, sp.Symbol], bool] | None = None,
        covariances: Mapping[sp.Expr, sp.Expr] | None = None,
    ) -> None:
        """`covariances` is keyed by the product of the two variables."""
        self.laws: dict[sp.Symbol, Family] = dict(laws)
        self._independent, self._covariances = independent, covariances or {}
        self.conditions: list[sp.Basic] = []

    def among(self, expr: sp.Basic) -> list[sp.Symbol]:
        """The random variables in `expr`."""
        return [each for each in self.laws if each in expr.free_symbols]

    def worked_out(self, expr: sp.Basic) -> sp.Basic:
        """`expr`, with a value for each E, Var, Cov and Pr."""
        return expr.replace(lambda part: isinstance(part, nodes.Moment), self._value)

    def _value(self, moment: nodes.Moment) -> sp.Expr:
        if isinstance(moment, nodes.Pr):
            given = sp.And(*moment.given)
            return self.probability(sp.And(moment.operands[0], given)) / self.probability(given)
        known = {each.lhs: each.rhs for each in moment.given if isinstance(each, sp.Eq)}
        fixed = [each.lhs if isinstance(each, sp.Eq) else each for each in moment.given]
        # Conditioning on a variable holds it fixed, so long as it tells nothing of those above it.
        if any(each not in self.laws or self._parents(each) for each in fixed):
            raise Undetermined("this condition changes the laws")
        for each in fixed:
            self._require_joint([each, *self.among(sp.Tuple(*moment.operands))])
        rest = Variables({k: law for k, law in self.laws.items() if k not in fixed}, self._independent)
        model, first, last = rest if fixed else self, moment.operands[0], moment.operands[-1]
        value = model.expectation(first) if isinstance(moment, nodes.E) else model.covariance(first, last)
        self.conditions += [each.xreplace(known) for each in rest.conditions]
        return value.xreplace(known)

    def covariance(self, first: Any, second: Any) -> sp.Expr:
        """Cov(first, second)."""
        return sp.expand(super().covariance(first, second))

    def expectation(self, quantity: Any) -> sp.Expr:
        """E[quantity]."""
        if not self.among(quantity):
            return quantity
        return sp.Add(*map(self._of_term, sp.Add.make_args(sp.expand(quantity, log=False))))

    def _of_term(self, term: sp.Expr) -> sp.Expr:
        present = self.among(term)
        if not present:
            return term
        factor, varying = term.as_independent(*present, as_Add=False)
        if varying in self._covariances:
            return factor * (self._covariances[varying] + sp.Mul(*map(self.expectation, present)))
        self._require_joint(present)
        inner = next(each for each in present if not any(each in self._above(other) for other in present))
        others, own = varying.as_independent(inner, as_Add=False)
        return factor * self.expectation(others * self._mean(inner, own))

    def _parents(self, variable: sp.Symbol) -> list[sp.Symbol]:
        return self.among(sp.Tuple(*self.laws[variable].parameters))

    def _above(self, variable: sp.Symbol) -> set[sp.Symbol]:
        found = set(self._parents(variable))
        for _ in self.laws:
            found = found.union(*map(self._parents, found))
        if variable in found:
            raise Undetermined(f"the law of {variable} depends on itself")
        return found

    def _require_joint(self, variables: Iterable[sp.Symbol]) -> None:
        for first, second in combinations(dict.fromkeys(variables), 2):
            nested = first in self._above(second) or second in self._above(first)
            if not (nested or self._independent is None or self._independent(first, second)):
                raise Undetermined(f"{first} and {second} may depend on each other")

    def law(self, variable: sp.Symbol) -> Family:
        """The law of one `variable`."""
        self._assume(*self.laws[variable].conditions)
        return self.laws[variable]

    def _assume(self, *conditions: sp.Basic) -> None:
        if sp.false in conditions:
            raise Undetermined("it does not exist")
        self.conditions += [each for each in conditions if each is not sp.true and not self.among(each)]

    def _mean(self, variable: sp.Symbol, quantity: sp.Expr) -> sp.Expr:
        """Over one variable. Closed forms are for x^order exp(rate x)."""
        law = self.law(variable)
        if law.masses:
            return sp.Add(*(mass * quantity.subs(variable, value) for value, mass in law.masses))
        if law.name == "lognormal" and quantity.has(sp.log):
            log = sp.Dummy(real=True)
            inner = sp.expand_log(quantity.subs(variable, sp.exp(log)))
            return Variables({log: families.normal(*law.parameters)}).expectation(inner)
        order, rate = _order_and_rate(quantity, variable) or (None, None)
        whole = order is not None and order.is_Integer and 0 <= order <= _HIGHEST_MOMENT
        if whole and rate == 0 and law.moment is not None:
            return law.moment(int(order or 0))
        if whole and law.mgf is not None:
            if rate is not None and not rate.has(sp.I):
                self._assume(law.mgf_exists.subs(T, rate))
            return law.mgf.diff(T, order).subs(T, rate)
        if rate == 0 and law.power is not None:
            self._assume(law.power_exists.subs(K, order))
            return sp.expand_func(law.power.subs(K, order))
        return law.total(quantity.xreplace({variable: X}))

    def probability(self, event: sp.Basic) -> sp.Expr:
        """Of an `event`: linear comparisons of variables with known laws, joined by and, or and not."""
        if event in (sp.true, sp.false):
            return sp.Integer(bool(event))
        event = sp.to_dnf(sp.to_nnf(event.replace(lambda part: part.is_Relational, self._opened)))
        if isinstance(event, sp.Or):
            first, rest = event.args[0], sp.Or(*event.args[1:])
            return self.probability(first) + self.probability(rest) - self.probability(sp.And(first, rest))
        bounds: dict[sp.Expr, list[_Bound]] = {}
        for each in sp.And.make_args(event):
            if not isinstance(each, sp.Rel) or not self.among(each):
                raise Undetermined("this is no event of the variables")
            subject, bound = self._isolated(each)
            bounds.setdefault(subject, []).append(bound)
        used = [variable for subject in bounds for variable in self.among(subject)]
        if len(set(used)) < len(used) or any(map(self._parents, used)):
            raise Undetermined("the parts of the event depend on each other")
        self._require_joint(used)
        return sp.Mul(*(self._within(self.law_of(subject), some) for subject, some in bounds.items()))

    def _opened(self, relation: sp.Rel) -> sp.Basic:
        """Without ≠, and without an absolute value, a maximum or a minimum as one side."""
        if isinstance(relation, sp.Ne):
            return sp.Or(relation.lhs < relation.rhs, relation.lhs > relation.rhs)
        relation = relation if self.among(relation.lhs) else relation.reversed
        side = relation.lhs
        if isinstance(relation, sp.Eq) or not isinstance(side, sp.Abs | sp.Max | sp.Min):
            return relation
        parts = (side.args[0], -side.args[0]) if isinstance(side, sp.Abs) else side.args
        if isinstance(side, sp.Abs):
            self._assume(relation.rhs > 0)
        every = isinstance(side, sp.Min) == (">" in relation.rel_op)
        return (sp.And if every else sp.Or)(*(relation.func(part, relation.rhs) for part in parts))

    def _isolated(self, relation: sp.Rel) -> tuple[sp.Expr, _Bound]:
        gap = sp.expand(relation.lhs - relation.rhs)
        present = self.among(gap)
        constant, varying = gap.as_independent(*present, as_Add=True)
        slope, subject = varying.as_independent(*present, as_Add=False)
        if subject.could_extract_minus_sign():
            slope, subject = -slope, -subject
        sign = sp.sign(sp.posify(slope)[0])
        if sign not in (1, -1):
            raise Undetermined("the direction of the inequality is not known")
        self._assume(sign * slope > 0)
        operator, value = (relation if sign == 1 else relation.reversed).rel_op, -constant / slope
        if isinstance(subject, sp.exp | sp.log):
            if isinstance(subject, sp.exp):
                self._assume(value > 0)
            return self._isolated(sp.Rel(subject.args[0], subject.inverse()(value), operator))
        return subject, (operator, value)

    def law_of(self, expr: sp.Expr) -> Family:
        """Of `expr`: a variable, or a linear combination that stays in a family."""
        present = self.among(expr)
        slopes = [expr.diff(each) for each in present]
        if not present or self.among(sp.Tuple(*slopes)) or any(map(self._parents, present)):
            raise Undetermined(f"{expr} has no named law")
        self._require_joint(present)
        law = reduce(families.added, map(families.scaled, map(self.law, present), slopes))
        shift = expr.xreplace(dict.fromkeys(present, sp.S.Zero))
        return law if shift == 0 else families.added(law, families.Family("normal", (shift, sp.S.Zero)))

    def _within(self, law: Family, bounds: list[_Bound]) -> sp.Expr:
        if law.masses and all(value.is_number for _, value in bounds):
            fitting = (m for x, m in law.masses if all(sp.Rel(x, value, sign) for sign, value in bounds))
            return sp.Add(*fitting)
        if law.density is None:
            raise Undetermined("the law is not known")
        lows, highs = [law.lower], [law.upper]
        for sign, value in bounds:
            low = high = value
            if not value.is_number:  # A threshold in letters is meant to lie among the values.
                self._assume(value >= law.lower, value <= law.upper)
                self._assume(sp.Q.integer(value) if law.discrete else sp.true)
            elif law.discrete:
                low, high = sp.ceiling(value), sp.floor(value)
            if law.discrete and sign in ("<", ">"):
                low, high = high + 1, low - 1
            lows += [low] if "<" not in sign else []
            highs += [high] if ">" not in sign else []
        low, high = _tightest(sp.Max, lows), _tightest(sp.Min, highs)
        if len(lows) > 1 and len(highs) > 1 and not (high - low).is_number:
            self._assume(low <= high)
        if (high - low).is_extended_negative:
            return sp.S.Zero
        if low == high:
            return law.density.subs(X, low) if law.discrete else sp.S.Zero
        before = low - 1 if law.discrete else low
        if law.cdf is not None:
            top = 1 if high == law.upper else law.cdf.subs(X, high)
            return top - (0 if low == law.lower else law.cdf.subs(X, before))
        if law.discrete and high == law.upper:
            return 1 - (0 if low == law.lower else law.total(sp.S.One, upper=before))
        return law.total(sp.S.One, low, high)


def _tightest(choose: Any, ends: list[sp.Expr]) -> sp.Expr:
    """The first is the end of the law's range, which cuts off numbers only."""
    numbers = ends[0].is_number and all(each.is_number for each in ends[1:])
    return choose(*(ends if numbers or not ends[1:] else ends[1:]))


def _order_and_rate(quantity: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    order = rate = sp.S.Zero
    for factor in sp.Mul.make_args(quantity):
        base, exponent = factor.as_base_exp()
        slope = exponent / variable
        if base == variable and not exponent.has(variable):
            order += exponent
        elif not base.has(variable) and not slope.has(variable):
            rate += slope * sp.log(base)
        elif isinstance(base, sp.exp) and not (slope := base.exp * exponent / variable).has(variable):
            rate += slope
        else:
            return None
    return order, rate


def sum_of_copies(law: Family, term: sp.Expr, count: sp.Expr) -> Family:
    """The law of a sum of `count` independent copies of `term`, a function of an `X` with the given law."""
    if term == X and law.name in ("normal", "Poisson", "binomial", "gamma"):
        return families.repeated(law, count)
    single = Variables({X: law})

    def moment(order: int) -> sp.Expr:
        series = sp.Add(*(single.expectation(term**j) * T**j / sp.factorial(j) for j in range(order + 1)))
        return sp.expand((series**count).diff(T, order).subs(T, 0))

    mgf = law.mgf**count if term == X and law.mgf is not None else None
    return Family(
        "sum", (count,), conditions=law.conditions, mgf=mgf, mgf_exists=law.mgf_exists, moment=moment
    )
