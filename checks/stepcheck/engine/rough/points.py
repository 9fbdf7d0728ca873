"""The screen's few points. Claims with the same kinds of name share them, and all that is known there."""

from __future__ import annotations

import random
from functools import lru_cache, partial
from typing import Any, NamedTuple

import sympy as sp
from flint import fmpq

from stepcheck.engine.evaluation import Point, Slot, evaluator, name_of
from stepcheck.engine.evaluation.columns import names_in
from stepcheck.engine.evaluation.conditions import is_integrality, plain_condition
from stepcheck.engine.evaluation.point import WEIGHT
from stepcheck.engine.rough.models import modelled
from stepcheck.engine.rough.survey import survey
from stepcheck.engine.rough.values import RoughValues

_SCALES = (1, 3, fmpq(1, 3), 9, 2, -1, fmpq(1, 9), 27, -3, 1)
"""The sizes of the values at successive points, until one meets the conditions."""
COUNT = len(_SCALES)
_MOST_VALUES = 300_000


class Premises(NamedTuple):
    """A claim's assumptions: those that points are made to meet, and those that they are tested for."""

    definitions: tuple[tuple[str, sp.Basic], ...]
    whole: frozenset[str]
    symmetric: frozenset[str]
    """Matrices, which are made positive definite too."""
    tests: tuple[sp.Basic, ...]
    orthogonal: frozenset[str] = frozenset()


@lru_cache(maxsize=1024)
def premises_of(assumptions: tuple[sp.Basic, ...], varying: frozenset[str]) -> Premises:
    definitions: dict[str, sp.Basic] = {}
    whole, symmetric, tests = set[str](), set(), []
    orthogonal: set[str] = set()
    for each in (part for one in assumptions for part in sp.ordered(sp.And.make_args(plain_condition(one)))):
        whole |= survey(each).whole
        if _is_symmetry(each):
            symmetric.add(each.arguments[0].name)
        elif getattr(each, "function", None) == sp.Q.orthogonal and isinstance(
            each.arguments[0], sp.MatrixSymbol
        ):
            orthogonal.add(each.arguments[0].name)
        elif _defines(each, definitions, varying):
            definitions[name_of(each.lhs)] = each.rhs
        else:
            whole |= names_in(each) if is_integrality(each) else set()
            tests.append(each)
    if orthogonal & symmetric:
        tests.append(sp.false)  # No point here is both.
    return Premises(
        tuple(definitions.items()),
        frozenset(whole),
        frozenset(symmetric),
        tuple(tests),
        frozenset(orthogonal),
    )


def _is_symmetry(condition: Any) -> bool:
    kinds = sp.Q.positive_definite, sp.Q.symmetric
    return getattr(condition, "function", None) in kinds and isinstance(
        condition.arguments[0], sp.MatrixSymbol
    )


def _defines(condition: Any, earlier: dict[str, sp.Basic], varying: frozenset[str]) -> bool:
    """Whether it is `name = formula`, for a name that no definition so far mentions."""
    if not isinstance(condition, sp.Eq) or not isinstance(condition.lhs, sp.Symbol):
        return False
    taken = names_in(condition.rhs).union(earlier, *map(names_in, earlier.values()))
    plain = not survey(condition.rhs).effort and varying.isdisjoint(names_in(condition))
    return plain and name_of(condition.lhs) not in taken


def point_at(number: int, premises: Premises, whole: frozenset[str], varying: frozenset[str]) -> RoughValues:
    if RoughValues.computed > _MOST_VALUES:
        RoughValues.computed = 0
        _point.cache_clear()
    return _point(
        number, premises.definitions, whole | premises.whole, premises.symmetric, premises.orthogonal, varying
    )


@lru_cache(maxsize=256)
def _point(
    number: int,
    definitions: tuple[tuple[str, sp.Basic], ...],
    whole: frozenset[str],
    symmetric: frozenset[str],
    orthogonal: frozenset[str],
    varying: frozenset[str],
) -> RoughValues:
    defined = {name: (formula, evaluator(modelled(formula))) for name, formula in definitions}
    return RoughValues(
        Point(partial(_value, whole, symmetric, orthogonal, number), random=varying, definitions=defined)
    )


def _value(
    whole: frozenset[str], symmetric: frozenset[str], orthogonal: frozenset[str], number: int, slot: Slot
) -> fmpq:
    if slot.name in orthogonal and len(slot.indices) == 2:
        return _rotation(_drawn(slot._replace(indices=()), False, 0), *slot.indices)
    if slot.name in symmetric and len(slot.indices) == 2:
        entry = _drawn(slot._replace(indices=tuple(sorted(slot.indices))), False, 0)
        return entry + 5 * (slot.indices[0] == slot.indices[1])
    return _drawn(slot, slot.name in whole, number)


def _rotation(tangent: fmpq, row: Any, column: Any) -> fmpq:
    """An entry of a turn in the first two coordinates, which is orthogonal at any size from two."""
    if max(row, column) > 1:
        return fmpq(int(row == column))
    return (1 - tangent**2 if row == column else 2 * tangent * (row - column)) / (1 + tangent**2)


@lru_cache(maxsize=4096)
def _drawn(slot: Slot, whole: bool, number: int) -> fmpq:
    if slot.outcome is not None and slot.name != WEIGHT:
        # Outcomes share their values, or conditioning on a variable would leave nothing random.
        slot = slot._replace(outcome=random.Random(str(slot)).randrange(3))
    source = random.Random(f"{slot}{number}")
    if whole:
        # A binomial coefficient with k above n would be 0, whatever else is wrong with it.
        return fmpq(source.randint(4, 5) if slot.name[:1] in "nN" else source.randint(2, 3) + number % 3)
    scale = abs(_SCALES[number]) if slot.outcome is not None or slot.indices else _SCALES[number]
    return fmpq(source.randint(2001, 9000), 10007) * scale
