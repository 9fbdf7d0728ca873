"""Typst's own functions outside mathematics, and the methods that macros use."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from stepcheck.documents.readers.typst import functions
from stepcheck.documents.readers.typst.symbols import listed_as
from stepcheck.documents.readers.typst.values import (
    Arguments,
    Builtin,
    Content,
    Equation,
    Laid,
    Section,
    Shown,
    Site,
    Unknown,
    Value,
    Words,
    content_of,
    printed,
)
from stepcheck.documents.source import BoundaryKind

# `boxed` and `qedhere` are not Typst's, but packages take them from LaTeX, and they only decorate.
CONSTANTS: dict[str, Value] = {"none": None, "true": True, "false": False, "qedhere": None}
_WRAPPERS = (
    "text box block rect highlight emph strong align pad move scale par link smallcaps underline boxed"
)
_SILENT = "v linebreak parbreak pagebreak colbreak raw image hide metadata cite bibliography outline"
_LAYOUTS: dict[str, BoundaryKind] = {"footnote": "footnote", "strike": "wrong option"}
_LISTS = ("list", "enum", "terms")
_CONTAINERS = "figure quote columns grid stack place page rotate super sub"
NAMES = frozenset(
    {*f"{_WRAPPERS} {_SILENT} {_CONTAINERS} h table heading ref math sym std".split(), *_LAYOUTS, *_LISTS}
)

_OPERATORS: dict[str, Callable[[Any, Any], Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_LARGEST = 2**63
_LONGEST = 100_000


def call(function: Builtin, arguments: Arguments, site: Site) -> Value:
    name, last = function.name, arguments.positional[-1] if arguments.positional else None
    if name == "math.equation":
        parts = tuple(functions.parts_of(last, site))
        return Content((Equation(parts, display=arguments.named.get("block") is True),))
    if name.startswith("math.") or name == "h":
        name = listed_as(name.removeprefix("math."))
        if (result := functions.apply(name, arguments, site)) is not None:
            formula = Content((Equation(tuple(result)),))
            return Content((Shown(Content(), formula),)) if name == "h" else formula
    elif name in _SILENT.split():
        return None
    elif name in _WRAPPERS.split() or name in ("table.cell", "grid.cell"):
        return content_of(last, site) if isinstance(last, Content | Unknown | str) else last
    elif name in _LAYOUTS:
        return Content((Laid(_LAYOUTS[name], printed(arguments), site),))
    elif name in _LISTS:
        return Content(tuple(Laid("item", printed(each), site) for each in arguments.positional))
    elif name == "table":
        return _table(arguments, site)
    elif name in ("table.header", "table.footer"):
        return arguments.positional
    elif name == "heading":
        level = arguments.named.get("level", arguments.named.get("depth"))
        return Content((Section(level if isinstance(level, int) else 1, content_of(last, site), site),))
    elif name == "ref" and isinstance(last, str):
        return Content((reference(last, site),))
    return Unknown(name, arguments, printed(arguments))


def reference(label: str, site: Site) -> Shown:
    """Within a formula, a reference is only a remark."""
    return Shown(Content((Words(rf"\eqref{{{label}}}", site),)), None)


def _table(arguments: Arguments, site: Site) -> Content:
    columns = arguments.named.get("columns", 1)
    width = len(columns) if isinstance(columns, tuple) else columns if isinstance(columns, int) else 1
    values = [v for each in arguments.positional for v in (each if isinstance(each, tuple) else (each,))]
    lines = [each for each in values if isinstance(each, Unknown) and each.name.endswith("line")]
    cells = [Laid("cell", content_of(each, site), site) for each in values if each not in lines]
    width = max(width, 1)
    rows = (Laid("row", Content(tuple(cells[i : i + width])), site) for i in range(0, len(cells), width))
    return Content((Laid("table", Content(tuple(rows)), site),))


def joined(values: list[Value], site: Site) -> Value:
    """The value of several expressions in a row."""
    values = [each for each in values if each is not None]
    if len(values) <= 1:
        return values[0] if values else None
    if len(strings := [each for each in values if isinstance(each, str)]) == len(values):
        return "".join(strings) if sum(map(len, strings)) < _LONGEST else Unknown()
    if len(arrays := [each for each in values if isinstance(each, tuple)]) == len(values):
        return tuple(each for array in arrays for each in array)
    return Content(tuple(element for each in values for element in content_of(each, site).elements))


def binary(sign: str, left: Value, right: Value, site: Site) -> Value:
    if all(isinstance(each, int | float) for each in (left, right)) and sign in _OPERATORS:
        result = None if sign == "/" and not right else _OPERATORS[sign](left, right)
        return result if isinstance(result, int | float) and abs(result) < _LARGEST else Unknown()
    if sign in ("and", "or") and isinstance(left, bool):
        return right if left == (sign == "and") else left
    if sign in ("==", "!=") and not any(isinstance(each, Unknown | Builtin) for each in (left, right)):
        if any(isinstance(each, str | int | float | None) for each in (left, right)):
            return (left == right) == (sign == "==")
    if sign == "+" and all(isinstance(each, Content | str | tuple | None) for each in (left, right)):
        return joined([left, right], site)
    return Unknown(body=printed((left, right)))


def method(target: Value, name: str, arguments: Arguments, site: Site) -> Value:
    """Of the methods that call no function."""
    match target, name, arguments.positional:
        case Builtin(), "with", _:
            return replace(target, bound=target.bound.then(arguments))
        case Arguments(), "pos" | "named", ():
            return target.positional if name == "pos" else target.named
        case tuple(), "len", ():
            return len(target)
        case tuple(), "first" | "last", () if target:
            return target[0 if name == "first" else -1]
        case tuple(), "at", (int(index),) if -len(target) <= index < len(target):
            return target[index]
        case dict(), "at", (str(key),) if key in target:
            return target[key]
        case tuple(), "join", _ if not arguments.named:
            return joined(
                [v for i, each in enumerate(target) for v in (*arguments.positional[:i], each)], site
            )
    return Unknown(name, body=printed((target, arguments)))
