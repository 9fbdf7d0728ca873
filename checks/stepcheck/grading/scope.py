"""What the names in a question mean, and answers that come as SymPy objects."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import sympy as sp
from sympy.logic.boolalg import Boolean

from stepcheck.claims import as_sympy
from stepcheck.engine.evaluation.conditions import is_integrality
from stepcheck.engine.evaluation.values import Unsure
from stepcheck.errors import NotationError, UsageError
from stepcheck.grading.answers import MEMBER, Answer, Listing, Ordered, Region, Statement, Value, enumerated
from stepcheck.grading.conventions import Convention
from stepcheck.grading.options import Fixed, read_conventions
from stepcheck.notation import Context, parse, parse_assumptions
from stepcheck.notation.conversion import convert
from stepcheck.solving.conditions import Comparison, Condition, from_sympy, rewritten
from stepcheck.symbolic.algebra import substituted, variables

_SIGNS = {"positive": sp.Gt, "negative": sp.Lt, "nonnegative": sp.Ge, "nonpositive": sp.Le, "nonzero": sp.Ne}


@dataclass(frozen=True)
class Scope:
    """What the names of a question mean, whether they come as text or from SymPy."""

    context: Context
    assumptions: tuple[sp.Basic, ...]
    symbols: dict[str, sp.Symbol]
    """By name, those that are not simply real."""
    fixed: Fixed = field(default_factory=Fixed)

    def adopted(self, expr: sp.Basic) -> sp.Basic:
        """With one symbol for each name. Signs are in the assumptions, where they simplify nothing."""
        changes = {x: self.symbols.get(x.name) or sp.Symbol(x.name, real=True) for x in variables(expr)}
        return substituted(expr, {x: y for x, y in changes.items() if x != y and x != MEMBER})


def read_scope(assuming: Iterable[object], objects: Iterable[object]) -> Scope:
    """`objects` are the answers that come from SymPy. Raises UsageError."""
    assuming = list(assuming)
    fixed, text = read_conventions("; ".join(each for each in assuming if isinstance(each, str)))
    given = [as_sympy(each) for each in assuming if not isinstance(each, str)]
    if not all(isinstance(each, Boolean) and not each.is_Symbol for each in given):
        raise UsageError("an assumption is a condition such as x > 0, or text")
    own = variables(*given, *(expr for each in objects for expr in _basics(each)))
    try:
        assumed = parse_assumptions(text)
        letters = frozenset(x.name for x in own if x.name in ("e", "i"))
        # Whether an odd root is real depends on the other answer too, so `roots` sees to that.
        context = Context(answer=True, letters=letters).assuming(assumed).choosing("root", "principal")
        convention = Convention(bool(fixed.degrees), bool(fixed.base_ten))
        given += [convention.value(node, context) for node in assumed.conditions]
        kinds = [convert([parse(name)], context).exprs[0] for name in assumed.integers | assumed.complexes]
    except NotationError as error:
        raise UsageError(f"the assumptions {text!r} are not understood: {error}") from None
    whole = [each.arguments[0] for each in given if _is_integrality(each)]
    symbols = {x.name: x for x in kinds if x.is_Symbol}
    symbols |= {x.name: sp.Symbol(x.name, integer=True) for x in own if x.is_integer or x in whole}
    for x in own:
        given += [
            relation(x, 0, evaluate=False) for sign, relation in _SIGNS.items() if getattr(x, f"is_{sign}")
        ][:1]
    scope = Scope(context, (), symbols, fixed)
    return replace(
        scope, assumptions=tuple(scope.adopted(each) for each in given if not _is_integrality(each))
    )


def _is_integrality(condition: sp.Basic) -> bool:
    return is_integrality(condition) and condition.arguments[0].is_Symbol


def _basics(given: object) -> list[sp.Basic]:
    if isinstance(given, list | tuple | set | frozenset):
        return [expr for each in given for expr in _basics(each)]
    return [as_sympy(given)]


def answer_of(given: object, scope: Scope) -> Answer:
    """A number or a SymPy object as an answer. A list or a set holds roots, and a tuple is a point."""
    if isinstance(given, tuple | sp.Tuple):
        return Ordered(tuple(scope.adopted(as_sympy(each)) for each in given))
    if isinstance(given, list | set | frozenset | sp.FiniteSet) or given is sp.EmptySet:
        items = [answer_of(each, scope) for each in given]
        values = tuple(each for each in items if isinstance(each, Value | Ordered))
        if len(values) == len(items):
            return Listing(values)
        return Statement(enumerated([each.condition for each in items if isinstance(each, Statement)]))
    expr = scope.adopted(as_sympy(given))
    if isinstance(expr, sp.Expr) or expr.is_Matrix:
        return Value(expr)
    with suppress(Unsure, AttributeError, NotImplementedError):
        if isinstance(expr, sp.Set):
            return Region(_without_infinities(from_sympy(expr.as_relational(MEMBER))))
        return Statement(_without_infinities(from_sympy(expr)))
    raise UsageError(f"an answer of the kind {type(expr).__name__} cannot be graded")


def _without_infinities(condition: Condition) -> Condition:
    """SymPy writes x > 1 as 1 < x < oo."""

    def finite(each: Comparison) -> Condition:
        endless = {each.lhs, each.rhs} & {sp.oo, -sp.oo}
        return from_sympy(sp.Rel(each.lhs, each.rhs, each.operator)) if endless else each

    return rewritten(condition, finite)
