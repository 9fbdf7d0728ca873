"""Signals: the terms `x[n]` of a sequence, the unit step and the impulse."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp

from stepcheck.notation import tree
from stepcheck.notation.conversion import symbols
from stepcheck.notation.conversion.survey import Survey, is_on_frequency, is_term
from stepcheck.notation.names import free_names
from stepcheck.notation.printing import canonical

if TYPE_CHECKING:
    from stepcheck.notation.conversion.converter import Converter

_STEPS = ("u", "H", r"\theta", r"\Theta", r"\epsilon", r"\varepsilon", r"\mathcal{U}", r"\mathrm{u}")
_IMPULSE = r"\delta"
_TIMES = ("t", "x", r"\tau", r"\omega", "n", "k")


def is_shifted(node: tree.Apply) -> bool:
    """`u(t - a)`, which no other letter than those of a step or an impulse is taken to be applied to."""
    match node.group.items:
        case (tree.Add((first, second), ("", _)),) if canonical(node.head) in (*_STEPS, _IMPULSE):
            first = first.factors[-1] if isinstance(first, tree.Product) else first
            if node.head == tree.Name("u") and first == tree.Name("x"):
                return False
            return canonical(first) in _TIMES or canonical(second) in _TIMES[:3]
    return False


def is_argument(node: tree.Apply) -> bool:
    r"""`X(j\omega)` and `h(t - \tau)` are no products."""
    return is_on_frequency(node) or canonical(node.group) == r"(t - \tau)"


def signal(converter: Converter, node: tree.Apply) -> sp.Expr | None:
    """A step or an impulse, if the step gives a sign of it, or else a term of a sequence."""
    text, survey = canonical(node.head), converter.survey
    if len(node.group.items) != 1:
        return None
    is_discrete = node.group.open == "[" and text in survey.sequences
    if text in (*_STEPS, _IMPULSE) and _is_special(converter, node, is_discrete=is_discrete):
        at = converter.scalar(node.group.items[0])
        if text == _IMPULSE:
            return sp.KroneckerDelta(at, 0) if is_discrete else sp.DiracDelta(at, evaluate=False)
        # Books differ on the value at the jump, so it has none.
        on, off = (sp.Ge(at, 0, evaluate=False), True) if is_discrete else (at > 0, at < 0)
        return sp.Piecewise((1, on), (0, off))
    if not (is_discrete and is_term(node)):
        return None
    label, indices = symbols.with_indices(converter, node.head)
    if symbols.is_random(converter, node.head):
        converter.random.add(label)
    return symbols.indexed(label, [*indices, symbols.index(converter, node.group.items[0])])


def _is_special(converter: Converter, node: tree.Apply, *, is_discrete: bool) -> bool:
    text, survey = canonical(node.head), converter.survey
    key = f"special:{text}"
    if converter.stated(key) is None and (text in converter.context.declared or converter.context.answer):
        return False
    if text == _IMPULSE:
        is_integrated = bool(free_names(node.group) & set(map(canonical, survey.integration_variables)))
        is_likely = is_offered = is_discrete or is_integrated
    else:
        is_likely = _has_company(survey) and text not in survey.dependents
        is_offered = is_likely or any(map(is_shifted, survey.applications.get(text, [])))
    if not (is_offered or converter.stated(key)):
        return False
    options = (
        ("special", "plain")
        if is_likely and text not in converter.context.functions
        else ("plain", "special")
    )
    return converter.choose(key, node, *options) == "special"


def _has_company(survey: Survey) -> bool:
    """An impulse stands in the step, or a transform does and a step is shifted."""
    uses = (use for name in _STEPS for use in survey.applications.get(name, []))
    return _IMPULSE in survey.applications or (
        r"\mathcal{L}" in survey.letters and any(map(is_shifted, uses))
    )
