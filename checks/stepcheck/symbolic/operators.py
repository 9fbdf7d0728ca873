"""Differentials, vector calculus and complex names, worked out into what the engine can evaluate.

Call `carry_out` after definitions have been put in, on one `Tuple` of a claim's sides and conditions.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from stepcheck import nodes
from stepcheck.errors import SYMPY_REFUSALS
from stepcheck.symbolic.matrix_calculus import by_matrix

_CURVILINEAR = frozenset({"r", "rho", "theta", "phi", "varphi"})
_PENDING = (nodes.Unevaluated, sp.DiracDelta)


def carry_out(expr: sp.Basic, varying: Collection[sp.Basic] = ()) -> sp.Basic:
    """Work out every operator that can be, and leave the others.

    A differential becomes a total one in the variables: those of `varying`, and those whose own
    differentials are written in `expr`. Other names are constants, which `held_fixed` lists.

    >>> x = sp.Symbol("x", real=True)
    >>> carry_out(nodes.Differential(x**3))
    3*dx*x**2
    """
    if is_carried_out(expr):
        return expr
    expr = _rebuilt(expr, lambda node: _entries(node) if isinstance(node, nodes.MatrixFunction) else node)
    variables = _variables(expr) | set(varying)
    is_stochastic = any(each.has(nodes.Process) for each in expr.atoms(nodes.Differential))

    def work(node: sp.Basic) -> sp.Basic:
        try:
            if isinstance(node, nodes.Operator):
                return _operated(node)
            if isinstance(node, nodes.Differential) and not is_stochastic:
                return _total(node.expr, variables)
            return _sifted(node) if isinstance(node, sp.Integral) else node
        except SYMPY_REFUSALS:
            return node

    return _with_parts(_rebuilt(expr, work))


@lru_cache(maxsize=1 << 14)
def is_carried_out(expr: sp.Basic) -> bool:
    """Whether nothing is left that the engine would refuse, or take for less than it is."""
    pending = isinstance(expr, (*_PENDING, nodes.MatrixFunction)) or _is_complex(expr)
    return not pending and all(map(is_carried_out, expr.args))


def held_fixed(expr: sp.Basic) -> frozenset[sp.Basic]:
    """The names under a differential that `carry_out` takes for constants."""
    inside = {name for each in expr.atoms(nodes.Differential) for name in _names(each.expr)}
    return frozenset(inside - _variables(expr))


def _rebuilt(expr: sp.Basic, change: Callable[[sp.Basic], sp.Basic]) -> sp.Basic:
    """From the leaves up. Sums, products and powers stay as written, so that `x/x` keeps its domain."""
    if isinstance(expr, sp.Indexed | sp.MatrixSymbol):
        return change(expr)
    args = [_rebuilt(argument, change) for argument in expr.args]
    if any(new is not old for new, old in zip(args, expr.args, strict=True)):
        is_lazy = isinstance(expr, sp.Add | sp.Mul | sp.Pow | sp.Rel) and not expr.is_Matrix
        if isinstance(expr, sp.Determinant) and args[0].is_Matrix and not args[0].is_square:
            return expr  # The bars were around a vector.
        expr = expr.func(*args, evaluate=False) if is_lazy else expr.func(*args)
    return change(expr)


def _names(expr: sp.Basic) -> set[sp.Basic]:
    """Free symbols and entries such as `x[i]`, without their labels and indices."""
    entries = expr.atoms(sp.Indexed) & expr.free_symbols
    return set(entries | (expr.free_symbols - {part for each in entries for part in each.atoms(sp.Symbol)}))


def _variables(expr: sp.Basic) -> set[sp.Basic]:
    found = expr.atoms(nodes.Differential)
    written = {each.expr for each in found if isinstance(each.expr, sp.Symbol | sp.Indexed)}
    arguments = {name for each in found for call in each.atoms(AppliedUndef) for name in _names(call)}
    said = {name for each in found for part in each.args[1:] if part.is_Symbol for name in _names(part)}
    return written | arguments | said if written else {name for each in found for name in _names(each.expr)}


def _total(expr: sp.Expr, variables: set[sp.Basic]) -> sp.Expr:
    """With no variable in it, it is left: a value was put for one, or the variable is another."""
    expr = _written_out(expr)
    moving = sorted(_names(expr) & variables, key=str)
    if not moving or expr.has(nodes.Moment) or any(map(_is_complex, expr.atoms(AppliedUndef))):
        raise NotImplementedError
    return sp.Add(*(_derivative(expr, name) * _increment(name) for name in moving))


def _increment(name: sp.Expr) -> sp.Expr:
    if isinstance(name, sp.Indexed):
        return sp.IndexedBase(sp.Symbol(_increment(name.base.label).name))[name.indices]
    kind = {"complex": True} if _is_complex(name) else {"real": True}
    return sp.Symbol(f"d{sp.latex(name)}", **kind)


def _derivative(expr: sp.Expr, *variables: sp.Expr) -> sp.Expr:
    """It is left for the engine, which takes more care of domains than SymPy does."""
    if variables == (expr,):
        return sp.S.One
    if not expr.has(*variables):
        return sp.S.Zero
    simple = expr.is_polynomial(*variables) and not expr.has(sp.Derivative, sp.Subs)
    return expr.diff(*variables) if simple else sp.Derivative(expr, *variables, evaluate=False)


def _entries(function: nodes.MatrixFunction) -> sp.Expr:
    if not all(size.is_Integer for size in function.shape):
        return function

    def entry(row: int, column: int) -> sp.Expr:
        place = f"{row + 1}" if function.cols == 1 else f"{row + 1},{column + 1}"
        return sp.Function(f"{{{sp.latex(sp.Symbol(function.name))}}}_{{{place}}}", real=True)(
            *function.variables
        )

    return sp.ImmutableMatrix(*function.shape, entry)


def _written_out(expr: sp.Expr) -> sp.Expr:
    """Matrix algebra done entry by entry. A matrix that is known by name alone might be any function."""
    if expr.has(sp.MatrixSymbol, *_PENDING):
        raise NotImplementedError

    def work(node: sp.Basic) -> sp.Basic:
        if isinstance(node, sp.MatrixBase):
            return node
        if isinstance(node, sp.MatrixExpr):
            done = node.doit(deep=False)
            return done if isinstance(done, sp.MatrixBase) else done.as_explicit()
        is_number = isinstance(node, sp.Trace | sp.Determinant | MatrixElement)
        return node.doit(deep=False) if is_number else node

    return _rebuilt(expr, work)


def _operated(node: nodes.Operator) -> sp.Expr:
    if not all(isinstance(each, sp.Symbol | sp.Indexed | sp.MatrixSymbol) for each in node.variables):
        raise NotImplementedError
    if isinstance(node, nodes.MatrixGradient):
        value = by_matrix(node.operand, node.variables[0])
    else:
        operand = _written_out(node.operand)
        if not isinstance(node, nodes.MatrixValue | nodes.Rate | nodes.MatrixRate):
            _require_cartesian(operand, node.variables)
        value = _OPERATIONS[type(node)](operand, node.variables)
    moved = {name: at for name, at in zip(node.variables, node.point, strict=True) if name != at}
    if not moved:
        return value
    if isinstance(node, nodes.MatrixGradient):
        return value.xreplace(moved)
    return _each(value, lambda entry: _at(entry, moved))


def _at(expr: sp.Expr, point: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    if expr.has(sp.Derivative, sp.Integral, sp.Sum, sp.Limit, sp.Subs):
        return nodes.at_point(expr, tuple(point), tuple(point.values()))
    return expr.xreplace(point)


def _require_cartesian(operand: sp.Expr, variables: Sequence[sp.Expr]) -> None:
    """An r or a θ that has no definition is no constant, and a field with no coordinate has others."""
    others = operand.free_symbols - set(variables)
    if others and (not operand.has(*variables) or _CURVILINEAR & set(map(str, others))):
        raise NotImplementedError


def _each(value: sp.Expr, change: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    return value.applyfunc(change) if value.is_Matrix else change(value)


def _divergence(field: Any, variables: Sequence[sp.Expr]) -> sp.Expr:
    return sp.Add(*(_derivative(entry, x) for entry, x in zip(field, variables, strict=True)))


def _curl(field: Any, variables: Sequence[sp.Expr]) -> sp.Expr:
    turns = ((1, 2), (2, 0), (0, 1))
    return sp.ImmutableMatrix(
        [_derivative(field[k], variables[j]) - _derivative(field[j], variables[k]) for j, k in turns]
    )


def _laplacian(field: sp.Expr, variables: Sequence[sp.Expr]) -> sp.Expr:
    return _each(field, lambda entry: sp.Add(*(_derivative(entry, x, x) for x in variables)))


def _rate(value: sp.Expr, variables: Sequence[sp.Expr]) -> sp.Expr:
    return _each(value, lambda entry: _derivative(entry, *variables))


_OPERATIONS: dict[type, Callable[[sp.Expr, Sequence[sp.Expr]], sp.Expr]] = {
    nodes.Gradient: lambda field, variables: sp.ImmutableMatrix([_derivative(field, x) for x in variables]),
    nodes.Divergence: _divergence,
    nodes.Curl: _curl,
    nodes.Laplacian: _laplacian,
    nodes.VectorLaplacian: _laplacian,
    nodes.Rate: _rate,
    nodes.MatrixRate: _rate,
    nodes.MatrixValue: lambda value, variables: value,
}


def _sifted(integral: sp.Integral) -> sp.Expr:
    """An impulse picks out one value, if it is sure to lie inside the range or outside it."""
    impulses = integral.function.atoms(sp.DiracDelta)
    if len(impulses) != 1 or len(integral.limits) != 1 or len(integral.limits[0]) != 3:
        return integral
    (impulse,), (variable, lower, upper) = impulses, integral.limits[0]
    mark = sp.Dummy()
    body = integral.function.xreplace({impulse: mark})
    weight, slope = body.diff(mark), impulse.args[0].diff(variable)
    if (
        weight.has(mark)
        or body.xreplace({mark: 0}).doit(deep=False) != 0
        or slope.has(variable)
        or slope == 0
    ):
        return integral
    place = -impulse.args[0].subs(variable, 0) / slope
    inside = [sp.Lt(lower, place), sp.Lt(place, upper)]
    if sp.false in inside and sp.Lt(lower, upper) is sp.true and place not in (lower, upper):
        return sp.S.Zero
    is_whole_line = (lower, upper) == (-sp.oo, sp.oo)
    if not is_whole_line and inside != [sp.true, sp.true]:
        return integral
    return _at(weight, {variable: place}) / sp.Abs(slope)


def _is_complex(node: sp.Basic) -> bool:
    return isinstance(node, sp.Symbol | AppliedUndef) and bool(node.is_complex) and node.is_real is None


def _with_parts(expr: sp.Basic) -> sp.Basic:
    """The engine draws real numbers only, so a complex name becomes its two parts."""
    bound = {
        name for each in expr.atoms(sp.Derivative) for name, _ in each.variable_count if _is_complex(name)
    }
    if bound:
        expr = _rebuilt(expr, lambda node: _holomorphic(node) if isinstance(node, sp.Derivative) else node)
    binders = expr.atoms(sp.Derivative, sp.Integral, sp.Sum, sp.Limit, sp.Subs, *_PENDING)
    if any(_is_complex(name) for each in binders for part in each.args[1:] for name in part.atoms(sp.Symbol)):
        return expr

    def split(node: Any) -> sp.Basic:
        if not _is_complex(node):
            return node
        name = sp.latex(sp.Symbol(node.name))
        labels = (rf"\operatorname{{{part}}}{{{name}}}" for part in ("Re", "Im"))
        real, imaginary = (
            sp.Symbol(label, real=True) if node.is_Symbol else sp.Function(label, real=True)(*_halves(node))
            for label in labels
        )
        return real + sp.I * imaginary

    return _rebuilt(expr, split)


def _halves(call: sp.Expr) -> list[sp.Expr]:
    return [half for each in call.args for half in ((each,) if each.is_real else (sp.re(each), sp.im(each)))]


def _holomorphic(derivative: sp.Derivative) -> sp.Expr:
    is_smooth = not derivative.has(AppliedUndef, sp.conjugate, sp.Abs, sp.re, sp.im, sp.arg, *_PENDING)
    return derivative.expr.diff(*derivative.variable_count) if is_smooth else derivative
