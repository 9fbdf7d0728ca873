"""Formulas put together piece by piece, in the order given, with only the brackets that they need."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum

import sympy as sp
from sympy.logic.boolalg import BooleanFunction

from stepcheck.display import show
from stepcheck.results import Math

AND, OR = Math("and", r"\wedge"), Math("or", r"\vee")
_OPERATORS = (sp.Sum, sp.Product, sp.Limit, sp.Derivative)


class Binding(IntEnum):
    """How tightly a formula holds together, from the loosest."""

    LOGIC = 0
    RELATION = 1
    SUM = 2
    NEGATIVE = 3
    PRODUCT = 4
    POWER = 5
    ATOM = 6


@dataclass(frozen=True)
class Formula:
    text: str
    latex: str
    binding: Binding = Binding.ATOM
    open: bool = False
    """It ends under an operator such as a sum, which would take in a further factor."""
    magnitude: Formula | None = None
    """What a leading minus sign applies to."""
    slashed: str = ""
    """For a fraction, its LaTeX on one line, as it stands in an exponent."""

    @property
    def math(self) -> Math:
        return Math(self.text, self.latex)

    def within(self, binding: Binding) -> Formula:
        """In brackets, unless it holds together at least so tightly."""
        return self if self.binding >= binding else self.bracketed()

    def bracketed(self) -> Formula:
        return Formula(f"({self.text})", rf"\left({self.latex}\right)")


def of_value(value: sp.Basic) -> Formula:
    """A SymPy object, in SymPy's order."""
    math = show(value)
    if isinstance(value, BooleanFunction):
        binding = Binding.LOGIC
    elif isinstance(value, sp.Rel):
        binding = Binding.RELATION
    elif isinstance(value, sp.Add):
        binding = Binding.SUM
    elif math.text.startswith("-"):
        binding = Binding.NEGATIVE
    elif isinstance(value, sp.Pow) and value.exp is sp.S.Half:
        binding = Binding.POWER
    elif isinstance(value, (sp.Mul, sp.Pow, sp.Integral, *_OPERATORS)) or (value.is_Rational and value.q > 1):
        binding = Binding.PRODUCT
    else:
        binding = Binding.POWER if isinstance(value, sp.exp | sp.factorial | sp.MatPow) else Binding.ATOM
    return Formula(math.text, math.latex, binding, binding < Binding.ATOM and value.has(*_OPERATORS))


def negative(operand: Formula) -> Formula:
    inner = operand.within(Binding.PRODUCT)
    slashed = inner.slashed and f"-{inner.slashed}"
    return Formula(f"-{inner.text}", f"-{inner.latex}", Binding.NEGATIVE, inner.open, operand, slashed)


def plus(left: Formula, right: Formula) -> Formula:
    return _term(left, "+", right)


def minus(left: Formula, right: Formula) -> Formula:
    return _term(left, "-", right)


def _term(left: Formula, sign: str, right: Formula) -> Formula:
    right = right.within(Binding.PRODUCT)
    return Formula(f"{left.text} {sign} {right.text}", f"{left.latex} {sign} {right.latex}", Binding.SUM)


def times(left: Formula, right: Formula) -> Formula:
    if left.magnitude:
        return negative(times(left.magnitude, right))
    left = left.bracketed() if left.open else left.within(Binding.NEGATIVE)
    right = right.within(Binding.PRODUCT)
    # Side by side, two numbers would read as one, and a number and a fraction as their sum.
    mixed = left.latex[-1].isdigit() and right.latex.startswith(r"\frac")
    dot = r" \cdot " if right.latex[0].isdigit() or mixed else " "
    binding = min(left.binding, Binding.PRODUCT)
    return Formula(f"{_starred(left)}*{right.text}", f"{left.latex}{dot}{right.latex}", binding, right.open)


def over(top: Formula, bottom: Formula) -> Formula:
    if top.magnitude:
        return negative(over(top.magnitude, bottom))
    left = top.bracketed() if top.open else top.within(Binding.PRODUCT)
    right = bottom.within(Binding.POWER)
    latex = rf"\frac{{{top.latex}}}{{{bottom.latex}}}"
    return Formula(f"{left.text}/{right.text}", latex, Binding.PRODUCT, slashed=f"{left.latex}/{right.latex}")


def power(base: Formula, exponent: Formula) -> Formula:
    base = base.within(Binding.ATOM)
    latex = f"{{{base.latex}}}" if "^" in base.latex else base.latex
    text = f"{_starred(base)}^{exponent.within(Binding.ATOM).text}"
    return Formula(text, f"{latex}^{{{exponent.slashed or exponent.latex}}}", Binding.POWER)


def _starred(formula: Formula) -> str:
    """The star of a name such as P^* is not to be read as an operator."""
    return f"({formula.text})" if formula.text.endswith("*") else formula.text


def related(left: Formula, sign: Math, right: Formula) -> Formula:
    text, latex = f"{left.text} {sign.text} {right.text}", f"{left.latex} {sign.latex} {right.latex}"
    return Formula(text, latex, Binding.RELATION)


def connected(word: Math, parts: Sequence[Formula]) -> Formula:
    parts = [part.within(Binding.RELATION) for part in parts]
    text = f" {word.text} ".join(part.text for part in parts)
    return Formula(text, f" {word.latex} ".join(part.latex for part in parts), Binding.LOGIC)


def taken_at(formula: Formula, variable: sp.Symbol, place: Formula) -> Formula:
    """Its value where a variable is at a place."""
    where = related(of_value(variable), Math("=", "="), place)
    latex = rf"{{\left. {formula.within(Binding.PRODUCT).latex} \right|}}_{{{where.latex}}}"
    return Formula(f"({formula.text} at {where.text})", latex)


def matrix(rows: Sequence[Sequence[Formula]]) -> Formula:
    text = ", ".join(f"[{', '.join(entry.text for entry in row)}]" for row in rows)
    latex = r" \\ ".join(" & ".join(entry.latex for entry in row) for row in rows)
    return Formula(f"[{text}]", rf"\left[\begin{{matrix}}{latex}\end{{matrix}}\right]")


def applied(build: Callable[..., sp.Basic], *arguments: Formula) -> Formula:
    """What `build` makes of stand-ins, as SymPy writes it, with the arguments in their places."""
    marks = [f"ZQ{chr(ord('A') + index)}ZQ" for index in range(len(arguments))]
    value = build(*map(sp.Symbol, marks))
    if isinstance(value, sp.exp) and r"\frac" in arguments[0].latex:
        return Formula(f"exp({arguments[0].text})", rf"\exp\left({arguments[0].latex}\right)")
    shell = of_value(value)
    least = Binding.PRODUCT if isinstance(value, (sp.Integral, *_OPERATORS)) else Binding.LOGIC
    least = Binding.ATOM if isinstance(value, sp.factorial | sp.factorial2) else least
    pieces = {mark: argument.within(least) for mark, argument in zip(marks, arguments, strict=True)}
    text = re.sub("ZQ.ZQ", lambda mark: pieces[mark[0]].text, shell.text)
    latex = re.sub("ZQ.ZQ", lambda mark: pieces[mark[0]].latex, shell.latex)
    return Formula(text, latex, shell.binding, shell.open)
