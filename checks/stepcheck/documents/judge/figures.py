"""Decimal figures, which hold when they agree to the digits that are printed."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.documents import shapes
from stepcheck.documents.judge import advice
from stepcheck.documents.judge.decimals import decimals_in
from stepcheck.documents.judge.edits import Edit, Kind
from stepcheck.documents.judge.fixes import Repair
from stepcheck.documents.judge.splicing import reparsed
from stepcheck.documents.judge.spots import Spot, Text
from stepcheck.documents.judge.terms import normal
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.documents.link import APPROXIMATELY
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Fix, Outcome, Verdict

_ROUNDED_FROM = 3
"""An input with fewer significant digits, such as 0.5, is taken to be exact."""
_MOST_DECIMALS = 12


def rounded(trial: Trial, version: Version) -> Outcome | None:
    """The outcome of a link that fails exactly, if rounding accounts for that."""
    claim = rounding_claim(trial, version)
    if claim is not None and trial.probe(claim).verdict.holds:
        return trial.decide(version, claim)
    if claim is not None and _is_cut_off(trial, claim):
        if _ends_in_dots(trial.link.right.node) or "dots" in trial.link.right.latex:
            return trial.annotated(
                Outcome(Verdict.TESTED, "it agrees to the digits printed", points=1), version
            )
        return _doubt(trial, version, "the figure is cut off after its last digit, not rounded")
    inputs = _slack(trial, version, on_left=True, least=_ROUNDED_FROM)
    outputs = [] if claim is not None else _slack(trial, version, on_left=False, least=2)
    gap = (
        sp.Abs(sp.Add(version.lhs, sp.Mul(-1, version.rhs, evaluate=False), evaluate=False), evaluate=False)
        if inputs or outputs
        else None
    )

    def within(*bounds: sp.Basic) -> bool:
        bounded = replace(trial.claim(version, Relation.LE), lhs=gap, rhs=sp.Add(*bounds, evaluate=False))
        return trial.probe(bounded).verdict.holds

    if outputs and within(*outputs):
        return trial.annotated(Outcome(Verdict.TESTED, "it agrees to the digits printed", points=1), version)
    if inputs and within(*inputs, *outputs, *([sp.S(claim.unit) / 2] if claim is not None else [])):
        return _doubt(
            trial, version, "the sides differ, but by no more than the rounding of the figures put in"
        )
    return None


def rounding_claim(trial: Trial, version: Version) -> Claim | None:
    """That one side rounds to the figure, or the matrix of figures, on the other."""
    link = trial.link
    for figure, other, flipped in (
        (link.right.node, link.left.node, False),
        (link.left.node, link.right.node, True),
    ):
        inexact = link.relation == APPROXIMATELY or (decimals_in(other) != [] and not flipped)
        unit = _unit(figure, whole_too=inexact, about=link.relation == APPROXIMATELY)
        if unit is not None and not (flipped and _unit(other, whole_too=False, about=False) is not None):
            if _is_labelled(version, figure):
                unit *= 100
            lhs, rhs = (version.rhs, version.lhs) if flipped else (version.lhs, version.rhs)
            return replace(
                trial.claim(version, Relation.LE),
                lhs=lhs,
                rhs=normal(rhs),
                relation=Relation.ROUNDS_TO,
                unit=unit,
            )
    return None


def _is_labelled(version: Version, figure: Node) -> bool:
    """Whether the figure's per cent sign is read as a mere label."""
    label = any(each.kind == "percent" and each.chosen == "label" for each in version.reading.ambiguities)
    return label and any(
        isinstance(part, tree.Postfix) and part.operator == "%" for part in tree.walk(figure)
    )


def corrected(trial: Trial, version: Version) -> Fix | None:
    """The figure as it should be printed, to the same digits."""
    link = trial.link
    node = shapes.without_unit(link.right.node)
    number = node.terms[0] if isinstance(node, tree.Add) and len(node.terms) == 1 else node
    if not (
        isinstance(number, tree.Number) and version.closed and "." in number.text and "e" not in number.text
    ):
        return None
    value = sp.N(normal(version.lhs), 30)
    if not (value.is_Float or value.is_Rational) or abs(value) > 1e20:
        return None
    places = len(number.text.partition(".")[2])
    digits = str(abs(round(Fraction(str(value)) * 10**places))).rjust(places + 1, "0")
    text = Text(link.right, link.dialect)
    spelt = text.like(number, f"{'-' * bool(value < 0)}{digits[:-places]}.{digits[-places:]}")
    edit = Edit(Kind.NUMBER, text.put(Spot(node), spelt), f"write {spelt} for {text.of(node)}", Spot(node))
    new = reparsed(link.right, edit.text, link.dialect)
    changed = None if new is None else trial.reread(version, link.left.node, new)
    claim = rounding_claim(trial, changed) if changed else None
    if new is None or changed is None or claim is None or not trial.probe(claim).verdict.holds:
        return None
    return Repair("rhs", edit, new, changed).fix(link)


