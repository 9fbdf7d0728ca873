"""The probability of an event, from those that are given: complements, unions, Bayes' rule."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import sympy as sp

from stepcheck import nodes, notation
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated import modelled
from stepcheck.documents.claims.stated.modelled import Comparison, Expectation, Scene
from stepcheck.documents.context.chance.table import events_in
from stepcheck.documents.context.model import Premise, Reach, Where
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.errors import Undetermined
from stepcheck.symbolic.expressions import vocabulary
from stepcheck.theory.events import Events


def recognises(link: Link) -> bool:
    said = link.randomness
    repeated = any(each.left == link.left.node for each in said.given)
    known = said.given or said.independent or said.disjoint
    return bool(known and events_in(link.left.node)) and not (said.laws or repeated)


def examine(check: Check) -> Iterator[Finding]:
    link = check.link
    sides = (
        link.left.node,
        link.right.node,
        *(n for each in link.randomness.given for n in (each.left, each.right)),
    )
    written = events_in(*sides)
    names = frozenset(name[5:-1] if name.startswith(r"\bar{") else name.rstrip("'") for name in written)
    names -= {name for name in names if name.isdigit() or name in (r"\Omega", r"\emptyset")}
    context = notation.Context(events=names, choices=link.context.choices)
    return modelled.examined(check, sides, context, names, _expectations)


def _expectations(scene: Scene) -> Iterator[Expectation]:
    link, said = scene.link, scene.link.randomness
    left, right = (_with_opposites(scene.read(side.node)) for side in (link.left, link.right))
    given = [(_with_opposites(scene.read(each.left)), scene.read(each.right), each) for each in said.given]
    every = sp.Tuple(left, right, *(quantity for quantity, _, _ in given))
    names = sorted({name for each in every.atoms(nodes.Pr) for name in each.free_symbols}, key=str)
    if not 0 < len(names) <= thresholds.MOST_EVENTS or every.has(sp.Indexed):
        return

    def among(groups: tuple[frozenset[str], ...]) -> list[list[sp.Symbol]]:
        found = ([scene.name(name) for name in sorted(group)] for group in groups)
        return [some for each in found if len(some := [name for name in each if name in names]) > 1]

    model = Events(
        names,
        independent=among(said.independent),
        disjoint=among(said.disjoint),
        partitions=list(_partitions(given)),
    )
    sources: list[Premise] = []
    consistent = True
    for quantity, value, source in given:
        if not isinstance(quantity, nodes.Pr) or (value.is_number and not 0 <= value <= 1):
            return
        if model.learn(quantity, value):
            sources.append(source)
        else:
            gap = model.worked_out(quantity) - value
            consistent &= bool(gap.is_number and abs(gap) <= thresholds.CARRIED_ERROR)
    expected = model.worked_out(left)

    def compare(printed: sp.Expr) -> Comparison:
        found = model.worked_out(_with_opposites(printed))
        if (expected.atoms(sp.Dummy) or found.atoms(sp.Dummy)) and not printed.has(nodes.Pr):
            raise Undetermined("the given probabilities do not settle it")
        return Comparison(expected, found)

    drawn = link.position is not Position.ALONE or link.words.find(
        (Cue.CONSEQUENCE, Cue.BAYES), Where.CLAUSE, Where.BEFORE
    )
    firm = bool(drawn) and all(each.reach is Reach.NEAR for each in sources)
    open_ = sp.Tuple(expected, model.worked_out(right)).atoms(sp.Dummy)
    # What else is known of two events, such as that they are independent, may have been left to the reader.
    if consistent and (sources or said.independent or said.disjoint):
        yield Expectation(
            "what the given probabilities make it",
            compare,
            tuple(replace(each, reach=Reach.NEAR) for each in sources)
            or (Premise((), (), "what is said of the events"),),
            vocabulary(sp.Tuple(*names, *(value for _, value, _ in given))),
            value=None if open_ else expected,
            firm=firm,
            accuses=not open_,
        )


def _with_opposites(expr: sp.Expr) -> sp.Expr:
    """A test that is not positive is negative."""
    plus, minus = modelled.symbol("+"), modelled.symbol("-")
    return expr.xreplace({minus > 0: plus <= 0, minus <= 0: plus > 0})


def _partitions(given: list[tuple[sp.Expr, sp.Expr, Premise]]) -> Iterator[list[sp.Symbol]]:
    """Numbered events whose probabilities add up to 1, and that are only conditioned on."""
    families: dict[str, dict[sp.Symbol, sp.Expr]] = {}
    for quantity, value, _ in given:
        if len(quantity.args) == 1 and isinstance(event := quantity.args[0], sp.Gt) and "_" in str(event.lhs):
            families.setdefault(str(event.lhs).partition("_")[0], {})[event.lhs] = value
    for members in families.values():
        together = any(
            each.has(a) and each.has(b) for a, b in combinations(members, 2) for each, _, _ in given
        )
        conditioned = all(any(sp.Tuple(*each.args[1:]).has(name) for each, _, _ in given) for name in members)
        if sum(members.values()) == 1 and conditioned and not together:
            yield list(members)
