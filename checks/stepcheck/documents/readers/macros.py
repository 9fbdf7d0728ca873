"""The macros that a document defines, and how each kind of definition is read."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from stepcheck.documents.readers.tex import COMMAND, DISPLAYS, Cursor, ends_in_word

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
    r"\\(?:if(?:x|num|dim|case|cat|odd|thenelse|empty|blank|strempty|strequal|defined|csname)\b|@if|@for"
    r"|If(?:No)?Value|IfBoolean|expandafter|csname|futurelet|loop\b|foreach|whiledo)"
)
_MATH_CHOICE = re.compile(r"\\mathchoice(?![A-Za-z])")
_OPENS_MATH = re.compile(
    rf"\\(?:begin\s*\{{|csname\s+)?(?:{DISPLAYS}|array|aligned|split|cases|[pbvBV]?matrix|smallmatrix)\b"
    r"|(?<!\\)\\\[|\\left\b|\$\$"
)
_BARE_DISPLAY = re.compile(rf"\\(end)?({DISPLAYS})\b")
_PARAMETER = re.compile(r"\\.|#[#1-9]", re.DOTALL)
_DEF_PARAMETERS = re.compile(r"[^{}]{0,200}(?=\{)")
_XPARSE = re.compile(r"(?:O\{([^{}]*)\})?([m\s]*)")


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


class Macros:
    r"""Macros by name, with the backslash. An environment is two macros, `\begin{x}` and `\end{x}`."""

    def __init__(self) -> None:
        self.known: dict[str, Macro] = {}
        self.switches = {r"\iftrue": True, r"\iffalse": False, r"\ifmmode": True}
        self.theorems: dict[str, str] = {}
        """The printed name of each theorem-like environment."""

    def plain(self, token: str) -> str:
        """The text that a macro without parameters stands for; any other token as it is."""
        macro = self.known.get(token)
        return str(macro.body[0]) if macro and len(macro.body) == 1 else token

    def define(self, name: str, macro: Macro) -> None:
        text = "".join(part for part in macro.body if isinstance(part, str))
        # Authors restyle \frac, \vec or \sin, and still mean a fraction, a vector or a sine.
        if _KEPT.fullmatch(name) and not (name == r"\log" and _OTHER_LOGARITHM.search(text)):
            return
        if _PROGRAM.search(text):  # Left unexpanded, it is reported as unread rather than misread.
            self.known.pop(name, None)
        else:
            self.known[name] = macro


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


def _name(cursor: Cursor) -> str | None:
    cursor.take("*")
    name = (cursor.read(cursor.argument()) or "").strip()
    return name if COMMAND.fullmatch(name) else None


def _signature(cursor: Cursor) -> tuple[int, str | None]:
    count = (cursor.read(cursor.option()) or "0").strip()
    return int(count) if re.fullmatch("[0-9]", count) else 0, cursor.read(cursor.option())


def _command(body: str, count: int, default: str | None) -> Macro:
    return Macro(compiled(body, count), ("",) * (count - (default is not None)), default)


def _new_command(cursor: Cursor, macros: Macros, *, overwrite: bool = True) -> bool:
    name, signature, body = _name(cursor), _signature(cursor), cursor.read(cursor.argument())
    if name is None or body is None:
        return False
    if overwrite or name not in macros.known:
        macros.define(name, _command(body, *signature))
    return True


def _document_command(cursor: Cursor, macros: Macros) -> bool:
    name, signature, body = _name(cursor), cursor.read(cursor.group()), cursor.read(cursor.group())
    if name is None or signature is None or body is None:
        return False
    if found := _XPARSE.fullmatch(signature.strip()):
        macros.define(name, _command(body, found[2].count("m") + (found[1] is not None), found[1]))
    else:
        macros.known.pop(name, None)
    return True


def _def(cursor: Cursor, macros: Macros, *, expanded: bool = False) -> bool:
    name, parameters = cursor.match(COMMAND), cursor.match(_DEF_PARAMETERS)
    body = cursor.read(cursor.group())
    if name is None or parameters is None or body is None:
        return False
    if name[0] == r"\csname" or (expanded and name[0] in COMMAND.findall(body)):
        macros.known.pop(name[0], None)  # It takes a TeX engine to know what these define.
        return True
    prefix, *delimiters = (part.strip() for part in re.split("#[1-9]", parameters[0]))
    macros.define(name[0], Macro(compiled(body, len(delimiters)), tuple(delimiters), prefix=prefix))
    return True


def _let(cursor: Cursor, macros: Macros) -> bool:
    name = _name(cursor)
    cursor.take("=")
    target = cursor.read(cursor.argument())
    if name is None or target is None:
        return True
    if target in macros.switches:
        macros.switches[name] = macros.switches[target]
    elif target in (r"\relax", r"\undefined", r"\@undefined"):
        macros.known.pop(name, None)
    else:
        macros.define(name, macros.known.get(target) or Macro(compiled(target), final=True))
    return True


def _operator(cursor: Cursor, macros: Macros) -> bool:
    name, body = _name(cursor), cursor.read(cursor.argument())
    if name is None or body is None:
        return False
    macros.define(name, Macro(compiled(rf"\operatorname{{{body}}}")))
    return True


def _paired_delimiter(cursor: Cursor, macros: Macros) -> bool:
    name, left, right = _name(cursor), cursor.read(cursor.argument()), cursor.read(cursor.argument())
    if name is None or left is None or right is None:
        return False
    # The optional argument is only a size.
    macros.define(name, Macro(compiled(rf"\left{left} #2 \right{right}", 2), ("",), "", starred=True))
    return True


def _environment(cursor: Cursor, macros: Macros) -> bool:
    cursor.take("*")
    name, signature = cursor.read(cursor.group()), _signature(cursor)
    begin, end = cursor.read(cursor.argument()), cursor.read(cursor.argument())
    if name is None or begin is None or end is None:
        return False
    if _OPENS_MATH.search(begin) and not _PROGRAM.search(begin + end):  # Any other is a block of text.
        macros.define(rf"\begin{{{name}}}", _command(_spelt_out(begin), *signature))
        macros.define(rf"\end{{{name}}}", Macro(compiled(_spelt_out(end))))
    return True


def _spelt_out(code: str) -> str:
    r"""Definitions may write `\align` and `\endalign` for the two ends of an environment."""
    return _BARE_DISPLAY.sub(lambda found: rf"\{found[1] or 'begin'}{{{found[2]}}}", code)


def _theorem(cursor: Cursor, macros: Macros) -> bool:
    cursor.take("*")
    name, _, printed = cursor.read(cursor.group()), cursor.option(), cursor.read(cursor.group())
    if name and printed:
        macros.theorems[name] = printed
    return True


def _switch(cursor: Cursor, macros: Macros) -> bool:
    if name := _name(cursor):
        macros.switches[name] = False
    return True


# Each reads a definition from just after its first command, and says whether it was complete.
DEFINERS: dict[str, Callable[[Cursor, Macros], bool]] = {
    r"\newcommand": _new_command,
    r"\renewcommand": _new_command,
    r"\DeclareRobustCommand": _new_command,
    r"\newrobustcmd": _new_command,
    r"\providecommand": lambda cursor, macros: _new_command(cursor, macros, overwrite=False),
    r"\NewDocumentCommand": _document_command,
    r"\RenewDocumentCommand": _document_command,
    r"\DeclareDocumentCommand": _document_command,
    r"\def": _def,
    r"\gdef": _def,
    r"\edef": lambda cursor, macros: _def(cursor, macros, expanded=True),
    r"\xdef": lambda cursor, macros: _def(cursor, macros, expanded=True),
    r"\let": _let,
    r"\NewCommandCopy": _let,
    r"\LetLtxMacro": _let,
    r"\DeclareMathOperator": _operator,
    r"\DeclarePairedDelimiter": _paired_delimiter,
    r"\newenvironment": _environment,
    r"\renewenvironment": _environment,
    r"\newtheorem": _theorem,
    r"\newif": _switch,
}
