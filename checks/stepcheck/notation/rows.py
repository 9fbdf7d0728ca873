"""The rows of a formula, with those that only carry on a side joined to the row before."""

from __future__ import annotations

from dataclasses import dataclass, replace

from stepcheck.notation.tokens import BINARY, LAYOUT, Kind, Token, outside_brackets, split_at


@dataclass
class Row:
    tokens: list[Token]
    number: int
    words: str = ""
    r"""The `\intertext` before it."""


def rows_of(tokens: list[Token]) -> list[Row]:
    tokens = _opened_up(tokens)
    notes = ["", *(token.note for token in tokens if token.kind is Kind.ROW)]
    rows: list[Row] = []
    words = ""
    for number, part in enumerate(split_at(tokens, Kind.ROW)):
        words = f"{words} {notes[number]}".strip()
        if not shown(part):
            continue
        if rows and _carries_on(rows[-1].tokens, part):
            _join(rows[-1], part)
        else:
            rows.append(Row(part, number, words))
        words = ""
    return rows


def shown(tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if token.kind not in LAYOUT]


def has_relation(tokens: list[Token]) -> bool:
    return any(token.kind is Kind.RELATION for token in outside_brackets(tokens))


def _opened_up(tokens: list[Token]) -> list[Token]:
    """An array or a brace that holds equations, rather than values, is rows like any others."""
    found: list[Token] = []
    for token in tokens:
        if token.matches(Kind.CONSTRUCT, "grid", "cases") and _holds_equations(token, found):
            inside = _opened_up(token.args[0])
            edge = Token(Kind.GAP, "layout", token.start, token.start)
            found += [
                edge,
                *(replace(each, text="array") if each.kind is Kind.CELL else each for each in inside),
                edge,
            ]
        else:
            found.append(token)
    return found


def _holds_equations(token: Token, before: list[Token]) -> bool:
    last = next((each for each in reversed(before) if each.kind not in LAYOUT), None)
    if last is not None and (last.kind in (Kind.RELATION, Kind.OPEN) or last.kind in BINARY):
        return False
    return has_relation(token.args[0])


def _carries_on(before: list[Token], row: list[Token]) -> bool:
    last = next(token for token in reversed(before) if token.kind not in LAYOUT)
    first = shown(row)[0]
    if first.kind in (Kind.RELATION, Kind.ARROW) or _has_own_left_side(row):
        return last.kind in BINARY and first.kind not in (Kind.RELATION, Kind.ARROW, Kind.DOTS)
    if last.kind in BINARY or last.kind is Kind.RELATION or _is_unclosed(before):
        return True
    if last.kind in (Kind.SEPARATOR, Kind.STOP) or first.kind in (Kind.TEXT, Kind.LOGIC):
        return False
    lead = row[: next(at for at, token in enumerate(row) if token is first)]
    indented = any(token.kind is Kind.GAP and token.text != "layout" for token in lead)
    if first.kind in BINARY:
        return first.text != "-" or indented or not has_relation(row)
    is_factor = first.kind is not Kind.DOTS and not has_relation(row) and has_relation(before)
    return is_factor and indented and any(token.kind is Kind.CELL for token in lead)


def _has_own_left_side(row: list[Token]) -> bool:
    """Something stands before the `&=` of this row."""
    cell = next((at for at, token in enumerate(row) if token.kind is Kind.CELL), 0)
    around = shown(row[:cell])[-1:] + shown(row[cell:])[:1]
    return len(around) == 2 and any(token.kind is Kind.RELATION for token in around)


def _is_unclosed(tokens: list[Token]) -> bool:
    return sum((token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE) for token in tokens) > 0


def _join(row: Row, more: list[Token]) -> None:
    """An operator that is repeated on both sides of the break counts once."""
    while row.tokens[-1].kind in LAYOUT:
        row.tokens.pop()
    first = next(at for at, token in enumerate(more) if token.kind not in LAYOUT)
    last = row.tokens[-1]
    if last.kind in BINARY and more[first].matches(last.kind, last.text):
        first += 1
    row.tokens += more[first:]
