"""Facts as substitutions: a name by its value, a function by its formula, one side by the other."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.documents.context.model import Fact, Reach, Reliance
from stepcheck.errors import SYMPY_REFUSALS
from stepcheck.nodes import Moment, at_point
from stepcheck.notation import tree
from stepcheck.notation.names import USUAL_VARIABLES
from stepcheck.subexpressions import parts_of
from stepcheck.symbolic.expressions import (
    OPERATORS,
    abstractions,
    bound_in,
    has_unknown_limit,
    letters,
    name_of_head,
    normal,
    rebuilt,
    rebuilt_where,
    symbols_of,
    vocabulary,
)
from stepcheck.symbolic.substitution import linear_solution, substituted, variables_of
from stepcheck.symbolic.trees import has_parameters, is_quantity, mentions

_DEPENDENT = frozenset("xyzuvw")


@dataclass(frozen=True)
class Substitution:
    fact: Fact
    name: str
    """Tells apart the substitutions of one fact."""
    needs: frozenset[str]
    """The names that an expression must have for it to change it."""
    apply: Callable[[sp.Basic], sp.Basic]
    particular: bool = False
    """It fixes a value or solves an equation, so it can explain only a name that one side lacks."""
    local: bool = False
    """It takes for a formula what may be said of one argument only, so it settles nothing either way."""
    target: sp.Basic | None = None
    """The name that it puts for another, as in `x = a`."""
    brings: frozenset[str] = frozenset()
    """The names that it puts in, besides those that it needs."""
    _made: dict[sp.Basic, sp.Basic | None] = field(default_factory=dict, compare=False, repr=False)
    """Many variants share a side. None stands for one that it leaves as it is."""

    def applied(self, expr: sp.Basic) -> sp.Basic:
        """The expression itself if this does not fit it."""
        if not self.needs <= vocabulary(expr):
            return expr
        if expr not in self._made:
            try:
                changed = self.apply(expr)
            except SYMPY_REFUSALS:  # A matrix where a number must stand, or the like.
                changed = expr
            self._made[expr] = None if changed is expr else changed
        made = self._made[expr]
        return expr if made is None else made

    @property
    def solves(self) -> bool:
        return self.name.startswith("for ")

    @property
    def by_form(self) -> bool:
        """It replaces a whole term, such as `f(x)` or `E[X]`, rather than a variable."""
        return self.name in ("same", "formula", "recurrence", "term")


@lru_cache(maxsize=1024)
def substitutions_of(fact: Fact, left: sp.Basic, right: sp.Basic) -> tuple[Substitution, ...]:
    names = vocabulary(left) | vocabulary(right)
    own = {"formula": vocabulary(left), "recurrence": vocabulary(left), "term": names}
    return tuple(
        replace(each, brings=names - each.needs - own.get(each.name, frozenset()))
        for each in _substitutions(fact, left, right)
    )


def _substitutions(fact: Fact, left: sp.Basic, right: sp.Basic) -> Iterator[Substitution]:
    if not all(isinstance(side, sp.Expr | sp.MatrixBase) for side in (left, right)):
        return
    if has_unknown_limit(right):
        return
    left, right = _with_plain_parameters(fact, left, right)
    constant = not vocabulary(right) and not right.is_Matrix
    if isinstance(left, sp.Symbol | sp.MatrixSymbol):
        if left.name not in vocabulary(right):
            put = partial(substituted, {left: right})
            target = right if isinstance(fact.right, tree.Name) and not constant else None
            yield Substitution(fact, "value", vocabulary(left), put, constant, target=target)
        return
    for call, value in (left, right), (right, left):
        if (index := _index_along(call, value)) is not None:
            along = partial(_at_any_term, call, value, index)
            yield Substitution(fact, "term", vocabulary(call) - vocabulary(index), along)
    if not _hides_its_argument(fact, right) and (general := _general(left, right)) is not None:
        at_one_place = _is_about_one_place(left, right)
        # `P(t) = K`, among other formulas for P, is one solution and no definition.
        steady = vocabulary(sp.Tuple(*left.args)).isdisjoint(vocabulary(right)) and not fact.adjacent
        steady = steady and isinstance(left, AppliedUndef) and fact.reliance is Reliance.ONE_OF_SEVERAL
        local = at_one_place or steady or _has_dependent_variable(left, right)
        if at_one_place:
            yield Substitution(
                fact, "same", vocabulary(left), partial(_replaced_in_place, normal(left), right)
            )
        yield Substitution(fact, "formula", *general, local=local)
        if isinstance(left, AppliedUndef) and fact.reach < Reach.OUTSIDE and not right.has(*OPERATORS):
            # Once u(x) is defined, a plain u means the same.
            plain = sp.Symbol(name_of_head(left), real=True)
            yield Substitution(fact, "bare", general[0], partial(substituted, {plain: right}), local=local)
    elif _is_atom(left):
        if (shifted := _shifted(left, right)) is not None:
            yield Substitution(
                fact,
                "recurrence",
                vocabulary(left) - vocabulary(shifted[0]),
                partial(_at_any_index, left, right, *shifted),
            )
        replace_in = _replaced_in_place if _is_at_a_star(left) else _replaced
        if isinstance(left, AppliedUndef | sp.Indexed) and constant and not _is_at_a_star(left):
            replace_in = _replaced_at_ends
        replacing = partial(replace_in, normal(left), right)
        yield Substitution(fact, "same", vocabulary(left), replacing, constant)
    elif isinstance(left, sp.Pow) and isinstance(left.base, sp.Symbol) and left.exp == 2:
        yield Substitution(
            fact,
            "square",
            vocabulary(left),
            partial(_unsquared, left.base, right, is_quantity(fact.left)),
            constant,
        )
    else:
        if left.args and vocabulary(left):
            yield Substitution(
                fact, "same", vocabulary(left), partial(_replaced, normal(left), right), constant
            )
        yield from _solved(fact, left - right if not (left.is_Matrix or right.is_Matrix) else sp.S.Zero)


def _with_plain_parameters(fact: Fact, left: sp.Basic, right: sp.Basic) -> tuple[sp.Basic, sp.Basic]:
    """In `f(x, y) = x + y` the y is a parameter, though the step may have it as a function of x."""
    defining = isinstance(fact.left, tree.Apply) and has_parameters(fact.left)
    if not (defining and isinstance(left, AppliedUndef)) or right.has(sp.Derivative):
        return left, right
    calls = (each for each in left.args if isinstance(each, AppliedUndef))
    plain = {each: sp.Symbol(name_of_head(each), real=True) for each in calls}
    return rebuilt(left, plain.get), rebuilt(right, plain.get)


def _hides_its_argument(fact: Fact, right: sp.Basic) -> bool:
    """In `g(n) = e_n`, the right side may have been read as one name, which no other n would change.

    So may a row of n things with dots in it.
    """
    if tree.Dots in tree.by_kind(fact.right) and any(name.startswith("{") for name in vocabulary(right)):
        return True
    subscripts = (part.index for part in tree.walk(fact.right) if isinstance(part, tree.Subscript))
    return not right.has(sp.Indexed) and any(mentions(index) & mentions(fact.left) for index in subscripts)


def _has_dependent_variable(left: sp.Basic, right: sp.Basic) -> bool:
    """`f(x) = y` does not make f a constant."""
    lacking = {each.name for each in symbols_of(left)} - vocabulary(right)
    others = vocabulary(right) - vocabulary(left)
    return bool(lacking & set(USUAL_VARIABLES)) and any(
        name in _DEPENDENT or name[0] == "{" for name in others
    )


def _is_about_one_place(left: Any, right: sp.Basic) -> bool:
    """`F(P^*) = P^*`, `r(K) = c` and `x_n = b` say nothing of other arguments."""
    if not isinstance(left, AppliedUndef | sp.Indexed):
        return False
    lacking = {each.name for each in _arguments(left)} - vocabulary(right)
    if isinstance(left, sp.Indexed):
        return bool(lacking - set("ijkt"))
    return _is_at_a_star(left) or bool(lacking - {*USUAL_VARIABLES, *"ijknN"})


def _is_at_a_star(left: sp.Basic) -> bool:
    return isinstance(left, AppliedUndef) and any("*" in name for name in vocabulary(sp.Tuple(*left.args)))


def _general(left: Any, right: Any) -> tuple[frozenset[str], Callable[[sp.Basic], sp.Basic]] | None:
    """The substitution for `f(x) = ...`, `f'(x) = ...` or `a_n = ...`, which holds for any argument."""
    order = 0
    if (
        isinstance(left, sp.Derivative)
        and len(left.variable_count) == 1
        and left.expr.args == (left.variable_count[0][0],)
    ):
        left, order = left.expr, left.derivative_count
    if not isinstance(left, AppliedUndef | sp.Indexed):
        return None
    head, parameters = name_of_head(left), _arguments(left)
    distinct = all(each.is_Symbol for each in parameters) and len(set(parameters)) == len(parameters)
    # `f(x) = 0` and `x_i = 1` are more often a demand or a case than a definition.
    if not distinct or head in vocabulary(right) or not vocabulary(right):
        return None
    return frozenset({head}), partial(_expanded, head, parameters, order, right)


def _arguments(part: Any) -> tuple[sp.Basic, ...]:
    return tuple(part.indices if isinstance(part, sp.Indexed) else part.args)


def _expanded(
    head: str, parameters: tuple[sp.Basic, ...], order: int, body: sp.Basic, expr: sp.Basic
) -> sp.Basic:
    heads = frozenset({head})

    def matches(part: Any) -> bool:
        applied = isinstance(part, AppliedUndef | sp.Indexed)
        return applied and name_of_head(part) == head and len(_arguments(part)) == len(parameters)

    def is_captured(slope: Any) -> bool:
        """In `f'(K)`, a K that is a parameter of f's formula stays fixed."""
        names = set(variables_of(slope))
        return names <= set(_arguments(slope.expr)) and bool((names - set(parameters)) & body.free_symbols)

    def at(part: Any) -> sp.Basic:
        arguments = (rebuilt_where(heads, each, change) for each in _arguments(part))
        return substituted(
            {old: new for old, new in zip(parameters, arguments, strict=True) if old != new}, body
        )

    def change(part: Any) -> sp.Basic | None:
        if not order and isinstance(part, sp.Derivative) and matches(part.expr) and is_captured(part):
            by = dict(zip(_arguments(part.expr), parameters, strict=True))
            slope = sp.Derivative(body, *((by[name], times) for name, times in part.variable_count))
            return at_point(slope, parameters, _arguments(part.expr))
        if not order:
            return at(part) if matches(part) else None
        if (
            isinstance(part, sp.Derivative)
            and matches(part.expr)
            and set(variables_of(part)) == set(part.expr.args)
        ):
            left = part.derivative_count - order
            if left.is_nonnegative:
                return sp.Derivative(at(part.expr), (variables_of(part)[0], left)) if left else at(part.expr)
        return None

    return rebuilt_where(heads, expr, change)


