"""A name before a bracket: a product, an unknown function, or one of the special ones."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import sympy as sp

from stepcheck.nodes import NormalCdf, NormalPdf
from stepcheck.notation import tree
from stepcheck.notation.conversion import (
    arithmetic,
    derivatives,
    differentials,
    fields,
    probability,
    products,
    signals,
    symbols,
)
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.conversion.survey import stem
from stepcheck.notation.names import free_names, is_name, letter_of, moment_of
from stepcheck.notation.parts import transform_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.terms import order_of
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_SPECIAL: dict[tuple[str, int], Any] = {
    (r"\Gamma", 1): sp.gamma,
    (r"\Phi", 1): NormalCdf,
    (r"\phi", 1): NormalPdf,
    (r"\varphi", 1): NormalPdf,
    (r"\zeta", 1): sp.zeta,
    (r"\mathrm{B}", 2): sp.beta,
    ("B", 2): sp.beta,
    ("C", 2): sp.binomial,
}
_SPECIAL_BESIDE = {r"\phi": r"\Phi", r"\varphi": r"\Phi", "B": r"\Gamma", "C": "", r"\zeta": ""}
"""These are special by default only in a step that has the other letter."""
_CONSTANTS = (r"\pi", "e", "i")
_USUAL_FUNCTIONS = {"f", "g", "h", "F", "G", "H", r"\Gamma", r"\Phi", r"\phi", r"\varphi", r"\psi", r"\Psi"}


def split(converter: Converter, node: Node) -> list[Node]:
    """As factors. In a product, the 2 of `r(1-x)^2` is on the bracket alone."""
    match node:
        case tree.Apply(head, group) if not _is_call(converter, node):
            return [head, group]
        case tree.Power(inner) | tree.Subscript(inner) | tree.Postfix(inner):
            *before, last = split(converter, inner)
            if before:
                scripted = tree.replace(node, lambda each: last if each is inner else None)
                return [*before, replace(scripted, start=last.start)]
    return [node]


def _is_call(converter: Converter, node: tree.Apply) -> bool:
    context, name = converter.context, stem(node.head)
    if probability.is_moment(converter, node) or canonical(name) in context.functions:
        return True
    if differentials.is_process(converter, node) or transform_of(node):
        return True
    if canonical(name) in converter.survey.sequences and node.group.open == "[":
        return True
    if _is_at_its_variables(converter, node, name):
        return True
    if symbols.is_among(name, context.functions) and not _starts_with_one(node):
        return True
    if signals.is_argument(node) and not symbols.is_among(name, context.letters) and not context.answer:
        if letter_of(name) not in _CONSTANTS and not converter.shapes.is_matrix(name):
            return True
    is_bare = canonical(name) in converter.survey.bare
    if len(node.group.items) != 1:
        return not (converter.shapes.is_matrix(name) or letter_of(name) == r"\lambda")
    if order_of(node) and not symbols.is_among(name, context.letters) and not context.answer:
        return not is_bare
    if symbols.is_among(name, context.letters) or canonical(name) in converter.bound:
        return False
    if converter.shapes.is_transpose(node.head) or _holds_itself(node):
        return False
    if converter.shapes.is_matrix(name) and converter.shapes.has_matrix(node.group):
        return False
    key = f"call:{canonical(name)}"
    if context.answer:
        is_likely = (
            letter_of(name) in ("f", "g", "h", r"\Gamma") and _are_simple(converter, name) and not is_bare
        )
    elif is_bare:
        # A letter may be both, as in s(n) = n^s. So s(n) and s(1-x) are then settled apart.
        is_lone = is_name(node.group.items[0]) or node.group.items[0] == tree.Number("0")
        is_likely = is_lone and node.group.open == "(" and canonical(name) not in _CONSTANTS
        key += "" if is_likely else ":compound"
        is_likely = is_likely or _looks_applied(converter, name)
    elif _is_surely_applied(converter, node, name):
        return True
    else:
        is_likely = _looks_applied(converter, name)
    options = ("function", "product") if is_likely else ("product", "function")
    return converter.choose(key, node, *options) == "function"


def _is_at_its_variables(converter: Converter, node: tree.Apply, name: Node) -> bool:
    r"""`m(0)` where m is stated to depend on one variable, and `\mathbf{F}(x, y)`."""
    text = canonical(name)
    if text not in converter.context.declared and not converter.shapes.is_matrix(name):
        return False
    own = converter.survey.dependents.get(text, [])
    is_point = len(own) == len(node.group.items) and node.group.open == "(" and _is_simple(node)
    return is_point and not converter.shapes.has_matrix(node.group)


def _is_surely_applied(converter: Converter, node: tree.Apply, name: Node) -> bool:
    r"""Read as products, `f(x+y) = f(x) + f(y)` and `\Phi(-x) = -\Phi(x)` would hold. So they never are."""
    uses = converter.survey.applications.get(canonical(name), [])
    has_lone_name = any(use.group.open != "{" and all(map(is_name, use.group.items)) for use in uses)
    if canonical(name) in _CONSTANTS:
        return False
    return has_lone_name or canonical(name) in (r"\Gamma", r"\Phi") or moment_of(node) is not None


def _holds_itself(node: tree.Apply) -> bool:
    """`n(n-1)` is a product, though `f(f(x))` is not."""
    name = stem(node.head)
    heads = {id(stem(each.head)) for each in tree.walk(node.group) if isinstance(each, tree.Apply)}
    bases = {id(each.base) for each in tree.walk(node.group) if isinstance(each, tree.Subscript)}
    return any(each == name and id(each) not in heads | bases for each in tree.walk(node.group))


def _starts_with_one(node: tree.Apply) -> bool:
    """`r_1(1 - x)` is a product, even where r is a function."""
    first = node.group.items[0] if len(node.group.items) == 1 else None
    return isinstance(first, tree.Add) and first.terms[0] == tree.Number("1")


def _is_simple(node: tree.Apply) -> bool:
    """Nobody brackets a lone name or number in order to multiply by it."""
    items = node.group.items
    if len(items) == 1 and isinstance(items[0], tree.Apply):
        return _is_simple(items[0])
    return len(items) != 1 or is_name(items[0]) or isinstance(items[0], tree.Number)


def _are_simple(converter: Converter, name: Node) -> bool:
    uses = converter.survey.applications.get(canonical(name), [])
    return letter_of(name) in ("f", r"\Gamma") or any(map(_is_simple, uses))


def _looks_applied(converter: Converter, name: Node) -> bool:
    survey, text, letter = converter.survey, canonical(name), letter_of(name)
    uses = survey.applications.get(text, [])
    if text in survey.dependents and letter not in _USUAL_FUNCTIONS:
        return any(map(_is_simple, uses))
    if text in survey.bare or text in _CONSTANTS or all(use.group.open != "(" for use in uses):
        return letter.startswith((r"\mathrm{", r"\mathcal{")) and text not in survey.bare
    is_primed = any(isinstance(use.head, tree.Postfix) and use.head.operator[0] == "'" for use in uses)
    is_named = letter in _USUAL_FUNCTIONS or letter.startswith((r"\mathrm{", r"\mathcal{", r"\mathbb{"))
    return (
        is_primed
        or is_named
        or any(_is_simple(use) or _is_next_step(use) or signals.is_shifted(use) for use in uses)
    )


def _is_next_step(node: tree.Apply) -> bool:
    """`N(t+1)`"""
    match node.group.items:
        case (tree.Add((tree.Name("t"), tree.Number() | tree.Prefix()), ("", _)),):
            return True
    return False


def apply(converter: Converter, node: tree.Apply) -> sp.Expr:
    if not _is_call(converter, node):
        return products.product(converter, node)
    if probability.is_moment(converter, node):
        return probability.moment(converter, node)
    if (value := differentials.process(converter, node)) is not None:
        return value
    if transform_of(node):
        raise Meaningless("a transform is not computed here")
    if order_of(node) or not node.group.items or not set(node.group.separators) <= {",", ";"}:
        return _loosely(converter, node)
    if converter.shapes.is_matrix(node.head) or converter.shapes.is_matrix(stem(node.head)):
        return _matrix_valued(converter, node)
    if (value := signals.signal(converter, node)) is not None:
        return value
    return _called(converter, node.head, [converter.scalar(item) for item in node.group.items], node)


def _matrix_valued(converter: Converter, node: tree.Apply) -> sp.Expr:
    r"""`\mathbf{r}(0)` is a value of a function, but `\mathbf{n}(t + 1)` is one more unknown vector."""
    if canonical(stem(node.head)) in converter.survey.dependents:
        point = [converter.scalar(item) for item in node.group.items]
        if (value := fields.matrix_at(converter.value(node.head), point)) is not None:
            return value
    if free_names(node) & converter.bound.keys():
        raise arithmetic.ShapeError("a function whose values are matrices is not understood")
    converter.doubt(node)
    return sp.MatrixSymbol(f"{{{canonical(node)}}}", *converter.value(node.head).shape)


def _loosely(converter: Converter, node: tree.Apply) -> sp.Expr:
    """`p(y|x)` and `O(h^2)` are unknown functions that obey laws which the engine is not told."""
    if order_of(node) or not node.group.items:
        raise Meaningless
    converter.doubt(node)
    values = [converter.value(item) for item in node.group.items]
    if any(value.is_Matrix for value in values) or free_names(node.head) & converter.bound.keys():
        raise Meaningless
    pattern = replace(node.group, items=(tree.Name(r"\cdot"),) * len(values))
    return sp.Function(f"{{{canonical(node.head)}_{{{canonical(pattern)}}}}}", real=True)(*values)


def _called(converter: Converter, head: Node, arguments: list[sp.Expr], node: tree.Apply) -> sp.Expr:
    order = derivatives.order_of_head(converter, head) if len(arguments) == 1 else None
    if order is not None:
        function, count = order
        return derivatives.at_point(
            lambda point: _called(converter, function, [point], node), count, arguments[0]
        )
    if (
        isinstance(head, tree.Postfix)
        and head.operator == "*"
        and symbols.is_complex_name(converter, head.operand)
    ):
        return arithmetic.call(sp.conjugate, _called(converter, head.operand, arguments, node))
    if isinstance(head, tree.Power) and not is_name(head):
        exponent = converter.scalar(head.exponent)
        if exponent != -1:
            return arithmetic.power(_called(converter, head.base, arguments, node), exponent)
        converter.doubt(head, "an inverse function is not understood")
    elif special := _special(converter, head, len(arguments), node):
        return arithmetic.call(special, *arguments)
    is_unknown = (
        letter_of(head).startswith((r"\mathrm{", r"\mathcal{", r"\mathbb{")) or letter_of(head) == r"\delta"
    )
    if is_unknown and not symbols.is_among(head, converter.context.functions):
        converter.doubt(head, "this function is not known")
    name, indices = symbols.with_indices(converter, head)
    if symbols.is_random(converter, head):
        converter.random.add(name)
        return symbols.indexed(name, [*indices, *map(arithmetic.evaluated, arguments)])
    return derivatives.unknown_function(converter, head, name)(*indices, *arguments)


def _special(converter: Converter, head: Node, count: int, node: Node) -> Any:
    text, context = canonical(head), converter.context
    special = _SPECIAL.get((text, count))
    if (
        special is None
        or text in context.functions | context.declared
        or (context.answer and text not in (r"\Gamma", "C"))
    ):
        return None
    is_likely = (
        context.answer or text not in _SPECIAL_BESIDE or _SPECIAL_BESIDE[text] in converter.survey.letters
    )
    options = ("special", "plain") if is_likely else ("plain", "special")
    return special if converter.choose(f"special:{text}", node, *options) == "special" else None
