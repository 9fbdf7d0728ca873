"""Moves a failure to a point that a person can check by hand."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache

from flint import fmpq

from stepcheck.engine.comparison import Comparison, Observation, Status
from stepcheck.engine.evaluation import Slot
from stepcheck.engine.evaluation.conditions import entry_pairs
from stepcheck.engine.evaluation.values import Failure, Value, log2
from stepcheck.engine.sampling.models import COEFFICIENT
from stepcheck.engine.sampling.sampler import Sampler, shortened

_SIMPLE = [fmpq(1), fmpq(2), fmpq(-1), fmpq(1, 2), fmpq(3), fmpq(-2), fmpq(4), fmpq(1, 4), fmpq(10)]
_SHORT = [fmpq(p, q) for q in range(1, 5) for p in range(-12, 13) if math.gcd(p, q) == 1]
_MOST_COORDINATES = 10


def shrink(seen: Observation, comparison: Comparison, sampler: Sampler) -> Observation:
    if not seen.point.is_rational:
        return seen
    seen = _without_needless_terms(seen, comparison, sampler)
    slots = [slot for slot in sampler.free(seen.point) if COEFFICIENT not in slot.name][:_MOST_COORDINATES]
    if not slots or (_is_plain(seen) and all(is_short(seen.point.values[slot]) for slot in slots)):
        return seen
    options = [_options(seen.point.values[slot], slot, sampler) for slot in slots]
    budget = 6 if seen.estimated else 300
    failures = {tuple(len(each) - 1 for each in options): seen}

    @cache
    def fails(choice: tuple[int, ...]) -> bool:
        nonlocal budget
        budget -= 1
        if choice not in failures and budget >= 0:
            changes = {slot: each[i] for slot, each, i in zip(slots, options, choice, strict=True)}
            if (there := _failure_at(changes, seen, comparison, sampler)) is not None:
                failures[choice] = there
        return choice in failures

    # Most slips show almost anywhere, and then a few tries spare the longer search.
    guesses = [
        tuple(min((i + j) % 2 + i // 2 * j, len(each) - 1) for j, each in enumerate(options))
        for i in range(4)
    ]
    if not any(fails(guess) and _is_plain(failures[guess]) for guess in [(0,) * len(options), *guesses]):
        _simplify(tuple(len(each) - 1 for each in options), fails)
    return min(failures.items(), key=lambda item: (not _is_plain(item[1]), sum(item[0]), item[0]))[1]


def _simplify(choice: tuple[int, ...], fails: Callable[[tuple[int, ...]], bool]) -> None:
    """Move one coordinate at a time to its simplest option that still fails, until none moves."""
    before = None
    while choice != before:
        before = choice
        for i in range(len(choice)):
            simpler = [(*choice[:i], option, *choice[i + 1 :]) for option in range(choice[i])]
            choice = next(filter(fails, simpler), choice)


def _failure_at(
    changes: dict[Slot, Value], seen: Observation, comparison: Comparison, sampler: Sampler
) -> Observation | None:
    """The failure at a changed point, provided that it is no harder to see there."""
    point = sampler.settled(seen.point.moved(changes))
    if point is None or (there := comparison.at(point)).status is not Status.DIFFERS:
        return None
    return there if _is_plain(there) or not _is_plain(seen) else None


def _without_needless_terms(seen: Observation, comparison: Comparison, sampler: Sampler) -> Observation:
    """Drop the terms of a function's model that the failure does not need, the most complex first."""
    slots = [slot for slot in sampler.free(seen.point) if COEFFICIENT in slot.name]
    numbers = {slot: slot.name.rpartition(".")[2] for slot in slots}
    terms = [slot for slot, number in numbers.items() if number.isdigit()]  # A matrix's model has others.
    for slot in sorted(terms, key=lambda slot: -int(numbers[slot]))[: 8 if seen.estimated else 40]:
        for value in (fmpq(0), fmpq(1)):
            if (there := _failure_at({slot: value}, seen, comparison, sampler)) is not None:
                seen = there
                break
    return seen


def _options(value: Value, slot: Slot, sampler: Sampler) -> list[Value]:
    rounded = [shortened(value, 10**digits) for digits in (0, 1, 2, 3, 5, 8)]
    allowed = [each for each in (*_SIMPLE, *rounded) if each != value and sampler.space.allows(slot, each)]
    return [*dict.fromkeys(allowed), value]


def fails_at_small_numbers(seen: Observation, comparison: Comparison, sampler: Sampler) -> bool:
    """Whether the point has only short fractions in it, or the failure recurs at the nearest that has."""
    values = seen.point.values
    if all(map(is_short, values.values())):
        return True
    if not seen.point.is_rational:
        return False
    changes = {}
    for slot, value in values.items():
        allowed = [each for each in _SHORT if each * value > 0 and sampler.space.allows(slot, each)]
        changes[slot] = value if is_short(value) else _nearest(value, allowed)
    there = _failure_at(changes, seen, comparison, sampler)
    return there is not None and all(map(is_short, there.point.values.values()))


def _nearest(value: Value, options: list[Value]) -> Value:
    return min(options, key=lambda each: abs(each - value), default=value)


def is_short(value: Value) -> bool:
    return type(value) is fmpq and bool(abs(value.p) <= 12 and value.q <= 4)


def _is_plain(seen: Observation) -> bool:
    """Whether the gap shows in the first three digits of numbers of an everyday size."""
    try:
        pairs = entry_pairs(seen.lhs, seen.rhs) or []
        sizes = [(max(log2(a), log2(b)), log2(a - b)) for a, b in pairs]
    except (Failure, TypeError):
        return True
    return not sizes or any(-20 < size < 30 and gap > size - math.log2(1000) for size, gap in sizes)
