"""Stand-ins for unknown functions."""

from __future__ import annotations

import random
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck.engine.algebra.derivatives import differentiated
from stepcheck.engine.evaluation.values import Unsupported


@lru_cache(maxsize=1024)
def model_of(function: Any, arity: int) -> tuple[tuple[sp.Symbol, ...], sp.Basic]:
    """The variables and formula of a function that is smooth, positive and integrable, with no symmetry."""
    if function.is_integer is True or function.is_positive is False:
        raise Unsupported(f"what is assumed of {function}")
    source = random.Random(f"{function.__name__}{arity}")
    variables = tuple(sp.Dummy() for _ in range(arity))

    def spread() -> sp.Basic:
        shifted = (sp.Add(x, sp.Rational(source.randint(11, 99), 71), evaluate=False) for x in variables)
        squares = (sp.Pow(each, 2, evaluate=False) for each in shifted)
        return sp.Add(sp.Rational(source.randint(11, 99), 53), *squares, evaluate=False)

    decay = sp.Mul(-sp.S.Half, sp.Pow(spread(), sp.S.Half, evaluate=False), evaluate=False)
    return variables, sp.Mul(spread(), sp.exp(decay, evaluate=False), evaluate=False)


@lru_cache(maxsize=4096)
def modelled(expr: sp.Basic) -> sp.Basic:
    """With formulas for its unknown functions. The chain rule must see their arguments first."""
    if not expr.has(AppliedUndef):
        return expr
    return differentiated(expr).replace(lambda part: isinstance(part, AppliedUndef), _formula)


@lru_cache(maxsize=1024)
def slope_of_model(function: Any, orders: tuple[int, ...]) -> sp.Basic:
    """The model's derivative, of these orders in its variables."""
    variables, body = model_of(function, len(orders))
    at = next((at for at, order in enumerate(orders) if order), None)
    if at is None:
        return body
    return slope_of_model(function, (*orders[:at], orders[at] - 1, *orders[at + 1 :])).diff(variables[at])


@lru_cache(maxsize=4096)
def _formula(call: Any) -> sp.Basic:
    variables, body = model_of(call.func, len(call.args))
    return body.xreplace(dict(zip(variables, call.args, strict=True)))
