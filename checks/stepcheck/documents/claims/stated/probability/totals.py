"""A density or a mass function whose total must be 1, and the constant that makes it so."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated.modelled import Comparison, Expectation, Scene
from stepcheck.documents.claims.stated.probability.conventions import spelt_out
from stepcheck.documents.claims.stated.probability.model import examined
from stepcheck.documents.context.chance.model import Law, Spelt
from stepcheck.documents.context.model import SENTENCE, Premise, Where
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import vocabulary

_NAMED = (Cue.NORMAL, Cue.LOGNORMAL, Cue.POISSON, Cue.BINOMIAL, Cue.GEOMETRIC, Cue.EXPONENTIAL, Cue.UNIFORM)


def recognises(link: Link) -> bool:
    said = link.randomness
    if said.own is not None:
        return link.position is Position.ALONE and link.relation != "~"
    return _normalised(link) is not None


def examine(check: Check) -> Iterator[Finding]:
    return examined(check, _of_density if check.link.randomness.own else _of_constant)


def _normalised(link: Link) -> Law | None:
    left = link.left.node
    laws = (law for law in link.randomness.laws if law.family in (Spelt.DENSITY, Spelt.MASS))
    naming = isinstance(left, tree.Name) and link.is_naming and not link.supposition
    return next((law for law in laws if naming and left in tree.walk(law.parameters[1][1])), None)


def _total(law: Law, values: list[sp.Expr]) -> tuple[sp.Expr, tuple[sp.Basic, ...]]:
    family = spelt_out(law, values)
    return family.total(sp.S.One), (*family.conditions, *(each > 0 for each in family.parameters))


def _factors(values: list[sp.Expr]) -> set[sp.Basic]:
    """The names that only scale the density."""
    elsewhere = sp.Tuple(values[0], *values[2::3], *values[3::3]).free_symbols
    body = values[1]
    return {
        each for each in body.free_symbols - elsewhere if not sp.cancel(body.diff(each) / body).has(values[0])
    }


def _of_density(scene: Scene) -> Iterator[Expectation]:
    link, law = scene.link, scene.link.randomness.own
    assert law is not None
    values = [scene.bare(law.parameters[0][1]), *(scene.read(node) for _, node in law.parameters[1:])]
    if _factors(values) or _factors([scene.bare(node) for _, node in law.parameters]):
        return

    def compare(printed: sp.Expr) -> Comparison:
        own = [values[0], printed, *values[2:]] if len(values) == 4 else values
        total, conditions = _total(law, own)
        return Comparison(sp.S.One, total, conditions)

    # A density that is derived, or named, can have the right total and yet be the wrong one.
    derived = link.words.find(
        (Cue.CONSEQUENCE, Cue.SHOW, Cue.GAMMA, Cue.BETA, *_NAMED), *SENTENCE, Where.PREVIOUS
    )
    proves = not (derived or link.randomness.laws) and link.words.find((Cue.SUPPOSE, Cue.IF)) is not None
    names = vocabulary(sp.Tuple(*values, scene.read(link.right.node)))
    source = Premise((), (), "a total probability of 1")
    what = "a mass function with the total 1" if law.family is Spelt.MASS else "a density with the total 1"
    # Beside a sum or an integral over its own range, the text may be showing that it is none.
    accuses = law.exact and not link.words.find(Cue.QUALIFIED) and not trees.applications(link.right.node)[1:]
    # A parameter that the text says nothing of may be one to find, so that the total is 1.
    sought = link.words.find(Cue.SOME) is not None and len(sp.Tuple(*values).free_symbols) > 1
    yield Expectation(what, compare, (source,), names, proves=proves, accuses=accuses and not sought)


def _of_constant(scene: Scene) -> Iterator[Expectation]:
    law = _normalised(scene.link)
    assert law is not None
    constant = scene.bare(scene.link.left.node)
    values = [scene.bare(law.parameters[0][1]), *(scene.read(node) for _, node in law.parameters[1:])]
    if _factors(values) != {constant}:
        return

    def compare(printed: sp.Expr) -> Comparison:
        total, conditions = _total(law, [each.subs(constant, printed) for each in values])
        return Comparison(sp.S.One, total, conditions)

    names = vocabulary(sp.Tuple(*values)) - {values[0].name, constant.name}
    yield Expectation("the constant that makes the total 1", compare, (law.source,), names, accuses=law.exact)
