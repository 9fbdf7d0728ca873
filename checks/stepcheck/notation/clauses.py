"""One row cut into clauses: where a comma, a gap or some words end one statement and start another."""

from __future__ import annotations

from dataclasses import dataclass, field

from stepcheck.notation.tokens import BINARY, LAYOUT, Kind, Token, partners
from stepcheck.notation.vocabulary import LINKING_WORDS, PREPOSITIONS, REMAINDER

_BREAKS = frozenset({*LAYOUT, Kind.SEPARATOR, Kind.STOP, Kind.TEXT, Kind.LOGIC, Kind.ARROW})
_JOINS = frozenset({*BINARY, Kind.RELATION})
_NEEDS_MORE = frozenset({*_JOINS, Kind.FUNCTION, Kind.BIG, Kind.INTEGRAL, Kind.PREFIX, Kind.OPEN})


@dataclass
class Clause:
    parts: list[list[Token]] = field(default_factory=lambda: [[]])
    relations: list[Token] = field(default_factory=list)
    before: list[Token] = field(default_factory=list)
    """The words, arrows and punctuation that lead to it."""
    column: int | None = None
    """How many `&` stand before its aligned relation, if it has one."""

    @property
    def last(self) -> Token | None:
        return next(iter(self.parts[-1][-1:] or self.relations[-1:]), None)


def clauses_of(tokens: list[Token]) -> list[Clause]:
    """The last clause is empty, and holds what trails the row."""
    return _Cutter(tokens).cut()