def _is_atom(expr: sp.Basic) -> bool:
    """Whether this is a quantity that cannot be worked out, so that only the text can give its value."""
    whole = isinstance(expr, (AppliedUndef, sp.Indexed, Moment, *OPERATORS))
    return whole and bool(abstractions(expr))


def _shifted(left: sp.Basic, right: sp.Basic) -> tuple[sp.Symbol, sp.Basic] | None:
    """The index of a recurrence such as `a_{n+1} = 2a_n`, and the subscript or argument on its left."""
    if not isinstance(left, AppliedUndef | sp.Indexed) or len(_arguments(left)) != 1:
        return None
    place = normal(_arguments(left)[0])
    index = place.as_coeff_Add()[1]
    return (
        (index, place) if index.is_Symbol and {index.name, name_of_head(left)} <= vocabulary(right) else None
    )


def _at_any_index(
    left: sp.Basic, right: sp.Basic, index: sp.Symbol, place: sp.Basic, expr: sp.Basic
) -> sp.Basic:
    """Unfold the term of the highest index, which is the one that a step gets rid of."""
    terms = [
        part
        for part in abstractions(expr)
        if part.func == left.func and name_of_head(part) == name_of_head(left)
    ]
    offsets = {part: normal(_arguments(part)[0]) - place for part in terms if len(_arguments(part)) == 1}
    whole = [part for part, offset in offsets.items() if offset.is_Integer]
    if not whole:
        return expr
    highest = max(whole, key=offsets.__getitem__)
    return _replaced(highest, substituted({index: index + offsets[highest]}, right), expr)