def _doubt(trial: Trial, version: Version, reason: str) -> Outcome:
    return trial.annotated(advice.undecided(reason), version)


def _unit(node: Node, *, whole_too: bool, about: bool) -> sp.Basic | None:
    r"""The place value of the last digit of `0.25`, `-3.1 \times 10^{-4}`, `12.5\%` or a matrix of such."""
    match shapes.unwrapped(shapes.without_unit(node)):
        case tree.Number(text) as number if "." in text or "e" in text:
            return sp.Rational(number.unit)
        case tree.Number(text) if whole_too and (about or len(text) >= _ROUNDED_FROM):
            digits = text.replace(",", "")
            return sp.Integer(10) ** (
                len(digits) - max(len(digits.rstrip("0")), 2) if about and len(digits) > 2 else 0
            )
        case tree.Add((term,), _) | tree.Product((term, tree.Dots()), _):
            return _unit(term, whole_too=whole_too, about=about)
        case tree.Postfix(operand, "%"):
            unit = _unit(operand, whole_too=whole_too, about=about)
            return None if unit is None else unit / 100
        case tree.Product((mantissa, tree.Power(tree.Number("10"), exponent)), (operator,)) if (
            operator != "/"
        ):
            unit, power = _unit(mantissa, whole_too=whole_too, about=about), _whole_number(exponent)
            return None if unit is None or power is None else unit * sp.Integer(10) ** power
        case tree.Matrix(rows):
            units = [[_unit(entry, whole_too=about, about=False) or 0 for entry in row] for row in rows]
            figures = all(shapes.is_literal(entry) for row in rows for entry in row)
            return sp.ImmutableMatrix(units) if figures and any(map(any, units)) else None
    return None


def _whole_number(node: Node) -> int | None:
    match shapes.unwrapped(node):
        case tree.Number(text) if text.isdigit() and len(text) <= 3:
            return int(text)
        case tree.Add((term,), (sign,)) if (value := _whole_number(term)) is not None:
            return -value if sign == "-" else value
    return None


def _ends_in_dots(node: Node) -> bool:
    return any(isinstance(part, tree.Dots) for part in tree.walk(node))


def _is_cut_off(trial: Trial, claim: Claim) -> bool:
    """Whether the value lies between the figure and the next one away from zero."""
    if claim.rhs.is_Matrix:
        signs = claim.rhs.applyfunc(sp.sign)
        return trial.probe(
            replace(claim, rhs=claim.rhs + signs.multiply_elementwise(claim.unit) / 2)
        ).verdict.holds
    middle = claim.rhs + sp.S(claim.unit) / (-2 if claim.rhs.is_negative else 2)
    beyond = replace(claim, relation=Relation.EQ, rhs=2 * middle - claim.rhs, unit=None)
    return trial.probe(replace(claim, rhs=middle)).verdict.holds and not trial.probe(beyond).verdict.holds


def _slack(trial: Trial, version: Version, *, on_left: bool, least: int) -> list[sp.Basic]:
    """How far a side moves when each of its own decimals moves by half a unit in its last digit."""
    link = trial.link
    side, other = (link.left.node, link.right.node) if on_left else (link.right.node, link.left.node)
    if not all(isinstance(each, sp.Expr) and not each.is_Matrix for each in (version.lhs, version.rhs)):
        return []
    own = set(decimals_in(side)) - set(decimals_in(other))
    long = sorted((each for each in own if len(each.text.replace(".", "").lstrip("0")) >= least), key=str)
    moves = []
    for number in long[:_MOST_DECIMALS]:
        digits, mark, exponent = number.text.partition("e")
        moved = _with(side, number, tree.Number(f"{digits}5{mark}{exponent}"))
        changed = trial.reread(version, *((moved, other) if on_left else (other, moved)))
        if changed is not None:
            before, after = (version.lhs, changed.lhs) if on_left else (version.rhs, changed.rhs)
            moves.append(
                sp.Abs(sp.Add(after, sp.Mul(-1, before, evaluate=False), evaluate=False), evaluate=False)
            )
    return moves


def _with(root: Node, old: Node, new: Node) -> Node:
    return tree.replace(root, lambda node: new if node == old else None)
