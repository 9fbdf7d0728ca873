"""What the figure of an answer counts as it is written: hundredths, degrees, radians or a power of ten."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import sympy as sp

from stepcheck.grading.answers import Value, expressions, is_single
from stepcheck.grading.comparison import compare
from stepcheck.grading.conventions import Convention
from stepcheck.grading.options import Tolerance
from stepcheck.grading.rules import Judgement, Rules, unsure, wrong
from stepcheck.grading.text.page import Page
from stepcheck.grading.text.steps import Spot
from stepcheck.grading.working import Review
from stepcheck.notation import tree
from stepcheck.symbolic import probes
from stepcheck.symbolic.algebra import tidy, times, variables
from stepcheck.symbolic.figures import figure_of

_DEGREES = re.compile(r"°|\\circ|(?<![a-z])deg")
_PERCENTAGE = re.compile(r"-?[\d.]+ ?%")
_LARGEST_POWER = 400


def figure_scale(page: Page | None, convention: Convention, tolerance: Tolerance) -> Fraction:
    """What the figures of the expected answer count: hundredths in `5%`, and degrees in `60°`."""
    if page is None:
        return Fraction(1)
    found = set(_signs(page.statements[-1]))
    if "°" in found and not convention.degrees:
        degree = probes.rational(sp.pi / 180)
        return Fraction(degree.p, degree.q)
    power = _power_of_ten(page.statements[-1])
    # An absolute tolerance may be meant for the whole value, as 1e-21 is for 1.6e-19, unless it dwarfs that.
    dwarfs = power and tolerance.kind == "absolute" and 10 * power <= tolerance.size <= 1
    if power and (tolerance.kind == "places" or dwarfs):
        return power
    return Fraction(1, 100 if "%" in found else 1)


def _signs(node: tree.Node) -> Iterator[str]:
    if isinstance(node, tree.Postfix):
        yield node.operator
    elif isinstance(node, tree.Chain | tree.Group | tree.Operation) or len(tree.children(node)) == 1:
        for child in () if isinstance(node, tree.Function) else tree.children(node):
            yield from _signs(child)


def _power_of_ten(node: tree.Node) -> Fraction | None:
    """That of `1.6 × 10^-19`, `-1.6e-19` or `q = 1.6e-19`."""
    exponent = None
    match node:
        case tree.Chain((*_, inner)) | tree.Add((inner,)):
            return _power_of_ten(inner)
        case tree.Number(text) if "e" in text.lower():
            exponent = Fraction(text.lower().partition("e")[2])
        case tree.Product((first, tree.Power(tree.Number("10"), power), *_), (sign, *_)) if sign != "/":
            figure = figure_of(power) if figure_of(first) else None
            exponent = None if figure is None else figure.value
        case tree.Product((first, tree.Name(), *_)):
            return _power_of_ten(first)
    if exponent is None or exponent.denominator > 1 or abs(exponent) > _LARGEST_POWER:
        return None
    return Fraction(10) ** int(exponent)


def angle_fault(expected: Spot, answer: Spot, fixed_degrees: bool) -> Judgement | None:
    """For figures that agree when the degree sign is only a label: `60 rad` is not `60°`."""
    theirs, yours = (bool(_DEGREES.search(each.source)) for each in (expected, answer))
    if _in_radians(answer) and (theirs or fixed_degrees):
        return wrong("The figure is right for degrees, but it is given in radians.")
    values = [tidy(each) for each in expressions(expected.answer) if not variables(each)]
    turns = any(each.is_Mul | (each == sp.pi) and (each / sp.pi).is_Rational for each in values)
    if yours and not theirs and (_in_radians(expected) or (turns and not fixed_degrees)):
        return wrong("The figure is right for radians, but it is given in degrees.")
    return None


def _in_radians(spot: Spot) -> bool:
    return any(each.powers == (("radian", 1),) for each in spot.units)


def as_percentage(judgement: Judgement, expected: Spot, review: Review, rules: Rules) -> Judgement:
    """25 for 25%, or the reverse, is right or wrong as the question was worded."""
    final = review.final.result
    signs = ["%" in each.source for each in (expected, final)]
    if not judgement.wrong or review.fault or review.line not in (None, final.line):
        return judgement
    if review.line is None and all(_PERCENTAGE.fullmatch(each.source) for each in (expected, final)):
        words = f"Your answer is {final.source}, but the expected answer is {expected.source}."
        return replace(judgement, remarks=(words, *judgement.remarks[1:]))
    figures = [expressions(each)[-1] for each in (expected.answer, final.answer) if is_single(each)]
    if sum(signs) == 1 and len(figures) == 2 and not variables(*figures):
        answer = times(figures[1], sp.Rational(1, 100) if signs[0] else sp.Integer(100))
        if compare(Value(figures[0]), Value(answer), rules.quick).right:
            return unsure("The figure is right, but only one of the two answers has a per cent sign.")
    return judgement
