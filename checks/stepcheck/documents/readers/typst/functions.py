"""Typst's mathematical functions, in LaTeX."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

from stepcheck.documents.readers.collector import unknown
from stepcheck.documents.readers.typst.symbols import ACCENTS, COMMANDS, FENCES, SYMBOLS, listed_as
from stepcheck.documents.readers.typst.values import (
    Arguments,
    Block,
    Builtin,
    Content,
    Equation,
    Laid,
    Length,
    Part,
    Shown,
    Site,
    Unknown,
    Value,
    Words,
)
from stepcheck.documents.source import Broken

Parts = list[Part]

_MATRICES = {"(": "pmatrix", "[": "bmatrix", "{": "Bmatrix", "|": "vmatrix", "‖": "Vmatrix", "": "matrix"}
_MATRICES |= {r"\{": "Bmatrix", r"\|": "Vmatrix", "||": "Vmatrix"}
_RELATION = re.compile(r"[=<>]|\\(?:[lgn]eq|approx|equiv|sim|to|\w*(?:right|left)arrow)", re.IGNORECASE)
_FONTS = (r"\mathbf{", r"\mathrm{")
_UNSAFE = re.compile(r"[\\{}$&#^_~]")


def latex_of(parts: Iterable[Part]) -> str:
    return "".join(part.latex for part in parts).strip()


def command(latex: str) -> str:
    """With a blank after it if a letter would run into it."""
    return f"{latex} " if latex.startswith("\\") and latex[-1].isalpha() else latex


def text(words: str) -> str:
    safe = _UNSAFE.sub(" ", words).replace("%", r"\%")
    return rf"\text{{{safe}}}" if safe.strip() else r"\," if safe else "{}"


def parts_of(value: Value, site: Site) -> Parts:
    """A value as a formula shows it."""
    if isinstance(value, Content):
        return [part for element in value.elements for part in _element(element, site)]
    if isinstance(value, Builtin) and (latex := SYMBOLS.get(listed_as(value.name.removeprefix("math.")))):
        return [Part(command(latex), site)]
    if isinstance(value, str):
        return [Part(text(value), site)]
    if isinstance(value, int | float) and not isinstance(value, bool) and "e" not in str(value):
        return [Part(str(value).removesuffix(".0"), site)]
    if isinstance(value, Unknown) and value.arguments and value.arguments.positional:
        cells = [parts_of(each, site) for each in value.arguments.positional]
        return _filled(site, f"{unknown(value.name)}(", _separated(cells, ", ", site), ")")
    name = value.name.removeprefix("math.") if isinstance(value, Unknown | Builtin) else ""
    return [] if value is None else [Part(unknown(name), site)]


def _element(element: object, site: Site) -> Parts:
    if isinstance(element, Equation):
        return list(element.parts)
    if isinstance(element, Words):
        return [Part(text(element.text) if element.text.strip() else " ", element.site)]
    if isinstance(element, Shown):
        return parts_of(element.value, site)
    if isinstance(element, Block) or (isinstance(element, Laid) and element.kind != "footnote"):
        return parts_of(element.body, site)
    return [Part(unknown(""), site)] if isinstance(element, Broken) else []


def _filled(site: Site, *pieces: str | Parts) -> Parts:
    return [part for each in pieces for part in ([Part(each, site)] if isinstance(each, str) else each)]


def _separated(cells: Sequence[Parts], separator: str, site: Site) -> Parts:
    return [part for index, cell in enumerate(cells) for part in [Part(separator, site)][:index] + cell]


def attached(base: Parts, scripts: Sequence[tuple[str, Parts, Site]], site: Site) -> Parts:
    """`scripts` has the mark, the content and the site of each."""
    if _RELATION.fullmatch(latex_of(base)):  # A note on a relation.
        for mark, script, _ in scripts:
            base = _filled(site, r"\overset{" if mark == "^" else r"\underset{", script, "}{", base, "}")
        return base
    return base + [part for mark, script, own in scripts for part in _filled(own, mark + "{", script, "}")]


def _letters(parts: Parts) -> Parts:
    """A string that a font or `op` is applied to is no longer prose."""
    word = re.fullmatch(r"\\text\{([^{}]*)\}", latex_of(parts))
    return [Part(word[1], parts[0].site)] if word else parts


def _command(name: str, argument: Parts, site: Site) -> Parts:
    opener = f"{name}{{"
    if name.startswith(r"\math"):
        argument = _letters(argument)
    inner = [part for part in argument if part.latex.strip()]
    if opener in _FONTS and inner and inner[0].latex in _FONTS and inner[0].site == inner[-1].site:
        opener, argument = min(opener, inner[0].latex), inner[1:-1]  # Bold and upright is bold.
    return _filled(site, opener, argument, "}")


def _grid(rows: Sequence[Sequence[Value]], arguments: Arguments, site: Site) -> Parts | None:
    delimiter = arguments.named.get("delim", "(")
    delimiter = delimiter[0] if isinstance(delimiter, tuple) and delimiter else delimiter
    name = _MATRICES.get(delimiter if isinstance(delimiter, str) else latex_of(parts_of(delimiter, site)))
    if name is None:
        return None
    cells = [[[p for p in parts_of(cell, site) if p.latex != "&"] for cell in row] for row in rows]
    body = _separated([_separated(row, " & ", site) for row in cells], r" \\ ", site)
    return _filled(site, rf"\begin{{{name}}} ", body, rf" \end{{{name}}}")


def _matrix(arguments: Arguments, site: Site) -> Parts | None:
    rows = [row for row in arguments.positional if isinstance(row, tuple)]
    return _grid(rows if len(rows) == len(arguments.positional) else [arguments.positional], arguments, site)


def _vector(arguments: Arguments, site: Site) -> Parts | None:
    return _grid([[each] for each in arguments.positional], arguments, site)


def _cases(arguments: Arguments, site: Site) -> Parts:
    rows = [parts_of(each, site) for each in arguments.positional]
    return _filled(site, r"\begin{cases} ", _separated(rows, r" \\ ", site), r" \end{cases}")


def _attach(arguments: Arguments, site: Site) -> Parts | None:
    if len(arguments.positional) != 1:
        return None

    def scripts(**marks: str) -> list[tuple[str, Parts, Site]]:
        given = ((mark, arguments.named.get(name)) for name, mark in marks.items())
        return [(mark, parts_of(value, site), site) for mark, value in given if value is not None]

    before = scripts(tl="^", bl="_")
    after = attached(parts_of(arguments.positional[0], site), scripts(b="_", br="_", t="^", tr="^"), site)
    return attached([Part("{}" if before else " ", site)], before, site) + after


def _accent(arguments: Arguments, site: Site) -> Parts | None:
    match arguments.positional:
        case (base, Builtin(name=name)) if name.removeprefix("math.") in ACCENTS:
            return _command(ACCENTS[name.removeprefix("math.")], parts_of(base, site), site)
    return None


def _space(arguments: Arguments, site: Site) -> Parts:
    narrow = any(isinstance(each, Length) and each.ems < 1 for each in arguments.positional)
    return [Part(r"\," if narrow else r"\quad ", site)]


_BY_ARGUMENTS: dict[str, Callable[[Arguments, Site], Parts | None]] = {
    "mat": _matrix,
    "vec": _vector,
    "cases": _cases,
    "attach": _attach,
    "accent": _accent,
    "h": _space,
}
_BRACES = {side + shape: rf"\{side}brace" for side in ("under", "over") for shape in ("brace", "bracket")}
_BRACES |= {side + shape: rf"\{side}brace" for side in ("under", "over") for shape in ("paren", "shell")}
_STYLES = "lr mid stretch scripts limits italic serif display inline script sscript class"
_TEMPLATES: dict[tuple[str, int], tuple[str, ...]] = {
    ("frac", 2): (r"\frac{", "}{", "}"),
    ("binom", 2): (r"\binom{", "}{", "}"),
    ("root", 2): (r"\sqrt[", "]{", "}"),
    **{(name, 1): (rf"\left{left}", rf"\right{right}") for name, (left, right) in FENCES.items()},
    **{(name, 1): (f"{latex}{{", "}") for name, latex in _BRACES.items()},
    **{(n, 2): (f"{latex}{{", "}_{" if n[0] == "u" else "}^{", "}") for n, latex in _BRACES.items()},
}
"""For a function and a number of arguments, the LaTeX around them."""
FUNCTIONS = frozenset(
    {
        *_BY_ARGUMENTS,
        *COMMANDS,
        *_STYLES.split(),
        *(name for name, _ in _TEMPLATES),
        "op",
        "round",
        "equation",
    }
) - {"h"}


def apply(name: str, arguments: Arguments, site: Site) -> Parts | None:
    """None if the function, or this use of it, has no counterpart."""
    if name in _BY_ARGUMENTS:
        return _BY_ARGUMENTS[name](arguments, site)
    parts = [parts_of(each, site) for each in arguments.positional]
    if name in _STYLES.split() and parts:
        return _separated(parts[name == "class" :], ", ", site)
    if name in COMMANDS and len(parts) == 1:
        return _command(COMMANDS[name], parts[0], site)
    if name == "op" and len(parts) == 1:
        letters = _letters(parts[0])
        return parts[0] if letters is parts[0] else _filled(site, r"\operatorname{", letters, "}")
    if (template := _TEMPLATES.get((name, len(parts)))) is None:
        return None
    return _filled(
        site, template[0], *(each for pair in zip(parts, template[1:], strict=True) for each in pair)
    )
