"""The parts of a SymPy expression by their class. `atoms` and `has` walk the tree anew for each question."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sympy as sp


@lru_cache(maxsize=512, typed=True)
def _by_class(expr: sp.Basic) -> dict[type, list[sp.Basic]]:
    found: dict[type, list[sp.Basic]] = {}
    parts = [expr]
    for part in parts:
        found.setdefault(type(part), []).append(part)
        parts += part.args
    return found


@lru_cache(maxsize=1 << 13)
def _is_of(kind: type, kinds: tuple[Any, ...]) -> bool:
    return issubclass(kind, kinds)


def parts_of(expr: sp.Basic, *kinds: Any) -> set[Any]:
    """Like `expr.atoms(*kinds)`.

    >>> x = sp.Symbol("x")
    >>> parts_of(sp.sin(x) + 2 * sp.exp(x), sp.sin, sp.cos)
    {sin(x)}
    """
    return {part for kind, parts in _by_class(expr).items() if _is_of(kind, kinds) for part in parts}


def has_part(expr: sp.Basic, *kinds: Any) -> bool:
    """Like `expr.has(*kinds)`, for classes."""
    return any(_is_of(kind, kinds) for kind in _by_class(expr))
