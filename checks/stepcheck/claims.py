"""A claim: a relation between two SymPy objects, under assumptions."""

from __future__ import annotations

import io
import pickle
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction

from stepcheck.errors import UsageError
from stepcheck.results import Place


class Relation(StrEnum):
    """How the two sides are said to be related."""

    EQ = "="
    """Scalars, or matrices entry by entry. With an indefinite integral, up to a constant."""
    NE = "!="
    LT = "<"
    LE = "<="
    GT = ">"
    GE = ">="
    IFF = "<=>"
    IMPLIES = "=>"
    UP_TO_CONSTANT = "=+C"
    """The sides differ by something that does not depend on `Claim.variable`."""
    ORDER = "~"
    """The sides differ by a term of the order `Claim.remainder`."""
    ROUNDS_TO = "≈"
    """The sides differ by at most half of `Claim.unit`, the place value of the last digit printed."""


INEQUALITIES = (Relation.LT, Relation.LE, Relation.GT, Relation.GE)
LOGICAL = (Relation.IFF, Relation.IMPLIES)


@dataclass(frozen=True)
class Remainder:
    """O(size), or o(size) if `little`, as `variable` tends to `point`."""

    size: sp.Expr
    variable: sp.Symbol
    point: sp.Expr
    little: bool = False


@dataclass(frozen=True)
class Claim:
    """Something that is true or false of every point that meets its assumptions.

    A symbol ranges over the reals, narrowed by its own SymPy assumptions and by `assumptions`. One
    that bounds a sum or is a subscript ranges over whole numbers. Undefined functions, indexed
    symbols and matrix symbols stand for any such object.
    """

    lhs: sp.Basic
    relation: Relation
    rhs: sp.Basic
    assumptions: tuple[sp.Basic, ...] = ()
    """Conditions, equations included. `Q.integer(n)`, `Q.symmetric(A)` and `Contains` work too."""
    random: frozenset[str] = frozenset()
    """The names of the symbols and indexed bases that are random variables."""
    real_only: bool = False
    """Compare only where both sides are real. Otherwise a real and a non-real value differ."""
    convergent_only: bool = False
    """Compare only where its sums, integrals and limits converge, if they do anywhere."""
    variable: sp.Symbol | None = None
    remainder: Remainder | None = None
    unit: sp.Basic | None = None
    """A number, or for matrices either a number or a matrix of them."""
    instance: str | None = None
    """Set when this is only a case of a general statement, which is then `tested` at best."""
    place: Place | None = None

    def __post_init__(self) -> None:
        needs = {Relation.UP_TO_CONSTANT: "variable", Relation.ORDER: "remainder", Relation.ROUNDS_TO: "unit"}
        needed = needs.get(self.relation)
        if needed is not None and getattr(self, needed) is None:
            raise UsageError(f"a claim of the kind {self.relation.name} needs its {needed}")

    def __reduce__(self) -> tuple[Any, ...]:
        return _thaw, (freeze({field.name: getattr(self, field.name) for field in fields(self)}),)


def as_sympy(value: object) -> sp.Basic:
    """Turn a number, a matrix or a SymPy object into an immutable one whose decimals are exact.

    >>> as_sympy(0.1)
    1/10
    """
    if isinstance(value, bool):
        raise UsageError(
            f"got the Python value {value} where mathematics was expected; "
            "write Eq(a, b) or Ne(a, b), since == and != are decided at once"
        )
    if isinstance(value, sp.MatrixBase):
        value = sp.ImmutableMatrix(value)
    try:
        expr = sp.sympify(value, strict=True)
    except sp.SympifyError:
        expr = None
    if not isinstance(expr, sp.Basic):
        raise UsageError(f"expected a number or a SymPy object, got {type(value).__name__}")
    return expr.xreplace({number: sp.Rational(str(number)) for number in expr.atoms(sp.Float)})


class _Freezer(pickle.Pickler):
    """Pickles expressions as they stand. SymPy's own pickles evaluate as they load."""

    def reducer_override(self, obj: Any) -> Any:
        lazy = sp.Add | sp.Mul | sp.Pow | sp.Function | sp.Rel | sp.Max | sp.Min
        if isinstance(obj, lazy) and not isinstance(obj, sp.MatrixExpr) and obj.args:
            return _rebuild, (type(obj), obj.args)
        return NotImplemented


def _rebuild(kind: Any, args: tuple[sp.Basic, ...]) -> sp.Basic:
    return kind(*args) if isinstance(kind, UndefinedFunction) else kind(*args, evaluate=False)


def freeze(value: object) -> bytes:
    """Pickle a value that holds SymPy objects, so that loading it evaluates nothing."""
    buffer = io.BytesIO()
    _Freezer(buffer).dump(value)
    return buffer.getvalue()


def _thaw(data: bytes) -> Claim:
    return Claim(**pickle.loads(data))
