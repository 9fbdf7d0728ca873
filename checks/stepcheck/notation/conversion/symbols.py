"""Numbers and names: constants, symbols, indexed symbols and matrix symbols."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, derivatives
from stepcheck.notation.conversion.arithmetic import Meaningless, ShapeError
from stepcheck.notation.conversion.spelling import symbol_name
from stepcheck.notation.conversion.survey import is_word
from stepcheck.notation.names import free_names, is_name, letter_of, moment_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

OPERATORS = (r"\nabla", r"\partial", r"\mathrm{d}", r"\angle", r"\#")
_NOT_NUMBERS = {*OPERATORS, r"\emptyset", *(rf"\mathbb{{{letter}}}" for letter in "NZQRC")}


def number(converter: Converter, node: tree.Number) -> sp.Expr:
    value = node.value
    if "," in node.text and converter.choose("comma", node, "thousands", "decimal") == "decimal":
        value = Fraction(node.text.replace(",", "."))
    return sp.Rational(value.numerator, value.denominator)


def is_among(node: Node, names: frozenset[str]) -> bool:
    """A base covers its subscripted names."""
    return bool(names) and (
        canonical(node) in names or (isinstance(node, tree.Subscript) and canonical(node.base) in names)
    )


def name(converter: Converter, node: Node) -> sp.Expr:
    if not is_name(node):
        raise Meaningless
    text = canonical(node)
    if text in converter.bound:
        return converter.bound[text]
    if letter_of(node) in _NOT_NUMBERS:
        raise Meaningless(f"{text} is not a number")
    if (
        not converter.context.answer
        and text not in converter.context.letters
        and _may_be_more(converter, text)
    ):
        converter.doubt(node)
    value = _constant(converter, node, text)
    if value is None:
        value = converter.shapes.matrix(node)
        if value is not None and free_names(node) & converter.bound.keys():
            raise ShapeError("matrices that are numbered by an index are not understood")
    if value is None:
        value = derivatives.dependent(converter, node)
    if value is None:
        value = plain(converter, node)
    return value


def _may_be_more(converter: Converter, text: str) -> bool:
    """A barred z is likely a conjugate. A lone E or Δ is an operator in a step that has others like it."""
    if text == r"\Delta":
        return any(isinstance(node, tree.Prefix) and node.operator == text for node in converter.survey.nodes)
    if text == "E":
        return any(map(moment_of, converter.survey.nodes))
    return text in (r"\bar{z}", r"\bar{w}", "z^{*}") and not converter.survey.indices


def plain(converter: Converter, node: Node) -> sp.Expr:
    """The symbol or the indexed symbol, whatever else its name might be taken for."""
    base, indices = with_indices(converter, node)
    kinds = kinds_of(converter, node)
    if letter_of(node) == r"\delta" and len(indices) == 2:
        if converter.choose(r"special:\delta", node, "special", "plain") == "special":
            return sp.KroneckerDelta(*indices)
    value = indexed(base, indices) if indices else sp.Symbol(base, **kinds)
    converter.symbols[canonical(node)] = value
    if is_among(node, converter.context.random) or is_among(node, converter.random_here or frozenset()):
        converter.random.add(base)
    return value


def indexed(base: str, indices: Sequence[sp.Expr]) -> sp.Expr:
    """The base has no assumptions, which keeps it apart from the plain symbol of the same name."""
    return sp.IndexedBase(sp.Symbol(base))[tuple(indices)]


def kinds_of(converter: Converter, node: Node) -> dict[str, bool]:
    context = converter.context
    if is_among(node, context.complexes):
        return {"complex": True}
    if canonical(node) in converter.shapes.dimensions:
        return {"integer": True, "positive": True}
    kinds = {"integer": True} if is_among(node, context.integers) else {"real": True}
    return kinds | {"positive": True} if is_among(node, context.positive) else kinds


def _constant(converter: Converter, node: Node, text: str) -> sp.Expr | None:
    if text == r"\infty":
        return sp.oo
    if text not in (r"\pi", "e", "i") or text in converter.context.letters | converter.context.integers:
        return None
    value = {r"\pi": sp.pi, "e": sp.E, "i": sp.I}[text]
    if text == "i" and (text in converter.survey.indices or _is_subscript(converter, node)):
        return None
    if text == r"\pi" or converter.context.answer:
        return value
    options = ("constant", "letter") if text == "e" or _looks_imaginary(converter) else ("letter", "constant")
    return value if converter.choose(f"constant:{text}", node, *options) == "constant" else None


def _is_subscript(converter: Converter, node: Node) -> bool:
    return any(isinstance(each, tree.Subscript) and each.index == node for each in converter.survey.nodes)


def _looks_imaginary(converter: Converter) -> bool:
    """It stands in the exponent of e, or beside a sine."""
    i = tree.Name("i")
    for node in converter.survey.nodes:
        match node:
            case tree.Power(tree.Name("e"), inside) | tree.Function("exp", (inside,)) if i in tree.walk(
                inside
            ):
                return True
            case tree.Product((tree.Name("i"), tree.Function("sin" | "sqrt"), *_)):
                return True
    return False


def with_indices(converter: Converter, node: Node) -> tuple[str, list[sp.Expr]]:
    """The SymPy name, and those of its scripts that are indices. The others are part of the name."""
    match node:
        case tree.Subscript(base, index) if _is_index(converter, base, index):
            label, indices = with_indices(converter, base)
            parts = _index_parts(index, converter.survey.indexed.get(canonical(base), 1))
            return label, [*indices, *(_index(converter, part) for part in parts)]
        case tree.Power(base, tree.Group(_, _, items)) if _moves(converter, node.exponent):
            label, indices = with_indices(converter, base)
            return rf"{{{_latex(label)}}}^{{(\cdot)}}", [
                *indices,
                *(_index(converter, item) for item in items),
            ]
        case tree.Postfix(base) | tree.Power(base) | tree.Prefix(_, base):
            label, indices = with_indices(converter, base)
            if indices:
                unindexed = tree.Name(_latex(label))
                return canonical(
                    tree.replace(node, lambda each: unindexed if each is base else None)
                ), indices
    return symbol_name(node), []


def _latex(label: str) -> str:
    return str(sp.latex(sp.Symbol(label)))


def _moves(converter: Converter, script: Node) -> bool:
    return bool(free_names(script) & (converter.survey.indices | converter.bound.keys()))


def _is_index(converter: Converter, base: Node, index: Node) -> bool:
    if is_word(index):
        return False
    if free_names(index) & converter.bound.keys() and not _is_variable_label(converter, index):
        return True
    is_arithmetic = all(isinstance(each, _INDEX_PARTS) for each in tree.walk(index))
    is_label = free_names(index) & {"e", r"\emptyset"} or tree.Name(r"\infty") in tree.walk(index)
    return canonical(base) in converter.survey.indexed and is_arithmetic and not is_label


_INDEX_PARTS = (tree.Name, tree.Number, tree.Add, tree.Product, tree.Group, tree.Subscript, tree.Fraction)


def _is_variable_label(converter: Converter, index: Node) -> bool:
    r"""The x of `\int \sigma_x \, dx` names an axis."""
    return any(canonical(each) in free_names(index) for each in converter.survey.variables)


def _index_parts(index: Node, count: int) -> list[Node]:
    if isinstance(index, tree.Group) and not index.open:
        return list(index.items)
    if isinstance(index, tree.Product) and len(index.factors) == count and not any(index.operators):
        return list(index.factors)
    if isinstance(index, tree.Number) and len(index.text) == count and index.text.isdigit():
        return [tree.Number(digit, start=index.start, end=index.end) for digit in index.text]
    return [index]


def _index(converter: Converter, node: Node) -> sp.Expr:
    """An index is worked out, so that `x_{(i+1)-1}` is `x_i`. In it, i is a letter."""
    letters = {} if "i" in converter.bound else {"i": sp.Symbol("i", **kinds_of(converter, tree.Name("i")))}
    outer, converter.random_here = converter.random_here, None
    try:
        with converter.binding(letters):
            return arithmetic.evaluated(converter.scalar(node))
    finally:
        converter.random_here = outer


def prefix(converter: Converter, node: tree.Prefix) -> sp.Expr:
    if node.operator == r"\Delta":
        if not is_name(node) or converter.choose("increment", node, "name", "product") == "name":
            return name(converter, node)
        return arithmetic.multiply([plain(converter, tree.Name(r"\Delta")), converter.value(node.operand)])
    if node.operator == r"\bar" and tree.Name("i") in tree.walk(node) and not converter.survey.indices:
        return arithmetic.call(sp.conjugate, converter.value(node.operand))
    raise Meaningless


def variable(converter: Converter, node: Node, **kinds: bool) -> sp.Expr:
    """The symbol for a bound variable. Without `kinds`, it is the one that stands for it elsewhere."""
    if not is_name(node):
        raise Meaningless("this variable is not a name")
    if canonical(node) in converter.survey.dependents:
        converter.doubt(node, "this is both a variable and a function of another")
    return sp.Symbol(symbol_name(node), **(kinds or kinds_of(converter, node)))
