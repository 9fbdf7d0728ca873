"""Products: what a slash divides by, how far a function or an operator reaches, mixed numbers and units."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from stepcheck.notation import tree
from stepcheck.notation.conversion import applications, arithmetic, derivatives, patterns
from stepcheck.notation.conversion.arithmetic import Meaningless
from stepcheck.notation.conversion.symbols import OPERATORS
from stepcheck.notation.names import bound_names, free_names, is_name, letter_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node
from stepcheck.notation.vocabulary import TRIGONOMETRIC

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_OPERATOR_WORD = re.compile(r"\\mathrm\{(?!df\})[A-Za-z][a-z]+\}")

Factor = tuple[str, Node]
"""A factor, after the operator that joins it on."""


def fraction(converter: Converter, node: tree.Fraction) -> sp.Expr:
    return _whole_part(converter, node, arithmetic.divide(*map(converter.value, tree.children(node))))


def _whole_part(converter: Converter, node: Node, value: sp.Expr) -> sp.Expr:
    """Where the text speaks of a remainder, a side that divides whole numbers is their whole quotient."""
    parts = tree.children(node)
    is_division = isinstance(node, tree.Fraction) or (
        isinstance(node, tree.Product) and node.operators == ("/",)
    )
    if converter.stated("division") == "whole" and is_division and all(map(_whole_number, parts)):
        if any(node is root for root in converter.survey.roots):
            return arithmetic.call(sp.floor, value)
    return value


def factors_of(converter: Converter, node: Node) -> list[Factor]:
    """The factors of anything, with `r(1-x)` as two wherever it is read as a product."""
    pairs = (
        zip(("", *node.operators), node.factors, strict=True)
        if isinstance(node, tree.Product)
        else [("", node)]
    )
    found: list[Factor] = []
    for operator, factor in pairs:
        first, *rest = applications.split(converter, factor)
        found += [(operator, first), *(("", each) for each in rest)]
    return found


def joined(factors: list[Factor]) -> Node:
    operators, nodes = zip(*factors, strict=True)
    if len(nodes) == 1:
        return factors[0][1]
    return tree.Product(nodes, operators[1:], start=nodes[0].start, end=nodes[-1].end)


def product(converter: Converter, node: Node) -> sp.Expr:
    factors = factors_of(converter, node)
    if any(letter_of(factor) in OPERATORS for _, factor in factors):
        raise Meaningless
    _refuse_operators(converter, factors)
    _doubt_differentials(converter, factors)
    _doubt_applied_groups(converter, factors)
    for step in (
        _evaluated_derivatives,
        _variations,
        _without_units,
        _mixed_number,
        _into_arguments,
        _denominators,
    ):
        factors = step(converter, factors)
    if any(isinstance(factor, tree.Dots) for _, factor in factors):
        return patterns.dotted(converter, factors, sp.Product)
    values: list[sp.Expr] = []
    for operator, value in _crossed([(operator, converter.value(factor)) for operator, factor in factors]):
        if operator == "/":
            values = [arithmetic.divide(arithmetic.multiply(values), value)]
        elif operator == "*" and _are_vectors(values[-1], value):
            values[-1] = arithmetic.multiply([sp.Transpose(values[-1]), value])
        else:
            values.append(value)
    return _whole_part(converter, node, arithmetic.multiply(values))


def _crossed(factors: list[tuple[str, sp.Expr]]) -> list[tuple[str, sp.Expr]]:
    """Cross products bind before dot products. The vector on the right may have numbers before it."""
    found: list[tuple[str, sp.Expr]] = []
    waiting = None
    for operator, value in factors:
        if operator == "×" and _are_vectors(found[-1][1]):
            waiting = len(found) - 1
        if waiting is not None and _are_vectors(value):
            found[waiting] = found[waiting][0], _cross(found[waiting][1], value)
            waiting = None
        else:
            found.append((operator, value))
    return found


def _cross(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    if not left.rows == right.rows == 3:
        raise Meaningless("a cross product needs two vectors of three entries")
    x, y, z = (
        left[at, 0] if isinstance(left, sp.MatrixBase) else MatrixElement(left, at, 0) for at in range(3)
    )
    return sp.MatMul(sp.ImmutableMatrix([[0, -z, y], [z, 0, -x], [-y, x, 0]]), right)


def _are_vectors(*values: sp.Expr) -> bool:
    return all(value.is_Matrix and value.cols == 1 for value in values)


def _refuse_operators(converter: Converter, factors: list[Factor]) -> None:
    r"""The upright word of `\operatorname{proj}_u v` is no factor, nor is the A of `A|\psi\rangle`."""
    for at, ((_, left), (operator, right)) in enumerate(pairwise(factors)):
        if operator or not (letter := letter_of(left)):
            continue
        is_unit = _is_unit(right) or (at and _is_unit(left) and isinstance(factors[at - 1][1], tree.Number))
        is_number = canonical(left) in converter.context.letters or isinstance(right, tree.Number)
        if _OPERATOR_WORD.fullmatch(letter) and not (is_unit or is_number):
            raise Meaningless("this operator is not known")
        if letter in (r"\mathbb{E}", r"\mathrm{E}") or (
            canonical(left) == "E_{t}" and "t +" in canonical(right)
        ):
            raise Meaningless("it is not clear how far this expectation reaches")
        if (
            letter == r"\Delta"
            and canonical(left) in (letter, r"\Delta^{2}")
            and not converter.context.answer
        ):
            if letter not in converter.context.letters and (
                left != tree.Name(letter) or isinstance(right, tree.Group)
            ):
                converter.doubt(left, "this may be a difference or a Laplacian")
        is_ket = (isinstance(right, tree.Group) and right.open + right.close == "|⟩") or (
            isinstance(right, tree.Prefix) and "ket" in right.operator
        )
        if is_ket and (letter[0].isupper() or letter.startswith(r"\hat")):
            raise Meaningless("this operator is not known")


def _doubt_differentials(converter: Converter, factors: list[Factor]) -> None:
    """Outside an integral, `2x dx` is a product of letters, which may be meant as a differential."""
    if converter.context.answer or "d" in converter.context.letters:
        return
    for (_, left), (operator, right) in pairwise(factors):
        if (
            left == tree.Name("d")
            and not operator
            and (is_name(right) or isinstance(right, tree.Group | tree.Function))
        ):
            converter.doubt(joined([("", left), ("", right)]))


def _doubt_applied_groups(converter: Converter, factors: list[Factor]) -> None:
    """`(f + g)(x)` and `(fg)'(x)` are no products, though `(x + 1)(x)` is one."""
    for (_, left), (operator, right) in pairwise(factors):
        group = left.operand if isinstance(left, tree.Postfix) and left.operator[0] == "'" else left
        match group, right:
            case tree.Group("("), tree.Group("(", ")", (argument,)) if not operator and (
                is_name(argument) or (left is not group and isinstance(argument, tree.Number))
            ):
                names = free_names(group)
                are_functions = {"f", "g", *converter.survey.applications}
                is_apart = names and not names & free_names(argument) and not converter.context.answer
                if is_apart and (left is not group or names & are_functions or is_name(group.items[0])):
                    converter.doubt(joined([("", left), ("", right)]))


def _evaluated_derivatives(converter: Converter, factors: list[Factor]) -> list[Factor]:
    found = factors[:1]
    for operator, factor in factors[1:]:
        if not operator and (value := derivatives.evaluated_at(converter, found[-1][1], factor)):
            found[-1] = found[-1][0], value
        else:
            found.append((operator, factor))
    return found


def _variations(converter: Converter, factors: list[Factor]) -> list[Factor]:
    r"""`\delta x` may be one name, as `\Delta x` is, and `\delta x^2` its square."""
    found = factors[:1]
    for operator, factor in factors[1:]:
        name = factor.base if isinstance(factor, tree.Power) else factor
        may_be_name = found[-1][1] == tree.Name(r"\delta") and not operator and isinstance(name, tree.Name)
        if may_be_name and converter.choose(r"increment:\delta", factor, "product", "name") == "name":
            variation = tree.Name(rf"\delta {canonical(name)}", start=found[-1][1].start, end=name.end)
            found[-1] = (
                found[-1][0],
                replace(factor, base=variation) if isinstance(factor, tree.Power) else variation,
            )
        else:
            found.append((operator, factor))
    return found


def _is_unit(node: Node) -> bool:
    node = node.base if isinstance(node, tree.Power) else node
    return isinstance(node, tree.Text) or (isinstance(node, tree.Name) and node.text.startswith(r"\mathrm{"))


def _without_units(converter: Converter, factors: list[Factor]) -> list[Factor]:
    """Units are unknowns. Authors often add them on the last side only, so they may also be dropped."""
    first = len(factors)
    while first > 1 and _is_unit(factors[first - 1][1]):
        first -= 1
    if first == len(factors) or factors[first][0] or converter.context.answer:
        return factors
    if free_names(factors[first - 1][1]) and not isinstance(factors[first][1], tree.Text):
        return factors
    unit = joined(factors[first:])
    converter.doubt(unit)
    return factors[:first] if converter.choose("unit", unit, "kept", "dropped") == "dropped" else factors


def _whole_number(node: Node) -> int | None:
    return int(node.text) if isinstance(node, tree.Number) and node.text.isdigit() else None


def _mixed_number(converter: Converter, factors: list[Factor]) -> list[Factor]:
    r"""`2\frac{1}{2}` and `2 1/2`."""
    match factors:
        case [("", whole), ("", tree.Fraction(above, below) as part), *rest]:
            # A value that is given as `3\frac14` alone is no product left undone.
            roots = converter.survey.roots
            given = any(is_name(a) and tree.children(b) == (whole, part) for a, b in pairwise(roots))
            is_likely = not rest and (converter.context.answer or whole.end < part.start or given)
            options = ("mixed", "product") if is_likely else ("product", "mixed")
            if not rest and (first := converter.ambiguities.get("mixed")):  # One choice serves them all.
                options = (first.options[0], first.options[1])
        case [("", whole), ("", tree.Number() as above), ("/", below), *rest]:
            options, part = (
                ("mixed", "product"),
                tree.Fraction(above, below, start=above.start, end=below.end),
            )
        case _:
            return factors
    units, top, bottom = map(_whole_number, (whole, above, below))
    if not (units and top and bottom and top < bottom):
        return factors
    number = tree.Add((whole, part), ("", "+"), start=whole.start, end=part.end)
    return [("", number), *rest] if converter.choose("mixed", number, *options) == "mixed" else factors


def _into_arguments(converter: Converter, factors: list[Factor]) -> list[Factor]:
    r"""`\sin x/2` may be the sine of x/2, and `\sin(n+1)x` that of (n+1)x."""
    for at, ((operator, node), (after, following)) in enumerate(pairwise(factors)):
        if not isinstance(node, tree.Function) or len(node.arguments) != 1:
            continue
        argument = node.arguments[0]
        is_simple = is_name(following) or isinstance(following, tree.Number)
        if node.bare and after == "/" and is_simple and node.name != "sqrt":
            is_angle = node.name in TRIGONOMETRIC and r"\pi" in canonical(argument)
            options = ("inside", "outside") if is_angle else ("outside", "inside")
        elif (
            node.name in TRIGONOMETRIC
            and not (node.bare or after or converter.context.answer)
            and is_name(following)
        ):
            is_count = isinstance(argument, tree.Add) and free_names(argument) <= set("jklmnN")
            if not isinstance(argument, tree.Add):
                continue
            options = ("inside", "outside") if is_count else ("outside", "inside")
        else:
            continue
        if converter.choose(f"argument:{canonical(node)}", node, *options) == "inside":
            wider = replace(node, arguments=(joined([("", argument), (after, following)]),), bare=False)
            return [*factors[:at], (operator, wider), *_into_arguments(converter, factors[at + 2 :])]
    return factors


def _denominators(converter: Converter, factors: list[Factor]) -> list[Factor]:
    """In print, `a/bc` mostly divides by bc. On a calculator, and in `1/2 x`, it divides by b."""
    found: list[Factor] = []
    at = 0
    while at < len(factors):
        last = at + 1
        while factors[at][0] == "/" and last < len(factors) and not factors[last][0]:
            last += 1
        run = factors[at:last]
        if len(run) > 1 and _divides_by_all(converter, factors[at - 1][1], run):
            run = [("/", joined(run))]
        found += run
        at = last
    return found


def _divides_by_all(converter: Converter, above: Node, run: list[Factor]) -> bool:
    first, second = run[0][1], run[1][1]
    is_tight = first.end == second.start or second == tree.Name(r"\pi")
    is_coefficient = isinstance(above, tree.Number) and isinstance(first, tree.Number) and not is_tight
    is_apart = isinstance(second, tree.BigOperator | tree.Integral) or (
        isinstance(second, tree.Function) and second.name != "sqrt"
    )
    options = ("first", "all") if converter.context.answer or is_coefficient or is_apart else ("all", "first")
    below = joined(run)
    return converter.choose(f"slash:{canonical(below)}", below, *options) == "all"


def split_body(converter: Converter, node: tree.BigOperator | tree.Derivative) -> tuple[Node, list[Factor]]:
    """The body of an operator, and the factors after it that it does not reach."""
    factors = factors_of(converter, node.body)
    options: tuple[str, ...]
    if isinstance(node, tree.Derivative):
        first = factors[0][1]
        if len(factors) == 1 or node.body.end != node.end or not isinstance(first, tree.Group | tree.Apply):
            return node.body, []
        is_closed = isinstance(first, tree.Group) and (first.open != "(" or factors[1][0] == "*")
        cut, options = 1, ("first", "all") if is_closed else ("all", "first")
    else:
        names = set(map(canonical, bound_names(node)))
        using = [at for at, (_, factor) in enumerate(factors) if names & free_names(factor)]
        cut = max(using, default=len(factors)) + 1
        if cut >= len(factors) or isinstance(factors[cut][1], tree.Dots):
            return node.body, []
        is_apart = factors[cut][0] in ("*", "×") or isinstance(factors[cut][1], tree.BigOperator)
        options = ("first", "all") if is_apart else ("all", "first")
        options = options if node.name == "prod" else options[:1]
    if converter.choose(f"reach:{node.body.start}", node, *options) == "all":
        return node.body, []
    return joined(factors[:cut]), factors[cut:]


def times(converter: Converter, value: sp.Expr, factors: list[Factor]) -> sp.Expr:
    """A value with the factors that follow it."""
    if not factors:
        return value
    one = tree.Number("1", start=factors[0][1].start, end=factors[0][1].start)
    rest = [
        ("*" if not at and not operator else operator, node) for at, (operator, node) in enumerate(factors)
    ]
    return arithmetic.multiply([value, converter.value(joined([("", one), *rest]))])
