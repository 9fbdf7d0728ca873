"""SymPy's searches, which take seconds. Each is made once, since neighbouring steps share a side."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache

import sympy as sp


def once(search: Callable[..., sp.Basic], *arguments: sp.Basic) -> sp.Basic:
    """`search(*arguments)`, remembered for all arguments that differ only in their dummy variables."""
    walk = sp.preorder_traversal(sp.Tuple(*arguments))
    dummies = dict.fromkeys(node for node in walk if isinstance(node, sp.Dummy))
    standard = {
        each: _standard(i, tuple(sorted(each.assumptions0.items()))) for i, each in enumerate(dummies)
    }
    found = _searched(search, *(argument.xreplace(standard) for argument in arguments))
    return found.xreplace({new: old for old, new in standard.items()})


@cache
def _standard(number: int, assumptions: tuple[tuple[str, bool], ...]) -> sp.Symbol:
    return sp.Dummy(f"v{number}", **dict(assumptions))


@lru_cache(maxsize=512)
def _searched(search: Callable[..., sp.Basic], *arguments: sp.Basic) -> sp.Basic:
    return search(*arguments)
