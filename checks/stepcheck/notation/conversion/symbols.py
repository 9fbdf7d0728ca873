"""Numbers and names: constants, symbols, indexed symbols and matrix symbols."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.nodes import MatrixFunction
from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, derivatives, differentials, fields
from stepcheck.notation.conversion.arithmetic import Meaningless, ShapeError
from stepcheck.notation.conversion.spelling import symbol_name
from stepcheck.notation.conversion.survey import NABLAS, is_word
from stepcheck.notation.names import free_names, has_unknown, is_name, letter_of, moment_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

OPERATORS = (r"\nabla", r"\partial", r"\mathrm{d}", r"\angle", r"\#")
_CONSTANTS = {r"\pi": sp.pi, "e": sp.E, "i": sp.I, "j": sp.I, r"\mathrm{j}": sp.I, r"\jmath": sp.I}
_CONSTANTS[r"\imath"] = sp.I
_NOT_NUMBERS = {*OPERATORS, r"\emptyset", *(rf"\mathbb{{{letter}}}" for letter in "NZQRC")}


def number(converter: Converter, node: tree.Number) -> sp.Expr:
    if node.text.isdigit():
        return sp.Integer(int(node.text))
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
    if letter_of(node) in _NOT_NUMBERS or has_unknown(node):
        raise Meaningless(f"{text} is not a number")
    if (
        not converter.context.answer
        and text not in converter.context.letters
        and not converter.context.complexes & {"z", "w"}
        and _may_be_more(converter, text)
    ):
        converter.doubt(node)
    for read in (
        _constant,
        differentials.process,
        _conjugate,
        derivatives.dotted,
        _matrix,
        derivatives.dependent,
    ):
        if (value := read(converter, node)) is not None:
            return value
    return plain(converter, node)


def _matrix(converter: Converter, node: Node) -> sp.Expr | None:
    value = converter.shapes.matrix(node)
    if value is None:
        return None
    if free_names(node) & converter.bound.keys():
        raise ShapeError("matrices that are numbered by an index are not understood")
    if isinstance(value, sp.MatrixSymbol):
        if is_random(converter, node):
            converter.random.add(value.name)
        if variables := derivatives.variables_of(converter, node):
            value = MatrixFunction(value.name, value.rows, value.cols, variables)
            converter.symbols[canonical(node)] = value
        converter.shapes.assume_properties(node, value)
    return value


def _conjugate(converter: Converter, node: Node) -> sp.Expr | None:
    r"""`\bar{z}` and `z^*`, where z is stated to be complex."""
    if not converter.context.complexes:
        return None
    inner = node.operand if isinstance(node, tree.Postfix) and node.operator == "*" else None
    if (letter := letter_of(node)).startswith(r"\bar{"):
        inner = tree.replace(
            node, lambda each: tree.Name(letter[5:-1]) if each == tree.Name(letter) else None
        )
    if inner is None or not is_among(inner, converter.context.complexes):
        return None
    return arithmetic.call(sp.conjugate, converter.scalar(inner))


def is_random(converter: Converter, node: Node) -> bool:
    r"""What is made of a random X is random too: `X_i`, `\bar{X}`, `X'`, `\Delta X`."""
    said = converter.context.random
    if is_among(node, said) or is_among(node, converter.random_here or frozenset()):
        return canonical(node) in said or canonical(node) not in converter.context.constants
    letter = letter_of(node)
    return bool(said) and (
        letter in said or (letter[:5] == r"\bar{" and letter[5:-1] in said and letter[5].isupper())
    )


def _may_be_more(converter: Converter, text: str) -> bool:
    """A barred z is likely a conjugate. A lone E or Δ is an operator in a step that has others like it."""
    if text == r"\Delta":
        return any(node.operator == text for node in converter.survey.of(tree.Prefix))
    if text == "E":
        return any(map(moment_of, converter.survey.nodes))
    unmarked = text[5:-1] if text.startswith(r"\bar{") else text.removesuffix("^{*}")
    if unmarked != text and unmarked in converter.survey.moduli:
        return not is_among(tree.Name(unmarked), converter.context.complexes)
    if text not in (r"\bar{z}", r"\bar{w}", "z^{*}") or converter.survey.indices:
        return False
    return bool({"z", "i"} & converter.survey.bare) or {r"\bar{z}", r"\bar{w}"} <= converter.survey.letters


def plain(converter: Converter, node: Node) -> sp.Expr:
    """The symbol or the indexed symbol, whatever else its name might be taken for."""
    base, indices = with_indices(converter, node)
    kinds = kinds_of(converter, node)
    if letter_of(node) == r"\delta" and len(indices) == 2:
        if converter.choose(r"special:\delta", node, "special", "plain") == "special":
            return sp.KroneckerDelta(*indices)
    value = indexed(base, indices) if indices else sp.Symbol(base, **kinds)
    converter.symbols[canonical(node)] = value
    if is_random(converter, node):
        converter.random.add(base)
    if indices and "complex" in kinds:
        raise Meaningless("a sequence of complex numbers is not understood")
    return value


def indexed(base: str, indices: Sequence[sp.Expr]) -> sp.Expr:
    """The base has no assumptions, which keeps it apart from the plain symbol of the same name."""
    return _indexed(base, tuple(indices))


@lru_cache(maxsize=4096)
def _indexed(base: str, indices: tuple[sp.Expr, ...]) -> sp.Expr:
    """SymPy keeps none of these, and each new one has to learn its assumptions and its hash."""
    return sp.IndexedBase(sp.Symbol(base))[indices]


def kinds_of(converter: Converter, node: Node) -> dict[str, bool]:
    context = converter.context
    if is_among(node, context.complexes):
        return {"complex": True}
    if canonical(node) in converter.shapes.dimensions:
        return {"integer": True, "positive": True}
    is_whole = is_among(node, context.integers) or canonical(node) in converter.survey.counters
    kinds = {"integer": True} if is_whole else {"real": True}
    return kinds | {"positive": True} if is_among(node, context.positive) else kinds


def _constant(converter: Converter, node: Node) -> sp.Expr | None:
    text, context = canonical(node), converter.context
    if text == r"\infty":
        return sp.oo
    if text not in _CONSTANTS or text in context.letters | context.integers | context.declared:
        return None
    if text == "e" and text in (converter.random_here or ()):
        return None  # The error term of `Var(e)`.
    value, key = _CONSTANTS[text], f"constant:{text}"
    if value is sp.I and (
        converter.shapes.axis(node) is not None
        or text in converter.survey.indices
        or _is_subscript(converter, node)
    ):
        return None
    if stated := converter.stated(key):
        return value if converter.choose(key, node, "constant", "letter") == stated == "constant" else None
    if text in converter.survey.dependents or node in converter.survey.variables:
        return None
    if not context.answer and value is not sp.I and _looks_like_letter(converter, node, value):
        return value if converter.choose(key, node, "letter", "constant") == "constant" else None
    if text == r"\pi" or (context.answer and text in ("e", "i")):
        return value
    is_likely = text == "e" or (text == "i" and bool(context.complexes)) or _looks_imaginary(converter, node)
    if text != "i" and value is sp.I and (context.answer or not (is_likely or _may_be_unit(converter, node))):
        return None
    options = ("constant", "letter") if is_likely else ("letter", "constant")
    return value if converter.choose(key, node, *options) == "constant" else None


def _looks_like_letter(converter: Converter, node: Node, value: sp.Expr) -> bool:
    r"""`e = 0.3` and `\pi = 0.002` give a value to a letter, and `\pi(1 - \pi)` is a variance."""
    sides = [root for root in converter.survey.roots if not isinstance(root, tree.Chain)]
    for left, right in zip(sides[::2], sides[1::2], strict=False):
        figure = right.operand if isinstance(right, tree.Postfix) and right.operator == "%" else right
        if left == node and (
            isinstance(right, tree.Matrix) or (isinstance(right, tree.Group) and right.items[1:])
        ):
            return True
        if left == node and isinstance(figure, tree.Number):
            return figure is not right or not 0.85 < figure.value / Fraction(float(value)) < 1.15
    rest = tree.Group("(", ")", (tree.Add((tree.Number("1"), node), ("", "-")),))
    return value is sp.pi and tree.Apply(node, rest) in converter.survey.nodes


def _may_be_unit(converter: Converter, node: Node) -> bool:
    """Engineers write j for the imaginary unit, in a step that has no i."""
    survey = converter.survey
    exponents = (each.exponent for each in survey.of(tree.Power) if each.base == tree.Name("e"))
    in_exponent = any(node in tree.walk(each) for each in exponents)
    return "i" not in survey.letters - survey.indices and (in_exponent or not survey.indices)


def _is_subscript(converter: Converter, node: Node) -> bool:
    return any(each.index == node for each in converter.survey.of(tree.Subscript))


def _looks_imaginary(converter: Converter, unit: Node) -> bool:
    """It stands in the exponent of e, in `2 + 3i`, beside a sine or an ω, or under Re, Im, arg or a bar."""
    if unit != tree.Name("i") and not _may_be_unit(converter, unit):
        return False
    for node in converter.survey.nodes:
        match node:
            case (
                tree.Power(tree.Name("e"), inside)
                | tree.Function("exp" | "Re" | "Im" | "arg" | "conjugate", (inside,))
                | tree.Prefix(r"\bar", inside)
                | tree.Postfix(tree.Group() as inside, "*")
            ) if unit in tree.walk(inside):
                return True
            case tree.Add((tree.Number(), tree.Product((tree.Number(), last), ("",)))) if last == unit:
                return True
            case tree.Product((first, tree.Function("sin" | "sqrt") | tree.Name(r"\omega"), *_)) if (
                first == unit
            ):
                return True
    return False


def with_indices(converter: Converter, node: Node) -> tuple[str, list[sp.Expr]]:
    """The SymPy name, and those of its scripts that are indices. The others are part of the name."""
    match node:
        case tree.Subscript(base, script) if _is_index(converter, base, script):
            label, indices = with_indices(converter, base)
            parts = _index_parts(script, converter.survey.indexed.get(canonical(base), 1))
            return label, [*indices, *(index(converter, part) for part in parts)]
        case tree.Power(base, tree.Group(_, _, items)) if _moves(converter, node.exponent):
            label, indices = with_indices(converter, base)
            return rf"{{{_latex(label)}}}^{{(\cdot)}}", [
                *indices,
                *(index(converter, item) for item in items),
            ]
        case tree.Postfix(base) | tree.Power(base) | tree.Prefix(_, base):
            label, indices = with_indices(converter, base)
            if indices:
                unindexed = tree.Name(_latex(label))
                return canonical(
                    tree.replace(node, lambda each: unindexed if each is base else None)
                ), indices
    return symbol_name(node), []


@lru_cache(maxsize=256)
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


def index(converter: Converter, node: Node) -> sp.Expr:
    """An index is worked out, so that `x_{(i+1)-1}` is `x_i`. In it, i and j are letters."""
    free = {"i", "j"}.intersection(free_names(node)) - converter.bound.keys()
    letters = {each: sp.Symbol(each, **kinds_of(converter, tree.Name(each))) for each in sorted(free)}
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
    if node.operator == r"\mathrm{d}":
        return differentials.differential(converter, node)
    if node.operator in NABLAS:
        return fields.nabla(converter, node)
    if node.operator == r"\nabla_":
        variable, body = tree.children(node.operand)
        return fields.by_matrix(converter, body, variable, is_gradient=True)
    if node.operator == r"\vec" and node.operand == tree.Number("0"):
        return converter.shapes.zero_vector()
    if node.operator == r"\bar":
        return conjugate(converter, node.operand)
    raise Meaningless


def conjugate(converter: Converter, node: Node) -> sp.Expr:
    """A bar or a star is a conjugate only over something that is plainly complex."""
    value = converter.value(node)
    if not is_complex(value):
        raise Meaningless
    return arithmetic.call(sp.conjugate, value)


def is_complex_name(converter: Converter, node: Node) -> bool:
    return (
        is_among(node, converter.context.complexes) or canonical(node) in converter.survey.complex_functions
    )


def is_complex(value: sp.Expr) -> bool:
    return value.has(sp.I) or any(
        each.is_complex and each.is_real is None for each in value.atoms(sp.Symbol, AppliedUndef)
    )


def variable(converter: Converter, node: Node, **kinds: bool) -> sp.Expr:
    """The symbol for a bound variable. Without `kinds`, it is the one that stands for it elsewhere."""
    if not is_name(node):
        raise Meaningless("this variable is not a name")
    if canonical(node) in converter.survey.dependents:
        converter.doubt(node, "this is both a variable and a function of another")
    if not kinds and (value := differentials.process(converter, node)) is not None:
        return value
    return sp.Symbol(symbol_name(node), **(kinds or kinds_of(converter, node)))
