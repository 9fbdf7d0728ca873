"""The parameters of macros that are defined as xparse does it."""

from __future__ import annotations

import re
from dataclasses import dataclass

from stepcheck.documents.readers.tex import Cursor, Span

NO_VALUE = "-NoValue-"
TRUE, FALSE = r"\BooleanTrue", r"\BooleanFalse"

_LETTER = re.compile(r"[+!\s]*([A-Za-z])")
_BRACKETS = {"o": ("[", "]"), "g": ("{", "}")}


@dataclass(frozen=True)
class Parameter:
    opener: str = ""
    """Empty for an ordinary argument."""
    closer: str = ""
    """Empty for a token such as a star, which is there or not."""
    default: str | None = None
    """None if the argument must be given."""
    script: bool = False
    """The opener is a mark such as `^`, which an ordinary argument follows."""

    def read(self, cursor: Cursor) -> Span | str | None:
        """The argument's place, or the text that stands for it. None if the call is malformed."""
        if not self.opener:
            return cursor.argument()
        if self.script:
            return cursor.argument() if cursor.take(self.opener) else self.default
        if not self.closer:
            return TRUE if cursor.take(self.opener) else FALSE
        span = cursor.group() if self.opener == "{" else cursor.enclosed(self.opener, self.closer)
        return self.default if span is None else span


def parameters_of(signature: str) -> tuple[Parameter, ...] | None:
    """None if it has a kind of parameter that takes a TeX engine."""
    cursor, found = Cursor(signature), list[Parameter]()
    while letter := cursor.match(_LETTER):
        kind = letter[1].lower()
        if kind == "m":
            found.append(Parameter())
        elif kind in "st":
            found.append(Parameter("*" if kind == "s" else _next(cursor)))
        elif letter[1] == "e":
            found += [Parameter(mark, "", NO_VALUE, script=True) for mark in "".join(_next(cursor).split())]
        elif kind in "ogdr":
            opener, closer = _BRACKETS.get(kind) or (_next(cursor), _next(cursor))
            default = _next(cursor) if letter[1].isupper() else NO_VALUE
            found.append(Parameter(opener, closer, None if kind == "r" else default))
        else:
            return None
    return tuple(found) if cursor.ahead() == len(signature) else None


def _next(cursor: Cursor) -> str:
    return cursor.read(cursor.argument()) or ""
