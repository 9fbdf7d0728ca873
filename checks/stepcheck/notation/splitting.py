"""Rows and clauses put together as statements, with each side parsed on its own."""

from __future__ import annotations

from dataclasses import dataclass, field

from stepcheck.errors import NotationError
from stepcheck.notation.clauses import Clause, clauses_of
from stepcheck.notation.formula import Formula, Side, Sign, Statement
from stepcheck.notation.parsing.parser import parse_tokens
from stepcheck.notation.rows import Row, rows_of, shown
from stepcheck.notation.tokens import Kind, Token


@dataclass(eq=False)
class _Draft:
    parts: list[list[Token]]
    relations: list[Token]
    joiner: str
    words: str
    aside: bool
    row: int
    remarks: list[str] = field(default_factory=list)


def split_formula(tokens: list[Token], source: str) -> Formula:
    gatherer = _Gatherer()
    for row in rows_of(tokens):
        gatherer.add(row)
    drafts, dangling = gatherer.drafts, gatherer.arrow
    if drafts and drafts[-1].relations and not drafts[-1].parts[-1]:
        drafts[-1].parts.pop()
        dangling = drafts[-1].relations.pop()
    first = next(iter(shown(tokens)), None)
    opens = first is not None and (first.kind is Kind.TIMES or first.text == "+")
    statements = tuple(_statement(draft, source) for draft in drafts if draft.relations or draft.parts[0])
    return Formula(statements, _sign(dangling) if dangling else None, opens)


class _Gatherer:
    def __init__(self) -> None:
        self.drafts: list[_Draft] = []
        self.main: _Draft | None = None
        """The chain that a row opening with a relation goes on with."""
        self.columns: dict[int, _Draft] = {}
        """The last chain that began in each column."""
        self.arrow: Token | None = None

    def add(self, row: Row) -> None:
        *clauses, trail = clauses_of(row.tokens)
        main = _main_clause(clauses)
        if self._is_remark(clauses):
            main = -1
        draft = None
        for at, clause in enumerate(clauses):
            aside = main is not None and at > main and not _arrow_in(clause.before)
            draft = self._place(clause, row, first=at == 0, aside=aside)
            follows = main is not None and at > main and not aside and self.drafts[-2:-1] == [self.main]
            if at == main or follows:
                self.main = draft
            if clause.column is not None and clause.parts[0]:
                self.columns[clause.column] = draft
        self.arrow = _arrow_in(trail.before) or (None if clauses else self.arrow)
        if draft is not None and (remark := _words(trail.before)):
            draft.remarks.append(remark)

    def _is_remark(self, clauses: list[Clause]) -> bool:
        r"""A row such as `&\text{with } u = x^2` interrupts an aligned chain without ending it."""
        unaligned = all(clause.column is None for clause in clauses)
        return bool(self.columns and clauses and unaligned and _words(clauses[0].before))

    def _place(self, clause: Clause, row: Row, *, first: bool, aside: bool) -> _Draft:
        words = " ".join(filter(None, (row.words if first else "", _words(clause.before))))
        chain = None if clause.parts[0] else self._chain_for(clause, first=first, aside=aside)
        if chain is not None:
            if chain.relations and not chain.parts[-1]:
                del chain.parts[-1], chain.relations[-1]
            chain.parts += clause.parts[1:]
            chain.relations += clause.relations
            return chain
        joiner = self._joiner(clause, first=first)
        self.drafts.append(_Draft(clause.parts, clause.relations, joiner, words, aside, row.number))
        return self.drafts[-1]

    def _chain_for(self, clause: Clause, *, first: bool, aside: bool) -> _Draft | None:
        if clause.column is not None and clause.column > 1 and clause.column in self.columns:
            return self.columns[clause.column]
        return self.drafts[-1] if aside or (not first and self.main is None) else self.main

    def _joiner(self, clause: Clause, *, first: bool) -> str:
        if arrow := _arrow_in(clause.before) or (self.arrow if first else None):
            return arrow.text
        if not self.drafts:
            return ""
        if logic := [token.text for token in clause.before if token.kind is Kind.LOGIC]:
            return logic[-1]
        return "row" if first else "text" if _words(clause.before) else ","


def _main_clause(clauses: list[Clause]) -> int | None:
    """The first with an aligned relation, or else with any relation, or else the last."""
    aligned = [at for at, clause in enumerate(clauses) if clause.column is not None]
    related = [at for at, clause in enumerate(clauses) if clause.relations]
    return next(iter(aligned or related), len(clauses) - 1 if clauses else None)


def _arrow_in(tokens: list[Token]) -> Token | None:
    return next((token for token in tokens if token.kind is Kind.ARROW), None)


def _words(tokens: list[Token]) -> str:
    return " ".join(token.text for token in tokens if token.kind is Kind.TEXT)


def _sign(token: Token) -> Sign:
    return Sign(token.text, token.start, token.end, token.note)


def _statement(draft: _Draft, source: str) -> Statement:
    signs = tuple(map(_sign, draft.relations))
    for relation, part in zip(draft.relations, draft.parts[1:], strict=True):
        if relation.text == "->" and len(part) > 1 and part[-1].matches(Kind.SIGN, "+", "-"):
            part[-1].kind = Kind.POSTFIX  # The side from which x tends to 0+.
    sides = [
        _side(part, source) if part else _missing(signs[at - 1])
        for at, part in enumerate(draft.parts)
        if part or at
    ]
    remark = " ".join(draft.remarks)
    return Statement(tuple(sides), signs, draft.joiner, draft.words, remark, draft.aside, draft.row)


def _missing(sign: Sign) -> Side:
    return Side(
        None, sign.end, sign.end, NotationError("nothing follows this relation", sign.start, sign.end)
    )


def _side(tokens: list[Token], source: str) -> Side:
    start = (tokens[0].outer or (tokens[0].start,))[0]
    end = (tokens[-1].outer or (tokens[-1].end,))[-1]
    try:
        return Side(parse_tokens(tokens, source, (start, end)), start, end)
    except NotationError as error:
        return Side(None, start, end, error.with_traceback(None))
