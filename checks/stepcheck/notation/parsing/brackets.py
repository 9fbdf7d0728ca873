"""Brackets, and the three things that a bar can do: enclose, separate or evaluate."""

from __future__ import annotations

from itertools import pairwise, takewhile
from typing import TYPE_CHECKING

from stepcheck.errors import NotationError
from stepcheck.notation import tree
from stepcheck.notation.parsing import scripts
from stepcheck.notation.tokens import MAX_DEPTH, TOO_DEEP, Kind, Token
from stepcheck.notation.tree import Node

if TYPE_CHECKING:
    from stepcheck.notation.parsing.parser import Parser

_PAIRS = {"()", "[]", "{}", "||", "‖‖", "⟨⟩", "⌊⌋", "⌈⌉", "|⟩", "⟨|"}
_INTERVALS = {"(]", "[)", "][", "]]", "[["}
_ENTRIES = (Kind.NAME, Kind.NUMBER, Kind.DOTS)
_PROBABILITIES = ("P", r"\mathrm{Pr}", r"\mathbb{P}", r"\mathrm{P}")
_BETWEEN_EVENTS = (Kind.BAR, Kind.SEPARATOR, Kind.OPERATION, Kind.LOGIC)
_LOOKAHEAD = 400
"""Tokens searched for the partner of a bar, which keeps a row of bars from taking quadratic time."""


def group(parser: Parser) -> Node:
    opener = parser.advance()
    outer, parser.in_bars = parser.in_bars, False
    _mark_outward_end(parser, opener)
    if parser.at > 1 and parser.tokens[parser.at - 2].text in _PROBABILITIES:
        _name_lone_signs(parser)
    if opener.text == "[":
        _separate_spaced_entries(parser)
    inside = None if parser.token.kind is Kind.CLOSE and opener.text == "{" else parser.statement()
    parser.in_bars = outer
    if parser.token.kind is not Kind.CLOSE and not parser.token.matches(Kind.BAR, opener.text):
        raise _unclosed(parser, opener)
    closer = parser.advance()
    node = _enclose(opener.text, closer.text, inside, opener.start, closer.end)
    pair = opener.text + closer.text
    if pair not in _PAIRS and not (pair in _INTERVALS and len(node.items) == 2):
        cause = f"{parser.shown(opener)} is closed by {parser.shown(closer)}"
        raise NotationError(cause, opener.start, closer.end)
    if closer.note == "bar":
        return evaluation(parser, node)
    return _as_matrix(node) or node


def _name_lone_signs(parser: Parser) -> None:
    r"""The + of `P(+ \mid D)` is the outcome of a test."""
    ahead = parser.tokens[parser.at : parser.at + _LOOKAHEAD]
    tokens = list(takewhile(lambda token: token.kind not in (Kind.CLOSE, Kind.END), ahead))
    if sum(token.kind is Kind.BAR for token in tokens) > 1:
        return
    apart = [True, *(token.kind in _BETWEEN_EVENTS for token in tokens), True]
    for at, token in enumerate(tokens):
        if token.matches(Kind.SIGN, "+", "-") and apart[at] and apart[at + 2]:
            token.kind = Kind.TEXT


def outward_interval(parser: Parser) -> Node:
    """`]a, b[`"""
    if parser.token.text != "]" or (parser.at and parser.tokens[parser.at - 1].kind is Kind.OPEN):
        raise parser.unexpected()
    return group(parser)


def _mark_outward_end(parser: Parser, opener: Token) -> None:
    """In `[a, b[` the second bracket closes, which shows in that nothing can follow it as an operand."""
    if opener.text not in "[]":
        return
    for steps in range(min(_LOOKAHEAD, len(parser.tokens) - parser.at)):
        token = parser.ahead(steps)
        if token.text == "]":
            return
        if token.matches(Kind.OPEN, "["):
            after = parser.ahead(steps + 1)
            if after.kind in (Kind.END, Kind.OPERATION, Kind.LOGIC, Kind.SEPARATOR) or after.text == "U":
                token.kind = Kind.CLOSE
            return


