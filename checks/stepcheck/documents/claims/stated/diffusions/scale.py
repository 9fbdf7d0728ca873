"""The scale function, the scale and speed densities and the stationary density of a diffusion.

Each is checked by the equation that defines it, so that any constant factor or offset that it may have does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp

from stepcheck import notation
from stepcheck.claims import Claim, Relation
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Finding, Unsettled
from stepcheck.documents.claims.stated import ties
from stepcheck.documents.claims.stated.diffusions.model import Model, examined, senses
from stepcheck.documents.claims.stated.modelled import Comparison, Expectation, Scene
from stepcheck.documents.context.model import Where
from stepcheck.documents.link import Link, Position
from stepcheck.documents.structure.relations import PROPORTIONAL
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.engine import rough
from stepcheck.engine.algebra.derivatives import derivative
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import symbols_of, vocabulary
from stepcheck.theory.diffusions import Diffusion

_NAMES = {
    Cue.SCALE_FUNCTION: "a scale function",
    Cue.SCALE_DENSITY: "a scale density",
    Cue.SPEED: "a speed density",
    Cue.STATIONARY: "the stationary density",
}
_BY_LETTER = {"S": Cue.SCALE_FUNCTION, "s": Cue.SCALE_DENSITY, "m": Cue.SPEED}


def recognises(link: Link) -> bool:
    left = link.left.node
    if not (
        link.randomness.diffusions and link.position is not Position.LATER and isinstance(left, tree.Apply)
    ):
        return False
    return len(left.group.items) == 1 and trees.has_parameters(left) and _meaning(link) is not None


def examine(check: Check) -> Iterator[Finding]:
    yield from examined(check, partial(_expectations, check)) if recognises(check.link) else ()
    yield from [Unsettled(triage.RESULT)] if check.link.relation == PROPORTIONAL else ()


def _meaning(link: Link) -> Cue | None:
    left, topic = link.left.node, link.randomness.topic
    assert isinstance(left, tree.Apply)
    if trees.has_moment(left) or trees.stem(left.group) == "t" or not notation.is_name(left.head):
        return None
    if isinstance(left.head, tree.Postfix) and left.head.operator.startswith("'"):
        scale = left.head.operator == "'" and (topic in (Cue.SCALE_FUNCTION, Cue.SCALE_DENSITY))
        return Cue.SCALE_DENSITY if scale else None
    if topic is Cue.DENSITY and link.words.find((Cue.STATIONARY, Cue.STEADY), Where.CLAUSE, Where.BEFORE):
        return Cue.STATIONARY
    return topic if topic in _NAMES else _spoken(link) or _BY_LETTER.get(trees.stem(left))


def _spoken(link: Link) -> Cue | None:
    """The one such function that the sentence speaks of, though not next to the formula."""
    said = {cue for cue in _NAMES if link.words.find(cue, Where.CLAUSE, Where.BEFORE)}
    said -= {Cue.SCALE_FUNCTION} if Cue.SCALE_DENSITY in said else set()
    return said.pop() if len(said) == 1 else None


def _expectations(check: Check, scene: Scene) -> Iterator[Expectation]:
    link, meaning = scene.link, _meaning(scene.link)
    assert isinstance(link.left.node, tree.Apply) and meaning is not None
    x, named = scene.bare(link.left.node.group.items[0]), link.randomness.topic in (*_NAMES, Cue.DENSITY)
    for of_model, _ in senses(link):
        model = Model(scene, stratonovich=of_model)
        known = [*model.states, *model.definitions]
        wanted = [
            each for name in (link.randomness.subject, str(x).upper()) for each in known if str(each) == name
        ]
        for subject in wanted[:1] or known:
            function = model.resolved(subject)
            (state,) = [each for each in model.states if function.has(each)]
            (inverse,) = [x] if function == state else sp.solve(function - x, state, simplify=False)
            drift, variance = (
                each.xreplace({state: inverse}) for each in model.processes.coefficients(function)
            )
            if sp.Tuple(drift, variance).has(
                *set(model.processes.differentials) - {x}
            ) or x.name in model.names - {str(state)}:
                return
            diffusion = Diffusion(x, drift=drift, variance=variance)
            what, extra = f"{_NAMES[meaning]} of `{subject}`", _free_constants(scene, model.names, x)
            spoken = _spoken(link) is not None and ties.is_predicated(link)
            options = {"accuses": named or spoken, **({} if wanted or not known[1:] else {"firm": False})}
            yield model.expectation(what, partial(_compared, check, meaning, diffusion), extra, **options)
            if meaning is Cue.SCALE_FUNCTION and trees.stem(link.left.node).islower():
                yield model.expectation(
                    what, partial(_compared, check, Cue.SCALE_DENSITY, diffusion), proves=False
                )


def _free_constants(scene: Scene, names: frozenset[str], x: sp.Symbol) -> list[str]:
    """The variable, and the new names that only scale or shift the function."""
    printed = scene.read(scene.link.right.node)
    if not vocabulary(printed) - names - {x.name}:
        return [x.name]
    slope = derivative(printed, x)
    shape = derivative(slope, x) / slope
    doubled = ((each, shape.xreplace({each: 2 * each})) for each in symbols_of(printed))
    idle = (each.name for each, other in doubled if rough.agrees(Claim(shape, Relation.EQ, other)))
    return [x.name, *idle]


def _compared(check: Check, meaning: Cue, diffusion: Diffusion, printed: sp.Expr) -> Comparison:
    """By the logarithmic derivative that the function, or its slope, must have."""
    x, drift, variance = diffusion.state, diffusion.drift, diffusion.variance
    if printed.has(sp.Piecewise):
        raise NotImplementedError
    density = printed.diff(x) if meaning is Cue.SCALE_FUNCTION else printed
    if density == 0:
        raise NotImplementedError
    lower, upper = _ends(diffusion)
    signs = (each > 0 for each in sorted(variance.free_symbols - {x}, key=str))
    inside = (x > lower, x < upper, *signs)
    growth = -2 * drift / variance
    if meaning in (Cue.SPEED, Cue.STATIONARY):
        growth = -growth - variance.diff(x) / variance
    shape = Comparison(growth, density.diff(x) / density, inside)
    scaled = meaning is Cue.STATIONARY and check.link.relation != PROPORTIONAL
    return _with_total(check, diffusion, printed, shape) if scaled else shape


def _ends(diffusion: Diffusion) -> tuple[sp.Expr, sp.Expr]:
    """The states run between the points where the noise vanishes."""
    vanishes: Callable[[int], bool] = lambda at: diffusion.variance.subs(diffusion.state, at) == 0  # noqa: E731
    return (sp.S.Zero, sp.S.One if vanishes(1) else sp.oo) if vanishes(0) else (-sp.oo, sp.oo)


def _with_total(check: Check, diffusion: Diffusion, printed: sp.Expr, shape: Comparison) -> Comparison:
    """A density of the right shape, with a factor that is meant to normalise it, must have the total 1."""
    x, names = diffusion.state, sp.Tuple(diffusion.drift, diffusion.variance).free_symbols
    positive = tuple(each > 0 for each in sorted(printed.free_symbols - {x}, key=str))
    right = check.look(Claim(shape.expected, Relation.EQ, shape.printed, (*shape.conditions, *positive)))
    if not right or printed.free_symbols - names - {x}:
        return shape
    bounded = any(x.name in trees.mentions(each.node) and each.near for each in check.link.stated)
    lower, upper = _ends(diffusion)
    unscaled = printed.as_independent(x, as_Add=False)[0] == 1 or check.link.words.find(Cue.QUALIFIED)
    if unscaled or (bounded and lower != 0):
        raise NotImplementedError
    z = sp.Dummy("x", real=True)
    return Comparison(sp.S.One, sp.Integral(printed.subs(x, z), (z, lower, upper)), positive)
