"""One relation of a document with all that its verdict may depend on, and nothing of where it stands."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum, auto

from stepcheck.documents.context.chance.model import Randomness
from stepcheck.documents.context.model import Condition, Declaration, Fact, Kind, Premise, Where, Word, Words
from stepcheck.documents.context.phrasing import Phrasing
from stepcheck.documents.words import Cue
from stepcheck.fixes.written import Written
from stepcheck.notation import Context, Dialect
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees


class Position(StrEnum):
    """Where a link stands in its chain."""

    ALONE = auto()
    FIRST = auto()
    LATER = auto()


class Mark(StrEnum):
    """What the layout says of a link."""

    DISPLAYED = auto()
    LOOSE = auto()
    """Prose parts its sides, so that its left side is a guess."""
    CASES = auto()
    """Each side has a condition of its own after it, so they may be two cases of one definition."""
    ANTIDERIVATIVE = auto()
    """Its chain has an indefinite integral."""
    SOLVING = auto()
    """It is one of a run of rows that ends with an unknown alone on one side."""
    UNEQUAL_SIZES = auto()
    """Its sentence says that one thing is much smaller than another."""
    OPTION = auto()
    """It is an answer on offer."""
    IN_PROSE = auto()
    """It is inline, in a sentence of more than a few words."""
    QUESTION = auto()
    """Its sentence ends with a question mark."""


@dataclass(frozen=True)
class Link:
    left: Written
    relation: str
    right: Written
    position: Position = Position.ALONE
    marks: frozenset[Mark] = frozenset()
    words: Words = field(default_factory=Words)
    kinds: tuple[Declaration, ...] = ()
    context: Context = field(default_factory=Context)
    """The kinds, as the converter takes them."""
    assumed: tuple[Condition, ...] = ()
    """Conditions from comments and options, which always apply."""
    stated: tuple[Condition, ...] = ()
    """Conditions that the text mentions: those that bind, then the nearest."""
    facts: tuple[Fact, ...] = ()
    """The nearest first."""
    earlier: tuple[Node, ...] = ()
    """The first member of the chain and the one before the left side, where there are such."""
    following: Node | None = None
    """The member after the right side, if it is said to equal it."""
    rows: tuple[Premise, ...] = ()
    """The equations, or the inequalities, just before it; the nearest first."""
    arrow: str = ""
    """The arrow that leads to it from the nearest row."""
    sequel: Premise | None = None
    """The row after it."""
    premises: tuple[Premise, ...] = ()
    """For what may be a stated result, the formulas that it may be derived from."""
    randomness: Randomness = field(default_factory=Randomness)
    """The laws, given probabilities and diffusions that bear on it."""
    phrasing: Phrasing = field(default_factory=Phrasing)
    """Where it has premises, the words next to it."""
    derivation: tuple[Link, ...] = ()
    """For an announced result, the chain further down that arrives at the same quantity."""
    dialect: Dialect = "latex"
    asserted: bool = False
    """The user claims it outright, so it is neither a definition nor excused by an unsaid condition."""

    @property
    def is_naming(self) -> bool:
        """It opens with the name of a quantity, as a definition does."""
        return self.position is not Position.LATER and trees.is_quantity(self.left.node)

    @property
    def size(self) -> int:
        return trees.size(self.left.node) + trees.size(self.right.node)

    @property
    def supposition(self) -> Word | None:
        """The word that introduces it as a hypothesis or a definition."""
        given = self.words.find(Cue.GIVEN, Where.CLAUSE)  # "Is given by" supposes nothing.
        own = Words(each for each in self.words if given is None or each.text not in given.text.split())
        return own.find((Cue.SUPPOSE, Cue.IF, Cue.DEFINE), Where.CLAUSE)

    def is_substitution(self, fact: Fact) -> bool:
        """Whether a fact nearby changes a variable of integration, and so is no curve among others."""
        if not fact.near or fact.has_rates:
            return False
        pairs = [(each.left, each.right) for each in self.facts if each.near]
        pairs += [(each.left, each.right) for each in self.premises if not each.sentences]
        differentials = (
            {trees.stem(name) for side in pair for name in trees.differentials(side)}
            for pair in (*pairs, (self.left.node, self.right.node))
            if all(map(trees.differentials, pair)) and not trees.has_integral(pair[0])
        )
        return any(len(each) == 2 and each <= fact.names for each in differentials)

    def is_drawn_from(self, fact: Fact) -> bool:
        """Whether a word such as "so" stands between the formula just before and this one."""
        before = next((each for each in self.premises or self.rows if not each.after), None)
        if (
            before is None
            or not fact.adjacent
            or set(before.origin).isdisjoint(fact.origin)
            or self.supposition
        ):
            return False
        shared = fact.together and (not self.premises or before.words.find(Cue.CONSEQUENCE, Where.CLAUSE))
        solved = self.words.find(Cue.SOLVE, Where.CLAUSE, Where.BEFORE) and not self.is_naming
        return not (shared or solved) and self.words.find(Cue.CONSEQUENCE, Where.CLAUSE) is not None

    def declared(self, *kinds: Kind) -> list[Declaration]:
        return [each for each in self.kinds if each.kind in kinds]
