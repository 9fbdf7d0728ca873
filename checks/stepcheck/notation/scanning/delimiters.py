r"""`\left`, `\right` and `\big`: what they say about a bracket, and the invisible `\left.` and `\right.`."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import TYPE_CHECKING

from stepcheck.errors import NotationError
from stepcheck.notation.tokens import BINARY, Kind, Token, partners
from stepcheck.notation.vocabulary import SYMBOLS

if TYPE_CHECKING:
    from stepcheck.notation.scanning.scanner import Scanner

_DELIMITER = re.compile(r"\s*(\\[a-zA-Z]+|\\.|\{(?:[^{}\\]|\\[a-zA-Z]+|\\.)\}|.)", re.DOTALL)
_LOOKBACK = 400
_BRACKETS = (Kind.OPEN, Kind.CLOSE, Kind.BAR)
_OTHERS = {".": (Kind.STOP, "."), "<": (Kind.OPEN, "⟨"), ">": (Kind.CLOSE, "⟩"), r"\mid": (Kind.BAR, "|")}


def _delimiter(scanner: Scanner, start: int) -> tuple[Kind, str]:
    spelt = scanner.take(_DELIMITER).strip()
    spelt = spelt[1:-1] if len(spelt) > 2 and spelt[0] == "{" else spelt
    symbol = _OTHERS.get(spelt) or SYMBOLS.get(spelt)
    if symbol is None or not (symbol[0] in _BRACKETS or symbol[1] in (".", "/")):
        raise NotationError("a bracket is expected here", start, scanner.at)
    return symbol


def scan_sized(kind: Kind, scanner: Scanner, start: int) -> None:
    found, text = _delimiter(scanner, start)
    if text == "/":
        scanner.emit(found, text, start)
    else:
        # A round bracket keeps its own role, as in the `\left. x \left)` that balances a row.
        scanner.emit(found if text in "()" else kind, text, start).sized = True


def scan_big(role: Kind, scanner: Scanner, start: int) -> None:
    kind, text = _delimiter(scanner, start)
    if text != ".":
        scanner.emit(role if kind is Kind.BAR else kind, text, start)


def settle(tokens: list[Token]) -> list[Token]:
    """Give each invisible delimiter its meaning, or drop it."""
    if len(tokens) < 2:
        return tokens
    texts = {token.text for token in tokens}
    if "<" in texts and ">" in texts:
        _angle_brackets(tokens)
    if "|" in texts:
        _evaluation_bars(tokens)
    if "mod" in texts:
        tokens = _moduli(tokens)
    if "." not in texts:
        return tokens
    _placeholders(tokens)
    opened: list[int] = []
    dropped = {at for at, token in enumerate(tokens) if token.sized and token.text == "."}
    for at, token in enumerate(tokens):
        if token.sized and token.kind is Kind.OPEN:
            opened.append(at)
        elif token.sized and opened:
            first = opened.pop()
            dropped ^= _settle_pair(tokens, first, at)
    return [token for at, token in enumerate(tokens) if at not in dropped]


def _evaluation_bars(tokens: list[Token]) -> None:
    r"""`\mid` and `\lvert` neither separate nor open where a script follows them."""
    for token, following in pairwise(tokens):
        if token.text == "|" and following.kind is Kind.SCRIPT and token.kind in (Kind.SEPARATOR, Kind.OPEN):
            token.kind = token.kind if token.sized else Kind.BAR


def _moduli(tokens: list[Token]) -> list[Token]:
    r"""`(\text{mod } n)` and `\text{ mod } n` are `\pmod n`."""
    closes, dropped = partners(tokens), set()
    for at, token in enumerate(tokens):
        if token.text == "mod" and token.kind in (Kind.TEXT, Kind.OPERATION) and 0 < at < len(tokens) - 1:
            token.kind = Kind.OPERATION
            if tokens[at - 1].text == "(" and at - 1 in closes:
                dropped |= {at - 1, closes[at - 1]}
                token.start = tokens[at - 1].start
                last = tokens[closes[at - 1] - 1]
                last.outer = last.start, tokens[closes[at - 1]].end
    return [token for at, token in enumerate(tokens) if at not in dropped]


def _placeholders(tokens: list[Token]) -> None:
    r"""A `\square` or a `?` beside an operator stands for something, and ends no sentence."""
    for at, token in enumerate(tokens):
        if token.kind is Kind.STOP and token.note == "blank":
            before, after = tokens[max(at - 1, 0)], tokens[min(at + 1, len(tokens) - 1)]
            if before.kind in (*BINARY, Kind.OPEN) or after.kind in (*BINARY, Kind.SCRIPT, Kind.CLOSE):
                token.kind, token.text = Kind.NAME, r"\operatorname{?}"


def _settle_pair(tokens: list[Token], first: int, last: int) -> set[int]:
    """Rewrite a pair in place, and give the places whose being dropped is reversed."""
    left, right = tokens[first], tokens[last]
    script_follows = last + 1 < len(tokens) and tokens[last + 1].kind is Kind.SCRIPT
    is_block = last > first + 1 and tokens[first + 1].text in ("grid", "layout", "cases")
    if left.text == "." and right.text in "|]" and script_follows and not _spans_rows(tokens, first, right):
        left.text, right.text = "[", "]"
        right.note = "bar"
        return {first}
    if {left.text, right.text} == {".", "|"} and _is_enclosed(tokens, first):
        (left if left.text == "|" else right).kind = Kind.SEPARATOR
        return set()
    if left.text == "." and right.text == "}" and is_block:
        return {last}
    if left.text == "{" and right.text == "." and is_block:
        inside = tokens[first + 1 : last]
        rows = inside[0].args[0] if inside[0].kind is Kind.CONSTRUCT and len(inside) == 1 else inside
        tokens[first] = Token(Kind.CONSTRUCT, "cases", left.start, right.end, (rows,))
        return {at for at in range(first + 1, last) if not (tokens[at].sized and tokens[at].text == ".")}
    return set()


def _is_enclosed(tokens: list[Token], at: int) -> bool:
    r"""In a bracket, and with no script, `\left| X \right.` is the bar of a condition."""
    marks = [
        token
        for token in tokens[max(at - _LOOKBACK, 0) : at]
        if token.kind in (Kind.OPEN, Kind.CLOSE) and token.text != "."
    ]
    return sum(1 if token.kind is Kind.OPEN else -1 for token in marks if token.text != "|") > 0


def _angle_brackets(tokens: list[Token]) -> None:
    """`<x>` and `<u, v>`, where no comparison can stand."""
    relations = [at for at, token in enumerate(tokens) if token.kind is Kind.RELATION]
    for first, last in pairwise(relations):
        if tokens[first].text == "<" and tokens[last].text == ">" and last > first + 1:
            opens = first == 0 or tokens[first - 1].kind in (Kind.RELATION, Kind.OPEN, *BINARY)
            closes = last + 1 == len(tokens) or tokens[last + 1].kind in (
                Kind.RELATION,
                Kind.SCRIPT,
                Kind.CLOSE,
            )
            if closes or (opens and tokens[last + 1].kind in BINARY):
                tokens[first].kind, tokens[first].text = Kind.OPEN, "⟨"
                tokens[last].kind, tokens[last].text = Kind.CLOSE, "⟩"


def _spans_rows(tokens: list[Token], first: int, right: Token) -> bool:
    r"""`\left. b \right]_0^1` may end a `\left[ a \right.` of the row before."""
    before = [
        token.text
        for token in tokens[max(first - _LOOKBACK, 0) : first]
        if token.kind in (Kind.OPEN, Kind.CLOSE)
    ]
    return right.text == "]" and before.count("[") > before.count("]")
