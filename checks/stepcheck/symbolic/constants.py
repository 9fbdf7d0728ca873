r"""The constant of integration: which names can stand for one, and where a side adds one on.

`C`, with or without a number, a prime or an accent, and the word "constant", are arbitrary wherever they
are added on. `c`, `K` and `D` are as often given numbers, so they count only where something is being
integrated. `A`, `B` and `k` count only in a general solution.
"""

from __future__ import annotations

import re
from enum import IntEnum
from typing import TYPE_CHECKING

from stepcheck import notation
from stepcheck.notation import tree

if TYPE_CHECKING:
    import sympy as sp


class Setting(IntEnum):
    """How much reason there is to expect an arbitrary constant."""

    ANYWHERE = 0
    INTEGRATING = 1
    GENERAL_SOLUTION = 2


_LETTERS = {Setting.ANYWHERE: "C", Setting.INTEGRATING: "CcKD", Setting.GENERAL_SOLUTION: "CcKDABk"}
_NAME = re.compile(r"(?:\\(?:mathrm|tilde|hat|bar)\{)?([A-Za-z])\}?(?:_?\{?\d\}?|'+)?")
_WORD = re.compile(r"(?:\\(?:mathrm|text)\{)?[ck]onst(?:ante?|\.)?\}?", re.IGNORECASE)


def is_constant_name(name: str, setting: Setting = Setting.ANYWHERE) -> bool:
    """
    >>> is_constant_name("C_1"), is_constant_name("c"), is_constant_name("c", Setting.INTEGRATING)
    (True, False, True)
    """
    letter = _NAME.fullmatch(name)
    return letter[1] in _LETTERS[setting] if letter else bool(_WORD.fullmatch(name))


def written_constant(side: tree.Node, setting: Setting = Setting.ANYWHERE) -> tree.Node | None:
    """The term of a syntax tree that is an added constant, and occurs nowhere else in it."""
    terms = side.terms if isinstance(side, tree.Add) and len(side.terms) > 1 else ()
    for term in reversed(terms):
        name = term.words.strip() if isinstance(term, tree.Text) else notation.canonical(term)
        if is_constant_name(name, setting) and sum(part == term for part in tree.walk(side)) == 1:
            return term
    return None


def added_constants(side: sp.Basic, setting: Setting = Setting.ANYWHERE) -> list[sp.Symbol]:
    """The symbols that an expression adds on as constants, each of which occurs nowhere else in it."""
    return [
        term
        for term in summands(side)
        if term.is_Symbol and is_constant_name(term.name, setting) and side.count(term) == 1
    ]


def summands(expr: sp.Basic) -> list[sp.Basic]:
    """The terms of a sum, and of the sums among them."""
    return [term for arg in expr.args for term in summands(arg)] if expr.is_Add else [expr]
