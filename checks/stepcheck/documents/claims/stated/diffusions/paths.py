"""An equation between the values of processes: an Itô integral, or the solution of an SDE.

It holds if both sides start alike and have the same differential.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from stepcheck import nodes
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated.diffusions.model import TIME, Model, examined, from_its_start, senses
from stepcheck.documents.claims.stated.modelled import Comparison, Expectation, Scene, symbol
from stepcheck.documents.context.chance.processes import process_of
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.constants import Setting, is_constant_name


def recognises(link: Link) -> bool:
    said, sides = link.randomness, (link.left.node, link.right.node)
    if not said.noises or any(trees.has_moment(each) or trees.differentials(each) for each in sides):
        return False
    return any(process_of(part) in said.noises for each in sides for part in tree.walk(each))


def examine(check: Check) -> Iterator[Finding]:
    return examined(check, _expectations)


def _expectations(scene: Scene) -> Iterator[Expectation]:
    left, right = map(scene.filled, scene.reading.exprs[:2])
    both = sp.Tuple(left, right)
    integrals = both.atoms(nodes.StochasticIntegral)
    bound = {each.args[2] for each in integrals if each.args[3:]} | {
        each.limits[0][0] for each in both.atoms(sp.Integral)
    }
    ends = {each.args[4] for each in integrals if each.args[3:]} or {
        i.indices[0] for i in both.atoms(sp.Indexed)
    } - bound
    time = next(iter(ends), TIME)
    if len(ends) > 1 or not time.is_Symbol:
        return
    indefinite = any(not each.args[3:] for each in integrals)
    for of_model, of_link in senses(scene.link):
        model = Model(scene, stratonovich=of_model, time=time)
        read = partial(_read, model, of_link)
        quantity = model.resolved(read(left))
        states = [each for each in model.states if quantity.has(each)]
        if not (states or left.has(nodes.StochasticIntegral) or (integrals and not scene.link.is_naming)):
            return
        compare = partial(_compared, model, quantity, read, indefinite)
        compare(right)
        what = "a solution of the equation" if states else "the value of the stochastic integral"
        starts = [each.name.lower() for name in states for each in (symbol(f"{name}_0"), name)]
        yield model.expectation(what, compare, [*starts, "C", "c", *map(str, bound)])


def _read(model: Model, stratonovich: bool, expr: sp.Expr) -> sp.Expr:
    return model.now(model.with_integrals(expr, stratonovich=stratonovich))


def _compared(
    model: Model, quantity: sp.Expr, read: partial[sp.Expr], indefinite: bool, printed: sp.Expr
) -> Comparison:
    value = model.resolved(read(printed))
    expected, found = model.differential(quantity), model.differential(value)
    states = [each for each in model.states if quantity.has(each)]
    if len(states) == 1 and not value.has(*states):
        # It is said to solve the equation, so the process is what it says.
        (path,) = (
            [value]
            if quantity == states[0]
            else sp.solve(quantity - (name := sp.Dummy(real=True)), states[0])
        )
        path = path if quantity == states[0] else path.xreplace({name: value})
        expected, found = (each.xreplace({states[0]: path}) for each in (expected, found))
    starts = {symbol(f"{each}_0") for each in states}
    value_at_start = model.at_start(value).xreplace({symbol(str(each).lower()): each for each in starts})
    constant = any(
        is_constant_name(each.name, Setting.INTEGRATING) for each in value.free_symbols if each.name in "Cc"
    )
    start = from_its_start(model.scene, model.at_start(quantity), starts)
    if not (indefinite or constant) and (not states or not start.has(*starts) or value_at_start.has(*starts)):
        expected, found = expected + start, found + value_at_start
    return Comparison(expected, found, model.conditions)