def _index_along(left: Any, right: sp.Basic) -> sp.Symbol | None:
    """The n of `f(x_n) = x_{n+1}` or `f(x_n) = y_n`, which gives a function at each term of a sequence."""
    if not isinstance(left, AppliedUndef) or len(left.args) != 1 or not isinstance(left.args[0], sp.Indexed):
        return None
    index, *others = left.args[0].indices
    follows = any(each.has(index) for each in parts_of(right, sp.Indexed))
    general = index.is_Symbol and follows and name_of_head(left) not in vocabulary(right)
    return index if general and not others else None


def _at_any_term(left: Any, right: sp.Basic, index: sp.Symbol, expr: sp.Basic) -> sp.Basic:
    def change(part: Any) -> sp.Basic | None:
        if isinstance(part, sp.Derivative):
            return part
        term = part.args[0] if part.func == left.func and len(part.args) == 1 else None
        if not isinstance(term, sp.Indexed) or term.base != left.args[0].base or len(term.indices) > 1:
            return None
        return substituted({index: term.indices[0]}, right)

    return rebuilt_where(frozenset({name_of_head(left)}), expr, change)


def _replaced(target: sp.Basic, value: sp.Basic, expr: sp.Basic) -> sp.Basic:
    names = letters(target)

    def change(part: Any) -> sp.Basic | None:
        if not names <= letters(part):
            return part
        return value if part.func == target.func and normal(part) == target else None

    return rebuilt(expr, change)


