"""The mean and the variance of a diffusion at a time, and of Brownian motion and its integrals."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from stepcheck import nodes
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated.diffusions.model import Model, examined, from_its_start, senses
from stepcheck.documents.claims.stated.modelled import Comparison, Expectation, Scene, symbol
from stepcheck.documents.context.chance.processes import noises_in
from stepcheck.documents.context.model import Fact
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.errors import Undetermined
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.theory import families
from stepcheck.theory.variables import Variables


def recognises(link: Link) -> bool:
    said, left = link.randomness, link.left.node
    return bool(said.diffusions or said.noises) and trees.has_moment(left) and not trees.differentials(left)


def examine(check: Check) -> Iterator[Finding]:
    return examined(check, _expectations)


def _expectations(scene: Scene) -> Iterator[Expectation]:
    named = {each.left: each.right for each in scene.link.randomness.facts if _is_ito_integral(each)}
    left = scene.read(tree.replace(scene.link.left.node, named.get))
    integrals = left.atoms(nodes.StochasticIntegral)
    times = {each.args[-1] for each in integrals} or {each.indices[0] for each in left.atoms(sp.Indexed)}
    if len(times) != 1 or not (time := times.pop()).is_Symbol:
        return
    for of_model, _ in senses(scene.link):
        model = Model(scene, stratonovich=of_model, time=time)
        value = _worked_out(model, left)
        starts = {symbol(f"{name}_0") for name in model.states}
        value = from_its_start(scene, value, starts)
        compare = partial(_compared, model, value, starts)
        # Without the value at the start, it may be of the stationary process, or of one with a given start.
        printed = compare(scene.read(scene.link.right.node)).printed
        accuses = value.free_symbols & starts <= printed.free_symbols and printed.has(time) >= bool(
            model.states
        )
        extra = [*(str(each).lower() for each in starts), *map(str, left.free_symbols)]
        closed = None if value.has(sp.Integral) else value
        yield model.expectation("what the process gives", compare, extra, value=closed, accuses=accuses)


def _is_ito_integral(fact: Fact) -> bool:
    return fact.near and isinstance(fact.right, tree.Integral) and bool(noises_in(fact.right))


def _compared(model: Model, value: sp.Expr, starts: set[sp.Symbol], printed: sp.Expr) -> Comparison:
    printed = model.resolved(_worked_out(model, printed))
    spelt = {symbol(str(each).lower()): each for each in starts if not value.has(symbol(str(each).lower()))}
    return Comparison(value, printed.xreplace(spelt), model.conditions)


def _worked_out(model: Model, expr: sp.Expr) -> sp.Expr:
    def integral(part: sp.Integral) -> sp.Expr:
        ((variable, *ends),) = part.limits
        inner = Model(model.scene, time=variable) if part.has(nodes.Moment) else None
        return sp.Integral(_worked_out(inner, part.function), (variable, *ends)) if inner else part

    expr = expr.xreplace({each: integral(each) for each in expr.atoms(sp.Integral)})
    return expr.xreplace({each: _value(model, each) for each in expr.atoms(nodes.Moment)})


def _value(model: Model, moment: nodes.Moment) -> sp.Expr:
    if moment.has(nodes.StochasticIntegral):
        return _by_isometry(model, moment)
    operands = [model.resolved(model.now(each)) for each in moment.operands]
    present = [
        each for each in model.processes.differentials if each != model.time and sp.Tuple(*operands).has(each)
    ]
    strangers = {
        each
        for each in sp.Tuple(*operands).free_symbols
        if str(each) not in model.names and str(each)[0].isupper()
    }
    if len(present) != 1 or sp.Tuple(*operands).has(sp.Indexed) or strangers:
        raise Undetermined("it is not of one process at one time")
    state, start = present[0], symbol(f"{present[0]}_0")
    for each in moment.given:
        if not (isinstance(each, sp.Eq) and each.lhs == start) and each != start:
            raise Undetermined("it is conditional on something else than the start")
        start = each.rhs if isinstance(each, sp.Eq) else start
    if state in model.processes.noises:
        return Variables({state: families.normal(sp.S.Zero, model.time)}).worked_out(moment.func(*operands))
    if isinstance(moment, nodes.Var):
        return model.processes.variance(operands[0], state, start)
    if not isinstance(moment, nodes.E):
        raise Undetermined("its law is not known")
    try:
        return model.processes.mean(operands[0], state, start)
    except Undetermined:
        root = state if operands[0] == state**2 else sp.S.NaN
        return model.processes.variance(root, state, start) + model.processes.mean(root, state, start) ** 2


def _by_isometry(model: Model, moment: nodes.Moment) -> sp.Expr:
    (integral,) = moment.atoms(nodes.StochasticIntegral)
    body, driver, time, lower, upper = integral.args
    noise = model.now(driver, time)
    body = body.xreplace({driver: noise})
    if (
        moment.given
        or noise not in model.processes.noises
        or body.has(sp.Indexed)
        or body.free_symbols & set(model.states)
    ):
        raise Undetermined("it is no integral of Brownian motion alone")
    if any(of_link for _, of_link in senses(model.scene.link)):
        raise Undetermined("it may be Stratonovich's")
    square = Variables({noise: families.normal(sp.S.Zero, time)}).expectation(body**2)
    name = sp.Dummy("I", real=True)
    law = families.with_moments("I", sp.S.Zero, sp.Integral(square, (time, lower, upper)))
    inner = moment.xreplace({integral: name})
    if inner.has(sp.Indexed):
        raise Undetermined("it has another process")
    return Variables({name: law}).worked_out(inner)
