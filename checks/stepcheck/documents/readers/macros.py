"""The macros that a document defines."""

from __future__ import annotations

import re
from collections.abc import Hashable
from dataclasses import dataclass

from stepcheck.documents.readers.tex import COMMAND, DISPLAYS, Cursor, ends_in_word
from stepcheck.documents.readers.xparse import Parameter

_FUNCTIONS = "sin|cos|tan|cot|sec|csc|sinh|cosh|tanh|coth|arcsin|arccos|arctan|exp|ln|log"
_KEPT = re.compile(
    rf"""\\(?:{_FUNCTIONS}|[dtc]?frac|[dt]?binom|sqrt|sum|prod|i+nt|lim|det|min|max|left|right|[bB]igg?[lr]?
    |[lg]eq?|neq?|approx|iff|implies|to|cdot|times|pm|infty|partial|[lc]?dots|vec|bar|hat|tilde|d?dot
    |overline|widehat|widetilde|(?:over|under)(?:brace|set)|boxed|text|mathrm|operatorname|intertext
    |label|tag|ref|eqref|begin|end|item|par|part|chapter|(?:sub)*section|paragraph|input|include|[][()\\,;!])
    |\\(?:begin|end)\{{(?:{DISPLAYS}|document|split|aligned|cases|[pbvBV]?matrix)\*?\}}""",
    re.VERBOSE,
)
_OTHER_LOGARITHM = re.compile(r"\\ln\b|\{ln\}|log\}*_")
_PROGRAM = re.compile(
    r"\\(?:if(?:x(?!\s*(?:&|\\\\|\\relax|\\@?empty)\s*#)|dim|case|cat|odd|empty|defined|csname)\b|@if(?!star)|@for"
    r"|ifnum(?!\s*(?:#\d|\d+)\s*[<=>]\s*#?\d)|expandafter|csname|futurelet|loop\b|foreach|whiledo)"
)
_BRANCHES = re.compile(r"\\@?[iI]f(?!f\b)")
_MATH_CHOICE = re.compile(r"\\mathchoice(?![A-Za-z])")
_PARAMETER = re.compile(r"\\.|#[#1-9]", re.DOTALL)
_STYLE = re.compile(
    r"\\(?:math(?:bf|bb|rm|sf|it|cal|scr|ds)|boldsymbol|bm|text(?:rm|bf|sf)?|[,;!])(?![a-z])|[{}\s]"
)
_LONGEST_CHAIN = 10
_LONGEST_PLAIN = 1000


@dataclass(frozen=True)
class Macro:
    body: tuple[str | int, ...]
    """Text, and the indices of arguments."""
    delimiters: tuple[str, ...] = ()
    """For each required argument, the text that ends it; empty for an ordinary one."""
    default: str | None = None
    """If not None, an optional argument comes first."""
    prefix: str = ""
    starred: bool = False
    final: bool = False
    r"""The body is not expanded again, as after `\let` to a standard command."""
    parameters: tuple[Parameter, ...] = ()
    """Those of xparse, in place of the default and the delimiters."""
    overlay: bool = False
    """A further argument names the slides, with its angle brackets, or is empty."""

    @property
    def text(self) -> str:
        return "".join(part if isinstance(part, str) else f"#{part + 1}" for part in self.body)


class Macros:
    r"""Macros by name, with the backslash. An environment is two macros, `\begin{x}` and `\end{x}`."""

    def __init__(self) -> None:
        self.known: dict[str, Macro] = {}
        self.switches: dict[str, bool | None] = {r"\iftrue": True, r"\iffalse": False, r"\ifmmode": True}
        self.theorems: dict[str, str] = {}
        """The printed name of each theorem-like environment."""
        self.packages: set[str] = set()
        self.branch: Hashable = None
        """The branch of an undecided conditional within which definitions are now made, if any."""
        self.doubtful: set[str] = set()
        """The macros whose meaning depends on such a branch. They are not expanded."""
        self.replaced: tuple[str, Macro] | None = None
        """What the last definition took the place of."""
        self._branches: dict[str, Hashable] = {}

    def plain(self, token: str) -> str:
        """The text that a macro without parameters stands for; any other token as it is."""
        macro = self.known.get(token)
        return str(macro.body[0]) if macro and len(macro.body) == 1 else token

    def spelt_out(self, text: str) -> str:
        """A short text, such as the name of a file, with its macros without parameters expanded."""
        for _ in range(_LONGEST_CHAIN):
            if "\\" in text and len(text) < _LONGEST_PLAIN:
                text = re.sub(r"(\\[A-Za-z@]+) *", lambda found: self.plain(found[1]), text)
        return text.strip()

    def is_sure(self, name: str) -> bool:
        """Whether a macro is defined, whichever way the undecided conditionals go."""
        return name in self.known and self._branches.get(name) in (None, self.branch)

    def define(self, name: str, macro: Macro) -> None:
        text, old = macro.text, self.known.get(name)
        # Authors restyle \frac, \vec or \sin, and still mean a fraction, a vector or a sine.
        if _KEPT.fullmatch(name) and not (name == r"\log" and _OTHER_LOGARITHM.search(text)):
            return
        if self.branch is None:
            self.doubtful.discard(name)
        elif old and self._branches.get(name) != self.branch and _differ(old, macro):
            self.doubtful.add(name)
        self._branches[name] = self.branch
        self.replaced = (name, old) if old else None
        # Left unexpanded, it is reported as unread rather than misread.
        if name in self.doubtful or is_program(text, name):
            self.known.pop(name, None)
        else:
            self.known[name] = macro

    def set_switch(self, name: str, value: bool | None) -> None:
        sure = self.branch is None or self.switches.get(name, value) == value
        self.switches[name] = value if sure else None


def _differ(one: Macro, other: Macro) -> bool:
    """In more than their fonts."""
    return (_STYLE.sub("", one.text), one.default) != (_STYLE.sub("", other.text), other.default)


def is_program(body: str, name: str = "") -> bool:
    """Whether it takes a TeX engine to expand this, as it does a loop."""
    return bool(_PROGRAM.search(body) or (_BRANCHES.search(body) and name in COMMAND.findall(body)))


def compiled(body: str, count: int = 0) -> tuple[str | int, ...]:
    """Split a macro's body at its parameters."""
    parts: list[str | int] = []
    body = _display_choice(body)
    position = 0
    for found in _PARAMETER.finditer(body):
        if found[0] == "##":
            parts.append(body[position : found.start() + 1])
        elif found[0][0] == "#" and int(found[0][1]) <= count:
            parts += [body[position : found.start()], int(found[0][1]) - 1]
        else:
            continue
        position = found.end()
    parts.append(body[position:])
    if (
        len(parts) > 1
    ):  # Text on both sides of the arguments lets a range that leaves one take the whole call.
        parts[0], parts[-1] = parts[0] or " ", parts[-1] or " "
    return tuple(part + " " if isinstance(part, str) and ends_in_word(part) else part for part in parts)


def _display_choice(body: str) -> str:
    r"""`\mathchoice` gives one thing in four sizes."""
    if found := _MATH_CHOICE.search(body):
        cursor = Cursor(body, found.end())
        choices = [cursor.read(cursor.group()) for _ in range(4)]
        if None not in choices:
            return f"{body[: found.start()]}{{{choices[0]}}}{body[cursor.position :]}"
    return body
