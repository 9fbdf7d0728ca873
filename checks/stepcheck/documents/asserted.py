"""The step that a caller of `verify` asserts, from SymPy objects, text or both."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from stepcheck import notation
from stepcheck.authoring.arguments import as_condition
from stepcheck.claims import Claim, Relation, as_sympy
from stepcheck.documents.context import directives
from stepcheck.documents.context.directives import Directives
from stepcheck.documents.expression import job_of_sides
from stepcheck.engine.job import claim_job
from stepcheck.errors import NotationError
from stepcheck.jobs import Job
from stepcheck.notation import conversion


def asserted_job(lhs: object, relation: str, rhs: object, assuming: Sequence[object] = ()) -> Job:
    """Raises NotationError for a side that cannot be read, and UsageError for anything else.

    Text alone is checked as `check -e` does it. Beside SymPy objects, text takes its likeliest reading,
    and a name in it is their symbol of that name.
    """
    said = directives.assuming(tuple(each for each in assuming if isinstance(each, str)))
    conditions = [as_condition(each) for each in assuming if not isinstance(each, str)]
    if isinstance(lhs, str) and isinstance(rhs, str) and not conditions:
        return job_of_sides(lhs, relation, rhs, said)
    return claim_job(_claim((lhs, rhs), Relation(relation), said, conditions))


def _claim(
    sides: tuple[object, object], relation: Relation, said: Directives, given: list[sp.Basic]
) -> Claim:
    objects = {i: as_sympy(side) for i, side in enumerate(sides) if not isinstance(side, str)}
    texts = {i: notation.parse(side) for i, side in enumerate(sides) if isinstance(side, str)}
    nodes = [*texts.values(), *(each.node for each in said.conditions)]
    reading = conversion.convert(nodes, said.context)
    if reading.opaque:
        raise NotationError(f"{reading.opaque[0]} has no computable meaning")
    known = {each.name: each for each in sp.Tuple(*objects.values(), *given).atoms(sp.Symbol)}
    shared = {own: known[own.name] for own in sp.Tuple(*reading.exprs).atoms(sp.Symbol) if own.name in known}
    with sp.evaluate(False):
        read = [expr.xreplace(shared) for expr in reading.exprs]
    whole = [sp.Q.integer(each) for name, each in known.items() if name in said.context.integers]
    both = objects | dict(zip(texts, read, strict=False))
    return Claim(both[0], relation, both[1], (*given, *read[len(texts) :], *whole), reading.random)
