"""Numbers that say how often a loop runs, and so cannot be symbols."""

from __future__ import annotations

import sympy as sp

from stepcheck.errors import UsageError


def as_count(value: object, what: str) -> int:
    if not isinstance(value, int | sp.Integer) or value < 0:
        raise UsageError(f"{what} is a whole number from 0 up, not {value}")
    return int(value)
