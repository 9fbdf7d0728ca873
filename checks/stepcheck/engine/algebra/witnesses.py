"""Most questions of sign have the answer no, and a few plain numbers show that far sooner than Z3 does."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from stepcheck.engine.evaluation import Point, Slot, evaluator, name_of
from stepcheck.engine.evaluation.values import Failure, Unsupported
from stepcheck.engine.sampling.domains import Domain
from stepcheck.nodes import Bracket, Moment

_VALUES = [fmpq(p, q) for p, q in ((1, 3), (-2, 1), (5, 1), (0, 1), (1, 1), (-1, 5), (3, 2))]
_COSTLY = (sp.Integral, sp.Sum, sp.Product, sp.Limit, Bracket, sp.Derivative, sp.CRootOf)
_ABSTRACT = (AppliedUndef, sp.Indexed, sp.MatrixExpr, sp.MatrixBase, Moment)


def _domain_of(expr: sp.Basic) -> Iterator[sp.Basic]:
    """Z3 is asked only about points at which every part is real."""
    for part in expr.atoms(sp.Pow, sp.Function):
        if part.is_Pow and not part.exp.is_Integer:
            yield sp.Gt(part.base, 0, evaluate=False)
        elif isinstance(
            part, sp.log | sp.asin | sp.acos | sp.asec | sp.acsc | sp.acosh | sp.atanh | sp.acoth
        ):
            yield sp.Eq(sp.im(part, evaluate=False), 0, evaluate=False)


def has_witness(premises: Sequence[sp.Basic], conclusion: sp.Basic) -> bool:
    """Whether a point is found at which the premises are true and the conclusion is false."""
    everything = sp.Tuple(conclusion, *premises)
    if everything.has(*_COSTLY, *_ABSTRACT):
        return False
    try:
        claimed, *tests = map(evaluator, (*everything, *_domain_of(everything)))
    except Unsupported:
        return False
    domains: dict[str, Domain] = {}
    for symbol in sp.ordered(everything.free_symbols):
        domains.setdefault(name_of(symbol), Domain()).inherit(symbol)
    for turn in range(len(_VALUES) if domains else 1):
        values = {
            Slot(name): domain.fit(_VALUES[(turn + 2 * position) % len(_VALUES)])
            for position, (name, domain) in enumerate(domains.items())
        }
        if all(value in domains[slot.name] for slot, value in values.items()):
            point = Point(values.__getitem__)
            with suppress(Failure):
                if claimed(point) is False and all(test(point) is True for test in tests):
                    return True
    return False
