"""The kinds of number that a point is made of."""

from __future__ import annotations

import hashlib
from enum import Enum, auto
from functools import lru_cache

from flint import fmpq

from stepcheck.engine.evaluation.point import WEIGHT, Slot
from stepcheck.engine.evaluation.values import Value
from stepcheck.engine.sampling.domains import Domain


class Style(Enum):
    PLAIN = auto()
    """Small positive numbers, which a person can check by hand."""
    PLAIN_SIGNED = auto()
    POSITIVE = auto()
    UNIT = auto()
    """Between 0 and 1, where probabilities live and power series converge."""
    SIGNED = auto()
    NEGATIVE = auto()
    EXTREME = auto()
    """Very large and very small."""


PLAIN = [fmpq(2), fmpq(3), fmpq(1), fmpq(5), fmpq(4), fmpq(1, 2), fmpq(7), fmpq(3, 2), fmpq(6), fmpq(1, 4)]
_LARGE_SIZES = (7, 8, 11, 13, 17, 24)


def draw(slot: Slot, domain: Domain, style: Style, position: int | None, turn: int, seed: int) -> Value:
    """A value for one slot. `position` numbers the scalar variables, and `turn` the points."""
    # A random variable takes few values, so that conditioning on it leaves something to average.
    label = slot.name.partition("\0")[0], slot.indices
    level = None if slot.outcome is None else _noise(seed, turn, label, slot.outcome) % 4
    if slot.name == WEIGHT:
        return fmpq(1 + _noise(seed, turn, slot) % 5)
    value = fmpq(0)
    for attempt in range(40):
        noise = _noise(seed, turn, label, level, attempt)
        if position is None:
            value = _entry(style, noise, level if attempt == 0 and turn % 2 == 0 else None, domain.integer)
        elif domain.size:
            value = _size(style, noise, turn + position + attempt)
        else:
            value = _scalar(style, noise, position + 3 * turn + attempt, domain.integer)
        if (value := domain.fit(value)) in domain:
            break
        style = Style.PLAIN_SIGNED if attempt % 2 else Style.SIGNED
    return value


@lru_cache(maxsize=1 << 15)
def _noise(*parts: object) -> int:
    return int.from_bytes(hashlib.blake2b(repr(parts).encode(), digest_size=8).digest())


def _sign(style: Style, noise: int) -> int:
    signed = style in (Style.PLAIN_SIGNED, Style.SIGNED, Style.EXTREME)
    return -1 if style is Style.NEGATIVE or (signed and noise >> 60 & 1) else 1


def _entry(style: Style, noise: int, level: int | None, integer: bool) -> Value:
    """Entries are many, so they stay small. On alternate points a random variable takes 0, 1, 2, 3."""
    if level is not None:
        return fmpq(level)
    if style in (Style.PLAIN, Style.PLAIN_SIGNED) or integer:
        return fmpq(_sign(style, noise) * (1 + noise % 5))
    return fmpq(_sign(style, noise) * (1 + noise % 28), 29 if style is Style.UNIT else 7)


def _size(style: Style, noise: int, count: int) -> Value:
    if style is Style.EXTREME:
        return fmpq(_LARGE_SIZES[noise % len(_LARGE_SIZES)])
    return fmpq((2, 3, 1, 4, 6, 5)[count % 6])


def _scalar(style: Style, noise: int, count: int, integer: bool) -> Value:
    if style in (Style.PLAIN, Style.PLAIN_SIGNED):
        return _sign(style, noise) * PLAIN[count % len(PLAIN)]
    if integer:
        return fmpq(_sign(style, noise) * (1 + noise % (2800 if style is Style.EXTREME else 12)))
    # Simple values would hide errors by coincidence.
    share = fmpq(31 + noise % 2812, 2857)
    if style is Style.UNIT:
        return fmpq(1, 20) + share * fmpq(9, 10)
    if style is Style.EXTREME:
        return (
            _sign(style, noise)
            * (1 + share)
            * fmpq(10) ** ((1 + (noise >> 20) % 18) * (1 if noise >> 50 & 1 else -1))
        )
    return _sign(style, noise) * (fmpq(1, 4) + share * (2, 5, 9)[(noise >> 40) % 3])
