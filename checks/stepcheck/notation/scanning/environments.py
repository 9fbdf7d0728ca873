"""Environments: those that only lay out rows are dissolved; matrices and cases become one token."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from stepcheck.errors import NotationError
from stepcheck.notation.tokens import Kind, Token

if TYPE_CHECKING:
    from stepcheck.notation.scanning.scanner import Scanner

_LAYOUTS = {
    *("equation", "displaymath", "math", "align", "aligned", "alignat", "alignedat", "flalign", "split"),
    *("gather", "gathered", "multline", "multlined", "eqnarray", "subequations", "subarray", "dmath"),
}
_GRIDS = {
    **dict.fromkeys(("matrix", "smallmatrix", "array"), "grid"),
    **dict.fromkeys(("pmatrix", "bmatrix", "Bmatrix", "psmallmatrix", "bsmallmatrix"), "matrix"),
    **dict.fromkeys(("cases", "dcases", "rcases"), "cases"),
    "vmatrix": "determinant",
}
_WITH_COLUMNS = ("array", "subarray", "alignat", "alignedat")
_POSITION = re.compile(r"\[[tbclr]\]")


def scan_environment(scanner: Scanner, start: int) -> None:
    written = scanner.text[slice(*scanner.argument_span())].strip()
    name = written.removesuffix("*")
    end = _end(scanner, written, start)
    if name not in _LAYOUTS and name not in _GRIDS:
        scanner.at = end.end()
        raise NotationError(f"the environment {name[:40]} is not known", start, scanner.at)
    scanner.take(_POSITION)
    if name in _WITH_COLUMNS:
        scanner.argument_span()
    tokens = scanner.enclosed(scanner.at, end.start())
    scanner.at = end.end()
    if name in _GRIDS:
        scanner.emit(Kind.CONSTRUCT, _GRIDS[name], start, tokens)
    else:
        scanner.out.append(Token(Kind.GAP, "layout", start, start))
        scanner.out.extend([*tokens, Token(Kind.GAP, "layout", scanner.at, scanner.at)])


def _end(scanner: Scanner, name: str, start: int) -> re.Match[str]:
    depth = 1
    for found in _BEGIN_OR_END.finditer(scanner.text, scanner.at, scanner.limit):
        if found[2] == name:
            depth += 1 if found[1] == "begin" else -1
            if depth == 0:
                return found
    opened = scanner.at
    scanner.at = scanner.limit
    raise NotationError(f"the environment {name[:40]} is never ended", start, opened)


_BEGIN_OR_END = re.compile(r"\\(begin|end)\s*\{\s*([a-zA-Z*]+)\s*\}")
