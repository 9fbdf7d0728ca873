"""What books do in two ways: angles in radians or degrees, the range of arccot, odd roots of negatives."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.notation import tree
from stepcheck.notation.conversion import arithmetic, symbols
from stepcheck.notation.conversion.arithmetic import call
from stepcheck.notation.conversion.survey import Survey
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_PI, _HALF_TURN = tree.Name(r"\pi"), sp.Integer(180)
_CALCULUS = (tree.Integral, tree.Derivative, tree.BigOperator)


def _in_degrees(converter: Converter, node: Node) -> bool:
    """Unless it is stated, this is offered only beside a figure that is too large for radians, and no π."""
    if converter.stated("angle") is None:
        nodes = converter.survey.nodes
        if converter.context.answer or _PI in nodes or any(isinstance(each, _CALCULUS) for each in nodes):
            return False
        if not any(isinstance(each, tree.Number) and each.value > 7 for each in nodes):
            return False
    return converter.choose("angle", node, "radians", "degrees") == "degrees"


def _radians(angle: sp.Expr) -> sp.Expr:
    return arithmetic.divide(arithmetic.multiply([angle, sp.pi]), _HALF_TURN)


def circular(converter: Converter, node: tree.Function, angle: sp.Expr) -> sp.Expr:
    """An angle that is written with π is in radians, whatever the others are in."""
    is_in_degrees = not angle.has(sp.pi) and _in_degrees(converter, node)
    return call(getattr(sp, node.name), _radians(angle) if is_in_degrees else angle)


def inverse_circular(converter: Converter, node: tree.Function, ratio: sp.Expr) -> sp.Expr:
    angle = call(getattr(sp, node.name), ratio)
    if node.name in ("acot", "asec", "acsc") and not (ratio.is_number and ratio.is_positive):
        options = ("odd", "positive") if node.name == "acot" else ("usual", "third")
        if converter.choose(f"range:{node.name}", node, *options) == options[1]:
            angle = _in_other_range(node.name, angle, ratio)
    if _PI not in converter.survey.nodes and _in_degrees(converter, node):
        return arithmetic.divide(arithmetic.multiply([_HALF_TURN, angle]), sp.pi)
    return angle


def _in_other_range(name: str, angle: sp.Expr, ratio: sp.Expr) -> sp.Expr:
    """arccot in (0, π); arcsec and arccsc of a negative number in the third quadrant."""
    if name == "acot":
        return arithmetic.add([sp.pi / 2, arithmetic.negate(call(sp.atan, ratio))])
    other = arithmetic.add([2 * sp.pi if name == "asec" else sp.pi, arithmetic.negate(angle)])
    return sp.Piecewise((angle, sp.Gt(ratio, 0, evaluate=False)), (other, True), evaluate=False)


def degrees(converter: Converter, node: tree.Postfix) -> sp.Expr:
    r"""In `0.02 \cdot \frac{180}{\pi} = 1.15^\circ` the figure is converted, and the sign only says so."""
    value, nodes = converter.scalar(node.operand), converter.survey.nodes
    if converter.stated("angle") == "degrees" and _PI not in nodes:
        return value
    if _is_converted(converter.survey) and not _is_under_function(converter.survey, node):
        is_likely = any(
            isinstance(each, tree.Fraction) and _PI in tree.walk(each.denominator) for each in nodes
        )
        options = ("label", "unit") if is_likely else ("unit", "label")
        if converter.choose("degree", node, *options) == "label":
            return value
    return _radians(value)


def _is_converted(survey: Survey) -> bool:
    """A factor of 180 or 360 with no sign of its own stands in the step, or a temperature does."""
    marked = {id(each.operand) for each in survey.of(tree.Postfix)}
    plain = {each.text for each in survey.of(tree.Number) if id(each) not in marked}
    has_factor = bool(plain & {"180", "360"}) or any(text.startswith("57.") for text in plain)
    has_angles = any(each.name[1:] in CIRCULAR for each in survey.of(tree.Function))
    return not survey.context.answer and (has_factor or not (_PI in survey.nodes or has_angles))


def _is_under_function(survey: Survey, node: Node) -> bool:
    functions = (each for each in survey.of(tree.Function) if each.name in CIRCULAR)
    return any(node in tree.walk(each) for each in functions)


def power(converter: Converter, node: Node, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """An odd root of a negative number is the real one, as in school, unless the step has complex numbers.

    That of a variable is the principal one first, which is easier to prove, unless negatives are in play.
    """
    if base.is_Matrix or exponent.is_Matrix or base is sp.E or exponent.is_Integer or exponent.free_symbols:
        return arithmetic.power(base, exponent)
    ratio = arithmetic.evaluated(exponent)
    is_odd = ratio.is_Rational and 1 < ratio.q < 100 and ratio.q % 2
    if not is_odd or base.is_nonnegative or symbols.is_complex(base):
        return arithmetic.power(base, exponent)
    if converter.context.answer and base.free_symbols and not converter.stated("root"):
        return arithmetic.power(base, exponent)
    is_radical = isinstance(node, tree.Function)
    if not (is_radical and base.is_number):
        is_real = (base.is_number or _has_negatives(converter.survey)) and not _has_imaginary(converter)
        options = ("real",) if is_real and not converter.stated("root") else ("principal", "real")
        if converter.choose("root", node, *options) == "principal":
            return arithmetic.power(base, exponent)
    if base.is_Rational:
        size = arithmetic.power(-base, exponent)
        return arithmetic.negate(size) if ratio.p % 2 else size
    size = arithmetic.power(call(sp.Abs, base), exponent)
    return arithmetic.multiply([call(sp.sign, base), size]) if ratio.p % 2 else size


def _has_imaginary(converter: Converter) -> bool:
    return bool(converter.context.complexes) or (
        "i" in converter.survey.bare and not converter.survey.indices
    )


def _has_negatives(survey: Survey) -> bool:
    """A radicand has a minus in front, or the step has an absolute value or comes from below zero."""
    for node in survey.nodes:
        match node:
            case tree.Group("|", "|", (tree.Name(),)) | tree.Function("abs" | "sign"):
                if not any(
                    isinstance(each, tree.Function) and each.name in ("ln", "log") for each in survey.nodes
                ):
                    return True
            case tree.Chain((_, tree.Add(_, ("-",)) | tree.Postfix(_, "-")), ("->",)) | tree.Chain(_, ("↑",)):
                return True
            case tree.Function("root" | "cbrt", (tree.Add(_, ("-",)), *_)):
                return True
            case tree.Power(tree.Group("(", ")", (tree.Add(_, ("-",)),)), tree.Fraction() | tree.Product()):
                return True
            case tree.Chain((_, tree.Number("0")), ("<" | "<=",)):
                return True
            case tree.Integral(_, _, tree.Add(_, ("-",))) | tree.Evaluation(_, tree.Add(_, ("-",))):
                return True
    return False
