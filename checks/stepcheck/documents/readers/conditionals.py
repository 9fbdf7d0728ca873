"""The conditionals that can be decided without a TeX engine. Of any other, both branches are read."""

from __future__ import annotations

import re

from stepcheck.documents.readers.macros import Macros
from stepcheck.documents.readers.tex import Cursor

_TWO_TOKENS = re.compile(r"(\\[A-Za-z]++|\w)\s*(\\[A-Za-z]++|\w)")
_TWO_NUMBERS = re.compile(r"([0-9]{1,9})\s*=\s*([0-9]{1,9})")


def set_switch(name: str, macros: Macros) -> bool:
    r"""Carry out a command such as `\drafttrue`; False if it is not one."""
    for word, value in (("true", True), ("false", False)):
        if name.endswith(word) and (switch := rf"\if{name[1 : -len(word)]}") in macros.switches:
            macros.switches[switch] = value
            return True
    return False


def value_of(name: str, cursor: Cursor, macros: Macros) -> bool | None:
    """Read the test that follows a conditional. None if it cannot be decided."""
    if name == r"\ifnum" and (found := cursor.match(_TWO_NUMBERS)):
        return int(found[1]) == int(found[2])
    if name == r"\if" and (found := cursor.match(_TWO_TOKENS)):
        left, right = (macros.plain(token) for token in found.groups())
        return left == right if len(left) == len(right) == 1 else None
    return macros.switches.get(name)