def _replaced_at_ends(target: sp.Basic, value: sp.Basic, expr: sp.Basic) -> sp.Basic:
    """`a_0 = 0` bears on a sum from 0 too, whose first term is then written apart."""

    def change(part: Any) -> sp.Basic | None:
        if not isinstance(part, sp.Sum | sp.Product) or len(part.limits) > 1 or part.function.is_Matrix:
            return None
        index, low, high = part.limits[0]
        for end, rest in (low, (index, low + 1, high)), (high, (index, low, high - 1)):
            term = None if end.is_infinite else substituted({index: end}, part.function)
            if term is not None and target in abstractions(term) - abstractions(part.function):
                joined = sp.Add if isinstance(part, sp.Sum) else sp.Mul
                return joined(term, part.func(part.function, rest), evaluate=False)
        return None

    return _replaced(target, value, rebuilt_where(frozenset({name_of_head(target)}), expr, change))


def _replaced_in_place(target: sp.Basic, value: sp.Basic, expr: sp.Basic) -> sp.Basic:
    """The value at one place says nothing of the slope there, nor of an integral through it."""

    def change(part: Any) -> sp.Basic | None:
        if isinstance(part, sp.Derivative) or target.free_symbols & set(bound_in(part)):
            return part
        return value if part.func == target.func and normal(part) == target else None

    return rebuilt(expr, change)


def _unsquared(base: sp.Symbol, square: sp.Basic, positive: bool, expr: sp.Basic) -> sp.Basic:
    """The root is put for the name itself only if that is known to be positive, as a deviation is."""

    def change(part: Any) -> sp.Basic | None:
        if isinstance(part, sp.Pow) and part.base == base and part.exp.is_even and part.exp.is_Integer:
            return square if part.exp == 2 else sp.Pow(square, part.exp // 2, evaluate=False)
        return sp.Pow(square, sp.S.Half, evaluate=False) if positive and part == base else None

    return rebuilt(expr, change)


def _solved(fact: Fact, difference: sp.Basic) -> Iterator[Substitution]:
    """An equation such as `3x + 2 = sec(t)` gives each name in which it is linear."""
    if difference.has(*OPERATORS, Moment):
        return
    for symbol in symbols_of(difference)[:6]:
        yield Substitution(
            fact, f"for {symbol.name}", vocabulary(symbol), partial(_eliminated, difference, symbol), True
        )


def _eliminated(difference: sp.Basic, symbol: sp.Symbol, expr: sp.Basic) -> sp.Basic:
    value = linear_solution(difference, symbol)
    return expr if value is None else substituted({symbol: value}, expr)
