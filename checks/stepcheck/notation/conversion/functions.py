"""The standard functions. To add one, give its spellings in `vocabulary` and its meaning here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, conventions, powers, products, symbols
from stepcheck.notation.conversion.arithmetic import Meaningless, call
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node
from stepcheck.notation.vocabulary import TRIGONOMETRIC

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter


def _permutations(n: sp.Expr, r: sp.Expr) -> sp.Expr:
    return arithmetic.multiply([call(sp.binomial, n, r), call(sp.factorial, r)])


def _on_whole_numbers(operation: Callable[..., int], *arguments: sp.Expr) -> sp.Expr:
    """SymPy's own gcd takes symbols for polynomials, and so gives 1 for any two."""
    if len(arguments) < 2 or not all(argument.is_Integer for argument in arguments):
        raise Meaningless("this is understood only for numbers")
    return sp.Integer(operation(*arguments))


_SAME_NAME = (*TRIGONOMETRIC, *(f"a{name}" for name in TRIGONOMETRIC), "floor", "ceiling", "erf", "erfc")
_SAME_NAME += ("factorial", "sign", "conjugate", "arg")

_MEANINGS: dict[tuple[str, int], Callable[..., sp.Expr]] = {
    **{(name, 1): partial(call, getattr(sp, name)) for name in _SAME_NAME},
    ("abs", 1): partial(call, sp.Abs),
    ("Re", 1): partial(call, sp.re),
    ("Im", 1): partial(call, sp.im),
    ("atan2", 2): partial(call, sp.atan2),
    ("binomial", 2): partial(call, sp.binomial),
    ("permutations", 2): _permutations,
    ("pow", 2): arithmetic.power,
    ("exp", 1): partial(arithmetic.power, sp.E),
    ("sqrt", 1): lambda radicand: arithmetic.power(radicand, sp.S.Half),
}
_OF_MANY: dict[str, Callable[..., sp.Expr]] = {
    "max": partial(call, sp.Max),
    "min": partial(call, sp.Min),
    "gcd": partial(_on_whole_numbers, sp.igcd),
    "lcm": partial(_on_whole_numbers, sp.ilcm),
    "diag": lambda *entries: sp.ImmutableMatrix(sp.diag(*entries)),
}
_OF_MATRICES = {"det": sp.Determinant, "trace": sp.Trace}
_LOGARITHMS = {"ln": ("e",), "log": ("e", "10", "2"), "lg": ("10", "2")}


def function(converter: Converter, node: tree.Function) -> sp.Expr:
    if node.bare:
        argument, rest = _bare_argument(converter, node)
        return products.times(
            converter, function(converter, replace(node, arguments=(argument,), bare=False)), rest
        )
    if node.power is None:
        return _applied(converter, node)
    exponent = converter.scalar(node.power)
    if exponent != -1:
        return arithmetic.power(_applied(converter, node), exponent)
    if node.name not in TRIGONOMETRIC:
        raise Meaningless("this may be an inverse or a reciprocal")
    return _applied(converter, replace(node, name=f"a{node.name}"))


def _bare_argument(converter: Converter, node: tree.Function) -> tuple[Node, list[products.Factor]]:
    r"""`\sin x y` may be the sine of x alone, and `√2x` the root of 2."""
    factors = products.factors_of(converter, node.arguments[0])
    numbers = next((at for at, (_, each) in enumerate(factors) if not isinstance(each, tree.Number)), 0)
    cut = numbers + 1 if node.name in TRIGONOMETRIC else 1
    if (
        cut >= len(factors)
        or any(operator for operator, _ in factors)
        or isinstance(node.arguments[0], tree.Add)
    ):
        return node.arguments[0], []
    is_tight = node.name in ("sqrt", "cbrt") or (isinstance(factors[cut][1], tree.Group) and not numbers)
    options = ("first", "all") if is_tight else ("all", "first")
    if converter.choose(f"argument:{canonical(node)}", node, *options) == "all":
        return node.arguments[0], []
    return products.joined(factors[:cut]), factors[cut:]


def _applied(converter: Converter, node: tree.Function) -> sp.Expr:
    if node.name in _LOGARITHMS:
        return _logarithm(converter, node)
    if node.base is not None:
        raise Meaningless
    if node.name == "transpose" and len(node.arguments) == 1:
        return powers.transpose(converter, node.arguments[0])
    arguments = [converter.value(argument) for argument in node.arguments]
    if node.name in _OF_MATRICES and len(arguments) == 1:
        return of_matrix(converter, _OF_MATRICES[node.name], arguments[0])
    match node.name, arguments:
        case "cbrt", [radicand]:
            return conventions.power(converter, node, radicand, sp.Rational(1, 3))
        case "root", [radicand, index]:
            return conventions.power(converter, node, radicand, arithmetic.divide(sp.S.One, index))
        case name, [value] if name in conventions.CIRCULAR and not value.is_Matrix:
            return conventions.circular(converter, node, value)
        case name, [value] if name[0] == "a" and name[1:] in conventions.CIRCULAR:
            return conventions.inverse_circular(converter, node, value)
    if node.name in _OF_MANY and len(arguments) > 1:
        return _OF_MANY[node.name](*arguments)
    if meaning := _MEANINGS.get((node.name, len(arguments))):
        if node.name in ("Re", "Im", "arg", "conjugate") and not converter.context.answer:
            _require_complex(converter, arguments[0])
        return meaning(*arguments)
    if any(name == node.name for name, _ in _MEANINGS):
        raise Meaningless(f"{node.name} does not take {len(arguments)} arguments")
    raise Meaningless


def _require_complex(converter: Converter, value: sp.Expr) -> None:
    """Symbols are real, which the z of `Re z` is not meant to be."""
    if value.free_symbols and not symbols.is_complex(value):
        raise Meaningless


def of_matrix(converter: Converter, operation: Callable[[sp.Expr], sp.Expr], value: sp.Expr) -> sp.Expr:
    if value.is_Matrix:
        return operation(arithmetic.square(value))
    if not converter.shapes.as_scalars:
        raise Meaningless("this needs a matrix")
    return value


def _logarithm(converter: Converter, node: tree.Function) -> sp.Expr:
    first, *others = map(converter.scalar, node.arguments)
    bases = [*others, *([converter.scalar(node.base)] if node.base else [])]
    if len(bases) > 1:
        raise Meaningless("this logarithm has more than one base")
    if not bases:
        options = _LOGARITHMS[node.name][: 1 if converter.context.answer else None]
        stated = converter.stated(f"base:{node.name}") or ""
        options += (stated,) if stated not in options and stated.isdecimal() and int(stated) > 1 else ()
        chosen = converter.choose(f"base:{node.name}", node, *options)
        bases = [] if chosen == "e" else [sp.Integer(int(chosen))]
    value = call(sp.log, first)
    return arithmetic.divide(value, call(sp.log, bases[0])) if bases else value


def operation(converter: Converter, node: tree.Operation) -> sp.Expr:
    if node.operator != "mod" or len(node.operands) != 2:
        raise Meaningless
    # `17 = 2 \pmod 5` is about both sides, not about the remainder of the right one.
    if not converter.context.answer and any(node is root for root in converter.survey.roots):
        converter.doubt(node)
    return call(sp.Mod, *map(converter.scalar, node.operands))
