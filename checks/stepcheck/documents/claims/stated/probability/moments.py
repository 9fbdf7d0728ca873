"""A mean, a variance, a covariance or a probability of variables whose laws are given."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from stepcheck import nodes
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated.modelled import Expectation, Scene
from stepcheck.documents.claims.stated.probability.model import examined, models_of
from stepcheck.documents.context.chance.selection import has_named_moment
from stepcheck.documents.context.model import Where
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.symbolic import trees


def recognises(link: Link) -> bool:
    said, left = link.randomness, link.left.node
    has_laws = bool(said.laws or said.independent) and said.own is None
    if any(
        isinstance(each, tree.Derivative | tree.Postfix) and trees.has_rate(each) for each in tree.walk(left)
    ):
        return False
    return has_laws and (trees.has_moment(left) or has_named_moment(left) or _named(link) is not None)


def examine(check: Check) -> Iterator[Finding]:
    return examined(check, _expectations)


def _named(link: Link) -> Cue | None:
    r"""What `\mu_X` or `\sigma_X^2` stands for, or a name that the words call a mean or a variance."""
    said, left = link.randomness, link.left.node
    if not (said.subject and link.is_naming) or isinstance(left, tree.Apply | tree.Derivative):
        return None
    squared = isinstance(left, tree.Power)
    by_letter = {r"\mu": Cue.MEAN, r"\sigma": Cue.VARIANCE if squared else Cue.DEVIATION}.get(
        trees.stem(left)
    )
    if said.topic in (Cue.MEAN, Cue.VARIANCE, Cue.DEVIATION):
        accented = trees.stem(left).startswith((r"\bar", r"\hat")) or trees.stem(left) == "s"
        return said.topic if by_letter in (None, said.topic) and not accented else None
    return by_letter if said.topic is None else None


def _expectations(scene: Scene) -> Iterator[Expectation]:
    link, named = scene.link, _named(scene.link)
    if named is None:
        quantity = scene.read(link.left.node)
    else:
        subject = scene.name(link.randomness.subject)
        quantity = nodes.E(subject) if named is Cue.MEAN else nodes.Var(subject)
        quantity = sp.sqrt(quantity) if named is Cue.DEVIATION else quantity
    # With a moment on each side it may be an equation for the parameters, as P(X = 1) = P(X = 2) is.
    equation = link.position is Position.ALONE and not link.words.find(
        (Cue.CONSEQUENCE, Cue.SHOW), Where.CLAUSE
    )
    equation &= trees.has_moment(link.right.node) and not link.randomness.independent
    for model in models_of(scene):
        value = model.worked_out(quantity)
        if named and scene.bare(link.left.node).free_symbols & value.free_symbols:
            return  # The name is a parameter of the law, and is being given a value.
        closed = not value.has(sp.Integral, sp.Sum) and "[" not in str(value)
        yield model.expectation(
            "what the law gives",
            partial(model.compared, value),
            quantity,
            value=value if closed else None,
            accuses=not (equation and value.free_symbols),
        )
