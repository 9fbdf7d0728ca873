"""The variables of a model, and the bound ones that its sums and integrals need."""

from __future__ import annotations

from itertools import chain, count

import sympy as sp

from stepcheck.errors import UsageError


def as_variable(value: object) -> sp.Symbol:
    if not isinstance(value, sp.Symbol):
        raise UsageError(f"expected a SymPy Symbol as the variable, got {value!r}")
    return value


def fresh(name: str, *around: sp.Basic, **assumptions: bool) -> sp.Symbol:
    """A symbol whose name occurs nowhere `around` it. Unlike a Dummy, it prints alike in every run."""
    taken = {symbol.name for expr in around for symbol in expr.atoms(sp.Symbol)}
    names = chain([name], (f"{name}_{number}" for number in count(1)))
    return sp.Symbol(next(each for each in names if each not in taken), **assumptions)
