"""Text to a tree, or to the statements of a formula."""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from stepcheck.notation.formula import Formula
from stepcheck.notation.parsing.parser import parse_tokens
from stepcheck.notation.scanning.scanner import Scanner
from stepcheck.notation.splitting import split_formula
from stepcheck.notation.tokens import LAYOUT, OPERAND_ENDS, OPERAND_STARTS, TOO_DEEP, Kind, Token
from stepcheck.notation.tree import Node

Dialect = Literal["latex", "typed"]

_LATEX = re.compile(r"\\[a-zA-Z]{2}|\\[{(\[,]|\$")
_WIDE_DIGITS = str.maketrans("０１２３４５６７８９．", "0123456789.")
_FENCED = re.compile(r"\s*(?:\$\$([^$]*)\$\$|\$([^$]*)\$|\\\((.*)\\\)|\\\[(.*)\\\])[\s.]*", re.DOTALL)


def detect_dialect(text: str) -> Dialect:
    """LaTeX has a command or a dollar sign. Each dialect takes much of the other, such as `e^{2x}`."""
    return "latex" if _LATEX.search(text) else "typed"


def scan(text: str, dialect: Dialect | None, decimal_comma: bool | None) -> list[Token]:
    text = text.translate(_WIDE_DIGITS)
    typed = (dialect or detect_dialect(text)) == "typed"
    if dialect is None and (fenced := _FENCED.fullmatch(text)):
        start, end = fenced.span(fenced.lastindex or 0)
        text = " " * start + text[start:end]
    try:
        return Scanner(text, typed=typed, lenient=dialect is None, decimal_comma=decimal_comma).scan()
    except RecursionError:
        return [Token(Kind.ERROR, TOO_DEEP, 0, len(text))]


def parse(text: str, dialect: Dialect | None = None, *, decimal_comma: bool | None = None) -> Node:
    """All of the text as one tree. A full stop at the end is allowed.

    >>> parse("2x^2") == parse(r"2 x^{2}", "latex")
    True
    """
    tokens = scan(text, dialect, decimal_comma)
    while tokens and (
        tokens[-1].kind in LAYOUT or text[tokens[-1].start : tokens[-1].end] in (".", ";", ",")
    ):
        tokens.pop()
    return parse_tokens(_rows_as_list(tokens), text, (0, len(text)))


def _rows_as_list(tokens: list[Token]) -> list[Token]:
    r"""A break between two operands, as in `x=1 \quad y=2`, separates them. It is not a product."""
    shown = [at for at, token in enumerate(tokens) if token.kind not in LAYOUT]
    for before, after in pairwise(shown):
        breaks = [each for each in tokens[before + 1 : after] if each.kind is not Kind.CELL and not each.text]
        if breaks and tokens[before].kind in OPERAND_ENDS and tokens[after].kind in OPERAND_STARTS:
            breaks[0].kind, breaks[0].text = Kind.SEPARATOR, ","
    return tokens


@lru_cache(maxsize=2048)  # A chapter repeats `x` and `f(x)` hundreds of times.
def parse_formula(
    text: str, dialect: Dialect | None = "latex", *, decimal_comma: bool | None = None
) -> Formula:
    """The statements of a formula. A side that cannot be read carries its error, and costs nothing else."""
    return split_formula(scan(text, dialect, decimal_comma), text)
