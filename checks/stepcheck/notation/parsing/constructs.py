"""Constructs that carry their arguments: fractions, roots, binomials, accents, matrices and cases."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from stepcheck.errors import NotationError
from stepcheck.notation import tree
from stepcheck.notation.parsing import brackets, calculus
from stepcheck.notation.tokens import LAYOUT, Kind, Token, outside_brackets, split_at
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.parsing.parser import Parser

_OTHERWISE = re.compile(
    r"\b(otherwise|else|elsewhere|ellers|anders|sonst|sinon|altrimenti|otro caso|o\.?w)\b", re.I
)
_LEADS_CONDITION = re.compile(
    r"\W*(if|for|for all|when|whenever|where|hvis|når|als|voor|falls|für|wenn|si|se|pour|para)\W*", re.I
)


def construct(parser: Parser) -> Node:
    token = parser.advance()
    start, end = token.start, token.end
    if calculus.is_leibniz(token):
        return calculus.leibniz(parser, token)
    if token.text == "cases":
        return _cases(parser, token)
    if token.text in ("matrix", "grid", "determinant"):
        matrix = _matrix(parser, token)
        return (
            tree.Function("det", (matrix,), start=start, end=end) if token.text == "determinant" else matrix
        )
    parts = tuple(parser.nested(part, token) for part in token.args)
    match token.text:
        case "frac":
            return tree.Fraction(*parts, start=start, end=end)
        case "sqrt" | "root" | "binomial":
            return tree.Function(token.text, parts, start=start, end=end)
        case "stack":
            return _stack(parser, parts, token)
        case "braced" | "bracketed":
            brace = "{}" if token.text == "braced" else "[]"
            return tree.Group(brace[0], brace[1], parts, (";",), start=start, end=end)
        case "argument":
            return parts[0]
    return tree.Prefix(token.text, parts[0], start=start, end=end)


def _stack(parser: Parser, parts: tuple[Node, ...], token: Token) -> Node:
    r"""`\atop` makes a column inside brackets, and a list of conditions under a sum."""
    if parser.at > 1 and parser.tokens[parser.at - 2].text == "(":
        return tree.Matrix(tuple((part,) for part in parts), start=token.start, end=token.end)
    return tree.Group("", "", parts, (",",), start=token.start, end=token.end)


def _rows(token: Token) -> list[list[Token]]:
    rows = split_at(token.args[0], Kind.ROW)
    return [row for row in rows if any(each.kind not in LAYOUT for each in row)]


def _trimmed(tokens: list[Token]) -> list[Token]:
    """Without the punctuation at either end."""
    tokens = [token for token in tokens if token.kind not in LAYOUT]
    kept = [at for at, token in enumerate(tokens) if token.kind not in (Kind.SEPARATOR, Kind.STOP)]
    return tokens[kept[0] : kept[-1] + 1] if kept else []


def _matrix(parser: Parser, token: Token) -> Node:
    def entry(cell: list[Token]) -> Node:
        tokens = _trimmed(cell)
        if len(tokens) == 1 and tokens[0].kind is Kind.TIMES:  # A star or a dot stands for any entry.
            return tree.Text(tokens[0].text, start=tokens[0].start, end=tokens[0].end)
        return parser.nested(tokens, token) if tokens else tree.Text("", start=token.start, end=token.end)

    rows = [tuple(map(entry, split_at(row, Kind.CELL))) for row in _rows(token)]
    return brackets.matrix(rows, token.start, token.end)


def _cases(parser: Parser, token: Token) -> Node:
    values, conditions = [], []
    for row in _rows(token):
        value, condition = _value_and_condition(row)
        values.append(parser.nested(_trimmed(value), token))
        conditions.append(_condition(parser, _trimmed(condition), token))
    if not values:
        raise NotationError("there are no cases here", token.start, token.end)
    return tree.Cases(tuple(values), tuple(conditions), start=token.start, end=token.end)


def _value_and_condition(row: list[Token]) -> tuple[list[Token], list[Token]]:
    first = next(at for at, token in enumerate(row) if token.kind not in LAYOUT)
    outside = {id(token) for token in outside_brackets(row)}
    for kinds in ((Kind.CELL,), (Kind.TEXT, Kind.GAP, Kind.SEPARATOR)):
        for at in range(first + 1, len(row)):
            if row[at].kind in kinds and id(row[at]) in outside:
                if row[at - 1].kind is Kind.TEXT and _LEADS_CONDITION.fullmatch(row[at - 1].text):
                    return row[: at - 1], row[at:]
                return row[:at], row[at:]
    return row, []


def _condition(parser: Parser, tokens: list[Token], around: Token) -> Node | None:
    if not tokens:
        return tree.Text("", start=around.start, end=around.end)
    if len(tokens) == 1 and _OTHERWISE.search(tokens[0].text):
        return None
    if len(tokens) > 1 and tokens[0].kind is Kind.TEXT and _LEADS_CONDITION.fullmatch(tokens[0].text):
        tokens = tokens[1:]
    return parser.nested(tokens, around)
