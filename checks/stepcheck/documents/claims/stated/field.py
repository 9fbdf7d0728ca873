"""A gradient, a divergence, a curl, a Laplacian, a Jacobian or a Hessian that only the words name."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from stepcheck import nodes
from stepcheck.claims import Claim
from stepcheck.display import as_text
from stepcheck.documents import triage
from stepcheck.documents.claims.interface import Failure, Finding, Form, Unsettled
from stepcheck.documents.claims.stated.restating import Restated, in_time, premise_of
from stepcheck.documents.context.implied.model import Field, entries_of
from stepcheck.documents.link import Link
from stepcheck.documents.variants import conditions
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import explicit
from stepcheck.symbolic.algebra import tidy
from stepcheck.symbolic.expressions import is_scalar, vocabulary
from stepcheck.symbolic.operators import carry_out


def recognises(link: Link) -> bool:
    return premise_of(link, Field) is not None


def examine(check: Check) -> Iterator[Finding]:
    link, said = check.link, premise_of(check.link, Field)
    assert said is not None
    context = replace(link.context, dependent=(), functions=frozenset())
    inner = Restated(
        check,
        replace(link, context=context),
        _column((*said.members, *said.variables, *said.point)),
        _as_matrix,
    )
    variant, count = inner.plain, len(said.members)
    if variant.opaque or variant.abstract or not isinstance(variant.lhs, sp.MatrixBase):
        return
    end = count + len(said.variables)
    field, variables, point = Matrix(variant.lhs[:count]), variant.lhs[count:end], variant.lhs[end:]
    if not all(each.is_Symbol for each in variables) or not field.has(*variables):
        return
    values = in_time(inner, lambda: list(_values(said.operator, field, variables))) or []
    values = [tidy(each, dict(zip(variables, point, strict=True))) for each in values] if point else values
    stated = variant.rhs if is_scalar(variant.rhs) else explicit.written_out(variant.rhs)
    fitting = [each for each in values if stated is not None and _shape(each) == _shape(stated)]

    def claim_of(value: sp.Basic, result: Variant) -> Claim:
        return inner.claim(conditions.usual(inner, replace(result, lhs=value)))

    what = f"the {said.operator.value} of `{said.text}`"
    what += f" at ({', '.join(as_text(each) for each in point)})" if point else ""
    for value in fitting:
        if inner.holds(claim := claim_of(value, variant)):
            yield inner.decide(variant, claim, said, reason=f"it is {what}")
    # The coordinates of a point may obey relations that the text has used.
    named = not vocabulary(sp.Tuple(*point)) <= vocabulary(field) - vocabulary(sp.Tuple(*variables))
    if fitting and said.tie and not named and _is_general(fitting[0], stated, field, variables):
        if inner.fails(claim := claim_of(fitting[0], variant)):
            yield Failure(
                inner,
                variant,
                Form.RESULT,
                triage.RESULT,
                claim,
                lambda each: claim_of(fitting[0], each),
                (said,),
                f"it is not {what}",
                said.tie,
                fitting[0],
            )
    yield Unsettled(triage.RESULT)


def _column(entries: Sequence[Node], start: int = 0, end: int = 0) -> Node:
    return tree.Matrix(tuple((each,) for each in entries), start=start, end=end)


def _as_matrix(node: Node) -> Node:
    entries = entries_of(node)
    return _column(entries, node.start, node.end) if entries else node


def _shape(value: sp.Basic) -> tuple[int, ...]:
    return tuple(value.shape) if value.is_Matrix else ()


def _values(operator: Cue, field: Matrix, variables: list[sp.Symbol]) -> Iterator[sp.Basic]:
    """What the word may mean, the usual meaning first."""
    if operator is Cue.JACOBIAN and field.rows > 1:
        jacobian = field.jacobian(variables)
        yield jacobian
        yield from (jacobian.det(), abs(jacobian.det())) if jacobian.is_square else ()
    elif field.rows == 1 and operator is Cue.HESSIAN:
        yield from (hessian := Matrix(sp.hessian(field[0], variables)), hessian.det())
    elif field.rows == 1 and operator in (Cue.GRADIENT, Cue.LAPLACIAN):
        kind = nodes.Gradient if operator is Cue.GRADIENT else nodes.Laplacian
        yield from _cartesian(kind(field[0], variables))
    elif field.rows == len(variables) and operator is Cue.DIVERGENCE:
        yield from _cartesian(nodes.Divergence(field, variables))
    elif field.rows == len(variables) == 3 and operator is Cue.CURL:
        yield from _cartesian(nodes.Curl(field, variables))
    elif field.rows == len(variables) == 2 and operator is Cue.CURL:
        turn = field[1].diff(variables[0]) - field[0].diff(variables[1])
        yield from (turn, Matrix([0, 0, turn]))


def _cartesian(operator: nodes.Operator) -> Iterator[sp.Basic]:
    if len(operator.variables) > 1 and {each.name[0] for each in operator.variables} <= set("xyz{"):
        if not (value := carry_out(operator)).has(nodes.Operator):
            yield value.doit()


def _is_general(value: sp.Basic, stated: sp.Basic, field: Matrix, variables: list[sp.Symbol]) -> bool:
    """It brings no name of its own, and is not the value at some point, which would lack a variable."""
    if not vocabulary(stated) <= vocabulary(field) | vocabulary(sp.Tuple(*variables)):
        return False
    lacking = [each for each in variables if value.has(each) and not stated.has(each)]
    if not value.is_Matrix:
        return not lacking
    agreeing = sum(sp.expand(a - b) == 0 for a, b in zip(value, stated, strict=True))
    return not lacking and 2 * agreeing >= len(value)
