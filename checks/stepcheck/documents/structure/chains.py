r"""Formulas joined into chains `A = B = C`, across rows, `\intertext` and displays that open with a sign."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from stepcheck import notation
from stepcheck.documents.source import Boundary, Broken, Directive, Formula, Heading, Item, Prose
from stepcheck.documents.structure.members import Member, joined
from stepcheck.documents.structure.relations import ARROWS, INEQUALITIES
from stepcheck.documents.structure.sentences import Sentence, lexicon_of, read_sentences
from stepcheck.documents.words import Lexicon
from stepcheck.notation import tree
from stepcheck.notation.tree import Node

_WORD = re.compile(r"(?<![\\\w])(?:[^\W\d]{2,}|(?<!\()\d+(?![\d)]))")
_DECIMAL_COMMA = re.compile(r"(?<![\d,({\[_^])(?<!, )0(?:,|\{,\})\d\d+(?!,)")
_BREAK = re.compile(r"[.!?]\s*\n\s*\n|\\item\b")
_REMARK_REACH = 12
"""How many items after a formula its remarks are looked for."""


@dataclass(eq=False)
class Chain:
    """Members with a relation between each two. The first member is None when it is not a formula."""

    members: list[Member | None]
    relations: list[str]
    formula: Formula
    """The one in which it starts."""
    number: int
    """How many formulas come before that one."""
    sentence: Sentence
    position: int
    """Of that formula among the words of its sentence."""
    joiner: str = ""
    """As in `notation.Statement`. The first chain of a formula has an arrow, `row` if nothing but
    `\\intertext` or blanks part it from the formula before, or else nothing."""
    aside: bool = False
    sentence_end: int = 0
    """The number of the last formula in its sentence, which may say what its names mean."""
    listed: list[Node] = field(default_factory=list)
    """The names that stand before it with commas, as x does in `x, y > 0`."""
    words: str = ""
    """The words that its formula has just before it."""
    remark: str = ""
    """The words that its formula has after it."""
    loose: set[int] = field(default_factory=set)
    """The relations before which prose interrupts the chain."""
    cases: set[int] = field(default_factory=set)
    """The relations whose sides are each followed by a condition."""
    queried: set[int] = field(default_factory=set)
    """The relations that carry a question mark, or an exclamation mark as a demand."""

    @property
    def display(self) -> bool:
        return self.formula.display

    @property
    def nodes(self) -> list[Node]:
        """The trees of the members that were read."""
        return [member.node for member in self.members if member and member.node]

    @property
    def is_whole(self) -> bool:
        return len(self.nodes) == len(self.members)


Event = Chain | Heading | Directive | Broken


@dataclass(frozen=True)
class Habits:
    """How a whole document is written."""

    lexicon: Lexicon
    decimal_comma: bool | None
    dialect: notation.Dialect = "latex"


def habits_of(items: Sequence[Item], dialect: notation.Dialect = "latex") -> Habits:
    texts = (item.latex.text for item in items if isinstance(item, Formula) and "," in item.latex.text)
    commas = sum(len(_DECIMAL_COMMA.findall(text)) for text in texts)
    return Habits(lexicon_of(items), commas >= 2 or None, dialect)


def find_chains(items: Sequence[Item], habits: Habits) -> list[Event]:
    """The chains in the order in which they start, among the headings and comments."""
    joiner = _Joiner(items, habits)
    for index, item in enumerate(items):
        joiner.take(index, item)
    return joiner.events


class _Joiner:
    def __init__(self, items: Sequence[Item], habits: Habits) -> None:
        self.items = items
        self.dialect, self.decimal_comma = habits.dialect, habits.decimal_comma
        self.events: list[Event] = []
        self.count = 0
        self.open: dict[bool, Chain] = {}
        """The chain that a display, or an inline formula, would continue."""
        self.words = {True: 0, False: 0}
        """The number of words since then."""
        self.dangling = ""
        self.sentences = read_sentences(items, habits.lexicon)

    def take(self, index: int, item: Item) -> None:
        if isinstance(item, Formula):
            self._take_formula(index, item)
        elif isinstance(item, Prose):
            words = len(_WORD.findall(item.text))
            self.words = {display: count + words for display, count in self.words.items()}
        elif isinstance(item, Boundary):
            if item.kind == "frame":
                self.open = {}
            if item.kind not in ("footnote", "cell"):
                self.dangling = ""
        else:
            self.events.append(item)
            if not isinstance(item, Directive):
                self.open, self.dangling = {}, ""

    def _take_formula(self, index: int, formula: Formula) -> None:
        parsed = notation.parse_formula(formula.latex.text, self.dialect, decimal_comma=self.decimal_comma)
        last = None
        for position, statement in enumerate(parsed.statements):
            members = [
                Member(
                    side.node,
                    side.error,
                    formula,
                    self.count,
                    side.start,
                    side.end,
                    self.dialect,
                    self.decimal_comma,
                )
                for side in statement.sides
            ]
            before = self._continued(formula) if position == 0 else last if statement.continues else None
            chain = self._extended(before, formula, statement, members, parsed.opens_with_operator)
            if chain is None:
                chain = self._started(index, formula, statement, members, first=position == 0)
            _mark_cases(chain, statement, parsed.statements)
            chain.remark += f" {statement.remark}" if statement.remark else ""
            chain.sentence_end = self.count + self._rest_of_sentence(index)
            last = last if statement.aside and last else chain
        self.count += 1
        self.dangling = parsed.dangling.relation if parsed.dangling else ""
        for display in {False, formula.display} if last else ():
            self.open[display], self.words[display] = last, 0  # type: ignore[assignment]

    def _continued(self, formula: Formula) -> Chain | None:
        """The chain that this formula goes on with, should it open with a sign."""
        if formula.resumed or (formula.display and self.words[False]):
            return self.open.get(True)
        return None if self.words[False] else self.open.get(False)

    def _extended(
        self,
        chain: Chain | None,
        formula: Formula,
        statement: notation.Statement,
        members: list[Member],
        opens_with_operator: bool,
    ) -> Chain | None:
        if chain is None:
            return None
        interrupted = not formula.resumed and self.words[formula.display] > 0
        relations = [sign.relation for sign in statement.signs]
        tail = chain.members[-1]
        if statement.continues:
            pass
        elif interrupted:
            return None
        elif self.dangling and self.dangling not in ARROWS:
            relations.insert(0, self.dangling)
        elif opens_with_operator and tail is not None:
            chain.members[-1] = joined(tail, members.pop(0))
        else:
            return None
        if interrupted:
            chain.loose.add(len(chain.relations))
        chain.members += members
        chain.relations += relations
        _mark_queries(chain, statement)
        return chain

    def _started(
        self,
        index: int,
        formula: Formula,
        statement: notation.Statement,
        members: list[Member],
        *,
        first: bool,
    ) -> Chain:
        joiner = statement.joiner
        if first and not joiner:
            adjacent = formula.display and True in self.open and not self.words[True]
            joiner = (
                self.dangling if self.dangling in ARROWS else "row" if formula.resumed or adjacent else ""
            )
        sides: list[Member | None] = [None, *members] if statement.continues else [*members]
        relations = [sign.relation for sign in statement.signs]
        chain = Chain(sides, relations, formula, self.count, *self.sentences[index], joiner, statement.aside)
        chain.words = statement.words
        before = self.events[-1] if self.events and joiner == "," else None
        if isinstance(before, Chain) and before.formula is formula and not before.relations:
            chain.listed = [*before.listed, *filter(notation.is_name, before.nodes)]
            if relations and any(isinstance(each, tree.Matrix) for each in before.nodes):
                chain.loose.add(0)  # A column break may have cut a product in two.
        _mark_queries(chain, statement)
        self.events.append(chain)
        return chain

    def _rest_of_sentence(self, index: int) -> int:
        """How many formulas follow this one before its paragraph ends, or a new display is due."""
        count = 0
        for item in self.items[index + 1 : index + 1 + _REMARK_REACH]:
            if isinstance(item, Heading | Boundary) or (isinstance(item, Prose) and _BREAK.search(item.text)):
                break
            count += isinstance(item, Formula)
            if isinstance(item, Formula) and item.display:
                break
        return count


def _mark_queries(chain: Chain, statement: notation.Statement) -> None:
    first = len(chain.relations) - len(statement.signs)
    chain.queried |= {first + i for i, sign in enumerate(statement.signs) if sign.note.strip() in ("?", "!")}


def _mark_cases(
    chain: Chain, statement: notation.Statement, statements: Sequence[notation.Statement]
) -> None:
    starts = [
        each.sides[0].start
        for each in statements
        if each.aside and each.signs and all(sign.relation in (*INEQUALITIES, "∈") for sign in each.signs)
    ]
    if statement.aside or not starts:
        return
    ends = [*(side.start for side in statement.sides[1:]), math.inf]
    followed = [
        any(side.end <= at < end for at in starts) for side, end in zip(statement.sides, ends, strict=True)
    ]
    followed[-1] |= bool(statement.remark)
    first = len(chain.relations) - len(followed) + 1
    chain.cases |= {first + i for i, pair in enumerate(pairwise(followed)) if all(pair)}
