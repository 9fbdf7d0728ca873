"""The law of a sum, a multiple or a standardised variable, against the laws of its parts."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from stepcheck.display import show
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Finding, Unsettled
from stepcheck.documents.claims.stated.modelled import Comparison, Expectation, Scene
from stepcheck.documents.claims.stated.probability.conventions import meanings
from stepcheck.documents.claims.stated.probability.model import Model, examined, models_of
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.errors import Undetermined
from stepcheck.symbolic.expressions import vocabulary
from stepcheck.theory import families
from stepcheck.theory.families import Family


def recognises(link: Link) -> bool:
    return link.relation == "~"


def examine(check: Check) -> Iterator[Finding]:
    if check.link.randomness.own is not None:
        yield from examined(check, _expectations)
    yield Unsettled(triage.RESULT)


def _expectations(scene: Scene) -> Iterator[Expectation]:
    own = scene.link.randomness.own
    assert own is not None
    for model in models_of(scene):
        law = _law_of(model, model.resolved(scene.read(scene.link.left.node)))
        for printed, how in meanings(scene, own):
            if printed.name != law.name:
                return
            if how and model.conventions and how not in model.conventions:
                continue
            known = (
                vocabulary(sp.Tuple(*printed.parameters))
                <= vocabulary(sp.Tuple(*law.parameters)) | model.names
            )
            fixed = vocabulary(sp.Tuple(*law.parameters)) and not vocabulary(sp.Tuple(*printed.parameters))
            values = ", ".join(f"`{show(sp.factor(each)).text}`" for each in law.parameters)
            yield model.expectation(
                f"its law, {law.name} with the {_PARAMETERS[law.name]} {values}",
                partial(_compared, model, law, printed),
                scene.read(scene.link.left.node),
                sp.Tuple(*law.parameters),
                accuses=own.exact and known and (not fixed or printed.parameters == (0, 1)),
            )


_PARAMETERS = {
    "normal": "mean and variance",
    "lognormal": "mean and variance of the logarithm",
    "Poisson": "mean",
    "binomial": "trials and probability",
    "gamma": "shape and rate",
}


def _law_of(model: Model, expr: sp.Expr) -> Family:
    law = model.variables.law_of(expr.exp if isinstance(expr, sp.exp) else expr)
    if isinstance(expr, sp.exp) and law.name == "normal":
        return families.lognormal(*law.parameters)
    if isinstance(expr, sp.exp) or law.name not in _PARAMETERS:
        raise Undetermined("its law has no name")
    return law


def _compared(model: Model, law: Family, printed: Family, _: sp.Expr) -> Comparison:
    """All parameters at once, as the coefficients of a polynomial."""
    z = sp.Dummy("z", real=True)
    expected, found = (sp.Add(*(p * z**i for i, p in enumerate(each.parameters))) for each in (law, printed))
    return Comparison(expected, found, tuple(model.variables.conditions))
