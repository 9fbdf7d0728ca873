"""The rows of a formula, with those that only carry on a side joined to the row before."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import takewhile

from stepcheck.notation.tokens import (
    BINARY,
    LAYOUT,
    MAX_ROWS,
    MAX_SYMBOLS,
    Kind,
    Token,
    outside_brackets,
    split_at,
)

_JOINS = frozenset({*BINARY, Kind.RELATION})


@dataclass
class Row:
    tokens: list[Token]
    number: int
    words: str = ""
    r"""The `\intertext` before it."""


def rows_of(tokens: list[Token]) -> list[Row]:
    tokens = _opened_up(tokens)
    notes = ["", *(token.note for token in tokens if token.kind is Kind.ROW)]
    if len(notes) > MAX_ROWS:
        return [
            Row(
                [Token(Kind.ERROR, f"this has more than {MAX_ROWS} rows", tokens[0].start, tokens[-1].end)], 0
            )
        ]
    rows: list[Row] = []
    words = ""
    has_left_sides = False
    for number, part in enumerate(split_at(tokens, Kind.ROW)):
        words = f"{words} {notes[number]}".strip()
        if not shown(part):
            continue
        if not (rows and _take_in(rows[-1], part, has_left_sides=has_left_sides)):
            rows.append(Row(part, number, words))
        has_left_sides = has_left_sides or _has_own_left_side(part)
        words = ""
    return rows


def _take_in(row: Row, more: list[Token], *, has_left_sides: bool) -> bool:
    """Join a row on if it carries on the last side. A remark at the end of the first row stays at the end."""
    if len(row.tokens) > 2 * MAX_SYMBOLS:
        return False
    cut = _remark_start(row.tokens)
    head, remark = row.tokens[:cut], row.tokens[cut:]
    if _carries_on(head, more):
        row.tokens = [*_joined(head, more), *remark]
    elif has_left_sides and _is_stray(head, more):
        first = shown(more)[0]
        doubt = Token(
            Kind.ERROR, "it is not clear whether this row goes on from the last", first.start, first.end
        )
        row.tokens = [*_joined(head, [doubt, *shown(more)]), *remark]
    else:
        return False
    return True


def _remark_start(tokens: list[Token]) -> int:
    """Where words, a second column or a bracketed aside follow the last side, after a gap."""
    outside = {id(token) for token in outside_brackets(tokens)}
    for at in range(1, len(tokens) - 1):
        token, following = tokens[at], tokens[at + 1]
        if token.kind in LAYOUT and id(token) in outside and tokens[at - 1].kind not in LAYOUT:
            rest = shown(tokens[at : at + 8])
            is_column = token.kind is following.kind is Kind.CELL and rest and rest[0].kind not in _JOINS
            if (
                (is_column or (rest and rest[0].kind is Kind.TEXT))
                and tokens[at - 1].kind is not Kind.RELATION
                and has_relation(tokens[:at])
            ):
                return at
    return len(tokens)


def _is_stray(before: list[Token], row: list[Token]) -> bool:
    """It stands where right sides do, with no relation or operator to say what it is."""
    first, last = shown(row)[0], shown(before)[-1]
    is_placed = row[0].kind is Kind.CELL and row[1].kind is not Kind.CELL and not has_relation(row)
    is_words = any(token.kind in (Kind.TEXT, Kind.DOTS, Kind.LOGIC, Kind.ARROW) for token in row[:4])
    return (
        is_placed
        and not is_words
        and first.kind is not Kind.ERROR
        and last.kind not in (Kind.SEPARATOR, Kind.STOP)
    )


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
            inside = _with_left_sides(inside, found) if token.text == "cases" else inside
            edge = Token(Kind.GAP, "layout", token.start, token.start)
            found += [
                edge,
                *(replace(each, text="array") if each.kind is Kind.CELL else each for each in inside),
                edge,
            ]
        else:
            found.append(token)
    return found


def _with_left_sides(cases: list[Token], before: list[Token]) -> list[Token]:
    """Cases that open with a relation are each about the side before the brace, not about one another."""
    side = list(
        takewhile(lambda each: each.kind not in (Kind.ROW, Kind.RELATION, Kind.TEXT), reversed(before))
    )
    left = shown(side[::-1])
    found: list[Token] = []
    is_new_row = False
    for token in cases:
        if is_new_row and token.kind is Kind.RELATION:
            found += map(replace, left)
        is_new_row = token.kind is Kind.ROW or (is_new_row and token.kind in LAYOUT)
        found.append(token)
    return found


def _holds_equations(token: Token, before: list[Token]) -> bool:
    last = next((each for each in reversed(before) if each.kind not in LAYOUT), None)
    if last is not None and (last.kind in (Kind.RELATION, Kind.OPEN) or last.kind in BINARY):
        return False
    row = takewhile(lambda each: each.kind is not Kind.ROW, reversed(before))
    is_operand = (
        token.text == "cases"
        and last is not None
        and last.kind is Kind.SCRIPT
        and has_relation(list(row)[::-1])
    )
    opens_with_relation = [each.kind for each in shown(token.args[0])[:1]] == [Kind.RELATION]
    return has_relation(token.args[0]) and (opens_with_relation or not is_operand)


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


def _joined(before: list[Token], more: list[Token]) -> list[Token]:
    """An operator that is repeated on both sides of the break counts once."""
    end = max(at for at, token in enumerate(before) if token.kind not in LAYOUT)
    first = next(at for at, token in enumerate(more) if token.kind not in LAYOUT)
    last = before[end]
    if last.kind in BINARY and more[first].matches(last.kind, last.text):
        first += 1
    return [*before[: end + 1], *more[first:]]
