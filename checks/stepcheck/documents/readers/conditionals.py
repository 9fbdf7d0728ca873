"""The conditionals that can be decided without a TeX engine. Of any other, both branches are read.

A name that the document has not defined may come from a package, so a test for it is not decided.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass

from stepcheck.documents.readers.macros import Macros
from stepcheck.documents.readers.tex import COMMAND, Cursor
from stepcheck.documents.readers.xparse import FALSE, NO_VALUE, TRUE

_TWO_TOKENS = re.compile(r"(\\[A-Za-z@]++|\w)\s*(\\[A-Za-z@]++|\w)")
_NUMBER = r"(-?[0-9]{1,9}|\\[A-Za-z@]++)"
_COMPARISON = re.compile(rf"{_NUMBER}\s*([<=>])\s*{_NUMBER}(?:\s*\\relax\b)?")
_SIGNS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_CSNAME = re.compile(r"([A-Za-z@]+)\s*\\endcsname")
# The usual ways to ask whether an argument is empty.
_EMPTY = re.compile(
    r"\\relax\s*\\detokenize\s*\{(?P<text>.{0,500}?)\}\s*\\relax\b"
    r"|(?P<fence>&|\\\\|\\relax\b|\\@?empty\b)(?P<fenced>[^\n]{0,500}?)(?P=fence)"
)
_NOTHING = (r"\undefined", r"\@undefined", r"\relax")
_TRUTH = {"true": True, "false": False}


def set_switch(name: str, macros: Macros) -> bool:
    r"""Carry out a command such as `\drafttrue`; False if it is not one."""
    for word, value in _TRUTH.items():
        if name.endswith(word) and (switch := rf"\if{name[1 : -len(word)]}") in macros.switches:
            macros.set_switch(switch, value)
            return True
    return False


def value_of(name: str, cursor: Cursor, macros: Macros) -> bool | None:
    r"""Read the test of a conditional that `\fi` ends. None if it cannot be decided."""
    if name == r"\ifnum" and (found := cursor.match(_COMPARISON)):
        return _compared(found, macros)
    if name in (r"\if", r"\ifx") and (found := cursor.match(_EMPTY)):
        return not (found["text"] or found["fenced"] or "").strip()
    if name == r"\if" and (found := cursor.match(_TWO_TOKENS)):
        left, right = (macros.plain(token) for token in found.groups())
        return left == right if len(left) == len(right) == 1 else None
    if name == r"\ifx" and (found := cursor.match(_TWO_TOKENS)):
        return _same_meaning(found[1], found[2], macros)
    if name == r"\ifdefined" and (found := cursor.match(COMMAND)):
        return _defined(found[0], macros)
    if name == r"\ifcsname" and (found := cursor.match(_CSNAME)):
        return _defined(f"\\{found[1]}", macros)
    return macros.switches.get(name)


def _compared(found: re.Match[str], macros: Macros) -> bool | None:
    left, right = macros.spelt_out(found[1]), macros.spelt_out(found[3])
    if all(re.fullmatch("-?[0-9]{1,9}", each) for each in (left, right)):
        return bool(_SIGNS[found[2]](int(left), int(right)))
    return None


def _same_meaning(left: str, right: str, macros: Macros) -> bool | None:
    if left in _NOTHING or right in _NOTHING:
        return _not(_defined(right if left in _NOTHING else left, macros))
    if macros.is_sure(left) and macros.is_sure(right):
        return macros.known[left] == macros.known[right]
    return left == right if left[0] != "\\" and right[0] != "\\" else None


def _defined(name: str, macros: Macros) -> bool | None:
    return macros.is_sure(name.strip()) or None


def _not(value: bool | None) -> bool | None:
    return None if value is None else not value


def _equal(macros: Macros, left: str, right: str) -> bool | None:
    left, right = macros.spelt_out(left), macros.spelt_out(right)
    if left == right:
        return True
    # A command that is left may stand for anything, though hardly for nothing.
    return None if "\\" in left + right and left and right else False


def _switch(macros: Macros, name: str) -> bool | None:
    return macros.switches.get(rf"\if{name.strip()}")


def _ifthen(macros: Macros, test: str) -> bool | None:
    cursor = Cursor(test)
    negated = cursor.take(r"\not") or cursor.take(r"\NOT")
    if found := cursor.match(_COMPARISON):
        value = _compared(found, macros)
    elif (name := cursor.match(COMMAND)) and (asked := _IFTHEN.get(name[0])):
        value = asked.decide(macros, *(cursor.read(cursor.argument()) or "" for _ in range(asked.operands)))
    else:
        return None
    if cursor.ahead() < len(test):
        return None
    return _not(value) if negated else value


@dataclass(frozen=True)
class Test:
    """A conditional that takes its branches as arguments."""

    decide: Callable[..., bool | None]
    """Given the macros and the text of each operand."""
    operands: int = 1
    branches: tuple[bool, ...] = (True, False)
    """The value for which each is taken."""


_BLANK = Test(lambda _, text: not text.strip())
_UNDEFINED = Test(lambda macros, name: _not(_defined(name, macros)))
_IFTHEN = {
    r"\boolean": Test(_switch),
    r"\equal": Test(_equal, 2),
    r"\isundefined": _UNDEFINED,
    r"\isempty": _BLANK,
}
_XPARSE: dict[str, Callable[..., bool | None]] = {
    r"\IfBoolean": lambda _, text: {TRUE: True, FALSE: False}.get(text.strip()),
    r"\IfNoValue": lambda _, text: text.strip() == NO_VALUE,
    r"\IfValue": lambda _, text: text.strip() != NO_VALUE,
    r"\IfBlank": _BLANK.decide,
}
TESTS = {
    r"\ifthenelse": Test(_ifthen),
    **dict.fromkeys((r"\iftoggle", r"\ifbool"), Test(_switch)),
    **dict.fromkeys((r"\nottoggle", r"\notbool"), Test(_switch, branches=(False, True))),
    **dict.fromkeys((r"\ifblank", r"\ifstrempty"), _BLANK),
    r"\notblank": Test(_BLANK.decide, branches=(False, True)),
    **dict.fromkeys((r"\ifstrequal", r"\ifdefstring", r"\IfStrEq"), Test(_equal, 2)),
    r"\ifdef": Test(lambda macros, name: _defined(name, macros)),
    r"\ifundef": _UNDEFINED,
    r"\ifcsdef": Test(lambda macros, name: _defined(f"\\{name}", macros)),
    **dict.fromkeys(
        (r"\@ifundefined", r"\ifcsundef"), Test(lambda macros, name: _not(_defined(f"\\{name}", macros)))
    ),
    **dict.fromkeys(
        (r"\@ifpackageloaded", r"\IfPackageLoadedTF", r"\@ifclassloaded"),
        Test(lambda macros, name: name.strip() in macros.packages or None),
    ),
    r"\IfFileExists": Test(lambda _, name: None),
    **{
        name + ending: Test(decide, branches=tuple(letter == "T" for letter in ending))
        for name, decide in _XPARSE.items()
        for ending in ("TF", "T", "F")
    },
}
