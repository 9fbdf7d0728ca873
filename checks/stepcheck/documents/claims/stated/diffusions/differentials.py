"""The differential of a function of diffusions, by Itô's formula."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from stepcheck import nodes
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated.diffusions.model import Model, examined, has_circle, senses
from stepcheck.documents.claims.stated.modelled import Comparison, Expectation, Scene
from stepcheck.documents.context.chance.processes import process_of
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.notation import tree
from stepcheck.symbolic import trees


def recognises(link: Link) -> bool:
    said, left = link.randomness, link.left.node
    differential = trees.differentials(left) or trees.stem(left) == "d" or isinstance(left, tree.Prefix)
    return bool((said.diffusions or said.noises) and differential) and not trees.has_moment(left)


def examine(check: Check) -> Iterator[Finding]:
    return examined(check, _expectations)


def _expectations(scene: Scene) -> Iterator[Expectation]:
    link = scene.link
    for of_model, of_link in senses(link):
        model = Model(scene, stratonovich=of_model)
        left = model.now(scene.filled(scene.reading.exprs[0]))
        own = {each.expr for each in left.atoms(nodes.Differential)}
        # A second equation for a process that has one is a new model, or the same in the other calculus.
        restated = own <= set(model.states) and not link.earlier and _is_linear(left)
        converted = of_model != of_link and (has_circle(link.right.node) or of_model)
        if not own or (restated and not converted):
            return
        expected = model.processes.reduced(model.resolved(model.increments(left)))
        states = {process_of(each) for each in trees.differentials(link.left.node)}
        known = not any(
            each.name in states and each.nodes[0] == link.left.node for each in link.randomness.diffusions
        )
        compare = partial(_compared, model, expected, of_link)
        plain = not (model.definitions.keys() & scene.read(link.right.node).free_symbols or of_link)
        yield model.expectation(
            "what the ordinary chain rule gives" if of_link else "what Itô's formula gives",
            compare,
            accuses=known or converted,
            value=_in_text(model, expected) if plain else None,
        )


def _is_linear(left: sp.Expr) -> bool:
    (first, *rest) = left.atoms(nodes.Differential) or (sp.S.One,)
    return not rest and not (left / first).has(first)


def _compared(model: Model, expected: sp.Expr, stratonovich: bool, printed: sp.Expr) -> Comparison:
    form = model.processes.reduced(model.resolved(model.increments(model.now(printed))))
    if form.has(sp.Indexed):
        raise NotImplementedError
    return Comparison(
        expected, model.processes.from_stratonovich(form) if stratonovich else form, model.conditions
    )


def _in_text(model: Model, form: sp.Expr) -> sp.Expr:
    increments = [model.processes.differentials[model.time], *model.processes.noises.values()]
    return sp.Add(
        *(
            sp.expand(sp.cancel(form.diff(each))) * sp.Symbol(each.name, commutative=False)
            for each in increments
        )
    )
