"""The mean and the variance of a diffusion in its stationary state, where its drift is linear."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from stepcheck import notation
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated.diffusions.model import Model, examined, senses
from stepcheck.documents.claims.stated.modelled import Comparison, Expectation, Scene
from stepcheck.documents.context.chance.processes import process_of
from stepcheck.documents.context.model import Where
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.notation import tree


def recognises(link: Link) -> bool:
    steady = link.words.find(Cue.STEADY, Where.CLAUSE, Where.BEFORE)
    return bool(link.randomness.diffusions and link.is_naming and steady and _quantity(link))


def examine(check: Check) -> Iterator[Finding]:
    return examined(check, _expectations)


def _quantity(link: Link) -> tuple[Cue, str] | None:
    """Which moment it is, and of which process if it says so."""
    left, said = link.left.node, link.randomness
    if not isinstance(left, tree.Apply):
        return (said.topic, said.subject) if said.topic in (Cue.MEAN, Cue.VARIANCE) else None
    kind = {"E": Cue.MEAN, "Var": Cue.VARIANCE}.get(notation.moment_of(left) or "")
    name = process_of(left.group.items[0]) if len(left.group.items) == 1 else ""
    return (kind, name) if kind and name and not isinstance(left.head, tree.Power) else None


def _expectations(scene: Scene) -> Iterator[Expectation]:
    kind, name = _quantity(scene.link) or (None, "")
    for of_model, _ in senses(scene.link):
        model = Model(scene, stratonovich=of_model)
        (subject,) = [scene.name(name)] if name else [*model.states, *model.definitions]
        function = model.resolved(subject)
        (state,) = (each for each in model.states if function.has(each))
        mean, variance = model.processes.stationary_moments(function, state)
        what, value = ("mean", mean) if kind is Cue.MEAN else ("variance", variance)
        if not scene.read(scene.link.right.node).has(model.time, sp.Limit):
            yield model.expectation(
                f"the stationary {what} of `{subject}`", partial(Comparison, value), value=value
            )