class _Cutter:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.closes = partners(tokens)
        self.clauses = [Clause()]
        self.cells = 0

    def cut(self) -> list[Clause]:
        at = 0
        while at < len(self.tokens):
            token, clause = self.tokens[at], self.clauses[-1]
            last = self.closes.get(at, at)
            self.cells += token.kind is Kind.CELL
            if token.kind is Kind.RELATION:
                self._relation(at)
            elif token.kind in _BREAKS and self._breaks(at):
                if clause.last is not None:
                    self.clauses.append(Clause())
                self.clauses[-1].before.append(token)
            elif token.kind not in LAYOUT:
                clause.parts[-1] += self.tokens[at : last + 1]
            at = last + 1
        return self.clauses if self.clauses[-1].last is None else [*self.clauses, Clause()]

    def _relation(self, at: int) -> None:
        clause = self.clauses[-1]
        before, after = self.tokens[max(at - 1, 0)], self.tokens[min(at + 1, len(self.tokens) - 1)]
        if clause.column is None and Kind.CELL in (before.kind, after.kind):
            clause.column = self.cells + (before.kind is not Kind.CELL)
        clause.relations.append(self.tokens[at])
        clause.parts.append([])

    def _breaks(self, at: int) -> bool:
        token, clause = self.tokens[at], self.clauses[-1]
        if token.kind is Kind.ARROW or token.kind is Kind.LOGIC:
            return token.text != "not"
        if token.kind is Kind.TEXT:
            return not self._is_operand(at)
        if clause.last is None:
            return True
        if token.kind in LAYOUT:
            return self._gap_breaks(at)
        following = self.tokens[at + 1] if at + 1 < len(self.tokens) else None
        if following is None or following.kind in _BREAKS:
            return token.text != "|" and not self._list_goes_on(at)
        is_number = not clause.relations and [each.kind for each in clause.parts[0][:2]] == [Kind.NUMBER]
        if token.kind is Kind.STOP:
            return is_number and following.start > token.end
        if token.text == ":":
            return not is_number and not clause.relations and self._relation_follows(at)
        return token.text != "|" and bool(clause.relations) and self._relation_follows(at)

    def _list_goes_on(self, at: int) -> bool:
        r"""`1,\ \ 2,\ \ 3` is one list, for all its gaps."""
        following = self._next(at)
        is_item = following is not None and following.kind in (Kind.NUMBER, Kind.DOTS)
        return self.tokens[at].text == "," and is_item and not self._relation_follows(at)

    def _next(self, at: int) -> Token | None:
        return next(
            (self.tokens[i] for i in range(at + 1, len(self.tokens)) if self.tokens[i].kind not in LAYOUT),
            None,
        )

    def _relation_follows(self, at: int) -> bool:
        """Whether the next stretch, up to the next break, has a relation."""
        started = False
        while (at := at + 1) < len(self.tokens):
            kind = self.tokens[at].kind
            if kind is Kind.RELATION:
                return True
            if kind in _BREAKS and (kind not in LAYOUT or (started and self._next_is_operand(at))):
                return False
            started = started or kind not in LAYOUT
            at = self.closes.get(at, at)
        return False

    def _next_is_operand(self, at: int) -> bool:
        following = self._next(at)
        return following is not None and following.kind not in _JOINS

    def _gap_breaks(self, at: int) -> bool:
        token, clause, following = self.tokens[at], self.clauses[-1], self._next(at)
        if following is None or clause.last is None or clause.last.kind in (*_NEEDS_MORE, Kind.SEPARATOR):
            return False
        if following.kind is Kind.RELATION:
            # `a &= b & &= c` goes on in a second column, whose left side is in the row above.
            return (
                token.kind is Kind.CELL
                and self.tokens[at + 1].kind is Kind.CELL
                and clause.column is not None
            )
        if following.kind in _JOINS:
            return following.text == "-" and bool(clause.relations) and self._relation_follows(at)
        if following.kind in (Kind.SCRIPT, Kind.CLOSE, Kind.SEPARATOR, Kind.STOP) or self._in_integral(
            following
        ):
            return False
        if token.kind is Kind.CELL:
            return bool(clause.relations) or token.text == "array" or self.cells > 1
        if token.text == "narrow":
            is_aside = following.kind is Kind.TEXT or (following.kind is Kind.OPEN and self._ends_row(at))
            return is_aside or self._relation_follows(at) or self._condition_follows(at)
        return True

    def _condition_follows(self, at: int) -> bool:
        """A bracket with a relation in it, such as `(x > 0)`, is no factor."""
        first = next(i for i in range(at, len(self.tokens)) if self.tokens[i].kind not in LAYOUT)
        return any(
            token.kind is Kind.RELATION for token in self.tokens[first : self.closes.get(first, first)]
        )

    def _ends_row(self, at: int) -> bool:
        """Only a tag such as `(3)` or `(*)` is left."""
        rest = [token for token in self.tokens[at : at + 9] if token.kind not in LAYOUT]
        return len(rest) <= 3

    def _in_integral(self, following: Token) -> bool:
        """A gap just after an integral's limits, or before its differential, is only for looks."""
        side = self.clauses[-1].parts[-1]
        if following.text in ("d", r"\mathrm{d}"):
            marks = sum(token.text in ("d", r"\mathrm{d}") for token in side)
            return sum(token.kind is Kind.INTEGRAL for token in side) > marks
        heads = [token.kind for token in side[-3:] if token.kind is not Kind.SCRIPT]
        return bool(heads) and heads[-1] in (Kind.INTEGRAL, Kind.BIG)

    def _is_operand(self, at: int) -> bool:
        r"""Words are a quantity in `\text{total area} = 2`, and a unit in `60 \text{ min} = 1 \text{ h}`."""
        token, last = self.tokens[at], self.clauses[-1].last
        words = token.text.lower().replace(",", " ").split()
        following = self._next(at)
        if last is not None and last.kind in _JOINS:
            return True
        if last is None and words and following is not None and following.kind is Kind.RELATION:
            if words[0] in PREPOSITIONS or words[0] not in LINKING_WORDS:
                return token.text[-1] != ","
        if last is not None and following is not None and last.kind is following.kind is Kind.NUMBER:
            if REMAINDER.fullmatch(token.text):
                return True
        if not words or words[0] in LINKING_WORDS or words[-1] in LINKING_WORDS or token.text[-1] in ",:":
            return False
        is_set_apart = at + 1 < len(self.tokens) and self.tokens[at + 1].kind is Kind.GAP
        if following is not None and following.kind in _JOINS and not is_set_apart:
            return following.text != "-" or last is not None
        if last is None or self.tokens[at - 1] is not last or len(words) > 2:
            return False
        return last.kind is Kind.NUMBER or (following is not None and following.kind is Kind.SCRIPT)
