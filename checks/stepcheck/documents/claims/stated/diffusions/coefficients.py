"""The drift and the infinitesimal variance of a diffusion, or of a function of it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated.diffusions.model import Model, examined, senses
from stepcheck.documents.claims.stated.modelled import Comparison, Expectation, Scene
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees


def recognises(link: Link) -> bool:
    return bool(link.randomness.diffusions) and _coefficient(link) is not None


def examine(check: Check) -> Iterator[Finding]:
    return examined(check, partial(_expectations, check))


def _head(link: Link) -> Node:
    return link.earlier[0] if link.position is Position.LATER and link.earlier else link.left.node


def _coefficient(link: Link) -> Cue | None:
    """By the letter that the model has for it, with a subscript; or by the words."""
    said, head = link.randomness, _head(link)
    if not (trees.is_quantity(head) and said.subject) or trees.has_moment(head) or trees.has_rate(head):
        return None
    subscripted = said.subject in trees.mentions(head)
    for each in (each for each in said.diffusions if subscripted and not each.is_equation):
        for cue, name in zip((Cue.DRIFT, Cue.NOISE), each.nodes[::2], strict=True):
            if trees.stem(name) == trees.stem(head):
                return cue
    return said.topic if said.topic in (Cue.DRIFT, Cue.NOISE) else None


def _expectations(check: Check, scene: Scene) -> Iterator[Expectation]:
    link, head = scene.link, _head(scene.link)
    is_drift = _coefficient(link) is Cue.DRIFT
    for of_model, _ in senses(link):
        model = Model(scene, stratonovich=of_model)
        subject = scene.name(link.randomness.subject)
        dynamics = model.states.get(subject)
        if subject not in model.definitions and not (dynamics and dynamics.is_equation):
            return
        function = model.resolved(subject)
        drift, variance = model.processes.coefficients(function)
        argument = scene.bare(head.group.items[0]) if isinstance(head, tree.Apply) else None
        own = (
            argument is not None
            and argument.is_Symbol
            and argument.name.upper() not in map(str, model.states)
        )
        at = {argument: subject} if own and argument != model.time else {}
        values = [drift] if is_drift else [variance]
        if not (
            is_drift or link.words.find(Cue.VARIANCE) or not all(d.is_equation for d in model.said.diffusions)
        ):
            values += [sp.sqrt(variance), -sp.sqrt(variance), variance / 2]  # "The diffusion coefficient"
        for value in values:
            compare = partial(_compared, model, value, at)
            if link.position is Position.LATER and not _agrees(check, compare(scene.read(link.left.node))):
                return  # The slip, if there is one, lies earlier in the chain.
            lower = [name.lower() for name in model.names] + [str(argument)]
            short = sp.cancel(value) if value.has(*model.states) and sp.count_ops(value) < 60 else value
            yield model.expectation(
                f"the {'drift' if is_drift else 'infinitesimal variance'} of `{subject}`",
                compare,
                lower,
                value=None if short.has(*model.states) else sp.expand(short),
            )


def _agrees(check: Check, found: Comparison) -> bool:
    names = sorted(sp.Tuple(found.expected, found.printed).free_symbols, key=str)
    return check.holds(Claim(found.expected, Relation.EQ, found.printed, tuple(each > 0 for each in names)))


def _compared(model: Model, value: sp.Expr, at: dict[sp.Expr, sp.Symbol], printed: sp.Expr) -> Comparison:
    return Comparison(
        value, model.resolved(model.in_states(model.now(printed).xreplace(at))), model.conditions
    )