def _separate_spaced_entries(parser: Parser) -> None:
    r"""Put commas in `[1 \ 2 \ 3]` and `[a -1; 0 b]`, where only spaces part the names and numbers."""
    tokens = list(
        takewhile(lambda token: token.text != "]", parser.tokens[parser.at : parser.at + _LOOKAHEAD])
    )
    is_argument = parser.at > 1 and parser.tokens[parser.at - 2].kind in (
        Kind.NAME,
        Kind.FUNCTION,
        Kind.SCRIPT,
    )
    if is_argument or _evaluates(parser, min(parser.at + len(tokens), len(parser.tokens) - 2)):
        return
    cuts = []
    for at, (before, token) in enumerate(pairwise(tokens), 1):
        is_negative = token.text == "-" and at + 1 < len(tokens) and not tokens[at + 1].spaced
        is_entry = token.kind in _ENTRIES or is_negative
        if is_entry and token.spaced and (before.kind in _ENTRIES or before.text == "_"):
            cuts.append(at)
        elif not (token.text in ("_", ";") or (is_entry and before.text in ("-", ";"))):
            return
    for at in reversed(cuts):
        parser.tokens.insert(parser.at + at, Token(Kind.SEPARATOR, ",", tokens[at].start, tokens[at].start))


def _unclosed(parser: Parser, opener: Token) -> NotationError:
    if parser.token.kind is Kind.END:
        return NotationError(f"this {parser.shown(opener)} is never closed", opener.start, opener.end)
    return parser.unexpected()


def _enclose(opener: str, closer: str, inside: Node | None, start: int, end: int) -> tree.Group:
    if isinstance(inside, tree.Group) and not inside.open:
        return tree.Group(opener, closer, inside.items, inside.separators, start=start, end=end)
    return tree.Group(opener, closer, () if inside is None else (inside,), start=start, end=end)


def _as_matrix(node: tree.Group) -> Node | None:
    """`[[1, 2], [3, 4]]`, `[1, 2; 3, 4]`, or an array in brackets."""
    if node.open + node.close not in ("[]", "()"):
        return None
    if len(node.items) == 1 and isinstance(node.items[0], tree.Matrix):
        return tree.Matrix(node.items[0].rows, start=node.start, end=node.end)
    if node.open != "[":
        return None
    rows = [row.items for row in node.items if isinstance(row, tree.Group) and row.open + row.close == "[]"]
    if set(node.separators) == {",", ";"}:
        cuts = [0, *(at + 1 for at, mark in enumerate(node.separators) if mark == ";"), len(node.items)]
        rows = [node.items[first:last] for first, last in pairwise(cuts)]
    elif len(rows) < len(node.items) or sum(map(len, rows)) == 1:
        return None
    return matrix(rows, node.start, node.end)


def matrix(rows: list[tuple[Node, ...]], start: int, end: int) -> tree.Matrix:
    has_dots = any(isinstance(entry, tree.Dots) for row in rows for entry in row)
    if not rows or (len(set(map(len, rows))) > 1 and not has_dots):
        raise NotationError(
            "the rows of this matrix differ in length" if rows else "this is empty", start, end
        )
    return tree.Matrix(tuple(rows), start=start, end=end)


def bars(parser: Parser) -> Node:
    """`|x|`, `||x||` or `‖x‖`."""
    width = 2 if _is_double(parser) and _doubles_only(parser) else 1
    opener = parser.token
    parser.move_to(parser.at + width)
    outer, parser.in_bars = parser.in_bars, True
    inside = parser.sum()
    parser.in_bars = outer
    closer = parser.ahead(width - 1)
    is_ket = closer.matches(Kind.CLOSE, "⟩") and opener.text == "|"
    if not is_ket and (closer.kind not in (Kind.BAR, Kind.CLOSE) or closer.text != opener.text):
        raise _unclosed(parser, opener)
    parser.move_to(parser.at + width)
    marks = ("‖", "‖") if width == 2 else (opener.text, closer.text)
    return _enclose(*marks, inside, opener.start, closer.end)


def _is_double(parser: Parser) -> bool:
    return parser.token.matches(Kind.BAR, "|") and parser.ahead().matches(Kind.BAR, "|")


def _doubles_only(parser: Parser) -> bool:
    """`||x||` is a norm, but `||x| - |y||` is not."""
    found = _bars_ahead(parser)
    return len(found) >= 4 and found[3] == found[2] + 1


