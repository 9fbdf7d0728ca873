"""How each kind of definition is read."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from stepcheck.documents.readers.macros import Macro, Macros, compiled, is_program
from stepcheck.documents.readers.tex import COMMAND, DISPLAYS, Cursor
from stepcheck.documents.readers.xparse import parameters_of

_OPENS_MATH = re.compile(
    rf"\\(?:begin\s*\{{|csname\s+)?(?:{DISPLAYS}|array|aligned|split|cases|[pbvBV]?matrix|smallmatrix)\b"
    r"|(?<!\\)\\\[|\\left\b|\$\$|\A[^$]*(?:\$|\\\()(?:\\displaystyle)?\s*\Z"
)
_BARE_DISPLAY = re.compile(rf"\\(end)?({DISPLAYS})\b")
_DEF_PARAMETERS = re.compile(r"[^{}]{0,200}(?=\{)")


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
    overlay = cursor.take("<>")
    name, (count, default), body = _name(cursor), _signature(cursor), cursor.read(cursor.argument())
    if name is None or body is None:
        return False
    macro = _command(body, count, default)
    if overlay:
        macro = replace(macro, body=compiled(body, count + 1), overlay=True)
    if overwrite or not (name in macros.known or name in macros.doubtful):
        macros.define(name, macro)
    return True


def _document_command(cursor: Cursor, macros: Macros, *, overwrite: bool = True) -> bool:
    name, signature, body = _name(cursor), cursor.read(cursor.group()), cursor.read(cursor.group())
    if name is None or signature is None or body is None:
        return False
    if not overwrite and name in macros.known:
        return True
    if (parameters := parameters_of(signature)) is None:
        macros.known.pop(name, None)
    else:
        macros.define(name, Macro(compiled(body, len(parameters)), parameters=parameters))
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
        macros.set_switch(name, macros.switches[target])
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


def _paired_body(cursor: Cursor, macros: Macros, *, flanked: bool = False) -> bool:
    name, (count, _) = _name(cursor), _signature(cursor)
    parts = [cursor.read(cursor.argument()) for _ in range(5 if flanked else 3)]
    if name is None or None in parts:
        return False
    before, left, right, after, body = parts if flanked else ("", *parts[:2], "", parts[2])
    body = re.sub(r"\\delimsize\b|\\(?:mathopen|allowbreak|nonscript)\b(?:\{\})?", " ", body or "")
    if r"\given" in body:  # The manual of mathtools has the body define its own bar.
        macros.define(r"\given", Macro(compiled(r"\mid")))
    shifted = (
        part + 1 if isinstance(part, int) else part
        for part in compiled(rf"{before}\left{left} {body} \right{right} {after}", count)
    )
    macros.define(name, Macro(tuple(shifted), ("",) * count, "", starred=True))
    return True


def _environment(cursor: Cursor, macros: Macros) -> bool:
    cursor.take("*")
    name, signature = cursor.read(cursor.group()), _signature(cursor)
    begin, end = cursor.read(cursor.argument()), cursor.read(cursor.argument())
    if name is None or begin is None or end is None:
        return False
    _define_environment(macros, name, _command(_spelt_out(begin), *signature), end)
    return True


def _document_environment(cursor: Cursor, macros: Macros) -> bool:
    name, signature, begin, end = (cursor.read(cursor.group()) for _ in range(4))
    if name is None or signature is None or begin is None or end is None:
        return False
    signature, takes_body = re.subn(r"[+!]*b\s*\Z", "", signature)
    if (parameters := parameters_of(signature)) is not None:
        if takes_body:
            begin, _, rest = begin.partition(f"#{len(parameters) + 1}")
            end = rest + end
        opening = Macro(compiled(_spelt_out(begin), len(parameters)), parameters=parameters)
        _define_environment(macros, name, opening, end)
    return True


def _environ(cursor: Cursor, macros: Macros) -> bool:
    name, signature, body = cursor.read(cursor.group()), _signature(cursor), cursor.read(cursor.group())
    if name is None or body is None:
        return False
    begin, _, end = body.partition(r"\BODY")
    _define_environment(macros, name, _command(_spelt_out(begin), *signature), end)
    return True


def _define_environment(macros: Macros, name: str, opening: Macro, end: str) -> None:
    """One that opens no formula is a block of text, and stays as it is."""
    if _OPENS_MATH.search(opening.text) and not is_program(opening.text + end) and "#" not in end:
        macros.define(rf"\begin{{{name}}}", opening)
        macros.define(rf"\end{{{name}}}", Macro(compiled(_spelt_out(end))))


def _listing(cursor: Cursor, macros: Macros) -> bool:
    """An environment for code."""
    cursor.option()
    if name := cursor.read(cursor.group()):
        macros.define(rf"\begin{{{name}}}", Macro((" ",), (rf"\end{{{name}}}",), final=True))
        _signature(cursor)
        cursor.group()
        cursor.group()
    return name is not None


def _unit(cursor: Cursor, macros: Macros) -> bool:
    cursor.option()
    name, symbol = _name(cursor), cursor.read(cursor.argument())
    if name is None or symbol is None:
        return False
    macros.define(name, Macro(compiled(f"{{{symbol}}}"), final=True))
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


def _toggle(cursor: Cursor, macros: Macros, value: bool | None = None) -> bool:
    """A switch of ifthen or etoolbox. Without a value, the next argument gives one."""
    name = cursor.read(cursor.group())
    if value is None:
        value = {"true": True, "false": False}.get((cursor.read(cursor.group()) or "").strip().lower())
    if name is not None:
        macros.set_switch(rf"\if{name.strip()}", value)
    return name is not None


Definer = Callable[[Cursor, Macros], bool]
"""Reads a definition from just after its first command, and says whether it was complete."""

_ROWS: list[tuple[str, Definer]] = [
    (r"\newcommand \renewcommand \DeclareRobustCommand \newrobustcmd \renewrobustcmd", _new_command),
    (r"\providecommand \providerobustcmd", partial(_new_command, overwrite=False)),
    (
        r"""\NewDocumentCommand \RenewDocumentCommand \DeclareDocumentCommand
        \NewExpandableDocumentCommand \RenewExpandableDocumentCommand \DeclareExpandableDocumentCommand""",
        _document_command,
    ),
    (r"\ProvideDocumentCommand", partial(_document_command, overwrite=False)),
    (r"\def \gdef", _def),
    (r"\edef \xdef", partial(_def, expanded=True)),
    (r"\let \NewCommandCopy \RenewCommandCopy \DeclareCommandCopy \LetLtxMacro", _let),
    (r"\DeclareMathOperator", _operator),
    (r"\DeclarePairedDelimiter \DeclarePairedDelimiters", _paired_delimiter),
    (r"\DeclarePairedDelimiterX", _paired_body),
    (r"\DeclarePairedDelimiterXPP", partial(_paired_body, flanked=True)),
    (r"\newenvironment \renewenvironment", _environment),
    (r"\NewDocumentEnvironment \RenewDocumentEnvironment \DeclareDocumentEnvironment", _document_environment),
    (r"\NewEnviron \RenewEnviron", _environ),
    (r"\lstnewenvironment \DefineVerbatimEnvironment \newtcblisting", _listing),
    (r"\DeclareSIUnit", _unit),
    (r"\newtheorem", _theorem),
    (r"\newif", _switch),
    (r"\newtoggle \newbool \newboolean \togglefalse \boolfalse", partial(_toggle, value=False)),
    (r"\toggletrue \booltrue", partial(_toggle, value=True)),
    (r"\settoggle \setbool \setboolean", _toggle),
]
DEFINERS = {name: definer for names, definer in _ROWS for name in names.split()}
