"""SymPy objects and claims, written out for a reader."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sympy as sp
from flint import fmpz, fmpz_poly
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from stepcheck.claims import Claim, Relation
from stepcheck.nodes import Event
from stepcheck.results import Math
from stepcheck.subexpressions import has_part, parts_of

_RELATIONS = {
    Relation.EQ: Math("=", "="),
    Relation.NE: Math("!=", r"\neq"),
    Relation.LT: Math("<", "<"),
    Relation.LE: Math("<=", r"\leq"),
    Relation.GT: Math(">", ">"),
    Relation.GE: Math(">=", r"\geq"),
    Relation.IFF: Math("<=>", r"\iff"),
    Relation.IMPLIES: Math("=>", r"\implies"),
    Relation.UP_TO_CONSTANT: Math("=", "="),
    Relation.ORDER: Math("=", "="),
    Relation.ROUNDS_TO: Math("≈", r"\approx"),
}
_LONGEST_BITS = 10_000
_STAR = "\ufdd0"
"""A noncharacter that stands for the star in a name such as P^*, while `**` is turned into `^`."""


class _Long(sp.Symbol):  # type: ignore[misc]
    def _latex(self, printer: Any) -> str:
        return rf"\text{{{self.name}}}"


class _AsWritten(sp.MatPow):  # type: ignore[misc]
    """To print a product, SymPy negates it, and so would work out a power of a matrix in it."""

    def doit(self, **hints: Any) -> sp.MatPow:
        return self


class _Held(sp.UnevaluatedExpr):  # type: ignore[misc]
    """The same would work out an integral or a limit among the factors."""

    is_commutative = True

    def doit(self, **hints: Any) -> sp.Expr:
        return self


def _with_factors_held(product: sp.MatMul) -> sp.MatMul:
    calculus = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative)
    held = (_Held(each) if isinstance(each, calculus) else each for each in product.args)
    return sp.MatMul(*held)


class _Text(StrPrinter):  # type: ignore[misc]
    def doprint(self, expr: Any) -> str:
        return str(super().doprint(expr)).replace("**", "^").replace(_STAR, "*")

    def parenthesize(self, item: Any, level: int, strict: bool = False) -> str:
        text = str(super().parenthesize(item, level, strict))
        return f"({text})" if text.endswith(_STAR) and level >= PRECEDENCE["Add"] else text

    def _print_Symbol(self, expr: Any) -> str:
        return str(expr.name).replace("*", _STAR)

    _print_Dummy = _print_MatrixSymbol = _print_Symbol

    def _print_Function(self, expr: Any) -> str:
        return f"{expr.func.__name__.replace('*', _STAR)}({self.stringify(expr.args, ', ')})"

    def _print_Equality(self, expr: Any) -> str:
        return f"{self._print(expr.lhs)} = {self._print(expr.rhs)}"

    def _print_Relational(self, expr: Any) -> str:
        if isinstance(expr.lhs, Event):
            return ("" if isinstance(expr, sp.Gt) else "not ") + str(self._print(expr.lhs))
        return str(super()._print_Relational(expr))

    def _print_Unequality(self, expr: Any) -> str:
        return f"{self._print(expr.lhs)} != {self._print(expr.rhs)}"

    def _print_And(self, expr: Any) -> str:
        return self._joined(expr, " and ")

    def _print_Or(self, expr: Any) -> str:
        return self._joined(expr, " or ")

    def _joined(self, expr: Any, word: str) -> str:
        return word.join(
            f"({self._print(arg)})" if isinstance(arg, sp.And | sp.Or) else self._print(arg)
            for arg in expr.args
        )

    def _print_ComplexRootOf(self, expr: Any) -> str:
        what = f"degree {expr.poly.degree()}" if _is_long(expr) else self._print(expr.expr)
        return f"root({what}; {_near(expr)})"

    def _print_Exp1(self, expr: Any) -> str:
        return "e"

    def _print_MatrixBase(self, expr: Any) -> str:
        return "[" + ", ".join(f"[{', '.join(map(self._print, row))}]" for row in expr.tolist()) + "]"

    def _print_Limit(self, expr: Any) -> str:
        body, variable, point, side = expr.args
        mark = "" if str(side) == "+-" or point.is_infinite else str(side)
        return f"limit({self._print(body)}, {self._print(variable)} -> {self._print(point)}{mark})"


class _Latex(LatexPrinter):  # type: ignore[misc]
    def _print_Relational(self, expr: Any) -> str:
        if isinstance(expr.lhs, Event):
            return ("" if isinstance(expr, sp.Gt) else r"\neg ") + str(self._print(expr.lhs))
        return str(super()._print_Relational(expr))

    def _print_ComplexRootOf(self, expr: Any) -> str:
        what = rf"\text{{degree {expr.poly.degree()}}}" if _is_long(expr) else self._print(expr.expr)
        return rf"\operatorname{{root}}\left({what};\ {_near(expr)}\right)"


def _is_long(root: Any) -> bool:
    return len(str(root.expr)) > 60


def _near(root: Any) -> str:
    """The root of a polynomial is named by its first digits, which FLINT finds much faster than SymPy."""
    if not root.is_real:
        return f"no. {root.index + 1}"
    roots = fmpz_poly([int(c) for c in reversed(root.poly.clear_denoms()[1].all_coeffs())]).complex_roots()
    return f"{sorted(float(each.real) for each, _ in roots if each.imag == 0)[root.index]:.6g}..."


def _shortened(number: sp.Rational) -> sp.Expr:
    """A stand-in for a number that Python refuses to write out, and that nobody would read."""

    def whole(n: int) -> sp.Expr:
        if n.bit_length() <= _LONGEST_BITS:
            return sp.Integer(n)
        digits = str(fmpz(n))
        return _Long(f"{digits[:10]}...{digits[-10:]} ({len(digits)} digits)")

    return sp.sign(number) * whole(abs(number.p)) / whole(number.q)


@lru_cache(maxsize=1000, typed=True)
def show(expr: sp.Basic) -> Math:
    """Write an expression as text and as LaTeX."""
    return Math(as_text(expr), _Latex({"ln_notation": True}).doprint(_printable(expr)))


@lru_cache(maxsize=1000, typed=True)
def as_text(expr: sp.Basic) -> str:
    # To sort terms, SymPy works out those without variables, which takes seconds for an integral.
    slow = any(each.is_number for each in parts_of(expr, sp.Integral, sp.Sum))
    return _Text({"order": "none"} if slow else None).doprint(_printable(expr))


def _printable(expr: sp.Basic) -> sp.Basic:
    if long := [n for n in parts_of(expr, sp.Rational) if max(abs(n.p), n.q).bit_length() > _LONGEST_BITS]:
        expr = expr.xreplace({n: _shortened(n) for n in long})
    if has_part(expr, sp.MatPow):
        expr = expr.xreplace({power: _AsWritten(*power.args) for power in parts_of(expr, sp.MatPow)})
    if products := {product: _with_factors_held(product) for product in parts_of(expr, sp.MatMul)}:
        expr = expr.xreplace({old: new for old, new in products.items() if new != old})
    return expr


def show_claim(claim: Claim) -> tuple[Math, Math, Math]:
    """The left side, the relation and the right side of a claim."""
    rhs = show(claim.rhs)
    if claim.relation is Relation.UP_TO_CONSTANT:
        rhs = Math(f"{rhs.text} + C", f"{rhs.latex} + C")
    elif claim.relation is Relation.ROUNDS_TO:
        rhs = _figure(claim.rhs, claim.unit) or rhs
    elif (remainder := claim.remainder) is not None:
        size, variable, point = map(show, (remainder.size, remainder.variable, remainder.point))
        letter = "o" if remainder.little else "O"
        rhs = Math(
            f"{rhs.text} + {letter}({size.text}) as {variable.text} -> {point.text}",
            rf"{rhs.latex} + {letter}\left({size.latex}\right) \quad ({variable.latex} \to {point.latex})",
        )
    return show(claim.lhs), _RELATIONS[claim.relation], rhs


def _figure(value: sp.Basic, unit: Any) -> Math | None:
    """A rounded figure, or a matrix of them, with the digits that were printed."""
    if isinstance(value, sp.MatrixBase):
        units = unit if isinstance(unit, sp.MatrixBase) else [unit] * len(value)
        entries = [_figure(entry, each) or show(entry) for entry, each in zip(value, units, strict=True)]
        rows = [entries[i : i + value.cols] for i in range(0, len(entries), value.cols)]
        text = ", ".join(f"[{', '.join(entry.text for entry in row)}]" for row in rows)
        latex = r" \\ ".join(" & ".join(entry.latex for entry in row) for row in rows)
        return Math(f"[{text}]", rf"\left[\begin{{matrix}}{latex}\end{{matrix}}\right]")
    if not (value.is_Rational and unit.is_Rational and unit.p == 1):
        return None
    places = len(str(unit.q)) - 1
    digits = str(abs(round(value * 10**places))).rjust(places + 1, "0")
    written = ("-" if value < 0 else "") + (f"{digits[:-places]}.{digits[-places:]}" if places else digits)
    return Math(written, written)


def show_assumptions(claim: Claim) -> tuple[Math, ...]:
    """What a claim takes for granted: its symbols' own assumptions, then its conditions."""
    kinds: dict[Math, list[Math]] = {}
    symbols = sp.Tuple(claim.lhs, claim.rhs, *claim.assumptions).free_symbols
    for symbol in sorted((each for each in symbols if each.is_Symbol or each.is_Indexed), key=str):
        for kind in _kinds(symbol):
            kinds.setdefault(kind, []).append(show(symbol))
    grouped = [
        Math(
            f"{', '.join(dict.fromkeys(name.text for name in names))} {kind.text}",
            f"{', '.join(dict.fromkeys(name.latex for name in names))} {kind.latex}",
        )
        for kind, names in kinds.items()
    ]
    return (*grouped, *map(show, claim.assumptions))


def _kinds(symbol: sp.Expr) -> list[Math]:
    signs = (
        (symbol.is_positive, Math("> 0", "> 0")),
        (symbol.is_negative, Math("< 0", "< 0")),
        (symbol.is_nonnegative, Math(">= 0", r"\geq 0")),
        (symbol.is_nonpositive, Math("<= 0", r"\leq 0")),
        (symbol.is_nonzero, Math("!= 0", r"\neq 0")),
    )
    kinds = [kind for applies, kind in signs if applies][:1]
    if symbol.is_integer:
        kinds.append(Math("integer", r"\in \mathbb{Z}"))
    return kinds