def _bars_ahead(parser: Parser) -> list[int]:
    """Where the bars like this one stand, up to the end of the bracket that holds it."""
    found, depth, text = [], 0, parser.token.text
    for at, token in enumerate(parser.tokens[parser.at : parser.at + _LOOKAHEAD], parser.at):
        depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
        if depth < 0 or (depth == 0 and token.kind in (Kind.RELATION, Kind.SEPARATOR)):
            break
        if depth == 0 and token.matches(Kind.BAR, text):
            found.append(at)
    return found


def bar_opens(parser: Parser) -> bool:
    """Whether a bar after an operand starts a factor, as in `2|x|` and unlike `P(A|B)`."""
    if parser.in_bars or parser.ahead().kind is Kind.SCRIPT:
        return False
    if parser.ahead(2).matches(Kind.CLOSE, "⟩") and not any(
        each.text == "⟨" for each in parser.tokens[: parser.at]
    ):
        return True
    found = _bars_ahead(parser)
    if len(found) % 2 and parser.token.text == "|" and _evaluates(parser, found[-1]):
        found.pop()
    return len(found) % 2 == 0 and not (len(found) == 2 and _is_double(parser))


def _evaluates(parser: Parser, at: int) -> bool:
    after = parser.tokens[at + 1 : at + 3]
    return after[0].kind is Kind.SCRIPT and any(token.matches(Kind.SCRIPT, "_") for token in after)


def take_separator(parser: Parser) -> str:
    token = parser.token
    if token.kind is Kind.SEPARATOR:
        return parser.advance().text
    if token.kind is not Kind.BAR or parser.in_bars or parser.ahead().kind in (Kind.END, Kind.CLOSE):
        return ""
    double = _is_double(parser) and len(_bars_ahead(parser)) == 2
    parser.move_to(parser.at + 1 + double)
    return "‖" if double else token.text


def at_union_letter(parser: Parser) -> bool:
    """Turn the U of `(0, 1) U (2, 3)` into a union, and say whether there was one."""
    token = parser.token
    if token.text not in ("U", "u") or token.kind is not Kind.NAME:
        return False
    before = parser.tokens[max(parser.at - 8, 0) : parser.at]
    is_set = before[-1].text == "}" or any(each.kind is Kind.SEPARATOR for each in before)
    opens = parser.ahead().kind is Kind.OPEN or parser.ahead().text == "]"
    if before[-1].kind is Kind.CLOSE and is_set and opens and _holds_set(parser):
        token.kind, token.text = Kind.OPERATION, "∪"
    return token.kind is Kind.OPERATION


def _holds_set(parser: Parser) -> bool:
    """Both neighbours are bare brackets with a comma, so this is not `f(x, y) u(x, y)`."""
    depth = 0
    for at in range(parser.at - 1, -1, -1):
        token = parser.tokens[at]
        depth += (token.kind is Kind.CLOSE) - (token.kind is Kind.OPEN)
        if depth == 0:
            return at == 0 or parser.tokens[at - 1].kind not in (Kind.NAME, Kind.SCRIPT, Kind.FUNCTION)
    return True


def at_evaluation_bar(parser: Parser) -> bool:
    token = parser.token
    if token.text not in ("|", "]") or parser.in_bars or parser.ahead().kind is not Kind.SCRIPT:
        return False
    if token.kind is Kind.CLOSE:
        before = [each.text for each in parser.tokens[: parser.at] if each.kind in (Kind.OPEN, Kind.CLOSE)]
        is_open = before.count("[") > before.count("]") if token.text == "]" else before.count("|") % 2 == 1
        return not is_open and _evaluates(parser, parser.at)
    return token.kind is Kind.BAR and _evaluates(parser, parser.at)


def evaluation_bar(parser: Parser, body: Node) -> Node:
    token = parser.advance()
    if sum(isinstance(node, tree.Evaluation) for node in tree.walk(body)) > MAX_DEPTH:
        raise NotationError(TOO_DEEP, token.start, token.end)
    return evaluation(parser, body)


def evaluation(parser: Parser, body: Node) -> Node:
    lower, upper = scripts.limits(parser)
    if lower is None:
        raise NotationError("this evaluation has no lower end", body.start, parser.end)
    return tree.Evaluation(body, lower, upper, start=body.start, end=parser.end)
