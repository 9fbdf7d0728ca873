"""An argument of a step as the file spells it, before SymPy has sorted and merged its terms.

The argument's arithmetic is done again from its syntax tree, and the spelling is used only if that gives
the very value that the step was passed. None of the file's own functions is called a second time.
"""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import UndefinedFunction

from stepcheck.authoring import formulas
from stepcheck.authoring.calls import Call
from stepcheck.authoring.formulas import Formula
from stepcheck.claims import as_sympy
from stepcheck.nodes import Cov, E, NormalCdf, NormalPdf, Var
from stepcheck.results import Math

Abbreviations = dict[str, tuple[sp.Basic, Formula]]
"""The variables that the model names, each with its value then, and that name."""

_ARITHMETIC: dict[type, tuple[Callable[[Any, Any], Any], Callable[[Formula, Formula], Formula]]] = {
    ast.Add: (operator.add, formulas.plus),
    ast.Sub: (operator.sub, formulas.minus),
    ast.Mult: (operator.mul, formulas.times),
    ast.Div: (operator.truediv, formulas.over),
    ast.Pow: (operator.pow, formulas.power),
    ast.BitAnd: (operator.and_, lambda *parts: formulas.connected(formulas.AND, parts)),
    ast.BitOr: (operator.or_, lambda *parts: formulas.connected(formulas.OR, parts)),
}
_COMPARISONS: dict[type, tuple[Callable[[Any, Any], Any], Math]] = {
    ast.Lt: (operator.lt, Math("<", "<")),
    ast.LtE: (operator.le, Math("<=", r"\leq")),
    ast.Gt: (operator.gt, Math(">", ">")),
    ast.GtE: (operator.ge, Math(">=", r"\geq")),
}
_SIGNS = {sp.Eq: Math("=", "="), sp.Ne: Math("!=", r"\neq")}
_CONNECTIVES = {sp.And: formulas.AND, sp.Or: formulas.OR}
_FUNCTIONS = (sp.exp, sp.log, sp.sqrt, sp.Abs, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh)
_SPECIAL = (sp.gamma, sp.factorial, sp.binomial, sp.erf, NormalCdf, NormalPdf, E, Var, Cov)
_OPERATORS = (sp.Sum, sp.Product, sp.Integral, sp.Limit)
_CONSTRUCTORS = (sp.Rational, sp.Integer, sp.eye, sp.ones, sp.zeros, sp.diag, sp.Matrix, sp.ImmutableMatrix)


class _Unspelt(Exception):
    """The code computes its value in a way that a formula does not show."""


class _Read(NamedTuple):
    value: Any
    formula: Formula


def as_written(call: Call, node: ast.expr | None, value: sp.Basic, short: Abbreviations) -> Formula | None:
    """`value` as `node` spells it; None if the node only names or computes it."""
    return None if node is None else _Reader(call, short).spelling(node, value)


