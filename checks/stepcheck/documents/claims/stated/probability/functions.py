"""The density, the distribution function or a generating function of a variable whose law is given."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp

from stepcheck import nodes
from stepcheck.claims import Claim, Relation
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated.modelled import Comparison, Expectation, Scene
from stepcheck.documents.claims.stated.probability.model import Model, examined, models_of
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.errors import Undetermined
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.theory.families import X

_GENERATING: dict[Cue, tuple[str, Callable[[sp.Expr, sp.Expr], sp.Expr]]] = {
    Cue.MGF: ("moment generating function", lambda t, x: sp.exp(t * x)),
    Cue.PGF: ("probability generating function", lambda s, x: s**x),
    Cue.CHARACTERISTIC: ("characteristic function", lambda t, x: sp.exp(sp.I * t * x)),
}
_BY_LETTER = {
    **dict.fromkeys(("M", "m"), (Cue.MGF,)),
    **dict.fromkeys(("G", "g", r"\Pi"), (Cue.PGF, Cue.MGF)),
    **dict.fromkeys((r"\phi", r"\varphi", r"\psi"), (Cue.CHARACTERISTIC, Cue.MGF, Cue.PGF)),
    **dict.fromkeys(("f", "p"), (Cue.DENSITY,)),
    "F": (Cue.CDF,),
}


def recognises(link: Link) -> bool:
    left, said = link.left.node, link.randomness
    applied = isinstance(left, tree.Apply) and len(left.group.items) == 1 and trees.is_variable(left.head)
    primed = isinstance(left, tree.Apply) and isinstance(left.head, tree.Postfix)
    return bool(applied and not primed and link.is_naming and said.laws and said.subject and _meanings(link))


def examine(check: Check) -> Iterator[Finding]:
    return examined(check, partial(_expectations, check))


def _meanings(link: Link) -> tuple[Cue, ...]:
    topic, by_letter = link.randomness.topic, _BY_LETTER.get(trees.stem(link.left.node), ())
    if topic is Cue.GENERATING:
        return tuple(dict.fromkeys((*(each for each in by_letter if each in _GENERATING), Cue.PGF, Cue.MGF)))
    return (topic,) if topic in (*_GENERATING, Cue.DENSITY, Cue.CDF) else () if topic else by_letter


def _expectations(check: Check, scene: Scene) -> Iterator[Expectation]:
    link = scene.link
    assert isinstance(link.left.node, tree.Apply)
    subject, argument = scene.name(link.randomness.subject), scene.bare(link.left.node.group.items[0])
    # By its letter alone, a function with a range of its own may be being defined.
    for meaning in _meanings(link):
        for model in models_of(scene):
            if meaning in _GENERATING:
                name, kernel = _GENERATING[meaning]
                value = model.worked_out(nodes.E(kernel(argument, subject)))
                bounds = (
                    (argument > 0,)
                    if meaning is Cue.PGF
                    else (sp.Ne(argument, 0),) * bool(argument.free_symbols)
                )
                compare = partial(_generating, model, value, bounds)
                closed = None if value.has(sp.Integral, sp.Sum) else value
                yield model.expectation(f"the {name} of `{subject}`", compare, argument, value=closed)
            elif argument.is_Symbol:
                yield _distribution(check, model, subject, argument, cumulative=meaning is Cue.CDF)


def _generating(model: Model, value: sp.Expr, bounds: tuple[sp.Basic, ...], printed: sp.Expr) -> Comparison:
    return model.compared(value, printed, *bounds)


def _distribution(
    check: Check, model: Model, subject: sp.Symbol, y: sp.Symbol, *, cumulative: bool
) -> Expectation:
    """Of a function g of one variable, it is compared at y = g(x), so that g need not be inverted."""
    function = model.resolved(subject)
    try:
        law, function = model.law_of(function), X
    except Undetermined:
        (variable,) = model.variables.among(function)
        law, function = model.law_of(variable), function.xreplace({variable: X})
    if law.density is None or (law.discrete and function != X):
        raise Undetermined("its density is not known")
    x = y if function == X else sp.Symbol(f"{y.name}_0", real=True)
    g, density = function.xreplace({X: x}), law.density.xreplace({X: x})
    inside = (
        [x >= law.lower, x <= law.upper, sp.Q.integer(x)] if law.discrete else [x > law.lower, x < law.upper]
    )
    below = law.total(sp.S.One, upper=x) if law.cdf is None else law.cdf.xreplace({X: x})
    if g.subs(x, -x) == g and law.lower == -law.upper:
        inside.append(x > 0)
        density += density.subs(x, -x)
        below -= below.subs(x, -x)
    bounds = tuple(each for each in (*inside, *model.variables.conditions) if each is not sp.true)
    signs = (*bounds, *(each > 0 for each in g.free_symbols - {x}))
    slope = g.diff(x)
    rising = slope == 1 or check.holds(Claim(slope, Relation.GT, sp.S.Zero, signs))
    if not (rising or check.holds(Claim(slope, Relation.LT, sp.S.Zero, signs))):
        raise Undetermined("the transformation is not monotone")
    value = (below if rising else 1 - below) if cumulative else density / (slope if rising else -slope)

    def compare(printed: sp.Expr) -> Comparison:
        return model.compared(value, model.worked_out(printed).subs(y, g), *signs)

    name = "distribution function" if cumulative else "mass function" if law.discrete else "density"
    closed = value if g == y and not value.has(sp.Integral, sp.Sum) else None
    # A bare number is its value outside the range of the variable.
    outside = cumulative or model.scene.read(model.scene.link.right.node) == 0
    accuses = not (outside and trees.is_literal(model.scene.link.right.node))
    return model.expectation(f"the {name} of `{subject}`", compare, y, value=closed, accuses=accuses)
