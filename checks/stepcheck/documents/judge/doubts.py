"""Ways in which a failing link could still be right, that nothing in the text singles out.

Each is asked only of a link that is about to be accused, and leaves it undecided.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import sympy as sp

from stepcheck.claims import Relation
from stepcheck.display import show
from stepcheck.documents.judge import advice, conditions, figures, posing
from stepcheck.documents.judge.constraints import unsaid_relation
from stepcheck.documents.judge.rules import substituted
from stepcheck.documents.judge.terms import TRIGONOMETRIC, is_modest, is_scalar, normal, rebuilt, symbols_of
from stepcheck.documents.judge.trial import Trial, Version
from stepcheck.documents.link import Cue
from stepcheck.results import Outcome

Doubt = Callable[[Trial, Version], Outcome | None]

_MOST_VALUES = 12
_INVERSES = (sp.asin, sp.acos, sp.atan, sp.acot, sp.asec, sp.acsc)


def doubt(trial: Trial, version: Version, *, mended: bool) -> Outcome | None:
    """The first reason not to accuse. Where no small edit has `mended` the link, less will do."""
    if trial.link.asserted:
        return None
    for each in _ALWAYS if mended else (*_ALWAYS, *_UNLESS_MENDED):
        if (found := each(trial, version)) is not None:
            return replace(found, reading=trial.reading(version))
    return None


def _in_a_corner(trial: Trial, version: Version) -> Outcome | None:
    if not conditions.matter(trial, version) or version.assumed:
        return None
    for corner in conditions.corners(version):
        if trial.probe(corner).verdict.holds:
            where = ", ".join(show(each).text for each in corner.conditions)
            return advice.undecided(
                f"it holds for {where}, but not in general", advice.assume(corner.conditions)
            )
    return None


def _at_another_value(trial: Trial, version: Version) -> Outcome | None:
    """In `1 - |x| = 1 - |0|`, the words may have given x a value since the last formula did."""
    if not version.special:
        return None
    plain = trial.plain
    numbers = sorted(sp.Tuple(plain.lhs, plain.rhs).atoms(sp.Rational))[:_MOST_VALUES]
    for symbol in (each for each in symbols_of(plain.lhs, plain.rhs) if each.name in plain.one_sided):
        for number in numbers:
            lhs, rhs = (substituted({symbol: number}, side) for side in (plain.lhs, plain.rhs))
            if trial.look(trial.claim(replace(plain, lhs=lhs, rhs=rhs))):
                note = f"If that is meant, add the comment `stepcheck: let {show(symbol).text} = {number}`."
                return advice.undecided(f"it holds if {show(symbol).text} = {number}", note)
    return None


def _in_degrees(trial: Trial, version: Version) -> Outcome | None:
    def change(part: sp.Basic) -> sp.Basic | None:
        if isinstance(part, TRIGONOMETRIC) and not part.has(sp.pi, *_INVERSES):
            return part.func(part.args[0] * sp.pi / 180, evaluate=False)
        return sp.Mul(part, 180 / sp.pi, evaluate=False) if isinstance(part, _INVERSES) else None

    if not (version.closed and is_scalar(version.lhs) and is_scalar(version.rhs)):
        return None
    options = [replace(version, lhs=rebuilt(version.lhs, change), rhs=rebuilt(version.rhs, change))]
    if version.lhs.has(sp.pi) != version.rhs.has(sp.pi):
        options += [
            replace(version, lhs=sp.Mul(version.lhs, (180 / sp.pi) ** k, evaluate=False)) for k in (1, -1)
        ]
    if any(
        trial.probe(each).verdict.holds or figures.rounded(trial, each) for each in options if each != version
    ):
        return advice.undecided(
            "it holds if angles are in degrees", r"Write `^\circ` after an angle in degrees.", advice.IGNORE
        )
    return None


def _up_to_a_constant(trial: Trial, version: Version) -> Outcome | None:
    claim = trial.claim(version)
    variable = posing.variable_of(claim) if Cue.ANTIDERIVATIVE in trial.link.cues else None
    if (
        variable is None
        or not trial.probe(replace(claim, relation=Relation.UP_TO_CONSTANT, variable=variable)).verdict.holds
    ):
        return None
    return advice.undecided(
        "the sides differ by a constant, as antiderivatives may", "Write `+ C` on both.", advice.IGNORE
    )


def _at_the_other_end(trial: Trial, version: Version) -> Outcome | None:
    """Which way the variable of a remainder goes was a guess."""
    claim = trial.claim(version)
    if claim.remainder is None or claim.remainder.point not in (0, sp.oo) or posing.is_expansion(trial.link):
        return None
    other = replace(claim.remainder, point=sp.oo if claim.remainder.point == 0 else sp.S.Zero)
    if not trial.probe(replace(claim, remainder=other)).verdict.holds:
        return None
    return advice.undecided(f"it holds only as {show(other.variable).text} tends to {show(other.point).text}")


def _as_projections(trial: Trial, version: Version) -> Outcome | None:
    """Beside an identity matrix, a capital may be one that equals its square."""
    capitals = [
        each for each in symbols_of(version.lhs, version.rhs) if each.name.isupper() and len(each.name) == 1
    ]
    unit = {each: sp.S.One for each in capitals if each.name == "I"}
    if not (unit or _is_matrix_case(version)):
        return None
    others = [each for each in capitals if each not in unit]

    def holds(values: dict[sp.Basic, sp.Basic]) -> bool:
        there = replace(
            version.under(), lhs=substituted(values, version.lhs), rhs=substituted(values, version.rhs)
        )
        return trial.probe(there).verdict.holds

    if unit and others and holds(unit):
        return advice.undecided("it holds if `I` is the identity matrix")
    for capital in others:
        if all(holds(unit | {capital: value}) for value in (sp.S.Zero, sp.S.One)):
            return advice.undecided(f"it holds if `{capital}` is a matrix that equals its square")
    return None


def _is_matrix_case(version: Version) -> bool:
    return any(each.kind == "matrices" for each in version.reading.ambiguities)


def _by_a_relation(trial: Trial, version: Version) -> Outcome | None:
    relation = None if version.closed else unsaid_relation(version)
    if relation is None:
        return None
    text = f"{show(relation.lhs).text} = {show(relation.rhs).text}"
    word = "let" if relation.lhs.is_Symbol else "assume"
    note = f"If that is meant, add the comment `stepcheck: {word} {text}`."
    return advice.undecided(f"it holds if {text}, but not in general", note)


def _to_low_order(trial: Trial, version: Version) -> Outcome | None:
    if not all(is_scalar(side) and is_modest(side) for side in (version.lhs, version.rhs)):
        return None
    small = next(_small_names(normal(version.lhs), normal(version.rhs)), None)
    if small is None:
        return None
    reason = f"it holds but for higher powers of `{show(small).text}`"
    return advice.undecided(reason, r"Write `\approx` if they are left out on purpose.", advice.IGNORE)


def _small_names(lhs: sp.Expr, rhs: sp.Expr) -> Iterator[sp.Symbol]:
    for symbol in symbols_of(rhs):
        if lhs.is_polynomial(symbol) and rhs.is_polynomial(symbol):
            lowest = min(power for (power,) in sp.Poly(lhs - rhs, symbol).monoms())
            if lowest > sp.degree(rhs, symbol):
                yield symbol


_ALWAYS: tuple[Doubt, ...] = (
    _at_another_value,
    _in_degrees,
    _up_to_a_constant,
    _at_the_other_end,
    _as_projections,
    _in_a_corner,
)
_UNLESS_MENDED: tuple[Doubt, ...] = (_by_a_relation, _to_low_order)