class _Reader:
    def __init__(self, call: Call, abbreviations: Abbreviations) -> None:
        self._call, self._abbreviations = call, abbreviations
        self._following: set[str] = set()

    def spelling(self, node: ast.expr, value: Any) -> Formula | None:
        if isinstance(node, ast.Name):
            return self._definition(node.id, value)
        if isinstance(node, ast.Subscript):
            return None
        try:
            read = self._read(node)
            return read.formula if as_sympy(read.value) == as_sympy(value) else None
        except Exception:  # An assignment from another function may do anything with today's values.
            return None

    def _definition(self, name: str, value: Any) -> Formula | None:
        """A name that holds a formula stands for that formula as its own line spells it."""
        if name in self._abbreviations:
            held, short = self._abbreviations[name]
            if held == as_sympy(value):
                return short
        if name in self._following or isinstance(value, sp.Symbol | int):
            return None
        self._following.add(name)
        spellings = (self.spelling(node, value) for node in self._call.assigned(name)[:3])
        found = next(filter(None, spellings), None)
        self._following.remove(name)
        return found

    def _read(self, node: ast.expr) -> _Read:
        match node:
            case ast.Constant(value=float(number)) if "e" not in repr(number):
                return _Read(number, Formula(repr(number), repr(number)))
            case ast.Constant() | ast.Subscript():
                return _plain(self._value(node))
            case ast.Name(id=name):
                plain = _plain(self._value(node))
                return _Read(plain.value, self._definition(name, plain.value) or plain.formula)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                inner = self._read(operand)
                return _Read(-inner.value, formulas.negative(inner.formula))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _ARITHMETIC:
                (compute, write), a, b = _ARITHMETIC[type(op)], self._read(left), self._read(right)
                if isinstance(value := compute(a.value, b.value), float):
                    raise _Unspelt  # Python has rounded it, and 1/3 would show what is not checked.
                return _Read(value, write(a.formula, b.formula))
            case ast.Compare(left=left, ops=[test], comparators=[right]) if type(test) in _COMPARISONS:
                (compute, sign), a, b = _COMPARISONS[type(test)], self._read(left), self._read(right)
                return _Read(compute(a.value, b.value), formulas.related(a.formula, sign, b.formula))
            case ast.Call(func=function, args=arguments, keywords=[] | [ast.keyword(arg="evaluate")]):
                options = {each.arg: self._value(each.value) for each in node.keywords if each.arg}
                return self._applied(self._value(function), arguments, options)
        raise _Unspelt

    def _applied(self, function: Any, nodes: list[ast.expr], options: dict[str, Any]) -> _Read:
        if function in _CONSTRUCTORS:
            return self._constructed(function, nodes)
        if function in _OPERATORS:
            body, ranges = self._read(nodes[0]), [self._value(node) for node in nodes[1:]]
            formula = formulas.applied(lambda inside: function(inside, *ranges), body.formula)
            return _Read(function(body.value, *ranges), formula)
        values, parts = zip(*map(self._read, nodes), strict=True)
        if function in _SIGNS:
            formula = formulas.related(parts[0], _SIGNS[function], parts[1])
        elif function in _CONNECTIVES:
            formula = formulas.connected(_CONNECTIVES[function], parts)
        elif isinstance(function, UndefinedFunction) or function in _FUNCTIONS + _SPECIAL:
            if function is sp.log and len(parts) > 1:
                raise _Unspelt
            formula = formulas.applied(function, *parts)
        else:
            raise _Unspelt
        return _Read(function(*values, **options), formula)

    def _constructed(self, function: Any, nodes: list[ast.expr]) -> _Read:
        arguments = [self._value(node) for node in nodes]
        if function is sp.Rational and isinstance(digits := arguments[0], str):
            if len(nodes) == 1 and digits.replace(".", "", 1).isdecimal():
                return _Read(sp.Rational(digits), Formula(digits, digits))
            raise _Unspelt
        value = function(*arguments)
        match nodes:
            case [ast.List(elts=rows)] if function in (sp.Matrix, sp.ImmutableMatrix):
                table = [row.elts if isinstance(row, ast.List) else [row] for row in rows]
                if value.shape == (len(table), len(table[0])):
                    entries = [[self._read(entry).formula for entry in row] for row in table]
                    return _Read(value, formulas.matrix(entries))
        return _plain(value)

    def _value(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=value):
                return value
            case ast.Name(id=name):
                return self._call.names[name]
            case ast.Attribute(value=ast.Name(id=module), attr=name) if self._call.names[module] is sp:
                return getattr(sp, name)
            case ast.List(elts=items):
                return [self._value(item) for item in items]
            case ast.Tuple(elts=items):
                return tuple(self._value(item) for item in items)
            case ast.Subscript(value=holder, slice=index):
                if isinstance(whole := self._value(holder), tuple | list | sp.MatrixBase | sp.IndexedBase):
                    return whole[self._value(index)]
                raise _Unspelt
        return self._read(node).value


def _plain(value: Any) -> _Read:
    if not isinstance(value, int | float | sp.Basic | sp.MatrixBase):
        raise _Unspelt
    return _Read(value, formulas.of_value(as_sympy(value)))
